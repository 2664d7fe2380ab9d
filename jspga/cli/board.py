"""Open a workbook's plan in the browser, to pin steps, try changes and report progress.

The workbook is never written. Entries go to NAME.floor.db beside it, which every command reads.
Ctrl-C stops the board."""

import argparse
import importlib.util
import secrets
import sys
import threading
import webbrowser
from typing import TYPE_CHECKING

from jspga.cli import options
from jspga.cli.codes import INTERRUPTED
from jspga.formats.tables.hints import Hints
from jspga.model.errors import InputError, located, note
from jspga.model.instance import clock_of
from jspga.model.result import time_limit_of, whole_number

if TYPE_CHECKING:
    from jspga.planner.board.board import Board

EXAMPLES = """\
  jspga board shop.xlsx
  jspga board shop.xlsx --start plan.xlsx --host 0.0.0.0 --port 8400 --freeze 2"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    meaning = "(default: the same as last time, or else a free one)"
    add("--port", type=options.whole_number(0), default=0, metavar="N", help=meaning)
    meaning = "0.0.0.0 lets phones on the shop's network in (default: only this machine)"
    add("--host", default="127.0.0.1", metavar="ADDRESS", help=meaning)
    add("--no-browser", action="store_true", help="only print the address")
    add("--now", metavar="WHEN", help="set the board's clock (default: this machine's)")
    meaning = "for each search (default: by the size)"
    add("--time-limit", type=float, metavar="SECONDS", help=meaning)
    add("--threads", type=options.whole_number(1), metavar="N", help="(default: all cores)")
    meaning = "no search moves what starts within so long (default: as last time, or else 0)"
    add("--freeze", type=float, metavar="HOURS", help=meaning)
    options.add_instance(parser)
    options.add_schedule(parser, "--start")


def main(arguments: argparse.Namespace) -> int:
    if not all(map(importlib.util.find_spec, ("flask", "waitress", "segno"))):
        cause = "the board needs Flask, Waitress and Segno, which are not all installed"
        remedy = (
            "Install the extra board, with `pip install flask waitress segno` or `make install`."
        )
        raise InputError(cause, remedy)
    from jspga.planner.board.addresses import is_loopback, listener_on, names_in_addresses
    from jspga.planner.board.board import Board
    from jspga.planner.board.server import server_for

    host, port = arguments.host, whole_number("the port", arguments.port, 0, 65_535)
    seconds = None if arguments.time_limit is None else time_limit_of(arguments.time_limit)
    hints, token = Hints(**options.instance_hints(arguments)), secrets.token_urlsafe(24)
    board = Board(arguments.instance, hints, seconds, arguments.threads)
    board.first_reading.announce()
    with listener_on(host, port, board.logbook.log) as listener:
        _open(board, arguments)
        server = server_for(board, token, host, listener)
        if not is_loopback(host):
            note("whoever has the address can change the plan, and the traffic is not encrypted")
        (name, *others), port = names_in_addresses(host), server.effective_port
        print(address := f"http://{name}:{port}/?token={token}", flush=True)
        print("The board is at that address. Ctrl-C stops it.", file=sys.stderr)
        if others:
            print(f"This machine also goes by {' and '.join(others)}.", file=sys.stderr)
        if not arguments.no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        board.search_in_the_background()
        sys.setswitchinterval(0.001)  # so that a tap gets its turn while a large plan follows
        try:
            server.run()  # which returns on Ctrl-C
        finally:
            server.close()
    return INTERRUPTED


def _open(board: "Board", arguments: argparse.Namespace) -> None:
    from jspga.planner.replanning.old_plan_files import moment_of, old_plan_in
    from jspga.planner.replanning.solving import in_the_shops_unit

    instance, start, now = board.first_reading.instance, None, None
    if arguments.now is not None:
        with located("now"):
            moment = moment_of(arguments.now, instance, arguments.dates)
        now = clock.date(moment) if (clock := clock_of(instance)) else None
    if arguments.schedule is not None:
        with options.schedule_hints(arguments) as hints:
            start = old_plan_in(instance, arguments.schedule, hints)
    if arguments.freeze is not None:
        in_the_shops_unit(instance, arguments.freeze)
        board.set_freeze(arguments.freeze)
    board.open(start, now)
