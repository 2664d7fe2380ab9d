"""Defines what is known of one stretch of work, from the sheet Progress or from the floor's log."""

from typing import NamedTuple

from jspga.formats.tables.table import Table
from jspga.model import times
from jspga.model.times import Time


class Progress(NamedTuple):
    """Says how far a step, a load or a lot came on one machine. Times are seconds from the start.

    The counts are totals so far. A step's stretches that have `stopped` come before its others.
    """

    table: Table | None  # None for the log
    where: str
    machine: str | None = None
    started: Time | None = None
    stopped: Time | None = None
    finished: Time | None = None
    done: Time | None = None
    scrap: Time | None = None
    remaining: Time | None = None
    people: str | None = None
    counted: Time | None = None  # when the counts were made, if not at its end or now
    set_up: Time | None = None  # when its set-up was done
    follows_other_work: bool = False  # whether the log has other work there since it last stopped
    is_partial: bool = False  # whether `finished` is for one load or lot, and not for the step

    @property
    def is_logged(self) -> bool:
        return self.table is None

    @property
    def is_running(self) -> bool:
        return self.stopped is None and self.finished is None

    @property
    def made(self) -> Time | None:
        """Count the pieces that have been worked on, good or not, if the good ones are known."""
        return None if self.done is None else times.add(self.done, self.scrap or 0)

    @property
    def final_count(self) -> Time | None:
        """Give the good pieces with which the work finished. An earlier count does not tell."""
        if self.finished is None or (self.counted is not None and self.counted < self.finished):
            return None
        return self.done

    @property
    def place(self) -> str:
        return self.table.sheet.place_of(self.where) if self.table else self.where


Work = dict[tuple[str, Time | None], list[Progress]]  # by the order, and the step's number
