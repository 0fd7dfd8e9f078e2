"""A footing or pile cap on two, three or four shafts, under one column.

x runs along its length and z across its width, both from the column; y is upward from the soffit.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Annotated, NamedTuple, Self

from pydantic import Field, ValidationInfo, model_validator

from nlshear.body.plane import PlaneBody
from nlshear.body.shapes import SLACK
from nlshear.body.solid import MOST_ABREAST, Box, Push3, Rebar3, SmearedSteel3, SolidBody, spread
from nlshear.errors import NotApplicable
from nlshear.member.base import Member
from nlshear.member.loads import Sized
from nlshear.member.materials import BarGroup, Steel
from nlshear.member.schema import (
    Gap,
    KeyProblem,
    Reading,
    Size,
    Table,
    WebRatio,
    quantity,
    reading,
)
from nlshear.units import LENGTH

Extent = Annotated[float, quantity(LENGTH, 50, 50_000, "size")]
_RINGS, _POSTS = 3, 10  # side bars are lumped into this many rings, and uprights a face
_SIDE_DIAMETER = 16.0


class Block(Table):
    length: Extent
    width: Extent
    height: Extent


class CoveredBars(BarGroup):
    takes_a_stretch = False

    cover: Size = 75.0
    """Clear, to the nearest face."""

    @property
    def inset(self) -> float:
        """From that face to the bars' centres."""
        return self.cover + self.diameter / 2


class ShaftBars(CoveredBars):
    """The bars of one shaft. Once read, `embedment` is set."""

    embedment: Size = 0.0
    """From the soffit to their ends."""


class Column(Sized):
    length: Extent
    width: Extent
    eccentricity: Gap = 0.0
    """M/P, along the length."""
    bars: CoveredBars | None = None
    """On the face that the moment puts in tension. They reach down to the bottom mat."""


class Row(NamedTuple):
    """Shafts at ±z; or one, where z is zero."""

    x: float
    z: float

    @property
    def shafts(self) -> int:
        return 2 if self.z else 1


class Shafts(Table):
    """Two stand in line along x. Of three, one stands at positive x, and a pair at negative x."""

    count: Annotated[int, Field(ge=2, le=4)] = 4
    diameter: Extent
    spacing_along: Extent = 0.0
    spacing_across: Extent = 0.0
    bars: ShaftBars | None = None

    @property
    def rows(self) -> tuple[Row, Row]:
        """The near row, at positive x, and the far one. Their centroid is under the column."""
        near, far = self.count // 2, self.count - self.count // 2
        x, z = self.spacing_along / self.count, self.spacing_across / 2
        return Row(far * x, z * (near - 1)), Row(-near * x, z * (far - 1))

    @property
    def centres(self) -> list[tuple[float, float]]:
        return sorted({(x, side * z + 0.0) for x, z in self.rows for side in (-1, 1)})

    @property
    def side(self) -> float:
        """Of the square with a shaft's area."""
        return self.diameter * math.sqrt(math.pi) / 2


class Mat(Table):
    """Two layers, each with all its bars. The cover holds at their ends too."""

    along: CoveredBars
    across: CoveredBars | None = None
    """Only a cap on two shafts may do without."""
    banded: bool = False
    """The bars lie in bands over the shafts, rather than evenly spread."""

    @property
    def inset(self) -> float:
        return (self.along.inset + (self.across or self.along).inset) / 2


class SideBars(Steel):
    amounts = ("ratio",)

    ratio: WebRatio
    """Each way: the steel round a section's perimeter, over the section's area."""


class ColumnForces(NamedTuple):
    """For a load of 1: a uniform block of compression, and a pull on the column's bars."""

    block: float
    centre: float
    tension: float
    bars_at: float


class Footing(Member):
    kind = "footing"
    load_keys = ("column",)

    footing: Block
    column: Column
    shafts: Shafts
    bottom_mat: Mat
    top_mat: Mat | None = None
    side_bars: SideBars | None = None

    @property
    def near_share(self) -> float:
        """The share of the row at positive x. Over 1, the other row is in tension."""
        shafts = self.shafts
        return shafts.count // 2 / shafts.count + self.column.eccentricity / shafts.spacing_along

    @property
    def shear_share(self) -> float:
        """That of the more loaded row."""
        return max(self.near_share, 1 - self.near_share)

    @property
    def middle(self) -> float:
        """The x of the block's centre, which is halfway between the rows."""
        return sum(row.x for row in self.shafts.rows) / 2

    @property
    def edges(self) -> tuple[float, float]:
        """From the outer shafts' centres to the block's faces, along and across.

        A cap on three may be a blunt triangle, so the lesser holds all round.
        """
        along = (self.footing.length - self.shafts.spacing_along) / 2
        across = (self.footing.width - self.shafts.spacing_across) / 2
        return (min(along, across),) * 2 if self.shafts.count == 3 else (along, across)

    @property
    def column_forces(self) -> ColumnForces:
        """The block is centred on the load, until that is under a third of a column with bars."""
        column = self.column
        block = max(
            column.length - 2 * column.eccentricity, column.length / 3 if column.bars else 0
        )
        centre = (column.length - block) / 2
        bars_at = (column.bars.inset if column.bars else 0.0) - column.length / 2
        tension = (column.eccentricity - centre) / (centre - bars_at)
        return ColumnForces(block, centre, tension if tension > 1e-9 else 0.0, bars_at)

    def plane_body(self) -> PlaneBody:
        raise NotApplicable("A footing does not carry its load in one plane. Use fe3d or stm.")

    def solid_body(self) -> SolidBody:
        """The column and the shafts are plates on the block's faces."""
        if self.shafts.count == 3:
            raise NotApplicable(
                "fe3d does not model a cap on three shafts, whose bars run askew. Use stm."
            )
        return _solid(self)

    @model_validator(mode="after")
    def _complete(self, info: ValidationInfo) -> Self:
        read = reading(info)
        self._complete_group(read)
        self._check_plan(read)
        self._check_bars(read)
        self._complete_tension_steel(read)
        read.assume("The footing's own weight is left out, and its shafts carry no moment.")
        return self

    def _complete_group(self, read: Reading) -> None:
        shafts, mat = self.shafts, self.bottom_mat
        if shafts.count == 3 and shafts.given("spacing_across") and not shafts.spacing_along:
            shafts.fill(spacing_along=shafts.spacing_across * math.sqrt(3) / 2)
            read.assume("The three shafts stand at the corners of an equilateral triangle.")
        if shafts.count == 2 and shafts.spacing_across:
            raise KeyProblem("shafts.spacing_across", "does not apply to two shafts. Remove it.")
        needed: dict[str, object] = {"shafts.spacing_along": shafts.spacing_along}
        if shafts.count > 2:
            needed = {"shafts.spacing_across": shafts.spacing_across} | needed
            needed["bottom_mat.across"] = mat.across
            needed["top_mat.across"] = (self.top_mat or mat).across
        for key in (key for key in needed if not needed[key]):
            raise KeyProblem(key, f"is missing. A footing on {shafts.count} shafts needs it.")
        if shafts.count == 3 and not mat.banded:
            raise KeyProblem(
                "bottom_mat.banded",
                "must be true for three shafts. Give the band between the pair as across, and the "
                "two bands to the lone shaft, together, as along.",
            )

    def _check_plan(self, read: Reading) -> None:
        shafts = self.shafts
        for extent, key in (("length", "spacing_along"), ("width", "spacing_across")):
            size, spacing = getattr(self.footing, extent), getattr(shafts, key)
            most = size - 2 * self.middle * (extent == "length")
            if getattr(self.column, extent) > most + SLACK:
                raise KeyProblem(
                    f"column.{extent}", f"is over the footing's. Give at most {read.length(most)}."
                )
            if 0 < spacing <= shafts.diameter:
                raise KeyProblem(
                    f"shafts.{key}",
                    "makes the shafts overlap. Measure it between their centres: over "
                    f"{read.length(shafts.diameter)}.",
                )
            if shafts.diameter > size + SLACK:
                raise KeyProblem(f"footing.{extent}", "is under the shafts' diameter. Enlarge it.")
            if spacing + shafts.diameter > size + SLACK:
                raise KeyProblem(
                    f"shafts.{key}",
                    f"puts the shafts beyond the footing's {extent} of {read.length(size)}. Give "
                    f"at most {read.length(size - shafts.diameter)}, or enlarge the footing.",
                )

    def _check_bars(self, read: Reading) -> None:
        block, column, shafts = self.footing, self.column, self.shafts
        groups = [
            ("column.bars", column.bars, column.length / 3, column.length * column.width),
            ("shafts.bars", shafts.bars, shafts.diameter / 2, shafts.side**2),
        ]
        room = min(block.height, block.length, block.width) / 3
        for key, mat in (("bottom_mat", self.bottom_mat), ("top_mat", self.top_mat)):
            if mat:
                groups.append((f"{key}.along", mat.along, room, block.width * block.height))
                groups.append((f"{key}.across", mat.across, room, block.length * block.height))
        for key, bars, deepest, section in groups:
            if bars is None:
                continue
            if not bars.given("cover"):
                read.assume(f"{key}.cover is {read.length(bars.cover)}.")
            if bars.inset >= deepest:
                raise KeyProblem(
                    f"{key}.cover",
                    f"= {read.length(bars.cover)} puts the bars too far in. Their centres must lie "
                    f"within {read.length(deepest)} of the face.",
                )
            if bars.area > 0.12 * section:
                raise KeyProblem(key, "is over 12 % of the section. Check its size and count.")

    def _complete_tension_steel(self, read: Reading) -> None:
        if self.column.eccentricity > self.column.length / 2 - 1 and self.column.bars is None:
            raise KeyProblem(
                "column.bars",
                "is missing, and the load lies outside the column. Add [column.bars] for the face "
                "in tension, or reduce column.eccentricity.",
            )
        bars = self.shafts.bars
        if self.near_share > 1 + 1e-9:
            for key, table in (("shafts.bars", bars), ("top_mat", self.top_mat)):
                if table is None:
                    raise KeyProblem(
                        key,
                        "is missing, and column.eccentricity puts shafts in tension. Add it, "
                        f"or keep that under {read.length(self.shafts.rows[0].x)}.",
                    )
        if bars is None:
            return
        height = self.footing.height
        if not bars.given("embedment"):
            bars.fill(embedment=height - (self.top_mat or self.bottom_mat).inset)
            read.assume(f"shafts.bars.embedment is {read.length(bars.embedment)}.")
        elif bars.embedment >= height:
            raise KeyProblem(
                "shafts.bars.embedment",
                f"takes the bars through the top. Give under {read.length(height)}.",
            )


def _solid(footing: Footing) -> SolidBody:
    block, column = footing.footing, footing.column
    top, half = block.height, column.width / 2
    forces = footing.column_forces
    pressed = Box((column.length / 2 - forces.block, top, -half), (column.length / 2, top, half))
    pushes = [Push3(pressed, 1 + forces.tension)]
    rebars = list(_mat(footing, footing.bottom_mat, on_top=False))
    rebars += _mat(footing, footing.top_mat, on_top=True) if footing.top_mat else ()
    rebars += _sides(footing, footing.side_bars) if footing.side_bars else ()
    shafts = tuple(_shafts(footing))
    smeared = []
    if column.bars and forces.tension:
        left, right = -column.length / 2, forces.bars_at + column.bars.inset
        pushes.append(Push3(Box((left, top, -half), (right, top, half)), -forces.tension, False))
        strip = Box((left, footing.bottom_mat.inset, -half), (right, top, half))
        ratio = column.bars.area / ((right - left) * column.width)
        smeared.append(_smeared(strip, ratio, column.bars))
    if bars := footing.shafts.bars:
        for shaft in shafts:
            box = Box(shaft.low, (shaft.high[0], bars.embedment, shaft.high[2]))
            smeared.append(_smeared(box, bars.area / footing.shafts.side**2, bars))
    return SolidBody(
        boxes=(
            Box(
                (-block.length / 2, 0.0, -block.width / 2), (block.length / 2, top, block.width / 2)
            ),
        ),
        rebars=tuple(rebars),
        supports=shafts,
        pushes=tuple(pushes),
        shear_per_load=footing.shear_share,
        depth=top,
        smeared=tuple(smeared),
        assumptions=tuple(_assumptions(footing, forces)),
    )


def _shafts(footing: Footing) -> Iterator[Box]:
    shafts, half = footing.shafts, footing.shafts.side / 2
    for x, z in shafts.centres:
        yield Box((x - half, 0.0, z - half), (x + half, 0.0, z + half))


def _mat(footing: Footing, mat: Mat, on_top: bool) -> Iterator[Rebar3]:
    block, shafts = footing.footing, footing.shafts
    for bars, length, width, spacing in (
        (mat.along, block.length, block.width, shafts.spacing_across),
        (mat.across, block.width, block.length, shafts.spacing_along),
    ):
        if bars is None:
            continue
        y, end = block.height - bars.inset if on_top else bars.inset, length / 2 - bars.cover
        count = min(bars.count, MOST_ABREAST)
        if mat.banded:
            centres = spread(2 if spacing else 1, spacing / 2)
            band = spread(math.ceil(count / len(centres)), shafts.side / 2)
            offsets = [centre + at for centre in centres for at in band]
        else:
            offsets = list(spread(count, width / 2 - bars.inset))
        for at in offsets:
            ends = [(s, y, at) if bars is mat.along else (at, y, s) for s in (-end, end)]
            yield _share(bars, ends, len(offsets))


def _share(bars: CoveredBars, ends: list[tuple[float, float, float]], count: int) -> Rebar3:
    anchorage = bars.anchorage, bars.anchorage
    area, state = bars.sound.area / count, (bars.sound.ductility, bars.corrosion)
    return Rebar3(tuple(ends), area, bars.diameter, bars.fy, anchorage, True, *state)


def _smeared(box: Box, ratio: float, upright: BarGroup) -> SmearedSteel3:
    return SmearedSteel3(box, 1, ratio, upright.fy, upright.ductility, upright.diameter)


def _sides(footing: Footing, steel: SideBars) -> Iterator[Rebar3]:
    block, inset = footing.footing, footing.bottom_mat.inset
    x, z, height = block.length / 2 - inset, block.width / 2 - inset, block.height
    levels = [height * (ring + 1) / (_RINGS + 1) for ring in range(_RINGS)]
    along, across = (
        steel.ratio * size * height / (2 * (size + height)) * height / _RINGS
        for size in (block.width, block.length)
    )
    upright = steel.ratio * block.length * block.width / (4 * _POSTS)
    bar = partial(
        Rebar3, diameter=_SIDE_DIAMETER, fy=steel.fy, main=False, ductility=steel.ductility
    )
    for side in (-1, 1):
        for y in levels:
            yield bar(((-x, y, side * z), (x, y, side * z)), along)
            yield bar(((side * x, y, -z), (side * x, y, z)), across)
        for at in spread(_POSTS, 1 - 1 / _POSTS):
            for u, w in ((at * x, side * z), (side * x, at * z)):
                yield bar(((u, inset, w), (u, height - inset, w)), upright)


def _assumptions(footing: Footing, forces: ColumnForces) -> Iterator[str]:
    side = LENGTH.show(footing.shafts.side, footing.units)
    yield f"Each shaft is a square plate of the same area, {side} wide, free to rotate and slide."
    if footing.column.eccentricity:
        block = LENGTH.show(forces.block, footing.units)
        yield f"The column presses evenly on {block} of its length, next to one face."
    if forces.tension or footing.near_share > 1:
        yield (
            "The bars of the column and the shafts are smeared and fully bonded, so their "
            "anchorage is not checked here; strut-and-tie checks it."
        )
