"""Keeps the board's plan in step with the workbook, the log and the clock, and has it improved."""

import secrets
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import count, takewhile
from typing import NamedTuple

from jspga.formats.schedules.result_file import record_of
from jspga.formats.tables.hints import Hints
from jspga.model.errors import InputError, as_a_bug, collected_notes, note
from jspga.model.schedule import Schedule, past_of
from jspga.planner.board.offers import Offer, Offers
from jspga.planner.board.search_process import Job, followed, searched, searched_apart
from jspga.planner.board.state import Record, State, shop_and_moment, state_of
from jspga.planner.board.watched_workbook import WatchedWorkbook
from jspga.planner.floor import entries
from jspga.planner.floor.entries import Entry, in_words, moment_text
from jspga.planner.floor.history import History
from jspga.planner.floor.log import LogError
from jspga.planner.floor.logbook import Logbook
from jspga.planner.floor.reading import standing_of, stands_so_at, with_entries
from jspga.planner.replanning.old_plan import OldPlan, PlanSoFar, old_plan_of
from jspga.planner.workbook.reader import Opened
from jspga.solver.solve import Request

_WHILE_WAITING, _IN_THE_BACKGROUND = 5.0, 10.0  # seconds of search
_OPERATIONS_A_SECOND = 2000  # a large shop gets at least a second for so many
_MOST_CAUSES = 3
_LEEWAY = timedelta(minutes=5)  # by which a report may be ahead of the clock without a note
ITSELF = "the board"  # the author and the origin of the plans that the board saves unasked


class _Unsaved(NamedTuple):
    """Holds a plan that could not be written to the log."""

    replaces: Entry | None
    record: Record


class Board:
    """Holds the plan that follows the accepted one. Only the floor's reports say what has happened.

    Nothing but the log is written, so any number of boards and commands agree on that plan.
    """

    def __init__(self, shop: str, hints: Hints, seconds: float | None, threads: int | None) -> None:
        self._seconds, self._threads, self._seeds = seconds, threads, count()
        self._workbook = WatchedWorkbook(shop, hints)
        self.logbook, self.offers = Logbook(self._workbook.file.path), Offers()
        self._first = standing_of(self._workbook.file, self.logbook.history())
        self.first_reading = self._first.reading
        self._lock, self._has_changed = threading.RLock(), threading.Event()
        self._ahead = timedelta()  # how far the board's clock is ahead of the computer's
        self._unsaved: _Unsaved | None = None
        self._last_tried: tuple[History, datetime] | None = None  # what the plan was to follow
        self._problems = dict.fromkeys(("reading", "following", "saving", "searching"), "")
        self._edition, self._serial = secrets.token_hex(4), 0
        self._last_steered = 0  # the number of the last entry that a planner made
        self.state: State  # from `open` on
        self.freeze = float(self.logbook.log.settings().get("freeze", 0))

    def open(self, start: OldPlan | None, now: datetime | None) -> None:
        """Make the first plan. If `now` is given, the board's clock runs on from there.

        A plan to `start` from becomes the accepted one. With neither, a search makes one.
        """
        standing, history = self._first, self._first.floor.history
        if now:
            self._ahead = _not_before_the_reports(now, history) - datetime.now()
        present = self._present(history)
        if not stands_so_at(standing, present):
            standing = standing_of(self._workbook.file, history, present)
        state = None
        if start is None and (record := self._accepted(history)):
            try:
                state = state_of(standing, present, record)
            except InputError as error:
                note(f"the accepted plan is left out, since {error.cause}")
        if not (state and state.old.entries):
            instance, moment = shop_and_moment(standing, present)
            job = Job(instance, PlanSoFar(start or OldPlan(), moment), self._request(False), 0)
            with collected_notes():
                record = followed(job) if job.so_far.plan.entries else searched(job)
            state = state_of(standing, present, record)
            self._save(state, "the plan that was given" if start else "the first plan")
        self._last_tried = history, present
        self._publish(state)

    def search_in_the_background(self) -> None:
        """Make the board search after each change, and offer the plans that it finds."""
        threading.Thread(target=self._keep_searching, daemon=True).start()

    def clock(self) -> datetime:
        """Give the time of day, at which the operators' taps happen."""
        return (datetime.now() + self._ahead).replace(microsecond=0)

    def now(self) -> datetime:
        """Give the time for which the plan is made, which is never before the last report."""
        return _not_before_the_reports(self.clock(), self.state.standing.floor.history)

    @property
    def file(self) -> Opened:
        return self._workbook.file

    @property
    def problem(self) -> str:
        return " ".join(filter(None, [self._workbook.problem, *self._problems.values()]))

    @property
    def is_stale(self) -> bool:
        """Tell whether the plan has failed to follow the log."""
        return bool(self._problems["reading"] or self._problems["following"])

    @property
    def takes_entries(self) -> bool:
        reading = self.state.standing.reading
        return bool(self.logbook.log.path and reading.instance.start and reading.draft.products)

    @property
    def revision(self) -> str:
        """Name the state. The part before the full stop changes only with what a planner does."""
        return f"{self._edition}-{self._last_steered}.{self._serial}"

    def refresh(self, may_wait: bool = True) -> None:
        """Follow whatever has changed. If that fails, keep the last good plan and say why."""
        if not self._lock.acquire(blocking=may_wait):
            return
        try:
            self._follow_the_workbook()
            self._follow_the_log()
        finally:
            self._lock.release()

    @contextmanager
    def held_still(self) -> Iterator[State]:
        """Give the present state, which no other thread replaces meanwhile."""
        with self._lock:
            self.refresh()
            yield self.state

    def tried(self, new: Sequence[Entry]) -> State:
        """Give the state that further entries would lead to. One may name a plan of some advice."""
        state = self.state
        history = state.standing.floor.history
        keys = [entry.details["key"] for entry in new if entry.kind == entries.PLAN]
        record = self.offers.recall(keys[-1]) if keys else state.record
        others = [entry for entry in new if entry.kind != entries.PLAN]
        standing = with_entries(self._workbook.file, history, others, state.present)
        cause = "; ".join(map(in_words, new))
        return state_of(standing, state.present, record, state).after(state, cause)

    def search(self, is_in_the_background: bool) -> Record:
        """Search from the present plan. The board goes on answering meanwhile."""
        plan = self.state.schedule
        so_far = PlanSoFar(old_plan_of(plan, plan.instance), past_of(plan).now)
        return searched_apart(
            Job(plan.instance, so_far, self._request(is_in_the_background), self.freeze)
        )

    def accept(self, plan: Schedule, what: str, by: str, origin: str) -> None:
        entry = Entry(entries.PLAN, moment_text(self.now()), by=by, origin=origin)
        self.logbook.add([entry.with_more(what=what)], plan)
        self.refresh()

    def offer(self) -> Offer | None:
        return self.offers.best(self.state, self.freeze)

    def set_freeze(self, hours: float) -> None:
        self.logbook.log.set("freeze", repr(hours))
        self.freeze = hours
        self._has_changed.set()

    def _follow_the_workbook(self) -> None:
        try:
            if file := self._workbook.newer():
                history = self.logbook.history()
                state = self._followed(file, history, self.state, "the workbook was saved")
                self._workbook.take(file)
                self._edition, self._last_tried = secrets.token_hex(4), (history, state.present)
                self._publish(state)
        except Exception as error:
            self._workbook.refuse(f"This is the last good plan. {_in_words(error)}")

    def _follow_the_log(self) -> None:
        try:
            history = self.logbook.history()
            inputs, self._problems["reading"] = (history, self._present(history)), ""
        except Exception as error:
            self._problems["reading"] = f"This is the last good plan. {_in_words(error)}"
            return
        if inputs == self._last_tried:
            return
        self._last_tried, known = inputs, self.state.standing.floor.history.entries
        is_continued = history.entries[len(known) - 1 : len(known)] == known[-1:]
        new = history.entries[len(known) :] if is_continued or not known else []
        causes = [cause_of(entry, history) for entry in new if entry.by != ITSELF][-_MOST_CAUSES:]
        try:
            self._publish(
                self._followed(self._workbook.file, history, self.state, "; ".join(causes))
            )
        except Exception as error:
            self._problems["following"] = f"This is the last good plan. {_in_words(error)}"
            self._last_tried = None if isinstance(error, LogError) else inputs

    def _followed(self, file: Opened, history: History, last: State, cause: str) -> State:
        present, record = self._present(history), self._accepted(history) or last.record
        with collected_notes():
            standing = standing_of(file, history, present)
        return state_of(standing, present, record, last).after(last, cause)

    def _publish(self, state: State) -> None:
        """Show a state. New work would change its place with the clock, so that place is saved."""
        seen = state.standing.floor.history.last_number
        if state.is_rearranged and self._save(state, entries.FITTED_IN, seen):
            history = self.logbook.history()
            saved = self._followed(self._workbook.file, history, state, state.cause)
            self._last_tried = history, saved.present
            state = replace(saved, before=state.before)
        history = state.standing.floor.history
        if state.present > self.clock() + _LEEWAY:
            cause = (
                f"the plan is made for {entries.shown(history.latest)}, the time of the last report"
            )
            state = replace(state, notes=(f"{cause}; if that is wrong, correct it", *state.notes))
        known = self.state.standing.floor.history.last_number if self._serial else 0
        new = takewhile(lambda entry: entry.number > known, reversed(history.entries))
        self._last_steered = next((e.number for e in new if _steers(e)), self._last_steered)
        self.state, self._serial = state, self._serial + 1
        self._problems["following"] = ""
        if state.cause or self._serial == 1:
            self._has_changed.set()

    def _save(self, state: State, what: str, seen: int | None = None) -> bool:
        """Accept a state's plan, and say whether that was done. `seen` is as for `Log.add`."""
        entry = Entry(entries.PLAN, moment_text(state.present), by=ITSELF, origin=ITSELF)
        try:
            return bool(self.logbook.add([entry.with_more(what=what)], state.schedule, seen))
        except LogError as error:
            replaces = state.standing.floor.history.accepted
            self._unsaved = _Unsaved(replaces, record_of(state.schedule))
            self._problems["saving"] = f"This plan is not saved. {error}"
            return False

    def _accepted(self, history: History) -> Record | None:
        if self._unsaved and self._unsaved.replaces == history.accepted:
            return self._unsaved.record
        self._unsaved, self._problems["saving"] = None, ""
        return history.accepted and history.plan_of(history.accepted)

    def _present(self, history: History) -> datetime:
        """Give the minute for which the plan is made."""
        return _not_before_the_reports(self.clock(), history).replace(second=0)

    def _request(self, is_in_the_background: bool) -> Request:
        least = len(self.first_reading.instance.operations) / _OPERATIONS_A_SECOND
        usual = max(_IN_THE_BACKGROUND if is_in_the_background else _WHILE_WAITING, least)
        return Request(self._seconds or usual, threads=self._threads, seed=next(self._seeds))

    def _keep_searching(self) -> None:
        while self._has_changed.wait():
            self._has_changed.clear()
            try:
                record, self._problems["searching"] = self.search(is_in_the_background=True), ""
                self.refresh()
                self.offers.consider(record, self.state, self.freeze)
            except Exception as error:
                self._problems["searching"] = f"No better plan can be offered. {_in_words(error)}"


def _not_before_the_reports(moment: datetime, history: History) -> datetime:
    return max(moment, datetime.fromisoformat(history.latest)) if history.latest else moment


def _steers(entry: Entry) -> bool:
    """Tell whether an entry is a planner's doing, and not news from the floor or the board."""
    if entry.origin:
        return entry.origin.startswith("planner")
    return entry.kind not in (*entries.REPORTS, entries.DOWN, entries.UP)


def cause_of(entry: Entry, history: History) -> str:
    """Put an entry into words. One that cancels another names what that had said."""
    if not (cancelled := history.entry(entry.cancels) if entry.kind == entries.CANCEL else None):
        return in_words(entry)
    if restored := history.entry(cancelled.cancels) if cancelled.kind == entries.CANCEL else None:
        return f"restored: {in_words(restored)}"
    return f"undone: {in_words(cancelled)}"


def _in_words(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"{error.filename or 'A file'} cannot be read ({error.strerror})."
    return str(error) if isinstance(error, InputError) else as_a_bug(error)
