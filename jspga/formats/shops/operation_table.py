"""An instance as a table with a row an operation: job, machine, duration and perhaps a step."""

import re
import unicodedata
from typing import Any

from jspga.formats.shops.columns import table_of
from jspga.formats.shops.hints import Hints
from jspga.formats.shops.matrix_json import FLEXIBLE
from jspga.formats.source.cells import Numbers, Sheet, is_numeric, label
from jspga.model import times
from jspga.model.errors import InputError, listed, located, note, quoted
from jspga.model.instance import Instance, require_size
from jspga.model.names import numbering
from jspga.model.times import Time

REQUIRED = ("job", "machine", "duration")
HEADER = ("job", "step", "machine", "duration")


def read(sheet: Sheet, name: str, hints: Hints, prefixes: tuple[str, str] = ("", "")) -> Instance:
    """`prefixes` turn bare numbers into the names of jobs and of machines."""
    table = table_of(sheet, REQUIRED, ["step"], hints)
    require_size(len(table.rows))
    numbers = Numbers(table.column("duration"), hints.decimal, table.point_is_decimal)
    steps: dict[str, dict[Time, tuple[str, Time, str]]] = {}
    first_seen: dict[str, str] = {}
    for position, row in enumerate(table.rows):
        with located(row.where):
            cell = {role: row.cell(index) for role, index in table.columns.items()}
            job = label(cell["job"], "job", prefixes[0])
            machine = label(cell["machine"], "machine", prefixes[1])
            duration = numbers.duration(cell["duration"])
            step = step_number(cell["step"]) if "step" in cell else position
            if step in steps.setdefault(job, {}):
                raise _repeated(job, step, machine, steps[job][step])
            steps[job][step] = machine, duration, row.where
            first_seen.setdefault(machine, row.where)
    require_no_choice(first_seen)
    jobs = {job: [route[step][:2] for step in sorted(route)] for job, route in steps.items()}
    instance = Instance(jobs, name)
    _note_lookalikes(instance.job_names, "jobs")
    _note_lookalikes(instance.machine_names, "machines")
    if table.ignored:
        note(f"ignored the column{'s' * (len(table.ignored) > 1)} {listed(table.ignored, 12)}")
    return instance


def rows_of(instance: Instance) -> list[tuple[str, int, str, Time]]:
    jobs, machines = instance.job_names, instance.machine_names
    return [
        (jobs[op.job], op.step + 1, machines[op.machine], op.duration) for op in instance.operations
    ]


def step_number(cell: Any) -> Time:
    """From 10, "010", 1.5 or "Op 10"."""
    if is_numeric(cell):
        return Numbers([cell])(cell)
    if found := numbering([label(cell, "step")]):
        return found.popitem()[1]
    remedy = "Number the steps, or go by the order of the rows with --column step=."
    raise InputError(f"the step {quoted(cell)} is not a number", remedy)


def require_no_choice(first_seen: dict[str, str]) -> None:
    """Refuse a machine like M1|M3 or "Saw, Laser". "Saw, large" is only a name."""
    for machine, where in first_seen.items():
        parts = re.split(r"\s*(?:[|,;/]|\bor\b)\s*", machine.strip("[]{}()"))
        known = [part in first_seen for part in parts]
        explicit = any(known) and re.search(r"\||\bor\b", machine)
        if len(parts) > 1 and (all(known) or explicit or numbering(parts)):
            remedy = f"{FLEXIBLE} If this is one machine, rename it."
            raise InputError(f"{quoted(machine)} is a choice of machines", remedy, where)


def _note_lookalikes(names: tuple[str, ...], what: str) -> None:
    seen: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
        if seen.setdefault(plain, name) != name:
            note(f"{quoted(seen[plain])} and {quoted(name)} count as two {what}; is one a slip?")
            return


def _repeated(job: str, step: Time, machine: str, earlier: tuple[str, Time, str]) -> InputError:
    cause = f"step {times.text(step)} of job {job} is repeated from {earlier[2]}"
    remedy = "Give each operation of a job its own step."
    if machine != earlier[0]:
        remedy += f" If it is a choice of {earlier[0]} or {machine}: {FLEXIBLE}"
    return InputError(cause, remedy)
