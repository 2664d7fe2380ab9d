"""Opens a file as sheets, nested values, an array or text, by its content and never its suffix."""

import contextlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any, NamedTuple

from jspga.formats.source import (
    delimited,
    files,
    json_text,
    minizinc,
    numpy_file,
    packing,
    python_text,
)
from jspga.formats.source.cells import Row, Sheet, tidy_rows
from jspga.formats.source.decoding import Decoded, decode
from jspga.formats.source.limits import HEADER_WITHIN
from jspga.formats.source.workbooks import reading as workbooks
from jspga.model.errors import InputError, located, note

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

    Frames = pd.DataFrame | Mapping[str, pd.DataFrame]  # one, or sheets by their names

# At the start, unless it is a title such as "[Week 12]"; or further down, behind something invalid.
_JSON = re.compile(r'\A\s*+[{\[](?!\s*\w)|\n[ \t]*+\{\s*"')
_MATLAB = re.compile(r"(?m)^\w+ ?= ?[\[{]\s*\[?\s*[\d.]+( +[\d.]+\b|(, ?[\d.]+)*;\s*\d)")
_LONGEST_MAPPING = 1_000_000  # bytes
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_CHINESE = ("gb18030", "big5")


class Wishes(NamedTuple):
    encoding: str | None
    sheets: Sequence[str]
    header_score: Callable[[Row], int]  # 2 or more for what can only be a table's header
    pick: Callable[[list[str]], int]  # among the files of a zip
    enough: Callable[[list[str]], Sequence[str]] = list  # of a workbook's sheets, by their names
    takes_arrays: bool = False  # if not, a NumPy file is refused like any other binary


@dataclass(frozen=True)
class Content:
    """Holds what is in a file. Text that may or may not be a table is offered as both."""

    kind: str  # such as "CSV" or "xlsx"
    sheets: list[Sheet] = field(default_factory=list)
    data: Any = None
    text: str = ""
    array: "NDArray[Any] | None" = None
    member: str = ""  # of a zip
    picked: bool = False  # among several members
    skipped: list[str] = field(default_factory=list)
    fault: InputError | None = None  # why the text is not the data or the table that it looks like
    decoded: Decoded = Decoded("")  # noqa: RUF009
    inputs: tuple[Path, ...] = ()  # the further files that a mapping has read
    traced: Callable[[str], str] | None = None  # adds to a message the rows behind a query's row

    @contextlib.contextmanager
    def blaming_the_encoding(self) -> Iterator[None]:
        """Raise the doubt about the encoding in place of an error that quotes text beyond ASCII."""
        try:
            with located(self.member):
                yield
        except InputError as error:
            doubt = self.decoded.doubt
            raise (doubt if doubt and not str(error).isascii() else error) from None

    def vouch_for(self, names: Iterable[str]) -> None:
        if not all(name.isascii() for name in names):
            if self.decoded.doubt:
                raise self.decoded.doubt
            if self.decoded.guess:
                note(f"read the names as {self.decoded.guess}; if they look wrong, use --encoding")


def open_content(data: bytes, wishes: Wishes, depth: int = 0) -> Content:
    members = packing.members(data) if data.startswith(packing.ZIP) else []
    if kind := workbooks.kind_of(data, members):
        sheets, others = workbooks.read(data, kind, wishes.sheets, wishes.enough)
        why = "was not asked for" if wishes.sheets else "is empty"
        skipped = [f"the sheet {name!r}, which {why}" for name in others]
        return Content(kind, sheets, skipped=skipped)
    if wishes.takes_arrays and data.startswith(numpy_file.MAGIC):
        return Content("NumPy array", array=numpy_file.parse(data))
    if not data.startswith((packing.ZIP, packing.GZIP)):
        return _open_text(data, wishes)
    if depth == 2:
        raise InputError("it is packed over and over", "Unpack it.")
    if data.startswith(packing.GZIP):
        inner = open_content(packing.gunzipped(data), wishes, depth + 1)
        return replace(inner, kind=f"{inner.kind} in a gzip")
    if not (names := [name for name in members if not packing.is_litter(name)]):
        raise InputError("the zip holds no file to read", "Save or download it again.")
    name = names[wishes.pick([PurePosixPath(n).stem for n in names]) if len(names) > 1 else 0]
    with located(shown := "".join(filter(str.isprintable, name))):
        inner = open_content(packing.unzipped(data, name), wishes, depth + 1)
    skipped = [*inner.skipped, *(f"the file {other!r}" for other in members if other != name)]
    return replace(
        inner, kind=f"{inner.kind} in a zip", member=shown, picked=len(names) > 1, skipped=skipped
    )


def is_a_mapping(data: bytes) -> bool:
    """Tell whether a file is YAML with the two keys of a mapping, which planner/mapping/ reads."""
    text = data[:_LONGEST_MAPPING].removeprefix(b"\xef\xbb\xbf")
    return all(re.search(rb"(?m)^%s *:(\s|$)" % key, text) for key in (b"tables", b"sheets"))


def tables_in(data: bytes, encoding: str | None, sheets: Sequence[str]) -> Content:
    """Open a file that is known to hold tables, whatever their headers are."""
    if data.startswith((packing.ZIP, packing.GZIP)) or workbooks.kind_of(data, []):
        content = open_content(data, Wishes(encoding, sheets, _clean_cells, _the_only_file))
    else:
        content = _delimited(data, encoding)
    if not content.sheets:
        raise InputError("it holds no table", "Save it as CSV or xlsx.")
    return content


def _the_only_file(names: list[str]) -> int:
    raise InputError(f"the zip has {len(names)} files", "Unpack it.")


def _delimited(data: bytes, encoding: str | None) -> Content:
    decoded = decode(data, encoding)
    marks = "\t" if "\t" in decoded.text.partition("\n")[0].strip() else ",;\t|"
    found = delimited.read(decoded.text, _clean_cells, marks)
    return Content("CSV", [found[0]] if found else [], decoded=decoded._replace(text=""))


def folder_content(folder: Path, wishes: Wishes) -> Content:
    """Read each CSV file of a folder as a sheet of its name, or if it has none, each workbook."""
    sheets, skipped, doubts = list[Sheet](), [], [Decoded("")]
    paths = sorted(folder.iterdir())
    tables = [path for path in paths if path.is_file() and not packing.is_litter(path.name)]
    texts = [path for path in tables if path.suffix.lower() in (".csv", ".tsv")]
    books = [p for p in tables if p.suffix.lower() in _WORKBOOKS and not p.name.startswith("~$")]
    for path in paths:
        name = "".join(filter(str.isprintable, path.stem))
        if not (path in (texts or books) and name in (wishes.sheets or [name])):
            skipped.append(f"the file {path.name!r}")
            continue
        with located(name + path.suffix):
            data = files.read_bytes(path)
            found = _delimited(data, wishes.encoding) if texts else tables_in(data, None, [])
            if found.sheets[1:]:
                remedy = "Name that workbook alone, or use `jspga import`."
                raise InputError("a workbook in a folder may have only one sheet", remedy)
        sheets += (replace(sheet, name=name) for sheet in found.sheets)
        if found.decoded.doubt or found.decoded.guess:
            doubts.append(found.decoded)
    if not sheets:
        raise InputError("cannot be read (it is a folder with no CSV file)", "Name a file.")
    return Content("folder", sheets, skipped=skipped, decoded=doubts[-1])


def _clean_cells(row: Row) -> int:
    """Count a row's cells, or give 1 if they still hold a delimiter, as after a wrong split."""
    return 1 if any(re.search("[,;|]", str(cell)) for cell in row.cells) else len(row.cells)


def frame_content(frames: "Frames") -> Content:
    """Read DataFrames as sheets. A named index counts as columns."""
    sheets = []
    for name, frame in (frames if isinstance(frames, Mapping) else {"": frames}).items():
        frame = frame.reset_index() if any(frame.index.names) else frame
        values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        rows = ((f"row {index}", cells) for index, cells in zip(frame.index, values, strict=True))
        header = list(map(str, frame.columns)) or ["(none)"]
        sheets.append(Sheet(tidy_rows([("the DataFrame", header), *rows]), str(name)))
    return Content("DataFrame", sheets)


def _open_text(data: bytes, wishes: Wishes) -> Content:
    decoded = decode(data, wishes.encoding)
    if decoded.guess or decoded.doubt:
        decoded = _by_its_header(data, decoded, wishes)
    if not decoded.text.strip():
        raise InputError("the file is empty", "Save or download it again.")
    with Content("text", decoded=decoded).blaming_the_encoding():
        return replace(_parse(decoded.text, wishes), decoded=decoded._replace(text=""))


def _by_its_header(data: bytes, decoded: Decoded, wishes: Wishes) -> Decoded:
    """Choose the encoding that gives a header, since Chinese bytes are valid in others too."""

    def score(candidate: Decoded) -> int:
        start = candidate.text[:5000].replace('"', "")
        return (delimited.read(start, wishes.header_score) or (None, 0))[1]

    candidates = [decoded]
    for encoding in _CHINESE:
        with contextlib.suppress(InputError):
            candidates.append(decode(data, encoding)._replace(guess=encoding))
    return max(candidates, key=score)


def _require_no_matlab(text: str) -> None:
    if _MATLAB.search(text):
        like = "machines = [[3, 1], [1, 2]]"
        remedy = f"Write both matrices as Python lists, such as {like}, or as CSV."
        raise InputError("this is MATLAB code, which jspga cannot read", remedy)


def _parse(text: str, wishes: Wishes) -> Content:
    fault, is_json = None, _JSON.search(text[:2000])
    if not minizinc.LOOKS_LIKE.search(text):
        _require_no_matlab(text)
    try:
        if is_json:
            return Content("JSON", data=json_text.parse(text))
        if minizinc.LOOKS_LIKE.search(text):
            return Content("MiniZinc", data=minizinc.parse(text))
    except InputError as error:
        fault = error
        if not is_json:
            _require_no_matlab(text)
    if python_text.LOOKS_LIKE.search(text):
        try:
            values, others = python_text.parse(text)
            if values:
                code = [f"{others:,} statements of code, which was not run"] if others else []
                return Content("Python", data=values, skipped=code)
        except InputError as error:
            fault = fault if is_json and not re.search(r"[(']", text) else error
    if fault and is_json:
        raise fault

    sheet, score = delimited.read(text, wishes.header_score) or (None, 0)
    if not sheet:
        return Content("text", text=text, fault=fault)
    header = max(sheet.rows[:HEADER_WITHIN], key=wishes.header_score)
    in_a_comment = str(header.cells[0]).startswith(("#", "%", "//"))
    either = score < 2 or in_a_comment
    return Content("text" if either else "CSV", [sheet], text=text if either else "", fault=fault)
