"""Holds the tables that `jspga import` was given, and writes their mapping or a draft of one."""

import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from jspga.formats.source import files, yaml_text
from jspga.formats.source.cells import BLANK, text_of
from jspga.formats.source.content import Content, tables_in
from jspga.formats.tables.headers import rank
from jspga.model.errors import InputError, located
from jspga.planner.mapping.answers import Answers, further_sheet
from jspga.planner.mapping.description import mapping_in
from jspga.planner.mapping.mapped import mapped
from jspga.planner.mapping.queries import selected, sql_name
from jspga.planner.mapping.source_tables import Table, TableSource

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")  # of the files in a folder
_GUESSED = {"order": "job", "step": "step", "machine": "machine", "times": "duration"}
_SAMPLES = 3
_CHECKSUM = "# By this checksum `jspga import` knows whether the file has been edited: "


def sources_in(paths: Sequence[Path], answers: dict[str, Any]) -> dict[str, TableSource]:
    """Name each table in some files and folders. `answers` are for all, as the flags give them."""
    found: dict[str, TableSource] = {}
    for given in paths:
        inside = sorted(given.iterdir()) if given.is_dir() else []
        inside = [p for p in inside if p.suffix.lower() in _SUFFIXES and p.name[0] not in ".~"]
        if given.is_dir() and not inside:
            raise InputError("the folder holds no table", "Name the files.", str(given))
        for path in inside or [given]:
            with located(str(path)):
                sheets = tables_in(files.read_bytes(path), answers.get("encoding"), []).sheets
            for sheet in sheets:
                name = (
                    re.sub(r"\W+", "_", sheet.name if sheets[1:] else path.stem).strip("_")
                    or "table"
                )
                while name.lower() in map(str.lower, found):
                    name += "_2"
                found[name] = TableSource(path, sheet=sheet.name if sheets[1:] else None, **answers)
    return found


class Import:
    """Makes the mapping that is to stand in `folder`."""

    def __init__(self, sources: dict[str, TableSource], folder: Path) -> None:
        self.tables = {name: Table(source._replace(kinds={})) for name, source in sources.items()}
        self._folder = folder

    def guesses(self) -> dict[str, Any]:
        """Guess some answers from the headers. They count only once they are confirmed."""

        def of(name: str) -> dict[str, list[str]]:
            ranked = {
                key: sorted((sure, h) for h in self.tables[name].names if (sure := rank(h, role)))
                for key, role in _GUESSED.items()
            }
            return {key: [name, headers[0][1]] for key, headers in ranked.items() if headers}

        found: dict[str, Any] = max(map(of, self.tables), key=len)
        return found | ({"times": [{"column": found["times"]}]} if "times" in found else {})

    def text(self, given: Any) -> str:
        """Write the mapping for some answers, which it keeps so that they can be changed later."""
        sheets = (answers := Answers(given, self.tables)).sheets()
        tables = self._entries()
        for (table, header), kind in answers.used.items():
            tables[table].setdefault("kinds", {})[header] = kind
        named = {
            *answers.joined,
            *(s["from"] for s in sheets.values() if isinstance(s, dict) and "from" in s),
        }
        tables = {name: entry for name, entry in tables.items() if name in named}
        last = "# `jspga import` reads these answers when it opens the mapping again.\n"
        text = yaml_text.render(dict(tables=tables, sheets=sheets)) + last
        return _signed(text + yaml_text.render(dict(answers=given)))

    def content(self, given: Any) -> Content:
        by_place = {(t.source.path.resolve(), t.source.sheet): t for t in self.tables.values()}

        def read(source: TableSource) -> Table:
            return by_place[source.path.resolve(), source.sheet].with_kinds(source.kinds)

        return mapped(mapping_in(self.text(given), self._folder), read)

    def left_out(self, given: Any) -> Iterator[str]:
        """Say which tables, rows and columns take no part."""
        sheets = (answers := Answers(given, self.tables)).sheets()
        whole = {s["from"] for s in sheets.values() if isinstance(s, dict) and list(s) == ["from"]}
        counts = ", ".join(f"count(DISTINCT {sql_name(name)}.rowid)" for name in answers.joined)
        kinds = {n: {h: k for (t, h), k in answers.used.items() if t == n} for n in self.tables}
        typed = {name: table.with_kinds(kinds[name]) for name, table in self.tables.items()}
        taken = dict(
            zip(
                answers.joined,
                selected(f"SELECT {counts} {answers.source()}", typed)[1][0],
                strict=True,
            )
        )
        for name, table in self.tables.items():
            if not kinds[name] and name not in whole:
                yield f"All of {name}."
            elif name not in whole:
                if rows := len(table.rows) - taken.get(name, len(table.rows)):
                    yield f"{rows:,} of the {len(table.rows):,} rows of {name}."
                if unused := [header for header in table.names if header not in kinds[name]]:
                    yield f"These columns of {name}: {', '.join(unused)}."

    def draft(self) -> str:
        """Write a mapping that does not plan yet, with every table's columns in its comments."""
        guesses, lines = (
            self.guesses(),
            ["# A draft by `jspga import`. The tables have these columns:"],
        )
        for name, table in self.tables.items():
            lines += ["#", f"# {name} ({len(table.rows):,} rows)"]
            for header in table.names:
                cells = dict.fromkeys(
                    text_of(c)[:30] for c in table.cells(header) if c not in BLANK
                )
                own, samples = table.kind(header) or "mixed", " | ".join(list(cells)[:_SAMPLES])
                lines.append(f"#   {header} ({own}): {samples}")
        guesses["times"] = guesses["times"][0]["column"] if "times" in guesses else None
        headers = zip(
            ("Order", "Step", "Machine", "Duration"), map(guesses.get, _GUESSED), strict=True
        )
        steps = next((column[0] for column in guesses.values() if column), next(iter(self.tables)))
        columns = {header: column[1] if column else "?" for header, column in headers}
        sheets = {"Settings": {"Unit": "minutes"}, "Routings": {"from": steps, "columns": columns}}
        sheets |= {kind: {"from": n} for n, t in self.tables.items() if (kind := further_sheet(t))}
        lines += ["", yaml_text.render(dict(tables=self._entries()))]
        lines += [
            "# All under sheets is a GUESS, the unit too. Check it, and replace any question mark."
        ]
        lines += ["# A sheet may also be one SELECT. Then delete the line that says draft."]
        return "\n".join([*lines, "draft: true", yaml_text.render(dict(sheets=sheets))])

    def _entries(self) -> dict[str, dict[str, Any]]:
        found = {}
        for name, table in self.tables.items():
            given = {key: value for key, value in table.source._asdict().items() if value}
            found[name] = {"file": _relative(given.pop("path"), self._folder), **given}
        return found


def is_unedited(text: str) -> bool:
    """Tell whether a mapping is still as the page saved it."""
    text = text.replace("\r\n", "\n")
    return text == _signed(text.rpartition(_CHECKSUM)[0])


def _signed(text: str) -> str:
    return f"{text}{_CHECKSUM}{hashlib.sha256(text.encode()).hexdigest()[:12]}\n"


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
