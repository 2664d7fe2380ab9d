"""Reads an experiment's key `training`, for a user's file and for the resolved copy alike."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from jspga.algorithms import settings as of_algorithms
from jspga.algorithms.settings import Parameters
from jspga.formats.source import own_code
from jspga.formats.source.yaml_text import Document
from jspga.model.errors import InputError, listed, located, quoted, suggestion
from jspga.model.instance import Instance
from jspga.study.experiment.own_files import OwnFiles, without_folders
from jspga.study.experiment.trainings import ARGUMENTS, TRAINED, Trainer

# Reads a list of instances, given its entries and the keys under which it stands. It passes over
# an entry that is None.
ReadInstances = Callable[[list[Any], list[str]], list[Instance]]


def trainers_in(
    given: dict[str, Any],
    document: Document,
    own: OwnFiles,
    algorithms: dict[str, Parameters],
    read_instances: ReadInstances,
) -> dict[str, Trainer]:
    """Give the trainer of each algorithm that has one, by the name that the cells know it by."""
    found: dict[str, Trainer] = {}
    for written, keys in given.get("training", {}).items():
        place, name = ["training", written], without_folders(written)
        with located(document.where(place)):
            _require_trainable(name, algorithms, found, given)
        with located(document.where([*place, "by"])):
            if not own_code.parts(keys["by"]):
                raise InputError(f"by cannot be {quoted(keys['by'])}", "Write FILE.py:FUNCTION.")
            file, _, function = own.adopt("algorithm", keys["by"], ARGUMENTS).partition(":")
        settings = keys.get("settings", {})
        with located(document.where([*place, "settings" if settings else "by"])):
            _require_to_take(keys["by"], own.folder, settings)
        if (repeats := int(keys.get("repeats", 1))) > given["trials"]:
            cause = f"{repeats} trainings need as many trials, and there are {given['trials']}"
            remedy = "Raise trials, or lower repeats."
            raise InputError(cause, remedy, document.where([*place, "repeats"]))
        entries = keys["instances"]
        others = [None if is_generated(entry) else entry for entry in entries]
        found[name] = Trainer(
            algorithm=name,
            own=own.found["algorithm", file],
            function=function,
            settings=settings,
            repeats=repeats,
            threads=int(keys.get("threads", 1)),
            from_files=read_instances(others, [*place, "instances"]),
            generated=list(filter(is_generated, entries)),
            seed=int(given["seed"]),
        )
    return found


def is_generated(entry: Any) -> bool:
    return isinstance(entry, dict) and "generate" in entry


def without_trained(parameters: Parameters) -> Parameters:
    """Take `trained` out of an algorithm's settings, since no grid gives it."""
    required, optional = (tuple(key for key in own if key != TRAINED) for own in parameters[:2])
    return parameters._replace(required=required, optional=optional)


def _require_trainable(
    name: str, algorithms: dict[str, Parameters], found: dict[str, Trainer], given: dict[str, Any]
) -> None:
    functions = list(filter(own_code.parts, algorithms))
    if name not in functions:
        remedy = f"{suggestion(name, functions)}Name it as in the grid, as FILE.py:FUNCTION."
        raise InputError(f"{quoted(name)} is no function of your own in the grid", remedy)
    if name in found:
        raise InputError(f"{name} has two trainings", "Remove one.")
    if name in map(without_folders, given.get("tuning", {}).get("algorithms", {})):
        raise InputError(f"{name} cannot be both trained and tuned", "Remove it from one of them.")
    if any(TRAINED in grid for grid in (given.get("grid", {}), *given.get("also", []))):
        raise InputError(f"the grid sets {TRAINED}, which a training gives", "Remove it there.")
    if not algorithms[name].takes(TRAINED):
        remedy = f"Add a parameter {TRAINED}, which is the folder that the training wrote."
        raise InputError(f"{name} cannot be given its weights", remedy)


def _require_to_take(by: str, folder: Path, settings: dict[str, Any]) -> None:
    parameters = of_algorithms.parameters_of(by, folder)
    known = (*parameters.required, *parameters.optional)
    for key, value in settings.items():
        if key not in known and not parameters.open:
            remedy = f"{suggestion(key, known)}It takes {listed(known) or 'none'}."
            raise InputError(f"{quoted(key)} is not a setting of {by}", remedy)
        of_algorithms.plain_value(key, value)
    for key in parameters.required:
        if key not in settings:
            raise InputError(f"{by} needs {key}", "Give it under settings, or give it a default.")
