"""Serves the page of `jspga import`, which asks about a user's tables and writes their mapping."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import flask

from jspga.charts.page_parts import CHARTS, modules_of
from jspga.formats.source import files
from jspga.formats.source.cells import text_of
from jspga.formats.tables.hints import Hints
from jspga.model import times
from jspga.model.clock import date_text
from jspga.model.errors import InputError, collected_notes
from jspga.model.instance import (
    Instance,
    length_in_words,
    moment_in_words,
    size_in_words,
    step_number,
)
from jspga.model.rows import due_as_shown
from jspga.planner.board.serving import as_json, asked_for, guarded_application, page
from jspga.planner.mapping.answers import Answers, further_sheet
from jspga.planner.mapping.source_tables import Table
from jspga.planner.mapping.writer import MappingWriter
from jspga.planner.workbook.floor_input import Floor
from jspga.planner.workbook.reader import Opened, Reading

_BOARD = Path(__file__).parent
_IMPORTER = _BOARD / "importer"
_SHOWN_ROWS, _SHOWN_ORDERS, _MOST_VALUES = 5, 3, 40
# The cells that can be read in two ways, by the key of a table that settles it.
_DOUBTS = {
    "decimal": re.compile(r"[1-9]\d{0,2}[.,]\d{3}(?![\d.,])"),
    "dates": re.compile(r"\d\d?([/.-])\d\d?\1\d\d"),
}


def application(writer: MappingWriter, answers: Any, out: Path, token: str) -> flask.Flask:
    """Make the page's application. Without earlier `answers`, it begins with guesses."""
    app = guarded_application(token, "127.0.0.1", modules := modules_of(CHARTS, _BOARD, _IMPORTER))
    saved = {"answers": answers}

    def reading(given: Any) -> Reading:
        try:
            with collected_notes():
                return Opened(writer.content_for(given), out, "", Hints()).reading(Floor())
        except InputError as error:  # The page shows no line of the mapping.
            where = re.sub(r"^line \d+(, sheet \w+)?(, |$)", "", error.where)
            raise InputError(error.cause, error.remedy, where) from None

    @app.get("/")
    def index() -> str:
        sheets = [CHARTS / "page.css", _BOARD / "board.css", _IMPORTER / "importer.css"]
        return page(_IMPORTER / "importer.html", sheets, modules)

    @app.get("/tables")
    def listed_tables() -> flask.Response:
        given = saved["answers"]
        filtered = [rule["column"] for rule in Answers(given, {}).entries("filters")]
        shown = [_shown(name, table, filtered) for name, table in writer.tables.items()]
        return as_json(dict(tables=shown, answers=given or writer.guesses(), areGuesses=not given))

    @app.post("/preview")
    def preview() -> flask.Response:
        given = asked_for().get("answers")
        found = reading(given)
        shop = found.instance
        return as_json(
            dict(size=size_in_words(shop), orders=list(_orders(shop)), totals=_totals(shop))
            | dict(leftOut=writer.left_out_by(given), notes=found.draft.notes)
        )

    @app.post("/save")
    def save() -> flask.Response:
        if (asked := asked_for()).get("isConfirmed") is not True:
            raise InputError("the answers are not confirmed", "Check the result, and tick the box.")
        reading(given := asked.get("answers"))
        files.write(out, writer.yaml_for(given).encode())
        saved["answers"] = given
        return as_json({"file": str(out)})

    return app


def _shown(title: str, table: Table, filtered: list[Any]) -> dict[str, Any]:
    """Describe a table. A column's values are listed if they are few, or if a filter uses them."""
    rows = [
        [text_of(row.cell(n)) for n in range(len(table.names))] for row in table.rows[:_SHOWN_ROWS]
    ]
    values = {name: sorted(set(map(text_of, table.cells(name)))) for name in table.names}
    few = {
        name: own
        for name, own in values.items()
        if len(own) <= _MOST_VALUES or [title, name] in filtered
    }
    texts = {text for own in values.values() for text in own}
    doubts = {key: min(filter(doubt.match, texts), default=None) for key, doubt in _DOUBTS.items()}
    return dict(
        name=title,
        doubts=doubts,
        columns=table.names,
        rows=rows,
        count=len(table.rows),
        values=few,
        sheet=further_sheet(table),
    )


def _orders(shop: Instance) -> Iterator[dict[str, Any]]:
    for job, ops in enumerate(shop.jobs[:_SHOWN_ORDERS]):
        release, due = shop.releases[job], due_as_shown(shop, job)
        dates = [f"released {moment_in_words(shop, release)}"] if release else []
        if due is not None:
            dates.append(f"due {date_text(due) if isinstance(due, datetime) else due}")
        steps = [
            f"Step {times.text(step_number(shop, op))}: "
            + " or ".join(
                f"{_length(shop, time)} on {shop.machine_names[m]}"
                for m, time in shop.options(op).items()
            )
            + "".join(f", with {' or '.join(names)}" for names, _ in shop.needs(op))
            for op in ops
        ]
        yield {"name": ", ".join([shop.job_names[job], *dates]), "steps": steps}


def _totals(shop: Instance) -> list[tuple[str, str, str]]:
    """Count each machine's steps and work. A step with a choice counts on its quickest machine."""
    durations = defaultdict(list)
    for op in shop.operations:
        durations[op.machine].append(op.duration)
    names = enumerate(shop.machine_names)
    return [
        (name, f"{len(durations[m]):,}", _length(shop, times.total(durations[m])))
        for m, name in names
    ]


def _length(shop: Instance, time: times.Time) -> str:
    return (
        length_in_words(shop, time)
        if shop.start
        else f"{times.text(time)} {shop.unit or 'minutes'}"
    )
