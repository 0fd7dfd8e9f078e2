"""Whole commands as a user waits for them: by the clock on the wall, with every core."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import TODAY, Row, environment

SWEPT_CURVES, SWEPT_MESHES = 2_000, 200


def run(tree, command, is_first=False):
    """The seconds that a command takes, and the peak memory of its largest process in MB.

    A first run finds no compiled kernels, and no list of matplotlib's fonts.
    """
    with tempfile.TemporaryDirectory() as folder:
        variables = environment(tree, one_core=False)
        if is_first:
            variables |= {"NUMBA_CACHE_DIR": folder, "MPLCONFIGDIR": folder}
        arguments = [sys.executable, "-P", "-m", "nlshear", *command.split()]
        with open(log := Path(folder) / "log", "w") as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                arguments, cwd=folder, env=variables, stdout=output, stderr=output
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        if status:
            sys.exit(f"nlshear {command} failed in {tree}:\n{log.read_text()}")
    return seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def commands(release):
    """Of several runs the quickest counts, which leaves out one that compiles."""
    for command, repeats in (("run s1m", 5), ("compare s1m --out out", 3)):
        ours, theirs = (
            min(run(tree, command)[0] for _ in range(repeats)) for tree in (TODAY, release)
        )
        yield Row(f"`nlshear {command}`", ours, "the release", theirs, 2)
    checks = (run(TODAY, "check transfer-girder")[0] for _ in range(2))
    yield Row("`nlshear check transfer-girder`", min(checks))


def first_runs(release):
    for command in ("run s1m", "run s1m --method fe", "compare s1m --out out"):
        ours, theirs = (run(tree, command, is_first=True)[0] for tree in (TODAY, release))
        yield Row(f"The first `nlshear {command}`", ours, "the release", theirs, 2)


def sweeps(release):
    def sweep(method, cases, options=""):
        values = f"--vary concrete.fc=25:70:{cases // 4} --vary bars.0.ratio=0.7%:2%:4"
        return run(TODAY, f"sweep s1m {values} --method {method} --out sweep.csv {options}")

    sweep("2pkt,fe", 8)  # compiles
    (short, small), (long, large) = (sweep("2pkt", k * SWEPT_CURVES) for k in (1, 10))
    job, fewer = f"A sweep of {10 * SWEPT_CURVES:,} cases by `2pkt`", f"{SWEPT_CURVES:,} cases"
    yield Row(job, long, fewer, short, most=True)
    yield Row(f"{job}: memory", large, fewer, small, most=True, unit="MB")
    one, two = (sweep("fe", SWEPT_MESHES, f"--jobs {jobs}")[0] for jobs in (1, 2))
    yield Row(f"A sweep of {SWEPT_MESHES} cases by `fe` on two cores", two, "one core", one)


GROUPS = {"commands": commands, "first": first_runs, "sweeps": sweeps}
