"""The engine for the classic shop: tabu search and path relinking, after sweeps in some shops."""

import time
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.any_shop import Run, Shop
from jspga.kernels.local_search import Incumbent, LocalSearch, Search
from jspga.kernels.sequences import Improved, Sequence, Value
from jspga.model.arrays import arrays_of
from jspga.model.instance import Instance
from jspga.model.objective import Ranked
from jspga.model.schedule import Schedule, from_ticks
from jspga.model.terms import Costs
from jspga.solver import constants
from jspga.solver.bound import lower_bound
from jspga.solver.constants import Sweeps
from jspga.solver.engine import Effort, Start
from jspga.solver.first_schedules import Dispatcher
from jspga.solver.sweeps import swept


class Classic:
    def __init__(self, instance: Instance, alone: bool = False) -> None:
        """A search that runs `alone` wants longer bans than a population's short ones."""
        self._instance, self._alone, operations = instance, alone, len(instance.operations)
        self._kernel = LocalSearch(instance.job_of, instance.machine_of, instance.ticks)
        self._dispatcher = Dispatcher(instance, self._kernel)
        self._is_in_stages = self._dispatcher.is_in_stages
        is_large = operations >= constants.LEAST_SWEPT and not alone
        self._is_wide = is_large and len(instance.machine_names) >= constants.LEAST_WIDE
        self._sweeps: Sweeps | None = None
        a_pass: float = constants.STAGES_PASS if self._is_in_stages else 1
        if self._is_wide or (self._is_in_stages and is_large):
            self._sweeps, a_pass = (
                constants.WIDE_SHOP if self._is_wide else constants.SHOP_IN_STAGES
            )
        self.effort = Effort(operations, constants.CLASSIC_TABU_MOVE.seconds(operations), a_pass)
        self.bound: Value = lower_bound(instance), 0
        self.least_costs = Costs(self.in_units(self.bound)[0])
        # With many more jobs, one machine's queue decides, and moves must reach along all of it.
        self._is_square = len(instance.jobs) <= constants.MOST_JOBS_A_MACHINE_IF_SQUARE * len(
            instance.machine_names
        )

    def is_met(self, value: Value) -> bool:
        return value <= self.bound

    def prepare(self, start: Start, seconds: float, incumbent: Incumbent) -> Start:
        """Tabu search is slow to reorder whole jobs, which matters in stages and in large shops."""
        operations = self.effort.operations
        if self._is_wide and self._is_square and not self._is_in_stages:
            return start._replace(sequence=self._dispatcher.in_step())
        if not (self._is_in_stages or operations >= constants.LEAST_FOR_FORWARD_BACKWARD):
            return start
        most = min(
            seconds / constants.FORWARD_BACKWARD_ROUND.seconds(operations), constants.MOST_ROUNDS
        )
        rounds = self._dispatcher.forward_backward(self._dispatcher.draw(start.seed), start.seed)
        return next(
            start._replace(sequence=sequence)
            for count, (makespan, sequence) in enumerate(rounds, 1)
            if count >= most
            or makespan <= constants.NEAR_THE_BOUND * self.bound[0]
            or incumbent.stopped
        )

    def improve(
        self, start: Start, iterations: int, seconds: float, incumbent: Incumbent
    ) -> Improved:
        end, done = time.perf_counter() + seconds, 0
        if start.sequence is None:
            start = start._replace(sequence=self._dispatcher.draw(start.seed))
        blends = self._is_wide or self._is_in_stages
        if start.guide is not None and blends:
            start = start._replace(sequence=self._blend(start))
        if self._sweeps:
            run = Run(iterations, end - time.perf_counter(), self.bound, start.seed, incumbent)
            sequence, _, done = swept(self._shop, self._sweeps, start, run, self.effort)
            start = start._replace(sequence=sequence)
        if blends:
            start = start._replace(guide=None)  # A blend takes the place of path relinking.
        found = self.tabu_search(start, iterations - done, end - time.perf_counter(), incumbent)
        return found._replace(iterations=found.iterations + done)

    @cached_property
    def _shop(self) -> Shop:
        return Shop(arrays_of(self._instance))

    def _blend(self, start: Start) -> Sequence:
        """Each operation goes part of the way to its time in the father, or some jobs all of it."""
        mother, seed, father, _ = start
        assert mother is not None and father is not None
        instance, rng = self._instance, np.random.default_rng(seed)
        hers, his = (self.starts(parent) + instance.ticks / 2 for parent in (mother, father))
        times = (1 - constants.BLENDED_BY_TIMES) * hers + constants.BLENDED_BY_TIMES * his
        if not self._is_wide and rng.random() < 0.5:
            from_father = rng.random(size=len(instance.jobs)) < constants.JOBS_FROM_THE_FATHER
            times = np.where(from_father[instance.job_of], his, hers)
        return times.argsort(kind="stable").astype(np.int32)

    def tabu_search(
        self, start: Start, iterations: int, seconds: float, incumbent: Incumbent
    ) -> Improved:
        """Run a tabu search, after a walk towards the guide if there is one."""
        began, (sequence, seed, guide, _) = time.perf_counter(), start
        sequence = self._dispatcher.draw(seed) if sequence is None else sequence
        steps = (
            0 if guide is None else int(constants.RELINKED * self._kernel.distance(sequence, guide))
        )
        seconds -= time.perf_counter() - began
        search = Search(
            sequence, seed, guide, steps, iterations, seconds, lower_bound=int(self.bound[0])
        )
        window = max(
            constants.WINDOW, constants.WINDOW_A_MACHINE * len(self._instance.machine_names)
        )
        if self.effort.operations > 2 * window and self._is_square:
            search = search._replace(window=window, stay=window // 2)
        if self._alone:
            search = search._replace(
                tenure=constants.TENURE_ALONE, patience=constants.PATIENCE_ALONE
            )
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

    def in_units(self, value: Value) -> Ranked:
        return self._instance.time(int(value[0])), 0
