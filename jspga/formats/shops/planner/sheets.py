"""Tells which of a planner's sheets is which, by their names and their headers."""

import re
from typing import NamedTuple

from jspga.formats.shops.common.columns import header_of, roles_found
from jspga.formats.shops.common.draft import Source
from jspga.formats.shops.common.headers import folded, rank
from jspga.formats.shops.common.hints import Hints
from jspga.formats.source.cells import Row, Sheet, is_numeric
from jspga.formats.source.dates import looks_like_a_date

TERMS = ("quantity", "release", "due", "weight", "after")  # of an order


class Kind(NamedTuple):
    names: str
    roles: tuple[str, ...]  # of its columns, in the order in which they are claimed
    required: tuple[str, ...] = ()


KINDS = {
    "settings": Kind(
        "setting parameter config configuration option general einstellungen ajuste "
        "configuracion parametre impostazioni configuracoe 设置",
        (),
    ),
    "orders": Kind(
        "order job workorder salesorder productionorder customerorder openorder orderlist demand "
        "orderbook aufträge pedido ordene commande ordini orden 订单",
        ("product", "job", *TERMS),
    ),
    "routings": Kind(
        "routing route operation step process processe processplan workplan arbeitspläne "
        "arbeitsplan ruta gamme cicli roteiro 工艺 工艺路线",
        ("product", "job", "machine", "piece", "setup", "duration", "step", "family", "wait"),
        ("machine",),
    ),
    "machines": Kind(
        "machine machinelist resource workcenter workcentre workstation equipment maschinen "
        "ressourcen maquina ressource macchine 设备 机器",
        ("machine", "group", "calendar"),
        ("machine",),
    ),
    "shifts": Kind(
        "shift calendar shiftpattern workinghour workingtime openinghour schichten turno equipe "
        "horaire turni 班次",
        ("calendar", "days", "from", "to"),
        ("calendar", "days", "from", "to"),
    ),
    "closed": Kind(
        "closed closure closing holiday downtime maintenance shutdown outage break geschlossen "
        "feiertage wartung cierre festivo fermeture chiusure feriado 停机",
        ("machine", "from", "to"),
        ("from",),
    ),
    "changeovers": Kind(
        "changeover changeovertime setup setuptime setupmatrix rüstzeiten rüsten cambio "
        "changement attrezzaggi troca 换型",
        ("machine", "from", "to", "duration"),
        ("from", "to", "duration"),
    ),
}
_BY_NAME = {folded(name): kind for kind, one in KINDS.items() for name in one.names.split()}


def fits(source: Source) -> bool:
    """By a sheet or a column that a plain table has no place for."""
    found, hints = by_kind(source), source.hints
    return source.content.kind == "folder" or (
        bool(found["routings"])
        and (any(_adds_to_a_table(sheet, kind, hints) for kind in KINDS for sheet in found[kind]))
    )


def by_kind(source: Source) -> dict[str, list[Sheet]]:
    found: dict[str, list[Sheet]] = {kind: [] for kind in KINDS}
    hints, tables = source.hints, list[Sheet]()
    for sheet in source.sheets:
        kind = _BY_NAME.get(re.sub(r"^\d+|[\W_]|s$", "", folded(sheet.name)), "")
        if kind in ("", "orders", "routings") and _has(sheet, ("job", "machine"), hints, 2):
            timed = _has(sheet, ("duration", "piece"), hints, 1)
            if timed or kind == "routings":
                (found["routings"] if kind == "routings" else tables).append(sheet)
                continue
        if kind == "shifts" and not _has(sheet, ("days",), hints, 1):
            kind = "closed" if _has(sheet, ("machine",), hints, 1) else kind
        if kind and (kind != "routings" or _has(sheet, ("machine", "duration"), hints, 2)):
            found[kind].append(sheet)
    if source.content.kind != "folder" and (hints.sheets or not tables[1:]):
        found["routings"] = found["routings"] or tables
    return found


def resembled(sheet: Sheet, hints: Hints) -> str | None:
    """The kind of a sheet whose name does not say it, if its header is all but certain."""
    signs = {
        "shifts": ("days", "from", "to"),
        "changeovers": ("from", "to", "duration"),
        "closed": ("machine", "from", "to"),
        "machines": ("machine", "calendar"),
        "orders": ("job", "quantity", "due"),
    }
    return next((k for k, roles in signs.items() if _has(sheet, roles, hints, len(roles))), None)


def _has(sheet: Sheet, roles: tuple[str, ...], hints: Hints, least: int) -> bool:
    return roles_found(header_of(sheet, roles, hints), roles, hints) >= least


def _adds_to_a_table(sheet: Sheet, kind: str, hints: Hints) -> bool:
    if kind == "routings":
        header = header_of(sheet, KINDS[kind].roles, hints)
        dated = ("release", "due") if hints.objective == "tardiness" else ("release",)
        return any(
            (role == "after" and cell != "")
            or (role == "wait" and is_numeric(cell))
            or (role in dated and looks_like_a_date(cell))
            for role in ("after", "wait", *dated)
            for cell in _below(sheet, header, role, hints)
        )
    if kind == "settings":
        return any(str(row.cell(0)).lower() in ("start", "unit", "objective") for row in sheet.rows)
    if kind == "orders":
        return _has(sheet, ("job",), hints, 1) and _has(sheet, ("product", *TERMS), hints, 1)
    if kind == "machines":
        return _has(sheet, ("machine",), hints, 1) and _has(sheet, ("group", "calendar"), hints, 1)
    return _has(sheet, KINDS[kind].roles, hints, 1)


def _below(sheet: Sheet, header: Row, role: str, hints: Hints) -> list[object]:
    named = hints.column.get(role)
    columns = [
        index
        for index, cell in enumerate(header.cells)
        if (rank(cell, role) if named is None else str(cell).casefold() == named.casefold())
    ]
    return [row.cell(i) for i in columns for row in sheet.rows[sheet.rows.index(header) + 1 :]]
