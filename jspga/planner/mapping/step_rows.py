"""Writes the SQL that says which rows make the steps: the joins, the filters and their checks."""

from typing import Any

from jspga.formats.source.cells import text_of
from jspga.model.errors import InputError, listed
from jspga.planner.mapping.answers import Answers, Column
from jspga.planner.mapping.database import sql_literal, sql_name, sql_text

Link = tuple[Column, Column]


class StepRows:
    """The rows begin at the table of the orders, and every other table is joined to them.

    A filter on the orders or the steps leaves out steps. One on any other table only takes rows
    from that table, and an answer says what becomes of a step that then has none there.
    Make the rows once every other column of the steps is known, since a filter goes by their kinds.
    """

    def __init__(self, answers: Answers, orders: str, steps: str) -> None:
        self._answers, self._steps = answers, steps
        pairs = (
            link for link in answers.items("links") if isinstance(link, list) and len(link) == 2
        )
        links = [(answers.checked(a), answers.checked(b)) for a, b in pairs if a and b]
        self._links = _links_by_table(orders, links)
        self.tables = [orders, *self._links]
        self.values: dict[Column, list[str]] = {}  # all that each filter's column may hold
        self._filters = list(map(self._filter, answers.entries("filters")))
        if apart := {steps, *(column.table for column in answers.kinds)}.difference(self.tables):
            cause = f"nothing says how {listed(sorted(apart))} belongs with {orders}"
            remedy = "Choose two columns that are equal in rows that belong together."
            raise InputError(cause, remedy)

    def clauses(self) -> list[str]:
        """Give the lines of FROM and WHERE."""
        return [*self._joins(), *_where(self._conditions(self._filters_on(self._steps)))]

    def mistakes(self, mistakes: dict[str, str]) -> str:
        """Write a query that finds missing rows, and other mistakes by their conditions in SQL."""
        lacking = (table for table in self._links if not self._if_lacking(table))
        cases = {f"{row_of(table)} IS NULL": self._lack_of(table) for table in lacking}
        cases |= {condition: sql_literal(words) for condition, words in mistakes.items()}
        lines = ["SELECT CASE", *(f"  WHEN {test} THEN {words}" for test, words in cases.items())]
        # No filter on the steps may hide an order that has none.
        of_steps = [
            f"({row_of(self._steps)} IS NULL OR {sql})" for sql in self._filters_on(self._steps)
        ]
        where = _where([*self._conditions(of_steps), '"the mistake" IS NOT NULL'])
        return query_of(*lines, 'END AS "the mistake"', *self._joins(), *where)

    def strays(self) -> str:
        """Write a query that finds each step which counts, and belongs to no order."""
        row = row_of(self._steps)
        joined = " ".join([f"SELECT {row}", *self._joins(), f"WHERE {row} IS NOT NULL"])
        words = sql_literal(f"this step belongs to no row of {self.tables[0]}")
        where = _where([*self._filters_on(self._steps), f"{row} NOT IN ({joined})"])
        return query_of(f"SELECT {words} FROM {sql_name(self._steps)}", *where)

    def _conditions(self, of_steps: list[str]) -> list[str]:
        of_orders = self._filters_on(self.tables[0]) if self.tables[0] != self._steps else []
        needed = (table for table in self._links if self._if_lacking(table) == "left out")
        return [*of_orders, *of_steps, *(f"{row_of(table)} IS NOT NULL" for table in needed)]

    def _if_lacking(self, table: str) -> str | None:
        """Give the answer for a row with no partner in a table. None means that it is a mistake."""
        given = self._answers["lacking"]
        answer = given.get(table) if isinstance(given, dict) else None
        return str(answer) if answer in ("left out", "blank") else None

    def _filters_on(self, table: str) -> list[str]:
        return [sql for filtered, sql in self._filters if filtered == table]

    def _joins(self) -> list[str]:
        lines = [f"FROM {sql_name(self.tables[0])}"]
        for table, links in self._links.items():
            terms = [f"{earlier.sql} = {later.sql}" for earlier, later in links]
            terms += self._filters_on(table) if table != self._steps else []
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


def row_of(table: str) -> str:
    """Give the SQL for a row's number, by the name that a user's column is least likely to have."""
    return f"{sql_name(table)}._rowid_"


def _where(conditions: list[str]) -> list[str]:
    return ["WHERE " + "\n  AND ".join(conditions)] if conditions else []


def query_of(*lines: str) -> str:
    return "\n".join([*lines, ""])
