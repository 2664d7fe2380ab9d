"""Set a plan beside what the floor has reported.

This says how much of the plan was kept, and which routings' times are consistently wrong."""

import argparse

from jspga.cli import asking
from jspga.planner.decisions.findings import Findings, pages_of

EXAMPLES = """\
  jspga review shop.xlsx monday.xlsx
  jspga review shop.xlsx monday.xlsx --now now --out review.xlsx"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    asking.add_shop_and_plan(parser)
    asking.add_now_and_out(parser)


def main(arguments: argparse.Namespace) -> int:
    from jspga.planner.decisions.review import HEADER

    plan = asking.plan_of(arguments)
    return asking.answer(arguments, HEADER, lambda shop: shop.review(plan), _routings)


def _routings(findings: Findings) -> list[asking.Rows]:
    page = pages_of(findings)[0]
    return [[page.header, *page.rows]]
