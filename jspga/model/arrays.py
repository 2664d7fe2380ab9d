"""Any shop as arrays of ticks, which is how the kernels take it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jspga.model import times
from jspga.model.instance import Instance, calendars, kept_on_instance, shop_of
from jspga.model.times import Time

Whole = NDArray[np.int64]


class Arrays(NamedTuple):
    """An *option* is an operation on one of its machines. Options go operation after operation."""

    machines: int
    for_tardiness: bool
    job: Whole  # by operation
    wait: Whole
    family: Whole  # 0 for one that no set-up names
    operation: Whole  # by option
    machine: Whole
    duration: Whole
    release: Whole  # by job
    due: NDArray[np.float64]
    weight: NDArray[np.float64]  # in units of its last decimal; 0 without a due date
    parts: Whole  # rows of a job and one of its parts
    breaks: Whole  # rows of a machine, a begin and an end, in order
    repeats: Whole  # rows of a machine, and the begin and end of the stretch that comes again
    setups: Whole  # rows of a machine, two families and a time; -1 is what it starts with

    @property
    def first_option(self) -> Whole:
        """By operation, and one more for the end."""
        return np.concatenate([[0], np.bincount(self.operation).cumsum()])


@kept_on_instance
def arrays_of(instance: Instance) -> Arrays:
    def ticks(time: Time) -> int:
        return times.to_ticks(time, instance.decimals) if instance.decimals else int(time)

    shop, number = shop_of(instance), _family_numbers(instance)
    releases = [max(job.release, shop.tasks[job.operations[0]].earliest) for job in shop.jobs]
    setups = [(m, number[a], number[b], ticks(time)) for (m, a, b), time in shop.setups.items()]
    first = [number.get(resource.set_up_for) for resource in shop.resources]
    setups += [(m, -1, b, time) for m, a, b, time in setups if a == first[m]]
    hours = calendars(instance)[: shop.machines]
    repeats = [(m, one.repeat) for m, one in enumerate(hours) if one.repeat]
    options = [
        (operation, option.resources[0], ticks(option.duration))
        for operation, task in enumerate(shop.tasks)
        for option in task.options
    ]
    operation, machine, duration = np.ascontiguousarray(table(options, 3).T)
    weights = zip(instance.weights, instance.dues, strict=True)
    places = weight_decimals(instance)
    return Arrays(
        len(instance.machine_names),
        instance.objective == "tardiness",
        instance.job_of.astype(np.int64),
        np.array(list(map(ticks, instance.waits)), np.int64),
        np.array([number.get(family, 0) for family in instance.families], np.int64),
        operation,
        machine,
        duration,
        release=np.array(list(map(ticks, releases)), np.int64),
        due=np.array(
            [times.multiply(due or 0, 10**instance.decimals) for due in instance.dues], float
        ),
        weight=np.array(
            [0 if due is None else times.to_ticks(w, places) for w, due in weights], float
        ),
        parts=table([(job, part) for job, parts in enumerate(instance.after) for part in parts], 2),
        breaks=table(
            [(m, ticks(a), ticks(b)) for m, spans in enumerate(instance.breaks) for a, b in spans],
            3,
        ),
        repeats=table([(m, ticks(a), ticks(b)) for m, (a, b) in repeats], 3),
        setups=table(setups, 4),
    )


def table(rows: Sequence[tuple[int, ...]], width: int) -> Whole:
    return np.array(rows, np.int64).reshape(-1, width)


def _family_numbers(instance: Instance) -> dict[str, int]:
    named = dict.fromkeys(family for _, *pair in instance.setups for family in pair)
    return {family: index for index, family in enumerate(named, start=1)}


@kept_on_instance
def weight_decimals(instance: Instance) -> int:
    return max(map(times.decimals, set(instance.weights)))


def value_decimals(instance: Instance) -> int:
    """The kernels count the objective in units of this decimal."""
    return instance.decimals + (
        weight_decimals(instance) if instance.objective == "tardiness" else 0
    )
