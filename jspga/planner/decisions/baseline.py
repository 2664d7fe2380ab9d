"""Gives the plan about which a planner asks: an old plan, once it has followed its shop."""

import os
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from datetime import datetime
from typing import Any, NamedTuple

from jspga.formats.schedules.result_file import record_of
from jspga.formats.tables.hints import Hints
from jspga.model.checker import checked
from jspga.model.errors import InputError, note
from jspga.model.instance import Instance, clock_of, follows_progress
from jspga.model.past import PLANNED
from jspga.model.schedule import Schedule, past_of
from jspga.model.times import Time
from jspga.planner.floor.entries import Entry
from jspga.planner.floor.history import History
from jspga.planner.floor.logbook import history_of
from jspga.planner.floor.reading import Standing, standing_of, with_entries
from jspga.planner.replanning.following import followed_plan
from jspga.planner.replanning.missed_limits import note_misses
from jspga.planner.replanning.old_plan import OldPlan, PlanSoFar, changes
from jspga.planner.replanning.old_plan_files import (
    at_the_moment,
    by_its_reports,
    moment_of,
    old_plan_from,
    old_plan_in,
)
from jspga.planner.replanning.situation import Situation, situation_of
from jspga.planner.workbook import reader
from jspga.planner.workbook.reader import Opened


class Source(NamedTuple):
    """A source is a shop's file and its log, from which it can be read again with changes."""

    file: Opened
    standing: Standing

    @property
    def history(self) -> History:
        return self.standing.floor.history


class PlanReference(NamedTuple):
    """Says where a plan is, and from which moment it goes on.

    By default those are the plan that was accepted on the floor, and the time of the last report.
    """

    source: Any
    now: Any
    hints: Callable[[], AbstractContextManager[Hints]]  # within which its file is read

    def matched_with(self, instance: Instance) -> OldPlan:
        with self.hints() as hints:
            return old_plan_in(instance, self.source, hints)


class Baseline(NamedTuple):
    """A baseline has the plan that follows an old one. A shop made in Python has no source."""

    plan: Schedule
    old: OldPlan
    source: Source | None
    record: dict[str, Any] | None = None  # the old plan, if that is known as a record
    freeze: float = 0  # the hours that no search may change

    @property
    def now(self) -> Time:
        return past_of(self.plan).now

    @property
    def date(self) -> datetime | None:
        clock = clock_of(self.plan.instance)
        return clock and clock.date(self.now)

    def shop_with(self, entries: Sequence[Entry]) -> Instance:
        """Read the shop as it would stand with further entries in its log."""
        assert self.source
        standing = with_entries(self.source.file, self.source.history, entries, self.date)
        instance = standing.reading.instance.with_objective(self.plan.instance.objective)
        return by_its_reports(instance) if follows_progress(self.plan.instance) else instance

    def plan_with(self, entries: Sequence[Entry]) -> Schedule:
        """Give the plan that would follow with further entries."""
        instance = self.shop_with(entries)
        is_alike = self.record and clock_of(instance) == clock_of(self.plan.instance)
        rows = self.old.jobs if is_alike else None
        old = old_plan_from(self.record or record_of(self.plan), instance, rows)
        return checked(followed_plan(situation_of(instance, PlanSoFar(old, self.now_in(instance)))))

    def now_in(self, instance: Instance) -> Time:
        """Give the present moment on the clock of another version of the shop."""
        return moment_of(self.date, instance) if self.date and instance.start else self.now


def shop_from(
    shop: Any, hints: Hints, log: History | None = None
) -> tuple[Instance, Source | None]:
    """Read a shop with its own log, or else with another. It may be an Instance already."""
    if isinstance(shop, Instance):
        return shop, None
    is_a_path = isinstance(shop, str | os.PathLike)
    file = reader.opened(shop, hints) if is_a_path else reader.of_frames(shop, hints)
    standing = standing_of(file, history_of(file.path) if log is None else log)
    return standing.reading.announce(), Source(file, standing)


def baseline_of(
    instance: Instance, source: Source | None, plan: PlanReference, is_quiet: bool = False
) -> Baseline:
    """Let a plan follow its shop, and say so if that changes it."""
    dates, now = source and source.file.hints.dates, plan.now
    instance, moment = at_the_moment(instance, plan.source, now, dates)
    old = plan.matched_with(instance)
    if plan.source is None and not old.jobs:
        raise InputError("there is no plan", "Name one that `jspga solve --out` has written.")
    if not old.entries:
        raise InputError("the plan has none of the shop's orders", "Name another.")
    planned = [row.start for row in old.entries.values() if row.status == PLANNED]
    first, says_what_has_begun = min(planned, default=0), len(planned) < len(old.entries)
    if now is None and says_what_has_begun and not follows_progress(instance):
        moment = first
    situation, followed = _following(instance, old, moment)
    moved = changes(old, followed)["moved"]
    if now is None and moved and first > moment:
        # A plan's file does not say when it was made, and no work may move to before then.
        later = _following(instance, old, first)
        if not changes(old, later[1])["moved"]:
            (situation, followed), moved = later, 0
    note_misses(followed, situation.past)
    if moved and not is_quiet:
        note(f"the plan has first followed the shop as it stands, which moved {moved:,} steps")
    return Baseline(followed, old, source)


def _following(instance: Instance, old: OldPlan, now: Time) -> tuple[Situation, Schedule]:
    situation = situation_of(instance, PlanSoFar(old, now))
    return situation, checked(followed_plan(situation))
