import re

import pytest

import nlshear
from nlshear import accuracy
from nlshear.member.families import parameters_of
from nlshear.member.likeness import Family
from nlshear.methods import COMPARED, METHODS
from nlshear.notes import Topic
from nlshear.report.summary import summary_table
from nlshear.result import Span
from validation import accuracy as record
from validation import accuracy_pages

RENEW = "Renew it with: python -m validation.accuracy TABLES --stale (docs/validation.md)"


@pytest.mark.parametrize("method", METHODS)
def test_the_recorded_statistics_are_of_the_method_as_it_stands(method):
    changes = "; ".join(record.changes(method))
    assert not changes, f"The accuracy of {method} is out of date: {changes}. {RENEW}"


@pytest.mark.parametrize(("by", "stale"), [(1.004, False), (1.006, True), (None, True)])
def test_a_prediction_that_moves_or_was_never_recorded_is_stale(by, stale, monkeypatch):
    moved = {name: by * peak for name, peak in record.predictions("2pkt").items() if by}
    monkeypatch.setattr(record, "recorded", lambda: {"2pkt": {"predictions": moved}} if by else {})
    assert bool(record.changes("2pkt")) == stale


def test_the_manual_and_the_readme_quote_the_record():
    entries = record.recorded()
    for page, name, table in accuracy_pages.PARTS:
        assert accuracy_pages.marked(page, name)[0] == table(entries), RENEW


def test_the_readmes_result_is_what_compare_gives():
    number = re.compile(r"(?<=\| )[\d.]+(?= \|)")
    member = nlshear.load("s1m")
    fresh = accuracy_pages.markdown(summary_table(member, nlshear.compare(member)))
    shown = accuracy_pages.marked(accuracy_pages.README, "result")[0]
    assert number.split(shown) == number.split(fresh), RENEW
    old, new = ([float(cell) for cell in number.findall(table)] for table in (shown, fresh))
    assert old == pytest.approx(new, rel=record.TOLERANCE, abs=0.011), RENEW


def outside(member, method="2pkt:extended"):
    warnings = nlshear.analyse(member, method).warnings
    return " ".join(warning for warning in warnings if "validated range" in warning)


def test_a_result_carries_its_methods_scatter():
    scatter = nlshear.analyse(nlshear.load("s1m"), "2pkt:original").to_dict()["scatter"]
    assert scatter["n"] == 395 and scatter["p05"] < 1 < scatter["mean"]
    assert 0.1 < scatter["cov"] < 0.3


@pytest.mark.parametrize("method", COMPARED)
@pytest.mark.parametrize("example", ["s1m", "iii-1.85-03b-v"])
def test_a_tested_beam_is_inside_the_range(example, method):
    member = nlshear.load(example)
    assert accuracy.range_warnings(method, parameters_of(member), member.units) == ()


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"concrete.fc": 150}, "f'c is 150 MPa, and the tests run from 13.1 MPa to 120.1 MPa"),
        ({"bars.0.ratio": 0.002}, "ρl is 0.2 %"),
        ({"stirrups.ratio": 0.04}, "ρv is 4 %"),
        ({"section.height": 2200, "bars.0.depth": 2000}, "d is 2000 mm"),
        ({"supports.1.x": 6000, "loads.0.x": 3000}, "against slender beams with stirrups"),
        ({"loads.0.plate_width": 200}, "no test had plates narrower than the web"),
    ],
)
def test_a_member_unlike_the_tests_is_warned_of(overrides, words):
    assert words in outside(nlshear.load("s1m", overrides))


def test_another_kind_of_member_is_outside_the_range():
    parameters = parameters_of(nlshear.load("corbel"))
    (note,) = accuracy.range_warnings("2pkt:original", parameters, "SI")
    assert note.topic is Topic.UNTESTED and "not been measured against corbels" in note.text


def test_a_method_that_was_never_measured_says_so(monkeypatch):
    monkeypatch.setattr(accuracy, "_record", dict)
    result = nlshear.analyse(nlshear.load("s1m"), "2pkt")
    assert result.scatter is None and "has not been measured" in result.warnings[-1]


def test_the_span_that_governs_gives_a_over_d():
    girder = nlshear.load("iii-1.85-03b-v")
    assert parameters_of(girder, 0.72).numbers["a_d"] == pytest.approx(1.85)
    assert parameters_of(girder, 0.28).numbers["a_d"] == pytest.approx((255.25 - 71.41) / 38.6)


def test_the_range_is_judged_by_the_stirrups_of_the_critical_span():
    extra = {"extra_stirrups.0": {"start": 0, "end": 1700, "ratio": 0.003, "fy": 490}}
    girder = nlshear.load("s1m", extra)
    ratios = [parameters_of(girder, span=Span(x, x + 1700, 1)).numbers["rho_v"] for x in (0, 1700)]
    assert ratios[0] - ratios[1] == pytest.approx(0.003)


WALL = {
    "units": "SI",
    "region": {"outline": [[0, 0], [2000, 0], [2000, 1600], [0, 1600]], "thickness": 150},
    "concrete": {"fc": 30},
    "bars": [
        {"path": [[x, 0], [x, 1600]], "count": 4, "area": 1200, "fy": 450} for x in (100, 1900)
    ],
    "stirrups": {"ratio": 0.004, "fy": 450},
    "web_bars": {"ratio": 0.003, "fy": 450},
    "supports": [{"start": [0, 0], "end": [2000, 0], "clamped": True}],
    "loads": [
        {"x": 0, "y": 1400, "plate": 300, "angle": 0, "live": 100},
        {"start": [0, 1600], "end": [2000, 1600], "distributed": True, "dead": 900},
    ],
}


def test_a_clamped_rectangle_that_is_pushed_sideways_is_a_squat_wall():
    found = parameters_of(nlshear.load(WALL))
    assert found.family is Family.WALL
    assert found.numbers == pytest.approx(
        {"fc": 30, "d": 2000, "a_d": 0.7, "rho_l": 0.004, "rho_v": 0.004, "rho_h": 0.003}
        | {"axial": 900e3 / (30 * 150 * 2000)}
    )


@pytest.mark.parametrize(
    "change",
    [
        {"openings.0": {"x": 1000, "y": 700, "width": 400, "height": 400}},
        {"supports.0.end": [1200, 0]},
        {"loads.2": {"x": 0, "y": 700, "plate": 300, "angle": 0, "live": 100}},
    ],
)
def test_a_wall_with_an_opening_a_short_base_or_two_storeys_has_no_family(change):
    assert parameters_of(nlshear.load(WALL, change)).family is None


@pytest.mark.parametrize(
    ("example", "changes", "family"),
    [
        ("s1m", {}, Family.DEEP),
        ("s1m", {"supports.1.x": 8000, "loads.0.x": 4000, "stirrups": None}, Family.SLENDER),
        ("corbel", {}, Family.CORBEL),
        ("knee-joint", {}, Family.KNEE_JOINT),
    ],
)
def test_a_result_carries_the_scatter_of_its_own_family(example, changes, family):
    scatter = nlshear.analyse(nlshear.load(example, changes), "fe").scatter
    assert scatter.basis.startswith(f"{scatter.n} tests of {family}")


def test_a_member_of_no_family_gets_the_scatter_of_all_the_tests(monkeypatch):
    families = {
        "corbels": {"n": 10, "mean": 0.9, "cov": 0.0, "p05": 0.9},
        "squat walls": {"n": 10, "mean": 1.1, "cov": 0.0, "p05": 1.1},
    }
    monkeypatch.setattr(accuracy, "_record", lambda: {"fe": {"families": families}})
    scatter = accuracy.scatter_of("fe", None)
    assert (scatter.n, scatter.mean, scatter.cov, scatter.p05) == (20, 1, 0.1, 1)


def test_a_few_tests_that_agree_do_not_narrow_the_scatter(monkeypatch):
    families = {
        "corbels": {"n": 96, "mean": 1.0, "cov": 0.2, "p05": 0.7, "basis": "96 corbels"},
        "half-joints": {"n": 4, "mean": 1.0, "cov": 0.0, "p05": 1.0, "basis": "4 half-joints"},
    }
    monkeypatch.setattr(accuracy, "_record", lambda: {"fe": {"families": families}})
    scatter = accuracy.scatter_of("fe", Family.HALF_JOINT)
    assert (scatter.n, scatter.cov) == (4, pytest.approx(0.2 * 0.96**0.5, abs=1e-4))
    assert scatter.p05 == pytest.approx(0.96 * 0.7 + 0.04 * 1)
