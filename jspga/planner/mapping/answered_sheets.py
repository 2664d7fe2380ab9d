"""Writes a mapping's sheets from answers to plain questions, so that nobody types SQL."""

from collections.abc import Iterator
from typing import Any

from jspga.model.errors import InputError
from jspga.planner.mapping.answers import Answers, Column, further_sheet
from jspga.planner.mapping.database import sql_literal, sql_name
from jspga.planner.mapping.source_tables import DATE, DURATION, NUMBER, TEXT
from jspga.planner.mapping.step_rows import StepRows, query_of, row_of

# The kind of a column in each unit, and the SQL that turns its values into minutes.
_UNITS = {
    "seconds": (NUMBER, " / 60"),
    "minutes": (NUMBER, ""),
    "hours": (NUMBER, " * 60"),
    "written": (DURATION, ""),
}
_FURTHER = {"release": ("Release", DATE), "due": ("Due", DATE), "needs": ("Needs", TEXT)}


class AnsweredSheets:
    """Holds the `sheets` and the `checks` of the mapping for some answers."""

    def __init__(self, answers: Answers) -> None:
        self.answers, self._is_summed = answers, answers["repeats"] == "sum"
        order, machine = answers.column("order", TEXT), answers.column("machine", TEXT)
        self._step = answers.column("step", TEXT) if answers["step"] else None
        self._mistakes: dict[str, str] = {}  # in words, by their conditions in SQL
        for column in filter(None, [order, machine, self._step]):
            self._require_filled(column)
        keys = {"Order": order, "Machine": machine}
        for key, (header, kind) in _FURTHER.items():
            keys |= {header: answers.column(key, kind)} if answers[key] else {}
        duration, self._steps = self._duration(), self._table_of_steps()
        self.rows = StepRows(answers, order.table, self._steps)
        self.checks = dict(self._checks(order, machine))
        self.sheets = {"Settings": self._settings(), "Routings": self._routings(keys, duration)}
        self.sheets |= self._further_sheets()
        if self.sheets.keys() - {"Settings", "Routings"} and machine.table != self._steps:
            # The other sheets may name a machine that has no work today.
            every = f"SELECT DISTINCT {machine.sql} AS Machine FROM {sql_name(machine.table)}"
            self.sheets.setdefault("Machines", f"{every} WHERE {machine.sql} IS NOT NULL")

    def _checks(self, order: Column, machine: Column) -> Iterator[tuple[str, str]]:
        yield "rows", self.rows.mistakes(self._mistakes)
        if self._steps != order.table and self.answers["strays"] != "left out":
            yield "strays", self.rows.strays()
        if self._is_summed and self.rows.tables[1:]:
            groups = f"{row_of(self._steps)}, {order.sql}, {machine.sql} HAVING count(*) > 1"
            yield (
                "repeats",
                self._of_groups(
                    "a link repeats this row, so its time would be added twice", groups
                ),
            )
        is_a_log = self.answers["length"] == "between"  # in which each machine's work is a step
        if self._is_summed and self._step and machine.table == self._steps and not is_a_log:
            groups = f"{order.sql}, {self._step.sql} HAVING count(DISTINCT {machine.sql}) > 1"
            yield (
                "machines",
                self._of_groups("the stretches of this step are on several machines", groups),
            )

    def _of_groups(self, words: str, groups: str) -> str:
        return query_of(f"SELECT {sql_literal(words)}", *self.rows.clauses(), f"GROUP BY {groups}")

    def _settings(self) -> Any:
        start = str(self.answers["start"] or "").replace("T", " ")
        objective = "tardiness" if self.answers["due"] else ""
        settings = {"Start": start, "Unit": "minutes", "Objective": objective}
        return {key: value for key, value in settings.items() if value}

    def _further_sheets(self) -> Iterator[tuple[str, Any]]:
        if self.answers["person"]:
            names, skills = self.answers.column("person", TEXT), self.answers.column("skills", TEXT)
            if names.table != skills.table:
                cause = "the people and their skills are in two tables"
                raise InputError(cause, "Choose one for both.")
            columns = {"Name": names.header, "Skills": skills.header}
            yield "People", {"from": names.table, "columns": columns}
        for name, table in self.answers.tables.items():
            if name in self.answers.items("sheets") and (sheet := further_sheet(table)):
                yield sheet, {"from": name}

    def _table_of_steps(self) -> str:
        """Name the table that has a row for each step."""
        if self._step:
            return self._step.table
        if len(tables := {column.table for column in self.answers.kinds}) == 1:
            return tables.pop()
        if self.answers["steps"] not in tuple(self.answers.tables):
            raise InputError("nothing says which table has a row for each step", "Choose it.")
        return str(self.answers["steps"])

    def _routings(self, keys: dict[str, Column], duration: str) -> str:
        columns = {header: column.sql for header, column in keys.items()}
        columns["Step"] = self._step_number(keys["Order"], keys["Machine"])
        columns["Duration"] = f"sum({duration})" if self._is_summed else duration
        selection = ",\n".join(f"  {sql} AS {sql_name(name)}" for name, sql in columns.items())
        lines = ["SELECT DISTINCT" if self.answers["repeats"] == "once" else "SELECT", selection]
        lines += self.rows.clauses()
        if self._is_summed and self._step:
            lines.append(f"GROUP BY {', '.join(key.sql for key in (*keys.values(), self._step))}")
        return "\n".join(lines) + "\n"

    def _step_number(self, order: Column, machine: Column) -> str:
        """Give a step's number, from its column, its first start in a log, or the rows' order."""
        if self.answers["repeats"] in ("sum", "once") and not self._step:
            raise InputError("repeats cannot be told without the step", "Choose its column.")
        if self.answers["length"] == "between":
            begin = self.answers.column("begin", DATE).sql
            first = f"min({begin})" if self._is_summed else begin
            ranking = f"{first}, {(self._step or machine).sql}"
        elif self._step:
            return self._step.sql
        else:
            ranking = row_of(self._steps)
        return f"dense_rank() OVER (PARTITION BY {order.sql} ORDER BY {ranking})"

    def _duration(self) -> str:
        """Give a step's minutes."""
        if self.answers["length"] == "between":
            begin, end = (self._filled(key, DATE) for key in ("begin", "end"))
            self._mistakes[f"{end} < {begin}"] = "it ends before it begins"
            return f"(strftime('%s', {end}) - strftime('%s', {begin})) / 60.0"
        if not (times := self.answers.entries("times")):
            raise InputError("no column is chosen for how long a step takes", "Choose one.")
        return " + ".join(map(self._minutes, times))

    def _minutes(self, time: dict[str, Any]) -> str:
        header = self.answers.checked(time["column"]).header
        if str(time.get("unit")) not in _UNITS:
            raise InputError(f"no unit is chosen for {header}", "Choose one.")
        if time.get("per") not in ("step", "piece"):
            raise InputError(f"{header} may be for the whole step, or for a piece", "Choose which.")
        kind, to_minutes = _UNITS[time["unit"]]
        column, may_be_blank = (
            self.answers.checked(time["column"], kind),
            time.get("blank") == "zero",
        )
        if not may_be_blank:
            self._require_filled(column)
        sql = (f"coalesce({column.sql}, 0)" if may_be_blank else column.sql) + to_minutes
        if time["per"] == "piece":
            sql += f" * {self._filled('quantity', NUMBER)}"
        if time["per"] == "piece" and self.answers["base"]:
            sql += f" / {(base := self._filled('base', NUMBER))}"
            self._mistakes[f"{base} <= 0"] = "the time is for no piece at all"
        return sql

    def _filled(self, key: str, kind: str) -> str:
        """Give the SQL of a column in which no step may have a blank."""
        self._require_filled(column := self.answers.column(key, kind))
        return column.sql

    def _require_filled(self, column: Column) -> None:
        self._mistakes[f"{column.sql} IS NULL"] = f"{column.header} is blank"
