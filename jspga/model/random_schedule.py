"""Makes some feasible schedule of any shop, in plain Python."""

import random
from collections import defaultdict

from jspga.model.instance import Instance, Operation
from jspga.model.precedence import predecessors
from jspga.model.schedule import Schedule, from_slots
from jspga.model.timeline import Timeline


def random_schedule(instance: Instance, rng: random.Random) -> Schedule:
    """Each step gives a random job's next operation to one of its machines, as early as can be."""
    successors: dict[Operation, list[Operation]] = defaultdict(list)
    lacking = [len(predecessors(instance, op)) for op in instance.operations]
    for op in instance.operations:
        for before in predecessors(instance, op):
            successors[before].append(op)
    timeline, slots = Timeline(instance), {}
    ready = [op for op in instance.operations if not lacking[op.number]]
    while ready:
        op = ready[place := rng.randrange(len(ready))]
        slots[op] = timeline.place(
            op, timeline.earliest(op, rng.choice(list(instance.options(op))))
        )
        del ready[place]
        for after in successors[op]:
            lacking[after.number] -= 1
            if not lacking[after.number]:
                ready.insert(place if after.step else len(ready), after)
    return from_slots(instance, slots)
