"""A table with a row a job, and a machine and a time for each step.

Job,Machine 1,Time 1,Machine 2,Time 2
Shaft,Saw,3,Lathe,2

A step may also be one cell, such as `Saw (3)`. If the rows are operations, the pairs are a choice.
"""

import re
from dataclasses import replace
from typing import Any

from jspga.formats.shops.common import choices, operations
from jspga.formats.shops.common.columns import table_of
from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.shops.common.headers import rank
from jspga.formats.shops.common.hints import Hints
from jspga.formats.shops.common.job_rows import BLANK
from jspga.formats.shops.common.side_rows import is_total
from jspga.formats.source.cells import Row, Sheet, is_numeric
from jspga.formats.source.limits import HEADER_WITHIN
from jspga.model.errors import InputError, listed, located, quoted

_NUMBER = re.compile(
    r"(?i)(?:\b(?:op(?:eration)?|step|task|o)[\W_]*)?(\d{1,4})(?:st|nd|rd|th)?(?:[\W_]*(?:op(?:eration)?|step)\b)?"
)
_LETTERS = {"m": "machine", "t": "duration", "d": "duration"}


def fits(source: Source) -> bool:
    return any(header_in(sheet, source.hints) for sheet in source.sheets)


def header_in(sheet: Sheet, hints: Hints) -> Row | None:
    for row, below in zip(sheet.rows[:HEADER_WITHIN], sheet.rows[1:], strict=False):
        if (steps := steps_of(row)) and (
            len(steps[0]) == 2 or choices.with_a_time(str(below.cell(steps[0][0])))
        ):
            return row
    return None


def steps_of(header: Row) -> list[tuple[int, ...]]:
    """The columns of each step's machine and time, or its one column."""
    found: dict[str, list[tuple[int, int]]] = {"machine": [], "duration": [], "both": []}
    for index, cell in enumerate(header.cells[:2000]):
        number = _NUMBER.search(cell[:100]) if isinstance(cell, str) else None
        bare = _NUMBER.sub(" ", cell[:100], count=1).strip(" _-.:#") if number else cell
        roles = [role for role in ("machine", "duration") if rank(bare, role)]
        if number and not roles:
            roles = [
                _LETTERS.get(
                    bare.lower(),
                    "both" * (not is_numeric(cell) and (not bare or bool(rank(bare, "step")))),
                )
            ]
        if roles and roles[0]:
            found[roles[0]].append((int(number[1]) if number else -1, index))
    for role, columns in found.items():  # a total beside numbered times is none of them
        if sum(number >= 0 for number, _ in columns) == len(columns) - 1 > 1 and len(columns) > len(
            found["machine"]
        ):
            found[role] = [column for column in columns if column[0] >= 0]
    places = [index for _, index in found["machine"]] or [0]
    if any(rank(cell, "job") for cell in header.cells[min(places) : max(places)]):
        return []  # two tables side by side
    machines, times, both = (sorted(columns) for columns in found.values())
    if len(machines) == len(times) > 1 and [n for n, _ in machines] == [n for n, _ in times]:
        return [(machine, time) for (_, machine), (_, time) in zip(machines, times, strict=True)]
    return [(index,) for _, index in both] if len(both) > 1 and not machines else []


def read(source: Source) -> Draft:
    found = [
        (sheet, header) for sheet in source.sheets if (header := header_in(sheet, source.hints))
    ]
    if len(found) != 1:
        cause = (
            f"{listed(quoted(sheet.name) for sheet, _ in found) or 'no sheets'} have a row a job"
        )
        raise InputError(cause, "Choose one sheet with --sheet NAME.")
    (sheet, header), draft = found[0], source.draft()
    with located(sheet.place):
        operations.read(
            _a_row_an_operation(sheet, header, source.hints, draft), source.hints, draft
        )
    steps = (header.cells[index] for step in steps_of(header) for index in step)
    draft.used = [
        one
        for one in draft.used
        if one.startswith(("job", "quantity", "setup", "release", "due", "weight"))
    ] + [listed(map(quoted, steps), 6)]
    draft.sheets.append(sheet)
    return draft


def _a_row_an_operation(sheet: Sheet, header: Row, hints: Hints, draft: Draft) -> Sheet:
    steps, table = steps_of(header), table_of(sheet, (), hints, header)
    taken = {index for step in steps for index in step}
    others = [
        index for index in range(max(len(row.cells) for row in sheet.rows)) if index not in taken
    ]
    totals = [
        index
        for index in others
        if rank(header.cell(index), "duration") or is_total(header.cell(index))
    ]
    others = [index for index in others if index not in totals]
    draft.decoration += [f"the totals under {quoted(header.cell(index))}" for index in totals]
    named = table.claim("job")
    if (
        not named
        and others[:1] == [0]
        and len({row.cell(0) for row in table.rows}) == len(table.rows)
    ):
        raise InputError(
            f"no job column was found; is it {quoted(header.cell(0))}?",
            "Head it 'job', or name it: --column job=HEADER.",
            header.where,
        )
    stepped = any(index not in taken for index in table.offers("step"))
    _require_one_row_a_job(
        table.rows, table.column("job"), named and not stepped and len(table.offers("job")) == 0
    )

    time = _NUMBER.sub("", str(header.cell(steps[0][-1])), count=1) if len(steps[0]) == 2 else ""
    added = [
        *["job"] * (not named),
        *["step"] * (not stepped),
        "machine",
        time.strip(" _-.:#") if rank(time, "duration") else "duration",
    ]
    rows = [*table.above, Row(header.where, [*map(header.cell, others), *added])]
    for job, row in enumerate(table.rows, start=1):
        if is_total(row.cell(table.columns.get("job", 0))) and all(
            row.cell(step[0]) in BLANK for step in steps
        ):
            draft.decoration.append(f"the totals in {row.where}")
            continue
        pairs = [(number, _pair(row, step)) for number, step in enumerate(steps, start=1)]
        for number, pair in [
            one for one in pairs if any(cell not in BLANK for cell in one[1])
        ] or pairs[:1]:
            made = [
                *[f"J{job}"] * (not named),
                *[number] * (not stepped),
                *("" if cell in BLANK else cell for cell in pair),
            ]
            rows.append(Row(row.where, [*map(row.cell, others), *made]))
    return replace(sheet, rows=rows)


def _pair(row: Row, step: tuple[int, ...]) -> tuple[Any, Any]:
    if len(step) == 2:
        return row.cell(step[0]), row.cell(step[1])
    return choices.with_a_time(str(row.cell(step[0]))) or (row.cell(step[0]), "")


def _require_one_row_a_job(rows: list[Row], jobs: list[Any], wanted: bool) -> None:
    seen = set()
    for row, job in zip(rows, jobs, strict=False) if wanted else ():
        if job in seen or job in ("", "〃", '"'):
            raise InputError(
                f"the job {quoted(job)} is missing or stands twice",
                "Give each job one row. If the rows are operations with a "
                "choice of machines, add a step column.",
                row.where,
            )
        seen.add(job)
