"""The versions of installed libraries, and the lines that would install them again."""

import importlib.metadata
import json
from collections import defaultdict
from functools import cache

_DISTRIBUTIONS = {"yaml": "PyYAML"}  # where the name differs from the import's


@cache
def version(library: str) -> str:
    """By the name that it is imported as."""
    try:
        return importlib.metadata.version(_DISTRIBUTIONS.get(library, library))
    except importlib.metadata.PackageNotFoundError:  # asking every package is slow
        for distribution in importlib.metadata.packages_distributions().get(library, []):
            return importlib.metadata.version(distribution)
        raise


def pins(library: str) -> list[str]:
    """Lines for pip. There are none if a part of it was installed from this machine's own files."""
    found = list(map(_pin, _distributions()[library].values()))
    return sorted(filter(None, found)) if all(found) else []


@cache
def _distributions() -> dict[str, dict[str, importlib.metadata.Distribution]]:
    """By the name that is imported, and then by their own, since several may share a namespace."""
    found: dict[str, dict[str, importlib.metadata.Distribution]] = defaultdict(dict)
    for one in importlib.metadata.distributions():
        names = {path.parts[0].partition(".")[0] for path in one.files or ()}
        for name in names.union((one.read_text("top_level.txt") or "").split()):
            found[name].setdefault(one.name, one)
    return found


def _pin(distribution: importlib.metadata.Distribution) -> str | None:
    origin = json.loads(distribution.read_text("direct_url.json") or "{}")
    if not origin or (distribution.read_text("INSTALLER") or "").strip() == "conda":
        return f"{distribution.name}=={distribution.version}"
    if (address := origin["url"]).startswith("file:"):
        return None
    if source := origin.get("vcs_info"):
        address = f"{source['vcs']}+{address}@{source['commit_id']}"
    inside = f"#subdirectory={origin['subdirectory']}" if "subdirectory" in origin else ""
    return f"{distribution.name} @ {address}{inside}"
