"""A study's table: rows saved as they finish, and found again after any kind of stop.

A row is one line, so a torn one is known and run again.
"""

import codecs
import csv
import hashlib
import io
import json
import logging
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from nlshear.errors import InputError
from nlshear.formats.output import csv_cell, replacing, unwritable
from nlshear.version import __version__

FORMAT_VERSION = 1
BETWEEN = " | "
"""Separates the sentences in a cell."""
ELSEWHERE = "Write to another file, or delete this one to start again."
_OTHER_RELEASE = (
    "%d of the rows come from nlshear %s, whose results may since have been corrected. To run them "
    "again, write to another file or delete this one."
)
_log = logging.getLogger("nlshear")


class SavedRows:
    """An open table. It is sorted, and rid of superseded rows, when the study is complete.

    Its columns include `status`, `format_version` and `nlshear`.
    """

    def __init__(self, path: Path, file: BinaryIO, columns: Sequence[str], count: int) -> None:
        self.path, self.file, self.columns = path, file, list(columns)
        self.offsets = np.zeros(count, dtype=np.int64)
        """Where each row starts in the file; 0 for one that is still to run."""
        with writing(path):
            self._recover()

    @property
    def done(self) -> int:
        return int(np.count_nonzero(self.offsets))

    def missing(self) -> Iterator[int]:
        return (row for row in range(len(self.offsets)) if not self.offsets[row])

    def write(self, row: int, cells: Mapping[str, Any]) -> None:
        """Save a row, given by column."""
        cells = {**cells, "format_version": FORMAT_VERSION, "nlshear": __version__}
        with writing(self.path):
            self.offsets[row] = self.file.seek(0, os.SEEK_END)
            self.file.write(line_of([cells.get(name) for name in self.columns]))
            self.file.flush()

    def read(self, row: int) -> dict[str, str]:
        return dict(zip(self.columns, cells_of(self._line(row)), strict=False))

    def finish(self, order: Iterable[int] | None = None) -> None:
        """Put the rows in this order, or else in that of their numbers."""
        with writing(self.path), replacing(self.path) as draft:
            with draft.open("wb") as tidy:
                tidy.write(line_of(self.columns))
                tidy.writelines(map(self._line, order or range(len(self.offsets))))
                tidy.flush()
                os.fsync(tidy.fileno())
            if sys.platform == "win32":  # which cannot replace an open file
                self.file.close()

    def _number_of(self, cells: Mapping[str, str]) -> int | None:
        """Which row a saved one is; None for one that is not wanted any more."""
        raise NotImplementedError

    def _other_columns(self, found: list[str]) -> list[str]:
        """The columns to go on with, in a table that has these."""
        raise InputError(f"{self.path}: holds another table. {ELSEWHERE}")

    def _line(self, row: int) -> bytes:
        self.file.seek(int(self.offsets[row]))
        return self.file.readline()

    def _recover(self) -> None:
        self.file.seek(0)
        header = line_of(self.columns)
        first = self.file.readline(len(header) + len(codecs.BOM_UTF8) + 1)
        if header.startswith(first) and first != header:
            self.file.truncate(0)
            self.file.write(header)
            self.file.flush()
        elif cells_of(first) != cells_of(header):
            self.columns = self._other_columns(cells_of(first))
        end, releases = self.file.tell(), Counter[str]()
        for count, line in enumerate(self.file, 2):
            if not line.endswith(b"\n"):
                break
            if line.strip() and (release := self._note(cells_of(line), end, count)):
                releases[release] += 1
            end += len(line)
        self.file.truncate(end)
        if self.done:
            _log.info("%s already has %d of the %d rows.", self.path, self.done, len(self.offsets))
        for release, count in releases.items():
            if release != __version__:
                _log.warning(_OTHER_RELEASE, count, release)

    def _note(self, cells: list[str], offset: int, count: int) -> str | None:
        """Record a saved row and give its release, unless it is worth another try."""
        row = dict(zip(self.columns, cells, strict=False))
        try:
            if int(row["format_version"]) > FORMAT_VERSION:
                raise InputError(f"{self.path}: is in a newer format. Upgrade nlshear to read it.")
            number = self._number_of(row)
            if number is None or row["status"] in ("invalid", "error"):
                return None
            self.offsets[number] = offset
            return row["nlshear"]
        except InputError:
            raise
        except (KeyError, ValueError, IndexError):
            raise InputError(
                f"{self.path}, row {count}: is damaged. Delete that row, and it will be run again."
            ) from None


@contextmanager
def locked(path: Path, study: str) -> Iterator[BinaryIO]:
    """The file at `path`, new or resumed, and locked against a second study."""
    with writing(path):
        file = path.open("a+b")
    try:
        with writing(path):
            _lock(file, path, study)
        yield file
    finally:
        with suppress(OSError):  # only a row whose failure has been reported is still unwritten
            file.close()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns a failure to write into a message."""
    try:
        yield
    except OSError as error:
        sentence = unwritable(path, error, "Give a file that you can write to.")
        raise InputError(f"{sentence} Any rows saved so far are kept.") from None


def _lock(file: BinaryIO, path: Path, study: str) -> None:
    if sys.platform != "win32":
        import fcntl

        try:  # unlike flock, this is not handed down to workers, which may outlive a kill
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError(f"{path}: another {study} is writing to it. Wait for that.") from None
        except OSError:
            return  # a file system without locks


def line_of(cells: Sequence[object]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(csv_cell(c).replace("\n", " ") for c in cells)
    return text.getvalue().encode()


def cells_of(line: bytes) -> list[str]:
    try:
        return next(csv.reader([line.decode("utf-8-sig", errors="replace")]), [])
    except csv.Error:
        return []


def temporary_table() -> Path:
    """In a folder of its own, which the caller removes."""
    try:
        return Path(tempfile.mkdtemp()) / "table.csv"
    except OSError as error:
        raise unwritable("A temporary table", error, "Name a file for it, with out.") from None


def digest_of(document: Mapping[str, Any], folder: Path, *others: Any) -> str:
    """Changes with a member's document, the other inputs, and the files that any of them name."""
    inputs = [{key: item for key, item in document.items() if key not in ("name", "test")}, *others]
    digest = hashlib.sha256(json.dumps(_canonical(inputs), sort_keys=True, default=str).encode())
    for text in sorted(set(_texts(inputs))):
        with suppress(OSError, ValueError):
            if Path(text).suffix[1:].isalpha() and (path := folder / text).is_file():
                digest.update(path.read_bytes())
    return f"x{digest.hexdigest()[:15]}"  # a letter first, or a spreadsheet may see a number


def _canonical(tree: Any) -> Any:
    """The tree with 30 and 30.0 alike."""
    if isinstance(tree, dict):
        return {key: _canonical(item) for key, item in tree.items()}
    if isinstance(tree, list | tuple):
        return [_canonical(item) for item in tree]
    return int(tree) if isinstance(tree, float) and tree.is_integer() else tree


def _texts(tree: Any) -> Iterator[str]:
    if isinstance(tree, str | Path):
        yield str(tree)
    elif isinstance(tree, dict | list | tuple):
        for item in tree.values() if isinstance(tree, dict) else tree:
            yield from _texts(item)
