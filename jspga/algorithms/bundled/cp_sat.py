"""OR-Tools CP-SAT, on the model of its own manual: an interval an operation, and no overlap.

An iteration is a millionth of its unit of deterministic time, after a hundredth for a first
schedule. Workers that race are not repeatable, so it then uses one.
"""

import queue
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from ortools.sat.python import cp_model

from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, from_ticks

_WORKERS_FOR_ITS_PORTFOLIO = 8


def search(
    instance: Instance,
    rng: np.random.Generator,
    seconds: float,
    threads: int = 1,
    iterations: int | None = None,
) -> Iterator[Schedule]:
    model, starts = _model(instance)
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
        parameters.use_feasibility_jump = False

    found: queue.SimpleQueue[list[int] | None] = queue.SimpleQueue()

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found.put(list(map(self.value, starts)))

    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, model, Listener())
        solving.add_done_callback(lambda _: found.put(None))
        try:
            while (ticks := found.get()) is not None:
                yield from_ticks(instance, ticks)
        finally:
            solver.stop_search()
    if solving.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN):
        raise AssertionError(f"CP-SAT refuses the model: {solver.solution_info()}")


def _model(instance: Instance) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    model, ticks = cp_model.CpModel(), instance.ticks.tolist()
    horizon = sum(ticks)
    makespan = model.new_int_var(0, horizon, "makespan")
    starts = [model.new_int_var(0, horizon - length, "") for length in ticks]
    queues: list[list[cp_model.IntervalVar]] = [[] for _ in instance.machine_names]
    for job in instance.jobs:
        for op in job:
            start, length = starts[op.number], ticks[op.number]
            queues[op.machine].append(model.new_fixed_size_interval_var(start, length, ""))
            model.add(start + length <= (makespan if op is job[-1] else starts[op.number + 1]))
    for intervals in queues:
        model.add_no_overlap(intervals)
    model.minimize(makespan)
    return model, starts
