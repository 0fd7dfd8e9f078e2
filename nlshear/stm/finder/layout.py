"""A truss in a domain, with what ties each of its parts to the concrete, steel and plates."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nlshear.stm.finder.geometry import Array, unit
from nlshear.stm.finder.plates import Cut, Plate
from nlshear.stm.finder.steel import Leg, Line, Sheet


@dataclass(frozen=True)
class Joint:
    """A node, whose zone is a box with its length along `axis`."""

    at: complex
    length: float = 0.0
    height: float = 0.0
    axis: complex = 1 + 0j
    plate: Plate | None = None
    side: int = 0
    """Where two nodes divide a plate: -1 and 1 along it."""
    share: float = 1.0
    """Of the plate and of its force."""
    reaction: complex = 0j
    """On the whole plate."""
    cut: Cut | None = None


@dataclass(frozen=True)
class Link:
    """A strut; or a tie, of the bars on a line or of a band of a sheet."""

    start: int
    end: int
    steel: Line | Sheet | None = None
    force: float = 0.0
    band: float = 0.0
    legs: tuple[Leg, ...] = ()
    prismatic: bool = False
    """A strut that stands for part of a column's compression zone."""


@dataclass(frozen=True, eq=False)
class Layout:
    joints: tuple[Joint, ...]
    links: tuple[Link, ...]
    load: float = 0.0

    @cached_property
    def points(self) -> Array:
        return np.array([joint.at for joint in self.joints])

    @cached_property
    def axes(self) -> Array:
        return np.array([joint.axis for joint in self.joints], complex)

    @cached_property
    def sizes(self) -> tuple[Array, Array]:
        """Lengths and heights."""
        return np.array([j.length for j in self.joints]), np.array([j.height for j in self.joints])

    @cached_property
    def starts(self) -> Array:
        return np.array([link.start for link in self.links], int)

    @cached_property
    def ends(self) -> Array:
        return np.array([link.end for link in self.links], int)

    @cached_property
    def forces(self) -> Array:
        return np.array([link.force for link in self.links])

    @cached_property
    def is_strut(self) -> Array:
        return np.array([link.steel is None for link in self.links], bool)

    @cached_property
    def ways(self) -> Array:
        ways: Array = unit(self.points[self.ends] - self.points[self.starts])
        return ways

    @cached_property
    def rays(self) -> list[list[tuple[int, complex]]]:
        """For each joint, its links and their directions away from it."""
        rays: list[list[tuple[int, complex]]] = [[] for _ in self.joints]
        for index, (link, way) in enumerate(zip(self.links, self.ways.tolist(), strict=True)):
            rays[link.start].append((index, way))
            rays[link.end].append((index, -way))
        return rays

    @cached_property
    def zoned(self) -> Array:
        """The joints that struts meet. The others only join or anchor ties."""
        zoned = np.zeros(len(self.joints), bool)
        zoned[self.starts[self.is_strut]] = zoned[self.ends[self.is_strut]] = True
        return zoned

    @cached_property
    def checked(self) -> Array:
        """The joints with a zone, other than on a cut that only the model has."""
        checked: Array = self.zoned & [not j.cut or j.cut.real for j in self.joints]
        return checked

    @property
    def has_whole_plates(self) -> bool:
        """Whether each divided plate still has both its nodes. One alone would move its force."""
        halves = {(joint.plate, joint.side) for joint in self.joints if joint.side}
        return all((plate, -side) in halves for plate, side in halves)

    def scaled(self, factor: float) -> "Layout":
        """Under this multiple of its load."""
        joints = (replace(joint, reaction=factor * joint.reaction) for joint in self.joints)
        links = (replace(link, force=factor * link.force) for link in self.links)
        return Layout(tuple(joints), tuple(links), factor * self.load)

    def keeping(self, links: Iterable[Link]) -> "Layout":
        """With these links, and without the joints that they leave unused."""
        links = tuple(links)
        used = {end for link in links for end in (link.start, link.end)}
        used |= {k for k, joint in enumerate(self.joints) if joint.plate and joint.plate.load}
        place = {old: new for new, old in enumerate(sorted(used))}
        return Layout(
            tuple(self.joints[old] for old in place),
            tuple(replace(link, start=place[link.start], end=place[link.end]) for link in links),
            self.load,
        )
