"""Reads the column After step, and ties each operation of an order to those that it follows."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from jspga.formats.shops.common.draft import Step
from jspga.formats.source.cells import Row, text_of
from jspga.formats.tables.statuses import FINISHED, status_of
from jspga.formats.tables.table import Table, step_number, with_cell
from jspga.model import times
from jspga.model.errors import InputError, listed, quoted
from jspga.model.times import Time

_NONE = ("none", "start", "keine")
_COMMA = re.compile(r" ?[,;|&+] ?| and |(?<=\d) (?=\d)")


def strike_finished(table: Table, name: str, closed: list[Row]) -> None:
    """Take from After step the steps that their status calls finished, and that hold nothing up."""
    if not {"after step", "step", "status"} <= table.columns.keys():
        return
    job, step, status, after = map(
        table.columns.__getitem__, (name, "step", "status", "after step")
    )
    done = (
        row for row in closed if status_of(table.heading("status"), row.cell(status)) == FINISHED
    )
    finished = {(row.cell(job), text_of(row.cell(step))) for row in done}
    for number, row in enumerate(table.rows):
        parts = _COMMA.split(text_of(row.cell(after)))
        if (kept := [part for part in parts if (row.cell(job), part) not in finished]) != parts:
            table.rows[number] = with_cell(row, after, ", ".join(kept) or _NONE[0])


def steps_in(cell: Any, spellings: Collection[str]) -> tuple[Time, ...]:
    """Read a cell such as "10, 20" or "none". `spellings` are the cells of the column Step."""
    if (text := text_of(cell)).casefold() in _NONE:
        return ()
    parts = [text] if text in spellings else _COMMA.split(text)
    for part in parts:
        if part not in spellings and not re.fullmatch(r"(?i)((op|step)\W{0,2})?\d+(\.\d+)?", part):
            remedy = "Write the numbers of earlier steps, with commas, or none."
            raise InputError(f"{quoted(text)} names no steps", remedy)
    return tuple(sorted(set(map(step_number, parts))))


def places_before(steps: Sequence[Step], place: int) -> tuple[int, ...]:
    """Find the places in a routing of the steps that one of them directly follows."""
    if (stated := steps[place].stated.get("after step")) is None:
        return (place - 1,) if place else ()
    earlier = {step.number or 0: at for at, step in enumerate(steps[:place])}
    for number in (number for number in stated if number not in earlier):
        if number == 0 and not place:
            return ()
        known = listed([*map(times.text, earlier), "none"], 12)
        cause = f"the step cannot come after step {times.text(number)}, which is no earlier step"
        raise InputError(cause, f"Number the steps in an order that works. Here it may be {known}.")
    return tuple(earlier[number] for number in stated)


def following(steps: Sequence[Step]) -> dict[int, list[Step]]:
    """Give the operations that directly follow each step, by its place, but for past stretches."""
    found = defaultdict(list)
    for step in (step for step in steps if not step.report.get("paused")):
        for place in step.follows:
            found[place].append(step)
    return found


def linked(steps: Sequence[Step]) -> Iterator[Step]:
    """Yield the operations with their `after_steps`.

    Loads go in a row, and so do the stretches of a paused step. Lots go side by side after those.
    """
    ends: dict[int, list[int]] = {}  # the operations with which each step ends
    paused: dict[int, list[int]] = {}  # the last stretch of each
    befores = []
    for at, step in enumerate(steps):
        before = [end for place in step.follows for end in ends[place]]
        if "lot" in step.terms and not step.report.get("paused"):
            before, own = paused.get(step.place, before), ends.get(step.place, [])
            ends[step.place] = [*(end for end in own if end not in before), at]
        else:
            before, ends[step.place] = ends.get(step.place, before), [at]
            paused |= {step.place: [at]} if step.report.get("paused") else {}
        befores.append(set(before))
    for at, own_before in enumerate(map(sorted, _past_what_has_begun(steps, befores))):
        is_usual = own_before == ([at - 1] if at else [])
        yield steps[at] if is_usual else steps[at].with_terms(after_steps=own_before)


def _past_what_has_begun(steps: Sequence[Step], befores: list[set[int]]) -> Iterator[set[int]]:
    """Where work has overtaken an unfinished step, let the next that has not begun wait for that.

    Otherwise the rest of a paused step would count as finished once a later step had begun.
    """
    free = {step.place for step in steps if step.report.get("paused") or step.report.get("logged")}
    is_left = [not step.report and step.place in free for step in steps]
    is_running = [bool(step.report) and step.report["finished"] is None for step in steps]
    has_begun = [bool(step.report) for step in steps]
    for at in reversed(range(len(steps))) if free else ():
        for before in befores[at] if has_begun[at] else ():
            has_begun[before] = has_begun[before] or not is_left[before]
    overtaken: list[set[int]] = []
    for at, own in enumerate(befores):
        own = own.union(*(overtaken[before] for before in own))
        may_outlast = (b for b in own if is_running[b] and {steps[b].place, steps[at].place} & free)
        passed = {b for b in own if is_left[b]}.union(() if is_running[at] else may_outlast)
        overtaken.append(passed if has_begun[at] else set())
        yield own - overtaken[at]
