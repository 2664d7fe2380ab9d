"""Averages a contest's results by the size of shop, as papers on learned dispatching do."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.measures import Measure


class Group(NamedTuple):
    """A group is the instances of one size that have one measure, with each contender's means."""

    size: str  # jobs × machines, or "all"
    measure: Measure
    instances: list[str]
    scores: dict[str, float]
    seconds: dict[str, float]


def by_size(standings: Standings) -> Iterator[Group]:
    """Yield the groups of each measure from the smallest shops up, and then one of them all."""
    shops = {block[0].instance.name: block[0].instance for block in standings.contest.blocks}
    for measure, names in standings.covered.items():
        of_a_size = defaultdict(list)
        for name in names:
            of_a_size[len(shops[name].jobs), len(shops[name].machine_names)].append(name)
        for (jobs, machines), own in sorted(of_a_size.items()):
            yield group_of(standings, f"{jobs}×{machines}", measure, own)
        yield group_of(standings, "all", measure, names)


def group_of(standings: Standings, size: str, measure: Measure, instances: list[str]) -> Group:
    blocks = [index for name in instances for index in standings.blocks_on(name)]
    scores, seconds = (
        dict(zip(standings.contest.contenders, values[:, blocks].mean(axis=(1, 2)), strict=True))
        for values in (standings.scores, standings.seconds)
    )
    return Group(size, measure, instances, scores, seconds)
