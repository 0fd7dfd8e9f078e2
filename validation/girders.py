"""Compare 2pkt with fe on generated beams, most of them continuous.

python -m validation.girders                 with the stored results of fe
python -m validation.girders --fe --jobs 2   after running fe on those that are not stored
"""

import argparse
import csv
import hashlib
import json
import statistics
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import nlshear
from nlshear.member.beam import Beam
from nlshear.notes import Mode
from validation.generated.changes import described
from validation.generated.members import Document, generate

STORE = Path(__file__).with_name("girders_fe.csv")
COMPARED = {
    "continuous beam": 240,
    "continuous girder": 80,
    "simple beam": 40,
    "overhanging beam": 40,
}
"""How many of each kind. Those on two supports show what the methods differ by in any case."""

Case = tuple[str, int]
"""A kind of the generator, and a seed."""


class Peak(NamedTuple):
    """One method's answer, in N and mm."""

    status: str
    load: float = 0.0
    deflection: float = 0.0
    mode: str = ""
    start: float = 0.0
    end: float = 0.0
    inner_share: float = 0.0
    """Of all the reactions, that which the inner supports give."""


class Pair(NamedTuple):
    case: Case
    beam: Beam
    fe: Peak
    kinematic: Peak

    @property
    def ratio(self) -> float:
        return self.fe.load / self.kinematic.load

    @property
    def is_continuous(self) -> bool:
        return len(self.beam.supports) > 2

    @property
    def same_span(self) -> bool:
        return abs(self.fe.start - self.kinematic.start) < 1


def cases(share: float = 1.0) -> list[Case]:
    """No two have the same seed, which would give them the same section."""
    firsts = accumulate(COMPARED.values(), initial=0)
    return [
        (kind, first + index)
        for (kind, count), first in zip(COMPARED.items(), firsts, strict=False)
        for index in range(round(share * count))
    ]


def document_of(case: Case) -> Document:
    return described(generate(case[1], case[0]))


def fingerprint(case: Case) -> str:
    """A stored result counts only for the very beam that it was found for."""
    return hashlib.sha256(json.dumps(document_of(case), sort_keys=True).encode()).hexdigest()[:10]


def peak_of(document: Document, method: str) -> Peak:
    result = nlshear.analyse(nlshear.load(document), method)
    found = result._response
    if not (found and found.status == "ok" and found.critical_span and found.failure_mode):
        return Peak(result.status)
    assert found.peak_load and found.deflection_at_peak is not None
    reactions = result.details["reactions"]
    return Peak(
        "ok",
        round(found.peak_load),
        round(found.deflection_at_peak, 2),
        found.failure_mode.mode.name,
        round(found.critical_span.start, 1),
        round(found.critical_span.end, 1),
        round(sum(reactions[1:-1]) / sum(reactions), 4),
    )


def by_fe(case: Case) -> Peak:
    return peak_of(document_of(case), "fe")


def stored(path: Path) -> dict[Case, Peak]:
    if not path.exists():
        return {}
    with path.open(encoding="utf-8", newline="") as file:
        rows = {(row["kind"], int(row["seed"])): row for row in csv.DictReader(file)}
    return {
        case: Peak(*(kind(row[key]) for key, kind in Peak.__annotations__.items()))
        for case, row in rows.items()
        if row["beam"] == fingerprint(case)
    }


def run_fe(path: Path, among: list[Case], jobs: int) -> None:
    """Each result is stored as it comes, so that an interrupted run goes on where it stopped."""
    known = stored(path)
    wanted = [case for case in among if case not in known]
    with ProcessPoolExecutor(jobs) as pool, path.open("a", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        if not file.tell():
            writer.writerow(["kind", "seed", "beam", *Peak._fields])
        for case, peak in zip(wanted, (pool.map if jobs > 1 else map)(by_fe, wanted), strict=True):
            writer.writerow([*case, fingerprint(case), *peak])
            file.flush()


def paired(case: Case, fe: Peak) -> Pair:
    beam = nlshear.load(document_of(case))
    assert isinstance(beam, Beam)
    return Pair(case, beam, fe, peak_of(document_of(case), "2pkt"))


def _is_long(pair: Pair) -> bool:
    """Whether the span that fails by 2pkt is too long for much of an arch."""
    length = pair.kinematic.end - pair.kinematic.start
    return length / pair.beam.section.height > (2 if pair.beam.loads else 4)


GROUPS: dict[str, Callable[[Pair], object]] = {
    "**All continuous beams**": lambda pair: True,
    "Point loads only": lambda pair: not pair.beam.distributed_loads,
    "Point and distributed loads": lambda pair: pair.beam.distributed_loads and pair.beam.loads,
    "Distributed load only": lambda pair: not pair.beam.loads,
    "Three bays": lambda pair: len(pair.beam.supports) == 4,
    "No stirrups": lambda pair: not pair.beam.stirrups,
    "Girders as built, with dead and live loads": lambda pair: pair.beam.sizes,
    "Girders with a flange": lambda pair: pair.beam.section.flange_width,
    "Girders with a settlement": lambda pair: any(at.settlement for at in pair.beam.supports),
    "A span up to 2 h fails in shear": lambda pair: (
        pair.kinematic.mode == Mode.SHEAR.name and not _is_long(pair)
    ),
    "A longer span fails in shear": lambda pair: (
        pair.kinematic.mode == Mode.SHEAR.name and _is_long(pair)
    ),
    "Bars yield or slip first": lambda pair: pair.kinematic.mode != Mode.SHEAR.name,
}


def table(pairs: list[Pair]) -> Iterator[str]:
    """The failures that name a group are those of 2pkt."""
    continuous = [pair for pair in pairs if pair.is_continuous]
    groups = {name: list(filter(belongs, continuous)) for name, belongs in GROUPS.items()}
    for kind in ("simple beam", "overhanging beam"):
        groups[f"For comparison: {kind}s"] = [pair for pair in pairs if pair.case[0] == kind]
    yield "| beams | n | mean | COV | least | same span |\n|---|---|---|---|---|---|"
    for name, group in groups.items():
        if len(ratios := [pair.ratio for pair in group]) > 1:
            same = 100 * statistics.mean(pair.same_span for pair in group)
            cells = f"{len(group)} | {_scatter(ratios)} | {min(ratios):.2f} | {same:.0f} %"
            yield f"| {name} | {cells} |"
    seated = [pair for pair in continuous if pair.kinematic.inner_share]
    shares = [pair.fe.inner_share / pair.kinematic.inner_share for pair in seated]
    yield f"\nThe inner supports' share of the reactions, fe/2pkt: {_scatter(shares)}"


def _scatter(ratios: list[float]) -> str:
    mean = statistics.mean(ratios)
    return f"{mean:.2f} | {100 * statistics.stdev(ratios) / mean:.1f} %"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--share", type=float, default=1.0, help="of the beams to compare")
    parser.add_argument("--fe", action="store_true", help="run fe where the store has no result")
    parser.add_argument("--store", type=Path, default=STORE, help="delete it when fe has changed")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--list", action="store_true", help="print each pair of results")
    given = parser.parse_args()
    among = cases(given.share)
    if given.fe:
        run_fe(given.store, among, given.jobs)
    pairs = [paired(case, peak) for case, peak in stored(given.store).items() if case in among]
    print("fe and 2pkt:", dict(Counter((pair.fe.status, pair.kinematic.status) for pair in pairs)))
    pairs = [pair for pair in pairs if pair.fe.status == pair.kinematic.status == "ok"]
    for pair in sorted(pairs, key=lambda pair: pair.ratio) if given.list else ():
        print(f"{pair.case[1]:4} {pair.ratio:.2f}", *pair.fe[1:], "|", *pair.kinematic[1:])
    print(*table(pairs), sep="\n")


if __name__ == "__main__":
    main()
