"""The sheet Machines, and the cells elsewhere that name machines or their groups."""

import re

from jspga.formats.shops.common import choices
from jspga.formats.shops.planner.book import Book, Line, unknown
from jspga.model.errors import quoted
from jspga.model.names import name_of


class Machines:
    """Without that sheet, they are whatever the routings name."""

    def __init__(self, book: Book) -> None:
        self.names: dict[str, None] = {}
        self.calendars: dict[str, tuple[str, Line]] = {}  # by machine
        self._groups: dict[str, list[str]] = {}
        for line in book.lines("machines"):
            if not (name := line.name("machine", required=True)):
                continue
            if name in self.names:
                line.blame("machine", f"{quoted(name)} stands twice", "Give each machine one row.")
            self.names[name] = None
            for group in filter(None, re.split(r" ?[|,;] ?", line.name("group") or "")):
                self._groups.setdefault(group, []).append(name)
            if calendar := line.name("calendar"):
                self.calendars[name] = calendar, line
        if not self.names:
            cells = dict.fromkeys(
                filter(None, (one.name("machine") for one in book.lines("routings")))
            )
            parts = (part for cell in cells for part in choices.machines_in(cell, cells))
            self.names = dict.fromkeys(map(name_of, parts))

    def named(self, line: Line, required: bool = False) -> list[list[str]]:
        """For each name in the line's cell, its machines. A group comes before its namesake."""
        if not (cell := line.name("machine", required)):
            return []
        known = self.names | self._groups
        parts = [part.strip() for part in cell.split("|") if part.strip()]
        if cell in known:
            parts = [cell]
        elif not (parts and all(part in known for part in parts)):
            parts = choices.machines_in(cell, known)
        for part in parts:
            if part not in known:
                sheet = "Machines" if line.book.pages["machines"] else "Routings"
                line.blame("machine", *unknown("machine", part, known, sheet))
            elif part in self.names and part not in self._groups.get(part, [part]):
                cause = f"{quoted(part)} is both a machine and a group of others"
                line.blame("machine", cause, "Rename one.")
        return [self._groups.get(part, [part]) for part in parts]
