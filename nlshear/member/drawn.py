"""What a polygon and a user's mesh share: the steel, supports and loads on a shape of any form."""

import math
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo
from shapely import LineString, Point, Polygon

from nlshear.body.plane import Bearing, PlaneBody, Push, Restraint, Ring, SmearedSteel, Zone
from nlshear.body.shapes import NEAR
from nlshear.member import drawn_checks as checks
from nlshear.member import plane_parts as parts
from nlshear.member.base import Member
from nlshear.member.likeness import Likeness
from nlshear.member.loads import Shared, Sizes
from nlshear.member.materials import PathBars, Place, WebSteel, resolve_web_steel
from nlshear.member.plates import Pad, Settlement
from nlshear.member.schema import (
    Angle,
    Depth,
    KeyProblem,
    Position,
    Reading,
    Table,
    Thickness,
    Ways,
    quantity,
    reading,
)
from nlshear.member.walls import as_wall
from nlshear.units import RATIO

Corners = Annotated[tuple[Place, ...], Field(min_length=3, max_length=500)]
GroupName = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]
"""A mesh's group, by its name or, if it has none, its number."""


class Shape(Table):
    """The keys common to [region] and [mesh]."""

    thickness: Thickness
    depth: Depth | None = None
    """Of the section that carries the load; it scales the default mesh."""
    shear_share: Annotated[float, quantity(RATIO, 1e-3, 1, "share of the load")] = 1.0
    """The shear that results report, over the total load."""


class Geometry(NamedTuple):
    outline: Ring
    holes: tuple[Ring, ...]
    zones: tuple[Zone, ...]


class SpreadBars(WebSteel):
    """Evenly spaced bars at an angle from x. A ratio is of the shape's own thickness."""

    angle: Angle
    outline: Corners | None = None


class Contact(Pad):
    """A straight stretch of the boundary. Once read, `plate` and `plate_width` are set."""

    alternatives: ClassVar[Ways] = (
        (("x", "y", "plate", "diameter"), ("start", "end"), ("group",)),
        *Pad.alternatives,
    )

    x: Position | None = None
    y: Position | None = None
    start: Place | None = None
    end: Place | None = None
    group: GroupName | None = None


class DrawnSupport(Contact):
    fix: Literal["x", "y", "xy"] | None = None
    clamped: bool = False
    settlement: Settlement = 0.0


class DrawnLoad(Shared, Contact):
    alternatives = Shared.alternatives + Contact.alternatives

    angle: Angle = -90.0
    """The direction of the force, anticlockwise from x."""
    distributed: bool = False

    _bearing: Bearing = PrivateAttr()

    @property
    def way(self) -> Place:
        angle = math.radians(self.angle)
        return round(math.cos(angle), 15), round(math.sin(angle), 15)

    @property
    def push(self) -> Push:
        return parts.push(self, self._bearing, self.way, plate=not self.distributed)


class DrawnMember(Member):
    """The total load is the sum of the loads' sizes, whatever their directions."""

    load_keys = ("loads",)

    bars: Annotated[tuple[PathBars, ...], Field(max_length=500)] = ()
    stirrups: WebSteel | None = None
    web_bars: WebSteel | None = None
    spread_bars: Annotated[tuple[SpreadBars, ...], Field(max_length=50)] = ()
    supports: Annotated[tuple[DrawnSupport, ...], Field(min_length=1, max_length=50)]
    loads: Annotated[tuple[DrawnLoad, ...], Field(min_length=1, max_length=200)]
    self_weight: bool = False

    _drawn: PlaneBody = PrivateAttr()

    def plane_body(self) -> PlaneBody:
        pushes = tuple(load.push for load in self.loads)
        return replace(self._drawn, pushes=pushes, unit_weight=self.counted_unit_weight)

    def likeness(self, rising: float) -> Likeness:
        return as_wall(self.plane_body(), self.concrete.fc, rising)

    def shear_under(self, rising: Any, held: Any = 1.0) -> Any:
        """With sized loads, the shear is a share of the live load alone."""
        sizes = self.sizes
        dead_in_rising = sizes.dead - self.held_load if sizes and sizes.live else 0.0
        return self._drawn.shear_per_load * np.maximum(rising - dead_in_rising, 0.0)

    def _size_loads(self, read: Reading) -> None:
        """Left to `_assemble`, which knows the distributed loads' lengths."""

    def _assemble(
        self,
        shape: Shape,
        geometry: Geometry,
        groups: dict[str, tuple[Place, Place]],
        info: ValidationInfo,
    ) -> PlaneBody:
        """The checked body. `groups` has the ends of each contact, by key, that names a group."""
        read, concrete = reading(info), Polygon(geometry.outline, geometry.holes)
        depth, bearings = shape.depth or _depth(geometry.outline), {}
        for name, contacts in (("supports", self.supports), ("loads", self.loads)):
            for index, contact in enumerate(contacts):
                key = f"{name}.{index}"
                ends = _ends(key, contact, geometry, groups.get(key), read)
                thickness = _thickness_under(ends, shape.thickness, geometry.zones)
                contact.fill(plate=math.dist(*ends))
                contact.fit(key, thickness, depth, read)
                bearings[key] = contact.between(*ends)
        spread = {f"loads.{index}" for index, load in enumerate(self.loads) if load.distributed}
        checks.require_plates_apart({key: at for key, at in bearings.items() if key not in spread})
        self._place_loads(bearings, concrete)
        super()._size_loads(read)
        pushes = tuple(load.push for load in self.loads)
        restraints = self._restraints(bearings, concrete, read)
        sizes = [Sizes(0.0, sum(load.sizes)) for load in self.loads]
        together = self.under(sizes) if self.sizes else self
        checks.require_held(restraints, tuple(load.push for load in together.loads), concrete)
        if not shape.given("shear_share"):
            whole = "live" if self.sizes and self.sizes.live else "total"
            read.assume(f"The shear that is reported is the {whole} load.")
        return PlaneBody(
            outline=geometry.outline,
            thickness=shape.thickness,
            rebars=tuple(
                checks.placed_rebar(f"bars.{index}", bars, concrete, read)
                for index, bars in enumerate(self.bars)
            ),
            restraints=restraints,
            pushes=pushes,
            shear_per_load=shape.shear_share,
            depth=depth,
            holes=geometry.holes,
            zones=geometry.zones,
            smeared=self._smeared(shape.thickness, concrete, info),
        )

    def _place_loads(self, bearings: dict[str, Bearing], concrete: Polygon) -> None:
        for index, load in enumerate(self.loads):
            bearing = bearings[f"loads.{index}"]
            nx, ny = checks.inward_normal(bearing, concrete)
            if not load.distributed and nx * load.way[0] + ny * load.way[1] < 0.01:
                inward = math.degrees(math.atan2(ny, nx))
                raise KeyProblem(
                    f"loads.{index}.angle",
                    f"= {load.angle:g} does not press the plate on the concrete. Give the force's "
                    f"direction from x ({inward + 0.0:.0f} is square to the plate), or set "
                    "distributed = true for a load that hangs from the edge.",
                )
            load._bearing = bearing
            if load.distributed:
                load.spread_over(math.dist(bearing.start, bearing.end))

    def _restraints(
        self, bearings: dict[str, Bearing], concrete: Polygon, read: Reading
    ) -> tuple[Restraint, ...]:
        restraints = []
        for index, support in enumerate(self.supports):
            bearing = bearings[f"supports.{index}"]
            nx, ny = checks.inward_normal(bearing, concrete)
            square = "y" if abs(nx) < 1e-3 else "x" if abs(ny) < 1e-3 else "xy"
            fix = support.fix or ("xy" if support.clamped else square)
            if support.fix is None and not support.clamped:
                read.assume(
                    "A support with no fix given is a roller on a level or upright edge, and a "
                    "pin on any other."
                )
            if support.settlement and "y" not in fix:
                raise KeyProblem(
                    f"supports.{index}.settlement", 'needs a support held along y. Set fix = "xy".'
                )
            restraints.append(
                Restraint(bearing, "x" in fix, "y" in fix, support.clamped, support.settlement)
            )
        slides = not (any(r.fix_x for r in restraints) and any(r.fix_y for r in restraints))
        if slides and self.supports[0].fix is None:
            read.assume("The first support is a pin, so that the body cannot slide.")
            restraints[0] = replace(restraints[0], fix_x=True, fix_y=True)
        return tuple(restraints)

    def _smeared(
        self, thickness: float, concrete: Polygon, info: ValidationInfo
    ) -> tuple[SmearedSteel, ...]:
        resolve_web_steel(self, thickness, info)
        body = tuple((x, y) for x, y in concrete.exterior.coords[:-1])
        layers = parts.smeared(((90, self.stirrups), (0, self.web_bars)), thickness, body, True)
        for index, bars in enumerate(self.spread_bars):
            key = f"spread_bars.{index}"
            bars.resolve(key, thickness, info)
            ring = bars.outline and checks.simple_ring(
                f"{key}.outline", bars.outline, reading(info)
            )
            if ring and concrete.intersection(Polygon(ring)).area < 1:
                raise KeyProblem(f"{key}.outline", "lies outside the concrete. Move it.")
            layers += parts.smeared([(bars.angle % 180, bars)], thickness, ring or body, not ring)
        if not layers and not self.bars:
            raise KeyProblem("bars", "is missing. Add a [[bars]] table with a path.")
        return layers


def _ends(
    key: str, contact: Contact, geometry: Geometry, group: tuple[Place, Place] | None, read: Reading
) -> tuple[Place, Place]:
    rings = (geometry.outline, *geometry.holes)
    given = {name for way in Contact.alternatives[0] for name in way if contact.given(name)}
    if given == {"group"}:
        if group is None:
            raise KeyProblem(f"{key}.group", "needs a [mesh]. Give x, y and plate instead.")
        return checks.stretch_between(key, *group, rings, read)
    if len(given) == 2 and contact.start and contact.end:
        return checks.stretch_between(key, contact.start, contact.end, rings, read)
    if len(given) == 3 and contact.x is not None and contact.y is not None and contact.plate:
        return checks.stretch_about(key, (contact.x, contact.y), contact.plate, rings, read)
    raise KeyProblem(
        key, "has no clear place. Give x, y and plate; or start and end; or a mesh's group."
    )


def _thickness_under(ends: tuple[Place, Place], thickness: float, zones: tuple[Zone, ...]) -> float:
    centre: Point = LineString(ends).centroid
    touching = [zone for zone in zones if Polygon(zone.outline).distance(centre) < NEAR]
    return touching[-1].thickness if touching else thickness


def _depth(outline: Ring) -> float:
    """The shorter side of the rectangle that has the outline's area and perimeter."""
    polygon = Polygon(outline)
    quarter = polygon.length / 4
    excess = quarter**2 - polygon.area
    return float(quarter - math.sqrt(excess) if excess > 0 else math.sqrt(polygon.area))
