"""The rows of validation/benchmark.py that time the same meshes in OpenSeesPy and nlshear.

`opensees` takes under a minute, and `reference`, the slowest set-up, one more.

OpenSees gets nlshear's mesh, steel, plates, modulus, tensile strength and
fracture energy. It is pushed to the greatest deflection that nlshear reached before its load had
halved, where its own load is mostly still rising. Its concrete is not calibrated.

The timing favours OpenSees. Its time leaves out building the model, while nlshear's includes the
mesh, the falling and lower branches and the results. Its tolerance is looser, and it goes on from a
step that misses it. OpenSees uses the BLAS and LAPACK that it is installed with. IMPL-EX
extrapolates the damage from earlier steps. That makes equilibrium cheap, but a longer step
overstates the load.
"""

import math
import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
from timing import TODAY, Row, apart

import nlshear
from nlshear.fe.laws import concrete_law
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.mesh.meshing import plan
from nlshear.fe.model.boundary import with_plates
from nlshear.member.materials import STEEL_MODULUS
from nlshear.studies.validate.specimens import PUBLISHED
from nlshear.units import FORCE, LENGTH

try:
    import openseespy.opensees as ops
except (ImportError, RuntimeError) as error:  # the second, if its library does not load
    ops, NOT_LOADED = None, error

CASES = (  # a published test, and about how many quads; None for nlshear's default mesh
    ("mihaylov-2010/s1m", None),
    ("mihaylov-2010/s1m", 448),
    ("mihaylov-2010/s1m", 1032),
    ("mihaylov-2010/s0m", None),
    ("birrcher-2009/iii-1.2-03", None),
)
TOLERANCE = 0.01  # on the norm of OpenSees' unbalanced forces, as a share of nlshear's peak load
ITERATIONS = 20  # in one step, at most
PENALTY = 1e13  # N/mm, of the springs that impose displacements
CONCRETE, PLATE, STIFF, FIRST_STEEL = range(1, 5)  # the materials' tags
# ASDConcrete3D keeps the first curves given to a tag, even after wipe(), so none is used twice.
_UNUSED_TAGS = count(100)


@dataclass(frozen=True)
class Setup:
    """The choices in OpenSees. The defaults are the reference set-up."""

    name: str
    element: str = "quad"
    implex: bool = False
    poisson: float = 0.2
    """Zero spares the iteration for plane stress at each point, and allows BandSPD."""
    algorithm: str = "KrylovNewton"
    system: str = "BandGeneral"
    step: float = 0.2
    """mm"""


_QUICKEST = Setup("IMPL-EX SSPquad", "SSPquad", True, 0.0, "Newton", "BandSPD")
SETUPS = (
    Setup("implicit quad (reference)"),
    Setup("implicit SSPquad", "SSPquad", poisson=0.0),
    replace(_QUICKEST, name="IMPL-EX quad", element="quad"),
    _QUICKEST,
    replace(_QUICKEST, name="IMPL-EX SSPquad, 0.4 mm", step=0.4),
)


@dataclass(frozen=True)
class Outcome:
    """Of one run, in N and mm."""

    seconds: float
    peak_load: float
    reached: float
    """The greatest deflection."""


def define_concrete(member, size: float, setup: Setup) -> None:
    """Bilinear softening in tension (Model Code 2010) and a parabola in compression (Feenstra).

    The curves are those of an element of `size`, and OpenSees scales them to each element's own.
    """
    law, fc = concrete_law(member.concrete), member.concrete.fc
    modulus, ft = law.modulus, law.tensile
    opening = law.fracture_energy / ft / size
    tension = [(ft / modulus, ft), (opening + 0.2 * ft / modulus, 0.2 * ft)]
    tension.append((5 * opening, 1e-3 * ft))
    crushing_energy = 8.8 * math.sqrt(fc)  # Nakamura and Higai (2001)
    elastic, falling = fc / modulus / 3, 1.5 * crushing_energy / fc / size
    shares = np.linspace(0, 1, 6)
    compression = [(elastic * (1 + 4 * s), fc / 3 * (1 + 4 * s - 2 * s**2)) for s in shares]
    compression += [(5 * elastic + falling * s, fc * max(1 - s**2, 0.01)) for s in shares[1:]]
    options = ["-autoRegularization", size, *["-implex"] * setup.implex]
    for sign, points in (("T", tension), ("C", compression)):
        strain, stress = np.array(points).T
        damage = np.maximum(1 - stress / (modulus * strain), 0)  # it unloads to the origin
        for key, values in (("e", strain), ("s", stress), ("d", damage)):
            options += [f"-{sign}{key}", 0.0, *values.tolist()]
    solid = next(_UNUSED_TAGS)
    ops.nDMaterial("ASDConcrete3D", solid, modulus, setup.poisson, *options)
    ops.nDMaterial("PlaneStress", CONCRETE, solid)


def steel_areas(layout: Layout) -> Counter:
    """The area of steel for each (node, node, yield stress), along the edges of the cells.

    A bar is shared between the edges above and below it, so that its centroid stays in place.
    """
    areas: Counter = Counter()

    def add(cell: int, axis: int, area: float, fy: float, level: float | None = None) -> None:
        nodes = layout.mesh.cells[cell]
        places = layout.mesh.nodes[nodes, 1 - axis]
        upper = 0.5 if level is None else (level - places.min()) / np.ptp(places)
        edges = nodes[places.argsort()].reshape(2, 2)
        for edge, share in zip(edges, (1 - upper, upper), strict=True):
            if share > 1e-6:
                areas[*sorted(edge.tolist()), round(fy, 3)] += share * area

    for bar in layout.bars:
        for cell in bar.cells:
            add(cell, 0, bar.area, bar.fy, bar.points[0, 1])
    extents = np.ptp(layout.mesh.nodes[layout.mesh.cells], axis=1)
    for cell, axis in np.argwhere(layout.steel_ratio):
        ratio = layout.steel_ratio[cell, axis]
        area = ratio * layout.thickness[cell] * extents[cell, 1 - axis]
        add(cell, axis, area, layout.steel_force[cell, axis] / ratio)
    return areas


def build(member, layout: Layout, size: float, setup: Setup) -> int:
    """Define the beam in OpenSees, and return the node that is pushed down by 1 mm in unit time.

    Each plate is held or pushed at a pin over its centre. Stiff bars join the pin to the two
    nearest nodes alone, since more would widen the band.
    """
    mesh, thickness = with_plates(layout)
    centres = np.array([contact.centre for contact in layout.contacts])
    outward = np.array([shapes.face_vectors(mesh.nodes, c.faces)[0] for c in layout.contacts])
    offsets = np.sign(outward) * [(0, contact.plate) for contact in layout.contacts]
    points = np.vstack([mesh.nodes, centres + offsets])
    # Numbering column by column keeps the band as narrow as nlshear's.
    tags = (np.lexsort(points.round(3).T[::-1]).argsort() + 1).tolist()
    pins = tags[len(mesh.nodes) :]

    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    held = np.zeros(points.shape, dtype=int)
    for axis in layout.mirrors:
        held[np.abs(points[:, axis]) < 1e-6, axis] = 1
    for row, contact in zip(held[len(mesh.nodes) :], layout.contacts, strict=True):
        row[list(contact.fixed)] = 1
    for tag, point, fixed in zip(tags, points.tolist(), held.tolist(), strict=True):
        ops.node(tag, *point)
        if any(fixed):
            ops.fix(tag, *fixed)

    define_concrete(member, size, setup)
    ops.nDMaterial("ElasticIsotropic", PLATE, STEEL_MODULUS, 0.3)
    elements = count(1)
    for index, (cell, width) in enumerate(zip(mesh.cells, thickness.tolist(), strict=True)):
        material = CONCRETE if index < len(layout.mesh.cells) else PLATE
        order = 1 if setup.element == "quad" else -1
        section = (width, "PlaneStress", material)[::order]
        ops.element(setup.element, next(elements), *(tags[node] for node in cell), *section)

    areas = steel_areas(layout)
    steels = dict(zip({fy for *_, fy in areas}, count(FIRST_STEEL), strict=False))
    for fy, tag in steels.items():
        ops.uniaxialMaterial("Steel01", tag, fy, STEEL_MODULUS, 0.01)
    for (one, two, fy), area in areas.items():
        ops.element("Truss", next(elements), tags[one], tags[two], area, steels[fy])
    ops.uniaxialMaterial("Elastic", STIFF, 100 * STEEL_MODULUS)
    first = len(layout.mesh.nodes)  # of the nodes on the plates' backs
    for pin, back in zip(pins, centres + offsets / 2, strict=True):
        for node in first + np.linalg.norm(mesh.nodes[first:] - back, axis=1).argsort()[:2]:
            ops.element("Truss", next(elements), pin, tags[node], size * thickness.max(), STIFF)
    (pushed,) = (pin for pin, c in zip(pins, layout.contacts, strict=True) if c.force is not None)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.sp(pushed, 2, -1.0)
    return pushed


def run_opensees(member, setup: Setup, ours: Outcome) -> Outcome:
    chosen = plan(member, 2)
    layout = chosen.build()
    pushed = build(member, layout, chosen.size, setup)
    steps = math.ceil(ours.reached / setup.step)
    tolerance = TOLERANCE * ours.peak_load / layout.copies
    ops.constraints("Penalty", PENALTY, PENALTY)
    ops.numberer("Plain")
    ops.system(setup.system)
    ops.test("NormUnbalance", tolerance, ITERATIONS, 5)  # 5: go on if it is not met
    ops.algorithm(setup.algorithm)
    ops.integrator("LoadControl", ours.reached / steps)
    ops.analysis("Static")
    done, loads, start = 0, [], time.process_time()
    while done < steps and ops.analyze(1) == 0:
        done += 1
        loads.append(PENALTY * (ops.getTime() + ops.nodeDisp(pushed, 2)) * layout.copies)
    return Outcome(
        time.process_time() - start, max(loads, default=0), ours.reached * (done / steps)
    )


def run_nlshear(member) -> Outcome:
    member = nlshear.load(member, {"name": member.name})  # afresh, with nothing worked out yet
    start = time.process_time()
    result = nlshear.analyse(member, "fe")
    seconds, load = time.process_time() - start, result.curve.load
    if result.status != "ok":
        sys.exit(f"nlshear found no peak for {member.name}. {' '.join(result.warnings)}")
    fallen = (np.arange(len(load)) > load.argmax()) & (load < load.max() / 2)
    reached = result.curve.deflection[: np.append(fallen, True).argmax() + 1].max()
    units = result.units
    return Outcome(seconds, result.peak_load * FORCE.size(units), reached * LENGTH.size(units))


def quickest(run: Callable[[], Outcome]) -> Outcome:
    """The best of five runs, or of fewer once they have taken a second."""
    outcomes = [run()]
    while len(outcomes) < 5 and sum(outcome.seconds for outcome in outcomes) < 1:
        outcomes.append(run())
    return min(outcomes, key=lambda outcome: outcome.seconds)


def quad_count(member) -> int:
    return len(plan(member, 2).build().mesh.cells)


def meshed(name: str, quads: int | None):
    """The published test, with the element size that comes nearest to this many quads."""
    path = PUBLISHED / f"{name}.toml"
    member = nlshear.load(path)
    if quads is None:
        return member
    sizes = plan(member, 2).size * math.sqrt(quad_count(member) / quads) * np.linspace(0.8, 1.2, 21)
    members = (nlshear.load(path, {"fe.element_size": f"{size:.0f} mm"}) for size in sizes)
    return min(members, key=lambda trial: abs(quad_count(trial) - quads))


def compare(case: int, setups: list[int]) -> Row:
    """A row for the quickest of these set-ups that goes all the way."""
    ops.logFile(os.devnull, "-noEcho")
    member = meshed(*CASES[case])
    run_nlshear(member)  # loads the kernels
    ours, times = quickest(partial(run_nlshear, member)), {}
    for setup in (SETUPS[index] for index in setups):
        theirs = quickest(partial(run_opensees, member, setup, ours))
        if theirs.reached == ours.reached:
            times[f"OpenSees {ops.version()}, {setup.name}"] = theirs.seconds
    job = f"{member.name} by `fe`, {quad_count(member):,} elements"
    if not times:
        sys.exit(f"OpenSees stopped early on {job}.")
    name = min(times, key=times.get)
    return Row(job, ours.seconds, name, times[name])


def rows(setups: list[int], target: float, release: Path) -> Iterator[Row]:
    if ops is None:
        sys.exit(
            f'OpenSeesPy did not load: {NOT_LOADED}\nInstall it with: pip install ".[benchmark]"\n'
            "On Linux it also needs BLAS and LAPACK: apt install libblas3 liblapack3"
        )
    for case in range(len(CASES)):
        yield Row(*apart(TODAY, "benchmark_opensees.compare", case, setups))._replace(target=target)


GROUPS = {"opensees": partial(rows, [1, 2, 3, 4], 1.5), "reference": partial(rows, [0], 60)}
