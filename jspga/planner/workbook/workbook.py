"""Sorts a file's tables by kind, claims their columns, and keeps what holds for all of them."""

from dataclasses import replace
from datetime import datetime

from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.source.cells import Sheet
from jspga.formats.source.dates import Dates, is_time_of_day
from jspga.formats.tables.headers import sounds_like_a_time
from jspga.formats.tables.hints import Hints, plain
from jspga.formats.tables.problems import Problems, flag
from jspga.formats.tables.roles.catalogue import ROLES
from jspga.formats.tables.roles.role import Unit
from jspga.formats.tables.table import Table, require_named_columns, table_of
from jspga.model.errors import InputError, listed, quoted
from jspga.model.terms import WITH_DUE_DATES, factors_of
from jspga.model.times import Time
from jspga.planner.workbook import columns, further_columns, kinds
from jspga.planner.workbook.settings import Settings


class Workbook:
    """Holds a file's tables and settings.

    A workbook *is plain* if it is one table with no dates, waits or assembly. Such a table keeps
    its own unit, and its numbered jobs and machines go by their numbers.
    """

    def __init__(self, source: Source, draft: Draft, operations: Sheet | None) -> None:
        self.source, self.draft, self.hints = source, draft, source.hints
        self.problems = Problems(source.sheets)
        self.units_seen: set[Time] = set()  # in seconds, of all the times that were read
        self.start: datetime | None = None
        self.closed_orders: dict[str, str | None] = {}  # with their products
        self.pinned_in: list[str] = []  # the places of the pins that count
        found = kinds.by_kind(source.sheets, self.hints, operations) | {"added": list[Sheet]()}
        draft.sheets += [sheet for sheets in found.values() for sheet in sheets]
        self.settings = Settings(found.pop("settings"), self.hints, self.problems)
        factors = factors_of(self.hints.objective or self.settings.objective or "makespan")
        self.asks_for_tardiness = any(getattr(factors, term) for term in WITH_DUE_DATES)
        self.asks_for_flow = bool(factors.flow_time)
        self.tables = {kind: [self._table(kind, sheet) for sheet in found[kind]] for kind in found}
        self.bare_lists: dict[str, list[Table]] = {}  # by kind; they are not used
        require_named_columns([*source.sheets, *found["routings"]], self.hints)
        self.is_plain = self._claim_columns()
        self.problems.raise_any()  # with a column lacking, all else would only follow from that
        draft.as_listed = not self.is_plain
        self._ask_about_other_settings()

        tables = [table for some in self.tables.values() for table in some]
        roles = [name for name, role in ROLES.items() if role.is_a_moment or role.unit is Unit.DATE]
        cells = {cell for table in tables for role in roles for cell in table.column(role)}
        sheet, where, start = self.settings.start or (tables[0].sheet, "", "")
        self.dates = Dates([start, *cells], self.hints.dates, sheet.epoch)
        if self.settings.start:
            with self.problems.catching(sheet, where):
                self.start = self.dates(start)
        self.is_started = bool(self.start)  # the file itself says when the plan begins

    def add_orders(self, sheet: Sheet) -> None:
        """Take a sheet of further orders, which the floor has added."""
        self.tables["added"].append(table := self._table("added", sheet))
        columns.claim(table, "added", self.tables, self.draft)

    def _table(self, kind: str, sheet: Sheet) -> Table:
        hints = Hints() if sheet.file else self.hints
        return table_of(sheet, kinds.HEADED_BY[kind], hints, self.problems)

    def _ask_about_other_settings(self) -> None:
        for sheet, row, name in self.settings.others:
            is_timed = sounds_like_a_time(name) or any(map(is_time_of_day, row.cells))
            if is_timed and not self.hints.ignores(name):
                cause = f"{quoted(name)} is no setting, and speaks of time"
                self.problems.ask(sheet, row.where, cause, {flag("ignore", name): "it may be left"})
            self.draft.notes.append(f"ignored the setting {quoted(name)} of {sheet.place}")

    def _claim_columns(self) -> bool:
        """Give every table's columns their roles, and return whether the workbook is plain."""
        tables = self.tables
        others = [(kind, table) for kind in tables if kind != "routings" for table in tables[kind]]
        for kind, table in others:
            with self.problems.catching(table.sheet):
                columns.claim(table, kind, tables, self.draft)
        # A bare list of orders or of machines says nothing that the routings do not.
        is_plain = (
            all(kind in ("orders", "machines") and len(table.columns) < 2 for kind, table in others)
            and not (self.settings.start or self.settings.unit or self.source.floor)
            and self.source.content.kind not in ("folder", "mapping")
        )
        if is_plain:
            self.bare_lists = {kind: tables[kind] for kind in ("orders", "machines")}
            tables["orders"] = tables["machines"] = []
        for table in tables["routings"]:
            with self.problems.catching(table.sheet):
                columns.claim_routings(table, tables, self.draft)
                if is_plain and columns.goes_beyond_numbers(table, self.asks_for_tardiness):
                    is_plain = False
        return is_plain

    def seconds(self, moment: datetime | Time) -> Time:
        """Count a date from the plan's start. A number counts from there already."""
        if not isinstance(moment, datetime):
            return moment
        assert self.start
        return round((moment - self.start).total_seconds())

    def list_columns(self, table: Table) -> None:
        """Say in the draft what was used of a table, and what was not."""
        sheet, draft = table.sheet, self.draft
        of = f" of {sheet.place}" if sheet.name else ""
        roles = ", ".join(table.used())
        if roles:
            draft.used.append(f"{sheet.place} ({roles})" if sheet.name else roles)
        if table.above:
            places = listed((row.where for row in table.above), 5)
            draft.decoration.append(f"the title in {places}{of}")
        draft.notes += further_columns.notes_on(table)
        has_orders = any(table is own for own in self.tables["orders"] or self.tables["routings"])
        shown = min(table.offers("customer"), default=-1) if has_orders else -1
        unused = [index for index in table.unused() if index != shown or self.is_plain]
        begins_unnamed = unused[:1] == [0] and table.header.cell(0) == ""
        if begins_unnamed and len(set(table.cells(0))) == len(table.rows):
            draft.decoration.append("the rows' numbers in the first column")
            del unused[0]
        if unused:
            names = listed((quoted(table.name(index)) for index in unused), 12)
            draft.notes.append(f"ignored the column{'s' if unused[1:] else ''} {names}{of}")


def with_answers(source: Source) -> Source:
    """Add the answers in a sheet Settings to those that the flags gave."""
    hints = source.hints
    sheets = [sheet for sheet in source.sheets if kinds.named_kind(sheet, hints) == "settings"]
    if sheets and source.sheets[1:]:
        source = replace(source, hints=Settings(sheets, hints, Problems(sheets)).hints)
    names = [sheet.name for sheet in source.content.sheets]
    for name in source.hints.kinds.keys() - map(plain, names):
        raise InputError(f"it has no sheet {quoted(name)}", f"It has {listed(names) or 'none'}.")
    return source
