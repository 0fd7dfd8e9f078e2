"""Whole pages in a real browser, on screen and printed, for each kind of member."""

import re
from pathlib import Path

import pytest

import nlshear
from nlshear.report.check_page import write_check

MESHED = Path(__file__).parents[2] / "meshes" / "hammerhead.toml"
SINGLE_SPAN = {
    "name": "</script><b>TB-3",
    "units": "SI",
    "section": {"width": 500, "height": 1500},
    "concrete": {"fc": 35},
    "bars": [{"depth": 1400, "count": 10, "diameter": 32, "fy": 500}],
    "stirrups": {"legs": 2, "diameter": 14, "spacing": 200, "fy": 500},
    "web_bars": {"legs": 2, "diameter": 14, "spacing": 200, "fy": 500},
    "supports": [{"x": 0, "plate": 400}, {"x": 4000, "plate": 400}],
    "loads": [{"x": 2000, "plate": 500, "dead": 900, "live": 600}],
}
KINDS = {
    "beam": ("s1m", {}, ["2pkt", "stm:aashto-2020"]),
    "ledge beam": ("ledge-beam", {}, ["stm"]),
    "corbel": ("corbel", {"load.dead": 200, "load.live": 300}, None),
    "dapped end": ("dapped-end", {}, ["stm"]),
    "knee joint": ("knee-joint", {}, ["stm"]),
    "footing": ("footing-uplift", {"column.dead": 50, "column.live": 40}, None),
    "truss": ("own-truss", {}, ["stm"]),
    "region": ("stepped-wall", {}, ["2pkt"]),
    "meshed region": (MESHED, {}, ["2pkt"]),
}
"""The member, its changes, and the methods to compare; without them it is checked by its code."""
OVERLAPS = """(() => {
  const boxes = [...document.querySelectorAll('svg text, dt, dd, .keys span, nav > *')]
    .map(part => [part.textContent, part.getBoundingClientRect()]);
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  return boxes.flatMap(([one, a], at) =>
    boxes.slice(0, at).filter(([, b]) => meet(a, b)).map(([two]) => [one, two]));
})()"""
STATES = """[...document.querySelectorAll('.slider')].map(box => ({
  readings: [...box.querySelectorAll('dd')].map(part => part.textContent),
  picture: box.querySelector('canvas').toDataURL(),
  dot: Number(box.querySelector('circle').getAttribute('cy')),
}))"""


def pages(browser, paper="Letter"):
    return len(re.findall(rb"/Type /Page\b", browser.pdf(paper)))


def holds_together(browser, page):
    browser.open(page)
    assert browser.ask("[...document.images].every(image => image.naturalWidth > 300)")
    assert browser.ask(OVERLAPS) == []
    for width in (390, 1100):
        browser.resize(width)
        assert browser.ask("document.documentElement.scrollWidth") <= width
    assert browser.heard("Runtime.exceptionThrown") == []
    asked = {event["request"]["url"] for event in browser.heard("Network.requestWillBeSent")}
    assert {url for url in asked if not url.startswith("data:")} == {page.as_uri()}


def first_page_alone(browser):
    """The number of printed pages that the first section takes."""
    browser.ask("document.querySelectorAll('.first ~ *, footer').forEach(part => part.remove())")
    return pages(browser)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_member_has_a_page(kind, browser, clashes, tmp_path):
    source, changes, methods = KINDS[kind]
    member = nlshear.load(source, changes)
    if methods:
        page = nlshear.write_report(member, nlshear.compare(member, methods), tmp_path)
    else:
        page = write_check(tmp_path, member, nlshear.check(member, methods="stm"))
    assert clashes == []
    holds_together(browser, page)
    assert browser.ask("document.querySelectorAll('.first img').length") == 1
    assert first_page_alone(browser) == 1


def test_a_single_span_check_on_screen_and_on_paper(browser, clashes, tmp_path):
    member = nlshear.load(SINGLE_SPAN)
    check = nlshear.check(member)
    assert all(one.utilisation for one in check.checks)
    page = write_check(tmp_path, member, check)
    assert clashes == []
    holds_together(browser, page)

    first = browser.ask("document.querySelector('.first').innerText")
    assert first.startswith(f"{'PASSES' if check.verdict == 'pass' else 'FAILS'} by ACI 318-19")
    assert "900 kN dead and 600 kN live" in first and "No clause of ACI 318-19" in first
    whole = browser.ask("document.body.textContent")
    for one in check.checks:
        assert f"{one.utilisation:.3g}" in first and one.governs in first
        assert all(text in first and whole.count(text) == 1 for text in one.warnings)
    assert browser.ask("document.querySelector('h1').textContent") == SINGLE_SPAN["name"]

    at_peak = browser.ask(STATES)
    for index in range(2):
        browser.ask(f"document.querySelectorAll('.slider input')[{index}].focus()")
        browser.press("Home", 36)
    for one, peak, start in zip(check.checks[1:], at_peak, browser.ask(STATES), strict=True):
        assert peak["readings"][0] == f"{one._result.peak_load:.0f} kN, the most"
        assert start["readings"][:3] == ["0 kN", "0 mm", "0 mm"]
        assert float(peak["readings"][2].split()[0]) > 0.3  # the crack's width
        assert start["picture"] != peak["picture"] and start["dot"] > peak["dot"]

    folded = pages(browser)
    assert max(folded, pages(browser, "A4")) <= 8
    assert "bearing face" in whole and "slope (°)" not in browser.ask("document.body.innerText")
    browser.ask("document.getElementById('unfold').click()")
    assert "slope (°)" in browser.ask("document.body.innerText")
    assert pages(browser) > folded
    assert first_page_alone(browser) == 1
