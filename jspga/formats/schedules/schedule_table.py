"""Reads a schedule with a row an operation, as jspga, a person or another tool wrote it."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from jspga.formats.schedules import handovers
from jspga.formats.schedules.with_status import Stated, stated_schedule
from jspga.formats.source.cells import Sheet, is_numeric, label
from jspga.formats.source.dates import Dates, looks_like_a_date
from jspga.formats.source.numbers import Numbers
from jspga.formats.tables import statuses
from jspga.formats.tables.hints import Hints
from jspga.formats.tables.table import require_aligned, require_named_columns, step_number, table_of
from jspga.model import times
from jspga.model.errors import InputError, listed, located, quoted
from jspga.model.instance import (
    NEEDS,
    Instance,
    Operation,
    clock_of,
    moment_in_words,
    shop_of,
    step_in_words,
)
from jspga.model.names import numbering
from jspga.model.past import FINISHED, PLANNED, RUNNING
from jspga.model.people import names_of, team_in
from jspga.model.rows import COLUMNS
from jspga.model.schedule import Schedule, slot_of, timeline_of
from jspga.model.shop import OtherWork
from jspga.model.times import Time

REQUIRED = ("job", "start")
OPTIONAL = ("machine", "end", "duration", "step")


class _Entry(NamedTuple):
    where: str
    step: Time | None
    machine: str | None
    start: Time
    stated: dict[str, Time]  # its end and duration, where given
    people: str
    number: Time | None  # the planner's own
    status: str
    family: str | None  # None where the table has no such column
    handovers: tuple[handovers.Named, ...]
    is_held: bool


def read(
    sheet: Sheet, instance: Instance, hints: Hints, other_work: Iterable[OtherWork] = ()
) -> tuple[Schedule, list[str], str]:
    """Give the schedule by its starts, where other columns contradict it, and the columns used."""
    by_job, used = entries_of(sheet, instance, hints)
    job_index = _indices(list(by_job), instance.job_names)
    machines = dict.fromkeys(entry.machine for job in by_job.values() for entry in job)
    machine_index = _indices([name for name in machines if name], instance.machine_names)
    for name, entries in by_job.items():
        if name not in job_index:
            remedy = f"Its jobs are {listed(instance.job_names, 8)}."
            raise InputError(f"{instance.name} has no job {quoted(name)}", remedy, entries[0].where)

    by_number = {job_index[job]: entries for job, entries in by_job.items()}
    by_step = [
        _in_job_order(by_number.get(j, []), instance, j, machine_index)
        for j in range(len(instance.jobs))
    ]
    entries = [entry for job in by_step for entry in job]
    chosen = [
        [_machine(instance, op, entries[op.number], machine_index) for op in job]
        for job in instance.jobs
    ]
    starts = [[entry.start for entry in job] for job in by_step]
    states = [Stated(e.status, e.stated.get("end"), e.stated.get("duration")) for e in entries]
    handed = [[entry.handovers for entry in job] for job in by_step]
    choices = starts, chosen, _people(instance, by_step), handed
    schedule = stated_schedule(instance, choices, states, other_work)

    contradictions: list[str] = []
    words: dict[str, Any] = dict(duration=times.text, end=partial(moment_in_words, instance))
    for op, entry in zip(instance.operations, entries, strict=True):
        true = dict(duration=schedule.duration(op), end=schedule.end(op))
        wrong = [
            f"{key} {words[key](true[key])}, not {words[key](value)}"
            for key, value in entry.stated.items()
            if value != true[key] and entry.status == PLANNED
        ]
        if entry.machine and machine_index.get(entry.machine) != schedule.machine(op):
            wrong.append(f"machine {instance.machine_names[op.machine]}, not {entry.machine}")
        if entry.status == PLANNED and (named := _other_people(schedule, op, entry)):
            wrong.append(f"people {named} by the column handovers, not {entry.people}")
        for claim in wrong:
            contradictions.append(f"{entry.where}: {step_in_words(instance, op)} has {claim}")
    return schedule, contradictions, used


def _people(instance: Instance, by_step: list[list[_Entry]]) -> list[list[list[int]]] | None:
    machines = len(instance.machine_names)

    def team(op: Operation) -> list[int]:
        if (entry := by_step[op.job][op.step]).status == FINISHED and not entry.people:
            return []
        with located(entry.where):
            return [resource - machines for resource in team_in(instance, op, entry.people)]

    return [list(map(team, job)) for job in instance.jobs] if NEEDS in instance.features else None


def _other_people(schedule: Schedule, op: Operation, entry: _Entry) -> str:
    """Name who does an operation that may be handed over, if its row names others as well."""
    if not any(need.hands_over for need in shop_of(schedule.instance).tasks[op.number].needs):
        return ""
    named = names_of(timeline_of(schedule), op, slot_of(schedule, op))
    stated, true = (set(re.split(r"\s*(?:[,;]| then )\s*", text)) for text in (entry.people, named))
    return named if " then " in entry.people and stated != true else ""


def _machine(instance: Instance, op: Operation, entry: _Entry, index: dict[str, int]) -> int:
    """Give an operation's machine. The table decides only a choice, or work that has begun."""
    if len(options := instance.options(op)) == 1 and (entry.status == PLANNED or not entry.machine):
        return op.machine
    if entry.machine not in index:
        cause = f"there is no machine {quoted(entry.machine)}" if entry.machine else "no machine"
        able = listed((instance.machine_names[machine] for machine in options), 12)
        raise InputError(cause, f"This step has a choice, so name one of {able}.", entry.where)
    return index[entry.machine]


def entries_of(
    sheet: Sheet, instance: Instance, hints: Hints
) -> tuple[dict[str, list[_Entry]], str]:
    """Give the rows by the table's own names of the jobs, and the columns that were used."""
    require_named_columns([sheet], hints)
    table = table_of(sheet, REQUIRED, hints)
    for role in (*REQUIRED, *OPTIONAL):
        table.claim(role, required=role in REQUIRED)
    if NEEDS in instance.features:
        table.claim("people")
    names = {table.name(index): index for index in table.unused()}
    if "handovers" in names:
        table.columns["handovers"] = names["handovers"]
    if tuple(table.header.cells[: len(COLUMNS)]) == COLUMNS:  # as jspga writes it
        for role in ("operation", "status", "family", "held"):
            if role in names:
                table.columns[role] = names[role]
    if not table.rows:
        cause = "there is nothing below the header"
        raise InputError(cause, "Add the operations.", table.header.where)
    require_aligned(table)
    table.spell_out_dittos()
    timed = [cell for role in ("start", "end", "duration") for cell in table.column(role)]
    numbers = Numbers(timed, hints.decimal, table.sheet.point_is_decimal)
    clock, dates = clock_of(instance), Dates(timed, hints.dates, sheet.epoch)
    in_dates = any(map(looks_like_a_date, table.column("start")[:1000]))

    def moment(cell: Any) -> Time:
        if not in_dates:
            return numbers(cell)
        if not clock:
            remedy = 'Give the shop a start: the key "start", or Start in a sheet Settings.'
            raise InputError(f"the plan has dates, and {instance.name} has none", remedy)
        return clock.time(dates(cell))

    readers: dict[str, Any] = {"end": moment, "duration": numbers}
    by_job: dict[str, list[_Entry]] = {}
    for row in table.rows:
        cell: dict[str, Any] = {role: row.cell(index) for role, index in table.columns.items()}
        with located(row.where):
            if cell["start"] == "":
                raise InputError("the start is missing", "Give every operation one.")
            entry = _Entry(
                row.where,
                step_number(cell["step"]) if "step" in cell else None,
                label(cell["machine"], "machine") if "machine" in cell else None,
                moment(cell["start"]),
                {key: read(cell[key]) for key, read in readers.items() if cell.get(key, "") != ""},
                str(cell.get("people", "")).strip(),
                step_number(cell["operation"]) if is_numeric(cell.get("operation")) else None,
                _status(cell.get("status", "")),
                cell.get("family") and label(cell["family"], "family"),
                tuple(handovers.in_cell(instance, str(cell.get("handovers", "")).strip())),
                bool(statuses.yes_or_no(cell["held"])) if cell.get("held") else False,
            )
            by_job.setdefault(label(cell["job"], "job"), []).append(entry)
    return by_job, listed(table.used())


def _status(cell: Any) -> str:
    if statuses.status_of("status", cell) == statuses.FINISHED:
        return FINISHED
    return RUNNING if str(cell).lower() in (RUNNING, "started", "in progress") else PLANNED


def _indices(labels: list[str], names: Sequence[str]) -> dict[str, int]:
    """Match labels to names. Another tool's 0, 1, 2 or Job 1, Job 2 go by their numbers."""
    by_name = {name: index for index, name in enumerate(names)}
    numbers = numbering(labels)
    if numbers and not set(labels) <= by_name.keys():
        first = min(numbers.values())
        if first < 2 and sorted(numbers.values()) == list(range(first, first + len(names))):
            return {label: number - first for label, number in numbers.items()}
        if own := numbering(names):
            by_number = {number: by_name[name] for name, number in own.items()}
            return {label: by_number[n] for label, n in numbers.items() if n in by_number}
    return {label: by_name[label] for label in labels if label in by_name}


def require_single_steps(entries: list[_Entry], name: str) -> None:
    seen: dict[Time | None, _Entry] = {}
    for entry in entries:
        if entry.step is not None and seen.setdefault(entry.step, entry) is not entry:
            cause = f"this step of job {name} is repeated from {seen[entry.step].where}"
            raise InputError(cause, "Give each operation one row.", entry.where)


def _in_job_order(
    entries: list[_Entry], instance: Instance, number: int, machine_index: dict[str, int]
) -> list[_Entry]:
    """Sort a job's rows by step, or else by machine and then time, or else keep their order."""
    name, job = instance.job_names[number], instance.jobs[number]
    require_single_steps(entries, name)
    if len(entries) != len(job):
        cause = f"job {name} has {len(job)} operations, and the schedule has {len(entries)} for it"
        where = entries[-1].where if entries else ""
        raise InputError(cause, "Give each operation one row.", where)
    if entries[0].step is not None:
        return sorted(entries, key=lambda entry: entry.step or 0)
    if entries[0].machine is None:
        return entries
    if any(len(instance.options(op)) > 1 for op in job):
        return sorted(entries, key=lambda entry: (entry.start, *entry.stated.values()))
    visits: dict[int | None, list[_Entry]] = {}
    for entry in sorted(entries, key=lambda e: (e.start, *e.stated.values()))[::-1]:
        visits.setdefault(machine_index.get(entry.machine or ""), []).append(entry)
    try:
        return [visits[op.machine].pop() for op in job]
    except (KeyError, IndexError):
        cause = f"the rows of job {name} do not name the machines that it visits"
        raise InputError(cause, "Mend them, or add a step column.", entries[0].where) from None
