"""List what the shop floor has reported, or add an entry to its log.

The log is NAME.floor.db beside the workbook. Entries are only ever added, and every command reads
them with the workbook. The board and any number of these commands may write at once.

  start|set-up|count|pause|done ORDER STEP   work on a step; set-up means that it is done
  down|up MACHINE_OR_PERSON                  a breakdown or an absence, and its end
  cancel NUMBER                              take an entry back
  settle NUMBER [NAME]                       say what an entry that no longer fits means today
  accept PLAN                                make a plan the one that all go on from"""

import argparse
import getpass
import sys
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import Any

from jspga.cli import options, outputs
from jspga.cli.codes import DONE, FAILED
from jspga.formats.source import page_files
from jspga.formats.source.cells import is_numeric
from jspga.formats.source.dates import Dates
from jspga.formats.source.numbers import Numbers
from jspga.formats.tables.hints import Hints
from jspga.model.errors import InputError, listed, located, note, quoted, suggestion
from jspga.model.instance import clock_of
from jspga.planner.floor import entries, listing
from jspga.planner.floor.entries import Entry, moment_text
from jspga.planner.floor.logbook import Logbook
from jspga.planner.floor.reading import Standing, standing_of
from jspga.planner.floor.requests import Requests
from jspga.planner.workbook import reader

EXAMPLES = """\
  jspga floor shop.xlsx
  jspga floor shop.xlsx start A-101 20 --machine "Lathe 1" --by Setter
  jspga floor shop.xlsx done A-101 20 --good 38 --scrap 2 --at "2027-03-01 14:30" --id scan-4711
  jspga floor shop.xlsx down Mill --until "2027-03-02 12:00"
  jspga floor shop.xlsx cancel 12
  jspga floor shop.xlsx --machine Mill --out log.xlsx"""

# Each action has the words that follow it, and the flags that it takes besides --at, --by and --id.
_ACTIONS = {
    **dict.fromkeys(entries.REPORTS, (("order", "step"), ("machine", "good", "scrap", "replaces"))),
    entries.DOWN: (("machine",), ("until", "replaces")),
    entries.UP: (("machine",), ("replaces",)),
    entries.CANCEL: (("number",), ()),
    entries.SETTLE: (("number", "name"), ()),
    "accept": (("plan",), ()),
}
_FLAGS = ("machine", "good", "scrap", "until", "replaces", "order", "out")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_instance(parser)
    add = parser.add_argument
    add("words", nargs="*", metavar="WORD", help="an entry, as above; with none, list them all")
    add("--machine", metavar="NAME", help="where the work is done; in a list, only its entries")
    add("--good", metavar="N", help="the step's good pieces so far")
    add("--scrap", metavar="N", help="its lost pieces so far")
    add("--at", metavar="WHEN", help="when it happened (default: now)")
    add("--until", metavar="WHEN", help="when the machine or the person is expected back")
    add("--by", metavar="NAME", help="who reports it (default: your login); in a list, only theirs")
    add("--id", metavar="KEY", help="an entry with this key is added only once")
    add("--replaces", metavar="NUMBER", help="the entry that this one corrects")
    add("--order", metavar="NAME", help="in a list, only this order's entries")
    add("--out", metavar="FILE", help="write the list as .csv or .xlsx")
    outputs.add_force(parser)


def main(arguments: argparse.Namespace) -> int:
    asked = _asked(arguments) if arguments.words else None
    file = reader.opened(arguments.instance, Hints(**options.instance_hints(arguments)))
    if not (logbook := Logbook(file.path)).log.path:
        remedy = "Save it as a workbook, or as a folder of sheets. See `jspga template`."
        raise InputError("only a workbook can have a log", remedy, arguments.instance)
    if asked is None:
        return _list(file, logbook, arguments)
    if arguments.id and (entry := logbook.log.with_id(arguments.id)):
        note("an entry with this id is there already, so nothing was added")
        print(listing.line_of(entry, logbook.history()))
        return DONE
    before = standing_of(file, logbook.history())
    entry = _add(asked, before, logbook, arguments)
    print(listing.line_of(entry, history := logbook.history()), flush=True)
    with suppress(InputError):  # The entry is recorded, so nothing may say that it failed.
        known = set(before.reading.draft.news)
        for news in standing_of(file, history).reading.draft.news:
            if news not in known:
                note(news)
    return DONE


def _asked(arguments: argparse.Namespace) -> dict[str, Any]:
    action, *words = arguments.words
    if action not in _ACTIONS:
        remedy = f"{suggestion(action, _ACTIONS)}It may be {listed(_ACTIONS)}."
        raise InputError(f"{quoted(action)} is no kind of entry", remedy)
    keys, flags = _ACTIONS[action]
    if not len(keys) - (action == entries.SETTLE) <= len(words) <= len(keys):
        remedy = "Put a name with spaces in quotes. See `jspga floor --help`."
        raise InputError(f"{action} takes {' '.join(keys).upper()}", remedy)
    given = {key: value for key in _FLAGS if (value := vars(arguments)[key]) is not None}
    for flag in (flag for flag in given if flag not in flags):
        raise InputError(f"{action} takes no --{flag}", "Leave it out.")
    return {"kind": action, "id": arguments.id, **given, **dict(zip(keys, words, strict=False))}


def _add(
    asked: dict[str, Any], standing: Standing, logbook: Logbook, arguments: argparse.Namespace
) -> Entry:
    now = datetime.now().replace(microsecond=0)
    requests = Requests(standing, logbook.history(), now)
    for key in ("at", "until"):
        if (text := vars(arguments)[key]) is not None:
            with located(f"--{key}"):
                asked[key] = moment_text(_moment(text, standing, arguments.dates, key == "until"))
    asked["by"] = _login() if arguments.by is None else arguments.by
    if asked["kind"] != "accept":
        return logbook.add([requests.entry(asked)])[0]
    # These are imported here, so that a report needs no compiled kernels.
    from jspga.planner.replanning.accepting import plan_to_accept

    plan = plan_to_accept(standing.reading.instance, asked["plan"], arguments.dates)
    entry = Entry(entries.PLAN, asked.get("at", moment_text(now)), by=asked["by"], id=arguments.id)
    return logbook.add([entry.with_more(what=f"the plan in {asked['plan']}")], plan)[0]


def _moment(text: str, standing: Standing, order: str | None, at_its_end: bool) -> datetime:
    """Read "now", a date, or a number of the shop's unit from its start."""
    if text.strip().lower() == "now":
        return datetime.now()
    if is_numeric(text) and text.count(".") < 2 and (clock := clock_of(standing.reading.instance)):
        return clock.date(Numbers([text])(text))
    return Dates([text], order)(text, at_its_end)


def _login() -> str:
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return ""


def _list(file: reader.Opened, logbook: Logbook, arguments: argparse.Namespace) -> int:
    for flag in ("good", "scrap", "at", "until", "id", "replaces"):
        if vars(arguments)[flag] is not None:
            raise InputError(f"--{flag} is for a new entry", "Say what happened, or leave it out.")
    outputs.require_free(arguments, arguments.out, page_files.SUFFIXES, listing.is_a_listing)
    history, out = logbook.history(), arguments.out
    wanted = {key: vars(arguments)[key] or "" for key in ("order", "machine", "by")}
    found = list(listing.matching(history, wanted))[::-1]
    if out:
        out = outputs.saved(partial(listing.write_log, found, history), out)
        print("wrote", out, file=sys.stderr)
    else:
        sys.stdout.writelines(f"{listing.line_of(entry, history)}\n" for entry in found)
    if not history.entries:
        print("The floor has reported nothing yet.", file=sys.stderr)
    sys.stdout.flush()
    try:
        for news in standing_of(file, history).reading.draft.news:
            note(news)
    except InputError as error:
        note(f"the entries could not be held against the workbook: {error}")
    return DONE if out == arguments.out else FAILED
