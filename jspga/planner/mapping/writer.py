"""Holds the tables that `jspga import` was given, and writes their mapping or a draft of one."""

import hashlib
import os
import re
from codecs import BOM_UTF8
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from jspga.formats.source import files, yaml_text
from jspga.formats.source.cells import BLANK, text_of
from jspga.formats.source.content import Content, tables_in
from jspga.formats.source.dates import ORDERS
from jspga.formats.tables.headers import is_per_piece, rank
from jspga.model.errors import InputError, located, note
from jspga.planner.mapping.answered_sheets import AnsweredSheets
from jspga.planner.mapping.answers import Answers, Column, further_sheet
from jspga.planner.mapping.description import Description, mapping_in
from jspga.planner.mapping.left_out import left_out
from jspga.planner.mapping.sheets import sheets_of
from jspga.planner.mapping.source_tables import Table, TableSource

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")  # of the files in a folder
# The answers that are guessed, each with its role and its header in the sheet Routings.
_GUESSED = {
    "order": ("job", "Order"),
    "step": ("step", "Step"),
    "machine": ("machine", "Machine"),
    "times": ("duration", "Duration"),
}
_SAMPLES = 3
_EMPTY = 100  # A file of up to so many bytes may hold nothing but line breaks.
_CHECKSUM = "# By this checksum `jspga import` knows whether the file has been edited: "


def sources_in(paths: Sequence[Path], flags: dict[str, Any]) -> dict[str, TableSource]:
    """Name each table in some files and folders. The `flags` become keys of every table."""
    found: dict[str, TableSource] = {}
    for path in (path for given in paths for path in _files_at(given)):
        with located(str(path)):
            sheets = tables_in(files.read_bytes(path), flags.get("encoding"), []).sheets
        for sheet in (sheet.name if sheets[1:] else None for sheet in sheets):
            name = re.sub(r"\W+", "_", sheet or path.stem).strip("_") or "table"
            while name.lower() in map(str.lower, found):
                name += "_2"
            found[name] = TableSource(path, sheet=sheet, **flags)
    return found


def _files_at(given: Path) -> list[Path]:
    if not given.is_dir():
        return [given]
    found = []
    for path in sorted(given.iterdir()):
        if path.suffix.lower() in _SUFFIXES and path.name[0] not in ".~" and path.is_file():
            if path.stat().st_size > _EMPTY or path.read_bytes().removeprefix(BOM_UTF8).strip():
                found.append(path)
            else:
                note(f"{path} is empty, and is left out")
    if not found:
        raise InputError("the folder holds no table", "Name the files.", str(given))
    return found


class MappingWriter:
    """Writes the mapping of some tables that is to stand in `folder`."""

    def __init__(self, sources: dict[str, TableSource], folder: Path) -> None:
        bare = {name: source._replace(kinds={}, values={}) for name, source in sources.items()}
        self.tables, self._folder = {name: Table(bare[name]) for name in bare}, folder

    def guesses(self) -> dict[str, Any]:
        """Guess some answers from the headers. They count only once they are confirmed."""

        def of(name: str) -> dict[str, list[str]]:
            ranked = {
                key: sorted((sure, h) for h in self.tables[name].names if (sure := rank(h, role)))
                for key, (role, _) in _GUESSED.items()
            }
            return {key: [name, headers[0][1]] for key, headers in ranked.items() if headers}

        found: dict[str, Any] = max(map(of, self.tables), key=len)
        return found | ({"times": [{"column": found["times"]}]} if "times" in found else {})

    def yaml_for(self, given: Any) -> str:
        """Write the mapping for some answers, which it keeps so that they can be changed later."""
        answered, tables = self._answered(given)
        whole = (sheet["from"] for sheet in answered.sheets.values() if _is_a_table(sheet))
        named = {*answered.rows.tables, *whole}
        entries = {name: self._entry(table) for name, table in tables.items() if name in named}
        text = yaml_text.render(
            dict(tables=entries, sheets=answered.sheets, checks=answered.checks)
        )
        text += "# `jspga import` reads these answers when it opens the mapping again.\n"
        return _signed(text + yaml_text.render(dict(answers=given)))

    def content_for(self, given: Any) -> Content:
        """Give the sheets that the mapping for some answers makes, without reading a file again."""
        by_place = {(t.source.path.resolve(), t.source.sheet): t for t in self.tables.values()}

        def read(source: TableSource) -> Table:
            table = by_place[source.path.resolve(), source.sheet].with_keys(**source._asdict())
            table.require_keys_to_fit()
            return table

        return sheets_of(mapping_in(self.yaml_for(given), self._folder), read)

    def left_out_by(self, given: Any) -> list[str]:
        return list(left_out(*self._answered(given)))

    def _answered(self, given: Any) -> tuple[AnsweredSheets, dict[str, Table]]:
        """Give the sheets for some answers, and the tables with the keys that follow from those."""
        tables = {name: t.with_keys(**_notation(given, name)) for name, t in self.tables.items()}
        answered = AnsweredSheets(answers := Answers(given, tables))

        def of_table(name: str, by_column: dict[Column, Any]) -> dict[str, Any]:
            return {header: value for (table, header), value in by_column.items() if table == name}

        return answered, {
            name: table.with_keys(
                kinds=of_table(name, answers.kinds), values=of_table(name, answered.rows.values)
            )
            for name, table in tables.items()
        }

    def draft(self) -> str:
        """Write a mapping that does not plan yet, with every table's columns in its comments."""
        entries = {name: self._entry(table) for name, table in self.tables.items()}
        lines = [
            "# A draft by `jspga import`. The tables have these columns:",
            *(line for name, table in self.tables.items() for line in _described(name, table)),
            "",
            yaml_text.render(dict(tables=entries)),
            "# All under sheets is a GUESS, the unit too. Check it, and replace any question mark.",
            "# Duration is for a whole step. If the time is for one piece, call it Time per piece,",
            "# and add Quantity. A sheet may also be one SELECT. Then delete the next line.",
            "draft: true",
            yaml_text.render(dict(sheets=self._guessed_sheets())),
        ]
        return "\n".join(lines)

    def _guessed_sheets(self) -> dict[str, Any]:
        guesses = self.guesses()
        guesses["times"] = guesses["times"][0]["column"] if "times" in guesses else None
        guessed = {header: guesses.get(key) for key, (_, header) in _GUESSED.items()}
        steps = next((own[0] for own in guessed.values() if own), next(iter(self.tables)))
        columns = {header: own[1] if own else "?" for header, own in guessed.items()}
        if is_per_piece(columns["Duration"]):
            columns |= {"Time per piece": columns["Duration"], "Quantity": "?"}
            del columns["Duration"]
        sheets = {"Settings": {"Unit": "minutes"}, "Routings": {"from": steps, "columns": columns}}
        further = ((further_sheet(table), name) for name, table in self.tables.items())
        return sheets | {sheet: {"from": name} for sheet, name in further if sheet}

    def _entry(self, table: Table) -> dict[str, Any]:
        keys = {key: value for key, value in table.source._asdict().items() if value}
        return {"file": _relative(keys.pop("path"), self._folder), **keys}


def _is_a_table(sheet: Any) -> bool:
    return isinstance(sheet, dict) and "from" in sheet


def _notation(given: Any, table: str) -> dict[str, str | None]:
    """Give the decimal mark and the order of dates that the answers state for a table."""
    for key in "notation", table:
        given = given.get(key) if isinstance(given, dict) else None
    stated = given if isinstance(given, dict) else {}
    allowed = {"decimal": (None, "point", "comma"), "dates": (None, *ORDERS)}
    return {key: stated[key] for key in allowed if stated.get(key, "") in allowed[key]}


def _described(name: str, table: Table) -> Iterator[str]:
    """Yield the comments that list a table's columns, each with its kind and some values."""
    yield from ("#", f"# {name} ({len(table.rows):,} rows)")
    for header in table.names:
        cells = dict.fromkeys(text_of(own)[:30] for own in table.cells(header) if own not in BLANK)
        yield f"#   {header} ({table.kind(header)}): {' | '.join(list(cells)[:_SAMPLES])}"


def earlier_answers(mapping: Description, flags: dict[str, Any]) -> Any:
    """Give a mapping's answers, with the Start that it has now. A flag replaces an answer."""
    if not isinstance(mapping.answers, dict):
        return None
    answers = dict(mapping.answers)
    for sheet in mapping.sheets:
        if isinstance(sheet.made_by, list):
            answers["start"] = dict(sheet.made_by).get("Start", "").replace(" ", "T", 1)
    sources = mapping.tables.items()
    stated = {name: {"decimal": own.decimal, "dates": own.dates} for name, own in sources}
    answers["notation"] = {
        name: {key: value for key in keys if (value := flags.get(key, keys[key]))}
        for name, keys in stated.items()
    }
    return answers


def is_unedited(text: str) -> bool:
    """Tell whether a mapping is still as the page saved it."""
    text = text.replace("\r\n", "\n")
    return text == _signed(text.rpartition(_CHECKSUM)[0])


def _signed(text: str) -> str:
    """Add a checksum of all but the Start, which a planner may well move by hand."""
    fixed = re.sub(r"(?m)^    Start: .*\n", "", text, count=1)
    return f"{text}{_CHECKSUM}{hashlib.sha256(fixed.encode()).hexdigest()[:12]}\n"


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
