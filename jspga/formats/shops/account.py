"""From a file to an instance, with an account of all that was in it."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, NamedTuple

from jspga.formats.shops import forms, library, wide
from jspga.formats.shops.common import scrutiny
from jspga.formats.shops.common.columns import roles_found
from jspga.formats.shops.common.draft import Draft, Option, Source
from jspga.formats.shops.common.hints import Hints, picked
from jspga.formats.shops.common.operations import REQUIRED
from jspga.formats.source import files
from jspga.formats.source.cells import Row
from jspga.formats.source.content import Content, Wishes, frame_content, open_content
from jspga.model import names, times
from jspga.model.errors import InputError, listed, located, note, quoted, tell
from jspga.model.instance import Instance, size_in_words

if TYPE_CHECKING:
    import pandas as pd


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
            tell(
                f"read {self.file} ({self.kind}, form {self.form}): "
                f"{size_in_words(self.instance)}{used}"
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
        yield "jobs", [listed(shop.job_names, 20)]
        yield "machines", [listed(shop.machine_names, 20)]
        yield "used", self.draft.used or ["every number"]
        yield "decoration", self.draft.decoration
        yield "notes", list(dict.fromkeys(self.draft.notes))
        steps = (
            f"{shop.machine_names[op.machine]} for {times.text(op.duration)}" for op in shop.jobs[0]
        )
        yield (
            "first job",
            [shop.job_names[0], *(f"{n}. {step}" for n, step in enumerate(steps, start=1))],
        )


def reading_of(source: "files.PathLike | pd.DataFrame", hints: Hints) -> Reading:
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "columns"):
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
        if not hints.form:
            scrutiny.require_plausible(draft, form)
        instance = Instance(
            _without_padding(_without_choices(draft, hints), draft, hints), draft.name
        )
    content.vouch_for(instance.job_names + instance.machine_names)
    scrutiny.note_lookalikes(instance.job_names, "jobs", draft)
    scrutiny.note_lookalikes(instance.machine_names, "machines", draft)
    draft.decoration += content.skipped
    return Reading(instance, file, form, content.kind, draft)


def _without_choices(draft: Draft, hints: Hints) -> dict[str, list[Option]]:
    choices = [
        (job, step) for job, route in draft.jobs.items() for step in route if len(step.options) > 1
    ]
    if choices and hints.choice != "shortest":
        job, step = choices[0]
        raise InputError(
            f"job {job} has a choice of machines "
            f"({listed((name for name, _ in step.options), 8)}), "
            "and jspga does not schedule flexible job shops",
            "To take the quickest of each choice, say --choice shortest. If a cell names one "
            "machine, or the rows are steps in turn, say --choice none.",
            step.where,
        )
    if choices:
        draft.notes.append(
            f"took the quickest machine for each of {len(choices):,} operations with a choice"
        )
    return {
        job: [min(step.options, key=lambda option: option[1]) for step in route]
        for job, route in draft.jobs.items()
    }


def _without_padding(
    jobs: dict[str, list[Option]], draft: Draft, hints: Hints
) -> dict[str, list[Option]]:
    zeros = sum(time == 0 for route in jobs.values() for _, time in route)
    steps = f"{zeros:,} step{'s' * (zeros > 1)} of duration 0"
    if zeros and hints.zero is None:
        draft.notes.append(
            f"kept {steps}, each of which waits for its machine; "
            "if they are padding, say --zero skip"
        )
    if not zeros or hints.zero != "skip":
        return jobs
    kept = {job: [option for option in route if option[1]] for job, route in jobs.items()}
    gone = [job for job, route in kept.items() if not route]
    draft.notes.append(
        f"skipped {steps}" + f", and with them all of {listed(gone, 8)}" * bool(gone)
    )
    return {job: route for job, route in kept.items() if route}
