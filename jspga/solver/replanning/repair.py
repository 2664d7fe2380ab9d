"""The old plan, with places for the operations that it does not have."""

from bisect import bisect_left, insort

from jspga.model.instance import Operation, calendars
from jspga.model.times import Time, add
from jspga.solver.replanning.begun import Begun, Place
from jspga.solver.routes import Routes

_MOST_GAPS = 200  # that are tried on a machine, before the end of its queue

Queue = list[tuple[Time, Time, str]]  # each operation's start, end and family


def repaired(begun: Begun, in_gaps: bool) -> list[tuple[Operation, int]]:
    """What is left, in order and with machines. New work goes into gaps, or else ahead of all."""
    instance, places = begun.instance, begun.homes | begun.kept
    queues: list[Queue] = [[] for _ in instance.machine_names]
    for op, place in sorted(places.items(), key=lambda item: item[1]) if in_gaps else ():
        queues[place.machine].append((*place[:2], instance.families[op.number]))

    depth, keys = Routes(instance).depth, dict[Operation, Time]()
    for op in sorted(begun.left, key=lambda op: depth[op.job]):
        parts = [instance.jobs[part][-1] for part in instance.after[op.job]]
        before = [instance.operations[op.number - 1]] if op.step else parts
        if op not in places:
            done = (add(places[one].end, instance.waits[one.number]) for one in before)
            ready = max(begun.now, instance.releases[op.job], *done)
            fits = (_first_fit(begun, op, m, queues[m], ready) for m in instance.options(op))
            place = places[op] = min(fits, key=lambda place: place.end)
            insort(queues[place.machine], (*place[:2], instance.families[op.number]))
        keys[op] = max([places[op].start, *(keys.get(one, 0) for one in before)])
    return [(op, places[op].machine) for op in sorted(keys, key=keys.__getitem__)]


def _first_fit(begun: Begun, op: Operation, machine: int, queue: Queue, ready: Time) -> Place:
    instance, calendar = begun.instance, calendars(begun.instance)[machine]
    family, first = instance.families[op.number], bisect_left(queue, (ready,))
    for gap in (*range(first, min(first + _MOST_GAPS, len(queue))), len(queue)):
        _, free, before = queue[gap - 1] if gap else (0, 0, "")
        free = calendar.finish(free, instance.setups.get((machine, before, family), 0))
        start = calendar.opening(max(free, ready))
        end = calendar.finish(start, instance.options(op)[machine])
        if gap < len(queue):
            until, _, after = queue[gap]
            if calendar.finish(end, instance.setups.get((machine, family, after), 0)) <= until:
                break
    return Place(start, end, machine)
