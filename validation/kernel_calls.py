"""Renews the list of the kernels that each kind of job calls, which a first run compiles at once.

    python validation/kernel_calls.py

Run it after adding a kernel that Python calls, or changing the arguments of one.
"""

import json
import os
import tempfile
import time
from unittest.mock import patch

JOBS = {"plane": ("s1m", "fe", "200 mm"), "solid": ("s1m", "fe3d", "300 mm")}
"""A member, a method and an element size that call the kernels which every such job needs."""


def calls_of(job):
    """Each kernel that the job calls, as calls.json holds it, with its first call's seconds."""
    import nlshear
    from nlshear_kernels import calls
    from nlshear_kernels.ahead import describe
    from nlshear_kernels.cache import standing_in

    found = {}

    def noting(action):
        def note(kernel, arguments):
            start = time.process_time()
            answer = action(kernel, arguments)
            if kernel not in found:
                call = [f"{kernel.__module__}.{kernel.__name__}", *describe(arguments)]
                found[kernel] = call, time.process_time() - start
            return answer

        return note

    member, method, size = JOBS[job]
    direct = noting(lambda kernel, arguments: kernel.compiled(*arguments))
    with standing_in(direct), patch.object(calls, "words", noting(calls.words)):
        nlshear.analyse(nlshear.load(member, {"fe.element_size": size}), method)
    return list(found.values())


def main():
    with tempfile.TemporaryDirectory() as empty:
        os.environ |= {"NUMBA_CACHE_DIR": empty, "NLSHEAR_THREADS": "1"}
        from nlshear_kernels.ahead import CALLS

        blocks, longest = [], {}
        for job in JOBS:
            timed = {json.dumps(call): seconds for call, seconds in calls_of(job)}
            longest = timed | longest  # a call that two jobs share compiles in the first
            calls = sorted(timed, key=longest.get, reverse=True)
            print(job, *(f"\n  {longest[call]:5.2f} s  {json.loads(call)[0]}" for call in calls))
            lines = ",\n".join(f"  {call}" for call in calls)
            blocks.append(f' "{job}": [\n{lines}\n ]')
    CALLS.write_text("{\n" + ",\n".join(blocks) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
