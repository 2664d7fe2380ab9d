"""Gives the columns of each kind of sheet their roles, and drops the rows that hold no data."""

from jspga.formats.shops.common.draft import Draft
from jspga.formats.source.cells import BLANK, is_ditto, is_numeric
from jspga.formats.source.dates import days_in, is_time_of_day, looks_like_a_date
from jspga.formats.source.numbers import is_length
from jspga.formats.tables import headers, layouts
from jspga.formats.tables.problems import flag
from jspga.formats.tables.roles.catalogue import OF_OPERATIONS, ROLES, declared_for
from jspga.formats.tables.roles.further import FURTHER
from jspga.formats.tables.roles.orders import ORDER_TERMS
from jspga.formats.tables.roles.role import Unit
from jspga.formats.tables.roles.steps import STEP_TERMS
from jspga.formats.tables.table import Table, require_aligned
from jspga.model.description import require_size
from jspga.model.errors import InputError, quoted
from jspga.planner.workbook import further_columns, priorities, side_rows

Tables = dict[str, list[Table]]  # by the kind of sheet

_TIMES = ("duration", "piece", "rate")  # of which a routing must have one


def claim(table: Table, kind: str, tables: Tables, draft: Draft) -> None:
    """Give the columns of any table but the routings their roles."""
    require_aligned(table)
    if not table.rows:
        return
    if kind == "shifts":  # or a pause could pass for the shift
        further_columns.claim(table, kind)
    _CLAIMS[kind](table)
    if kind in ("orders", "machines"):
        further_columns.claim(table, kind)
    if _CLAIMS[kind] is _claim_spans and tables["people"] + tables["tools"]:
        table.claim("name")
    table.spell_out_dittos()
    side_rows.drop_empty(table, draft)


def name_role(table: Table) -> str:
    return "job" if "job" in table.columns else "product"


def time_role(table: Table) -> str:
    return next((role for role in _TIMES if role in table.columns), "piece")


def claim_routings(table: Table, tables: Tables, draft: Draft) -> None:
    has_orders = bool(tables["orders"])
    if has_orders:
        table.claim("product")
    is_found = {"job": table.claim("job") or table.claim("product")}
    is_found["machine"] = table.claim("machine")
    units = table.columns_with(headers.is_a_unit_of_time)
    table.explained.update(units)
    _claim_times(table)
    is_found["duration"] = not table.columns.keys().isdisjoint(_TIMES)
    if not all(is_found.values()):
        raise table.lacking(*(role for role in is_found if not is_found[role]))
    if not table.rows:
        cause = "there is nothing below the header"
        raise InputError(cause, "Add a row an operation.", table.header.where)
    require_size(len(table.rows))
    require_aligned(table)
    _require_one_table(table)
    table.claim("step")
    side_rows.set_aside(table, name_role(table), time_role(table), draft)
    _claim_part(table, draft)
    table.claim_each("product", "setup", "wait", "family", "status")
    table.claim_each("operation", "version", "alternative")
    _claim_units(table, units)
    if not has_orders:
        _claim_terms(table)
        further_columns.claim(table, "orders")
        if "due" not in table.columns:
            table.dismiss("shelf life")
    elif not any("quantity" in orders.columns for orders in tables["orders"]):
        _claim_quantity(table)
    _claim_step_terms(table, tables)
    table.spell_out_dittos()


def _claim_times(table: Table) -> None:
    """Claim the columns that say how long a step takes, and with them all further ones."""
    table.claim_each("piece", "duration")
    further_columns.claim(table, "routings")
    if "cycle" in table.columns and "piece" not in table.columns and not table.is_named("duration"):
        indices = (*filter(None, [table.columns.get("duration")]), *table.free())
        for index in [index for index in indices if headers.is_per_cycle(table.name(index))][:1]:
            table.columns = {role: i for role, i in table.columns.items() if i != index}
            table.columns["piece"] = index
    table.claim("duration")


def _claim_step_terms(table: Table, tables: Tables) -> None:
    """Claim the terms of a step. Operator, Tool and Size need a sheet that gives them a meaning."""
    is_meant = {
        "people": tables["people"],
        "tool": tables["tools"],
        "size": any("load" in machines.columns for machines in tables["machines"]),
    }
    for role in STEP_TERMS:
        if is_meant.get(role.name, True) or table.is_named(role.name):
            table.claim(role.name)


def _claim_orders(table: Table) -> None:
    has_product = table.claim("product")
    if not table.claim("job") and not has_product:
        table.claim_by_content("job", bool)
    table.claim_each("status", "family")
    if table.is_named("priority") or priorities.are_in_words(table):
        table.claim("priority")
    _claim_terms(table)


def _claim_terms(table: Table) -> None:
    table.explained.update(i for i in table.offers("weight") if headers.is_a_mass(table.name(i)))
    if table.is_named("weight"):
        table.explained.clear()
    table.claim_each(*(role.name for role in ORDER_TERMS))
    _claim_quantity(table)


def _claim_quantity(table: Table) -> None:
    if not table.claim("quantity"):
        found = [i for i in table.free() if headers.is_quantity_to_make(table.name(i))]
        if len(found) == 1 and not table.is_named("quantity"):
            table.columns["quantity"] = found[0]


def _claim_declared(table: Table, kind: str, besides: tuple[str, ...] = ()) -> None:
    """Claim by its header each role that has a column in this kind of sheet."""
    table.claim_each(*(role for role in declared_for(kind) if role not in besides))


def _claim_machines(table: Table) -> None:
    names = [i for i in table.free() if table.name(i).casefold() in ("name", "id")]
    if names and not table.offers("machine"):
        table.columns["machine"] = names[0]
    table.claim_by_content("machine", bool)
    _claim_declared(table, "machines")


def _claim_people(table: Table) -> None:
    _claim_declared(table, "people")
    _claim_declared(table, "tools")
    table.claim("name", required=not table.claim_by_content("name", bool))


def _claim_pins(table: Table) -> None:
    table.claim("job", required=True)
    table.claim("machine")
    table.claim_by_content("start", looks_like_a_date)
    _claim_declared(table, "pins")


def _claim_progress(table: Table) -> None:
    if len(table.rows) == 1 and side_rows.is_remark(table.rows[0]):
        table.rows, table.above = [], [*table.above, *table.rows]
        return
    table.claim("job", required=True)
    _claim_declared(table, "progress")
    table.claim_each("date", "people", "status")


def _claim_shifts(table: Table) -> None:
    table.claim("machine")
    _claim_declared(table, "shifts", besides=("days", "from", "to"))
    for role, test in ("days", days_in), ("from", is_time_of_day), ("to", is_time_of_day):
        table.claim(role, required=not table.claim_by_content(role, test))
    if not table.columns.keys() & {"calendar", "machine"}:
        table.claim_by_content("calendar", lambda cell: not is_numeric(cell))


def _claim_spans(table: Table) -> None:
    """Claim the columns of a span, which has two dates, or a date and two times of day."""
    _claim_declared(table, "closed", besides=("from", "to"))
    _claim_declared(table, "overtime", besides=("from", "to"))
    dates, clocks = table.columns_with(looks_like_a_date), table.columns_with(is_time_of_day)
    if len(dates) == 1 and clocks[1:]:
        table.columns["date"] = dates[0]
    test = is_time_of_day if "date" in table.columns else looks_like_a_date
    table.claim("from", required=not table.claim_by_content("from", test))
    table.claim_by_content("to", test)


def _claim_changeovers(table: Table) -> None:
    if melted := layouts.melted_matrix(table):
        table.header, table.above, table.rows = melted
    _claim_declared(table, "changeovers", besides=("duration",))
    table.claim("duration", required=not table.claim_by_content("duration", is_length))
    for role in ("from", "to"):
        table.claim(role, required=not table.claim_by_content(role, bool))


_CLAIMS = {
    "orders": _claim_orders,
    "machines": _claim_machines,
    "shifts": _claim_shifts,
    **dict.fromkeys(("hours", "overtime", "closed"), _claim_spans),
    "changeovers": _claim_changeovers,
    **dict.fromkeys(("people", "tools"), _claim_people),
    "pins": _claim_pins,
    "progress": _claim_progress,
    "added": _claim_orders,
}


def _require_one_table(table: Table) -> None:
    last = max(table.columns.values())
    if all(any(index > last for index in table.offers(role)) for role in OF_OPERATIONS):
        table.explained.update(range(last + 1, len(table.header.cells)))
        if not table.hints.form:
            cause = "a second table seems to stand beside the first"
            remedy = "Move it below, under the same header, or leave it out with --form table."
            raise InputError(cause, remedy, table.header.where)


def _claim_part(table: Table, draft: Draft) -> None:
    """Find a second column that tells apart the jobs of one order."""
    if table.is_named("part") or table.is_named("job") or "job" not in table.columns:
        table.claim("part")
        return
    jobs = table.column("job")
    steps = [pair for pair in zip(jobs, table.column("step"), strict=True) if "" not in pair]
    repeats = len(set(steps)) < len(steps)
    for index in [*table.offers("job"), *filter(None, [table.columns.get("product")])]:
        cells = zip(jobs, table.cells(index), strict=True)
        pairs = {(job, part) for job, part in cells if "" not in (job, part) and not is_ditto(part)}
        is_one_a_job = len(pairs) == len({job for job, _ in pairs})
        if is_one_a_job or (len(pairs) == len(jobs) and not repeats):
            continue
        order, name = quoted(table.heading("job")), table.name(index)
        if repeats:
            table.columns["part"] = index
            draft.notes.append(f"took each {quoted(name)} of a {order} for a job of its own")
            return
        if not steps:
            cause = f"one {order} has more than one {quoted(name)}"
            remedy = f"If each is a job of its own, say {flag('column', name, 'part')}."
            raise InputError(cause, f"{remedy} If not, --column part=.", table.header.where)


def _claim_units(table: Table, found: list[int]) -> None:
    """Claim a lone column of units for all times, or each of several for the column before it."""
    table.explained.difference_update(found)
    for role, index in list(table.columns.items()):
        is_its_own = found[1:] or headers.rank(table.name(index + 1)[:-4], role)  # "Setup unit"
        if ROLES[role].unit is Unit.LENGTH and index + 1 in found and is_its_own:
            table.columns[f"{role} unit"] = index + 1
    if not table.claim("unit") and len(found) == 1 and found[0] in table.free():
        table.columns["unit"] = found[0]


def goes_beyond_numbers(table: Table, asks_for_tardiness: bool) -> bool:
    """Say whether the table has dates, waits, or any term that a classic shop cannot hold.

    Due dates alone count only if they are asked for. Yield and After step never count, since they
    may well change nothing.
    """
    for_dues = table.is_named("due") or asks_for_tardiness
    dated = [role for role in ("release", "due") if role == "release" or for_dues]
    terms = {role.name for role in (*ORDER_TERMS, *STEP_TERMS)} - {"release", "due", "weight"}
    terms |= {role.name for role in FURTHER} - {"yield", "after step", "cycle"}
    return (
        any(looks_like_a_date(cell) for role in dated for cell in set(table.column(role)))
        or any(table.hints.units.get(role) == "date" for role in dated)
        or any(table.figures(table.columns.get("wait")))
        or any(cell not in BLANK for role in terms for cell in table.column(role))
    )
