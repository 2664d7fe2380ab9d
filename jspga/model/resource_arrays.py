"""What the kernels take beyond arrays.py for people and tools, overlap, ovens and pins."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from jspga.model import times
from jspga.model.arrays import Whole, table
from jspga.model.calendar import NEVER
from jspga.model.conflicts import MOST_TEAMS_TRIED
from jspga.model.instance import Instance, calendars, shop_of
from jspga.model.shop import Need, Task
from jspga.model.timeline import Timeline, teams
from jspga.model.times import Time


class ResourceArrays(NamedTuple):
    """A *pool* is people or tools that are alike in hours and skills. -1 stands for none.

    Each array has rows of ticks and numbers, as kernels/general/resource_shop.hpp explains them.
    """

    machines: Whole  # calendar, capacity
    pools: Whole  # calendar, size
    breaks: Whole  # calendar, begin, end
    repeats: Whole  # calendar, begin, end
    terms: Whole  # by operation: earliest, pin, passes after, behind, follows, size, family
    needs: Whole  # operation, length, where its pools begin in `able`, their count, one of them
    able: Whole
    members: Whole  # the resources of the pools, end to end; this and the next are flat
    positions: Whole  # by row of `needs`: its number among all needs, in the operations' own order


def resource_arrays(instance: Instance, pooled: bool = True) -> ResourceArrays:
    """Unless they are `pooled`, each person and tool is a pool alone."""
    shop, ticks = shop_of(instance), partial(times.to_ticks, places=instance.decimals)
    distinct = {one: n for n, one in enumerate(dict.fromkeys(calendars(instance)))}
    calendar_of = [distinct[one] for one in calendars(instance)]
    pools = pools_of(instance) if pooled else [[n] for n in range(shop.machines, len(calendar_of))]
    pool_of = {member: number for number, pool in enumerate(pools) for member in pool}
    sizes = {task.size for task in shop.tasks} | {one.capacity or 0 for one in shop.resources}
    whole = partial(times.to_ticks, places=max(map(times.decimals, sizes)))
    family = {name: number for number, name in enumerate(dict.fromkeys(instance.families))}

    def or_none(time: Time | None) -> int:
        return -1 if time is None else ticks(time)

    able: list[tuple[int]] = []

    @cache
    def pools_for(one_of: tuple[int, ...]) -> tuple[int, int]:
        first = len(able)
        able.extend((pool,) for pool in sorted({pool_of[one] for one in one_of}))
        return first, len(able) - first

    some_team = cache(partial(_some_team, Timeline(instance)))
    terms, needs, positions = [], [], list[int]()
    for op, task in zip(instance.operations, shop.tasks, strict=True):
        pin, before = task.pin.start if task.pin else None, shop.tasks[op.number - 1].overlap
        passes = (
            task.overlap.after if task.overlap and op is not instance.jobs[op.job][-1] else None
        )
        moments = (
            max(task.earliest, pin or 0),
            pin,
            passes,
            before.behind if before and op.step else None,
            0,
        )
        terms.append((*map(or_none, moments), whole(task.size), family[task.family]))
        team, first = some_team(*_hours_of(task)) if task.needs else (), len(positions)
        for k, need in sorted(enumerate(task.needs), key=lambda entry: -_length(entry[1])):
            needs.append(
                (op.number, or_none(need.length), *pools_for(need.one_of), pool_of[team[k]])
            )
            positions.append(first + k)
    machines = zip(calendar_of, shop.resources[: shop.machines], strict=False)
    return ResourceArrays(
        table([(calendar, whole(one.capacity or 0)) for calendar, one in machines], 2),
        table([(calendar_of[pool[0]], len(pool)) for pool in pools], 2),
        table([(n, ticks(a), ticks(b)) for one, n in distinct.items() for a, b in one.breaks], 3),
        table([(n, *map(ticks, one.repeat)) for one, n in distinct.items() if one.repeat], 3),
        table(terms, 7),
        table(needs, 5),
        table(able, 1),
        np.array([member for pool in pools for member in pool], np.int64),
        np.array(positions, np.int64),
    )


def pools_of(instance: Instance) -> list[list[int]]:
    shop, pools = shop_of(instance), defaultdict(list)
    choices = {need.one_of for task in shop.tasks for need in task.needs}
    skills = defaultdict(list)
    for number, choice in enumerate(choices):
        for member in choice:
            skills[member].append(number)
    for member in range(shop.machines, len(shop.resources)):
        pools[shop.resources[member].calendar, *skills[member]].append(member)
    return list(pools.values())


def _length(need: Need) -> Time:
    return NEVER if need.length is None else need.length


def _hours_of(task: Task) -> tuple[tuple[int, ...], tuple[tuple[int, ...], ...]]:
    return tuple(one.resources[0] for one in task.options), tuple(one.one_of for one in task.needs)


def _some_team(
    timeline: Timeline, machines: Sequence[int], choices: Sequence[tuple[int, ...]]
) -> tuple[int, ...]:
    """If it can, one that never stops having hours in common with one of the machines."""
    task = Task((), needs=tuple(map(Need, choices)))
    for team in islice(teams(task), MOST_TEAMS_TRIED):
        if any(
            timeline.calendar(machine, team).opening(NEVER - 1) != NEVER for machine in machines
        ):
            return team
    return next(teams(task))
