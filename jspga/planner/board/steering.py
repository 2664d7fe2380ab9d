"""Carries out what a planner's page asks of the board: entries, what-ifs, offers and Undo."""

import secrets
from collections import OrderedDict
from itertools import groupby, takewhile
from operator import attrgetter
from typing import Any, NamedTuple

from jspga.model.errors import InputError
from jspga.model.instance import step_in_words
from jspga.model.schedule import past_of
from jspga.planner.board.board import ITSELF, Board, cause_of
from jspga.planner.board.state import State, state_of
from jspga.planner.decisions.what_if import following_in_words
from jspga.planner.floor import entries
from jspga.planner.floor.asked import name_in
from jspga.planner.floor.entries import Entry, in_words, moment_text
from jspga.planner.floor.history import History
from jspga.planner.floor.reading import with_entries
from jspga.planner.floor.requests import Requests
from jspga.planner.replanning.freezing import rank
from jspga.planner.replanning.missed_limits import Misses, misses_in_words

_MOST_TRIED, _MOST_CHANGES, _LONGEST_NAME = 100, 100, 200
_BY = "the planner"
_RESHAPING = (entries.ORDER, entries.AMEND, entries.SPLIT, entries.MACHINE)
_PLANNING = (*_RESHAPING, entries.PIN, entries.UNPIN, entries.OVERTIME, "breakdown")


class OutOfDateError(InputError):
    """The page asks for a change to a plan that has changed since."""

    def __init__(self) -> None:
        super().__init__("the plan has changed meanwhile", "Look at it, and do that again.")


class _WhatIf(NamedTuple):
    entries: list[Entry]
    revision: str


class Steering:
    """Serves the pages that hold one token. Each page may name its own `device`."""

    def __init__(self, board: Board) -> None:
        self._board, self._tried = board, OrderedDict[str, _WhatIf]()
        self._origin = f"planner {secrets.token_hex(4)} "
        self._entries_before = len(board.state.standing.floor.history.entries)  # the token existed

    def enter(self, asked: Any, revision: object, device: object) -> None:
        """Record one change. A report is a fact, so even a page that is out of date may make it."""
        with self._board.held_still() as state:
            name = asked.get("id") if isinstance(asked, dict) else None
            if isinstance(name, str) and self._board.logbook.log.with_id(name):
                return
            entry = self._entries([asked], device, is_a_what_if=False)[0]
            if asked["kind"] in _PLANNING:
                self._require_seen(revision)
                _require_its_pin(entry, state, self._board.tried([entry]))
            self._board.logbook.add([entry])
            self._board.refresh()

    def try_out(self, asked: Any, device: object) -> dict[str, Any]:
        """Let the plan follow a what-if, which changes nothing until `keep` is given its key."""
        if not isinstance(asked, list) or not 0 < len(asked) <= _MOST_CHANGES:
            raise InputError("there is nothing to try", "Add a change.")
        with self._board.held_still() as before:
            new, key = self._entries(asked, device, is_a_what_if=True), secrets.token_hex(8)
            state = self._board.tried(new)
            for entry in new:
                _require_its_pin(entry, before, state)
            self._tried[key] = _WhatIf(new, self._board.revision)
            if len(self._tried) > _MOST_TRIED:
                self._tried.popitem(last=False)
        verdict = list(following_in_words(before.schedule, state.schedule))
        if any(entry.kind == entries.MACHINE for entry in new):
            verdict.append("Only a search gives a further machine work.")
        return {"key": key, "parts": list(map(in_words, new)), "verdict": verdict, **state.shown}

    def shown_state(self, key: str | None) -> State:
        """Give the present state, or that of the what-if or the offer that has this key."""
        board = self._board
        with board.held_still() as state:
            if not key:
                return state
            if offer := board.offers.with_key(key, state, board.freeze):
                return offer.state
            if key not in self._tried:
                raise OutOfDateError
            if key not in state.cache:
                state.cache[key] = board.tried(self._tried[key].entries)
            found: State = state.cache[key]
            return found

    def keep(self, key: object, name: object) -> None:
        with self._board.held_still():
            tried = self._tried.get(str(key))
            self._require_seen(tried and tried.revision)
            assert tried
            name = name_in({"name": name}, "name")[:_LONGEST_NAME] if name else ""
            named = [entry.with_more(what_if=name) for entry in tried.entries]
            plans = [entry for entry in named if entry.kind == entries.PLAN][-1:]
            plan = self._board.tried(named).schedule if plans else None
            self._board.logbook.add([*(e for e in named if e.kind != entries.PLAN), *plans], plan)
            self._board.refresh()

    def kept(self) -> dict[int, list[Entry]]:
        """Give the entries that stand of each what-if that was kept, by the first one's number."""
        others = self._board.state.standing.floor.history.others
        own = (entry for entry in others if "what_if" in entry.details)
        return {batch: list(some) for batch, some in groupby(own, attrgetter("batch"))}

    def take_back(self, number: object, device: object) -> None:
        with self._board.held_still():
            if not (isinstance(number, int) and (kept := self.kept().get(number))):
                raise OutOfDateError
            self._cancel(kept, self._origin_of(device))

    def accept(self, key: object, device: object) -> None:
        board = self._board
        with board.held_still() as state:
            if not (offer := board.offers.with_key(str(key), state, board.freeze)):
                raise OutOfDateError
            what = f"a better plan: {offer.words}"
            board.accept(offer.state.schedule, what, _BY, self._origin_of(device))

    def plan_again(self, device: object) -> None:
        """Search, and accept what is found if that is still better once it has followed."""
        self._board.refresh()
        record = self._board.search(is_in_the_background=False)
        with self._board.held_still() as state:
            found = state_of(state.standing, state.present, record).schedule
            best = min(state.schedule, found, key=rank)
            self._board.accept(best, "a plan that was made again", _BY, self._origin_of(device))

    def undo(self, revision: object, device: object) -> None:
        with self._board.held_still() as state:
            self._require_seen(revision)
            if not (last := self._last_made(history := state.standing.floor.history, device)):
                raise InputError("there is nothing to undo", "Older entries are in the log.")
            if any(entry.kind in (entries.PLAN, *_RESHAPING) for entry in last):
                # The plans that the board has saved since then go on from what is undone.
                later = (entry for entry in history.others if entry.number > last[0].number)
                last += takewhile(_is_the_boards, (e for e in later if e.kind == entries.PLAN))
            self._cancel(last)

    def to_undo(self, device: object) -> str:
        history = self._board.state.standing.floor.history
        return "; ".join(
            cause_of(entry, history) for entry in self._last_made(history, device)[::-1]
        )

    def _cancel(self, cancelled: list[Entry], origin: str = "") -> None:
        cancel = Entry(entries.CANCEL, moment_text(self._board.now()), by=_BY, origin=origin)
        self._board.logbook.add([cancel._replace(cancels=entry.number) for entry in cancelled])
        self._board.refresh()

    def _last_made(self, history: History, device: object) -> list[Entry]:
        """List the entries of the last request that stands: with this token, from this device."""
        origin = self._origin_of(device)
        since = reversed(history.entries[self._entries_before :])
        own = (
            e for e in since if e.origin.startswith(origin) and e.number not in history.cancelled
        )
        if not (last := next(own, None)):
            return []
        return [last, *takewhile(lambda entry: entry.batch == last.batch, own)]

    def _entries(self, changes: list[Any], device: object, is_a_what_if: bool) -> list[Entry]:
        board, found = self._board, list[Entry]()
        if not board.logbook.log.path:
            raise InputError("only a workbook with dates takes entries", "See `jspga template`.")
        requests = Requests(board.state.standing, history := board.logbook.history(), board.now())
        for asked in changes:
            if found and found[-1].kind in _RESHAPING:  # of which the next change may speak
                others = [entry for entry in found if entry.kind != entries.PLAN]
                standing = with_entries(board.file, history, others, board.state.present)
                requests = Requests(standing, history, board.now())
            if is_a_what_if and isinstance(asked, dict) and asked.get("kind") == entries.PLAN:
                entry = Entry(entries.PLAN, moment_text(board.now()))
                entry = entry.with_more(
                    what="the plan that a search found", key=str(asked.get("key"))
                )
            else:
                entry = requests.entry(asked)
            requests.require_something_left(entry)
            requests.require_no_future(entry)
            found.append(entry._replace(by=entry.by or _BY, origin=self._origin_of(device)))
        return found

    def _origin_of(self, device: object) -> str:
        return self._origin + (f"{device[:40]}." if isinstance(device, str) and device else "")

    def _require_seen(self, revision: object) -> None:
        """Refuse a page that has not seen all that planners did. The floor may have gone on."""
        if str(revision).partition(".")[0] != self._board.revision.partition(".")[0]:
            raise OutOfDateError


def _is_the_boards(entry: Entry) -> bool:
    return entry.origin == ITSELF


def _require_its_pin(entry: Entry, before: State, after: State) -> None:
    """Refuse a pin that the plan cannot meet, or with which it misses another."""
    if entry.kind != entries.PIN:
        return
    news = (news for news in after.standing.news if news not in before.standing.news)
    if lost := [words for words in news if words.startswith("the pin")]:
        raise InputError(lost[0], "Choose another time.")
    plan, instance = after.schedule, after.schedule.instance
    for number in sorted(past_of(plan).missed_pins):
        op = instance.operations[number]
        is_its_own = step_in_words(instance, op) == f"{entry.order} step {entry.step}"
        if is_its_own:
            cause = "its parts, its people or its changeover cannot be ready by then"
            raise InputError(f"the plan would miss that pin, since {cause}", "Choose a later time.")
        if number not in past_of(before.schedule).missed_pins:
            cause = next(misses_in_words(plan, Misses([op], [], [])))
            raise InputError(f"with that pin, {cause}", "Choose a later time.")
