"""Reads an experiment's YAML, and refuses a wrong one before any job runs."""

import json
import math
import os
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

import jsonschema

from jspga.algorithms.settings import KNOWN, require_installed, require_room
from jspga.formats.shops.library import locate, spelt_out
from jspga.formats.shops.reader import reading_of
from jspga.formats.source import files, yaml_text
from jspga.formats.source.decoding import decode
from jspga.formats.tables.hints import Hints
from jspga.ga.settings import KEYS
from jspga.model.errors import InputError, listed, located, quoted, suggestion
from jspga.model.instance import Instance
from jspga.model.names import name_of
from jspga.study.experiment.axes import Axes
from jspga.study.experiment.cells import slug
from jspga.study.experiment.credit import credit_of
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment, Grid
from jspga.study.experiment.own_files import OwnFiles

CONFIG = files.PROJECT / "config"
MOST_TRIALS = 200_000

_HERE = ResultsFolder(Path())


def find(given: str) -> Path:
    """A bundled experiment by name, or a file."""
    bundled = sorted(path.stem for path in CONFIG.glob("*.yaml"))
    if given in bundled:
        return CONFIG / f"{given}.yaml"
    if not os.path.lexists(given):
        remedy = f"{suggestion(given, bundled)}Bundled: {listed(bundled)}."
        raise InputError("there is no such file, and no bundled experiment", remedy, given)
    return Path(given)


def load(
    path: Path, overrides: Mapping[str, Any] = {}, confined: bool = False, text: str = ""
) -> Experiment:
    """If `confined`, the files that it names must lie under the file's own folder.

    A `text` stands in for the file's content.
    """
    with located(str(path)):
        document = yaml_text.Document(text or decode(files.read_bytes(path), None).text)
        given = document.value
        if isinstance(given, dict):
            given = {
                "name": slug(path.stem),
                "trials": 5,
                "seed": 0,
                **given,
                **deepcopy(overrides),
            }
        _validate(given, document)
        own = OwnFiles(path.parent, confined, given.get("files"))
        objective = given.get("grid", {}).pop("objective", given.get("objective"))
        axes = Axes(given, document, own)
        grid, *also = axes.grids

        shops: dict[str, Instance] = {}
        for index, entry in enumerate(given["instances"]):
            with located(document.where(["instances", index])):
                for one in spelt_out(entry, path.parent) if isinstance(entry, str) else [entry]:
                    shop = _shop(one, path.parent, confined, objective)
                    if shops.setdefault(slug(shop.name).casefold(), shop) is not shop:
                        remedy = "Remove one, or write {file: …, name: …} to rename it."
                        raise InputError(f"two instances go by {quoted(shop.name)}", remedy)

        instances = list(shops.values())
        for index, entry in enumerate(given.get("also", [])):
            if "instances" in entry:
                with located(document.where(["also", index, "instances"])):
                    also[index]["instances"] = _named(entry["instances"], instances)

        with located(document.where(["files"])):
            own.require_listed()

        trials, seed, credit = int(given["trials"]), int(given["seed"]), credit_of(given, document)
        experiment = Experiment(
            given["name"],
            instances,
            grid,
            also,
            trials,
            seed,
            own.found,
            axes.algorithms,
            credit,
            given.get("compare", ""),
        )
        every = (one for whole in experiment.grids for one in experiment.axes_of(whole))
        total = trials * sum(math.prod(map(len, one.values())) for one in every)
        if total > MOST_TRIALS:
            cause = f"{total:,} trials pass the limit of {MOST_TRIALS:,}"
            raise InputError(cause, "Split the experiment.", document.where(["trials"]))
        for index, whole in enumerate(experiment.grids):
            with located(document.where(["also", index - 1] if index else ["grid"])):
                for cell in experiment.cells_of(whole):
                    require_room(cell.values, cell.instance)
        if not confined:
            require_installed(axes.algorithms)
        with located(document.where(["compare"])):
            _require_one_cell_each(experiment)
    return experiment


def _require_one_cell_each(experiment: Experiment) -> None:
    if experiment.compare and not experiment.ga_cells:
        raise InputError("this is for the GA alone, with a count of evaluations", "Remove it.")
    seen = set()
    for cell in experiment.ga_cells if experiment.compare else ():
        if (
            key := (cell.instance.name, cell.settings.crossover, cell.settings.evaluations)
        ) in seen:
            cause = "on {} the crossover {} has more than one cell of {:,} evaluations".format(*key)
            raise InputError(cause, "Give each crossover one set of settings, or remove compare.")
        seen.add(key)


def load_resolved(path: str | Path) -> tuple[Experiment, ResultsFolder]:
    """The experiment.yaml of a results folder, and that folder."""
    return load(Path(path), confined=True), ResultsFolder(Path(path).parent)


def resolved(experiment: Experiment) -> str:
    """The experiment with the GA's defaults spelt out, reading the prepared instances beside it."""
    prepared = (_HERE.instance(slug(one.name)) for one in experiment.instances)
    axes = dict(experiment.grid)
    if list(experiment.algorithms) == ["ga"]:  # a user's algorithm may have settings of these names
        axes |= {key: [setting.default] for key, setting in KEYS.items() if key not in axes}
    document = {
        "name": experiment.name,
        **{key: value for key, value in experiment.credit._asdict().items() if value},
        "instances": list(map(str, prepared)),
        "trials": experiment.trials,
        "seed": experiment.seed,
        **({"compare": experiment.compare} if experiment.compare else {}),
        "grid": _written(axes, experiment),
        "also": [_written(grid, experiment) for grid in experiment.also],
    }
    if not experiment.also:
        del document["also"]
    if listing := [own for own in experiment.own_files.values() if own.listed is not None]:
        copies = (own.copy.parent / name for own in listing for name in own.listed or ())
        document["files"] = sorted({str(copy) for copy in copies})
    return yaml_text.render(document)


def _written(grid: Grid, experiment: Experiment) -> dict[str, Any]:
    written: dict[str, Any] = {}
    for key, values in grid.items():
        if key == "instances":
            written[key] = [instance.name for instance in values]
            continue
        values = [_in_results(key, value, experiment) for value in values]
        written[key] = values if values[1:] or isinstance(values[0], list) else values[0]
    return written


def _in_results(key: str, value: Any, experiment: Experiment) -> Any:
    file, _, function = str(value).partition(":")
    own = experiment.own_files.get((key, file))
    return f"{own.copy}:{function}" if own else value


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
        key = error.validator_value[0]
        cause, remedy = f"the key {key} is missing", "Add it; docs/experiments.md has an example."
    else:
        key = next((step for step in path[::-1] if isinstance(step, str)), "an experiment")
        cause = f"{key} cannot be {quoted(error.instance)}"
        remedy = f"Allowed: {error.schema['description']}."
    raise InputError(cause, remedy, document.where(path))


def _named(given: list[str], instances: list[Instance]) -> list[Instance]:
    by_name, found = {instance.name.casefold(): instance for instance in instances}, []
    for entry in given:
        for name in [entry] if entry.casefold() in by_name else spelt_out(entry):
            if name.casefold() not in by_name:
                remedy = f"Allowed: {listed(instance.name for instance in instances)}."
                raise InputError(f"{quoted(name)} is not among the experiment's instances", remedy)
            found.append(by_name[name.casefold()])
    return found


def _shop(
    entry: str | dict[str, Any], folder: Path, confined: bool, objective: str | None
) -> Instance:
    hints: dict[str, Any] = {"file": entry} if isinstance(entry, str) else dict(entry)
    file = locate(hints.pop("file"), folder)
    if confined and not files.lies_in(file, folder):
        raise InputError("the instance lies outside the results", "Run the experiment again.")
    name = hints.pop("name", None)
    hints.setdefault("objective", objective)
    reading = reading_of(file, Hints(**hints))
    instance = reading.instance if confined else reading.announce()
    instance.name = instance.name if name is None else name_of(name)
    return instance
