"""Count the generated beams that 2pkt answers, and compare it with fe on continuous ones.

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
from pathlib import Path
from typing import NamedTuple

import nlshear
from nlshear.member.beam import Beam
from nlshear.notes import Mode
from validation.generated.changes import described
from validation.generated.members import Document, generate

STORE = Path(__file__).with_name("girders_fe.csv")
BEAMS = ("simple beam", "overhanging beam", "continuous beam", "beam as built", "continuous girder")
AS_BUILT_EVERY = 4  # of the continuous beams, one in so many is a girder as built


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
    seed: int
    beam: Beam
    fe: Peak
    kinematic: Peak

    @property
    def ratio(self) -> float:
        return self.fe.load / self.kinematic.load

    @property
    def same_span(self) -> bool:
        return abs(self.fe.start - self.kinematic.start) < 1


def continuous(seed: int) -> Document:
    kind = "continuous beam" if seed % AS_BUILT_EVERY else "continuous girder"
    return described(generate(seed, kind))


def fingerprint(seed: int) -> str:
    """A stored result counts only for the very beam that it was found for."""
    return hashlib.sha256(json.dumps(continuous(seed), sort_keys=True).encode()).hexdigest()[:10]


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


def by_fe(seed: int) -> Peak:
    return peak_of(continuous(seed), "fe")


def stored(path: Path) -> dict[int, Peak]:
    if not path.exists():
        return {}
    with path.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["beam"] == fingerprint(int(row["seed"]))]
    kinds = Peak.__annotations__.items()
    return {int(row["seed"]): Peak(*(kind(row[key]) for key, kind in kinds)) for row in rows}


def run_fe(path: Path, seeds: range, jobs: int) -> None:
    """Each result is stored as it comes, so that an interrupted run goes on where it stopped."""
    known = stored(path)
    wanted = [seed for seed in seeds if seed not in known]
    with ProcessPoolExecutor(jobs) as pool, path.open("a", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        if not file.tell():
            writer.writerow(["seed", "beam", *Peak._fields])
        for seed, peak in zip(wanted, (pool.map if jobs > 1 else map)(by_fe, wanted), strict=True):
            writer.writerow([seed, fingerprint(seed), *peak])
            file.flush()


def _slenderness(pair: Pair) -> float:
    return (pair.kinematic.end - pair.kinematic.start) / pair.beam.section.height


def _at_inner_support(pair: Pair) -> bool:
    inner = [support.x for support in pair.beam.supports[1:-1]]
    return any(
        abs(x - end) < 1 for x in inner for end in (pair.kinematic.start, pair.kinematic.end)
    )


GROUPS: dict[str, Callable[[Pair], object]] = {
    "All": lambda pair: True,
    "Two bays": lambda pair: len(pair.beam.supports) == 3,
    "Three bays": lambda pair: len(pair.beam.supports) == 4,
    "Point loads only": lambda pair: not pair.beam.distributed_loads,
    "Mixed loads": lambda pair: pair.beam.distributed_loads and pair.beam.loads,
    "Distributed load only": lambda pair: not pair.beam.loads,
    "With stirrups": lambda pair: pair.beam.stirrups,
    "Without stirrups": lambda pair: not pair.beam.stirrups,
    "Dead and live loads": lambda pair: pair.beam.sizes,
    "Flange": lambda pair: pair.beam.section.flange_width,
    "Bars that end in a bay": lambda pair: any(bar.given("start") for bar in pair.beam.bars),
    "Settlement": lambda pair: any(support.settlement for support in pair.beam.supports),
    "`2pkt`: span at an inner support": _at_inner_support,
    "`2pkt`: span under 1.5 h": lambda pair: _slenderness(pair) < 1.5,
    "`2pkt`: span over 2.2 h": lambda pair: _slenderness(pair) > 2.2,
    "`2pkt`: shear": lambda pair: pair.kinematic.mode == Mode.SHEAR.name,
    "`2pkt`: flexure": lambda pair: pair.kinematic.mode == Mode.FLEXURE.name,
    "`2pkt`: anchorage": lambda pair: pair.kinematic.mode == Mode.ANCHORAGE.name,
    "`fe`: bearing": lambda pair: pair.fe.mode == Mode.BEARING.name,
}


def table(pairs: list[Pair]) -> Iterator[str]:
    yield "| beams | n | `fe`/`2pkt` | COV | least | same span | inner reactions, `fe`/`2pkt` |"
    yield "|---|---|---|---|---|---|---|"
    for name, belongs in GROUPS.items():
        group = [pair for pair in pairs if belongs(pair)]
        if len(group) > 1:
            ratios = [pair.ratio for pair in group]
            mean = statistics.mean(ratios)
            same = statistics.mean(pair.same_span for pair in group)
            inner = statistics.median(
                p.fe.inner_share / (p.kinematic.inner_share or 1) for p in group
            )
            cells = (
                f"{mean:.2f} | {100 * statistics.stdev(ratios) / mean:.1f} % | {min(ratios):.2f}"
            )
            yield f"| {name} | {len(group)} | {cells} | {100 * same:.0f} % | {inner:.2f} |"


def answered(count: int) -> Iterator[str]:
    yield "| kind | answered |\n|---|---|"
    for kind in BEAMS:
        members = (nlshear.load(described(generate(seed, kind))) for seed in range(count))
        statuses = Counter(nlshear.analyse(member, "2pkt").status for member in members)
        yield f"| {kind} | {statuses['ok']} of {count} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=320, help="of continuous beams")
    parser.add_argument("--each", type=int, default=100, help="beams of each kind, to count")
    parser.add_argument("--fe", action="store_true", help="run fe where the store has no result")
    parser.add_argument("--store", type=Path, default=STORE, help="delete it when fe has changed")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--list", action="store_true", help="print each pair of results")
    given = parser.parse_args()
    if given.fe:
        run_fe(given.store, range(given.count), given.jobs)
    pairs = [
        Pair(seed, beam, peak, peak_of(document, "2pkt"))
        for seed, peak in stored(given.store).items()
        if seed < given.count
        and isinstance(beam := nlshear.load(document := continuous(seed)), Beam)
    ]
    print("fe and 2pkt:", dict(Counter((pair.fe.status, pair.kinematic.status) for pair in pairs)))
    pairs = [pair for pair in pairs if pair.fe.status == pair.kinematic.status == "ok"]
    for pair in sorted(pairs, key=lambda pair: pair.ratio) if given.list else ():
        print(f"{pair.seed:4} {pair.ratio:.2f}", *pair.fe[1:], "|", *pair.kinematic[1:])
    print(*table(pairs), "", *(answered(given.each) if given.each else ()), sep="\n")


if __name__ == "__main__":
    main()
