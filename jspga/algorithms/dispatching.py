"""What the dispatching rules share: no machine idles while an operation waits for it."""

import heapq
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, from_ticks


class Waiting(NamedTuple):
    """An operation in a machine's queue, in ticks."""

    since: int
    duration: int
    work_left: int


def dispatch(
    instance: Instance, rng: np.random.Generator, rule: Callable[[Waiting], int]
) -> Schedule:
    """The lowest by the rule goes first, and chance breaks ties."""
    operations, ticks = instance.operations, instance.ticks.tolist()
    work_left = [sum(ticks[op.number] for op in job) for job in instance.jobs]
    ties = rng.permutation(len(operations)).tolist()
    queues: list[list[tuple[int, int, int]]] = [[] for _ in instance.machine_names]
    busy, starts = [False] * len(queues), [0] * len(operations)
    running: list[tuple[int, int]] = []  # (end, operation)

    now, arrived = 0, [job[0] for job in instance.jobs]
    freed: list[int] = []
    while True:
        for op in arrived:
            priority = rule(Waiting(now, ticks[op.number], work_left[op.job]))
            heapq.heappush(queues[op.machine], (priority, ties[op.number], op.number))
        for machine in (*freed, *(op.machine for op in arrived)):
            if queues[machine] and not busy[machine]:
                number = heapq.heappop(queues[machine])[2]
                busy[machine], starts[number] = True, now
                heapq.heappush(running, (now + ticks[number], number))
        if not running:
            return from_ticks(instance, starts)
        now, arrived, freed = running[0][0], [], []
        while running and running[0][0] == now:  # all at once, so that the rule sees every arrival
            op = operations[heapq.heappop(running)[1]]
            busy[op.machine] = False
            work_left[op.job] -= ticks[op.number]
            freed.append(op.machine)
            arrived += instance.jobs[op.job][op.step + 1 : op.step + 2]
