"""A year's workbook of 2,000 orders: the seconds around the search, and what a rush order moves.

python benchmarks/planning.py [FOLDER [ORDERS]]   keeps the files, and may have another size
"""

import json
import random
import sys
import tempfile
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from common import command

from jspga.formats.source.pages import Page
from jspga.formats.source.workbooks.xlsx_writer import render
from jspga.study.archive.provenance import hardware

START, SECONDS = date(2027, 3, 1), 10
GROUPS = {"Saw": 2, "Lathe": 3, "Mill": 3, "Drill": 2, "Grind": 1, "Paint": 1}
FAMILIES = ("steel", "brass", "aluminium", "plastic")


def workbook(count: int, rush: bool = False) -> bytes:
    rng, days = random.Random(0), max(count * 365 // 2000, 5)
    routings: list[tuple[Any, ...]] = []
    for product in range(40):
        family, visited = rng.choice(FAMILIES), rng.choices(list(GROUPS), GROUPS.values(), k=5)
        routings += [
            (f"P{product}", step, group, rng.randint(5, 40), rng.randint(1, 8) / 2, family)
            for step, group in enumerate(visited, start=1)
        ]
    orders = []
    for number in range(count):
        release = START + timedelta(rng.randrange(days))
        terms = rng.randint(5, 60), release, release + timedelta(rng.randint(1, 6))
        orders.append((f"WO-{1001 + number}", f"P{rng.randrange(40)}", *terms, rng.choice([1, 2])))
    if rush:
        orders.append(("Rush", "P1", 40, START, START + timedelta(2), 10))
    machines = [
        (f"{group} {number}", group, "Day" if number > 1 else "Two shifts")
        for group, size in GROUPS.items()
        for number in range(1, size + 1)
    ]
    shifts = [("Day", "Mon-Fri", time(6), time(14)), ("Two shifts", "Mon-Fri", time(6), time(22))]
    holidays = [(START + timedelta(day),) * 2 for day in range(25, days, 30)]
    pages = [
        Page("Settings", ("Setting", "Value"), [("Start", datetime.combine(START, time(6)))]),
        Page("Orders", ("Order", "Product", "Quantity", "Release", "Due", "Weight"), orders),
        Page(
            "Routings",
            ("Product", "Step", "Machine", "Setup", "Time per piece", "Family"),
            routings,
        ),
        Page("Machines", ("Machine", "Group", "Calendar"), machines),
        Page("Shifts", ("Calendar", "Days", "From", "To"), shifts),
        Page("Closed", ("From", "To"), holidays),
        Page("Changeovers", ("Machine", "From", "To", "Time"), [("Lathe|Paint", "*", "*", 30)]),
    ]
    return render(pages, "A benchmark")


def rush_order(folder: Path, count: int) -> None:
    (shop := folder / "shop.xlsx").write_bytes(workbook(count))
    (rush := folder / "rush.xlsx").write_bytes(workbook(count, rush=True))
    again = rush, "--start", folder / "plan.xlsx", "--now", "2027-03-02 10:00"
    for name, given in ("plan", [shop]), ("again", again):
        outputs = "--out", folder / f"{name}.xlsx", "--gantt", folder / f"{name}.html"
        seconds, megabytes = command("solve", *given, "--iterations", 1, *outputs)
        print(f"{name}: {seconds:.1f} s for all but the search, {megabytes:.0f} MB")
        command("solve", *given, "--time-limit", SECONDS, *outputs)
    results = []
    for given in again, [rush, "--seed", 1]:
        command("solve", *given, "--time-limit", SECONDS, "--out", folder / "result.json")
        results.append(json.loads((folder / "result.json").read_bytes()))
    calm, free = (one["objective"]["value"] for one in results)
    print(f"the rush order moves {results[0]['changes']['moved']:,} operations,", end=" ")
    print(f"at {calm / free:.3f} of the tardiness of a plan that is made afresh")


def main(folder: Path, count: int) -> None:
    print(hardware())
    rush_order(folder, count)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        place, size = [*sys.argv[1:], *[temporary, 2000][len(sys.argv) - 1 :]]
        main(Path(place), int(size))
