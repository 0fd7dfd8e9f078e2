"""The ties and struts along one chord, with the checks of their anchorage and of their concrete."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from nlshear.codes.base import Edition
from nlshear.codes.checks import Term
from nlshear.member.beam import Beam
from nlshear.member.materials import STEEL_MODULUS
from nlshear.stm.core import modes
from nlshear.stm.core.truss import Limit, Node, Strut, Tie
from nlshear.stm.models.beams import bar_ends
from nlshear.stm.models.beams.chords import Bars, Chord, flange_area, is_cut
from nlshear.stm.models.beams.stations import SLACK
from nlshear.units import AREA, LENGTH


class ChordMembers:
    """Between the nodes of `row`. `web` has the web's struts at each, with their runs from there.

    In the `slender` stretches the bars' ends are left to the checks by sections.
    """

    def __init__(
        self,
        beam: Beam,
        edition: Edition,
        row: Sequence[Node],
        chord: Chord,
        other: Chord,
        web: Mapping[str, list[tuple[Strut, float]]],
        slender: Sequence[tuple[float, float]],
    ) -> None:
        self.beam, self.edition, self.row, self.chord = beam, edition, row, chord
        self.web, self.slender = web, slender
        self.lever = beam.section.height - chord.cover - other.cover
        self.depth = beam.section.height - min(k.tie.cover for k in (chord, other) if k.tie)
        self.cuts = bar_ends.cut_ends(edition, chord.tie)
        self.struts: list[Strut] = []
        self.ties: list[Tie] = []
        self.limits: list[Limit] = []
        self.bare: list[tuple[float, float]] = []
        """The stretches that no bars run through."""
        for one, two in pairwise(row):
            name = f"{one.name}-{two.name}"
            if chord.tie and chord.tie.is_whole:
                self.ties.append(Tie(name, one.name, two.name, chord.tie.area, chord.tie.fy))
            elif chord.tie:
                self._tie(name, one, two, chord.tie)
            if other.tie:
                name += " in compression" if chord.tie else ""
                steel = bar_ends.compression_steel(chord, one.at[0], two.at[0])
                self.struts.append(Strut(name, one.name, two.name, "boundary", None, None, steel))
        if chord.tie and len(row) > 1:
            self._anchor(chord.tie, 1)
            self._anchor(chord.tie, -1)
        if other.tie and chord.height:
            self._compression_zones(other.tie)

    def _critical(self, node: Node, bars: Bars, side: int) -> float:
        """The x from which the bars on this side of a node are anchored."""
        x, plates = node.at[0], self.beam.loads if bars.top else self.beam.supports
        inset = next((p.plate / 2 for p in plates if abs(p.x - x) < p.plate / 2), 0.0)
        if self.edition.extended_node:
            run = min((abs(run) for _, run in self.web[node.name] if abs(run) > SLACK), default=0.0)
            inset += bars.cover * run / self.lever
        return x + side * inset

    def _is_outer(self, node: Node, bars: Bars) -> bool:
        """Whether the chord's tension must end here: at an end support, or on an overhang."""
        first, last = self.beam.supports[0].x, self.beam.supports[-1].x
        needed = not first <= node.at[0] <= last if bars.top else any(node.fixed)
        return needed and node.name in (self.row[0].name, self.row[-1].name)

    def _tie(self, name: str, one: Node, two: Node, bars: Bars) -> None:
        """Its force is the same all along, so it has the steel of its weakest section."""
        xs = self._sections(one, two, bars) if self.cuts else []
        found = {x: bar_ends.anchored(self.edition, bars, x) for x in xs}
        for node, side in ((one, 1), (two, -1)) if found else ():
            x = self._critical(node, bars, side)
            if x in found and not self._is_outer(node, bars):
                found[x] = bar_ends.long_enough(self.edition, found[x])
        present = [[k.layer for k in layers] for layers in found.values()] or [list(bars.layers)]
        present = [[k.between(one.at[0], two.at[0]) for k in layers] for layers in present]
        layers = min(present, key=lambda layers: sum(k.area * k.fy for k in layers))
        if not layers:
            self.bare.append((one.at[0], two.at[0]))
            return
        area, force = sum(k.area for k in layers), sum(k.area * k.fy for k in layers)
        self.ties.append(Tie(name, one.name, two.name, area, force / area))
        weakest, least = None, force * (1 - 1e-9)
        for x, held in found.items():
            # Bars further from the face than the chord's axis have a shorter lever arm.
            inward = max(bar_ends.centroid(self.beam, held, 0.0) - self.chord.cover, 0.0)
            gain = 1 / (1 - inward / self.lever)
            if (most := bar_ends.counted(self.edition, held)[1] / gain) < least:
                weakest, least = (x, held, gain), most
        if weakest:
            x, held, gain = weakest
            mode = modes.ANCHORAGE if any(k.share < 1 for k in held) else modes.TIE
            element = f"bars of tie {name} at x = {LENGTH.show(x, self.beam.units)}"
            yields = bar_ends.yield_force(self.edition, held)
            self.limits.append(Limit(element, mode, yields, members={name: gain}, at=x))

    def _sections(self, one: Node, two: Node, bars: Bars) -> list[float]:
        """Where a tie may be weakest: as it leaves each node, and just past each layer's end."""
        low, high = self._critical(one, bars, 1), self._critical(two, bars, -1)
        if low > high:
            low = high = min(max((low + high) / 2, one.at[0]), two.at[0])
        xs = [low, *(x for cut in self.cuts if low < (x := cut.x + cut.side * SLACK) < high), high]
        edges = [x for stretch in self.slender for x in stretch if low < x < high]
        return [x for x in xs if not any(a <= x <= b for a, b in self.slender)] + edges

    def _anchor(self, bars: Bars, side: int) -> None:
        """At the row's first node, and at any other where the force rises within a depth of it, or
        within the bars' development length."""
        row, ends = self.row[::side], [layer.ends[side < 0] for layer in bars.layers]
        x, outer = row[0].at[0], self._is_outer(row[0], bars)
        if any(row[0].fixed) and any(x in stretch for stretch in self.slender):
            return  # the checks by sections include the bars at this end support
        at_end = any(how != "full" and not is_cut(self.beam, at) for at, how in ends)
        reach = max(self.depth, bar_ends.longest_development(self.edition, bars) if at_end else 0)
        for node, inner in pairwise(row):
            cut = outer and node is row[0] and any(cut.side == -side for cut in self.cuts)
            tie = "-".join((node.name, inner.name)[::side])
            if abs(node.at[0] - x) > reach or not (at_end or cut):
                break
            if all(tie != other.name for other in self.ties):
                continue
            section = self._critical(node, bars, side)
            layers = bar_ends.anchored(self.edition, bars, section, -side)
            element = f"anchorage of tie {tie} at node {node.name}"
            slender = all(strut.notional for strut, _ in self.web[node.name])
            held = bar_ends.anchorage(self.edition, layers, element, slender)
            self.limits.append(
                Limit(element, modes.ANCHORAGE, held, members={tie: 1}, at=node.at[0])
            )

    def _compression_zones(self, tie: Bars) -> None:
        """The stress block at each load or support of a B-region, no deeper than when balanced."""
        if not (nodes := [k for k in self.row if k.size is None and (k.load or k.fixed)]):
            return
        beam, edition, fc = self.beam, self.edition, self.beam.concrete.fc
        yielding = tie.fy / STEEL_MODULUS / edition.crushing_strain(fc)
        balanced = edition.block_ratio(fc) * (beam.section.height - tie.cover) / (1 + yielding)
        depth, stress = min(self.chord.height, balanced), edition.stress_block(fc)
        for node in nodes:
            x = node.at[0]
            block = stress.times(Term("a", depth, LENGTH), Term("b", beam.section.width, LENGTH))
            if not tie.top and (flange := flange_area(beam, edition, x, depth)):
                block = block.plus(stress.times(Term("Af", flange, AREA)))
            if steel := bar_ends.compression_steel(self.chord, x):
                area, fy = steel
                block = block.plus(edition.compression_steel(fy).times(Term("As'", area, AREA)))
            pushes: tuple[dict[str, float], dict[str, float]] = {}, {}
            for strut, run in self.web[node.name]:
                pushes[run > 0][strut.name] = abs(run) / math.hypot(run, self.lever)
            for strut in self.struts:
                if node.name in (strut.start, strut.end):
                    pushes[strut.start == node.name][strut.name] = 1.0
            # With no tie at the node both sides carry the same; with one, check each.
            places = ("left of", "right of") if self.chord.tie else ("at",)
            for where, members in zip(places, pushes if all(pushes) else (), strict=False):
                element = f"compression zone {where} {node.name}"
                self.limits.append(
                    Limit(element, modes.FLEXURE, block, 0, 0, members, (node.name,))
                )
