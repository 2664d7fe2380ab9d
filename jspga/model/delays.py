"""Explains why a job is late.

The cause is sought backwards from the job's completion, up to the last thing that held it up.
Without that, the job would be complete sooner even if no other work changed its order.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from jspga.model.instance import (
    Operation,
    is_pinned_at,
    length_in_words,
    moment_in_words,
    shop_of,
    step_number,
)
from jspga.model.past import FINISHED
from jspga.model.precedence import last_steps, next_steps, steps_before
from jspga.model.schedule import (
    Schedule,
    holdups_of,
    lateness_of,
    loads_of,
    past_of,
    slot_of,
    timeline_of,
)
from jspga.model.timeline import at_the_earliest, in_an_empty_shop
from jspga.model.times import Time, add, subtract, text


def reasons(schedule: Schedule, most: int | None = None) -> dict[int, str]:
    """Give the reason for each late job, or for the `most` latest. The latest comes first."""
    instance, past = schedule.instance, past_of(schedule)
    lateness = lateness_of(schedule)
    if not (late := [job for job, by in enumerate(lateness) if by]):
        return {}
    earliest = (at_the_earliest(instance, past) if past else in_an_empty_shop(instance))[1]
    causes, found = _Causes(schedule), {}
    for job in sorted(late, key=lateness.__getitem__, reverse=True)[:most]:
        parts = list(causes.of(job))
        is_open = any(op.number not in past.begun for op in last_steps(instance, job))
        if is_open and earliest[job] > (instance.dues[job] or 0):
            when = moment_in_words(instance, earliest[job])
            parts.insert(0, f"could not be on time even in an empty shop (at best {when})")
        found[job] = "; ".join(parts) or "its own steps take that long"
    return found


class _Causes:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._instance = schedule, schedule.instance
        self._shop, self._timeline = shop_of(schedule.instance), timeline_of(schedule)
        self._holdups, self._wait = holdups_of(schedule), cache(self._time_waited)
        has_ovens = any(resource.capacity for resource in self._shop.resources)
        loads = loads_of(schedule) if has_ovens else ()
        self._loads = {op: load for load in loads for op in load}

    def of(self, job: int) -> Iterator[str]:
        route, closed, away = self._longest_way(job), defaultdict[int, Time](int), []
        for op in reversed(route):
            if op not in self._holdups:
                has_ended = past_of(self._schedule).status(op.number) == FINISHED
                state = "finished at" if has_ended else "is under way until"
                yield f"{self._step(op)} {state} {self._moment(self._schedule.end(op))}"
                break
            if self._timeline.is_supplier(self._schedule.machine(op)):
                away.append(op)
            elif lost := self._lost_to_breaks(op):
                closed[self._last_to_open(op)] += lost
            if (cause := self._last_limit(op)) is not None:
                yield from filter(None, [cause])
                break
            if self._is_queued(op) and (words := self._queue(op)):
                yield f"{self._step(op)} has no time to spare {words}"
        for step in away:
            sent = self._schedule.start(step) if self._wait(step) else self._timeline.ready(step)
            length = self._length(subtract(self._schedule.end(step), sent))
            supplier = self._name(self._schedule.machine(step))
            yield f"{self._step(step)} takes {length} at the supplier {supplier}"
        if closed:
            resource = max(closed, key=closed.__getitem__)
            lost_there = self._length(closed[resource])
            yield f"lost {lost_there} outside the hours of {self._name(resource)}"
        earlier = [step for step in route[: route.index(op)] if step in self._holdups]
        longest = max(filter(self._is_queued, earlier), key=self._wait, default=None)
        if longest and self._wait(longest) > 2 * (self._wait(op) if op in self._holdups else 0):
            resource = self._holdups[longest].resource
            place = f"for {self._name(resource)}"
            if resource >= self._shop.machines and self._is_only_the_last(longest):
                place = f"in all, last {place}"
            yield f"earlier it queued {self._length(self._wait(longest))} {place}"

    def _longest_way(self, job: int) -> list[Operation]:
        """List a chain of steps to a job's completion, by the later of any two branches."""
        way, steps = [], last_steps(self._instance, job)
        while steps:
            way.append(max(steps, key=self._done))
            steps = steps_before(self._instance, way[-1])
        return way[::-1]

    def _done(self, op: Operation) -> Time:
        return add(self._schedule.end(op), self._instance.waits[op.number])

    def _last_limit(self, op: Operation) -> str | None:
        """Say what keeps an operation from starting earlier: "" for a break, None for its job."""
        schedule, task, job = self._schedule, self._shop.tasks[op.number], self._shop.jobs[op.job]
        start, ready = schedule.start(op), self._timeline.ready(op)
        is_first = not steps_before(self._instance, op)
        if is_pinned_at(self._instance, op, start):
            return f"{self._step(op)} is pinned at {self._moment(start)}"
        if closure := self._closure(op, ready):
            return f"waited {self._length(subtract(start, ready))} since {closure}"
        if wait := self._wait(op):
            return f"waited {self._length(wait)} {self._reason_to_wait(op)}"
        if ready == task.earliest > 0:
            return f"{self._step(op)} may not start before {self._moment(ready)}"
        if is_first and ready == job.release > 0:
            return f"it is released only at {self._moment(ready)}"
        for part in job.after if is_first else ():
            if schedule.completions[part] == ready:
                name = self._shop.jobs[part].name
                return f"waited until {self._moment(ready)} for its part {name}"
        if ready == past_of(schedule).now > 0:
            earlier = self._shop.tasks[op.number - 1].report if op.step else None
            what = "was still paused at" if earlier and earlier.paused else "had not begun by"
            return f"{self._step(op)} {what} {self._moment(ready)}"
        return "" if self._opening(op, ready) > ready else None

    def _reason_to_wait(self, op: Operation) -> str:
        name, start = self._name(self._holdups[op].resource), self._schedule.start(op)
        if self._is_queued(op):
            words = self._queue(op) or self._own_queue(op)
            is_one_of_several = words.startswith("for ") and self._is_only_the_last(op)
            return f"in all, last {words}" if is_one_of_several else words
        last = max(self._loads.get(op, [op]), key=self._timeline.ready)
        if last.job != op.job and self._opening(op, self._timeline.ready(last)) == start:
            return f"at {name}, to share a load with {self._instance.job_names[last.job]}"
        if closure := self._closure(op, self._timeline.ready(last)):
            return f"since {closure}"
        if (least := self._timeline.least_end(op)) and self._is_held_for(op, least):
            end = self._moment(self._shop.jobs[op.job].earliest_end)
            return f"at {name}, since it may not be complete before {end}"
        for step in next_steps(self._instance, op):
            most = self._shop.tasks[op.number].max_wait
            if most is not None and self._is_held_for(
                op, subtract(self._schedule.start(step), most)
            ):
                return f"at {name}, so that {self._step(step)} can follow within its longest wait"
        return f"to keep its planned start at {name}"

    def _is_only_the_last(self, op: Operation) -> bool:
        """Tell whether an operation was already waiting when the work that held it up began."""
        resource, before, *_ = self._holdups[op]
        if not before:
            return False
        slot = slot_of(self._schedule, before)
        holdings = self._timeline.holdings(before, slot)
        began = max((h.begin for h in holdings if h.member == resource), default=slot.start)
        return began > self._opening(op, self._timeline.ready(op))

    def _is_held_for(self, op: Operation, end: Time) -> bool:
        """Tell whether an operation would end before this moment if it started any earlier."""
        slot, timeline = slot_of(self._schedule, op), self._timeline
        open_from = slot._replace(start=timeline.ready(op))
        start = timeline.last_opening(op, open_from, subtract(slot.start, self._instance.time(1)))
        return timeline.timed(op, slot._replace(start=start)).end < end or slot.end == end

    def _closure(self, op: Operation, ready: Time) -> str | None:
        """Name the closed span of an oven, if that put off a load which was ready then."""
        start, end, machine, *_ = slot_of(self._schedule, op)
        oven, free = self._shop.resources[machine], max(ready, self._holdups[op].setup.end)
        spans = [span for span in oven.closed if free < span[1] <= start]
        if not spans or self._timeline.load_opening(machine, free, subtract(end, start)) != start:
            return None
        return f"{oven.name} is closed from {' to '.join(map(self._moment, spans[-1]))}"

    def _queue(self, op: Operation) -> str | None:
        """Name the other job that had the operation's machine or people, and what came between."""
        resource, before, _, setup = self._holdups[op]
        if not before or before.job == op.job:
            return None
        timeline, other = self._timeline, self._instance.job_names[before.job]
        end, changeover = self._schedule.end(before), ["a changeover"] * bool(setup)
        if resource >= self._shop.machines:
            busy = " and ".join([other, *changeover])
            return (
                f"for {self._name(resource)}, busy with {busy}" if end > timeline.past.now else None
            )
        if timeline.cleared(before, resource) <= timeline.past.now:
            return None
        causes = [
            other,
            *["its tear-down"] * bool(timeline.teardown(before, resource)),
            *changeover,
        ]
        words = f"at {self._name(resource)}, behind {' and '.join(causes)}"
        if (left := timeline.left(before, resource)) > end:
            step = max(timeline.awaited(before), key=self._schedule.start)
            there = self._name(self._schedule.machine(step))
            blocker = self._instance.job_names[step.job]
            words += f" ({blocker} blocks it until it can go on to {there} at {self._moment(left)})"
        return words

    def _own_queue(self, op: Operation) -> str:
        """Say what an operation waited for, where no other job was in its way."""
        resource, before, _, setup = self._holdups[op]
        timeline, ready, causes = self._timeline, self._timeline.ready(op), []
        if before and resource >= self._shop.machines:
            causes += [f"its own {self._step(before)}"] * (self._schedule.end(before) > ready)
        elif before and timeline.cleared(before, resource) > ready:
            causes += [f"its own {self._step(before)}"] * (timeline.left(before, resource) > ready)
            causes += ["a tear-down"] * bool(timeline.teardown(before, resource))
        causes += ["a changeover"] * bool(setup)
        name = self._name(resource)
        return f"for {' and '.join(causes)} at {name}" if causes else f"for {name}"

    def _is_queued(self, op: Operation) -> bool:
        return self._opening(op, self._holdups[op].setup.end) == self._schedule.start(op)

    def _time_waited(self, op: Operation) -> Time:
        """Measure how long an operation waited beyond its job and the hours of its machine."""
        timeline, slot = self._timeline, slot_of(self._schedule, op)
        start = self._opening(op, timeline.ready(op))
        chance = timeline.behind(op, timeline.timed(op, slot._replace(start=start, handovers=())))
        return max(subtract(slot.start, chance.start), 0)

    def _lost_to_breaks(self, op: Operation) -> Time:
        """Measure the breaks in an operation, and those before it unless it had to wait anyway."""
        schedule, ready = self._schedule, self._timeline.ready(op)
        before = 0 if self._wait(op) else subtract(self._opening(op, ready), ready)
        if self._timeline.is_oven(schedule.machine(op)):
            return 0 if self._closure(op, ready) else before
        return before + schedule.end(op) - schedule.start(op) - schedule.duration(op)

    def _last_to_open(self, op: Operation) -> int:
        """Find the machine or team member that works least while the operation is ready or runs."""
        slot, calendar = slot_of(self._schedule, op), self._timeline.calendar
        begin = slot.start if self._wait(op) else self._timeline.ready(op)
        spans = [(slot.machine, begin, slot.end)]
        for held in self._timeline.holdings(op, slot):
            spans.append((held.member, begin if held.begin == slot.start else held.begin, held.end))
        return max(spans, key=lambda s: s[2] - s[1] - calendar(s[0]).worked_between(*s[1:]))[0]

    def _opening(self, op: Operation, moment: Time) -> Time:
        slot = slot_of(self._schedule, op)
        return self._timeline.opening(slot.machine, moment, self._timeline.present(op, slot))

    def _name(self, resource: int) -> str:
        return self._shop.resources[resource].name

    def _step(self, op: Operation) -> str:
        return f"step {text(step_number(self._instance, op))}"

    def _moment(self, time: Time) -> str:
        return moment_in_words(self._instance, time)

    def _length(self, time: Time) -> str:
        return length_in_words(self._instance, time)
