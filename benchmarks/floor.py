"""The board's speed: to follow an entry, to confirm a tap, and to open with a year's log.

The shops are those of planning.py, with five steps an order. In each, the floor has reported the
plan's first tenth. The year's log has 200,000 entries, of orders that have since been deleted.
"""

import gc
import json
import random
import subprocess
import sys
import tempfile
import threading
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median
from time import perf_counter, sleep
from typing import Any

from common import head, row
from planning import GROUPS, START, workbook

from jspga.formats.tables.hints import Hints
from jspga.planner.board.board import Board
from jspga.planner.floor.entries import Entry, moment_text
from jspga.planner.floor.requests import Requests
from jspga.study.archive.provenance import hardware

FIRST, TRIES, A_YEAR = datetime(START.year, START.month, START.day, 6), 20, 200_000


def events_of(board: Board) -> list[dict[str, Any]]:
    """List the reports of a floor that does each step as planned, a few minutes late."""
    found = []
    for step in board.state.schedule.to_dataframe().itertuples():
        named = dict(order=step.job, step=int(step.operation), machine=step.machine)
        for kind, at in ("start", step.start), ("done", step.end):
            found.append(named | dict(kind=kind, at=moment_text(at + timedelta(minutes=3))))
    return sorted(found, key=lambda event: (event["at"], event["kind"]))


def enter(board: Board, events: list[dict[str, Any]]) -> None:
    requests = Requests(board.state.standing, board.logbook.history(), FIRST)
    board.logbook.add(list(map(requests.entry, events)))


def a_years_entries() -> Iterator[Entry]:
    rng, steps = random.Random(0), [str(step) for step in range(1, 6)]
    machines = [f"{group} {n}" for group, size in GROUPS.items() for n in range(1, size + 1)]
    kinds = "start", "set-up", "count", "done"
    for number in range(A_YEAR):
        order, step = f"Old-{number // 20}", steps[number // 4 % 5]
        machine = machines[number // 4 % len(machines)]
        at = moment_text(FIRST - timedelta(days=365 * (1 - number / A_YEAR), minutes=1))
        terms = dict(product="P1", steps=steps, quantity="40", release="", due=at[:10])
        told = Entry(kinds[number % 4], at, order, step, machine, "20" * (number % 4 > 1))
        yield told._replace(terms=json.dumps(terms), by="a phone", id=f"{rng.getrandbits(96):x}")


def following(board: Board, events: list[dict[str, Any]]) -> tuple[float, float]:
    """Give the median seconds from an entry on the disk to the checked plan, and to its page."""
    seconds = []
    for event in events:
        enter(board, [event])
        began = perf_counter()
        board.refresh()
        followed = perf_counter()
        json.dumps(board.state.shown, default=float)
        seconds.append((followed - began, perf_counter() - began))
    assert not board.problem, board.problem
    plans, pages = zip(*seconds, strict=True)
    return median(plans), median(pages)


@contextmanager
def running(shop: Path, now: str) -> Iterator[str]:
    command = [sys.executable, "-m", "jspga", "board", shop, "--no-browser", "--now", now]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.stdout.readline().decode().strip()
        finally:
            process.terminate()


def ask(address: str, path: str, body: Any = None) -> Any:
    root, _, token = address.partition("/?")
    url = root + path if "?" in path else f"{root}{path}?{token}"
    data = body and json.dumps(body).encode()
    request = urllib.request.Request(url, data, {"Content-Type": "application/json"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
        return json.load(answer)


def opening_and_tapping(shop: Path, events: list[dict[str, Any]]) -> tuple[float, float]:
    """Give the seconds to the first plan on a page, and the slowest tap while all else is busy."""
    began, taps, is_over = perf_counter(), [], threading.Event()
    with running(shop, events[-1]["at"]) as address:
        ask(address, "/state")
        opened = perf_counter() - began
        paths = {own["name"]: own["path"] for own in ask(address, "/stations")["stations"]}

        def keep_looking() -> None:
            while not is_over.wait(0.05):
                ask(address, "/state")

        (planner := threading.Thread(target=keep_looking)).start()
        for number, event in enumerate(events):
            sleep(0.15)
            began = perf_counter()
            ask(
                address,
                paths[event["machine"]].replace("?", "/report?"),
                event | {"id": f"{number}"},
            )
            taps.append(perf_counter() - began)
        is_over.set()
        planner.join()
    return opened, max(taps)


def main(folder: Path) -> None:
    gc.set_threshold(100_000)  # as the command does
    print(hardware())
    head("orders", "entries", "to follow", "with the page's data", "slowest tap", "to open")
    for orders, has_a_year in (200, False), (200, True), (2000, False):
        (shop := folder / f"{orders}-{has_a_year}.xlsx").write_bytes(workbook(orders))
        (board := Board(str(shop), Hints(), 1, None)).open(None, FIRST)
        board.logbook.add(list(a_years_entries()) if has_a_year else [])
        events = events_of(board)
        enter(board, events[: (done := len(events) // 10)])
        board.refresh()
        plan, page = following(board, events[done : done + TRIES])
        opened, tap = opening_and_tapping(shop, events[done + TRIES : done + 2 * TRIES])
        times = (f"{1000 * seconds:,.0f} ms" for seconds in (plan, page, tap))
        row(f"{orders:,}", f"{len(board.logbook.history().entries):,}", *times, f"{opened:.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
