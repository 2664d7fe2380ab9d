"""Writes tables as a file or as a DataFrame, and recognises such a file again."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from jspga.formats.source import delimited, files
from jspga.formats.source.pages import Page

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = (".csv", ".xlsx")


def write(pages: Sequence[Page], path: files.PathLike, subject: str) -> None:
    """Write the first page as CSV, or all as a workbook with this subject in its properties."""
    if files.suffix_of(path, SUFFIXES) == ".csv":
        text = delimited.render(pages[0].header, pages[0].rows)
        files.write(path, delimited.for_spreadsheets(text))
        return
    from jspga.formats.source.workbooks import xlsx_writer

    files.write(path, xlsx_writer.render(pages, subject))


def is_written(header: Sequence[str], subject: str, data: bytes) -> bool:
    """Tell whether `write` made a file, from a page whose header begins with these names."""
    from jspga.formats.source.workbooks import xlsx_writer

    if data.startswith(b"PK"):
        return xlsx_writer.is_as_rendered(data, subject)
    return data.removeprefix(b"\xef\xbb\xbf").startswith(",".join(header).encode())


def frame(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> "pd.DataFrame":
    import pandas as pd

    plain = [[float(cell) if isinstance(cell, Decimal) else cell for cell in row] for row in rows]
    return pd.DataFrame(plain, columns=list(header))
