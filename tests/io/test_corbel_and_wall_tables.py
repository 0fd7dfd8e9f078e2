"""Tables of corbels and of walls. The rows are made up."""

import pytest

import nlshear
from nlshear.io.table import read_tests

CORBELS = """series,b_mm,h_mm,d_mm,a_mm,column_depth_mm,fc_MPa,rho_l,fy_MPa,rho_h,fyh_MPa,H_test_kN,V_test_kN
A,200,500,450,200,300,30,0.01,450,0.005,400,80,400
"""  # noqa: E501
WALLS = """name;height;length;tw;boundary_length;boundary_thickness;fc;rho_boundary (%);rho_v (%);rho_h (%);axial_load;V
W1;1000;2000;100;200;300;30;2;0,5;0,4;600;900
model;300;420;10;42;40;25;2;0,5;0,4;0;30
"""  # noqa: E501


def read(tmp_path, text):
    path = tmp_path / "tests.csv"
    path.write_text(text)
    return read_tests(path)


def test_a_row_becomes_a_corbel(tmp_path):
    (test,) = read(tmp_path, CORBELS)
    corbel = test.member
    assert (corbel.kind, test.source) == ("corbel", "A")
    assert corbel.bars[0].depth == 50  # below the top
    assert corbel.bars[0].area == pytest.approx(0.01 * 200 * 450)
    assert corbel.web_bars.ratio * 200 * 500 == pytest.approx(0.005 * 200 * 450)
    assert corbel.load.plate == pytest.approx(0.3 * 450)
    assert corbel.corbel.length == pytest.approx(200 + 135 / 2 + 500 / 4)
    assert corbel.load.horizontal == pytest.approx(80 / 400)


def test_a_row_becomes_a_wall_whose_axial_load_is_held(tmp_path):
    wall, model = (test.member for test in read(tmp_path, WALLS))
    body = wall.plane_body()
    assert wall.held_load == pytest.approx(600e3)
    assert [bar.area for bar in body.rebars] == pytest.approx([0.02 * 200 * 300] * 2)
    assert [bar.path[0][0] for bar in body.rebars] == [100, 1900]
    assert [zone.thickness for zone in body.zones] == [300, 300, 1000]
    assert max(y for _, y in body.outline) == 1000 + 200 / 2
    assert model.plane_body().thickness == 10
    result = nlshear.analyse(wall, "fe")
    assert result.peak_shear == pytest.approx(result.peak_load - 600)


def test_a_wall_without_a_web_is_a_bad_row(tmp_path):
    bad, good = read(tmp_path, WALLS.replace(";200;300;", ";1000;300;"))
    assert "row 2: boundary_length leaves no web" in bad.error
    assert good.member


@pytest.mark.parametrize("extra", ["length", "web_thickness", "axial_load"])
def test_beams_stay_beams_beside_a_column_of_walls(tmp_path, extra):
    (test,) = read(tmp_path, f"b,d,a,fc,rho_l,V,{extra}\n200,500,700,30,0.015,400,90\n")
    assert test.member.kind == "beam"
    assert f'not used: "{extra}"' in " ".join(test.notes)
