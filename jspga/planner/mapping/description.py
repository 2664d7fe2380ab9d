"""Reads and checks a mapping's YAML. docs/importing.md describes its keys."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from jspga.formats.source.dates import ORDERS
from jspga.formats.source.numbers import DECIMAL_MARKS
from jspga.formats.source.yaml_text import Document
from jspga.formats.tables.hints import SHEET_KINDS
from jspga.model.errors import InputError, listed, quoted, suggestion
from jspga.planner.mapping.source_tables import FLAG_KEYS, KINDS, TableSource

_KEYS = ("tables", "sheets", "checks", "draft", "answers")


class Renaming(NamedTuple):
    """A sheet is a table, with these columns under new names, or else with all as they are."""

    table: str
    columns: dict[str, str]


class Sheet(NamedTuple):
    name: str
    where: str  # its line
    made_by: str | Renaming | list[tuple[str, str]]  # a SELECT, a table, or the settings


class Check(NamedTuple):
    """A check is a SELECT that gives a sentence for each mistake in the tables."""

    query: str
    where: str  # its line


class Description(NamedTuple):
    tables: dict[str, TableSource]
    sheets: list[Sheet]
    checks: list[Check]
    is_a_draft: bool
    answers: Any  # that were given on the page of `jspga import`, if it wrote the mapping


def mapping_in(text: str, folder: Path) -> Description:
    parser = _Parser(Document(text))
    given = parser.keys([], _KEYS)
    tables = {str(name): parser.table(name, folder) for name in parser.keys(["tables"])}
    if len({name.lower() for name in tables}) < len(tables):
        parser.refuse(["tables"], "two tables differ only in their capitals", "Rename one.")
    sheets = [parser.sheet(name, tables) for name in parser.keys(["sheets"])]
    checks = parser.checks() if "checks" in given else []
    return Description(tables, sheets, checks, bool(given.get("draft")), given.get("answers"))


class _Parser:
    def __init__(self, document: Document) -> None:
        self._document = document

    def table(self, name: Any, folder: Path) -> TableSource:
        place = ["tables", name]
        if isinstance(self._at(place), str):
            return TableSource(folder / self._text(place))
        given = self.keys(place, ("file", "sheet", *FLAG_KEYS, "header", "kinds", "values"))
        if "file" not in given:
            self.refuse(
                place, f"the table {name} has no file", "Add one, as in {file: orders.csv}."
            )
        allowed = {"decimal": DECIMAL_MARKS, "dates": ORDERS}
        single = (key for key in given if key not in ("kinds", "values"))
        texts = {key: self._text([*place, key], allowed.get(key)) for key in single}
        columns = self.keys([*place, "kinds"]) if "kinds" in given else {}
        kinds = {str(column): self._text([*place, "kinds", column], KINDS) for column in columns}
        columns = self.keys([*place, "values"]) if "values" in given else {}
        values = {str(column): self._texts([*place, "values", column]) for column in columns}
        return TableSource(folder / texts.pop("file"), kinds, values, **texts)

    def sheet(self, name: Any, tables: Collection[str]) -> Sheet:
        place = ["sheets", name]
        where, value = self._document.where(place), self._at(place)
        self._require_among(
            place, "sheet", str(name).title(), [kind.title() for kind in SHEET_KINDS]
        )
        if isinstance(value, str):
            if not re.search(r"(?i)\bselect\b", value):
                remedy = f"Write one SELECT, or to take a table as it is, {{from: {value}}}."
                self.refuse(place, f"the sheet {name} has no SELECT", remedy)
            return Sheet(name, where, value)
        if name.lower() == "settings" and "from" not in self.keys(place):
            return Sheet(name, where, [(str(key), self._text([*place, key])) for key in value])
        if "from" not in self.keys(place, ("from", "columns")):
            self.refuse(place, f"the sheet {name} names no table", "Add one under from.")
        self._require_among(
            [*place, "from"], "table", table := self._text([*place, "from"]), tables
        )
        new = self.keys([*place, "columns"]) if "columns" in value else {}
        columns = {str(header): self._text([*place, "columns", header]) for header in new}
        return Sheet(name, where, Renaming(table, columns))

    def checks(self) -> list[Check]:
        places = (["checks", name] for name in self.keys(["checks"]))
        return [Check(self._text(place), self._document.where(place)) for place in places]

    def keys(self, place: list[Any], allowed: Collection[str] = ()) -> dict[Any, Any]:
        if not (isinstance(value := self._at(place), dict) and value):
            what = place[-1] if place else "the mapping"
            self.refuse(place, f"{what} has no keys", "Give each on a line, as in name: value.")
        for key in value if allowed else ():
            self._require_among([*place, key], "key", key, allowed)
        return dict(value)

    def refuse(self, place: list[Any], cause: str, remedy: str) -> None:
        raise InputError(cause, remedy, self._document.where(place))

    def _at(self, place: list[Any]) -> Any:
        value = self._document.value
        for key in place:
            value = value[key] if isinstance(value, list) else value.get(key)
        return value

    def _text(self, place: list[Any], allowed: Collection[str] | None = None) -> str:
        if isinstance(value := self._at(place), dict | list) or value is None:
            self.refuse(place, f"{place[-1]} needs one value", "Put a name with commas in quotes.")
        text = self._document.typed(place, value)
        if allowed:
            self._require_among(place, "choice", text, allowed)
        return text

    def _texts(self, place: list[Any]) -> list[str]:
        if not isinstance(values := self._at(place), list):
            self.refuse(place, f"{place[-1]} needs a list", "Write it as in [open, closed, ''].")
        return ["" if own is None else self._text([*place, n]) for n, own in enumerate(values)]

    def _require_among(
        self, place: list[Any], what: str, name: Any, known: Collection[str]
    ) -> None:
        if name not in known:
            remedy = f"{suggestion(name, known)}It may be {listed(known)}."
            self.refuse(place, f"there is no {what} {quoted(name)}", remedy)
