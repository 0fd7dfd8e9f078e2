"""The widths of struts between their nodes, where faces, nodes or other struts squeeze them."""

from collections.abc import Iterator

import numpy as np

from nlshear.codes.checks import Term
from nlshear.stm.core import modes
from nlshear.stm.core.truss import Limit
from nlshear.stm.finder.geometry import dot, touching, unit
from nlshear.stm.finder.strength import strut_stress
from nlshear.stm.finder.trial import Trial
from nlshear.units import LENGTH

_HAIR = 2e-3  # mm: a strut narrowed by less needs no check of its own
_CLIPPED, _SHARED = 1e-3, 1e-2  # of a strut's area: outside the concrete, and in another strut


def strut_widths(trial: Trial) -> dict[int, float]:
    """For each strut that is narrower on the way than at one of its nodes."""
    layout, widest = trial.layout, np.array([max(ends) for ends in trial.widths])
    widths: dict[int, float] = {}

    def narrow(strut: int, width: float) -> None:
        if width < widths.get(strut, widest[strut] - _HAIR):
            widths[strut] = float(width)
            (bodies[strut],) = trial.bodies([struts[strut]], [width])

    for one in (neck.passing[0] for neck in trial.necks(0.0)):
        if (width := max(2 * one.distance, 0.0)) < widths.get(one.strut, widest[one.strut] - _HAIR):
            widths[one.strut] = width
    struts = {k: link[:2] for k, link in enumerate(layout.links) if not link.steel}
    shapes = trial.bodies(list(struts.values()), [widths.get(k) for k in struts])
    bodies = dict(zip(struts, shapes, strict=True))
    for strut, body in list(bodies.items()):
        room = trial.domain.layers[trial.link_layers[strut]].outline
        if (
            not room.covers(body)
            and (outside := body.difference(room.padded)).area > _CLIPPED * body.area
        ):
            narrow(strut, 2 * outside.distance(trial.axes[strut]))
    for pair in touching(bodies):
        one, two = (bodies[strut] for strut in pair)
        ends = {*struts[pair[0]], *struts[pair[1]]}
        if len(ends) == 4 and one.intersection(two).area > _SHARED * min(one.area, two.area):
            gap = trial.axes[pair[0]].distance(trial.axes[pair[1]])
            forces = layout.forces[[*pair]]
            for strut, force in zip(pair, forces, strict=True):
                narrow(strut, 2 * gap * force / forces.sum())
    return widths


def shared_necks(trial: Trial, titles: list[str]) -> Iterator[Limit]:
    """Struts that pass an obstacle side by side are checked there by their resultant."""
    widest = np.array([max(ends) for ends in trial.widths])
    necks = sorted(trial.necks(widest.max()), key=lambda neck: -neck.width)
    for struts, neck in {neck.struts: neck for neck in necks}.items():
        if len(struts) > 1 and max(neck.width, 0.0) < widest[[*struts]].sum() - _HAIR:
            site, names = trial.neck_site(neck), [titles[k] for k in struts]
            sides = Term("w", max(neck.width, 0.0), LENGTH), Term("b", site.web.thickness, LENGTH)
            ways = (one.side * trial.layout.directions[one.strut] for one in neck.passing)
            cosines = [dot(way, unit(neck.resultant)) for way in ways]
            yield Limit(
                f"struts {' + '.join(sorted(names))} at their neck",
                modes.STRUT,
                strut_stress(trial.domain.edition, site).times(*sides),
                members=dict(zip(names, cosines, strict=True)),
            )
