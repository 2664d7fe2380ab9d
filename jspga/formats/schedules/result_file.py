"""Writes and reads the JSON record of a search. docs/results.md lists its fields."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import Any

from jspga.formats.schedules.record_parts import FORMAT, head_of, with_host
from jspga.formats.source import files, json_text
from jspga.model import clock, times
from jspga.model.errors import InputError, quoted
from jspga.model.instance import NEEDS, Instance, Operation, clock_of, shop_of
from jspga.model.result import Result
from jspga.model.schedule import Schedule, choices_of, has_setups, held_of, past_of
from jspga.model.shop import OtherWork
from jspga.model.times import Time

_REQUIRED = {"format", "instance", "makespan", "starts"}
_FIELDS = _REQUIRED | {
    *("settings", "seed", "interrupted", "history", "timing", "generations", "evaluations"),
    *("forcings", "diversity", "crossover_sha256", "own_files", "lower_bound", "optimal"),
    *("iterations", "repeatable", "code_sha256", "machines", "ends", "objective", "changes"),
    *("resources", "operations", "durations", "families", "status", "other_work", "handovers"),
    "held",
}


def record_of(found: Result | Schedule) -> dict[str, Any]:
    if isinstance(found, Schedule):
        return record_with(found.instance, found, _held(found, {}))
    rest = {field.name: getattr(found, field.name) for field in fields(found)}
    del rest["schedule"]
    if rest.get("changes", ()) is None:
        del rest["changes"]
    if "lower_bound" in rest:  # as only the solver's results have
        rest |= _held(found.schedule, found.settings)
    return record_with(found.schedule.instance, found.schedule, rest)


def _held(schedule: Schedule, settings: dict[str, Any]) -> dict[str, Any]:
    """List the operations that are held back. In a record without that list, all count as held."""
    if settings.get("just_in_time") and schedule.instance.is_classic:
        return {}
    return {"held": [[op.job, op.step] for op in sorted(held_of(schedule))]}


def record_with(
    instance: Instance, schedule: Schedule | None, rest: dict[str, Any]
) -> dict[str, Any]:
    """Make the record of a search, also of a trial that gave no schedule."""
    record = {
        **head_of(instance),
        "makespan": schedule and schedule.makespan,
        "starts": schedule and list(map(list, schedule.starts)),
        **rest,
    }
    if "forcings" not in rest:  # what the GA writes is fixed for good
        jobs = instance.jobs
        record["machines"] = schedule and list(map(list, schedule.machines))
        if NEEDS in instance.features:
            record["resources"] = schedule and [list(map(list, job)) for job in schedule.resources]
        if schedule and (handed := choices_of(schedule)[2]):
            record["handovers"] = [[list(map(list, own)) for own in job] for job in handed]
        record["ends"] = schedule and [list(map(schedule.end, job)) for job in jobs]
        record |= _for_planning_again(schedule) if schedule else {}
        record["objective"] = {"name": instance.objective, "value": schedule and schedule.value}
    if (value := record.pop("unchecked_value", None)) is not None:  # a program's word alone
        record["objective"]["value"] = value
        record["makespan"] = value if instance.objective == "makespan" else None
    if timing := record.pop("timing", None):
        record["timing"] = with_host(timing)
    return record


def _for_planning_again(schedule: Schedule) -> dict[str, Any]:
    instance, past = schedule.instance, past_of(schedule)
    numbers, columns = shop_of(instance).details.steps, dict[str, Callable[[Operation], Any]]()
    if numbers:
        columns["operations"] = lambda op: numbers[op.number]
    if numbers or past:
        columns["durations"] = schedule.duration
    if has_setups(schedule):
        columns["families"] = lambda op: instance.families[op.number]
    if past.begun:
        columns["status"] = lambda op: past.status(op.number)
    found: dict[str, Any] = {
        key: [list(map(of, job)) for job in instance.jobs] for key, of in columns.items()
    }
    if past.other_work:
        found["other_work"] = [work._asdict() for work in past.other_work]
    return found


def other_work_in(record: dict[str, Any], instance: Instance) -> list[OtherWork]:
    moment = moments_of(record, instance)
    with mismatches():
        return [
            OtherWork(**work | {"end": moment(work["end"])})
            for work in record.get("other_work", ())
        ]


@contextmanager
def mismatches() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (TypeError, ValueError, LookupError):
        cause = "its job names, starts, machines and ends do not match up"
        raise InputError(cause, "Take a result as jspga wrote it, or a table.") from None


def moments_of(record: dict[str, Any], instance: Instance) -> Callable[[Any], Time]:
    """Give a function that puts a record's times on the shop's clock, which may have moved."""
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
    """Say whether a document is a record, with no field that a user has added."""
    return _REQUIRED <= document.keys() <= _FIELDS and "sha256" in document["instance"]


def require_known_format(record: dict[str, Any]) -> None:
    version = record.get("format")
    if isinstance(version, int) and version > FORMAT:
        cause = f"its format is {quoted(version)}, and this jspga reads up to {FORMAT}"
        raise InputError(cause, "Upgrade jspga.")
