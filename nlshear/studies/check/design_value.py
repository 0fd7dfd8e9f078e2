"""From a best estimate to a design value: a member's family of tests, and the factor γ.

The families' errors are part of the accuracy record.
"""

import math
from dataclasses import dataclass

from nlshear.accuracy import families_of, out_of_range
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.families import Parameters, parameters_of
from nlshear.member.likeness import Family
from nlshear.member.parameters import Feature
from nlshear.notes import Mode, Topic
from nlshear.result import Response

SENSITIVITY, RELIABILITY = 0.8, 3.8
"""α for a resistance that dominates, and β over 50 years: EN 1990:2002, Annex C."""
BEYOND_SIMPLE_SPANS = 0.08
"""A coefficient of variation added where the beam is unlike the tests' simple spans. It is a
judgement, as no tests of such beams are at hand: about half of the measured model error."""
_WITHIN_A_FAMILY = {
    Feature.NARROW_PLATES,
    Feature.ROUND_PLATE,
    Feature.CONFINEMENT,
    Feature.BAR_ENDS,
    Feature.OWN_TRUSS,
}
_AS_BUILT = {Feature.FLANGE, Feature.SETTLEMENT}
_WITH_THE_ALLOWANCE = {
    "2pkt": _AS_BUILT,
    "fe": {Feature.CONTINUOUS, Feature.LOADED_OVERHANG, Feature.DISTRIBUTED_LOAD, *_AS_BUILT},
}
_NARROWEST_PLATE = 0.5  # of the web's width; under that the beam splits, which no family saw


class NoDesignValue(Exception):
    """The message says why."""


@dataclass(frozen=True)
class ModelError:
    """Test over predicted, in the member's family."""

    mean: float
    cov: float
    tests: int
    basis: str
    warnings: tuple[str, ...] = ()

    def safety(self, material_scatter: float) -> float:
        """γ, which divides the best estimate of the whole resistance."""
        # A mean that rests on few tests is itself uncertain.
        spread = math.hypot(self.cov * math.sqrt(1 + 1 / self.tests), material_scatter)
        bias = math.sqrt(1 + self.cov**2) / self.mean
        return math.exp(SENSITIVITY * RELIABILITY * spread) * bias


def model_error(member: Member, method: str, response: Response) -> ModelError:
    """That of the family of tests in which the member, or its failing span, lies.

    Raises `NoDesignValue`.
    """
    start = "This method has no design value"
    if method not in _WITH_THE_ALLOWANCE:
        raise NoDesignValue(f"{start}; only {' and '.join(_WITH_THE_ALLOWANCE)} have one.")
    found = parameters_of(member, span=response.critical_span, load=response.peak_load or 0.0)
    allowed = _WITH_THE_ALLOWANCE[method] if isinstance(member, Beam) else ()
    extra = [name for name in found.features if name in allowed]
    tested = [Feature.CORROSION] if found.family is Family.CORRODED else []
    known = {*_WITHIN_A_FAMILY, *extra, *tested}
    unlike = [str(name) for name in found.features if name not in known]
    if _has_narrow_plate(member):
        unlike.append("plates under half as wide as the concrete")
    if unlike:
        raise NoDesignValue(
            f"{start} for a {member.kind} with {unlike[0]}: none of the tests behind its safety "
            "factor had that."
        )
    family = families_of(method).get(found.family, {})
    if "design" not in family:
        like = found.family or f"a {member.kind} like this"
        raise NoDesignValue(f"{start} for {like}: too few tests show how far it errs there.")
    if reason := _known_doubt(method, found, response):
        raise NoDesignValue(f"{start} {reason}.")
    if beyond := out_of_range(family, found, member.units):
        raise NoDesignValue(f"{start} beyond its tests of {found.family}: here {beyond[0]}.")
    mean, cov = family["design"]["mean"], family["design"]["cov"]
    basis = (
        f"{family['n']} tests of {found.family} (test/predicted is taken to have a mean of "
        f"{mean:.2f} and a COV of {cov:.1%})"
    )
    if not extra:
        return ModelError(mean, cov, family["n"], basis)
    warning = (
        f"The tests behind this design value were simple spans under point loads, and this "
        f"{member.kind} has {' and '.join(extra)}. A further {BEYOND_SIMPLE_SPANS:.0%} of scatter "
        "covers that."
    )
    return ModelError(mean, math.hypot(cov, BEYOND_SIMPLE_SPANS), family["n"], basis, (warning,))


def _has_narrow_plate(member: Member) -> bool:
    if isinstance(member, Beam):
        widths = [plate.plate_width for plate in (*member.supports, *member.loads)]
        return min(widths) < _NARROWEST_PLATE * member.section.width
    if member.kind != "corbel":
        return False
    body = member.plane_body()
    return body.pushes[0].bearing.width < _NARROWEST_PLATE * body.thickness


def _known_doubt(method: str, found: Parameters, response: Response) -> str | None:
    """Why the family's error does not hold for this analysis, if it does not."""
    mode = response.failure_mode
    if any(note.topic is Topic.UNSAFE for note in response.warnings):
        return "here, where it is known to overstate the strength"
    if any(note.topic is Topic.UNPROVEN for note in response.warnings):
        return "here, where it rests on an extension of the theory that no test backs"
    if mode and mode.mode in (Mode.ANCHORAGE, Mode.CRACKING, Mode.LIFTING):
        return f"for this failure, which no family of tests had: {mode.words}"
    flanged = method == "fe" and Feature.FLANGE in found.features
    if flanged and mode and mode.mode is not Mode.FLEXURE:
        return "in shear with a flange, whose gain no test has checked"
    if "d" not in found.numbers:
        return "for a span without bottom bars at its middle"
    return None
