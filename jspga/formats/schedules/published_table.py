"""Reads a table of results as people type or paste it from a paper."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import zip_longest
from typing import Any, NamedTuple

from jspga.formats.source.cells import BLANK, Row, readable, text_of, tidy_rows
from jspga.formats.source.content import Wishes, open_content
from jspga.formats.source.decoding import decode
from jspga.formats.source.numbers import Numbers, seconds_of
from jspga.formats.tables import headers
from jspga.formats.tables.hints import plain
from jspga.formats.tables.table import column_letters
from jspga.model import times
from jspga.model.errors import InputError, listed, located, quoted
from jspga.model.times import Time

# The first that fits a header gives its role. None is for what is no result of the algorithm.
_ROLES = (
    (
        None,
        r"%|gap|dev|err|known|bound|\b(m?re|a?rp?[de]|bks?|[lu]b|opt\w*|worst|max|sd|std|hits?)\b",
    ),
    ("runs", r"\b(runs|trials|rep\w*s)\b|^#? ?run$"),
    ("seconds", r"time|\b(ms|s|secs?|seconds|minutes|hours)\b|^t ?(av\w*|best|mean)?\b|\bcpu ?\("),
    (None, r"\b(size|n|jobs|machines|iter\w*|eval\w*|gen\w*)\b"),
    ("machine", r"machine|processor|hardware|computer"),
    ("citation", r"citation|source|reference|\bpaper|\bref\b"),
    ("algorithm", r"^(algorithm|method|approach)$"),
    ("mean", r"mean|\b(m?av|avg|aver?|average|μ)\b"),
    ("best", r"best|\bmin(imum)?\b"),
    ("result", r"makespan|\bc ?max\b|result|value|objective|tardiness"),
)
_MISSING = (*BLANK, "--", "---", "n/a", "n.a.", "na", "nan", "?", "*")


class Quote(NamedTuple):
    instance: str
    best: Time | None
    mean: Time | None
    runs: int | None
    seconds: Time | None
    machine: str
    citation: str
    where: str


def read(
    data: bytes, entry: dict[str, Any], instance_of: Callable[[str], str | None], is_whole: bool
) -> tuple[list[Quote], list[str], list[str]]:
    """Returns the quotes, the columns that were used, and the labels of rows that were not.

    `entry` is the experiment's. If the instances' times are whole, then so is any best value.
    """
    rows = _rows(data, entry, instance_of)
    width = max(len(row.cells) for row in rows)
    named = [[row for row in rows if instance_of(text_of(row.cell(i)))] for i in range(width)]
    at = max(range(width), key=lambda index: len(named[index]))
    if not (body := named[at]):
        raise InputError("no column holds the names of instances", "Name each as jspga does.")
    first = rows.index(body[0])
    names = _headers(rows[:first], width)
    columns = _columns(names, at, body, entry)
    if "algorithm" in columns and len({row.cell(columns["algorithm"]) for row in body}) > 1:
        body = [
            row for row in body if plain(row.cell(columns["algorithm"])) == plain(entry["name"])
        ]
    cells, quotes = _Cells(names, columns, body, entry, is_whole), []
    for row in body:
        with located(row.where):
            quotes.append(cells.quote(str(instance_of(text_of(row.cell(at)))), row))
    labels = (text_of(row.cell(at)) for row in rows[first:] if row not in named[at])
    return (
        [one for one in quotes if one.best is not None or one.mean is not None],
        [f"{role} {quoted(names[index])}" for role, index in columns.items()],
        [label for label in labels if re.search(r"\d", label)],
    )


def _rows(data: bytes, entry: dict[str, Any], instance_of: Callable[[str], Any]) -> list[Row]:
    def score(row: Row) -> int:
        """Rows that start with an instance show the delimiter better than any header."""
        return 3 if row.cells[1:] and any(map(instance_of, map(text_of, row.cells[:3]))) else 0

    if b"\0" not in data and re.search(rb"&.*\\\\", data):
        return tidy_rows(_latex_rows(decode(data, entry.get("encoding")).text))
    sheets = [entry["sheet"]] if "sheet" in entry else []
    content = open_content(data, Wishes(entry.get("encoding"), sheets, score, lambda _: 0))
    tables = [sheet for sheet in content.sheets if any(map(score, sheet.rows))]
    if tables[1:]:
        names = listed(quoted(sheet.name) for sheet in tables)
        raise InputError(
            f"the sheets {names} each hold a table", "Choose one with the key `sheet`."
        )
    is_text = content.kind in ("text", "CSV")
    text = decode(data, entry.get("encoding")).text if is_text else ""
    is_parted = tables and not (
        is_text and re.search(r"(?m)^\s*\w+\*? +[\d(]\S* +\d[^;|\t]*$", text)
    )
    rows = tables[0].rows if is_parted else tidy_rows(_spaced_rows(text))
    if not rows:
        raise InputError("it holds no table of instances", "Give each instance a row.")
    return rows


def _latex_rows(text: str) -> Iterator[tuple[str, list[str]]]:
    text = re.sub(r"(?m)(?<!\\)%.*", "", text)
    for found in re.finditer(r"(?s)(.*?)(\\\\|\Z)", text):
        line = re.sub(r"(?s).*\\begin\{tabular\w*\}(\{([^{}]|\{[^{}]*\})*\})+", "", found[1])
        line = re.sub(r"\\c(mid)?(rule|line)(\(\w*\))?\{.*?\}|\\multirow\{.*?\}\{.*?\}", "", line)
        spans = r"\\multicolumn\{(\d\d?)\}\{.*?\}([^&]*)"
        line = re.sub(spans, lambda span: span[2] + "&" * (int(span[1]) - 1), line)
        line = re.sub(r"\^\{?(\\[a-z]+|[*a-z])\}?|\\,", "", line.replace(r"\pm", "±"))
        line = re.sub(r"\\(?!max|min)[a-zA-Z]+|[\\{}$]", "", line.replace("~", " "))
        yield f"line {text.count(chr(10), 0, found.end()) + 1}", line.split("&")


def _spaced_rows(text: str) -> Iterator[tuple[str, list[str]]]:
    """A table in which blanks part the columns must have as many cells in each row."""
    lines = [re.sub(r" ?([×±]) ?| (?=\()", r"\1", line.strip()) for line in text.splitlines()]
    wide = [re.split(r"\s{2,}|\t", line) for line in lines]
    narrow = [line.split() for line in lines]
    is_aligned = len({len(row) for row in wide if row[1:]}) == 1 and all(
        row[1:] for row in wide if re.match(r"[A-Za-z]+\d+\S* ", row[0])
    )
    rows = wide if is_aligned else narrow
    widths = [len(row) for row in rows if row[1:]]
    for number, row in enumerate(rows, start=1):
        if len(row) == max(widths, key=widths.count, default=0):
            yield f"line {number}", row
        elif row[1:] and re.fullmatch(r"[A-Za-z]+\d+\S*", row[0]):
            cause = "the row has more or fewer cells than the others"
            raise InputError(cause, "Write a dash in each empty cell.", f"line {number}")


def _headers(above: list[Row], width: int) -> list[str]:
    """Each column's own, after that of its group in the row above, which runs on to the right."""
    lines = [row for row in above if sum(bool(re.search(r"\w", str(c))) for c in row.cells) > 1]
    if not lines:
        raise InputError("the table has no header", "Add one, such as instance, best, mean.")
    group, names = "", []
    for upper, own in zip_longest(lines[-2].cells if lines[1:] else (), lines[-1].cells):
        group = str(upper or group)
        names.append(f"{group} {own or ''}".strip() if own or upper else "")
    return names + [""] * (width - len(names))


def _columns(names: list[str], at: int, body: list[Row], entry: dict[str, Any]) -> dict[str, int]:
    offers: dict[str | None, list[int]] = {}
    own = re.escape(headers.folded(entry["name"]))
    for index, name in enumerate(names):
        words = re.sub(
            r"\bc ?max\b", "cmax", re.sub(rf"(?<!\w){own}(?!\w)", "", headers.folded(name))
        )
        role = next((role for role, signs in _ROLES if re.search(signs, words.strip())), None)
        if words.strip() == "cpu":
            role = "seconds" if re.match(r"[<\d]", str(body[0].cell(index))) else "machine"
        if index != at:
            offers.setdefault(role, []).append(index)
        if role == "mean" and re.search(r"best ?[(/]", words):  # as in 930 (935.2)
            offers.setdefault("best", []).append(index)
    if "best" not in offers and "result" in offers:
        offers["best"] = offers["result"]
    spelt = [(plain(name), f"column {column_letters(i).lower()}") for i, name in enumerate(names)]
    for role, header in entry.get("column", {}).items():
        found = [index for index, one in enumerate(spelt) if plain(header) in one]
        if header and not found:
            raise InputError(f"no column is headed {quoted(header)}", f"It has {listed(names)}.")
        offers = {one: [i for i in some if i not in found] for one, some in offers.items()}
        offers[role] = found if header else []
    columns: dict[str, int] = {}
    for role in (*Quote._fields[1:-1], "algorithm"):
        some = offers.get(role, [])
        some = [
            i for i in some if re.search(rf"(?<!\w){own}(?!\w)", headers.folded(names[i]))
        ] or some
        if some[1:]:
            cause = f"{' and '.join(quoted(names[i]) for i in some[:4])} could each be the {role}"
            remedy = f'Name one, as in `column: {{{role}: "column {column_letters(some[0])}"}}`.'
            raise InputError(cause, remedy)
        columns |= {role: some[0]} if some else {}
    if not columns.keys() & {"best", "mean"}:
        cause = f"no column among {listed(map(quoted, names))} is a best or a mean"
        raise InputError(cause, "Name it, as in `column: {best: HEADER}`.")
    return columns


class _Cells:
    def __init__(
        self,
        names: list[str],
        columns: dict[str, int],
        body: list[Row],
        entry: dict[str, Any],
        is_whole: bool,
    ) -> None:
        self._names, self._columns, self._entry = names, columns, entry
        texts = {
            role: [self._text(row, role) for row in body] for role in ("best", "mean", "seconds")
        }
        mark = entry.get("decimal")
        for text in filter(None, texts["best"] if is_whole and not mark else ()):
            if found := re.fullmatch(r"\d{1,3}([.,])(?!000)\d{3}", str(text)):
                mark = "comma" if found[1] == "." else "point"
        self._numbers = Numbers((one for some in texts.values() for one in some if one), mark)

    def quote(self, instance: str, row: Row) -> Quote:
        best, mean, runs = (
            self._number(self._text(row, role)) for role in ("best", "mean", "runs")
        )
        if best is not None and mean is not None and mean < best:
            cause = f"the mean {times.text(mean)} is below the best {times.text(best)}"
            raise InputError(cause, "Check both, and their columns.")
        machine, citation = (str(self._cell(row, role)) for role in ("machine", "citation"))
        seconds = self._seconds(row)
        if seconds is None and "seconds" in self._entry:
            seconds = times.exact(self._entry["seconds"])
        counts = int(runs) if runs else self._entry.get("runs"), seconds
        machine = machine or self._entry.get("machine", "")
        return Quote(instance, best, mean, *counts, machine, citation, row.where)

    def _cell(self, row: Row, role: str) -> Any:
        return readable(row.cell(self._columns[role])) if role in self._columns else ""

    def _text(self, row: Row, role: str) -> Any:
        """A number without its stars, bold type, spread or remark in brackets, or else None."""
        if not isinstance(cell := self._cell(row, role), str):
            return cell
        parts = [part.strip("*_†‡ ") for part in re.split(r"[(/]|±|\+-", cell.rstrip(")"))]
        is_second = role == "mean" and self._columns.get("best") == self._columns.get("mean")
        text = (parts[1:] or [""])[0] if is_second else parts[0] or parts[-1]
        return None if cell.lower() in _MISSING or text in _MISSING or text[0] in "<>" else text

    def _number(self, text: Any) -> Time | None:
        try:
            return None if text is None else times.amount(self._numbers(text), "number")
        except InputError as error:
            remedy = "Mend it, or say which mark is the decimal one: `decimal: point` or `comma`."
            raise InputError(error.cause, remedy) from None

    def _seconds(self, row: Row) -> Time | None:
        if (text := self._text(row, "seconds")) is None:
            return None
        if str(text).count(":") == 2 and (clock := seconds_of(text)) is not None:
            return times.exact(clock)
        header = self._names[self._columns["seconds"]]
        unit: Time | None = Decimal("0.001") if re.search(r"\bms\b|millis", header) else None
        text, unit = headers.with_its_unit(text) or (text, unit or headers.unit_of(header, True))
        return times.multiply(self._number(text) or 0, unit or 1)
