"""The versions of installed libraries."""

import importlib.metadata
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
