"""What a method says of a member's corrosion: what it took, and what it left out."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from nlshear.errors import NotApplicable
from nlshear.member.base import Member
from nlshear.member.materials import Steel, WebSteel
from nlshear.notes import Note, Topic, assumed
from nlshear.result import Response


def with_corrosion(response: Response, member: Member, method: str, is_code: bool) -> Response:
    if response.peak_load is None or not (corroded := member.corroded):
        return response
    listed = ", ".join(f"{key} {100 * steel.loss:.3g} %" for key, steel in corroded.items())
    taken = [assumed(f"Each loss is taken as that of the bars' weakest section: {listed}.")]
    taken += _stretches(corroded, is_code)
    warnings = (
        *_unseen(member, method, is_code),
        *_left_out(method, is_code),
        *_missed(member, corroded),
    )
    return replace(
        response,
        assumptions=(*response.assumptions, *taken),
        warnings=(*response.warnings, *warnings),
    )


def _stretches(corroded: dict[str, Steel], is_code: bool) -> Iterator[Note]:
    for key, steel in corroded.items():
        if not steel.stretch and (steel.loss_start is not None or steel.loss_end is not None):
            yield assumed(f"The loss of {key} is taken over all of it, not only its stretch.")
    if is_code and any(steel.stretch for steel in corroded.values()):
        yield assumed(
            "A tie that enters a corroded stretch has the loss over its whole length. Checks by "
            "sections, and trusses other than a plain beam's, take it along the whole of each bar."
        )


def _unseen(member: Member, method: str, is_code: bool) -> Iterator[Note]:
    """Corroded steel that is no part of the method's model."""

    def is_seen(key: str) -> bool:
        table = key.partition(".")[0]
        if is_code:
            return not member.truss or table in ("truss", "stirrups", "web_bars")
        if method.startswith("2pkt"):
            return table in ("bars", "stirrups", "extra_stirrups", "web_bars")
        return table != "truss" and (method, key) != ("fe", "ledge.bars")

    if keys := [key for key in member.corroded if not is_seen(key)]:
        advice = "Give the loss on the ties of [truss]." if is_code else "Use a method that does."
        yield Note(
            Topic.UNSEEN,
            f"This result leaves out the loss of {' and '.join(keys)}, because the method does "
            f"not model that steel. {advice}",
        )


def _left_out(method: str, is_code: bool) -> Iterator[Note]:
    if is_code:
        yield Note(
            Topic.UNSEEN,
            "The code's model takes only the area that corrosion leaves. It does not see cracked "
            "cover, weaker bond or brittle bars, and a truss needs ductile ties: compare with fe.",
        )
    elif method.startswith("2pkt"):
        yield Note(
            Topic.MODEL,
            "2PKT takes the area, the bond and the cracked cover that corrosion leaves, but not "
            "that corroded bars break sooner. Its deflection at failure may be too large.",
        )


def _missed(member: Member, corroded: dict[str, Steel]) -> Iterator[Note]:
    """Stretches that none of their steel lies in."""
    if not (local := {key: steel for key, steel in corroded.items() if steel.stretch}):
        return
    with suppress(NotApplicable):
        body = member.plane_body()
        bars = {bar.key for bar in body.rebars if bar.corrosion}
        for key, steel in local.items():
            if isinstance(steel, WebSteel):
                found = any(web.lost for web in body.smeared) or not steel.ratio
            else:
                found = getattr(steel, "key", key) in bars
            if not found:
                yield Note(
                    Topic.MODEL,
                    f"None of {key} lies between its loss_start and loss_end. These are positions "
                    "along x, also for upright bars: leave them out to corrode all of the steel.",
                )
