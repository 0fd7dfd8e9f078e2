"""Follow a page of the manual as a reader would: save its files, and run its commands.

A fenced block is run if it is `sh` or `python`. One that follows <!-- file: NAME --> is saved
under that name. A command that should not end with status 0 says so: `# exit status 3`.
"""

import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from typer.testing import CliRunner

from nlshear.cli import app

_BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\s*)?^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
_OURS = re.compile(r"(?:nlshear|python3 bootstrap\.py) (?!test\b)(.*)")


class Ran(NamedTuple):
    line: str
    status: int
    stated_status: int
    output: str


def follow(page: Path) -> Iterator[Ran]:
    """In the current folder. Commands that install or test nlshear are passed over."""
    names: dict = {}
    for name, language, text in _BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, names)
        elif language == "sh":
            lines = map(_OURS.match, text.replace("\\\n", " ").splitlines())
            yield from (_run(line[0], line[1]) for line in lines if line)


def _run(line: str, arguments: str) -> Ran:
    words, target = shlex.split(arguments, comments=True), None
    if ">" in words:
        *words, _, target = words
    run = CliRunner().invoke(app, words, catch_exceptions=False)
    if target:
        Path(target).write_bytes(run.stdout_bytes)
    stated = re.search(r"# .*exit status (\d+)", line)
    return Ran(line, run.exit_code, int(stated[1]) if stated else 0, run.stdout)
