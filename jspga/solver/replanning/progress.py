"""A run of the solver that plans again: first for the objective, and then for nearness."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from jspga.kernels.local_search import Sequence
from jspga.model.errors import note
from jspga.model.instance import Instance
from jspga.model.old_plan import OldPlan, Standing, changes
from jspga.model.result import Watch
from jspga.model.schedule import Schedule, standing
from jspga.solver.engine import Engine
from jspga.solver.progress import Progress
from jspga.solver.replanning.begun import Begun
from jspga.solver.replanning.resumed import Resumed, schedule_of

_FOR_NEARNESS = 0.25  # of the budget
_SECONDS_AN_OPERATION_TO_HOLD = 8e-5
_MOST_NOTES = 10


def replanning(
    instance: Instance, old: Standing, seconds: float, iterations: int | None, threads: int
) -> Progress:
    began, begun = time.perf_counter(), Begun(instance, *old)
    for reason in begun.lost[:_MOST_NOTES]:
        note(f"{reason}; it is planned again")
    if more := begun.lost[_MOST_NOTES:]:
        note(f"{len(more):,} more that had begun are planned again; a result in JSON lists them")
    seconds -= time.perf_counter() - began
    return (Replanning if begun.left else Finished)(begun, old.plan, seconds, iterations, threads)


class Replanning(Progress):
    def __init__(
        self, begun: Begun, old: OldPlan, seconds: float, iterations: int | None, threads: int
    ) -> None:
        self._begun, self._old = begun, old
        seconds -= min(_SECONDS_AN_OPERATION_TO_HOLD * len(begun.left), 2)
        super().__init__(begun.instance, seconds, iterations, threads)

    def changes(self) -> dict[str, Any]:
        begun = {"kept": len(self._begun.kept), "not_kept": self._begun.lost}
        return begun | changes(self._old, self.schedule())

    def _prepared(self) -> tuple[Engine, float]:
        self._resumed = Resumed(self._begun)
        return self._resumed, _FOR_NEARNESS

    def _first(self, start: Schedule | None) -> Sequence:
        return self._resumed.as_before

    def _conclude(
        self, rng: np.random.Generator, start: Schedule | None, watch: Watch | None
    ) -> Iterator[dict[str, Any]]:
        """From the old plan, and from the best one. Each has half of the moves."""
        engine, beacon, before = self._resumed, self._resumed.beacon(), self.schedule()
        objective, seed = engine.value_of(self._sequence)[0], int(rng.integers(2**63))
        seconds = max(self._end - time.perf_counter(), 0) * min(self._threads / 2, 1)
        limits = 0 if self.interrupted else self._tie_moves // 2, seconds, beacon
        with ThreadPoolExecutor(self._threads) as pool:
            futures = [
                pool.submit(engine.approach, sequence, objective, seed, *limits)
                for sequence in (engine.as_before, self._sequence)
            ]
            try:
                while wait(futures, 0.05).not_done and not self.interrupted:
                    self.interrupted = bool(watch and watch(1, before.value))
            finally:
                beacon.stop()
        found = [future.result() for future in futures]
        self.iterations += sum(one.iterations for one in found)
        sequences = [engine.as_before, *(one.sequence for one in found)]
        least = min(engine.in_units(one.value[0]) for one in found)
        distinct = {one.tobytes(): one for one in sequences}.values()
        good = (one for one in distinct if engine.in_units(engine.value_of(one)[0]) <= least)
        self._schedule = min(map(engine.held_schedule, good), key=self._rank)
        if standing(self._schedule) != standing(before):
            yield self._entry(None)

    def _rank(self, schedule: Schedule) -> tuple[Any, ...]:
        moves = changes(self._old, schedule)
        return schedule.value, moves["moved"], moves["to_another_machine"], standing(schedule)


class Finished(Replanning):
    """Everything has begun, so there is nothing to search."""

    def __init__(self, begun: Begun, old: OldPlan, *limits: Any) -> None:
        self._begun, self._old, self._instance = begun, old, begun.instance
        self._schedule = schedule_of(
            begun, {op: (p.start, p.machine) for op, p in begun.kept.items()}
        )
        self.lower_bound, self.interrupted = self._schedule.value, False
        self.generations = self.iterations = 0

    def improvements(self, *_: Any, **__: Any) -> Iterator[dict[str, Any]]:
        yield self._entry(None)
