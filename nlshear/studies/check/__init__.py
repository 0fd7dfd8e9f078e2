"""Whether a member, as built, carries its loads."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from nlshear.codes import edition_named
from nlshear.errors import InputError
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.loads import Combination
from nlshear.methods import METHODS, is_code, method_names
from nlshear.studies.check.by_code import by_code
from nlshear.studies.check.by_estimate import by_estimate
from nlshear.studies.check.verdict import BEST_TO_WORST, Check, MethodCheck

BESIDE_THE_CODE = ("2pkt", "fe")


def check(
    member: Member, code: str | None = None, methods: str | Iterable[str] | None = None
) -> Check:
    code, names = chosen(member, code, methods)
    checks = tuple(check_by(member, name, code) for name in names)
    own = next((one for one in checks if one.method == f"stm:{code}"), None)
    verdict = own.verdict if own else max((k.verdict for k in checks), key=BEST_TO_WORST.index)
    return Check(verdict, code, own is not None, checks, tuple(_warnings(member, own, checks)))


def chosen(
    member: Member, code: str | None, methods: str | Iterable[str] | None
) -> tuple[str, tuple[str, ...]]:
    """The edition and the methods. Bad input is refused here, before any analysis."""
    code, names = _named(member, code, methods)
    _require_sizes(member)
    for name in names:
        combinations_of(member, name.removeprefix("stm:") if is_code(name) else code)
    return code, names


def check_by(member: Member, method: str, code: str, share_left: float = 1.0) -> MethodCheck:
    """One registered method's check. An edition's method takes that edition's combinations.

    A damaged member keeps `share_left` of its resistance. That divides every load but those that
    help, so the utilisation and the rating factor are its own, and the loads shown are not.
    """
    code = method.removeprefix("stm:") if is_code(method) else code
    combinations = [
        one.model_copy(update={"dead": one.dead / share_left, "live": one.live / share_left})
        for one in combinations_of(member, code)
    ]
    found = (by_code if is_code(method) else by_estimate)(member, method, combinations)
    assumptions = () if member.combinations else edition_named(code).load_assumptions
    if not member.check.pattern_live:
        assumptions += ("All the live loads are on together, as check.pattern_live asks.",)
    weightless = _weightless(member) if found.status == "ok" else ()
    return replace(
        found,
        warnings=(*found.warnings, *weightless),
        assumptions=(*assumptions, *found.assumptions),
    )


def _require_sizes(member: Member) -> None:
    if member.sizes is None:
        has_only_lines = isinstance(member, Beam) and not member.loads
        key = member.load_keys[-1 if has_only_lines else 0]
        raise InputError(
            f"{member.origin}: {key} gives no size, and a check needs one. Give each load its "
            "unfactored dead and live size, such as dead = 400 and live = 250."
        )


def _edition_of(member: Member, code: str | None) -> str:
    """The registered name of the edition asked for, or else of the file's."""
    name = (member.check.code if code is None else code).strip().lower().removeprefix("stm:")
    if f"stm:{name}" not in METHODS:
        editions = ", ".join(method.removeprefix("stm:") for method in METHODS if is_code(method))
        given = f"{member.origin}: check.code =" if code is None else "The code"
        raise InputError(f'{given} "{name[:60]}" is not an edition. Write one of {editions}.')
    return name


def _named(
    member: Member, code: str | None, methods: str | Iterable[str] | None
) -> tuple[str, tuple[str, ...]]:
    """Plain "stm" is the edition's method. With no edition given, that of a method is taken."""
    edition = _edition_of(member, code)
    if methods is None:
        return edition, (f"stm:{edition}", *BESIDE_THE_CODE)
    listed = ",".join([methods] if isinstance(methods, str) else methods).split(",")
    names = method_names(f"stm:{edition}" if n.strip().lower() == "stm" else n for n in listed)
    codes = [name for name in names if is_code(name)]
    if codes and code is None and not member.check.given("code") and f"stm:{edition}" not in codes:
        edition = codes[0].removeprefix("stm:")
    return edition, names


def combinations_of(member: Member, code: str) -> Sequence[Combination]:
    edition = edition_named(code)
    combinations = member.combinations or edition.combinations
    if not combinations:
        raise InputError(
            f"{member.origin}: combinations is missing, and nlshear has no load factors for "
            f"{edition.title}. Add a [[combinations]] table with name, dead and live."
        )
    dead, live = member.sizes or (0.0, 0.0)
    if not any(one.dead * dead + one.live * live for one in combinations):
        raise InputError(
            f"{member.origin}: combinations leave no load on the member. Give a factor for its "
            f"{'dead' if dead else 'live'} load."
        )
    return combinations


def _weightless(member: Member) -> tuple[str, ...]:
    if member.counted_unit_weight:
        return ()
    has_key = "self_weight" in type(member).model_fields
    fix = "Set self_weight = true, or include" if has_key else "Include"
    return (f"The member's self-weight is left out. {fix} it in the dead loads.",)


def _warnings(
    member: Member, own: MethodCheck | None, checks: Sequence[MethodCheck]
) -> Iterator[str]:
    if own is None:
        yield "This is no code check: the verdict is the worst of the methods that were run."
    for other in checks:
        if own and own.verdict == "pass" and other.verdict == "fail" and other.utilisation:
            yield (
                f"The code passes this member, but {other.method} fails it, at a utilisation of "
                f"{other.utilisation:.2f}. Find out why before relying on the verdict."
            )
    if any(one.status == "ok" for one in checks):
        yield from _weightless(member)
