"""The rows of a table that are no operations: totals, headings and closing remarks."""

import re
from collections import Counter, defaultdict
from typing import Any

from jspga.formats.shops.common.columns import Table, with_cell
from jspga.formats.shops.common.draft import Draft
from jspga.formats.shops.common.headers import folded
from jspga.formats.source.cells import Row, is_ditto
from jspga.formats.source.numbers import Durations
from jspga.model import times
from jspga.model.errors import InputError, listed, quoted
from jspga.model.times import Time

_TOTAL = re.compile(
    r"\b((sub|sous|grand)?total[es]?|totaux|sum|(zwischen|gesamt)?(summe|ergebnis)|gesamt|somme|suma|somma|soma)\b"
    r"|[合小总總][计計]|汇总|集計|[σ∑]"
)
_NO_MACHINE = ("", "-", "–", "—", "all", "n/a")


def is_total(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.search(folded(cell)))


def set_aside(table: Table, draft: Draft) -> None:
    """Leaves the table with its operations alone, each with its job written out."""
    job, machine = table.columns["job"], table.columns["machine"]
    remarks: list[Row] = []
    while len(table.rows) > 1 and _is_remark(table.rows[-1]):
        remarks.append(table.rows.pop())
    if remarks:
        shown = (f"{row.where} ({quoted(row.cells[-1], 30)})" for row in remarks[::-1])
        draft.notes.append(f"took {listed(shown, 5)} for a remark")

    labelled = {name for name in set(table.column("machine")) if _is_a_totals(name)}
    suspects = {row.where: row for row in table.rows if row.cell(machine) in labelled}
    totals = {where for where, row in suspects.items() if any(map(is_total, row.cells))}
    bare = {where for where, row in suspects.items() if _is_bare_total(row, table)} - totals
    if len(bare) == 1 and all(suspects[where].cell(job) != "" for where in bare):
        bare = set()  # one row that has lost its machine looks the same
    everything = table.rows
    table.rows = [row for row in everything if row.where not in totals and row.where not in bare]
    _fill_down(table, draft)
    table.spell_out_dittos()
    if not table.rows:
        raise InputError(
            "there are no operations below the header", "Add some.", table.header.where
        )
    if totals or bare:
        _check_totals(table, everything, totals, bare, draft)


def _is_remark(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    return len(filled) == 1 and isinstance(filled[0], str) and filled[0].count(" ") > 1


def _is_a_totals(machine: Any) -> bool:
    """Whether a total could stand in a row with this in its machine column."""
    text = str(machine).lower()
    return text in _NO_MACHINE or (
        is_total(text) and len(text.split()) < 3 and not re.search(r"\d", text)
    )


def _is_bare_total(row: Row, table: Table) -> bool:
    blank = (
        row.cell(table.columns[role]) == "" for role in ("machine", "step") if role in table.columns
    )
    return all(blank) and row.cell(table.columns["duration"]) != ""


def _fill_down(table: Table, draft: Draft) -> None:
    """Where each job is named once only: in its first row, or in a row of its own above."""
    index, names = table.columns["job"], table.column("job")
    if names.count("") < 2 or names[0] == "" or any(map(is_ditto, names)):
        return
    if max(Counter(filter(lambda name: name != "", names)).values()) > 1:
        return
    rows, name = [], names[0]
    for row, below in zip(table.rows, [*names[1:], None], strict=True):
        name = name if row.cell(index) == "" else row.cell(index)
        heading = (
            row.cell(index) != "" and below == "" and sum(cell != "" for cell in row.cells) == 1
        )
        rows += [] if heading else [with_cell(row, index, name)]
    table.rows = rows
    draft.notes.append("took a row with no job to belong to the job above it")


def _check_totals(
    table: Table, everything: list[Row], totals: set[str], bare: set[str], draft: Draft
) -> None:
    index = table.columns["duration"]
    durations = Durations(
        table.column("duration"), table.hints.decimal, table.sheet.point_is_decimal
    )

    def time_in(row: Row) -> Time | None:
        try:
            return durations(row.cell(index))
        except InputError:
            return None

    sums: dict[Any, Time] = defaultdict(int)
    for row in table.rows:
        for key in (row.cell(table.columns["job"]), None):
            sums[key] = times.add(sums[key], time_in(row) or 0)
    by_job, run = set(sums.values()), []
    for row in everything:
        if row.where not in totals and row.where not in bare:
            run.append(time_in(row) or 0)
            continue
        stated, expected = time_in(row), {sum(run), sums[None]}
        if row.where in bare and stated not in expected:
            raise InputError("the machine is missing", "Fill it in, or remove the row.", row.where)
        if stated is not None and stated not in expected and stated not in by_job:
            draft.notes.append(
                f"the total in {row.where} is not the sum of its rows; is one missing?"
            )
        run = []
    places = (row.where for row in everything if row.where in totals or row.where in bare)
    draft.decoration.append(f"the totals in {listed(places, 8)}")
