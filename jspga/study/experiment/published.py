"""Reads the tables that an experiment quotes. They stand beside its trials, never among them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import Any

from jspga.formats.schedules import published_table
from jspga.formats.schedules.known_values import Quote
from jspga.formats.shops import bounds, library
from jspga.formats.source import files
from jspga.formats.source.yaml_text import Document
from jspga.model import times
from jspga.model.errors import InputError, listed, located, note, quoted, tell
from jspga.model.instance import Instance
from jspga.study.experiment.grid import Published
from jspga.study.experiment.proven_bound import proven_bound

_ALIASES = {"mt": "ft", "tai": "ta", "tail": "ta", "taillard": "ta", "yam": "yn", "dp": "dpp"}


def published_in(
    given: list[dict[str, Any]], document: Document, instances: list[Instance], folder: Path
) -> list[Published]:
    found: dict[str, Published] = {}
    for index, entry in enumerate(given):
        if "mean_gap" in entry:  # which is no table
            continue
        with located(document.where(["published", index])):
            with table_of(entry, folder) as data:
                table = _published(entry, data, instances)
            if found.setdefault(table.name, table) is not table:
                raise InputError(f"two tables go by {quoted(table.name)}", "Rename one.")
    return list(found.values())


@contextmanager
def table_of(entry: dict[str, Any], folder: Path) -> Iterator[bytes]:
    """Give the content of an entry's file or table, and name that in an error from the block."""
    if ("file" in entry) == ("table" in entry):
        raise InputError("it needs a file, or else a table as text", "Give one of them.")
    is_file = "file" in entry
    with located(entry.get("file", "the table")):
        yield files.read_bytes(folder / entry["file"]) if is_file else entry["table"].encode()


def without_folder_and_suffix(label: str) -> str:
    """Return the instance's name in a label that may be the path of its file."""
    path = PureWindowsPath(label)  # which takes either slash
    return path.stem if path.suffix[1:].isalpha() else path.name


def _published(entry: dict[str, Any], data: bytes, instances: list[Instance]) -> Published:
    names = {spelling_key(name): name for name in library.names()}
    for instance in instances:
        names[spelling_key(bounds.classic_name(instance) or instance.name)] = instance.name
    names |= {spelling_key(instance.name): instance.name for instance in instances}
    names |= {instance.name: instance.name for instance in instances}

    def instance_of(label: str) -> str | None:
        stem = without_folder_and_suffix(label)
        return names.get(label) or names.get(spelling_key(label)) or names.get(stem)

    whole = not any(instance.decimals for instance in instances)
    rows, used, strays = published_table.read(data, entry, instance_of, whole)
    quotes: dict[str, Quote] = {}
    for row in rows:
        if quotes.setdefault(row.instance, row)[:-1] != row[:-1]:
            cause = f"{row.instance} has other numbers in {quotes[row.instance].where}"
            raise InputError(cause, "Keep one row for each instance.", row.where)
    ours = [instance for instance in instances if instance.name in quotes]
    if not ours:
        remedy = f"Its instances are {listed((instance.name for instance in instances), 8)}."
        raise InputError("it has no row for any instance of the experiment", remedy)
    for instance in ours:
        _require_possible(quotes[instance.name], instance)
    tell(f"read {entry['name']} on {len(ours)} of {len(instances)} instances; {listed(used)}")
    if strays:
        note(f"{entry['name']}: these rows name no known instance: {listed(strays, 8)}")
    return Published(entry["name"], _citation(entry, rows), quotes)


def _require_possible(quote: Quote, instance: Instance) -> None:
    bound = proven_bound(instance)
    for value in (quote.best, quote.mean):
        if value is not None and value < bound:
            cause = f"{times.text(value)} is below {times.text(bound)}, a proven bound for"
            remedy = "Check the number and its column. If it is so in print, remove that row."
            raise InputError(f"{cause} {instance.name}", remedy, quote.where)


def _citation(entry: dict[str, Any], rows: Iterable[Quote]) -> str:
    stated = entry.get("citation") or "; ".join(dict.fromkeys(row.citation for row in rows))
    if not stated.strip("; "):
        raise InputError("it has no citation", "Add the key `citation`, or such a column.")
    return str(stated).strip("; ")


def spelling_key(name: str) -> str:
    """Return a key that is the same for TA01, Ta 1, ta01* and ta01 (15×15)."""
    text = re.sub(r"\(.*|\d+ ?[x×] ?\d+$|\.(txt|fjs|json)$", "", name.casefold()) or name
    found = re.fullmatch(r"([a-z]*)0*(\d+)(a?)", plain := re.sub(r"[\W_]", "", text))
    if not found or not (found[1] or found[3]):
        return plain
    return _ALIASES.get(found[1], found[1] or "dpp") + found[2]
