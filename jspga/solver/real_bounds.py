"""Lower bounds for any shop, in ticks. They leave the set-ups out, and so stay valid.

No job ends earlier than it would in an empty shop, which bounds both objectives. For the makespan,
each set of machines must also find the time for the operations that can go nowhere else, and so
must each set of people or tools.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from jspga.model import times
from jspga.model.arrays import Arrays, Whole, arrays_of, weight_decimals
from jspga.model.calendar import Calendar
from jspga.model.instance import Instance, calendars, shop_of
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
    tails = routes.after_end
    # What may go into an oven is counted as no work, since a load takes several at once.
    is_oven = np.array([bool(one.capacity) for one in shop_of(instance).resources])
    work = routes.least * ~np.logical_or.reduceat(is_oven[arrays.machine], arrays.first_option[:-1])

    makespan = max(completions.max(), *_by_load(arrays, work, heads, tails, in_ticks))
    makespan = max(
        [makespan, *_by_needs(instance, heads, tails, in_ticks), *_by_ovens(instance, heads, tails)]
    )
    if (fixed := np.diff(arrays.first_option) == 1).any():
        columns = instance.machine_of, heads, work, tails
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


def _by_needs(
    instance: Instance, heads: Whole, tails: Whole, calendars: list[Calendar]
) -> Iterator[int]:
    rows = defaultdict(list)  # by those who are able: a head, a length and a tail
    for op, task in (
        zip(instance.operations, shop_of(instance).tasks, strict=True)
        if instance.resource_names
        else ()
    ):
        for need in task.needs:
            length = op.duration if need.length is None else min(need.length, op.duration)
            held = times.to_ticks(length, instance.decimals)
            rest = instance.ticks[op.number] - held + tails[op.number]
            rows[frozenset(need.one_of)].append((heads[op.number], held, rest))
    least = {
        able: (*np.min(some, axis=0)[::2], np.sum(some, axis=0)[1]) for able, some in rows.items()
    }
    largest = sorted(least, key=lambda able: -least[able][2])[:_MOST_SETS]
    for people in dict.fromkeys([*largest, *_groups(list(least))]):
        begins, rests, loads = zip(
            *(row for able, row in least.items() if able <= people), strict=True
        )
        hours = [calendars[one] for one in people]
        yield _when_done(int(sum(loads)), int(min(begins)), hours) + int(min(rests))


def _by_ovens(instance: Instance, heads: Whole, tails: Whole) -> Iterator[int]:
    """For the operations that have no other machine, as if they could be split among loads."""
    shop, queues = shop_of(instance), defaultdict(list)
    for op in instance.operations if any(one.capacity for one in shop.resources) else ():
        if shop.resources[op.machine].capacity and len(instance.options(op)) == 1:
            queues[op.machine].append(op.number)
    for oven, numbers in queues.items():
        capacity, work = Fraction(shop.resources[oven].capacity or 1), 0
        sizes: dict[str, Fraction] = defaultdict(Fraction)  # by family, of those so far
        for number in sorted(numbers, key=lambda one: -instance.ticks[one]):
            task = shop.tasks[number]
            loads = math.ceil(sizes[task.family] / capacity)
            sizes[task.family] += Fraction(task.size)
            work += (math.ceil(sizes[task.family] / capacity) - loads) * int(instance.ticks[number])
        yield int(heads[numbers].min() + work + tails[numbers].min())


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
