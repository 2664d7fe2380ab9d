"""Finds what an experiment can take over from the unpacked archive in which its file lies."""

import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from jspga.algorithms.flags import CROWDED
from jspga.formats.source import files
from jspga.kernels.system import processor_name
from jspga.model.errors import InputError, listed, note
from jspga.study.experiment.cells import Cell, GaCell, OwnFile
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment
from jspga.study.experiment.loaded import digests_of
from jspga.study.experiment.records import UNNAMED, read_training, read_trial
from jspga.study.experiment.trainings import Training
from jspga.study.experiment.tunings import Tuning, choice_in
from jspga.study.pipeline import dependencies, stamps


@dataclass
class Reused:
    """Reused files go by their names in the results, each with its archived path and its digest."""

    outputs: dict[str, list[str]] = field(default_factory=dict)  # trials, tunings and trainings
    helpers: dict[str, list[str]] = field(default_factory=dict)  # weights, and what was loaded
    other_searches: list[str] = field(default_factory=list)  # whose code has changed since
    refused: list[str] = field(default_factory=list)  # crowded trials that were to run again


def reused_by(
    experiment: Experiment, results: ResultsFolder, leads: bool, uncrowded: bool
) -> Reused:
    """Find what can be reused. The process that `leads` looks, and cluster jobs read that."""
    archive = ResultsFolder(experiment.path.parent)
    if not archive.is_an_archive or experiment.reuse == "none":
        return Reused()
    kept = stamps.FOLDER / f"reused-{files.digest(str(results.path))[:20]}.json"
    earlier = Reused(**json.loads(kept.read_bytes())) if kept.is_file() else Reused()
    if not leads:
        return earlier
    search = _Search(experiment, archive, Reused(refused=earlier.refused), uncrowded)
    if not experiment.reuse and search.is_as_archived(experiment.path):
        found = Reused()  # to run the archived experiment as it stands is to reproduce it
    elif results.path.resolve() == archive.path.resolve():
        cause = "the results would replace the unpacked archive that they build on"
        raise InputError(cause, "Run it from inside that folder, or add --dir.", str(archive.path))
    else:
        found = search.run()
    files.write(kept, json.dumps(asdict(found)))
    return found


class _Search:
    def __init__(
        self, experiment: Experiment, archive: ResultsFolder, found: Reused, uncrowded: bool
    ) -> None:
        self._experiment, self._archive = experiment, archive
        self._found, self._uncrowded = found, uncrowded
        lines = archive.sums.read_text(encoding="utf-8", errors="replace").splitlines()
        self._sums = {line[66:]: line[:64] for line in lines}
        self._processors: set[str] = set()

    def is_as_archived(self, path: Path) -> bool:
        return path.is_file() and self._has(self._name(path), path)

    def _has(self, name: str, path: Path) -> bool:
        """Tell whether the archive lists a file's content under this name."""
        return self._sums.get(name) == files.digest(path.read_bytes())

    def run(self) -> Reused:
        choices = {tuning.name: self._choice(tuning) for tuning in self._experiment.tunings}
        experiment = replace(self._experiment, choices=choices)
        runs = [(c, n) for c, n in experiment.runs() if not c.tuning or choices[c.tuning.name]]
        trained = set(filter(self._take_training, experiment.trainings))
        trainers = ((cell, n, experiment.trainer_of(cell)) for cell, n in runs)
        runs = [(cell, n) for cell, n, own in trainers if not own or own.training_for(n) in trained]
        taken = [cell for cell, number in runs if self._take_trial(experiment, cell, number)]
        self._found.other_searches = self._other_searches(taken)
        total = len(experiment.cells) * experiment.trials
        note(f"{len(taken):,} of the {total:,} trials are the archive's; `reuse: none` runs all")
        if len(taken) < total and (others := self._processors - {processor_name()}):
            note(
                f"its timed trials ran on {listed(sorted(others))}, and this is "
                f"{processor_name()}; `reuse: untimed` runs them again"
            )
        return self._found

    def _name(self, path: Path) -> str:
        return path.relative_to(self._archive.path).as_posix()

    def _is_wanted(self, cell: Cell, path: Path) -> bool:
        is_barred = self._experiment.reuse == "untimed" and cell.time_limit
        if is_barred or self._name(path) not in self._sums or not path.is_file():
            return False
        if not self.is_as_archived(path):
            remedy = "Unpack the archive again, or delete this file to have it made afresh."
            raise InputError("it was altered, as its checksum shows", remedy, str(path))
        return True

    def _take(self, path: Path) -> None:
        self._found.outputs[self._name(path)] = [files.relative(path), self._sums[self._name(path)]]

    def _choice(self, tuning: Tuning) -> dict[str, Any]:
        path, cell = self._archive.tuning(tuning.name), self._experiment.tuning_cells(tuning)[0]
        if not (self._experiment.tuning_plan and self._is_wanted(cell, path)):
            return {}
        try:
            choice = choice_in(path, tuning, self._experiment.tuning_plan)
        except InputError:  # its ranges, its budget or its code have changed
            return {}
        loaded = json.loads(path.read_bytes())["timing"]["loaded"]
        if cell.own:
            helpers = (cell.own.origin.parent / name for name in digests_of("file", loaded))
            if not all(self.is_as_archived(self._in_archive(helper)) for helper in helpers):
                return {}
        self._take(path)
        return choice

    def _take_training(self, training: Training) -> bool:
        """Take a training with its weights, if it was given the same and loaded the same files."""
        path, own = self._archive.training(training.name), self._experiment.trainings[training].own
        if not (path.is_file() and self.is_as_archived(path)):
            return False
        try:
            record = read_training(self._experiment, self._archive, training, own.origin.parent)
        except InputError:  # its settings, its instances or its code have changed
            return False
        self._take(path)
        for name, digest in record["weights"].items():
            weights = self._archive.weights(training.name) / name
            self._found.helpers[self._name(weights)] = [files.relative(weights), digest]
        self._take_helpers(record, own)
        return True

    def _take_helpers(self, record: dict[str, Any], own: OwnFile) -> None:
        for name, digest in record.get("own_files", {}).items():
            origin = files.relative(own.origin.parent / name)
            self._found.helpers[(own.copy.parent / name).as_posix()] = [origin, digest]

    def _in_archive(self, path: Path) -> Path:
        return self._archive.path / (files.name_within(path, self._archive.path) or "")

    def _take_trial(self, experiment: Experiment, cell: Cell, number: int) -> bool:
        path = self._archive.trial(cell.folder, number)
        if not self._is_wanted(cell, path):
            return False
        beside = cell.own.origin.parent if cell.own else None
        try:
            record = read_trial(experiment, self._archive, cell, number, beside)
        except InputError:  # its instance, its seed or its code has changed
            return False
        if self._uncrowded and CROWDED in record["timing"].get("flags", ()):
            self._found.refused.append(self._name(path))
        if self._name(path) in self._found.refused:
            return False
        self._take(path)
        if cell.own:
            self._take_helpers(record, cell.own)
        if cell.time_limit:
            self._processors.add(record["timing"].get("processor", UNNAMED))
        return True

    def _other_searches(self, cells: list[Cell]) -> list[str]:
        """Name the algorithms whose code has changed. The GA's results are fixed for good."""
        names = set(self._archive.other_searches())
        judged = (cell for cell in cells if not isinstance(cell, GaCell))
        searches = {cell.values["algorithm"]: cell for cell in judged}
        for name, cell in searches.items():
            code = dependencies.of_search(cell).files
            if not all(self._has(f"source/{files.source_name(path)}", path) for path in code):
                names.add(name)
        return sorted(names & searches.keys())
