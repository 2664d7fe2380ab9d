"""An experiment is data: instances × a grid of GA settings × trials."""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from jspga.formats.source.files import digest
from jspga.ga.settings import KEYS, Settings, settings_from
from jspga.model.instance import Instance
from jspga.study.experiment.credit import Credit


def slug(name: str) -> str:
    """A name as it can stand in a path, for any file system and for Snakemake."""
    return re.sub(r"[^\w.-]+", "_", name)[:60].strip("._-") or "instance"


class OwnFile(NamedTuple):
    """The file of a user's crossover."""

    origin: Path
    copy: Path  # under the results' crossovers/
    source: str
    listed: tuple[str, ...] | None  # of the experiment's `files`, those beside it


@dataclass(frozen=True)
class Cell:
    """One point of the grid on one instance."""

    instance: Instance
    settings: Settings
    own: OwnFile | None = field(default=None, repr=False)

    @cached_property
    def crossover_sha256(self) -> str | None:
        return digest(self.own.source) if self.own else None

    @cached_property
    def changed(self) -> dict[str, Any]:
        """The settings that are not at their defaults."""
        values = asdict(self.settings)
        return {key: value for key, value in values.items() if value != KEYS[key].default}

    @cached_property
    def folder(self) -> str:
        """Such as ft10/order_n50_e50000. It also identifies the cell in the summary's files."""
        parts = [
            self.settings.crossover.replace(":", "-"),
            f"n{self.settings.population}",
            f"e{self.settings.evaluations}",
        ]
        others = self.changed.keys() - {"crossover", "population", "evaluations"}
        parts += (f"{key}-{self.changed[key]}" for key in sorted(others))
        return f"{slug(self.instance.name)}/{'_'.join(parts)}"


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
    own_files: dict[str, OwnFile]  # by the name that settings know them by
    credit: Credit
    compare: str  # "crossovers" if each has settings of its own, or else empty

    @property
    def grids(self) -> list[Grid]:
        whole = {"instances": self.instances, **self.grid}
        return [whole | replaced for replaced in ({}, *self.also)]

    @cached_property
    def cells(self) -> list[Cell]:
        every = (cell for grid in self.grids for cell in self.cells_of(grid))
        return list({(cell.instance.name, cell.settings): cell for cell in every}.values())

    def cells_of(self, grid: Grid) -> Iterator[Cell]:
        for at in product(*grid.values()):
            point = dict(zip(grid, at, strict=True))
            instance, settings = point.pop("instances"), settings_from(point)
            yield Cell(instance, settings, self.own_files.get(settings.crossover.partition(":")[0]))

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
