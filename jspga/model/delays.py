"""Why a job is complete no earlier than it is."""

from collections import defaultdict
from itertools import pairwise

from jspga.model.instance import CHOICE, length_in_words, moment_in_words
from jspga.model.schedule import Schedule, lateness_of, queues_of, timeline_of
from jspga.model.timeline import in_an_empty_shop
from jspga.model.times import Time, subtract

_LOSSES = {"breaks": "breaks", CHOICE: "slower machines"}


def reasons(schedule: Schedule, now: Time = 0) -> dict[int, str]:
    """For each late job. `now` is when a plan that was made again took over from the old one."""
    instance, found = schedule.instance, {}
    lateness = lateness_of(schedule)
    if not (late := [job for job, by in enumerate(lateness) if by]):
        return {}
    earliest = in_an_empty_shop(instance)[1]
    ahead = {b.number: a.job for queue in queues_of(schedule) for a, b in pairwise(queue)}
    for job in late:
        parts = []
        if earliest[job] > (instance.dues[job] or 0):
            when = moment_in_words(instance, earliest[job])
            parts.append(f"could not be on time even in an empty shop (at best {when})")
        delays = _delays(schedule, job, ahead, now)
        largest = sorted(filter(delays.__getitem__, delays), key=delays.__getitem__, reverse=True)
        for cause in largest[: 2 - len(parts)]:
            if not parts or 10 * delays[cause] >= lateness[job]:
                parts.append(f"waited {length_in_words(instance, delays[cause])} {cause}")
        explained = sum(delays.values())
        if (rest := schedule.completions[job] - earliest[job] - explained) > explained:
            causes = [words for feature, words in _LOSSES.items() if feature in instance.features]
            parts.append(f"lost {length_in_words(instance, rest)} to {' or '.join(causes)}")
        found[job] = "; ".join(parts)
    return found


def _delays(schedule: Schedule, job: int, ahead: dict[int, int], now: Time) -> dict[str, Time]:
    """Along its route, in elapsed time. Waiting for a shift to begin is no delay."""
    instance, timeline, delays = schedule.instance, timeline_of(schedule), dict[str, Time]()
    ready, route = timeline.ready(instance.jobs[job][0]), instance.jobs[job]
    if parts := instance.after[job]:
        last = max(parts, key=schedule.completions.__getitem__)
        at_best = in_an_empty_shop(instance)[0][route[0].number]
        delays[f"for its part {instance.job_names[last]}"] = subtract(ready, at_best)
    if schedule.start(route[0]) >= now > ready:
        delays["before this plan was made"], ready = subtract(now, ready), now
    queued = defaultdict(list)
    for op in route:
        chance = timeline.opening(schedule.machine(op), timeline.ready(op) if op.step else ready)
        wait = max(subtract(schedule.start(op), chance), 0)
        queued[schedule.machine(op)].append((wait, ahead.get(op.number, job)))
    for machine, waits in queued.items():
        other = max(waits)[1]
        behind = "" if other == job else f", behind {instance.job_names[other]}"
        delays[f"at {instance.machine_names[machine]}{behind}"] = sum(wait for wait, _ in waits)
    return delays
