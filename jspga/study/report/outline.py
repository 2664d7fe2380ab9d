"""The outline says which tables and figures an experiment has, numbered as in the paper.

Each variant has a table number, and each budget a letter: the paper's Table 2(c) is the second
crossover's third budget. Snakemake plans from this, so it imports nothing that draws.
"""

from collections.abc import Iterator
from string import ascii_lowercase
from typing import Any, NamedTuple

from jspga.study.analysis.contests.plan import MOST_CONTENDERS, Contest
from jspga.study.analysis.design import Design
from jspga.study.experiment.cells import slug

DISTANCE, FIT, BEST = "readings-distance", "readings-fit", "best-settings"
PUBLISHED, TUNED = "published", "tuned-settings"
QUOTED_GAPS, TRAININGS = "published-gaps", "trainings"

# With more, the paper's kinds of figure cannot be read, and the contests' figures stand alone.
_MOST_VARIANTS = 8
_MOST_CHARTS = 20  # of best schedules, where algorithms are compared


class TablePlan(NamedTuple):
    number: str  # such as 2(c)
    variant: str
    budget: int


class FigurePlan(NamedTuple):
    kind: str
    of: tuple[Any, ...]  # an instance and perhaps a budget, or a contest


class Outline:
    def __init__(self, design: Design) -> None:
        self._design, self._experiment = design, design.experiment
        cells = design.experiment.ga_cells
        run = dict.fromkeys((design.variant(cell), cell.settings.evaluations) for cell in cells)
        self.tables = {
            f"table{number}{_letter(index)}": TablePlan(f"{number}({_letter(index)})", name, budget)
            for number, name in enumerate(dict.fromkeys(name for name, _ in run), start=1)
            for index, budget in enumerate(design.budgets)
            if (name, budget) in run
        }
        self.table_names = [
            *self.tables,
            *(name for contest in design.contests for name in _tables_of(contest)),
            *([DISTANCE, FIT] if design.has_readings else []),
            *([BEST] if design.is_tuning else []),
            *([PUBLISHED] if design.experiment.published else []),
            *([TUNED] if design.experiment.tuning_plan else []),
            *([QUOTED_GAPS] if design.experiment.quoted_gaps else []),
            *([TRAININGS] if design.experiment.trainers else []),
            *(f"{contest.name}-sizes" for contest in design.contests if design.has_sizes(contest)),
        ]
        self.figures = dict([*self._figures_by_instance(), *self._figures_that_compare()])

    def _figures_by_instance(self) -> Iterator[tuple[str, FigurePlan]]:
        instances = self._experiment.instances
        legible = len(set(map(self._design.variant, self._experiment.ga_cells))) <= _MOST_VARIANTS
        for instance in instances:
            cells = [cell for cell in self._experiment.ga_cells if cell.instance is instance]
            of = f"-{slug(instance.name)}" if len(instances) > 1 else ""
            if legible and cells:
                for budget in sorted({cell.settings.evaluations for cell in cells}):
                    name = f"figure5{letter(self._design, budget)}{of}"
                    yield name, FigurePlan("figure5", (instance, budget))
                if len({cell.settings.population for cell in cells}) > 1:
                    yield f"population{of}", FigurePlan("population", (instance,))
                yield f"progress{of}", FigurePlan("progress", (instance,))
            if cells or len(instances) <= _MOST_CHARTS:
                yield f"gantt{of}", FigurePlan("gantt", (instance,))

    def _figures_that_compare(self) -> Iterator[tuple[str, FigurePlan]]:
        readings = set(map(self._design.reading, self._experiment.ga_cells))
        if self._design.has_readings and len(readings) <= MOST_CONTENDERS:
            yield DISTANCE, FigurePlan(DISTANCE, ())
        for contest in self._design.contests:
            ranks = ["ranks"] if contest.speaks_of_other_instances else []
            kinds = ["box", *ranks, "convergence", "diversity"]
            if self._design.of_algorithms:
                kinds = ["time", "anytime", "targets", "box", *ranks]
            for kind in kinds:
                yield f"{contest.name}-{kind}", FigurePlan(kind, (contest,))


def _tables_of(contest: Contest) -> list[str]:
    kinds = ["results", "means"] if contest.factor == "algorithms" else ["means"]
    if contest.contenders[1:]:
        kinds += ["pairs", "instances"] if contest.instances[1:] else ["pairs"]
    return [f"{contest.name}-{kind}" for kind in kinds]


def letter(design: Design, budget: int) -> str:
    return _letter(design.budgets.index(budget))


def _letter(index: int) -> str:
    """Count in letters from 0: a … z, aa, ab …"""
    return (_letter(index // 26 - 1) if index >= 26 else "") + ascii_lowercase[index % 26]
