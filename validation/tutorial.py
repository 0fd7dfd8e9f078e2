"""Renew the tutorial's printed output and pictures, by following it.

python -m validation.tutorial
"""

import re
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

from validation.accuracy_pages import ROOT, rewrite
from validation.walk_through import follow

PAGE = ROOT / "docs" / "tutorial.md"
_REST = re.compile(r"^(Warning:|Assumed|In service|Wrote)", re.MULTILINE)


def main() -> None:
    pictures = re.findall(r"\]\(tutorial/(.*?)\)", PAGE.read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        outputs: dict[str, str] = {}
        for ran in follow(PAGE):
            outputs.setdefault(ran.line.split()[1], _REST.split(ran.output)[0].strip())
        for command, output in outputs.items():
            lines = "\n".join(line.rstrip() for line in output.splitlines())
            rewrite(PAGE, command, f"```text\n{lines}\n```\n")
        for name in pictures:
            shutil.copy(next(Path().rglob(name)), PAGE.with_suffix("") / name)


if __name__ == "__main__":
    main()
