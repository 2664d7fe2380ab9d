"""Tests a reading against the rest of the file, and against what it implies."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

from jspga.formats.shops.common.columns import header_of, header_score, roles_found
from jspga.formats.shops.common.draft import Draft, Source, Step
from jspga.formats.shops.common.hints import Hints
from jspga.formats.shops.common.operations import REQUIRED
from jspga.formats.source.cells import Sheet, is_numeric
from jspga.formats.source.numbers import seconds_of
from jspga.model.errors import InputError, quoted

_ENOUGH = 6  # operations, for a pattern to be no accident


def account_for_sheets(source: Source, draft: Draft) -> None:
    machines = set(_visits(draft))
    for sheet in source.content.sheets:
        if not sheet.name:
            continue
        if any(sheet is used for used in draft.sheets):
            if sheet.hidden_rows:
                draft.notes.append(
                    f"{sheet.place} has {sheet.hidden_rows:,} hidden rows, which were read too"
                )
        elif (
            not sheet.hidden
            and not source.hints.sheets
            and (
                _holds_operations(sheet, machines, source.hints)
                or _is_laid_out_alike(sheet, machines, draft)
            )
        ):
            read = " ".join(f'--sheet "{used.name}"' for used in draft.sheets)
            raise InputError(
                f"{sheet.place} seems to hold operations too",
                f'To leave it out, say {read}. To read it too, add --sheet "{sheet.name}", '
                "with --column ROLE=HEADER for any header that is unusual.",
            )
        else:
            draft.notes.append(f"ignored the {'hidden ' * sheet.hidden}{sheet.place}")


def _holds_operations(sheet: Sheet, machines: set[str], hints: Hints) -> bool:
    """By its header, or by rows that each have a machine, another name and a time."""
    header = header_of(sheet, REQUIRED, hints)
    if roles_found(header, ["job", "machine"], hints) == 2:
        return len(header.cells) > 2
    found: list[str] = []
    names = Counter[str]()
    for row in sheet.rows:
        texts = [
            cell for cell in row.cells if isinstance(cell, str) and cell and not is_numeric(cell)
        ]
        timed = any(is_numeric(cell) or seconds_of(cell) is not None for cell in row.cells)
        if timed and machines.intersection(texts) and set(texts) - machines:
            found += machines.intersection(texts)
            names.update(texts[:1])
    by_job = any(count > 1 and name not in machines for name, count in names.items())
    return len(found) > 1 and (
        by_job or len(set(found)) < len(found) or header_score(sheet, ["job"], hints) > 0
    )


def _is_laid_out_alike(sheet: Sheet, machines: set[str], draft: Draft) -> bool:
    """As wide as a table that was read, with known machines in the same column."""

    def outline(one: Sheet) -> tuple[int, list[int]]:
        last = one.rows[-1].cells
        return len(last), [
            i for i, cell in enumerate(last) if i and str(cell).removesuffix(".0") in machines
        ][:1]

    timed = any(is_numeric(cell) or seconds_of(cell) is not None for cell in sheet.rows[-1].cells)
    return timed and bool(outline(sheet)[1]) and outline(sheet) in map(outline, draft.sheets)


def require_plausible(draft: Draft, form: str) -> None:
    """Each of these is a valid shop, but far more often a wrong reading."""
    steps = [step for route in draft.jobs.values() for step in route]
    visits = _visits(draft)
    doubt, where = None, steps[0].where if steps else ""
    if len(draft.jobs) > 1 and len(steps) >= _ENOUGH and max(visits.values()) == 1:
        numbers = [name.lstrip("M") for name in visits]
        counts_rows = numbers in (
            [str(first + n) for n in range(len(numbers))] for first in (0, 1, 2)
        )
        doubt = (
            "the machine would be just the row's number"
            if counts_rows
            else "no machine would be used twice"
        )
    elif (
        draft.sheets
        and len(steps) >= _ENOUGH
        and not any(time for step in steps for _, time in step.options)
    ):
        doubt = "every duration is 0, as when formulas were never calculated"
    elif total := _a_total(draft, visits):
        doubt, where = (
            f"the duration on {quoted(total.options[0][0])} is the "
            "sum of those above it, like a total",
            total.where,
        )
    if doubt and not draft.counted:
        remedy = (
            f"Mend the file, or name the columns with --column. If it is right, say --form {form}."
        )
        raise InputError(f"as it is read, {doubt}", remedy, where)


def _visits(draft: Draft) -> Counter[str]:
    return Counter(
        name for route in draft.jobs.values() for step in route for name, _ in step.options
    )


def _a_total(draft: Draft, visits: Counter[str]) -> Step | None:
    """A last step of every job, or a last job of one step, on a machine that does nothing else."""
    routes = [[step.options[0][1] for step in route] for route in draft.jobs.values()]
    lasts = [route[-1] for route in draft.jobs.values() if route]
    if len(lasts) < max(len(routes), 2):
        return None
    machines = Counter(step.options[0][0] for step in lasts)
    only_last = all(visits[name] == count for name, count in machines.items())
    summed = all(route[-1] == sum(route[:-1]) > 0 for route in routes)
    if summed and sum(map(len, routes)) >= _ENOUGH and (only_last or len(routes) > 2):
        return lasts[0]
    above = [time for route in routes for time in route]
    grand = len(above) > 4 and above[-1] == sum(above[:-1]) > 0
    return lasts[-1] if grand and visits[lasts[-1].options[0][0]] == 1 else None


def note_lookalikes(names: Iterable[str], what: str, draft: Draft) -> None:
    seen: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
        if seen.setdefault(plain, name) != name:
            draft.notes.append(
                f"{quoted(seen[plain])} and {quoted(name)} count as two {what}; is one a slip?"
            )
            return
