"""Times a mapping that joins 100,000 steps to their 10,000 orders.

usage: python benchmarks/mapping.py
"""

import logging
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from common import head, row

import jspga
from jspga.formats.tables.hints import Hints
from jspga.planner.workbook.reader import opened

MAPPING = """\
tables: {{orders: orders.csv, steps: steps.csv}}
sheets:
  Routings: >
    SELECT Nr AS "Order", Op AS Step, Centre AS Machine, Setup + Run * Qty AS Duration {more}
    FROM orders JOIN steps USING (Nr) WHERE Status = 'open'
"""


def write_tables(folder: Path) -> None:
    draw, numbers = partial(random.Random(1).randint, 1), [f"{n:06}" for n in range(10_000)]
    orders = (f"{number};{draw(50)};2099-0{draw(9)}-1{draw(9)}\n" for number in numbers)
    steps = (
        f"{n};{k}0;M{draw(40)};{draw(50)};{draw(9)};open\n" for n in numbers for k in range(1, 11)
    )
    (folder / "orders.csv").write_text("Nr;Qty;Due\n" + "".join(orders))
    (folder / "steps.csv").write_text("Nr;Op;Centre;Setup;Run;Status\n" + "".join(steps))


def seconds(read: Callable[[], object]) -> str:
    times = []
    for _ in range(5):
        began = time.perf_counter()
        read()
        times.append(time.perf_counter() - began)
    return f"{statistics.median(times):.1f}"


if __name__ == "__main__":
    logging.disable()
    with tempfile.TemporaryDirectory() as folder:
        write_tables(Path(folder))
        head("", "seconds to the sheets", "seconds to the shop")
        for name, more in ("without dates", ""), ("with due dates", ", Due"):
            (path := Path(folder, "shop.yaml")).write_text(MAPPING.format(more=more))
            reads = partial(opened, path, Hints()), partial(jspga.read_instance, path)
            row(name, *map(seconds, reads))
