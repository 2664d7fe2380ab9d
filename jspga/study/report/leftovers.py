"""Deletes the tables and figures of an earlier, larger grid, lest they pass for fresh."""

import re
from pathlib import Path

from jspga.study.analysis.contests.plan import FACTORS
from jspga.study.experiment.folder import ResultsFolder

_OF_A_CONTEST = (
    "results|sizes|means|pairs|instances|distance|fit|box|ranks|"
    "convergence|diversity|time|anytime|targets"
)


def remove_leftovers(folder: ResultsFolder, planned: list[Path]) -> None:
    """Delete unplanned files, but only under an outline's names: the user may keep others here."""
    prepared = (re.escape(path.stem) for path in folder.instance("any").parent.iterdir())
    ours = re.compile(
        r"table\d+[a-z]{1,2}|best-settings|tuned-settings|published(-gaps)?|trainings"
        rf"|(figure5[a-z]{{1,2}}|population|progress|gantt)(-({'|'.join(prepared)}))?"
        rf"|({'|'.join(FACTORS)})\d*-({_OF_A_CONTEST})"
    )
    suffixes = {path.suffix for path in planned}
    for path in set(planned[0].parent.iterdir()) - set(planned):
        if path.suffix in suffixes and ours.fullmatch(path.stem):
            path.unlink()
