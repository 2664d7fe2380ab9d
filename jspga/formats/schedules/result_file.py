"""The JSON record of a search. docs/results.md lists its fields."""

import os
from dataclasses import fields
from typing import Any

from jspga.formats.source import files, json_text
from jspga.model.errors import InputError, quoted
from jspga.model.result import Result
from jspga.model.schedule import Schedule

FORMAT = 1

_REQUIRED = {"format", "instance", "makespan", "starts"}
_FIELDS = _REQUIRED | {
    *("settings", "seed", "interrupted", "history", "timing", "generations", "evaluations"),
    *("forcings", "diversity", "crossover_sha256", "own_files", "lower_bound", "optimal"),
    "iterations",
}


def record_of(found: Result | Schedule) -> dict[str, Any]:
    schedule = found.schedule if isinstance(found, Result) else found
    instance = schedule.instance
    record = {
        "format": FORMAT,
        "instance": {
            "name": instance.name,
            "sha256": instance.sha256,
            "job_names": list(instance.job_names),
            "machine_names": list(instance.machine_names),
        },
        "makespan": schedule.makespan,
        "starts": list(map(list, schedule.starts)),
    }
    if isinstance(found, Result):
        rest = (field.name for field in fields(found) if field.name not in ("schedule", "timing"))
        record |= {name: getattr(found, name) for name in rest}
        record["timing"] = {**found.timing, "host": os.uname().nodename}
    return record


def write_record(found: Result | Schedule, path: files.PathLike) -> None:
    files.write(path, json_text.render(record_of(found)))


def is_record(document: dict[str, Any]) -> bool:
    """With no field that a user has added."""
    return _REQUIRED <= document.keys() <= _FIELDS and "sha256" in document["instance"]


def require_known_format(record: dict[str, Any]) -> None:
    version = record.get("format")
    if isinstance(version, int) and version > FORMAT:
        cause = f"its format is {quoted(version)}, and this jspga reads up to {FORMAT}"
        raise InputError(cause, "Upgrade jspga.")
