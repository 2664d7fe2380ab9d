"""Say what would help: the few measures that rescue most late orders.

A measure is overtime, a pin, a split step or a later promise. Each is tested by letting the plan
follow it. To take one, enter it in the workbook, or try it on the board."""

import argparse

from jspga.cli import asking

EXAMPLES = """\
  jspga advise shop.xlsx plan.xlsx
  jspga advise shop.xlsx plan.xlsx --order A-103 --now now"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    asking.add_shop_and_plan(parser)
    parser.add_argument("--order", metavar="NAME", help="seek what would rescue this order")
    asking.add_now_and_out(parser)


def main(arguments: argparse.Namespace) -> int:
    from jspga.planner.decisions.advice import HEADER

    given = asking.plan_of(arguments), arguments.order
    return asking.answer(arguments, HEADER[:-1], lambda shop: shop.advice(*given))
