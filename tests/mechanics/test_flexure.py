import math

from pytest import approx

from nlshear.mechanics.flexure import plastic_moment
from nlshear.mechanics.roots import root
from nlshear.member.section import Layer


def test_a_yielding_layer_gives_the_textbook_moment():
    # T = 750 kN, block = 750 000 / (30 × 300) = 83.3 mm
    flexure = plastic_moment(300, 30, [Layer(500, 1500, 500)])
    assert flexure.moment == approx(750e3 * (500 - 250 / 6))


def test_yielding_compression_bars_add_a_couple():
    flexure = plastic_moment(300, 30, [Layer(500, 4000, 500), Layer(40, 1000, 500)])
    assert flexure.moment == approx(1500e3 * (500 - 250 / 3) + 500e3 * 460)


def test_an_over_reinforced_section_crushes_with_elastic_bars():
    # 0.8 × 300 × 20 c = 8000 × 700 (500 / c − 1)
    a, b, c = 4800, 5.6e6, -2.8e9
    axis = (-b + math.sqrt(b * b - 4 * a * c)) / (2 * a)
    flexure = plastic_moment(300, 20, [Layer(500, 8000, 500)])
    assert flexure.moment == approx(4800 * axis * (500 - 0.4 * axis))


def test_a_flange_takes_the_block_and_then_shares_it_with_the_web():
    # 900 kN needs 900 000 / (30 × 1000) = 30 mm of the flange.
    within = plastic_moment(300, 30, [Layer(500, 1800, 500)], flange=(1000, 60))
    assert within == approx((900e3 * (500 - 15), 30 / 0.8))
    # Of 2160 kN the wings take 30 × 700 × 60 = 1260 kN, and 100 mm of the web takes the rest.
    beyond = plastic_moment(300, 30, [Layer(500, 4320, 500)], flange=(1000, 60))
    assert beyond.moment == approx(1260e3 * (500 - 30) + 900e3 * (500 - 50))


def test_a_flange_narrower_than_the_web_adds_nothing():
    flexure = plastic_moment(300, 30, [Layer(500, 1500, 500)], flange=(200, 60))
    assert flexure.moment == approx(750e3 * (500 - 250 / 6))


def test_a_root_outside_its_interval_is_the_nearer_end():
    found = [root(lambda x: x**2 - 2, *ends) for ends in ((0, 3), (0, 1), (2, 3))]
    assert found == approx([2**0.5, 1, 2])


def test_a_section_without_steel_has_no_bending_strength():
    assert plastic_moment(300, 30, [Layer(500, 0, 500)]).moment == approx(0, abs=1e-6)
