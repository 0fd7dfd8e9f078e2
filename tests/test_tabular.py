import sys
from pathlib import Path

import pytest

import nlshear

TABLE = Path(__file__).parents[1] / "examples" / "tests.csv"
PUBLISHED = {"2pkt:extended": 976.3, "2pkt:original": 972}  # S1M's shear in Mihaylov's Table 1


def test_a_comparison_has_a_row_for_each_method():
    results = nlshear.compare("s1m", list(PUBLISHED))
    frame = results.to_frame().set_index("method")
    assert frame.peak_shear.to_dict() == pytest.approx(PUBLISHED, rel=0.01)
    assert (frame.critical_span_end - frame.critical_span_start == 1700).all()
    assert isinstance(results, list) and len(results[0].to_frame()) == 1


def test_a_curve_has_a_row_for_each_point():
    frame = nlshear.analyse("s1m", "2pkt:extended").curve.to_frame()
    assert list(frame) == ["deflection", "load", "shear"]
    assert frame.shear.max() == pytest.approx(976.3, rel=0.01)


def test_a_check_shows_its_verdict():
    member = nlshear.load("s1m", {"loads.0.dead": 100, "loads.0.live": 200})
    check = nlshear.check(member, methods="2pkt")
    assert check.to_frame().factored_load[0] == pytest.approx(1.2 * 100 + 1.6 * 200)
    assert check.to_frame().service_load[0] == 300
    assert "The verdict is pass, at worst, which is no code check." in check._repr_html_()


def test_a_long_sweep_shows_its_first_rows():
    sweep = nlshear.sweep("s1m", {"concrete.fc": range(20, 55)}, jobs=1, progress=False)
    assert list(sweep.to_frame()["concrete.fc"]) == list(range(20, 55))
    page = sweep._repr_html_()
    assert page.count("<tr>") == 1 + 30 and "first 30 rows" in page


def test_a_notebook_needs_no_pandas_and_keeps_text_as_text(tmp_path, monkeypatch):
    table = tmp_path / "t.csv"
    table.write_text(TABLE.read_text().replace("deflection_test_mm", "<b>x</b>"))
    validation = nlshear.validate(table, "2pkt:extended", jobs=1, progress=False)
    assert list(validation.to_frame()["name"]) == ["S1M", "S1C", "S0M", "S0C"]
    monkeypatch.setitem(sys.modules, "pandas", None)
    page = validation._repr_html_()
    assert "<th>n</th><td>4</td>" in page and "&lt;b&gt;x" in page
    with pytest.raises(ImportError, match="pip install pandas"):
        validation.to_frame()
