"""Write an instance in another form. A note says what that form cannot hold."""

import argparse
import sys
from functools import partial

from jspga.cli import options, outputs
from jspga.cli.codes import DONE
from jspga.formats.shops.shop_writer import WRITERS, render_instance, write_instance
from jspga.formats.tables.hints import Hints
from jspga.model.errors import InputError
from jspga.planner.floor.reading import reading_of

EXAMPLES = """\
  jspga convert orders.xlsx --explain
  jspga convert ft06 --to csv
  jspga convert orders.xlsx --to orlib --out orders.txt"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--to", choices=list(WRITERS), help="orlib numbers machines from 0")
    parser.add_argument("--out", metavar="FILE", help="(default: standard output)")
    parser.add_argument("--explain", action="store_true", help="show how the file was read")
    outputs.add_force(parser)
    options.add_instance(parser)


def main(arguments: argparse.Namespace) -> int:
    if not (arguments.to or arguments.out or arguments.explain):
        remedy = "Add --to orlib, --to json, --to csv or --explain."
        raise InputError("no form was asked for", remedy)
    is_ours = partial(outputs.is_own_output, for_a_shop=True)
    outputs.require_free(arguments, arguments.out, None, is_ours)
    reading = reading_of(arguments.instance, Hints(**options.instance_hints(arguments)))
    instance = reading.announce()
    for title, lines in reading.explanation() if arguments.explain else ():
        shown = f"{title:<12}" + ("\n" + 12 * " ").join(lines or ["none"])
        print(shown, file=sys.stderr if arguments.to and not arguments.out else sys.stdout)
    if arguments.out:
        write_instance(instance, arguments.out, arguments.to)
        print("wrote", arguments.out, file=sys.stderr)
    elif arguments.to:  # as bytes, so that it is UTF-8 in any locale
        sys.stdout.buffer.write(render_instance(instance, arguments.to).encode())
    return DONE
