"""A few analyses need no compiler, and give the same numbers without it."""

import json
import os
import subprocess
import sys

from pytest import approx

import nlshear

SIMPLE = nlshear.load("s1m").document
BARS = [*SIMPLE["bars"], SIMPLE["bars"][0] | {"depth": 105, "ratio": "7 %"}]
BEAMS = [
    SIMPLE,
    nlshear.load("iii-1.85-03b-v").document,
    SIMPLE | {"self_weight": True, "distributed_loads": [{"start": 0, "end": 3400}]},
    SIMPLE
    | {
        "bars": BARS,
        "supports": [*SIMPLE["supports"], {"x": 6800, "plate": 150}],
        "loads": [*SIMPLE["loads"], {"x": 5100, "plate": 300}],
    },
]
FORMS = [(0, "2pkt:original"), (0, "2pkt:extended"), *((index, "2pkt") for index in range(4))]
PLAIN = """
import json, sys, nlshear
from nlshear_kernels import cache
cache._LOADING = float("inf")
with cache.interpreted():
    found = [nlshear.analyse(*job).to_dict() for job in json.load(sys.stdin)]
print(json.dumps([[one["peak_load"], one["deflection_at_peak"]] for one in found]))
assert "numba" not in sys.modules
"""
FIRST = """
import nlshear
from nlshear_kernels import kinematic_start
kinematic_start._PATIENCE = float("inf")
print(nlshear.analyse("s1m").peak_load)
"""


def python(code, given="", **environment):
    command, env = [sys.executable, "-c", code], os.environ | environment
    done = subprocess.run(command, input=given, env=env, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


def test_a_command_gets_the_compiled_answers_without_numba():
    jobs = [(BEAMS[index], method) for index, method in FORMS]
    for job, found in zip(jobs, python(PLAIN, json.dumps(jobs)), strict=True):
        result = nlshear.analyse(*job)
        assert found == approx([result.peak_load, result.deflection_at_peak], rel=1e-5)


def test_the_first_analysis_after_installing_compiles_nothing(tmp_path):
    found = python(FIRST, NUMBA_CACHE_DIR=str(tmp_path))
    assert found == approx(nlshear.analyse("s1m").peak_load)
    assert not list(tmp_path.rglob("*.nbc"))
