"""Tests `jspga floor`: entries and corrections, misfits, and the files of earlier releases."""

import re
import shutil
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest
from floors import MILL, Shop, at
from workshops import rows_in, save

import jspga

RELEASED = Path(__file__).parents[2] / "promises/stored/fa66370/board"


def files():
    return sorted(path.name for path in Path().iterdir())


def test_a_command_that_only_reads_makes_no_file(cli):
    shop = Shop(cli)
    assert (shop.floor(""), cli("solve", "shop").code, files()) == ("", 0, ["shop"])
    shop.floor("start A 10", "06:00")
    assert "with the entries in shop.floor.db" in cli("solve", "shop").err
    assert files() == ["shop", "shop.floor.db"]


def test_an_entry_has_both_its_times_and_its_author_and_counts_once(cli):
    shop = Shop(cli)
    lines = [shop.floor("start A 10 --by Ann --id scan-1", clock) for clock in ("06:00", "06:05")]
    assert lines[0] == lines[1] == shop.floor("")
    words = rf"started A step 10 on Mill; by Ann; recorded {datetime.now():%Y-%m}"
    assert re.match(rf"1 +{at('06:00')}  {words}", lines[0])


def test_a_correction_is_a_further_entry_and_can_itself_be_taken_back(cli):
    shop = Shop(cli)
    shop.floor("start A 10", "06:00")
    for words, start in [
        ("start A 10 --replaces 1 --at 2027-03-01_06:10", "06:10"),
        ("start A 10 --replaces 2 --at 2027-03-01_06:20", "06:20"),
        ("cancel 3", "06:10"),
        ("cancel 4", "06:20"),
    ]:
        shop.floor(words)
        assert shop.plan("07:00")["A"][0].startswith(f"Mill {start}")
    shop.floor("cancel 1", code=2)
    assert "void already" in shop.err
    assert len(shop.floor("").splitlines()) == 5
    refusal = pytest.raises(sqlite3.IntegrityError, match="only ever added")
    with closing(sqlite3.connect("shop.floor.db")) as database, refusal:
        database.execute("DELETE FROM entries")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("begin A 10", "is no kind of entry"),
        ("start A", "start takes ORDER STEP"),
        ("start a 10", "Did you mean A?"),
        ("start A 20", "Its steps are 10"),
        ("start A 10 --machine Mil", "Did you mean Mill?"),
        ("start A 10 --until now", "takes no --until"),
        ("start A 10 --at soon", "is not a date"),
        ("count A 10", "the count is missing"),
        ("count A 10 --good many", "not a number"),
        ("count A 10 --good -1", "is negative"),
        ("count A 10 --good 1000000000", "cannot have made"),
        ("down Saw", "no machine or person 'Saw'"),
        ("down Mill --at 2027-03-02 --until 2027-03-01_09:00", "ends before it begins"),
        ("cancel 1", "there is no entry 1"),
        ("--good 3", "is for a new entry"),
    ],
)
def test_a_bad_entry_is_refused_and_leaves_nothing(cli, words, cause):
    shop = Shop(cli)
    shop.floor(words, code=2)
    assert (cause in shop.err, files()) == (True, ["shop"]), shop.err


@pytest.mark.parametrize("content", [b"not a database, " * 20, None], ids=["damaged", "newer"])
def test_a_damaged_or_newer_log_stops_the_run(cli, content):
    Shop(cli).floor("start A 10", "06:00")
    with closing(sqlite3.connect("shop.floor.db")) as database:
        database.execute("PRAGMA user_version = 99")
    if content:
        Path("shop.floor.db").write_bytes(content)
    ran = cli("solve", "shop")
    assert (ran.code, ("damaged" if content else "Upgrade jspga") in ran.err) == (2, True)


def test_the_log_is_filtered_and_exported_as_text(cli):
    shop = Shop(cli, Orders="Order,Product,Quantity; A,Part,100; =B,Part,1")
    shop.floor("done A 10 --good 100", "06:00")
    shop.floor("start =B 10", "07:00")
    assert shop.floor("--order A").count("\n") == 1
    for name in "log.csv", "log.csv", "log.xlsx", "log.xlsx":
        shop.floor(f"--out {name}")
    assert "'=B" in Path("log.csv").read_text()
    assert rows_in("log.xlsx", "Log")[2][:4] == [2, datetime(2027, 3, 1, 7), "start", "=B"]


RENAMED = {
    "machine": (dict(Routings=MILL.replace("Mill", "Centre")), "Centre", "Centre"),
    "step": (dict(Routings=MILL.replace(",10,", ",15,")), "15", "Mill"),
    "order": (dict(Orders="Order,Product,Quantity; A-1,Part,100"), "A-1", "Mill"),
}


@pytest.mark.parametrize("is_gone", [False, True])
@pytest.mark.parametrize("what", RENAMED)
def test_entries_for_a_name_that_is_gone_are_listed_until_they_are_settled(cli, what, is_gone):
    shop, (sheets, name, machine) = Shop(cli), RENAMED[what]
    shop.floor("start A 10", "06:00")
    shop.floor("count A 10 --good 10", "07:00")
    shop.edit(**sheets)
    afresh = [[f"{machine} 08:00-11:50 planned"]]
    assert list(shop.plan("08:00").values()) == afresh
    assert "entries 1, 2 do not fit the workbook" in shop.err
    advice = re.search(r"`jspga floor shop (settle \d+) NAME`", shop.err)[1]
    shop.floor(advice if is_gone else f"{advice} {name}")
    plan = list(shop.plan("08:00").values())
    assert plan == (afresh if is_gone else [[f"{machine} 06:00-10:00 running"]])
    assert "not fit" not in shop.err


def test_a_renamed_machine_keeps_the_end_of_its_breakdown(cli):
    shop = Shop(cli, Progress="Order,Step,Started")
    shop.floor("down Mill", "06:00")
    shop.floor("up Mill", "07:00")
    shop.edit(Routings=MILL.replace("Mill", "Centre"))
    shop.floor("settle 1 Centre")
    assert "Mill is back" in shop.floor("--machine Centre")
    assert shop.plan("08:00")["A"] == ["Centre 08:00-11:50 planned"]


def test_entries_do_not_slip_to_the_step_that_has_been_given_their_number(cli):
    routings = "Product,Step,Machine,Duration; Part,{},Mill,60; Part,{},Mill,120"
    shop = Shop(cli, Routings=routings.format(10, 20))
    shop.floor("done A 10", "07:00")
    shop.floor("start A 20", "07:00")
    shop.edit(Routings=routings.format(20, 30))
    assert {row.split()[-1] for row in shop.plan("08:00")["A"]} == {"planned"}
    shop.floor("settle 1 20")
    shop.floor("settle 2 30")
    assert shop.plan("08:00")["A"] == ["Mill 06:00-07:00 finished", "Mill 07:00-09:00 running"]


def test_a_correction_keeps_the_time_and_the_machine_also_for_an_order_that_is_gone(cli):
    shop = Shop(cli, Machines="Machine,Count; Mill,2")
    shop.floor("done A 10 --machine Mill_2 --good 90", "07:00")
    told = f"{at('07:00')}  finished A step 10 on Mill 2"
    assert f"{told}, 95 good" in shop.floor("done A 10 --good 95 --replaces 1")
    shop.edit(Orders="Order,Product,Quantity; B,Part,1")
    assert f"{told}, 96 good" in shop.floor("done A 10 --good 96 --replaces 2")


def test_an_entry_on_which_the_reader_fails_is_found_and_left_out(cli):
    progress = "Order,Step,Machine,Started,Pieces done"
    progress += "".join(f"; A,20,{name},{at('08:00')},48" for name in ("Left", "Right"))
    routings = "Product,Step,Machine,Time per piece,Split; Part,10,Saw,1,; Part,20,Left|Right,1,yes"
    shop = Shop(cli, Routings=routings, Progress=progress)
    for words in "start A 10", "done A 10 --good 80 --scrap 20", "down Saw":
        shop.floor(words, "07:00")
    shop.plan("09:00", is_feasible=None)
    assert re.findall(r"entry (\d) does not fit", shop.err) == ["2"]


def test_a_step_that_was_done_on_a_machine_that_is_gone_stays_done(cli):
    shop = Shop(cli)
    shop.floor("start A 10", "06:00")
    shop.floor("done A 10", "07:00")
    shop.edit(Routings=MILL.replace("Mill", "Centre"))
    assert shop.plan("08:00")["A"] == ["Centre 07:00-07:00 finished"]


@pytest.mark.parametrize("row", ["A,Part,50", "A,Ring,100"])
@pytest.mark.parametrize("is_the_same", [False, True])
def test_a_name_that_is_used_again_does_not_take_the_earlier_orders_entries(cli, row, is_the_same):
    shop = Shop(cli, Routings=f"{MILL}; Ring,10,Mill,30,1")
    shop.floor("start A 10", "06:00")
    shop.floor("done A 10", "07:00")
    shop.edit(Orders=f"Order,Product,Quantity; {row}")
    assert shop.plan("08:00")["A"] == ["Mill 08:00-10:10 planned"]
    assert "taken for a new order" in shop.err
    shop.floor("settle 2 A" if is_the_same else "start A 10 --at 2027-03-01_08:00")
    shop.floor("settle 1", code=2 * is_the_same)
    status = "06:00-07:00 finished" if is_the_same else "08:00-10:10 running"
    assert (shop.plan("08:30")["A"], "not fit" in shop.err) == ([f"Mill {status}"], False)


def test_a_finished_order_may_be_deleted_and_an_open_one_changed(cli):
    shop = Shop(cli, Orders="Order,Product,Quantity; A,Part,100; B,Part,10")
    shop.floor("done B 10", "06:00")
    shop.floor("start A 10", "06:00")
    shop.edit(Orders="Order,Product,Quantity; A,Part,50")
    assert (shop.plan("07:00")["A"], "not fit" in shop.err) == (["Mill 06:00-08:10 running"], False)


def test_the_releases_files_are_taken_over_whole_and_left_as_they_are(cli):
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True)
    before = {name: Path(name).read_bytes() for name in files()}
    shop, told = jspga.read_instance("shop.xlsx"), cli("floor", "shop.xlsx").out
    assert files() == sorted(before)
    assert cli("floor", "shop.xlsx", "up", "Lathe 2", "--at", at("06:00")).code == 0
    assert {name: Path(name).read_bytes() for name in before} == before
    lines = cli("floor", "shop.xlsx").out.splitlines()
    assert [line.split(";")[0] for line in lines[:-1]] == re.findall(r"(?m)^[^;]+", told)
    assert jspga.read_instance("shop.xlsx") == shop

    progress = rows_in("shop.floor.xlsx", "Progress")
    progress.append(["A", 20, "Lathe 1", datetime(2027, 3, 1, 7)])
    save(Path("shop.floor.xlsx"), {"Progress": progress})
    assert cli("floor", "shop.xlsx").out.count("\n") == len(lines) + 1
    assert cli("floor", "shop.xlsx", "cancel", len(lines) + 1).code == 0
    for name in "shop.floor.xlsx", "shop.board.json":
        Path(name).unlink()
    assert jspga.read_instance("shop.xlsx") == shop
    assert cli("solve", "shop.xlsx", "--follow").code == 0
