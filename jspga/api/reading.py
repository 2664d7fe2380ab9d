"""Reads an instance. A bundled one does not wait for the readers to be imported."""

import os
from typing import TYPE_CHECKING, Any

from jspga.formats.shops import library
from jspga.formats.source import files
from jspga.model.instance import Instance

if TYPE_CHECKING:
    from jspga.formats.source.content import Frames


def read_instance(source: "files.PathLike | Frames", **hints: Any) -> Instance:
    """Read a bundled instance by name, a file, or a DataFrame with a row an operation.

    A planner's sheets may also be a folder of CSV files, or a dict of DataFrames by their names.

    The keywords settle ambiguous files, as the flags of the same names do: `pick="abz5"`,
    `encoding="cp1250"`, `decimal="comma"`, `sheet="Orders"`, `column={"duration": "Run"}`,
    `form="flow"`, `zero="skip"`, `choice="shortest"`, `cannot=1000`, `objective="tardiness"`,
    `dates="day-first"`, `ignore=["Cost"]`.

    `variant="no-wait"` or `variant="blocking"` gives every step that rule.
    """
    has_hints = any(value not in (None, [], {}) for value in hints.values())
    if isinstance(source, str | os.PathLike) and not has_hints:
        path = library.locate(source)
        if path == library.path_of(path.stem) and path.suffix == ".txt":
            return library.read(path)
    from jspga.formats.tables.hints import Hints
    from jspga.planner.floor.reading import reading_of

    return reading_of(source, Hints(**hints)).announce()
