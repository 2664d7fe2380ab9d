"""A run of the solver that plans again: first for the objective, and then for nearness."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from jspga.kernels.sequences import Sequence
from jspga.model.errors import note
from jspga.model.instance import Instance
from jspga.model.old_plan import OldPlan, PlanSoFar, changes
from jspga.model.result import Watch
from jspga.model.schedule import Schedule, from_slots, objectives
from jspga.model.timeline import with_its_past
from jspga.solver.engine import Engine
from jspga.solver.progress import Progress
from jspga.solver.replanning.engine import Replanner
from jspga.solver.replanning.pinning import Pinned, pin_started

_FOR_NEARNESS = 0.25  # of the budget
_SECONDS_AN_OPERATION_TO_WAIT = 8e-5
_MOST_NOTES = 10


def replanning(
    instance: Instance, old: PlanSoFar, seconds: float, iterations: int | None, threads: int
) -> Progress:
    began, pinned = time.perf_counter(), pin_started(instance, old)
    for reason in pinned.refused[:_MOST_NOTES]:
        note(f"{reason}; it is planned again")
    if more := pinned.refused[_MOST_NOTES:]:
        note(f"{len(more):,} more that had begun are planned again; a result in JSON lists them")
    seconds -= time.perf_counter() - began
    is_finished = pinned.count_started() == len(instance.operations)
    return (Finished if is_finished else Replanning)(
        instance, pinned, old.plan, seconds, iterations, threads
    )


class Replanning(Progress):
    def __init__(
        self, instance: Instance, pinned: Pinned, old: OldPlan, seconds: float, *limits: Any
    ) -> None:
        self._pinned, self._old = pinned, old
        seconds -= min(
            _SECONDS_AN_OPERATION_TO_WAIT * (len(instance.operations) - pinned.count_started()), 2
        )
        super().__init__(instance, seconds, *limits)

    def changes(self) -> dict[str, Any]:
        started = {"kept": self._pinned.count_started(), "not_kept": self._pinned.refused}
        return started | changes(self._old, self.schedule())

    def _prepared(self) -> tuple[Engine, float]:
        self._replanner = Replanner(self._instance, self._pinned)
        return self._replanner, _FOR_NEARNESS

    def _first(self, start: Schedule | None) -> Sequence:
        return self._replanner.as_before

    def _conclude(
        self, rng: np.random.Generator, start: Schedule | None, watch: Watch | None
    ) -> Iterator[dict[str, Any]]:
        """From the old plan, and from the best one. Each has half of the moves."""
        engine, incumbent, before = self._replanner, self._replanner.incumbent(), self.schedule()
        objective, seed = engine.value_of(self._sequence)[0], int(rng.integers(2**63))
        seconds = max(self._end - time.perf_counter(), 0) * min(self._threads / 2, 1)
        limits = 0 if self.interrupted else self._tie_moves // 2, seconds, incumbent
        with ThreadPoolExecutor(self._threads) as pool:
            futures = [
                pool.submit(engine.approach, sequence, objective, seed, *limits)
                for sequence in (engine.as_before, self._sequence)
            ]
            try:
                while wait(futures, 0.05).not_done and not self.interrupted:
                    self.interrupted = bool(watch and watch(1, before.value))
            finally:
                incumbent.stop()
        found = [future.result() for future in futures]
        self.iterations += sum(one.iterations for one in found)
        sequences = [engine.as_before, *(one.sequence for one in found)]
        least = min(engine.in_units(one.value[0]) for one in found)
        distinct = {one.tobytes(): one for one in sequences}.values()
        good = (one for one in distinct if engine.in_units(engine.value_of(one)[0]) <= least)
        self._schedule = min(map(engine.schedule_near_the_old, good), key=self._rank)
        if objectives(self._schedule) != objectives(before):
            yield self._entry(None)

    def _rank(self, schedule: Schedule) -> tuple[Any, ...]:
        moves = changes(self._old, schedule)
        return schedule.value, moves["moved"], moves["to_another_machine"], objectives(schedule)


class Finished(Replanning):
    """Everything has begun, so there is nothing to search."""

    def __init__(self, instance: Instance, pinned: Pinned, old: OldPlan, *limits: Any) -> None:
        self._instance, self._pinned, self._old = instance, pinned, old
        self._schedule = from_slots(instance, with_its_past(pinned.instance, pinned.now)[1])
        self.lower_bound, self.interrupted = self._schedule.value, False
        self.generations = self.iterations = 0

    def improvements(self, *_: Any, **__: Any) -> Iterator[dict[str, Any]]:
        yield self._entry(None)
