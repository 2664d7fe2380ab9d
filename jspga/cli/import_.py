"""Say once what a shop's own tables mean, and write that down as a mapping.

A page shows your rows and asks in plain words. Every command then takes the mapping as its shop,
and tomorrow's export needs nothing but the same mapping. Your own files are never written."""

import argparse
import importlib.util
import secrets
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Any

from jspga.cli import outputs
from jspga.cli.codes import DONE
from jspga.formats.source import files
from jspga.formats.source.content import is_a_mapping
from jspga.formats.source.dates import ORDERS
from jspga.kernels.system import shell_words
from jspga.model.errors import InputError, located
from jspga.planner.mapping.description import Description, mapping_in
from jspga.planner.mapping.sheets import text_in
from jspga.planner.mapping.source_tables import FLAG_KEYS
from jspga.planner.mapping.writer import MappingWriter, earlier_answers, is_unedited, sources_in

EXAMPLES = """\
  jspga import operations.csv orders.xlsx --out shop.yaml
  jspga import export/ --out shop.yaml --no-browser
  jspga import shop.yaml"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files", nargs="+", metavar="FILE", help="tables or folders of them, or a mapping to change"
    )
    add("--out", metavar="MAPPING", help="the .yaml file to write")
    add("--no-browser", action="store_true", help="write a draft to edit, and open no page")
    add("--encoding", metavar="NAME", help="such as cp1250 or shift_jis")
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--dates", choices=ORDERS, help="how to read 03/04/2027")
    outputs.add_force(parser)


def main(arguments: argparse.Namespace) -> int:
    paths = list(map(Path, arguments.files))
    old = _mapping_at(paths[0])
    if not (out := arguments.out or (old and arguments.files[0])):
        raise InputError("the mapping has no name", "Give it one, as in --out shop.yaml.")
    flags = {key: value for key in FLAG_KEYS if (value := vars(arguments)[key])}
    sources = {name: own._replace(**flags) for name, own in old.tables.items()} if old else {}
    sources |= sources_in(paths[bool(old) :], flags)
    writer = MappingWriter(sources, Path(out).parent)

    def can_be_made_again(data: bytes) -> bool:
        text = data.decode(errors="replace")
        return text == writer.draft() or (not arguments.no_browser and is_unedited(text))

    outputs.require_free(arguments, out, (".yaml", ".yml"), can_be_made_again)
    if arguments.no_browser:
        files.write(out, writer.draft().encode())
        print(f"wrote the draft {out}. Check its guesses, as its comments say.", file=sys.stderr)
        return DONE
    earlier = old or _mapping_at(Path(out))
    _serve(writer, earlier and earlier_answers(earlier, flags), Path(out))
    if Path(out).exists():
        print(f"To plan it: jspga solve {shell_words(out)} --out plan.xlsx", file=sys.stderr)
    return DONE


def _mapping_at(path: Path) -> Description | None:
    if not (path.is_file() and path.suffix.lower() in (".yaml", ".yml")):
        return None
    with located(str(path)):
        data = files.read_bytes(path)
        return mapping_in(text_in(data), path.parent) if is_a_mapping(data) else None


def _serve(writer: MappingWriter, answers: Any, out: Path) -> None:
    if not all(map(importlib.util.find_spec, ("flask", "waitress"))):
        remedy = "Install them with `pip install flask waitress`, or add --no-browser."
        raise InputError("the page needs Flask and Waitress", remedy)
    from jspga.planner.board.addresses import listener_at
    from jspga.planner.board.import_server import application
    from jspga.planner.board.serving import server_of

    with listener_at("127.0.0.1", 0) as listener:
        server = server_of(
            application(writer, answers, out, token := secrets.token_urlsafe(24)), listener
        )
        print(address := f"http://127.0.0.1:{server.effective_port}/?token={token}", flush=True)
        print("The page is at that address. Press Ctrl-C once you have saved.", file=sys.stderr)
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        try:
            server.run()  # which returns on Ctrl-C
        finally:
            server.close()
