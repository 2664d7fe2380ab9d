"""The bundled classic instances. Their bounds are in bounds.py, which no search imports."""

import re
from pathlib import Path

from jspga.formats.source.files import PROJECT

FOLDER = PROJECT / "instances"

AUTHORS = {
    "ft": "Fisher and Thompson 1963",
    "la": "Lawrence 1984",
    "abz": "Adams, Balas and Zawack 1988",
    "orb": "Applegate and Cook 1991",
    "swv": "Storer, Wu and Vaccari 1992",
    "yn": "Yamada and Nakano 1992",
    "ta": "Taillard 1993",
}


def family(name: str) -> str:
    return re.sub(r"\d+$", "", name)


def names() -> list[str]:
    """Family by family, oldest first."""
    found = sorted(path.stem for path in FOLDER.glob("*.txt"))
    return [name for prefix in AUTHORS for name in found if family(name) == prefix]


def path_of(name: str) -> Path | None:
    return FOLDER / f"{name.lower()}.txt" if name.lower() in names() else None
