"""An experiment is data: instances × a grid of settings × trials."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from jspga.algorithms import settings as of_algorithms
from jspga.algorithms.settings import Parameters
from jspga.formats.schedules.known_values import Quote, Reference
from jspga.formats.source.files import digest
from jspga.ga.settings import KEYS, settings_from
from jspga.model.instance import Instance
from jspga.study.experiment.cells import Cell, GaCell, JudgedCell, OwnFile, slug
from jspga.study.experiment.credit import Credit
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.programs import Program
from jspga.study.experiment.seeds import seed_at
from jspga.study.experiment.trainings import Trainer, Training
from jspga.study.experiment.tunings import Space, Tuning, TuningPlan, any_point_of, choice_in

Grid = dict[str, list[Any]]


@dataclass(frozen=True)
class Published:
    name: str
    citation: str
    quotes: dict[str, Quote]  # by instance, also by bundled ones that the experiment lacks so far

    @property
    def label(self) -> str:
        return f"{self.name} (quoted)"


class QuotedGap(NamedTuple):
    """A paper states this mean gap over some instances, and no result for each."""

    name: str
    mean_gap: float  # in percent
    instances: tuple[str, ...]
    citation: str


@dataclass(frozen=True)
class Experiment:
    """An experiment runs `grid`, and then each of `also`, which replaces some keys of that grid."""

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
    path: Path
    # In version 1, a user's function always has a time limit. In version 2, `time_limit: null`
    # gives way to the default limit where no count replaces it.
    version: int
    grace: float
    reuse: str | None
    programs: dict[str, Program]
    tuning_plan: TuningPlan | None
    trainers: dict[str, Trainer]  # by algorithm
    quoted_gaps: list[QuotedGap]
    published: list[Published] = field(default_factory=list)
    references: dict[str, Reference] = field(default_factory=dict)  # by instance
    labels: dict[str, str] = field(default_factory=dict)  # by algorithm or crossover
    choices: dict[str, dict[str, Any]] = field(default_factory=dict)  # by tuning, once it has run
    mapped_files: dict[str, Path] = field(default_factory=dict)  # by their names in the archive

    @property
    def grids(self) -> list[Grid]:
        whole = {"instances": self.instances, **self.grid}
        return [whole | replaced for replaced in ({}, *self.also)]

    @cached_property
    def cells(self) -> list[Cell]:
        every = (cell for grid in self.grids for cell in self.cells_of(grid))
        tuned = (self._tuned(tuning, shop) for tuning in self.tunings for shop in self.instances)
        return list({cell.folder: cell for cell in (*every, *tuned)}.values())

    @cached_property
    def tunings(self) -> list[Tuning]:
        """List a tuning for each tuned algorithm at each point of the grid's other settings."""
        found: dict[str, Tuning] = {}
        for name, space in self.tuning_plan.spaces.items() if self.tuning_plan else ():
            grid = {key: values for key, values in self.grid.items() if key not in space}
            for point in self._points_of(grid | {"algorithm": [name]}, among=self.grid):
                tuning = self._tuning(point, space)
                found.setdefault(tuning.name, tuning)
        return list(found.values())

    @cached_property
    def trainings(self) -> dict[Training, Trainer]:
        return {own: trainer for trainer in self.trainers.values() for own in trainer.trainings}

    def trainer_of(self, cell: Cell) -> Trainer | None:
        return self.trainers.get(cell.values["algorithm"])

    @property
    def all_instances(self) -> list[Instance]:
        return self.instances + (self.tuning_plan.instances if self.tuning_plan else [])

    def with_choices_in(self, folder: ResultsFolder) -> "Experiment":
        choices = {
            tuning.name: choice_in(folder.tuning(tuning.name), tuning, self.tuning_plan)
            for tuning in self.tunings
            if self.tuning_plan
        }
        return replace(self, choices=choices) if choices else self

    @cached_property
    def ga_cells(self) -> list[GaCell]:
        """Give all the cells if this is a study of the GA alone, by evaluations, or else none."""
        found = [cell for cell in self.cells if isinstance(cell, GaCell) and not cell.tuning]
        return found if len(found) == len(self.cells) else []

    @property
    def most_threads(self) -> int:
        of_trainings = (trainer.threads for trainer in self.trainers.values())
        return max([*(cell.threads for cell in self.cells), *of_trainings])

    @property
    def is_timed(self) -> bool:
        return any(cell.time_limit for cell in self.cells)

    def cells_of(self, grid: Grid) -> Iterator[Cell]:
        return (self._cell(point.pop("instances"), point) for point in self._points_of(grid, grid))

    def _points_of(self, grid: Grid, among: Grid) -> Iterator[dict[str, Any]]:
        for axes in self.axes_of(grid, among):
            yield from (dict(zip(axes, at, strict=True)) for at in product(*axes.values()))

    def axes_of(self, grid: Grid, among: Grid) -> Iterator[Grid]:
        """Yield the grid for each algorithm, without the settings that it does not have."""
        for name in grid.get("algorithm", ["ga"]):
            keys = (key for key in grid if key == "instances" or self._applies(key, name, among))
            yield {key: grid[key] for key in keys} | {"algorithm": [name]}

    def _applies(self, key: str, name: str, grid: Grid) -> bool:
        """Tell whether an algorithm gets a setting of the grid.

        A count that another algorithm takes binds a user's function only if the grid says so.
        """
        if of_algorithms.has(name, self.algorithms[name], key):
            return True
        others = (self.algorithms[other] for other in grid.get("algorithm", ["ga"]))
        is_taken = any(other.takes(key) for other in others)
        is_meant = None in grid.get("time_limit", ()) or not is_taken
        return is_meant and of_algorithms.can_be_counted(name, self.algorithms[name], key)

    def _cell(self, instance: Instance, point: dict[str, Any]) -> Cell:
        algorithm = point["algorithm"]
        key = "crossover" if algorithm == "ga" else "algorithm"
        own = self.own_files.get((key, point.get(key, "").partition(":")[0]))
        if of_algorithms.is_counted_ga(point):
            of_the_ga = settings_from({key: point[key] for key in point if key in KEYS})
            return GaCell(instance, own, of_the_ga, labels=self.labels)
        if self.version < 3:
            point = of_algorithms.with_default_limit(point)
        settings = of_algorithms.that_apply(point, parameters := self.algorithms[algorithm])
        keywords = of_algorithms.keywords(settings, parameters)
        program = self.programs.get(algorithm)
        return JudgedCell(instance, own, settings, keywords, program=program, labels=self.labels)

    def _tuning(self, point: dict[str, Any], space: Space) -> Tuning:
        assert self.tuning_plan
        cell = self._cell(self.instances[0], point | any_point_of(space))
        fixed = {key: value for key, value in cell.changed.items() if key not in space}
        fixed["algorithm"] = point["algorithm"]
        name = f"{slug(point['algorithm'])}_tuned_{digest(json.dumps(fixed, sort_keys=True))[:8]}"
        shops = [(instance.name, instance.sha256) for instance in self.tuning_plan.instances]
        # A digest leaves out the objective. Archives hold these inputs without the first two.
        others = {shop.objective for shop in self.tuning_plan.instances} - {"makespan", "tardiness"}
        shops += [("objective", name) for name in sorted(others)]
        budget = self.seed, self.tuning_plan.candidates, self.tuning_plan.trials
        inputs = digest(json.dumps([name, space, shops, budget, cell.own_sha256]))
        if isinstance(cell, JudgedCell) and not cell.budget:
            fixed["time_limit"] = None  # or else the default limit would apply
        return Tuning(name, fixed, space, inputs)

    def _tuned(self, tuning: Tuning, instance: Instance) -> Cell:
        choice = self.choices.get(tuning.name) or any_point_of(tuning.space)
        return replace(self._cell(instance, tuning.fixed | choice), tuning=tuning)

    def tuning_cells(self, tuning: Tuning) -> list[Cell]:
        assert self.tuning_plan
        return [self._tuned(tuning, instance) for instance in self.tuning_plan.instances]

    @property
    def all_tuning_cells(self) -> list[Cell]:
        return [cell for tuning in self.tunings for cell in self.tuning_cells(tuning)]

    def runs(self) -> Iterator[tuple[Cell, int]]:
        """Yield each cell with each trial's number, from 1."""
        return product(self.cells, range(1, self.trials + 1))

    def seed_of(self, cell: Cell, trial: int) -> int:
        """Derive a seed from the trial's own coordinates, so that no other change moves it.

        Defaults are left out, so neither does a setting that a later version adds. An outside
        program gets 31 bits, which any can read.
        """
        settings = cell.tuning.name if cell.tuning else sorted(cell.changed.items())
        seed = seed_at(self.seed, cell.instance.name, settings, trial)
        return seed % 2**31 if cell.program else seed
