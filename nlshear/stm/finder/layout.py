"""A truss in a domain, with what ties each of its parts to the concrete, steel and plates."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nlshear.stm.finder.geometry import Array, unit
from nlshear.stm.finder.plates import Cut, Plate
from nlshear.stm.finder.steel import Leg, Line, Sheet


class Joint(NamedTuple):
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


class Link(NamedTuple):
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
    def runs(self) -> Array:
        runs: Array = self.points[self.ends] - self.points[self.starts]
        return runs

    @cached_property
    def ways(self) -> Array:
        ways: Array = unit(self.runs)
        return ways

    @cached_property
    def directions(self) -> list[complex]:
        """As `ways`, for the code that takes one link at a time."""
        return [unit(self.joints[link.end].at - self.joints[link.start].at) for link in self.links]

    @cached_property
    def rays(self) -> list[list[tuple[int, complex]]]:
        """For each joint, its links and their directions away from it."""
        rays: list[list[tuple[int, complex]]] = [[] for _ in self.joints]
        for index, (link, way) in enumerate(zip(self.links, self.directions, strict=True)):
            rays[link.start].append((index, way))
            rays[link.end].append((index, -way))
        return rays

    @cached_property
    def zoned(self) -> list[bool]:
        """The joints that struts meet. The others only join or anchor ties."""
        zoned = [False] * len(self.joints)
        for link in self.links:
            if link.steel is None:
                zoned[link.start] = zoned[link.end] = True
        return zoned

    @cached_property
    def checked(self) -> list[bool]:
        """The joints with a zone, other than on a cut that only the model has."""
        return [
            k and (not j.cut or j.cut.real) for k, j in zip(self.zoned, self.joints, strict=True)
        ]

    @property
    def has_whole_plates(self) -> bool:
        """Whether each divided plate still has both its nodes. One alone would move its force."""
        halves = {(joint.plate, joint.side) for joint in self.joints if joint.side}
        return all((plate, -side) in halves for plate, side in halves)

    def scaled(self, factor: float) -> "Layout":
        """Under this multiple of its load."""
        joints = (joint._replace(reaction=factor * joint.reaction) for joint in self.joints)
        links = (link._replace(force=factor * link.force) for link in self.links)
        return Layout(tuple(joints), tuple(links), factor * self.load)

    def keeping(self, links: Iterable[Link]) -> "Layout":
        """With these links, and without the joints that they leave unused."""
        links = tuple(links)
        used = {end for link in links for end in (link.start, link.end)}
        used |= {k for k, joint in enumerate(self.joints) if joint.plate and joint.plate.load}
        place = {old: new for new, old in enumerate(sorted(used))}
        return Layout(
            tuple(self.joints[old] for old in place),
            tuple([Link(place[link.start], place[link.end], *link[2:]) for link in links]),
            self.load,
        )
