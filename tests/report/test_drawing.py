"""The member's drawing, and the two public calls that draw on a user's axes."""

import numpy as np
import pytest
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

import nlshear
from nlshear.report.figures.member.pen import STIRRUP
from nlshear.report.figures.style import BLUE


def texts(axes):
    return {text.get_text() for text in axes.texts}


def test_a_beam_has_its_dimensions_steel_loads_and_supports():
    elevation, section = nlshear.draw("transfer-girder").axes
    assert {"800", "2200", "2600", "2000", "4800", "4200", "10600", "1600"} <= texts(elevation)
    assert {
        "10 Ø28",
        "5 Ø28, x = 1000 to 8000",
        "stirrups 4 × Ø12 at 200",
        "web bars 2 × Ø16 at 200",
        "D 1500 + L 700 kN\nplate 600 × 600",
        "D 30 + L 15 kN/m",
        "plate 800 × 600",
    } <= texts(elevation)
    assert {"600", "1600", "10 Ø28, d = 1510", "4 Ø28 + 5 Ø28, d = 90"} <= texts(section)


def test_the_section_has_each_bar_at_its_depth_in_the_members_units():
    section = nlshear.draw("two-column-cap").axes[1]
    bars = [
        path.vertices[:-1].mean(axis=0)
        for part in section.collections
        if isinstance(part, PolyCollection) and part.get_zorder() == 4
        if np.allclose(part.get_facecolor(), to_rgba(BLUE))
        for path in part.get_paths()
    ]
    assert sorted(round(y, 3) for _, y in bars) == [54 - 50.5] * 6 + [54 - 3.5] * 7
    assert "7 #11, d = 3.5" in texts(section)


def test_corroded_steel_is_named_as_built_with_its_loss():
    loss = {"stirrups.loss": 0.4, "stirrups.loss_start": 2000, "bars.0.loss": 0.25}
    elevation, section = nlshear.draw(nlshear.load("s1m", loss)).axes
    bars = "6 bars, 3066 mm² (25 % lost)"  # 0.7 % of 400 × 1095
    assert {"stirrups 0.1 % (40 % lost from 2000)", bars} <= texts(elevation)
    assert {"0.1 %", f"{bars}, d = 1095"} <= texts(section)  # cut at x = 812


def test_stirrups_are_drawn_at_their_spacing():
    elevation = nlshear.draw("transfer-girder").axes[0]
    stirrups = next(
        part
        for part in elevation.collections
        if isinstance(part, LineCollection)
        and np.allclose(part.get_color()[0, :3], to_rgba(STIRRUP)[:3])
    )
    assert np.diff([line[0, 0] for line in stirrups.get_segments()]) == pytest.approx(200)


@pytest.mark.parametrize(
    ("name", "values", "keys"),
    [
        ("corbel", {"225", "280", "350", "4 Ø20"}, {"load.x", "corbel.tip_height", "corbel.width"}),
        ("dapped-end", {"420", "380", "8 Ø14"}, {"dapped_end.nib_height", "hangers.0.x"}),
        ("knee-joint", {"1300", "inside radius 150"}, {"beam.length", "knee_joint.bend_radius"}),
        ("stepped-wall", {"4200", "400 thick", "Ø400 at\n(1700, 600)"}, {"region.thickness"}),
        ("ledge-beam", {"10.5", "5.5", "#6 at 3"}, {"ledge.width", "ledge.pad_centre"}),
        ("footing-uplift", {"132", "60", "28 #6", "4 shafts Ø16"}, {"shafts.spacing_across"}),
        ("own-truss", {"4800", "10 Ø32", "1030 mm²"}, {"truss.nodes.N.length"}),
    ],
)
def test_each_kind_shows_its_values_or_its_keys(name, values, keys):
    for wanted, figure in ((values, nlshear.draw(name)), (keys, nlshear.draw(name, keys=True))):
        assert wanted <= set().union(*map(texts, figure.axes))


def test_a_member_is_drawn_on_a_users_axes_in_its_own_coordinates():
    figure = Figure(figsize=(6, 3))
    axes = figure.subplots()
    assert nlshear.draw("two-column-cap", axes) is figure
    outline = axes.collections[0].get_paths()[0].vertices
    assert [*outline.min(axis=0), *outline.max(axis=0)] == pytest.approx([-96, 0, 300, 54])
    assert figure.axes == [axes] and tuple(figure.get_size_inches()) == (6, 3)


def test_results_are_plotted_on_a_users_axes():
    results = [nlshear.analyse("s1m"), nlshear.analyse("corbel")]
    axes = Figure().subplots()
    assert nlshear.plot(results, axes, force="shear") is axes
    assert axes.lines[0].get_ydata().tolist() == results[0].curve.shear.tolist()
    assert axes.get_ylabel() == "shear (kN)"
    assert axes.get_legend().texts[1].get_text() == "2pkt: not applicable"
    assert max(nlshear.plot(results[0]).lines[0].get_ydata()) == results[0].peak_load
    with pytest.raises(nlshear.InputError, match="SI and in US"):
        nlshear.plot([results[0], nlshear.analyse("iii-1.85-03b-v")])
    with pytest.raises(nlshear.InputError, match='Write "load" or "shear"'):
        nlshear.plot(results, force="moment")
