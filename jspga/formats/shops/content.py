"""Opens a file as a workbook, JSON, a table or plain text, by its content and never its suffix."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from jspga.formats.shops.columns import has_header, roles_found
from jspga.formats.shops.hints import Hints
from jspga.formats.source import delimited, json_text
from jspga.formats.source.cells import Sheet, tidy_rows
from jspga.formats.source.decoding import decode
from jspga.model.errors import InputError, listed, note, quoted

T = TypeVar("T")
# At the start, unless it is a title such as "[Week 12]"; or further down, behind something invalid.
_JSON = re.compile(r'\A\s*[{\[](?!\s*\w)|\n\s*\{\s*"')


@dataclass(frozen=True)
class Json:
    document: Any


Content = list[Sheet] | Json | str


def interpret(
    data: bytes,
    roles: Sequence[str],
    hints: Hints,
    reader: Callable[[Content], T],
    names: Callable[[T], Iterable[str]] = lambda _: (),
) -> T:
    """Hand the content to `reader`. A doubtful encoding matters only if it fails, or to `names`."""
    if data.startswith(b"PK\x03\x04"):
        from jspga.formats.source import (
            workbook,  # openpyxl takes longer to import than most runs take
        )

        return reader(workbook.read(data, hints.sheets))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or a password-protected workbook", "Save it as xlsx.")
    text, guess, doubt = decode(data, hints.encoding)
    try:
        found = reader(_parse(text, roles, hints))
    except InputError as error:
        raise (doubt if doubt and not str(error).isascii() else error) from None
    if not all(name.isascii() for name in names(found)):
        if doubt:
            raise doubt
        if guess:
            note(f"read the names as {guess}; if they look wrong, use --encoding")
    return found


def _parse(text: str, roles: Sequence[str], hints: Hints) -> Content:
    if not text.strip():
        raise InputError("the file is empty", "Save or download it again.")
    if _JSON.search(text[:2000]):
        return Json(json_text.parse(text))
    sheet = delimited.read(text, lambda row: roles_found(row, roles, hints))
    return [sheet] if sheet else text


def frame_sheet(frame: Any) -> Sheet:
    """A pandas DataFrame. A named index counts as columns."""
    frame = frame.reset_index() if any(frame.index.names) else frame
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = ((f"row {index}", cells) for index, cells in zip(frame.index, values, strict=True))
    header = list(map(str, frame.columns)) or ["(none)"]
    return Sheet(tidy_rows([("the DataFrame", header), *rows]))


def table_sheet(sheets: list[Sheet], required: Sequence[str], hints: Hints) -> Sheet | None:
    """The sheet that has the required columns, or else the only sheet."""
    tables = [sheet for sheet in sheets if has_header(sheet, required, hints)]
    if len(tables) > 1:
        names = listed(quoted(sheet.name) for sheet in tables)
        raise InputError(f"the sheets {names} each hold a table", "Choose one with --sheet NAME.")
    return tables[0] if tables else sheets[0] if len(sheets) == 1 else None


def place_of(sheet: Sheet) -> str:
    return f"sheet {quoted(sheet.name)}" if sheet.name else ""
