"""A footing in elevation, in section across its width, and in plan."""

from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np

from nlshear.body.shapes import rectangle
from nlshear.body.solid import spread
from nlshear.member.kinds.footing import CoveredBars, Footing, Mat
from nlshear.report.figures.member.elevation import Callout
from nlshear.report.figures.member.pen import ARROW, STIRRUP, STIRRUP_TEXT, NewPen, Pen
from nlshear.report.figures.sheet import DOWN, LEFT, RIGHT, UP, Array
from nlshear.report.figures.style import BLUE, INK, RED

_ROOM, _PLAN_ROOM = (200.0, 150.0), (130.0, 110.0)
_STUB = 0.35  # of the height: how much of the column and the shafts is shown


def views(footing: Footing, new_pen: NewPen) -> Callable[[], None]:
    """Draws the elevation, and returns what draws the other two views."""
    first = new_pen(extent(footing), _ROOM)
    upright(first, footing)

    def others() -> None:
        first.sheet.title("Elevation")
        upright(pen := new_pen(extent(footing), _ROOM), footing, across=True)
        pen.sheet.title("Section across")
        plan(pen := new_pen(plan_extent(footing), _PLAN_ROOM), footing)
        pen.sheet.title("Plan, with the bottom mat")

    return others


def extent(footing: Footing) -> Array:
    """The same for both upright views, so that they have one scale."""
    block = footing.footing
    half, stub = max(block.length, block.width) / 2, _STUB * block.height
    return np.array([(-half, -stub), (half, block.height + stub)])


def upright(pen: Pen, footing: Footing, across: bool = False) -> None:
    """Along x; or `across`, along z."""
    block, column, shafts, words = footing.footing, footing.column, footing.shafts, pen.words
    top, stub = block.height, _STUB * block.height
    name, middle = ("width", 0.0) if across else ("length", footing.middle)
    half, face = getattr(block, name) / 2, getattr(column, name) / 2
    rows, radius = sorted({centre[across] for centre in shafts.centres}), shafts.diameter / 2
    pen.concrete(
        rectangle(middle - half, 0, middle + half, top),
        rectangle(-face, top, face, top + stub),
        *(rectangle(at - radius, -stub, at + radius, 0) for at in rows),
    )
    notes = [*_mats(pen, footing, across, middle, half), *_upright_bars(pen, footing, across, rows)]
    if steel := footing.side_bars:
        inset = footing.bottom_mat.inset
        sides = [[(middle + k * (half - inset), y) for y in (inset, top - inset)] for k in (-1, 1)]
        pen.sheet.lines(sides, color=STIRRUP, lw=0.8, linestyle="--", zorder=3)
        text = f"side bars {100 * steel.ratio:.3g} %"
        at = (middle + half - inset, top / 2)
        notes += [Callout(text, "side_bars", at, LEFT, STIRRUP_TEXT)] * across
    if not across:
        foot = (column.eccentricity, top + stub)
        (tail,) = pen.force(foot, DOWN, UP, ARROW)
        pen.sheet.lines([[(0, top + stub), foot]], color=RED, lw=0.7, linestyle=":")
        notes.insert(0, Callout(words.load(column), "column: dead, live", tail, RIGHT, RED))
        pen.dimension((0, top + stub), tail, "above", "column.eccentricity")
        pen.dimension((middle - half, 0), (middle - half, top), "left", "footing.height")
    pen.dimension((-face, top + stub), (face, top + stub), "above", f"column.{name}")
    key = f"shafts.spacing_{'across' if across else 'along'}"
    pen.dimension((rows[0], -stub), (rows[-1], -stub), "below", key)
    pen.dimension((middle - half, 0), (middle + half, 0), "below", f"footing.{name}")
    for note in notes:
        pen.note(*note)


def _mats(
    pen: Pen, footing: Footing, across: bool, middle: float, half: float
) -> Iterator[Callout]:
    """The layer in the view's plane is a line, and the other a row of dots."""
    for key, mat in (("bottom_mat", footing.bottom_mat), ("top_mat", footing.top_mat)):
        for way in ("along", "across") if mat else ():
            if (bars := getattr(mat, way)) is None or mat is None:
                continue
            on_top = key == "top_mat"
            y = footing.footing.height - bars.inset if on_top else bars.inset
            if (way == "across") != across:
                pen.cut_bars([(at, y) for at in _offsets(footing, mat, bars)], bars.diameter)
                continue
            ends = [(middle + side * (half - bars.cover), y) for side in (-1, 1)]
            pen.bar(ends)
            for end, before in (ends, ends[::-1]):
                pen.bar_end(end, before, bars.anchorage)
            at = (middle + half * (0.3 if on_top else -0.3), y)
            yield Callout(pen.words.bars(bars), f"{key}.{way}", at, DOWN if on_top else UP, BLUE, 4)


def _offsets(footing: Footing, mat: Mat, bars: CoveredBars) -> list[float]:
    """Of each bar in a layer: its z if the layer runs along the footing, and otherwise its x."""
    block, shafts, along = footing.footing, footing.shafts, bars is mat.along
    if not mat.banded:
        reach = (block.width if along else block.length) / 2 - bars.inset
        return [at + footing.middle * (not along) for at in spread(bars.count, reach)]
    centres = sorted({centre[along] for centre in shafts.centres})
    if shafts.count == 3:
        centres = [centres[0] / 2, centres[-1] / 2] if along else centres[:1]
    band = spread(-(-bars.count // len(centres)), shafts.side / 2)
    return [centre + at for centre in centres for at in band]


def _upright_bars(pen: Pen, footing: Footing, across: bool, rows: list[float]) -> Iterator[Callout]:
    top, column, shafts = footing.footing.height, footing.column, footing.shafts
    if bars := column.bars:
        places = spread(bars.count, column.width / 2 - bars.inset)
        for at in places if across else [footing.column_forces.bars_at]:
            path = (at, footing.bottom_mat.inset), (at, top * (1 + _STUB))
            pen.bar(path)
            pen.bar_end(*path, "full" if across else bars.anchorage)
        if not across:
            yield Callout(pen.words.bars(bars), "column.bars", (at, 1.2 * top), LEFT, BLUE, 5)
    if dowels := shafts.bars:
        offsets = spread(2, shafts.diameter / 2 - dowels.inset)
        for at in (row + offset for row in rows for offset in offsets):
            ends = (at, dowels.embedment), (at, -_STUB * top)
            pen.bar(ends)
            pen.bar_end(*ends, dowels.anchorage)
        if not across:
            length = pen.words.length(dowels.embedment)
            text = f"{pen.words.bars(dowels)} each,\nembedded {length}"
            place = (rows[-1] + offsets[0], dowels.embedment / 2)
            yield Callout(text, "shafts.bars", place, LEFT, BLUE, 4)


def plan_extent(footing: Footing) -> Array:
    half = np.array([footing.footing.length, footing.footing.width]) / 2
    return np.asarray(np.add([-half, half], [footing.middle, 0]))


def plan(pen: Pen, footing: Footing) -> None:
    column, shafts, mat = footing.column, footing.shafts, footing.bottom_mat
    (left, near), (right, far) = plan_extent(footing)
    pen.concrete(rectangle(left, near, right, far))
    paths = []
    if shafts.count == 3:
        paths = list(combinations(shafts.centres, 2))
    for bars in filter(None, (mat.along, mat.across)) if shafts.count != 3 else ():
        for at in _offsets(footing, mat, bars):
            along = (left + bars.cover, at), (right - bars.cover, at)
            across = (at, near + bars.cover), (at, far - bars.cover)
            paths.append(along if bars is mat.along else across)
    pen.sheet.lines(paths, color=BLUE, lw=2 if shafts.count == 3 else 0.35, alpha=0.7, zorder=2)
    face = rectangle(-column.length / 2, -column.width / 2, column.length / 2, column.width / 2)
    pen.sheet.shapes([face], True, fc="#d5d2cb", ec=INK, zorder=3)
    radius = shafts.diameter / 2
    pen.sheet.discs(shafts.centres, radius, fc="none", ec=INK, linestyle="--", zorder=4)
    pen.origin("z")
    pen.dimension((left, near), (right, near), "below", "footing.length")
    pen.dimension((left, near), (left, far), "left", "footing.width")
    x, z = shafts.centres[-1]
    text = f"{shafts.count} shafts Ø{pen.words.length(shafts.diameter)}"
    pen.note(
        text,
        "shafts: count, diameter",
        (x, z + radius),
        UP,
        gap=(far - z - radius) * pen.sheet.scale,
    )
