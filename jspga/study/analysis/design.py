"""The design says what varies in an experiment, and so what there is to compare.

A *reading* is a combination of the settings other than crossover, population and budget, and a
*variant* is a crossover under a reading.
"""

import math
from dataclasses import asdict

from jspga.ga.settings import KEYS
from jspga.study.analysis.contests import plan
from jspga.study.analysis.paper.printed import printed
from jspga.study.analysis.wording import describe
from jspga.study.experiment.cells import Cell, GaCell
from jspga.study.experiment.grid import Experiment

OPEN_CHOICES = (
    *("selection", "survivors", "parents", "ties"),
    *("mutation", "mutation_per", "forcing", "positions"),
)


class Design:
    def __init__(self, experiment: Experiment) -> None:
        self.experiment, cells = experiment, experiment.ga_cells
        self.of_algorithms = not cells  # then nothing here applies but the contests
        values = [asdict(cell.settings) for cell in cells]
        self.varied = [key for key in KEYS if len({settings[key] for settings in values}) > 1]
        self.fixed = {key: values[0][key] for key in KEYS if cells and key not in self.varied}
        self.budgets = sorted({cell.settings.evaluations for cell in cells})
        self.contests = (
            plan.of_algorithms(experiment.cells)
            if self.of_algorithms
            else plan.of_the_ga(experiment.cells, self.reading, experiment.compare)
        )
        self.is_tuning = self._is_tuning(cells)
        self.has_readings = len({self.reading(cell) for cell in cells if printed(cell)}) > 1

    def _is_tuning(self, cells: list[GaCell]) -> bool:
        """Tell whether several crossovers each have the same settings on several instances."""
        points = {(cell.settings.population, self.reading(cell)) for cell in cells}
        crossovers = {cell.settings.crossover for cell in cells}
        sizes = len(crossovers), len(self.experiment.instances), len(points)
        return min(sizes) > 1 and len(cells) == math.prod(sizes) * len(self.budgets)

    def has_sizes(self, contest: plan.Contest) -> bool:
        """Tell whether a contest of algorithms is also reported by the size of shop."""
        shops = (block[0].instance for block in contest.blocks)
        sizes = {(len(shop.jobs), len(shop.machine_names)) for shop in shops}
        has_groups = 1 < len(sizes) <= len(contest.instances) / 2
        return self.of_algorithms and (has_groups or bool(self.experiment.trainers))

    def variant(self, cell: Cell) -> str:
        """Name a cell's variant, such as "order" or "order, selection roulette"."""
        return ", ".join(filter(None, [cell.shown["crossover"], self.reading(cell)]))

    def reading(self, cell: Cell) -> str:
        """Name a cell's reading by the settings that vary. If many do, leave out the defaults."""
        keys = [key for key in self.varied if key not in ("crossover", "population", "evaluations")]
        if len(keys) > 2 and not (keys := [key for key in keys if key in cell.changed]):
            return "defaults"
        return describe({key: cell.values[key] for key in keys})
