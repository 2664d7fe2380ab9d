"""The engine for any shop: sweeps, annealing and tabu search."""

import time

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.any_shop import Shop
from jspga.kernels.local_search import Incumbent
from jspga.kernels.sequences import ENDLESS, Improved, Sequence, Value
from jspga.model import times
from jspga.model.arrays import value_decimals, weight_decimals
from jspga.model.schedule import Schedule, loads_of, slots_of
from jspga.model.times import Time
from jspga.solver.encodings import Encoding
from jspga.solver.engine import Start, some_jobs
from jspga.solver.methods import Method, annealing_alone, method_for
from jspga.solver.priorities import Rules
from jspga.solver.real_bounds import bounds_of
from jspga.solver.routes import Routes

_MOVES_AN_ITERATION = 3  # of annealing, in the time of one of tabu search
_BLENDED = 0.45  # of the way from the mother to the father
_REHEATED = 0.8  # of the temperature at which a founder is annealed
_MOST_FOR_RULES, _SWEEPS_THAT_HALVE_IT = 0.6, 300


class General:
    def __init__(self, encoding: Encoding, tabu_only: bool = False) -> None:
        self._instance, self._arrays = instance, _ = encoding.instance, encoding.arrays
        self.encoding, self._kernel = encoding, encoding.kernel
        routes = Routes(instance)
        self._rules, self._links = Rules(encoding, routes), routes.links
        exact = bounds_of(instance, routes)
        self.lower_bound = times.from_ticks(exact[0], value_decimals(instance))
        self.bound: Value = float(exact[0]), float(exact[1])  # as the kernels compare it
        # With no lateness left, the rest of the time goes to the makespan.
        self._settles_ties = self._arrays.for_tardiness and self.bound[0] == 0 and not tabu_only
        self._method = method_for(encoding, tabu_only)
        if self._settles_ties:  # if a mere rule is punctual, the budget is shared out for that too
            self._method = self._method_from(next(self._rules.climb(np.random.default_rng(0)))[1])
        self.effort = self._method.effort

    def _method_from(self, sequence: Sequence) -> Method:
        """Sweeps for tardiness ignore the makespan, which is all that is left once none is late."""
        if self._settles_ties and not self.value_of(sequence)[0]:
            return annealing_alone(self.encoding)
        return self._method

    def is_met(self, value: Value) -> bool:
        return value <= self.bound if self._settles_ties else value[0] <= self.bound[0]

    def prepare(self, start: Start, seconds: float, incumbent: Incumbent) -> Start:
        return start  # its dispatching rules take a share of the search's own time

    def improve(
        self, start: Start, iterations: int, seconds: float, incumbent: Incumbent
    ) -> Improved:
        end, done = time.perf_counter() + seconds, 0
        if start.sequence is None:
            first = self._first(start.seed, iterations, seconds, incumbent)
            start = start._replace(sequence=first)
        assert start.sequence is not None
        method = self._method_from(start.sequence)
        if start.guide is not None and not (method.sweeps and method.sweeps.recombines):
            start = start._replace(sequence=self._blend(start))

        def left(share: float = 1) -> tuple[int, float]:
            return int(share * (iterations - done)), share * (end - time.perf_counter())

        if method.sweeps and iterations:
            assert isinstance(self._kernel, Shop)
            goal = self.effort, self.bound[0], incumbent
            found = method.sweeps.improve(self._kernel, start, left(), *goal)
            start, done = start._replace(sequence=found.sequence), found.iterations
        if method.annealed:
            each = 1 if method.annealed == 1 else _MOVES_AN_ITERATION
            share, seconds = left(method.annealed)
            found = self._anneal(start, method, (min(each * share, ENDLESS), seconds), incumbent)
            start, done = start._replace(sequence=found.sequence), done + found.iterations // each
        if method.annealed < 1:
            found = self._tabu_search(start, *left(), incumbent)
            done += found.iterations
        return found._replace(iterations=done)

    def _tabu_search(
        self, start: Start, iterations: int, seconds: float, incumbent: Incumbent
    ) -> Improved:
        kernel = self._kernel
        assert isinstance(kernel, Shop) and start.sequence is not None
        best, limits = np.empty_like(start.sequence), (iterations, seconds, self.bound[0])
        return Improved(
            best, *kernel.tabu_search(start.sequence, *limits, start.seed, incumbent, best)
        )

    def _first(self, seed: int, iterations: int, seconds: float, incumbent: Incumbent) -> Sequence:
        """The fewer moves a search has for each operation, the more a good start is worth."""
        effort = self.effort
        seconds_of_work = min(seconds, iterations * effort.seconds_an_iteration)
        sweeps = max(seconds_of_work, 0) / self._method.seconds_a_move / effort.operations
        share = _MOST_FOR_RULES / (1 + sweeps / _SWEEPS_THAT_HALVE_IT)
        end = time.perf_counter() + share * seconds
        tries = share * iterations * effort.seconds_an_iteration / (5e-5 + 5e-7 * effort.operations)
        noise = self._method.noise if iterations else 0  # with no search to follow, it only harms
        climb = enumerate(self._rules.climb(np.random.default_rng(seed), noise), 1)
        return next(
            sequence
            for count, (value, sequence) in climb
            if count >= tries
            or time.perf_counter() >= end
            or incumbent.stopped
            or self.is_met(value)
        )

    def _anneal(
        self, start: Start, method: Method, budget: tuple[int, float], incumbent: Incumbent
    ) -> Improved:
        assert start.sequence is not None
        hot = method.hot * (1 if start.guide is None else _REHEATED)
        limits = *budget, hot, method.cold
        best, goal = np.empty_like(start.sequence), (self.bound, self._settles_ties)
        found = self._kernel.anneal(start.sequence, *limits, *goal, start.seed, incumbent, best)
        return Improved(best, *found)

    def settle_ties(
        self, sequence: Sequence, seed: int, iterations: int, seconds: float
    ) -> Improved:
        """Improve the other objective, at no cost to the first."""
        value, best = self.value_of(sequence), np.empty_like(sequence)
        limits, goal = (iterations, seconds, 0.5, 0.02), ((value[0], self.bound[1]), True)
        return Improved(
            best, *self._kernel.anneal(sequence, *limits, *goal, seed, Incumbent(), best)
        )

    def _blend(self, start: Start) -> Sequence:
        """Part of the way to the guide. A mean of two orders keeps each precedence of both."""
        mother, seed, father = start
        assert mother is not None and father is not None
        hers, his = map(self.encoding.places, (mother, father))
        rng, arrays = np.random.default_rng(seed), self._arrays
        from_father = rng.random(size=len(hers)) < _BLENDED
        places = (1 - _BLENDED) * hers + _BLENDED * his
        if self._method.takes_whole_jobs and rng.random() < 0.5:
            from_father = some_jobs(arrays.job, rng)
            places = np.where(from_father, his, hers).astype(float)
            edges = np.searchsorted(arrays.job, np.arange(len(arrays.due) + 1))
            for whole, part in self._links:  # the two may come from different parents
                own = places[edges[whole] : edges[whole + 1]]
                own.clip(places[edges[part + 1] - 1] + 0.5, out=own)
        return self.encoding.mixed(mother, father, from_father, places.argsort(kind="stable"))

    def places(self, sequences: NDArray[np.int32]) -> NDArray[np.int64]:
        options = sequences[:, : self.encoding.size]
        by_machine = self._arrays.machine[options].argsort(kind="stable")
        return np.take_along_axis(self._arrays.operation[options], by_machine, axis=1).argsort()

    def sequence_of(self, schedule: Schedule) -> Sequence:
        slots = slots_of(schedule)
        in_order = (op for load in loads_of(schedule) for op in load)
        return self.encoding.sequence({op.number: slots[op] for op in in_order})

    def value_of(self, sequence: Sequence) -> Value:
        return self.encoding.timed(sequence)[0]

    def schedule(self, sequence: Sequence) -> Schedule:
        return self.encoding.schedule(sequence)

    def in_units(self, objective: float) -> Time:
        return self.measures((objective, objective))[self._instance.objective]

    def measures(self, value: Value) -> dict[str, Time]:
        makespan, tardiness = value[::-1] if self._arrays.for_tardiness else value
        places = self._instance.decimals
        return {
            "makespan": times.from_ticks(round(makespan), places),
            "tardiness": times.from_ticks(
                round(tardiness), places + weight_decimals(self._instance)
            ),
        }
