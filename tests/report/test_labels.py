"""No label covers another in a crowded figure, and a sweep says what it leaves out."""

import runpy
from pathlib import Path

import nlshear
from nlshear.report import sweep_page
from nlshear.report.figures import style
from nlshear.report.figures.style import new_figure

SKETCHES = Path(__file__).parents[2] / "docs" / "sketches"


def test_the_measure_finds_an_overlap_and_a_cut_off_label(clashes):
    figure, axes = new_figure(size=(3, 2))
    axes.text(0.5, 0.5, "one")
    axes.text(0.52, 0.46, "two", rotation=90)
    axes.text(0.95, 0.2, "much too long to fit").set_in_layout(False)
    style.png(figure)
    assert clashes == [("much too long to fit", "off the picture"), ("one", "two")]


def test_the_manuals_sketches(clashes):
    for name, (member, changes) in runpy.run_path(SKETCHES / "make.py")["SKETCHES"].items():
        style.png(nlshear.draw(nlshear.load(member, changes), keys=True))
        assert (SKETCHES / f"{name}.png").exists()
    assert clashes == []


def test_a_crowded_beam(clashes):
    bars = {"count": 3, "diameter": 16, "fy": 500}
    member = {
        "units": "SI",
        "section": {"width": 400, "height": 1000},
        "concrete": {"fc": 30},
        "bars": [bars | {"depth": 950 - 40 * n, "start": 150 * n, "end": 9000} for n in range(12)],
        "supports": [{"x": x, "plate": 200} for x in (0, 400, 5000, 12000)],
        "loads": [{"x": 600 + 250 * n + 7 * n**2, "plate": 150, "live": 10 + n} for n in range(15)],
    }
    figure = nlshear.draw(member)
    style.png(figure)
    assert clashes == []
    assert "no room for a label is in the table of inputs" in figure.get_label()


def test_a_sweep_draws_every_series_or_says_which_it_leaves_out(clashes, tmp_path, monkeypatch):
    monkeypatch.setattr(sweep_page, "write_report", lambda _: None)

    def figures(vary, methods="2pkt"):
        out = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        return nlshear.sweep("s1m", vary, methods, out=out, jobs=1, progress=False).figures()

    few = figures({"concrete.fc": "20:60:10", "section.width": "400:800:5"})
    assert [len(axes.lines) for axes in few["curves-2pkt"].axes] == [10] * 5
    assert len(few["trend"].axes) == 5
    assert not any("Only" in figure.get_label() for figure in few.values())
    many = figures({"concrete.fc": "20:60:13", "section.width": "400:800:9"})
    assert "Only 8 of the 9 settings of the other keys are drawn" in many["trend"].get_label()
    assert "Only 12 of the 13 values of concrete.fc and 8 of" in many["curves-2pkt"].get_label()
    names = {
        "name": [f"A girder with a long name, {n}" for n in range(5)],
        "concrete.fc": [30, 31, 90],
    }
    for figure in figures(names).values():
        style.png(figure)
    assert clashes == []
    found = nlshear.sweep("corbel", {"concrete.fc": [30, 40]}, "2pkt,stm", jobs=1, progress=False)
    assert "Not drawn, for want of any peak: 2pkt." in found.figures()["trend"].get_label()
