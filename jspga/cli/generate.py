"""Write random shops of a family that papers use, each in a file of its own.

What a seed gives never changes, and a larger count only adds shops."""

import argparse
import sys
from pathlib import Path

from jspga.cli import outputs
from jspga.cli.codes import DONE
from jspga.formats.shops.generators import FAMILIES, generate
from jspga.formats.shops.shop_writer import WRITERS
from jspga.formats.source import files
from jspga.model.errors import plural

EXAMPLES = """\
  jspga generate taillard --jobs 15 --machines 15 --count 100 --seed 1 --out shops
  jspga generate taillard --jobs 15 --machines 15 --time-seed 840612802 \\
      --machine-seed 398197754 --out ta01
  jspga generate due-dates --jobs 10 --machines 10 --factor 1.5 --out shops"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("family", metavar="FAMILY", help=", ".join(FAMILIES))
    add("--jobs", type=int, required=True, metavar="N", help="how many jobs a shop has")
    add("--machines", type=int, required=True, metavar="N", help="how many machines")
    add("--count", type=int, default=1, metavar="N", help="how many shops (default 1)")
    add("--seed", type=int, metavar="N", help="from which all shops follow (default 0)")
    add("--time-seed", type=int, metavar="N", help="Taillard's seed for one shop's durations")
    add("--machine-seed", type=int, metavar="N", help="his seed for its routes")
    add("--factor", type=float, help="a job is due at so many times its work (default 1.3)")
    add("--out", required=True, metavar="FOLDER", help="where to write them")
    outputs.add_force(parser)


def main(arguments: argparse.Namespace) -> int:
    keys = "jobs", "machines", "count", "seed", "time_seed", "machine_seed", "factor"
    shops = generate(arguments.family, **{key: vars(arguments)[key] for key in keys})
    form, suffix = ("orlib", ".txt") if arguments.family == "taillard" else ("json", ".json")
    texts = {Path(arguments.out, s.name + suffix): WRITERS[form](s).encode() for s in shops}
    for path, text in texts.items():
        outputs.require_free(arguments, str(path), None, text.__eq__)
    for path, text in texts.items():
        files.write(path, text)
    print(f"wrote {plural(len(texts), 'shop')} to {arguments.out}", file=sys.stderr)
    return DONE
