import base64
import html
import json
import os
import re
import shutil
import subprocess

import pytest

import jspga

NAMES = ["<b>", "</script><script>window.broken = 1</script>", "{{script}} & <!--"]
BROWSER = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)

# Hovers over the first bar, searches, zooms and changes the rows, as a user would.
VISIT = """<script type="module">
import { byId } from "charts/dom.js";
import { canvas, rows, view, xOf, yOf } from "charts/view.js";
const seen = {}, edge = canvas.getBoundingClientRect();
const place = {clientX: edge.x + xOf(30), clientY: edge.y + yOf(0) + 12};
canvas.dispatchEvent(new PointerEvent("pointermove", place));
seen.details = byId("details").textContent;
byId("search").value = "<" + "/SCRIPT>";
byId("search").dispatchEvent(new Event("input"));
seen.found = byId("found").textContent;
const span = view.span;
byId("in").click();
seen.zoomed = span / view.span;
byId("rows").value = "order";
byId("rows").dispatchEvent(new Event("change"));
seen.rows = rows().map((row) => row.name);
seen.markup = Boolean(window.broken || document.querySelector("b"));
document.title = JSON.stringify(seen);
</script>"""


@pytest.fixture
def page(tmp_path):
    jobs = [{"name": name, "due": 90, "operations": [{"on": {"<i>": 60}}]} for name in NAMES]
    shop = jspga.Instance(jobs, "<b>shop", start="2027-03-01 06:00")
    jspga.write_gantt(jspga.Schedule(shop, [[0], [60], [120]]), tmp_path / "plan.html")
    return tmp_path / "plan.html"


def test_the_page_loads_nothing_and_holds_no_name_as_markup(page):
    text = page.read_text("utf-8")
    assert not re.search(r"https?:|src=|<b>|<i>", text)
    assert text.count("</script>") == 3
    modules = json.loads(re.search('(?s)"importmap">(.*?)</script>', text)[1])["imports"]
    for address in modules.values():
        source = base64.b64decode(address.removeprefix("data:text/javascript;base64,")).decode()
        assert not re.search(r"https?:|src=", source)
        assert set(re.findall(r'from "(.*)"', source)) <= modules.keys()


@pytest.mark.unix
@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_the_page_works_in_a_browser(page, tmp_path):
    page.write_text(page.read_text("utf-8").replace("</body>", VISIT + "</body>"), "utf-8")
    flags = ["--headless", "--disable-gpu", f"--user-data-dir={tmp_path}/profile"]
    if os.geteuid() == 0:  # Chromium refuses to start as root otherwise
        flags.append("--no-sandbox")
    command = [BROWSER, *flags, "--disable-background-networking", "--dump-dom", page.as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", shown)[1]))
    assert re.match(r"<b>, step 1\n<i>\n(.*1.*) 06:00 to \1 07:00\n", seen["details"])
    assert seen["found"].endswith("late by 30 min: waited 1 h at <i>, behind <b>")
    assert (seen["zoomed"], seen["rows"], seen["markup"]) == (2, NAMES, False)
