"""A workbook's sheet as each library hands it over, and from there as rows."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from jspga.formats.source.cells import MERGED, Sheet, Unreadable, tidy_rows
from jspga.formats.source.limits import require_few_cells, require_few_rows

NEVER_CALCULATED = Unreadable(
    "a formula was never calculated",
    "Open the workbook in a spreadsheet program, have it calculate everything, and save it.",
)


@dataclass
class Grid:
    hidden: bool
    rows: dict[int, list[Any]] = field(default_factory=dict)  # by number, from 1
    merges: list[tuple[int, int, int]] = field(default_factory=list)  # top, bottom, column from 0
    hidden_rows: int = 0
    _cells: int = 0

    def add(self, number: int, cells: list[Any]) -> None:
        self.count(len(cells) or 1)
        if any(cell is not None and cell != "" for cell in cells):
            self.rows[number] = cells
            require_few_rows(len(self.rows))

    def count(self, cells: int) -> None:
        self._cells += cells
        require_few_cells(self._cells)

    def sheet(self, name: str) -> Sheet:
        numbers = sorted(self.rows)
        for top, bottom, column in self.merges:
            if self.rows.get(top, [])[column : column + 1] in ([], [None], [""]):
                continue
            for number in numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]:
                row = self.rows[number]
                self.count(max(1, column + 1 - len(row)))
                row += [""] * (column + 1 - len(row))
                row[column] = MERGED
        rows = tidy_rows((f"row {number}", self.rows[number]) for number in numbers)
        return Sheet(rows, name, False, self.hidden, self.hidden_rows)


Book = dict[str, Callable[[], Grid]]  # by name; a sheet is read only if it is wanted
