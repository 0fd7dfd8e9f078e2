"""From a plane member's tables to its body's parts."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from nlshear.body.plane import Anchorage, Bearing, Point, Push, Rebar, Ring, SmearedSteel
from nlshear.body.shapes import SLACK as SLACK
from nlshear.member.loads import Sized
from nlshear.member.materials import BarGroup, WebSteel


def laid(
    key: str, bars: BarGroup, path: tuple[Point, ...], ends: tuple[Anchorage, Anchorage]
) -> Rebar:
    sound, xs = bars.sound, [x for x, _ in path]
    bar = Rebar(path, sound.area, bars.diameter, bars.fy, ends, key=key, ductility=sound.ductility)
    return replace(bar, corrosion=bars.between(min(xs), max(xs)).corrosion)


def rebar(key: str, bars: BarGroup, *path: Point) -> Rebar:
    """The bars along a path from their anchored end to a cut, through which they run on."""
    return laid(key, bars, path, (bars.anchorage, "full"))


def smeared(
    layers: Iterable[tuple[float, WebSteel | None]],
    width: float,
    outline: Ring,
    whole: bool = False,
) -> tuple[SmearedSteel, ...]:
    """The web steel at each angle that has some, within an outline that may be the `whole` body."""
    return tuple(
        SmearedSteel(
            angle,
            steel.ratio * width,
            steel.fy,
            None if whole and ring is outline else ring,
            steel.spacing,
            steel.ductility,
            steel.bar_diameter,
            steel.lost * width,
        )
        for angle, table in layers
        if table is not None and table.ratio > 0
        for steel, ring in _by_corrosion(table, outline)
    )


def _by_corrosion(steel: WebSteel, outline: Ring) -> Iterator[tuple[WebSteel, Ring]]:
    xs = [x for x, _ in outline]
    if len(runs := steel.runs(min(xs), max(xs))) == 1:
        yield runs[0][0], outline
        return
    from nlshear.body.polygons import strips  # shapely is slow to load

    yield from ((part, ring) for part, *ends in runs for ring in strips(outline, *ends))


def push(load: Sized, bearing: Bearing, way: Point = (0.0, -1.0), plate: bool = True) -> Push:
    """A load on a bearing. `way` is the force for each newton of the load."""
    x, y = way
    return Push(bearing, (x * load.rising, y * load.rising), plate, (x * load.held, y * load.held))
