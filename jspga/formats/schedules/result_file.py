"""The JSON record of a search. docs/results.md lists its fields."""

import os
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from jspga.formats.source import files, json_text
from jspga.kernels.cores import processor_name
from jspga.model import clock, times
from jspga.model.described import dating
from jspga.model.errors import InputError, quoted
from jspga.model.instance import NEEDS, Instance, clock_of, shop_of
from jspga.model.result import Result
from jspga.model.schedule import Schedule
from jspga.model.times import Time

FORMAT = 1

_REQUIRED = {"format", "instance", "makespan", "starts"}
_FIELDS = _REQUIRED | {
    *("settings", "seed", "interrupted", "history", "timing", "generations", "evaluations"),
    *("forcings", "diversity", "crossover_sha256", "own_files", "lower_bound", "optimal"),
    *("iterations", "repeatable", "code_sha256", "machines", "ends", "objective", "changes"),
    "resources",
}


def record_of(found: Result | Schedule) -> dict[str, Any]:
    if isinstance(found, Schedule):
        return record_with(found.instance, found, {})
    rest = {one.name: getattr(found, one.name) for one in fields(found) if one.name != "schedule"}
    if rest.get("changes", ()) is None:
        del rest["changes"]
    return record_with(found.schedule.instance, found.schedule, rest)


def record_with(
    instance: Instance, schedule: Schedule | None, rest: dict[str, Any]
) -> dict[str, Any]:
    """A trial that gave no schedule has a record too."""
    record = {
        "format": FORMAT,
        "instance": {
            "name": instance.name,
            "sha256": instance.sha256,
            "job_names": list(instance.job_names),
            "machine_names": list(instance.machine_names),
            **dating(shop_of(instance)),
        },
        "makespan": schedule and schedule.makespan,
        "starts": schedule and list(map(list, schedule.starts)),
        **rest,
    }
    if "forcings" not in rest:  # what the GA writes is fixed for good
        jobs = instance.jobs
        record["machines"] = schedule and list(map(list, schedule.machines))
        if NEEDS in instance.features:
            record["resources"] = schedule and [list(map(list, job)) for job in schedule.resources]
        record["ends"] = schedule and [list(map(schedule.end, job)) for job in jobs]
        record["objective"] = {"name": instance.objective, "value": schedule and schedule.value}
    if (value := record.pop("unchecked_value", None)) is not None:  # a program's word alone
        record["objective"]["value"] = value
        record["makespan"] = value if instance.objective == "makespan" else None
    if timing := record.pop("timing", None):
        record["timing"] = {**timing, "host": os.uname().nodename, "processor": processor_name()}
    return record


def moments_of(record: dict[str, Any], instance: Instance) -> Callable[[Any], Time]:
    """What puts a record's times on the shop's clock, whose start may have changed since."""
    about, now = record.get("instance"), clock_of(instance)
    if not (now and isinstance(about, dict) and (start := clock.start_of(about.get("start")))):
        return times.exact
    then = clock.Clock(start, clock.unit_of(about.get("unit")) or now.unit)
    if then[:2] == now[:2]:
        return times.exact
    return lambda time: now.time(then.date(times.exact(time)))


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
