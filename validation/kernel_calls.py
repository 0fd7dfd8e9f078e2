"""Renews the list of the kernels that each kind of job calls, which a first run compiles at once.

    python validation/kernel_calls.py          # writes kernels/nlshear_kernels/calls.json
    python validation/kernel_calls.py plane    # prints one job's list

Run it after adding a finite element kernel, or changing the arguments of one.
"""

import gc
import json
import subprocess
import sys
from pathlib import Path

import nlshear
from nlshear_kernels.ahead import describe
from nlshear_kernels.cache import Kernel

CALLS = Path(__file__).parents[1] / "kernels" / "nlshear_kernels" / "calls.json"
JOBS = {"plane": ("fe", "200 mm"), "solid": ("fe3d", "300 mm")}
"""A method, and an element size with which s1m calls the kernels that every such job needs."""


def calls_of(job):
    """Each kernel that the job loads in a process of its own, by the size of its machine code."""
    from nlshear_kernels import ahead

    ahead._compile_all = lambda *_: None  # or it would load those of the old list too
    method, size = JOBS[job]
    nlshear.analyse(nlshear.load("s1m", {"fe.element_size": size}), method)
    loaded = [k for k in gc.get_objects() if type(k) is Kernel and "compiled" in vars(k)]
    return [
        [f"{kernel.__module__}.{kernel.__name__}", *describe(signature)]
        for kernel in sorted(loaded, key=lambda k: (-code_size(k), k.__module__, k.__name__))
        for signature in kernel.compiled.signatures
    ]


def code_size(kernel):
    files = Path(kernel.compiled._cache.files.cache_path).glob(f"*.{kernel.__name__}-*.nbc")
    return max((file.stat().st_size for file in files), default=0)


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(calls_of(sys.argv[1])))
    else:
        blocks = []
        for job in JOBS:
            calls = json.loads(subprocess.check_output([sys.executable, __file__, job]))
            lines = ",\n".join(f"  {json.dumps(call)}" for call in calls)
            blocks.append(f' "{job}": [\n{lines}\n ]')
        CALLS.write_text("{\n" + ",\n".join(blocks) + "\n}\n", encoding="utf-8")
