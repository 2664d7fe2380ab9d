"""Puts together what the job of a trial, a tuning or a training is told in its stamp."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jspga.formats.source import files
from jspga.formats.source.files import digest
from jspga.ga import crossovers
from jspga.study.experiment.cells import Cell, GaCell, JudgedCell, OwnFile, slug
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment
from jspga.study.experiment.loaded import Loaded
from jspga.study.experiment.trainings import Training
from jspga.study.experiment.tunings import Tuning
from jspga.study.pipeline import dependencies, helpers

# The module that each script calls. A tuning calls it too.
_MODULES = {
    "trial": "trial",
    "crossover": "crossover_trial",
    "judged": "judged_trial",
    "program": "program_trial",
}


def script_of(cell: Cell) -> str:
    if isinstance(cell, GaCell):
        return "crossover" if cell.own else "trial"
    return "program" if cell.program else "judged"


def modules_of(cell: Cell) -> tuple[str, ...]:
    """Name the modules that a cell may load by name. A tuning may choose among crossovers."""
    is_ga = cell.tuning and cell.values["algorithm"] == "ga"
    choices = cell.tuning.space.get("crossover", ()) if cell.tuning and is_ga else ()
    return (*dependencies.loaded_by_name(cell), *map(crossovers.module_name, choices))


@dataclass(frozen=True)
class Jobs:
    experiment: Experiment
    results: ResultsFolder
    prepared: dict[str, str]  # each instance's text, by its slug
    reused: set[Path]
    leads: bool
    with_libraries: bool

    def of_trials(self, cell: Cell) -> dict[str, Any]:
        trials = [self.results.trial(cell.folder, n + 1) for n in range(self.experiment.trials)]
        data = self._shared(cell, trials) | {"instance": self._digest_of(cell)}
        if tuning := cell.tuning:
            return data | dict(tuning=str(self.results.tuning(tuning.name)), of=tuning.inputs)
        if trainer := self.experiment.trainer_of(cell):
            data["results"] = str(self.results.path)
            data["trained_in"] = files.relative(trainer.own.origin.parent)
            data["trainings"] = [(own.name, own.inputs) for own in trainer.trainings]
        if isinstance(cell, JudgedCell):
            return data | dict(settings=cell.settings, keywords=cell.keywords)
        assert isinstance(cell, GaCell)
        return data | dict(settings=cell.settings.recorded())

    def of_tuning(self, tuning: Tuning) -> dict[str, Any]:
        """Give the data of a tuning's stamp. Every candidate meets the same seeds."""
        experiment, plan = self.experiment, self.experiment.tuning_plan
        assert plan
        cells = experiment.tuning_cells(tuning)
        runs = [
            (str(self.results.instance(slug(cell.instance.name))), self._digest_of(cell), seed)
            for cell in cells
            for seed in (experiment.seed_of(cell, n + 1) for n in range(plan.trials))
        ]
        return dict(
            job=self._shared(cells[0], [self.results.tuning(tuning.name)]),
            module=f"jspga.study.experiment.{_MODULES[script_of(cells[0])]}",
            home=files.relative(_home_of(cells[0])),
            parameters=experiment.algorithms[tuning.fixed["algorithm"]],
            fixed=tuning.fixed,
            space=tuning.space,
            inputs=tuning.inputs,
            seed=experiment.seed,
            candidates=plan.candidates,
            runs=runs,
        )

    def of_training(self, training: Training) -> dict[str, Any]:
        trainer, record = self.experiment.trainings[training], self.results.training(training.name)
        changed = self._changed([record], trainer.own.origin.parent)
        shops = self.results.training_set(trainer.digest_of_files)
        return dict(
            **training._asdict(),
            results=str(self.results.path),
            by=trainer.by,
            settings=trainer.settings,
            zip=str(shops) if trainer.from_files else None,
            generated=trainer.generated,
            own=self._own(trainer.own, changed),
        )

    def _digest_of(self, cell: Cell) -> str:
        return digest(self.prepared[slug(cell.instance.name)])

    def _shared(self, cell: Cell, records: list[Path]) -> dict[str, Any]:
        """Give the data that trials and tunings share. Earlier `records` say what was loaded."""
        data: dict[str, Any] = {}
        if isinstance(cell, JudgedCell):
            data["grace"] = self.experiment.grace if cell.settings["time_limit"] else 0
        if not (cell.own or cell.program):
            return data
        changed = self._changed(records, _home_of(cell))
        if program := cell.program:
            data["home"] = files.relative(program.home)
            data["built"] = str(self.results.build(program.name))
            return data | dict(program=program.described, sha256=program.sha256, changed=changed)
        assert cell.own
        return data | dict(own=self._own(cell.own, changed))

    def _changed(self, records: list[Path], home: Path) -> Loaded:
        made_here = [path for path in records if path not in self.reused]
        return helpers.for_stamp(records[0], made_here, home, self.leads, self.with_libraries)

    def _own(self, own: OwnFile, changed: Loaded) -> dict[str, Any]:
        return dict(
            origin=files.relative(own.origin),
            sha256=digest(own.source),
            copies=str(self.results.own(own.copy).parent),
            listed=own.listed,
            changed=changed,
        )


def _home_of(cell: Cell) -> Path:
    """Give the folder from which a cell's trials name the files that they load."""
    if cell.program:
        return cell.program.home.absolute()
    return cell.own.origin.parent if cell.own else Path()
