"""A closing knee joint: a cantilever beam on a column, with the main bars bent round the corner.

The origin is the re-entrant corner. x runs along the beam, so the column lies at negative x.
"""

from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, model_validator

from nlshear.body.plane import Bearing, PlaneBody, Rebar, Restraint, SmearedSteel
from nlshear.body.shapes import bent, rectangle
from nlshear.member import plane_parts as parts
from nlshear.member.base import Member
from nlshear.member.likeness import Family
from nlshear.member.loads import Load
from nlshear.member.materials import BarGroup, WebSteel, resolve_web_steel
from nlshear.member.plates import require_apart
from nlshear.member.schema import Depth, Gap, KeyProblem, Reading, Size, Table, Thickness, reading


class Joint(Table):
    width: Thickness
    bend_radius: Size
    """To the inside of the bars, in every layer."""
    side_cover: Size | None = None
    """Clear, beside the bend."""
    bundled: bool = False
    end_cover: Gap = 25.0
    """From the beam's tip to the ends of its bars."""
    stirrups: WebSteel | None = None
    """Vertical steel within the joint."""
    web_bars: WebSteel | None = None
    """Horizontal steel within the joint."""


class CompressionBars(BarGroup):
    """Bars along the inner face, which run through the joint to the main bars."""

    from_face: Size


class Arm(Table):
    """The beam or the column, outside the joint."""

    depth: Depth
    length: Size
    """From the joint's face to the beam's tip, or to where the column is cut."""
    compression_bars: CompressionBars | None = None
    stirrups: WebSteel | None = None
    """Across the arm."""
    web_bars: WebSteel | None = None
    """Along the arm."""


class BentBars(BarGroup):
    """A layer of main bars; `anchorage` is that of their end at the beam's tip."""

    from_top: Size
    """From the beam's top face to the bars' centre."""
    from_back: Size
    """From the column's outer face to the bars' centre."""


class KneeJoint(Member):
    """Once read, the loads are in order of x. The shear is that of the beam at the joint."""

    kind = "knee joint"
    family = Family.KNEE_JOINT
    load_keys = ("loads",)

    knee_joint: Joint
    beam: Arm
    column: Arm
    bars: Annotated[tuple[BentBars, ...], Field(min_length=1, max_length=20)]
    loads: Annotated[tuple[Load, ...], Field(min_length=1, max_length=50)]

    @model_validator(mode="after")
    def _complete(self, info: ValidationInfo) -> Self:
        read, joint = reading(info), self.knee_joint
        for name, part in (("knee_joint", joint), ("beam", self.beam), ("column", self.column)):
            resolve_web_steel(part, joint.width, info, f"{name}.")
        for index, load in enumerate(self.loads):
            load.fit(f"loads.{index}", joint.width, self.beam.depth, read)
            load.require_on(f"loads.{index}", -self.column.depth, self.beam.length, read)
        require_apart("loads", dict(enumerate(self.loads)), read)
        self.fill(loads=tuple(sorted(self.loads, key=lambda load: load.x)))
        if self.loads[-1].x <= 0:
            raise KeyProblem(
                "loads", "has no load on the beam. Measure x from the column's inner face, outward."
            )
        if self.beam.length - joint.end_cover <= self.loads[-1].x:
            raise KeyProblem("knee_joint.end_cover", "stops the bars short of a load. Reduce it.")
        joint.state(read, "end_cover", "The bars end {} from the beam's tip.")
        if joint.side_cover is None:
            read.assume("The side cover at the bend is at least two bar diameters.")
        elif joint.side_cover >= joint.width / 2:
            raise KeyProblem("knee_joint.side_cover", "leaves no room for bars. Check its unit.")
        self._check_bars(read)
        return self

    def _check_bars(self, read: Reading) -> None:
        joint, beam, column = self.knee_joint, self.beam, self.column
        for index, bars in enumerate(self.bars):
            key = f"bars.{index}"
            for name, inset, arm in (
                ("from_top", bars.from_top, beam),
                ("from_back", bars.from_back, column),
            ):
                if not bars.diameter / 2 <= inset <= arm.depth / 2:
                    raise KeyProblem(
                        f"{key}.{name}",
                        f"= {read.length(inset)} is not in the tension side. Give the distance "
                        "from the outer face to the bars' centre.",
                    )
                bars.require_room(key, joint.width * arm.depth)
            room = min(beam.depth - bars.from_top, column.depth - bars.from_back)
            if joint.bend_radius + bars.diameter / 2 > room:
                raise KeyProblem(
                    "knee_joint.bend_radius",
                    f"takes the bend of {key} out of the joint. Give at most "
                    f"{read.length(room - bars.diameter / 2)}.",
                )
        for name, arm in (("beam", beam), ("column", column)):
            if (inner := arm.compression_bars) is not None:
                key = f"{name}.compression_bars"
                inner.require_within(f"{key}.from_face", inner.from_face, arm.depth, read)
                inner.require_room(key, joint.width * arm.depth)

    def shear_under(self, rising: Any, held: Any = 1.0) -> Any:
        return sum(load.rising * rising + load.held * held for load in self.loads if load.x > 0)

    def plane_body(self) -> PlaneBody:
        width, top, tip = self.knee_joint.width, self.beam.depth, self.beam.length
        back, cut = -self.column.depth, -self.column.length
        return PlaneBody(
            outline=((back, cut), (0.0, cut), (0.0, 0.0), (tip, 0.0), (tip, top), (back, top)),
            thickness=width,
            rebars=self._rebars(),
            restraints=(
                Restraint(Bearing((back, cut), (0.0, cut), width), True, True, clamped=True),
            ),
            pushes=tuple(parts.push(load, load.bearing(top)) for load in self.loads),
            shear_per_load=sum(load.rising for load in self.loads if load.x > 0),
            depth=min(top, -back),
            smeared=self._smeared(),
            stubs=(rectangle(back, cut, 0.0, max(back, cut / 2)),),
        )

    def _rebars(self) -> tuple[Rebar, ...]:
        joint, top, back = self.knee_joint, self.beam.depth, -self.column.depth
        tip, cut = self.beam.length - joint.end_cover, -self.column.length
        rebars = []
        for index, bars in enumerate(self.bars):
            x, y = back + bars.from_back, top - bars.from_top
            main = parts.rebar(f"bars.{index}", bars, (tip, y), (x, y), (x, cut))
            main = bent(main, joint.bend_radius)
            rebars.append(replace(main, side_cover=joint.side_cover, bundled=joint.bundled))
        if (inner := self.beam.compression_bars) is not None:
            far = back + max(bars.from_back for bars in self.bars)
            path = (far, inner.from_face), (tip, inner.from_face)
            rebars.append(parts.rebar("beam.compression_bars", inner, *path))
        if (inner := self.column.compression_bars) is not None:
            far = top - max(bars.from_top for bars in self.bars)
            path = (-inner.from_face, far), (-inner.from_face, cut)
            rebars.append(parts.rebar("column.compression_bars", inner, *path))
        return tuple(rebars)

    def _smeared(self) -> tuple[SmearedSteel, ...]:
        joint, beam, column = self.knee_joint, self.beam, self.column
        return tuple(
            steel
            for vertical, level, corners in (
                (joint.stirrups, joint.web_bars, (-column.depth, 0.0, 0.0, beam.depth)),
                (beam.stirrups, beam.web_bars, (0.0, 0.0, beam.length, beam.depth)),
                (column.web_bars, column.stirrups, (-column.depth, -column.length, 0.0, 0.0)),
            )
            for steel in parts.smeared(
                ((90, vertical), (0, level)), joint.width, rectangle(*corners)
            )
        )
