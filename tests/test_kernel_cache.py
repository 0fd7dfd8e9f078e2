"""Compiled code on disk that is damaged or cannot be written costs a compilation, and no more."""

import errno
import importlib
import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numba import typeof
from numba.core import caching

from nlshear_kernels import ahead, cache, store
from nlshear_kernels.kinematic import Springs

SOURCE = "from nlshear_kernels.cache import kernel\n\n@kernel\ndef twice(x):\n    return 2 * x\n"
ONCE = ["Compiling. This happens only once."]


@pytest.fixture
def run(tmp_path, monkeypatch, caplog):
    """Calls a kernel as a new process would, and returns what was said."""
    (tmp_path / "doubling.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(store, "_roots", lambda: iter([tmp_path / "cache"]))

    def runner():
        store._folder.cache_clear()
        store._say_not_kept.cache_clear()
        caplog.clear()
        with cache.announced("Compiling."):
            assert importlib.import_module("doubling").twice(21) == 42
        del sys.modules["doubling"]
        return caplog.messages

    yield runner
    store._folder.cache_clear()


def with_a_flipped_byte(data):
    return data[: (at := len(data) // 3)] + bytes([data[at] ^ 0xFF]) + data[at + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbi", lambda data: b""),
        ("nbi", lambda data: data[:-20]),
        ("nbc", lambda data: b""),
        ("nbc", lambda data: bytes(len(data))),
        ("nbc", with_a_flipped_byte),
    ],
)
def test_a_damaged_file_is_compiled_again_and_replaced(run, tmp_path, suffix, damage):
    assert run() == ONCE
    (file,) = (tmp_path / "cache").rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert run() == ONCE
    assert run() == []


def test_without_a_folder_to_write_to_the_user_is_told_to_choose_one(run, tmp_path):
    (tmp_path / "cache").write_text("in the way")
    compiling, advice = run()
    assert compiling == "Compiling." and "Set NUMBA_CACHE_DIR" in advice


def test_on_a_full_disk_the_kernel_runs_without_being_kept(run, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", full)
    assert "cannot be kept" in run()[-1]
    assert not list(tmp_path.rglob("*.nbc"))


@cache.light_kernel
def inverse(x):
    return 1 / x


@cache.light_kernel
def twice_inverse(x):
    return 2 * inverse(x)


def test_a_light_kernel_is_interpreted_until_python_cannot_give_the_compiled_answer():
    with cache.interpreted():
        assert twice_inverse(4.0) == 0.5
        assert not twice_inverse.compiled.signatures
        assert twice_inverse(0.0) == math.inf


def test_a_description_gives_back_the_type_of_its_argument():
    springs = Springs(*[1.0] * len(Springs._fields))
    record = np.zeros(1, [("fc", float), ("ft", float)])[0]
    arguments = np.zeros((3, 1), np.uint32), ((0, 2), (2, 1)), springs, record, 2.0, 3, True
    text = json.dumps(ahead.describe(typeof(arguments)))
    assert ahead.described(json.loads(text)) == typeof(arguments)


def test_the_list_of_kernels_to_compile_side_by_side_is_current():
    """If it is not: python validation/kernel_calls.py"""
    script = Path(__file__).parents[1] / "validation" / "kernel_calls.py"
    found = subprocess.run([sys.executable, script, "plane"], capture_output=True, check=True)
    listed = json.loads(ahead.CALLS.read_text())["plane"]
    assert sorted(map(str, json.loads(found.stdout))) == sorted(map(str, listed))


def test_helpers_compile_the_listed_kernels_and_a_stale_entry_does_no_harm(tmp_path, monkeypatch):
    tripling = "\n@kernel\ndef thrice(x):\n    return 3 * x\n"
    (tmp_path / "listed.py").write_text(SOURCE + tripling)
    calls = [["listed.twice", "int64"], ["listed.thrice", "int64"], ["listed.gone"]]
    (tmp_path / "calls.json").write_text(json.dumps({"job": calls}))
    monkeypatch.setattr(ahead, "CALLS", tmp_path / "calls.json")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)
    listed = importlib.import_module("listed")
    ahead.compile_ahead("job", lambda: listed.twice(1), cores=2)
    with cache.postponing():
        assert (listed.twice(21), listed.thrice(14)) == (42, 42)
    assert len(list(tmp_path.rglob("*.nbc"))) == 2
