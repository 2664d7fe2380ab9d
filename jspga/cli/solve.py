"""Find a good schedule by genetic local search. There is nothing to tune.

The search stops as soon as it meets the lower bound. Ctrl-C ends it and saves the best so far."""

import argparse
import sys
from functools import partial
from typing import TYPE_CHECKING, Any

from jspga.cli import options, outputs, searching
from jspga.cli.codes import FAILED
from jspga.formats.schedules.own_files import SUFFIXES
from jspga.formats.source.files import CHART_SUFFIXES
from jspga.model.instance import cost_in_words, follows_progress

if TYPE_CHECKING:
    from jspga.solver.solve import Solution

EXAMPLES = """\
  jspga solve ft10 --prove
  jspga solve orders.xlsx --time-limit 60 --out plan.xlsx --gantt plan.pdf
  jspga solve orders.xlsx --start plan.xlsx --out better.xlsx
  jspga solve shop.xlsx --start plan.xlsx --now "2027-03-02 10:00" --out new.xlsx
  jspga solve shop.xlsx --start plan.xlsx --now now --out new.xlsx
  jspga solve shop.xlsx --start plan.xlsx --now now --follow --out new.xlsx
  jspga solve shop.json --objective tardiness
  jspga solve shop.json --objective tardiness=10,setup_time=1
  jspga solve ta41 --iterations 5000000 --seed 1"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, count = parser.add_argument, options.whole_number(1)
    add("--time-limit", type=float, metavar="SECONDS", help="after loading (default: 10)")
    meaning = "instead of a time limit; a seed then gives one result on any number of threads"
    add("--iterations", type=count, metavar="N", help=meaning)
    add("--threads", type=count, metavar="N", help="(default: all cores)")
    add("--seed", type=options.whole_number(0), default=0, metavar="N", help="(default: 0)")
    add("--prove", action="store_true", help="run CP-SAT too, and stop once it is proven optimal")
    add("--just-in-time", action="store_true", help="start all work as late as the due dates allow")
    add("--out", metavar="FILE", help="write the schedule as .json, .csv or .xlsx")
    add("--gantt", metavar="FILE", help="draw it as .html, .png, .svg or .pdf")
    meaning = "plan again from a time, a date, now or today; what has begun stays"
    add("--now", metavar="WHEN", help=meaning)
    add("--follow", action="store_true", help="keep the old plan's order, and only shift its times")
    meaning = "what the old plan starts within so long keeps its machine and its turn"
    add("--freeze", type=float, default=0, metavar="HOURS", help=meaning)
    outputs.add_force(parser)
    options.add_instance(parser)
    options.add_schedule(parser, "--start")


def main(arguments: argparse.Namespace) -> int:
    # These are imported here, so that --help needs no compiled kernels.
    from jspga.planner.replanning.solving import solve_or_replan
    from jspga.solver.solve import Request

    outputs.require_free(arguments, arguments.out, SUFFIXES)
    outputs.require_free(arguments, arguments.gantt, CHART_SUFFIXES)
    instance = options.instance_of(arguments)
    start: Any = None
    follows = arguments.follow or arguments.freeze
    if arguments.now is not None or follows_progress(instance) or follows:
        instance, start = options.planning_from(instance, arguments)
    elif arguments.schedule is not None:
        start = options.starts_of(instance, arguments)
    limits = arguments.time_limit, arguments.iterations, arguments.threads
    with searching.watching(instance) as watch:
        request = Request(*limits, arguments.seed, watch, arguments.prove, arguments.just_in_time)
        solution = solve_or_replan(
            instance, request, start, arguments.follow, arguments.freeze or None
        )

    details = {} if follows else {"lower bound": _bound(solution, arguments.prove)}
    details |= {} if arguments.follow else {"iterations": f"{solution.iterations:,}"}
    code = searching.finish(solution, arguments.out, details)
    if arguments.gantt:
        from jspga.charts.chart_file import write_gantt

        chart = outputs.saved(partial(write_gantt, solution), arguments.gantt)
        print("wrote", chart, file=sys.stderr)
        if chart != arguments.gantt:
            return code or FAILED
    return code


def _bound(solution: "Solution", proving: bool) -> str:
    instance = solution.schedule.instance
    bound = cost_in_words(instance, instance.objective, solution.lower_bound)
    if solution.optimal:
        return f"{bound} (optimal)"
    if not solution.lower_bound:
        return f"{bound} (which tells nothing)\nA longer --time-limit may find a better schedule."
    gap = f"gap {solution.gap:.2%}, which may be all the bound's"
    further = "A longer --time-limit may" if proving else "--prove tries to"
    return f"{bound} ({gap})\nThere may be no better schedule. {further} settle that."
