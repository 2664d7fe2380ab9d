"""Reads the files of users' crossovers and algorithms, and never runs them."""

import ast
import importlib.util
import os
import symtable
from importlib.machinery import PathFinder
from itertools import chain
from pathlib import Path

from jspga.algorithms import bundled
from jspga.formats.source import files, own_code
from jspga.ga import own_crossover
from jspga.model.errors import InputError, quoted
from jspga.study.experiment.cells import OwnFile, slug

_ARGUMENTS = {"crossover": own_crossover.ARGUMENTS, "algorithm": bundled.ARGUMENTS}


class OwnFiles:
    """Gives each file a plain name, so that no seed depends on the folder that it lies in."""

    def __init__(self, folder: Path, confined: bool, listed: list[str] | None) -> None:
        self.folder, self.confined = folder, confined
        self._listed = None if listed is None else [folder / name for name in listed]
        self._homes: dict[str, list[Path]] = {key: [] for key in _ARGUMENTS}
        self.found: dict[tuple[str, str], OwnFile] = {}

    def adopt(self, key: str, given: str, arguments: str = "") -> str:
        """Take in a crossover or algorithm, and return the name that the experiment knows it by."""
        if not (own := own_code.parts(given)):
            return given
        path, function = self.folder / own[0], own[1]
        if self.confined and not files.lies_in(path, self.folder):
            raise InputError(f"the {key} lies outside the results", "Run the experiment again.")
        try:
            source = own_code.source(path).decode()
        except UnicodeDecodeError:
            raise InputError("the file is not UTF-8", "Save it as UTF-8.", str(path)) from None
        _require_defined(path, source, function, arguments or _ARGUMENTS[key])
        if not self.confined:  # results stay readable where the libraries are missing
            _require_importable(path, source)

        name, home = f"{slug(path.stem)}.py", path.parent.resolve()
        if home not in (homes := self._homes[key]):
            homes.append(home)
        # The copies from each folder stay together, because their helpers may share names.
        number = homes.index(home) + 1
        copy = Path(f"{key}s", str(number) if number > 1 else "", name)
        file = OwnFile(home / path.name, copy, source, self._listed_beside(path))
        if self.found.setdefault((key, name), file) != file:
            raise InputError(f"two {key}s' files go by {name}", "Rename one.")
        return f"{name}:{function}"

    def require_listed(self) -> None:
        """Each of the experiment's `files` must be there, beside code of the user's own."""
        for path in self._listed or ():
            beside = any(files.name_within(path, home) for home in chain(*self._homes.values()))
            if not self.confined and not (beside and os.path.isfile(path)):
                where = "in the folder of your crossover or algorithm"
                cause = f"{quoted(path.name)} is no file {where}"
                raise InputError(cause, "Move it there, or mend its path.")

    def _listed_beside(self, path: Path) -> tuple[str, ...] | None:
        if self._listed is None:
            return None
        names = (files.name_within(listed, path.parent) for listed in self._listed)
        return tuple(filter(None, names))


def without_folders(name: str) -> str:
    """A cell knows a user's function by its file's name alone, wherever the file lies."""
    own = own_code.parts(name)
    return f"{slug(own[0].stem)}.py:{own[1]}" if own else name


def _require_defined(path: Path, source: str, function: str, arguments: str) -> None:
    with own_code.blamed_on(path):
        symbols = symtable.symtable(source.removeprefix("\ufeff"), str(path), "exec").get_symbols()
    bound = (symbol for symbol in symbols if symbol.is_assigned() or symbol.is_imported())
    defined = [symbol.get_name() for symbol in bound]
    if function not in defined:
        raise own_code.no_function(path, function, arguments, defined)


def _require_importable(path: Path, source: str) -> None:
    if "sys.path" in source:  # only running it can tell
        return
    for node in ast.parse(source.encode()).body:
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        names += [node.module] if isinstance(node, ast.ImportFrom) and node.module else []
        for name in (name.partition(".")[0] for name in names):
            is_beside = PathFinder.find_spec(name, [str(path.parent.absolute())])
            if not is_beside and not importlib.util.find_spec(name):
                cause = f"it imports {name}, which is not an installed package or a file beside it"
                where = f"{path}, line {node.lineno}"
                raise InputError(cause, "Install it, or move it there.", where)
