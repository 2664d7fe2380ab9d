"""OR-Tools CP-SAT, on the model in solver/proof/.

An iteration is a millionth of its unit of deterministic time, after a hundredth for a first
schedule. Workers that race are not repeatable, so it then uses one.
"""

import queue
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from ortools.sat.python import cp_model

from jspga.algorithms.dispatching import dispatch
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, objectives
from jspga.solver.proof.constraint_model import ConstraintModel, solver_for


def search(
    instance: Instance,
    rng: np.random.Generator,
    seconds: float,
    threads: int = 1,
    iterations: int | None = None,
) -> Iterator[Schedule]:
    hint = None
    if instance.features:  # without one, it often finds no schedule at all
        rules = (lambda waiting: -waiting.work_left, lambda waiting: waiting.work_left)
        hint = min(
            (dispatch(instance, np.random.default_rng(0), rule) for rule in rules), key=objectives
        )
    shop = ConstraintModel(instance, hint)
    if hint:
        shop.hint(hint)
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
                yield shop.schedule(values)
        finally:
            solver.stop_search()
    if solving.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN):
        raise AssertionError(f"CP-SAT refuses the model: {solver.solution_info()}")
