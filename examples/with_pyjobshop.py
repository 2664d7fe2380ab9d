"""An outside program for jspga: PyJobShop, on a classic or a flexible job shop.

    python with_pyjobshop.py INSTANCE SEED SECONDS THREADS

It reads a table with a row for each machine of each operation, and prints one line of JSON.
"""

import csv
import json
import sys
import time
from itertools import pairwise
from pathlib import Path

began = time.monotonic()  # an outside program's imports are on its own time

from pyjobshop import Model  # noqa: E402

path, seed, seconds, threads = sys.argv[1:]
model, machines, jobs = Model(), {}, {}
with Path(path).open(encoding="utf-8", newline="") as file:
    for row in csv.DictReader(file):
        if row["machine"] not in machines:
            machines[row["machine"]] = model.add_machine()
        tasks = jobs.setdefault(row["job"], {})
        if row["step"] not in tasks:
            tasks[row["step"]] = model.add_task(earliest_start=int(row.get("release", 0)))
        model.add_mode(tasks[row["step"]], machines[row["machine"]], int(row["duration"]))
for tasks in jobs.values():
    for before, after in pairwise(tasks.values()):
        model.add_end_before_start(before, after)

left = max(float(seconds) - (time.monotonic() - began), 0.01)
result = model.solve(
    time_limit=left, num_workers=int(threads), random_seed=int(seed), display=False
)
if result.best.tasks:
    placed, names = iter(result.best.tasks), list(machines)
    by_job = [[next(placed) for _ in tasks] for tasks in jobs.values()]
    starts = [[task.start for task in job] for job in by_job]
    chosen = [[names[task.resources[0]] for task in job] for job in by_job]
    print(json.dumps({"starts": starts, "machines": chosen}))
