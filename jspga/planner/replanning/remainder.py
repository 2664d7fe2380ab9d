"""Makes a shop of all that has not begun, and says what the past leaves to it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from jspga.model import terms, times
from jspga.model.instance import (
    BRANCHES,
    LOTS,
    Instance,
    Operation,
    shop_of,
    step_number,
    with_shop,
)
from jspga.model.objective import objective_of, together
from jspga.model.past import Past
from jspga.model.precedence import next_steps, steps_before
from jspga.model.shop import Details, Job, Task
from jspga.model.state import Lead, State
from jspga.model.terms import Costs
from jspga.model.timeline import Timeline
from jspga.model.times import Time


class Remainder(NamedTuple):
    """The remainder's operations are those that have not begun, in the same order."""

    instance: Instance
    state: State
    # Whether its costs and the sunk ones make the whole shop's. They may fall short if a job that
    # has steps left also has a last step under way.
    is_exact: bool


def remainder_of(instance: Instance, past: Past, held: Mapping[Operation, Time] = {}) -> Remainder:
    """Give the shop of what is left. The operations in `held` start no sooner than that says."""
    shop, timeline = shop_of(instance), Timeline(instance, past)
    routes = ([op for op in job if op.number not in past.begun] for job in instance.jobs)
    left = {route[0].job: route for route in routes if route}
    numbers, jobs, tasks = {j: n for n, j in enumerate(left)}, list[Job](), list[Task]()
    for route in left.values():
        job, own = _job(timeline, route), range(len(tasks), len(tasks) + len(route))
        after = tuple(numbers[part] for part in job.after if part in numbers)
        jobs.append(replace(job, operations=own, after=after))
        tasks += _tasks(timeline, route, held)
    operations = [op for route in left.values() for op in route]
    details = Details(tuple(step_number(instance, op) for op in operations))
    objective = _objective(instance, jobs)
    rest = replace(shop, jobs=tuple(jobs), tasks=tuple(tasks), objective=objective, details=details)
    moments = [past.now, *(begun.end for begun in past.begun.values()), *held.values()]
    moments += (time or 0 for setups in past.next_setups.values() for time in setups.values())
    state = _state(
        timeline, operations, numbers, _sunk(timeline, dict(zip(left, jobs, strict=True)))
    )
    decimals = max(instance.decimals, *map(times.decimals, [*moments, *state.free.values()]))
    is_exact = all(_done_so_far(timeline, j) <= past.now for j in left)
    return Remainder(with_shop(instance, rest, decimals), state, is_exact)


def _done_so_far(timeline: Timeline, job: int) -> Time:
    """Find when those of a job's last steps that have begun are done."""
    return timeline.completion(job) if BRANCHES in timeline.instance.features else 0


def _job(timeline: Timeline, route: list[Operation]) -> Job:
    """Give the terms of a job of which only these steps are left."""
    instance, past, number = timeline.instance, timeline.past, route[0].job
    job, factors = shop_of(instance).jobs[number], objective_of(instance).factors
    due, weight, done = job.due, job.weight, _done_so_far(timeline, number)
    if due is None and not factors.flow_time:
        due, weight = 0, 0  # A shop that is judged by tardiness needs some due date.
    elif due is not None and done > past.now and not (factors.max_tardiness or factors.earliness):
        due = max(due, done)
    is_first = any(not steps_before(instance, op) for op in route)
    return replace(
        job,
        release=timeline.ready(route[0]) if BRANCHES not in instance.features else past.now,
        due=due,
        weight=weight,
        after=job.after if is_first else (),
        deadline=None if number in past.missed_deadlines else job.deadline,
        earliest_end=job.earliest_end if job.earliest_end > max(done, past.now) else 0,
    )


def _tasks(
    timeline: Timeline, route: list[Operation], held: Mapping[Operation, Time]
) -> list[Task]:
    """Give the tasks of a job's remaining steps, with what has begun as earliest starts."""
    instance, past, tasks = timeline.instance, timeline.past, []
    places, own = {op: place for place, op in enumerate(route)}, shop_of(instance).tasks
    lots = Counter(own[op.number].lot for op in route) if LOTS in instance.features else {}
    for op, place in places.items():
        task = own[op.number]
        earliest, steps = task.earliest, None
        if BRANCHES in instance.features:
            earliest = timeline.ready(op)
            steps = tuple(places[step] for step in steps_before(instance, op) if step in places)
            steps = None if steps == ((place - 1,) if place else ()) else steps
        earliest = max(earliest, held.get(op, 0))
        earliest = earliest if earliest > past.now else 0
        binds = task.pin and task.pin.start >= past.now and op.number not in past.missed_pins
        pin = task.pin if binds else None
        if (earliest, pin, steps) != (task.earliest, task.pin, task.after_steps):
            task = replace(task, earliest=earliest, pin=pin, after_steps=steps)
        following = next_steps(instance, op) if task.max_wait is not None else ()
        if any(step.number in past.missed_waits for step in following):
            task = replace(task, max_wait=None)
        if task.own_setups and lots.get(task.lot) == 1 and not _may_continue(timeline, op):
            task = replace(task, own_setups=())  # which would leave the shop to the slowest search
        tasks.append(task)
    return tasks


def _may_continue(timeline: Timeline, op: Operation) -> bool:
    return any(timeline.continues(last, op, machine) for machine, last in timeline.last.items())


def _objective(instance: Instance, jobs: list[Job]) -> str:
    """Leave out the terms that need a due date, if no job with one is left."""
    if any(job.due is not None for job in jobs):
        return instance.objective
    factors = objective_of(instance).factors._asdict()
    return terms.objective_name(factors | dict.fromkeys(terms.WITH_DUE_DATES, 0))


def _sunk(timeline: Timeline, left: dict[int, Job]) -> Costs:
    """Add up the costs that the jobs which are left, with their new terms, no longer have."""
    instance, objective = timeline.instance, objective_of(timeline.instance)
    ended = {job: timeline.completion(job) for job in range(len(instance.jobs)) if job not in left}
    so_far = objective.costs({job: _done_so_far(timeline, job) for job in left})
    flow, late = [], []
    for number, job in left.items():
        flow.append(
            times.multiply(job.weight, times.subtract(job.release, instance.releases[number]))
        )
        late.append(times.multiply(job.weight, objective.lateness(number, job.due or 0)))
    under_way = Costs(so_far.makespan, times.total(late), flow_time=times.total(flow))
    return together(objective.costs(ended, timeline.past.setup_time), under_way)


def _state(timeline: Timeline, left: list[Operation], jobs: dict[int, int], sunk: Costs) -> State:
    instance, shop, past = timeline.instance, shop_of(timeline.instance), timeline.past
    numbers = {op: number for number, op in enumerate(left)}
    free = dict.fromkeys(range(len(shop.resources)), past.now)
    lots, blocked, shares, leads, latest_starts = {}, {}, {}, {}, {}
    for machine, last in timeline.last.items():
        if awaited := tuple(numbers[op] for op in timeline.awaited(last) if op in numbers):
            blocked[machine] = awaited, timeline.teardown(last, machine)
        until = timeline.left if awaited else timeline.cleared
        free[machine] = max(until(last, machine), past.now)
        steps = (op for op in instance.jobs[last.job] if op in numbers)
        if any(timeline.continues(last, op, machine) for op in steps):
            lots[machine] = jobs[last.job], shop.tasks[last.number].lot
    needs = {need for op in left for need in shop.tasks[op.number].needs}
    for member, holdings in timeline.held.items():
        least = min((need.share for need in needs if member in need.one_of), default=1)
        free[member] = max(timeline.free(member, least), past.now)
        if least < 1:
            shares[member] = tuple(
                (held.share, held.end) for held in holdings if held.end > past.now
            )
    for op, number in numbers.items():
        if lead := _lead(timeline, op):
            leads[number] = lead
        if (latest := timeline.expiry(op)) is not None and op.number not in past.missed_waits:
            latest_starts[number] = latest
    return State(free, past.next_setups, leads, sunk, lots, blocked, shares, latest_starts)


def _lead(timeline: Timeline, op: Operation) -> Lead | None:
    """Give one lead that keeps an operation behind all the begun steps that it may overlap."""
    leads = [
        Lead(task.overlap.behind, times.add(begun.end, task.wait))
        for step in steps_before(timeline.instance, op)
        if (task := shop_of(timeline.instance).tasks[step.number]).overlap
        and (begun := timeline.past.begun.get(step.number))
    ]
    return Lead(*map(max, zip(*leads, strict=True))) if leads else None
