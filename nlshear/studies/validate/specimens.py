"""Where tests come from: a table, member files, or the published ones in the package."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from nlshear.errors import InputError
from nlshear.formats.decoding import read_text
from nlshear.io.catalogue import example_files
from nlshear.io.member_file import load
from nlshear.io.table import Specimen, read_tests
from nlshear.member.base import Member

Tests = str | Path | Member | list[Any] | tuple[Any, ...] | None

_INSTALLED = Path(__file__).parents[2] / "published"
PUBLISHED = _INSTALLED if _INSTALLED.is_dir() else _INSTALLED.parents[1] / "validation/published"
_SOURCE = re.compile(r"^#\s*Source:\s*(.+)", re.MULTILINE)


def find_specimens(tests: Tests, columns: Mapping[str, str] | None) -> list[Specimen]:
    """The tests in a table, a member, a folder or list of those; the published ones for None."""
    if isinstance(tests, Member):
        if not _is_tested(specimen := Specimen(tests.name, "", tests)):
            raise InputError(
                f"{tests.origin}: has no measured value. Add shear or curve in [test]."
            )
        return [specimen]
    if isinstance(tests, list | tuple):
        if not tests:
            raise InputError("The list of tests is empty. Give members, files or tables.")
        return [specimen for each in tests for specimen in find_specimens(each, columns)]
    path = PUBLISHED if tests is None else Path(tests).expanduser().absolute()
    if str(tests) in example_files() and not path.exists():
        path = example_files()[str(tests)]
    if not path.is_dir() and path.suffix.lower() != ".toml":
        return read_tests(Path(str(tests)).expanduser(), columns)
    if columns:
        raise InputError("A column mapping needs a table. Give a CSV or xlsx file.")
    if path.is_dir():
        found = [_from_file(file, path) for file in sorted(path.rglob("*.toml"))]
    elif (one := _from_file(path, path.parent)).error:
        raise InputError(one.error)
    else:
        found = [one]
    if not (tested := [specimen for specimen in found if _is_tested(specimen)]):
        raise InputError(f"{tests}: no member has a measured value. Add shear or curve in [test].")
    if untested := [specimen.name for specimen in found if not _is_tested(specimen)]:
        note = (
            "These members are left out, because their [test] has no measured value: "
            f"{', '.join(untested)}."
        )
        return [replace(specimen, notes=(note,)) for specimen in tested]
    return tested


def _from_file(file: Path, folder: Path) -> Specimen:
    source = "" if file.parent == folder else file.parent.name
    try:
        if line := _SOURCE.search(read_text(file)):
            source = line[1].strip()
        member = load(file)
    except InputError as error:
        return Specimen(file.stem, source, None, error=str(error))
    return Specimen(member.name, source, member)


def _is_tested(specimen: Specimen) -> bool:
    """A file that cannot be read stays, to be counted as failed."""
    if specimen.member is None:
        return True
    test = specimen.member.test
    return bool(test.shear or test.load or test.curve)
