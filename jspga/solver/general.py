"""The engine for any shop: sweeps, slice sweeps, annealing and tabu search."""

import time
from functools import partial

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.any_shop import Run
from jspga.kernels.local_search import Incumbent
from jspga.kernels.sequences import INFEASIBLE, Improved, Sequence, Value
from jspga.model.arrays import as_value, in_units
from jspga.model.objective import Ranked, objective_of
from jspga.model.schedule import Schedule, loads_of, slots_of
from jspga.model.terms import Costs
from jspga.solver import constants, methods
from jspga.solver.encoding import Encoding
from jspga.solver.engine import Start
from jspga.solver.methods import Method
from jspga.solver.priorities import Rules
from jspga.solver.real_bounds import bounds_of
from jspga.solver.routes import Routes
from jspga.solver.slices import sliced
from jspga.solver.sweeps import swept


class General:
    def __init__(self, encoding: Encoding, tabu_only: bool = False) -> None:
        self.encoding, self._instance = encoding, encoding.instance
        self.objective = objective_of(self._instance)
        routes = Routes(self._instance)
        factors = Costs(*encoding.arrays.objective.factors)
        # A dispatching rule never waits, so it would be tuned to be slow if earliness counted.
        judge = encoding.with_factors(factors._replace(earliness=0)) if factors.earliness else None
        self._rules = Rules(judge or encoding, routes)
        self.least_costs = bounds_of(self._instance, routes, encoding.state)
        self.bound = as_value(self._instance, self.objective.ranked(self.least_costs))
        # With no lateness left, the rest of the time goes to the makespan.
        self._settles_ties = self.objective.is_sum and self.bound[0] == 0 and not tabu_only
        self._method = (methods.tabu_search_alone if tabu_only else methods.method_for)(encoding)
        # If the sweeps have nothing to gain on a mere rule, the budget is shared out for that too.
        if self._settles_ties or self._method.surrogate:
            self._method = self._method_from(next(self._rules.climb(np.random.default_rng(0)))[1])
        self.effort = self._method.effort

    def _method_from(self, sequence: Sequence) -> Method:
        """Sweeps for tardiness ignore the makespan, which is all that is left once none is late."""
        is_punctual = self._settles_ties and not self.encoding.value_of(sequence)[0]
        if is_punctual or (self._method.surrogate and not self._method.surrogate.fits(sequence)):
            return methods.annealing_alone(self.encoding)
        return self._method

    def is_met(self, value: Value) -> bool:
        return value <= self.bound if self._settles_ties else value[0] <= self.bound[0]

    def prepare(self, start: Start, seconds: float, incumbent: Incumbent) -> Start:
        return start  # the dispatching rules take a share of the search's own time

    def improve(
        self, start: Start, iterations: int, seconds: float, incumbent: Incumbent
    ) -> Improved:
        end, done, kernel = time.perf_counter() + seconds, 0, self.encoding.kernel
        sequence = start.sequence
        if sequence is None:
            sequence = self._first(start.seed, iterations, seconds, incumbent)
        method, is_child = self._method_from(sequence), start.guide is not None
        if is_child and not (
            method.sweeps and (method.sweeps.recombines or method.sweeps.gives_up)
        ):
            sequence = self._blend(start)

        heat = constants.REHEATED if is_child else 1
        cooling = method.cooling._replace(hot=heat * method.cooling.hot)

        def rest() -> Run:
            seconds = end - time.perf_counter()
            return Run(iterations - done, seconds, self.bound, start.seed, incumbent, cooling)

        if method.sweeps and iterations:
            start = start._replace(sequence=sequence)
            sweep = method.surrogate.swept if method.surrogate else partial(swept, kernel)
            sequence, _, done = sweep(method.sweeps, start, rest(), self.effort)
        if method.slices and iterations:
            slice_ = method.surrogate.sliced if method.surrogate else partial(sliced, self.encoding)
            heat *= constants.SLICES_AFTER_SWEEPS if method.sweeps else 1
            sequence, _, more = slice_(sequence, rest(), self.effort, heat)
            done += more
        if method.is_tabu_search:
            found = rest().improve(kernel.tabu_search, sequence)
        else:
            found = rest().improve(kernel.anneal, sequence, self._settles_ties)
        return found._replace(iterations=done + found.iterations)

    def _first(self, seed: int, iterations: int, seconds: float, incumbent: Incumbent) -> Sequence:
        """The fewer moves a search has for each operation, the more a good start is worth."""
        size, work = self.effort.operations, iterations * self.effort.seconds_an_iteration
        passes = max(min(seconds, work), 0) / self._method.seconds_a_move / size
        share = constants.MOST_FOR_RULES / (1 + passes / constants.PASSES_THAT_HALVE_IT)
        end = time.perf_counter() + share * seconds
        tries = share * work / constants.DISPATCH.seconds(size) / methods.slowdown(self.encoding)
        # Recombining needs parents that differ. With no search to follow, noise only harms.
        is_noisy = iterations and self._method.sweeps and self._method.sweeps.recombines
        climb = self._rules.climb(np.random.default_rng(seed), constants.NOISE if is_noisy else 0)
        return next(
            sequence
            for count, (value, sequence) in enumerate(climb, 1)
            if count >= tries
            or time.perf_counter() >= end
            or incumbent.stopped
            or self.is_met(value)
        )

    def settle_ties(
        self, sequence: Sequence, seed: int, iterations: int, seconds: float
    ) -> Improved:
        """Improve the cost that breaks ties, and let the objective get no worse."""
        bound = self.encoding.value_of(sequence)[0], self.bound[1]
        run = Run(iterations, seconds, bound, seed, Incumbent(), constants.TIES_COOLING)
        return run.improve(self.encoding.kernel.anneal, sequence, True)

    def _blend(self, start: Start) -> Sequence:
        """Go part of the way to the guide. A mean of two orders keeps each precedence of both."""
        mother, seed, father, _ = start
        assert mother is not None and father is not None
        hers, his = map(self.encoding.places, (mother, father))
        from_father = np.random.default_rng(seed).random(size=len(hers)) < constants.BLENDED
        places = (1 - constants.BLENDED) * hers + constants.BLENDED * his
        child = self.encoding.mixed(mother, father, from_father, places.argsort(kind="stable"))
        # Annealing seldom finds back from an order that longest waits or blocking do not allow.
        is_lost = self.encoding.kernel.has_ties and self.encoding.value_of(child)[0] >= INFEASIBLE
        return mother if is_lost else child

    def places(self, sequences: NDArray[np.int32]) -> NDArray[np.int64]:
        options, arrays = sequences[:, : self.encoding.size], self.encoding.arrays
        by_machine = arrays.machine[options].argsort(kind="stable")
        return np.take_along_axis(arrays.operation[options], by_machine, axis=1).argsort()

    def sequence_of(self, schedule: Schedule) -> Sequence:
        slots = slots_of(schedule)
        in_order = (op for load in loads_of(schedule) for op in load)
        return self.encoding.sequence({op.number: slots[op] for op in in_order})

    def schedule(self, sequence: Sequence) -> Schedule:
        return self.encoding.schedule(sequence)

    def in_units(self, value: Value) -> Ranked:
        return in_units(self._instance, value)
