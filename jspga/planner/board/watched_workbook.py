"""Notices when the workbook is saved, and tries again for as long as it cannot be read."""

import time
from pathlib import Path

from jspga.formats.tables.hints import Hints
from jspga.planner.floor.logbook import stamp_of
from jspga.planner.workbook import reader

_SECONDS_TO_RETRY = 3


class WatchedWorkbook:
    """Holds in `file` the last content with which a plan could be made."""

    def __init__(self, shop: str, hints: Hints) -> None:
        self._shop, self._hints = shop, hints
        self._inputs: tuple[Path, ...] = ()  # a mapping's tables
        self._stamps, self._retry_at = self._read_stamps(), float("inf")
        self.file = reader.opened(shop, hints)  # after the stamps, so that no save is missed
        self._watch_its_inputs()
        self.problem = ""  # why the file on the disk is not that content

    def newer(self) -> reader.Opened | None:
        """Open the file if that is due. The caller must then say whether it could be used."""
        stamps = self._read_stamps()
        if stamps == self._stamps and time.monotonic() < self._retry_at:
            return None
        self._stamps = stamps
        return reader.opened(self._shop, self._hints)

    def take(self, file: reader.Opened) -> None:
        self.file, self.problem, self._retry_at = file, "", float("inf")
        self._watch_its_inputs()

    def refuse(self, problem: str) -> None:
        self.problem, self._retry_at = problem, time.monotonic() + _SECONDS_TO_RETRY

    def _watch_its_inputs(self) -> None:
        if (inputs := self.file.content.inputs) != self._inputs:
            self._inputs, self._stamps = inputs, [*self._stamps[:1], *map(stamp_of, inputs)]

    def _read_stamps(self) -> list[object]:
        shop = Path(self._shop)
        try:
            return list(
                map(stamp_of, sorted(shop.iterdir()) if shop.is_dir() else [shop, *self._inputs])
            )
        except OSError:
            return []
