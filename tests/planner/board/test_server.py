import io
import json
import re
import socket
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
from boards import NASTY, Page, Running, opened, workbook
from workshops import rows_in, save, sheets

from jspga.planner.board.addresses import listener_on, usual_port
from jspga.planner.board.server import application
from jspga.planner.board.serving import LARGEST_REQUEST
from jspga.planner.floor.entries import Entry

START = dict(kind="start", order="A", step=10, machine="Saw")
PIN = dict(kind="pin", order="A", step=20, machine="Lathe 1", start="2027-03-01T12:00")
RUSH = dict(kind="order", order="=R", product="Gear", quantity="2", due="2027-03-02", weight=9)
BREAKDOWN = {
    "kind": "breakdown",
    "machine": "Saw",
    "from": "2027-03-01T06:00",
    "to": "2027-03-02T00:00",
}


@pytest.fixture
def board(tmp_path):
    return opened(workbook(tmp_path))


@pytest.fixture
def app(board):
    return application(board, "secret", "127.0.0.1")


def kinds(board):
    """List the kinds of the entries that people have made."""
    return [entry.kind for entry in board.logbook.history().entries if entry.by != "the board"]


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/?token=secret", {"Host": "127.0.0.1:8400", "Origin": "http://127.0.0.1:8400"}, 200),
        ("/", {}, 403),
        ("/state?token=secreé", {}, 403),
        ("/plan.xlsx", {}, 403),
        ("/state?token=secret", {"Host": "elsewhere.example"}, 403),
        ("/state?token=secret", {"Host": "localhost.elsewhere.example"}, 403),
        ("/state?token=secret", {"Origin": "http://elsewhere.example"}, 403),
        ("/state?token=secret", {"Origin": "http://localhost:81"}, 403),
        ("/state?token=secret", {"Origin": "null"}, 403),
        ("/shop.xlsx?token=secret", {}, 404),
        ("/scripts/charts/view.js", {}, 403),
        ("/scripts/board/../server.py?token=secret", {}, 404),
    ],
)
def test_it_answers_only_its_own_page(app, path, headers, status):
    assert app.test_client().get(path, headers=headers).status_code == status


def test_only_the_scripts_of_the_page_may_run(app):
    client = app.test_client()
    policy = client.get("/?token=secret").headers["Content-Security-Policy"]
    assert re.match(r"default-src 'none'; script-src 'self'( 'sha256-\S{44}'){2};", policy)
    assert client.get("/scripts/board/board.js?token=secret").mimetype == "text/javascript"
    assert client.get("/state?token=secret").headers["X-Content-Type-Options"] == "nosniff"


def test_a_bad_request_changes_nothing(app, board):
    page = Page(app)
    bad = [
        None,
        {"kind": []},
        START | {"order": "Z"},
        START | {"step": "NaN"},
        PIN | {"start": "soon"},
    ]
    bad += [
        PIN | {"machine": "Saw"},
        PIN | {"start": "2027-03-01T06:00"},
        BREAKDOWN | {"machine": "?"},
        START | {"at": "2027-03-01T07:00"},
        RUSH | {"quantity": 10**9},
        RUSH | {"quantity": 10**8},
    ]
    assert {page.post("enter", change=change).status_code for change in bad} == {422}
    assert page.post("enter", change="x" * LARGEST_REQUEST).status_code == 413
    assert page.client.post("/enter?token=secret", data="{}").status_code == 415
    assert kinds(board) == []


def test_a_pin_is_saved_read_by_the_command_line_and_undone(app, board, cli, tmp_path):
    page, before = Page(app), (tmp_path / "shop.xlsx").read_bytes()
    was = page.step(1)
    page.post("enter", change=PIN)
    assert page.step(1) == (360, "pinned")
    assert "shop.floor.db" in cli("solve", "shop.xlsx", "--iterations", 999, "--out", "p.xlsx").err
    assert rows_in("p.xlsx", "Schedule")[2][3] == datetime(2027, 3, 1, 12)
    page.post("undo")
    assert (page.step(1), kinds(board)) == (was, ["pin", "cancel"])
    assert (tmp_path / "shop.xlsx").read_bytes() == before


def test_a_what_if_counts_only_once_it_is_kept(app, board):
    page = Page(app)
    tried = page.post("try", changes=[BREAKDOWN, RUSH]).json
    assert (len(tried["plan"]["jobs"]), len(page.look()["plan"]["jobs"])) == (4, 3)
    assert kinds(board) == []
    assert page.post("keep", key=tried["key"]).json["plan"] == tried["plan"]
    assert page.step(0)[0] >= 18 * 60
    book = openpyxl.load_workbook(io.BytesIO(page.client.get("/plan.xlsx?token=secret").data))
    assert [cell.value for cell in book["Orders"]["A"][1:]] == ["A", "B", NASTY, "=R"]
    assert len(page.post("undo").json["plan"]["jobs"]) == 3


def test_two_pages_do_not_overwrite_each_other(app, tmp_path):
    first, second = Page(app), Page(app)
    tried = second.post("try", changes=[BREAKDOWN]).json
    first.post("enter", change=PIN)
    refused = second.post("enter", change=PIN | {"start": "2027-03-01T13:00"}), second.post("undo")
    assert [each.status_code for each in (*refused, second.post("keep", key=tried["key"]))] == [
        409
    ] * 3
    assert second.post("enter", change=START).status_code == 200
    assert "has started already" in first.post("enter", change=START).json["error"]
    assert [first.step(0)[1], first.step(1)] == ["running", (360, "pinned")]


def test_a_pin_that_can_no_longer_be_met_does_not_stop_the_floor(app):
    page = Page(app)
    page.post("enter", change=PIN)
    page.post("keep", key=page.post("try", changes=[BREAKDOWN]).json["key"])
    assert "the pin of A step 20" in page.state["notes"][0]
    assert page.post("enter", change=START).status_code == 200


def test_a_deadline_that_cannot_be_met_does_not_stop_the_floor_either(tmp_path):
    given = sheets()
    header, first, *_ = given["Orders"]
    first += [None] * (len(header) - len(first)) + ["2027-03-01 06:01"]
    header.append("Hard deadline")
    board = opened(save(tmp_path / "shop.xlsx", given))
    page = Page(application(board, "secret", "127.0.0.1"))
    assert f"the deadline of {first[0]}" in page.state["notes"][0]
    assert page.post("enter", change=START).status_code == 200


def test_a_saved_workbook_is_noticed_and_a_mistake_keeps_the_last_plan(app, tmp_path):
    page = Page(app)
    workbook(tmp_path, ["C", "Shaf", 1])
    state = page.look()
    assert ("cell B5" in state["problem"], len(state["plan"]["jobs"])) == (True, 3)
    assert page.post("enter", change=START).status_code == 200
    workbook(tmp_path, ["C", "Shaft", 1])
    state = page.look()
    assert (state["problem"], len(state["plan"]["jobs"]), page.step(0)[1]) == ("", 4, "running")


def test_entries_outlast_the_orders_that_they_were_for(app, cli, tmp_path):
    page = Page(app)
    page.post("enter", change=PIN | {"order": NASTY})
    page.post("enter", change=START | {"order": NASTY})
    save(tmp_path / "shop.xlsx", sheets())
    assert (page.look()["problem"], len(page.state["plan"]["jobs"])) == ("", 2)
    assert cli("solve", "shop.xlsx", "--iterations", 10).code == 0


def test_a_workbook_that_could_not_be_read_is_tried_again(app, tmp_path, monkeypatch):
    def locked(path):
        raise PermissionError(13, "Permission denied", str(path))

    page = Page(app)
    monkeypatch.setattr("jspga.planner.board.watched_workbook._SECONDS_TO_RETRY", 0)
    with monkeypatch.context() as patch:
        patch.setattr("jspga.formats.source.files.read_bytes", locked)
        workbook(tmp_path, ["C", "Shaft", 1])
        assert "last good plan" in page.look()["problem"]
    assert (page.look()["problem"], len(page.state["plan"]["jobs"])) == ("", 4)


def test_undo_takes_back_only_what_the_same_token_and_device_entered(app, board, cli, tmp_path):
    page, other = (
        Page(app),
        Page(application(opened(tmp_path / "shop.xlsx"), "secret", "localhost")),
    )
    page.post("enter", change=PIN, device="desk")
    page.post("enter", change=START, device="phone")
    assert cli("floor", "shop.xlsx", "done", "A", 10, "--at", "2027-03-01 06:20").code == 0
    other.look()
    assert other.post("undo").status_code == 422
    page.look()
    assert page.post("undo", device="desk").status_code == 200
    assert page.post("undo", device="desk").status_code == 422
    assert [other.step(0)[1], other.step(1)[1]] == ["finished", "planned"]


def test_the_board_and_the_command_line_go_on_from_the_same_plan(app, cli, tmp_path):
    page = Page(app)
    page.post("enter", change=RUSH)
    assert cli("floor", "shop.xlsx", "start", NASTY, 10, "--at", "2027-03-01 07:00").code == 0
    starts = [row[3] for row in page.look()["plan"]["operations"]]
    assert cli("solve", "shop.xlsx", "--follow", "--out", "new.json").code == 0
    assert [
        start for job in json.loads(Path("new.json").read_bytes())["starts"] for start in job
    ] == starts
    restarted = Page(application(opened(tmp_path / "shop.xlsx"), "secret", "localhost"))
    assert restarted.state["plan"] == page.state["plan"]


def test_a_search_only_makes_an_offer_which_leaves_the_frozen_period_alone(tmp_path):
    given = {
        "Settings": [["Start", datetime(2027, 3, 1, 6)]],
        "Orders": [["Order", "Product", "Due"], *([n, "Part", "2027-03-02"] for n in "AB")],
        "Routings": [["Product", "Step", "Machine", "Duration"], ["Part", 10, "Mill", 60]],
    }
    board = opened(save(tmp_path / "shop.xlsx", given))
    page, rush = Page(application(board, "secret", "localhost")), RUSH | {"product": "Part"}
    page.post("enter", change=rush | {"due": "2027-03-01T07:00"})
    page.post("freeze", hours=0.5)
    board.offers.consider(board.search(is_in_the_background=True), board.state, board.freeze)
    offer = page.look()["offer"]
    assert (offer["words"], page.step(2)[0]) == ("tardiness 50% less, 2 steps move", 120)
    assert page.client.get("/offer?token=secret").json["plan"]["operations"][2][3] == 60
    page.post("accept", key=offer["key"])
    assert (page.step(2)[0], page.state["offer"]) == (60, None)
    page.post("freeze", hours=0)
    assert page.post("plan").json["plan"]["operations"][2][3] == 0
    assert page.post("undo").json["plan"]["operations"][2][3] == 60


def test_the_planner_filters_corrects_and_settles_entries(app, tmp_path):
    page = Page(app)
    page.post("enter", change=START)
    page.post("enter", change=PIN)
    [entry] = page.client.get("/log?token=secret&kind=start&text=saw").json["entries"]
    page.post("enter", change=START | {"replaces": entry["number"], "at": "2027-03-01T05:50"})
    assert page.step(0) == (-10, "running")
    renamed = [[cell if cell != "A" else "A-1" for cell in row] for row in sheets()["Orders"]]
    save(tmp_path / "shop.xlsx", sheets(Orders=renamed))
    [misfit] = page.client.get("/log?token=secret").json["misfits"]
    assert (page.step(0)[1], page.state["misfits"], page.state["problem"]) == ("planned", 1, "")
    page.post("enter", change=dict(kind="settle", number=misfit["number"], name="A-1"))
    assert (page.step(0), page.step(1)) == ((-10, "running"), (360, "pinned"))
    assert page.client.get("/log.csv?token=secret&kind=start").text.count("started A step") == 2


def test_a_pin_that_has_come_to_collide_does_not_block_the_start(app, cli, tmp_path):
    Page(app).post("enter", change=PIN)
    pins = [["Order", "Step", "Machine", "Start"], ["B", 10, "Lathe 1", "2027-03-01 12:30"]]
    save(tmp_path / "shop.xlsx", sheets(Pins=pins))
    [misfit] = opened(tmp_path / "shop.xlsx").state.standing.floor.misfits
    assert "two pins collide" in misfit.cause


class Screen:
    def __init__(self, app, name, device):
        self.client = app.test_client()
        stations = self.client.get("/stations?token=secret").json["stations"]
        path = next(station["path"] for station in stations if station["name"] == name)
        self.query = f"{path.partition('?')[2]}&device={device}"

    def look(self):
        return self.client.get(f"/station/state?{self.query}").json

    def tap(self, name, **asked):
        return self.client.post(f"/station/report?{self.query}", json={"id": name, **asked})


def test_a_station_can_report_but_not_plan_and_corrects_only_its_own(app, board):
    own, other = (Screen(app, "Saw", device) for device in ("own", "other"))
    assert [own.tap("1", **START).json, own.tap("1", **START).json] == [{"number": 2}] * 2
    assert (
        own.tap("2", **PIN).status_code
        == other.tap("3", kind="cancel", corrects="1").status_code
        == 422
    )
    for path in "state", "plan.xlsx", "log", "stations", "":
        assert own.client.get(f"/{path}?{own.query}").status_code == 403
    assert own.client.post(f"/enter?{own.query}", json={"change": PIN}).status_code == 403
    lathe = own.query.replace("name=Saw", "name=Lathe+1")
    assert own.client.get(f"/station/state?{lathe}").status_code == 403
    assert [len(screen.look()["recent"]) for screen in (own, other)] == [1, 0]
    assert own.tap("4", kind="cancel", corrects="1").status_code == 200
    assert kinds(board) == ["start", "cancel"]


def test_to_remove_a_corrected_entry_does_not_bring_back_its_first_version(app):
    saw = Screen(app, "Saw", "phone")
    saw.tap("1", **START)
    saw.tap("2", **START, at="2027-03-01 05:50", corrects="1")
    saw.tap("3", kind="cancel", corrects="2")
    assert (saw.look()["recent"], Page(app).step(0)[1]) == ([], "planned")


def test_a_report_with_a_wrong_date_is_named_and_does_not_date_the_taps(app, cli, tmp_path):
    saw, words = Screen(app, "Saw", "phone"), ("start", "B", 10, "--machine", "Lathe 1")
    assert cli("floor", tmp_path / "shop.xlsx", *words, "--at", "2027-03-09 06:00").code == 0
    assert "the time of the last report" in Page(app).state["notes"][0]
    saw.tap("1", **START)
    assert saw.look()["now"][:15] == saw.look()["recent"][0]["at"][:15] == "2027-03-01 06:0"


def test_a_breakdown_on_the_floor_leaves_the_planners_page_up_to_date(app):
    page, lathe = Page(app), Screen(app, "Lathe 2", "phone")
    lathe.tap("1", kind="down")
    assert lathe.look()["away"]["until"] == ""
    assert page.post("enter", change=PIN).status_code == 200


def test_only_a_breakdown_that_has_begun_is_shown_and_a_service_does_not_end_it(app, board):
    page, saw = Page(app), Screen(app, "Saw", "phone")
    page.post("enter", change=BREAKDOWN | {"from": "2027-03-01T09:00", "to": "2027-03-01T10:00"})
    assert saw.look()["away"] is None
    saw.tap("1", kind="down")
    page.post("enter", change=BREAKDOWN | {"from": "2027-03-01T11:00", "to": "2027-03-01T12:00"})
    board._ahead += timedelta(hours=7)
    assert saw.look()["away"]["since"].startswith("2027-03-01 06:0")


def test_undo_of_a_plan_takes_back_the_plans_that_the_board_made_from_it(app, board, tmp_path):
    page, first = Page(app), board.logbook.history().accepted
    page.post("plan")
    workbook(tmp_path, ["C", "Shaft", 6])
    assert "the workbook was saved" == page.look()["cause"] == page.look()["cause"]
    page.post("undo")
    standing = [entry for entry in board.logbook.history().others if entry.kind == "plan"]
    assert (standing[0], standing[1].number > standing[0].number + 3) == (first, True)


def test_a_plan_is_not_saved_unasked_over_one_that_was_accepted_meanwhile(board):
    seen, plan = board.logbook.history().last_number, board.state.schedule
    assert len(board.logbook.add([Entry("plan", "")], plan, seen)) == 1
    assert board.logbook.add([Entry("plan", "")], plan, seen) == []


def test_a_second_board_leaves_the_first_its_port(board):
    log = board.logbook.log
    with listener_on("127.0.0.1", 0, log) as first:
        with socket.create_server(("127.0.0.1", 0)) as spare:
            free = spare.getsockname()[1]
        for port in 0, free:
            listener_on("127.0.0.1", port, log).close()
            assert usual_port(log) == first.getsockname()[1]


def test_a_revoked_code_stops_working_and_the_others_go_on(app):
    saw, lathe = (Screen(app, name, "phone") for name in ("Saw", "Lathe 1"))
    Page(app).post("revoke", name="Saw")
    assert "no longer valid" in saw.look()["error"]
    assert [screen.look()["name"] for screen in (lathe, Screen(app, "Saw", "phone"))] == [
        "Lathe 1",
        "Saw",
    ]


def test_the_list_follows_the_clock_with_no_entry(app, board):
    saw = Screen(app, "Saw", "phone")
    saw.tap("1", **START)
    assert saw.look()["cards"][0]["isOverdue"] is False
    board._ahead += timedelta(hours=1)
    running, following, *_ = saw.look()["cards"]
    assert (running["isOverdue"], following["start"]) == (True, "2027-03-01 07:00:00")


def test_on_the_network_the_board_goes_by_its_local_name(board):
    client = application(board, "secret", "0.0.0.0").test_client()
    names = f"{socket.gethostname().partition('.')[0]}.local", "elsewhere.local"
    statuses = [
        client.get("/state?token=secret", headers={"Host": name}).status_code for name in names
    ]
    assert statuses == [200, 403]


def test_what_was_confirmed_and_the_codes_survive_a_kill(tmp_path):
    with Running(workbook(tmp_path)) as board:
        assert board.address.startswith("http://127.0.0.1:")
        assert board.ask("enter", {"change": START})[0] == 200
        codes = board.ask("stations")[1]
    with Running(tmp_path / "shop.xlsx") as board:
        assert board.ask("state")[1]["plan"]["operations"][0][-2] == "running"
        assert board.ask("stations")[1] == codes
