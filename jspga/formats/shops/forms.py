"""Lists the forms, and chooses among them.

A form is a module with `fits(source)`, which says whether the content looks like its own, and
`read(source)`, which gives a Draft or raises an InputError.
"""

from types import ModuleType

from jspga.formats.shops import (
    arrays,
    by_machine,
    fjs,
    flow,
    framed,
    job_list,
    labelled,
    machine_columns,
    matrices,
    nested,
    npy,
    orlib,
    real,
    records,
    table,
    taillard,
    uncounted,
    wide,
)
from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.source.cells import readable
from jspga.formats.source.numbers import is_length
from jspga.formats.tables.roles.catalogue import OF_OPERATIONS
from jspga.formats.tables.table import header_score, table_of
from jspga.model.errors import InputError, listed, quoted, suggestion

# If all that fit refuse a file, the first one's message is shown. So the narrower ones come first.
TEXT = {
    "labelled": labelled,
    "flow": flow,
    "taillard": taillard,
    "fjs": fjs,
    "uncounted": uncounted,
    "orlib": orlib,
    "framed": framed,
}
VALUES = {
    "real": real,
    "arrays": arrays,
    "nested": nested,
    "records": records,
    "job-list": job_list,
}
SHEETS = {
    "wide": wide,
    "by-machine": by_machine,
    "matrices": matrices,
    "table": table,
    "machine-columns": machine_columns,
    "flow": flow,
}
ARRAYS = {"npy": npy}
FORMS: dict[str, ModuleType] = TEXT | VALUES | SHEETS | ARRAYS
FORMS |= {"planner": table}  # the other name of the form table


def read(source: Source) -> tuple[str, Draft]:
    """Give the name of the form that fits, and what it read."""
    if name := source.hints.form:
        return name, _asked_for(name, source).read(source)
    drafts, refusals = {}, []
    for name, form in _possible(source).items():
        try:
            if form.fits(source):
                drafts[name] = form.read(source)
        except InputError as error:
            refusals.append(error)
    if not drafts:
        raise refusals[0] if refusals else source.content.fault or _no_shop(source)

    if {"orlib", "framed"} <= drafts.keys():  # valid as it stands, and perhaps meant so
        doubt = drafts.pop("framed").notes[-1].removesuffix(", which were not used")
        drafts["orlib"].notes.append(
            f"read all the numbers as pairs, but it may be that {doubt}; if so, say --form framed"
        )
    counted = {name: draft for name, draft in drafts.items() if draft.counted}
    if counted and drafts.keys() <= TEXT.keys():
        drafts = counted
    (name, draft), *others = drafts.items()
    if differing := [other for other, its in others if _shop(its) != _shop(draft)]:
        flags = " or ".join(f"--form {rival}" for rival in (name, *differing))
        cause = "the file can be read in more than one way, as different shops"
        raise InputError(cause, f"Say which: {flags}.")
    return name, draft


def _possible(source: Source) -> dict[str, ModuleType]:
    if source.content.array is not None:
        return ARRAYS
    if source.content.data is not None:  # a slip in a real shop must not pass as a looser form
        return {"real": real} if not source.hints.form and real.fits(source) else VALUES
    if not source.hints.form and source.table_reader.is_surely_a_table(source):
        return {"table": table}
    text = TEXT if source.content.text else {}
    return text | SHEETS if source.sheets else text


def _asked_for(name: str, source: Source) -> ModuleType:
    if name not in FORMS:
        remedy = f"{suggestion(name, FORMS)}Allowed: {listed(FORMS)}."
        raise InputError(f"form cannot be {quoted(name)}", remedy)
    needs_numbers = name in TEXT and name not in ("labelled", "flow")
    if FORMS[name] not in _possible(source).values() or (needs_numbers and not source.block):
        cause = f"the file is not in the form {name}"
        raise InputError(cause, "Name another, or leave out --form.")
    return FORMS[name]


def _shop(draft: Draft) -> list[list[object]]:
    return [[step.options for step in route] for route in draft.jobs.values()]


def _no_shop(source: Source) -> InputError:
    content = source.content
    if content.data is not None:
        for value in content.data.values() if isinstance(content.data, dict) else [content.data]:
            readable(value)
        remedy = "It needs two matrices, or a list of jobs or of operations. See docs/formats.md."
        return InputError(f"this {content.kind} holds no job shop", remedy)
    for sheet in source.sheets if len(content.sheets) == 1 else ():
        found = table_of(sheet, OF_OPERATIONS, source.hints)
        are_words = all(isinstance(own, str) and not is_length(own) for own in found.header.cells)
        has_times = any(map(found.figures, found.unused())) and found.header.cells[2:]
        if (are_words and has_times) or header_score(sheet, ("job", "step"), source.hints) == 2:
            lacking = [role for role in OF_OPERATIONS if not found.offers(role)]
            return found.lacking(*lacking or OF_OPERATIONS)
    if len(content.sheets) > 1 or any(sheet.hidden for sheet in content.sheets):
        names = (
            quoted(sheet.name) + (" (hidden)" if sheet.hidden else "") for sheet in content.sheets
        )
        remedy = (
            "Name a table with --sheet NAME, or two matrices with --sheet MACHINES --sheet TIMES."
        )
        return InputError(f"it is not clear which of {listed(names)} to read", remedy)
    first = source.lines[:1] or [row for sheet in content.sheets for row in sheet.rows[:1]]
    return InputError(
        "no job shop was found in the file",
        "A table needs a header with job, machine and duration (or --column ROLE=HEADER); "
        "text needs a line of numbers for each job.",
        first[0].where if first else "",
    )
