"""What a solid model sees across a beam's width."""

import numpy as np
import pytest

import nlshear
from nlshear.fe.laws import concrete_law
from nlshear.fe.mesh.meshing import plan
from nlshear.fe.model.assembly import Model
from nlshear_kernels.critical_crack import WEB_FORCE
from tests.fe.test_reading import bars, plates

BAND_BEAM = {
    "units": "SI",
    "section": {"width": 1200, "height": 400},
    "concrete": {"fc": 30},
    "bars": [bars(10, 20, depth=350)],
    "supports": plates(0, 3000, plate=200),
    "loads": plates(1500, plate=200),
    "fe": {"element_size": 120},
}


@pytest.mark.parametrize(("legs", "share"), [(5, 1.0), (2, 2 * (35 + 180) / 1200)])
def test_legs_serve_the_concrete_within_half_of_d(legs, share):
    """The outer legs stand 35 mm inside the faces, and d / 2 is taken as 0.45 × 400 mm."""
    stirrups = {"legs": legs, "diameter": 10, "spacing": 150, "fy": 500}
    beam = nlshear.load(BAND_BEAM | {"stirrups": stirrups})
    model = Model(plan(beam, 3).build(), concrete_law(beam.concrete))
    sections = model.critical_crack.rows[0]
    mean = np.average(sections.table[:, WEB_FORCE], weights=sections.lengths)
    # Half of the width is modelled, and a leg runs over 330 mm of the height.
    assert mean == pytest.approx(share * legs / 2 * 78.5 * 500 / 150 * 330 / 400, rel=0.1)


def test_a_ledge_has_its_own_depth():
    beam = nlshear.load("ledge-beam")
    layout = plan(beam, 3).build()
    aside = np.abs(layout.mesh.nodes[layout.mesh.cells, 2].mean(axis=1)) > beam.section.width / 2
    assert layout.depths[aside] == pytest.approx(beam.ledge.height)
    assert layout.depths[~aside] == pytest.approx(beam.section.height)
