"""OR-Tools CP-SAT, on the model in solver/proof/.

An iteration is a millionth of its unit of deterministic time, after a hundredth for a first
schedule. Workers that race are not repeatable, so it then uses one.
"""

import queue
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import numpy as np
from ortools.sat.python import cp_model

from jspga.dispatch.rules import Waiting, dispatch
from jspga.model.checker import check
from jspga.model.errors import FailedError
from jspga.model.instance import BLOCKING, MAX_WAITS, RARE_RULES, Instance
from jspga.model.schedule import Schedule, objectives
from jspga.solver.proof.constraint_model import solver_for
from jspga.solver.proof.decider import Decider
from jspga.solver.proof.horizons import horizons
from jspga.solver.proof.models import model_of


def _work_left(sign: int, waiting: Waiting) -> int:
    return sign * waiting.work_left


def _dispatched(instance: Instance) -> Schedule | None:
    """Make a first schedule for a real shop, without which CP-SAT often finds none."""
    found = []
    for sign in (-1, 1) if instance.features else ():
        with suppress(FailedError):
            found.append(dispatch(instance, np.random.default_rng(0), partial(_work_left, sign)))
    return min(filter(check, found), key=objectives, default=None)


def search(
    instance: Instance,
    rng: np.random.Generator,
    seconds: float,
    threads: int = 1,
    iterations: int | None = None,
) -> Iterator[Schedule]:
    end, hint = time.perf_counter() + seconds, _dispatched(instance)
    if instance.features and not hint:
        decider = Decider.counting(iterations) if iterations else Decider(end, threads)
        if not (hint := decider.first_plan(instance, share=1)):
            return
        yield hint
    shop = model_of(instance, next(horizons(instance, hint)).cut())
    if hint and {BLOCKING, MAX_WAITS}.issuperset(instance.features):
        yield hint  # It has about one job at a time, and would lead CP-SAT astray.
    elif hint:
        shop.hint(hint)
    seconds = max(end - time.perf_counter(), 0) if instance.features else seconds
    solver = solver_for(instance, seconds, int(rng.integers(2**31)), 1 if iterations else threads)
    if iterations:
        solver.parameters.max_deterministic_time = 0.01 + iterations / 1e6

    found: queue.SimpleQueue[list[int] | None] = queue.SimpleQueue()

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found.put(list(map(self.value, shop.variables)))

    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, shop.model, Listener())
        solving.add_done_callback(lambda _: found.put(None))
        try:
            while (values := found.get()) is not None:
                # The model is free to order the steps of no duration at one instant. A plan is not.
                schedule = shop.schedule(values)
                if set(RARE_RULES).isdisjoint(instance.features) or check(schedule):
                    yield schedule
        finally:
            solver.stop_search()
    if solving.result() == cp_model.MODEL_INVALID:
        raise AssertionError(f"CP-SAT refuses the model: {solver.solution_info()}")
