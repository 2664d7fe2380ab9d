"""Runs a bundled dispatching rule on any shop. No machine idles while an operation waits for it."""

import heapq
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jspga.dispatch.evaluator import kernel_for, schedule_of
from jspga.kernels.any_shop import Follower
from jspga.model.arrays import arrays_of
from jspga.model.errors import FailedError
from jspga.model.instance import Instance, has_joint_timing, horizon
from jspga.model.objective import objective_of
from jspga.model.schedule import Schedule
from jspga.model.times import to_ticks

# Scaled keys lie within so much of a tick of idling, and infinite ones a margin outside that.
_SPREAD, _MARGIN = 0.4, 0.05


class Waiting(NamedTuple):
    """An operation in a machine's queue, in ticks. What is left of its job includes it."""

    since: int
    duration: int
    work_left: int
    operations_left: int
    due: float  # which is infinite for a job with no due date
    weight: float


class Rule(NamedTuple):
    """A rule's key is its `priority`, plus `per_slack` for each tick of slack that the job has.

    The slack is the time by which the job could still wait, and be complete when it is due.
    """

    priority: Callable[[Waiting], float]
    per_slack: float = 0


def dispatch(
    instance: Instance,
    rng: np.random.Generator,
    priority: Callable[[Waiting], float],
    per_slack: float = 0,
) -> Schedule:
    """Build a schedule in which the lowest by a Rule goes first, and chance breaks ties.

    With a choice, an operation joins the queue that it expects to leave first.
    """
    rule = Rule(priority, per_slack)
    if arrays_of(instance).rules or has_joint_timing(instance) or objective_of(instance).limits:
        return _with_resources(instance, rng, rule)
    return _Floor(instance, rng, rule).run()


def _terms_of(instance: Instance) -> list[Waiting]:
    """Describe each operation as it waits from time 0 for its quickest machine."""
    ticks, job_of = instance.ticks, instance.job_of
    ends, last = ticks.cumsum(), np.bincount(job_of).cumsum()[job_of] - 1
    work_left, operations_left = ends[last] - ends + ticks, last - np.arange(len(ticks)) + 1
    dues = [
        math.inf if due is None else float(due * 10**instance.decimals) for due in instance.dues
    ]
    rows = np.stack([ticks, work_left, operations_left, job_of], axis=1).tolist()
    return [
        Waiting(0, duration, work, count, dues[job], float(instance.weights[job]))
        for duration, work, count, job in rows
    ]


def _with_resources(instance: Instance, rng: np.random.Generator, rule: Rule) -> Schedule:
    """Start the lowest by the rule among the operations that can start first in the whole shop."""
    from jspga.solver.encoding import Encoding
    from jspga.solver.routes import Routes

    encoding, terms = Encoding(instance), _terms_of(instance)
    keys, ties = np.array(list(map(rule.priority, terms))), rng.permutation(len(terms))
    # A tick of idling outweighs all that the rule says, and a tick of waiting any rank.
    span = 2 * to_ticks(horizon(instance), instance.decimals) + 2
    waited = Waiting(1, 1, 1, 1, 0, 1)
    waiting = (rule.priority(waited) - rule.priority(waited._replace(since=0))) / span
    urgency = -np.lexsort((ties, keys)).argsort() / len(keys) * (waiting or 0.5)
    latest, per_slack = 0 * urgency, 0.0
    if rule.per_slack:
        urgency, latest, per_slack = _with_slack(keys, ties, terms, rule.per_slack)
    urgency += 3 * instance.ticks.max() * (Routes(instance).latest_starts < np.inf)
    sequence = np.empty(encoding.length, np.int32)
    encoding.kernel.dispatch(urgency, latest, per_slack, 1, 0, 0, sequence, waiting, len(keys))
    try:
        return encoding.schedule(sequence)
    except FailedError as error:
        error.remedy = "A dispatching rule makes only one plan. Use `solve`, which searches."
        raise


def _with_slack(
    keys: NDArray[Any], ties: NDArray[Any], terms: list[Waiting], per_slack: float
) -> tuple[NDArray[Any], NDArray[Any], float]:
    """Give the kernel's urgencies, latest starts and price of slack for a key that changes in time.

    Ranks will not do for such a key, so it is scaled to less than the price of a tick of idling.
    """
    latest = np.array([max(own.due - own.work_left, 0) for own in terms])
    is_finite = np.isfinite(keys) & np.isfinite(latest)
    latest, usual = np.where(is_finite, latest, 0), keys[is_finite]
    lowest = usual.min(initial=0)
    scale = _SPREAD / (usual.max(initial=0) - lowest + per_slack * latest.max() + 1)
    scaled = np.where(
        is_finite, (keys - lowest) * scale, np.where(keys == -np.inf, -_MARGIN, _SPREAD + _MARGIN)
    )
    return -scaled - 1e-6 * scale * ties / len(ties), latest, per_slack * scale


class _Floor:
    def __init__(self, instance: Instance, rng: np.random.Generator, rule: Rule) -> None:
        self._instance, self._rule, self._kernel = instance, rule, Follower(kernel_for(instance))
        self._arrays = arrays = arrays_of(instance)
        self._first, self._machine = arrays.first_option.tolist(), arrays.machine.tolist()
        self._duration = arrays.duration.tolist()
        self._ties = rng.permutation(len(instance.operations)).tolist()
        self._terms = _terms_of(instance)
        self._queues: list[list[tuple[float, int, int]]] = [[] for _ in instance.machine_names]
        self._queued = [0] * len(self._queues)  # the work that waits for each machine
        self._free = [0] * len(self._queues)
        self._last = [-1] * len(self._queues)
        self._ready = arrays.earliest[arrays.first_operation[:-1]].tolist()  # by job
        self._lacking = list(map(len, instance.after))
        self._wholes: list[list[int]] = [[] for _ in instance.jobs]
        for whole, part in arrays.parts.tolist():
            self._wholes[part].append(whole)
        self._events: list[tuple[int, int]] = []  # an arrival by its number, or ~machine

    def run(self) -> Schedule:
        starts, options = np.zeros((2, len(self._ties)), np.int64)
        for job, lacking in enumerate(self._lacking):
            if not lacking:
                heapq.heappush(self._events, (self._ready[job], self._instance.jobs[job][0].number))
        while self._events:
            now, machines = self._events[0][0], []
            while self._events and self._events[0][0] == now:  # the rule sees all of a moment
                event = heapq.heappop(self._events)[1]
                machines.append(~event if event < 0 else self._arrive(event, now))
            for machine in machines:
                if self._queues[machine] and self._free[machine] <= now:
                    option = self._choose(self._queues[machine], now)
                    number = self._arrays.operation[option]
                    starts[number], options[number] = self._begin(option), option
        return schedule_of(self._instance, starts, options)

    def _choose(self, queue: list[tuple[float, int, int]], now: int) -> int:
        """Take the option with the lowest key out of a queue."""
        if not self._rule.per_slack:
            return heapq.heappop(queue)[2]

        def key(entry: tuple[float, int, int]) -> tuple[float, int]:
            priority, tie, option = entry
            terms = self._terms[self._arrays.operation[option]]
            return priority + self._rule.per_slack * max(terms.due - now - terms.work_left, 0), tie

        queue.remove(chosen := min(queue, key=key))
        return chosen[2]

    def _follow(self, option: int, ready: int) -> tuple[int, int]:
        machine = self._machine[option]
        return self._kernel.follow(option, self._last[machine], self._free[machine], ready)

    def _arrive(self, number: int, now: int) -> int:
        option = min(
            range(self._first[number], self._first[number + 1]),
            key=lambda option: self._follow(option, now)[1] + self._queued[self._machine[option]],
        )
        machine = self._machine[option]
        waiting = self._terms[number]._replace(since=now, duration=self._duration[option])
        priority = self._rule.priority(waiting)
        heapq.heappush(self._queues[machine], (priority, self._ties[number], option))
        self._queued[machine] += self._duration[option]
        return int(machine)

    def _begin(self, option: int) -> int:
        """Start an option, and return when. Its set-up may have been done before it arrived."""
        machine = self._machine[option]
        op = self._instance.operations[self._arrays.operation[option]]
        start, end = self._follow(option, self._ready[op.job])
        self._free[machine], self._last[machine] = end, option
        self._queued[machine] -= self._duration[option]
        self._ready[op.job] = done = end + int(self._arrays.wait[op.number])
        heapq.heappush(self._events, (end, ~machine))
        if op is not self._instance.jobs[op.job][-1]:
            self._ready[op.job] = max(done, int(self._arrays.earliest[op.number + 1]))
            heapq.heappush(self._events, (self._ready[op.job], op.number + 1))
            return start
        for whole in self._wholes[op.job]:
            self._ready[whole] = max(self._ready[whole], done)
            self._lacking[whole] -= 1
            if not self._lacking[whole]:
                first = self._instance.jobs[whole][0].number
                heapq.heappush(self._events, (self._ready[whole], first))
        return start
