"""Say when one more order could be delivered, without making a promised order later.

An order is promised if it has a due date. A promised order that is on time stays on time, and a
late one gets no later. The workbook is not changed."""

import argparse
import sys
from decimal import Decimal
from functools import partial
from itertools import count
from typing import TYPE_CHECKING

from jspga.cli import options, outputs
from jspga.cli.codes import DONE, FAILED
from jspga.formats.schedules.own_files import SUFFIXES
from jspga.formats.tables.hints import Hints
from jspga.kernels.system import usable_cores
from jspga.model import times
from jspga.model.checker import checked
from jspga.model.errors import InputError, listed, note, plural, quoted, suggestion
from jspga.model.instance import (
    Instance,
    clock_of,
    follows_progress,
    length_in_words,
    moment_in_words,
    step_number,
)
from jspga.model.layout import between
from jspga.model.result import MOST_THREADS, time_limit_of, whole_number
from jspga.planner.floor.entries import ORDER, Entry
from jspga.planner.floor.logbook import history_of
from jspga.planner.floor.reading import standing_of, with_entries
from jspga.planner.workbook import reader
from jspga.planner.workbook.schedule_writer import write_schedule

if TYPE_CHECKING:
    from jspga.planner.decisions.quote import Quote

EXAMPLES = """\
  jspga quote shop.xlsx --product Shaft --quantity 200
  jspga quote shop.xlsx --product Shaft --quantity 200 --start plan.xlsx --now now"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, whole = parser.add_argument, options.whole_number(1)
    add("--product", metavar="NAME", required=True, help="one from the sheet Routings")
    add("--quantity", metavar="N", required=True, type=_quantity, help="the number of pieces")
    add("--now", metavar="WHEN", help="a time, a date, now or today; what has begun stays")
    add("--time-limit", type=float, default=2.5, metavar="SECONDS", help="(default: 2.5)")
    add("--threads", type=whole, metavar="N", help="(default: all cores)")
    add("--seed", type=options.whole_number(0), default=0, metavar="N", help="(default: 0)")
    add("--out", metavar="FILE", help="write the plan with that order as .json, .csv or .xlsx")
    outputs.add_force(parser)
    options.add_instance(parser)
    options.add_schedule(parser, "--start")


def main(arguments: argparse.Namespace) -> int:
    # This is imported here, so that --help needs no compiled kernels.
    from jspga.planner.decisions.quote import quote, without_its_last_job
    from jspga.planner.replanning.old_plan import PlanSoFar
    from jspga.planner.replanning.old_plan_files import (
        at_the_moment,
        note_an_empty_sheet,
        old_plan_in,
    )

    outputs.require_free(arguments, arguments.out, SUFFIXES)
    seconds = time_limit_of(arguments.time_limit)
    threads = whole_number("threads", arguments.threads or usable_cores(), 1, MOST_THREADS)
    instance = _with_the_order(arguments)
    if arguments.now is None and instance.start and not follows_progress(instance):
        note("the quote counts from the shop's Start; for the clock's time, say --now now")
    instance, now = at_the_moment(instance, arguments.schedule, arguments.now, arguments.dates)
    others = without_its_last_job(instance)
    with options.schedule_hints(arguments) as hints:
        so_far = PlanSoFar(old_plan_in(others, arguments.schedule, hints), now)
    note_an_empty_sheet(others, so_far)
    found = quote(instance, so_far, seconds, threads, arguments.seed)
    checked(found.schedule)
    if out := arguments.out:
        out = outputs.saved(partial(write_schedule, found.schedule), out)
        print("wrote", out, file=sys.stderr)
    for key, value in _lines(found, arguments).items():
        print(f"{key:<15}{value}".replace("\n", "\n" + 15 * " "))
    return DONE if out == arguments.out else FAILED


def _quantity(text: str) -> times.Time:
    if not text.replace(".", "", 1).isdecimal() or len(text) > 12 or not Decimal(text):
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a number above 0")
    return times.exact(Decimal(text))


def _with_the_order(arguments: argparse.Namespace) -> Instance:
    file = reader.opened(arguments.instance, Hints(**options.instance_hints(arguments)))
    history = history_of(file.path)
    reading = standing_of(file, history).reading
    taken, products = reading.announce().job_names, reading.draft.products
    if not products:
        remedy = "Give it sheets Orders and Routings, as `jspga template` does."
        raise InputError("a quote needs a workbook with products", remedy, arguments.instance)
    if arguments.product not in products:
        remedy = suggestion(arguments.product, products)
        remedy += f"The routings have {listed(products, 12)}."
        raise InputError(f"there is no product {quoted(arguments.product)}", remedy)
    if not products[arguments.product]:
        note(f"no time of {arguments.product} is per piece, so the quantity changes nothing")
    names = (f"Quote {number}".removesuffix(" 1") for number in count(1))
    name = next(name for name in names if name not in taken)
    goods = {"product": arguments.product, "quantity": times.text(arguments.quantity)}
    order = Entry(ORDER, "", name).with_more(**goods)
    return with_entries(file, history, [order]).reading.instance


def _lines(found: "Quote", arguments: argparse.Namespace) -> dict[str, str]:
    schedule, instance = found.schedule, found.schedule.instance
    done, machines = schedule.completions[-1], schedule.machines[-1]
    steps = (
        f"{times.text(step_number(instance, op))} on {machines[op.step]}, "
        + between(instance, schedule.start(op), schedule.end(op))
        for op in instance.jobs[-1]
    )
    pairs = zip(instance.job_names, schedule.completions, found.without.completions, strict=False)
    later = [name for name, new, old in pairs if new > old]
    weekday = f" ({clock.date(done):%A})" if (clock := clock_of(instance)) else ""
    sooner = length_in_words(instance, done - found.at_best)
    bound = f"the earliest that was found; an empty shop would be {sooner} sooner"
    giving_way = f"{plural(len(later), 'order')}, with no promise broken: {listed(later, 5)}"
    return {
        "order": f"{times.text(arguments.quantity)} × {arguments.product}",
        "delivery": moment_in_words(instance, done) + weekday,
        "that is": bound if done > found.at_best else "as early as in an empty shop",
        "steps": "\n".join(steps),
        "giving way": giving_way if later else "no other order",
    }
