"""Makes a sequence meet its pins, by letting the work that is in their way go behind them."""

from collections.abc import Iterator

import numpy as np

from jspga.kernels.sequences import INFEASIBLE, Sequence
from jspga.model.arrays import NO_LIMIT
from jspga.model.instance import Operation
from jspga.model.objective import objective_of
from jspga.model.precedence import predecessors
from jspga.solver.encoding import Encoding

_MOST_STEPS, _MOST_LEADING = 200, 30  # changes in all; and the operations before a pin that count


def meeting_the_pins(encoding: Encoding, sequence: Sequence) -> Sequence:
    """Clear the machines and the people for each pin. This may fail, and meets no other limit."""
    instance, limits = encoding.instance, encoding.arrays.objective.limits
    if not len(limits):
        return sequence
    pins = np.full(encoding.size, NO_LIMIT)
    pins[limits[:, 0]] = limits[:, 1]
    value, starts = encoding.timed(sequence)
    for _ in range(_MOST_STEPS):
        if value[0] < INFEASIBLE or not len(missed := np.flatnonzero(starts > pins)):
            break
        leading = [instance.operations[missed[pins[missed].argmin()]]]
        for op in leading:
            leading += predecessors(instance, op)[: _MOST_LEADING - len(leading)]
        numbers = [op.number for op in leading]
        best: tuple[list[int], Sequence | None] = starts[numbers].tolist(), None
        for op in leading:
            cleared = _with_its_way_cleared(encoding, sequence, op, numbers)
            for tried in (*cleared, *_on_other_machines(encoding, sequence, op)):
                own = encoding.timed(tried)[1][numbers].tolist()
                best = (own, tried) if own < best[0] else best
        if best[1] is None:
            break
        value, starts = encoding.timed(sequence := best[1])
    return sequence


def _with_its_way_cleared(
    encoding: Encoding, sequence: Sequence, op: Operation, leading: list[int]
) -> Iterator[Sequence]:
    """Put an operation ahead of the one before it on its machine, or for one of its people."""
    arrays, size = encoding.arrays, encoding.size
    numbers, machines = arrays.operation[sequence[:size]], arrays.machine[sequence[:size]]
    place, needing = int(np.flatnonzero(numbers == op.number)[0]), arrays.joint.needs[:, 0]
    pools = sequence[2 * size : 2 * size + len(needing)]
    rivals = [machines[:place] == machines[place]]
    rivals += (
        np.isin(numbers[:place], needing[pools == own]) for own in pools[needing == op.number]
    )
    for first in {int(ahead[-1]) for ahead in map(np.flatnonzero, rivals) if len(ahead)}:
        behind = {int(numbers[first])}
        for number in numbers[first + 1 : place + 1].tolist():
            waits_for = predecessors(encoding.instance, encoding.instance.operations[number])
            if any(before.number in behind for before in waits_for):
                behind.add(number)
        if behind.isdisjoint(leading) and behind.isdisjoint(objective_of(encoding.instance).limits):
            goes_behind = np.isin(numbers[first : place + 1], list(behind))
            changed = sequence.copy()
            changed[first : place + 1] = sequence[first + goes_behind.argsort(kind="stable")]
            yield changed


def _on_other_machines(encoding: Encoding, sequence: Sequence, op: Operation) -> Iterator[Sequence]:
    arrays = encoding.arrays
    place = np.flatnonzero(arrays.operation[sequence[: encoding.size]] == op.number)[0]
    for option in np.flatnonzero(arrays.operation == op.number):
        changed = sequence.copy()
        changed[place] = option
        yield changed
