"""Tests a pin, progress, what-ifs, advice and downloads on the board, in a real browser."""

import shutil
from datetime import datetime

import pytest
from boards import NASTY, Running, workbook
from playwright.sync_api import expect, sync_playwright
from workshops import rows_in

BROWSER = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
PLACE = """async ([step, minute]) => {
  const { plan } = await import("charts/plan.js");
  const { canvas, rowHeight, xOf, yOf } = await import("charts/view.js");
  const op = plan.jobs[0].bars[step], edge = canvas.getBoundingClientRect();
  return [edge.x + xOf(minute ?? op.start) + 5, edge.y + yOf(op.machine) + rowHeight() / 2];
}"""

expect.set_options(timeout=30_000)


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_a_planners_morning(tmp_path):
    with Running(workbook(tmp_path)) as board, sync_playwright() as driver:
        browser, errors, addresses = driver.chromium.launch(executable_path=BROWSER), [], []
        sizes = (dict(width=width, height=760) for width in (1300, 380))
        page, phone = (browser.new_page(viewport=size, locale="en-US") for size in sizes)
        for screen in page, phone:
            screen.on("pageerror", errors.append)
            screen.on("request", lambda request: addresses.append(request.url))
        page.goto(board.address)
        expect(page.locator("#summary")).to_contain_text("3 orders")

        page.mouse.move(*page.evaluate(PLACE, [1, None]))
        page.mouse.down()
        page.mouse.move(*page.evaluate(PLACE, [1, 360]), steps=4)
        page.mouse.up()
        expect(page.locator("#trying")).to_contain_text("A step 20 on Lathe 1 at Mon, Mar 1 12:00")
        assert "pin" not in str(board.ask("log")[1])
        page.get_by_role("button", name="Pin", exact=True).click()
        expect(page.locator("#message")).to_contain_text("Pinned A step 20")

        page.get_by_role("link", name="Floor").click()
        phone.goto(page.get_by_role("link", name="Open Saw").evaluate("link => link.href"))
        card = phone.locator("article", has_text=NASTY).first
        card.get_by_role("button", name="Start", exact=True).click()
        card.get_by_role("button", name="Done", exact=True).click()
        phone.get_by_role("dialog").get_by_role("button", name="Done").click()
        expect(phone.locator("#running")).to_have_text("Nothing is running.")
        assert phone.evaluate("document.documentElement.scrollWidth") <= 380
        expect(page.locator("#message")).to_contain_text(f"inished {NASTY} step 10")
        page.get_by_role("link", name="Log").click()
        expect(page.locator("#entries tr", has_text="20 good")).to_contain_text("the screen of Saw")

        page.get_by_role("link", name="What if").click()
        form = page.locator("#change")
        form.locator("[name=machine]").select_option("Lathe 1")
        form.locator("[name=from]").fill("2027-03-02T06:00")
        form.locator("[name=to]").fill("2027-03-02T10:00")
        form.get_by_role("button", name="Try").click()
        expect(page.locator("#comparison tr", has_text="4 h later")).to_contain_text("B")
        page.get_by_label("Name", exact=True).fill(NASTY)
        page.get_by_role("button", name="Put aside").click()
        page.get_by_role("button", name=f"Open: {NASTY}").click()
        page.get_by_role("button", name="Correct: Breakdown").click()
        form.locator("[name=to]").fill("2027-03-02T08:00")
        form.get_by_role("button", name="Correct").click()
        expect(page.locator("#comparison tr", has_text="4 h later")).to_contain_text("2 h later")
        page.get_by_role("button", name="Keep").click()
        expect(page.locator("#kept")).to_contain_text(NASTY)
        expect(page.locator("#message")).to_contain_text("Breakdown of Lathe 1")
        page.get_by_role("button", name="Undo").click()
        expect(page.locator("#message")).to_contain_text("Undone: breakdown")

        for tab, words in ("Load", "▲"), ("Risk", "only assumed"), ("Review", "The plan had"):
            page.get_by_role("link", name=tab).click()
            expect(page.locator("section:visible")).to_contain_text(words)
        page.get_by_role("link", name="Orders").press("Enter")
        page.get_by_role("button", name="B", exact=True).press("Enter")
        expect(page.locator("#panel")).to_contain_text("even in an empty shop")
        page.keyboard.press("Tab")
        expect(page.get_by_role("button", name="Show in the chart")).to_be_focused()
        page.get_by_role("button", name="Try: Promise B").press("Enter")
        expect(page.locator("#panel")).to_contain_text("to spare")
        page.get_by_role("button", name="Drop").press("Enter")
        assert page.evaluate("document.documentElement.scrollWidth") <= 1300
        page.get_by_role("link", name="Print").click()
        page.get_by_role("button", name="Tomorrow").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Get the PDF").click()
        assert download.value.path().read_bytes().startswith(b"%PDF")
        with page.expect_download() as download:
            page.get_by_role("link", name="Workbook").click()
        download.value.save_as(tmp_path / "plan.xlsx")
        is_broken = "window.broken || document.querySelector('img:not(figure img)')"
        assert not any(screen.evaluate(is_broken) for screen in (page, phone))

    rows = {(row[0], row[6]): row for row in rows_in(tmp_path / "plan.xlsx", "Schedule")}
    assert (rows["A", 20][3], rows[NASTY, 10][10]) == (datetime(2027, 3, 1, 12), "finished")
    own = board.address.partition("?")[0]
    assert (errors, [address for address in addresses if own[:-1] not in address]) == ([], [])


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_an_operators_shift_on_a_phone_that_loses_its_network(cli, tmp_path):
    def logged():
        lines = cli("floor", tmp_path / "shop.xlsx").out.splitlines()
        return [
            line[17:].split(";")[0] for line in lines if "Saw" in line and "(cancelled" not in line
        ]

    with Running(workbook(tmp_path, ["C", "Shaft", 6])) as board, sync_playwright() as driver:
        browser, errors = driver.chromium.launch(executable_path=BROWSER), []
        size = dict(viewport=dict(width=360, height=700), has_touch=True, is_mobile=True)
        phone, other = (browser.new_context(**size).new_page() for _ in range(2))
        stations = board.ask("stations")[1]["stations"]
        for screen in phone, other:
            screen.on("pageerror", errors.append)
            screen.goto(next(each["address"] for each in stations if each["name"] == "Saw"))
        sheet, status = phone.get_by_role("dialog"), phone.locator("#status")

        def tap(label, order="", within=None):
            place = within or phone.locator("article:visible", has_text=order).first
            place.get_by_role("button", name=label, exact=True).tap()

        expect(phone.locator("#next article", has_text="A step 10")).to_contain_text(
            "parts are here"
        )
        tap("Start", "A step 10")
        expect(status).to_have_text("Saved: started A step 10")
        expect(other.locator("#running")).to_contain_text("Since 06:00")
        sizes = (
            "[...document.querySelectorAll('button')].map(b => b.getBoundingClientRect().height)"
        )
        assert min(filter(None, phone.evaluate(sizes))) >= 56

        phone.context.set_offline(True)
        tap("Count", "A step 10")
        for _ in range(3):
            tap("One more good", within=sheet)
        tap("Save count", within=sheet)
        expect(phone.locator("#running")).to_contain_text("3 of 10 good")
        tap("Started earlier", "C step 10")
        expect(sheet).to_contain_text("A step 10 is still running here")
        tap("Pause A, and start", within=sheet)
        expect(status).to_contain_text("No connection. 3 entries wait")
        assert len(logged()) == 1
        phone.context.set_offline(False)
        expect(status).to_have_text("Saved: started C step 10")
        expect(other.locator("article.paused")).to_contain_text("Paused at 3 of 10 good")

        phone.get_by_text("My last entries").tap()
        tap("Correct", "counted A step 10")
        sheet.get_by_label("Good, in all").fill("4")
        tap("Save", within=sheet)
        expect(other.locator("article.paused")).to_contain_text("Paused at 4 of 10 good")
        tap("Correct", "started A step 10")
        sheet.get_by_label("Time").fill("2027-03-01T05:45")
        tap("Save", within=sheet)
        other.get_by_text("My last entries").tap()
        expect(other.locator("#recent")).to_have_text("You have entered nothing yet.")

        tap("Done", "C step 10")
        tap("One more scrap", within=sheet)
        expect(sheet.get_by_label("Good, in all")).to_have_value("5")
        tap("Back", within=sheet)

        tap("Machine down", within=phone)
        tap("Report it", within=sheet)
        expect(other.locator("#away")).to_contain_text("Saw is down")
        tap("It works again", "Saw is down")
        expect(other.locator("#away")).to_be_empty()
        assert phone.evaluate("document.documentElement.scrollWidth") <= 360
        assert board.ask("revoke", {"name": "Saw"})[0] == 200
        expect(status).to_contain_text("This code is no longer valid")
    assert errors == []
    assert [line.partition("  ")[2].partition(" from")[0] for line in logged()] == [
        "paused A step 10 on Saw",
        "started C step 10 on Saw",
        "counted A step 10 on Saw, 4 good",
        "started A step 10 on Saw",
        "paused C step 10 on Saw",
        "breakdown of Saw",
        "Saw is back",
    ]
    assert logged()[3].startswith("05:45")
