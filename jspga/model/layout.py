"""The checker works out for itself when each operation ends, and when its machine is free again."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from jspga.model.instance import (
    BLOCKING,
    LOTS,
    TEARDOWNS,
    Instance,
    Operation,
    duration_on,
    has_joint_timing,
    moment_in_words,
    shop_of,
    step_in_words,
)
from jspga.model.past import Past
from jspga.model.schedule import Schedule, handovers_of, past_of, team_of
from jspga.model.times import Time, add, subtract
from jspga.model.working_time import after_working, worked_between


class Placed(NamedTuple):
    start: Time
    end: Time
    left: Time  # when it has left its machine, which is after its end if it blocks
    free: Time  # when the tear-down after that is over
    ready: Time  # when the steps that it follows have ended, and the waits after them
    op: Operation
    machine: int
    has_begun: bool = False
    team: tuple[int, ...] = ()  # with which it starts
    handovers: tuple[tuple[Time, int, int], ...] = ()  # each with its time, need and taker
    skipped: Time = 0  # its own set-up, if it directly follows its lot


def laid_out(schedule: Schedule) -> tuple[list[Placed], list[list[Placed]]]:
    """Place the operations, and list them by number, and by machine in order of time."""
    instance = schedule.instance
    placed = _placed_jointly(schedule) if has_joint_timing(instance) else _placed_singly(schedule)
    machines: list[list[Placed]] = [[] for _ in instance.machine_names]
    for entry in sorted(placed):
        machines[entry.machine].append(entry)
    return placed, machines


def _placed_singly(schedule: Schedule) -> list[Placed]:
    """Place operations whose ends depend only on their own starts and machines."""
    instance, begun, placed = schedule.instance, past_of(schedule).begun, []
    for job, starts in zip(instance.jobs, schedule.starts, strict=True):
        ready: Time = 0
        for op, start in zip(job, starts, strict=True):
            work = duration_on(instance, op, machine := schedule.machine(op))
            if op.number in begun:
                end = begun[op.number].end
            elif instance.breaks[machine]:
                end = after_working(instance, (machine,), start, work)
            else:
                end = add(start, work)
            placed.append(Placed(start, end, end, end, ready, op, machine, op.number in begun))
            ready = add(end, instance.waits[op.number])
    return placed


def _placed_jointly(schedule: Schedule) -> list[Placed]:
    instance, past = schedule.instance, past_of(schedule)
    placed = []
    for op in instance.operations:
        end = past.begun[op.number].end if (has_begun := op.number in past.begun) else 0
        where = op, schedule.machine(op), has_begun
        people = team_of(schedule, op), handovers_of(schedule, op)
        skipped = past.begun[op.number].skipped if has_begun else 0
        placed.append(Placed(schedule.start(op), end, end, end, 0, *where, *people, skipped))
    for entry in list(_continued_lots(instance, placed, past)) if LOTS in instance.features else ():
        placed[entry.op.number] = entry
    loads = _loads(instance, placed)
    ends = {
        load[0].op.number: add(load[0].start, max(_work(instance, entry) for entry in load))
        for load in loads.values()
    }
    for number, entry in enumerate(placed):
        if entry.has_begun:
            end = entry.end
        elif load := loads.get((entry.machine, entry.start) if _work(instance, entry) else ()):
            end = ends[load[0].op.number]
        else:
            end = done_by(instance, entry, None)
        before = (placed[other] for other in steps_before(instance, entry.op))
        ready = max((done_at(instance, other) for other in before), default=0)
        placed[number] = Placed(entry.start, end, end, end, ready, *entry[5:])
    if BLOCKING in instance.features or TEARDOWNS in instance.features:
        _keep_machines(instance, placed)
    return placed


def steps_before(instance: Instance, op: Operation) -> list[int]:
    """List the numbers of the steps of its own job that an operation directly follows."""
    if (steps := shop_of(instance).tasks[op.number].after_steps) is None:
        return [op.number - 1] if op.step else []
    return [op.number - op.step + step for step in steps]


def done_at(instance: Instance, entry: Placed) -> Time:
    """Give the time at which an operation has ended, and the wait after it."""
    return add(entry.end, instance.waits[entry.op.number])


def _work(instance: Instance, entry: Placed) -> Time:
    return duration_on(instance, entry.op, entry.machine)


def _loads(instance: Instance, placed: list[Placed]) -> dict[object, list[Placed]]:
    """Group the planned operations that take time in ovens, by oven and start."""
    loads, resources = defaultdict[object, list[Placed]](list), shop_of(instance).resources
    for entry in placed:
        if resources[entry.machine].capacity and not entry.has_begun and _work(instance, entry):
            loads[entry.machine, entry.start].append(entry)
    return loads


def has_run(instance: Instance, entry: Placed) -> bool:
    """Tell a step that has begun from one that the floor has passed over."""
    report = shop_of(instance).tasks[entry.op.number].report
    is_reported = report and report.says_where
    return entry.has_begun and bool(entry.end > entry.start or is_reported or not entry.op.duration)


def _continued_lots(instance: Instance, placed: list[Placed], past: Past) -> Iterator[Placed]:
    """Yield the operations that directly follow their own lot, each with the work that it skips."""
    shop, queues = shop_of(instance), defaultdict(list)
    for entry in sorted(placed, key=lambda entry: (not entry.has_begun, entry.start, entry.end)):
        resource = shop.resources[entry.machine]
        is_passed_over = entry.has_begun and not has_run(instance, entry)
        if not (resource.capacity or resource.is_unlimited or is_passed_over):
            queues[entry.machine].append(entry)

    def skipped(entry: Placed) -> Time:
        task = shop.tasks[entry.op.number]
        return task.own_setup_on(entry.machine) if task.lot and lot(entry) == last else 0

    def lot(entry: Placed) -> tuple[int, str]:
        return entry.op.job, shop.tasks[entry.op.number].lot

    def turn(entry: Placed) -> tuple[bool, bool]:
        """Order equal starts: those with no work first, and of these one that continues a lot."""
        return _work(instance, entry) > skipped(entry), lot(entry) != last or not lot(entry)[1]

    for machine, queue in queues.items():
        last = None
        ran_other = shop.resources[machine].name in past.after_other_work
        for (has_begun, _), alike in groupby(queue, lambda entry: (entry.has_begun, entry.start)):
            if ran_other and not has_begun:
                last, ran_other = None, False
            group = list(alike)
            while group:
                group.remove(entry := min(group, key=turn))
                if (work := skipped(entry)) and not has_begun:
                    yield entry._replace(skipped=work)
                # What starts at the same time as one with work cannot be following it.
                last = None if group and _work(instance, entry) > work else lot(entry)


def _keep_machines(instance: Instance, placed: list[Placed]) -> None:
    """Let each operation, or whole load, keep its machine by blocking and by its tear-down."""
    shop, lefts = shop_of(instance), [entry.end for entry in placed]
    for entry in placed:
        for number in steps_before(instance, entry.op):
            if shop.tasks[number].blocks:
                lefts[number] = max(lefts[number], entry.start)
    loads = list(_loads(instance, placed).values())
    loaded = {entry.op.number for load in loads for entry in load}
    loads += ([entry] for entry in placed if entry.op.number not in loaded)
    for load in (load for load in loads if not shop.resources[load[0].machine].is_unlimited):
        machine, numbers = load[0].machine, [entry.op.number for entry in load]
        left = max(lefts[number] for number in numbers)
        teardown = max(shop.tasks[number].teardown_on(machine) for number in numbers)
        free = after_working(instance, (machine,), left, teardown)
        for number in numbers:
            placed[number] = placed[number]._replace(left=left, free=free)


def done_by(instance: Instance, entry: Placed, work: Time | None) -> Time:
    """Find when so much of an operation is done. It pauses while anyone that it needs does."""
    whole = _work(instance, entry)
    work = whole if work is None else min(work, whole)
    needs = shop_of(instance).tasks[entry.op.number].needs
    lengths = [work if need.length is None else need.length for need in needs]
    team, handovers = list(entry.team), list(reversed(entry.handovers if entry.team else ()))
    moment, done = entry.start, entry.skipped
    while done < work:
        held = [need for need in range(len(team)) if lengths[need] > done]
        together = entry.machine, *(team[need] for need in held)
        goal = min([work, *(lengths[need] for need in held)])
        end = after_working(instance, together, moment, subtract(goal, done))
        if handovers and handovers[-1][0] < end:
            time, need, taker = handovers.pop()
            done = add(done, worked_between(instance, together, moment, time))
            moment, team[need] = max(moment, time), taker
        else:
            moment, done = end, goal
    return moment


def held_needs(instance: Instance, entry: Placed) -> list[int]:
    """List an operation's needs by their places, without those that lie in the work it skips."""
    if not entry.skipped:
        return list(range(len(entry.team)))
    needs = shop_of(instance).tasks[entry.op.number].needs[: len(entry.team)]
    lengths = enumerate(need.length for need in needs)
    return [need for need, length in lengths if length is None or length > entry.skipped]


def at_start(instance: Instance, entry: Placed) -> tuple[int, ...]:
    """Give the machine, people and tools that an operation holds when it starts."""
    if not entry.skipped:
        return entry.machine, *entry.team
    return entry.machine, *(entry.team[need] for need in held_needs(instance, entry))


def describe(instance: Instance, entry: Placed) -> str:
    machine, span = instance.machine_names[entry.machine], between(instance, entry.start, entry.end)
    return f"{step_in_words(instance, entry.op)} ({machine}, {span})"


def between(instance: Instance, begin: Time, end: Time) -> str:
    return f"{moment_in_words(instance, begin)} to {moment_in_words(instance, end)}"
