"""A run of the solver that plans again: first for the objective, and then for nearness."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from jspga.kernels.local_search import Incumbent
from jspga.kernels.sequences import INFEASIBLE, Sequence, Value
from jspga.model.objective import objective_of
from jspga.model.result import Watch
from jspga.model.schedule import Schedule, from_slots
from jspga.planner.replanning.engine import Replanner
from jspga.planner.replanning.missed_limits import note_misses
from jspga.planner.replanning.nearness import Nearness
from jspga.planner.replanning.old_plan import changes
from jspga.planner.replanning.situation import Situation
from jspga.solver import constants
from jspga.solver.engine import Engine
from jspga.solver.feasibility import SearchWithCpSat, require_no_plain_contradiction
from jspga.solver.search import Search

_FOR_NEARNESS = 0.25  # of the budget
_SECONDS_AN_OPERATION_TO_WAIT = 8e-5


def replanning(
    situation: Situation, seconds: float, iterations: int | None, threads: int
) -> Search:
    began = time.perf_counter()
    if not situation.past:
        require_no_plain_contradiction(situation.instance)
    seconds -= time.perf_counter() - began
    return (Replanning if situation.left() else Finished)(situation, seconds, iterations, threads)


class Replanning(SearchWithCpSat):
    """The proofs know no past, so they apply only while there is none, as in a new workbook."""

    def __init__(self, situation: Situation, seconds: float, *limits: Any) -> None:
        self._situation = situation
        seconds -= min(_SECONDS_AN_OPERATION_TO_WAIT * len(situation.old), 2)
        super().__init__(situation.instance, seconds, *limits)

    def changes(self) -> dict[str, Any]:
        started = {"kept": len(self._situation.past.begun), "not_kept": self._situation.refused}
        return started | changes(self._situation.plan, self.schedule())

    def _prepared(self) -> tuple[Engine, float]:
        self._replanner = Replanner(self._situation)
        share = _FOR_NEARNESS if self._situation.plan.entries else constants.SHARE_FOR_TIES
        return self._replanner, share

    def _can_ask(self) -> bool:
        return not self._situation.past and super()._can_ask()

    def _first(self, start: Schedule | None) -> Sequence | None:
        if start:
            return super()._first(start)
        return self._replanner.as_before if self._situation.plan.entries else None

    def improvements(
        self, rng: np.random.Generator, start: Schedule | None = None, watch: Watch | None = None
    ) -> Iterator[dict[str, Any]]:
        yield from super().improvements(rng, start, watch)
        note_misses(self.schedule(), self._situation.past)

    def _evolved(
        self,
        rng: np.random.Generator,
        first: Sequence | None,
        watch: Watch | None,
        may_ask: bool = False,
    ) -> Iterator[dict[str, Any]]:
        """If no plan is found, ease the waits after begun steps, and go on with half the rest."""
        yield from super()._evolved(rng, first, watch, may_ask)
        has_running_waits = bool(self._replanner.encoding.state.latest_starts)
        if self._has_a_plan or not (may_ask and has_running_waits) or self._situation.unchanged():
            return
        self._replanner, self._sequence = self._replanner.with_waits_eased(self._sequence)
        self._engine, self._best = (
            self._replanner,
            self._replanner.encoding.value_of(self._sequence),
        )
        if self._has_a_plan:
            yield self._entry(self._best)
        if not self.interrupted and (half := self._rest_of_the_budget(0.5)):
            self._budget, self._tie_moves = half, self._tie_moves // 2
            yield from super()._evolved(rng, self._sequence, watch)

    def _conclude(
        self, rng: np.random.Generator, start: Schedule | None, watch: Watch | None
    ) -> Iterator[dict[str, Any]]:
        """Search for nearness from the old plan and from the best one, with half the moves each."""
        if not self._situation.plan.entries:
            yield from super()._conclude(rng, start, watch)
            return
        engine, incumbent = self._replanner, Incumbent()
        # With rare rules, no sequence may give all of the old plan.
        unchanged = self._situation.unchanged() if engine.encoding.arrays.rules else None
        if (value := engine.encoding.value_of(self._sequence))[0] >= INFEASIBLE:
            self._schedule = unchanged or self.schedule()  # which names the rule that is broken
            yield self._entry(None)
            return
        reported = self._entry(value)
        nearness, seed = Nearness(engine, self._sequence), int(rng.integers(2**63))
        seconds = max(self._end - time.perf_counter(), 0) * min(self._threads / 2, 1)
        limits = 0 if self.interrupted else self._tie_moves // 2, seconds, incumbent
        with ThreadPoolExecutor(self._threads) as pool:
            starts = engine.as_before, self._sequence
            futures = [pool.submit(nearness.search, first, seed, *limits) for first in starts]
            try:
                while wait(futures, 0.05).not_done and not self.interrupted:
                    self.interrupted = bool(watch and watch(1, self._in_units(value[0])))
            finally:
                incumbent.stop()
        found = [future.result() for future in futures]
        self.iterations += sum(moves for _, moves in found)
        nearer = (sequence for some, _ in found for sequence in some)
        self._schedule = nearness.nearest([self._sequence, *nearer])
        if unchanged and unchanged.value <= self._schedule.value:
            self._schedule = unchanged
        if self._entry(None) != reported | {"iterations": self.iterations}:
            yield self._entry(None)

    def _entry(self, value: Value | None) -> dict[str, Any]:
        return super()._entry(value if value and self._replanner.is_exact else None)


class Finished(Replanning):
    """Everything has begun, so there is nothing to search."""

    def __init__(self, situation: Situation, *limits: Any) -> None:
        self._keep(situation, from_slots(situation.instance, situation.facts(), situation.past))
        self.lower_bound = self.schedule().value

    def _keep(self, situation: Situation, schedule: Schedule) -> None:
        self._instance, self._situation, self._schedule = situation.instance, situation, schedule
        self._objective, self.interrupted = objective_of(situation.instance), False
        self.generations = self.iterations = 0

    def improvements(self, *_: Any, **__: Any) -> Iterator[dict[str, Any]]:
        yield self._entry(None)
