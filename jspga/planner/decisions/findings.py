"""Holds the answer to a planner's question, in sentences and in tables."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from jspga.formats.source import files, page_files
from jspga.formats.source.pages import Page
from jspga.model import times
from jspga.model.clock import date_text

if TYPE_CHECKING:
    import pandas as pd

SUBJECT = "Findings on a plan"  # in a workbook's properties


class Findings:
    """Findings have a `summary`, which is a list of lines, and one or more tables."""

    def __init__(self, summary: Iterable[str], *tables: Page) -> None:
        self.summary, self._pages = list(summary), tables

    @property
    def table(self) -> "pd.DataFrame":
        """This is the main table, which the command's `--out` writes as CSV."""
        return _frame(self._pages[0])

    @property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """Give every table of the findings as a DataFrame, by its title."""
        return {page.title: _frame(page) for page in self._pages}

    def write(self, path: files.PathLike) -> None:
        """Write the main table as .csv, or all the tables and the summary as .xlsx."""
        summary = Page("Summary", ["in short"], [[line] for line in self.summary])
        page_files.write([*self._pages, summary], path, SUBJECT)

    def __str__(self) -> str:
        return "\n".join(self.summary)


def pages_of(findings: Findings) -> Sequence[Page]:
    return findings._pages


def cell_text(cell: Any) -> str:
    if isinstance(cell, datetime):
        return date_text(cell)
    return times.text(cell) if isinstance(cell, Decimal) else "" if cell is None else str(cell)


def _frame(page: Page) -> "pd.DataFrame":
    return page_files.frame(page.header, page.rows)
