"""Tells which sheet holds what, by the user's word, its name and its header."""

import re

from jspga.formats.shops.common.draft import Source
from jspga.formats.source.cells import Sheet
from jspga.formats.source.dates import looks_like_a_date
from jspga.formats.tables.headers import folded
from jspga.formats.tables.hints import SHEET_KINDS, Hints, plain
from jspga.formats.tables.layouts import matrix_header, wide_header
from jspga.formats.tables.roles.catalogue import OF_OPERATIONS
from jspga.formats.tables.table import header_score
from jspga.model.errors import InputError, listed, quoted

# The roles by which the header of each kind of sheet is found.
HEADED_BY = {
    "orders": ("job", "product", "quantity", "release", "due", "weight", "after", "status"),
    "added": ("job", "product", "quantity", "due", "weight"),  # orders from the floor's log
    "routings": OF_OPERATIONS,
    "machines": ("machine", "group", "calendar", "count", "speed", "load", "state"),
    "shifts": ("calendar", "machine", "days", "from", "to"),
    **dict.fromkeys(("hours", "overtime", "closed"), ("machine", "date", "from", "to")),
    "changeovers": ("machine", "from", "to", "duration"),
    **dict.fromkeys(("people", "tools"), ("name", "skills", "calendar", "count")),
    "pins": ("job", "step", "machine", "start"),
    "progress": ("job", "step", "machine", "started", "finished", "done", "remaining"),
}
_NAMES = {
    "settings": "setting parameter config configuration option general einstellungen ajuste "
    "configuracion parametre impostazioni configuracoe 设置",
    "orders": "order job workorder salesorder productionorder customerorder openorder orderlist "
    "demand orderbook auftrage pedido ordene commande ordini orden 订单",
    "routings": "routing route operation step process processe processplan workplan arbeitsplane "
    "arbeitsplan ruta gamme cicli roteiro 工艺 工艺路线",
    "machines": "machine machinelist resource workcenter workcentre workstation equipment "
    "maschinen ressourcen maquina ressource macchine 设备 机器",
    "shifts": "shift calendar shiftpattern schichten turno equipe horaire turni 班次",
    "hours": "workinghour workingtime openinghour",
    "overtime": "overtime",
    "closed": "closed closure closing holiday downtime maintenance shutdown outage break "
    "geschlossen feiertage wartung cierre festivo fermeture chiusure feriado 停机",
    "changeovers": "changeover changeovertime setup setuptime setupmatrix rustzeiten rusten cambio "
    "changement attrezzaggi troca 换型",
    "people": "people person staff operator worker employee personnel crew workforce labour labor "
    "mitarbeiter personal operario operateur 人员",
    "tools": "tool tooling fixture mould mold jig werkzeuge herramienta outil 工装",
    "pins": "pin pinned",
    "progress": "progres ruckmeldungen fortschritt avance avancement 进度",
}
_BY_NAME = {name: kind for kind, names in _NAMES.items() for name in names.split()}
_REASON_TO_CLOSE = re.compile(r"holiday|mainten|closed|shutdown|repair|service|breakdown")


def fits(source: Source) -> bool:
    """Say whether a sheet has two of the three headers, so that a missing one gets its message."""
    return any(score > 1 for _, score in _scores(source.sheets, source.hints))


def is_surely_a_table(source: Source) -> bool:
    """Say whether the file can only be a table.

    An open question then stops the run, even if some other form could read a part.
    """
    names = {named_kind(sheet, source.hints) for sheet in source.sheets}
    if source.content.kind == "folder" and "routings" not in names and not source.hints.sheets:
        remedy = "Add one, or name the file that holds the operations: --sheet routings=NAME."
        raise InputError("it cannot be read without a file Routings.csv", remedy)
    scores = _scores(source.sheets, source.hints)
    return not source.content.text and any(score == 3 for _, score in scores)


def named_kind(sheet: Sheet, hints: Hints) -> str | None:
    name = re.sub(r"^\d+|[\W_]|s$", "", folded(sheet.name))
    return hints.kinds.get(plain(sheet.name)) or _BY_NAME.get(name)


def by_kind(sheets: list[Sheet], hints: Hints, operations: Sheet | None) -> dict[str, list[Sheet]]:
    """Sort the sheets by their kinds, and leave out those of no known kind."""
    found: dict[str, list[Sheet]] = {kind: [] for kind in SHEET_KINDS}
    found["routings"] = [operations] if operations else _routings(sheets, hints)
    for sheet in sheets:
        taken = any(sheet.name == routing.name for routing in found["routings"])
        if not taken and (kind := _kind_of(sheet, hints)) not in (None, "routings"):
            found[str(kind)].append(sheet)
    return found


def _kind_of(sheet: Sheet, hints: Hints) -> str | None:
    kind, is_said = named_kind(sheet, hints), plain(sheet.name) in hints.kinds
    if kind in ("shifts", "hours"):
        cells = [cell for row in sheet.rows[:100] for cell in row.cells]
        if not any(map(looks_like_a_date, cells)):
            kind = "shifts"
        elif kind == "shifts" and not is_said and not header_score(sheet, ["days"], hints):
            return "closed" if _REASON_TO_CLOSE.search(folded(str(cells), 10_000)) else None
    is_a_matrix = kind == "changeovers" and matrix_header(sheet)
    if kind is None or kind in ("settings", "pins", "progress") or is_said or is_a_matrix:
        return kind
    if kind in ("people", "tools"):  # a list of telephone numbers is none
        says_more = header_score(sheet, HEADED_BY[kind][1:], hints)
        return kind if says_more or folded(sheet.name) == kind else None
    naming = {"orders": ["job"], "machines": ["machine"]}.get(kind, HEADED_BY[kind])
    has_names = kind == "machines" and header_score(sheet, HEADED_BY[kind], hints)
    return kind if has_names or header_score(sheet, naming, hints) else None


def _scores(sheets: list[Sheet], hints: Hints) -> list[tuple[Sheet, int]]:
    """Count the three headers in each sheet that may hold the operations."""
    found = []
    for sheet in sheets:
        score, kind = header_score(sheet, OF_OPERATIONS, hints), named_kind(sheet, hints)
        may_pass = score == 3 and kind not in ("pins", "progress")
        is_other = sheets[1:] and kind not in (None, "routings") and not may_pass
        if not is_other and (hints.form or not wide_header(sheet)):
            found.append((sheet, score))
    return found


def _routings(sheets: list[Sheet], hints: Hints) -> list[Sheet]:
    scores = _scores(sheets, hints)
    if not scores:
        remedy = "Add one with Product, Step, Machine and Duration. See `jspga template`."
        raise InputError("it cannot be read without a sheet or file called Routings", remedy)
    said = [sheet for sheet, _ in scores if hints.kinds.get(plain(sheet.name)) == "routings"]
    named = [sheet for sheet, n in scores if named_kind(sheet, hints) == "routings" and n > 1]
    if hints.sheets:
        unnamed = [sheet for sheet, _ in scores if named_kind(sheet, hints) in (None, "routings")]
        return unnamed or [sheet for sheet, _ in scores]
    most = max(score for _, score in scores)
    best = [sheet for sheet, score in scores if score == most and (most == 3 or not named)]
    if named and (most < 3 or any(sheet is other for sheet in named for other in best)):
        return [*named, *(sheet for sheet in said if sheet not in named)]
    if best[1:]:
        cause = f"the sheets {listed(quoted(sheet.name) for sheet in best)} each hold a table"
        raise InputError(cause, "Choose one with --sheet NAME, or repeat that to read several.")
    return [*best, *(sheet for sheet in said if sheet not in best)]
