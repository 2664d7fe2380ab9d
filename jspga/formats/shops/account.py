"""From a file to an instance, with an account of all that was in it."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, NamedTuple

from jspga.formats.shops import forms, library, wide
from jspga.formats.shops.common import scrutiny
from jspga.formats.shops.common.building import instance_of
from jspga.formats.shops.common.columns import roles_found
from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.shops.common.hints import Hints, picked
from jspga.formats.shops.common.operations import REQUIRED
from jspga.formats.source import files
from jspga.formats.source.cells import Row
from jspga.formats.source.content import (
    Content,
    Wishes,
    folder_content,
    frame_content,
    open_content,
)
from jspga.model import names, times
from jspga.model.errors import InputError, listed, located, note, quoted, tell
from jspga.model.instance import Instance, features_in_words, size_in_words

if TYPE_CHECKING:
    from jspga.formats.source.content import Frames


class Reading(NamedTuple):
    instance: Instance
    file: str  # its name; empty for a bundled instance
    form: str
    kind: str
    draft: Draft

    def announce(self) -> Instance:
        """Say what was understood of a user's file, and what was not used."""
        if self.file:
            used = f"; {listed(self.draft.used, 12)}" if self.draft.used else ""
            has = listed(features_in_words(self.instance))
            tell(
                f"read {self.file} ({self.kind}, form {self.form}): "
                f"{size_in_words(self.instance)}{f', with {has}' * bool(has)}{used}"
            )
            notes = list(dict.fromkeys(self.draft.notes))
            for message in notes[:12]:
                note(message)
            if notes[12:]:
                note(f"`jspga convert --explain` has {len(notes) - 12:,} more notes")
        return self.instance

    def explanation(self) -> Iterator[tuple[str, list[str]]]:
        shop = self.instance
        yield "form", [f"{self.form}, from {self.kind}"]
        yield "size", [size_in_words(shop)]
        yield "objective", [shop.objective]
        yield "features", list(features_in_words(shop))
        yield "jobs", [listed(shop.job_names, 20)]
        yield "machines", [listed(shop.machine_names, 20)]
        yield "used", self.draft.used or ["every number"]
        yield "decoration", self.draft.decoration
        yield "notes", list(dict.fromkeys(self.draft.notes))
        steps = (
            " or ".join(
                f"{shop.machine_names[machine]} for {times.text(time)}"
                for machine, time in shop.options(op).items()
            )
            for op in shop.jobs[0]
        )
        yield (
            "first job",
            [shop.job_names[0], *(f"{n}. {step}" for n, step in enumerate(steps, start=1))],
        )


def reading_of(source: "files.PathLike | Frames", hints: Hints) -> Reading:
    if not isinstance(source, str | os.PathLike):
        frames = list(source.values()) if isinstance(source, Mapping) else [source]
        if not (frames and all(hasattr(frame, "columns") for frame in frames)):
            cause = f"{quoted(source)} is not a name, a path or a DataFrame"
            raise InputError(cause, "To build a shop from lists, use Instance.")
        return _read(frame_content(source), "the DataFrame", "instance", hints)

    def header_score(row: Row) -> int:
        steps = wide.steps_of(row)
        return (
            max(roles_found(row, REQUIRED, hints), len(steps[0]) if steps else 0)
            if len(row.cells) > 1
            else 0
        )

    path = library.locate(source)
    wishes = Wishes(
        hints.encoding, hints.sheets, header_score, lambda members: picked(members, hints)
    )
    with located(os.fspath(source)):
        if path.is_dir():
            path = path.resolve()
            content = folder_content(path, wishes)
        else:
            content = open_content(files.read_bytes(path), wishes)
        file = "" if path.parent == library.FOLDER else _printable(path.name)
        stem = PurePosixPath(content.member or path.name.removesuffix(".gz")).stem
        name = _printable(stem)[: names.LONGEST - 10] or "instance"
        return _read(content, file, name, replace(hints, pick=None) if content.picked else hints)


def _printable(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text).split())


def _read(content: Content, file: str, name: str, hints: Hints) -> Reading:
    source = Source(content, name, hints)
    with content.blaming_the_encoding():
        form, draft = forms.read(source)
        scrutiny.account_for_sheets(source, draft)
        if not (hints.form or draft.whole):
            scrutiny.require_plausible(draft, form)
        instance = instance_of(draft, hints)
    content.vouch_for(instance.job_names + instance.machine_names)
    scrutiny.note_lookalikes(instance.job_names, "jobs", draft)
    scrutiny.note_lookalikes(instance.machine_names, "machines", draft)
    draft.decoration += content.skipped
    return Reading(instance, file, form, content.kind, draft)
