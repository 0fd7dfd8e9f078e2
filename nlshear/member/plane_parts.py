"""From a plane member's tables to its body's parts."""

from collections.abc import Iterable

from nlshear.body.plane import Anchorage, Bearing, Point, Push, Rebar, Ring, SmearedSteel
from nlshear.body.shapes import SLACK as SLACK
from nlshear.member.loads import Sized
from nlshear.member.materials import BarGroup, WebSteel


def laid(
    key: str, bars: BarGroup, path: tuple[Point, ...], ends: tuple[Anchorage, Anchorage]
) -> Rebar:
    return Rebar(path, bars.area, bars.diameter, bars.fy, ends, key=key, ductility=bars.ductility)


def rebar(key: str, bars: BarGroup, *path: Point) -> Rebar:
    """The bars along a path from their anchored end to a cut, through which they run on."""
    return laid(key, bars, path, (bars.anchorage, "full"))


def smeared(
    layers: Iterable[tuple[float, WebSteel | None]], width: float, outline: Ring | None = None
) -> tuple[SmearedSteel, ...]:
    """The web steel at each angle that has some."""
    return tuple(
        SmearedSteel(
            angle,
            steel.ratio * width,
            steel.fy,
            outline,
            steel.spacing,
            steel.ductility,
            steel.bar_diameter,
        )
        for angle, steel in layers
        if steel is not None and steel.ratio > 0
    )


def push(load: Sized, bearing: Bearing, way: Point = (0.0, -1.0), plate: bool = True) -> Push:
    """A load on a bearing. `way` is the force for each newton of the load."""
    x, y = way
    return Push(bearing, (x * load.rising, y * load.rising), plate, (x * load.held, y * load.held))
