"""Writes and reads many prepared instances as one zip, in their order."""

import io
import zipfile
from collections.abc import Sequence
from pathlib import Path

from jspga.formats.shops import prepared
from jspga.formats.source import files, packing
from jspga.model.instance import Instance


def packed(texts: Sequence[str]) -> bytes:
    """Pack what `prepared.render` wrote. No date goes in, so the same texts give the same zip."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for number, text in enumerate(texts, 1):
            archive.writestr(zipfile.ZipInfo(f"{number:06}.json"), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def read(path: Path, kind: type[Instance]) -> list[Instance]:
    contents = packing.each_unzipped(files.read_bytes(path))
    return [prepared.read(content.decode(), kind) for content in contents]
