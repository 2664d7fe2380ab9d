"""Writing a schedule as JSON, CSV or xlsx."""

import contextlib
from decimal import Decimal

from jspga.formats.schedules import result_file
from jspga.formats.source import delimited, files, json_text
from jspga.model.instance import Instance
from jspga.model.result import Result
from jspga.model.schedule import COLUMNS, Schedule, rows_of

SUFFIXES = (".json", ".csv", ".xlsx")


def write_schedule(found: Result | Schedule, path: files.PathLike) -> None:
    """Write .json, .csv or .xlsx, by the suffix. Only JSON holds settings and history."""
    schedule = found.schedule if isinstance(found, Result) else found
    suffix = files.suffix_of(path, SUFFIXES)
    if suffix == ".json":
        result_file.write_record(found, path)
    elif suffix == ".csv":
        files.write(path, delimited.for_spreadsheets(delimited.render(COLUMNS, rows_of(schedule))))
    else:
        from jspga.formats.source.workbooks import writing as workbook

        files.write(path, workbook.render("Schedule", COLUMNS, rows_of(schedule)))


def is_own_schedule(data: bytes) -> bool:
    """Whether jspga wrote this, and nobody has added to it or edited it."""
    with contextlib.suppress(ValueError, LookupError, TypeError, ArithmeticError):
        if data.startswith(b"PK"):
            from jspga.formats.source.workbooks import writing as workbook

            return workbook.is_as_rendered(data, "Schedule", COLUMNS)
        text = data.decode("utf-8-sig")
        if text.startswith("{"):
            return result_file.is_record(json_text.parse(text))
        return _is_own_table(text)
    return False


def _is_own_table(text: str) -> bool:
    """It must come out again to the letter, from its starts and durations."""
    routes: dict[str, list[tuple[str, Decimal]]] = {}
    starts: dict[str, list[Decimal]] = {}
    for job, _, machine, start, _, duration in delimited.as_rendered(text)[1:]:
        routes.setdefault(job, []).append((machine, Decimal(duration)))
        starts.setdefault(job, []).append(Decimal(start))
    schedule = Schedule(Instance(routes), starts.values())
    return delimited.render(COLUMNS, rows_of(schedule)) == text
