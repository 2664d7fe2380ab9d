"""Compare a shop with a changed copy of it, by the same steps from the same plan.

The first answer is for a plan that only follows each shop. The second is after searches with the
same seeds on both sides. The first shop's log counts for both, and no file is changed."""

import argparse

from jspga.cli import asking, options
from jspga.planner.decisions.findings import Findings, pages_of

EXAMPLES = """\
  jspga what-if shop.xlsx with-overtime.xlsx --start plan.xlsx
  jspga what-if shop.xlsx third-mill.xlsx --start plan.xlsx --now now --out orders.xlsx"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_instance(parser, "SHOP")
    add = parser.add_argument
    add("changed", metavar="CHANGED_SHOP", help="a copy of the shop, with the changes")
    meaning = "of each search (default: 100,000)"
    add("--iterations", type=options.whole_number(1), metavar="N", help=meaning)
    add("--seeds", type=options.whole_number(2), metavar="N", help="on each side (default: 5)")
    asking.add_now_and_out(parser)
    options.add_schedule(parser, "--start")


def main(arguments: argparse.Namespace) -> int:
    from jspga.planner.decisions.what_if import HEADER

    given = arguments.changed, asking.plan_of(arguments), arguments.iterations, arguments.seeds
    return asking.answer(arguments, HEADER, lambda shop: shop.what_if(*given), _changed)


def _changed(findings: Findings) -> list[asking.Rows]:
    """List the orders whose completion changes if the plan only follows."""
    page = pages_of(findings)[0]
    return [[page.header[:3], *(row[:3] for row in page.rows if row[1] != row[2])]]
