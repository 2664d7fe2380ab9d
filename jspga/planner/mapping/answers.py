"""Writes a mapping's sheets from answers to plain questions, so that nobody types SQL."""

from collections.abc import Iterator, Mapping
from typing import Any

from jspga.formats.source.cells import text_of
from jspga.formats.tables.hints import SHEET_KINDS
from jspga.model.errors import InputError, listed
from jspga.planner.mapping.database import sql_name, sql_text
from jspga.planner.mapping.source_tables import DATE, DURATION, MIXED, NUMBER, TEXT, Table

Column = tuple[str, str]  # a table's name, and a header

# The kind of a column in each unit, and the SQL that turns its values into minutes.
_UNITS = {
    "seconds": (NUMBER, " / 60"),
    "minutes": (NUMBER, ""),
    "hours": (NUMBER, " * 60"),
    "written": (DURATION, ""),
}
_FURTHER = {"release": ("Release", DATE), "due": ("Due", DATE), "needs": ("Needs", TEXT)}
_ROWS_THAT_COUNT = {"filled": "IS NULL", "blank": "IS NOT NULL"}  # by which rows are left out


class Answers:
    """Holds the sheets for the answers that importer/scripts/importer.js describes.

    The answers come from a page or a file, so each is checked before it is used.
    """

    def __init__(self, given: Any, tables: Mapping[str, Table]) -> None:
        self._given, self._tables = given if isinstance(given, dict) else {}, tables
        self.kinds: dict[Column, str] = {}  # of every column that the sheets use
        self.values: dict[Column, list[str]] = {}  # all that each filter's column holds today
        self.joined = [self._use_answer("order", TEXT)[0]]  # the tables of the steps' query
        self.joins = self._joins()
        self.conditions = [self._condition(rule) for rule in self._entries("filters")]
        self.sheets = {"Settings": self._settings(), "Routings": self._routings()}
        self.sheets |= self._further_sheets()

    def from_and_where(self) -> list[str]:
        """Give those clauses' lines. They begin at the orders, so that a join loses no order."""
        where = ["WHERE " + "\n  AND ".join(self.conditions)] if self.conditions else []
        return [f"FROM {sql_name(self.joined[0])}", *self.joins, *where]

    def _settings(self) -> Any:
        start = str(self._given.get("start") or "").replace("T", " ")
        objective = "tardiness" if self._given.get("due") else ""
        settings = {"Start": start, "Unit": "minutes", "Objective": objective}
        return {key: value for key, value in settings.items() if value}

    def _further_sheets(self) -> Iterator[tuple[str, Any]]:
        if self._given.get("person"):
            names, skills = self._use_answer("person", TEXT), self._use_answer("skills", TEXT)
            if names[0] != skills[0]:
                cause = "the people and their skills are in two tables"
                raise InputError(cause, "Choose one for both.")
            yield "People", {"from": names[0], "columns": {"Name": names[1], "Skills": skills[1]}}
        for name, table in self._tables.items():
            if name in self._list("sheets") and (sheet := further_sheet(table)):
                yield sheet, {"from": name}

    def _joins(self) -> list[str]:
        """Join each table that the links lead to, and add it to `joined`."""
        pairs = (link for link in self._list("links") if isinstance(link, list) and len(link) == 2)
        links = [(self._use(a), self._use(b)) for a, b in pairs if a and b]
        lines = []
        for table in self.joined:  # which grows meanwhile
            for here, there in (*links, *(link[::-1] for link in links)):
                if here[0] == table and there[0] not in self.joined:
                    self.joined.append(there[0])
                    own = (pair for pair in links if self._is_completed(pair, there[0]))
                    equal = " AND ".join(f"{_sql(a)} = {_sql(b)}" for a, b in own)
                    lines.append(f"LEFT JOIN {sql_name(there[0])} ON {equal}")
        return lines

    def _is_completed(self, link: tuple[Column, Column], newest: str) -> bool:
        """Tell whether a link joins the newest table to one that was joined before it."""
        tables = {table for table, _ in link}
        return newest in tables and tables <= set(self.joined)

    def _condition(self, rule: dict[str, Any]) -> str:
        """Write which rows count by one column, and record the values among which was chosen."""
        name, header = column = self._use(rule["column"])
        if test := _ROWS_THAT_COUNT.get(str(rule.get("when"))):
            return f"{_sql(column)} {test}"
        table = self._tables[name].with_keys(kinds={header: self.kinds[column]})
        queried = (sql_text(value) or "" for value in table.values(header))
        by_cell = dict(zip(map(text_of, table.cells(header)), queried, strict=True))
        ticked = rule["dropped"] if isinstance(rule.get("dropped"), list) else []
        dropped = [by_cell.get(str(cell), str(cell)) for cell in ticked]
        self.values[column] = sorted({*by_cell.values(), *dropped})
        texts = ", ".join("'" + text.replace("'", "''") + "'" for text in dropped)
        return f"coalesce(text({_sql(column)}), '') NOT IN ({texts})"

    def _routings(self) -> str:
        keys = {"Order": self._sql_of("order", TEXT), "Machine": self._sql_of("machine", TEXT)}
        for key, (header, kind) in _FURTHER.items():
            if self._given.get(key):
                keys[header] = self._sql_of(key, kind)
        repeats, duration = self._given.get("repeats"), self._duration()
        columns = keys | {"Step": self._step(keys["Order"], keys["Machine"])}
        columns["Duration"] = f"sum({duration})" if repeats == "sum" else duration
        selection = ",\n".join(f"  {sql} AS {sql_name(name)}" for name, sql in columns.items())
        lines = ["SELECT DISTINCT" if repeats == "once" else "SELECT", selection]
        lines += self.from_and_where()
        if repeats == "sum":
            lines.append(f"GROUP BY {', '.join([*keys.values(), *self._step_column()])}")
        if apart := {table for table, _ in self.kinds}.difference(self.joined):
            cause = f"nothing says how {listed(sorted(apart))} belongs with {self.joined[0]}"
            remedy = "Choose two columns that are equal in rows that belong together."
            raise InputError(cause, remedy)
        return "\n".join(lines) + "\n"

    def _step(self, order: str, machine: str) -> str:
        """Give a step's number, from its column, its first start in a log, or the rows' order."""
        repeats, named = self._given.get("repeats"), self._step_column()
        if repeats in ("sum", "once") and not named:
            raise InputError("repeats cannot be told without the step", "Choose its column.")
        if self._given.get("length") == "between":
            begin = self._sql_of("begin", DATE)
            ranking = f"{f'min({begin})' if repeats == 'sum' else begin}, {[*named, machine][0]}"
        elif named:
            return named[0]
        else:
            ranking = f"{sql_name(self._use(self._entries('times')[0]['column'])[0])}.rowid"
        return f"dense_rank() OVER (PARTITION BY {order} ORDER BY {ranking})"

    def _step_column(self) -> list[str]:
        return [self._sql_of("step", TEXT)] if self._given.get("step") else []

    def _duration(self) -> str:
        """Give a step's minutes."""
        if self._given.get("length") == "between":
            begin, end = (f"strftime('%s', {self._sql_of(key, DATE)})" for key in ("begin", "end"))
            return f"({end} - {begin}) / 60.0"
        if not (times := self._entries("times")):
            raise InputError("no column is chosen for how long a step takes", "Choose one.")
        return " + ".join(map(self._minutes, times))

    def _minutes(self, time: dict[str, Any]) -> str:
        if str(time.get("unit")) not in _UNITS:
            raise InputError(f"no unit is chosen for {self._use(time['column'])[1]}", "Choose one.")
        kind, to_minutes = _UNITS[time["unit"]]
        sql = _sql(self._use(time["column"], kind))
        sql = (f"coalesce({sql}, 0)" if time.get("blank") == "zero" else sql) + to_minutes
        if time.get("per") not in ("step", "piece"):
            cause = f"{self._use(time['column'])[1]} may be for the whole step, or for each piece"
            raise InputError(cause, "Choose which.")
        if time["per"] == "piece":
            sql += f" * {self._sql_of('quantity', NUMBER)}"
            sql += f" / {self._sql_of('base', NUMBER)}" if self._given.get("base") else ""
        return sql

    def _list(self, key: str) -> list[Any]:
        return value if isinstance(value := self._given.get(key), list) else []

    def _entries(self, key: str) -> list[dict[str, Any]]:
        """Give those of the times, or of the filters, for which a column is chosen."""
        return [own for own in self._list(key) if isinstance(own, dict) and own.get("column")]

    def _sql_of(self, key: str, kind: str) -> str:
        return _sql(self._use_answer(key, kind))

    def _use_answer(self, key: str, kind: str) -> Column:
        if not self._given.get(key):
            raise InputError(f"no column is chosen for the {key}", "Choose one.")
        return self._use(self._given[key], kind)

    def _use(self, given: Any, kind: str | None = None) -> Column:
        """Check a column, and record its kind, which by default is the one that it has today."""
        if not (isinstance(given, list) and len(given) == 2 and given[0] in tuple(self._tables)):
            raise InputError("a column is missing", "Choose one.")
        column = str(given[0]), str(given[1])
        today = self._tables[column[0]].kind(column[1])
        if column not in self.kinds or kind in (NUMBER, DURATION, DATE):
            self.kinds[column] = kind or (TEXT if today == MIXED else today)
        return column


def further_sheet(table: Table) -> str | None:
    """Name the planner's sheet that a table is called after, if it adds to the orders and steps."""
    name = (table.sheet.name or table.source.path.stem).lower()
    is_further = name in SHEET_KINDS and name not in ("settings", "orders", "routings")
    return name.title() if is_further else None


def _sql(column: Column) -> str:
    return ".".join(map(sql_name, column))
