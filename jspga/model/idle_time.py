"""Finds the work that a plan holds back on purpose, as one that is just in time does."""

from collections.abc import Mapping

from jspga.model.holdups import Holdup
from jspga.model.instance import MAX_WAITS, Operation, is_pinned_at
from jspga.model.precedence import Arc, arcs_into
from jspga.model.timeline import Slot, Timeline
from jspga.model.times import add


def held_back(
    timeline: Timeline, slots: Mapping[Operation, Slot], holdups: Mapping[Operation, Holdup]
) -> set[Operation]:
    """Find the operations that could start sooner, with the order of work as it is.

    A load can do so only as a whole. So can steps that have used up their longest waits between
    them, and of those only the first is named.
    """
    instance, ties = timeline.instance, dict[Operation, list[Arc]]()
    for op in holdups if MAX_WAITS in instance.features else ():
        ties[op] = [
            arc
            for arc in arcs_into(instance, op)
            if arc.source and arc.source in holdups and arc.most is not None
            if slots[op].start >= add(slots[arc.source].end, arc.most)
        ]

    def could_be_sooner(op: Operation) -> bool:
        slot, free = slots[op], holdups[op].setup.end
        if free >= slot.start or is_pinned_at(instance, op, slot.start):
            return False
        arcs = (arc for arc in arcs_into(instance, op) if arc not in ties.get(op, ()))
        if (ready := max(free, timeline.past.now, *map(timeline.met, arcs))) >= slot.start:
            return False
        sooner = timeline.behind(op, timeline.first_from(op, slot, ready), timeline.least_end(op))
        return sooner.start < slot.start

    found = set(filter(could_be_sooner, holdups))
    if found:
        staying = {timeline.load_key(op, slots[op]) for op in holdups if op not in found}
        found = {op for op in found if timeline.load_key(op, slots[op]) not in staying}
    for op in reversed(ties):
        if op not in found:
            found.difference_update(arc.source for arc in ties[op])
    return {op for op in found if not ties.get(op)}
