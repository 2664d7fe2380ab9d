"""Reading an instance in any form."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jspga.formats.shops import (
    content,
    json_forms,
    library,
    matrices,
    operation_table,
    plain_text,
)
from jspga.formats.shops.hints import Hints, picked
from jspga.formats.source import files
from jspga.model import names
from jspga.model.errors import InputError, listed, located, note, quoted, suggestion
from jspga.model.instance import Instance

if TYPE_CHECKING:
    import pandas as pd


def read_instance(source: "files.PathLike | pd.DataFrame", **hints: Any) -> Instance:
    """Read a bundled instance by name, a file, or a DataFrame with a row an operation.

    The keywords settle ambiguous files, as the flags of the same names do: `pick="abz5"`,
    `encoding="cp1250"`, `decimal="comma"`, `sheet="Orders"`, `column={"duration": "Run"}`.
    """
    given = Hints(**hints)
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "columns"):
            cause = f"{quoted(source)} is not a name, a path or a DataFrame"
            raise InputError(cause, "To build a shop from lists, use Instance.")
        return operation_table.read(content.frame_sheet(source), "instance", given)
    path = locate(source)
    stem = " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", path.stem).split())
    with located(os.fspath(source)):
        return _parse(files.read_bytes(path), stem[: names.LONGEST - 10] or "instance", given)


def locate(source: files.PathLike, folder: Path = Path()) -> Path:
    """A bundled name comes before a file of that name, which is then ./name."""
    path = folder / os.path.expanduser(source)  # noqa: PTH111 (Path's raises on an unknown user)
    if isinstance(source, str) and (bundled := library.path_of(source)):
        if os.path.isfile(path):
            note(f"{source} is the bundled instance; for the file of that name, write ./{source}")
        return bundled
    if not os.path.lexists(path):
        text = os.fspath(source)
        padded = re.sub(r"^mt", "ft", re.sub(r"^([a-z]+)(\d)$", r"\g<1>0\2", text.lower()))
        meant = padded if padded in library.names() else text
        raise InputError(
            "there is no such file, and no bundled instance of that name",
            f"{suggestion(meant, library.names())}`jspga instances` lists the names.",
            text,
        )
    return path


def _parse(data: bytes, name: str, hints: Hints) -> Instance:
    def read(found: content.Content) -> Instance:
        if isinstance(found, str):
            return plain_text.read(found, name, hints)
        if isinstance(found, content.Json):
            return json_forms.read(found.document, name, hints)
        picked([name], hints)
        if len(hints.sheets) == len(found) == 2:
            return matrices.read_sheets(found[0], found[1], name, hints)
        if sheet := content.table_sheet(found, operation_table.REQUIRED, hints):
            with located(content.place_of(sheet)):
                return operation_table.read(sheet, name, hints)
        if pair := matrices.sheet_pair(found):
            return matrices.read_sheets(*pair, name, hints)
        raise InputError(
            f"it is not clear which of {listed(quoted(sheet.name) for sheet in found)} to read",
            "Name a table with --sheet NAME, or two matrices with --sheet MACHINES --sheet TIMES.",
        )

    def names_in(shop: Instance) -> tuple[str, ...]:
        return shop.job_names + shop.machine_names

    return content.interpret(data, operation_table.REQUIRED, hints, read, names_in)
