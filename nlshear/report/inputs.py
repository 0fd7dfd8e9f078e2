"""A member's description as blocks, for a checking engineer to hold against the drawings."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.parameters import Feature, features_of
from nlshear.report.blocks import Block, Bullets, Cell, Heading, Paragraph, Picture, Table, number
from nlshear.report.figures.member import drawing
from nlshear.units import AREA, FORCE, LENGTH, STRESS, UNIT_WEIGHT

_LONGEST_CELL = 2000


def member_summary(member: Member) -> Paragraph:
    """The materials and the loads in all, to stand beside the drawing."""
    units, sizes = member.units, member.sizes
    kind = "measured" if member.check.materials == "measured" else "specified"
    steel = " and ".join(STRESS.show(fy, units) for fy in sorted(set(_yield_stresses(member)))[:6])
    text = f"The concrete has a strength of {STRESS.show(member.concrete.fc, units)}"
    text += f", and the steel yields at {steel}" * bool(steel)
    text += f"; these are {kind} values." if sizes else "."
    if sizes:
        dead, live = (f"{number(size / FORCE.size(units))} {FORCE.unit(units)}" for size in sizes)
        text += f" The loads add up to {dead} dead and {live} live, unfactored."
    if weight := member.counted_unit_weight:
        return Paragraph(f"{text} Self-weight is added, at {UNIT_WEIGHT.show(weight, units)}.")
    return Paragraph(f"{text} Self-weight is left out.")


def _yield_stresses(table: object) -> Iterator[float]:
    if isinstance(table, tuple):
        yield from (fy for item in table for fy in _yield_stresses(item))
    elif isinstance(table, BaseModel):
        values = vars(table)
        if "fy" in values and (values.get("area") or values.get("ratio", 1)):  # none if it is 0
            yield values["fy"]
        yield from _yield_stresses(tuple(values.values()))


def input_blocks(member: Member, stem: str = "", whole: bool = True) -> list[Block]:
    """The "Inputs" section: a drawing, every key as the user wrote it, and the defaults taken.

    With a `stem`, the drawing is also saved beside the page. A page that has the drawing and
    lists the assumptions elsewhere does not ask for the `whole`.
    """
    units = ", ".join(dimension.unit(member.units) for dimension in (LENGTH, STRESS, FORCE))
    blocks: list[Block] = [
        Heading("Inputs"),
        Paragraph(f"From {member.origin}, with any overrides. A bare number is in {units}."),
    ]
    if whole:
        blocks.append(Picture.of(drawing(member), stem))
    blocks.append(Table(["table", "as given"], list(_rows(member.document, ""))))
    if isinstance(member, Beam):
        blocks.append(_steel_table(member))
        if Feature.BAR_ENDS in features_of(member):
            blocks.append(_ends_table(member))
    return [*blocks, Bullets(member.assumptions, "Assumed")] if whole else blocks


def _rows(table: Mapping[str, Any], path: str) -> Iterator[list[Cell]]:
    """A row for this table's own values, then rows for the tables within it."""
    inner: dict[str, Mapping[str, Any]] = {}
    values = []
    for key, value in table.items():
        if isinstance(value, Mapping):
            inner[key] = value
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            inner |= {f"{key}.{index}": item for index, item in enumerate(value)}
        else:
            values.append(f"{key}\u00a0=\u00a0{_shown(value)}")
    if values:
        yield [path.rstrip(".") or "member", ",  ".join(values)]
    for key, item in inner.items():
        yield from _rows(item, f"{path}{key}.")


def _shown(value: Any) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}… (see the file)"


def _steel_table(beam: Beam) -> Table:
    length, area, stress = (dimension.size(beam.units) for dimension in (LENGTH, AREA, STRESS))
    rows: list[list[Cell]] = [
        [f"bars.{n}", bar.area / area, bar.diameter / length, 100 * bar.ratio, bar.fy / stress]
        for n, bar in enumerate(beam.bars)
    ]
    groups = [load.hangers for load in beam.loads if load.hangers]
    rows += [
        [bars.key, bars.area / area, bars.diameter / length, None, bars.fy / stress]
        for bars in (*groups, *(support.column.bars for support in beam.supports if support.column))
    ]
    webs = {"stirrups": beam.stirrups, "web_bars": beam.web_bars} | {
        f"extra_stirrups.{n}": extra for n, extra in enumerate(beam.extra_stirrups)
    }
    rows += [
        [
            key,
            None,
            steel.diameter and steel.diameter / length,
            100 * steel.ratio,
            steel.fy / stress,
        ]
        for key, steel in webs.items()
        if steel
    ]
    header = [
        "steel",
        f"area ({AREA.unit(beam.units).replace('2', '²')})",
        f"diameter ({LENGTH.unit(beam.units)})",
        "ratio (%)",
        f"fy ({STRESS.unit(beam.units)})",
    ]
    caption = (
        "Reinforcement as it was understood. A top layer's ratio takes its depth from the soffit."
    )
    corroded = " Corroded steel is given at its weakest section." * bool(beam.corroded)
    return Table(header, rows, caption + corroded)


def _ends_table(beam: Beam) -> Table:
    size, unit = LENGTH.size(beam.units), LENGTH.unit(beam.units)
    rows: list[list[Cell]] = [
        [f"bars.{n}", bar.start / size, bar.anchorage_start, bar.end / size, bar.anchorage_end]
        for n, bar in enumerate(beam.bars)
    ]
    header = ["layer", f"start ({unit})", "anchorage", f"end ({unit})", "anchorage"]
    return Table(header, rows, "The layers' ends as they were understood.")
