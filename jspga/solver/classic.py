"""The engine for the classic shop: tabu search and path relinking."""

import time

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.local_search import Incumbent, LocalSearch, Search
from jspga.kernels.sequences import Improved, Sequence, Value
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, from_ticks
from jspga.model.times import Time
from jspga.solver.bound import lower_bound
from jspga.solver.engine import Effort, Start
from jspga.solver.first_schedules import Dispatcher

_RELINKED = 0.3  # of the way from the mother to the father
_LARGE, _MOST_ROUNDS, _NEAR_THE_BOUND = 1500, 2000, 1.05
_WINDOW = 4000  # operations, or 40 for each machine if that is more


class Classic:
    def __init__(self, instance: Instance, alone: bool = False) -> None:
        """A search that runs `alone` wants longer bans than a population's short ones."""
        self._instance, self._alone, operations = instance, alone, len(instance.operations)
        self._kernel = LocalSearch(instance.job_of, instance.machine_of, instance.ticks)
        self._dispatcher = Dispatcher(instance, self._kernel)
        self.effort = Effort(operations, 7e-7 + 1.7e-9 * operations, 1)
        self.bound: Value = lower_bound(instance), 0
        self.lower_bound = self.in_units(self.bound[0])
        # With many more jobs, one machine's queue decides, and moves must reach along all of it.
        self._is_square = len(instance.jobs) <= 4 * len(instance.machine_names)

    def is_met(self, value: Value) -> bool:
        return value <= self.bound

    def incumbent(self) -> Incumbent:
        return Incumbent()

    def prepare(self, start: Start, seconds: float, incumbent: Incumbent) -> Start:
        """Tabu search is slow to reorder whole jobs, which matters in stages and in large shops."""
        operations = self.effort.operations
        if not (self._dispatcher.is_in_stages or operations >= _LARGE):
            return start
        most = min(seconds / (1e-4 + 2.5e-7 * operations), _MOST_ROUNDS)
        rounds = self._dispatcher.forward_backward(self._dispatcher.draw(start.seed), start.seed)
        return next(
            start._replace(sequence=sequence)
            for count, (makespan, sequence) in enumerate(rounds, 1)
            if count >= most or makespan <= _NEAR_THE_BOUND * self.bound[0] or incumbent.stopped
        )

    def improve(
        self, start: Start, iterations: int, seconds: float, incumbent: Incumbent
    ) -> Improved:
        began, (sequence, seed, guide) = time.perf_counter(), start
        sequence = self._dispatcher.draw(seed) if sequence is None else sequence
        steps = 0 if guide is None else int(_RELINKED * self._kernel.distance(sequence, guide))
        seconds -= time.perf_counter() - began
        search = Search(
            sequence, seed, guide, steps, iterations, seconds, lower_bound=int(self.bound[0])
        )
        window = max(_WINDOW, 40 * len(self._instance.machine_names))
        if self.effort.operations > 2 * window and self._is_square:
            search = search._replace(window=window, stay=window // 2)
        if self._alone:
            search = search._replace(tenure=2, patience=400_000)
        return self._kernel.improve(search, incumbent)

    def places(self, sequences: NDArray[np.int32]) -> NDArray[np.int64]:
        by_machine = self._instance.machine_of[sequences].argsort(kind="stable")
        return np.take_along_axis(sequences, by_machine, axis=1).argsort()

    def sequence_of(self, schedule: Schedule) -> Sequence:
        operations = self._instance.operations
        in_time = sorted(operations, key=lambda op: (schedule.start(op), op.duration > 0))
        return np.array([op.number for op in in_time], np.int32)

    def starts(self, sequence: Sequence) -> NDArray[np.int64]:
        return self._kernel.starts(sequence)

    def schedule(self, sequence: Sequence) -> Schedule:
        return from_ticks(self._instance, self.starts(sequence).tolist())

    def in_units(self, objective: float) -> Time:
        return self._instance.time(int(objective))

    def measures(self, value: Value) -> dict[str, Time]:
        return {"makespan": self.in_units(value[0])}
