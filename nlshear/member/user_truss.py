"""The [truss] table: a user's own strut-and-tie model. y is upward, and z across the width."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from nlshear.member.loads import Sized
from nlshear.member.materials import BarGroup, Steel, WebSteel
from nlshear.member.schema import (
    Angle,
    Count,
    Gap,
    KeyProblem,
    Position,
    Share,
    Size,
    SteelArea,
    Table,
    as_typed,
    quantity,
)
from nlshear.units import AREA, FORCE, LENGTH, RATIO

Name = Annotated[str, Field(min_length=1, max_length=200)]
Factor = Annotated[float, quantity(RATIO, -1e9, 1e9, "number")]
SignedForce = Annotated[float, quantity(FORCE, -1e10, 1e10)]
Side = Annotated[float, quantity(LENGTH, 1e-3, 200_000, "size")]


class TrussWeb(Table):
    """The concrete that struts run through. What is left out comes from the member."""

    thickness: Size | None = None
    depth: Size | None = None
    """The effective depth, which spacing limits and size factors go by."""
    stirrups: WebSteel | None = None
    web_bars: WebSteel | None = None

    @model_validator(mode="after")
    def _ratios(self, info: ValidationInfo) -> Self:
        for key, steel in (("stirrups", self.stirrups), ("web_bars", self.web_bars)):
            if steel is not None:
                if self.thickness is None and not steel.given("ratio"):
                    raise KeyProblem("thickness", f"is missing. Give it, or {key}.ratio.")
                steel.resolve(key, self.thickness or 1.0, info)
        return self


class CompressionBars(Steel):
    amounts = ("area",)

    area: SteelArea


class TrussNode(Table):
    """`length` (along x) and `height` size the nodal zone; without them the node is smeared."""

    name: Name
    x: Position
    y: Position
    z: Position | None = None
    support: Literal["pin", "roller", "x", "y", "z", "xy", "xz", "yz", "xyz"] | None = None
    """The directions in which it is held: a pin in all, a roller in y."""
    length: Side | None = None
    height: Side | None = None
    width: Side | None = None
    angle: Angle = 0.0
    confinement_factor: Annotated[float, quantity(RATIO, 1, 1000, "value of √(A2/A1)")] = 1.0
    bearing_area: Annotated[float, quantity(AREA, 0, 1e10, "bearing area")] | None = None
    flange_area: Annotated[float, quantity(AREA, 0, 1e10, "flange area")] = 0.0
    """Of a flange beside the node, which shares the compression along x."""
    type: Literal["CCC", "CCT", "CTT"] | None = None
    """By default, from the ties that meet here."""
    headed: bool = False
    bars: CompressionBars | None = None

    @property
    def at(self) -> tuple[float, ...]:
        return (self.x, self.y) if self.z is None else (self.x, self.y, self.z)

    @model_validator(mode="after")
    def _whole_size(self) -> Self:
        sizing = ("length", "height", "width", "confinement_factor", "bearing_area", "bars")
        for key in ("length", "height"):
            if any(map(self.given, sizing)) and not self.given(key):
                raise KeyProblem(key, "is missing. A nodal zone needs both length and height.")
        return self


class TrussStrut(Table):
    name: Name = ""
    start: Name
    end: Name
    kind: Literal["interior", "boundary", "joint", "tension_zone"] = "interior"
    width: Side | None = None
    """For a check of its own, besides those at nodes that have a size."""
    thickness: Side | None = None
    bars: CompressionBars | None = None
    web: TrussWeb | None = None


class TrussTie(BarGroup):
    takes_a_stretch = False

    name: Name = ""
    start: Name
    end: Name
    count: Count = 1
    start_length: Gap | None = None
    end_length: Gap | None = None
    """The length of bar past the critical section at that end, if its anchorage is checked."""
    cover: Size | None = None
    """To the bars' centre, or half their spacing if that is less."""
    stirrups: bool | None = None
    """Whether it has the yield stress of stirrups. Once read: by default, if steeper than 45°."""

    @model_validator(mode="after")
    def _anchored(self) -> Self:
        lengths = self.given("start_length") or self.given("end_length")
        if lengths and self.anchorage == "full":
            raise KeyProblem("anchorage", 'is missing. Give "straight", "hook" or "head".')
        if self.anchorage != "full" and not lengths:
            raise KeyProblem("start_length", "is missing. Give it or end_length, or both.")
        if not self.given("count") and (lengths or not self.given("area")):
            raise KeyProblem("count", "is missing. Give the number of bars.")
        return self


class TrussLoad(Sized):
    """One unit downward by default. With `dead` or `live`, x, y and z give only the direction."""

    node: Name
    x: Factor = 0.0
    y: Factor = 0.0
    z: Factor = 0.0

    @model_validator(mode="after")
    def _downward(self) -> Self:
        if not any(map(self.given, "xyz")):
            self.fill(y=-1.0)
        if self.is_sized and not self.relative_size:
            raise KeyProblem("", "has no direction. Give one, such as y = -1.")
        return self

    @property
    def relative_size(self) -> float:
        return math.hypot(self.x, self.y, self.z)


class PermanentLoad(Table):
    """A force that stays as the other loads rise."""

    node: Name
    x: SignedForce = 0.0
    y: SignedForce = 0.0
    z: SignedForce = 0.0


class TrussCondition(Table):
    """A further equation: per_load × load + permanent + Σ factor × force is zero."""

    per_load: Factor = 0.0
    permanent: SignedForce = 0.0
    members: Annotated[tuple[Name, ...], Field(max_length=2000)] = ()
    factors: Annotated[tuple[Factor, ...], Field(max_length=2000)] = ()

    @property
    def weights(self) -> dict[str, float]:
        return dict(zip(self.members, self.factors, strict=True))


class TrussLimit(TrussCondition):
    """A further check: the same sum, against a capacity."""

    name: Name
    mode: Name = "a limit given with the truss"
    capacity: Annotated[float, quantity(FORCE, 0, 1e12)]
    factored: Annotated[float, quantity(FORCE, 0, 1e12)]
    clause: str = "given with the truss"


class UserTruss(TrussWeb):
    """Once read, every strut and tie has a name, and `total_load` is set."""

    nodes: Annotated[tuple[TrussNode, ...], Field(min_length=2, max_length=300)]
    struts: Annotated[tuple[TrussStrut, ...], Field(min_length=1, max_length=1000)]
    ties: Annotated[tuple[TrussTie, ...], Field(max_length=1000)] = ()
    loads: Annotated[tuple[TrussLoad, ...], Field(min_length=1, max_length=300)]
    permanent_loads: Annotated[tuple[PermanentLoad, ...], Field(max_length=300)] = ()
    limits: Annotated[tuple[TrussLimit, ...], Field(max_length=1000)] = ()
    conditions: Annotated[tuple[TrussCondition, ...], Field(max_length=1000)] = ()
    total_load: Share = 0.0
    """What the loads count as together; by default the sum of their sizes."""
    shear_share: Share | None = None
    """The shear to report, over the total load; by default the largest reaction's."""
    outlines: Annotated[tuple[tuple[tuple[Position, ...], ...], ...], Field(max_length=100)] = ()
    """Polygons to draw behind the truss."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._check_nodes()
        self._check_members()
        self._check_loads()
        self._check_sums("limits", self.limits)
        self._check_sums("conditions", self.conditions)
        for index, outline in enumerate(self.outlines):
            if len(outline) < 2 or any(len(point) not in (2, 3) for point in outline):
                raise KeyProblem(
                    f"outlines.{index}", "is not a polygon. List its corners as [x, y]."
                )
        return self

    def _check_nodes(self) -> None:
        solid = any(node.z is not None for node in self.nodes)
        names: set[str] = set()
        for index, node in enumerate(self.nodes):
            if node.name in names:
                raise KeyProblem(
                    f"nodes.{index}.name",
                    f"= {as_typed(node.name)} is the name of another node. Rename it.",
                )
            names.add(node.name)
            if solid and node.z is None:
                raise KeyProblem(f"nodes.{index}.z", "is missing. Give z for every node or none.")
            if not solid and "z" in (node.support or ""):
                raise KeyProblem(f"nodes.{index}.support", "names z in a plane truss. Remove it.")
        if not any(node.support for node in self.nodes):
            raise KeyProblem("nodes", 'has no support. Give a node support = "pin".')

    def _node(self, key: str, name: str) -> TrussNode:
        for node in self.nodes:
            if node.name == name:
                return node
        known = ", ".join(node.name for node in self.nodes[:12])
        raise KeyProblem(key, f"= {as_typed(name)} is not a node. The nodes begin: {known}.")

    def _check_members(self) -> None:
        names = {node.name for node in self.nodes}
        kinds: dict[str, tuple[TrussStrut | TrussTie, ...]]
        kinds = {"struts": self.struts, "ties": self.ties}
        for kind, members in kinds.items():
            for index, member in enumerate(members):
                key = f"{kind}.{index}"
                one, two = (
                    self._node(f"{key}.start", member.start),
                    self._node(f"{key}.end", member.end),
                )
                if math.dist(one.at, two.at) < 1e-3:
                    raise KeyProblem(key, "has no length. Join two nodes that lie apart.")
                member.fill(name=member.name or f"{member.start}-{member.end}")
                if member.name in names:
                    raise KeyProblem(
                        key, f"repeats the name {as_typed(member.name)}. Remove it, or give a name."
                    )
                names.add(member.name)
                if isinstance(member, TrussTie) and member.stirrups is None:
                    rise = abs(two.y - one.y) / math.dist(one.at, two.at)
                    member.fill(stirrups=rise > math.sqrt(0.5) + 1e-9)
                if isinstance(member, TrussStrut) and not (
                    member.width or one.length or two.length
                ):
                    raise KeyProblem(
                        key, "cannot be checked. Give its width, or a length and height to a node."
                    )

    def _check_loads(self) -> None:
        kinds: dict[str, tuple[TrussLoad | PermanentLoad, ...]]
        kinds = {"loads": self.loads, "permanent_loads": self.permanent_loads}
        for kind, loads in kinds.items():
            for index, load in enumerate(loads):
                if self._node(f"{kind}.{index}.node", load.node).z is None and load.z:
                    raise KeyProblem(f"{kind}.{index}.z", "is out of the truss's plane. Remove it.")
        total = sum(load.relative_size for load in self.loads)
        if not total:
            raise KeyProblem("loads", "are all zero. Give one a size, such as y = -1.")
        if self.given("total_load") and self.loads[0].is_sized:
            raise KeyProblem("total_load", "does not go with dead and live loads. Remove it.")
        if not self.given("total_load"):
            self.fill(total_load=total)

    @property
    def rising_loads(self) -> tuple[TrussLoad, ...]:
        """The loads with x, y and z as forces, for a rising load of 1 in all."""

        def scaled(load: TrussLoad) -> TrussLoad:
            scale = load.rising / load.relative_size if load.is_sized else 1 / self.total_load
            return load.model_copy(update={axis: scale * getattr(load, axis) for axis in "xyz"})

        return tuple(map(scaled, self.loads))

    def _check_sums(self, key: str, sums: tuple[TrussCondition, ...]) -> None:
        names = {strut.name for strut in self.struts} | {tie.name for tie in self.ties}
        for index, limit in enumerate(sums):
            for name in set(limit.members) - names:
                raise KeyProblem(
                    f"{key}.{index}.members", f"names {as_typed(name)}, which is no strut or tie."
                )
            if not limit.given("factors"):
                limit.fill(factors=(1.0,) * len(limit.members))
            if len(limit.factors) != len(limit.members):
                raise KeyProblem(f"{key}.{index}.factors", "needs one number for each member.")
