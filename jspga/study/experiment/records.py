"""Reads a trial's file, and trusts nothing in it until it has been checked."""

import json
import os
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from typing import Any

from jspga.algorithms.flags import FLAGS, NO_SCHEDULE, UNCHECKED
from jspga.formats.schedules.result_file import require_known_format
from jspga.formats.source import files, json_text
from jspga.model.checker import check
from jspga.model.errors import InputError, located
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, measures, value_in_words
from jspga.study.experiment import trainings
from jspga.study.experiment.cells import Cell, GaCell, JudgedCell, OwnFile
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment
from jspga.study.experiment.loaded import Loaded
from jspga.study.experiment.trainings import Training

Record = dict[str, Any]
Records = dict[str, list[Record]]  # by the cell's folder, in the order of the trials

_OTHER_SETTINGS = "its settings or its seed are not this trial's"
_BROKEN_HISTORY = "its history does not lead to its makespan"
UNNAMED = "an unnamed processor"  # of the trials of version 1
REMEDY = "Delete this damaged trial and run again; only it will be redone."


def read_all(experiment: Experiment, folder: ResultsFolder) -> tuple[Records, list[InputError]]:
    """Read and check the planned trials, so that leftover files count for nothing."""
    records: Records = {cell.folder: [] for cell in experiment.cells}
    errors = []
    for cell, number in experiment.runs():
        try:
            records[cell.folder].append(read_trial(experiment, folder, cell, number))
        except InputError as error:
            errors.append(error)
    distinct = {str(error): error for error in errors}  # A training's fault comes with each trial.
    return records, list(distinct.values())


def read_trial(
    experiment: Experiment, folder: ResultsFolder, cell: Cell, number: int, home: Path | None = None
) -> Record:
    """Return a trial's checked record, or raise an InputError that names the file.

    The files that a user's code loaded must lie in `home`, which by default is in the results.
    """
    path, seed = folder.trial(cell.folder, number), experiment.seed_of(cell, number)
    home = home or folder.own(cell.own.copy if cell.own else "").parent
    trainer = experiment.trainer_of(cell)
    trained = trainer and read_training(experiment, folder, trainer.training_for(number))
    with located(str(path)):
        try:
            record: Record = json_text.parse(files.read_bytes(path).decode())
            require_known_format(record)
            fault = _fault(record, cell, seed) or _helper_fault(record, home, folder)
            if record["timing"].get("grace", 0) > experiment.grace and cell.values["time_limit"]:
                fault = _OTHER_SETTINGS
            if trained and record["timing"]["weights_sha256"] != trainings.weights_sha256(trained):
                fault = "it had other weights than its training gave"
        except InputError as error:
            fault = error.cause
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
            fault = "it is not a whole trial record"
        if fault:
            raise InputError(fault, REMEDY)
    return record


def read_training(
    experiment: Experiment, folder: ResultsFolder, training: Training, home: Path | None = None
) -> Record:
    """Return a training's checked record. The files that it loaded must lie in `home`.

    By default that is where the results keep the copy of its code.
    """
    record = trainings.record_of(training.name, training.inputs, folder)
    home = home or folder.own(experiment.trainings[training].own.copy).parent
    if fault := _helper_fault(record, home, folder):
        raise InputError(fault, "Delete it and run again.", str(folder.training(training.name)))
    return record


def value_of(record: Record) -> Any:
    """Give a trial's objective, or None if it failed. The GA's records have only a makespan."""
    return record["objective"]["value"] if "objective" in record else record["makespan"]


def loaded_by(record: Record) -> Loaded:
    return dict(record["timing"].get("loaded", {}))


def helpers_of(record: Record, own: OwnFile | None, folder: ResultsFolder) -> dict[Path, str]:
    """Give the copies of the files that a user's code loaded, and the digests that they had."""
    if not own:
        return {}
    beside = folder.own(own.copy).parent
    return {beside / name: digest for name, digest in record.get("own_files", {}).items()}


def _helper_fault(record: Record, home: Path, folder: ResultsFolder) -> str | None:
    for name, digest in record.get("own_files", {}).items():
        path = home / name
        inside = files.lies_in(path, folder.path) and os.path.isfile(path)
        if not inside or files.digest_of_file(path) != digest:
            return f"{files.relative(path, folder.path)} is not the file that it loaded"
    return None


def _fault(record: Record, cell: Cell, seed: int) -> str | None:
    if record["instance"]["sha256"] != cell.instance.sha256:
        return "it is a trial on another instance"
    if record["seed"] != seed:
        return _OTHER_SETTINGS
    if not all(isinstance(state, str | None) for state in loaded_by(record).values()):
        return "its list of what it loaded is damaged"
    if isinstance(cell, GaCell):
        return _ga_fault(record, cell)
    assert isinstance(cell, JudgedCell)
    return _judged_fault(record, cell)


def _judged_fault(record: Record, cell: JudgedCell) -> str | None:
    limit, timing = cell.settings["time_limit"], record["timing"]
    if json.loads(json_text.render(record["settings"])) != cell.settings:
        return _OTHER_SETTINGS
    if record["code_sha256"] != cell.own_sha256:
        return "another version of its file made it"
    if record["interrupted"]:
        return "it did not run to the end"
    history, seconds = record["history"], timing["history_seconds"]
    if limit and any(float(at) > limit + float(timing.get("grace", 0)) for at in seconds):
        return "it counts a schedule that came too late"
    if (stated := record["objective"]["name"]) != cell.instance.objective:
        return f"it states another objective, {stated}"
    found, flags = record["objective"]["value"] is not None, set(timing["flags"])
    consistent = record["repeatable"] == (not limit) and found != (NO_SCHEDULE in flags)
    if not (consistent and flags <= FLAGS.keys() and timing["processor_seconds"] >= 0):
        return "its times or flags are impossible"
    if not found:
        empty = record["makespan"] is record["starts"] is None and history == seconds == []
        return None if empty and timing["seconds"] >= 0 else "it has a makespan and no schedule"
    if record["starts"] is None:
        values = {record["objective"]["value"], history[-1][cell.instance.objective]}
        is_one_value = len(values) == 1 and record["makespan"] in {*values, None}
        is_whole = is_one_value and len(seconds) == len(history)
        return None if cell.program and UNCHECKED in flags and is_whole else "it has no schedule"
    return _outcome_fault(record, cell, "schedules", active=False)


def schedule_fault(record: Record, instance: Instance, active: bool = False) -> str | None:
    """Say why a record's schedule is not feasible, or not active, or has another makespan."""
    verdict = check(schedule_of(record, instance))
    if not verdict.feasible or (active and verdict.status != "active"):
        status = f"{verdict.status}, not active" if active else verdict.status
        return f"its schedule is {status}: {verdict.reasons[0]}"
    if record["makespan"] != verdict.makespan:
        return f"it states a makespan of {record['makespan']}, and has {verdict.makespan}"
    return None


def schedule_of(record: Record, instance: Instance) -> Schedule:
    choices = map(record.get, ("machines", "resources", "handovers"))
    return Schedule(instance, record["starts"], *choices)


def _outcome_fault(record: Record, cell: Cell, count: str, active: bool) -> str | None:
    """Say what is wrong with a record's schedule or history, which measures work in `count`."""
    if fault := schedule_fault(record, cell.instance, active):
        return fault
    history, timing, true = record["history"], record["timing"], {"makespan": record["makespan"]}
    if isinstance(cell, JudgedCell):
        schedule = schedule_of(record, cell.instance)
        true = measures(schedule)
        if float(record["objective"]["value"]) != float(schedule.value):
            return f"it states another objective than its {value_in_words(schedule)}"
    keys = sorted(true, key=lambda key: key != cell.instance.objective)
    steps = [([float(entry[key]) for key in keys], entry[count]) for entry in history]
    improving = all(a[0] > b[0] and a[1] < b[1] for a, b in pairwise(steps))
    if not (improving and steps[-1][0] == [float(true[key]) for key in keys]):
        return _BROKEN_HISTORY
    clock = [0, *timing["history_seconds"], timing["seconds"]]
    if len(clock) != len(history) + 2 or clock != sorted(clock):
        return "its times are impossible"
    return None


def _ga_fault(record: Record, cell: GaCell) -> str | None:
    planned = asdict(cell.settings)
    stored = {key: type(planned[key])(value) for key, value in record["settings"].items()}
    # A setting that is newer than the record was at its default.
    if not cell.changed.items() <= stored.items() <= planned.items():
        return _OTHER_SETTINGS
    if record["crossover_sha256"] != cell.own_sha256:
        return "another version of its crossover's file made it"
    unspent = cell.settings.budget - record["evaluations"]
    if record["interrupted"] or not 0 <= unspent < cell.settings.population:
        return "it did not run to the end"
    if fault := _outcome_fault(record, cell, "evaluations", active=True):
        return fault
    generations = [entry["generation"] for entry in record["history"]]
    if generations[0] != 1 or generations[-1] > record["generations"]:
        return _BROKEN_HISTORY
    if record["forcings"] < 1:
        return "its counts are impossible"
    looks = list(zip(record["diversity"]["generation"], record["diversity"]["share"], strict=True))
    last = min(record["generations"], cell.settings.generations)
    if looks[0][0] != 1 or not all(at <= last and 0 <= share <= 1 for at, share in looks):
        return "its diversity is impossible"
    return None
