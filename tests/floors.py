"""Makes small dated shops, reports on them with `jspga floor`, and reads the plans that follow."""

import csv
from datetime import datetime
from pathlib import Path

from workshops import rows, save

MILL = "Product,Step,Machine,Setup,Time per piece; Part,10,Mill,30,2"


def at(clock, day=1):
    return f"2027-03-{day:02} {clock}"


class Shop:
    """Holds a folder of sheets, each given as rows parted by semicolons. It starts at 06:00."""

    def __init__(self, cli, **sheets):
        self._cli, self.sheets, self.err = cli, {}, ""
        usual = dict(Settings=f"Start,{at('06:00')}", Routings=MILL)
        self.edit(**usual | dict(Orders="Order,Product,Quantity; A,Part,100") | sheets)

    def edit(self, **sheets):
        self.sheets |= sheets
        save(Path("shop"), {name: rows(text) for name, text in self.sheets.items()})

    def floor(self, words, clock=None, *flags, day=1, code=0):
        """Run `jspga floor` with these words, where an underscore stands for a space."""
        words = [word.replace("_", " ") for word in words.split()]
        ran = self._cli(
            "floor", "shop", *words, *(["--at", at(clock, day)] if clock else []), *flags
        )
        assert ran.code == code, ran.err
        self.err = ran.err
        return ran.out

    def plan(self, clock, *flags, day=1, is_feasible=True):
        """Give each order's rows as "machine start-end status", once `jspga check` has had them."""
        flags = "--now", at(clock, day), "--iterations", 500, "--out", "plan.csv", "--force", *flags
        ran = self._cli("solve", "shop", *flags)
        assert ran.code == 0, ran.err
        verdict, self.err, found = self._cli("check", "shop", "plan.csv"), ran.err, {}
        assert is_feasible in (None, verdict.code == 0), verdict.out + verdict.err
        with Path("plan.csv").open(encoding="utf-8") as file:
            self.rows = list(csv.DictReader(file))
        for row in self.rows:
            span = "-".join(_clock(row[key]) for key in ("start", "end"))
            found.setdefault(row["job"], []).append(f"{row['machine']} {span} {row['status']}")
        return found


def _clock(text):
    moment = datetime.fromisoformat(text)
    return f"{moment:%H:%M}" if moment.day == 1 else f"{moment:%a %H:%M}"
