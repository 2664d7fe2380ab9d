"""Check an archive: its checksums, every schedule, the tables, and some trials run again.

Exits with 1 and names the file if anything was altered, or if the archive could not run alone.
No code from the archive is run."""

import argparse
import hashlib
import sys
from collections.abc import Iterator
from pathlib import Path

from jspga.cli import options
from jspga.cli.codes import DONE, FAILED
from jspga.cli.progress import progress_bar
from jspga.study.archive.unpacking import AlteredError
from jspga.study.archive.verification import Run, verify

EXAMPLES = """\
  jspga verify results/paper.tar.gz
  jspga verify results/paper.tar.gz --all"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", metavar="ARCHIVE", type=Path, help="a .tar.gz file")
    add = parser.add_mutually_exclusive_group().add_argument
    count = options.whole_number(0)
    add("--sample", type=count, default=10, metavar="N", help="trials to run again (default: 10)")
    add("--all", action="store_true", help="run every trial again")


def main(arguments: argparse.Namespace) -> int:
    try:
        for passed in verify(
            arguments.archive, None if arguments.all else arguments.sample, _track
        ):
            print(passed, flush=True)
    except AlteredError as error:
        print(f"{arguments.archive} fails verification:\n{error}", file=sys.stderr)
        return FAILED
    with arguments.archive.open("rb") as file:
        print(f"verified; its own sha256 is {hashlib.file_digest(file, 'sha256').hexdigest()}")
    return DONE


def _track(runs: list[Run]) -> Iterator[Run]:
    with progress_bar("running trials again") as show:
        for done, run in enumerate(runs):
            show(done / len(runs), f"{done} of {len(runs)}")
            yield run
