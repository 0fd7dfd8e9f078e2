"""Keeping a kernel's machine code on disk, and finding it again.

The machine code on disk only saves time. Where it is damaged or cannot be written, a kernel is
compiled and runs all the same.
"""

import hashlib
import logging
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, cast

import numba
from numba.core import caching, serialize
from numba.core.runtime.nrt import rtsys

_IMPORT = re.compile(r"^from nlshear_kernels(\.\w+| import (?:\([^)]*|.*))", re.MULTILINE)
_NOT_KEPT = (
    "The compiled code cannot be kept, so every run compiles it again. "
    "Set NUMBA_CACHE_DIR to a folder that you can write to and that has room."
)
_log = logging.getLogger("nlshear")


class _Summed(caching.CompileResultCacheImpl):
    """Machine code with its checksum, since running damaged code may give any number."""

    def reduce(self, cres: Any) -> tuple[bytes, bytes]:
        code = serialize.dumps(super().reduce(cres))
        return hashlib.sha256(code).digest(), code

    def rebuild(self, target_context: Any, payload: tuple[bytes, bytes]) -> Any:
        checksum, code = payload
        if hashlib.sha256(code).digest() != checksum:
            return None
        return super().rebuild(target_context, pickle.loads(code))


class _Files(caching.FunctionCache):
    _impl_class: Any = _Summed

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Without first importing all that numba can compile, which loading does not need."""
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)


class Store(caching.NullCache):
    """What numba asks for a kernel's machine code, and hands it to once it is compiled."""

    def __init__(self, function: Callable[..., Any], missing: Callable[[bool], None]) -> None:
        """`missing` is called before each compilation, with whether its code can be kept."""
        self.missing = missing
        self.folder = _folder(function.__module__)
        self.files = _files_in(self.folder, function) if self.folder else None

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if self.files:
            try:
                found = self.files.load_overload(sig, target_context)
                # Two processes that save at once can leave one's code under the other's signature.
                if found and found.signature.args == tuple(sig):
                    return found
            except Exception:  # unpickling a damaged file can raise anything
                with suppress(OSError):
                    self.files.flush()
        self.missing(bool(self.files and self.folder and _takes(self.folder, b"room")))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if self.files:
            with suppress(Exception):  # a full disk, or a damaged index that cannot be replaced
                self.files.save_overload(sig, cres)
                return
        _say_not_kept()


@cache
def _say_not_kept() -> None:
    _log.warning(_NOT_KEPT)


def _files_in(folder: Path, function: Callable[..., Any]) -> _Files | None:
    """None where numba cannot use the folder. One of its own choice might hold stale code."""
    config = cast(Any, numba.config)
    users_folder, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        files = _Files(function)
    except (RuntimeError, OSError):
        return None
    finally:
        config.CACHE_DIR = users_folder
    return files if Path(files.cache_path).is_relative_to(folder) else None


def _takes(folder: Path, content: bytes = b"") -> bool:
    """Whether a file with this content can be written in the folder."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(content)
    except OSError:
        return False
    return True


@cache
def _folder(module: str) -> Path | None:
    """A writable folder named for the source of a module and of the kernels that it imports.

    numba's own cache misses a change in a function that is called from another file.
    """
    digest = hashlib.sha256(f"{numba.__version__} {sys.version}".encode())
    for path in sorted(_sources(Path(str(sys.modules[module].__file__)), set())):
        digest.update(str(path).encode() + path.read_bytes())
    return next(filter(_takes, (root / digest.hexdigest()[:16] for root in _roots())), None)


def _sources(path: Path, seen: set[Path]) -> set[Path]:
    seen.add(path)
    text = path.read_text(encoding="utf-8")
    names = {name for line in _IMPORT.findall(text) for name in re.findall(r"\w+", line)}
    for other in Path(__file__).parent.glob("*.py"):
        if other not in seen and other.stem in names:
            _sources(other, seen)
    return seen


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "nlshear"
    yield Path(__file__).parent / "__pycache__"
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    yield Path(home or os.path.expanduser("~/.cache")) / "nlshear"
