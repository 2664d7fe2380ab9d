"""The bundled instances. Their bounds are in bounds.py, which no search imports."""

import os
import re
from pathlib import Path

from jspga.formats.source.files import PROJECT, PathLike
from jspga.model.errors import InputError, note, suggestion
from jspga.model.instance import Instance

FOLDER = PROJECT / "instances"

AUTHORS = {
    "ft": "Fisher and Thompson 1963",
    "la": "Lawrence 1984",
    "abz": "Adams, Balas and Zawack 1988",
    "orb": "Applegate and Cook 1991",
    "swv": "Storer, Wu and Vaccari 1992",
    "yn": "Yamada and Nakano 1992",
    "ta": "Taillard 1993",
    "dmu": "Demirkol, Mehta and Uzsoy 1998",
    "mk": "Brandimarte 1993",
    "dpp": "Dauzère-Pérès and Paulli 1994",
    **{
        name: f"Lawrence 1984, for tardiness with due dates at {factor} times the work"
        for name, factor in (("wta", 1.3), ("wtb", 1.5), ("wtc", 1.6))
    },
}
# A user's file with one of these names was read before they were bundled, so it still comes first.
_AFTER_A_FILE = ("dmu", "mk", "dpp", "wta", "wtb", "wtc")
_SUFFIXES = dict(mk=".fjs", dpp=".fjs", wta=".json", wtb=".json", wtc=".json")


def family(name: str) -> str:
    return re.sub(r"\d+a?$", "", name)


def names() -> list[str]:
    """Family by family, oldest first."""
    found = sorted(
        path.stem for path in FOLDER.iterdir() if path.suffix in (".txt", ".fjs", ".json")
    )
    return [name for prefix in AUTHORS for name in found if family(name) == prefix]


def path_of(name: str) -> Path | None:
    suffix = _SUFFIXES.get(family(name.lower()), ".txt")
    return FOLDER / (name.lower() + suffix) if name.lower() in names() else None


def spelt_out(given: str, folder: Path = Path()) -> list[str]:
    """The names in a family such as ta or a range such as ta01-ta10. Anything else is itself."""
    if os.path.isfile(folder / given):
        return [given]
    every, text = names(), given.lower()
    if text in AUTHORS:
        return [name for name in every if family(name) == text]
    found = re.fullmatch(r"([a-z]+)(\d{1,3})a? ?[-–] ?([a-z]*)(\d{1,3})a?", text)
    if not found or found[1] not in AUTHORS:
        return [given]
    members = {
        int(name[len(found[1]) :].rstrip("a")): name for name in every if family(name) == found[1]
    }
    first, last = int(found[2]), int(found[4])
    if found[3] not in ("", found[1]) or first > last or not {first, last} <= members.keys():
        whole = f"{members[min(members)]}-{members[max(members)]}"
        raise InputError(f"{given} is no range of one family", f"Give one within {whole}.")
    return [name for number, name in members.items() if first <= number <= last]


def locate(source: PathLike, folder: Path = Path()) -> Path:
    """A bundled name comes before a file of that name, which is then ./name."""
    path = folder / os.path.expanduser(source)  # noqa: PTH111 (Path's raises on an unknown user)
    if isinstance(source, str) and (bundled := path_of(source)):
        if os.path.isfile(path) and family(bundled.stem) in _AFTER_A_FILE:
            return path
        if os.path.isfile(path):
            note(f"{source} is the bundled instance; for the file of that name, write ./{source}")
        return bundled
    if not os.path.lexists(path):
        text = os.fspath(source)
        padded = re.sub(r"^mt", "ft", re.sub(r"^([a-z]+)(\d)$", r"\g<1>0\2", text.lower()))
        meant = padded if padded in names() else text
        raise InputError(
            "there is no such file, and no bundled instance of that name",
            f"{suggestion(meant, names())}`jspga instances` lists the names.",
            text,
        )
    return path


def read(path: Path) -> Instance:
    """A classic one, which is plain OR-Library text with machines from 0."""
    _, *rows = (line.split() for line in path.read_text("utf-8").splitlines() if line[:1] != "#")
    routes = (zip(map(int, row[::2]), map(int, row[1::2]), strict=True) for row in rows)
    return Instance(routes, path.stem)
