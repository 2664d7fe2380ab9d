"""The engine for the rest of a plan. Its schedules and values are those of the whole shop."""

from functools import reduce

import numpy as np

from jspga.kernels.any_shop import Beacon
from jspga.kernels.local_search import Improved, Sequence
from jspga.model import times
from jspga.model.arrays import resumed_arrays
from jspga.model.instance import Operation
from jspga.model.schedule import Schedule
from jspga.model.times import Time
from jspga.solver.general import General
from jspga.solver.replanning.begun import Begun
from jspga.solver.replanning.holding import held
from jspga.solver.routes import Routes


class Resumed(General):
    def __init__(self, begun: Begun) -> None:
        whole, rest = begun.instance, begun.rest()
        # A rest with no feature keeps only the machines that it uses.
        self._machines = [whole.machine_names.index(name) for name in rest.machine_names]
        families = {
            m: begun.families[was] for m, was in enumerate(self._machines) if was in begun.families
        }
        super().__init__(rest, resumed_arrays(rest, families))
        self._begun, self._settles_ties = begun, False

        ends = [begun.done(job[-1]) for job in whole.jobs]
        self._floor = max(filter(None, ends), default=0)
        costs = (
            times.multiply(weight, times.subtract(end, due))
            for end, due, weight in zip(ends, whole.dues, whole.weights, strict=True)
            if end is not None and due is not None and end > due
        )
        self._sunk = reduce(times.add, [0, *costs])
        if not self._arrays.for_tardiness:
            self.bound = max(self.bound[0], self._ticks(self._floor)), self.bound[1]

        first = self._arrays.first_option.tolist()
        self._home_starts = np.zeros(len(begun.left), np.int64)
        self._home_options = np.full(len(begun.left), -1, np.int32)
        for op, was in zip(rest.operations, begun.left, strict=True):
            if home := begun.homes.get(was):
                able = [self._machines[machine] for machine in rest.options(op)]
                self._home_options[op.number] = first[op.number] + able.index(home.machine)
                self._home_starts[op.number] = min(self._ticks(home.start), 10**times.DIGITS)

    def as_before(self) -> Sequence:
        """The old order, with the new operations either first or last."""
        return min(map(self._old_order, (0, 10**times.DIGITS)), key=self.value_of)

    def approach(
        self,
        sequence: Sequence,
        objective: float,
        seed: int,
        moves: int,
        seconds: float,
        beacon: Beacon,
    ) -> Improved:
        """Towards the old plan, and down to that objective. The value ends with the distance."""
        best, homes = np.empty_like(sequence), (self._home_starts, self._home_options)
        goal = max(objective, self.bound[0])
        return Improved(
            best, *self._kernel.approach(sequence, *homes, goal, moves, seconds, seed, beacon, best)
        )

    def schedule(self, sequence: Sequence) -> Schedule:
        begun, rest = self._begun, super().schedule(sequence)
        places = {op: (place.start, place.machine) for op, place in begun.kept.items()}
        for op, was in zip(rest.instance.operations, begun.left, strict=True):
            places[was] = rest.start(op), self._machines[rest.machine(op)]
        return schedule_of(begun, places)

    def held_schedule(self, sequence: Sequence) -> Schedule:
        order = [self._begun.left[number] for number in self._arrays.operation[sequence].tolist()]
        return held(self.schedule(sequence), order, self._begun)

    def in_units(self, objective: float) -> Time:
        own = super().in_units(objective)
        return times.add(own, self._sunk) if self._arrays.for_tardiness else max(own, self._floor)

    def _ticks(self, time: Time) -> int:
        return times.to_ticks(time, self._instance.decimals)

    def _old_order(self, for_new: int) -> Sequence:
        rest, known = self._instance, self._home_options >= 0
        keys = np.where(known, self._home_starts, for_new).tolist()
        depth = Routes(rest).depth
        for job in sorted(range(len(depth)), key=depth.__getitem__):
            key = max((keys[rest.jobs[part][-1].number] for part in rest.after[job]), default=0)
            key = (
                key
                if known[rest.jobs[job][0].number]
                else max(key, self._ticks(rest.releases[job]))
            )
            for op in rest.jobs[job]:
                key = keys[op.number] = max(key, keys[op.number])
        quickest = np.flatnonzero(self._arrays.machine == rest.machine_of[self._arrays.operation])
        options = np.where(known, self._home_options, quickest).astype(np.int32)
        return np.ascontiguousarray(options[np.lexsort((np.array(depth)[rest.job_of], keys))])


def schedule_of(begun: Begun, places: dict[Operation, tuple[Time, int]]) -> Schedule:
    """From each operation's start and machine."""
    jobs = begun.instance.jobs
    starts = [[places[op][0] for op in job] for job in jobs]
    return Schedule(begun.instance, starts, [[places[op][1] for op in job] for job in jobs])
