"""Gives checked access to the answers on the page of `jspga import`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from jspga.formats.tables.hints import SHEET_KINDS
from jspga.model.errors import InputError
from jspga.planner.mapping.database import sql_name
from jspga.planner.mapping.source_tables import DATE, DURATION, MIXED, NUMBER, TEXT, Table


class Column(NamedTuple):
    table: str
    header: str

    @property
    def sql(self) -> str:
        return f"{sql_name(self.table)}.{sql_name(self.header)}"


class Answers:
    """Holds the answers that importer/scripts/importer.js describes.

    They come from a page or a file, so each is checked when it is asked for. Each column that has
    been asked for stands in `kinds`.
    """

    def __init__(self, given: Any, tables: Mapping[str, Table]) -> None:
        self._given, self.tables = given if isinstance(given, dict) else {}, tables
        self.kinds: dict[Column, str] = {}

    def __getitem__(self, key: str) -> Any:
        return self._given.get(key)

    def items(self, key: str) -> list[Any]:
        return self[key] if isinstance(self[key], list) else []

    def entries(self, key: str) -> list[dict[str, Any]]:
        """Give those of the times, or of the filters, for which a column is chosen."""
        return [
            entry for entry in self.items(key) if isinstance(entry, dict) and entry.get("column")
        ]

    def column(self, key: str, kind: str) -> Column:
        """Give the column that answers a question which must be answered."""
        if not self[key]:
            raise InputError(f"no column is chosen for the {key}", "Choose one.")
        return self.checked(self[key], kind)

    def checked(self, given: Any, kind: str | None = None) -> Column:
        """Check a column, and record its kind, which by default is the one that it has today."""
        if not (isinstance(given, list) and len(given) == 2 and given[0] in tuple(self.tables)):
            raise InputError("a column is missing", "Choose one.")
        column = Column(*map(str, given))
        today = self.tables[column.table].kind(column.header)
        if column not in self.kinds or kind in (NUMBER, DURATION, DATE):
            self.kinds[column] = kind or (TEXT if today == MIXED else today)
        return column


def further_sheet(table: Table) -> str | None:
    """Name the planner's sheet that a table is called after, if it adds to the orders and steps."""
    name = (table.sheet.name or table.source.path.stem).lower()
    is_further = name in SHEET_KINDS and name not in ("settings", "orders", "routings")
    return name.title() if is_further else None
