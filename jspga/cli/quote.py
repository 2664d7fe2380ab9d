"""Say when one more order could be delivered, without making a promised order later.

An order is promised if it has a due date. A promised order that is on time stays on time, and a
late one gets no later. The workbook is not changed."""

import argparse
import sys
from functools import partial

from jspga.cli import asking, options, outputs
from jspga.cli.codes import DONE, FAILED
from jspga.formats.schedules.own_files import SUFFIXES
from jspga.model.errors import located
from jspga.planner.workbook.schedule_writer import write_schedule

EXAMPLES = """\
  jspga quote shop.xlsx --product Shaft --quantity 200
  jspga quote shop.xlsx --product Shaft --quantity 200 --start plan.xlsx --now now"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, whole = parser.add_argument, options.whole_number(1)
    add("--product", metavar="NAME", required=True, help="one from the sheet Routings")
    add("--quantity", metavar="N", required=True, help="the number of pieces")
    meaning = "a part that it is made of, or none; again for more (default: as its other orders)"
    add("--part", action="append", default=[], metavar="PRODUCT=N", help=meaning)
    meaning = "by which working times vary, for the safe date (default: as reported, or 20)"
    add("--spread", type=float, metavar="PERCENT", help=meaning)
    add("--now", metavar="WHEN", help="a time, a date, now or today; what has begun stays")
    add("--time-limit", type=float, default=2.5, metavar="SECONDS", help="(default: 2.5)")
    add("--threads", type=whole, metavar="N", help="(default: all cores)")
    add("--seed", type=options.whole_number(0), default=0, metavar="N", help="(default: 0)")
    add("--out", metavar="FILE", help="write the plan with that order as .json, .csv or .xlsx")
    outputs.add_force(parser)
    options.add_instance(parser)
    options.add_schedule(parser, "--start")


def main(arguments: argparse.Namespace) -> int:
    # These are imported here, so that --help needs no compiled kernels.
    from jspga.planner.decisions.new_order import parts_in, quantity_in
    from jspga.planner.decisions.questions import Enquiry

    outputs.require_free(arguments, arguments.out, SUFFIXES)
    with located("--quantity"):
        goods = arguments.product, quantity_in(arguments.quantity)
    limits = arguments.time_limit, arguments.threads, arguments.seed
    enquiry = Enquiry(*goods, parts_in(arguments.part), arguments.spread, *limits)
    findings, plan = asking.questions_of(arguments).quote(asking.plan_of(arguments), enquiry)
    if out := arguments.out:
        out = outputs.saved(partial(write_schedule, plan), out)
        print("wrote", out, file=sys.stderr)
    print(findings)
    return DONE if out == arguments.out else FAILED
