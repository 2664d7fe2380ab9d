"""Reading a schedule from JSON, CSV or xlsx."""

import os
from pathlib import Path
from typing import Any

from jspga.formats.schedules import result_file, schedule_table
from jspga.formats.shops import content, json_forms
from jspga.formats.shops.hints import Hints
from jspga.formats.source import files
from jspga.formats.source.cells import is_numeric
from jspga.model import times
from jspga.model.errors import InputError, located, note
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule


def read_schedule(instance: Instance, path: files.PathLike, **hints: Any) -> Schedule:
    """Read the start times from a file. The keywords are those of `read_instance`."""
    schedule, contradictions = read_with_contradictions(instance, path, Hints(**hints))
    note_contradictions(path, contradictions)
    return schedule


def note_contradictions(path: files.PathLike, contradictions: list[str]) -> None:
    if contradictions:
        more = f" (and {len(contradictions) - 1} more)" if len(contradictions) > 1 else ""
        note(f"{os.fspath(path)}: going by the starts alone; {contradictions[0]}{more}")


def read_with_contradictions(
    instance: Instance, path: files.PathLike, hints: Hints
) -> tuple[Schedule, list[str]]:
    """The starts are the schedule. Ends, durations, machines and a makespan are claims on it."""

    def read(found: content.Content) -> tuple[Schedule, list[str]]:
        if isinstance(found, content.Json):
            return _read_json(found.document, instance, hints)
        tables = [] if isinstance(found, str) else found
        if not (sheet := content.table_sheet(tables, schedule_table.REQUIRED, hints)):
            remedy = "A table needs a header with job and start, or --column ROLE=HEADER."
            raise InputError("no schedule was found in the file", remedy)
        with located(content.place_of(sheet)):
            return schedule_table.read(sheet, instance, hints)

    with located(os.fspath(path)):
        data = files.read_bytes(Path(path))
        return content.interpret(data, schedule_table.REQUIRED, hints, read)


def _read_json(document: Any, instance: Instance, hints: Hints) -> tuple[Schedule, list[str]]:
    record = document if isinstance(document, dict) else {}
    result_file.require_known_format(record)
    starts = record.get("starts", record.get("start_times", document))
    contradictions: list[str] = []
    if isinstance(starts, list) and all(isinstance(row, list) for row in starts):
        schedule = Schedule(instance, starts)
    elif sheet := json_forms.records(document):
        schedule, contradictions = schedule_table.read(sheet, instance, hints)
    else:
        remedy = 'It needs "starts" with a list a job, or a list of operations with job and start.'
        raise InputError("this JSON holds no schedule", remedy)

    made_for = record.get("instance")
    if isinstance(made_for, dict) and made_for.get("sha256", instance.sha256) != instance.sha256:
        contradictions.append(
            f"it was made for an instance with other numbers than {instance.name}"
        )
    stated = record.get("makespan")
    if is_numeric(stated) and not isinstance(stated, str):
        stated = times.exact(stated)
        if stated != schedule.makespan:
            true = times.text(schedule.makespan)
            contradictions.append(f"the makespan is {true}, not {times.text(stated)}")
    return schedule, contradictions
