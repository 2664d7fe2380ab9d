"""Tells the JSON forms of an instance apart, and reads JSPLib's list of operations."""

from typing import Any

from jspga.formats.shops import matrix_json, operation_table
from jspga.formats.shops.hints import Hints, picked
from jspga.formats.source.cells import Sheet, tidy_rows
from jspga.model.errors import InputError, located, note, quoted
from jspga.model.instance import Instance, require_size

_MATRICES = {"duration_matrix", "machines_matrix"}


def read(document: Any, name: str, hints: Hints) -> Instance:
    members = _collection(document, name)
    name, document = members[picked([name for name, _ in members], hints)]
    if isinstance(document, dict) and _MATRICES & document.keys():
        return matrix_json.read(document, name)
    if (sheet := records(document)) is None:
        raise InputError(
            "this JSON holds no job shop",
            "It needs machines_matrix and duration_matrix, or a list of operations with job, "
            "machine and duration.",
        )
    claims = document if isinstance(document, dict) else {}
    claimed = {key: claims[key] for key in ("jobs", "machines") if type(claims.get(key)) is int}
    for key, count in claimed.items():
        require_size(count, key)
    instance = operation_table.read(sheet, name, hints, prefixes=("J", "M"))
    for key, found in dict(jobs=instance.job_names, machines=instance.machine_names).items():
        if claimed.get(key, len(found)) != len(found):
            cause = f'"{key}" is {claimed[key]}, and the operations name {len(found)}'
            if key == "jobs" or claimed[key] < len(found):
                raise InputError(cause, "Mend the count, or the operations.")
            note(cause)
    return instance


def records(document: Any) -> Sheet | None:
    """The document's one list of objects, as a table."""
    lists = document.values() if isinstance(document, dict) else [document]
    found = [
        value
        for value in lists
        if isinstance(value, list) and value and all(isinstance(item, dict) for item in value)
    ]
    if not found:
        return None
    entries = max(found, key=len)
    require_size(len(entries))
    keys = list(dict.fromkeys(key for entry in entries for key in entry))[:100]
    rows: list[tuple[str, list[Any]]] = [("the operations' keys", keys)]
    for number, entry in enumerate(entries, start=1):
        with located(where := f"entry {number}"):
            rows.append((where, [_cell(key, entry.get(key)) for key in keys]))
    return Sheet(tidy_rows(rows)) if keys else None


def _cell(key: str, value: Any) -> Any:
    value = matrix_json.only_machine(value) if key.startswith("machine") else value
    return quoted(value) if isinstance(value, list | dict) else value


def _collection(document: Any, name: str) -> list[tuple[str, Any]]:
    """job-shop-lib keeps its benchmarks in one object, by name."""
    if not isinstance(document, dict):
        return [(name, document)]
    members = document.values()
    if members and all(isinstance(one, dict) and _MATRICES & one.keys() for one in members):
        return list(document.items())
    return [(matrix_json.own_name(document, name), document)]
