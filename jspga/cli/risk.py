"""Give each order's chance of being on time, and a date that holds nine times in ten.

The plan's order of work is timed many times over, with random working times."""

import argparse

from jspga.cli import asking, options
from jspga.planner.decisions.findings import Findings, pages_of

EXAMPLES = """\
  jspga risk shop.xlsx plan.xlsx --spread 20
  jspga risk shop.xlsx --now now --out risk.xlsx"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    asking.add_shop_and_plan(parser)
    add = parser.add_argument
    meaning = "the standard deviation of a working time (default: as the reports show)"
    add("--spread", type=float, metavar="PERCENT", help=meaning)
    add("--runs", type=options.whole_number(1), default=1000, metavar="N", help="(default: 1000)")
    add("--seed", type=options.whole_number(0), default=0, metavar="N", help="(default: 0)")
    asking.add_now_and_out(parser)


def main(arguments: argparse.Namespace) -> int:
    from jspga.planner.decisions.risk import HEADER

    given = asking.plan_of(arguments), arguments.spread, arguments.runs, arguments.seed
    return asking.answer(arguments, HEADER, lambda shop: shop.risk(*given), _least_sure_first)


def _least_sure_first(findings: Findings) -> list[asking.Rows]:
    rows = sorted(pages_of(findings)[0].rows, key=lambda row: 2 if row[1] is None else row[1])
    shown = [
        (name, None if chance is None else f"{chance:.0%}", *dates) for name, chance, *dates in rows
    ]
    return [[("order", "on time", "half the time by", "nine in ten by"), *shown]]
