"""The finite elements' rows of validation/benchmark.py, each case in a process of its own.

`fe` takes about two minutes, `threads` half of one, `scaling` two and `kernels` a quarter.
Functions that run on the release's tree import only what it has.
"""

import re
import resource
import sys
import time
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import islice, pairwise, product
from pathlib import Path

from timing import TODAY, Row, apart, least_seconds

DIMENSIONS = {"fe": 2, "fe3d": 3}
NAMES = {"s1m": "S1M", "iii-1.85-03b-v": "III-1.85-03b-V", "knee-joint": "knee joint"}
AGAINST_THE_RELEASE = (  # an example, a method, and the least count of elements or the default mesh
    ("s1m", "fe", None),
    ("s1m", "fe", 2000),
    ("iii-1.85-03b-v", "fe", None),
    ("knee-joint", "fe", None),
    ("knee-joint", "fe", 5000),
    ("s1m", "fe3d", None),
    ("s1m", "fe3d", 2000),
)
SHARED = ("s1m", "fe", 2000), ("s1m", "fe", 5000), ("knee-joint", "fe", 2000), ("s1m", "fe3d", 2000)
COUNTS = 500, 5_000, 50_000
MATRICES = (
    ("s1m", "fe", None),
    ("s1m", "fe", 5000),
    ("knee-joint", "fe", 5000),
    ("s1m", "fe3d", 5000),
    ("footing", "fe3d", None),
)
PATIENCE = 3.0  # seconds, within which a run is repeated
MOST_REPEATS = 30
SOLUTIONS = 12  # for each factorisation, as in a run


def member_of(name: str, size: float | None):
    import nlshear

    return nlshear.load(name, {"fe.element_size": f"{size} mm"} if size else {})


def meshed(name: str, method: str, elements: int | None):
    """The example's plan with the largest elements that give at least so many, or its default."""
    from nlshear.fe.mesh.meshing import plan

    dimension = DIMENSIONS[method]
    chosen = plan(member_of(name, None), dimension)
    while elements and (count := len(chosen.build().mesh.cells)) < elements:
        size = chosen.size * min((count / elements) ** (0.8 / dimension), 0.99)
        chosen = plan(member_of(name, size), dimension)
    return chosen


def timed(
    name: str, method: str, size: float, wall: bool = False, read: bool = False
) -> dict[str, float]:
    """The quickest analysis, from the member to its result, once the kernels are loaded.

    With `read`, every detail of the result is read too.
    """
    import nlshear

    clock = time.perf_counter if wall else time.process_time
    nlshear.analyse(member_of("s1m", 300), method)
    taken: list[float] = []
    while sum(taken) < PATIENCE and len(taken) < MOST_REPEATS:
        member = member_of(name, size)
        start = clock()
        result = nlshear.analyse(member, method)
        if read:
            result.to_dict()
        taken.append(clock() - start)
        if result.status != "ok":
            sys.exit(f"{name} by {method} found no peak with elements of {size} mm.")
    largest = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "seconds": min(taken),
        "elements": result.details["elements"],
        "peak": result.peak_load,
        "megabytes": largest / (1e6 if sys.platform == "darwin" else 1e3),
    }


def title(name: str, method: str, elements: int) -> str:
    return f"{NAMES.get(name, name)} by `{method}`, {elements:,} elements"


def against_the_release(release: Path) -> Iterator[Row]:
    for name, method, elements in AGAINST_THE_RELEASE:
        case = name, method, meshed(name, method, elements).size
        ours, theirs = (apart(tree, "benchmark_fe.timed", *case) for tree in (TODAY, release))
        job = title(name, method, ours["elements"]) + ("" if elements else " (default)")
        against = f"{release.name}, {theirs['elements']:,} elements"
        yield Row(job, ours["seconds"], against, theirs["seconds"], 3)
    case = "s1m", "fe", meshed("s1m", "fe", None).size, False, True
    ours, theirs = (apart(tree, "benchmark_fe.timed", *case) for tree in (TODAY, release))
    job = f"{title('s1m', 'fe', ours['elements'])}, and reading every detail"
    yield Row(job, ours["seconds"], release.name, theirs["seconds"])


def threads(release: Path) -> Iterator[Row]:
    for name, method, elements in SHARED:
        case = name, method, meshed(name, method, elements).size, True
        one, two = (apart(TODAY, "benchmark_fe.timed", *case, one_core=k) for k in (True, False))
        if one["peak"] != two["peak"]:
            sys.exit(f"{name} by {method} has another peak on two threads than on one.")
        job = f"{title(name, method, one['elements'])}, two threads"
        yield Row(job, two["seconds"], "one thread", one["seconds"], 1.6)


def scaling(release: Path) -> Iterator[Row]:
    """A grid cannot have just ten times the elements, so the smaller run's time is prorated."""
    for name in ("s1m", "knee-joint"):
        sizes = (meshed(name, "fe", count).size for count in COUNTS)
        runs = [apart(TODAY, "benchmark_fe.timed", name, "fe", size) for size in sizes]
        for small, large in pairwise(runs):
            tenth = small["seconds"] * large["elements"] / small["elements"] / 10
            job = title(name, "fe", large["elements"])
            against = f"a tenth as many, from {small['elements']:,}"
            yield Row(job, large["seconds"], against, tenth, 15, most=True)
        yield Row(f"{job}, memory", large["megabytes"], "1 GB", 1000, 1, most=True, unit="MB")


def cracked(name: str, method: str, elements: int | None, steps: int):
    """The example's model after so many steps."""
    from nlshear.fe.laws import concrete_law
    from nlshear.fe.model.assembly import Model
    from nlshear.fe.solver import path

    law = concrete_law(member_of(name, None).concrete)
    model = Model(meshed(name, method, elements).build(), law)
    for _ in islice(path.Path(model), steps):
        pass
    return model


def material_loop(method: str) -> tuple[float, int]:
    """Nanoseconds a point, and the fewest points that a product in the generated code serves."""
    import numba

    model = cracked("s1m", method, None, 30)
    kernel, *arguments = model.continuum.add_forces(model.u, model.forces)[0]
    # numba cannot show code that it has loaded from disk.
    fresh = numba.njit(error_model="numpy")(kernel.py_func)
    seconds = least_seconds(lambda: fresh(*arguments), 2000, time.perf_counter)
    code = fresh.inspect_llvm(fresh.signatures[0])
    widths = re.findall(r"= f(?:mul|div) contract (?:<(\d+) x)?", code)
    points = model.continuum.cells[1][..., 0, :].size
    return 1e9 * seconds / points, min(int(width or 1) for width in widths)


def factorisations(name: str, method: str, elements: int | None) -> dict[str, float]:
    """Milliseconds for the numbers of a factor and for its solutions, after the ordering.

    CHOLMOD gets the better of its own ordering and ours, and of its two kinds of factor.
    """
    import numpy as np
    from cvxopt import cholmod, matrix, spmatrix

    from nlshear.fe.model.matrix import aligned
    from nlshear.fe.model.threads import Program

    model = cracked(name, method, elements, 2)
    model.assemble()
    ours, clock, entries = model.matrix, time.perf_counter, model.matrix.entries.copy()
    count, diagonal = ours.count, np.arange(ours.count)
    tile, column, row = entries.reshape(-1, 8, 8)[:-1].nonzero()
    columns, rows = 8 * np.array(np.divmod(ours._keys[tile], ours.height)) + (column, row)
    lower = spmatrix(entries[entries != 0][: len(tile)], rows, columns)
    given, answer = aligned((2, ours.height, 8))
    given.ravel()[: model.size] = model.pattern
    factorise = Program(model.team, *ours.factorisation())
    solve = Program(model.team, *ours.substitution(given, answer, ours.factor))

    def seconds_to_factorise() -> float:
        ours.entries[:] = entries
        return least_seconds(factorise, 1, clock)

    times = {
        "elements": model.count,
        "factor": 1e3 * min(seconds_to_factorise() for _ in range(5)),
        "solution": 1e3 * least_seconds(solve, 5, clock),
    }
    load, options = model.pattern[:-1], []
    for order, supernodal in product((None, matrix(diagonal)), (0, 2) if count < 20_000 else (2,)):
        cholmod.options.update(supernodal=supernodal, nmethods=0 if order is None else 1)
        factor = cholmod.symbolic(lower, **({} if order is None else {"p": order}))
        jobs = (
            lambda f=factor: cholmod.numeric(lower, f),
            lambda f=factor: cholmod.solve(f, matrix(load)),
        )
        options.append([1e3 * least_seconds(job, 5, clock) for job in jobs])
    best = min(options, key=lambda pair: pair[0] + SOLUTIONS * pair[1])
    return times | {"their factor": best[0], "their solution": best[1]}


def kernels(release: Path) -> Iterator[Row]:
    for method in DIMENSIONS:
        nanoseconds, width = apart(TODAY, "benchmark_fe.material_loop", method)
        yield Row(f"Material loop of `{method}`, a point", nanoseconds, "", 0, unit="ns")
        yield Row(f"Material loop of `{method}`, in a vector", width, "", 0, unit="points")
    if not find_spec("cvxopt"):
        sys.exit('CHOLMOD comes with cvxopt. Install it with: pip install ".[benchmark]"')
    for name, method, elements in MATRICES:
        times = apart(TODAY, "benchmark_fe.factorisations", name, method, elements)
        for job in ("factor", "solution"):
            label = f"One {job} for {title(name, method, times['elements'])}"
            yield Row(label, times[job], "CHOLMOD", times[f"their {job}"], unit="ms")


GROUPS = {"fe": against_the_release, "threads": threads, "scaling": scaling, "kernels": kernels}
