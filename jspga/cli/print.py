"""Print a plan as PDF, in type that can be read: 9 points or more.

lists   a list of work for each machine and person
cards   a route card for each order
chart   the chart, over as many pages as it needs"""

import argparse
import sys
from functools import partial

from jspga.cli import asking, options, outputs
from jspga.cli.codes import DONE, FAILED

EXAMPLES = """\
  jspga print shop.xlsx plan.xlsx lists --from 2027-03-02 --to 2027-03-02 --out tuesday.pdf
  jspga print shop.xlsx plan.xlsx cards --only A-101 --only A-102 --out cards.pdf
  jspga print shop.xlsx chart --now now --paper letter --out chart.pdf"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    asking.add_shop_and_plan(parser)
    add = parser.add_argument
    add("kind", choices=("lists", "cards", "chart"), help="what to print")
    meaning = "a time, a date, now, today or tomorrow (default: where the plan goes on)"
    add("--from", dest="begin", metavar="WHEN", help=meaning)
    meaning = "likewise; a day counts to its end (default: a week for lists, or else all)"
    add("--to", dest="end", metavar="WHEN", help=meaning)
    meaning = "a machine or person, or for cards an order; again for more"
    add("--only", action="append", default=[], metavar="NAME", help=meaning)
    add("--paper", choices=("a4", "letter"), default="a4", help="(default: a4)")
    add("--now", metavar="WHEN", help="let the plan follow the shop up to then")
    add("--out", metavar="FILE", required=True, help="a .pdf file")
    outputs.add_force(parser)


def main(arguments: argparse.Namespace) -> int:
    from jspga.planner.paper.printing import write_paper

    outputs.require_free(arguments, arguments.out, (".pdf",))
    if arguments.schedule is None or arguments.now is not None:
        plan = asking.questions_of(arguments).baseline(asking.plan_of(arguments)).plan
    else:
        plan = options.starts_of(options.instance_of(arguments), arguments)
    wishes = {key: vars(arguments)[key] for key in ("begin", "end", "only", "paper", "dates")}
    out = outputs.saved(partial(write_paper, plan, arguments.kind, **wishes), arguments.out)
    print("wrote", out, file=sys.stderr)
    return DONE if out == arguments.out else FAILED
