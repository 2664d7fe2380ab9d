"""Set the work that is due in each week beside the hours of the machines and the people.

This goes by the due dates and not by a plan, so a week can be more than full."""

import argparse

from jspga.cli import asking, options
from jspga.planner.decisions.findings import Findings, pages_of

EXAMPLES = """\
  jspga load shop.xlsx
  jspga load shop.xlsx --now now --out load.xlsx"""

_MOST_WEEKS, _LONGEST_NAME = 8, 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_instance(parser, "SHOP")
    asking.add_now_and_out(parser)


def main(arguments: argparse.Namespace) -> int:
    from jspga.planner.decisions.load import HEADER

    return asking.answer(arguments, HEADER, lambda shop: shop.load(arguments.now), _by_week)


def _by_week(findings: Findings) -> list[asking.Rows]:
    """Give a row for each resource, and a column for each week. An overload gets a mark."""
    page, rows = pages_of(findings)[0], dict[str, list[str]]()
    weeks = list(dict.fromkeys(row[1] for row in page.rows if row[1] is not None))
    for place, (name, week, _, _, load, _) in enumerate(page.rows):
        if week is not None:
            share = "closed" if load is None else f"{load:.0%}"
            rows.setdefault(name, []).append(share + " !" * (place in page.marked))
    found: list[asking.Rows] = []
    for first in range(0, len(weeks), _MOST_WEEKS):
        some = slice(first, first + _MOST_WEEKS)
        found.append(
            [["week from", *weeks[some]], *([_short(n), *row[some]] for n, row in rows.items())]
        )
    return found


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 13]}…{name[-12:]}"
