"""The numbers of a layout that sizing may change, and conditions on them with their slopes.

The numbers come in pairs, each pair in a slot as one complex number. So does a slope along them.
"""

import math
from enum import IntEnum
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from nlshear.stm.finder.geometry import Array, dot
from nlshear.stm.finder.layout import Joint, Layout, Link
from nlshear.stm.finder.steel import Sheet

_SMALLEST = 0.004  # of the depth: a side of a node
_TRACE = 1e-4  # of the load: the least force in a member
_ROUNDING = 1e-7  # a slope under this is none

Slopes = list[tuple[int, complex]]
"""Slots, with the slopes along their two numbers. A slot may come more than once."""


class Variables:
    """A vector of them has lengths over `depth` and forces over `force`, and the load last.

    Slots count from 0 for the joints' x and y, and then from:

    - `size`, for the joints' lengths and heights;
    - `band`, for the links' bands;
    - `seat`, for each plate's share and the tilt of its force;
    - `push`, for each support's force;
    - `link`, for the links' forces. A slope's second part is along the force across the link, as
      the link swings to the left. That is no variable, but follows from the joints' places;
    - `load`.
    """

    def __init__(self, layout: Layout, depth: float, force: float) -> None:
        self.layout, self.depth, self.force = layout, depth, force
        plated = [(joint.plate, k) for k, joint in enumerate(layout.joints) if joint.plate]
        self.firsts = {plate: dict(plated[::-1])[plate] for plate, _ in plated}
        self.plates = {plate: k for k, plate in enumerate(self.firsts)}
        joints, links, plates = len(layout.joints), len(layout.links), len(self.plates)
        counts = joints, joints, links, plates, plates, links
        self.size, self.band, self.seat, self.push, self.link, self.load = accumulate(counts)
        none, side, inf = (0.0, 0.0), (_SMALLEST, math.inf), math.inf
        bounds = [(-inf, inf)] * 2 * joints
        for zoned in layout.zoned:
            bounds += [side if zoned else none] * 2
        for link in layout.links:
            bounds += side if isinstance(link.steel, Sheet) else none, none
        for plate, first in self.firsts.items():
            share = (0.02, 0.98) if layout.joints[first].side else (1, 1)
            bounds += share, (-1, 1) if plate.pinned else none
        for plate in self.plates:
            bounds += none if plate.load else (0, inf), none
        bounds += [(_TRACE, inf), none] * links + [(0, inf)]
        self.least, self.most = np.array(bounds).T
        self.free = np.flatnonzero(self.least < self.most)
        self.is_shape = np.arange(len(bounds)) < 2 * self.push
        self.scale = np.where(self.is_shape, 1.0, force)
        self.scale[: 2 * self.seat] = depth
        is_free = np.append(self.least < self.most, False).reshape(-1, 2)
        scales = np.append(self.scale, 0).reshape(-1, 2) * is_free
        self.by_slot = np.cumsum(is_free).reshape(-1, 2) - 1, scales
        """Each number's place among the free ones, and its scale if it is free."""

    def start(self) -> Array:
        """The layout's vector, brought within its bounds."""
        joints, links = self.layout.joints, self.layout.links
        seats, pushes = [], []
        for plate, first in self.firsts.items():
            joint = joints[first]
            pushes.append(push := dot(plate.way, joint.reaction))
            tilt = dot(plate.along, joint.reaction) / push if push > 0 else 0.0
            seats.append(complex(joint.share if joint.side < 0 else 1 - joint.share, tilt))
        slots = [joint.at for joint in joints] + [complex(j.length, j.height) for j in joints]
        slots += [k.band for k in links] + seats + pushes + [k.force for k in links]
        numbers = np.array([*slots, self.layout.load], complex).view(float)[:-1]
        vector: Array = np.clip(numbers / self.scale, self.least, self.most)
        return vector

    def layout_at(self, vector: Array) -> Layout:
        numbers = vector * self.scale
        slots, load = numbers[:-1].view(complex).tolist(), float(numbers[-1])
        joints = []
        for old, at, size in zip(self.layout.joints, slots, slots[self.size :], strict=False):
            share, reaction = 1.0, 0j
            if plate := old.plate:
                seat, push = (slots[k + self.plates[plate]] for k in (self.seat, self.push))
                share = 1 - seat.real if old.side > 0 else seat.real
                reaction = (push + load * abs(plate.load)) * (plate.way + seat.imag * plate.along)
            box = at, size.real, size.imag, old.axis
            joints.append(Joint(*box, plate, old.side, share, reaction, old.cut))
        parts = zip(self.layout.links, slots[self.link :], slots[self.band :], strict=False)
        links = [
            Link(old.start, old.end, old.steel, force.real, band.real, old.legs, old.prismatic)
            for old, force, band in parts
        ]
        return Layout(tuple(joints), tuple(links), load)


class Kind(IntEnum):
    """The first two are equations. The others are limits, and hold at zero or less."""

    BALANCE = 0
    PLACE = 1
    FIT = 2
    STRENGTH = 3


class Linear(NamedTuple):
    """Conditions, in depths and in loads: a row each."""

    kinds: Array
    values: Array
    demands: Array
    rows: Array
    columns: Array
    """Among the free variables."""
    parts: Array
    """With `rows` and `columns`, the terms that add up to the slopes."""

    def slopes(self, chosen: Array, count: int) -> Array:
        """A row for each of `count` free variables, with a column for each chosen condition."""
        width = np.count_nonzero(chosen)
        places = self.columns * width + (np.cumsum(chosen) - 1)[self.rows]
        taken = chosen[self.rows]
        return np.bincount(places[taken], self.parts[taken], count * width).reshape(count, width)


class Conditions:
    """Gathers them at one vector, in N and mm. Parts over `margin` apart need none."""

    def __init__(self, variables: Variables, vector: Array, margin: float) -> None:
        self.at, self.layout, self.margin = variables, variables.layout_at(vector), margin
        self.tilts: list[float] = vector[2 * variables.seat + 1 : 2 * variables.push : 2].tolist()
        self._rows: list[float] = []
        self._slopes: Slopes = []

    def add(self, kind: Kind, value: float, slopes: Slopes, demand: float = 0.0) -> None:
        self._rows += kind, value, demand, len(slopes)
        self._slopes += slopes

    def fit(self, excess: float, slopes: Slopes) -> None:
        if excess > -self.margin:
            self.add(Kind.FIT, excess, slopes)

    def check(self, demand: float, capacity: float, slopes: Slopes) -> None:
        """`slopes` are those of the demand less the capacity."""
        self.add(Kind.STRENGTH, demand - capacity, slopes, demand)

    def linear(self) -> Linear:
        at, layout = self.at, self.layout
        kinds, values, demands, counts = np.array(self._rows, float).reshape(-1, 4).T
        rows, kinds = np.repeat(np.arange(len(kinds)), counts.astype(int)), kinds.astype(int)
        slots = np.array([slot for slot, _ in self._slopes])
        parts = np.array([part for _, part in self._slopes], complex)
        # A link's swing is that of the line between its joints.
        swung = np.flatnonzero((slots >= at.link) & (parts.imag != 0))
        links = slots[swung] - at.link
        across = parts.imag[swung] * (1j * layout.forces / layout.runs.conjugate())[links]
        rows = np.concatenate([rows, rows[swung], rows[swung]]).repeat(2)
        slots = np.concatenate([slots, layout.ends[links], layout.starts[links]])
        units = np.array([at.force, at.depth, at.depth, at.force])[kinds]
        columns, scales = (pairs[slots].ravel() for pairs in at.by_slot)
        numbers = np.concatenate([parts, across, -across]).view(float) * scales / units[rows]
        kept = np.flatnonzero(abs(numbers) > _ROUNDING)
        return Linear(
            kinds, values / units, demands / units, rows[kept], columns[kept], numbers[kept]
        )
