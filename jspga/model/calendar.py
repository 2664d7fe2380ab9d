"""A calendar says when a machine, a person or a tool works."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import accumulate, count, islice, takewhile

from jspga.model.errors import InputError
from jspga.model.times import Time, add, exact, multiply, subtract

Span = tuple[Time, Time]  # from its first moment, up to but not including its second

NEVER = 10**17  # later than any time of a plan
MOST_JOINT_BREAKS = 1_000_000


class Calendar:
    """A calendar works at all times but its breaks, which are sorted and joined where they touch.

    The stretch `repeat`, such as a week, comes again and again after its end. No break is listed
    later. It is shifted to begin in working time, so that no break lies across a seam.
    """

    def __init__(self, breaks: Iterable[Span] = (), repeat: Span | None = None) -> None:
        self.repeat: Span | None = None
        self._set(breaks)
        if not repeat:
            return
        first, last = repeat
        if not (pattern := [(max(a, first), b) for a, b in self.breaks if b > first]):
            return
        if pattern[-1][1] > last:
            raise InputError("a break ends after the stretch that repeats", "End that later.")
        if pattern == [repeat]:
            raise InputError("the stretch that repeats has no working time", "Give it some.")
        self._period, opens = subtract(last, first), self.opening(first)
        self._set([*self.breaks, (last, add(opens, self._period))])
        self._pace = subtract(self.worked_by(last), self.worked_by(first))  # work a period
        self._last_worked = self.worked_by(last)
        self.repeat = opens, add(opens, self._period)

    def _set(self, breaks: Iterable[Span]) -> None:
        joined: list[Span] = []
        for begin, end in sorted(breaks):
            if joined and begin <= joined[-1][1]:
                joined[-1] = joined[-1][0], max(end, joined[-1][1])
            elif begin < end:
                joined.append((begin, end))
        self.breaks = tuple(joined)
        lengths = (subtract(end, begin) for begin, end in joined)
        self._begins = [begin for begin, _ in joined]
        self._lost = list(accumulate([0, *lengths], add))
        self._worked = list(map(subtract, self._begins, self._lost))  # before each break

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Calendar) and (self.breaks, self.repeat) == (
            other.breaks,
            other.repeat,
        )

    def __hash__(self) -> int:
        return hash((len(self.breaks), self.breaks[-3:], self.repeat))

    def converted(self, convert: Callable[[Time], Time]) -> "Calendar":
        """Give the same calendar in another unit of time."""
        repeat = self.repeat and (convert(self.repeat[0]), convert(self.repeat[1]))
        return Calendar(((convert(a), convert(b)) for a, b in self.breaks), repeat)

    def closed_until(self, moment: Time) -> "Calendar":
        if not self.repeat:
            return Calendar([(0, moment), *self.breaks])
        turns = max(1 + _quotient(subtract(moment, self.repeat[0]), self._period), 0)
        first, last = (add(edge, multiply(turns, self._period)) for edge in self.repeat)
        return Calendar([(0, moment), *self.breaks_before(last)], (first, last))

    def breaks_before(self, moment: Time) -> Iterator[Span]:
        """Yield all the breaks that begin before the moment, the repeated ones too."""
        yield from self.breaks[: bisect_left(self._begins, moment)]
        if self.repeat:
            pattern = self.breaks[bisect_left(self._begins, self.repeat[0]) :]
            shifts = (multiply(turns, self._period) for turns in count(1))
            later = ((add(a, by), add(b, by)) for by in shifts for a, b in pattern)
            yield from takewhile(lambda span: span[0] < moment, later)

    def break_at(self, moment: Time) -> Span | None:
        if self.repeat and moment >= self.repeat[1]:
            by = multiply(self._turns(moment), self._period)
            found = self.break_at(subtract(moment, by))
            return found and (add(found[0], by), add(found[1], by))
        count = bisect_right(self._begins, moment)
        return self.breaks[count - 1] if count and moment < self.breaks[count - 1][1] else None

    def worked_by(self, moment: Time) -> Time:
        if self.repeat and moment >= self.repeat[1]:
            turns = self._turns(moment)
            earlier = subtract(moment, multiply(turns, self._period))
            return add(self.worked_by(earlier), multiply(turns, self._pace))
        count = bisect_right(self._begins, moment)
        if count and moment < self.breaks[count - 1][1]:
            return self._worked[count - 1]
        return subtract(moment, self._lost[count])

    def worked_between(self, begin: Time, end: Time) -> Time:
        """Measure the working time in a span. Before time 0, the usual hours count."""
        before = self.usually_worked(min(begin, 0), min(end, 0)) if begin < 0 else 0
        return add(before, subtract(self.worked_by(max(end, 0)), self.worked_by(max(begin, 0))))

    def usually_worked(self, begin: Time, end: Time) -> Time:
        """Measure the working time in a span by the repeating stretch, without dated breaks."""
        if not self.repeat:
            return subtract(end, begin)
        by = multiply(-_quotient(subtract(begin, self.repeat[0]), self._period), self._period)
        return subtract(self.worked_by(add(end, by)), self.worked_by(add(begin, by)))

    def finish(self, start: Time, work: Time) -> Time:
        """Find when work that starts then is over, if it pauses for each break."""
        if not (self.breaks and work):
            return add(start, work)
        return self._having_worked(add(self.worked_by(start), work))

    def latest_start(self, end: Time, work: Time) -> Time:
        """Find the last start from which the work is over by `end`. Such a start must exist."""
        return self.opening(self._having_worked(subtract(self.worked_by(end), work)))

    def opening(self, moment: Time) -> Time:
        """Find the first moment, at or after the given one, at which an operation may start."""
        return found[1] if (found := self.break_at(moment)) else moment

    def closing(self, moment: Time) -> Time:
        """Find when the first break after the moment begins, or return NEVER."""
        by = multiply(self._turns(moment), self._period) if self.repeat else 0
        if (count := bisect_right(self._begins, subtract(moment, by))) < len(self._begins):
            return add(self._begins[count], by)
        return self.closing(add(self.repeat[1], by)) if self.repeat else NEVER

    def longest(self, work: Time) -> Time:
        """Bound how long the work can take, from any moment after the listed breaks."""
        return multiply(2 + _quotient(work, self._pace), self._period) if self.repeat else work

    def _turns(self, moment: Time) -> int:
        """Count the periods by which a moment lies beyond the listed breaks."""
        if not self.repeat or moment < self.repeat[1]:
            return 0
        return _quotient(subtract(moment, self.repeat[0]), self._period)

    def _having_worked(self, total: Time) -> Time:
        if self.repeat and total > self._last_worked:
            turns = -_quotient(subtract(self._last_worked, total), self._pace)
            earlier = self._having_worked(subtract(total, multiply(turns, self._pace)))
            return add(earlier, multiply(turns, self._period))
        return add(total, self._lost[bisect_left(self._worked, total)])


def joint(own: Calendar, other: Calendar) -> Calendar:
    """Make the calendar of when both work. If that ends for good, its last break lasts to NEVER."""
    if own == other or not (own.breaks and other.breaks):
        return own if own.breaks else other
    both = own, other
    if closed := [each.breaks[-1][0] for each in both if each.breaks[-1][1] >= NEVER]:
        return Calendar(
            [*(s for each in both for s in each.breaks_before(min(closed))), (min(closed), NEVER)]
        )
    if not (periods := [Fraction(each._period) for each in both if each.repeat]):
        return Calendar([*own.breaks, *other.breaks])
    scale = math.lcm(*(each.denominator for each in periods))
    period = exact(Fraction(math.lcm(*(int(each * scale) for each in periods)), scale))
    first = max(each.repeat[0] if each.repeat else each.breaks[-1][1] for each in both)
    last = add(first, period)
    spans = [list(islice(each.breaks_before(last), MOST_JOINT_BREAKS)) for each in both]
    if max(map(len, spans)) == MOST_JOINT_BREAKS:
        remedy = "Let all breaks repeat over one stretch, such as a week."
        raise InputError("the breaks of a machine and a person repeat too seldom together", remedy)
    merged = Calendar((begin, min(end, last)) for begin, end in (*spans[0], *spans[1]))
    if merged.opening(first) >= last:
        return Calendar([*merged.breaks, (first, NEVER)])
    return Calendar(merged.breaks, (first, last))


def _quotient(a: Time, b: Time) -> int:
    return a // b if isinstance(a, int) and isinstance(b, int) else Fraction(a) // Fraction(b)
