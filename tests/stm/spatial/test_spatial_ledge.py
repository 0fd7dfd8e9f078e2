import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

import nlshear
from nlshear.codes import edition_named
from nlshear.codes.parts import Joint
from nlshear.methods import METHODS
from nlshear.stm.models.ledge.section import Pad, perimeter, pyramid
from nlshear.units import INCH, KIP, KSI

HEDIA = Path(__file__).parents[3] / "validation" / "published" / "hedia"
EDITIONS = [name for name in METHODS if name.startswith("stm:")]
SLOPE = 7.26 / 7.375  # the worked example's l3 / l1
FULL_LEDGE = {"ledge.start": None, "ledge.end": None}


def run(keys=None, method="stm:aci318-14", source="ledge-beam"):
    return nlshear.analyse(nlshear.load(source, keys), method)


def by_mode(result):
    return result.details["cross_sections"][0]["loads"]


def test_hedias_worked_example_gives_525_kips():
    """He rounds the strut's width of 9.70 in to 9.8, which is the whole difference."""
    result = run()
    assert result.peak_load == pytest.approx(525, rel=0.03)
    assert result.failure_mode == "ledge strut crushing"


def test_the_worked_examples_other_checks_with_its_misprints_mended():
    """32/3 × 0.44 is 4.69, not 5.28; 2.824 is 2.924; and the pad is 26 × 9, not 30 × 10."""
    loads = by_mode(run())
    assert loads["ledge tie yielding"] == pytest.approx(2 * 4.693 * 68.7 * SLOPE, rel=1e-3)
    assert loads["hanger yielding"] == pytest.approx(2 * 4.693 * 71.4, rel=1e-3)
    assert loads["ledge bearing"] == pytest.approx(2 * 2.924 * 26 * 9, rel=1e-3)
    assert loads["ledge shear friction"] == pytest.approx(2 * 0.824 * 32 * 11.625, rel=1e-3)


def test_the_real_specimens_smaller_ledge_bars_yield_first():
    result = run(source=HEDIA / "sc1-42-2.5-03.toml")
    section = result.details["cross_sections"][0]
    assert section["failure_mode"] == "ledge tie yielding"
    assert section["load"] == pytest.approx(2 * 32 / 3 * 0.31 * 68.7 * 7.3225 / 7.375, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "method", "mode"),
    [
        ({"ledge.hangers.spacing": 6}, "stm:aci318-14", "hanger yielding"),
        ({"ledge.bars.spacing": 6}, "stm:aci318-14", "ledge tie yielding"),
        ({}, "stm:aashto-2020", "ledge shear friction"),
        (FULL_LEDGE, "stm:aashto-2020", "ledge punching"),
        ({"bars.0.count": 3}, "stm:aashto-2020", "tie yielding"),
    ],
)
def test_the_weakest_part_is_named(keys, method, mode):
    assert run(keys, method).failure_mode == mode


def test_punching_of_a_long_ledge_by_hand():
    depth = 14 - 4.365
    expected = 2 * 0.125 * math.sqrt(4.3) * (26 + 2 * 9 + 2 * depth) * depth
    assert run(FULL_LEDGE, "stm:aashto-2020").peak_load == pytest.approx(expected)


def test_a_cut_off_ledge_says_that_it_is_not_checked_for_punching():
    result = run()
    assert "ledge punching" not in by_mode(result)
    assert any("corbel" in sentence for sentence in result.assumptions)


@pytest.mark.parametrize(
    ("room", "expected"),
    [((99, 99), (26 + 18 + 20, 3)), ((15, 99), (13 + 9 + 10 + 15, 2)), ((25, 25), (50, 1))],
)
def test_the_punching_perimeter_inside_at_an_end_and_between_close_pads(room, expected):
    assert perimeter(Pad(26, 9, 10, room)) == expected


@pytest.mark.parametrize(
    ("edition", "ksi"),
    [
        ("aci318-14", (2 + 4 / 3) * math.sqrt(4000) / 1000),
        ("aci318-19", (2 + 4 / 3) * math.sqrt(4000) / 1000 * math.sqrt(2 / 3)),
        ("aashto-2020", 0.25),
        ("csa-a23.3", 0.19 * (1 + 2 / 3) * math.sqrt(4 * KSI) * 1300 / 1508 / KSI),
    ],
)
def test_each_editions_punching_stress(edition, ksi):
    pad = Pad(30 * INCH, 10 * INCH, 20 * INCH, (1e4, 1e4))
    found = edition_named(edition).punching(4 * KSI, pyramid(pad))
    assert found.nominal / KIP == pytest.approx(ksi * 90 * 20)


@pytest.mark.parametrize(
    ("edition", "steel", "kips"),
    [
        ("aci318-14", 2, 1.4 * 2 * 60),  # fy counts up to 60 ksi
        ("aci318-14", 9, 0.96 * 300),
        ("aci318-02", 9, 0.8 * 300),
        ("aashto-2020", 9, 0.8 * 300),
        ("csa-a23.3", 2, 300 / KSI + 1.4 * 2 * 70),
        ("csa-a23.3", 9, 0.25 * 6 * 300),
    ],
)
def test_each_editions_shear_friction(edition, steel, kips):
    sizes = 30 * INCH, 10 * INCH, steel * INCH**2
    found = edition_named(edition).shear_friction(Joint(6 * KSI, *sizes, 70 * KSI))
    assert found.nominal / KIP == pytest.approx(kips)


def test_a_hung_load_has_a_cct_node_as_long_as_its_hangers():
    result = run({"stm.geometry": "conventional"}, "stm:aashto-2020")
    node = next(node for node in result.details["truss"]["nodes"] if node["name"] == "P1")
    assert node["size"][0] == pytest.approx(32)
    named = [c["element"] for c in result.details["checks"] if "node P1" in c["element"]]
    assert named and all("(CCT)" in name and "bearing" not in name for name in named)


def test_a_steep_strut_is_flattened_to_the_least_angle():
    result = run({"ledge.height": 30})
    nodes = {node["name"]: node["at"] for node in result.details["truss"]["nodes"]}
    assert nodes["a"][1] - nodes["b"][1] == pytest.approx(7.375 / math.tan(math.radians(25)))


@pytest.mark.parametrize("method", EDITIONS)
def test_every_edition_answers_and_says_when_it_borrows(method):
    result = run({}, method)
    assert 0.5 * result.peak_load < result.factored_load < result.peak_load
    borrowed = any("AASHTO LRFD 2020's" in warning for warning in result.warnings)
    assert borrowed == (method in ("stm:ec2", "stm:ec2-2023", "stm:mc2010", "stm:fip-1999"))


@pytest.mark.parametrize("path", sorted(HEDIA.glob("*.toml")), ids=lambda path: path.stem)
def test_the_lower_bound_is_under_each_of_hedias_tests(path):
    tested = nlshear.load(path).test.load / KIP
    for method in ("stm:aci318-14", "stm:aashto-2020"):
        assert 0.25 * tested < run({}, method, path).peak_load < tested


def girder(xs, shares, continuous=False, mirrored=False, **keys):
    def placed(x):
        return 300 - x if mirrored else x

    document = dict(nlshear.load("ledge-beam", FULL_LEDGE).document, **keys)
    document["supports"] = [{"x": placed(x), "plate": 16} for x in (0, 300, 170)[: 2 + continuous]]
    document["loads"] = [
        {"x": placed(x), "plate": 20, "share": share} for x, share in zip(xs, shares, strict=False)
    ]
    return nlshear.load(document)


@settings(max_examples=12, phases=[Phase.explicit, Phase.generate])
@given(
    xs=st.lists(st.sampled_from([0, 25, 60, 100, 140, 230, 285]), max_size=3, unique=True),
    shares=st.lists(st.floats(0.5, 2), min_size=4, max_size=4),
    continuous=st.booleans(),
    weight=st.booleans(),
    method=st.sampled_from(["stm:aci318-19", "stm:aashto-2020", "stm:aashto-1998", "stm:ec2"]),
)
@example([0, 285, 60], [1.19, 0.675, 1.647, 0.966], False, True, "stm:aashto-1998")
def test_any_girder_balances_within_its_checks(xs, shares, continuous, weight, method):
    beam = girder([*xs, 205], shares, continuous, self_weight=weight)
    result = nlshear.analyse(beam, method)
    if result.status == "not_applicable":
        assert "lift the beam" in result.warnings[0]
        return
    nodes = {node["name"]: node for node in result.details["truss"]["nodes"]}
    net = {name: np.add(node["load"], node["reaction"]) for name, node in nodes.items()}
    for member in result.details["truss"]["members"]:
        along = np.subtract(nodes[member["end"]]["at"], nodes[member["start"]]["at"])
        pull = member["force"] * along / np.linalg.norm(along)
        net[member["start"]] += pull
        net[member["end"]] -= pull
    assert np.abs(list(net.values())).max() < 1e-5 * result.peak_load
    hung = sum(-node["load"][1] for name, node in nodes.items() if name[0] == "H")
    assert hung == pytest.approx(result.peak_load)
    assert max(c["utilisation"] for c in result.details["checks"]) == pytest.approx(1, abs=1e-4)
    parts = [result.details["longitudinal_truss"], *result.details["cross_sections"]]
    assert result.peak_load == pytest.approx(min(part["load"] for part in parts), rel=0.01)


def test_the_ledges_weigh_on_the_webs_truss():
    result = run(FULL_LEDGE | {"self_weight": True})
    unit = nlshear.load("ledge-beam").concrete.unit_weight * INCH**3 / KIP
    held = sum(n["reaction"][1] for n in result.details["truss"]["nodes"] if n["name"][0] == "S")
    assert held - result.peak_load == pytest.approx(unit * 180 * (21 * 42 + 21 * 14), rel=1e-4)


def test_a_mirrored_girder_gives_the_same_answer():
    one, two = (
        nlshear.analyse(girder([60, 100, 230], [1, 2, 1], mirrored=mirrored), "stm:aashto-2020")
        for mirrored in (False, True)
    )
    assert two.peak_load == pytest.approx(one.peak_load)
    web = one.details["longitudinal_truss"]["load"]
    assert two.details["longitudinal_truss"]["load"] == pytest.approx(web)


def test_a_ledge_beam_with_an_opening_is_refused():
    result = run({"openings.0.x": 30, "openings.0.y": 21, "openings.0.diameter": 8})
    assert result.status == "not_applicable"
    assert "fe3d" in result.warnings[0]
