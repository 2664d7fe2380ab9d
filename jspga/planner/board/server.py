"""Serves the board over HTTP, and answers only its own pages, each of which knows its token."""

import io
import math
import socket
import tempfile
import threading
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import flask

from jspga.charts.chart_file import write_gantt
from jspga.charts.page_parts import CHARTS, modules_of
from jspga.model.errors import InputError
from jspga.model.schedule import Schedule
from jspga.planner.board.addresses import is_loopback, names_in_addresses, usual_port
from jspga.planner.board.answers import QUESTION_NAMES, BoardQuestion
from jspga.planner.board.board import Board
from jspga.planner.board.serving import as_json, asked_for, guarded_application, page, server_of
from jspga.planner.board.state import State
from jspga.planner.board.stations import Stations
from jspga.planner.board.steering import OutOfDateError, Steering
from jspga.planner.floor import listing
from jspga.planner.floor.entries import in_words
from jspga.planner.floor.log import Log
from jspga.planner.workbook.schedule_writer import write_schedule

_BOARD = Path(__file__).parent
_STATION = _BOARD / "station"
_WRITERS: dict[str, Callable[[Schedule, Path], None]] = {
    **dict(xlsx=write_schedule, csv=write_schedule, html=write_gantt),
    "pdf": lambda plan, path: _write_paper(plan, "chart", path),
}
_WRITING = threading.Lock()  # since Matplotlib cannot draw on two threads
_MOST_LISTED, _MOST_FROZEN = 200, 24 * 366  # entries at once, and hours


def server_for(board: Board, token: str, host: str, listener: socket.socket) -> Any:
    """Make a server that answers as soon as its `run` is called."""
    return server_of(application(board, token, host), listener)


def application(board: Board, token: str, host: str) -> flask.Flask:
    modules, stations = modules_of(CHARTS, _BOARD, _STATION), Stations(board)
    app = guarded_application(token, host, modules, partial(_is_from_a_station, stations))
    _serve_the_plan(app, board, steering := Steering(board))
    _serve_the_desk(app, board, steering)
    _serve_the_log(app, board)
    _serve_the_stations(app, stations, host, board.logbook.log)

    @app.get("/")
    def index() -> str:
        return page(_BOARD / "board.html", [CHARTS / "page.css", _BOARD / "board.css"], modules)

    @app.get("/station")
    def station() -> str:
        return page(_STATION / "station.html", [_STATION / "station.css"], modules)

    return app


def _serve_the_plan(app: flask.Flask, board: Board, steering: Steering) -> None:
    def state(seen: object, device: object, **more: Any) -> flask.Response:
        revision, now, to_undo = board.revision, board.state, steering.to_undo(device)
        status = dict(revision=revision, problem=board.problem, canUndo=bool(to_undo), **more)
        status |= dict(takesEntries=board.takes_entries, toUndo=to_undo, freeze=board.freeze)
        status["misfits"] = len(now.standing.floor.misfits)
        return as_json(status if seen == revision else status | now.shown)

    @app.get("/state")
    def current() -> flask.Response:
        board.refresh()
        offer, given = board.offer(), flask.request.args
        offered = offer and {"key": offer.key, "words": offer.words}
        return state(given.get("seen"), given.get("device"), offer=offered)

    @app.get("/offer")
    def offered() -> flask.Response:
        if not (offer := board.offer()):
            raise OutOfDateError
        return as_json({"key": offer.key, "words": offer.words, **offer.state.shown})

    @app.post("/<any(enter, try, keep, undo, plan, accept, freeze, 'take-back'):action>")
    def change(action: str) -> flask.Response:
        asked = asked_for()
        revision, device = asked.get("revision"), asked.get("device")
        if action == "try":
            return as_json(steering.try_out(asked.get("changes"), device))
        {
            "enter": lambda: steering.enter(asked.get("change"), revision, device),
            "keep": lambda: steering.keep(asked.get("key"), asked.get("name")),
            "take-back": lambda: steering.take_back(asked.get("number"), device),
            "undo": lambda: steering.undo(revision, device),
            "plan": lambda: steering.plan_again(device),
            "accept": lambda: steering.accept(asked.get("key"), device),
            "freeze": lambda: board.set_freeze(_hours(asked.get("hours"))),
        }[action]()
        return state(None, device)

    @app.get("/kept")
    def kept() -> flask.Response:
        found = [
            dict(number=number, name=own[0].details["what_if"], words="; ".join(map(in_words, own)))
            for number, own in reversed(steering.kept().items())
        ]
        return as_json({"kept": found[:_MOST_LISTED]})


def _serve_the_desk(app: flask.Flask, board: Board, steering: Steering) -> None:
    """Serve the questions and the files. Each is about the what-if that `key` names, if any."""
    any_question = f"/ask/<any({', '.join(QUESTION_NAMES)}):name>"

    def shown() -> State:
        return steering.shown_state(flask.request.args.get("key"))

    @app.get(any_question)
    def answer(name: str) -> flask.Response:
        return as_json(BoardQuestion(board, shown(), name, flask.request.args).shown())

    @app.get(f"{any_question}.xlsx")
    def answer_as_a_file(name: str) -> flask.Response:
        findings = BoardQuestion(board, shown(), name, flask.request.args).findings()
        return _file(f"{name}.xlsx", findings.write)

    @app.get(f"/plan.<any({', '.join(_WRITERS)}):suffix>")
    def download(suffix: str) -> flask.Response:
        stem = "what-if" if flask.request.args.get("key") else "plan"
        return _file(f"{stem}.{suffix}", partial(_WRITERS[suffix], shown().schedule))

    @app.get("/paper.pdf")
    def paper() -> flask.Response:
        given = {key: value for key, value in flask.request.args.items() if value}
        span = dict(begin=given.get("from"), end=given.get("to"), only=given.get("only", ()))
        what = shown().schedule, given.get("kind", "lists")
        return _file(
            "paper.pdf", partial(_write_paper, *what, **span, paper=given.get("paper", "a4"))
        )


def _serve_the_log(app: flask.Flask, board: Board) -> None:
    @app.get("/log")
    def log() -> flask.Response:
        board.refresh()
        history, given = board.logbook.history(), flask.request.args
        before = given.get("before", math.inf, int)
        older = (entry for entry in listing.matching(history, given) if entry.number < before)
        found = list(islice(older, _MOST_LISTED + 1))
        keys = "number", "kind", "at", "order", "step", "machine", "good", "scrap", "until", "by"
        rows = [
            {key: getattr(entry, key) for key in (*keys, "recorded", "cancels")}
            | {"words": in_words(entry), "cancelledBy": history.cancelled.get(entry.number, 0)}
            for entry in found[:_MOST_LISTED]
        ]
        misfits = [
            dict(number=misfit.number, words=misfit.in_words(), choices=list(misfit.choices))
            for misfit in board.state.standing.floor.misfits
        ]
        return as_json({"entries": rows, "hasMore": len(found) > len(rows), "misfits": misfits})

    @app.get("/log.<any(csv, xlsx):suffix>")
    def export(suffix: str) -> flask.Response:
        found = list(listing.matching(history := board.logbook.history(), flask.request.args))
        return _file(f"log.{suffix}", lambda path: listing.write_log(found[::-1], history, path))


def _serve_the_stations(app: flask.Flask, stations: Stations, host: str, log: Log) -> None:
    @app.get("/stations")
    def codes() -> flask.Response:
        import segno

        port, found = flask.request.environ.get("SERVER_PORT"), []
        root = f"http://{names_in_addresses(host)[0]}:{port}"
        for name, token in stations.tokens().items():
            path = f"/station?{urlencode({'name': name, 'token': token})}"
            code = segno.make_qr(root + path, error="m").svg_data_uri(light="#fff", omitsize=True)
            found.append({"name": name, "path": path, "address": root + path, "code": code})
        is_passing = str(usual_port(log) or port) != port
        return as_json(
            dict(stations=found, isReachable=not is_loopback(host), isPassing=is_passing)
        )

    @app.post("/revoke")
    def revoke() -> flask.Response:
        stations.revoke(asked_for().get("name"))
        return codes()

    @app.get("/station/state")
    def screen() -> flask.Response:
        given = flask.request.args
        return as_json(stations.screen(given["name"], given.get("device", ""), given.get("seen")))

    @app.post("/station/report")
    def report() -> flask.Response:
        given = flask.request.args
        entry = stations.report(given["name"], given.get("device", ""), asked_for())
        return as_json({"number": entry.number})


def _hours(given: Any) -> float:
    if (
        isinstance(given, bool)
        or not isinstance(given, int | float)
        or not 0 <= given <= _MOST_FROZEN
    ):
        raise InputError("the frozen period is no number of hours", "Give one from 0 to a year.")
    return float(given)


def _file(name: str, write: Callable[[Path], None]) -> flask.Response:
    with _WRITING, tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, name))
        content = io.BytesIO(path.read_bytes())
    return flask.send_file(content, as_attachment=True, download_name=name)


def _write_paper(*what: Any, **wishes: Any) -> None:
    from jspga.planner.paper.printing import write_paper  # Matplotlib takes a second to import

    write_paper(*what, **wishes)


def _is_from_a_station(stations: Stations) -> bool:
    """Tell whether a request is for an operator's screen, and refuse it if its code is wrong."""
    request = flask.request
    is_a_screen = request.endpoint in ("station", "screen", "report")
    if not (is_a_screen or (request.endpoint == "module" and "name" in request.args)):
        return False
    if not stations.admits(request.args.get("name", ""), request.args.get("token", "")):
        flask.abort(403, "this code is no longer valid. Ask the planner for a new one.")
    return True
