"""Prints a span of the chart, cut into pages both in time and in rows."""

import colorsys
import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime, time, timedelta
from itertools import count, pairwise, takewhile
from statistics import median

from matplotlib.ticker import MaxNLocator

from jspga.charts.bars import Bar, chart_of
from jspga.charts.folding import Folds
from jspga.model import times
from jspga.model.calendar import Span
from jspga.model.errors import InputError
from jspga.model.schedule import Schedule
from jspga.planner.paper.document import GREY, LINE, SMALLEST, Document
from jspga.planner.paper.wording import Wording, day_text

_NAMES, _TOP, _LEGEND = 110.0, 52.0, 16.0  # points left of the bars, above them and below them
_LEAST_ROW, _MOST_ROW = 34.0, 60.0
_USUAL_BAR, _BETWEEN_TICKS = 48.0, 44.0  # the least points for the median bar, and for a label
_MINUTES = (1, 5, 15, 30, 60, 120, 240, 360, 720)  # between ticks
_MOST_PAGES = 500
_CHANGEOVER, _CLOSED = "0.4", "0.93"


def add_chart(document: Document, plan: Schedule, span: Span, only: Collection[str]) -> None:
    pages = _Pages(document, plan, span, only)
    windows, groups = list(pages.windows()), pages.groups_of_rows()
    if len(windows) * len(groups) > _MOST_PAGES:
        cause = f"the chart would take {len(windows) * len(groups):,} pages"
        raise InputError(cause, "Choose a shorter span, or only some machines.")
    for window in windows:
        for rows in groups:
            pages.add(rows, *window)


class _Pages:
    """Draws the pages. Nights and weekends are folded, and a *place* is a time on that axis."""

    def __init__(
        self, document: Document, plan: Schedule, span: Span, only: Collection[str]
    ) -> None:
        self._document, self._plan, self._words = document, plan, Wording(plan)
        self._chart = chart = chart_of(plan)
        self._folds = Folds(plan, chart)
        self._bars = defaultdict[int, list[tuple[Bar, bool]]](list)  # each with whether it is work
        for bars in chart.blocked, chart.setups, chart.teardowns, chart.bars:
            for bar in (bar for bar in bars if bar.start < span[1] and bar.end > span[0]):
                if chart.rows[bar.row].name in only or not only:
                    self._bars[bar.row].append((bar, bars is chart.bars))
        shown = [bar for bars in self._bars.values() for bar, _ in bars]
        first = max(span[0], min((bar.start for bar in shown), default=0))
        self._span = first, min(span[1], max((bar.end for bar in shown), default=0))
        self._room = document.width - _NAMES

    def groups_of_rows(self) -> list[list[int]]:
        rows = sorted(self._bars)
        most = int((self._document.height - _TOP - _LEGEND) // _LEAST_ROW)
        size = math.ceil(len(rows) / math.ceil(len(rows) / most)) if rows else 1
        return [rows[first : first + size] for first in range(0, len(rows), size)]

    def windows(self) -> Iterator[tuple[float, float]]:
        """Cut the span into whole days, or equal parts of days, so that most bars can be named."""
        work = [bar for bars in self._bars.values() for bar, is_work in bars if is_work]
        lengths = [self._place(bar.end) - self._place(bar.start) for bar in work]
        if not any(lengths):
            return
        longest = median(filter(None, lengths)) * self._room / _USUAL_BAR
        edges = [self._place(at) for at in (self._span[0], *self._midnights(), self._span[1])]
        kept = edges[:1]
        for edge, following in pairwise([*edges[1:], math.inf]):
            is_a_sliver = edge - kept[-1] < longest / 10 and following < math.inf
            kept += [edge] * (following - kept[-1] > 1.15 * longest and not is_a_sliver)
        for first, last in pairwise(kept):
            parts = max(round((last - first) / longest + 0.2), 1)
            yield from pairwise(first + (last - first) * n / parts for n in range(parts + 1))

    def add(self, rows: list[int], first: float, last: float) -> None:
        """Add a page with these rows between two places, unless they have no work there."""
        document, begin, end = self._document, self._time(first), self._time(last)
        if not any(b.start < end and b.end > begin for row in rows for b, _ in self._bars[row]):
            return

        def x(moment: times.Time) -> float:
            share = (self._place(moment) - first) / (last - first)
            return _NAMES + self._room * min(max(share, 0), 1)

        document.new_page()
        document.text(0, 14, self._words.span(begin, end), 14, bold=True)
        height = min((document.height - _TOP - _LEGEND) / len(rows), _MOST_ROW)
        tops, bottom = [_TOP + n * height for n in range(len(rows))], _TOP + len(rows) * height
        for row, top in zip(rows, tops, strict=True):
            name = self._chart.rows[row].name
            for number, line in enumerate(self._in_lines(name, _NAMES - 6, height + 4), start=1):
                document.text(0, top + number * (LINE - 1), line)
            document.line((0, top), (document.width, top))
            for closes, opens in self._chart.rows[row].calendar.breaks_before(end):
                if opens > begin:
                    document.box(x(closes), top + 0.5, x(opens) - x(closes), height - 1, _CLOSED)
        free = -math.inf
        for moment, above, below in self._ticks(begin, end, self._room / (last - first)):
            if (
                free
                <= x(moment)
                <= document.width - max(document.width_of(above, bold=True) + 2, 30)
            ):
                document.line(
                    (x(moment), _TOP - 10 - 12 * bool(above)), (x(moment), bottom), colour="0.8"
                )
                document.text(x(moment) + 2, _TOP - 15, above, bold=True)
                document.text(x(moment) + 2, _TOP - 3, below, colour=GREY)
                free = x(moment) + max(document.width_of(above, bold=True) + 4, _BETWEEN_TICKS - 6)
        for row, top in zip(rows, tops, strict=True):
            for bar, is_work in self._bars[row]:
                if bar.start < end and bar.end > begin:
                    lane = (height - 4) / bar.lanes
                    self._draw(
                        bar, is_work, x(bar.start), x(bar.end), top + 2 + bar.lane * lane, lane
                    )
        legend = "Dark grey is a changeover, and light grey is closed. A ! marks a late order."
        document.text(0, bottom + LINE + 2, legend, colour=GREY)

    def _draw(
        self, bar: Bar, is_work: bool, left: float, right: float, top: float, height: float
    ) -> None:
        document, instance, job, width = (
            self._document,
            self._plan.instance,
            bar.op.job,
            right - left,
        )
        if not is_work:
            document.box(left, top, width, height, _CHANGEOVER)
            return
        colour = colorsys.hls_to_rgb((job * 0.382 + 0.57) % 1, 0.86, 0.6)
        document.box(left, top, width, height, colour, "0.3")
        is_late = (due := instance.dues[job]) is not None and self._plan.completions[job] > due
        name = "!" * is_late + instance.job_names[job]
        if width < 2.5 * SMALLEST and height > width >= SMALLEST + 1:
            document.text(
                left + width / 2 + 3,
                top + height - 2,
                document.shortened(name, height - 4),
                angle=90,
            )
        elif height >= SMALLEST + 1 and width >= 2 * SMALLEST:
            for number, line in enumerate(self._in_lines(name, width - 4, height + 2), start=1):
                document.text(left + 2, top + number * (LINE - 2) - 1, line)

    def _in_lines(self, name: str, room: float, height: float) -> list[str]:
        """Wrap a name into a box. If it is too long, its middle is left out."""
        most, lines = max(int(height // (LINE - 1)), 1), self._document.wrapped(name, room)
        if len(lines) <= most:
            return lines
        return [*lines[: most - 1], self._document.shortened(" ".join(lines[most - 1 :]), room)]

    def _ticks(
        self, begin: times.Time, end: times.Time, scale: float
    ) -> Iterator[tuple[times.Time, str, str]]:
        """Yield the ticks, each with its day if that begins there. `scale` is in points a unit."""
        if not (clock := self._words.clock):
            for tick in MaxNLocator(10).tick_values(float(begin), float(end)):
                yield from [(exact := times.exact(float(tick)), "", times.text(exact))] * bool(
                    begin <= tick < end
                )
            return
        a_minute = scale * float(clock.time(clock.start + timedelta(hours=1))) / 60
        step = timedelta(
            minutes=next((n for n in _MINUTES if n * a_minute >= _BETWEEN_TICKS), 1440)
        )
        midnight, day = datetime.combine(clock.date(begin), time()), None
        moments = (max(clock.time(midnight + n * step), begin) for n in count())
        openings = (
            self._folds.opening(float(at)) for at in takewhile(lambda at: at < end, moments)
        )
        for moment in map(times.exact, dict.fromkeys(openings)):
            at = clock.date(moment) + timedelta(seconds=1)
            yield moment, "" if at.date() == day else day_text(at), f"{at:%H:%M}"
            day = at.date()

    def _midnights(self) -> Iterator[times.Time]:
        if clock := self._words.clock:
            first = datetime.combine(clock.date(self._span[0]), time())
            moments = (clock.time(first + timedelta(days)) for days in count(1))
            yield from takewhile(lambda moment: moment < self._span[1], moments)

    def _place(self, moment: times.Time) -> float:
        return float(self._folds.fold(float(moment)))

    def _time(self, place: float) -> times.Time:
        return times.exact(round(float(self._folds.unfold(place)), 4))
