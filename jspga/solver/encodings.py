"""How a schedule of a real shop crosses to the kernels and back, as a *sequence*."""

import copy
from collections.abc import Iterable, Mapping
from itertools import accumulate, pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.any_shop import ResourceShop, Shop
from jspga.kernels.sequences import Sequence, Value
from jspga.model.arrays import Whole, arrays_of
from jspga.model.conflicts import unmet_pin
from jspga.model.instance import Instance, moment_in_words, needs_resource_plan, shop_of
from jspga.model.resource_arrays import ResourceArrays, resource_arrays
from jspga.model.schedule import Schedule, from_ticks
from jspga.model.timeline import Slot

Slots = Mapping[int, Slot]  # by operation


class Encoding:
    """A sequence has each operation's option, in an order in which they can start."""

    kernel: Shop | ResourceShop

    def __init__(self, instance: Instance) -> None:
        self.instance, self.arrays = instance, arrays_of(instance)
        self.length = self.size = len(instance.operations)
        self._first_option: list[int] = self.arrays.first_option.tolist()
        self.kernel = self._kernel()

    def _kernel(self) -> Shop | ResourceShop:
        return Shop(self.arrays)

    def with_dues(self, due: NDArray[np.float64], weight: NDArray[np.float64]) -> Self:
        """For the same sequences, judged by the tardiness with these. They go by job."""
        other = copy.copy(self)
        other.arrays = self.arrays._replace(for_tardiness=True, due=due, weight=weight)
        other.kernel = other._kernel()
        return other

    def option(self, number: int, machine: int) -> int:
        machines = list(self.instance.options(self.instance.operations[number]))
        return self._first_option[number] + machines.index(machine)

    def sequence(self, slots: Slots) -> Sequence:
        """They come in the order in which they start."""
        options = np.array([self.option(n, slot.machine) for n, slot in slots.items()], np.int32)
        return np.concatenate([options, self.choices(slots)])

    def choices(self, slots: Slots) -> Sequence:
        return np.empty(0, np.int32)

    def timed(self, sequence: Sequence) -> tuple[Value, Whole]:
        """With the starts, by operation."""
        return self.kernel.starts(sequence, starts := np.empty(self.size, np.int64)), starts

    def schedule(self, sequence: Sequence) -> Schedule:
        machines = self.arrays.machine[np.sort(sequence[: self.size])].tolist()
        starts = self.timed(sequence)[1].tolist()
        return from_ticks(self.instance, starts, machines, self._teams(sequence))

    def _teams(self, sequence: Sequence) -> Iterable[tuple[int, ...]] | None:
        return None

    def places(self, sequence: Sequence) -> NDArray[np.intp]:
        """By operation."""
        return self.arrays.operation[sequence[: self.size]].argsort()

    def mixed(
        self, one: Sequence, other: Sequence, from_other: NDArray[np.bool_], order: NDArray[np.intp]
    ) -> Sequence:
        """The operations in that order, each with what it has in the one sequence or the other."""
        options = (np.sort(each[: self.size]) for each in (other, one))
        return np.where(from_other, *options)[order].astype(np.int32)


class ResourceEncoding(Encoding):
    """There follow for each operation whether it joins the load before it, and each need's pool."""

    kernel: ResourceShop

    def __init__(self, instance: Instance, more: ResourceArrays | None = None) -> None:
        self.more = more or resource_arrays(instance)
        super().__init__(instance)
        self.length = 2 * self.size + len(self.more.needs)
        self._owners = np.concatenate([np.arange(self.size), self.more.needs[:, 0]])  # by choice

    def _kernel(self) -> ResourceShop:
        return ResourceShop(self.arrays, self.more)

    def choices(self, slots: Slots) -> Sequence:
        """An operation with no slot or no team gets -1 for its pools, and the kernel chooses."""
        more, tasks = self.more, shop_of(self.instance).tasks
        pools = np.repeat(np.arange(len(more.pools)), more.pools[:, 1])
        pool_of = dict(zip(more.members.tolist(), pools.tolist(), strict=True))
        joins, ovens = np.zeros(self.size, int), more.machines[:, 1]
        for (_, before), (number, slot) in pairwise(slots.items()):
            joins[number] = ovens[slot.machine] > 0 and before[::2] == slot[::2]
        teams = (
            slots[n].team if n in slots and slots[n].team else [-1] * len(task.needs)
            for n, task in enumerate(tasks)
        )
        chosen = np.array([pool_of.get(one, -1) for team in teams for one in team], int)
        return np.concatenate([joins, chosen[more.positions]]).astype(np.int32)

    def schedule(self, sequence: Sequence) -> Schedule:
        schedule, instance = super().schedule(sequence), self.instance
        for op, task in zip(instance.operations, shop_of(instance).tasks, strict=True):
            if task.pin and schedule.start(op) != task.pin.start:
                at = moment_in_words(instance, schedule.start(op))
                raise unmet_pin(instance, op, f"the best that was found starts it at {at}")
        return schedule

    def _teams(self, sequence: Sequence) -> Iterable[tuple[int, ...]]:
        more = self.more
        self.kernel.members(sequence, members := np.empty(len(more.needs), np.int32))
        flat = more.members[members][more.positions.argsort()].tolist()
        ends = accumulate((len(task.needs) for task in shop_of(self.instance).tasks), initial=0)
        return (tuple(flat[first:end]) for first, end in pairwise(ends))

    def mixed(
        self, one: Sequence, other: Sequence, from_other: NDArray[np.bool_], order: NDArray[np.intp]
    ) -> Sequence:
        choices = np.where(from_other[self._owners], other[self.size :], one[self.size :])
        return np.concatenate([super().mixed(one, other, from_other, order), choices])


def encoding_for(instance: Instance) -> Encoding:
    return ResourceEncoding(instance) if needs_resource_plan(instance) else Encoding(instance)
