"""Reads a table with a row an operation and a column a machine. Several times make a choice.

Job,Step,Saw,Lathe
Shaft,10,3,-
Shaft,20,-,2
"""

import re
from dataclasses import replace

from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.source.cells import BLANK, Row, Sheet, label, text_of
from jspga.formats.source.limits import require_few_cells
from jspga.formats.source.numbers import is_length
from jspga.formats.tables.headers import is_no_machine, is_total, rank
from jspga.formats.tables.hints import plain
from jspga.formats.tables.layouts import wide_header
from jspga.formats.tables.problems import flag
from jspga.formats.tables.roles.catalogue import OF_OPERATIONS
from jspga.formats.tables.table import Table, header_score, rows_by_job, table_of
from jspga.model.errors import InputError, listed, located, quoted
from jspga.model.names import numbering

_CANNOT = (*BLANK, "x", "X", "n/a", "N/A", "NA", "inf", "∞")
_OTHER_ROLES = ("job", "step", "quantity", "setup", "due", "release", "weight", "wait", "priority")


def fits(source: Source) -> bool:
    is_other = any(header_score(sheet, OF_OPERATIONS, source.hints) > 1 for sheet in source.sheets)
    return not is_other and any(_machines(sheet, source) for sheet in source.sheets)


def read(source: Source, in_turn: bool = False) -> Draft:
    """Read the table. With `in_turn`, a row is a job that visits the machines left to right."""
    found = [(sheet, columns) for sheet in source.sheets if (columns := _machines(sheet, source))]
    if len(found) != 1:
        remedy = "It needs a job column, and numbers under each machine. Name a sheet with --sheet."
        raise InputError(f"{len(found)} tables have a column a machine", remedy)
    (sheet, machines), draft = found[0], source.draft()
    table = table_of(sheet, ["job"], source.hints)
    with located(sheet.place):
        table.claim("job", required=True)
        if not source.hints.form:
            _require_machines(table, machines)
        operations = _with_a_row_an_option(table, machines, in_turn, draft)
    draft.used.append(f"machines {listed(map(table.name, machines), 6)}")
    return source.read_table(draft, operations)


def _machines(sheet: Sheet, source: Source) -> list[int]:
    """Find the columns that have no other role and mostly hold times."""
    hints, found = source.hints, []
    if not header_score(sheet, ["job"], hints) or header_score(sheet, OF_OPERATIONS, hints) > 1:
        return []
    table = table_of(sheet, ["job"], hints)
    require_few_cells(len(table.rows) * len(table.header.cells))
    for index, name in enumerate(table.header.cells):
        is_named = plain(name) in hints.headers.values() or hints.ignores(name)
        has_a_role = is_named or any(rank(name, role) for role in _OTHER_ROLES)
        is_other = has_a_role or is_total(name) or (is_no_machine(str(name)) and not hints.form)
        filled = [cell for cell in table.cells(index) if cell not in _CANNOT]
        if name != "" and not is_other and 2 * sum(map(is_length, filled)) >= len(filled):
            found.append(index)
    are_steps = any(re.match(r"(?i)(op|operation|step|task)\W?\d", table.name(i)) for i in found)
    return found if found[1:] and table.rows and not (are_steps or wide_header(sheet)) else []


def _require_machines(table: Table, machines: list[int]) -> None:
    """Stop where the columns look more like facts about the jobs or the operations."""
    jobs = [rows for (job, *_), rows in rows_by_job(table).items() if not is_total(job)]
    where = table.header.where
    if not table.offers("step") and not any(rows[1:] for rows in jobs):
        raise InputError(
            "each job has a time on each machine, and nothing says in which order it visits them",
            "If from left to right, say --form flow, in which jobs may overtake each other. "
            "If it needs only one, say --form machine-columns.",
            where,
        )
    full = [index for index in machines if set(table.cells(index)).isdisjoint((*_CANNOT, 0, "0"))]
    alike = numbering(map(table.name, machines))
    for index in machines:
        cells = [[text_of(table.rows[n].cell(index)) for n in rows] for rows in jobs]
        long, steps = sum(bool(of_job[1:]) for of_job in cells), ((0, 1), (1, 1), (10, 10))
        counts = any(
            all(of_job == [str(a + b * n) for n in range(len(of_job))] for of_job in cells)
            for a, b in steps
        )
        one_a_job = all(len(set(of_job)) == 1 for of_job in cells)
        is_constant = index in full and one_a_job and len(set(table.cells(index))) > 1
        is_odd = index in full and len(full) < len(machines) and len(table.rows) > 3 and not alike
        if (counts and len(table.rows) > 2 and long) or (is_constant and long > 2) or is_odd:
            name = table.name(index)
            lacking = table.lacking("machine", "duration")
            cause = f"{lacking.cause}, and {quoted(name)} seems to be a fact about the work"
            remedy = (
                f"{lacking.remedy} If each machine has a column, say --form machine-columns, "
                f"with {flag('ignore', name)} unless that is a machine too."
            )
            raise InputError(cause, remedy, where)
    for index in table.free() if full == machines and not alike else ():
        cells, name = table.cells(index), table.name(index)
        varies = any(len({cells[n] for n in rows}) > 1 for rows in jobs)
        is_other = table.figures(index) or rank(name, "step") or "desc" in plain(name)
        if varies and len(set(cells)) < len(cells) and not is_other:
            others = listed(map(quoted, map(table.name, machines)), 6)
            cause = f"{quoted(name)} may hold the machines, or else {others} may be machines"
            remedy = (
                f"Say {flag('column', name, 'machine')} --column duration=HEADER, "
                "or --form machine-columns."
            )
            raise InputError(cause, remedy, where)


def _with_a_row_an_option(table: Table, machines: list[int], in_turn: bool, draft: Draft) -> Sheet:
    header, width = table.header, max(len(row.cells) for row in table.sheet.rows)
    others = sorted(set(range(width)) - set(machines))
    added = slice(0 if not in_turn and table.claim("step") else 1)  # a step
    with located(header.where):
        names = {index: label(header.cells[index], "machine") for index in machines}
        if len(set(names.values())) < len(names):
            cause = f"a machine stands twice among {listed(map(quoted, names.values()), 8)}"
            raise InputError(cause, "Rename one.")
    headings = [*map(header.cell, others), *["step"][added], "machine", "duration"]
    rows = [*table.above, Row(header.where, headings)]
    for number, row in enumerate(table.rows):
        if is_total(row.cell(table.columns["job"])):
            draft.decoration.append(f"the totals in {row.where}")
            continue
        options = [(names[i], row.cell(i)) for i in machines if row.cell(i) not in _CANNOT]
        for place, option in enumerate(options or [("", "")]):
            step = number * len(machines) + (place if in_turn else 0)
            rows.append(Row(row.where, [*map(row.cell, others), *[step][added], *option]))
    return replace(table.sheet, rows=rows)
