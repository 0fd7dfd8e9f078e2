"""`compare`, `run` and `examples`, as a user meets them."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import nlshear
from nlshear.cli import app
from nlshear.notes import Note, Topic
from nlshear.result import Curve, Response

QUICK = ("--method", "2pkt", "--method", "STM")
OPENING = ("--set", "openings.0={x=850, y=600, diameter=200}")
ROOT = Path(__file__).parents[2]


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "nlshear", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = set(re.findall(r"\| +(\w+)", done.stderr))
    assert "typer" in imported
    assert not imported & {"numba", "matplotlib", "numpy", "scipy", "pydantic"}
    for name in ("compare", "run", "sweep", "assess", "validate", "examples"):
        assert f"\n  {name} " in done.stdout


def test_the_public_names_load():
    assert {"load", "analyse", "compare", "sweep", "assess", "validate"} < set(nlshear.__all__)
    for name in set(nlshear.__all__) - {"__version__"}:
        assert getattr(nlshear, name).__name__ == name


def test_compare_writes_everything_and_prints_only_json(cli, tmp_path):
    done = cli("compare", "s1m", "--set", "name=<b>$x^^$/..", "--json", "--out", tmp_path)
    assert done.exit_code == 0
    printed = json.loads(done.stdout)
    assert printed == json.loads((tmp_path / "results.json").read_text())
    assert printed["member"]["name"] == "<b>$x^^$/.."
    results = {result["method"]: result for result in printed["results"]}
    assert list(results) == ["2pkt", "fe", "stm:aci318-19", "stm:aashto-2020"]
    assert results["2pkt"]["peak_shear"] == pytest.approx(941, rel=0.1)
    for method in ("2pkt", "fe"):
        curve = np.genfromtxt(tmp_path / f"{method}-curve.csv", delimiter=",", names=True)
        assert curve["shear_kN"].tolist() == results[method]["curve"]["shear"]
    for pattern in ("comparison.png", "2pkt-*.png", "fe-*.png", "fe*.vtu", "stm-aashto-2020-*.png"):
        assert list(tmp_path.glob(pattern)), pattern
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in ("&lt;b&gt;", "23.9.2", "Inputs", "Assumed", nlshear.__version__):
        assert text in page
    assert not re.search(r'<b>|src="(?!data:)|href="(?!#)', page)


def test_the_table_is_in_the_members_units(cli):
    done = cli("compare", "iii-1.85-03b-v", *QUICK)
    assert done.exit_code == 0
    assert re.search(r"^method +kip +in +kip", done.stdout, re.MULTILINE)
    assert re.search(r"^test +612 ", done.stdout, re.MULTILINE)


def test_run_prints_one_result_or_its_details(cli):
    result = json.loads(cli("run", "s1m", "--method", "2pkt:extended", "--json").stdout)
    assert (result["method"], result["status"], result["units"]) == ("2pkt:extended", "ok", "SI")
    assert "aggregate interlock" in cli("run", "s1m").stdout
    assert "100 %  ACI 318-19" in cli("run", "s1m", "--method", "stm").stdout


def test_a_method_that_does_not_apply_is_done_only_within_compare(cli, tmp_path):
    done = cli("compare", "s1m", "--method", "2pkt", *OPENING, "--out", tmp_path)
    assert (done.exit_code, "not applicable" in done.stdout) == (0, True)
    assert "does not apply" in (tmp_path / "report.html").read_text(encoding="utf-8")
    done = cli("run", "s1m", *OPENING, "--json")
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (1, "not_applicable")


@pytest.fixture
def fe_answers(monkeypatch):
    """Puts a function in the place of the finite element analysis."""
    monkeypatch.setattr("nlshear.fe.backend.prepare", lambda member, variant: None)
    return lambda respond: monkeypatch.setattr("nlshear.fe.backend.respond", respond)


def test_an_unfinished_analysis_is_written_out_as_a_lower_bound(cli, tmp_path, fe_answers):
    curve = Curve(np.array([0, 2.0]), np.array([0, 8e5]), np.array([0, 4e5]))
    fe_answers(lambda *_: Response("not_converged", 8e5, 4e5, 2.0, curve=curve))
    done = cli("run", "s1m", "--method", "fe3d", "--out", tmp_path)
    assert done.exit_code == 1
    assert re.search("≥400 .* lower bound", done.stdout)
    assert (tmp_path / "fe3d-curve.csv").read_text().splitlines()[-1] == "2.0,800.0,400.0"
    assert "A lower bound: shear 400 kN" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_lower_bound_stays_one_in_a_windows_code_page(fe_answers):
    fe_answers(
        lambda *_: Response("not_converged", 8e5, 4e5, warnings=(Note(Topic.MODEL, "ρ is low."),))
    )
    shown = CliRunner(charset="cp1252").invoke(app, ["run", "s1m", "--method", "fe"]).stdout
    assert ">=400" in shown
    assert "rho is low." in shown


def test_ctrl_c_ends_quietly(cli, fe_answers):
    def interrupted(*_):
        raise KeyboardInterrupt

    fe_answers(interrupted)
    done = cli("run", "s1m", "--method", "fe", "--json")
    assert (done.exit_code, done.stdout, done.stderr) == (130, "", "Interrupted.\n")


def test_the_mesh_check_flag_reaches_the_analysis(cli, fe_answers):
    fe_answers(lambda member, _: Response("ok", details={"asked": member.fe.mesh_check}))
    done = cli("run", "s1m", "--method", "fe", "--mesh-check", "--json")
    assert json.loads(done.stdout)["details"] == {"asked": True}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("compare", "lost.toml"), "lost.toml: no such file"),
        (("compare", "s1m", "--set", "concrete.fc=-1"), "concrete.fc = -1"),
        (("compare", "s1m", "--method", "2ptk"), "Did you mean 2pkt?"),
        (("compare", "s1m", "--set", "fe.element_size=1"), "fe.element_size"),
        (("run", "s1m", "--mesh-check"), "--method fe"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, tmp_path, words, message):
    done = cli(*words, "--json", "--out", tmp_path / "out")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
    assert not list(tmp_path.rglob("*.*"))


def test_a_printed_example_is_a_member_file(cli, tmp_path):
    assert re.search(r"^s1m +A deep beam", cli("examples").stdout, re.MULTILINE)
    (tmp_path / "copy.toml").write_bytes(cli("examples", "S1M").stdout_bytes)
    assert nlshear.load(tmp_path / "copy.toml").document == nlshear.load("s1m").document
    assert cli("examples", "s2m").exit_code == 2


def first_block(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.search(rf"```{language}\n(.*?)```", text, re.DOTALL)[1]


def test_the_manuals_member_file_runs(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("girder.toml").write_text(first_block("member-file.md", "toml"))
    assert cli("compare", "girder.toml", *QUICK).exit_code == 0


def test_methods_may_be_listed_with_commas():
    results = nlshear.compare("s1m", ["2pkt, 2pkt:original", "2PKT"])
    assert [result.method for result in results] == ["2pkt", "2pkt:original"]


def test_a_report_refuses_results_in_other_units(tmp_path):
    with pytest.raises(nlshear.InputError, match="US units"):
        nlshear.write_report("iii-1.85-03b-v", nlshear.analyse("s1m"), tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_a_run_by_2pkt_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "nlshear", "run", "s1m"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"numba", "scipy", "matplotlib", "shapely", "jinja2"}
