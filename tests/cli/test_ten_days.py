"""A shop runs for ten days, and is planned again each morning. The floor and the check here
count in minutes from the first morning, and share no code with jspga."""

import random
from datetime import datetime, time, timedelta
from itertools import pairwise

import pytest
from workshops import rows_in, save

FIRST, DAY, SHIFT, CHANGEOVER = datetime(2027, 3, 1, 6), 1440, 480, 25
MACHINES = {"Saw": ["Saw"], "Lathes": ["Lathe 1", "Lathe 2"], "Mill": ["Mill"]}
PRODUCTS = {  # each with its family, and each step's machines, set-up and time per piece
    "Shaft": ("steel", {10: ("Saw", 10, 2), 20: ("Lathes", 20, 9), 30: ("Mill", 15, 3)}),
    "Bush": ("brass", {10: ("Saw", 5, 3), 20: ("Lathes", 15, 7)}),
    "Cover": ("zinc", {10: ("Mill", 20, 5), 20: ("Lathes", 10, 4), 30: ("Saw", 0, 1)}),
}


def dated(minute):
    return None if minute is None else FIRST + timedelta(minutes=minute)


class Floor:
    def __init__(self, seed):
        self.rng, self.orders, self.closed, self.count = random.Random(seed), {}, [], 0
        self.reports, self.work_left, self.last = {}, {}, {}
        self.seen = set()
        for _ in range(22):
            self.add_order(self.rng.randint(1, 9) * DAY, 1)

    def add_order(self, due, weight, product=None, quantity=None):
        self.count += 1
        product, quantity = (
            product or self.rng.choice(list(PRODUCTS)),
            quantity or self.rng.randint(5, 40),
        )
        self.orders[f"WO-{self.count}"] = product, quantity, due + SHIFT, weight

    def is_open(self, machine, minute):
        is_down = any(name == machine and a <= minute < b for name, a, b in self.closed)
        return minute % DAY < SHIFT and minute // DAY % 7 < 5 and not is_down

    def after(self, machine, minute, work):
        while work:
            work, minute = work - self.is_open(machine, minute), minute + 1
        return minute

    def terms(self, order, step):
        product, quantity, *_ = self.orders[order]
        family, steps = PRODUCTS[product]
        return family, quantity, *steps[step]

    def sheets(self, start):
        routings = [
            [name, step, *row, family]
            for name, (family, steps) in PRODUCTS.items()
            for step, row in steps.items()
        ]
        orders = [[name, *row[:2], dated(row[2]), row[3]] for name, row in self.orders.items()]
        reports = [
            [*key, row["machine"], dated(row["start"]), dated(row["end"]), row["done"]]
            for key, row in self.reports.items()
        ]
        return {
            "Settings": [["Start", dated(start)]],
            "Orders": [["Order", "Product", "Quantity", "Due", "Weight"], *orders],
            "Routings": [
                ["Product", "Step", "Machine", "Setup", "Time per piece", "Family"],
                *routings,
            ],
            "Machines": [
                ["Machine", "Group"],
                *([name, group] for group, names in MACHINES.items() for name in names),
            ],
            "Shifts": [["Days", "From", "To"], ["Mon-Fri", time(6), time(14)]],
            "Closed": [
                ["Machine", "From", "To"],
                *([name, dated(a), dated(b)] for name, a, b in self.closed),
            ],
            "Changeovers": [["From", "To", "Time"], ["*", "*", CHANGEOVER]],
            "Progress": [
                ["Order", "Step", "Machine", "Started", "Finished", "Pieces done"],
                *reports,
            ],
        }

    def work_a_day(self, plan, morning):
        """Each machine takes the plan's first step that is ready, and takes its own time for it."""
        if self.rng.random() < 0.6:
            begin = morning + self.rng.randrange(SHIFT)
            self.closed.append(
                (
                    self.rng.choice(["Saw", "Lathe 1", "Mill"]),
                    begin,
                    begin + self.rng.randint(60, 1500),
                )
            )
            self.seen.add("breakdown")
        queue = sorted(plan, key=lambda key: plan[key]["start"])
        for minute in range(morning, morning + SHIFT):
            for machine in (
                name for names in MACHINES.values() for name in names if self.is_open(name, minute)
            ):
                key = self.work_left.get(machine, [None])[0] or self._begin(
                    machine, minute, plan, queue
                )
                if key:
                    self._work(machine, key, minute)

    def _begin(self, machine, minute, plan, queue):
        for order, step in (key for key in queue if plan[key]["machine"] == machine):
            before = self.reports.get((order, step - 10), {"end": 0 if step == 10 else None})["end"]
            if (order, step) not in self.reports and before is not None and before <= minute:
                family, quantity, _, setup, each = self.terms(order, step)
                pace = self.rng.choice([0.7, 1, 1, 1.6])
                self.seen.add(pace)
                self.reports[order, step] = dict(machine=machine, start=minute, end=None, done=None)
                whole = round((setup + quantity * each) * pace)
                self.work_left[machine], self.last[machine] = [(order, step), whole, whole], family
                return order, step

    def _work(self, machine, key, minute):
        self.work_left[machine][1] -= 1
        (_, left, whole), (product, quantity, *_) = self.work_left[machine], self.orders[key[0]]
        self.reports[key]["done"] = quantity * (whole - left) // whole
        if not left:
            self.reports[key]["end"] = minute + 1
            del self.work_left[machine]
            if self.rng.random() < 0.1:
                self.reports[key]["done"] -= 2
                self.add_order(minute // DAY * DAY + 2 * DAY, 2, product, 2)
                self.seen.add("scrap")

    def tidy(self):
        for name, (product, *_) in list(self.orders.items()):
            if self.reports.get((name, max(PRODUCTS[product][1])), {}).get("end"):
                del self.orders[name]
                self.seen.add("deleted")

    def require_true(self, plan, old, now):
        assert plan.keys() == {
            (name, step) for name, row in self.orders.items() for step in PRODUCTS[row[0]][1]
        }
        for (order, step), row in plan.items():
            _, quantity, group, setup, each = self.terms(order, step)
            if report := self.reports.get((order, step)):
                left = (quantity - report["done"]) * each + (0 if report["done"] else setup)
                end = report["end"] or self.after(row["machine"], now, left)
                status = "finished" if report["end"] else "running"
                assert row == dict(
                    machine=report["machine"], start=report["start"], end=end, status=status
                )
                continue
            assert (row["status"], row["machine"] in MACHINES[group]) == ("planned", True)
            assert row["start"] >= max(now, plan.get((order, step - 10), {"end": 0})["end"])
            assert self.is_open(row["machine"], row["start"])
            assert row["end"] == self.after(row["machine"], row["start"], setup + quantity * each)
        for machine in (name for names in MACHINES.values() for name in names):
            own = [(row, key) for key, row in plan.items() if row["machine"] == machine]
            free = max([now, *(row["end"] for row, _ in own if row["status"] != "planned")])
            waiting = [key for row, key in own if row["status"] == "planned"]
            was_next = [key for key, row in old.items() if row["machine"] == machine]
            was_next = [key for key in was_next if plan.get(key, {}).get("status") == "planned"]
            first = min(waiting, key=lambda key: plan[key]["start"], default=None)
            old_first = min(was_next, key=lambda key: old[key]["start"], default=None)
            if first and old_first and self.terms(*first)[0] == self.terms(*old_first)[0]:
                # The changeover to that family may have been under way before now.
                free = max([0, *(row["end"] for row, _ in own if row["status"] != "planned")])
            queue = sorted(
                (row["start"], row["end"], self.terms(*key)[0])
                for row, key in own
                if row["status"] == "planned"
            )
            for (_, end, family), (start, _, following) in pairwise(
                [(0, free, self.last.get(machine)), *queue]
            ):
                assert start >= self.after(
                    machine, end, CHANGEOVER * (family not in (None, following))
                )


@pytest.mark.parametrize("seed", [0, 1])
def test_every_mornings_plan_is_true_to_the_reports(cli, tmp_path, seed):
    floor, old, plan = Floor(seed), [], {}
    for now in (day * DAY for day in range(12) if day % 7 < 5):
        floor.tidy()
        floor.add_order(now, 10)
        save(tmp_path / "shop.xlsx", floor.sheets(start=now * seed))  # which moves on with seed 1
        ran = cli(
            "solve",
            "shop.xlsx",
            *old,
            "--now",
            dated(now),
            "--iterations",
            3000,
            "--out",
            "plan.xlsx",
        )
        assert ran.code == 0, ran.err
        yesterdays = plan
        plan = {
            (row[0], row[6]): dict(machine=row[2], status=row[10])
            | {
                key: (at - FIRST) // timedelta(minutes=1)
                for key, at in (("start", row[3]), ("end", row[4]))
            }
            for row in rows_in("plan.xlsx", "Schedule")[1:]
        }
        floor.require_true(plan, yesterdays, now)
        floor.work_a_day(plan, now)
        old = ["--start", "plan.xlsx"]
    assert floor.seen == {0.7, 1, 1.6, "breakdown", "scrap", "deleted"}
