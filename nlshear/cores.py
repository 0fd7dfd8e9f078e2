"""How many cores this process may keep busy."""

import os


def core_count() -> int:
    """Those that it is allowed to run on, or one where NLSHEAR_THREADS=1, as in a worker."""
    if os.environ.get("NLSHEAR_THREADS") == "1":
        return 1
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
