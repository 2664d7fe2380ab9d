"""Writes the SQL that says which rows make the steps: the joins, the filters and their checks."""

from collections.abc import Iterator
from typing import Any

from jspga.formats.source.cells import text_of
from jspga.model.errors import InputError, listed
from jspga.planner.mapping.answers import Answers, Column
from jspga.planner.mapping.database import sql_literal, sql_name, sql_text

Link = tuple[Column, Column]


class StepRows:
    """The rows begin at the table of the orders, so that no join can lose an order.

    Make them once every other column of the steps is known, since a filter goes by their kinds.
    """

    def __init__(self, answers: Answers, order: Column, steps: str, machine: Column) -> None:
        self._answers, self._steps = answers, steps
        pairs = (
            link for link in answers.items("links") if isinstance(link, list) and len(link) == 2
        )
        links = [(answers.checked(a), answers.checked(b)) for a, b in pairs if a and b]
        self._links = _links_by_table(order.table, links)
        self.tables = [order.table, *self._links]
        self.values: dict[Column, list[str]] = {}  # all that each filter's column may hold
        self._filters = list(map(self._filter, answers.entries("filters")))
        # A filter on a list of machines takes machines away from a step, and never the step itself.
        self._of_machines = machine.table if machine.table not in (order.table, steps) else None
        if apart := {steps, *(column.table for column in answers.kinds)}.difference(self.tables):
            cause = f"nothing says how {listed(sorted(apart))} belongs with {order.table}"
            remedy = "Choose two columns that are equal in rows that belong together."
            raise InputError(cause, remedy)

    def clauses(self, *further: str) -> list[str]:
        """Give the lines of FROM and WHERE, with any further conditions."""
        conditions = [sql for table, sql in self._filters if table != self._of_machines]
        return [*self._joins(), *_where([*conditions, *further])]

    def checks(self, required: list[Column], is_summed: bool) -> Iterator[tuple[str, str]]:
        """Yield named queries that find mistakes.

        Each step needs a value in the `required` columns, which begin with its order and machine.
        """
        cases = [
            f"WHEN {sql_name(table)}.rowid IS NULL THEN {self._lack_of(table)}"
            for table in self._links
            if table in (self._steps, *(column.table for column in required))
        ]
        cases += (
            f"WHEN {column.sql} IS NULL THEN {sql_literal(f'{column.header} is blank')}"
            for column in dict.fromkeys(required)
        )
        mistake = "\n  ".join(["SELECT CASE", *cases]) + '\nEND AS "the mistake"'
        yield "blanks", _query(mistake, *self.clauses('"the mistake" IS NOT NULL'))
        row = f"{sql_name(self._steps)}.rowid"
        if self._steps != self.tables[0] and self._answers["strays"] != "left out":
            joined = " ".join([f"SELECT {row}", *self._joins(), f"WHERE {row} IS NOT NULL"])
            own = [sql for table, sql in self._filters if table == self._steps]
            message = sql_literal(f"this step belongs to no row of {self.tables[0]}")
            where = _where([*own, f"{row} NOT IN ({joined})"])
            yield "strays", _query(f"SELECT {message} FROM {sql_name(self._steps)}", *where)
        if is_summed and self._links:
            message = sql_literal("a link repeats this row, so its time would be added twice")
            groups = f"GROUP BY {row}, {required[0].sql}, {required[1].sql} HAVING count(*) > 1"
            yield "repeats", _query(f"SELECT {message}", *self.clauses(), groups)

    def _joins(self) -> list[str]:
        lines = [f"FROM {sql_name(self.tables[0])}"]
        for table, links in self._links.items():
            terms = [f"{earlier.sql} = {own.sql}" for earlier, own in links]
            terms += (sql for own, sql in self._filters if own == table == self._of_machines)
            lines.append(f"LEFT JOIN {sql_name(table)} ON {' AND '.join(terms)}")
        return lines

    def _lack_of(self, table: str) -> str:
        """Write the sentence for a row that has no partner in a table."""
        earlier, own = self._links[table][0]
        words = sql_literal(f"no row of {table} that counts has the {own.header} ")
        return f"{words} || quote(text({earlier.sql}))"

    def _filter(self, rule: dict[str, Any]) -> tuple[str, str]:
        """Give a filter's table and the condition for a row that counts, and record its values."""
        column = self._answers.checked(rule["column"])
        if rule.get("when") in ("filled", "blank"):  # which says when a row is left out
            return column.table, f"{column.sql} IS {'NOT ' * (rule['when'] == 'blank')}NULL"
        kinds = {column.header: self._answers.kinds[column]}
        table = self._answers.tables[column.table].with_keys(kinds=kinds)
        queried = (sql_text(value) or "" for value in table.values(column.header))
        by_cell = dict(zip(map(text_of, table.cells(column.header)), queried, strict=True))

        def as_queried(key: str, default: list[str]) -> list[str]:
            cells = rule[key] if isinstance(rule.get(key), list) else default
            return [by_cell.get(str(cell), str(cell)) for cell in cells]

        dropped = as_queried("dropped", [])
        self.values[column] = sorted({*as_queried("known", list(by_cell)), *dropped})
        texts = ", ".join(map(sql_literal, dropped))
        return column.table, f"coalesce(text({column.sql}), '') NOT IN ({texts})"


def _links_by_table(first: str, links: list[Link]) -> dict[str, list[Link]]:
    """Give each table that the links lead to, with its links from the tables before it."""
    both_ways = [*links, *((b, a) for a, b in links)]
    reached, found = [first], {}
    for table in reached:  # which grows meanwhile
        for new in (b.table for a, b in both_ways if a.table == table):
            if new not in reached:
                found[new] = [(a, b) for a, b in both_ways if a.table in reached and b.table == new]
                reached.append(new)
    return found


def _where(conditions: list[str]) -> list[str]:
    return ["WHERE " + "\n  AND ".join(conditions)] if conditions else []


def _query(*lines: str) -> str:
    return "\n".join([*lines, ""])
