"""CP-SAT on a thread of its own, asked again and again whether the best schedule can be beaten."""

import math
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from fractions import Fraction

from ortools.sat.python import cp_model

from jspga.model import times
from jspga.model.arrays import value_decimals
from jspga.model.checker import check
from jspga.model.errors import note
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule
from jspga.model.times import Time
from jspga.solver.proof.constraint_model import ConstraintModel, solver_for
from jspga.solver.proof.relaxing import within_reach


class Prover:
    """CP-SAT takes no news while it runs, so each better schedule starts it again."""

    def __init__(self, instance: Instance, workers: int, end: float) -> None:
        self._instance, self._workers, self._end = instance, workers, end
        self._pool = ThreadPoolExecutor(1, "jspga-proof")
        self._running: Future[None] | None = None
        self._solver: cp_model.CpSolver | None = None
        self._asked: Time | float = math.inf  # the value that it is trying to beat
        self._told: Time | float = math.inf
        self._closed = False
        self.found: Schedule | None = None
        self.bound: Time = 0

    @property
    def best(self) -> Time | float:
        return min(self._told, self.found.value if self.found else math.inf)

    @property
    def is_done(self) -> bool:
        return self.bound >= self.best

    def tell(self, schedule: Schedule) -> None:
        self._told = min(self._told, schedule.value)
        self._running = self._running or self._pool.submit(self._run, schedule)
        self.nudge()

    def nudge(self) -> None:
        """Call it often, since a solver that is only just starting does not hear."""
        outdated = self._told < min(self._asked, self.found.value if self.found else math.inf)
        if self._solver and (outdated or self._closed or self.is_done):
            self._solver.stop_search()

    def is_running_after(self, seconds: float) -> bool:
        self.nudge()
        return bool(self._running and wait([self._running], seconds).not_done)

    def close(self) -> None:
        self._closed = True
        while self.is_running_after(0.005):
            pass
        self._pool.shutdown()
        if self._running:
            self._running.result()

    def _run(self, first: Schedule) -> None:
        easier = within_reach(self._instance, first.makespan)
        shop, places = ConstraintModel(easier, first, relaxed=True), value_decimals(easier)
        while not (self._closed or self.is_done) and (left := self._end - time.perf_counter()) > 0:
            self._solver = solver = solver_for(easier, left, 0, self._workers)
            # It mostly has to refute, and starts often. Both were picked on random 10×10 shops.
            solver.parameters.use_strong_propagation_in_disjunctive = len(easier.jobs) <= 15
            solver.parameters.cp_model_presolve = not easier.is_classic
            self._asked = asked = times.exact(self.best)
            shop.model.add(shop.objective < math.ceil(Fraction(asked) * 10**places))

            def raise_to(bound: float, asked: Time = asked) -> None:
                proven = times.from_ticks(math.ceil(max(bound, 0) - 1e-6), places)
                self.bound = max(self.bound, min(proven, asked))

            solver.best_bound_callback = raise_to
            listener = _Listener(self, shop) if easier is self._instance else None
            status = solver.solve(shop.model, listener)
            if status == cp_model.INFEASIBLE:
                self.bound = asked
            elif status == cp_model.OPTIMAL:
                return raise_to(solver.objective_value)
            elif status == cp_model.MODEL_INVALID:
                return note("this shop's numbers are too large for CP-SAT, so nothing was proven")


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, prover: Prover, shop: ConstraintModel) -> None:
        super().__init__()
        self._prover, self._shop = prover, shop

    def on_solution_callback(self) -> None:
        schedule = self._shop.schedule(list(map(self.value, self._shop.variables)))
        exact = schedule.makespan <= schedule.instance.time(self._shop.exact_until)
        if exact and schedule.value < self._prover.best and check(schedule):
            self._prover.found = schedule
