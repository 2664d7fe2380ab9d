"""Turns a plan in a file into one that the floor's log can keep."""

from typing import Any

from jspga.formats.tables.hints import Hints
from jspga.model.checker import checked
from jspga.model.errors import InputError
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule
from jspga.planner.replanning.following import followed_plan
from jspga.planner.replanning.missed_limits import note_misses
from jspga.planner.replanning.old_plan import PlanSoFar
from jspga.planner.replanning.old_plan_files import at_the_moment, by_its_reports, old_plan_in
from jspga.planner.replanning.situation import situation_of


def plan_to_accept(instance: Instance, source: Any, order: str | None) -> Schedule:
    """Let a plan follow the shop as of its last report, so that it has just the shop's steps."""
    instance, now = at_the_moment(instance, source, None, order)
    instance = by_its_reports(instance)
    if not (old := old_plan_in(instance, source, Hints(dates=order))).entries:
        raise InputError("the plan has none of the shop's orders", "Name another.", str(source))
    situation = situation_of(instance, PlanSoFar(old, now))
    note_misses(plan := checked(followed_plan(situation)), situation.past)
    return plan
