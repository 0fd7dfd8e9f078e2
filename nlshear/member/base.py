"""What every kind of member has."""

from collections.abc import Iterable, Sequence
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from nlshear.body.plane import PlaneBody
from nlshear.body.solid import SolidBody
from nlshear.errors import NotApplicable
from nlshear.member.likeness import Family, Likeness
from nlshear.member.loads import Combination, Sized, Sizes, apportion, check_sizes
from nlshear.member.materials import Concrete, Steel
from nlshear.member.options import (
    CheckOptions,
    FeOptions,
    KinematicOptions,
    ServiceOptions,
    StmOptions,
)
from nlshear.member.schema import Angle, Force, Gap, KeyProblem, Position, Reading, Table, reading
from nlshear.member.user_truss import UserTruss
from nlshear.units import System


class Measured(Table):
    """The [test] table."""

    shear: Force | None = None
    load: Force | None = None
    """The total applied load. Where it is given, predictions are held against it."""
    deflection: Gap | None = None
    curve: Path | None = None
    curve_columns: tuple[str, str] | None = None
    """The headers, or numbers from 1, of the curve's deflection and force."""
    curve_force: Literal["load", "shear"] | None = None
    """What the curve's force is, where its header does not say."""

    @model_validator(mode="after")
    def _beside_the_file(self, info: ValidationInfo) -> Self:
        if self.curve is not None:
            self.fill(curve=reading(info).folder / self.curve)
        return self


class Gauge(Table):
    """The [gauge] table: where the deflection is read. A beam's takes `x` alone."""

    x: Position
    y: Position | None = None
    angle: Angle | None = None
    """The direction that counts as positive, anticlockwise from x, as a load's."""


def _may_be_steel(kind: Any) -> bool:
    """Whether a value of this type is steel, or may have some within it."""
    if isinstance(kind, type) and issubclass(kind, Table):
        return issubclass(kind, Steel) or bool(_steel_keys(kind))
    return any(map(_may_be_steel, get_args(kind)))


@cache
def _steel_keys(table: type[Table]) -> tuple[str, ...]:
    """Those that may lead to a loss."""
    if issubclass(table, Steel):
        return ("loss",)
    return tuple(key for key, info in table.model_fields.items() if _may_be_steel(info.annotation))


def _corroded(table: Any, path: tuple[object, ...], found: dict[str, Steel]) -> dict[str, Steel]:
    """`found`, with the table's own. `path` leads to it."""
    values = table.__dict__
    for name in _steel_keys(table.__class__):
        if not (value := values[name]):
            continue
        if name == "loss":
            found[".".join(map(str, path))] = table
        elif type(value) is tuple:
            for index, part in enumerate(value):
                _corroded(part, (*path, name, index), found)
        else:
            _corroded(value, (*path, name), found)
    return found


class Member(Table):
    """A member, immutable, in N, mm and MPa. `units` is the system that its results come in.

    Each kind of member is a subclass in `kinds`. Alone, it is a user's truss with no outline.
    """

    kind: ClassVar[str] = "truss"
    """As a sentence names it."""
    family: ClassVar[Family | None] = None
    """The family of tests of its whole kind."""
    load_keys: ClassVar[tuple[str, ...]] = ("truss.loads",)
    """The keys that hold its loads."""

    name: Annotated[str, Field(max_length=300)] = ""
    units: System
    concrete: Concrete
    kinematic: KinematicOptions = Field(default_factory=KinematicOptions)
    fe: FeOptions = Field(default_factory=FeOptions)
    stm: StmOptions = Field(default_factory=StmOptions)
    service: ServiceOptions = Field(default_factory=ServiceOptions)
    check: CheckOptions = Field(default_factory=CheckOptions)
    combinations: Annotated[tuple[Combination, ...], Field(max_length=20)] = ()
    gauge: Gauge | None = None
    truss: UserTruss | None = None
    test: Measured = Field(default_factory=Measured)

    _document: dict[str, Any] = PrivateAttr(default_factory=dict)
    _origin: str = PrivateAttr(default="member")
    _folder: Path = PrivateAttr(default_factory=Path)
    _assumptions: tuple[str, ...] = PrivateAttr(default=())
    _weight_factor: float | None = PrivateAttr(default=None)
    _by_truss: bool = PrivateAttr(default=False)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The defaults taken for values that the description left out."""
        taken: tuple[str, ...] = self._private("_assumptions")
        return taken

    @property
    def document(self) -> dict[str, Any]:
        """The description as the user wrote it, overrides included. Not to be changed."""
        return self._document

    @property
    def origin(self) -> str:
        """The file or row that errors name."""
        return self._origin

    @property
    def applied_loads(self) -> tuple[Sized, ...]:
        loads: tuple[Sized, ...] = ()
        for key in self._load_keys:
            found = attrgetter(key)(self)
            loads += found if isinstance(found, tuple) else (found,)
        return loads

    @property
    def sizes(self) -> Sizes | None:
        """The applied dead and live loads in all; None where the loads are shares."""
        sized = [load.sizes for load in self.applied_loads if load.is_sized]
        return Sizes(*map(sum, zip(*sized, strict=True))) if sized else None

    @property
    def held_load(self) -> float:
        """The applied load that stays as the rest rises."""
        held = 0.0
        for load in self.applied_loads:
            held += load.held
        return held

    @property
    def corroded(self) -> dict[str, Steel]:
        """The tables of steel that have a loss, by key."""
        return _corroded(self, (), {})

    def likeness(self, rising: float) -> Likeness:
        """Its family of tests, and its numbers there under this rising load. A beam has those of
        a span instead: see `families.parameters_of`."""
        return self.family, {}

    @property
    def counted_unit_weight(self) -> float:
        """The concrete's, with any load factor; zero unless the member asks for its self-weight."""
        if not vars(self).get("self_weight"):
            return 0.0
        factor: float | None = self._private("_weight_factor")
        return (1.0 if factor is None else factor) * self.concrete.unit_weight

    @property
    def is_factored(self) -> bool:
        """Whether its loads and self-weight are those of a combination in a design check."""
        return self._private("_weight_factor") is not None

    def under(self, sizes: Sequence[Sizes], weight_factor: float | None = None) -> Self:
        """The member with other sizes for its `applied_loads`, and a factor on its self-weight.

        A load whose sizes are both zero is taken off.
        """
        new = {
            id(load): load.model_copy(update={"dead": float(dead), "live": float(live)})
            for load, (dead, live) in zip(self.applied_loads, sizes, strict=True)
            if dead or live
        }
        apportion(list(new.values()))

        def changed(table: Any, key: str) -> dict[str, Any]:
            name, _, below = key.partition(".")
            old = getattr(table, name)
            if below:
                return {name: old.model_copy(update=changed(old, below))}
            if isinstance(old, tuple):
                return {name: tuple(new[id(load)] for load in old if id(load) in new)}
            return {name: new[id(old)]}

        updates = [changed(self, key) for key in self._load_keys]
        other = self.model_copy(update={key: new for each in updates for key, new in each.items()})
        other._weight_factor = self._weight_factor if weight_factor is None else weight_factor
        return other

    def loaded_by_truss(self) -> Self:
        """The member as its own [truss] sees it: the applied loads are that table's."""
        other = self.model_copy()
        other._by_truss = self.truss is not None
        return other

    def shear_under(self, rising: Any, held: Any = 1.0) -> Any:
        """The shear to report under this rising load and this share of the held loads.

        None for a kind whose shear is that of a span, or a fixed part of the total load.
        """
        return None

    @property
    def _load_keys(self) -> tuple[str, ...]:
        return Member.load_keys if self.truss and self._by_truss else self.load_keys

    def _keyed(self, keys: Iterable[str]) -> dict[str, Sized]:
        found: dict[str, Sized] = {}
        for key in keys:
            loads = attrgetter(key)(self)
            many = isinstance(loads, tuple)
            found |= {f"{key}.{n}": load for n, load in enumerate(loads)} if many else {key: loads}
        return found

    def plane_body(self) -> PlaneBody:
        """The member in its plane."""
        others = "stm" if self.truss else "fe3d or stm"
        raise NotApplicable(
            f"This method needs a plane outline, and the member has none. Use {others}."
        )

    def solid_body(self) -> SolidBody:
        """The member in three dimensions, symmetric about z = 0."""
        from nlshear.body.extrusion import extruded  # shapely is slow to load

        return extruded(self.plane_body())

    def _size_loads(self, read: Reading) -> None:
        groups = dict.fromkeys([self.load_keys, *[Member.load_keys] * (self.truss is not None)])
        check_sizes(self._keyed(key for keys in groups for key in keys), read)
        for keys in groups:
            apportion(list(self._keyed(keys).values()))

    @model_validator(mode="after")
    def _complete_loads(self, info: ValidationInfo) -> Self:
        self._size_loads(reading(info))
        names = [combination.name for combination in self.combinations]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise KeyProblem(f"combinations.{index}.name", "is used twice. Give it its own.")
        return self
