"""The files of users' crossovers in an experiment. They are read here, and never run."""

import ast
import importlib.util
import os
import symtable
from importlib.machinery import PathFinder
from pathlib import Path

from jspga.formats.source import files
from jspga.ga import own_crossover
from jspga.model.errors import InputError, quoted
from jspga.study.experiment.grid import OwnFile, slug


class OwnFiles:
    """Gives each file a plain name, so that no seed depends on the folder that it lies in."""

    def __init__(self, folder: Path, confined: bool, listed: list[str] | None) -> None:
        self._folder, self._confined = folder, confined
        self._listed = None if listed is None else [folder / name for name in listed]
        self._homes: list[Path] = []
        self.found: dict[str, OwnFile] = {}

    def adopt(self, crossover: str) -> str:
        """The name that the experiment knows this crossover by."""
        if not (own := own_crossover.parts(crossover)):
            return crossover
        path, function = self._folder / own[0], own[1]
        if self._confined and not files.lies_in(path, self._folder):
            raise InputError("the crossover lies outside the results", "Run the experiment again.")
        try:
            source = own_crossover.source(path).decode()
        except UnicodeDecodeError:
            raise InputError("the file is not UTF-8", "Save it as UTF-8.", str(path)) from None
        _require_defined(path, source, function)
        if not self._confined:  # results stay readable where the libraries are missing
            _require_importable(path, source)

        name, home = f"{slug(path.stem)}.py", path.parent.resolve()
        if home not in self._homes:
            self._homes.append(home)
        # The copies from each folder stay together, because their helpers may share names.
        number = self._homes.index(home) + 1
        copy = Path(name) if number == 1 else Path(str(number), name)
        file = OwnFile(home / path.name, copy, source, self._listed_beside(path))
        if self.found.setdefault(name, file) != file:
            raise InputError(f"two crossovers' files go by {name}", "Rename one.")
        return f"{name}:{function}"

    def require_listed(self) -> None:
        """Each of the experiment's `files` must be there, beside a crossover."""
        for path in self._listed or ():
            beside = any(files.name_within(path, home) for home in self._homes)
            if not self._confined and not (beside and os.path.isfile(path)):
                cause = f"{quoted(path.name)} is no file in the folder of a crossover of your own"
                raise InputError(cause, "Move it there, or mend its path.")

    def _listed_beside(self, path: Path) -> tuple[str, ...] | None:
        if self._listed is None:
            return None
        return tuple(filter(None, (files.name_within(one, path.parent) for one in self._listed)))


def _require_defined(path: Path, source: str, function: str) -> None:
    with own_crossover.blamed_on(path):
        symbols = symtable.symtable(source.removeprefix("\ufeff"), str(path), "exec").get_symbols()
    defined = [one.get_name() for one in symbols if one.is_assigned() or one.is_imported()]
    if function not in defined:
        raise own_crossover.no_function(path, function, defined)


def _require_importable(path: Path, source: str) -> None:
    if "sys.path" in source:  # only running it can tell
        return
    for node in ast.parse(source.encode()).body:
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        names += [node.module] if isinstance(node, ast.ImportFrom) and node.module else []
        for name in (name.partition(".")[0] for name in names):
            if not (
                PathFinder.find_spec(name, [str(path.parent)]) or importlib.util.find_spec(name)
            ):
                cause = f"it imports {name}, which is not an installed package or a file beside it"
                raise InputError(
                    cause, "Install it, or move it there.", f"{path}, line {node.lineno}"
                )
