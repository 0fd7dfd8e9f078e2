"""The whole beam at its peak, cut into blocks by its diagonal cracks, for drawing."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nlshear.kinematic.deflection import deflections
from nlshear.kinematic.deformation import open_cracks
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.history import Course, History
from nlshear.kinematic.published import SpanResponse
from nlshear.kinematic.spans import CrackSpan
from nlshear_kernels.kinematic import OFFSET, WIDTH

_POINTS = 25  # along each face of a block


class OpenCrack(NamedTuple):
    span: CrackSpan
    bottom_x: float
    top_x: float
    offset: float
    """Δc."""
    width: float
    fails: bool


class Block(NamedTuple):
    """Its outline: along the soffit to the right, and back along the top."""

    x: Array
    y: Array
    sinking: Array


class Drawing(NamedTuple):
    history: History
    course: Course

    def cracks(self) -> list[OpenCrack]:
        """Those that are open at the peak, from left to right."""
        critical, peak = self.course.crack, self.course.peak

        def opened(crack: SpanResponse) -> OpenCrack:
            span, load = crack.span, self.course.load[peak : peak + 1]
            offset, width = self.course.rows[peak, [OFFSET, WIDTH]]
            if crack is not critical:
                like = self.history.equivalent(crack, load)
                offset, width = (
                    crack.on_the_way_up(crack.rows[:, key], like)[0] for key in (OFFSET, WIDTH)
                )
            run = span.reach if span.side[1] else -span.reach
            bottom = span.foot_edge_x - (0.0 if span.sagging else run)
            return OpenCrack(span, bottom, bottom + run, offset, width, crack is critical)

        others = open_cracks(self.history.final.responses)
        others = [one for one in others if one.span.side != critical.span.side]
        found = [crack for crack in map(opened, (critical, *others)) if crack.width > 0]
        return sorted(found, key=lambda crack: crack.bottom_x + crack.top_x)

    def blocks(self) -> list[Block]:
        """The beam's deflection spreads each Δc along its span. Here it is a step at the crack."""
        beam, cracks = self.history.final.beam, self.cracks()
        cuts = [(beam.start,) * 2, *((one.bottom_x, one.top_x) for one in cracks), (beam.end,) * 2]
        y = np.repeat([0.0, beam.height], _POINTS)
        supports = [at.x for at in beam.supports], [at.settlement for at in beam.supports]
        blocks = []
        for index, (left, right) in enumerate(pairwise(cuts)):
            x = np.linspace([left[0], right[1]], [right[0], left[1]], _POINTS).T.ravel()
            sinking = deflections(self.history, self.course, x.tolist())[:, self.course.peak]
            sinking += np.interp(x, *supports)
            for place, crack in enumerate(cracks):
                span = crack.span
                spread = np.clip((x - span.support_x) / (span.load_x - span.support_x), 0.0, 1.0)
                sinking += crack.offset * (((index > place) == span.side[1]) - spread)
            blocks.append(Block(x, y, sinking))
        return blocks
