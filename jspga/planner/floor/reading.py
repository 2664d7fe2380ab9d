"""Reads a shop together with its floor's log. Every command comes through here."""

import os
import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from jspga.formats.shops.common import member_names
from jspga.formats.source import files
from jspga.formats.tables.hints import Hints
from jspga.kernels.system import shell_words
from jspga.model.errors import InputError
from jspga.model.instance import Instance, attach_details, shop_of
from jspga.planner.floor.entries import DOWN, LAST_MOMENT, Entry, moment_text, shown
from jspga.planner.floor.history import History
from jspga.planner.floor.logbook import has_a_floor, history_of
from jspga.planner.floor.logged_floor import LoggedFloor
from jspga.planner.workbook import reader
from jspga.planner.workbook.floor_input import Floor
from jspga.planner.workbook.reader import Opened, Reading

if TYPE_CHECKING:
    from jspga.formats.source.content import Frames


class Standing(NamedTuple):
    """Holds a shop as it stands at some moment, and what was made of its log."""

    reading: Reading
    floor: LoggedFloor
    news: list[str]  # what a planner should know, besides the misfits


def reading_of(source: "files.PathLike | Frames", hints: Hints) -> Reading:
    if isinstance(source, str | os.PathLike):
        file = reader.opened(source, hints)
    else:
        file = reader.of_frames(source, hints)
    return standing_of(file, history_of(file.path)).reading


def readings_of(source: files.PathLike, hints: Hints) -> list[Reading]:
    """Read every instance of a file, in the file's order, unless `hints.pick` chooses one.

    A single instance is just what `reading_of` gives. Several get names that can stand in a path
    and differ in any letter case, and that depend only on the file's name and content.
    """
    readings: list[Reading] = []
    picks = hints.pick is not None
    for file in [reader.opened(source, hints)] if picks else reader.each_member(source, hints):
        if has_a_floor(file.path):
            readings.append(standing_of(file, history_of(file.path)).reading)
        else:
            readings += file.readings()
    if len(readings) > 1:
        distinct = member_names.distinct([reading.instance.name for reading in readings])
        for reading, name in zip(readings, distinct, strict=True):
            reading.instance.name = name
    return readings


def standing_of(file: Opened, history: History, now: datetime | None = None) -> Standing:
    """Read a shop with its history. No entry stops that, for one that cannot be met is left out."""
    refused, lost_pins = dict[int, str](), dict[str, str]()
    while True:
        floor = LoggedFloor(history, now, refused)
        floor.lost_pins = set(lost_pins)
        try:
            reading = file.reading(floor)
            break
        except InputError as error:
            if not (floor and _blame(error, file, floor, refused, lost_pins)):
                raise
    left_out = (f"the pin in {place} is left out, since {why}" for place, why in lost_pins.items())
    news = list(dict.fromkeys([*reading.draft.news, *floor.news, *left_out]))
    shop = shell_words(file.where)
    misfits = (f"{misfit.in_words()}; {misfit.remedy(shop)}" for misfit in floor.misfits)
    reading.draft.news[:] = [*misfits, *news]
    details, accepted = shop_of(instance := reading.instance).details, history.accepted
    if accepted:
        made = datetime.fromisoformat(shown(accepted.at)) if accepted.origin else None
        details = replace(
            details, accepted_plan=partial(history.plan_of, accepted), accepted_for=made
        )
    if any(entry.kind == DOWN for entry in history.others):
        details = replace(details, has_breakdowns=True)
    if not now and (details.closings or floor.latest or details.has_breakdowns):
        same = partial(_is_the_same, _settled_from(floor), details.closings)
        details = replace(details, as_of=partial(_as_of, file, history, instance, same))
    attach_details(instance, details)
    return Standing(reading._replace(beside=history.files), floor, news)


def with_entries(
    file: Opened, history: History, entries: Sequence[Entry], now: datetime | None = None
) -> Standing:
    """Read a shop as it would stand with further entries, and refuse any that it cannot take."""
    standing = standing_of(file, history.extended(entries), now)
    for misfit in standing.floor.misfits:
        if misfit.number > history.last_number:
            raise InputError(misfit.cause, "Change that, and try again.")
    return standing


def _blame(
    error: InputError,
    file: Opened,
    floor: LoggedFloor,
    refused: dict[int, str],
    lost_pins: dict[str, str],
) -> bool:
    """Leave out the entry or the pin on which the reader failed, if the log is at fault."""
    found = re.findall(
        r"entry (\d+)\b[^:\n]*: ([^\n]*?)(?:\. [A-Z]|\.?$)", str(error), re.MULTILINE
    )
    if named := [(int(n), cause) for n, cause in found if int(n) not in refused]:
        numbers = map(int, re.findall(r"entry (\d+)", error.where))
        refused[max(numbers, default=named[-1][0])] = named[-1][1]
        return True
    try:
        file.reading(Floor())
    except InputError:
        return False
    if pins := [place for place in floor.pinned_in if error.where.endswith(place)]:
        lost_pins[pins[-1]] = error.cause
        return True
    number = _first_to_fail(file, floor, refused)
    is_new, refused[number] = number not in refused, error.cause
    return is_new


def _first_to_fail(file: Opened, floor: LoggedFloor, refused: dict[int, str]) -> int:
    """Find by bisection the number of an entry with which the reader begins to fail."""
    history = floor.history

    def fails(last: int) -> bool:
        part = History(history.entries[: last + 1], history.files, history.plan_of)
        earlier = LoggedFloor(part, floor.now, refused)
        earlier.lost_pins = floor.lost_pins
        try:
            file.reading(earlier)
        except InputError:
            return True
        return False

    return history.entries[bisect_left(range(len(history.entries) - 1), True, key=fails)].number


def stands_so_at(standing: Standing, now: datetime) -> bool:
    """Tell whether a shop that was read with no moment given stands just so at this one."""
    details = shop_of(standing.reading.instance).details
    return not details.has_breakdowns and _is_the_same(standing.floor.latest, details.closings, now)


def _settled_from(floor: LoggedFloor) -> str:
    """Give the moment from which the log means the same, which is never while an end is open."""
    downs = (entry for entry in floor.history.others if entry.kind == DOWN)
    moments = [floor.latest, floor.history.latest, *(entry.at for entry in downs)]
    return max(moments) if all(away.until for away in floor.away.values()) else LAST_MOMENT


def _is_the_same(latest: str, closings: Sequence[datetime], now: datetime) -> bool:
    return moment_text(now)[:16] >= latest[:16] and all(now < closing for closing in closings)


def _as_of(
    file: Opened, history: History, instance: Instance, is_the_same: "partial[bool]", now: datetime
) -> Instance:
    return instance if is_the_same(now) else standing_of(file, history, now).reading.instance
