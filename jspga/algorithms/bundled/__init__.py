"""One file an algorithm, found by its name. Each defines, as a user's own does,

    search(instance, rng, seconds, **settings) -> an iterator of schedules

`seconds` is infinite where there is no time limit. The settings are its keyword parameters.

A file is imported only when it is used, so that editing one leaves the others' trials fresh.
"""

from functools import cache
from pathlib import Path

ARGUMENTS = "instance, rng, seconds"
FOLDER = Path(__file__).parent


@cache
def names() -> list[str]:
    return sorted(path.stem.replace("_", "-") for path in FOLDER.glob("[a-z]*.py"))


def module_name(name: str) -> str:
    return f"{__name__}.{name.replace('-', '_')}"


def path_of(name: str) -> Path:
    return FOLDER / f"{name.replace('-', '_')}.py"
