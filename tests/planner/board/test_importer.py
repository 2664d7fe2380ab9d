"""Tests that the page of `jspga import` makes right mappings, in a real browser."""

import shutil
import threading
from contextlib import contextmanager

import pytest
from boards import NASTY
from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

import jspga
from jspga.planner.board.import_server import application
from jspga.planner.mapping.writer import MappingWriter, sources_in

BROWSER = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)

# Each has its tables, the answers by their questions, and the durations of its first order's steps.
EXPORTS = {
    "repeated rows": (
        {
            "ops": f"OP,Fase,Centro,Tempo,Estado\nA,20,Mill,2,ok\n"
            f"A,10,Saw,1,ok\nA,10,Saw,1,ok\nA,30,{NASTY},9,x\n"
        },
        {
            "The order": "OP",
            "The step": "Fase",
            "The machine": "Centro",
            "Time 1": "Tempo",
            "Unit 1": "hours",
            "Time 1 is": "for the whole step",
        }
        | {"Several rows for one step on one machine": "are repeats, and count once"}
        | {"Filter 1: leave out rows by": "Estado", "leave out x": None},
        [60, 120],
    ),
    "a log": (
        {
            "log": "Case,What,Who,A,B\n7,Mill,M1,2027-03-01 08:00,2027-03-01 08:20\n"
            "7,Saw,S1,2027-03-01 06:00,2027-03-01 06:10\n"
            "7,Saw,S1,2027-03-01 07:00,2027-03-01 07:05\n"
        },
        {"The order": "Case", "The step": "What", "The machine": "Who"}
        | {
            "A step's length is": "the time between two dates",
            "It began at": "A",
            "It ended at": "B",
        }
        | {"Several rows for one step on one machine": "are stretches, and add up"},
        [15, 20],
    ),
    "a join": (
        {"a": "id,名,n\n5,WO-1,10\n", "b": "of,no,at,each\n5,1,Saw,30\n5,2,Mill,90\n6,1,Saw,6\n"},
        {"The order": "a: 名", "The step": "b: no", "The machine": "b: at"}
        | {
            "Link 1: rows belong together if": "b: of",
            "equals (link 1)": "a: id",
            "Time 1": "b: each",
        }
        | {"Unit 1": "seconds", "Time 1 is": "for each piece", "The pieces are in": "a: n"}
        | {"A step that belongs to no order": "is left out"},
        [5, 15],
    ),
}


@contextmanager
def serving(app):
    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.port}/?token=secret"
    finally:
        server.shutdown()
        server.server_close()


def app_for(folder, tables, answers=None):
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    return application(
        MappingWriter(sources_in([folder], {}), folder), answers, folder / "shop.yaml", "secret"
    )


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
@pytest.mark.parametrize("export", EXPORTS)
def test_plain_answers_give_a_right_mapping(tmp_path, export):
    (tables, answers, durations), errors = EXPORTS[export], []
    with serving(app_for(tmp_path, tables)) as address, sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=BROWSER).new_page()
        page.on("pageerror", errors.append)
        page.goto(address)
        for question, answer in answers.items():
            control = page.locator("#questions").locator(f'[aria-label="{question}"]')
            control.select_option(answer) if answer else control.check()
        expect(page.locator("#result")).to_contain_text(
            f"{durations[-1]} minutes on", timeout=30_000
        )
        page.get_by_label("I have checked").check()
        page.get_by_role("button", name="Save the mapping").click()
        expect(page.locator("#message")).to_contain_text("Saved as", timeout=30_000)
        assert (errors, page.evaluate("window.broken")) == ([], None)
    shop = jspga.read_instance(tmp_path / "shop.yaml")
    assert [op.duration for op in shop.jobs[0]] == durations


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_a_mapping_that_is_opened_again_asks_about_a_new_status(tmp_path):
    answers = dict(order=["t", "o"], machine=["t", "m"])
    answers["times"] = [dict(column=["t", "d"], unit="minutes", per="step")]
    answers["filters"] = [dict(column=["t", "s"], known=["open"])]
    app = app_for(tmp_path, {"t": "o,m,d,s\nA,Saw,5,open\nB,Saw,6,draft\n"}, answers)
    with serving(app) as address, sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=BROWSER).new_page()
        page.goto(address)
        expect(page.locator("#result")).to_contain_text("'draft' is new", timeout=30_000)
        page.get_by_role("button", name="Leave out draft").click()
        expect(page.locator("#result")).to_contain_text("line 3 (B)", timeout=30_000)


def test_the_page_has_the_boards_guards_and_saves_nothing_unconfirmed(tmp_path):
    client = app_for(tmp_path, {"ops": "Order,Step,Machine,Duration\nA,1,Saw,5\n"}).test_client()
    assert client.get("/tables").status_code == 403
    assert (
        client.get("/tables?token=secret", headers={"Host": "elsewhere.example"}).status_code == 403
    )
    guesses = client.get("/tables?token=secret").json["answers"]
    bad = [guesses, None, guesses | {"order": ["ops", "Nothing"]}, guesses | {"times": [7]}]
    statuses = [
        client.post("/save?token=secret", json={"answers": given, "isConfirmed": True})
        for given in bad
    ]
    guesses["times"][0] |= {"unit": "minutes", "per": "step"}
    statuses.append(client.post("/save?token=secret", json={"answers": guesses}))
    assert ({response.status_code for response in statuses}, (tmp_path / "shop.yaml").exists()) == (
        {422},
        False,
    )
