"""Makes an Experiment from the keys of its YAML, for a user's file and for the resolved copy alike.

The caller reads the instances and tables, so that a stage needs none of the readers of those.
"""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import jsonschema

from jspga.algorithms.settings import GRACE, KNOWN, require_room
from jspga.formats.shops import library
from jspga.formats.source import files, yaml_text
from jspga.model.errors import InputError, listed, located, note, quoted, suggestion
from jspga.model.instance import Instance
from jspga.study.experiment.axes import Axes
from jspga.study.experiment.cells import Cell, slug
from jspga.study.experiment.credit import credit_of
from jspga.study.experiment.grid import Experiment, QuotedGap
from jspga.study.experiment.labels import labels_in
from jspga.study.experiment.own_files import OwnFiles
from jspga.study.experiment.programs import programs_in
from jspga.study.experiment.training_keys import ReadInstances, trainers_in, without_trained
from jspga.study.experiment.tunings import TuningPlan, require_apart

CONFIG = files.PROJECT / "config"
MOST_TRIALS, VERSION = 200_000, 3


def keys_in(
    document: yaml_text.Document, path: Path, version: int, overrides: Mapping[str, Any] = {}
) -> dict[str, Any]:
    """Return the keys with their defaults, once the schema has accepted them."""
    given = document.value
    if isinstance(given, dict):
        defaults = dict(name=slug(path.stem), trials=5, seed=0, grace=GRACE, version=version)
        given = {**defaults, **given, **deepcopy(overrides)}
    _validate(given, document)
    return dict(given)


def experiment_from(
    given: dict[str, Any],
    document: yaml_text.Document,
    path: Path,
    read_instances: ReadInstances,
    confined: bool,
) -> Experiment:
    """Build all but the quoted tables. If `confined`, code must lie under the file's own folder."""
    own = OwnFiles(path.parent, confined, given.get("files"))
    programs = programs_in(given.get("programs", {}), document, path, confined)
    axes = Axes(given, document, own, programs)
    grid, *also = axes.grids
    for name in programs.keys() - axes.algorithms.keys():
        note(f"the program {name} is not among the grid's algorithms, so it does not run")

    instances, tuning_plan = read_instances(given["instances"], ["instances"]), None
    for index, entry in enumerate(given.get("also", [])):
        if "instances" in entry:
            with located(document.where(["also", index, "instances"])):
                also[index]["instances"] = _chosen_among(instances, entry["instances"])
    if tuning := given.get("tuning"):
        budget = int(tuning.get("candidates", 50)), int(tuning.get("trials", 1))
        shops = read_instances(tuning["instances"], ["tuning", "instances"])
        tuning_plan = TuningPlan(shops, *budget, axes.spaces)
        with located(document.where(["tuning", "instances"])):
            require_apart(shops, instances, "tuning")
    trainers = trainers_in(given, document, own, axes.algorithms, read_instances)
    for name in trainers:
        axes.algorithms[name] = without_trained(axes.algorithms[name])
    with located(document.where(["files"])):
        own.require_listed()

    experiment = Experiment(
        name=given["name"],
        instances=instances,
        grid=grid,
        also=also,
        trials=int(given["trials"]),
        seed=int(given["seed"]),
        own_files=own.found,
        algorithms=axes.algorithms,
        credit=credit_of(given, document),
        compare=given.get("compare", ""),
        path=path,
        version=given["version"],
        grace=float(given["grace"]),
        reuse=given.get("reuse"),
        programs={name: program for name, program in programs.items() if name in axes.algorithms},
        tuning_plan=tuning_plan,
        trainers=trainers,
        quoted_gaps=list(_quoted_gaps(given, document, instances)),
    )
    _require_runnable(experiment, document)
    if "labels" in given:
        return replace(experiment, labels=labels_in(given["labels"], document, experiment.cells))
    return experiment


def _quoted_gaps(
    given: dict[str, Any], document: yaml_text.Document, instances: list[Instance]
) -> Iterator[QuotedGap]:
    for index, entry in enumerate(given.get("published", [])):
        if "mean_gap" in entry:
            with located(document.where(["published", index, "instances"])):
                chosen = {shop.name for shop in _chosen_among(instances, entry["instances"])}
            names = tuple(shop.name for shop in instances if shop.name in chosen)
            yield QuotedGap(entry["name"], float(entry["mean_gap"]), names, entry["citation"])


def _require_runnable(experiment: Experiment, document: yaml_text.Document) -> None:
    every = (axes for whole in experiment.grids for axes in experiment.axes_of(whole, whole))
    total = experiment.trials * sum(math.prod(map(len, axes.values())) for axes in every)
    if total > MOST_TRIALS:
        cause = f"{total:,} trials pass the limit of {MOST_TRIALS:,}"
        raise InputError(cause, "Split the experiment.", document.where(["trials"]))
    for index, whole in enumerate(experiment.grids):
        with located(document.where(["also", index - 1] if index else ["grid"])):
            _require_to_fit(experiment.cells_of(whole))
    with located(document.where(["tuning"])):
        _require_to_fit(cell for cell in experiment.cells if cell.tuning)
        _require_to_fit(experiment.all_tuning_cells)
    if experiment.quoted_gaps and experiment.ga_cells:
        cause = "a mean gap can only be quoted in a study that compares algorithms"
        raise InputError(cause, "Quote a table by instance.", document.where(["published"]))
    if experiment.compare:
        with located(document.where(["compare"])):
            _require_one_cell_each(experiment)


def _require_to_fit(cells: Iterable[Cell]) -> None:
    for cell in cells:
        require_room(cell.values, cell.instance)


def _require_one_cell_each(experiment: Experiment) -> None:
    if not experiment.ga_cells:
        raise InputError("this is for the GA alone, with a count of evaluations", "Remove it.")
    seen = set()
    for cell in experiment.ga_cells:
        key = cell.instance.name, cell.settings.crossover, cell.settings.evaluations
        if key in seen:
            cause = "on {} the crossover {} has more than one cell of {:,} evaluations".format(*key)
            raise InputError(cause, "Give each crossover one set of settings, or remove compare.")
        seen.add(key)


def _validate(given: Any, document: yaml_text.Document) -> None:
    schema = json.loads((CONFIG / "experiment.schema.json").read_bytes())
    errors = jsonschema.Draft202012Validator(schema).iter_errors(given)
    # An unknown key comes first, because it may be the misspelling of a missing one.
    error: Any = min(errors, key=lambda e: e.validator != "additionalProperties", default=None)
    if error is None:
        return
    path = list(error.absolute_path)
    if error.validator == "additionalProperties":
        allowed = error.schema["properties"]
        path.append(key := next(key for key in error.instance if key not in allowed))
        hint = "It belongs under grid. " if key in KNOWN else suggestion(key, allowed)
        cause, remedy = f"{quoted(key)} is not a key", f"{hint}Allowed: {listed(allowed)}."
    elif error.validator == "required":
        key = next(key for key in error.validator_value if key not in error.instance)
        cause, remedy = f"the key {key} is missing", "Add it; docs/experiments.md has an example."
    else:
        key = next((step for step in path[::-1] if isinstance(step, str)), "an experiment")
        cause = f"{key} cannot be {quoted(error.instance)}"
        remedy = f"Allowed: {error.schema['description']}."
    raise InputError(cause, remedy, document.where(path))


def _chosen_among(instances: list[Instance], entries: list[str]) -> list[Instance]:
    """Find some of an experiment's instances by their names, families, ranges or patterns."""
    by_name, found = {instance.name.casefold(): instance for instance in instances}, []
    for entry in entries:
        if entry.casefold() in by_name:
            names = [entry]
        else:
            names = [name for name in by_name if fnmatchcase(name, entry.casefold())]
        for name in names or library.spelt_out(entry):
            if name.casefold() not in by_name:
                remedy = f"Allowed: {listed(instance.name for instance in instances)}."
                raise InputError(f"{quoted(name)} is not among the experiment's instances", remedy)
            found.append(by_name[name.casefold()])
    return found
