"""Writes and reads the experiment as its results hold it.

That copy names only the prepared instances and the code beside it, and has its tables in it.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from jspga.formats.schedules.known_values import Quote, Reference
from jspga.formats.shops import prepared, prepared_set
from jspga.formats.source import delimited, files, yaml_text
from jspga.ga.settings import KEYS
from jspga.model import public_instance, times
from jspga.model.errors import InputError, located, quoted
from jspga.model.instance import Instance, require_no_progress
from jspga.model.times import Time
from jspga.study.experiment.cells import slug
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment, Grid, Published
from jspga.study.experiment.keys import experiment_from, keys_in
from jspga.study.experiment.trainings import Trainer

_HERE = ResultsFolder(Path())
_AGAIN = "Run the experiment again."


def resolved(experiment: Experiment) -> str:
    """Write the YAML. The GA's defaults are spelt out, unless another algorithm runs too."""
    if list(experiment.algorithms) == ["ga"]:
        more = {key: [setting.default] for key, setting in KEYS.items()}
    else:
        more = {"algorithm": ["ga"]}
    axes = experiment.grid | {key: more[key] for key in more if key not in experiment.grid}
    document: dict[str, Any] = {
        "name": experiment.name,
        "version": experiment.version,
        **{key: value for key, value in experiment.credit._asdict().items() if value},
        "instances": _prepared(experiment.instances),
        "trials": experiment.trials,
        "seed": experiment.seed,
    }
    if experiment.is_timed:
        document["grace"] = experiment.grace
    programs = experiment.programs.items()
    parts = {
        "compare": experiment.compare,
        "programs": {
            name: program.resolved(_HERE.program(name).as_posix()) for name, program in programs
        },
        "grid": _written(axes, experiment),
        "also": [_written(grid, experiment) for grid in experiment.also],
        "tuning": _tuning(experiment),
        "training": {
            _in_results("algorithm", name, experiment): _training(trainer, experiment)
            for name, trainer in experiment.trainers.items()
        },
        "references": _table(experiment.references, Reference._fields),
        "labels": experiment.labels,
        "published": [
            *map(_published, experiment.published),
            *(own._asdict() | {"instances": list(own.instances)} for own in experiment.quoted_gaps),
        ],
    }
    document |= {key: value for key, value in parts.items() if value}
    if listing := [own for own in experiment.own_files.values() if own.listed is not None]:
        copies = (own.copy.parent / name for own in listing for name in own.listed or ())
        document["files"] = sorted({copy.as_posix() for copy in copies})
    return yaml_text.render(document)


def _prepared(instances: list[Instance]) -> list[str]:
    return [_HERE.instance(slug(instance.name)).as_posix() for instance in instances]


def _tuning(experiment: Experiment) -> dict[str, Any] | None:
    if not (plan := experiment.tuning_plan):
        return None
    spaces = plan.spaces.items()
    return {
        "instances": _prepared(plan.instances),
        "candidates": plan.candidates,
        "trials": plan.trials,
        "algorithms": {_in_results("algorithm", name, experiment): space for name, space in spaces},
    }


def _training(trainer: Trainer, experiment: Experiment) -> dict[str, Any]:
    read = [_HERE.training_set(trainer.digest_of_files).as_posix()] if trainer.from_files else []
    return {
        "by": _in_results("algorithm", trainer.by, experiment),
        "settings": trainer.settings,
        "repeats": trainer.repeats,
        "threads": trainer.threads,
        "instances": read + trainer.generated,
    }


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
    return f"{own.copy.as_posix()}:{function}" if own else value


def _published(table: Published) -> dict[str, str]:
    quotes, keys = table.quotes.values(), Quote._fields[1:-1]
    stated = [key for key in keys if any(getattr(quote, key) not in (None, "") for quote in quotes)]
    return {"name": table.name, "citation": table.citation, **_table(table.quotes, stated)}


def _table(by_instance: Mapping[str, Quote | Reference], keys: Sequence[str]) -> dict[str, str]:
    if not by_instance:
        return {}
    rows = ([name, *(getattr(row, key) for key in keys)] for name, row in by_instance.items())
    return {"decimal": "point", "table": delimited.render(["instance", *keys], rows)}


def load_resolved(path: str | Path) -> tuple[Experiment, ResultsFolder]:
    """Read a results folder's experiment.yaml, with its tuned settings, and give that folder."""
    path, folder = Path(path), ResultsFolder(Path(path).parent)
    with located(str(path)):
        with _as_written():
            document = yaml_text.Document(files.read_bytes(path).decode())
        given = keys_in(document, path, version=1)  # whose files did not state their version
        read_instances = partial(_read_instances, document, folder.path)
        experiment = experiment_from(given, document, path, read_instances, confined=True)
        with _as_written():
            references = _read_references(given["references"]) if "references" in given else {}
            tables = (entry for entry in given.get("published", []) if "mean_gap" not in entry)
            published = list(map(_read_published, tables))
    experiment = replace(experiment, references=references, published=published)
    return experiment.with_choices_in(folder), folder


@contextmanager
def _as_written() -> Iterator[None]:
    """Refuse what `resolved` cannot have written, since an archive may hold anything."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        raise InputError("it is not as jspga wrote it", _AGAIN) from None


def _read_instances(
    document: yaml_text.Document, folder: Path, names: list[Any], place: list[str]
) -> list[Instance]:
    found: dict[str, Instance] = {}
    for index, name in ((index, name) for index, name in enumerate(names) if name is not None):
        with located(document.where([*place, index])), _as_written():
            if not files.lies_in(path := folder / name, folder):
                raise InputError("the instance lies outside the results", _AGAIN)
            for instance in _instances_in(path):
                require_no_progress(instance, "a study")
                if found.setdefault(slug(instance.name).casefold(), instance) is not instance:
                    raise InputError(f"two instances go by {quoted(instance.name)}", _AGAIN)
    return list(found.values())


def _instances_in(path: Path) -> list[Instance]:
    with located(str(path)), _as_written():
        if path.suffix == ".zip":
            return prepared_set.read(path, public_instance.Instance)
        return [prepared.read(files.read_bytes(path).decode(), public_instance.Instance)]


def _read_references(entry: dict[str, str]) -> dict[str, Reference]:
    references = {}
    for row in _rows(entry):
        best_known = times.exact(Decimal(row["best_known"]))
        references[row["instance"]] = Reference(best_known, _number(row, "lower_bound"))
    return references


def _read_published(entry: dict[str, str]) -> Published:
    quotes = {}
    for row in _rows(entry):
        quotes[row["instance"]] = Quote(
            instance=row["instance"],
            best=_number(row, "best"),
            mean=_number(row, "mean"),
            runs=int(row["runs"]) if row.get("runs") else None,
            seconds=_number(row, "seconds"),
            machine=row.get("machine", ""),
            citation=row.get("citation", ""),
            where="",
        )
    return Published(entry["name"], entry["citation"], quotes)


def _rows(entry: dict[str, str]) -> list[dict[str, str]]:
    header, *rows = delimited.as_rendered(entry["table"])
    return [dict(zip(header, row, strict=True)) for row in rows]


def _number(row: dict[str, str], key: str) -> Time | None:
    return times.exact(Decimal(row[key])) if row.get(key) else None
