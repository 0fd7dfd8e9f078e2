"""A beam as a plane body. Of a ledge beam this is the web alone, loaded on top."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from nlshear.body.plane import Bearing, PlaneBody, Push, Rebar, Restraint, Ring, SmearedSteel, Zone
from nlshear.body.shapes import SLACK, plain_ring, rectangle
from nlshear.body.solid import spread
from nlshear.member.beam import Beam
from nlshear.member.cage import stirrup_inset
from nlshear.member.plane_parts import laid, push, rebar, smeared
from nlshear.member.plates import Support
from nlshear.member.schema import Reading
from nlshear.member.statics import applied

_MOST_HANGER_SETS = 5  # more are lumped into this many


def beam_in_plane(beam: Beam) -> PlaneBody:
    actions = applied(beam)
    columns = [(support, _column(beam, support)) for support in beam.supports if support.column]
    return PlaneBody(
        outline=_outline(beam),
        thickness=beam.section.width,
        rebars=(
            *_layers(beam),
            *extra_bars(beam, Reading(beam.units, Path())),
            *_hangers(beam),
            *_column_bars(beam),
        ),
        restraints=tuple(_restraint(beam, support) for support in beam.supports),
        pushes=tuple(_pushes(beam)),
        shear_per_load=max(
            abs(actions.shear(support.x + side))
            for support in beam.supports
            for side in (-SLACK, SLACK)
        ),
        depth=beam.section.height,
        holes=_holes(beam),
        zones=(*_flange(beam), *(Zone(ring, support.plate_width) for support, ring in columns)),
        smeared=tuple(_smeared(beam)),
        unit_weight=beam.counted_unit_weight,
        stubs=tuple(_stub(ring) for _, ring in columns),
    )


def _outline(beam: Beam) -> Ring:
    underside, reached = [], beam.start
    for support in beam.supports:
        if support.column:
            base_left, base_right, right, left = _column(beam, support)
            underside += [*_soffit(beam, reached, left[0])[:-1], left, base_left, base_right]
            reached = right[0]
    underside += _soffit(beam, reached, beam.end)
    top = beam.section.height
    ring = (*underside, (beam.end, top), (beam.start, top))
    return plain_ring(ring) if len(ring) > 4 else ring


def _soffit(beam: Beam, start: float, end: float) -> Ring:
    return tuple((x, beam.soffit_at(x)) for x in beam.corners_between(start, end))


def _web(beam: Beam, start: float, end: float) -> Ring:
    return *_soffit(beam, start, end), (end, beam.section.height), (start, beam.section.height)


def _flange(beam: Beam) -> Iterator[Zone]:
    section = beam.section
    if section.flange_width:
        underside = section.height - section.flange_thickness
        yield Zone(rectangle(beam.start, underside, beam.end, section.height), section.flange_width)


def _base(beam: Beam, support: Support) -> float:
    """The y of a column's base, or of a plate."""
    return beam.soffit_at(support.x) - (support.column.height if support.column else 0.0)


def _column(beam: Beam, support: Support) -> Ring:
    left, right = support.extent
    return rectangle(left, _base(beam, support), right, beam.soffit_at(support.x))


def _stub(column: Ring) -> Ring:
    """A column from its base up to the joint's region, which is as long as the column is deep."""
    (left, base), _, (right, top), _ = column
    return rectangle(left, base, right, max(top - (right - left), (base + top) / 2))


def _restraint(beam: Beam, support: Support) -> Restraint:
    column = support.column
    return Restraint(
        support.bearing(_base(beam, support)),
        fix_x=column is not None if beam.has_columns else support is beam.supports[0],
        fix_y=True,
        clamped=column is not None and column.base == "fixed",
        settlement=support.settlement,
    )


def _layers(beam: Beam) -> Iterator[Rebar]:
    for index, bars in enumerate(beam.bars):
        path, ends = beam.path_of(bars), (bars.anchorage_start, bars.anchorage_end)
        if len({y for _, y in path}) == 1:
            path = path[0], path[-1]
        yield laid(f"bars.{index}", bars, path, ends)


def _hangers(beam: Beam) -> Iterator[Rebar]:
    """Sets of two legs, from the soffit, where their load pulls, up to the stirrups' top."""
    for load in beam.loads:
        if bars := load.hangers:
            sets = min(max(bars.count // 2, 1), _MOST_HANGER_SETS)
            top = beam.section.height - stirrup_inset(beam)
            for offset in spread(sets, bars.length * (1 - 1 / sets) / 2):
                x = load.x + offset
                path = (x, top), (x, beam.soffit_at(x))
                yield replace(rebar(bars.key, bars, *path), area=bars.sound.area / sets)


def _column_bars(beam: Beam) -> Iterator[Rebar]:
    for support in beam.supports:
        if support.column:
            bars = support.column.bars
            for x, area in support.column_rows:
                path = (x, beam.section.height - bars.inset), (x, _base(beam, support))
                yield replace(rebar(bars.key, bars, *path), area=area / bars.left)


def _smeared(beam: Beam) -> Iterator[SmearedSteel]:
    width = beam.section.width
    web = _web(beam, beam.start, beam.end)
    yield from smeared(((90, beam.stirrups), (0, beam.web_bars)), width, web, not beam.has_columns)
    for extra in beam.extra_stirrups:
        yield from smeared([(90, extra)], width, _web(beam, extra.start, extra.end))
    for support in beam.supports:
        if support.column:
            ring = _column(beam, support)
            yield from smeared([(0, support.column.ties)], support.plate_width, ring)


def _pushes(beam: Beam) -> Iterator[Push]:
    width, top = beam.section.width, beam.section.height
    for load in beam.loads:
        y = beam.soffit_at(load.x) if load.hung else top
        yield push(load, load.bearing(y), plate=not load.hung)
    for line in beam.distributed_loads:
        y = beam.soffit_at(line.start) if line.hung else top
        yield push(line, Bearing((line.start, y), (line.end, y), width), plate=False)


def _holes(beam: Beam) -> tuple[Ring, ...]:
    return tuple(hole.ring for hole in beam.openings)


def extra_bars(beam: Beam, read: Reading) -> tuple[Rebar, ...]:
    if not beam.extra_bars:
        return ()
    from shapely import Polygon

    from nlshear.member.drawn_checks import placed_rebar

    concrete = Polygon(_outline(beam), _holes(beam))
    return tuple(
        placed_rebar(f"extra_bars.{index}", bars, concrete, read)
        for index, bars in enumerate(beam.extra_bars)
    )
