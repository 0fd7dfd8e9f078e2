"""A beam's elevation and its sections."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise

from nlshear.body.plane import PlaneBody, Push, Zone
from nlshear.body.shapes import rectangle
from nlshear.member.beam import Beam
from nlshear.member.cage import leg_positions
from nlshear.member.ledge import Ledge
from nlshear.member.materials import WebSteel
from nlshear.report.figures.member.elevation import MOST_NAMED, Elevation, Spread, keyed
from nlshear.report.figures.member.pen import STIRRUP_TEXT, Pen
from nlshear.report.figures.member.section import Cut, Views
from nlshear.report.figures.sheet import DOWN, UP
from nlshear.report.figures.style import BLUE, RED, SLATE

_MOST_SECTIONS = 3
_EXTRA = "#a6761d"


def body_of(beam: Beam) -> PlaneBody:
    """With any ledge shaded, and the point loads standing on it."""
    web, ledge = beam.plane_body(), beam.ledge
    if ledge is None:
        return web
    top = ledge.height

    def lowered(push: Push) -> Push:
        (left, _), (right, _) = push.bearing.start, push.bearing.end
        return replace(push, bearing=replace(push.bearing, start=(left, top), end=(right, top)))

    face = Zone(rectangle(ledge.start, 0.0, ledge.end, top), web.thickness + 2 * ledge.width)
    pushes = tuple(lowered(push) if push.plate else push for push in web.pushes)
    return replace(web, zones=(*web.zones, face), pushes=pushes)


def views(pen: Pen, beam: Beam, body: PlaneBody) -> Views:
    return Views(_elevation(pen, beam, body), partial(_dimensions, pen, beam), _cuts(beam))


def _elevation(pen: Pen, beam: Beam, body: PlaneBody) -> Elevation:
    hangers = [load.hangers for load in beam.loads if load.hangers]
    columns = [support.column.bars for support in beam.supports if support.column]
    groups = keyed("bars", beam.bars) | keyed("extra_bars", beam.extra_bars)
    height = beam.section.height

    def web(start: float, end: float) -> tuple[tuple[float, float], ...]:
        soffit = ((x, beam.soffit_at(x)) for x in beam.corners_between(start, end))
        return *soffit, (end, height), (start, height)

    whole = web(beam.start, beam.end)
    spreads = [Spread("stirrups", beam.stirrups, 90, whole, named=False)]
    spreads += [Spread("web_bars", beam.web_bars, 0, whole)]
    spreads += [Spread("", k, 90, web(a, b), _EXTRA, False) for _, k, a, b in _extra_stirrups(beam)]
    for support in beam.supports:
        if column := support.column:
            (left, right), top = support.extent, beam.soffit_at(support.x)
            outline = rectangle(left, top - column.height, right, top)
            spreads.append(Spread("supports.N.column.ties", column.ties, 0, outline))
    loads = [("loads.N", load) for load in beam.loads]
    lines = [("distributed_loads.N", line) for line in beam.distributed_loads]
    groups |= {bars.key: bars for bars in (*hangers, *columns)}
    return Elevation(pen, body, groups, spreads, [*loads, *lines], beam.supports)


def _extra_stirrups(beam: Beam) -> Iterator[tuple[str, WebSteel, float, float]]:
    for key, extra in keyed("extra_stirrups", beam.extra_stirrups).items():
        yield key, extra, extra.start, extra.end
    if ledge := beam.ledge:
        bars = ledge.hangers
        ratio = bars.area_per_length / beam.section.width
        given = {key: value for key, value in vars(bars).items() if key in WebSteel.model_fields}
        steel = WebSteel.model_construct(**given, ratio=ratio)
        yield "ledge.hangers", steel, ledge.start, ledge.end


def _dimensions(pen: Pen, beam: Beam) -> None:
    height, words = beam.section.height, pen.words

    def under(x: float) -> tuple[float, float]:
        return x, beam.soffit_at(x)

    for load in beam.loads:
        line = [under(load.x), (load.x, height)]
        pen.sheet.lines([line], color=RED, lw=0.5, linestyle=(0, (12, 3, 2, 3)), zorder=3)
    if pen.keys:
        _keys(pen, beam)
    else:
        places = [at.x for at in (*beam.supports, *beam.loads)]
        places += [x for line in beam.distributed_loads for x in (line.start, line.end)]
        plain = [beam.start, *(support.x for support in beam.supports), beam.end]
        _chain(pen, beam, sorted({*places, *plain}))
        if set(places) - set(plain):
            _chain(pen, beam, plain[1:-1])
        pen.dimension(under(beam.start), under(beam.end), "below")
    zones = [("stirrups", beam.stirrups, beam.start, beam.end), *_extra_stirrups(beam)]
    for key, steel, start, end in zones[:MOST_NAMED]:
        if steel and steel.ratio:
            text = f"stirrups {words.web(steel)}"
            if key != "stirrups":
                text = f"+ {words.web(steel)}, x = {words.length(start)} to {words.length(end)}"
                key += ": start to end" * (key != "ledge.hangers")
            colour = STIRRUP_TEXT if key == "stirrups" else _EXTRA
            text = key if pen.keys else text
            pen.sheet.dimension(under(start), under(end), "below", text, color=colour)
    for key, bar in list(keyed("bars", beam.bars).items())[:MOST_NAMED]:
        if bar.given("start") or bar.given("end"):
            reach = f"x = {words.length(bar.start)} to {words.length(bar.end)}"
            text = f"{key}: start to end" if pen.keys else f"{words.bars(bar)}, {reach}"
            ends = beam.path_of(bar)
            pen.sheet.dimension(ends[0], ends[-1], "below", text, color=BLUE)
    _heights(pen, beam)
    for key, hole in list(keyed("openings", beam.openings).items())[:MOST_NAMED]:
        size = f"{words.length(hole.width)} × {words.length(hole.height)}"
        size = f"Ø{words.length(hole.diameter)}" if hole.diameter else size
        text = f"{size} at\n({words.length(hole.x)}, {words.length(hole.y)})"
        key += f": x, y,\n{'diameter' if hole.diameter else 'width, height'}"
        pen.note(text, key, (hole.x, hole.y))
    if not pen.keys:
        first = beam.supports[0].x
        pen.sheet.label(f"x = {words.length(first)}", (first, height), UP, color=SLATE)
        pen.sheet.lines([[under(first), (first, height)]], color=SLATE, lw=0.5, linestyle="-.")


def _chain(pen: Pen, beam: Beam, xs: list[float]) -> None:
    """Four or more equal steps are given once. A chain with too many others is left out."""
    parts: list[tuple[float, float, str]] = []
    for text, equal in groupby(pairwise(xs), key=lambda step: pen.words.length(step[1] - step[0])):
        run = list(equal)
        whole = [(run[0][0], run[-1][1], f"{len(run)} × {text}")]
        parts += whole if len(run) > 3 else [(start, end, text) for start, end in run]
    for start, end, text in parts if len(parts) <= MOST_NAMED else ():
        if end - start > 1:
            ends = [(x, beam.soffit_at(x)) for x in (start, end)]
            pen.sheet.dimension(ends[0], ends[1], "below", text)


def _heights(pen: Pen, beam: Beam) -> None:
    top, ends = beam.section.height, (beam.start, beam.end)
    for x, side in zip(ends, ("left", "right"), strict=True) if beam.soffit else ():
        if beam.soffit_at(x):
            pen.dimension((x, beam.soffit_at(x)), (x, top), side, "soffit.N.height")  # type: ignore[arg-type]
    deepest = min(beam.soffit_corners, key=beam.soffit_at)
    pen.dimension((deepest, beam.soffit_at(deepest)), (beam.start, top), "left", "section.height")
    for x in beam.soffit_corners[1:-1][:MOST_NAMED]:
        pen.note(f"x = {pen.words.length(x)}", "soffit.N.x", (x, beam.soffit_at(x)), DOWN, gap=5)
    heights = {at.column.height: at for at in beam.supports if at.column}
    for length, support in heights.items():
        x, y = support.extent[1], beam.soffit_at(support.x)
        pen.dimension((x, y - length), (x, y), "right", "supports.N.column.height")


def _keys(pen: Pen, beam: Beam) -> None:
    top, first, last = beam.section.height, beam.supports[0], beam.supports[-1]
    pen.origin()
    pen.key((beam.start, 0), (first.x, 0), "below", "overhang_left")
    pen.key((last.x, 0), (beam.end, 0), "below", "overhang_right")
    pen.key((0, 0), (last.x, 0), "below", "supports.N.x")
    pen.key((last.extent[0], 0), (last.extent[1], 0), "below", "supports.N.plate")
    for load in beam.loads[:1]:
        y = beam.ledge.height if beam.ledge else top
        pen.key((load.extent[0], y), (load.extent[1], y), "above", "loads.N.plate")
        pen.key((0, top), (load.x, top), "above", "loads.N.x")
    for line in beam.distributed_loads[:1]:
        pen.key((line.start, top), (line.end, top), "above", "distributed_loads.N: start to end")
    if ledge := beam.ledge:
        pen.key((ledge.start, 0), (ledge.end, 0), "below", "ledge: start to end")
    bar = beam.bars[0]
    pen.key((bar.end, top - bar.depth), (beam.end, top), "right", "bars.0.depth")


def _cuts(beam: Beam) -> list[Cut]:
    """The fewest sections, up to three, that show each layer, zone of stirrups and ledge."""
    extras = list(_extra_stirrups(beam))
    parts = [(bar.start, bar.end) for bar in beam.bars] + [extra[2:] for extra in extras]
    blocked = [(hole.x - hole.width / 2, hole.x + hole.width / 2) for hole in beam.openings]
    blocked += [plate.extent for plate in (*beam.supports, *beam.loads)]
    edges = sorted({beam.start, beam.end, *(x for part in (*parts, *blocked) for x in part)})
    stretches = sorted(pairwise(edges), key=lambda stretch: stretch[0] - stretch[1])
    xs = [(start + end) / 2 for start, end in stretches]
    xs = [x for x in xs if not any(start < x < end for start, end in blocked)] or xs
    chosen: list[float] = []
    while parts and len(chosen) < _MOST_SECTIONS:
        x = max(xs, key=lambda x: sum(start < x < end for start, end in parts))
        unseen = [(start, end) for start, end in parts if not start < x < end]
        if len(unseen) == len(parts):
            break
        chosen, parts = [*chosen, x], unseen
    legs = leg_positions(beam)
    return [
        Cut(
            x, beam.stirrups, beam.web_bars, "section.width", legs, extras=partial(_extras, beam, x)
        )
        for x in sorted(chosen)
    ]


def _extras(beam: Beam, x: float, pen: Pen) -> None:
    section, top, soffit = beam.section, beam.section.height, beam.soffit_at(x)
    if section.flange_width:
        edge = section.flange_width / 2
        pen.key((-edge, top), (edge, top), "above", "section.flange_width")
        underside = top - section.flange_thickness
        pen.key((-edge, underside), (-edge, top), "left", "section.flange_thickness")
    if beam.ledge and beam.ledge.start < x < beam.ledge.end:
        _ledge(pen, beam.ledge, section.width / 2)
    for key, steel, start, end in _extra_stirrups(beam):
        if start < x < end and (legs := leg_positions(beam, steel)):
            inner, cover = [0.9 * z for z in legs], 0.06 * (top - soffit)
            paths = [[(z, soffit + cover), (z, top - cover)] for z in inner]
            pen.sheet.lines(paths, color=_EXTRA, lw=0.7, zorder=3)
            at = (inner[-1], 0.3 * soffit + 0.7 * top)
            edge = max(section.width, section.flange_width) / 2
            pen.note_beside(f"+ {pen.words.web(steel)}", key, at, edge, _EXTRA)


def _ledge(pen: Pen, ledge: Ledge, face: float) -> None:
    bars, top, edge = ledge.bars, ledge.height, face + ledge.width
    reach = edge - bars.inset
    pen.sheet.shapes(
        [rectangle(-reach, bars.inset, reach, top - bars.inset)], fc="none", ec=BLUE, zorder=3
    )
    for side in (-1, 1):
        pad = [side * (face + ledge.pad_centre + k * ledge.pad_width / 2) for k in (-1, 1)]
        ring = rectangle(pad[0], top, pad[1], top + 3 * pen.sheet.point)
        pen.sheet.shapes([ring], True, color=SLATE, lw=0)
    pen.dimension((face, 0), (edge, 0), "below", "ledge.width")
    pen.key((-edge, 0), (-edge, top), "left", "ledge.height")
    pen.dimension((face, top), (face + ledge.pad_centre, top), "above", "ledge.pad_centre")
    pen.dimension((pad[0], top), (pad[1], top), "above", "ledge.pad_width")
    text = f"{pen.words.bar(bars.size, bars.diameter)} at {pen.words.length(bars.spacing)}"
    text += pen.words.lost(bars)
    pen.note_beside(text, "ledge.bars", (reach, top - bars.inset), edge, BLUE)
