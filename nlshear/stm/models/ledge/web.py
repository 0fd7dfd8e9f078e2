"""The truss along an inverted-T beam: a plain beam's, whose top nodes carry the hangers."""

import math
from dataclasses import replace

from nlshear.codes.base import Edition
from nlshear.errors import NotApplicable
from nlshear.member.beam import Beam
from nlshear.member.ledge import Ledge
from nlshear.member.statics import applied
from nlshear.stm.core import modes
from nlshear.stm.core.proposal import Proposal
from nlshear.stm.core.truss import Limit, Node, Tie, Truss
from nlshear.stm.models import beams
from nlshear.stm.models.ledge.section import chord_height, hanger_length, pad_of

_FAN = math.tan(math.radians(25))  # the codes' least angle between a strut and a tie
_UNYIELDING = 1e6  # MPa


def web_trusses(beam: Beam, ledge: Ledge, edition: Edition, *caps: Limit) -> list[Proposal]:
    """The web alone, with each load hung from a node as long as the stretch of its hangers.

    The hangers stretch but do not yield: that is the cross-section's check, and as a ceiling here
    it would hide which of the web's trusses is the best.
    """
    lengths = [hanger_length(pad_of(beam, ledge, index)) for index in range(len(beam.loads))]
    width = beam.section.width
    if any(support.plate_gap >= width for support in beam.supports):
        raise NotApplicable(
            "A support bears on the ledges alone, and no truss takes it to the web. Give it a "
            "plate under the web, or use fe3d."
        )
    lifted = beam.model_copy(
        update={
            "loads": tuple(
                load.model_copy(update={"plate": length})
                for load, length in zip(beam.loads, lengths, strict=True)
            ),
            "supports": tuple(
                s.model_copy(update={"plate_width": min(s.plate_width, width - s.plate_gap)})
                for s in beam.supports
            ),
        }
    )
    found = beams.proposals(
        lifted, edition, lambda truss: _hung(truss, lifted, ledge).with_limits(caps)
    )
    return [replace(k, beam=lifted) for k in found]


def with_real_hangers(truss: Truss, ledge: Ledge) -> Truss:
    ties = (replace(k, fy=ledge.hangers.fy) if k.mode == modes.HANGERS else k for k in truss.ties)
    return replace(truss, ties=tuple(ties))


def near_support(beam: Beam, x: float) -> bool:
    """Whether a strut from the top of a hanger here would lie within 25° of it."""
    return any(abs(support.x - x) < _FAN * beam.section.height for support in beam.supports)


def _hung(truss: Truss, beam: Beam, ledge: Ledge) -> Truss:
    """Moves each point load from its top node, or the two parts of that, to a hanger's foot."""
    nodes, ties, tops = dict(truss.named), list(truss.ties), set()
    foot, steel = chord_height(beam, ledge), ledge.hangers
    for load, (_, force) in zip(beam.loads, applied(beam).points, strict=False):
        loaded = (node for node in truss.nodes if any(node.load) and not any(node.fixed))
        names = [node.name for node in loaded if abs(node.at[0] - load.x) < load.plate / 2]
        total, loose = sum(nodes[name].load[1] for name in names), near_support(beam, load.x)
        for name in names:
            top, below = nodes[name], f"H{name[1:]}"
            part = top.load[1] / total
            nodes[below] = Node(below, (top.at[0], foot), load=(0.0, force * part))
            nodes[name] = replace(
                top,
                load=(0.0, (total - force) * part),
                bearing_area=0.0,
                ties=1 + any(name in (tie.start, tie.end) for tie in truss.ties) if loose else None,
            )
            area = steel.area_per_length * load.plate * part
            hanger = Tie(f"{below}-{name} (hangers)", below, name, area, _UNYIELDING)
            ties.append(replace(hanger, notional=loose, mode=modes.HANGERS))
        tops |= set(names)
    limits = (k for k in truss.limits if not (k.mode == modes.BEARING and tops & set(k.parts)))
    return replace(truss, nodes=tuple(nodes.values()), ties=tuple(ties), limits=tuple(limits))
