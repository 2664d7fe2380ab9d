"""Reads an experiment's YAML, and refuses a wrong one before any job runs."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from jspga.algorithms.settings import COUNTS, is_own, note_missing_due_dates, require_installed
from jspga.formats.shops.shop_writer import FOR_PROGRAMS, lost_in
from jspga.formats.source import files, own_code, yaml_text
from jspga.formats.source.decoding import decode
from jspga.model.errors import InputError, listed, located, note, suggestion
from jspga.model.terms import objective_name
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment
from jspga.study.experiment.instance_list import InstanceList
from jspga.study.experiment.keys import CONFIG, VERSION, experiment_from, keys_in
from jspga.study.experiment.published import published_in
from jspga.study.experiment.references import references_in
from jspga.study.experiment.training_keys import is_generated
from jspga.study.experiment.tunings import require_apart


def find(given: str) -> Path:
    """Find a bundled experiment by its name, or else a file."""
    bundled = sorted(path.stem for path in CONFIG.glob("*.yaml"))
    if given in bundled:
        return CONFIG / f"{given}.yaml"
    if not os.path.lexists(given):
        remedy = f"{suggestion(given, bundled)}Bundled: {listed(bundled)}."
        raise InputError("there is no such file, and no bundled experiment", remedy, given)
    return Path(given)


def load(path: Path, overrides: Mapping[str, Any] = {}, text: str = "") -> Experiment:
    """Read a user's experiment and all that it names. A `text` stands in for the file's content."""
    with located(str(path)):
        document = yaml_text.Document(text or decode(files.read_bytes(path), None).text)
        # jspga states the version in each file that it writes, and the first did not.
        folder = ResultsFolder(path.parent)
        is_ours = path == folder.experiment and folder.is_an_archive
        given = keys_in(document, path, 1 if is_ours else VERSION, overrides)
        objectives = _take_objectives(given, document)
        _give_objectives_to_trainings(given, objectives)
        shops = InstanceList(document, path.parent, objectives, [path, *_table_files(given, path)])
        experiment = experiment_from(given, document, path, shops.read, confined=False)
        _require_formats_to_hold(experiment, document)
        _require_trained_on_others(experiment, document, given)

        instances = experiment.instances
        with located(document.where(["references"])):
            references = references_in(given.get("references"), instances, path.parent)
        published = published_in(given.get("published", []), document, instances, path.parent)
        require_installed(experiment.algorithms)
        _note_default_limits(experiment)
        _note_missing_limits(experiment)
        for cell in experiment.cells:
            note_missing_due_dates(cell.values["algorithm"], cell.instance)
    return replace(
        experiment, references=references, published=published, mapped_files=shops.mapped_files()
    )


def _take_objectives(given: dict[str, Any], document: yaml_text.Document) -> list[str]:
    """Take the objectives out of the grid, since they are part of the instances."""
    is_in_grid = "objective" in given.get("grid", {})
    stated = given["grid"].pop("objective") if is_in_grid else given.get("objective")
    if stated is None:
        return []
    with located(document.where(["grid", "objective"] if is_in_grid else ["objective"])):
        names = map(objective_name, stated if isinstance(stated, list) else [stated])
        return list(dict.fromkeys(names))


def _give_objectives_to_trainings(given: dict[str, Any], objectives: list[str]) -> None:
    """Give a generated entry each of the experiment's objectives, unless it states its own."""
    for keys in given.get("training", {}).values():
        bare = [own for own in keys["instances"] if is_generated(own) and "objective" not in own]
        for entry in bare if objectives else ():
            entry["objective"] = objectives[0]
            keys["instances"] += [entry | {"objective": other} for other in objectives[1:]]


def _require_trained_on_others(
    experiment: Experiment, document: yaml_text.Document, given: dict[str, Any]
) -> None:
    for written, trainer in zip(
        given.get("training", {}), experiment.trainers.values(), strict=True
    ):
        from jspga.study.experiment.generated import like_any_of  # which the paper does not need

        with located(document.where(["training", written, "instances"])):
            shops = [*trainer.from_files, *like_any_of(trainer.generated, experiment.instances)]
            require_apart(shops, experiment.instances, "training")


def _table_files(given: dict[str, Any], path: Path) -> list[Path]:
    tables = [given.get("references", {}), *given.get("published", [])]
    names = (table if isinstance(table, str) else table.get("file") for table in tables)
    return [path.parent / name for name in names if name]


def _require_formats_to_hold(experiment: Experiment, document: yaml_text.Document) -> None:
    """Refuse an outside program whose format cannot hold one of its instances."""
    for cell in (*experiment.cells, *experiment.all_tuning_cells):
        if (program := cell.program) and (lost := lost_in(program.format, cell.instance)):
            able = (form for form in FOR_PROGRAMS if not lost_in(form, cell.instance))
            cause = f"{program.name} asks for {program.format}, which cannot hold"
            cause += f" {cell.instance.name}: it has {listed(lost)}"
            where = document.where(["programs", program.name])
            raise InputError(cause, f"Allowed: {listed(able)}.", where)


def _note_default_limits(experiment: Experiment) -> None:
    grid = experiment.grid
    counts = [key for key in COUNTS if any(grid.get(key, ())) and "time_limit" not in grid]
    timed = {cell.values["algorithm"] for cell in experiment.cells if cell.time_limit}
    for name in filter(own_code.parts, timed if counts and experiment.version > 1 else ()):
        if name in grid.get("algorithm", ()):
            note(f"{name} runs by the clock; to run it by {counts[0]}, add `time_limit: null`")


def _note_missing_limits(experiment: Experiment) -> None:
    own = (cell for cell in experiment.cells if is_own(cell.values["algorithm"]))
    for name in dict.fromkeys(cell.algorithm for cell in own if not cell.budget):
        note(f"{name} has no time limit and no count, so each trial runs until it ends by itself")
