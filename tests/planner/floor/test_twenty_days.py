"""A shop runs for twenty days, and reports through two boards and the command line at once.

The writers are killed now and then. The floor and the check here count in minutes from the first
morning, and share no code with jspga.
"""

import json
import random
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from datetime import datetime, time, timedelta
from http.client import HTTPException
from itertools import pairwise

import pytest
from boards import Running
from workshops import save

FIRST, DAY, SHIFT, CHANGEOVER = datetime(2027, 3, 1, 6), 1440, 480, 25
MACHINES = {"Saw": ["Saw"], "Lathes": ["Lathe 1", "Lathe 2"], "Mill": ["Mill"]}
NAMES = [name for names in MACHINES.values() for name in names]
MILLER = "Miller"  # without whom the mill stands still
PRODUCTS = {  # each with its family, and each step's machines, set-up and time per piece
    "Shaft": ("steel", {10: ("Saw", 10, 2), 20: ("Lathes", 20, 9), 30: ("Mill", 15, 3)}),
    "Bush": ("brass", {10: ("Saw", 5, 3), 20: ("Lathes", 15, 7)}),
    "Cover": ("zinc", {10: ("Mill", 20, 5), 20: ("Lathes", 10, 4), 30: ("Saw", 0, 1)}),
}


def text(minute):
    return str(FIRST + timedelta(minutes=minute))


class Floor:
    """Works through the days, and keeps both the truth and the reports that it makes of it."""

    def __init__(self, seed):
        self.rng, self.orders, self.away, self.steps = random.Random(seed), {}, [], {}
        self.running, self.reports, self.seen, self.count = {}, [], set(), 0
        for _ in range(8):
            self.add_order(0)

    def add_order(self, morning):
        self.count += 1
        product, due = self.rng.choice(list(PRODUCTS)), morning + self.rng.randint(1, 6) * DAY
        self.orders[f"WO-{self.count}"] = product, self.rng.randint(15, 50), due

    def sheets(self):
        routings = [
            [name, step, *row, family, "milling" if row[0] == "Mill" else None]
            for name, (family, steps) in PRODUCTS.items()
            for step, row in steps.items()
        ]
        orders = [[name, *row[:2], text(row[2])] for name, row in self.orders.items()]
        groups = [[name, group] for group, names in MACHINES.items() for name in names]
        header = ["Product", "Step", "Machine", "Setup", "Time per piece", "Family", "Needs"]
        return {
            "Settings": [["Start", FIRST]],
            "Orders": [["Order", "Product", "Quantity", "Due"], *orders],
            "Routings": [header, *routings],
            "Machines": [["Machine", "Group"], *groups],
            "People": [["Name", "Skills"], [MILLER, "milling"]],
            "Shifts": [["Days", "From", "To"], ["Mon-Fri", time(6), time(14)]],
            "Changeovers": [["From", "To", "Time"], ["*", "*", CHANGEOVER]],
        }

    def is_open(self, machine, minute):
        needed = machine, MILLER if machine == "Mill" else None
        is_away = any(name in needed and a <= minute < b for name, a, b in self.away)
        return minute % DAY < SHIFT and minute // DAY % 7 < 5 and not is_away

    def after(self, machine, minute, work):
        while work:
            work, minute = work - self.is_open(machine, minute), minute + 1
        return minute

    def terms(self, order, step):
        """Give a step's family, machines, set-up, time per piece, and the pieces that reach it."""
        product, quantity, _ = self.orders[order]
        family, steps = PRODUCTS[product]
        lost = sum(self.steps.get((order, n), {}).get("scrap", 0) for n in steps if n < step)
        return family, *steps[step], quantity - lost

    def report(self, kind, minute, machine, key=None, **more):
        names = {"order": key[0], "step": key[1]} if key else {}
        entry = dict(kind=kind, at=text(minute), machine=machine, **names, **more)
        if key and self.rng.random() < 0.1:  # It is first entered wrongly, and then corrected.
            entry["wrong"] = entry | {"at": text(minute - 9), "id": f"wrong-{len(self.reports)}"}
            self.seen.add("correction")
        self.reports.append(entry | {"id": f"right-{len(self.reports)}"})
        self.seen.add(kind)

    def work_a_day(self, plan, morning):
        """Each machine takes the plan's first step that is ready, and takes its own time for it."""
        name, begin = self.rng.choice([*NAMES, MILLER, None]), morning + self.rng.randrange(SHIFT)
        queue = sorted(plan, key=lambda key: plan[key][-1]["start"])
        for minute in range(morning, morning + SHIFT):
            if name and minute == begin:
                self.away.append((name, begin, begin + self.rng.randint(60, 2000)))
                self._stop("Mill" if name == MILLER else name, minute)
                self.report("down", minute, name, until=text(self.away[-1][2]))
                self.seen.add("absence" if name == MILLER else "breakdown")
            for machine in (name for name in NAMES if self.is_open(name, minute)):
                if machine not in self.running:
                    self._begin(machine, minute, plan, queue)
                if machine in self.running:
                    self._work(machine, minute)
        for machine, (key, *_) in self.running.items():
            self.steps[key]["counted"] = morning + SHIFT
            self.report("set-up", morning + SHIFT, machine, key)
            self.report("count", morning + SHIFT, machine, key, good=self.steps[key]["good"])

    def _begin(self, machine, minute, plan, queue):
        for key in queue:
            own, before = self.steps.get(key), self.steps.get((key[0], key[1] - 10), {})
            is_ready = key[1] == 10 or (before.get("end") or minute + 1) <= minute
            stopped = own["stretches"][-1][2] if own and not own["end"] else None
            is_free = not own or (stopped is not None and stopped < minute)
            may_go = machine in MACHINES[self.terms(*key)[1]] and self.rng.random() < 0.01
            if is_ready and is_free and (may_go or plan[key][-1]["machine"] == machine):
                own = self.steps.setdefault(key, dict(stretches=[], good=0, scrap=0, end=None))
                own["stretches"].append([machine, minute, None])
                self.running[machine] = [key, self.terms(*key)[2], self.rng.choice([0.7, 1, 1.6])]
                self.report("start", minute, machine, key)
                return

    def _work(self, machine, minute):
        key, _, pace = state = self.running[machine]
        own, (*_, each, pieces) = self.steps[key], self.terms(*key)
        state[1] -= 1
        if state[1] <= -each * pace:
            own["good"], state[1] = own["good"] + 1, 0
        if own["good"] == pieces:
            lost = own["scrap"] = 2 * (self.rng.random() < 0.15)
            own["end"] = own["stretches"][-1][2] = minute + 1
            self.seen |= {"scrap"} if lost else set()
            self.report("done", minute + 1, machine, key, good=pieces - lost, scrap=lost)
            del self.running[machine]
        elif self.rng.random() < 0.001:
            self._stop(machine, minute + 1)

    def _stop(self, machine, minute):
        if key := self.running.pop(machine, [None])[0]:
            self.steps[key]["stretches"][-1][2] = minute
            self.report("pause", minute, machine, key, good=self.steps[key]["good"])

    def tidy(self):
        for name, (product, *_) in list(self.orders.items()):
            if self.steps.get((name, max(PRODUCTS[product][1])), {}).get("end"):
                del self.orders[name]
                self.seen.add("deleted")

    def require_true(self, plan, now):
        steps = {(name, step) for name, row in self.orders.items() for step in PRODUCTS[row[0]][1]}
        assert plan.keys() == steps
        for key in plan:
            self._require_a_true_step(plan, key, now)
        for machine in NAMES:
            own = [(r, key) for key, rows in plan.items() for r in rows if r["machine"] == machine]
            own.sort(key=lambda pair: (pair[0]["start"], pair[0]["end"]))
            for (before, first), (row, second) in pairwise(own):
                differ = self.terms(*first)[0] != self.terms(*second)[0]
                free = self.after(machine, before["end"], CHANGEOVER * differ)
                assert row["status"] != "planned" or row["start"] >= free

    def _require_a_true_step(self, plan, key, now):
        own, rows = self.steps.get(key, dict(stretches=[], good=0, end=None)), plan[key]
        (_, group, setup, each, pieces), last = self.terms(*key), rows[-1]
        begun = [[r["machine"], r["start"], r["end"]] for r in rows if r["status"] != "planned"]
        left, stretches = (pieces - own["good"]) * each, list(map(list, own["stretches"]))
        status = "finished" if own["end"] else "planned"
        if stretches and stretches[-1][2] is None:
            end = self.after(stretches[-1][0], own["counted"], left)
            status, stretches[-1][2] = "running", max(end, now)
        assert (begun, last["status"]) == (stretches, status)
        if status == "planned":
            before = plan.get((key[0], key[1] - 10), [{"end": 0}])[-1]
            assert last["machine"] in MACHINES[group] and last["start"] >= max(now, before["end"])
            assert self.is_open(last["machine"], last["start"])
            may_skip = setup if begun and begun[-1][0] == last["machine"] else 0
            assert setup + left - may_skip <= last["work"] <= setup + left
            assert last["end"] == self.after(last["machine"], last["start"], last["work"])


class BoardWriter:
    """Sends entries to a board until each is confirmed, and starts the board again if it dies."""

    def __init__(self, shop):
        self._shop, self.board = shop, Running(shop, "--now", text(40 * DAY))
        self.process, stations = self.board.process, self.board.ask("stations")[1]["stations"]
        self._paths = {each["name"]: each["path"] for each in stations}

    def send(self, entry):
        path = self._paths[entry["machine"]].replace("?", "/report?device=phone&")
        while True:
            with suppress(OSError, HTTPException, ValueError):
                status, answer = self.board.ask_at(path, entry)
                assert status == 200, answer
                return answer["number"]
            assert self.process.wait() < 0
            self.close()
            self.__init__(self._shop)

    def look(self):
        with suppress(OSError, HTTPException, ValueError):
            assert self.board.ask("state")[1]["problem"] == ""

    def close(self):
        self.board.__exit__()


class CommandWriter:
    """Runs `jspga floor` for one entry after another, in a process that may be killed."""

    LOOP = "import json, sys\nfrom jspga.cli.main import main\n"
    LOOP += "for line in sys.stdin: assert main(json.loads(line)) == 0"

    def __init__(self, shop):
        self._shop, pipes = shop, dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.process = subprocess.Popen([sys.executable, "-c", self.LOOP], **pipes)

    def send(self, entry):
        names = ["order", "step"] if "order" in entry else ["machine"]
        flags = [f"--{k}={v}" for k, v in entry.items() if k not in ("kind", "corrects", *names)]
        words = ["floor", str(self._shop), entry["kind"], *(str(entry[key]) for key in names)]
        while True:
            with suppress(OSError):
                print(json.dumps([*words, *flags]), file=self.process.stdin, flush=True)
                if line := self.process.stdout.readline():
                    return int(line.split()[0])
            assert self.process.wait() < 0
            self.close()
            self.__init__(self._shop)

    def look(self):
        pass

    def close(self):
        self.process.kill()
        self.process.wait()
        for pipe in self.process.stdin, self.process.stdout:
            with suppress(OSError):
                pipe.close()


def sent(writer, entries, is_killed):
    """Send entries, each after the wrong one that it corrects, and list what was confirmed."""
    confirmed = []
    writer.look()
    for place, entry in enumerate(map(dict, entries)):
        killing = threading.Timer(0.003, writer.process.kill if is_killed and place == 1 else int)
        killing.start()
        if wrong := entry.pop("wrong", None):
            confirmed.append((writer.send(wrong), wrong))
            entry |= {"corrects": wrong["id"], "replaces": confirmed[-1][0]}
        confirmed.append((writer.send(entry), entry))
        killing.join()
    return confirmed


def plan_in(path):
    record, plan = json.loads(path.read_bytes()), {}
    columns = [record[key] for key in ("operations", "machines", "starts", "ends", "durations")]
    columns.append(record.get("status") or [["planned"] * len(job) for job in record["starts"]])
    for name, *own in zip(record["instance"]["job_names"], *columns, strict=True):
        for step, *cells in zip(*own, strict=True):
            row = dict(zip(("machine", "start", "end", "work", "status"), cells, strict=True))
            plan.setdefault((name, step), []).append(row)
    return plan


@pytest.mark.unix
def test_every_confirmed_entry_is_kept_and_every_plan_is_true_to_the_log(cli, tmp_path):
    floor, shop, out, confirmed = Floor(0), tmp_path / "shop.xlsx", tmp_path / "plan.json", []
    save(shop, floor.sheets())
    writers = [BoardWriter(shop), BoardWriter(shop), CommandWriter(shop)]
    try:
        for day, now in enumerate(day * DAY for day in range(26) if day % 7 < 5):
            floor.tidy()
            for _ in range(2):
                floor.add_order(now)
            save(tmp_path / "new.xlsx", floor.sheets()).replace(shop)
            start = ["--start", out] if day else []
            for flags in ["--follow"], ["--iterations", 2000, "--freeze", day % 3]:
                ran = cli("solve", shop, *start, "--now", text(now), "--out", out, *flags)
                assert ran.code == 0 and "not fit" not in ran.err, ran.err
                floor.require_true(plan := plan_in(out), now)
            known = len(floor.reports)
            floor.work_a_day(plan, now)
            groups = [NAMES[:2], [NAMES[2], MILLER], NAMES[3:]]
            shares = [[e for e in floor.reports[known:] if e["machine"] in own] for own in groups]
            kills = [day % 2 and day % 3 == place for place in range(3)]
            with ThreadPoolExecutor(3) as pool:
                confirmed += (
                    pair for own in pool.map(sent, writers, shares, kills) for pair in own
                )
    finally:
        for writer in writers:
            writer.close()

    with closing(sqlite3.connect(tmp_path / "shop.floor.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        query = "SELECT number, id, kind, at, machine, good FROM entries WHERE kind != 'plan'"
        kept = database.execute(query).fetchall()
    keys = "id", "kind", "at", "machine"
    assert kept == sorted((n, *map(e.get, keys), str(e.get("good", ""))) for n, e in confirmed)
    assert len(kept) > 300
    assert floor.seen >= {"correction", "breakdown", "absence", "pause", "scrap", "deleted"}
