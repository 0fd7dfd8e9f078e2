"""Times nlshear against release fa8cf44 and against OpenSees, and prints each ratio and target.

    python validation/benchmark.py                  # every group, and writes docs/speed.md
    python validation/benchmark.py beams found      # only these; the page keeps its other rows
    python validation/benchmark.py first --dry      # leaves the page as it is

It needs a clone with its history, Linux or macOS, two idle cores, and the extra `benchmark`.
"""

import argparse
import compileall
import io
import os
import platform
import re
import subprocess
import sys
import tarfile
import tempfile
import time
from datetime import date
from importlib import import_module
from pathlib import Path

from timing import TODAY, Row

RELEASE = "fa8cf44"
PAGE = TODAY / "docs" / "speed.md"
PARTS = ("benchmark_opensees", "benchmark_fe", "benchmark_methods", "benchmark_commands")
HEADER = ["| group | job | nlshear | against | ratio | target |", "|---|---|---|---|---|---|"]
BEGIN, END = "<!-- begin: validation/benchmark.py -->\n", "<!-- end -->"


def installed_release() -> Path:
    """The release's files from git's history, with bytecode as pip leaves it. They are kept."""
    folder = TODAY / ".benchmark" / RELEASE
    if not folder.exists():
        command = ["git", "archive", RELEASE, "nlshear", "kernels"]
        archive = subprocess.run(command, cwd=TODAY, capture_output=True)
        if archive.returncode:
            sys.exit(f"This folder has no commit {RELEASE}. Use a clone with its whole history.")
        folder.parent.mkdir(exist_ok=True)
        partial = Path(tempfile.mkdtemp(dir=folder.parent))
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(
                partial, **{"filter": "data"} if hasattr(tarfile, "data_filter") else {}
            )
        partial.rename(folder)
    for tree in (folder, TODAY):
        for package in ("nlshear", "kernels"):
            compileall.compile_dir(tree / package, quiet=2)
    return folder


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def line(group: str, row: Row) -> str:
    against = ratio = target = ""
    if row.theirs:
        against = f"{row.against}: {figure(row.theirs)} {row.unit}"
        ratio = f"{figure(row.ratio)} times {'as much' if row.most else 'as fast'}"
    if row.target:
        target = f"{'at most' if row.most else 'at least'} {row.target:g}: "
        target += "met" if row.is_met else "**missed**"
    cells = group, row.job, f"{figure(row.ours)} {row.unit}", against, ratio, target
    return f"| {' | '.join(cells)} |"


def machine() -> str:
    about = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", about.read_text()) if about.exists() else None
    return (
        f"Measured on {date.today()} with {os.cpu_count()} cores of "
        f"{name[1] if name else platform.machine()}, {platform.system()} and "
        f"Python {platform.python_version()}."
    )


def write(measured: dict[str, list[str]], groups: list[str]) -> None:
    before, rest = PAGE.read_text(encoding="utf-8").split(BEGIN)
    old, after = rest.split(END)
    lines = list(HEADER)
    for group in groups:
        lines += measured.get(group) or [
            k for k in old.splitlines() if k.startswith(f"| {group} |")
        ]
    table = "\n".join([machine(), "", *lines, ""])
    PAGE.write_text(f"{before}{BEGIN}{table}{END}{after}", encoding="utf-8")


def main() -> None:
    groups = {name: rows for part in PARTS for name, rows in import_module(part).GROUPS.items()}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", help=f"of {', '.join(groups)}; by default all")
    parser.add_argument("--dry", action="store_true", help=f"leave {PAGE.name} as it is")
    options = parser.parse_args()
    if unknown := [name for name in options.groups if name not in groups]:
        parser.error(f"{unknown[0]} is not one of {', '.join(groups)}")
    release, start = installed_release(), time.perf_counter()
    print(machine(), "", *HEADER, sep="\n", flush=True)
    for name in options.groups or groups:
        lines = []
        for row in groups[name](release):
            lines.append(line(name, row))
            print(lines[-1], flush=True)
        if not options.dry:
            write({name: lines}, list(groups))
    print(f"\nThat took {(time.perf_counter() - start) / 60:.1f} minutes.")


if __name__ == "__main__":
    main()
