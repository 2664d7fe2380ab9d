"""What an experiment has to compare.

A *block* is a set of cells that differ in one factor alone. A *contest* is all the blocks with the
same contenders that were run on the same instances.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from jspga.study.analysis.statistics import ALPHA
from jspga.study.experiment.grid import Cell

FACTORS = ("crossovers", "readings", "populations", "budgets")
MOST_CONTENDERS = 40  # with more, no test of all pairs could show anything


class Contest(NamedTuple):
    name: str  # its factor, with a number from the second on
    factor: str
    contenders: tuple[str, ...]
    blocks: list[list[Cell]]  # each in the order of the contenders

    @property
    def instances(self) -> list[str]:
        return list(dict.fromkeys(block[0].instance.name for block in self.blocks))

    @property
    def speaks_of_other_instances(self) -> bool:
        """Whether it has enough of them for a test over instances to show anything."""
        return len(self.instances) >= self.fewest_instances

    @property
    def fewest_instances(self) -> int:
        """With fewer, not even a win on each would pass Wilcoxon's test among all the pairs."""
        return math.floor(math.log2(2 * math.comb(len(self.contenders), 2) / ALPHA)) + 1


def contests(cells: list[Cell], reading: Callable[[Cell], str], compare: str) -> list[Contest]:
    """Crossovers and readings. Only if there are none, populations and budgets.

    If the experiment says to `compare` crossovers, each competes at whatever settings it has.
    """
    labels: dict[str, Callable[[Cell], str]] = dict(
        crossovers=lambda cell: cell.settings.crossover,
        readings=reading,
        populations=lambda cell: f"population {cell.settings.population:,}",
        budgets=lambda cell: f"{cell.settings.evaluations:,} evaluations",
    )
    if compare:
        return list(_of(compare, cells, {key: labels[key] for key in (compare, "budgets")}))
    first, second = (
        [contest for factor in factors for contest in _of(factor, cells, labels)]
        for factors in (FACTORS[:2], FACTORS[2:])
    )
    return [contest for contest in first or second if len(contest.contenders) <= MOST_CONTENDERS]


def _of(
    factor: str, cells: list[Cell], labels: dict[str, Callable[[Cell], str]]
) -> Iterator[Contest]:
    order = list(dict.fromkeys(map(labels[factor], cells)))
    blocks: dict[tuple[str, tuple[str, ...]], dict[str, Cell]] = defaultdict(dict)
    for cell in cells:
        rest = tuple(label(cell) for other, label in labels.items() if other != factor)
        blocks[cell.instance.name, rest][labels[factor](cell)] = cell

    by_settings = defaultdict(list)
    for (_, rest), block in blocks.items():
        if len(block) > 1:
            contenders = tuple(name for name in order if name in block)
            by_settings[contenders, rest].append([block[name] for name in contenders])
    by_instances: dict[tuple[tuple[str, ...], frozenset[str]], list[list[Cell]]] = defaultdict(list)
    for (contenders, _), alike in by_settings.items():
        by_instances[contenders, frozenset(block[0].instance.name for block in alike)] += alike

    for number, ((contenders, _), members) in enumerate(by_instances.items(), start=1):
        yield Contest(factor + (str(number) if number > 1 else ""), factor, contenders, members)
