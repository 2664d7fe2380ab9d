"""A row's duration: as it stands, or as set-up + quantity × time per piece."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from jspga.formats.shops.common import headers
from jspga.formats.shops.common.columns import Table
from jspga.formats.shops.common.draft import Draft
from jspga.formats.source.cells import Row, is_numeric
from jspga.formats.source.numbers import Durations, Numbers
from jspga.model import times
from jspga.model.errors import InputError, located, quoted
from jspga.model.times import Time

_UNITS = {1: "seconds", 60: "minutes", 3600: "hours"}


def claim_columns(table: Table, draft: Draft) -> None:
    """The quantity and the set-up count if the time is one per piece, or if the user says so."""
    heading, said = table.heading("duration"), table.hints.column
    offered = [table.header.cells[index] for index in table.offers("quantity")]
    per_piece, plain = headers.is_per_piece(heading), headers.folded(heading)
    with located(table.header.where):
        if headers.is_a_rate(heading) and offered and "quantity" not in said:
            cause = f"{quoted(heading)} is a rate, and not a time for one piece or for the job"
            raise InputError(cause, "Convert it, or take it as it is: --column quantity=.")
        if offered and not per_piece and "quantity" not in said:
            remedy = f'--column quantity="{offered[0]}" multiplies by it'
            if "cycl" in plain or ("run" in plain and table.offers("setup")):
                cause = (
                    f"{quoted(heading)} could be a time for each piece, or "
                    f"for the whole {quoted(offered[0])}"
                )
                raise InputError(cause, f"Say which: {remedy}, and --column quantity= does not.")
            draft.notes.append(f"took {quoted(heading)} as the time for all the pieces; {remedy}")
    if (
        (per_piece or said.get("quantity"))
        and not table.claim("quantity")
        and "quantity" not in said
    ):
        cause = f"{quoted(heading)} is a time for one piece, and no quantity was found"
        free = set(range(len(table.header.cells))) - {
            *table.columns.values(),
            *table.offers("setup"),
        }
        if any(is_numeric(table.rows[0].cell(index)) for index in free):
            remedy = (
                "Name it with --column quantity=HEADER, or say --column quantity= for one piece."
            )
            raise InputError(cause, remedy, table.header.where)
        draft.notes.append(cause)
    if "quantity" in table.columns or said.get("setup"):
        table.claim("setup")


def whole_duration(
    table: Table, durations: Durations, draft: Draft
) -> Callable[[Row, str, Time], Time]:
    """A function of the row, its job, and the time that the row states."""
    if not {"quantity", "setup"} & table.columns.keys():
        return lambda row, job, time: time
    marks: Any = table.hints.decimal, table.sheet.point_is_decimal
    setups = Durations([cell for cell in table.column("setup") if cell != ""], *marks)
    numbers, of_job = Numbers(table.column("quantity"), *marks), {}
    run_unit = setup_unit = 1
    if "setup" in table.columns:
        units = (
            durations.unit or headers.unit_of(table.heading("duration")),
            setups.unit or headers.unit_of(table.heading("setup")),
        )
        if units[0] and units[1] and units[0] != units[1]:
            smaller = min(units[0], units[1])
            run_unit, setup_unit = units[0] // smaller, units[1] // smaller
            draft.notes.append(
                f"the set-ups and the times have different units, so all are in {_UNITS[smaller]}"
            )

    def whole(row: Row, job: str, time: Time) -> Time:
        cell = {role: row.cell(index) for role, index in table.columns.items()}
        if cell.get("quantity", 1) != "":  # a job may state it once
            of_job[job] = numbers(cell.get("quantity", 1))
        if of_job.get(job, -1) < 0:
            raise InputError("the quantity is missing or negative", "Fill it in.")
        setup = setups(cell["setup"]) if cell.get("setup", "") not in ("", "-", "–") else 0
        return times.exact(
            Fraction(setup) * setup_unit + Fraction(of_job[job]) * Fraction(time) * run_unit
        )

    return whole
