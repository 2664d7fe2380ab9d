"""Improves a plan that has followed its shop, and leaves the next few hours of it alone."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from jspga.model.checker import clashes
from jspga.model.errors import FailedError
from jspga.model.past import Begun, past_from
from jspga.model.result import Watch
from jspga.model.schedule import Schedule, from_slots, objectives, past_of, slots_of
from jspga.model.times import Time, add
from jspga.planner.replanning.following import followed_plan
from jspga.planner.replanning.missed_limits import misses_in, note_misses, with_misses
from jspga.planner.replanning.old_plan import old_plan_of
from jspga.planner.replanning.replan import Finished, Replanning
from jspga.planner.replanning.situation import Situation


class Following(Finished):
    """Gives the plan that follows, as the result of a search that has no bound to offer."""

    def __init__(self, situation: Situation, *limits: Any) -> None:
        self._keep(situation, followed_plan(situation))
        self.lower_bound = 0

    def improvements(self, *_: Any, **__: Any) -> Iterator[dict[str, Any]]:
        note_misses(self.schedule(), self._situation.past)
        yield self._entry(None)


class Improving(Following):
    """Searches from the plan that follows. What starts within `freeze` from now stays as it is.

    The result is never worse than that plan. It misses a limit only if that plan misses one too.
    """

    def __init__(
        self,
        situation: Situation,
        freeze: Time,
        seconds: float,
        iterations: int | None,
        threads: int,
    ) -> None:
        super().__init__(situation)
        self._until = add(situation.past.now, freeze)
        self._limits = seconds, iterations, threads

    def improvements(
        self, rng: np.random.Generator, start: Schedule | None = None, watch: Watch | None = None
    ) -> Iterator[dict[str, Any]]:
        followed, (seconds, iterations, threads) = self.schedule(), self._limits
        strict, excused = self._situation.past, past_of(followed)
        pasts = [strict] if strict == excused else [strict, excused]
        for past in pasts:
            situation = _frozen(self._situation._replace(past=past), followed, self._until)
            if not situation.left():
                break
            try:
                search = Replanning(situation, seconds / len(pasts), iterations, threads)
                for _ in search.improvements(rng, None, watch):
                    pass
            except FailedError:
                continue
            self.iterations, self.interrupted = search.iterations, search.interrupted
            found = from_slots(situation.instance, slots_of(search.schedule()), strict)
            past = with_misses(strict, misses_in(found, strict))
            found = from_slots(situation.instance, slots_of(found), past)
            if rank(found) < rank(followed) and not any(clashes(found)):
                self._schedule = found
            break
        yield from super().improvements()


def rank(plan: Schedule) -> tuple[int, Time]:
    """Order plans of one shop by the limits that they miss, and then by their objective."""
    past = past_of(plan)
    missed = len(past.missed_pins) + len(past.missed_deadlines) + len(past.missed_waits)
    return missed, objectives(plan)[0]


def _frozen(situation: Situation, plan: Schedule, until: Time) -> Situation:
    """Let the work that starts before a moment count as begun, so that no search can move it."""
    instance, past = situation.instance, situation.past
    slots = {op: slot for op, slot in slots_of(plan).items() if op.number not in past.begun}
    fixed = {op.number: Begun.of(at, False) for op, at in slots.items() if at.start < until}
    later = past_from(instance, past.now, {**past.begun, **fixed}, past.other_work)
    used = later.next_setups.keys() & {step.machine for step in fixed.values()}
    setups = {**past.next_setups, **{machine: later.next_setups[machine] for machine in used}}
    if fixed:
        past = replace(past, begun=later.begun, next_setups=setups, other_work=later.other_work)
        past = replace(past, setup_time=later.setup_time)
    return Situation(instance, past, old_plan_of(plan, instance), {}, []).with_past(past)
