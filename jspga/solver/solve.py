"""One run of the solver, with its record."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from jspga.kernels.cores import usable_cores
from jspga.kernels.local_search import Improved, LocalSearch
from jspga.model.checker import check
from jspga.model.errors import InputError
from jspga.model.instance import Instance
from jspga.model.result import (
    DEFAULT_SECONDS,
    MOST_ITERATIONS,
    MOST_THREADS,
    Result,
    Watch,
    require_search_inputs,
    time_limit_of,
    whole_number,
)
from jspga.model.schedule import Schedule, from_ticks
from jspga.model.times import Time
from jspga.solver.bound import lower_bound
from jspga.solver.budget import Budget, IterationBudget, TimeBudget
from jspga.solver.first_schedules import sequence_of
from jspga.solver.memetic import evolve
from jspga.solver.workers import Workers

_SECONDS_AN_OPERATION_TO_RETURN = 2e-6


@dataclass(frozen=True, kw_only=True)
class Solution(Result):
    """`optimal` means that the makespan meets the lower bound. If not, it may still be."""

    lower_bound: Time
    optimal: bool
    generations: int
    iterations: int

    @property
    def gap(self) -> float:
        """The most that the makespan can be above the optimum, as a share of the lower bound."""
        return 0.0 if self.optimal else float(self.makespan) / float(self.lower_bound) - 1


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    start: Schedule | None = None,
    watch: Watch | None = None,
) -> Solution:
    """Find a good schedule in `time_limit` seconds, 10 by default, on all cores.

    With a count of `iterations` instead, a seed gives the same result on any number of `threads`.
    The result is never worse than a feasible `start`. `watch` is as for `run`.
    """
    return solve_within(instance, time_limit, iterations, threads, seed, start, watch, reserve=0)


def solve_within(
    instance: Instance,
    time_limit: float | None,
    iterations: int | None,
    threads: int | None,
    seed: int,
    start: Schedule | None,
    watch: Watch | None,
    reserve: float,
) -> Solution:
    """`reserve` is seconds of the time limit that the caller needs afterwards."""
    began = time.perf_counter()
    require_search_inputs(instance, seed)
    threads = (
        usable_cores() if threads is None else whole_number("threads", threads, 1, MOST_THREADS)
    )
    settings = _settings(instance, time_limit, iterations, start)
    reserve += _SECONDS_AN_OPERATION_TO_RETURN * len(instance.operations)
    seconds = (settings["time_limit"] or math.inf) - reserve - (time.perf_counter() - began)
    progress = Progress(instance, seconds, settings["iterations"], threads)
    history, clock = [], []
    for entry in progress.improvements(np.random.Generator(np.random.PCG64(seed)), start, watch):
        history.append(entry)
        clock.append(round(time.perf_counter() - began, 6))

    schedule = progress.schedule()
    elapsed = round(time.perf_counter() - began, 6)
    return Solution(
        schedule=schedule,
        settings=settings,
        seed=int(seed),
        interrupted=progress.interrupted,
        lower_bound=instance.time(progress.bound),
        optimal=progress.best.makespan <= progress.bound,
        generations=progress.generations,
        iterations=progress.iterations,
        history=history,
        timing=dict(seconds=elapsed, history_seconds=clock, threads=threads),
    )


class Progress:
    """A run as it goes on. Its time counts from here."""

    best: Improved

    def __init__(
        self, instance: Instance, seconds: float, iterations: int | None, threads: int
    ) -> None:
        operations = len(instance.operations)
        self._budget: Budget = (
            IterationBudget(iterations, operations)
            if iterations
            else TimeBudget(time.perf_counter(), seconds, threads, operations)
        )
        self._instance, self._threads = instance, threads
        self._kernel = LocalSearch(instance.job_of, instance.machine_of, instance.ticks)
        self.bound = lower_bound(instance)
        self.generations = self.iterations = 0
        self.interrupted = False

    def improvements(
        self, rng: np.random.Generator, start: Schedule | None = None, watch: Watch | None = None
    ) -> Iterator[dict[str, Any]]:
        """An entry of the history for each, of which there is at least one."""
        instance, kernel, budget = self._instance, self._kernel, self._budget

        def watch_ticks(best: int) -> bool | None:
            return watch(budget.spent(), instance.time(best)) if watch else None

        first = None if start is None else sequence_of(start)
        with Workers(kernel, self._threads, budget, self.bound, watch_ticks) as workers:
            for generation, found in evolve(instance, kernel, workers, budget, rng, first):
                better = not self.generations or found.makespan < self.best.makespan
                self.generations, self.iterations = generation, self.iterations + found.iterations
                if better:
                    self.best, makespan = found, instance.time(found.makespan)
                    yield dict(generation=generation, iterations=self.iterations, makespan=makespan)
                if self.best.makespan <= self.bound:
                    return
        self.interrupted = workers.interrupted

    def schedule(self) -> Schedule:
        return from_ticks(self._instance, self._kernel.starts(self.best.sequence).tolist())


def _settings(instance: Instance, time_limit: Any, iterations: Any, start: Any) -> dict[str, Any]:
    if iterations is not None:
        if time_limit is not None:
            raise InputError("both a time limit and iterations were given", "Give one of them.")
        iterations = whole_number("iterations", iterations, 1, MOST_ITERATIONS)
    else:
        time_limit = time_limit_of(DEFAULT_SECONDS if time_limit is None else time_limit)
    if start is not None:
        if not isinstance(start, Schedule) or start.instance.sha256 != instance.sha256:
            raise InputError("the start is not a Schedule of this instance", "See read_schedule.")
        if not (verdict := check(start)).feasible:
            remedy = "Mend it, or leave it out. `jspga check` lists every clash."
            raise InputError(f"the start is infeasible: {verdict.reasons[0]}", remedy)
    starts = None if start is None else list(map(list, start.starts))
    return dict(time_limit=time_limit, iterations=iterations, start=starts)
