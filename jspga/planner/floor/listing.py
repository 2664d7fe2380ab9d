"""Lists the log's entries: filtered, as lines of text, and as a table in a file."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from jspga.formats.source import files, page_files
from jspga.formats.source.pages import Page
from jspga.model import times
from jspga.planner.floor.entries import CANCEL, Entry, in_words, shown
from jspga.planner.floor.history import History

SUBJECT = "The floor's log"  # in a workbook's properties
HEADER = (
    *("number", "happened", "kind", "order", "step", "machine", "good", "scrap", "until"),
    *("in words", "by", "recorded", "cancels", "cancelled by"),
)


def matching(history: History, wanted: Mapping[str, str]) -> Iterator[Entry]:
    """Yield the entries that are wanted, by their own names or today's, the newest first.

    `wanted` may have a kind, an order, a machine and a `by`, part of a name as `text`, and days or
    moments under `from` and `to`.
    """
    exact = [(key, wanted[key]) for key in ("kind", "order", "machine", "by") if wanted.get(key)]
    text, first = wanted.get("text", "").casefold(), wanted.get("from", "").replace("T", " ")
    last = f"{wanted.get('to', '').replace('T', ' ')}~"  # which sorts after any further digits

    def is_wanted(entry: Entry) -> bool:
        is_exact = first <= entry.at <= last and all(getattr(entry, k) == v for k, v in exact)
        return is_exact and text in f"{entry.order}\n{entry.machine}\n{entry.by}".casefold()

    pairs = zip(reversed(history.entries), reversed(history.with_todays_names()), strict=True)
    return (e for e, today in pairs if is_wanted(e) or (today is not e and is_wanted(today)))


def line_of(entry: Entry, history: History) -> str:
    parts = [f"{entry.number:<5} {shown(entry.at):<16}  {in_words(entry)}"]
    parts += [f"in place of entry {entry.cancels}"] * bool(entry.cancels and entry.kind != CANCEL)
    parts += [f"by {entry.by}"] * bool(entry.by)
    parts += [f"recorded {shown(entry.recorded)}" if entry.recorded else "not taken over yet"]
    void = history.cancelled.get(entry.number)
    return "; ".join(parts) + (f" (cancelled by entry {void})" if void else "")


def write_log(entries: Sequence[Entry], history: History, path: files.PathLike) -> None:
    rows = [_row(entry, history) for entry in entries]
    void = {place for place, entry in enumerate(entries) if entry.number in history.cancelled}
    page_files.write([Page("Log", HEADER, rows, faint=void)], path, SUBJECT)


def is_a_listing(data: bytes) -> bool:
    """Tell whether a file is one that `write_log` wrote, and so may be written anew."""
    return page_files.is_written(HEADER, SUBJECT, data)


def _row(entry: Entry, history: History) -> list[Any]:
    at, until, recorded = (
        datetime.fromisoformat(text) if text else None
        for text in (entry.at, entry.until, entry.recorded)
    )
    good, scrap = (times.exact(Decimal(n)) if n else None for n in (entry.good, entry.scrap))
    return [
        *(entry.number, at, entry.kind, entry.order, entry.step, entry.machine, good, scrap, until),
        *(in_words(entry), entry.by, recorded, entry.cancels or None),
        history.cancelled.get(entry.number),
    ]
