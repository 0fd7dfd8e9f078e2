"""A layout's bars as one table of pieces."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh.cells import Floats, Ints
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.mesh.search import lengths


@dataclass(frozen=True, eq=False)
class Steel:
    """Every piece of bar, in the order of the model's links."""

    starts: Floats
    ends: Floats
    along: Floats
    middles: Floats
    """These four are (pieces, dimension)."""
    lengths: Floats
    areas: Floats
    fy: Floats
    cells: Ints
    bars: Ints
    """The number of each one's bar."""
    main: NDArray[np.bool_]

    @staticmethod
    @lru_cache(maxsize=1)
    def of(layout: Layout) -> "Steel":
        bars, none = layout.bars, layout.mesh.nodes[:0]
        starts = np.concatenate([none, *(bar.points[:-1] for bar in bars)])
        ends = np.concatenate([none, *(bar.points[1:] for bar in bars)])
        numbers = np.arange(len(bars)).repeat([len(bar.cells) for bar in bars])
        return Steel(
            starts,
            ends,
            along := ends - starts,
            (starts + ends) / 2,
            lengths(along),
            np.concatenate([none[:, 0], *(bar.areas for bar in bars)]),
            np.array([bar.fy for bar in bars], dtype=float)[numbers],
            np.concatenate([numbers[:0], *(bar.cells for bar in bars)]),
            numbers,
            np.array([bar.main for bar in bars], dtype=bool)[numbers],
        )
