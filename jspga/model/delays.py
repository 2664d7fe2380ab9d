"""Why a job is complete no earlier than it is."""

from collections import defaultdict
from itertools import pairwise

from jspga.model.instance import CHOICE, OVENS, Operation, length_in_words, moment_in_words, shop_of
from jspga.model.schedule import (
    Holdup,
    Schedule,
    holdups_of,
    lateness_of,
    queues_of,
    team_of,
    timeline_of,
)
from jspga.model.timeline import in_an_empty_shop
from jspga.model.times import Time, subtract

_LOSSES = {"breaks": "breaks", CHOICE: "slower machines", OVENS: "longer loads"}


def reasons(schedule: Schedule, now: Time = 0) -> dict[int, str]:
    """For each late job. `now` is when a plan that was made again took over from the old one."""
    instance, found = schedule.instance, {}
    lateness = lateness_of(schedule)
    if not (late := [job for job, by in enumerate(lateness) if by]):
        return {}
    earliest = in_an_empty_shop(instance)[1]
    ahead = {b.number: a.job for queue in queues_of(schedule) for a, b in pairwise(queue)}
    holdups = holdups_of(schedule) if instance.resource_names else {}
    for job in late:
        parts = []
        if earliest[job] > (instance.dues[job] or 0):
            when = moment_in_words(instance, earliest[job])
            parts.append(f"could not be on time even in an empty shop (at best {when})")
        delays = _delays(schedule, job, ahead, holdups, now)
        largest = sorted(filter(delays.__getitem__, delays), key=delays.__getitem__, reverse=True)
        for cause in largest[: 2 - len(parts)]:
            if not parts or 10 * delays[cause] >= lateness[job]:
                parts.append(f"waited {length_in_words(instance, delays[cause])} {cause}")
        explained = sum(delays.values())
        causes = [words for feature, words in _LOSSES.items() if feature in instance.features]
        if (rest := schedule.completions[job] - earliest[job] - explained) > explained and causes:
            parts.append(f"lost {length_in_words(instance, rest)} to {' or '.join(causes)}")
        found[job] = "; ".join(parts) or "its steps could not overlap fully"
    return found


def _delays(
    schedule: Schedule, job: int, ahead: dict[int, int], holdups: dict[Operation, Holdup], now: Time
) -> dict[str, Time]:
    """Along its route, in elapsed time. Waiting for a machine's shift is no delay."""
    instance, timeline, delays = schedule.instance, timeline_of(schedule), dict[str, Time]()
    shop, route = shop_of(instance), instance.jobs[job]
    ready = timeline.ready(route[0])
    if parts := instance.after[job]:
        last = max(parts, key=schedule.completions.__getitem__)
        at_best = in_an_empty_shop(instance)[0][route[0].number]
        delays[f"for its part {instance.job_names[last]}"] = subtract(ready, at_best)
    if schedule.start(route[0]) >= now > ready:
        delays["before this plan was made"], ready = subtract(now, ready), now
    queued = defaultdict(list)
    for op in (op for op in route if not shop.tasks[op.number].pin):
        machine = schedule.machine(op)
        chance = timeline.opening(machine, timeline.ready(op) if op.step else ready)
        chance = timeline.behind(op, timeline.slot(op, machine, chance)).start
        resource, other = machine, ahead.get(op.number, job)
        if holdups:
            resource, other = _held_by(schedule, op, holdups[op], chance) or (resource, other)
        queued[resource].append((max(subtract(schedule.start(op), chance), 0), other))
    for resource, waits in queued.items():
        other, name = max(waits)[1], shop.resources[resource].name
        place, link = ("at", "behind") if resource < shop.machines else ("for", "busy with")
        detail = (
            ", outside working hours"
            if other < 0
            else ""
            if other == job
            else f", {link} {instance.job_names[other]}"
        )
        delays[f"{place} {name}{detail}"] = sum(wait for wait, _ in waits)
    return delays


def _held_by(
    schedule: Schedule, op: Operation, holdup: Holdup, chance: Time
) -> tuple[int, int] | None:
    """The person or tool that it waited for, and the job that had it, or -1 if it was away."""
    timeline, team = timeline_of(schedule), team_of(schedule, op)
    if holdup.before and holdup.resource in team and schedule.end(holdup.before) > chance:
        return holdup.resource, holdup.before.job
    free = max(chance, schedule.end(holdup.before)) if holdup.before else chance
    opens = timeline.opening(schedule.machine(op), free)
    last = max(team, key=lambda one: timeline.opening(one, opens), default=None)
    if last is not None and timeline.opening(last, opens) - opens > opens - chance:
        return last, -1
    return None
