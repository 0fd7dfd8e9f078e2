import math
import tomllib
from pathlib import Path

import pytest

import nlshear
from nlshear.errors import InputError
from nlshear.io.truss_file import truss_file
from nlshear.stm.core.peak import highest

ZONE = {"length": 400, "height": 400}


def node(name, x, y, **keys):
    return {"name": name, "x": x, "y": y, **keys}


def link(names, **keys):
    return {"start": names[0], "end": names[1], **keys}


def triangle(area=1000, rise=1000):
    """Two struts at 45° and a tie, which yields at a load of 2 As fy."""
    return {
        "units": "SI",
        "concrete": {"fc": 40},
        "truss": {
            "thickness": 400,
            "nodes": [
                node("A", 0, 0, support="pin", **ZONE),
                node("B", 2000, 0, support="roller", **ZONE),
                node("C", 1000, rise, **ZONE),
            ],
            "struts": [link("AC"), link("BC")],
            "ties": [link("AB", area=area, fy=500)],
            "loads": [{"node": "C"}],
        },
    }


def run(document, method="stm", changes=None):
    return nlshear.analyse(nlshear.load(document, changes), method)


@pytest.mark.parametrize("method", ["stm", "stm:aashto-2020", "stm:csa-a23.3", "stm:ec2"])
def test_a_plane_truss_by_statics(method):
    result = run(triangle(), method)
    assert (result.peak_load, result.peak_shear) == pytest.approx((1000, 500))
    assert result.failure_mode == "tie yielding"


def test_the_manuals_truss():
    page = (Path(__file__).parents[2] / "docs" / "own-truss.md").read_text(encoding="utf-8")
    text = page[page.index('units = "SI"') :].split("```")[0]
    assert run(tomllib.loads(text)).peak_load == pytest.approx(2 * 4 * 314.16 * 0.5, rel=1e-4)


def test_a_permanent_load_takes_its_part_of_the_capacity():
    document = triangle()
    document["truss"]["permanent_loads"] = [{"node": "C", "y": "-300 kN"}]
    assert run(document).peak_load == pytest.approx(700)


def test_a_pyramid_in_three_dimensions():
    document = triangle()
    feet = zip("ABDE", ((-1, -1), (1, -1), (1, 1), (-1, 1)), ("pin", "yz", "y", "y"), strict=True)
    document["truss"] |= {
        "nodes": [node("C", 0, 1000, z=0, **ZONE)]
        + [node(n, 800 * i, 0, z=800 * k, support=held, **ZONE) for n, (i, k), held in feet],
        "struts": [link(name + "C") for name in "ABDE"],
        "ties": [link(pair, area=500, fy=500) for pair in ("AB", "BD", "DE", "EA")],
    }
    result = run(document)
    assert result.peak_load == pytest.approx(4 * 250 * 1000 / 800)
    strut = next(c for c in result.details["checks"] if c["element"] == "strut A-C at node A")
    assert strut["demand"] == pytest.approx(312.5 * math.hypot(800, 800, 1000) / 1000)


def test_an_indeterminate_truss_exhausts_both_its_paths():
    document = triangle()
    document["truss"]["nodes"].append(node("D", 1000, -500, support="pin"))
    document["truss"]["struts"].append(link("CD", kind="boundary", width=50, thickness=100))
    result = run(document)
    assert result.peak_load == pytest.approx(1000 + 0.85 * 40 * 5)
    assert result.details["redundants"] == 1


def test_an_anchorage_is_checked_where_its_length_is_given():
    changes = {"count": 2, "anchorage": "hook", "start_length": 200}
    result = run(triangle(), "stm:aci318-14", {f"truss.ties.0.{k}": v for k, v in changes.items()})
    needed = 0.02 * 500 / (0.083035 * 40**0.5) * 25.23
    assert result.peak_load == pytest.approx(1000 * 200 / needed, rel=1e-3)


def test_a_strut_too_flat_is_forbidden_unless_the_limit_is_waived():
    result = run(triangle(rise=400))
    assert result.status == "not_applicable"
    assert "21.8°, under the 25°" in result.warnings[0]
    waived = run(triangle(rise=400), changes={"stm.waive_angle_limit": True})
    assert waived.peak_load == pytest.approx(400)


def test_two_pins_that_relieve_the_tie_are_warned_of():
    assert not any("abutments" in warning for warning in run(triangle()).warnings)
    arch = run(triangle(), changes={"truss.nodes.1.support": "pin"})
    assert arch.peak_load > 1000
    assert any("A, B push against each other along x" in warning for warning in arch.warnings)


@pytest.mark.parametrize(
    ("changes", "names"),
    [({}, None), ({"truss.nodes.0.height": 300}, "A."), ({"truss.nodes.2.width": 450}, "C.")],
)
def test_a_nodal_zone_outside_the_concrete_is_warned_of(changes, names):
    warnings = [w for w in run("own-truss", changes=changes).warnings if "reach outside" in w]
    assert [warning.split(": ")[1] for warning in warnings] == ([names] if names else [])


def test_struts_that_cross_are_refused():
    document = triangle()
    document["truss"] |= {
        "nodes": [*document["truss"]["nodes"][:2], node("C", 1500, 1000), node("D", 500, 1000)],
        "struts": [link("AC"), link("BD")],
        "ties": [link("AB", area=1000, fy=500), link("CD", area=1000, fy=500)],
        "loads": [{"node": "C"}, {"node": "D"}],
    }
    with pytest.raises(InputError, match="Struts A-C and B-D overlap"):
        run(document)


def test_a_strut_through_an_opening_is_refused():
    document = nlshear.load("s1m").document | {
        "openings": [{"x": 850, "y": 600, "diameter": 200}],
        "truss": triangle()["truss"],
    }
    places = {"nodes.0.y": 100, "nodes.1.y": 100, "nodes.1.x": 3400, "nodes.2.x": 1700}
    with pytest.raises(InputError, match="Strut A-C leaves the concrete"):
        run(document, changes={f"truss.{key}": value for key, value in places.items()})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ties": []}, "mechanism"),
        ({"loads": [{"node": "C", "y": 1}]}, "Strut A-C would be in tension"),
        ({"loads": [{"node": "X"}]}, r'truss\.loads\.0\.node = "X" is not a node'),
        ({"loads": [{"node": "C", "z": 1}]}, "out of the truss's plane"),
        ({"loads": [{"node": "C", "y": 0}]}, "all zero"),
        ({"loads": [{"node": "A"}]}, "supports"),
        ({"struts": [link("AC"), link("AC")]}, "repeats the name"),
        ({"struts": [link("AA")]}, "has no length"),
        ({"ties": [link("AB", size="#8", fy=500)]}, r"ties\.0\.count is missing"),
        ({"thickness": None}, r"truss\.thickness is missing"),
        ({"nodes": [node("A", 0, 0), node("B", 1, 0), node("C", 1, 1)]}, "has no support"),
        (
            {"nodes": [node("A", 0, 0, support="pin"), node("B", 9, 0), node("C", 4, 4)]},
            "cannot be checked",
        ),
    ],
)
def test_a_bad_truss_gets_a_clear_message(changes, message):
    document = triangle()
    document["truss"] = {k: v for k, v in (document["truss"] | changes).items() if v is not None}
    with pytest.raises(InputError, match=message):
        run(document)


@pytest.mark.parametrize("example", ["s1m", "own-truss"])
@pytest.mark.parametrize("method", ["stm", "stm:aashto-1998"])
def test_an_exported_truss_reads_back_to_the_same_capacity(example, method):
    member = nlshear.load(example)
    result = nlshear.analyse(member, method)
    again = run(tomllib.loads(truss_file(member, result)), method)
    assert (again.peak_load, again.peak_shear) == pytest.approx(
        (result.peak_load, result.peak_shear), rel=2e-3
    )


@pytest.mark.parametrize(
    ("function", "peak"),
    [
        (lambda x: min(3 * x, 1 - x / 2), 6 / 7),
        (lambda x: 1 - (x - 0.7) ** 2, 1),
        (lambda x: 2 - x, 2),
        (lambda x: min(x, 0.2), 0.2),
    ],
)
def test_the_search_for_a_node_size_finds_the_peak(function, peak):
    assert function(highest(function, 0, 1)) == pytest.approx(peak, rel=1e-3)
