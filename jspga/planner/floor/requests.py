"""Checks what a page or a command asks to have entered, and makes an entry of it."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from jspga.formats.shops.common.draft import Step
from jspga.formats.tables.table import step_number
from jspga.model import times
from jspga.model.errors import InputError, listed, quoted
from jspga.model.instance import clock_of, shop_of
from jspga.model.names import name_of
from jspga.model.timeline import Timeline
from jspga.planner.floor import entries
from jspga.planner.floor.asked import Asked, amount_in, has, moment_in, name_in, text_in, unknown
from jspga.planner.floor.entries import Entry, moment_text
from jspga.planner.floor.history import History
from jspga.planner.floor.misfits import settlement, terms_of
from jspga.planner.floor.reading import Standing
from jspga.planner.workbook import lots, scrap

_COUNTS = "good", "scrap"
_MOST_PIECES = 10**9
_LEEWAY = timedelta(minutes=2)  # for a phone's clock


class Requests:
    """Makes entries for a shop as it stands. `history` may be newer than that standing."""

    def __init__(self, standing: Standing, history: History, now: datetime) -> None:
        self._instance, self._floor = standing.reading.instance, standing.floor
        self._products, self._history, self._now = standing.reading.draft.products, history, now
        if not (self._instance.start and self._products):
            remedy = "Give it a Start in a sheet Settings, as `jspga template` does."
            raise InputError("only a workbook with dates takes entries", remedy)

    def entry(self, asked: Any) -> Entry:
        kinds: dict[str, Callable[[Asked], Entry]] = {
            **dict.fromkeys(entries.REPORTS, self._report),
            **dict.fromkeys((*entries.SPANS, "breakdown"), self._span),
            entries.PIN: self._pin,
            entries.UNPIN: self._unpin,
            entries.ORDER: self._order,
            entries.AMEND: self._amend,
            entries.SPLIT: self._split,
            entries.MACHINE: self._further_machine,
            entries.CANCEL: self._cancel,
            entries.SETTLE: self._settle,
        }
        if not isinstance(asked, dict) or text_in(asked, "kind") not in kinds:
            raise InputError("this is no change that the board knows", "Load the page again.")
        old = self._standing_entry(asked, "replaces") if has(asked, "replaces") else None
        if old and self._is_of_something_gone(old, asked):
            entry = self._with_other_figures(old, asked)
        else:
            entry = kinds[asked["kind"]](self._with_defaults_from(old, asked) if old else asked)
        name = text_in(asked, "id") if has(asked, "id") else None
        entry = entry._replace(
            by=name_in(asked, "by"), id=name, cancels=old.number if old else entry.cancels
        )
        if old and old.details.get("is_planned"):
            return entry.with_more(is_planned=True)
        if old and {old.kind, entry.kind} <= {*entries.REPORTS} and old.by != entry.by:
            return entry.with_more(people=old.details.get("people", old.by))
        return entry

    def require_something_left(self, entry: Entry) -> None:
        """Refuse a start of what is running there, and any report of what is finished."""
        if entry.kind not in entries.REPORTS or entry.cancels:
            return
        steps = self._steps(entry.order, entry.step)
        running = [step for step in steps if step.report and step.report["finished"] is None]
        is_there = any(step.report["machine"] == entry.machine for step in running)
        is_left = any(not step.report for step in steps)
        if (entry.kind == entries.START and (is_there or not is_left)) or not (running or is_left):
            cause = f"{entry.order} step {entry.step} has {'started' if running else 'finished'}"
            raise InputError(f"{cause} already", "Someone else may have reported it.")

    def require_no_future(self, entry: Entry) -> None:
        """Refuse a report of work for later than now, which would move the board's clock."""
        if entry.kind in entries.REPORTS and entry.at > moment_text(self._now + _LEEWAY):
            cause = f"{entries.shown(entry.at)} is still to come"
            raise InputError(cause, "Report what has happened, and check the time.")

    def _with_defaults_from(self, old: Entry, asked: Asked) -> Asked:
        """Give a correction the time and the machine of the old entry, where it has none."""
        machine = old.machine if old.machine in self._instance.machine_names else ""
        kept = {"at": old.at, "machine": machine}
        return {**asked, **{key: value for key, value in kept.items() if not has(asked, key)}}

    def _is_of_something_gone(self, old: Entry, asked: Asked) -> bool:
        """Tell whether a correction is for an order that is gone, or a span of all machines."""
        if old.kind in entries.SPANS:
            return asked["kind"] == old.kind and not (old.machine or has(asked, "machine"))
        is_the_same = all(asked.get(key) == getattr(old, key) for key in ("kind", "order", "step"))
        return old.kind in entries.REPORTS and is_the_same and old.order not in self._floor.jobs

    def _with_other_figures(self, old: Entry, asked: Asked) -> Entry:
        at, until = (
            moment_text(moment_in(asked, key)) if has(asked, key) else getattr(old, key)
            for key in ("at", "until")
        )
        if until and until <= at:
            raise InputError("the span ends before it begins", "Check both times.")
        good, lost = (times.text(amount_in(asked, k)) if has(asked, k) else "" for k in _COUNTS)
        return old._replace(at=at, until=until, good=good, scrap=lost, origin="", number=0)

    def _report(self, asked: Asked) -> Entry:
        entry, steps = self._of_a_step(asked)
        asked = {"good": asked.get("pieces"), **asked}
        good, lost = (amount_in(asked, key) if has(asked, key) else None for key in _COUNTS)
        if entry.kind == entries.COUNT and good is None and lost is None:
            raise InputError("the count is missing", "Say how many pieces are good, or scrap.")
        if entry.kind in (entries.START, entries.SET_UP) and (good or lost):
            raise InputError(f"a {entry.kind} takes no count", "Report the count on its own.")
        pieces, counted = scrap.pieces_of(steps), times.add(good or 0, lost or 0)
        if counted > (2 * pieces + 10 if pieces else _MOST_PIECES):
            cause = f"{entry.order} step {entry.step} cannot have made {times.text(counted)} pieces"
            total = f"It has {times.text(pieces)}. " if pieces else ""
            raise InputError(cause, f"{total}Check the count.")
        good_text, scrap_text = ("" if n is None else times.text(n) for n in (good, lost))
        machine = self._machine(asked) if has(asked, "machine") else _its_machine(entry, steps)
        parts = max(sum(not (s.report or {}).get("paused") for s in steps), lots.count_of(steps[0]))
        if entry.kind == entries.DONE and parts > 1:
            whole = self._floor.pieces.get((entry.order, steps[0].number), pieces)
            entry = entry.with_more(parts=parts, pieces=times.text(whole))
        return entry._replace(machine=machine, good=good_text, scrap=scrap_text)

    def _pin(self, asked: Asked) -> Entry:
        (entry, steps), machine = self._of_a_step(asked), self._machine(asked)
        is_running = any(step.report and step.report["finished"] is None for step in steps)
        if is_running or all(step.report for step in steps):
            raise InputError(f"{entry.order} step {entry.step} has begun", "It stays where it is.")
        clock, number = clock_of(self._instance), self._instance.machine_names.index(machine)
        assert clock
        wanted = max(moment_in(asked, "start"), self._now).replace(second=0)
        start = clock.date(Timeline(self._instance).opening(number, max(clock.time(wanted), 0)))
        return entry._replace(machine=machine).with_more(start=moment_text(start))

    def _unpin(self, asked: Asked) -> Entry:
        entry, steps = self._of_a_step(asked)
        if not self._floor.has_pinned(entry.order, steps[0].number):
            cause = f"{entry.order} step {entry.step} has no pin from the board"
            raise InputError(cause, "Remove it in the workbook.")
        return entry

    def _span(self, asked: Asked) -> Entry:
        """Read a span, which a what-if gives with `from` and `to`, and perhaps for all."""
        is_a_what_if = asked["kind"] in ("breakdown", entries.OVERTIME)
        kind, name = asked["kind"].replace("breakdown", entries.DOWN), text_in(asked, "machine")
        if name not in self._floor.members and (name or not is_a_what_if):
            raise unknown("machine or person", name, list(self._floor.members))
        begin = moment_in(asked, "from") if is_a_what_if else self._at(asked)
        end = moment_in(asked, "to") if is_a_what_if else None
        end = moment_in(asked, "until") if has(asked, "until") and kind == entries.DOWN else end
        if end and end <= begin:
            raise InputError("the span ends before it begins", "Check both times.")
        entry = Entry(kind, moment_text(begin), machine=name, until=moment_text(end) if end else "")
        away, now = self._floor.away.get(name), moment_text(self._now + _LEEWAY)
        if is_a_what_if or (kind == entries.DOWN and away and away.since <= now < entry.at):
            entry = entry.with_more(is_planned=True)  # so it says nothing of a present breakdown
        is_a_person = name and not {*self._floor.members[name]} & {*self._instance.machine_names}
        return entry.with_more(is_a_person=True) if is_a_person else entry

    def _order(self, asked: Asked) -> Entry:
        name, product = name_of(text_in(asked, "order")), text_in(asked, "product")
        if name in self._floor.jobs:
            raise InputError(f"there is an order {quoted(name)} already", "Give it another name.")
        if product not in self._products:
            raise unknown("product", product, list(self._products))
        terms = dict(due=_due(asked), quantity=_quantity(asked), weight=_weight(asked))
        return Entry(entries.ORDER, moment_text(self._now), name).with_more(
            product=product, **terms
        )

    def _amend(self, asked: Asked) -> Entry:
        if (order := text_in(asked, "order")) not in self._floor.jobs:
            raise unknown("order", order, list(self._floor.jobs))
        readers = {"due": _due, "quantity": _quantity, "weight": _weight}
        if len(new := {key: read(asked) for key, read in readers.items() if has(asked, key)}) != 1:
            raise InputError("a change needs a due date, a quantity or a weight", "Give just one.")
        if has(asked, "quantity") and not self._floor.stated[order]["quantity"]:
            raise InputError(f"{order} has no quantity of its own", "Change its routing instead.")
        entry = Entry(entries.AMEND, moment_text(self._now), order)
        return entry.with_more(**new, was=self._floor.stated[order])

    def _split(self, asked: Asked) -> Entry:
        entry, steps = self._of_a_step(asked)
        name = f"{entry.order} step {entry.step}"
        if any(step.report for step in steps):
            raise InputError(f"{name} has begun", "It stays as it is.")
        if steps[1:] or not steps[0].options[1:]:
            cause = "is in lots or loads already" if steps[1:] else "has only one machine"
            raise InputError(f"{name} {cause}", "Choose another step.")
        return entry._replace(terms="").with_more(was=self._floor.stated[entry.order])

    def _further_machine(self, asked: Asked) -> Entry:
        like, name = self._machine(asked), name_in(asked, "name")
        if shop_of(self._instance).resources[self._instance.machine_names.index(like)].is_unlimited:
            raise InputError(f"{like} takes any amount of work already", "Choose a machine.")
        if not name or name in self._floor.members:
            raise InputError("the further machine has no name of its own", "Give it one.")
        return Entry(entries.MACHINE, moment_text(self._now), machine=like).with_more(name=name)

    def _cancel(self, asked: Asked) -> Entry:
        number = self._standing_entry(asked, "number").number
        return Entry(entries.CANCEL, moment_text(self._at(asked)), cancels=number)

    def _settle(self, asked: Asked) -> Entry:
        number, misfits = self._standing_entry(asked, "number").number, self._floor.misfits
        for misfit in (m for m in misfits if any(entry.number == number for entry in m.entries)):
            name = text_in(asked, "name") if has(asked, "name") else None
            at, last = moment_text(self._at(asked)), self._history.last_number
            return settlement(misfit, name, self._floor.jobs, at, last)
        raise InputError(f"entry {number} fits the workbook", "To take it back, cancel it.")

    def _standing_entry(self, asked: Asked, key: str) -> Entry:
        number = amount_in(asked, key)
        if not (isinstance(number, int) and (entry := self._history.entry(number))):
            raise InputError(f"there is no entry {times.text(number)}", "Look it up in the log.")
        if by := self._history.cancelled.get(number):
            raise InputError(f"entry {number} is void already, by entry {by}", "Correct that one.")
        return entry

    def _of_a_step(self, asked: Asked) -> tuple[Entry, list[Step]]:
        order, step = text_in(asked, "order"), asked.get("step")
        if isinstance(step, bool) or not isinstance(step, str | int | float):
            raise InputError("the step is missing", "Fill it in.")
        steps = self._steps(order, number := times.text(step_number(str(step))))
        terms = terms_of(self._floor.jobs[order])
        return Entry(asked["kind"], moment_text(self._at(asked)), order, number, terms=terms), steps

    def _steps(self, order: str, number: str) -> list[Step]:
        if not (job := self._floor.jobs.get(order)):
            raise unknown("order", order, list(self._floor.jobs))
        numbers = [times.text(step.number or 0) for step in job.steps]
        if number not in numbers:
            remedy = f"Its steps are {listed(dict.fromkeys(numbers), 12)}."
            raise InputError(f"{order} has no step {number}", remedy)
        return [step for step, own in zip(job.steps, numbers, strict=True) if own == number]

    def _machine(self, asked: Asked) -> str:
        if (name := text_in(asked, "machine")) not in self._instance.machine_names:
            raise unknown("machine", name, list(self._instance.machine_names))
        return name

    def _at(self, asked: Asked) -> datetime:
        return moment_in(asked, "at") if has(asked, "at") else self._now


def _due(asked: Asked) -> str:
    """Read a due date, which is a day or a moment."""
    due = moment_in(asked, "due")
    return moment_text(due) if any(mark in asked["due"] for mark in "T ") else str(due.date())


def _quantity(asked: Asked) -> str:
    if (quantity := amount_in(asked, "quantity")) >= _MOST_PIECES:
        raise InputError(f"the quantity {times.text(quantity)} is too large", "Check it.")
    return times.text(quantity)


def _weight(asked: Asked) -> str:
    return times.text(amount_in(asked, "weight"))


def _its_machine(entry: Entry, steps: list[Step]) -> str:
    """Find the machine of a report that names none: where the step runs or ran, or its only one."""
    reports = [step.report for step in steps if step.report and entry.kind != entries.START]
    running = [report for report in reports if report["finished"] is None] or reports[-1:]
    names = {report["machine"] for report in running} - {None} or steps[0].costs.keys()
    if len(names) > 1:
        cause = f"the machine of {entry.order} step {entry.step} is missing"
        raise InputError(cause, f"Say with --machine which it is of {listed(sorted(names), 12)}.")
    return str(next(iter(names)))
