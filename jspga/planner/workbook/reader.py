"""Reads a file in any form as an instance, with a record of what was used in it and what was not.

The forms are in formats/shops/. This file hands them the reader of tables, and a shop's floor.
"""

import gc
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, NamedTuple

from jspga.formats.shops import forms, library
from jspga.formats.shops.common import job_terms, plausibility
from jspga.formats.shops.common.building import instance_of
from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.source import files
from jspga.formats.source.cells import Row
from jspga.formats.source.content import (
    Content,
    Wishes,
    folder_content,
    frame_content,
    is_a_mapping,
    open_content,
)
from jspga.formats.tables.hints import Hints, picked
from jspga.formats.tables.layouts import steps_of
from jspga.formats.tables.problems import Problems
from jspga.formats.tables.roles.catalogue import OF_OPERATIONS
from jspga.formats.tables.table import roles_found
from jspga.model import names, times
from jspga.model.clock import UNITS, date_text
from jspga.model.errors import InputError, listed, located, note, quoted, tell
from jspga.model.instance import NEEDS, Instance, features_in_words, size_in_words
from jspga.planner.workbook import table_reader
from jspga.planner.workbook.column_signs import Known
from jspga.planner.workbook.floor_input import Floor
from jspga.planner.workbook.sheet_signs import ask_about_sheets
from jspga.planner.workbook.workbook import with_answers

if TYPE_CHECKING:
    from jspga.formats.source.content import Frames

_NO_FILE = Path(os.devnull, "instance")  # which stands for that of a DataFrame


class Reading(NamedTuple):
    instance: Instance
    file: str  # its name; empty for a bundled instance
    form: str
    kind: str
    draft: Draft
    beside: tuple[str, ...] = ()  # the names of the floor's files that were read with it
    inputs: tuple[Path, ...] = ()  # the tables that were read for it, if it is a mapping

    def announce(self) -> Instance:
        """Say what was understood of a user's file, and what was not used."""
        if self.file:
            has = listed(features_in_words(self.instance))
            others = len(self.instance.resource_names)
            has = has.replace(NEEDS, f"{NEEDS} ({others:,})")
            size = size_in_words(self.instance) + (f", with {has}" if has else "")
            lines = [f"read {self.file} ({self.kind}, form {self.form}): {size}", self._work()]
            lines += (f"with the entries in {name}" for name in self.beside)
            tell("\n  ".join([*lines, *(f"from {part}" for part in self.draft.used[:12])]))
            for notes in (list(dict.fromkeys(own)) for own in (self.draft.notes, self.draft.news)):
                for message in notes[:12]:
                    note(message)
                if notes[12:]:
                    note(f"`jspga convert --explain` has {len(notes) - 12:,} more notes")
        return self.instance

    def _work(self) -> str:
        """Describe the sum of the durations, each on its quickest machine."""
        shop, unit = self.instance, self.instance.unit or self.draft.unit
        work = shop.time(shop.ticks.sum())
        if not unit:
            return f"{times.text(work)} of work, in a unit that the file does not name"
        since = f" from {date_text(shop.start)}" if shop.start else ""
        return f"{float(work) * UNITS[unit] / 3600:,.1f} hours of work; times are in {unit}{since}"

    def explanation(self) -> Iterator[tuple[str, list[str]]]:
        shop = self.instance
        yield "form", [f"{self.form}, from {self.kind}"]
        yield "size", [size_in_words(shop)]
        yield "work", [self._work()]
        yield "objective", [shop.objective]
        yield "features", list(features_in_words(shop))
        yield "jobs", [listed(shop.job_names, 20)]
        yield "machines", [listed(shop.machine_names, 20)]
        yield "used", self.draft.used or ["every number"]
        yield "decoration", self.draft.decoration
        yield "notes", list(dict.fromkeys([*self.draft.notes, *self.draft.news]))
        steps = (
            " or ".join(
                f"{shop.machine_names[machine]} for {times.text(time)}"
                for machine, time in shop.options(op).items()
            )
            for op in shop.jobs[0]
        )
        numbered = (f"{number}. {step}" for number, step in enumerate(steps, start=1))
        yield "first job", [shop.job_names[0], *numbered]


@contextmanager
def _without_collection() -> Iterator[None]:
    """Pause the garbage collector. Reading makes millions of objects and little garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Opened(NamedTuple):
    """Holds a file's content, and gives its shop with what a floor adds."""

    content: Content
    path: Path
    where: str
    hints: Hints

    @_without_collection()
    def reading(self, floor: Floor) -> Reading:
        with located(self.where), self._explaining_errors():
            return _read(self._as_source(floor), self._file)

    @_without_collection()
    def readings(self) -> list[Reading]:
        """Read the file's only instance, or the one that was picked, or else all in turn."""
        source = self._as_source(Floor())
        with located(self.where), self._explaining_errors():
            try:
                return [_read(source, self._file)]
            except InputError:
                if not source.held or source.hints.pick is not None:
                    raise
            return [_read(source.at(turn), self._file) for turn in range(len(source.held))]

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        """Add to an error the rows behind a mapping's query, or else a word on `jspga import`."""
        try:
            yield
        except InputError as error:
            if traced := self.content.traced:
                where, _, cause = traced(f"{error.where}\n{error.cause}").partition("\n")
                raise InputError(cause, error.remedy, where) from None
            is_mappable = self.content.sheets and self.content.kind != "DataFrame"
            if not (is_mappable and re.search(r"--(column|sheet|ignore)\b", str(error))):
                raise
            pointer = "For another program's tables, `jspga import` asks once what they mean."
            raise InputError(
                error.cause, f"{error.remedy} {pointer}".strip(), error.where
            ) from None

    @property
    def _file(self) -> str:
        if self.path == _NO_FILE:
            return "the DataFrame"
        return "" if self.path.parent == library.FOLDER else _printable(self.path.name)

    def _as_source(self, floor: Floor) -> Source:
        content, path, _, hints = self
        stem = PurePosixPath(content.member or path.name.removesuffix(".gz")).stem
        name = _printable(stem)[: names.LONGEST - 10] or "instance"
        hints = replace(hints, pick=None) if content.picked else hints
        return Source(content, name, hints, table_reader, floor)


@_without_collection()
def opened(source: files.PathLike, hints: Hints) -> Opened:
    return _opened(source, hints, lambda members: picked(members, hints))


def _opened(source: files.PathLike, hints: Hints, pick: Callable[[list[str]], int]) -> Opened:
    def header_score(row: Row) -> int:
        steps = steps_of(row) or [()]
        return max(roles_found(row, OF_OPERATIONS, hints), len(steps[0])) if row.cells[1:] else 0

    path, where = library.locate(source), os.fspath(source)
    wishes = Wishes(hints.encoding, hints.sheets, header_score, pick, takes_arrays=True)
    with located(where):
        if path.is_dir():
            return Opened(folder_content(path.resolve(), wishes), path.resolve(), where, hints)
        if is_a_mapping(data := files.read_bytes(path)):
            from jspga.planner.mapping.sheets import content_of  # which needs YAML and SQLite

            return Opened(content_of(data, path.parent, hints), path, where, hints)
        return Opened(open_content(data, wishes), path, where, hints)


@_without_collection()
def of_frames(source: "Frames", hints: Hints) -> Opened:
    frames = list(source.values()) if isinstance(source, Mapping) else [source]
    if not (frames and all(hasattr(frame, "columns") for frame in frames)):
        cause = f"{quoted(source)} is not a name, a path or a DataFrame"
        raise InputError(cause, "To build a shop from lists, use Instance.")
    return Opened(frame_content(source), _NO_FILE, "", hints)


def each_member(file: files.PathLike, hints: Hints, way: Sequence[int] = ()) -> Iterator[Opened]:
    """Open each file of a zip, or else the file itself. `way` leads into a zip inside a zip."""
    counts: list[int] = []

    def pick(members: list[str]) -> int:
        counts.append(len(members))
        return way[len(counts) - 1] if len(counts) <= len(way) else 0

    yield _opened(file, hints, pick)
    for depth in reversed(range(len(way), len(counts))):
        for index in range(1, counts[depth]):
            yield from each_member(file, hints, [*way, *[0] * (depth - len(way)), index])


def _printable(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text).split())


def _read(source: Source, file: str) -> Reading:
    content, hints = source.content, source.hints
    with content.blaming_the_encoding():
        source = with_answers(source)
        form, draft = forms.read(source)
        if source.floor and not draft.details:
            cause = f"the form {form} cannot take the entries from the floor"
            remedy = "Give the shop a row for each operation, as `jspga template` does."
            raise InputError(cause, remedy)
        for heading, values in source.sections.items() if form in forms.TEXT else ():
            if not source.hints.ignores(heading):
                role = job_terms.role_of(heading) or "due"
                job_terms.give_terms(draft, role, heading, values, hints)
        if not draft.is_questioned:
            problems = Problems(source.sheets)
            ask_about_sheets(source, draft, Known(set(draft.jobs), set(draft.visits())), problems)
            problems.raise_any()
        if draft.jobs and not (source.hints.form or draft.as_listed):
            plausibility.require_plausible(draft, form)
        instance = instance_of(draft, source.hints)
    content.vouch_for(instance.job_names + instance.machine_names)
    plausibility.note_lookalikes(instance.job_names, "jobs", draft)
    plausibility.note_lookalikes(instance.machine_names, "machines", draft)
    draft.decoration += content.skipped
    for sheet in (sheet for sheet in content.sheets if sheet.struck):
        rows = listed((f"{row.where} ({row.cells[0]})" for row in sheet.struck), 12)
        draft.notes.append(f"left out what is struck through in {sheet.place}: {rows}")
    is_planners = form == "table" and draft.as_listed
    form = "planner" if is_planners else form
    return Reading(instance, file, form, content.kind, draft, inputs=content.inputs)
