"""Reads the settings of an experiment's grids, each for the algorithms that have it."""

from typing import Any

from jspga.algorithms import settings as of_algorithms
from jspga.algorithms.settings import COMMON, KNOWN, Parameters
from jspga.formats.source import own_code
from jspga.formats.source.yaml_text import Document
from jspga.ga import settings as of_the_ga
from jspga.model.errors import InputError, located, note
from jspga.study.experiment.grid import Grid
from jspga.study.experiment.own_files import OwnFiles


class Axes:
    """`grids` is the main one and then those of `also`, which have only what they replace."""

    def __init__(self, given: dict[str, Any], document: Document, own: OwnFiles) -> None:
        self._document, self._own = document, own
        self._places: dict[tuple[int, str], str] = {}
        self.algorithms: dict[str, Parameters] = {}
        written = [given.get("grid", {}), *given.get("also", [])]
        self.grids = [self._lists(index, one) for index, one in enumerate(written)]

        self._adopt_algorithms()
        for index, grid in enumerate(self.grids):
            for key in [key for key in grid if key != "algorithm"]:
                with located(self._places[index, key]):
                    grid[key] = self._checked(key, grid[key], self._those_given(index, key))

    def _lists(self, index: int, written: dict[Any, Any]) -> Grid:
        grid = {}
        for name, values in written.items():
            key = str(name).replace("-", "_")  # as the flag is spelt
            place = self._document.where(["also", index - 1, name] if index else ["grid", name])
            if key in grid:
                raise InputError(f"{key} stands twice", "Remove one.", place)
            if key == "instances" and not index:
                raise InputError("instances is not a setting", "Move it out of the grid.", place)
            if key != "instances":
                grid[key] = values if isinstance(values, list) else [values]
                self._places[index, key] = place
        return grid

    def _adopt_algorithms(self) -> None:
        if "algorithm" not in self.grids[0]:
            self.algorithms["ga"] = of_algorithms.parameters_of("ga")
        for index, grid in enumerate(self.grids):
            for place, given in enumerate(grid.get("algorithm", ())):
                with located(self._places[index, "algorithm"]):
                    name = self._own.adopt("algorithm", of_algorithms.checked("algorithm", given))
                    self.algorithms[name] = of_algorithms.parameters_of(given, self._own.folder)
                    grid["algorithm"][place] = name

    def _those_given(self, index: int, key: str) -> dict[str, Parameters]:
        """The algorithms that meet these values: in this grid, or in one that inherits them."""
        main, also = self.grids[0], self.grids[1:]
        grids = [self.grids[index], *(one for one in also if not index and key not in one)]
        names = (name for one in grids for name in (main | one).get("algorithm", ["ga"]))
        return {name: self.algorithms[name] for name in names}

    def _checked(self, key: str, values: list[Any], among: dict[str, Parameters]) -> list[Any]:
        takers = [name for name, its in among.items() if of_algorithms.has(name, its, key)]
        if not takers and key not in KNOWN:
            raise of_algorithms.no_setting(key, among)
        if not takers and not self._own.confined:
            note(f"no algorithm there has the setting {key}, so it changes nothing")
        if key in COMMON or (takers and all(map(own_code.parts, takers))):
            return [of_algorithms.checked(key, value) for value in values]
        values = [of_the_ga.checked(key, value) for value in values]
        return [self._own.adopt(key, v) for v in values] if key == "crossover" else values
