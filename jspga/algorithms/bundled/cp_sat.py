"""OR-Tools CP-SAT, on the model in constraint_model.py.

An iteration is a millionth of its unit of deterministic time, after a hundredth for a first
schedule. Workers that race are not repeatable, so it then uses one.
"""

import queue
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from ortools.sat.python import cp_model

from jspga.algorithms.constraint_model import ConstraintModel
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule

_WORKERS_FOR_ITS_PORTFOLIO = 8


def search(
    instance: Instance,
    rng: np.random.Generator,
    seconds: float,
    threads: int = 1,
    iterations: int | None = None,
) -> Iterator[Schedule]:
    shop = ConstraintModel(instance)
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = seconds
    parameters.random_seed = int(rng.integers(2**31))
    parameters.num_workers = 1 if iterations else threads
    parameters.catch_sigint_signal = False
    if iterations:
        parameters.max_deterministic_time = 0.01 + iterations / 1e6
    if parameters.num_workers < _WORKERS_FOR_ITS_PORTFOLIO:
        # Its first worker would solve linear programs, which tell little about a job shop.
        parameters.linearization_level = 0
        parameters.subsolvers.append("no_lp")
        parameters.use_precedences_in_disjunctive_constraint = False
        parameters.use_feasibility_jump = bool(instance.features)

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
