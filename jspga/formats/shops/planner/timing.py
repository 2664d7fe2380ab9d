"""Settles a workbook's start, and one unit in which all of its times are exact."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cache
from typing import Any

from jspga.formats.shops.common.draft import Draft
from jspga.formats.shops.planner.book import Seconds, plain
from jspga.formats.shops.planner.orders import Moment, Order
from jspga.formats.shops.planner.settings import Settings
from jspga.model import times
from jspga.model.clock import PLACES, UNITS, date_text
from jspga.model.times import Time


class Timing:
    def __init__(self, settings: Settings, orders: list[Order], dated: bool, draft: Draft) -> None:
        self.start, self._unit, self._notes = settings.start, settings.unit, draft.notes
        releases = [one.release for one in orders if isinstance(one.release, datetime)]
        if not self.start and (
            dated or releases or any(isinstance(o.due, datetime) for o in orders)
        ):
            self.start = min(releases, default=datetime.combine(date.today(), time()))
            whence = "the earliest release" if releases else "today"
            self._notes.append(
                f"there is no Start in a sheet Settings, so the plan counts from {whence}, "
                f"{date_text(self.start)}"
            )

    def seconds(self, moment: Moment) -> Seconds:
        if not isinstance(moment, datetime):
            return moment
        assert self.start
        return round((moment - self.start) / timedelta(seconds=1))

    def in_one_unit(self, shop: dict[str, Any]) -> dict[str, Any]:
        """From seconds, to the workbook's unit or else the next smaller one that will do."""
        every: set[Seconds] = set()
        _converted(shop, every.add)
        sizes = {name: UNITS[name] for name in reversed(UNITS) if UNITS[name] <= UNITS[self._unit]}
        exact = (
            name
            for name, size in sizes.items()
            if not any(one * 10**PLACES % size for one in every)
        )
        unit = next(exact, None)
        if unit is None:
            unit = self._unit
            self._notes.append(f"rounded times to {PLACES} decimals")
        elif unit != self._unit:
            self._notes.append(
                f"some times are no exact number of {self._unit}, "
                f"so the plan's durations and tardiness are in {unit}"
            )

        @cache
        def convert(seconds: Seconds) -> Time:
            ticks = round(plain(Fraction(seconds * 10**PLACES, UNITS[unit])))
            return times.from_ticks(ticks, PLACES)

        dating = {"start": self.start, "unit": unit} if self.start else {}
        return _converted(shop, convert) | dating


def _converted(shop: dict[str, Any], convert: Callable[[Seconds], Any]) -> dict[str, Any]:
    def at(entry: dict[str, Any], *keys: str) -> dict[str, Any]:
        return entry | {key: convert(entry[key]) for key in keys if key in entry}

    def operation(entry: dict[str, Any]) -> dict[str, Any]:
        return at(entry, "wait") | {"on": at(entry["on"], *entry["on"])}

    def machine(entry: dict[str, Any]) -> dict[str, Any]:
        breaks = [(convert(begin), convert(end)) for begin, end in entry["breaks"]]
        return entry | {
            "breaks": breaks,
            "repeat": entry["repeat"] and tuple(map(convert, entry["repeat"])),
        }

    return {
        "jobs": [
            at(job, "release", "due") | {"operations": list(map(operation, job["operations"]))}
            for job in shop["jobs"]
        ],
        "machines": list(map(machine, shop["machines"])),
        "setups": [at(setup, "time") for setup in shop["setups"]],
    }
