"""Everything that `compare --out` and `run --out` write."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nlshear.errors import InputError
from nlshear.formats.output import make_folder, safe_name, write_csv, write_json, write_text
from nlshear.io.member_file import Described, load
from nlshear.member.base import Member
from nlshear.methods import is_code
from nlshear.result import Result
from nlshear.units import FORCE, LENGTH

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figures(member: Described, results: Result | Sequence[Result]) -> dict[str, "Figure"]:
    """The matplotlib figures of a report, by name: "member", "comparison", and each method's."""
    from nlshear.report.capacity_page import method_figures
    from nlshear.report.figures.comparison import comparison
    from nlshear.report.figures.member import drawing

    member = load(member)
    results = _listed(member, results)
    drawn = {"member": drawing(member), "comparison": comparison(member, results)}
    for result in results:
        drawn |= method_figures(member, result)
    return {name: figure for name, figure in drawn.items() if figure is not None}


def write_report(member: Described, results: Result | Sequence[Result], folder: str | Path) -> Path:
    """Write the data, the figures and one HTML page to a folder. Returns the page's path."""
    from nlshear.report.capacity_page import page_blocks
    from nlshear.report.page import write_page
    from nlshear.studies.workers.aside import aside

    member = load(member)
    listed, out = _listed(member, results), make_folder(folder)
    write_json(out / "results.json", as_json(member, listed))

    def write_data() -> None:
        for result in listed:
            _write_data(out, member, result)

    with aside(write_data) as written:
        try:
            blocks = page_blocks(member, listed)
        finally:
            written()  # or a file might be left half written
    subtitle = "Capacity by " + ", ".join(result.method for result in listed)
    return write_page(out / "report.html", member.name, blocks, subtitle)


def as_json(member: Member, results: Sequence[Result]) -> dict[str, Any]:
    """The value that `compare --json` prints."""
    return {"member": member.document, "results": [result.to_dict() for result in results]}


def _listed(member: Member, results: Result | Sequence[Result]) -> list[Result]:
    listed = [results] if isinstance(results, Result) else list(results)
    if any(result.units != member.units for result in listed):
        raise InputError(
            f"{member.origin} is in {member.units} units, and a result is not. Give the member "
            "that the results came from."
        )
    return listed


def _write_data(folder: Path, member: Member, result: Result) -> None:
    stem = safe_name(result.method)
    if (curve := result.curve) is not None:
        force, length = FORCE.unit(result.units), LENGTH.unit(result.units)
        header = [f"deflection_{length}", f"load_{force}", f"shear_{force}"]
        rows = zip(curve.deflection, curve.load, curve.shear, strict=True)
        write_csv(folder / f"{stem}-curve.csv", header, rows)
    if result._drawing is not None and result.method in ("fe", "fe3d"):
        from nlshear.io.vtu import write_fields

        write_fields(folder, stem, result)
    elif is_code(result.method):
        from nlshear.io.truss_file import truss_file

        if text := truss_file(member, result):
            write_text(folder / f"{stem}-truss.toml", text)
