"""Each edition's sectional shear on slender beams without stirrups, by depth, as in Reineck.

python validation/stm_slender.py slender-beams.csv
"""

import argparse
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from nlshear.codes import edition_named
from nlshear.io.table import read_tests
from nlshear.kinematic.beam_action import sectional_strength
from nlshear.kinematic.built import Built
from nlshear.kinematic.spans import Statics
from nlshear.kinematic.stretches import spans_of
from nlshear.member.beam import Beam
from nlshear.member.statics import applied, permanent
from nlshear.methods import METHODS
from nlshear.stm.models.beams.sections import shear_limits
from nlshear.stm.models.beams.stations import loading

DEPTHS = (0, 200, 300, 600, 900, np.inf)
"""Reineck's ranges A to C, then two for his deeper ones."""


def by_edition(name: str, beam: Beam) -> float:
    """The shear rule alone, at the section that the back end checks; flexure does not cap it."""
    zone = loading(beam, 1.0, split=False).zones[0]
    return shear_limits(beam, edition_named(name), zone, 0, 1.0)[0].resistance.nominal


def floor_of_2pkt(beam: Beam) -> float:
    return sectional_strength(spans_of(Built(beam), Statics(applied(beam), permanent(beam)))[0])


def cell(ratios: np.ndarray) -> str:
    if len(ratios) < 2:
        return "–"
    return f"{ratios.mean():.2f}, {ratios.std(ddof=1) / ratios.mean():.0%}, {(ratios < 1).sum()}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table")
    specimens = read_tests(parser.parse_args().table)
    beams = [s.member for s in specimens if isinstance(s.member, Beam)]
    print(f"{len(beams)} of {len(specimens)} rows. Test/predicted: mean, COV, number under 1.\n")
    depths = np.array([beam.bars[0].depth for beam in beams])
    groups = {"all": depths > 0} | {
        f"d {low:g} to {high:g}" if high < np.inf else f"d from {low:g}": (low <= depths)
        & (depths < high)
        for low, high in pairwise(DEPTHS)
    }
    rules: dict[str, Callable[[Beam], float]] = {
        method: partial(by_edition, variant)
        for method, (_, variant) in METHODS.items()
        if method.startswith("stm:")
    }
    print("| | " + " | ".join(groups) + " |\n|" + "---|" * (len(groups) + 1))
    print("| tests | " + " | ".join(str(group.sum()) for group in groups.values()) + " |")
    for name, rule in (rules | {"floor of 2pkt": floor_of_2pkt}).items():
        ratios = np.array([(beam.test.shear or np.nan) / rule(beam) for beam in beams])
        print(f"| {name} | " + " | ".join(cell(ratios[group]) for group in groups.values()) + " |")
    print(f"\nThe floor of 2pkt has a COV of {ratios.std(ddof=1) / ratios.mean():.1%}.")


if __name__ == "__main__":
    main()
