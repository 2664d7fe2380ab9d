"""Serves the operators' screens: one for each machine and person, which can report but not plan."""

import base64
import hmac
import secrets
from collections.abc import Iterator
from itertools import islice
from typing import Any

from jspga.model.errors import InputError
from jspga.planner.board.board import Board
from jspga.planner.board.work_lists import station_names, work_list
from jspga.planner.floor import entries
from jspga.planner.floor.entries import Entry, in_words, moment_text
from jspga.planner.floor.history import History
from jspga.planner.floor.requests import Requests

_MOST_RECENT, _LOOKED_AT = 12, 5000  # of one's own entries, among so many of the latest
_ALLOWED = (*entries.REPORTS, entries.DOWN, entries.UP, entries.CANCEL)


class Stations:
    """Gives each machine and person a token that outlasts a restart, until it is revoked."""

    def __init__(self, board: Board) -> None:
        self._board, self._log = board, board.logbook.log

    def names(self) -> list[str]:
        return station_names(self._board.state) if self._board.takes_entries else []

    def tokens(self) -> dict[str, str]:
        if "secret" not in self._log.settings():
            self._log.set("secret", secrets.token_hex(32), unless_set=True)
        settings = self._log.settings()
        return {name: _token(settings, name) for name in self.names()}

    def admits(self, name: str, token: str) -> bool:
        settings = self._log.settings()
        return "secret" in settings and hmac.compare_digest(
            token.encode(), _token(settings, name).encode()
        )

    def revoke(self, name: object) -> None:
        """Give one station a new token, or with no name all of them."""
        if name is not None and name not in self.names():
            raise InputError("there is no such machine or person", "Load the page again.")
        self._log.set("secret" if name is None else f"station {name}", secrets.token_hex(32))

    def screen(self, name: str, device: str, seen: object) -> dict[str, Any]:
        """Give what a screen shows, or only the time if it has `seen` that."""
        board = self._board
        board.refresh(may_wait=False)
        revision, state, history = board.revision, board.state, board.logbook.history()
        self._require_its_name(name)
        revision += f".{len(history.entries)}"
        status = {"now": moment_text(board.clock()), "seen": revision, "isStale": board.is_stale}
        if seen == revision:
            return status
        up_to = state.standing.floor.history.last_number
        recent = [_as_shown(entry) for entry in islice(_own(history, name, device), _MOST_RECENT)]
        return status | work_list(state, name) | {"upTo": up_to, "recent": recent}

    def report(self, name: str, device: str, asked: Any) -> Entry:
        """Record one tap. The plan follows it later, so that nothing delays the answer."""
        board, origin = self._board, _origin(name, device)
        if not isinstance(asked, dict) or asked.get("kind") not in _ALLOWED:
            raise InputError("this screen can only report", "Ask the planner.")
        if not isinstance(asked.get("id"), str) or not asked["id"].isascii():
            raise InputError("the report has no id", "Load the page again.")
        if entry := self._log.with_id(asked["id"]):
            return entry
        self._require_its_name(name)
        asked = {key: value for key, value in asked.items() if key not in ("number", "replaces")}
        if name in board.state.schedule.instance.machine_names:
            asked |= {"machine": name, "by": asked.get("by") or f"the screen of {name}"[:200]}
        else:
            asked |= {"by": name} | ({"machine": name} if asked["kind"] in entries.SPANS else {})
        if "corrects" in asked or asked["kind"] == entries.CANCEL:
            old = self._log.with_id(str(asked.get("corrects")).encode("ascii", "replace").decode())
            if not old or old.origin != origin:
                raise InputError("that entry was not made on this screen", "Ask the planner.")
            asked["number" if asked["kind"] == entries.CANCEL else "replaces"] = old.number
        requests = Requests(board.state.standing, history := board.logbook.history(), board.clock())
        requests.require_no_future(entry := requests.entry(asked))
        entry = entry._replace(origin=origin)
        return board.logbook.add([entry, *_further_cancels(entry, history)])[0]

    def _require_its_name(self, name: str) -> None:
        if name not in self.names():
            raise InputError(f"{name} is no longer in the shop", "Ask the planner for a new code.")


def _further_cancels(entry: Entry, history: History) -> Iterator[Entry]:
    """Cancel the earlier versions of a removed entry too, which would otherwise come back."""
    removed = history.entry(entry.cancels) if entry.kind == entries.CANCEL else None
    while removed and removed.cancels and removed.kind != entries.CANCEL:
        yield entry._replace(cancels=removed.cancels, id=f"{entry.id} {removed.cancels}")
        removed = history.entry(removed.cancels)


def _token(settings: dict[str, str], name: str) -> str:
    message = f"{settings.get(f'station {name}', '')}\n{name}".encode()
    digest = hmac.digest(settings["secret"].encode(), message, "sha256")
    return base64.urlsafe_b64encode(digest[:15]).decode()


def _origin(name: str, device: str) -> str:
    return f"station {name} {device[:40]}"


def _own(history: History, name: str, device: str) -> Iterator[Entry]:
    origin, latest = _origin(name, device), islice(reversed(history.entries), _LOOKED_AT)
    own = (entry for entry in latest if entry.origin == origin and entry.kind != entries.CANCEL)
    return (entry for entry in own if entry.number not in history.cancelled)


def _as_shown(entry: Entry) -> dict[str, Any]:
    keys = "id", "kind", "at", "order", "step", "machine", "good", "scrap", "until"
    return {key: getattr(entry, key) for key in keys} | {"words": in_words(entry)}
