"""The checks of a beam's file, and its defaults."""

from pydantic import ValidationInfo

from nlshear.body.shapes import SLACK
from nlshear.member.beam import Beam
from nlshear.member.kinds.beam import as_built
from nlshear.member.kinds.beam.ledge_checks import fit_ledge
from nlshear.member.kinds.beam.plane import extra_bars
from nlshear.member.loads import Load
from nlshear.member.materials import WebSteel, resolve_web_steel
from nlshear.member.plates import require_apart
from nlshear.member.schema import KeyProblem, Reading, reading
from nlshear.units import AREA


def complete(beam: Beam, info: ValidationInfo) -> None:
    """Check a beam as it is read, and fill in what its file leaves out."""
    read = reading(info)
    _complete_bars(beam, read)
    resolve_web_steel(beam, beam.section.width, info)
    beam.fill(stirrups=_if_any(beam.stirrups), web_bars=_if_any(beam.web_bars))
    for index, extra in enumerate(beam.extra_stirrups):
        extra.resolve(f"extra_stirrups.{index}", beam.section.width, info)
    if not beam.loads and not beam.distributed_loads:
        raise KeyProblem("loads", "is missing. Add a [[loads]] table with x and plate.")
    _complete_plates(beam, read)
    as_built.complete_supports(beam, info)
    as_written = beam.supports
    beam.fill(supports=tuple(sorted(beam.supports, key=lambda plate: plate.x)))
    _complete_overhangs(beam, read)
    _check_positions(beam, read)
    as_built.check_soffit(beam, read)
    as_built.check_soffit_contacts(beam, as_written, read)
    as_built.complete_bar_ends(beam, read)
    _complete_losses(beam, read)
    _check_openings(beam)
    _check_gauge(beam, read)
    _check_tie(beam, read)
    if beam.ledge:
        fit_ledge(beam.ledge, beam, read)
    beam.fill(loads=tuple(sorted(beam.loads, key=lambda plate: plate.x)))
    extra_bars(beam, read)


def _if_any(steel: WebSteel | None) -> WebSteel | None:
    return steel if steel and steel.ratio > 0 else None


def _complete_bars(beam: Beam, read: Reading) -> None:
    width, height = beam.section.width, beam.section.height
    for index, bar in enumerate(beam.bars):
        if bar.given("ratio"):
            if bar.ratio == 0:
                raise KeyProblem(f"bars.{index}.ratio", "is zero. Remove the layer instead.")
            bar.fill_area(bar.sound.ratio * width * bar.depth)
            if bar.depth < height / 2:
                read.assume(
                    f"bars.{index}.ratio is of the width times the layer's depth from the top, "
                    f"which gives {AREA.show(bar.sound.area, read.units)}. Give area for any other."
                )
        # Top bars work in hogging, so their effective depth counts from the soffit.
        bar.fill(ratio=bar.area / (width * max(bar.depth, height - bar.depth)))
        if not bar.radius < bar.depth < height - bar.radius:
            raise KeyProblem(
                f"bars.{index}.depth",
                f"= {read.length(bar.depth)} puts the bars outside the section. Measure it "
                f"from the top to their centre, within the height of {read.length(height)}.",
            )
        bar.require_room(f"bars.{index}", width * height)


def _check_tie(beam: Beam, read: Reading) -> None:
    ends = [x for line in beam.distributed_loads for x in (line.start, line.end)]
    first, last = beam.supports[0].x, beam.supports[-1].x
    sags = all(first <= x <= last for x in [load.x for load in beam.loads] + ends)
    if sags and not beam.bottom_bars and not beam.extra_bars:
        index = max(range(len(beam.bars)), key=lambda index: beam.bars[index].depth)
        raise KeyProblem(
            f"bars.{index}.depth",
            f"= {read.length(beam.bars[index].depth)} leaves no bars in the lower half of a "
            f"section {read.length(beam.section.height)} high. Measure it from the top, or "
            f"{read.unit_advice}.",
        )


def _complete_plates(beam: Beam, read: Reading) -> None:
    section = beam.section
    soffit = section.width + (2 * beam.ledge.width if beam.ledge else 0)
    for index, support in enumerate(beam.supports):
        support.fit(f"supports.{index}", section.width, section.height, read, soffit)
    require_apart("supports", dict(enumerate(beam.supports)), read)
    for index, load in enumerate(beam.loads):
        face = soffit if load.hung else max(soffit, section.flange_width)
        load.fit(f"loads.{index}", section.width, section.height, read, face)
    require_apart("loads", {n: load for n, load in enumerate(beam.loads) if not load.hung}, read)


def _complete_overhangs(beam: Beam, read: Reading) -> None:
    outer = {"overhang_left": beam.supports[0], "overhang_right": beam.supports[-1]}
    for key, support in outer.items():
        if beam.given(key):
            length, source = getattr(beam, key), key
        elif beam.overhang is not None:
            length, source = beam.overhang, "overhang"
        else:
            length, source = support.plate / 2 + beam.section.height / 4, key
            read.assume("The beam runs a quarter of its height past each outer support plate.")
        if length < support.plate / 2 - SLACK:
            raise KeyProblem(
                source,
                "leaves part of the support plate off the beam. Give at least "
                f"{read.length(support.plate / 2)}.",
            )
        beam.fill(**{key: length})


def _check_positions(beam: Beam, read: Reading) -> None:
    extent = f"The beam runs from {read.length(beam.start)} to {read.length(beam.end)}"

    def beyond(low: float, high: float) -> bool:
        return low < beam.start - SLACK or high > beam.end + SLACK

    for index, load in enumerate(beam.loads):
        if beyond(*load.extent):
            raise KeyProblem(
                f"loads.{index}.x",
                f"= {read.length(load.x)} puts the plate beyond the beam. {extent}: move the "
                "load or lengthen the overhang.",
            )
        side = "left" if load.x < beam.supports[0].x else "right"
        between = beam.supports[0].x <= load.x <= beam.supports[-1].x
        known = beam.overhang is not None or beam.given(f"overhang_{side}")
        if not (between or known or _over_a_support(beam, load)):
            raise KeyProblem(
                f"loads.{index}.x",
                f"= {read.length(load.x)} lies past the outer support. Move the load, or give "
                f"the length of the overhang that it stands on, as overhang_{side}.",
            )
    spread = enumerate(beam.distributed_loads)
    lines = {f"distributed_loads.{index}": (line.start, line.end) for index, line in spread}
    for index, extra in enumerate(beam.extra_stirrups):  # these may run on past the beam's ends
        lines[f"extra_stirrups.{index}"] = max(extra.start, beam.start), min(extra.end, beam.end)
    for key, (start, end) in lines.items():
        if end <= start or beyond(start, end):
            raise KeyProblem(
                key, f"is not on the beam. {extent}: keep start before end, within that."
            )
    if not beam.distributed_loads and all(_over_a_support(beam, load) for load in beam.loads):
        raise KeyProblem(
            "loads.0.x",
            f"= {read.length(beam.loads[0].x)} is right over a support, which leaves no shear "
            f"span. Move the load, or {read.unit_advice}.",
        )


def _complete_losses(beam: Beam, read: Reading) -> None:
    for bars in (*beam.bars, *beam.extra_bars):
        bars._in_links = beam.stirrups is not None
    for key, steel in beam.corroded.items():
        if steel.stretch and (steel.stretch[0] >= beam.end or steel.stretch[1] <= beam.start):
            raise KeyProblem(
                f"{key}.{'loss_start' if steel.stretch[0] >= beam.end else 'loss_end'}",
                f"puts the corroded stretch off the beam, which runs from "
                f"{read.length(beam.start)} to {read.length(beam.end)}. Move it.",
            )


def _check_gauge(beam: Beam, read: Reading) -> None:
    if beam.gauge is None:
        return
    for key in ("y", "angle"):
        if beam.gauge.given(key):
            raise KeyProblem(
                f"gauge.{key}", "is for regions. Remove it: a beam's deflection is downward."
            )
    read.require_between("gauge.x", beam.gauge.x, beam.start, beam.end, "is not on the beam")


def _over_a_support(beam: Beam, load: Load) -> bool:
    return any(abs(load.x - at.x) < at.plate / 2 - SLACK for at in beam.supports)


def _check_openings(beam: Beam) -> None:
    top = beam.section.height - beam.section.flange_thickness
    for index, hole in enumerate(beam.openings):
        key = f"openings.{index}"
        low, high = hole.y - hole.height / 2, hole.y + hole.height / 2
        left, right = hole.x - hole.width / 2, hole.x + hole.width / 2
        soffit = max(map(beam.soffit_at, beam.corners_between(left, right)))
        edges = (low - soffit, top - high, left - beam.start, beam.end - right)
        if min(edges) <= SLACK:
            raise KeyProblem(
                key,
                "breaks the beam's edge. Move it or make it smaller; x and y are its centre, "
                "with y from the soffit.",
            )
        for layer, bar in enumerate(beam.bars):
            beside = beam.corners_between(max(left, bar.start), min(right, bar.end))
            ys = [beam.section.height - beam.depth_of(bar, x) for x in beside]
            if (
                beside[0] < beside[-1]
                and low - bar.radius <= max(ys)
                and min(ys) <= high + bar.radius
            ):
                raise KeyProblem(key, f"cuts bars.{layer}. Move the opening or the bars.")
        for other in range(index):
            if hole.gap_to(beam.openings[other]) <= SLACK:
                raise KeyProblem(key, f"meets openings.{other}. Move it, or merge the two.")
