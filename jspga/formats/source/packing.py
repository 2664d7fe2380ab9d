"""Unpacks a file from a zip or a gzip."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from lzma import LZMAError
from typing import IO

from jspga.formats.source.files import LARGEST_FILE
from jspga.model.errors import InputError

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"

_LITTER = re.compile(r"(?i)(^|/)(__MACOSX/|\.|(readme|licen[cs]e)[^/]*$|thumbs\.db$)|/$")


def members(data: bytes) -> list[str]:
    with _undamaged(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return archive.namelist()


def is_litter(member: str) -> bool:
    return bool(_LITTER.search(member))


def unzipped(data: bytes, member: str) -> bytes:
    with _undamaged(), zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(member) as file:
        return _within_the_limit(file)


def each_unzipped(data: bytes) -> Iterator[bytes]:
    with _undamaged(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.namelist():
            with archive.open(member) as file:
                yield _within_the_limit(file)


def gunzipped(data: bytes) -> bytes:
    with _undamaged(), gzip.open(io.BytesIO(data)) as file:
        return _within_the_limit(file)


def _within_the_limit(file: IO[bytes] | gzip.GzipFile) -> bytes:
    if len(data := file.read(LARGEST_FILE + 1)) > LARGEST_FILE:
        cause = f"it unpacks past the limit of {LARGEST_FILE // 10**6} MB"
        raise InputError(cause, "Keep only what is needed in it.")
    return data


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, LZMAError, EOFError, OSError, RuntimeError, ValueError):
        cause = "this packed file or workbook is damaged or cut short, or it has a password"
        raise InputError(cause, "Save or download it again.") from None
