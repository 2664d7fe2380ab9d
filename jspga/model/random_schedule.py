"""Some feasible schedule of any shop, in plain Python."""

import random

from jspga.model.instance import Instance, calendars
from jspga.model.schedule import Schedule
from jspga.model.times import Time, add


def random_schedule(instance: Instance, rng: random.Random) -> Schedule:
    """Each step gives a random job's next operation to one of its machines, as early as can be."""
    starts: list[list[Time]] = [[] for _ in instance.jobs]
    machines: list[list[int]] = [[] for _ in instance.jobs]
    ready, lacking = list(instance.releases), list(map(len, instance.after))
    wholes: list[list[int]] = [[] for _ in instance.jobs]
    for job, parts in enumerate(instance.after):
        for part in parts:
            wholes[part].append(job)
    free: dict[int, tuple[Time, str]] = {}  # since when, and after which family
    open_jobs = [job for job, count in enumerate(lacking) if not count]
    while open_jobs:
        job = open_jobs[place := rng.randrange(len(open_jobs))]
        op = instance.jobs[job][len(starts[job])]
        machine, duration = rng.choice(list(instance.options(op).items()))
        calendar, family = calendars(instance)[machine], instance.families[op.number]
        since, before = free.get(machine, (0, ""))
        prepared = calendar.finish(since, instance.setups.get((machine, before, family), 0))
        starts[job].append(start := calendar.opening(max(ready[job], prepared)))
        machines[job].append(machine)
        free[machine] = calendar.finish(start, duration), family
        ready[job] = add(free[machine][0], instance.waits[op.number])
        if op is instance.jobs[job][-1]:
            del open_jobs[place]
            for whole in wholes[job]:
                ready[whole], lacking[whole] = max(ready[whole], ready[job]), lacking[whole] - 1
                open_jobs += [whole] * (not lacking[whole])
    return Schedule(instance, starts, machines)
