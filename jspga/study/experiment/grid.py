"""An experiment is data: instances × a grid of settings × trials."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from jspga.algorithms import settings as of_algorithms
from jspga.algorithms.settings import Parameters
from jspga.ga.settings import KEYS, settings_from
from jspga.model.instance import Instance
from jspga.study.experiment.cells import Cell, GaCell, JudgedCell, OwnFile
from jspga.study.experiment.credit import Credit

Grid = dict[str, list[Any]]


@dataclass(frozen=True)
class Experiment:
    """Each of `also` is `grid` again with some keys replaced, and perhaps fewer `instances`."""

    name: str
    instances: list[Instance]
    grid: Grid
    also: list[Grid]
    trials: int
    seed: int
    own_files: dict[tuple[str, str], OwnFile]  # by the setting that names it, and the name there
    algorithms: dict[str, Parameters]
    credit: Credit
    compare: str  # "crossovers" if each has settings of its own, or else empty

    @property
    def grids(self) -> list[Grid]:
        whole = {"instances": self.instances, **self.grid}
        return [whole | replaced for replaced in ({}, *self.also)]

    @cached_property
    def cells(self) -> list[Cell]:
        every = (cell for grid in self.grids for cell in self.cells_of(grid))
        return list({cell.folder: cell for cell in every}.values())

    @cached_property
    def ga_cells(self) -> list[GaCell]:
        """All the cells if this is a study of the GA alone, by evaluations, or else none."""
        found = [cell for cell in self.cells if isinstance(cell, GaCell)]
        return found if len(found) == len(self.cells) else []

    @property
    def most_threads(self) -> int:
        return int(max(cell.values.get("threads", 1) for cell in self.cells))

    def cells_of(self, grid: Grid) -> Iterator[Cell]:
        for axes in self.axes_of(grid):
            for at in product(*axes.values()):
                yield self._cell(dict(zip(axes, at, strict=True)))

    def axes_of(self, grid: Grid) -> Iterator[Grid]:
        """For each algorithm, the grid without the settings that it does not have."""
        for name in grid.get("algorithm", ["ga"]):
            axes = {
                key: values
                for key, values in grid.items()
                if key == "instances" or of_algorithms.has(name, self.algorithms[name], key)
            }
            yield axes | {"algorithm": [name]}

    def _cell(self, point: dict[str, Any]) -> Cell:
        instance, algorithm = point.pop("instances"), point["algorithm"]
        key = "crossover" if algorithm == "ga" else "algorithm"
        own = self.own_files.get((key, point.get(key, "").partition(":")[0]))
        if of_algorithms.is_counted_ga(point):
            return GaCell(instance, own, settings_from({k: point[k] for k in point if k in KEYS}))
        settings = of_algorithms.that_apply(point, parameters := self.algorithms[algorithm])
        return JudgedCell(instance, own, settings, of_algorithms.keywords(settings, parameters))

    def runs(self) -> Iterator[tuple[Cell, int]]:
        """Each cell with each trial's number, from 1."""
        return product(self.cells, range(1, self.trials + 1))

    def seed_of(self, cell: Cell, trial: int) -> int:
        """From the trial's own coordinates, so that no change elsewhere in the grid moves it.

        Defaults are left out, so neither does a setting that a later version adds. 48 bits are
        few enough for any spreadsheet to hold exactly.
        """
        coordinates = [self.seed, cell.instance.name, sorted(cell.changed.items()), trial]
        return int.from_bytes(hashlib.sha256(json.dumps(coordinates).encode()).digest()[:6])
