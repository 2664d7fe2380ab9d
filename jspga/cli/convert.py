"""Write an instance in another form. A note says what that form cannot hold."""

import argparse
import sys

from jspga.cli import options, outputs
from jspga.cli.codes import DONE
from jspga.formats.shops.writing import WRITERS, render_instance, write_instance
from jspga.model.errors import InputError

EXAMPLES = """\
  jspga convert ft06 --to csv
  jspga convert orders.xlsx --to orlib --out orders.txt"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--to", choices=list(WRITERS), help="orlib numbers machines from 0")
    parser.add_argument("--out", metavar="FILE", help="(default: standard output)")
    outputs.add_force(parser)
    options.add_instance(parser)


def main(arguments: argparse.Namespace) -> int:
    if not arguments.to and not arguments.out:
        raise InputError("no form was asked for", "Add --to orlib, --to json or --to csv.")
    outputs.require_free(arguments, arguments.out, None, for_a_shop=True)
    instance = options.instance_of(arguments)
    if arguments.out:
        write_instance(instance, arguments.out, arguments.to)
        print("wrote", arguments.out, file=sys.stderr)
    else:  # as bytes, so that it is UTF-8 in any locale
        sys.stdout.buffer.write(render_instance(instance, arguments.to).encode())
    return DONE
