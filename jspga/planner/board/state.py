"""Works out what the board shows, from nothing but the workbook, the log and the present moment."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any

from jspga.charts import page
from jspga.model.checker import checked
from jspga.model.errors import collected_notes
from jspga.model.instance import Instance, clock_of
from jspga.model.reports import last_reported
from jspga.model.schedule import Schedule, past_of
from jspga.model.times import Time
from jspga.planner.floor.reading import Standing
from jspga.planner.replanning.following import followed_plan
from jspga.planner.replanning.missed_limits import note_misses
from jspga.planner.replanning.old_plan import OldPlan, PlanSoFar, changes, old_plan_of
from jspga.planner.replanning.old_plan_files import by_its_reports, moment_of, old_plan_from
from jspga.planner.replanning.situation import situation_of

Record = dict[str, Any]  # of a plan, as in a result file


@dataclass(frozen=True, eq=False)
class State:
    """A state holds the plan that follows a record, and the shop as it stands."""

    standing: Standing
    present: datetime
    record: Record
    old: OldPlan  # that record, matched with the shop
    schedule: Schedule
    notes: tuple[str, ...]
    is_rearranged: bool  # whether the plan has work in places that the record does not give it
    cause: str = ""  # the change that led to this plan, or nothing if that was only the clock
    before: Schedule | None = None  # the plan that was shown until then
    cache: dict[object, Any] = field(default_factory=dict, init=False)  # for what is made of it

    @cached_property
    def changes(self) -> dict[str, Any]:
        old = old_plan_of(self.before, self.schedule.instance) if self.before else self.old
        kept = {"kept": len(past_of(self.schedule).begun), "not_kept": []}
        return kept | changes(old, self.schedule)

    @cached_property
    def shown(self) -> dict[str, Any]:
        return {
            "plan": page.data_of(self.schedule),
            "changes": self.changes,
            "notes": self.notes,
            "name": self.schedule.instance.name,
            "summary": page.summary_of(self.schedule),
            "cause": self.cause,
            "products": list(self.standing.reading.draft.products),
        }

    def after(self, other: "State", cause: str) -> "State":
        """Give this state as the outcome of a change to another."""
        return replace(self, cause=cause, before=other.schedule)


def state_of(
    standing: Standing, present: datetime, record: Record, last: State | None = None
) -> State:
    """Let a plan follow the shop. A record that the `last` state had is not read again."""
    instance, now = shop_and_moment(standing, present)
    with collected_notes() as notes:
        is_known = last and last.record is record
        is_known = is_known and last and clock_of(last.schedule.instance) == clock_of(instance)
        old = old_plan_from(record, instance, last.old.jobs if last and is_known else None)
        situation = situation_of(instance, PlanSoFar(old, now))
        note_misses(schedule := checked(followed_plan(situation)), situation.past)
    is_new = (op not in situation.old or op.number not in old.entries for op in situation.left())
    all_notes = tuple(dict.fromkeys([*notes, *standing.news]))
    return State(standing, present, record, old, schedule, all_notes, any(is_new))


def shop_and_moment(standing: Standing, present: datetime) -> tuple[Instance, Time]:
    """Give the shop as the board plans it, where only reports say what has happened, and now."""
    if not (instance := standing.reading.instance).start:
        return instance, last_reported(instance)
    return by_its_reports(instance), max(moment_of(present, instance), last_reported(instance))
