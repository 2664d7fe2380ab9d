"""Works out how far an operation gets by the clock, if nobody has counted its pieces."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from jspga.model.calendar import Calendar, joint
from jspga.model.times import Time, add, subtract


class Attendance(NamedTuple):
    """One of these calendars must be open during the first `length` of the work, or all of it."""

    calendars: Sequence[Calendar]
    length: Time | None = None


def work_done(
    machine: Calendar, needs: Sequence[Attendance], done: Time, begin: Time, end: Time
) -> Time:
    """Give the work that is done by `end`, if `done` was done by `begin`.

    Work advances while the machine is open and someone is there for each need. Before time 0 only
    the usual hours are known, so there only the needs with one calendar throughout count.
    """
    if begin < 0:
        sole = (
            need.calendars[0] for need in needs if need.length is None and not need.calendars[1:]
        )
        done = add(done, reduce(joint, sole, machine).worked_between(begin, min(end, 0)))
        begin = 0
    while begin < end:
        held = [need for need in needs if need.length is None or need.length > done]
        if not held:
            return add(done, machine.worked_between(begin, end))
        soonest = (min(need.calendars, key=lambda own: own.opening(begin)) for need in held)
        there = [machine, *soonest]
        if (opening := max(calendar.opening(begin) for calendar in there)) > begin:
            begin = opening
            continue
        releases = (add(begin, subtract(need.length, done)) for need in held if need.length)
        until = min(end, *(calendar.closing(begin) for calendar in there), *releases)
        begin, done = until, add(done, subtract(until, begin))
    return done
