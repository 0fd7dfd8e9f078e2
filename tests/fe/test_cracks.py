"""Crack widths as a gauge would read them, against tests and EN 1992-1-1:2004, 7.3.4."""

import math

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.service import width_at
from tests.fe.test_members import PUBLISHED, slender
from tests.fe.test_reading import BEAM, bars, fe, plates

FT = 2.9  # fctm of C30


def eurocode(stress, diameter, ratio, k2):
    """Equations 7.8, 7.9 and 7.11, with kt = 0.4 as in the laws, ribbed bars and 40 mm of cover."""
    strain = max(stress - 0.4 * FT / ratio * (1 + 6.5 * ratio), 0.6 * stress) / 200e3
    return (3.4 * 40 + 0.425 * 0.8 * k2 * diameter / ratio) * strain


def width(result, load, key="crack_width"):
    rising = slice(result.curve.load.argmax() + 1)
    widths = np.array(result.details["along_curve"][key])
    return width_at(result.curve.load[rising], widths[rising], load)


@pytest.mark.parametrize("diameter", [16, 25])
def test_a_tie_cracks_as_eurocode_says(diameter):
    area = math.pi * diameter**2  # of four bars, in a section of 200 by 200
    tie = {
        "units": "SI",
        "region": {"outline": [[0, 0], [200, 0], [200, 2000], [0, 2000]], "thickness": 200},
        "concrete": {"fc": 30, "ft": FT},
        "bars": [bars(1, diameter, path=[[x, 0], [x, 2000]]) for x in (25, 75, 125, 175)],
        "supports": [{"start": [0, 0], "end": [200, 0], "clamped": True}],
        "loads": [{"start": [0, 2000], "end": [200, 2000], "distributed": True, "angle": 90}],
    }
    result = fe(tie, region__depth=400, fe__element_size=50)
    assert result.status == "ok"
    found = width(result, 350 * area / 1000)
    assert found == approx(eurocode(350, diameter, area / 200**2, 1.0), rel=0.3)


@pytest.mark.parametrize("count", [3, 5])
def test_a_beam_cracks_as_eurocode_says(count):
    """At the bars' level, near 300 MPa. A depth of 2.5 (h − d) works with them."""
    result = fe(slender(bars=[bars(count, 20, depth=450)]), concrete__ft=FT)
    fields = result._response.drawing
    state = min(fields.snapshots[: fields.peak], key=lambda at: abs(at.bar_stress.max() - 300))
    levels = fields.mesh.nodes[fields.mesh.cells, 1]
    found = state.crack_width[(levels.min(axis=1) <= 50) & (levels.max(axis=1) > 50)].max()
    assert found == approx(eurocode(state.bar_stress.max(), 20, count * 314 / 37500, 0.5), rel=0.3)


@pytest.mark.parametrize("name", ["iii-1.2-03a-v", "iii-1.85-03b-v", "iv-2123-1.85-03a-v"])
def test_wangs_beams_have_cracked_in_service_and_keep_to_0_016_in(name):
    result = nlshear.analyse(nlshear.load(PUBLISHED / f"wang-2023/{name}.toml"), "fe")
    assert 0.002 < width(result, result.peak_load / 3) < 0.016


def test_close_thin_bars_make_finer_cracks_than_the_same_steel_in_thick_ones():
    def web(diameter):
        steel = {"legs": 4, "diameter": diameter, "spacing": diameter**2, "fy": 500}
        return width(fe(BEAM, stirrups=steel, web_bars=steel), 2500)

    assert web(8) < 0.8 * web(20)


def test_each_span_has_its_own_crack():
    """The short span has twice the shear. The long one mirrors itself in the beam turned round."""
    result, turned = (fe(BEAM, loads=plates(x)) for x in (1200, 2400))
    short, long = result.details["by_span"]
    assert [(span["start"], span["end"]) for span in (short, long)] == [(0, 1200), (1200, 3600)]
    assert short["shear"] == approx(2 * np.array(long["shear"]), abs=1)
    assert long["crack_width"] == approx(turned.details["by_span"][0]["crack_width"])
    widest = np.maximum(short["crack_width"], long["crack_width"])
    assert result.details["along_curve"]["widest_crack_width"] == approx(widest)


def test_half_a_model_reads_the_cracks_of_the_whole():
    half, whole = (fe(BEAM, fe__symmetry=symmetry) for symmetry in (True, False))
    left, right = half.details["by_span"]
    assert left["crack_width"] == approx(right["crack_width"])
    for key in ("crack_width", "crack_width_anywhere"):
        assert width(half, 1500, key) == approx(width(whole, 1500, key), rel=0.05)
