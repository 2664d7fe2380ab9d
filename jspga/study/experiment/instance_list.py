"""Reads an experiment's list of instances: bundled names, files, patterns and generators."""

import glob
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import Any

from jspga.formats.shops import library
from jspga.formats.source import files, packing
from jspga.formats.source.yaml_text import Document
from jspga.formats.tables.hints import Hints
from jspga.model.errors import InputError, located, note, quoted
from jspga.model.instance import Instance, require_no_progress
from jspga.model.names import name_of
from jspga.planner.floor.reading import readings_of
from jspga.study.experiment.cells import slug
from jspga.study.experiment.folder import ResultsFolder

_ABOUT_A_SET = re.compile(r"(readme|licen[cs]e|copying|citation)(\..*)?|.*\.md", re.IGNORECASE)


@dataclass(frozen=True)
class InstanceList:
    document: Document
    folder: Path  # from which the paths count
    objectives: list[str]  # for the entries that state none
    other_files: list[Path]  # the experiment itself and its tables, which no pattern takes
    mappings: dict[Path, tuple[Path, ...]] = field(default_factory=dict)  # read so far, with tables

    def read(self, entries: list[Any], place: list[str]) -> list[Instance]:
        """Read the list that stands at this place in the experiment."""
        found: dict[str, Instance] = {}
        for index, entry in enumerate(entries):
            with located(self.document.where([*place, index])):
                for instance in () if entry is None else self._instances(entry):
                    if found.setdefault(slug(instance.name).casefold(), instance) is not instance:
                        remedy = "Remove one, or write {file: …, name: …} to rename it."
                        raise InputError(f"two instances go by {quoted(instance.name)}", remedy)
        return list(found.values())

    def mapped_files(self) -> dict[str, Path]:
        """Give each mapping and each of its tables a name in the archive.

        The names keep the files' places beside each other, so that the mapping's relative paths
        still hold. An unpacked archive hands on the files that it holds.
        """
        here = ResultsFolder(self.folder)
        held = filter(Path.is_file, here.mappings.rglob("*")) if here.is_an_archive else ()
        found = {path.relative_to(self.folder).as_posix(): path for path in held}
        taken = len({name.split("/")[1] for name in found})
        for number, (mapping, tables) in enumerate(self.mappings.items(), taken + 1):
            paths = {Path(os.path.abspath(own)): own for own in (mapping, *tables)}  # noqa: PTH100
            folders = zip(*(path.parent.parts for path in paths), strict=False)
            shared = list(takewhile(lambda names: len(set(names)) == 1, folders))
            for path, given in paths.items():
                name = "/".join(path.parts[len(shared) :] if shared else map(slug, path.parts))
                found[f"{here.mappings.name}/{number}/{name}"] = given.resolve()
        return found

    def _instances(self, entry: str | dict[str, Any]) -> list[Instance]:
        """Read an entry once for each objective. Of several, each becomes part of the name."""
        hints: dict[str, Any] = {"file": entry} if isinstance(entry, str) else entry
        if "objective" in hints or not self.objectives:
            return self._as_stated(dict(hints))
        found = []
        for objective in self.objectives:
            for instance in self._as_stated(hints | {"objective": objective}):
                instance.name += f"-{objective}" if self.objectives[1:] else ""
                found.append(instance)
        return found

    def _as_stated(self, hints: dict[str, Any]) -> list[Instance]:
        name = hints.pop("name", None)
        if "generate" in hints:
            from jspga.study.experiment.generated import generated  # which the paper does not need

            given, found = hints["generate"], generated(hints)
        else:
            paths = self._paths(given := hints.pop("file"))
            found = [instance for path in paths for instance in self._read(path, Hints(**hints))]
        if name is not None:
            if found[1:]:
                cause = f"one name cannot stand for the {len(found):,} instances of {given}"
                raise InputError(cause, "Remove the name, or choose one instance.")
            found[0].name = name_of(name)
        return found

    def _paths(self, given: str) -> list[Path]:
        if glob.has_magic(given) and not os.path.lexists(self.folder / given):
            return self._matches(given)
        names = library.spelt_out(given, self.folder)
        paths = [library.locate(name, self.folder) for name in names]
        if paths[0].is_dir():
            inside = self._instance_files(list(paths[0].iterdir()))
            # A folder with CSV files is one shop, whose sheets they are.
            if inside and not any(path.suffix.lower() in (".csv", ".tsv") for path in inside):
                if any(path.is_dir() and path.name[0] != "." for path in paths[0].iterdir()):
                    note(f'the folders in {given} are not read; "{Path(given)}/**" takes them too')
                return inside
        return paths

    def _matches(self, pattern: str) -> list[Path]:
        """Return the files that a pattern matches, or the folders if it ends with a slash."""
        whole = os.path.expanduser(pattern)  # noqa: PTH111 (Path's raises on an unknown user)
        names = glob.glob(whole, root_dir=self.folder, recursive=True)  # noqa: PTH207 (absolute too)
        paths = [self.folder / name for name in names]
        found = _in_order(paths) if pattern.endswith("/") else self._instance_files(paths)
        if not found:
            remedy = "Mend the pattern, which counts from the folder of the experiment's file."
            raise InputError(f"no instance matches {quoted(pattern)}", remedy)
        return found

    def _instance_files(self, paths: list[Path]) -> list[Path]:
        others = {path.resolve() for path in self.other_files}
        return [
            path
            for path in _in_order(paths)
            if not (path.is_dir() or path.name[0] == "." or packing.is_litter(path.name))
            and not (_ABOUT_A_SET.fullmatch(path.name) or path.resolve() in others)
        ]

    def _read(self, path: Path, hints: Hints) -> Iterator[Instance]:
        try:
            readings = readings_of(path, hints)
        except InputError as error:
            if path.is_dir() and any(path.glob("*.[ct]sv")):
                pattern = Path(files.relative(path, self.folder), "*").as_posix()
                advice = f' If each file is an instance of its own, write "{pattern}".'
                raise InputError(error.cause, error.remedy + advice, error.where) from None
            raise
        is_prepared = ResultsFolder(path.parent.parent).is_an_archive
        for reading in readings:
            instance = reading.instance if is_prepared else reading.announce()
            require_no_progress(instance, "a study")
            if reading.inputs:
                self.mappings[path] = reading.inputs
            yield instance


def _in_order(paths: list[Path]) -> list[Path]:
    """Sort paths as a person would, with s2 before s10, and alike on every system."""

    def key(path: Path) -> tuple[str, str]:
        text = path.as_posix()
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), text.casefold()), text

    return sorted(paths, key=key)
