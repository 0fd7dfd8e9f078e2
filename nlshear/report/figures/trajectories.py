"""Evenly spaced lines that follow a principal direction of a plane stress field."""

import math
from functools import cache

import numpy as np
from matplotlib.tri import Triangulation

from nlshear.fe.mesh.cells import Floats, Mesh
from nlshear.report.sections import at_nodes, triangles

_PIXELS = 8  # of the sampling grid, between neighbouring lines


def trajectories(
    mesh: Mesh, stress: Floats, sign: int, spacing: float, floor: float
) -> list[Floats]:
    """Lines of tension (`sign` 1) or compression (-1), as rows of x, y and the stress's size.

    Each starts at the most stressed place that is `spacing` from the others, and ends where it
    crowds one, leaves the concrete, or its stress falls to `floor`.
    """
    step = spacing / _PIXELS
    origin = mesh.nodes.min(axis=0) - 2 * spacing + step / 2
    xs, ys = map(np.arange, origin, mesh.nodes.max(axis=0) + 2 * spacing, (step, step))
    net = Triangulation(mesh.nodes[:, 0], mesh.nodes[:, 1], triangles(mesh))
    x, y = np.meshgrid(xs, ys, indexing="ij")
    holders = np.asarray(net.get_trifinder()(x, y))
    planes = (net.calculate_plane_coefficients(part) for part in at_nodes(mesh, sign * stress).T)
    xx, yy, xy = (
        (a[holders] * x + b[holders] * y + c[holders]) * (holders >= 0)
        for a, b, c in (plane.T for plane in planes)
    )
    size = (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
    angle = np.arctan2(2 * xy, xx - yy) / 2
    open_, unseeded = size > floor, size > 1.5 * floor
    lines = []
    order = np.argsort(-size, axis=None, kind="stable")[: int(unseeded.sum())]
    for i, j in zip(*np.unravel_index(order, size.shape), strict=True):
        if not unseeded[i, j]:
            continue
        back, ahead = (_trace(angle, open_, i, j, angle[i, j] + turn) for turn in (math.pi, 0))
        points = np.array([*back[::-1], (i, j), *ahead], dtype=float)
        pixels = np.rint(points).astype(int)
        unseeded[i - 1 : i + 2, j - 1 : j + 2] = False
        if len(points) > 1.5 * _PIXELS:
            _clear(unseeded, pixels, _PIXELS)
            _clear(open_, pixels, 0.3 * _PIXELS)
            lines.append(np.column_stack([origin + step * points, size[tuple(pixels.T)]]))
    return lines


def _trace(
    angle: Floats, open_: np.ndarray, x: float, y: float, heading: float
) -> list[tuple[float, float]]:
    """Steps of one pixel by the midpoint rule. A principal direction has no sense of its own."""
    points = []
    for _ in range(2 * sum(angle.shape)):
        middle = round(x + math.cos(heading) / 2), round(y + math.sin(heading) / 2)
        turn = math.remainder(angle[middle] - heading, math.pi)
        heading += turn
        x, y = x + math.cos(heading), y + math.sin(heading)
        if abs(turn) > 0.5 or not (open_[middle] and open_[round(x), round(y)]):
            break
        points.append((x, y))
    return points


def _clear(mask: np.ndarray, pixels: np.ndarray, radius: float) -> None:
    steps = mask.shape[1], 1
    mask.ravel()[(pixels @ steps)[:, None] + _disc(radius) @ steps] = False


@cache
def _disc(radius: float) -> np.ndarray:
    span = np.arange(-int(radius), int(radius) + 1)
    return np.argwhere(np.hypot(*np.meshgrid(span, span)) <= radius) - int(radius)
