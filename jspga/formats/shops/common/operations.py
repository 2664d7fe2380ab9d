"""From a table with a row an operation to jobs. Other forms are first laid out as such a table."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from jspga.formats.shops.common import choices, quantities, side_rows, terms
from jspga.formats.shops.common.columns import Table, table_of
from jspga.formats.shops.common.draft import Draft
from jspga.formats.shops.common.headers import rank
from jspga.formats.shops.common.hints import Hints
from jspga.formats.shops.common.steps import Entry, by_row, by_step
from jspga.formats.source.cells import Sheet, label
from jspga.formats.source.numbers import Durations
from jspga.model.errors import InputError, listed, located, quoted
from jspga.model.instance import require_size

REQUIRED = ("job", "machine", "duration")
_UNUSED = {"due": "due dates", "release": "release dates", "setup": "set-ups"}


def read(sheet: Sheet, hints: Hints, draft: Draft, prefixes: tuple[str, str] = ("", "")) -> Draft:
    """Adds to the draft. `prefixes` turn bare numbers into the names of jobs and of machines."""
    table = table_of(sheet, REQUIRED, hints)
    require_size(len(table.rows))
    table.claim("step")
    _require_one_table(table)
    quantities.claim_columns(table, draft)
    side_rows.set_aside(table, draft)
    _claim_part(table, draft)

    by_job: dict[str, list[Entry]] = defaultdict(list)
    for entry in _entries(table, prefixes, draft):
        by_job[entry.job].append(entry)
    for job in by_job.keys() & draft.jobs.keys():
        cause = f"job {job} stands on an earlier sheet too"
        raise InputError(cause, "Rename it, or read one sheet.", by_job[job][0].row.where)
    terms.read(table, by_job, draft)
    if "step" in table.columns:
        draft.jobs |= {job: by_step(entries, table) for job, entries in by_job.items()}
    else:
        draft.jobs |= by_row(by_job, table, draft)
    _require_lengths(table, by_job)
    _account(table, draft)
    return draft


def note_unused(names: list[Any], what: str, draft: Draft) -> None:
    """Columns or keys that were left over, with those that matter to a plan by name."""
    for role, plural in _UNUSED.items():
        if found := [
            name for name in names if rank(str(name).removesuffix("s"), role) or rank(name, role)
        ]:
            draft.notes.append(f"the {plural} were not used ({what} {listed(found)})")
            names = [name for name in names if name not in found]
    draft.leave(what, names)


def _require_one_table(table: Table) -> None:
    last = max(table.columns.values())
    if not table.hints.form and all(any(i > last for i in table.offers(role)) for role in REQUIRED):
        remedy = (
            "Move it below the first, under the same header, or leave it out with --form table."
        )
        raise InputError(
            "a second table seems to stand beside the first", remedy, table.header.where
        )


def _claim_part(table: Table, draft: Draft) -> None:
    """A second column that tells apart the jobs of one order."""
    if "part" in table.hints.column:
        table.claim("part")
    elif "job" not in table.hints.column:
        jobs = table.column("job")
        steps = list(zip(jobs, table.column("step"), strict=False))
        for index in table.offers("job"):
            parts = [row.cell(index) for row in table.rows]
            pairs = {
                pair for pair in zip(jobs, parts, strict=True) if pair[1] not in ("", "〃", '"')
            }
            if len(pairs) == len({job for job, _ in pairs}) or (
                len(pairs) == len(jobs) and len(set(steps)) == len(steps)
            ):
                continue
            heading, order = table.header.cells[index], table.heading("job")
            if len(set(steps)) < len(steps):
                table.columns["part"] = index
                draft.notes.append(
                    f"took each {quoted(heading)} of a {quoted(order)} for a job of its own"
                )
                break
            if not steps:
                raise InputError(
                    f"one {quoted(order)} has more than one {quoted(heading)}",
                    "If each is a job of its own, say --column "
                    f'part="{heading}". If not, --column part=.',
                    table.header.where,
                )
    table.spell_out_dittos()


def _entries(table: Table, prefixes: tuple[str, str], draft: Draft) -> list[Entry]:
    durations = Durations(
        table.column("duration"), table.hints.decimal, table.sheet.point_is_decimal
    )
    if durations.unit:
        draft.notes.append(
            f"read the h:mm durations as {'minutes' if durations.unit == 60 else 'seconds'}"
        )
    whole = quantities.whole_duration(table, durations, draft)
    known = {str(cell).removesuffix(".0") for cell in table.column("machine")}
    machines: dict[Any, list[str]] = {}
    entries = []
    for row in table.rows:
        with located(row.where):
            cell = {role: row.cell(index) for role, index in table.columns.items()}
            job = label(cell["job"], "job", prefixes[0])
            if "part" in cell:
                job = f"{job} {label(cell['part'], 'part')}"
            if (key := (type(cell["machine"]), cell["machine"])) not in machines:
                machines[key] = _machines(cell["machine"], known, prefixes[1], table.hints, draft)
            options = choices.options_of(machines[key], cell["duration"], durations)
            entries.append(
                Entry(row, job, [(name, whole(row, job, time)) for name, time in options])
            )
    return entries


def _machines(cell: Any, known: set[str], prefix: str, hints: Hints, draft: Draft) -> list[str]:
    name = label(cell, "machine", prefix)
    if not isinstance(cell, str) or hints.choice == "none":
        return [name]
    doubtful = len(choices.parts_of(name)) > 1 or any(
        word in known for word in name.split() if word != name and word.isalpha()
    )
    if len(found := choices.machines_in(name, known)) == 1 and doubtful:
        draft.notes.append(f"took {quoted(name)} for one machine, and not for a choice")
    return [label(part, "machine", prefix) for part in found]


def _require_lengths(table: Table, by_job: dict[str, list[Entry]]) -> None:
    """A column "Time" whose h:mm only ever rise within a job holds times of day."""
    vague = (rank(table.heading("duration"), "duration") or (0,))[0] in (
        2,
        4,
    ) and "duration" not in table.hints.column
    steps = [
        (a.options[0][1], b.options[0][1]) for rows in by_job.values() for a, b in pairwise(rows)
    ]
    if (
        vague
        and len(steps) > 5
        and all(a < b for a, b in steps)
        and Durations(table.column("duration")).unit
    ):
        heading = table.heading("duration")
        remedy = f'If they are durations, say --column duration="{heading}".'
        raise InputError(
            f"{quoted(heading)} seems to hold times of day", remedy, table.header.where
        )


def _account(table: Table, draft: Draft) -> None:
    draft.used += table.used()
    if table.above:
        draft.decoration.append(f"the title in {listed((row.where for row in table.above), 5)}")
    filled = {index for row in table.rows for index, cell in enumerate(row.cells) if cell != ""}
    others = sorted(filled.union(range(len(table.header.cells))) - set(table.columns.values()))
    headed = [table.header.cell(index) for index in others if table.header.cell(index) != ""]
    note_unused(headed, "column", draft)
    unheaded = [index for index in others if table.header.cell(index) == "" and index in filled]
    if unheaded[:1] == [0] and len({row.cell(0) for row in table.rows}) == len(table.rows):
        draft.decoration.append("the rows' numbers in the first column")
        unheaded = unheaded[1:]
    draft.leave("unheaded column", (index + 1 for index in unheaded))
