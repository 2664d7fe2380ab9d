"""Looks at each sheet that was not read for a sign that it bears on the plan."""

import re
from collections.abc import Collection
from itertools import combinations

from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.source.cells import Sheet, text_of
from jspga.formats.source.dates import days_in, is_time_of_day, looks_like_a_date
from jspga.formats.source.numbers import is_length
from jspga.formats.tables import headers, layouts
from jspga.formats.tables.headers import folded, rank
from jspga.formats.tables.problems import Problems, flag
from jspga.formats.tables.table import Table, header_score, table_of
from jspga.planner.workbook import column_signs
from jspga.planner.workbook.column_signs import Known, Sign
from jspga.planner.workbook.kinds import HEADED_BY

GUIDE = ("To add to the sheet", "Column", "Example", "What it means")  # heads the template's last

_KINDS = [kind for kind in HEADED_BY if kind not in ("people", "tools", "pins", "progress")]
_EVERY_ROLE = list(dict.fromkeys(role for kind in _KINDS for role in HEADED_BY[kind]))
_MEANINGS = {
    "orders": "it lists the orders",
    "routings": "it holds more operations",
    "machines": "it lists the machines",
    "shifts": "these are the weekly working hours",
    "hours": "the machines work only then",
    "overtime": "they work then too",
    "closed": "they stand still then",
    "changeovers": "these are set-up times between families",
    "people": "it lists the people",
    "tools": "it lists the tools",
    "progress": "it reports the steps that have begun",
}


def ask_about_sheets(source: Source, draft: Draft, known: Known, problems: Problems) -> None:
    read = {sheet.name for sheet in draft.sheets}
    for sheet in (sheet for sheet in source.content.sheets if sheet.name):
        if sheet.name in read:
            if hidden := sheet.hidden_rows:
                draft.notes.append(f"read the {hidden:,} hidden rows of {sheet.place} too")
            continue
        if sheet.rows and tuple(sheet.rows[0].cells) == GUIDE:
            draft.decoration.append(f"the list of further columns in {sheet.place}")
            continue
        draft.notes.append(f"ignored the {'hidden ' if sheet.hidden else ''}{sheet.place}")
        is_in_question = sheet in source.sheets and not source.hints.sheets
        if is_in_question and (sign := _sign_on(sheet, source, draft, known)):
            answers = {flag("sheet", sheet.name, kind): _MEANINGS[kind] for kind in sign[1:]}
            answers[flag("ignore", sheet.name)] = "the plan is to be made without it"
            problems.ask(sheet, "", f"it {sign[0]}", answers)


def _sign_on(sheet: Sheet, source: Source, draft: Draft, known: Known) -> Sign | None:
    """Look for a sign on a sheet. The sign's words are followed by the kinds that it may be."""
    table = table_of(sheet, _EVERY_ROLE, source.hints)
    if any(map(looks_like_a_date, table.header.cells)):
        table.rows = sheet.rows  # it has no header

    def heads(*roles: str) -> int:
        return header_score(sheet, roles, source.hints)

    machines = _naming(table, known.machines, "machine")
    jobs = _naming(table, known.jobs | known.products, "job")
    clocks, dated = table.columns_with(is_time_of_day), table.columns_with(looks_like_a_date)
    numbers = (index for index in table.columns_with(is_length) if index not in machines + jobs)
    lengths = [index for index in numbers if not headers.is_harmless(table.name(index))]
    current = [i for i in dated if not column_signs.OF_THE_PAST.search(folded(table.name(i)))]
    has_spans = machines and len(current + clocks) > 1
    ahead = [i for i in current if has_spans or column_signs.lie_ahead(table, i, known)]

    reports = (table.offers(role).values() for role in ("started", "finished", "done"))
    if jobs and table.rows and any(surely[0] == 0 for some in reports for surely in some):
        return "seems to say what has been done", "progress"
    if heads("name") and any(surely[0] == 0 for surely in table.offers("skills").values()):
        return "holds names and skills", "people", "tools"
    has_days = table.columns_with(days_in) or sum(map(bool, map(days_in, table.header.cells))) > 2
    ranges = table.columns_with(lambda cell: re.search(r"\d ?[-–] ?\d", str(cell)))
    if has_days and not dated and (clocks or lengths or ranges):
        return "holds days of the week and times", "shifts"
    has_pairs = heads("from", "to", "duration") == 3 or (lengths and _holds_pairs(table, known))
    if layouts.matrix_header(sheet) or (has_pairs and not dated):
        return "holds a time for each pair of names", "changeovers"
    others = [index for index in table.free() if index not in machines + lengths + dated + clocks]
    is_timed = machines and lengths and not ahead
    is_routed = is_timed and (
        jobs or (others and _is_like_a_routing(table, machines, others, draft))
    )
    if is_routed or (heads("job", "machine") == 2 and table.header.cells[2:]):
        return "seems to hold operations too", "routings"
    if ahead and not jobs and not heads("job"):
        return "holds dates that lie ahead", "closed", "hours", "overtime"
    for kind, role, names in ("orders", "job", jobs), ("machines", "machine", machines):
        if names or heads(*HEADED_BY[kind]) > 2:
            table.columns[role] = [*names, 0][0]
            terms = set(HEADED_BY[kind][1:]) - {"product", "status", "weight"}
            signs = (column_signs.sign_in(table, index, kind, known) for index in table.free())
            if any(map(table.offers, terms)) or any(signs):
                return f"says more about the {kind}", kind
    return None


def _naming(table: Table, names: Collection[str], role: str) -> list[int]:
    """Find the columns that hold these names. Numbers count only under a header for the role."""
    found = table.columns_with(lambda cell: text_of(cell) in names)
    return [index for index in found if not table.figures(index) or rank(table.name(index), role)]


def _is_like_a_routing(table: Table, machines: list[int], others: list[int], draft: Draft) -> bool:
    """Tell a routing from a list of machines, which has each once and is seldom as wide."""
    repeats = any(len(set(table.cells(index))) < len(table.rows) for index in machines + others[:1])
    widths = {len(sheet.rows[-1].cells) for sheet in draft.sheets}
    return repeats or (machines[0] > 0 and len(table.rows[-1].cells) in widths)


def _holds_pairs(table: Table, known: Known) -> bool:
    """Say whether two columns draw on one set of names, or both on the families."""
    texts = [set(map(text_of, table.filled(i))) for i in table.free() if not table.figures(i)]
    families = set() if table.offers("job") else known.families | known.products
    return any(
        2 * len(a & b) > max(len(a), len(b), 2) or (a & families and b & families)
        for a, b in combinations(texts, 2)
    )
