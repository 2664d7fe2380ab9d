"""Lower bounds for any shop, in ticks. They leave the set-ups out, and so stay valid.

No job ends earlier than it would in an empty shop, which bounds both objectives. For the makespan,
each set of machines must also find the time for the operations that can go nowhere else.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np

from jspga.model import times
from jspga.model.arrays import Arrays, Whole, arrays_of, weight_decimals
from jspga.model.calendar import Calendar
from jspga.model.instance import Instance, calendars
from jspga.model.timeline import in_an_empty_shop
from jspga.solver.bound import one_machine_bound
from jspga.solver.routes import Routes

_MOST_SETS = 200


def bounds_of(instance: Instance, routes: Routes) -> tuple[int, int]:
    """Bounds on the objective and on the other one, exactly, in the kernels' units."""
    arrays = arrays_of(instance)
    ticks = partial(times.to_ticks, places=instance.decimals)
    in_ticks = [one.converted(ticks) if instance.decimals else one for one in calendars(instance)]
    heads, completions = (np.array(list(map(ticks, one))) for one in in_an_empty_shop(instance))
    tails = routes.tail - routes.least

    makespan = max(completions.max(), *_by_load(arrays, routes.least, heads, tails, in_ticks))
    if (fixed := np.diff(arrays.first_option) == 1).any():
        columns = instance.machine_of, heads, routes.least, tails
        makespan = max(makespan, one_machine_bound(*(column[fixed] for column in columns)))
    places = weight_decimals(instance)
    tardiness = sum(
        times.to_ticks(weight, places) * max(done - ticks(due), 0)
        for done, due, weight in zip(
            completions.tolist(), instance.dues, instance.weights, strict=True
        )
        if due is not None
    )
    both = int(makespan), tardiness
    return both[::-1] if arrays.for_tardiness else both


def _by_load(
    arrays: Arrays, least: Whole, heads: Whole, tails: Whole, calendars: list[Calendar]
) -> Iterator[int]:
    first, machine = arrays.first_option, arrays.machine
    able = Counter(frozenset(one.tolist()) for one in np.split(machine, first[1:-1]))
    sets = [*(one for one, _ in able.most_common(_MOST_SETS)), *_groups(list(able))]
    for machines in dict.fromkeys(sets[: 2 * _MOST_SETS]):
        member = np.zeros(arrays.machines, bool)
        member[list(machines)] = True
        inside = np.logical_and.reduceat(member[machine], first[:-1])
        begin, load = int(heads[inside].min()), int(least[inside].sum())
        yield _when_done(load, begin, [calendars[m] for m in machines]) + int(tails[inside].min())


def _groups(sets: list[frozenset[int]]) -> list[frozenset[int]]:
    """Of machines that share work, however indirectly."""
    group: dict[int, frozenset[int]] = {}
    for one in sets:
        if not one <= group.get(next(iter(one)), frozenset()):
            joined = one.union(*(group[machine] for machine in one if machine in group))
            group |= dict.fromkeys(joined, joined)
    return list(dict.fromkeys(group.values()))


def _when_done(load: int, begin: int, calendars: list[Calendar]) -> int:
    """The first moment by which these machines together can have worked so long."""
    needed = load + sum(calendar.worked_by(begin) for calendar in calendars)
    low, high = begin, int(calendars[0].finish(begin, load))
    while low < high:
        middle = (low + high) // 2
        enough = sum(calendar.worked_by(middle) for calendar in calendars) >= needed
        low, high = (low, middle) if enough else (middle + 1, high)
    return low
