"""A table with a row an operation and a column a machine. Several times in a row are a choice.

Job,Step,Saw,Lathe
Shaft,10,3,-
Shaft,20,-,2
"""

import re
from dataclasses import replace
from typing import Any

from jspga.formats.shops import wide
from jspga.formats.shops.common import operations
from jspga.formats.shops.common.columns import Table, header_of, header_score, table_of
from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.shops.common.headers import rank
from jspga.formats.shops.common.side_rows import is_total
from jspga.formats.source.cells import Row, Sheet, is_numeric, label
from jspga.formats.source.limits import require_few_cells
from jspga.formats.source.numbers import seconds_of
from jspga.model.errors import InputError, listed, located, quoted

_CANNOT = ("", "-", "–", "—", "x", "X", "n/a", "N/A", "NA", "inf", "∞")
_OTHER_ROLES = ("job", "step", "quantity", "setup", "due", "release", "weight")


def fits(source: Source) -> bool:
    plain = all(header_score(one, operations.REQUIRED, source.hints) < 2 for one in source.sheets)
    return plain and any(_machines(sheet, source) for sheet in source.sheets)


def read(source: Source) -> Draft:
    return read_with(source, in_turn=False)


def read_with(source: Source, in_turn: bool) -> Draft:
    """If `in_turn`, a row is a job that visits the machines from left to right."""
    found = [(sheet, columns) for sheet in source.sheets if (columns := _machines(sheet, source))]
    if len(found) != 1:
        remedy = "It needs a job column, and numbers under each machine. Name a sheet with --sheet."
        raise InputError(f"{len(found)} tables have a column a machine", remedy)
    (sheet, machines), draft = found[0], source.draft()
    with located(sheet.place):
        table = table_of(sheet, ["job"], source.hints)
        named_steps = bool(table.offers("step"))
        jobs = [job for job in table.column("job") if not is_total(job)]
        if not (in_turn or named_steps or source.hints.form) and len(set(jobs)) == len(jobs):
            raise InputError(
                "each job has a time on each machine, and nothing "
                "says in which order it visits them",
                "If from left to right, say --form flow. If it needs only one of them, that is a "
                "choice of machines: --form machine-columns.",
                table.header.where,
            )
        for index in () if source.hints.form else machines:
            _require_times(table, index)
        operations.read(_a_row_an_option(table, machines, in_turn, draft), source.hints, draft)
    used = [
        one
        for one in draft.used
        if one not in ("machine", "duration") and (named_steps or one != "step")
    ]
    draft.used = [*used, f"machines {listed((table.header.cells[index] for index in machines), 6)}"]
    draft.sheets.append(sheet)
    return draft


def _machines(sheet: Sheet, source: Source) -> list[int]:
    """The columns of no other role, if they hold nothing but times."""
    header, hints = header_of(sheet, operations.REQUIRED, source.hints), source.hints
    if (
        not header_score(sheet, ["job"], hints)
        or header_score(sheet, operations.REQUIRED, hints) > 1
    ):
        return []
    rows, found = sheet.rows[sheet.rows.index(header) + 1 :], []
    require_few_cells(len(rows) * len(header.cells))
    for index, cell in enumerate(header.cells):
        has_a_role = any(rank(cell, role) for role in _OTHER_ROLES) or cell in hints.column.values()
        if cell != "" and not has_a_role and not is_total(cell):
            filled = [row.cell(index) for row in rows if row.cell(index) not in _CANNOT]
            found += [index] * (2 * sum(map(_is_time, filled)) >= len(filled))
    steps = any(re.match(r"(?i)(op|operation|step|task)\W?\d", str(header.cells[i])) for i in found)
    return found if len(found) > 1 and rows and not (steps or wide.header_in(sheet, hints)) else []


def _require_times(table: Table, index: int) -> None:
    """A column that counts each job's rows, or has one value for each job, is no machine's."""
    by_job: dict[Any, list[Any]] = {}
    for row, job in zip(table.rows, table.column("job"), strict=True):
        by_job.setdefault(job, []).append(str(row.cell(index)).removesuffix(".0"))
    rows, long = list(by_job.values()), [cells for cells in by_job.values() if cells[1:]]
    counts = any(
        all(cells == [str(first + unit * n) for n in range(len(cells))] for cells in rows)
        for first, unit in ((0, 1), (1, 1), (10, 10))
    )
    constant = all(len(set(cells)) == 1 and cells[0] not in _CANNOT for cells in rows)
    varied = len({cells[0] for cells in rows}) > 1
    if (counts and len(table.rows) > 2 and long) or (constant and varied and len(long) > 2):
        raise InputError(
            f"{quoted(table.header.cells[index])} seems to be of the jobs, and not a machine",
            "Name its role with --column, or if it is a machine, say --form machine-columns.",
            table.header.where,
        )


def _is_time(cell: Any) -> bool:
    return is_numeric(cell) or seconds_of(cell) is not None


def _a_row_an_option(table: Table, machines: list[int], in_turn: bool, draft: Draft) -> Sheet:
    taken = set(machines)
    others = [
        index
        for index in range(max(len(row.cells) for row in table.sheet.rows))
        if index not in taken
    ]
    own_steps = not in_turn and table.claim("step")
    with located(table.header.where):
        names = {index: label(table.header.cells[index], "machine") for index in machines}
        if len(set(names.values())) < len(names):
            raise InputError(
                f"a machine stands twice among {listed(map(quoted, names.values()), 8)}",
                "Rename one.",
            )
    added = [*["step"] * (not own_steps), "machine", "duration"]
    rows = [*table.above, Row(table.header.where, [*map(table.header.cell, others), *added])]
    for number, row in enumerate(table.rows):
        if is_total(row.cell(table.columns["job"])):
            draft.decoration.append(f"the totals in {row.where}")
            continue
        options = [
            (names[index], row.cell(index)) for index in machines if row.cell(index) not in _CANNOT
        ]
        for place, option in enumerate(options or [("", "")]):
            step = [number * len(machines) + place * in_turn] * (not own_steps)
            rows.append(Row(row.where, [*map(row.cell, others), *step, *option]))
    return replace(table.sheet, rows=rows)
