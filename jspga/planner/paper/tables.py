"""Sets a table under a title, on as many pages as it needs. A cell wraps, and is never shrunk."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

from jspga.planner.paper.document import GREY, LINE, SMALLEST, Document

Cell = Sequence[str]  # its first text is the main one, and the others stand below it in grey
Row = Sequence[Cell] | str  # a text alone is a heading within the table

_TITLE, _PADDING, _MOST_LINES = 16.0, 4.0, 12


def set_table(
    document: Document,
    title: str,
    remarks: Iterable[str],
    columns: Mapping[str, float],
    rows: Iterable[Row],
    main_column: int,
) -> None:
    """Begin a new page with the table. `columns` has each header with its share of the width."""
    widths = [document.width * share / sum(columns.values()) for share in columns.values()]
    edges, remarks = list(accumulate(widths, initial=0.0)), list(filter(None, remarks))

    def begin_page(is_further: bool) -> float:
        document.new_page()
        y = 0.0
        for line in document.wrapped(
            title + " (continued)" * is_further, document.width, _TITLE, True
        ):
            document.text(0, (y := y + _TITLE + 4) - 4, line, _TITLE, bold=True)
        for remark in remarks:
            for line in document.wrapped(remark, document.width, 10)[:_MOST_LINES]:
                document.text(0, y := y + 14, line, 10)
        for x, header in zip(edges, columns, strict=False):
            document.text(x + _PADDING, y + 24, header, bold=True)
        document.line((0, y + 29), (document.width, y + 29), colour="black", width=1)
        return y + 29

    y, heading, is_due = begin_page(False), "", False
    for row in rows:
        if isinstance(row, str):
            heading, is_due = row, True
            continue
        cells = [
            _lines(document, cell, width - 2 * _PADDING, column == main_column)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        height = max(*map(len, cells), 2) * LINE + 2 * _PADDING
        if y + height + is_due * (LINE + 2 * _PADDING) > document.height:
            y, is_due = begin_page(True), bool(heading)
        if is_due:
            document.box(0, y + 0.5, document.width, LINE + 2 * _PADDING, "0.9")
            document.text(_PADDING, y + LINE + 2, heading, 10, bold=True)
            y, is_due = y + LINE + 2 * _PADDING, False
        for x, lines in zip(edges, cells, strict=False):
            for number, (line, bold, colour) in enumerate(lines, start=1):
                document.text(x + _PADDING, y + 1 + number * LINE, line, bold=bold, colour=colour)
        for x in edges[1:-1]:
            document.line((x, y), (x, y + height), colour="0.8")
        document.line((0, y := y + height), (document.width, y))


def _lines(
    document: Document, cell: Cell, room: float, is_main: bool
) -> list[tuple[str, bool, str]]:
    """Give a cell's lines, each with whether it is bold, and its colour."""
    found = [
        (line, is_main and not place, GREY if place else "black")
        for place, text in enumerate(cell)
        for line in document.wrapped(text, room, SMALLEST, is_main and not place)
    ]
    return found[: 3 * _MOST_LINES]
