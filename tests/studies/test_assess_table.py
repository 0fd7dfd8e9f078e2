import csv
import json

import openpyxl
import pytest
from pytest import approx

import nlshear
from nlshear.io.catalogue import member_file
from nlshear.io.inspections import read_inspections
from nlshear.studies.assess import ranking

TABLE = """id,member,crack_width,deflection,demand,concrete.fc
=sound,s1m,0.5,,300,
bad,s1m,wide,,300,
damaged,girder.toml,9,,600,40
lost,nowhere.toml,1,,300,
"""


@pytest.fixture
def table(tmp_path):
    (tmp_path / "girder.toml").write_bytes(member_file("s1m").read_bytes())
    (path := tmp_path / "site.csv").write_text(TABLE)
    return path


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_rows_are_ranked_by_margin_and_a_bad_one_stops_no_other(table, cli):
    out = table.with_name("ranked.csv")
    run = cli("assess", table, "--out", out, "--jobs", 2, "--json")
    rows = rows_of(out)
    assert run.exit_code == 1
    assert [row["id"] for row in rows] == ["damaged", "'=sound", "bad", "lost"]
    assert [row["status"] for row in rows] == ["ok", "ok", "invalid", "invalid"]
    assert '"wide", is not a number' in rows[2]["warnings"]
    member = nlshear.load("s1m", {"concrete.fc": 40})
    alone = nlshear.assess(member, crack_width=9, demand=600, progress=False)
    assert float(rows[0]["margin"]) == json.loads(run.stdout)["rows"][0]["margin"]
    assert float(rows[0]["margin"]) == approx(alone.margin)


def test_only_torn_and_changed_rows_run_again(table, monkeypatch):
    ran, out = [], table.with_name("ranked.csv")
    run = ranking._run
    monkeypatch.setattr(ranking, "_run", lambda task: ran.append(task.number) or run(task))

    def again():
        ran.clear()
        nlshear.assess_table(table, out=out, jobs=1, progress=False)
        return ran

    assert again() == [0, 2]
    whole = out.read_bytes()
    assert again() == [] and out.read_bytes() == whole
    out.write_bytes(b"".join(whole.splitlines(keepends=True)[:3])[:-20])
    assert again() == [0] and out.read_bytes() == whole
    with table.with_name("girder.toml").open("a") as file:
        file.write("\n[kinematic]\nclz_scale = 0.9\n")
    assert again() == [2] and len(rows_of(out)) == 4


def test_without_a_demand_the_margin_is_over_the_shear_under_the_load(table):
    table.write_text("member,crack_width,load\ns1m,0.3,\ns1m,0.6,800\ns1m,900,\n")
    failed, loaded, sound = nlshear.assess_table(table, jobs=1, progress=False)
    assert (failed["row"], loaded["row"], sound["margin"]) == (4, 3, None)
    assert loaded["margin"] == approx(loaded["residual_capacity"] - 400)  # a central load


def test_a_table_as_a_spreadsheet_saves_it(tmp_path):
    text = "Survey of May\n\nMember;Crack width (mm);Load;Unloaded\n;;kN;\ns1m;0,35;1 200;no\n"
    (path := tmp_path / "site.csv").write_text(text, encoding="utf-16")
    book = openpyxl.Workbook()
    book.active.append(["member", "crack_width_mm", "load [kN]", "unloaded"])
    book.active.append(["s1m", 0.35, 1200, False])
    book.save(tmp_path / "site.xlsx")
    expected = {"member": "s1m", "crack_width": "0.35 mm", "load": "1200.0 kn", "unloaded": False}
    for file in (path, tmp_path / "site.xlsx"):
        assert read_inspections(file).rows[0].given == expected


@pytest.mark.parametrize(
    ("text", "words", "fix"),
    [
        ("name,crack_width\ns1m,1\n", [], "Head one column member"),
        ("member,deflection,crack_widht\ns1m,1,5\n", [], "Head it crack_width"),
        ("member,deflection\n", [], "no rows"),
        (TABLE, ["--deflection", 1], "stand in its rows"),
    ],
)
def test_a_table_that_cannot_be_used(text, words, fix, table, cli):
    table.write_text(text)
    run = cli("assess", table, *words)
    assert run.exit_code == 2 and fix in run.stderr


def test_the_inspections_are_never_overwritten(table, cli):
    assert cli("assess", table, "--out", table).exit_code == 2
    assert table.read_text() == TABLE
