"""What the benchmarks share: a row of the table, and running a job on one tree of the code."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
TODAY = HERE.parent
_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "NLSHEAR_THREADS")


class Row(NamedTuple):
    """A measured job against another. The ratio is theirs over ours, or with `most` the inverse."""

    job: str
    ours: float
    against: str = ""
    theirs: float = 0.0
    target: float | None = None
    most: bool = False
    """Whether the target is an upper limit."""
    unit: str = "s"

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs if self.most else self.theirs / self.ours

    @property
    def is_met(self) -> bool:
        return not self.target or (self.ratio <= self.target) == self.most


def environment(tree: Path, one_core: bool) -> dict[str, str]:
    """That of a process which imports nlshear from the tree, and may keep its bytecode."""
    dropped = (*_THREADS, "PYTHONDONTWRITEBYTECODE")
    kept = {name: value for name, value in os.environ.items() if name not in dropped}
    paths = os.pathsep.join(map(str, (tree, tree / "kernels", HERE)))
    return kept | {"PYTHONPATH": paths} | (dict.fromkeys(_THREADS, "1") if one_core else {})


def apart(tree: Path, function: str, *arguments: object, one_core: bool = True):
    """What "module.function" of this folder returns in a process of its own, by way of JSON."""
    command = [sys.executable, "-P", "-m", "timing", function, json.dumps(arguments)]
    done = subprocess.run(
        command, env=environment(tree, one_core), stdout=subprocess.PIPE, text=True, check=True
    )
    return json.loads(done.stdout.splitlines()[-1])


def least_seconds(job, repeats: int = 3, clock=time.process_time) -> float:
    """The quickest of several calls, since what disturbs a measurement only adds to it."""
    taken = []
    for _ in range(repeats):
        start = clock()
        job()
        taken.append(clock() - start)
    return min(taken)


if __name__ == "__main__":
    module, name = sys.argv[1].split(".")
    answer = getattr(__import__(module), name)(*json.loads(sys.argv[2]))
    print(f"\n{json.dumps(answer)}")
