"""How a schedule of a real shop crosses to the kernels and back, as a *sequence*."""

import copy
from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.any_shop import Shop
from jspga.kernels.sequences import INFEASIBLE, Sequence, Value, Whole
from jspga.model import times
from jspga.model.arrays import Arrays, arrays_from, arrays_of
from jspga.model.instance import NEEDS, Instance, duration_on, shop_of
from jspga.model.objective import objective_of
from jspga.model.precedence import next_steps
from jspga.model.schedule import Schedule, from_ticks
from jspga.model.state import NO_STATE, State
from jspga.model.terms import Costs
from jspga.model.timeline import Handover, Slot, Team
from jspga.solver.broken_rules import failure_of

Slots = Mapping[int, Slot]  # by operation


_BEGUN_BY_ITS_POOL, _BY_ITS_POOL_ALONE = 1, 2  # as in `Staffing` of kernels/general/shop.hpp
_DELAYS = 3  # the fields of the kernels' `Delays`, each of 64 bits


class Encoding:
    """A sequence has each operation's option, in an order in which they can start.

    With joint timing its *choices* follow: for each operation whether it joins the load before it,
    and then for each need a pool. Rare rules add how each need is handed over, and last the delays
    of each operation and machine: a wanted end, and two that the kernels find for themselves.
    """

    def __init__(self, instance: Instance, state: State = NO_STATE) -> None:
        """A shop that starts from a state has no pools, so that people can keep their work."""
        self.instance, self.state, shop = instance, state, shop_of(instance)
        alone = [[resource] for resource in range(shop.machines, len(shop.resources))]
        is_fresh = state is NO_STATE
        self._use(arrays_of(instance) if is_fresh else arrays_from(instance, state, alone))

    def _use(self, arrays: Arrays) -> None:
        self.arrays, self.kernel, joint = arrays, Shop(arrays), arrays.joint
        self.has_joint_timing = bool(len(joint.terms))
        # Sweeps by tails can search only a shop whose machines always work and need nothing else.
        self.has_only_machines = not (self.has_joint_timing or len(arrays.breaks))
        self.size, self.length = len(arrays.job), self.kernel.sequence_length
        staffing = joint.needs[: None if self.arrays.rules else 0, 0]
        self._owners = np.r_[np.arange(len(joint.terms)), joint.needs[:, 0], staffing]  # by choice
        self._first_option: list[int] = self.arrays.first_option.tolist()

    def with_dues(self, due: NDArray[np.float64], weight: NDArray[np.float64]) -> Self:
        """Return an encoding that judges the same sequences by their tardiness with these terms."""
        return self.with_factors(Costs(tardiness=1), due=due, weight=weight)

    def with_factors(self, factors: Costs, **by_job: Any) -> Self:
        """Return an encoding that judges the same sequences by other factors of the kernels."""
        terms = np.array(factors, float)
        return self.with_arrays(
            objective=self.arrays.objective._replace(is_sum=True, factors=terms, **by_job)
        )

    def with_arrays(self, **changed: Any) -> Self:
        """Return an encoding whose kernel has some other arrays for the same options."""
        other = copy.copy(self)
        other._use(self.arrays._replace(**changed))
        return other

    def option(self, number: int, machine: int) -> int:
        machines = list(self.instance.options(self.instance.operations[number]))
        return self._first_option[number] + machines.index(machine)

    def sequence(self, slots: Slots) -> Sequence:
        """Encode slots that come in the order in which they start."""
        options = np.array([self.option(n, slot.machine) for n, slot in slots.items()], np.int32)
        return np.concatenate([options, self.choices(slots)])

    def choices(self, slots: Slots) -> Sequence:
        """An operation with no slot or no team gets -1 for its pools, and the kernel chooses."""
        if not self.has_joint_timing:
            return np.empty(0, np.int32)
        arrays, shop = self.arrays, shop_of(self.instance)
        pools = np.repeat(np.arange(len(arrays.pools)), arrays.pools[:, 1])
        pool_of = dict(zip(arrays.joint.members.tolist(), pools.tolist(), strict=True))
        joins = np.zeros(self.size, int)
        for (_, before), (number, slot) in pairwise(slots.items()):
            is_together = (before.start, before.machine) == (slot.start, slot.machine)
            joins[number] = is_together and bool(shop.resources[slot.machine].capacity)
        teams = (
            slots[n].team if n in slots and slots[n].team else [-1] * len(task.needs)
            for n, task in enumerate(shop.tasks)
        )
        chosen = np.array([pool_of.get(member, -1) for team in teams for member in team], int)
        choices = np.concatenate([joins, chosen[arrays.joint.positions]]).astype(np.int32)
        return np.concatenate([choices, *self._rare_choices(slots)]) if arrays.rules else choices

    def _rare_choices(self, slots: Slots) -> tuple[Sequence, Sequence]:
        """Return how each need is staffed, and the delays that keep a job from being earlier."""
        instance, ways, wanted = self.instance, [], np.zeros(self.size, np.int64)
        counts_earliness = objective_of(instance).factors.earliness
        for op, task in zip(instance.operations, shop_of(instance).tasks, strict=True):
            way, slot = 0, slots.get(op.number)
            if slot and slot.team:
                work = duration_on(instance, op, slot.machine)
                pauses = slot.end - slot.start > work and not slot.handovers
                way = _BY_ITS_POOL_ALONE if pauses else _BEGUN_BY_ITS_POOL
            ways += [way] * len(task.needs)
            due = instance.dues[op.job]
            if slot and counts_earliness and due is not None and not next_steps(instance, op):
                end = min(slot.end, times.subtract(due, task.wait))
                wanted[op.number] = times.to_ticks(max(end, 0), instance.decimals)
        return np.array(ways, np.int32)[self.arrays.joint.positions], self._delays(wanted)

    def _delays(self, wanted: Whole) -> Sequence:
        delays = np.zeros((self.size + len(self.arrays.machines), _DELAYS), np.int64)
        delays[: self.size, 0] = wanted
        return delays.view(np.int32).ravel()

    def _wanted(self, sequence: Sequence) -> Whole:
        delays = sequence[self.size + len(self._owners) :].copy().view(np.int64)
        return delays[::_DELAYS][: self.size]

    def timed(self, sequence: Sequence) -> tuple[Value, Whole]:
        """Return a sequence's value, and the start of each operation."""
        return self.kernel.starts(sequence, starts := np.empty(self.size, np.int64)), starts

    def value_of(self, sequence: Sequence) -> Value:
        return self.timed(sequence)[0]

    def schedule(self, sequence: Sequence) -> Schedule:
        """Decode a sequence. If it breaks a rule, a FailedError names that."""
        instance, (value, starts) = self.instance, self.timed(sequence)
        machines = self.arrays.machine[np.sort(sequence[: self.size])].tolist()
        staff = self._staff(sequence) if NEEDS in instance.features else ()
        schedule = from_ticks(instance, starts.tolist(), machines, *staff)
        if value[0] >= INFEASIBLE:
            raise failure_of(schedule, self.state.latest_starts)
        return schedule

    def starts_of(self, sequence: Sequence) -> list[Slot]:
        """Decode a sequence, whatever rules it breaks, as slots that have no ends yet."""
        time, starts = self.instance.time, self.timed(sequence)[1].tolist()
        machines = self.arrays.machine[np.sort(sequence[: self.size])].tolist()
        slots = [Slot(at, at, m) for at, m in zip(map(time, starts), machines, strict=True)]
        staff = zip(*self._staff(sequence), strict=True) if NEEDS in self.instance.features else ()
        for number, (team, turns) in enumerate(staff):
            handovers = sorted(Handover(time(at), int(need), int(who)) for at, need, who in turns)
            slots[number] = Slot(*slots[number][:3], team, tuple(handovers))
        return slots

    def _staff(self, sequence: Sequence) -> tuple[list[Team], list[list[tuple[int, int, int]]]]:
        """Return each operation's team, and those who take over from it."""
        instance, joint = self.instance, self.arrays.joint
        members, turns = self.kernel.staff(sequence)
        flat = joint.members[np.array(members, int)][joint.positions.argsort()].tolist()
        ends = [*accumulate((len(task.needs) for task in shop_of(instance).tasks), initial=0)]
        handovers: list[list[tuple[int, int, int]]] = [[] for _ in range(self.size)]
        for need, moment, member in turns:
            number = joint.needs[need, 0]
            own = int(joint.positions[need]) - ends[number]
            handovers[number].append((moment, own, joint.members[member]))
        return [tuple(flat[first:end]) for first, end in pairwise(ends)], handovers

    def places(self, sequence: Sequence) -> NDArray[np.intp]:
        """Return the place of each operation in a sequence."""
        return self.arrays.operation[sequence[: self.size]].argsort()

    def mixed(
        self,
        first: Sequence,
        other: Sequence,
        from_other: NDArray[np.bool_],
        order: NDArray[np.intp],
    ) -> Sequence:
        """Put the operations in an order, each with its option and choices from either sequence."""
        size, end = self.size, self.size + len(self._owners)
        options = np.where(from_other, np.sort(other[:size]), np.sort(first[:size]))
        parts = [
            options[order],
            np.where(from_other[self._owners], other[size:end], first[size:end]),
        ]
        if self.arrays.rules:
            parts.append(self._delays(np.where(from_other, *map(self._wanted, (other, first)))))
        return np.concatenate(parts)
