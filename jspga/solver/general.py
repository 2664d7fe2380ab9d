"""The engine for any shop: annealing and tabu search."""

import time

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.any_shop import Incumbent, Shop
from jspga.kernels.sequences import ENDLESS, Improved, Sequence, Value
from jspga.model import times
from jspga.model.arrays import value_decimals, weight_decimals
from jspga.model.schedule import Schedule, loads_of, slots_of
from jspga.model.times import Time
from jspga.solver.encodings import Encoding
from jspga.solver.engine import Effort, Start
from jspga.solver.priorities import Rules
from jspga.solver.real_bounds import bounds_of
from jspga.solver.routes import Routes

_MOVES_AN_ITERATION = 3  # of annealing, in the time of one of tabu search
_BLENDED = 0.45  # of the way from the mother to the father
_ANNEALED = 0.7  # of a search for the makespan, where set-ups or breaks blur the tabu estimates
# In mean durations, for tardiness and for the makespan. A child is heated a little less.
_TEMPERATURES, _REHEATED = {True: (1.7, 0.2), False: (1.2, 0.05)}, 0.8
_MOST_COOLER = 2  # for tardiness: a choice of machines gives ways round that need less heat
_MOST_FOR_RULES, _SWEEPS_THAT_HALVE_IT = 0.6, 300


class General:
    def __init__(self, encoding: Encoding, tabu_only: bool = False) -> None:
        self._instance, self._arrays = instance, _ = encoding.instance, encoding.arrays
        self.encoding, self._kernel, operations = encoding, encoding.kernel, encoding.size
        routes = Routes(instance)
        self._rules = Rules(encoding, routes)
        self._seconds_a_move = 5e-7 + 5e-9 * operations
        self._hot, self._cold = _TEMPERATURES[self._arrays.for_tardiness]
        if self._arrays.for_tardiness:
            self.effort, self._annealed = Effort(operations, self._seconds_a_move, 300), 1.0
            cooler = min(len(self._arrays.machine) / operations, _MOST_COOLER)
            self._hot, self._cold = self._hot / cooler, self._cold / cooler
        else:
            self.effort = Effort(operations, 2e-6 + 1.5e-8 * operations, 30)
            self._annealed = _ANNEALED if instance.setups or any(instance.breaks) else 0
        if not isinstance(self._kernel, Shop):  # the tabu search knows of machines alone
            self._seconds_a_move = 5e-7 + 1e-8 * operations
            self.effort, self._annealed = Effort(operations, self._seconds_a_move, 300), 1.0
        self._has_tails = (
            isinstance(self._kernel, Shop) and self._kernel.has_tails_by_job and not tabu_only
        )
        if self._has_tails:
            self.effort, self._annealed = Effort(operations, 6 * self._seconds_a_move, 17), 0
        exact = bounds_of(instance, routes)
        self.lower_bound = times.from_ticks(exact[0], value_decimals(instance))
        self.bound: Value = float(exact[0]), float(exact[1])  # as the kernels compare it
        # With no lateness left, the rest of the time goes to the makespan.
        self._settles_ties = self._arrays.for_tardiness and self.bound[0] == 0
        if tabu_only:
            self._annealed, self._settles_ties = 0, False

    def is_met(self, value: Value) -> bool:
        return value <= self.bound if self._settles_ties else value[0] <= self.bound[0]

    def incumbent(self) -> Incumbent:
        return Incumbent()

    def prepare(self, start: Start, seconds: float, incumbent: Incumbent) -> Start:
        return start  # its dispatching rules take a share of the search's own time

    def improve(
        self, start: Start, iterations: int, seconds: float, incumbent: Incumbent
    ) -> Improved:
        """Annealing and then tabu search. Each has its share of the budget."""
        end, share = time.perf_counter() + seconds, self._annealed
        if start.sequence is None:
            sequence = self._first(start.seed, iterations, seconds, incumbent)
        else:
            sequence = start.sequence if start.guide is None else self._blend(start)
        seconds, done = end - time.perf_counter(), int(share * iterations)
        if share:
            moves = done * (1 if share == 1 else _MOVES_AN_ITERATION)
            limits = min(moves, ENDLESS), share * seconds
            found = self._anneal(start._replace(sequence=sequence), *limits, incumbent)
            if share == 1:
                return found
            sequence, done = found.sequence, found.iterations // _MOVES_AN_ITERATION
        assert isinstance(self._kernel, Shop)
        best, limits = np.empty_like(sequence), (iterations - done, end - time.perf_counter())
        search = self._kernel.search_with_tails if self._has_tails else self._kernel.tabu_search
        value, more = search(sequence, *limits, self.bound[0], start.seed, incumbent, best)
        if self._settles_ties and not value[0]:
            limits = iterations - done - more, end - time.perf_counter()
            found = self._anneal(start._replace(sequence=best), *limits, incumbent)
            return found._replace(iterations=found.iterations + done + more)
        return Improved(best, value, done + more)

    def _first(self, seed: int, iterations: int, seconds: float, incumbent: Incumbent) -> Sequence:
        """The fewer moves a search has for each operation, the more a good start is worth."""
        effort = self.effort
        seconds_of_work = min(seconds, iterations * effort.seconds_an_iteration)
        sweeps = max(seconds_of_work, 0) / self._seconds_a_move / effort.operations
        share = _MOST_FOR_RULES / (1 + sweeps / _SWEEPS_THAT_HALVE_IT)
        end = time.perf_counter() + share * seconds
        tries = share * iterations * effort.seconds_an_iteration / (5e-5 + 5e-7 * effort.operations)
        climb = enumerate(self._rules.climb(np.random.default_rng(seed)), 1)
        return next(
            sequence
            for count, (value, sequence) in climb
            if count >= tries
            or time.perf_counter() >= end
            or incumbent.stopped
            or self.is_met(value)
        )

    def _anneal(self, start: Start, moves: int, seconds: float, incumbent: Incumbent) -> Improved:
        assert start.sequence is not None
        limits = moves, seconds, self._hot * (1 if start.guide is None else _REHEATED), self._cold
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
        places = np.array(list(map(self.encoding.places, (mother, father))))
        from_father = np.random.default_rng(seed).random(size=len(places[0])) < _BLENDED
        order = np.argsort([1 - _BLENDED, _BLENDED] @ places, kind="stable")
        return self.encoding.mixed(mother, father, from_father, order)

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
