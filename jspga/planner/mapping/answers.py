"""Writes a mapping from answers to plain questions about the tables, so that nobody types SQL."""

from collections.abc import Iterator, Mapping
from typing import Any

from jspga.formats.source.cells import text_of
from jspga.formats.tables.hints import SHEET_KINDS
from jspga.model.errors import InputError, listed
from jspga.planner.mapping.queries import sql_name, sql_text
from jspga.planner.mapping.source_tables import DATE, NUMBER, TEXT, Table

Column = tuple[str, str]  # a table's name, and a header

_IN_MINUTES = {"seconds": " / 60", "minutes": "", "hours": " * 60"}
_REQUIRED = {"order": "the order", "machine": "the machine"}
_OF_A_STEP = {"machine": "Machine", "release": "Release", "due": "Due", "needs": "Needs"}


class Answers:
    """Holds the answers, as importer/scripts/importer.js describes them. None is trusted."""

    def __init__(self, given: Any, tables: Mapping[str, Table]) -> None:
        self._given, self._tables = given if isinstance(given, dict) else {}, tables
        self.used: dict[Column, str] = {}  # the columns that the sheets need, with their kinds
        self.joined: list[str] = []  # the tables of the steps' query

    def sheets(self) -> dict[str, Any]:
        for key, what in _REQUIRED.items():
            if not self._given.get(key):
                raise InputError(f"no column is chosen for {what}", "Choose one.")
        start = (
            {"Start": str(self._given["start"]).replace("T", " ")}
            if self._given.get("start")
            else {}
        )
        objective = {"Objective": "tardiness"} if self._given.get("due") else {}
        found: dict[str, Any] = {
            "Settings": start | {"Unit": "minutes"} | objective,
            "Routings": self._routings(),
        }
        if self._given.get("person"):
            name, skills = (
                self._column(self._given.get(key), TEXT) for key in ("person", "skills")
            )
            if name[0] != skills[0]:
                raise InputError(
                    "the people and their skills are in two tables", "Choose one for both."
                )
            found["People"] = {"from": name[0], "columns": {"Name": name[1], "Skills": skills[1]}}
        for table in self._list("sheets"):
            if table in self._tables and (kind := further_sheet(self._tables[table])):
                found[kind] = {"from": table}
        return found

    def source(self) -> str:
        """Give the FROM and the WHERE. They begin at the orders, so that none is lost in a join."""
        reached = [self._column(self._given["order"], TEXT)[0]]
        lines, links = [f"FROM {sql_name(reached[0])}"], list(self._links())
        for table in reached:  # which grows meanwhile
            for here, there in (*links, *(link[::-1] for link in links)):
                if here[0] == table and there[0] not in reached:
                    reached.append(there[0])
                    equal = [
                        f"{_sql(a)} = {_sql(b)}"
                        for a, b in links
                        if {a[0], b[0]} == {table, there[0]}
                    ]
                    lines.append(f"LEFT JOIN {sql_name(there[0])} ON {' AND '.join(equal)}")
        if dropped := self._list("dropped") if self._given.get("filter") else []:
            values = ", ".join(
                "'" + str(value).replace("'", "''") + "'" for value in self._as_queried(dropped)
            )
            lines.append(f"WHERE coalesce(text({self._sql_of('filter')}), '') NOT IN ({values})")
        self.joined = reached
        return "\n".join(lines)

    def _as_queried(self, texts: list[Any]) -> list[str]:
        """Write some cells of the filter's column as the query sees them, such as a date in ISO."""
        name, header = column = self._column(self._given["filter"])
        table = self._tables[name].with_kinds({header: self.used[column]})
        seen = dict(zip(map(text_of, table.cells(header)), table.values(header), strict=True))
        return [sql_text(seen.get(str(text), text)) or "" for text in texts]

    def _routings(self) -> str:
        order, duration = self._sql_of("order", TEXT), self._duration()
        terms = {
            header: self._sql_of(key, DATE if key in ("release", "due") else TEXT)
            for key, header in _OF_A_STEP.items()
            if self._given.get(key)
        }
        step = self._sql_of("step") if self._given.get("step") else self._row_number()
        is_summed, keys = self._given.get("repeats") == "sum", [order, step, *terms.values()]
        if self._given.get("length") == "between":  # The steps of a log go by their first starts.
            begin = (
                f"min({self._sql_of('begin', DATE)})" if is_summed else self._sql_of("begin", DATE)
            )
            tie = step if self._given.get("step") else terms["Machine"]
            step = f"dense_rank() OVER (PARTITION BY {order} ORDER BY {begin}, {tie})"
        elif not self._given.get("step"):
            if self._given.get("repeats") in ("sum", "once"):
                raise InputError("repeats cannot be told without the step", "Choose its column.")
            step = f"dense_rank() OVER (PARTITION BY {order} ORDER BY {step})"
        columns = {
            "Order": order,
            "Step": step,
            "Duration": f"sum({duration})" if is_summed else duration,
        }
        selection = ",\n".join(
            f"  {sql} AS {sql_name(name)}" for name, sql in (columns | terms).items()
        )
        lines = [
            "SELECT" + " DISTINCT" * (self._given.get("repeats") == "once"),
            selection,
            self.source(),
        ]
        if apart := {table for table, _ in self.used}.difference(self.joined):
            cause = f"nothing says how {listed(sorted(apart))} belongs with {self.joined[0]}"
            raise InputError(
                cause, "Choose two columns that are equal in rows that belong together."
            )
        return "\n".join([*lines, *[f"GROUP BY {', '.join(keys)}"] * is_summed]) + "\n"

    def _duration(self) -> str:
        """Give a step's minutes. Of several times, only the first must be filled in."""
        if self._given.get("length") == "between":
            begin, end = (f"strftime('%s', {self._sql_of(key, DATE)})" for key in ("begin", "end"))
            return f"({end} - {begin}) / 60.0"
        parts: list[str] = []
        for time in (
            time for time in self._list("times") if isinstance(time, dict) and time.get("column")
        ):
            if time.get("unit") not in tuple(_IN_MINUTES):
                raise InputError(f"no unit is chosen for {time['column'][-1]}", "Choose one.")
            sql = _sql(self._column(time["column"], NUMBER))
            sql = (f"coalesce({sql}, 0)" if parts else sql) + _IN_MINUTES[time["unit"]]
            if time.get("per") == "piece":
                sql += f" * {self._sql_of('quantity', NUMBER)}"
                sql += f" / {self._sql_of('base', NUMBER)}" if self._given.get("base") else ""
            parts.append(sql)
        if not parts:
            raise InputError("no column is chosen for how long a step takes", "Choose one.")
        return " + ".join(parts)

    def _row_number(self) -> str:
        is_timed = self._given.get("length") == "between"
        column = self._given.get("begin") if is_timed else self._list("times")[0].get("column")
        return f"{sql_name(self._column(column)[0])}.rowid"

    def _links(self) -> Iterator[tuple[Column, Column]]:
        for link in self._list("links"):
            if isinstance(link, list) and len(link) == 2 and all(link):
                yield self._column(link[0]), self._column(link[1])

    def _list(self, key: str) -> list[Any]:
        return value if isinstance(value := self._given.get(key), list) else []

    def _sql_of(self, key: str, kind: str | None = None) -> str:
        if not self._given.get(key):
            raise InputError(f"no column is chosen for the {key}", "Choose one.")
        return _sql(self._column(self._given[key], kind))

    def _column(self, given: Any, kind: str | None = None) -> Column:
        """Check a column, and note it as used. With no kind it keeps the one that it has today."""
        if not (isinstance(given, list) and len(given) == 2 and given[0] in tuple(self._tables)):
            raise InputError("a column is missing", "Choose one.")
        column = str(given[0]), str(given[1])
        own = self._tables[column[0]].kind(column[1]) or TEXT
        if column not in self.used or kind in (NUMBER, DATE):
            self.used[column] = kind or own
        return column


def further_sheet(table: Table) -> str | None:
    """Name the planner's sheet that a table is called after, if it adds to the orders and steps."""
    name = (table.sheet.name or table.source.path.stem).lower()
    is_further = name in SHEET_KINDS and name not in ("settings", "orders", "routings")
    return name.title() if is_further else None


def _sql(column: Column) -> str:
    return ".".join(map(sql_name, column))
