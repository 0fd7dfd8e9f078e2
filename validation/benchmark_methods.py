"""Analyses by 2PKT and by strut-and-tie through `analyse`, on one core, against the release."""

from functools import partial

from timing import TODAY, Row, apart, least_seconds

EDITIONS = ["stm:aci318-19", "stm:aashto-2020", "stm:ec2"]
TWO_SPANS = {
    "units": "SI",
    "self_weight": True,
    "section": {"width": 500, "height": 1500},
    "concrete": {"fc": 35},
    "bars": [
        {"depth": 1420, "count": 8, "diameter": 28, "fy": 500},
        {"depth": 80, "count": 6, "diameter": 28, "fy": 500},
    ],
    "stirrups": {"ratio": 0.004, "fy": 500},
    "web_bars": {"ratio": 0.003, "fy": 500},
    "supports": [{"x": 0, "plate": 500}, {"x": 4600, "plate": 700}, {"x": 8600, "plate": 500}],
    "loads": [{"x": 2100, "plate": 500}, {"x": 6700, "plate": 500}],
}
CURVES = 200  # in a timed round


def seconds(members, methods, calls, rounds, read):
    """The mean processor time of an analysis, after one that loads what the methods need.

    Every analysis has a member of its own, loaded outside the clock, as in a sweep. With `read`,
    every detail of its result is read too.
    """
    import nlshear
    from nlshear.methods import prepare

    def analyse_all(jobs):
        for member, method in jobs:
            result = nlshear.analyse(member, method)
            assert result.status == "ok" and (not read or result.to_dict())

    def one_round():
        jobs = [(nlshear.load(member), method) for member in members * calls for method in methods]
        return least_seconds(partial(analyse_all, jobs), 1) / len(jobs)

    prepare(nlshear.load(members[0]), methods[-1])
    nlshear.analyse(nlshear.load(members[0]), methods[-1] if rounds > 1 else "stm:aashto-2020")
    return min(one_round() for _ in range(rounds))


def against(release, job, target, members, methods, calls=1, rounds=3, read=False):
    """Both trees read the release's example files."""
    examples = release / "nlshear" / "examples"
    members = [str(examples / f"{k}.toml") if isinstance(k, str) else k for k in members]
    ours, theirs = (
        1000 * apart(tree, "benchmark_methods.seconds", members, methods, calls, rounds, read)
        for tree in (TODAY, release)
    )
    return Row(job, ours, "the release", theirs, target, unit="ms")


def kinematic(release):
    for name in ("s1m", "iii-1.85-03b-v"):
        yield against(release, f"A `2pkt` curve of `{name}`", 4, [name], ["2pkt"], CURVES)
    job = "A `2pkt` curve of `s1m`, and reading every detail"
    yield against(release, job, None, ["s1m"], ["2pkt"], CURVES, read=True)


def beams(release):
    row = partial(against, release, target=4, methods=EDITIONS, rounds=10)
    yield row("Strut-and-tie, simple beams", members=["s1m", "iii-1.85-03b-v", "wide-beam"])
    yield row("Strut-and-tie, two spans with self-weight", members=[TWO_SPANS])


def found(release):
    row = partial(against, release, methods=EDITIONS, rounds=1)
    yield row("Strut-and-tie, a found truss (`stepped-wall`)", 3, ["stepped-wall"])
    yield row("Strut-and-tie, standard regions", None, ["corbel", "dapped-end", "knee-joint"])


GROUPS = {"2pkt": kinematic, "beams": beams, "found": found}
