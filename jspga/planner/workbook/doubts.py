"""Asks where the routings' cells suggest another order, or other names, than their headers do."""

import re
from collections import Counter, defaultdict
from itertools import pairwise
from typing import Any
from unicodedata import normalize

from jspga.formats.source.cells import is_numeric
from jspga.formats.source.numbers import seconds_of
from jspga.formats.tables.headers import folded, is_harmless, is_no_machine, rank
from jspga.formats.tables.problems import flag
from jspga.formats.tables.table import Table, most_of, rows_by_job
from jspga.model.errors import quoted
from jspga.model.names import lookalike
from jspga.planner.workbook.columns import name_role, time_role
from jspga.planner.workbook.workbook import Workbook

Jobs = list[list[int]]  # the numbers of each routing's rows

_ORDERING = re.compile(
    r"(rtg|routing).?line|seq|\bpos|step|order|rank|\bop\b|oper|stage|folge|orden|顺序"
)
_VERSION = re.compile(r"\b(versions?|ver|rev(ision)?|variante?|issue|routing|route)\b|版本")
_OPERATION = re.compile(r"desc|activity|\btext|bezeich|^work$|\b(op|operation|task|process|step)\b")
_OF_AN_OPTION = re.compile(
    r"\b(alt\w*|prim\w+|prefer\w*|main|backup|option|choice|machine|resource|cent(er|re)|operator|"
    r"tool\w*|program\w*|remarks?|notes?|comments?|location|department)\b"
)


def ask_about_routings(table: Table, book: Workbook) -> None:
    jobs = list(rows_by_job(table).values())
    if not table.is_named("step"):
        _ask_about_the_order(table, jobs)
    _ask_about_shared_steps(table, jobs)
    _ask_about_times_of_day(table, jobs)
    if not table.hints.form:
        _require_one_spelling(table, book)
    machines, names = table.column("machine"), table.column("job")
    changes = [sum(a != b for a, b in pairwise(cells)) for cells in (machines, names)]
    is_by_machine = changes[0] == len(set(machines)) - 1 > 0 and changes[1] >= len(set(names)) > 1
    if is_by_machine and "step" not in table.columns:
        book.draft.notes.append("with no steps, every job visits the machines in the rows' order")


def _ask_about_the_order(table: Table, jobs: Jobs) -> None:
    """Look for a free column that counts through each job in another order than is taken."""
    steps = _ordinals(table, table.columns.get("step"), is_named=True)
    places = steps or list(range(len(table.rows)))
    taken = [sorted(rows, key=places.__getitem__) for rows in jobs]
    for index in table.free():
        name = table.name(index)
        is_named = bool(rank(name, "step") or _ORDERING.search(folded(name)))
        if not (numbers := _ordinals(table, index, is_named)) or is_no_machine(name):
            continue
        # Alternatives share a step, and so any true number for it.
        orders = [list({places[n]: numbers[n] for n in rows}.values()) for rows in taken]
        is_enough = is_named or sum(len(order) > 1 for order in orders) > 1
        may_skip = is_named and bool(table.figures(index))
        is_a_count = is_enough and all(_counts_up(sorted(order), may_skip) for order in orders)
        if is_a_count and any(order != sorted(order) for order in orders):
            other = quoted(table.heading("step")) if steps else "the rows"
            return table.ask(index, f"numbers the steps in another order than {other}", "step")
    if taken != jobs and _are_kinds(table, steps, jobs):
        heading = table.heading("step")
        cause = f"{quoted(heading)} may say what kind each operation is, and not when it comes"
        answers = {"--column step=": "the rows are in order"}
        answers[flag("column", heading, "step")] = "not"
        table.problems.ask(table.sheet, table.header.where, cause, answers)


def _are_kinds(table: Table, steps: list[float], jobs: Jobs) -> bool:
    """Say whether numbers under a vague header each stand for one machine, wherever they come."""
    is_vague = (rank(table.heading("step"), "step") or (0,))[0] > 1
    are_bare = all(map(is_numeric, table.column("step"))) and any(number % 10 for number in steps)
    kinds = set(zip(steps, table.column("machine"), strict=True))
    in_blocks = all(rows[-1] - rows[0] == len(rows) - 1 for rows in jobs)
    return is_vague and are_bare and in_blocks and len(kinds) == len(set(steps)) <= len(steps) / 2


def _ordinals(table: Table, index: int | None, is_named: bool) -> list[float]:
    cells = [] if index is None else table.cells(index)
    if all(map(is_numeric, set(cells))):
        return table.figures(index)
    found = {cell: re.findall(r"\d{1,9}", str(cell)) for cell in set(cells)}
    return [float(found[cell][-1]) for cell in cells] if is_named and all(found.values()) else []


def _counts_up(numbers: list[float], may_skip: bool) -> bool:
    in_ones = numbers[0] < 2 and numbers == [numbers[0] + n for n in range(len(numbers))]
    is_short = 0 < numbers[0] <= numbers[-1] <= 30 * len(numbers)
    in_tens = is_short and not any(number % 10 for number in numbers)
    return len(set(numbers)) == len(numbers) and (may_skip or in_ones or in_tens)


def _ask_about_shared_steps(table: Table, jobs: Jobs) -> None:
    """Ask where rows with one step may be other operations or versions, and no alternatives."""
    by_step: dict[Any, list[int]] = defaultdict(list)
    steps = table.column("step")
    for job, number in ((job, number) for job, rows in enumerate(jobs) for number in rows):
        by_step[job, steps[number]].append(number)
    shared = [rows for (_, step), rows in by_step.items() if rows[1:] and step != ""]
    for index in table.free():
        name, cells = folded(table.name(index)), table.cells(index)
        is_mixed = (1 < len({cells[n] for n in rows} - {""}) < len(rows) for rows in jobs)
        if _VERSION.search(name) and any(is_mixed):
            cause = "tells apart versions of one routing"
            table.ask(index, cause, "version", to_ignore="all count")
        elif shared and "operation" not in table.columns and not _OF_AN_OPTION.search(name):
            words = [re.sub(r"[\W\d].*", "", folded(str(cell))) for cell in cells]
            differing = [rows for rows in shared if len({words[n] for n in rows} - {""}) > 1]
            is_free_text = not is_harmless(name) and not any(map(_OF_AN_OPTION.search, words))
            is_named = rank(name, "step") or _OPERATION.search(name)
            if differing and (is_named or (is_free_text and differing == shared)):
                both = (f"{quoted(cells[n])} ({table.rows[n].where})" for n in differing[0][:2])
                cause = f"differs in rows with one {table.heading('step')}: {' and '.join(both)}"
                table.ask(index, cause, "operation", to_ignore="they are alternatives")


def _ask_about_times_of_day(table: Table, jobs: Jobs) -> None:
    """Stop at a column "Time" whose h:mm only ever rise within a job, as times of day do."""
    heading = table.heading(role := time_role(table))
    is_vague = (rank(heading, "duration") or (0,))[0] in (2, 4) and not table.is_named(role)
    if is_vague and most_of(table.column(role), lambda cell: seconds_of(cell) is not None):
        figures = table.figures(table.columns[role])
        rises = [figures[a] < figures[b] for rows in jobs for a, b in pairwise(rows)]
        if len(rises) > 5 and all(rises):
            remedy = f"If they are durations, say {flag('column', heading, 'duration')}."
            table.blame(role, table.header, f"{quoted(heading)} seems to hold times of day", remedy)


def _require_one_spelling(table: Table, book: Workbook) -> None:
    """Stop at names that differ only in case or spaces.

    Two routings with such names pass if each has a step of the same number.
    """
    routed = {name_role(table), "product"} if book.tables["orders"] else {name_role(table)}
    for role in sorted({"family", *routed, *([] if book.tables["machines"] else ["machine"])}):
        cells, first = table.column(role), dict[str, str]()
        counts = Counter(text for text in cells if isinstance(text, str) and text[1:])
        for cell, _ in counts.most_common():
            usual = first.setdefault(lookalike(cell), cell)
            if normalize("NFC", usual) == normalize("NFC", cell):
                continue
            rows = list(zip(cells, table.column("step"), strict=True))
            steps = [
                {step for spelling, step in rows if spelling == name} for name in (usual, cell)
            ]
            if role not in routed or not steps[0] & steps[1] - {""}:
                cause = f"{quoted(cell)} differs from {quoted(usual)} only in its case or spaces"
                remedy = "Spell both alike, or if they are two, say --form table."
                table.blame(role, table.rows[cells.index(cell)], cause, remedy)
