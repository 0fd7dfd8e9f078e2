"""Corrosion: the keys, the laws, and what each method makes of them."""

import math
import tomllib

import numpy as np
import pytest

import nlshear
from nlshear.body.plane import Ductility
from nlshear.errors import InputError
from nlshear.io.catalogue import example_files
from nlshear.io.table import read_tests
from nlshear.member import corrosion
from nlshear.member.families import parameters_of
from nlshear.member.likeness import Family
from nlshear.member.parameters import Feature

BEAM = {
    "units": "SI",
    "section": {"width": 300, "height": 600},
    "concrete": {"fc": 35},
    "bars": [{"depth": 540, "count": 4, "diameter": 25, "fy": 500}],
    "stirrups": {"legs": 2, "diameter": 10, "spacing": 150, "fy": 500},
    "supports": [{"x": 0, "plate": 200}, {"x": 2400, "plate": 200}],
    "loads": [{"x": 1100, "plate": 250}],
}
BARS, STIRRUPS = math.pi * 25**2, math.pi * 50 / (300 * 150)
LIGHT = {"bars.0.diameter": 16}  # it fails in bending


def lost(key, loss, start=None, end=None):
    keys = {"loss": loss, "loss_start": start, "loss_end": end}
    return {f"{key}.{name}": value for name, value in keys.items() if value is not None}


def peak(method, changes=None, member=BEAM):
    result = nlshear.analyse(nlshear.load(member, changes), method)
    assert result.status == "ok"
    return result.peak_load


@pytest.mark.parametrize("amount", [{}, {"area": BARS}, {"ratio": BARS / (300 * 540)}])
def test_a_layer_keeps_its_diameter_and_loses_its_share_once(amount):
    changes = {f"bars.0.{key}": value for key, value in amount.items()} | lost("bars.0", "25 %")
    (bars,) = nlshear.load(BEAM, changes).bars
    assert (bars.area, bars.sound.area, bars.diameter) == pytest.approx((0.75 * BARS, BARS, 25))


def test_a_section_has_the_loss_only_within_the_stretch():
    beam = nlshear.load(BEAM, lost("bars.0", 0.4, 300, 500) | lost("stirrups", 0.5, end=900))
    areas = [beam.section_at(x).tie().area / BARS for x in (299, 300, 500, 501)]
    assert areas == pytest.approx([1, 0.6, 0.6, 1])
    ratios = [beam.stirrups_between(*xs).ratio / STIRRUPS for xs in ((800, 1000), (900, 2000))]
    assert ratios == pytest.approx([0.5, 1])


def test_a_body_keeps_a_bar_whole_and_parts_its_web_steel():
    changes = lost("bars.0", 0.4, 300, 500) | lost("stirrups", 0.5, 200, 900)
    body = nlshear.load(BEAM, changes).plane_body()
    (bar,) = body.rebars
    assert (bar.area, bar.corrosion.left) == pytest.approx((BARS, 0.6))
    found = [(min(web.outline)[0], web.area_per_length, web.lost) for web in body.smeared]
    whole = 300 * STIRRUPS
    assert np.allclose(found, [(-250, whole, 0), (200, whole / 2, whole / 2), (900, whole, 0)])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (lost("stirrups", 20), r'stirrups.loss = 20 .* Write 0.2 or "20 %"'),
        (lost("stirrups", -0.1), "from 0 to 1"),
        (lost("bars.0", None, 100), "bars.0.loss is missing"),
        (lost("bars.0", 0.2, 900, 100), "bars.0.loss_end .* past loss_start"),
        (lost("bars.0", 0.2, 0.3, 0.9), "check the unit"),
        (lost("bars.0", 0.2, 5000), "bars.0.loss_start puts the corroded stretch off the beam"),
    ],
)
def test_a_slip_is_refused_with_its_fix(changes, words):
    with pytest.raises(InputError, match=words):
        nlshear.load(BEAM, changes)


def test_the_laws_by_hand(monkeypatch):
    # exp(-2 × 0.25) = 0.6065 of the plastic strain and of the hardening.
    found = corrosion.ductility_left(Ductility(1.08, 0.05), 0.0025, 0.25)
    assert found == pytest.approx((1.04852, 0.03131), rel=1e-4)
    # A bar of 20 that is 19.8 across has lost 0.1 mm all round: the table's middle row.
    bonds = [corrosion.bond_left(20, 1 - 0.99**2, links) for links in (True, False)]
    assert bonds == pytest.approx([0.7, 0.4])
    monkeypatch.setattr(corrosion, "CRACKED_SHARE", 0.2)
    # A lost ratio of 0.0008 strains the cover by 0.02: it keeps 1 / (1 + 0.1 × 0.02 / 0.002).
    assert [corrosion.concrete_left(r) for r in (0, 8e-4, 24e-4)] == pytest.approx([1, 0.9, 0.85])


def test_rust_narrows_the_web_only_where_it_is():
    beam = nlshear.load(BEAM, lost("stirrups", 0.3, 200, 275))
    taken = 1 - corrosion.concrete_left(0.3 * STIRRUPS)
    assert beam.concrete_between(100, 975) == pytest.approx(1 - taken * 75 / 150)
    assert beam.concrete_between(1225, 2300) == pytest.approx(1)


@pytest.mark.parametrize("method", ["2pkt", "2pkt:original", "fe", "stm:aashto-2020"])
@pytest.mark.parametrize("key", ["bars.0", "stirrups"])
def test_strength_falls_with_the_loss_and_has_no_step_at_none(method, key):
    sound, trace, *loads = (peak(method, lost(key, loss)) for loss in (0, 1e-5, 0.5, 0.8))
    assert trace == pytest.approx(sound, rel=2e-3)
    assert trace * 1.001 > loads[0] >= loads[1]
    assert loads[1] < 0.97 * sound


@pytest.mark.parametrize("method", ["2pkt", "fe", "stm"])
def test_a_short_stretch_counts_in_full_where_the_moment_is_and_not_elsewhere(method):
    # Half of four bars of 16 pull 201 kN, over a block of 19 mm: 106.7 kNm, or 179 kN on this span.
    whole = peak(method, LIGHT | lost("bars.0", 0.5))
    assert 170 < whole < 179 * 1.2  # the plate's length and hardening add to it
    assert peak(method, LIGHT | lost("bars.0", 0.5, 1090, 1110)) == pytest.approx(whole, rel=0.06)
    beyond = peak(method, LIGHT | lost("bars.0", 0.5, -240, -200))
    assert beyond == pytest.approx(peak(method, LIGHT), rel=0.01)


@pytest.mark.parametrize("method", ["2pkt", "fe"])
def test_the_corroded_span_fails(method):
    for start, end, failing in ((0, 1200, 0), (1200, 2400, 1200)):
        changes = {"loads.0.x": 1200, "bars.0.count": 6} | lost("stirrups", 0.8, start, end)
        assert nlshear.analyse(nlshear.load(BEAM, changes), method).critical_span.start == failing


@pytest.mark.parametrize("method", ["2pkt", "fe"])
def test_corrosion_over_the_support_loosens_a_straight_bar(method):
    straight = {"bars.0.anchorage": "straight", "overhang": 100}
    assert peak(method, straight | lost("bars.0", 0.1, end=100)) < 0.95 * peak(method, straight)


def test_a_code_takes_the_area_and_says_what_it_leaves_out():
    result = nlshear.analyse(nlshear.load(BEAM, LIGHT | lost("bars.0", 0.36)), "stm")
    assert result.peak_load == pytest.approx(peak("stm", {"bars.0.diameter": 12.8}), rel=1e-3)
    assert any("only the area" in warning for warning in result.warnings)


def steel_tables(part, key=""):
    if isinstance(part, dict) and "fy" in part:
        yield key[1:]
    elif isinstance(part, dict | list):
        for name, item in part.items() if isinstance(part, dict) else enumerate(part):
            yield from steel_tables(item, f"{key}.{name}")


def steel_volume(member):
    """Of the steel that is left in a body, in any unit that adds bars to smeared steel."""
    solid = member.kind == "footing" or getattr(member, "ledge", None)
    body = member.solid_body() if solid else member.plane_body()
    bars = sum(bar.area * (bar.corrosion.left if bar.corrosion else 1) for bar in body.rebars)
    return bars + sum(web.ratio if solid else web.area_per_length for web in body.smeared)


@pytest.mark.parametrize("name", sorted(set(example_files()) - {"own-truss"}))
def test_every_table_of_steel_loses_area_in_the_body(name):
    document = tomllib.loads(example_files()[name].read_text(encoding="utf-8"))
    sound = steel_volume(nlshear.load(name))
    for key in steel_tables(document):
        member = nlshear.load(name, lost(key, 0.5))
        assert len(member.corroded) == 1
        assert "confinement" in key or steel_volume(member) < sound, key


def test_a_users_ties_lose_their_area():
    ties = nlshear.load("own-truss").truss.ties
    changes = {f"truss.ties.{index}.loss": 0.9 for index in range(len(ties))}
    more = dict.fromkeys(changes, 0.95)
    assert peak("stm", more, "own-truss") == pytest.approx(peak("stm", changes, "own-truss") / 2)


def test_a_stretch_that_misses_its_bars_is_warned_of():
    result = nlshear.analyse(nlshear.load("dapped-end", lost("hangers.0", 0.5, 0, 20)), "fe")
    assert any("None of hangers.0 lies between" in warning for warning in result.warnings)


def test_a_method_that_lacks_the_corroded_steel_says_so():
    result = nlshear.analyse(nlshear.load("ledge-beam", lost("ledge.hangers", 0.5)), "2pkt")
    assert any("leaves out the loss of ledge.hangers" in warning for warning in result.warnings)


def test_only_a_beam_has_the_family_of_corroded_tests():
    beam = parameters_of(nlshear.load(BEAM, lost("stirrups", 0.3)))
    assert (beam.family, beam.numbers["loss"]) == (Family.CORRODED, 0.3)
    corbel = parameters_of(nlshear.load("corbel", lost("bars.0", 0.3)))
    assert corbel.family is Family.CORBEL and Feature.CORROSION in corbel.features


def table(tmp_path, header, *cells):
    rows = [f"200,300,600,30,0.02,0.003,150,{pair}" for pair in cells]
    path = tmp_path / "tests.csv"
    path.write_text("\n".join([f"b,d,a,fc,rho_l,rho_v,V,{header}", *rows]))
    return read_tests(path)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("bar_loss,stirrup_loss", ["0.005,0.25", "0.1,0.3"]),
        ("bar_loss,stirrup_loss", ["0.5,25", "10,30"]),
        ("Bar loss (%),Stirrup loss (-)", ["0.5,0.25", "10,0.3"]),
        ("bar_loss,stirrup_loss", ["0.5 %,25 %", "10 %,30 %"]),
    ],
)
def test_a_table_gives_losses_as_fractions_or_in_percent(tmp_path, header, cells):
    beam = table(tmp_path, header, *cells)[0].member
    assert (beam.bars[0].loss, beam.stirrups.loss) == pytest.approx((0.005, 0.25))


def test_a_table_whose_losses_could_be_either_is_refused(tmp_path):
    with pytest.raises(InputError, match="fractions or percentages"):
        table(tmp_path, "bar_loss,stirrup_loss", "0.1,25", "0.2,30")
