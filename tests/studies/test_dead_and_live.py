"""The studies of a member with dead and live loads."""

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.report import sweep_page
from nlshear.report.summary import summary_table
from nlshear.result import Curve, Response, finish
from nlshear.studies.assess.placement import Course
from nlshear.studies.measured import measured_curve

MESH = {"ratio": 0.003, "spacing": 200, "fy": 420}
GIRDER = {
    "units": "SI",
    "section": {"width": 500, "height": 1500},
    "concrete": {"fc": 35},
    "bars": [{"depth": 1380, "count": 6, "diameter": 25, "fy": 420, "anchorage": "full"}],
    "stirrups": MESH,
    "web_bars": MESH,
    "supports": [{"x": 0, "plate": 500}, {"x": 3600, "plate": 500}],
    "loads": [{"x": 1800, "plate": 500, "dead": 700, "live": 450}],
}
COUNTS = {"bars.0.count": [10, 5, 6, 8]}
# Dead load at one third of the span, and live load at two thirds.
TWO_LOADS = {
    **GIRDER,
    "loads": [{"x": 1200, "plate": 300, "dead": 600}, {"x": 2400, "plate": 300, "live": 300}],
}


@pytest.fixture
def sweep(monkeypatch):
    monkeypatch.setattr(sweep_page, "write_report", lambda _: None)

    def run(vary, *methods, member=GIRDER, jobs=1, **options):
        return nlshear.sweep(member, vary, *methods, jobs=jobs, progress=False, **options)

    return run


def passing(rows):
    return sweep_page.summary_blocks(rows)[1]


def test_a_sweep_of_the_live_load_gives_the_live_factor(sweep):
    rows = sweep({"loads.0.live": [200, 400]})
    for row in rows:
        assert row["live_factor"] == approx((row["peak_load"] - 700) / row["loads.0.live"])
        assert "verdict" not in row
    assert rows.figures()["live-factor"].axes[0].get_xlabel() == "loads.0.live (kN)"
    table, warnings = sweep_page.summary_blocks(rows)
    assert table.rows[0][-2:] == [rows[1]["live_factor"], rows[0]["live_factor"]]
    assert not any("same peak" in text for text in warnings.items)


def test_a_sweep_finds_the_least_steel_that_passes(sweep):
    # 1.2 × 700 + 1.6 × 450 = 1560 kN. The lever arm is about 1.3 m, and the struts reach from the
    # supports to the plate's quarter points, so the tie takes 780 × 1.675 / 1.3 = 1005 kN. A bar
    # gives 0.75 × 420 × 491 = 154.6 kN, so 6.5 are needed.
    rows = sweep(COUNTS, check=True)
    assert [row["verdict"] for row in rows] == ["pass", "fail", "fail", "pass"]
    for row in rows:
        assert (row["method"], row["combination"][:3]) == ("stm:aci318-19", "1.2")
        assert row["utilisation"] == approx(6.5 / row["bars.0.count"], rel=0.05)
        assert row["design_load"] == approx(1560 / row["utilisation"])
        assert row["rating_factor"] == approx((row["design_load"] - 840) / 720)
        assert "tie" in row["governs"]
    assert passing(rows).rows == [
        ["stm:aci318-19", "8", rows[3]["utilisation"], "10", "2 pass, 2 fail"]
    ]
    lines = rows.figures()["utilisation"].axes[0].lines
    assert list(lines[0].get_xdata()) == [5, 6, 8, 10]
    assert any(list(line.get_ydata()) == [1, 1] for line in lines)


def test_a_case_that_fails_in_its_detailing_does_not_count_as_passing(sweep):
    strong = nlshear.load(GIRDER, {"bars.0.count": 10})
    rows = sweep({"web_bars.ratio": "0.1%,0.3%"}, member=strong, check=True)
    assert rows[0]["utilisation"] < 1 and rows[0]["verdict"] == "fail"
    assert passing(rows).rows[0][1] == "0.3%"


def test_the_code_gives_the_combination_for_every_method(sweep):
    rows = sweep({"concrete.fc": [35, -1]}, "stm,2pkt", check=True, code="ec2")
    assert [row["method"] for row in rows][:2] == ["stm:ec2", "2pkt"]
    for row in list(rows)[:2]:
        assert row["design_load"] * row["utilisation"] == approx(1.35 * 700 + 1.5 * 450)
    assert (rows[2]["status"], rows[2]["verdict"]) == ("invalid", None)
    assert "1 undetermined" in passing(rows).rows[0][-1]


def test_a_checked_sweep_resumes_on_workers_and_refuses_other_rows(sweep, tmp_path):
    table, vary = tmp_path / "s.csv", {"bars.0.count": [6, 8, 10]}
    sweep(vary, check=True, out=table)
    whole = table.read_bytes()
    table.write_bytes(whole[: len(whole) // 2])
    sweep(vary, check=True, out=table, jobs=2)
    assert table.read_bytes() == whole
    for other in ({"check": True, "code": "ec2"}, {}):
        with pytest.raises(nlshear.InputError, match="another file"):
            sweep(vary, "stm:aci318-19", out=table, **other)
    assert table.read_bytes() == whole


@pytest.mark.parametrize(
    ("words", "fix"),
    [
        (["--check"], "gives no size"),
        (["--code", "ec2"], "Add --check"),
        (["--check", "--code", "ec3"], "not an edition"),
    ],
)
def test_a_check_that_cannot_be_made_is_refused_at_once(cli, tmp_path, words, fix):
    run = cli("sweep", "s1m", "--vary", "concrete.fc=30,40", "--out", tmp_path / "s.csv", *words)
    assert run.exit_code == 2 and fix in run.stderr
    assert not list(tmp_path.iterdir())


def test_the_command_says_what_passes_and_draws_it(cli, tmp_path):
    loads = ("--set", "loads.0.dead=100", "--vary", "loads.0.live=100,2000")
    run = cli("sweep", "s1m", *loads, "--check", "-m", "2pkt", "-j", 1, "--out", tmp_path / "s.csv")
    assert run.exit_code == 0 and "Values of loads.0.live (kN) that pass" in run.stdout
    assert "1 pass, 1 fail" in run.stdout and (tmp_path / "s-utilisation.png").exists()
    assert "rating factor" in (tmp_path / "s.html").read_text(encoding="utf-8")


def test_the_table_and_the_report_show_the_live_factor_where_there_is_one(tmp_path):
    member = nlshear.load(GIRDER)
    result = nlshear.analyse(member)
    table = summary_table(member, [result])
    assert table.rows[0][table.header.index("live\nfactor")] == approx(
        (result.peak_load - 700) / 450
    )
    assert "live factor " in nlshear.write_report(member, result, tmp_path).read_text("utf-8")
    assert "live\nfactor" not in summary_table(member, [nlshear.analyse("s1m")]).header


@pytest.mark.parametrize(
    ("force", "values"), [("load", (300, 600, 900, 2100)), ("shear", (200, 400, 500, 1200))]
)
def test_a_measured_load_is_the_total(tmp_path, force, values):
    # The left reaction is 400 + L / 3 and the right one 200 + 2 L / 3, under a live load L.
    rows = "".join(f"{x},{value}\n" for x, value in enumerate(values, 1))
    (tmp_path / "c.csv").write_text(f"deflection_mm,{force}_kN\n{rows}")
    curve = measured_curve(nlshear.load(TWO_LOADS, {"test.curve": str(tmp_path / "c.csv")}))
    assert curve.load == approx([0, 300, 600, 900, 2100])
    assert curve.shear == approx([0, 200, 400, 500, 1200])


def test_a_test_is_held_against_the_total_load():
    member = nlshear.load(TWO_LOADS, {"test.load": 3000})
    (row,) = nlshear.validate(member, "2pkt", jobs=1, progress=False).tests
    live = nlshear.analyse(member).live_factor * 300
    assert row["ratio"] == approx(3000 / (600 + live))


def test_unloading_recovers_nothing_of_what_the_dead_load_causes():
    line = np.array([0.0, 4, 10])
    course = Course(line / 10, line / 10, line, {"deflection": line}, peak=2)
    assert course.shown("deflection", 0.4, 0.3) == approx([0, 4, 4 + 0.3 * 6])


@pytest.mark.parametrize("unloaded", [False, True])
def test_the_dead_loads_own_deflection_is_assessed_as_its_shear(unloaded):
    member = nlshear.load(TWO_LOADS)
    curve = nlshear.analyse(member).curve
    rising = slice(curve.load.argmax())
    reading = float(np.interp(600, curve.load[rising], curve.deflection[rising]))
    found = nlshear.assess(member, deflection=reading, unloaded=unloaded, progress=False)
    assert found.shear_reached == approx(400 if found.span.start == 0 else 200, rel=0.02)
    assert any("dead load of 600 kN stays on" in text for text in found.assumptions)


def test_no_reading_is_placed_on_a_shear_that_the_live_loads_lower(monkeypatch):
    member = nlshear.load(TWO_LOADS)
    curve = Curve(np.array([0.0, 1, 5]), np.array([0, 6e5, 9e5]), np.array([0, 4e5, 3e5]))
    result = finish(Response("ok", 9e5, 3e5, 5.0, curve=curve), "fe", "SI", (), 0)
    monkeypatch.setattr("nlshear.studies.assess.prediction.analyse", lambda *_: result)
    found = nlshear.assess(member, deflection=2, progress=False)
    assert (found.status, found.residual_capacity) == ("not_applicable", None)
    assert "live loads lower the shear" in found.warnings[0]
