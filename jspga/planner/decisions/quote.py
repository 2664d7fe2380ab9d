"""The earliest completion of one more order that makes no promised order later."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from jspga.kernels.any_shop import Cooling, Run
from jspga.kernels.local_search import Incumbent
from jspga.kernels.sequences import ENDLESS, Sequence
from jspga.model import times
from jspga.model.instance import Instance, has_due_dates, shop_of, with_shop
from jspga.model.schedule import Schedule, past_of, slots_of
from jspga.model.timeline import Slot, Timeline, at_the_earliest
from jspga.model.times import Time
from jspga.planner.replanning.engine import Replanner
from jspga.planner.replanning.following import followed_plan
from jspga.planner.replanning.missed_limits import note_misses
from jspga.planner.replanning.old_plan import OldPlan, PlanSoFar, old_completions
from jspga.planner.replanning.situation import Situation, situation_of
from jspga.planner.replanning.solving import solve_or_replan
from jspga.solver.solve import Request

_FOR_THE_PLAN = 0.4  # of the time
_OPERATIONS_IN_ALL, _LEAST_ROUNDS, _MOST_ROUNDS = 6000, 10, 60  # the rounds fall as the shop grows
# A try draws its heat in mean durations, the new order's weight, and the share of the gap to close.
_RANGES, _TO_MEND = ((0.03, 3), (0.03, 2), (0.1, 1)), 0.02


class Quote(NamedTuple):
    schedule: Schedule  # whose last job is the new one
    without: Schedule
    at_best: Time  # in an empty shop


def quote(
    instance: Instance, count: int, so_far: PlanSoFar, seconds: float, threads: int, seed: int
) -> Quote:
    """Bring the last job forward. It is one of `count` new ones, and the others are its parts.

    An order with a due date may be complete as late as that, or as the plan has it.
    """
    end, others = time.perf_counter() + seconds, without_its_last_jobs(instance, count)
    plan = _plan_of(others, so_far, _FOR_THE_PLAN * seconds, threads, seed)
    past, promised = past_of(plan), old_completions(so_far.plan, others)
    jobs = zip(others.job_names, others.dues, plan.completions, promised, strict=True)
    limits = {name: max(due, done, was or 0) for name, due, done, was in jobs if due is not None}
    slots = {op: slot for op, slot in slots_of(plan).items() if op.number not in past.begun}
    for later, op in enumerate(instance.operations[len(others.operations) :], start=1):
        slots[op] = Slot(plan.makespan + later, plan.makespan + later + 1, op.machine)
    engine = Replanner(Situation(instance, past, OldPlan(), slots, []))
    search, at_best = _Search(engine, limits), at_the_earliest(instance, past)[1][-1]
    best = engine.as_before
    for job in range(-count, 0):
        best = search.inserted(best, job, end)
    rng = np.random.default_rng(seed)
    rounds = max(_OPERATIONS_IN_ALL // len(engine.left), _LEAST_ROUNDS)
    with ThreadPoolExecutor(threads) as pool:
        for left in range(min(rounds, _MOST_ROUNDS), 0, -1):
            if (gap := search.completion(best) - search.ticks(at_best)) <= 0:
                break
            length = max(end - time.perf_counter(), 0) / left
            tries = pool.map(partial(search.sooner, best, gap, length), rng.spawn(threads))
            best = min([*tries, best], key=search.completion)
    return Quote(engine.schedule(best), plan, at_best)


def without_its_last_jobs(instance: Instance, jobs: int) -> Instance:
    shop = shop_of(instance)
    count = shop.jobs[-jobs].operations.start
    details = replace(
        shop.details, steps=shop.details.steps[:count], orders=shop.details.orders[:-jobs]
    )
    others = replace(shop, jobs=shop.jobs[:-jobs], tasks=shop.tasks[:count], details=details)
    return with_shop(instance, others)


def _plan_of(
    instance: Instance, so_far: PlanSoFar, seconds: float, threads: int, seed: int
) -> Schedule:
    """Return the plan that follows the old one, or a new one if there is none."""
    if so_far.plan.entries:
        situation = situation_of(instance, so_far)
        note_misses(plan := followed_plan(situation), situation.past)
        return plan
    instance = instance.with_objective("tardiness") if has_due_dates(instance) else instance
    return solve_or_replan(instance, Request(seconds, threads=threads, seed=seed), so_far).schedule


class _Search:
    """Brings the new order forward. Every sequence that it returns keeps the promises."""

    def __init__(self, engine: Replanner, limits: dict[str, Time]) -> None:
        self._encoding, self._rest = engine.encoding, engine.encoding.instance
        names, self._timeline = self._rest.job_names, Timeline(self._rest)
        self._due = np.array([self.ticks(limits.get(name, 0)) for name in names], float)
        self._weight = np.array([name in limits for name in names], float)
        self._promises = self._encoding.with_dues(self._due, self._weight)
        only_the_last = np.eye(1, len(names), len(names) - 1)[0]
        self._own = self._encoding.with_dues(0 * self._due, only_the_last)

    def ticks(self, moment: Time) -> int:
        return times.to_ticks(moment, self._rest.decimals)

    def completion(self, sequence: Sequence) -> int:
        return int(self._own.timed(sequence)[0][0])

    def inserted(self, sequence: Sequence, job: int, end: float) -> Sequence:
        """Bring each step of a new order forward from the end in turn, as far as it can go."""
        arrays, size, ready = self._encoding.arrays, self._encoding.size, 0
        starts, place, first_option = self._promises.timed(sequence)[1], -1, arrays.first_option
        places = self._encoding.places(sequence)
        for part in self._rest.after[job]:
            place = max(place, *(int(places[op.number]) for op in self._rest.jobs[part]))
        for op in self._rest.jobs[job]:
            at = int(np.flatnonzero(arrays.operation[sequence[:size]] == op.number)[0])
            best = self._end(sequence[at], starts[op.number]), at, sequence, starts
            are_earlier = starts[arrays.operation[sequence[:at]]] < ready
            first = max(place + 1, int(are_earlier.sum()))
            for option in range(*first_option[op.number : op.number + 2]):
                queue = np.flatnonzero(arrays.machine[sequence[first:at]] == arrays.machine[option])
                for slot in (first, *(first + 1 + queue).tolist()):
                    tried = np.insert(np.delete(sequence, at), slot, option)
                    value, new_starts = self._promises.timed(tried)
                    done = self._end(option, new_starts[op.number])
                    if done < best[0] and not value[0]:
                        best = done, slot, tried, new_starts
                    if done >= best[0] or time.perf_counter() > end:
                        break
            ready, place, sequence, starts = best
        return sequence

    def _end(self, option: int, start: int) -> int:
        """Return when an option would end if it needed no people or tools."""
        arrays, rest = self._encoding.arrays, self._rest
        op = rest.operations[arrays.operation[option]]
        return self.ticks(self._timeline.slot(op, arrays.machine[option], rest.time(start)).end)

    def sooner(
        self, start: Sequence, gap: int, seconds: float, rng: np.random.Generator
    ) -> Sequence:
        """Anneal towards a deadline within the gap, and then mend any broken promises.

        No one heat or deadline suits every shop, so each try draws its own.
        """
        heat, pull, share = np.exp(rng.uniform(*np.log(_RANGES).T))
        deadline, found = self.completion(start) - max(int(share * gap), 1), start
        for weight, hot in (pull, heat), (_TO_MEND, min(heat, _RANGES[0][1] / 10)):
            due, weights = np.r_[self._due[:-1], deadline], np.r_[self._weight[:-1], weight]
            kernel, seed = self._encoding.with_dues(due, weights).kernel, int(rng.integers(2**63))
            run = Run(ENDLESS, seconds / 2, (0, 0), seed, Incumbent(), Cooling(hot, hot / 30))
            found = run.improve(kernel.anneal, found, False).sequence
            if not self._promises.timed(found)[0][0]:
                return found
        return start
