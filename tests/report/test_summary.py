"""The table, the comparison plot and the page, from results made by hand."""

import numpy as np
import pytest

import nlshear
from nlshear.notes import FailureMode, Mode, Note, Topic
from nlshear.report.blocks import Bullets, Heading, Picture, Table, Warnings, number
from nlshear.report.figures.comparison import comparison
from nlshear.report.figures.style import new_figure
from nlshear.report.page import write_page
from nlshear.report.summary import summary_blocks
from nlshear.report.text import print_blocks
from nlshear.result import Curve, Response, Span, finish


def result(method, status="ok", shear=None, share=0.5, curved=True, **fields):
    """A straight response up to `shear` kN at 8 mm."""
    if shear:
        fields |= {"peak_shear": 1e3 * shear, "peak_load": 1e3 * shear / share}
    if shear and curved:
        forces = np.array([0, 1e3 * shear])
        fields |= {
            "curve": Curve(np.array([0, 8.0]), forces / share, forces),
            "deflection_at_peak": 8,
        }
    return finish(Response(status, **fields), method, "SI", (), 0.0)


RESULTS = [
    result("2pkt", shear=1000, failure_mode=FailureMode(Mode.SHEAR, "shear")),
    result("fe", "not_converged", 800),
    result(
        "fe3d", "not_applicable", warnings=(Note(Topic.UNSEEN, "Round holes are not covered."),)
    ),
    result(
        "stm:ec2",
        shear=500,
        curved=False,
        factored_shear=4e5,
        failure_mode=FailureMode(Mode.CRUSHING, "node"),
    ),
]


def test_the_table_holds_each_method_against_the_bound_and_the_test():
    table, warnings = summary_blocks(nlshear.load("s1m"), RESULTS)
    assert table.texts() == [
        ["2pkt", "1000", "2000", "–", "8.00", "2.00", "0.94", "shear"],
        ["fe", "≥800", "≥1600", "–", "≥8.00", "≥1.60", "≤1.18", "not converged: a lower bound"],
        ["fe3d", *"––––––", "not applicable"],
        ["stm:ec2", "500", "1000", "400", "–", "1.00", "1.88", "node"],
        ["test", "941", "–", "–", "7.70", "–", "–", ""],
    ]
    assert "lower bound" in warnings.items[0]
    assert warnings.items[1] == "[fe3d] Round holes are not covered."


SPANNED = result(
    "stm:aashto-2020",
    shear=500,
    curved=False,
    critical_span=Span(-1200, 0, 5e5),
    factored_span=Span(0, 1700.04, 3e5),
    factored_shear=3e5,
    factored_load=7e5,
    failure_mode=FailureMode(Mode.CRUSHING, "node"),
)


def test_the_table_names_the_span_of_each_shear():
    table, _ = summary_blocks(nlshear.load("s1m", {"test": None}), [SPANNED])
    assert table.texts() == [
        ["stm:aashto-2020", "500", "-1200 to 0", "1000", "300", "0 to 1700", "700", "node"]
    ]


def test_a_table_too_wide_for_the_terminal_goes_on_below(monkeypatch, capsys):
    monkeypatch.setattr("nlshear.report.text._WIDTH_OF_A_PIPE", 72)
    print_blocks(summary_blocks(nlshear.load("s1m"), [*RESULTS, SPANNED]))
    shown = capsys.readouterr().out
    assert max(map(len, shown.splitlines())) <= 72
    assert all(cell in shown for cell in ("-1200 to 0", "0 to 1700", "700", "1.88", "node"))


def test_a_measured_load_takes_the_place_of_the_shear_in_the_ratio():
    table, _ = summary_blocks(nlshear.load("s1m", {"test.load": 2500}), RESULTS[:1])
    assert table.texts()[0][-2] == "1.25"


def test_a_narrow_terminal_gets_the_failure_modes_below_the_numbers(monkeypatch, capsys):
    monkeypatch.setattr("nlshear.report.text._WIDTH_OF_A_PIPE", 80)
    print_blocks(summary_blocks(nlshear.load("s1m"), RESULTS))
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 80
    assert "fe       not converged: a lower bound" in lines


def test_a_mesh_check_is_reported_below_the_table():
    details = {"elements": 100, "mesh_check": {"elements": 400, "change": -0.021}}
    *_, check = summary_blocks(nlshear.load("s1m"), [result("fe", shear=900, details=details)])
    assert check.text.endswith("400 elements in place of 100, the peak moves by -2.1 %.")


def peaks(figure):
    lines = (line for line in figure.axes[0].lines if not line.get_label().startswith("_"))
    return {line.get_label(): max(line.get_ydata()) for line in lines}


def test_the_plot_shows_curves_bounds_and_the_test():
    assert peaks(comparison(nlshear.load("s1m"), RESULTS)) == {
        "2pkt: 1000 kN": 1000,
        "fe: at least 800 kN\n(not converged)": 800,
        "stm:ec2: 500 kN": 500,
        "test: 941 kN": 941,
    }


def test_shears_of_different_spans_are_never_plotted_together():
    results = [RESULTS[0], result("fe", shear=450, share=0.25)]
    figure = comparison(nlshear.load("s1m", {"test": None}), results)
    assert figure.axes[0].get_ylabel() == "total load (kN)"
    assert list(peaks(figure).values()) == [2000, 1800]


@pytest.mark.parametrize(
    ("value", "text"), [(9.996, "10.0"), (0.012345, "0.0123"), (12345.6, "12346"), (-1e-15, "0")]
)
def test_numbers(value, text):
    assert number(value) == text


def test_markup_stays_text_on_the_page_in_figures_and_in_the_terminal(tmp_path, capsys):
    name = "<b>[red]$x^^$ :smile: {{1}}\x1b"
    figure, axes = new_figure(size=(3, 2))
    axes.bar([name, "a", "$y__$"], [1, 2, 30], label=name, log=True)
    axes.legend()
    blocks = [Heading(name), Table([name], [[name]], name), Bullets([name]), Warnings([name])]
    page = write_page(tmp_path / "page.html", name, [*blocks, Picture(figure, name, "bars")])
    html = page.read_text(encoding="utf-8")
    assert "<b>" not in html
    assert "&lt;b&gt;[red]$x^^$ :smile: {{1}}" in html
    assert (tmp_path / "bars.png").read_bytes().startswith(b"\x89PNG")
    print_blocks(blocks)
    shown = capsys.readouterr().out
    assert shown.count(name[:-1]) == 6
    assert "\x1b" not in shown
