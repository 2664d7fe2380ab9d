"""Declares and carries out what the commands that ask about a plan have in common."""

import argparse
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from jspga.cli import options, outputs
from jspga.cli.codes import DONE, FAILED
from jspga.formats.source import page_files
from jspga.formats.tables.hints import Hints
from jspga.planner.decisions.findings import SUBJECT, Findings, cell_text

if TYPE_CHECKING:
    from jspga.planner.decisions.baseline import PlanReference
    from jspga.planner.decisions.questions import ShopQuestions

Rows = Sequence[Sequence[Any]]  # of a table, beginning with its header

_MOST_ROWS = 40
_ACCEPTED = "a JSON, CSV or xlsx file (default: the plan that was accepted on the floor)"


def add_shop_and_plan(parser: argparse.ArgumentParser) -> None:
    options.add_instance(parser, "SHOP")
    parser.add_argument("schedule", metavar="PLAN", nargs="?", help=_ACCEPTED)
    options.add_schedule_hints(parser)


def add_now_and_out(parser: argparse.ArgumentParser) -> None:
    meaning = "a time, a date, now or today (default: that of the last report)"
    parser.add_argument("--now", metavar="WHEN", help=meaning)
    parser.add_argument("--out", metavar="FILE", help="write the whole table as .csv or .xlsx")
    outputs.add_force(parser)


def questions_of(arguments: argparse.Namespace) -> "ShopQuestions":
    from jspga.planner.decisions.questions import ShopQuestions  # so that --help needs no kernels

    return ShopQuestions(arguments.instance, Hints(**options.instance_hints(arguments)))


def plan_of(arguments: argparse.Namespace) -> "PlanReference":
    from jspga.planner.decisions.baseline import PlanReference

    return PlanReference(
        arguments.schedule, arguments.now, partial(options.schedule_hints, arguments)
    )


def answer(
    arguments: argparse.Namespace,
    header: Sequence[str],
    ask: Callable[["ShopQuestions"], Findings],
    shown: Callable[[Findings], list[Rows]] = lambda _: [],
) -> int:
    """Ask a question, print its summary and the tables to be `shown`, and write its table."""
    is_ours = partial(page_files.is_written, header, SUBJECT)
    outputs.require_free(arguments, arguments.out, page_files.SUFFIXES, is_ours)
    findings = ask(questions_of(arguments))
    if out := arguments.out:
        print("wrote", out := outputs.saved(findings.write, out), file=sys.stderr)
    print(findings)
    for rows in (rows for rows in shown(findings) if rows[1:]):
        _print_table(rows)
    return DONE if out == arguments.out else FAILED


def _print_table(rows: Rows) -> None:
    from rich.cells import cell_len

    texts = [[cell_text(cell) for cell in row] for row in rows[: 1 + _MOST_ROWS]]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    print()
    for row in texts:
        cells = (
            text + " " * (width - cell_len(text)) for text, width in zip(row, widths, strict=True)
        )
        print("  ".join(cells).rstrip())
    if more := len(rows) - len(texts):
        print(f"… and {more:,} more rows, which --out writes.")
