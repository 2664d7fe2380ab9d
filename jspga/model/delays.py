"""Why a job is complete no earlier than it is."""

from collections import defaultdict
from graphlib import TopologicalSorter
from itertools import pairwise

from jspga.model.instance import (
    CHOICE,
    Instance,
    calendars,
    kept_on_instance,
    length_in_words,
    moment_in_words,
)
from jspga.model.schedule import Schedule, lateness_of, queues_of
from jspga.model.times import Time, add, subtract


@kept_on_instance
def in_an_empty_shop(instance: Instance) -> tuple[list[Time], list[Time]]:
    """When each operation could be ready and each job complete, with no other job in the way."""
    heads: list[Time] = [0] * len(instance.operations)
    done, of = list(instance.releases), calendars(instance)
    for job in TopologicalSorter(dict(enumerate(instance.after))).static_order():
        now = max([done[job], *(done[part] for part in instance.after[job])])
        for op in instance.jobs[job]:
            heads[op.number] = now
            ends = (
                of[machine].finish(now, length) if length else of[machine].opening(now)
                for machine, length in instance.options(op).items()
            )
            now = add(min(ends), instance.waits[op.number])
        done[job] = now
    return heads, done


def reasons(schedule: Schedule, now: Time = 0) -> dict[int, str]:
    """For each late job. `now` is when a plan that was made again took over from the old one."""
    instance, found = schedule.instance, {}
    lateness = lateness_of(schedule)
    if not (late := [job for job, by in enumerate(lateness) if by]):
        return {}
    earliest = in_an_empty_shop(instance)[1]
    ahead = {b.number: a.job for queue in queues_of(schedule) for a, b in pairwise(queue)}
    has_choice = CHOICE in instance.features
    for job in late:
        parts = []
        if earliest[job] > (instance.dues[job] or 0):
            when = moment_in_words(instance, earliest[job])
            parts.append(f"could not be on time even in an empty shop (at best {when})")
        delays = _delays(schedule, job, earliest, ahead, now)
        largest = sorted(filter(delays.__getitem__, delays), key=delays.__getitem__, reverse=True)
        for cause in largest[: 2 - len(parts)]:
            if not parts or 10 * delays[cause] >= lateness[job]:
                parts.append(f"waited {length_in_words(instance, delays[cause])} {cause}")
        explained = sum(delays.values())
        if (rest := schedule.completions[job] - earliest[job] - explained) > explained:
            causes = ["breaks"] * any(instance.breaks) + ["slower machines"] * has_choice
            parts.append(f"lost {length_in_words(instance, rest)} to {' or '.join(causes)}")
        found[job] = "; ".join(parts)
    return found


def _delays(
    schedule: Schedule, job: int, earliest: list[Time], ahead: dict[int, int], now: Time
) -> dict[str, Time]:
    """Along its route, in elapsed time. Waiting for a shift to begin is no delay."""
    instance, delays = schedule.instance, dict[str, Time]()
    ready, route = instance.releases[job], instance.jobs[job]
    if parts := instance.after[job]:
        last = max(parts, key=schedule.completions.__getitem__)
        at_best = max(ready, *(earliest[part] for part in parts))
        ready = max(ready, schedule.completions[last])
        delays[f"for its part {instance.job_names[last]}"] = subtract(ready, at_best)
    if schedule.start(route[0]) >= now > ready:
        delays["before this plan was made"], ready = subtract(now, ready), now
    queued = defaultdict(list)
    for op in route:
        chance = calendars(instance)[schedule.machine(op)].opening(ready)
        wait = max(subtract(schedule.start(op), chance), 0)
        queued[schedule.machine(op)].append((wait, ahead.get(op.number, job)))
        ready = add(schedule.end(op), instance.waits[op.number])
    for machine, waits in queued.items():
        other = max(waits)[1]
        behind = f", behind {instance.job_names[other]}" * (other != job)
        delays[f"at {instance.machine_names[machine]}{behind}"] = sum(wait for wait, _ in waits)
    return delays
