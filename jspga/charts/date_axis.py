"""Labels an axis with dates. It still counts in the shop's own unit."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, Locator

from jspga.model import times
from jspga.model.clock import Clock


class _RoundDates(Locator):
    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def __call__(self) -> Sequence[float]:
        assert self.axis
        first, last = (_date(self._clock, one) for one in sorted(self.axis.get_view_interval()))
        ticks = dates.AutoDateLocator("UTC", minticks=3, maxticks=11).tick_values(first, last)  # type: ignore[no-untyped-call]
        found = dates.num2date(ticks, "UTC")  # type: ignore[no-untyped-call]
        return [float(self._clock.time(one.replace(tzinfo=None))) for one in found]


def put_on(ax: Axes, clock: Clock) -> None:
    def label(time: float, _: int) -> str:
        moment = _date(clock, time)
        day = f"{moment:%a} {moment.day} {moment:%b}"
        return f"{moment:%H:%M}\n{day}" if moment.hour or moment.minute else f"{day}\n{moment.year}"

    ax.xaxis.set_major_locator(_RoundDates(clock))
    ax.xaxis.set_major_formatter(FuncFormatter(label))
    ax.tick_params(axis="x", labelsize=8)


def _date(clock: Clock, time: float) -> datetime:
    """To the minute, since a tick's place is rounded."""
    moment = clock.date(times.exact(float(time)))
    return (moment + timedelta(seconds=30)).replace(second=0, microsecond=0)
