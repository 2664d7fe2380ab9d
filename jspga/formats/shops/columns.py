"""Finds a table's header, and the role of each column."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from jspga.formats.shops.hints import Hints
from jspga.formats.source.cells import Row, Sheet, is_numeric
from jspga.formats.source.delimited import HEADER_WITHIN
from jspga.model.errors import InputError, listed, located, quoted
from jspga.model.names import numbering

# For each role, the headers that can mean it. An earlier group wins over a later one.
_SYNONYMS = {
    "job": (
        "job",
        "workorder productionorder salesorder wo auftrag ジョブ 仕事",
        "order part product item lot batch commande trabajo 製品 品番 品名 注文",
    ),
    "step": (
        "step",
        "sequence seq operationsequence opseq operationorder oporder schritt etape paso 工順 順序",
        "operation op task stage position pos order arbeitsgang vorgang 工程 作業",
    ),
    "machine": (
        "machine",
        "resource workcenter workcentre workstation station equipment mach mc maschine "
        "arbeitsplatz maquina 機械 設備 マシン マシーン",
    ),
    "duration": (
        "duration",
        "processingtime processtime proctime processing runtime operationtime optime "
        "machiningtime dur pt dauer bearbeitungszeit duree duracion 処理時間 加工時間 作業時間",
        "time cycletime length hours hrs minutes mins seconds p zeit 時間 所要時間",
    ),
    "start": ("start", "starttime startat begin beginn anfang debut inicio 開始 開始時刻"),
    "end": ("end", "endtime finish finishtime completion completiontime stop ende fin 終了"),
}
_IDENTIFIER = re.compile(r"(id|no|nr|num|number|nummer|name|index|idx|code|番号|名)$")
_UNIT = re.compile(r"(in)?(h|hrs?|hours|m|mins?|minutes|s|secs?|seconds|ms|days|std)$")


@dataclass(frozen=True)
class Table:
    columns: dict[str, int]  # by role
    rows: list[Row]  # below the header
    ignored: list[str]  # the other headers
    point_is_decimal: bool

    def column(self, role: str) -> list[Any]:
        return [row.cell(self.columns[role]) for row in self.rows] if role in self.columns else []


def rank(header: Any, role: str) -> tuple[int, bool] | None:
    """How surely a header means a role, lowest first. Units, case and punctuation do not count."""
    text = unicodedata.normalize("NFKC", str(header)[:100]).casefold()
    text = re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", text).translate(str.maketrans("áéó", "aeo"))
    stem = (_IDENTIFIER if role in ("job", "step", "machine") else _UNIT).sub("", text)
    for group, words in enumerate(_SYNONYMS[role]):
        if text in words.split() or stem in words.split():
            return group, text not in words.split()
    return None


def roles_found(row: Row, roles: Sequence[str], hints: Hints) -> int:
    return sum(bool(_candidates(row, role, hints)) for role in roles)


def has_header(sheet: Sheet, required: Sequence[str], hints: Hints) -> bool:
    return roles_found(_header(sheet, required, hints), required, hints) == len(required)


def table_of(sheet: Sheet, required: Sequence[str], optional: Sequence[str], hints: Hints) -> Table:
    header = _header(sheet, required, hints)
    # A header that comes again is where two exports were joined.
    rows = [row for row in sheet.rows[sheet.rows.index(header) :] if row.cells != header.cells]
    columns: dict[str, int] = {}
    with located(header.where):
        for role in (*required, *optional):
            found = _candidates(header, role, hints)
            found = {index: rank for index, rank in found.items() if index not in columns.values()}
            if role == "step" and role not in hints.column:
                # "Operation" may hold Drill and Paint, which give no order.
                found = {i: rank for i, rank in found.items() if rank[0] < 2 or _ordinal(rows, i)}
            best = [index for index in found if found[index] == min(found.values())]
            if len(best) > 1:
                names = " and ".join(quoted(header.cells[index]) for index in best)
                raise InputError(f"{names} could be the {role}", f"Say --column {role}=HEADER.")
            if best:
                columns[role] = best[0]
            elif role in required or hints.column.get(role):
                cause = f"no {role} column among {listed(map(quoted, header.cells), 12)}"
                raise InputError(cause, f"Head one '{role}', or name it: --column {role}=HEADER.")
        if not rows:
            raise InputError("there is nothing below the header", "Add a row an operation.")
    others = (cell for index, cell in enumerate(header.cells) if index not in columns.values())
    _require_aligned(header, rows)
    return Table(columns, rows, [str(cell) for cell in others if cell], sheet.point_is_decimal)


def _header(sheet: Sheet, required: Sequence[str], hints: Hints) -> Row:
    return max(sheet.rows[:HEADER_WITHIN], key=lambda row: roles_found(row, required, hints))


def _candidates(row: Row, role: str, hints: Hints) -> dict[int, tuple[int, bool]]:
    cells = list(enumerate(row.cells[:500]))
    if role in hints.column:
        wanted = " ".join(hints.column[role].casefold().split())
        return {i: (0, False) for i, cell in cells if wanted and str(cell).casefold() == wanted}
    return {i: found for i, cell in cells if isinstance(cell, str) and (found := rank(cell, role))}


def _ordinal(rows: list[Row], index: int) -> bool:
    cells = {row.cell(index) for row in rows} - {""}
    return bool(cells) and (all(map(is_numeric, cells)) or bool(numbering(map(str, cells))))


def _require_aligned(header: Row, rows: list[Row]) -> None:
    """An unquoted 1,5 between commas would otherwise be read as 1."""
    width = len(header.cells)
    for row in rows:
        if len(row.cells) > width and row.where.startswith("line"):
            raise InputError(
                f"the row has {len(row.cells)} cells and the header {width}",
                "Give each column a header, and put quotes round any value with a comma in it.",
                row.where,
            )
