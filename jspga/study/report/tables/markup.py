"""Tables as text: CSV, Markdown and LaTeX, in which a user's text stays text."""

import re
from collections import UserString
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from jspga.formats.source import delimited
from jspga.study.report.tables import latex

_HTML = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]|$~&<>]", lambda sign: _HTML.get(sign[0], f"\\{sign[0]}"), text)


class Column(NamedTuple):
    name: str  # in a CSV file
    heading: str
    spec: str | None  # for format(); None for text, which is set left


class Table(NamedTuple):
    name: str
    caption: str
    columns: list[Column]
    rows: list[list[str]]
    number: str = ""

    @classmethod
    def of(
        cls, name: str, caption: str, columns: list[Column], rows: Iterable[Sequence[Any]]
    ) -> "Table":
        texts = [[_cell(*pair) for pair in zip(row, columns, strict=True)] for row in rows]
        return cls(name, caption, columns, texts)

    def csv(self) -> str:
        # As a str, a negative number would be guarded like a formula.
        kinds = [str if column.spec is None else UserString for column in self.columns]
        rows = ([kind(cell) for kind, cell in zip(kinds, row, strict=True)] for row in self.rows)
        return delimited.render([column.name for column in self.columns], rows)

    def markdown(self) -> str:
        header, *body = (list(map(markdown_text, row)) for row in self._with_header())
        rule = [":--" if column.spec is None else "--:" for column in self.columns]
        lines = [f"| {' | '.join(row)} |" for row in (header, rule, *body)]
        title = f"Table {self.number}. " if self.number else ""
        return "\n".join([markdown_text(title + self.caption), "", *lines, ""])

    def latex(self) -> str:
        texts = [column.spec is None for column in self.columns]
        return latex.table(self.name, self.caption, self._with_header(), texts)

    def _with_header(self) -> list[list[str]]:
        return [[column.heading for column in self.columns], *self.rows]


def _cell(value: Any, column: Column) -> str:
    if isinstance(value, str):
        return value
    return format(value, column.spec or "") if value == value else ""  # NaN is left blank
