"""Holds what the board and the page of `jspga import` share: their guards, pages and answers."""

import base64
import hashlib
import json
import re
import secrets
import socket
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import flask
import waitress
from werkzeug.exceptions import HTTPException

from jspga.charts.page_parts import filled, import_map, styles
from jspga.model.errors import InputError, as_a_bug
from jspga.planner.board.addresses import is_its_own
from jspga.planner.board.steering import OutOfDateError
from jspga.planner.floor.log import LogError

LARGEST_REQUEST = 65_536  # bytes

_POLICY = (
    "default-src 'none'; script-src 'self' {hashes}; style-src 'unsafe-inline'; img-src data:; "
    "connect-src 'self'; form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
)


def server_of(app: flask.Flask, listener: socket.socket) -> Any:
    """Make a server that answers as soon as its `run` is called."""
    limits = dict(max_request_body_size=LARGEST_REQUEST, max_request_header_size=LARGEST_REQUEST)
    many = dict(threads=16, connection_limit=400)
    return waitress.create_server(app, sockets=[listener], ident="jspga", **many, **limits)


def guarded_application(
    token: str, host: str, modules: Mapping[str, bytes], admits: Callable[[], bool] | None = None
) -> flask.Flask:
    """Make an application that serves its modules, and answers only requests with the token.

    `admits` may let the present request in by another token.
    """
    app = flask.Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    _guard(app, token, host, admits)

    @app.get("/scripts/<path:name>")
    def module(name: str) -> flask.Response:
        return flask.Response(modules.get(name) or flask.abort(404), mimetype="text/javascript")

    @app.errorhandler(Exception)
    def refuse(error: Exception) -> flask.Response:
        if isinstance(error, HTTPException):
            return as_json({"error": error.description}, error.code or 400)
        if isinstance(error, LogError):
            return as_json({"error": f"nothing was saved. {error}"}, 503)
        if isinstance(error, InputError):
            return as_json({"error": str(error)}, 409 if isinstance(error, OutOfDateError) else 422)
        if isinstance(error, RecursionError):
            return as_json({"error": "the request is nested too deeply."}, 400)
        if isinstance(error, OSError):
            cause = f"{Path(error.filename or 'a file').name} cannot be written ({error.strerror})"
            return as_json(
                {"error": f"{cause}, so nothing was saved. Close it if it is open."}, 503
            )
        return as_json({"error": as_a_bug(error)}, 500)

    return app


def asked_for() -> dict[str, Any]:
    if not isinstance(asked := flask.request.get_json(), dict):
        flask.abort(400)
    return asked


def page(template: Path, sheets: list[Path], modules: Iterable[str]) -> str:
    """Make a page, which fetches its modules from the server with the token that it was asked with.

    A chart's own page holds them as data: URLs. WebKit runs those only under a policy that allows
    every data: URL as a script, and the board's policy must not.
    """
    given = flask.request.args
    query = urlencode({key: given[key] for key in ("name", "token") if key in given})
    addresses = {name: f"./scripts/{name}?{query}" for name in modules}
    html = filled(template, {"style": styles(*sheets), "modules": import_map(addresses)})
    scripts = re.findall(r"(?s)<script.*?>(.*?)</script>", html)
    digests = (hashlib.sha256(script.encode()).digest() for script in scripts)
    flask.g.hashes = " ".join(f"'sha256-{base64.b64encode(own).decode()}'" for own in digests)
    return html


def _guard(app: flask.Flask, token: str, host: str, admits: Callable[[], bool] | None) -> None:
    @app.before_request
    def require_its_own_page() -> None:
        request = flask.request
        named, given = request.headers.get("Host", ""), request.args.get("token", "")
        if not is_its_own(named, host):
            cause = "the board does not go by this name"
            flask.abort(403, f"{cause}. Open the address that it printed.")
        if request.headers.get("Origin", f"http://{named}") != f"http://{named}":
            flask.abort(403, "the board answers only its own page.")
        if not (admits and admits()) and not secrets.compare_digest(given.encode(), token.encode()):
            cause = "the token is missing or wrong"
            flask.abort(403, f"{cause}. Open the address that the board printed.")

    @app.after_request
    def with_policies(response: flask.Response) -> flask.Response:
        response.headers["Content-Security-Policy"] = _POLICY.format(
            hashes=flask.g.get("hashes", "")
        )
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Cache-Control"] = "no-store"
        return response


def as_json(value: Any, status: int = 200) -> flask.Response:
    text = json.dumps(value, default=float, separators=(",", ":"))
    return flask.Response(text, status, mimetype="application/json")
