"""Makes a small workbook, and runs `jspga board` on it."""

import json
import subprocess
import sys
import urllib.error
import urllib.request
from datetime import date, datetime

from workshops import save, sheets

from jspga.formats.tables.hints import Hints
from jspga.planner.board.board import Board

NASTY = "<img src=x onerror='window.broken=1'>"


def workbook(folder, *more_orders):
    given = sheets()
    given["Orders"] += [[NASTY, "Shaft", 20, None, date(2027, 3, 1)], *more_orders]
    return save(folder / "shop.xlsx", given)


class Running:
    def __init__(self, shop, *more_flags):
        flags = "--no-browser", "--now", "2027-03-01 06:00", "--time-limit", "0.1"
        command = [sys.executable, "-m", "jspga", "board", shop, *flags, *more_flags]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()

    def ask(self, path, body=None, **headers):
        """Send a request with the planner's token, and return the HTTP status and the answer."""
        return self.ask_at(f"/{path}?{self.address.partition('?')[2]}", body, **headers)

    def ask_at(self, path, body=None, **headers):
        data = None if body is None else json.dumps(body).encode()
        headers = {"Content-Type": "application/json", **headers}
        request = urllib.request.Request(self.address.partition("/?")[0] + path, data, headers)
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                request
            ) as response:
                return response.status, json.load(response)
        except urllib.error.HTTPError as error:
            return error.code, error.read()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()


class Page:
    def __init__(self, app):
        self.client = app.test_client()
        self.look()

    def look(self):
        self.state = self.client.get("/state?token=secret").json
        return self.state

    def post(self, action, **body):
        response = self.client.post(
            f"/{action}?token=secret", json={"revision": self.state["revision"], **body}
        )
        self.state = response.json if "revision" in response.json else self.state
        return response

    def step(self, number):
        """Return a step's start, and its status or else that it is pinned."""
        row = self.look()["plan"]["operations"][number]
        return row[3], "pinned" if row[-1] else row[-2]


def opened(shop):
    board = Board(str(shop), Hints(), 0.05, 1)
    board.open(None, datetime(2027, 3, 1, 6))
    return board
