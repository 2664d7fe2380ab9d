"""An instance as two matrices with a row a job: the machines in order, and their times."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from jspga.formats.shops.columns import rank
from jspga.formats.shops.hints import Hints
from jspga.formats.shops.operation_table import require_no_choice
from jspga.formats.source.cells import Numbers, Row, Sheet, is_numeric, label
from jspga.model.errors import InputError, located, quoted
from jspga.model.instance import Instance, require_size

_MACHINES = re.compile(r"machine|maschine|rout|sequence|機械|順序", re.IGNORECASE)
_TIMES = re.compile(r"time|duration|dauer|zeit|時間", re.IGNORECASE)


class JobRow(NamedTuple):
    where: str
    job: str | None  # None where the rows have no labels
    cells: Sequence[Any]


def read(machines: list[JobRow], times: list[JobRow], name: str, hints: Hints) -> Instance:
    """Rows are matched by label if both matrices have labels, and otherwise in order."""
    require_size(sum(len(row.cells) for row in machines))
    if len(machines) != len(times):
        cause = f"there are {len(machines)} rows of machines and {len(times)} of times"
        last = (times or machines)[-1].where if times or machines else ""
        raise InputError(cause, "Give each job both; the file may be cut short.", last)
    routes, lengths = _by_job(machines, times), _by_job(times, machines)
    numbers = Numbers((cell for row in times for cell in row.cells), hints.decimal)
    jobs = {}
    first_seen: dict[str, str] = {}
    for job, route in routes.items():
        if job not in lengths:
            raise InputError(f"job {job} has no times", "Label both rows alike.", route.where)
        with located(route.where):
            names = [label(cell, "machine", "M") for cell in route.cells]
            first_seen |= {machine: route.where for machine in names if machine not in first_seen}
        with located(lengths[job].where):
            if len(names) != len(lengths[job].cells) or not names:
                cause = f"job {job} has {len(names)} machines and {len(lengths[job].cells)} times"
                raise InputError(cause, "Give each operation both; the file may be cut short.")
            jobs[job] = list(zip(names, map(numbers.duration, lengths[job].cells), strict=True))
    require_no_choice(first_seen)
    _require_one_kind(machines)
    return Instance(jobs, name)


def _require_one_kind(rows: list[JobRow]) -> None:
    """Among machines by number, a word is a slip and not one more machine."""
    words = [(cell, row.where) for row in rows for cell in row.cells if not is_numeric(cell)]
    if 0 < 4 * len(words) < sum(len(row.cells) for row in rows):
        cell, where = words[0]
        raise InputError(f"{quoted(cell)} stands among machine numbers", "Mend it.", where)


def _by_job(rows: list[JobRow], others: list[JobRow]) -> dict[str, JobRow]:
    found = {}
    for number, (row, other) in enumerate(zip(rows, others, strict=True), start=1):
        job = row.job or other.job or f"J{number}"
        if job in found:
            raise InputError(f"job {job} stands twice", "Give each job one row.", row.where)
        found[job] = row
    return found


def sheet_pair(sheets: list[Sheet]) -> tuple[Sheet, Sheet] | None:
    """The sheets of machines and of times, if their names or their contents tell."""
    times = [sheet for sheet in sheets if _TIMES.search(sheet.name)]
    machines = [sheet for sheet in sheets if _MACHINES.search(sheet.name) and sheet not in times]
    if len(machines) != 1:
        machines = [sheet for sheet in sheets if sheet not in times and _holds_routes(sheet)]
    if len(machines) == 1 and not times:
        jobs = len(_job_rows(machines[0]))
        times = [other for other in sheets if other not in machines and _holds_times(other, jobs)]
    return (machines[0], times[0]) if len(machines) == len(times) == 1 else None


def read_sheets(machines: Sheet, times: Sheet, name: str, hints: Hints) -> Instance:
    # Among numbers a header or a label stands out. Among machine names it does not.
    time_rows = _job_rows(times)
    return read(_job_rows(machines, like=time_rows), time_rows, name, hints)


def _holds_routes(sheet: Sheet) -> bool:
    """Every job visits the same machines, once each."""
    rows = [sorted(map(str, row.cells)) for row in _job_rows(sheet)]
    return len(rows) > 1 and all(row == sorted(set(rows[0])) for row in rows)


def _holds_times(sheet: Sheet, jobs: int) -> bool:
    rows = _job_rows(sheet)
    return len(rows) == jobs and all(is_numeric(cell) for row in rows for cell in row.cells)


def _job_rows(sheet: Sheet, like: list[JobRow] | None = None) -> list[JobRow]:
    """Without title, margin and header, and with the labels set apart."""
    titles = 0
    while titles < len(sheet.rows) - 1 and _is_title(sheet.rows[titles]):
        titles += 1
    rows = sheet.rows[titles:]
    if like and len(rows) < len(like):  # they were jobs of one operation
        rows = sheet.rows[-len(like) :]
    margin = min(next(i for i, cell in enumerate(row.cells) if cell != "") for row in rows)
    rows = [Row(f"sheet {quoted(sheet.name)}, {row.where}", row.cells[margin:]) for row in rows]

    top = rows[0].cells
    corner = top[0] == "" or rank(top[0], "job") == (0, False)
    steps = any(map(is_numeric, rows[-1].cells)) and not any(map(is_numeric, top))
    body = rows[1:] if corner or (steps and len(rows) > 1) else rows
    if like and len(body) == len(like) + 1 and not any(map(is_numeric, body[0].cells)):
        body = body[1:]
    if like:
        extra = {len(a.cells) - len(b.cells) for a, b in zip(body, like, strict=False)}
        labelled = corner or extra == {1} or (extra != {0} and like[0].job is not None)
    else:
        labelled = corner or not any(is_numeric(row.cells[0]) for row in body)
    if not labelled:
        return [JobRow(row.where, None, row.cells) for row in body]
    return [_labelled(row) for row in body]


def _is_title(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    return len(filled) == 1 and not is_numeric(filled[0])


def _labelled(row: Row) -> JobRow:
    first = row.cells[0].removesuffix(":") if isinstance(row.cells[0], str) else row.cells[0]
    with located(row.where):
        return JobRow(row.where, label(first, "job", "J"), row.cells[1:])
