"""Found trusses: against the standard models, round openings, and as files to edit."""

import math
import tomllib
from dataclasses import replace

import pytest

import nlshear
from nlshear.codes import edition_named
from nlshear.io.truss_file import truss_file
from nlshear.methods import METHODS
from nlshear.stm.finder import search as finder
from nlshear.stm.finder.domain import domain_of
from nlshear.stm.finder.layout import Joint, Layout, Link
from nlshear.stm.finder.plates import Plate
from nlshear.stm.finder.trial import Trial
from nlshear.stm.finder.verify import faults

EDITIONS = [name.removeprefix("stm:") for name in METHODS if name.startswith("stm:")]
AASHTO = "aashto-2020"
FOUND = {"stm.model": "found"}
HOLE = {"openings": [{"x": 850, "y": 600, "diameter": 300}]}
LAYER = {"count": 6, "diameter": 25, "fy": 500}
GRID = {"ratio": 0.003, "fy": 500}
GIRDER = {
    "bars": [{"depth": 1095, **LAYER}, {"depth": 90, **LAYER}],
    "stirrups": GRID,
    "web_bars": GRID,
    "supports": [{"x": 0, "plate": 300}, {"x": 3400, "plate": 300}],
}


def run(source, changes=None, edition="aci318-19"):
    return nlshear.analyse(nlshear.load(source, changes), f"stm:{edition}")


def plates(*places):
    return [{"x": x, "plate": 300} for x in places]


def domain(changes=None):
    return domain_of(nlshear.load("s1m", changes).plane_body(), 33, 1095, edition_named(AASHTO))


@pytest.mark.parametrize("edition", EDITIONS)
def test_s1m_is_within_a_tenth_of_the_standard_model(sound, edition):
    found = sound("s1m", FOUND, edition)
    assert found.details["model"] == "found truss"
    assert found.peak_load == pytest.approx(run("s1m", None, edition).peak_load, rel=0.1)
    assert found.peak_shear == pytest.approx(found.peak_load / 2)


@pytest.mark.parametrize(
    "changes",
    [
        {"loads": plates(1100, 2300)},
        {"loads": plates(1000)},
        {"loads": [], "distributed_loads": [{"start": 0, "end": 3400}]},
        {"self_weight": True},
    ],
    ids=["two loads", "off centre", "distributed", "self-weight"],
)
def test_other_plain_beams_are_too(sound, changes):
    found = sound("s1m", GIRDER | changes | FOUND, AASHTO)
    assert found.peak_load == pytest.approx(run("s1m", GIRDER | changes, AASHTO).peak_load, rel=0.1)


def test_a_row_of_close_loads_shares_one_chord(sound):
    changes = GIRDER | {"loads": [{"x": x, "plate": 100} for x in range(300, 3200, 200)]}
    found = sound("s1m", changes | FOUND)
    assert found.peak_load == pytest.approx(run("s1m", changes).peak_load, rel=0.1)


def test_a_continuous_girder_is_under_its_mechanism(sound):
    """Hinges under each load and over the middle support, each with As fy × d at the most."""
    changes = GIRDER | FOUND | {"supports": plates(0, 3000, 6000), "loads": plates(1500, 4500)}
    mechanism = 2 * 6 * (6 * math.pi * 12.5**2 * 0.5 * 1110) / 3000
    assert 0.5 * mechanism < sound("s1m", changes, AASHTO).peak_load < mechanism


def test_an_overhang_hangs_on_the_top_bars(sound):
    changes = GIRDER | FOUND | {"overhang_right": 1500, "loads": plates(1700, 4600)}
    truss = sound("s1m", changes, AASHTO).details["truss"]
    top = {node["name"] for node in truss["nodes"] if node["at"][1] == pytest.approx(1110)}
    assert any(k["type"] == "tie" and {k["start"], k["end"]} <= top for k in truss["members"])


@pytest.fixture(scope="module")
def holed(sound):
    return sound("s1m", HOLE, AASHTO)


def test_an_opening_across_the_strut_lowers_the_bound(holed):
    assert 0.2 < holed.peak_load / run("s1m", None, AASHTO).peak_load < 0.8


def test_the_bound_round_an_opening_is_under_fe(holed, needs_gmsh):
    assert holed.peak_load < nlshear.analyse(nlshear.load("s1m", HOLE), "fe").peak_load


def test_a_mirrored_beam_in_other_units_gives_the_same(holed):
    layer = {"depth": "1095 mm", "count": 6, "ratio": 0.007, "fy": "652 MPa"}
    member = {
        "units": "US",
        "section": {"width": "400 mm", "height": "1200 mm"},
        "concrete": {"fc": "33 MPa"},
        "bars": [layer],
        "stirrups": {"ratio": 0.001, "fy": "490 MPa"},
        "supports": [{"x": f"{x} mm", "plate": "150 mm"} for x in (0, 3400)],
        "loads": [{"x": "1700 mm", "plate": "300 mm"}],
        "openings": [{"x": "2550 mm", "y": "600 mm", "diameter": "300 mm"}],
    }
    assert run(member, None, AASHTO).peak_load * 4.448222 == pytest.approx(holed.peak_load)


def test_an_opening_never_raises_the_bound(sound):
    """The finder may count level web bars as ties there, which the standard models leave out."""
    light = {"bars": [{"depth": 1095, **LAYER, "count": 2, "diameter": 16}], "web_bars": GRID}
    result = sound("s1m", light | {"openings": [{"x": 1700, "y": 700, "diameter": 100}]}, AASHTO)
    assert result.peak_load == pytest.approx(run("s1m", light, AASHTO).peak_load)
    assert result.details["governing"].startswith("the beam without its openings")


def test_extra_bars_never_lower_the_bound():
    idle = {"extra_bars": [{"path": [[1500, 500], [1900, 500]], **LAYER}]}
    assert run("s1m", idle).peak_load >= run("s1m").peak_load


def test_with_nothing_to_hang_the_load_on_there_is_no_truss():
    result = run("s1m", HOLE | {"stirrups": {"ratio": 0}})
    assert result.status == "not_applicable"
    assert "Add stirrups or bars" in result.warnings[0]


def test_any_polygon(sound):
    """By moments at the step, the 4 bars of the right span yield at 981 × 1310 / (0.4 × 1350)."""
    assert 1200 < sound("stepped-wall", edition=AASHTO).peak_load < 981 * 1310 / (0.4 * 1350)


def test_the_exported_truss_can_be_edited():
    member = nlshear.load("s1m", FOUND)
    document = tomllib.loads(truss_file(member, nlshear.analyse(member, f"stm:{AASHTO}")))
    (tie,) = document["truss"]["ties"]
    tie["area"] = 500
    rise = max(node["y"] for node in document["truss"]["nodes"]) - 105
    assert run(document, None, AASHTO).peak_load == pytest.approx(2 * 0.5 * 652 * rise / 1700)


def test_two_pins_push_through_the_centres_of_their_plates(sound):
    """The plate under the load governs: 0.85 f'c on 300 × 300 mm."""
    wall = {
        "units": "SI",
        "region": {"outline": [[0, 0], [3000, 0], [3000, 1500], [0, 1500]], "thickness": 300},
        "concrete": {"fc": 35},
        "bars": [{"path": [[50, 80], [2950, 80]], **LAYER}],
        "stirrups": GRID,
        "web_bars": GRID,
        "supports": [{"x": x, "y": 0, "plate": 300, "fix": "xy"} for x in (200, 2800)],
        "loads": [{"x": 1200, "y": 1500, "plate": 300}],
    }
    result = sound(wall)
    assert result.peak_load == pytest.approx(0.85 * 35 * 90, rel=1e-3)
    held = [node for node in result.details["truss"]["nodes"] if any(node["reaction"])]
    feet = [k["at"][0] - k["at"][1] * k["reaction"][0] / k["reaction"][1] for k in held]
    assert sorted(feet) == pytest.approx([200, 2800], abs=0.5)


def test_a_strut_through_an_opening_is_a_fault():
    solid = domain()
    found = finder.search(solid)[0]
    assert not list(faults(found.trial, found.solution))
    through = replace(found.trial, domain=domain(HOLE))
    assert any("leaves the concrete" in fault for fault in faults(through, found.solution))


def test_struts_side_by_side_share_the_room_beside_a_corner():
    holed = domain({"openings": [{"x": 1700, "y": 500, "width": 400, "height": 200}]})
    ends = (-1000 + 700j, 1000 + 700j, 1000 + 740j)
    links = Link(0, 1, force=1e5), Link(0, 2, force=1e5)
    trial = Trial(holed, Layout(tuple(Joint(at, 30, 30) for at in ends), links))
    (neck,) = (
        k
        for k in trial.necks(200)
        if k.struts == (1, 0) and k.passing[0].point.real < 0 and k.passing[0].point.imag == 600
    )
    assert neck.width == pytest.approx(2 * (100 + 116) / 2, rel=1e-3)


def test_a_divided_support_needs_both_its_nodes():
    plate = Plate(0j, 1j, 400, 300, fixed=(False, True))
    halves = [Joint(side * 100 + 50j, plate=plate, side=side, share=0.5) for side in (-1, 1)]
    layout = Layout((*halves, Joint(900j)), (Link(0, 2), Link(1, 2)))
    assert layout.has_whole_plates
    assert not layout.keeping(layout.links[:1]).has_whole_plates
