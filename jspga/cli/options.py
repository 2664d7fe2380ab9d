"""Declares and reads the arguments that several commands share."""

import argparse
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from jspga.api.reading import read_instance
from jspga.formats.tables.hints import ALLOWED, Hints, columns_in
from jspga.model.errors import InputError, listed, quoted
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule
from jspga.model.terms import TERMS

if TYPE_CHECKING:
    from jspga.planner.replanning.old_plan import PlanSoFar


def add_instance(parser: argparse.ArgumentParser, name: str = "INSTANCE") -> None:
    meaning = "a bundled name, a file, or a folder of CSV"
    parser.add_argument("instance", metavar=name, help=meaning)
    meaning = f"what to minimise: {listed(TERMS)}, or a weighted sum such as "
    meaning += "tardiness=10,setup_time=1 (default: the file's, or else makespan)"
    parser.add_argument("--objective", metavar="NAME", help=meaning)
    meaning = "let no job wait between its steps, or let each keep its machine while it waits"
    parser.add_argument("--variant", choices=ALLOWED["variant"], help=meaning)
    group = parser.add_argument_group("if the instance's file is ambiguous")
    group.add_argument("--pick", metavar="NAME", help="which of a collection, by name or number")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1250 or shift_jis")
    _add_table_hints(group, "--")
    meaning = "how to read it, such as orlib, table or flow (where jobs may overtake each other)"
    group.add_argument("--form", metavar="NAME", help=meaning)
    meaning = "what to do with steps of duration 0"
    group.add_argument("--zero", choices=ALLOWED["zero"], help=meaning)
    meaning = "take the quickest of each choice of machines, or see no choice in the file"
    group.add_argument("--choice", choices=ALLOWED["choice"], help=meaning)
    meaning = "a duration that means that a machine cannot do a step, such as 1000; or none"
    group.add_argument("--cannot", metavar="NUMBER", help=meaning)


def add_schedule(parser: argparse.ArgumentParser, flag: str | None = None) -> None:
    if flag:
        meaning = "a feasible schedule to improve on, or an old plan"
        parser.add_argument(flag, dest="schedule", help=meaning)
    else:
        parser.add_argument("schedule", metavar="SCHEDULE", help="a JSON, CSV or xlsx file")
    add_schedule_hints(parser)


def add_schedule_hints(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("if the schedule's file is ambiguous")
    group.add_argument("--schedule-encoding", metavar="NAME", help="as above")
    _add_table_hints(group, "--schedule-")


def _add_table_hints(group: Any, prefix: str) -> None:
    def add(flag: str, meaning: str, **how: Any) -> None:
        group.add_argument(prefix + flag, help=meaning if prefix == "--" else "as above", **how)

    add("decimal", "the decimal mark", choices=("point", "comma"))
    add("dates", "how to read 03/04/2027", choices=ALLOWED["dates"])
    many: dict[str, Any] = dict(action="append", default=[])
    meaning = "a sheet to read, or what one holds, as in shifts=Rota; again for more"
    add("sheet", meaning, metavar="NAME", **many)
    meaning = 'such as duration="Run time", or wait:hours=Cooling; step= for none'
    add("column", meaning, metavar="ROLE=HEADER", **many)
    add("ignore", "a column or a sheet that has no bearing on the plan", metavar="NAME", **many)


def _hints(arguments: argparse.Namespace, prefix: str) -> dict[str, Any]:
    keys = "encoding", "decimal", "dates", "sheet", "column", "ignore"
    hints = {key: vars(arguments)[prefix + key] for key in keys}
    return hints | {"column": columns_in(hints["column"])}


def instance_of(arguments: argparse.Namespace) -> Instance:
    return read_instance(arguments.instance, **instance_hints(arguments))


def instance_hints(arguments: argparse.Namespace) -> dict[str, Any]:
    keys = "pick", "form", "zero", "choice", "objective", "cannot", "variant"
    return {key: vars(arguments)[key] for key in keys} | _hints(arguments, "")


def schedule_of(instance: Instance, arguments: argparse.Namespace) -> tuple[Schedule, list[str]]:
    """Read the schedule, and list whatever in its file contradicts its starts."""
    from jspga.formats.schedules.reading import read_with_contradictions  # slow, and seldom needed

    with schedule_hints(arguments) as hints:
        return read_with_contradictions(instance, arguments.schedule, hints)


def planning_from(
    instance: Instance, arguments: argparse.Namespace
) -> "tuple[Instance, PlanSoFar]":
    """Give the shop as it stands at the present moment, and the old plan."""
    from jspga.planner.replanning import old_plan_files

    given, needs_a_plan = arguments.schedule, bool(arguments.follow or arguments.freeze)
    with schedule_hints(arguments) as hints:
        return old_plan_files.planning_from(
            instance, given, arguments.now, hints, arguments.dates, needs_a_plan
        )


@contextmanager
def schedule_hints(arguments: argparse.Namespace) -> Iterator[Hints]:
    """Give the hints for the schedule's file, and make errors name its `--schedule-` flags.

    The flag `--dates` applies to both the instance's file and the schedule's.
    """
    given = _hints(arguments, "schedule_")
    try:
        yield Hints(**given | {"dates": given["dates"] or arguments.dates})
    except InputError as error:
        before_a_flag = r" --(?=encoding|decimal|sheet|column|ignore)"
        remedy = re.sub(before_a_flag, " --schedule-", error.remedy)
        raise InputError(error.cause, remedy, error.where) from None


def starts_of(instance: Instance, arguments: argparse.Namespace) -> Schedule:
    from jspga.formats.schedules.reading import note_contradictions

    schedule, contradictions = schedule_of(instance, arguments)
    note_contradictions(arguments.schedule, contradictions)
    return schedule


def whole_number(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or len(text) > 100 or int(text) < least:
            raise argparse.ArgumentTypeError(f"{quoted(text)} is not a whole number from {least}")
        return int(text)

    return parse
