"""Reads a schedule from JSON, CSV or xlsx."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jspga.formats.schedules import handovers, result_file, schedule_table
from jspga.formats.schedules.own_files import LAST_RAN, SHEETS, UNKNOWN
from jspga.formats.schedules.with_status import Stated, stated_schedule
from jspga.formats.shops.common import values
from jspga.formats.source import files
from jspga.formats.source.cells import Sheet, is_numeric, text_of
from jspga.formats.source.content import Content, Wishes, frame_content, open_content
from jspga.formats.source.dates import Dates
from jspga.formats.tables.hints import Hints, picked
from jspga.formats.tables.table import header_score, roles_found
from jspga.model import times
from jspga.model.errors import InputError, listed, located, note, quoted, tell
from jspga.model.instance import (
    Instance,
    clock_of,
    digests,
    has_due_dates,
    shop_of,
    size_in_words,
    step_in_words,
)
from jspga.model.objective import objective_of
from jspga.model.schedule import Schedule, costs_of
from jspga.model.shop import OtherWork
from jspga.model.terms import counts_due_dates
from jspga.model.variants import VARIANTS

if TYPE_CHECKING:
    import pandas as pd


def read_schedule(
    instance: Instance, path: "files.PathLike | pd.DataFrame", **hints: Any
) -> Schedule:
    """Read the starts from a file or a DataFrame. The keywords are those of `read_instance`."""
    schedule, contradictions = read_with_contradictions(instance, path, Hints(**hints))
    note_contradictions(path, contradictions)
    return schedule


def note_contradictions(path: object, contradictions: list[str]) -> None:
    if contradictions:
        more = f" (and {len(contradictions) - 1} more)" if len(contradictions) > 1 else ""
        note(f"{name_of(path)}: going by the starts alone; {contradictions[0]}{more}")


def read_with_contradictions(
    instance: Instance, source: "files.PathLike | pd.DataFrame", hints: Hints
) -> tuple[Schedule, list[str]]:
    """Read the schedule that the starts and machines give, and list what contradicts it.

    A plan that was made while a machine was closed under a running step has a further operation
    for the rest of that step, and so belongs to the shop as it stood then.
    """
    try:
        return _read(instance, source, hints)
    except InputError:
        details = shop_of(instance).details
        for moment in details.closings if details.as_of else ():
            with suppress(InputError):
                assert details.as_of
                then = details.as_of(moment).with_objective(instance.objective)
                return _read(then, source, hints)
        raise


def _read(
    instance: Instance, source: "files.PathLike | pd.DataFrame", hints: Hints
) -> tuple[Schedule, list[str]]:
    with opened(source, hints) as content:
        if content.data is not None:
            schedule, contradictions, used = _read_values(content.data, instance, hints)
        else:
            with located((sheet := the_table(content, hints)).place):
                gone = other_work_in(content, instance)
                schedule, contradictions, used = schedule_table.read(sheet, instance, hints, gone)
            used = sheet.place_of(used)
    size = size_in_words(instance)
    tell(f"read {name_of(source)} ({content.kind}): a schedule of {size}; {used}")
    return schedule, contradictions


def _own_sheets(names: list[str]) -> list[str]:
    """Pick the sheets Schedule and Machines from a plan of jspga, whose others only repeat them."""
    return names[:3:2] if names[:3] == list(SHEETS) else names


@contextmanager
def opened(
    source: "files.PathLike | pd.DataFrame",
    hints: Hints,
    enough: Callable[[list[str]], list[str]] = _own_sheets,
) -> Iterator[Content]:
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "columns"):
            raise InputError(f"{quoted(source)} is no plan", "Give a path or a DataFrame.")
        yield frame_content(source)
        return
    wishes = Wishes(
        hints.encoding,
        hints.sheets,
        lambda row: roles_found(row, schedule_table.REQUIRED, hints),
        lambda members: picked(members, hints),
        enough,
    )
    with located(os.fspath(source)):
        content = open_content(files.read_bytes(Path(source)), wishes)
        with content.blaming_the_encoding():
            yield content


def other_work_in(content: Content, instance: Instance) -> list[OtherWork]:
    """Read what the machines ran for orders that are gone, from a plan's sheet Machines."""
    found, clock = [], clock_of(instance)
    for header, *rows in (sheet.rows for sheet in content.sheets if sheet.name == SHEETS[2]):
        for cells in (dict(zip(header.cells, row.cells, strict=False)) for row in rows):
            if (since := cells.get(LAST_RAN[1], "")) != "":
                end = clock.time(Dates([since])(since)) if clock else times.exact(since)
                family, machine = text_of(cells[LAST_RAN[0]]), text_of(cells["machine"])
                found.append(OtherWork(machine, end, None if family == UNKNOWN else family))
    return found


def name_of(source: object) -> str:
    return Path(source).name if isinstance(source, str | os.PathLike) else "the DataFrame"


def entries_in(document: Any) -> Sheet:
    """Lay out the list of operations in a JSON document as a table."""
    if not (keys := values.keys_where(document, lambda value: values.is_list_of(value, dict))):
        remedy = 'It needs "starts" with a list a job, or a list of operations with job and start.'
        raise InputError("this JSON holds no schedule", remedy)
    entries = max((document if key is None else document[key] for key in keys), key=len)
    return values.sheet_of([(f"entry {n}", entry) for n, entry in enumerate(entries, start=1)])


def the_table(content: Content, hints: Hints) -> Sheet:
    """Find the sheet with the required columns, or the only one. A hidden one must be asked for."""
    sheets = [sheet for sheet in content.sheets if hints.sheets or not sheet.hidden]
    tables = [sheet for sheet in sheets if header_score(sheet, schedule_table.REQUIRED, hints) == 2]
    if len(tables) > 1:
        names = listed(quoted(sheet.name) for sheet in tables)
        raise InputError(f"the sheets {names} each hold a table", "Choose one with --sheet NAME.")
    if not tables and (len(sheets) != 1 or content.text):
        remedy = "A table needs a header with job and start, or --column ROLE=HEADER."
        raise content.fault or InputError("no schedule was found in the file", remedy)
    return (tables or sheets)[0]


def _read_values(
    document: Any, instance: Instance, hints: Hints
) -> tuple[Schedule, list[str], str]:
    record = document if isinstance(document, dict) else {}
    result_file.require_known_format(record)
    if record.get("starts", ()) is None:
        raise InputError("this trial gave no schedule in time", "Take another.")
    starts = record.get("starts", record.get("start_times", document))
    made_for = record["instance"] if isinstance(record.get("instance"), dict) else {}
    if isinstance(starts, list) and all(isinstance(row, list) for row in starts):
        # A classic shop's plan that names other machines goes by the numbers.
        is_named_alike = made_for.get("machine_names") == list(instance.machine_names)
        machines = record.get("machines") if instance.features or is_named_alike else None
        people = record.get("resources"), _handovers_in(record, instance)
        past = _states_in(record, instance), result_file.other_work_in(record, instance)
        if (moment := result_file.moments_of(record, instance)) is not times.exact:
            starts, record = [list(map(moment, row)) for row in starts], {}
        schedule = stated_schedule(instance, (starts, machines, *people), *past)
        used = "a list of starts for each job"
        contradictions = list(_wrong_ends(record.get("ends"), schedule))
    else:
        schedule, contradictions, used = schedule_table.read(entries_in(document), instance, hints)

    digest = made_for.get("sha256")
    if digest and digest not in digests(instance):
        doubt = f"was made for an instance with other numbers than {instance.name}"
        if (variant := str(made_for.get("name")).removeprefix(f"{instance.name}-")) in VARIANTS:
            doubt += f"; for that one, say --variant {variant}"
        if instance.features:  # a real shop is edited daily, and the plan may well still hold
            note(f"the plan {doubt}")
        else:
            contradictions.append(f"it {doubt}")
    return schedule, [*contradictions, *_wrong_values(record, schedule)], used


def _wrong_values(record: dict[str, Any], schedule: Schedule) -> Iterator[str]:
    """Check a record's makespan, and the value of its own objective if the shop has that."""
    claims = {"makespan": (record.get("makespan"), schedule.makespan)}
    objective = record.get("objective")
    if isinstance(objective, dict) and isinstance(name := objective.get("name"), str):
        with suppress(InputError):  # Another program may have an objective of its own.
            if has_due_dates(schedule.instance) or not counts_due_dates(name):
                own = replace(objective_of(schedule.instance), name=name)
                is_the_shops = name == schedule.instance.objective
                true = schedule.value if is_the_shops else own.value(costs_of(schedule))
                claims[f"objective, {name},"] = objective.get("value"), true
    for what, (stated, true) in claims.items():
        if _is_number(stated) and float(times.exact(stated)) != float(true):
            yield f"the {what} is {times.text(true)}, not {times.text(times.exact(stated))}"


def _wrong_ends(ends: Any, schedule: Schedule) -> Iterator[str]:
    instance = schedule.instance
    for job, row in zip(instance.jobs, ends if values.is_list_of(ends, list) else (), strict=False):
        for op, stated in zip(job, row, strict=False):
            if _is_number(stated) and times.exact(stated) != schedule.end(op):
                end, wrong = times.text(schedule.end(op)), times.text(times.exact(stated))
                yield f"{step_in_words(instance, op)} has end {end}, not {wrong}"


def _is_number(value: Any) -> bool:
    return is_numeric(value) and not isinstance(value, str)


def _states_in(record: dict[str, Any], instance: Instance) -> list[Stated]:
    """Give each operation's status, end and duration, or nothing if none had begun."""
    if "status" not in record:
        return []
    moment = result_file.moments_of(record, instance)
    with result_file.mismatches():
        durations = record.get("durations") or [[None] * len(job) for job in instance.jobs]
        rows = zip(instance.jobs, record["status"], record["ends"], durations, strict=True)
        return [
            Stated(status, moment(end), None if duration is None else times.exact(duration))
            for row in rows
            for _, status, end, duration in zip(*row, strict=True)
        ]


def _handovers_in(record: dict[str, Any], instance: Instance) -> Any:
    """Give a record's hand-overs with their times on the shop's clock, or None if it has none."""
    moment, given = result_file.moments_of(record, instance), record.get("handovers")
    if given is None or moment is times.exact:
        return given
    with result_file.mismatches():
        return [[handovers.in_result(own, moment) for own in job] for job in given]
