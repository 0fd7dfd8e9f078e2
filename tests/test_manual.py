"""The manual's links lead somewhere, its commands run, and every example gets an answer."""

import re
from pathlib import Path

import pytest

import nlshear
from nlshear.io.catalogue import example_files
from validation.walk_through import follow

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_a_file_and_its_heading():
    broken = [
        f"{page.name}: {file}#{anchor}"
        for page in PAGES
        for file, anchor in links(page)
        if not (target := page.parent / (file or page.name)).exists()
        or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_readme_links_every_page():
    assert set(PAGES[1:]) - {ROOT / file for file, _ in links(PAGES[0])} == set()


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/python.md"])
def test_a_reader_can_follow_the_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [ran.line for ran in follow(ROOT / page) if ran.status != ran.stated_status] == []
    assert (tmp_path / "out" / "report.html").exists()


def test_the_reference_has_every_public_name():
    listed = re.findall(r"^::: .*\.(\w+)$", (ROOT / "docs/python.md").read_text("utf-8"), re.M)
    assert set(nlshear.__all__) - set(listed) == {"__version__"}


@pytest.mark.parametrize("name", example_files())
def test_every_example_gets_a_lower_bound_and_no_method_fails(name, needs_gmsh):
    *others, bound = nlshear.compare(name, ["2pkt", "fe", "stm"])
    assert bound.peak_load > bound.factored_load > 0
    for result in others:
        assert result.status == "ok" or (result.status == "not_applicable" and result.warnings)
