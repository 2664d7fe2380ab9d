"""When a machine works."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate

from jspga.model.times import Time, add, subtract

Span = tuple[Time, Time]  # from its first moment, up to but not including its second


class Calendar:
    """All the time but the breaks, which are kept in order and joined where they touch."""

    def __init__(self, breaks: Iterable[Span] = ()) -> None:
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

    def break_at(self, moment: Time) -> Span | None:
        begun = bisect_right(self._begins, moment)
        return self.breaks[begun - 1] if begun and moment < self.breaks[begun - 1][1] else None

    def worked_by(self, moment: Time) -> Time:
        begun = bisect_right(self._begins, moment)
        if begun and moment < self.breaks[begun - 1][1]:
            return self._worked[begun - 1]
        return subtract(moment, self._lost[begun])

    def finish(self, start: Time, work: Time) -> Time:
        """When so much working time is over, pausing for each break."""
        if not (self.breaks and work):
            return add(start, work)
        total = add(self.worked_by(start), work)
        return add(total, self._lost[bisect_left(self._worked, total)])

    def opening(self, moment: Time) -> Time:
        """The first moment from then on at which an operation may start."""
        return found[1] if (found := self.break_at(moment)) else moment
