"""Run the paper's genetic algorithm once. docs/method.md explains the settings.

Ctrl-C ends the run and saves the best schedule so far."""

import argparse
from typing import Any

from jspga.cli import options, outputs, searching
from jspga.formats.schedules.writing import SUFFIXES
from jspga.ga.settings import KEYS, allowed_values

EXAMPLES = """\
  jspga run ft10 --crossover position --population 500 --evaluations 250000
  jspga run orders.xlsx --selection family --out plan.xlsx
  jspga run jobshop1.txt --pick abz5 --seed 7 --out abz5.json"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seed", type=options.whole_number(0), default=0, metavar="N", help="(default: 0)")
    add("--out", metavar="FILE", help="write the best schedule as .json, .csv or .xlsx")
    outputs.add_force(parser)
    group = parser.add_argument_group("the algorithm")
    for key, setting in KEYS.items():
        named = setting.type is str
        choices = f": {allowed_values(key)}" if named else ""
        group.add_argument(
            f"--{key.replace('_', '-')}",
            type=str if named else _number,
            default=setting.default,
            metavar="NAME" if named else "N" if setting.type is int else "P",
            help=f"{setting.metadata['meaning']}{choices} (default: %(default)s)",
        )
    options.add_instance(parser)


def _number(text: str) -> Any:
    """Left as text if it is no number, for Settings to refuse with the allowed values."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def main(arguments: argparse.Namespace) -> int:
    from jspga.ga.trial import run  # after --help, which should work without the compiled kernels

    outputs.require_free(arguments, arguments.out, SUFFIXES)
    instance = options.instance_of(arguments)
    settings = {key: getattr(arguments, key) for key in KEYS}
    with searching.watching(instance.name) as watch:
        trial = run(instance, seed=arguments.seed, watch=watch, **settings)
    work = f"{trial.evaluations:,} in {trial.generations:,} generations ({trial.forcings:,} forced)"
    return searching.finish(trial, arguments.out, {"evaluations": work})
