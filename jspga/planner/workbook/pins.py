"""Reads the sheet Pins, which fixes a step's machine, or its machine and its start."""

from collections import defaultdict
from collections.abc import Container, Iterable
from datetime import datetime
from typing import NamedTuple

from jspga.formats.source.cells import Sheet
from jspga.formats.tables.table import step_number
from jspga.model import times
from jspga.model.clock import date_text
from jspga.model.errors import InputError, listed, quoted
from jspga.model.times import Time
from jspga.planner.workbook import lots, terms
from jspga.planner.workbook.machines import Machines, members_of, unknown
from jspga.planner.workbook.orders import Order
from jspga.planner.workbook.workbook import Workbook


class Pin(NamedTuple):
    sheet: Sheet
    where: str
    machines: set[str]
    start: datetime | Time | None


FloorPin = tuple[str, Time | None, Pin]  # with its order and its step


def read(
    book: Workbook,
    machines: Machines,
    jobs: list[Order],
    from_the_floor: Iterable[FloorPin],
    lost: Container[str],
) -> None:
    """Pin each step that has not begun. A pin from the floor replaces those in the workbook.

    The pins in the `lost` places are left out.
    """
    by_name = {job.name: job for job in jobs}
    found = defaultdict[tuple[str, Time | None], list[Pin]](list)  # by order and step
    for table in (table for table in book.tables["pins"] if table.rows):
        names, steps = table.names("job", required=True), table.read("step", step_number)
        columns = names, steps, machines.read(table), terms.moments(table, "start", book)
        for row, name, step, groups, start in zip(table.rows, *columns, strict=True):
            if name in book.closed_orders:
                book.draft.notes.append(f"{name} is not planned, so its pin is left out")
            elif name and (name not in by_name or by_name[name].is_routed):
                with book.problems.catching(table.sheet, row.where):
                    if name not in by_name:
                        raise unknown("order", name, by_name, "Orders")
                    job, pin = (
                        by_name[name],
                        Pin(table.sheet, row.where, {*members_of(groups)}, start),
                    )
                    found[name, job.steps[places_of(job, step)[0]].number].append(pin)
    found |= {(name, step): [pin] for name, step, pin in from_the_floor}
    for (name, step), pins in found.items():
        if pins := [pin for pin in pins if pin.sheet.place_of(pin.where) not in lost]:
            _pin(book, machines, by_name[name], places_of(by_name[name], step), pins)


def _pin(
    book: Workbook, machines: Machines, job: Order, places: list[int], pins: list[Pin]
) -> None:
    """Apply the pins of one step. If it has a Split, several rows cut it into a lot for each.

    Of a step that has begun, only a pin for later than its last report counts, and only for a rest.
    """
    if reports := [job.steps[place].report for place in places if job.steps[place].report]:
        ends = [report["finished"] for report in reports]
        pins = [
            p for p in pins if None not in ends and p.start and book.seconds(p.start) > max(ends)
        ]
        places, pins = [place for place in places if not job.steps[place].report], pins[:1]
        if not (places and pins):
            return
    first, groups = job.steps[places[0]], [places]
    if 1 < len(pins) <= lots.count_of(first):
        at, shares = places[0], lots.shares_of(first, len(pins))
        job.steps[at : at + 1] = lots.cut(first, shares, machines)
        groups = [[at + lot] for lot in range(len(pins))]
    elif pins[1:]:
        cause, remedy = f"this step is pinned in {pins[0].where} too", "Remove one."
        if (most := lots.count_of(first)) > 1:
            cause = f"this step has {len(pins)} pins, and at most {most} lots"
        book.problems.add(pins[-1].sheet, pins[-1].where, cause, remedy)
    for own, pin in zip(groups, pins, strict=False):
        with book.problems.catching(pin.sheet, pin.where):
            _restrict(job, own, pin.machines)
            if pin.start is not None:
                _fix_start(book, job, own[0], pin)


def places_of(job: Order, step: Time | None) -> list[int]:
    """Find the planner's step among the job's operations. Each load of it is one of them."""
    numbers = list(dict.fromkeys(operation.number for operation in job.steps))
    if step not in numbers and (step is not None or numbers[1:]):
        remedy = f"Its steps are {listed((times.text(number or 0) for number in numbers), 12)}."
        if step is None:
            raise InputError("the step is missing", remedy)
        raise InputError(f"{job.name} has no step {times.text(step)}", remedy)
    return [place for place, operation in enumerate(job.steps) if step in (None, operation.number)]


def _restrict(job: Order, places: list[int], machines: set[str]) -> None:
    for place in places if machines else ():
        step = job.steps[place]
        if not (options := [option for option in step.options if option[0] in machines]):
            able = listed((name for name, _ in step.options), 8)
            cause = f"{quoted(min(machines))} cannot do this step"
            raise InputError(cause, f"Its routing has {able}.")
        job.steps[place] = step._replace(options=options)


def _fix_start(book: Workbook, job: Order, place: int, pin: Pin) -> None:
    step, start = job.steps[place], pin.start
    if step.options[1:]:
        able = listed((name for name, _ in step.options), 8)
        raise InputError("a pin with a start needs one machine", f"Name one of {able}.")
    if isinstance(start, datetime) and book.start and book.is_started and start < book.start:
        if pin.sheet.file:  # whose entries the planner does not tidy
            return
        cause = f"the pin lies before the plan's start, {date_text(book.start)}"
        raise InputError(cause, "Move it, or remove the row.")
    where = pin.sheet.place_of(pin.where)
    book.pinned_in.append(where)
    job.steps[place] = step.with_terms(start=start)._replace(pinned_in=where)
