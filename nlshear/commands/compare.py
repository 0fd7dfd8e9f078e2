"""`nlshear compare`, and `nlshear run`, which is one method with its details."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from nlshear.commands.options import (
    JsonOption,
    MemberArgument,
    MethodOption,
    MethodsOption,
    OutOption,
    SetOption,
    read_member,
)
from nlshear.commands.terminal import UNFINISHED, print_json, say
from nlshear.errors import InputError, NotApplicable

if TYPE_CHECKING:
    from nlshear.member.base import Member
    from nlshear.result import Result

_FOR_A_PAGE = ("report.capacity_page", "report.page", "io.vtu")  # slow to import
MeshCheckOption = Annotated[
    bool,
    typer.Option(
        "--mesh-check",
        help="Repeat fe or fe3d with elements of half the size, and say how far the peak moves.",
    ),
]


def compare(
    member: MemberArgument,
    methods: MethodsOption = None,
    settings: SetOption = None,
    mesh_check: MeshCheckOption = False,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    """Run several methods on a member, side by side.

    Without --method: 2pkt, fe, stm:aci318-19 and stm:aashto-2020.
    """
    from nlshear.methods import COMPARED

    results = _answer(member, settings, methods or COMPARED, mesh_check, out, as_json, alone=False)
    if any(result.status == "not_converged" for result in results):
        raise typer.Exit(UNFINISHED)


def run(
    member: MemberArgument,
    method: MethodOption = "2pkt",
    settings: SetOption = None,
    mesh_check: MeshCheckOption = False,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    """Run one method on a member, with its details."""
    (result,) = _answer(member, settings, [method], mesh_check, out, as_json, alone=True)
    if result.status != "ok":
        raise typer.Exit(UNFINISHED)


def _answer(
    source: str,
    settings: list[str] | None,
    methods: Sequence[str],
    mesh_check: bool,
    out: Path | None,
    as_json: bool,
    alone: bool,
) -> list["Result"]:
    """Check all the input first, then run the methods, print and write to `out`."""
    member = read_member(source, [*(settings or []), *["fe.mesh_check=true"] * mesh_check])

    from nlshear.formats.output import make_folder
    from nlshear.methods import method_names, prepare

    names = method_names(methods)
    meshed = [name for name in names if name in ("fe", "fe3d")]
    if mesh_check and not meshed:
        raise InputError("--mesh-check needs finite elements. Add --method fe.")
    if member.test.curve is not None:
        from nlshear.studies.measured import measured_curve

        measured_curve(member)
    if out is not None:
        make_folder(out)
    for name in meshed if member.fe.element_size or member.fe.mesh_check else ():
        with suppress(NotApplicable):  # a mesh that is too large is refused before anything runs
            prepare(member, name)
    results = _analysed(member, names, for_a_page=out is not None)
    _print(member, results, as_json, alone)
    if out is not None:
        from nlshear.report.outputs import write_report

        say(f"\nWrote {write_report(member, results, out)}, with its figures and data beside it.")
    return results


def _analysed(member: "Member", names: Sequence[str], for_a_page: bool) -> list["Result"]:
    """Finite elements load and run on another core, while this one does the rest."""
    from nlshear.methods import analyse, compared
    from nlshear_kernels.cache import interpreted

    with interpreted():
        is_loaded = "nlshear.fe.backend" in sys.modules
        if "fe" not in names or is_loaded or not (for_a_page or names[1:]):
            return compared([analyse(member, name) for name in names])
        from nlshear.studies.workers.aside import aside

        with aside(lambda: analyse(member, "fe")) as by_fe:
            found = {name: analyse(member, name) for name in names if name != "fe"}
            for module in _FOR_A_PAGE if for_a_page else ():
                import_module(f"nlshear.{module}")
            found["fe"] = by_fe()
    return compared([found[name] for name in names])


def _print(member: "Member", results: list["Result"], as_json: bool, alone: bool) -> None:
    from nlshear.report import outputs

    if as_json:
        print_json(results[0].to_dict() if alone else outputs.as_json(member, results))
        return
    from nlshear.report.blocks import Heading
    from nlshear.report.method_text import brief_blocks
    from nlshear.report.summary import assumption_block, summary_blocks
    from nlshear.report.text import print_blocks

    summary, details = summary_blocks(member, results), brief_blocks(results[0]) if alone else []
    print_blocks([Heading(member.name), *summary, *details, assumption_block(member, results)])
