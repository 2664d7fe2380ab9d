"""Reading a schedule from JSON, CSV or xlsx."""

import os
from pathlib import Path
from typing import Any

from jspga.formats.schedules import result_file, schedule_table
from jspga.formats.shops.common import values
from jspga.formats.shops.common.columns import header_score, roles_found
from jspga.formats.shops.common.hints import Hints, picked
from jspga.formats.source import files
from jspga.formats.source.cells import Sheet, is_numeric
from jspga.formats.source.content import Content, Wishes, open_content
from jspga.model import times
from jspga.model.errors import InputError, listed, located, note, quoted, tell
from jspga.model.instance import Instance, size_in_words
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

    roles, name = schedule_table.REQUIRED, Path(path).name
    wishes = Wishes(
        hints.encoding,
        hints.sheets,
        lambda row: roles_found(row, roles, hints),
        lambda members: picked(members, hints),
    )
    with located(os.fspath(path)):
        content = open_content(files.read_bytes(Path(path)), wishes)
        with content.blaming_the_encoding():
            if content.data is not None:
                schedule, contradictions, used = _read_values(content.data, instance, hints)
            else:
                with located((sheet := _the_table(content, hints)).place):
                    schedule, contradictions, used = schedule_table.read(sheet, instance, hints)
                used = ", ".join(filter(None, [sheet.place, used]))
    tell(f"read {name} ({content.kind}): a schedule of {size_in_words(instance)}; {used}")
    return schedule, contradictions


def _the_table(content: Content, hints: Hints) -> Sheet:
    """The sheet that has the required columns, or else the only one. No hidden one unasked."""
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
    contradictions: list[str] = []
    if isinstance(starts, list) and all(isinstance(row, list) for row in starts):
        schedule, used = Schedule(instance, starts), "a list of starts for each job"
    elif keys := values.keys_where(document, lambda value: values.is_list_of(value, dict)):
        entries = max((document if key is None else document[key] for key in keys), key=len)
        sheet = values.sheet_of([(f"entry {n}", entry) for n, entry in enumerate(entries, start=1)])
        schedule, contradictions, used = schedule_table.read(sheet, instance, hints)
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
    return schedule, contradictions, used
