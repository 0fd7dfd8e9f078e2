import numpy as np
import pytest

import nlshear
from nlshear.result import Curve, Response, finish
from nlshear.studies.measured import curve_errors, measured_curve

# A test that rises to 1000 kN at 2 mm and 1800 kN at 8 mm, then falls.
DEFLECTIONS, LOADS = [0, 2, 8, 12], [0, 1000, 1800, 900]
ENERGY = 1000 + 6 * 1400
ROWS = "0,0\n2.5,1000\n8,1800\n12,900\n"


@pytest.fixture
def measure(tmp_path):
    def measured(text, overrides=None, encoding="utf-8"):
        (tmp_path / "curve.csv").write_bytes(text.encode(encoding))
        keys = {"test.curve": str(tmp_path / "curve.csv"), **(overrides or {})}
        return measured_curve(nlshear.load("s1m", keys))

    return measured


def predicted(deflections, loads):
    load = np.array(loads) * 1e3
    curve, top = Curve(np.array(deflections, dtype=float), load, load / 2), load.argmax()
    return finish(Response("ok", load[top], load[top] / 2, deflections[top], "", curve),
                  "2pkt", "SI", (), 0)  # fmt: skip


def logged(seed, noise, count):
    """The test as a logger sees it, with three unloading loops, in no order."""
    random = np.random.default_rng(seed)
    deflection = np.linspace(0, 12, count)
    parts = [np.column_stack([deflection, np.interp(deflection, DEFLECTIONS, LOADS)])]
    for turn in (3, 6, 10):
        share = np.linspace(0, 1, count // 6)[1:-1]
        for bulge in (1, 1.4):
            load = np.interp(turn, DEFLECTIONS, LOADS) * share**bulge
            parts.append(np.column_stack([turn * (0.3 + 0.7 * share), load]))
    points = random.permutation(np.vstack(parts))
    return points + noise * random.normal(size=points.shape) * [2, 1800]


def as_csv(points):
    return "deflection_mm,load_kN\n" + "\n".join(f"{x:.4f},{y:.2f}" for x, y in points)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (ROWS, "utf-8"),
        (ROWS.replace(",", "  "), "utf-8"),
        ("Prüfung 3\n\nWeg [mm];Kraft [kN]\n" + ROWS.replace(",", ";").replace(".", ","), "cp1252"),
        ("DEFLECTION\tLOAD\n" + ROWS.replace(",", "\t"), "utf-16"),
        ("shear_kN,deflection_m\n450,0.012\n500,2.5e-3\n900,0.008\n", "utf-8"),
        ("x,y\n-2.5,-1000\n-8,-1800\n,\n-9,NaN\n-12,-900\n", "utf-8"),
        ("x,y\n2.5,500\n8,900\n12,450\n", "utf-8"),  # the shear, as test.shear shows
        ("d,P\n0.25 cm,1 MN\n8,1800\n12,900\n", "utf-8"),
        (
            "Gain,1,2,1\nZero,0,0,0\nRange,9,9,9\nTime,Load step,Load,LVDT\ns,-,kN,mm\n"
            "1,1,1000,2.5\nTime,Load step,Load,LVDT\ns,-,kN,mm\n"
            "2,2,1800,8\n3,3,10,4\n4,4,900,12\n5,5,0,9\n",
            "utf-8",
        ),
    ],
)
def test_a_curve_reads_the_same_however_it_was_written(measure, text, encoding):
    curve = measure(text, encoding=encoding)
    assert curve.deflection == pytest.approx([0, 2.5, 8, 12])
    assert curve.load == pytest.approx(LOADS)
    assert curve.shear == pytest.approx(np.array(LOADS) / 2)


def test_us_units_and_a_load_per_point_are_converted(measure):
    loads = [{"x": x, "plate": 300} for x in (1200, 2200)]
    curve = measure("midspan_deflection_in,load_per_point_kip\n0.1,50\n0.2,100\n", {"loads": loads})
    assert (curve.deflection[-1], curve.load[-1]) == pytest.approx((5.08, 889.64), rel=1e-4)
    assert "midspan" in curve.notes[-1]


def test_unclear_columns_are_asked_for(measure):
    text = "LVDT1 (mm),LVDT2 (mm),Load (kN)\n1,2,1000\n3,8,1800\n"
    with pytest.raises(nlshear.InputError, match="curve_columns"):
        measure(text)
    keys = {"test.curve_columns": ["lvdt2", "3"], "test.curve_force": "shear"}
    curve = measure(text, keys)
    assert (curve.deflection[-1], curve.load[-1]) == (8, 3600)


@pytest.mark.parametrize(
    "text",
    ["", "x,y\n", "x,y\n1,1\n", "1000,2\n1800,8\n", "time,load\n1,2\n2,3\n", "x,y (t)\n1,2\n2,3\n"],
)
def test_a_file_without_a_clear_curve_is_refused(measure, text):
    with pytest.raises(nlshear.InputError, match=r"curve\.csv"):
        measure(text)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("noise", "count"), [(0, 37), (0, 601), (0.003, 301), (0.01, 3001)])
def test_the_envelope_ignores_order_loops_and_noise(measure, seed, noise, count):
    curve = measure(as_csv(logged(seed, noise, count)))
    errors = curve_errors(curve, predicted(DEFLECTIONS, LOADS))
    assert abs(errors["peak"]) <= 1.5 * noise + 1e-4
    assert abs(errors["secant_stiffness"]) <= 3 * noise + 1e-4
    assert max(abs(errors["deflection_at_peak"]), abs(errors["energy"])) <= 5 * noise + 1e-4


def test_a_spike_is_left_out_and_counted(measure):
    curve = measure(as_csv([*logged(0, 0.003, 601), (5, 2500), (9999, 300), (1, 99999)]))
    assert curve.load.max() == pytest.approx(1800, rel=0.01)
    assert curve.deflection.max() == pytest.approx(12, rel=0.01)
    assert curve.notes == ("Readings that were lone spikes are left out: 3.",)


def test_errors_are_those_of_a_hand_calculation(measure):
    curve = measure(as_csv(zip(DEFLECTIONS, LOADS, strict=True)))
    assert curve_errors(curve, predicted([0, 10, 9], [0, 2000, 500])) == pytest.approx(
        {
            "peak": 2000 / 1800 - 1,
            "deflection_at_peak": 10 / 8 - 1,
            "secant_stiffness": 200 / 500 - 1,
            "energy": 10_000 / ENERGY - 1,
        }
    )


def test_a_result_without_a_curve_has_only_an_error_in_peak(measure):
    curve = measure(ROWS)
    errors = curve_errors(curve, finish(Response("ok", 900e3, 450e3), "stm:ec2", "SI", (), 0))
    assert list(errors.values()) == [-0.5, None, None, None]
    assert curve_errors(curve, finish(Response("not_converged", 1.0), "fe", "SI", (), 0)) is None


@pytest.mark.parametrize(("offset", "noted"), [(0, False), (5, True), (-1.5, True)])
def test_a_gauge_that_was_not_zeroed_is_pointed_out(measure, offset, noted):
    notes = measure(as_csv(logged(0, 0.01, 600) + np.array([offset, 0]))).notes
    assert any("Zero the gauge" in note for note in notes) == noted
