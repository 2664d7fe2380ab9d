"""Answers the questions of the planner's page, about the plan or the what-if that it shows."""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from typing import Any

from jspga.formats.schedules.result_file import record_of
from jspga.model.errors import InputError, collected_notes, quoted
from jspga.model.schedule import past_of
from jspga.planner.board.board import Board
from jspga.planner.board.state import State
from jspga.planner.decisions import advice, risk, what_if
from jspga.planner.decisions.baseline import Baseline, Source
from jspga.planner.decisions.findings import Findings, pages_of
from jspga.planner.decisions.load import load_of
from jspga.planner.decisions.measures import MORE_WEIGHT
from jspga.planner.decisions.new_order import entries_for, parts_in, quantity_in
from jspga.planner.decisions.questions import Enquiry, quoted_in, spread_of
from jspga.planner.decisions.quote import without_its_last_jobs
from jspga.planner.decisions.review import review_of
from jspga.planner.floor.entries import PLAN
from jspga.planner.replanning.old_plan import PlanSoFar, old_plan_of

QUESTION_NAMES = ("load", "risk", "advice", "review", "quote", "comparison")

_FIELDS = ("key", "order", "spread", "product", "quantity", "parts")
_MOST_ROWS = 20_000


class BoardQuestion:
    """Holds a page's question about one state. No answer changes or holds up the board."""

    def __init__(self, board: Board, state: State, name: str, given: Mapping[str, str]) -> None:
        self._board, self._state, self._name = board, state, name
        self._given = {key: given.get(key, "").strip() for key in _FIELDS}
        self._source = Source(board.file, state.standing)
        self._baseline = Baseline(
            state.schedule, state.old, self._source, state.record, board.freeze
        )
        self._more: dict[str, Any] = {}  # what the page needs besides the findings

    def findings(self) -> Findings:
        return self._answer()[0]

    def shown(self) -> dict[str, Any]:
        """Give the answer as `Findings` in scripts/findings.js describes it."""
        findings, more = self._answer()
        tables = [
            {"title": page.title, "header": page.header, "marked": list(page.marked)}
            | {"rows": [list(map(_cell, row)) for row in page.rows[:_MOST_ROWS]]}
            for page in pages_of(findings)
        ]
        return {"summary": findings.summary, "tables": tables, **more}

    def _answer(self) -> tuple[Findings, dict[str, Any]]:
        key, cache = (self._name, *self._given.values()), self._state.cache
        if key not in cache:
            plan = self._baseline.plan
            ways: dict[str, Callable[[], Findings]] = {
                "load": lambda: load_of(plan.instance, past_of(plan)),
                "risk": self._risk,
                "advice": self._advice,
                "review": lambda: review_of(self._baseline, is_the_accepted=True),
                "quote": self._quote,
                "comparison": self._comparison,
            }
            with collected_notes():
                cache[key] = ways[self._name](), self._more
        found: tuple[Findings, dict[str, Any]] = cache[key]
        return found

    def _risk(self) -> Findings:
        plan, now = self._baseline.plan, self._baseline.now
        spread = spread_of(self._percent(), plan.instance, self._source, now)
        return risk.risk_of(plan, spread or risk.ASSUMED)

    def _advice(self) -> Findings:
        advised = advice.advice_for(self._baseline, order := self._given["order"] or None)
        self._more["advice"] = [
            dict(words=own.words, effect=advice.effect_in_words(own, advised.plan, order))
            | {"changes": own.changes + self._its_plan(own)}
            for own in advised.advice
        ]
        return advice.findings_of(advised)

    def _its_plan(self, own: advice.Advice) -> list[dict[str, str]]:
        """Give the change by which a what-if takes the plan that a search has found, if any."""
        if own.kind != MORE_WEIGHT:
            return []
        return [{"kind": PLAN, "key": self._board.offers.remember(record_of(own.plan))}]

    def _quote(self) -> Findings:
        product, quantity = self._given["product"], quantity_in(self._given["quantity"])
        parts = parts_in([part.strip() for part in self._given["parts"].split(";") if part.strip()])
        instance = self._baseline.shop_with(
            new := entries_for(self._source, product, quantity, parts)
        )
        old = old_plan_of(self._baseline.plan, without_its_last_jobs(instance, len(new)))
        so_far = PlanSoFar(old, self._baseline.now_in(instance))
        enquiry = Enquiry(product, quantity, parts, self._percent())
        return quoted_in(instance, len(new), so_far, self._source, enquiry)[0]

    def _comparison(self) -> Findings:
        if not (self._given["key"] and (before := self._state.before)):
            raise InputError("there is no what-if to compare", "Try a change first.")
        return what_if.comparison(before, self._state.schedule, freeze=self._board.freeze)

    def _percent(self) -> float | None:
        try:
            return float(self._given["spread"]) if self._given["spread"] else None
        except ValueError:
            cause = f"the spread {quoted(self._given['spread'])} is not a number"
            raise InputError(cause, "Write one like 20.") from None


def _cell(cell: Any) -> Any:
    """Mark a date as one, so that the page can write it in the planner's way."""
    if isinstance(cell, datetime):
        return {"moment": cell.isoformat(" ", "minutes")}
    return {"day": str(cell)} if isinstance(cell, date) else cell
