"""Tests the board's what-ifs, and its answers about them."""

import io
from datetime import datetime

import pytest
from boards import Page, opened
from planned_shops import busy_workbook
from workshops import rows_in, save

import jspga
from jspga.formats.tables.hints import Hints
from jspga.planner.board.board import Board
from jspga.planner.board.server import application

CHANGES = [
    dict(kind="machine", machine="Paint", name="Second booth"),
    dict(kind="overtime", machine="Second booth", to="2027-03-01T16:00")
    | {"from": "2027-03-01T14:00"},
    dict(kind="order", order="Rush", product="Cap", quantity=5, due="2027-03-02", weight=3),
    dict(kind="amend", order="Rush", quantity=7),
    dict(kind="amend", order="N1", due="2027-04-01"),
    dict(kind="split", order="Rush", step=10),
]


@pytest.fixture
def shop(tmp_path):
    return save(tmp_path / "shop.xlsx", busy_workbook(0))


@pytest.fixture
def page(shop):
    return Page(application(opened(shop), "secret", "127.0.0.1"))


def get(page, path, **query):
    return page.client.get(path, query_string={"token": "secret", **query})


def test_a_what_if_is_downloaded_kept_after_a_report_and_taken_back(page, shop, cli):
    before, tried = jspga.read_instance(shop), page.post("try", changes=CHANGES).json
    orders = rows_in(io.BytesIO(get(page, "/plan.xlsx", key=tried["key"]).data), "Orders")
    assert orders[-1][0] == "Rush"
    assert (
        cli(
            "floor",
            shop,
            "down",
            "Press",
            "--at",
            "2027-03-01 06:00",
            "--until",
            "2027-03-01 06:05",
        ).code
        == 0
    )
    assert page.post("keep", key=tried["key"], name="Plan B").status_code == 200

    kept = jspga.read_instance(shop)
    assert kept.dues[1] == 32 * 1440 - 360
    assert [sorted(kept.options(op).values()) for op in kept.jobs[-1]] == [
        [36] * 2,
        [32] * 2,
        [26] * 2,
    ]
    paint, booth = (
        kept.breaks[kept.machine_names.index(name)] for name in ("Paint", "Second booth")
    )
    assert (paint[0], booth[0], paint[1:9]) == ((480, 1440), (600, 1440), booth[1:9])

    [listed] = get(page, "/kept").json["kept"]
    assert (listed["name"], page.post("take-back", number=listed["number"]).status_code) == (
        "Plan B",
        200,
    )
    assert cli("floor", shop, "cancel", listed["number"] - 1).code == 0
    assert (jspga.read_instance(shop), get(page, "/kept").json["kept"]) == (before, [])


def test_the_workbook_has_the_last_word_on_a_due_date(page, shop):
    page.post("enter", change=dict(kind="amend", order="N0", due="2027-04-01"))
    sheets = busy_workbook(0)
    for due, misfits in ("2027-04-01", 0), ("2027-03-01 07:00", 1):
        sheets["Orders"][1][3] = due
        save(shop, sheets)
        assert page.look()["misfits"] == misfits
    assert page.state["plan"]["jobs"][0]["due"] == 60


def test_a_what_if_that_changes_nothing_shows_nothing(page):
    change = dict(kind="amend", order="N0", quantity=busy_workbook(0)["Orders"][1][2])
    tried = page.post("try", changes=[change]).json
    assert (tried["verdict"], tried["plan"]) == (["Nothing changes."], page.state["plan"])


def test_each_piece_of_advice_does_on_the_board_what_it_says(page):
    jobs = page.state["plan"]["jobs"]
    latest = max(jobs, key=lambda job: job["done"] - job["due"])["name"]
    answer = get(page, "/ask/advice", order=latest).json
    assert any("plan again" in advice["words"] for advice in answer["advice"])
    for advice, row in zip(answer["advice"], answer["tables"][0]["rows"], strict=True):
        tried = page.post("try", changes=advice["changes"]).json
        assert sum(job["done"] > job["due"] for job in tried["plan"]["jobs"]) == row[3]
        assert page.post("keep", key=tried["key"]).json["plan"] == tried["plan"]
        assert page.post("undo").json["plan"]["jobs"] == jobs


def test_the_answers_are_about_the_what_if_on_the_screen(page):
    key = page.post("try", changes=CHANGES[2:3]).json["key"]
    assert [len(get(page, "/ask/risk", key=k).json["tables"][0]["rows"]) for k in ("", key)] == [
        9,
        10,
    ]
    assert get(page, "/ask/load.xlsx", key=key).data.startswith(b"PK")
    assert get(page, "/paper.pdf", kind="cards", only="Rush", key=key).data.startswith(b"%PDF")
    assert (
        get(page, "/ask/quote", product="Cap", quantity="5").json["summary"][0].endswith("5 × Cap")
    )
    refused = [
        get(page, "/paper.pdf", kind="cards", only="Rush"),
        get(page, "/ask/risk", spread="nan"),
        get(page, "/ask/quote", product="Cap", quantity="-1"),
        get(page, "/ask/comparison"),
        get(page, "/ask/load", key="unknown"),
        page.client.get("/ask/load"),
    ]
    assert [response.status_code for response in refused] == [422, 422, 422, 422, 409, 403]


def test_a_pin_that_cannot_be_met_is_refused_wherever_it_stands(page):
    order, step = page.state["plan"]["jobs"][0]["name"], page.state["plan"]["operations"][1]
    machine = page.state["plan"]["machines"][step[2]]["name"]
    pin = dict(kind="pin", order=order, step=step[1], machine=machine, start="2027-03-01T06:00")
    assert page.post("try", changes=[pin, CHANGES[4]]).status_code == 422


def test_a_review_stays_with_the_plan_that_was_chosen_when_new_work_is_fitted_in(page, shop, cli):
    assert (
        cli("floor", shop, "done", "N0", 20, "--machine", "Paint", "--at", "2027-03-02 06:00").code
        == 0
    )
    before = get(page, "/ask/review").json["summary"]
    page.look()
    page.post("enter", change=CHANGES[2])
    assert get(page, "/ask/review").json["summary"] == before
    assert "had 0 steps" not in before[1]


def test_no_command_moves_a_plan_to_before_the_moment_for_which_the_board_made_it(shop, cli):
    board = Board(str(shop), Hints(), 0.05, 1)
    board.open(None, datetime(2027, 3, 3, 6))
    jspga.write_schedule(plan := board.state.schedule, "plan.xlsx")
    done = [jspga.plan_tables(plan)["Orders"].completion.tolist()] * 2
    assert [
        jspga.risk(shop, given, spread=0).table.p90.tolist() for given in (None, "plan.xlsx")
    ] == done
