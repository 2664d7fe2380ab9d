"""Tests that each piece of advice does what it says, once it is typed into the workbook."""

import copy
import re
from datetime import date, datetime, timedelta

import pytest
from planned_shops import busy_workbook
from workshops import START, save

import jspga

NOW = START + timedelta(hours=9)
DAY = r"\w+day (\d{4}-\d\d-\d\d)"


def typed_in(sheets, measure):
    """Change the sheets as a planner would who has read the words of a measure."""
    orders = {row[0]: row for row in sheets["Orders"]}
    if found := re.fullmatch(rf"(\d) h of overtime on {DAY} (\S+) to \S+ for (.+)", measure):
        begin, names = datetime.fromisoformat(f"{found[2]} {found[3]}"), found[4].split(", ")
        assert begin >= NOW
        assert "Press" not in names
        assert begin.hour >= 14 or begin.hour == 4 or begin.weekday() > 4
        end = begin + timedelta(hours=int(found[1]))
        sheets.setdefault("Overtime", [["Machine", "From", "To"]]).extend(
            [n, begin, end] for n in names
        )
    elif found := re.fullmatch(rf"pin (\S+) step (\d+) on (.+) at {DAY} (\S+)", measure):
        pin = [*found.groups()[:3], datetime.fromisoformat(f"{found[4]} {found[5]}")]
        sheets.setdefault("Pins", [["Order", "Step", "Machine", "Start"]]).append(pin)
    elif found := re.fullmatch(rf"promise (\S+) for {DAY}", measure):
        orders[found[1]][3] = date.fromisoformat(found[2])
    elif found := re.fullmatch(r"give (\S+) the weight (\d+), and plan again", measure):
        orders["Order"].append("Weight")
        orders[found[1]].append(int(found[2]))
    else:
        name, step = re.fullmatch(r"split (\S+) step (\d+) among its 2 machines", measure).groups()
        header, *routings = sheets["Routings"]
        header += [] if "Split" in header else ["Order", "Split"]
        if not any(row[6:7] == [name] for row in routings):
            own = (row for row in routings if row[0] == orders[name][1] and not row[6:])
            sheets["Routings"] += ([*row, name, None] for row in own)
        next(row for row in sheets["Routings"] if (row[1], *row[6:7]) == (step, name))[7] = "yes"


def late_in(plan):
    rows = zip(plan.instance.job_names, plan.completions, plan.instance.dues, strict=True)
    return {name: done - due for name, done, due in rows if done > due}


@pytest.mark.parametrize("seed", range(6))
def test_each_piece_of_advice_does_what_it_claims(tmp_path, seed):
    shop = save(tmp_path / "shop.xlsx", sheets := busy_workbook(seed))
    plan = jspga.solve(jspga.read_instance(shop), iterations=3000).schedule
    late = late_in(plan)
    tables = [
        jspga.advise(shop, plan, now=NOW, order=name).table
        for name in (None, min(late, key=late.get))
    ]
    assert sum(map(len, tables)) > 3
    for advice in (row for table in tables for row in table.fillna("").itertuples()):
        changed = copy.deepcopy(sheets)
        for measure in advice.measure.split("; and "):
            typed_in(changed, measure)
        instance = jspga.read_instance(save(tmp_path / "changed.xlsx", changed))
        how = {"iterations": 200_000} if "plan again" in advice.measure else {"follow": True}
        now_late = late_in(jspga.solve(instance, start=plan, now=NOW, **how).schedule)
        claimed = [set(filter(None, names.split(", "))) for names in advice[2:4]]
        assert claimed == [late.keys() - now_late, now_late.keys() - late], advice.measure
        assert (advice.late_orders, advice.tardiness) == (len(now_late), sum(now_late.values()))


def test_what_cannot_be_advised_on_is_told(cli, tmp_path):
    save(tmp_path / "shop.xlsx", busy_workbook(0))
    for shop in "shop.xlsx", "ft06":
        assert cli("solve", shop, "--iterations", 500, "--out", f"{shop}.json").code == 0
    for words, cause in [
        (["ft06", "ft06.json"], "a workbook with dates"),
        (["shop.xlsx"], "there is no plan"),
        (["shop.xlsx", "shop.xlsx.json", "--order", "n1"], "Did you mean N1?"),
    ]:
        ran = cli("advise", *words)
        assert (ran.code, cause in ran.err) == (2, True), ran.err


def test_no_advice_is_given_for_orders_that_are_complete(tmp_path):
    shop = save(tmp_path / "shop.xlsx", busy_workbook(0))
    plan = jspga.solve(jspga.read_instance(shop), iterations=500)
    found = jspga.advise(shop, plan, now="2027-06-01")
    assert (len(found.table), "complete already" in str(found)) == (0, True)
