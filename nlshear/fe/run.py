"""One run of a layout, with progress for a long one, and what it has if it is interrupted."""

import logging
import math
import time
from dataclasses import dataclass

from nlshear.fe.bearing import tipping_load
from nlshear.fe.laws import concrete_law
from nlshear.fe.mesh.frame import rounded
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model.assembly import Model
from nlshear.fe.model.threads import thread_count
from nlshear.fe.post.gauges import probes
from nlshear.fe.post.record import Record
from nlshear.fe.solver.path import End, Path
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.units import FORCE
from nlshear_kernels.softening import Concrete

_LOG = logging.getLogger("nlshear")
_PATIENCE = 2.0  # seconds before progress is shown
_LONG_RUN = 10  # seconds, from which a plane run is announced
_CLEAR_FALL = 0.8  # of the peak; cracks that form on the way up shed less
_LEVEL_STEPS, _LEVEL_GAIN = 4, 1.06  # in these last steps, hardening bars alone gain less


@dataclass(frozen=True)
class Run:
    path: Path
    record: Record
    interrupted: bool

    @property
    def found_peak(self) -> bool:
        """Whether the load has fallen clearly, has levelled off, or tips the member."""
        unfelt = self.path.state.held - self.path.felt
        loads = [point.load - unfelt for point in self.record.points]
        if self.path.has_fallen or self.path.end in (End.REACHED, End.OVERLOADED):
            return True
        if len(loads) <= _LEVEL_STEPS:
            return False
        if self.path.end is End.PLATEAU and max(loads) < _LEVEL_GAIN * max(loads[:-_LEVEL_STEPS]):
            return True
        return loads[-1] < _CLEAR_FALL * max(loads) and self.path.model.has_failed()


def estimate(model: Model, step_scale: float) -> tuple[float, float]:
    """Rough seconds and megabytes, from the sizes of the cells' data and of the matrix.

    The rates are those of validation/benchmark_fe.py on an AMD EPYC.
    """
    matrix, solid = model.matrix, model.dimension == 3
    for_cells = model.count * (0.55e-3 if solid else 0.05e-3)
    # A solid's factor is dearer, so it is renewed less often.
    for_matrix = matrix.factor.size * 0.4e-6 + matrix.operations * (0.9e-9 if solid else 7e-9)
    threads = min(model.team.parts, thread_count())
    seconds = (for_cells + for_matrix) / step_scale / threads**0.7
    return seconds, 220 + matrix.megabytes + model.count * (18e3 if solid else 8e3) / 1e6


def run(member: Member, layout: Layout) -> Run:
    model = Model(layout, Concrete(*map(rounded, concrete_law(member.concrete))))
    beam = member if isinstance(member, Beam) else None
    path = Path(model, member.fe.step_scale, rounded(tipping_load(beam)) if beam else math.inf)
    record = Record(model, probes(member, model), beam)
    seconds, megabytes = estimate(model, member.fe.step_scale)
    solid, due = model.dimension == 3, time.perf_counter() + _PATIENCE
    if solid or seconds > _LONG_RUN:
        _LOG.info(
            f"{'fe3d' if solid else 'fe'}: {model.count:,} elements; expect about "
            f"{max(seconds, 1):.0f} s and {round(megabytes, -1):.0f} MB."
        )
    try:
        with model.team.working():
            for state in path:
                record.add(state, path.has_fallen)
                if time.perf_counter() > due:
                    due = time.perf_counter() + 0.5
                    loads = record.points[-1].load, record.peak_load
                    load, peak = (FORCE.show(f, member.units) for f in loads)
                    message = f"step {len(record.points)}: load {load}, highest so far {peak}"
                    _LOG.info(message, extra={"progress": True})
    except KeyboardInterrupt:
        if not solid or len(record.points) < 2:
            raise
        return Run(path, record, interrupted=True)
    return Run(path, record, interrupted=False)
