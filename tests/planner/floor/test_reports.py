"""Tests what the plan makes of the reports in the floor's log."""

import pytest
from floors import Shop, at

TWO_ORDERS = "Order,Product,Quantity; A,Part,100; B,Part,10"
TWINS = "Machine,Count; Mill,2"
THREE_STEPS = "Product,Step,Machine,Time per piece; Part,10,Saw,1; Part,20,Mill,1; Part,30,Bench,1"
SPLIT = "Product,Step,Machine,Time per piece,Split; Part,10,Left|Right,1,yes"
OVEN = dict(
    Routings="Product,Step,Machine,Duration,Size; Part,10,Oven,60,1",
    Machines="Machine,Load size; Oven,40",
)
FAMILIES = dict(
    Routings="Product,Step,Machine,Duration,Family; Part,10,Mill,60,steel; Ring,10,Mill,60,brass",
    Orders=f"Order,Product,Due; A,Part,{at('07:00')}; B,Ring,{at('09:00')}",
    Changeovers="From,To,Time; *,*,45",
)


@pytest.mark.parametrize(
    ("report", "now", "end"),
    [
        ("count A 10 --good 10", "07:00", "10:00"),
        ("count A 10 --good 10", "09:00", "10:00"),
        ("count A 10 --good 10 --scrap 5", "09:00", "09:50"),
        ("count A 10 --good 0", "08:00", "10:20"),
        ("set-up A 10", "08:00", "10:20"),
        ("count A 10 --good 10", "11:00", "11:00"),
    ],
)
def test_a_report_holds_for_its_own_time_and_work_goes_on_from_then(cli, report, now, end):
    shop = Shop(cli)
    shop.floor("start A 10", "06:00")
    shop.floor(report, "07:00")
    assert shop.plan(now)["A"] == [f"Mill 06:00-{end} running"]
    assert ("overdue" in shop.err) == (now == end)


def test_the_state_at_a_moment_leaves_out_what_happened_later(cli):
    shop = Shop(cli)
    shop.floor("start A 10", "06:00")
    shop.floor("done A 10", "09:00")
    assert shop.plan("07:00", is_feasible=False)["A"] == ["Mill 06:00-09:50 running"]
    assert "after 2027-03-01 07:00 is left out" in shop.err
    assert shop.plan("09:30")["A"] == ["Mill 06:00-09:00 finished"]


def test_an_earlier_count_is_kept_and_is_no_shortage_once_the_step_is_done(cli):
    shop = Shop(cli)
    shop.floor("start A 10", "06:00")
    shop.floor("count A 10 --good 9", "07:00")
    shop.floor("done A 10", "09:00")
    shop.plan("09:00")
    assert "finished with" not in shop.err
    assert "9 good" in shop.floor("")


def test_a_start_pauses_what_was_running_on_that_machine(cli):
    shop = Shop(cli, Orders=TWO_ORDERS)
    shop.floor("start A 10", "06:00")
    shop.floor("start B 10", "07:10")
    assert "A step 10 counts as paused since 2027-03-01 07:10" in shop.err
    assert shop.plan("07:30")["A"] == ["Mill 06:00-07:10 finished", "Mill 08:00-11:10 planned"]
    shop.floor("done B 10", "08:00")
    shop.floor("start A 10", "08:05")
    shop.edit(Orders="Order,Product,Quantity; A,Part,100")
    assert shop.plan("09:00")["A"] == ["Mill 06:00-07:10 finished", "Mill 08:05-11:15 running"]


def test_pieces_may_be_made_on_any_machine(cli):
    shop = Shop(cli, Machines=f"{TWINS}; Lathe,1")
    shop.floor("start A 10", code=2)
    assert "--machine which it is of Mill 1, Mill 2" in shop.err
    shop.floor("start A 10 --machine Mill_2", "06:00")
    shop.floor("pause A 10 --good 40", "07:00")
    shop.floor("start A 10 --machine Lathe", "07:30")
    assert shop.plan("08:00")["A"] == ["Mill 2 06:00-07:00 finished", "Lathe 07:30-10:00 running"]


def test_a_step_leaves_a_machine_that_is_down_until_that_is_up_again(cli):
    shop = Shop(cli, Machines=TWINS)
    shop.floor("start A 10 --machine Mill_1", "06:00")
    shop.floor("down Mill_1", "07:10")
    assert "nobody has said until when" in shop.err
    assert shop.plan("08:00")["A"] == ["Mill 1 06:00-07:10 finished", "Mill 2 08:00-11:10 planned"]
    assert shop.plan("08:00", day=9)["A"][1] == "Mill 2 Tue 08:00-Tue 11:10 planned"
    shop.floor("up Mill_1", "08:10")
    assert shop.plan("08:30")["A"] == ["Mill 1 06:00-10:50 running"]


@pytest.mark.parametrize(
    ("later", "start"),
    [
        (["down Mill --at 2027-03-01_07:30 --until 2027-03-01_12:00"], "12:00"),
        (["down Mill --at 2027-03-02_08:00 --until 2027-03-02_09:00"], "Wed 00:00"),
        (
            [
                "down Mill --at 2027-03-01_07:10 --until 2027-03-01_15:00",
                "down Mill --at 2027-03-01_07:20 --until 2027-03-01_09:00",
            ],
            "09:00",
        ),
        (["start B 10 --at 2027-03-01_07:30"], "08:20"),
    ],
    ids=["an end", "tomorrow's service", "an earlier end", "work starts"],
)
def test_what_later_entries_make_of_a_breakdown_with_no_end(cli, later, start):
    shop = Shop(cli, Orders=TWO_ORDERS)
    shop.floor("done B 10", "06:00")
    shop.floor("down Mill", "07:00")
    for words in later:
        shop.floor(words)
    assert shop.plan("08:00", is_feasible=None)["A"][0].startswith(f"Mill {start}")


def test_a_deadline_that_a_breakdown_puts_out_of_reach_is_named(cli):
    shop = Shop(
        cli, Orders=f"Order,Product,Hard deadline,Quantity; A,Part,{at('12:00')},100; B,Part,,1"
    )
    shop.floor("done B 10", "06:00")
    shop.floor("down Mill", "06:00", "--until", at("11:00"))
    assert shop.plan("07:00", is_feasible=None)["A"] == ["Mill 11:00-14:50 planned"]
    assert "planned without its deadline" in shop.err


def test_a_done_ends_a_start_that_was_reported_with_a_later_time(cli):
    shop = Shop(cli)
    shop.floor("start A 10", "08:00")
    shop.floor("done A 10", "07:50")
    assert shop.plan("09:00")["A"] == ["Mill 04:00-07:50 finished"]
    shop.floor("start A 10", "09:10")
    assert "A step 10 was done, and is open since it began again" in shop.err


@pytest.mark.parametrize(
    ("first", "second", "finished"),
    [
        ("done A 10", "done A 10 --at 2027-03-01_07:01", 1),
        ("done A 10", "done A 10 --good 40 --at 2027-03-01_07:50", 1),
        ("count A 10 --good 40", "done A 10 --at 2027-03-01_07:01", 1),
        ("done A 10", "done A 10 --at 2027-03-01_08:00", 2),
    ],
)
def test_a_done_that_is_told_again_takes_no_further_load_out(cli, first, second, finished):
    shop = Shop(cli, **OVEN)
    shop.floor("start A 10", "06:00")
    shop.floor(first, "07:00")
    shop.floor(second)
    statuses = [row.split()[-1] for row in shop.plan("08:10")["A"]]
    assert statuses == ["finished"] * finished + ["planned"] * (3 - finished)


def test_an_order_with_loads_left_is_the_same_order_after_its_due_date_changes(cli):
    shop = Shop(cli, **OVEN)
    shop.floor("start A 10", "06:00")
    shop.floor("done A 10", "07:00")
    shop.edit(Orders="Order,Product,Quantity,Due; A,Part,100,2027-03-09")
    assert shop.plan("07:10")["A"][0] == "Oven 06:00-07:00 finished"


def test_what_a_lot_finishes_without_goes_to_the_next(cli):
    shop = Shop(cli, Routings=SPLIT)
    shop.floor("start A 10 --machine Left", "06:00")
    shop.floor("done A 10 --machine Left --good 30", "06:30")
    shop.plan("07:00")
    assert [int(row["quantity"]) for row in shop.rows] == [30, 70]


def test_a_lot_in_the_sheet_hides_no_report_of_another_machine(cli):
    row = f"A,10,Left,{at('06:00')},{at('06:50')},50"
    shop = Shop(
        cli, Routings=SPLIT, Progress=f"Order,Step,Machine,Started,Finished,Pieces done; {row}"
    )
    shop.floor("start A 10 --machine Right", "06:20")
    assert shop.plan("07:00")["A"] == ["Left 06:00-06:50 finished", "Right 06:20-07:10 running"]


def test_scrap_in_the_log_does_not_make_a_count_in_the_sheet_a_mistake(cli):
    progress = f"Order,Step,Started,Pieces done; A,20,{at('08:00')},95"
    shop = Shop(cli, Routings=THREE_STEPS, Progress=progress)
    shop.floor("done A 10 --good 90 --scrap 10", "07:40")
    assert shop.plan("09:40")["A"][2] == "Bench 09:40-11:10 planned"
    assert "not fit" not in shop.err


def test_an_ovens_setup_is_not_over_before_its_load_is(cli):
    shop = Shop(
        cli,
        **OVEN
        | dict(Routings="Product,Step,Machine,Setup,Time per piece,Size; Part,10,Oven,60,0,0.4"),
    )
    shop.floor("start A 10", "06:00")
    shop.floor("set-up A 10", "06:02")
    assert shop.plan("06:05")["A"] == ["Oven 06:00-07:00 running"]


def test_a_setter_does_not_leave_one_machine_idle_to_wait_for_a_broken_one(cli):
    header = "Product,Step,Machine,Setup,Time per piece,Setup needs"
    routings = f"{header}; A,10,Left,30,1,Ann; B,10,Right,30,1,Ann"
    orders = f"Order,Product,Quantity,Due; A,A,60,{at('07:30')}; B,B,60,{at('08:00')}"
    shop = Shop(cli, Routings=routings, Orders=orders)
    assert cli("solve", "shop", "--iterations", 500, "--out", "first.csv").code == 0
    shop.floor("accept first.csv")
    shop.floor("down Left", "06:00", "--until", at("12:00"))
    plan = {"A": ["Left 12:00-13:30 planned"], "B": ["Right 06:00-07:30 planned"]}
    assert shop.plan("06:00", "--follow") == plan


def test_done_takes_one_load_out_of_the_oven(cli):
    shop = Shop(cli, **OVEN)
    shop.floor("start A 10", "06:00")
    shop.floor("done A 10", "07:05")
    statuses = ["06:00-07:05 finished", "07:10-08:10 planned", "08:10-09:10 planned"]
    assert shop.plan("07:10")["A"] == [f"Oven {status}" for status in statuses]
    shop.floor("start A 10", "07:20")
    assert shop.plan("07:30")["A"][1] == "Oven 07:20-08:20 running"
    shop.floor("done A 10 --good 100", "09:20")
    assert {row.split()[-1] for row in shop.plan("09:30")["A"]} == {"finished"}


def test_each_lot_of_a_split_step_is_reported_by_its_machine(cli):
    shop = Shop(cli, Routings=SPLIT)
    shop.floor("start A 10 --machine Left", "06:00")
    shop.floor("start A 10 --machine Right", "06:10")
    shop.floor("done A 10 --machine Left", "06:50")
    assert shop.plan("06:55")["A"] == ["Left 06:00-06:50 finished", "Right 06:10-07:00 running"]
    shop.floor("pause A 10 --good 30", "06:56")
    shop.plan("07:00")
    assert sorted(int(row["quantity"]) for row in shop.rows) == [20, 30, 50]


def test_steps_may_be_done_out_of_their_order(cli):
    shop = Shop(cli, Routings=THREE_STEPS)
    shop.floor("start A 20", "06:00")
    shop.floor("done A 20", "07:00")
    shop.floor("start A 10", "07:30")
    assert shop.plan("08:00")["A"] == [
        "Saw 07:30-09:10 running",
        "Mill 06:00-07:00 finished",
        "Bench 09:10-10:50 planned",
    ]


def test_a_running_step_stays_with_the_person_who_started_it(cli):
    routings = "Product,Step,Machine,Duration,Needs; Part,10,Mill,600,milling"
    shop = Shop(cli, Routings=routings, People="Name,Skills; Ann,milling; Bo,milling")
    shop.floor("start A 10 --by Bo", "06:00")
    shop.plan("07:00")
    assert shop.rows[0]["people"] == "Bo"
    shop.floor("down Bo", "08:00", "--until", at("06:00", 5))
    assert shop.plan("09:00")["A"] == ["Mill 06:00-16:00 running"]
    assert shop.rows[0]["people"] == "Bo then Ann"


def test_a_changeover_under_way_counts_and_does_not_begin_again(cli):
    shop = Shop(cli, **FAMILIES)
    assert cli("solve", "shop", "--iterations", 500, "--out", "first.csv").code == 0
    shop.floor("accept first.csv")
    shop.floor("start A 10", "06:00")
    shop.floor("done A 10", "07:10")
    for now, start in ("07:10", "07:55"), ("07:40", "07:55"), ("08:00", "08:00"):
        assert shop.plan(now, "--follow")["B"][0].startswith(f"Mill {start}")
    shop.floor("start B 10", "07:15")
    assert shop.plan("07:30")["B"] == ["Mill 07:15-08:55 running"]


def test_the_log_goes_on_from_a_sheet_progress(cli):
    shop = Shop(cli, Progress=f"Order,Step,Started; A,10,{at('06:00')}")
    shop.floor("done A 10", "08:00")
    assert shop.plan("09:00")["A"] == ["Mill 06:00-08:00 finished"]
