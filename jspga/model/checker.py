"""Judges a schedule from the definitions (§3, Figure 3). It shares no code with any search.

An operation of zero duration still needs its machine: it may touch another, but not lie inside it.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from jspga.model.instance import Instance, Operation
from jspga.model.schedule import Schedule
from jspga.model.times import Time, add, text


@dataclass(frozen=True)
class Verdict:
    """The narrowest class that a schedule is in, and the reasons why it is not in the next.

    Feasible schedules include the semi-active ones, where no operation can start earlier in the
    same machine order. Those include the active ones, where none can start earlier at all unless
    another moves.
    """

    status: Literal["infeasible", "feasible", "semi-active", "active"]
    makespan: Time
    reasons: tuple[str, ...] = ()

    @property
    def feasible(self) -> bool:
        return self.status != "infeasible"

    def __bool__(self) -> bool:
        return self.feasible


class _Placed(NamedTuple):
    start: Time
    end: Time
    ready: Time  # when its job's previous operation ends
    op: Operation


def check(schedule: Schedule) -> Verdict:
    """Say whether a schedule is infeasible, feasible, semi-active or active."""
    instance = schedule.instance
    placed, machines = _laid_out(schedule)
    makespan = max(entry.end for entry in placed)
    if found := (*_job_clashes(instance, placed), *_machine_clashes(instance, machines)):
        return Verdict("infeasible", makespan, found)
    if idle := _first_idle(placed):
        return Verdict("feasible", makespan, (f"{_describe(instance, idle)} waits for nothing",))
    for sequence in machines:
        if jump := _first_jump(sequence):
            reason = f"{_describe(instance, jump[0])} fits in earlier, at {text(jump[1])}"
            return Verdict("semi-active", makespan, (reason,))
    return Verdict("active", makespan)


def clashes(schedule: Schedule) -> Iterator[str]:
    """Only why it is infeasible, which is quicker."""
    placed, machines = _laid_out(schedule)
    yield from _job_clashes(schedule.instance, placed)
    yield from _machine_clashes(schedule.instance, machines)


def _laid_out(schedule: Schedule) -> tuple[list[_Placed], list[list[_Placed]]]:
    """By operation number, and by machine in order of time."""
    instance = schedule.instance
    placed = []
    for job, starts in zip(instance.jobs, schedule.starts, strict=True):
        ready: Time = 0
        for op, start in zip(job, starts, strict=True):
            placed.append(_Placed(start, add(start, op.duration), ready, op))
            ready = placed[-1].end
    machines: list[list[_Placed]] = [[] for _ in instance.machine_names]
    for entry in sorted(placed):
        machines[entry.op.machine].append(entry)
    return placed, machines


def _describe(instance: Instance, entry: _Placed) -> str:
    job, machine = instance.job_names[entry.op.job], instance.machine_names[entry.op.machine]
    return f"{job} step {entry.op.step + 1} ({machine}, {text(entry.start)} to {text(entry.end)})"


def _job_clashes(instance: Instance, placed: list[_Placed]) -> Iterator[str]:
    for entry in placed:
        if entry.start < 0:
            yield f"{_describe(instance, entry)} starts before time 0"
        elif entry.start < entry.ready:
            previous = _describe(instance, placed[entry.op.number - 1])
            yield f"{_describe(instance, entry)} starts before {previous} ends"


def _machine_clashes(instance: Instance, machines: list[list[_Placed]]) -> Iterator[str]:
    for holder, *later in machines:
        for entry in later:
            if entry.start < holder.end:
                yield f"{_describe(instance, entry)} overlaps {_describe(instance, holder)}"
            if entry.end > holder.end:
                holder = entry


def _first_idle(placed: list[_Placed]) -> _Placed | None:
    """The earliest operation that no unbroken chain from time 0 holds in place."""
    starting = defaultdict(list)
    for entry in placed:
        starting[entry.op.machine, entry.start].append(entry)
    held = set()
    chain = [entry for entry in placed if entry.start == 0]
    while chain:
        entry = chain.pop()
        if entry.op.number not in held:
            held.add(entry.op.number)
            chain += starting.pop((entry.op.machine, entry.end), [])
            successor = placed[entry.op.number + 1 : entry.op.number + 2]
            chain += [after for after in successor if after.op.step and after.start == entry.end]
    return min((entry for entry in placed if entry.op.number not in held), default=None)


def _first_jump(sequence: list[_Placed]) -> tuple[_Placed, Time] | None:
    """An operation that fits in an earlier gap of its machine, and when it could start there."""
    # A gap is dropped when a wider one follows. So the first that closes late enough is also the
    # widest that does.
    opens: list[Time] = []
    closes: list[Time] = []
    free: Time = 0
    for entry in sequence:
        while opens and add(closes[-1], free) < add(entry.start, opens[-1]):
            del opens[-1], closes[-1]
        opens.append(free)
        closes.append(entry.start)
        free = entry.end

        gap = bisect_left(closes, add(entry.ready, entry.op.duration))
        if gap < len(closes):
            start = max(opens[gap], entry.ready)
            if start < entry.start and add(start, entry.op.duration) <= closes[gap]:
                return entry, start
    return None
