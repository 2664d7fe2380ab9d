"""Puts a job's rows in order, and joins those that are alternatives for one step."""

import re
from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

from jspga.formats.shops.common.columns import Table, step_number
from jspga.formats.shops.common.draft import Draft, Option, Step
from jspga.formats.source.cells import Row, is_numeric
from jspga.model import times
from jspga.model.errors import InputError, listed, located, quoted

_MOST_OPTIONS = 1000
_SHARED = ", which have one step"


class Entry(NamedTuple):
    row: Row
    job: str
    options: list[Option]


def by_step(entries: list[Entry], table: Table) -> list[Step]:
    """Rows of one step on different machines are alternatives."""
    steps: dict[Any, Step] = {}
    for entry in entries:
        with located(entry.row.where):
            cell = entry.row.cell(table.columns["step"])
            try:
                number = step_number(cell)
            except InputError:
                if cell != "" and (repeated := _repeated_names(entries, table.columns["step"])):
                    raise _a_choice(entry.job, *repeated) from None
                raise
            earlier = steps.setdefault(number, Step(entry.row.where, []))
            again = _share_a_machine(earlier, entry)
            if again or (earlier.options and table.hints.choice == "none"):
                cause = (
                    f"step {times.text(number)} of job {entry.job} is repeated from {earlier.where}"
                )
                raise InputError(cause, "Give each operation of a job its own step.")
            earlier.options.extend(entry.options)
            if len(earlier.options) == 2 and earlier.where != entry.row.where:
                steps[number] = earlier._replace(
                    where=f"{earlier.where} and {entry.row.where}{_SHARED}"
                )
    _require_no_slip(steps, table)
    return [steps[number] for number in sorted(steps)]


def _require_no_slip(steps: dict[Any, Step], table: Table) -> None:
    """In 1, 1, 3 or 10, 30, 30, 40 the step that is missing is likelier than a choice."""
    numbers = sorted(steps)
    shared = [n for n in numbers if steps[n].where.endswith(_SHARED) and len(steps[n].options) == 2]
    if len(shared) == 1 and not table.hints.form and not table.hints.choice:
        at = numbers.index(shared[0])
        gaps = {b - a for a, b in pairwise(numbers[max(at - 1, 0) : at + 2])}
        unit = 10 if not any(number % 10 for number in numbers) else 1
        if 2 * unit in gaps and numbers[-1] - numbers[0] == unit * len(numbers):
            remedy = "Mend the step. If the rows are a choice of machines, say --form table."
            raise InputError("a step beside them is missing", remedy, steps[shared[0]].where)


def _share_a_machine(step: Step, entry: Entry) -> bool:
    if len(step.options) >= _MOST_OPTIONS:
        cause = f"over {_MOST_OPTIONS:,} rows of job {entry.job} are one step"
        raise InputError(cause, "Number the steps.", step.where)
    return bool(dict(step.options).keys() & dict(entry.options).keys())


def _repeated_names(entries: list[Entry], index: int) -> tuple[Any, list[str]] | None:
    for one, other in pairwise(entries):
        if (
            one.row.cell(index) == other.row.cell(index) != ""
            and one.options[0][0] != other.options[0][0]
        ):
            return one.row.cell(index), [one.options[0][0], other.options[0][0]]
    return None


def _a_choice(job: str, name: Any, machines: list[str]) -> InputError:
    cause = (
        f"{quoted(name)} of job {job} has a choice of machines "
        f"({listed(machines)}), as in a flexible job shop"
    )
    return InputError(
        cause, "Number the steps, or go by the order of the rows with --column step=."
    )


def by_row(by_job: dict[str, list[Entry]], table: Table, draft: Draft) -> dict[str, list[Step]]:
    """Without steps. Rows with one operation's name on different machines are alternatives."""
    if "step" not in table.hints.column:
        _require_no_other_order(by_job, table)
    named = table.offers("step") if table.hints.choice != "none" else {}
    index = min(named, key=named.__getitem__, default=None)
    jobs: dict[str, list[Step]] = {}
    scattered = index is not None and _mostly_repeated(by_job, index)
    for job, entries in by_job.items():
        steps: dict[Any, Step] = {}
        last: Any = None
        for entry in entries:
            name = "" if index is None else entry.row.cell(index)
            earlier = steps.get(name) if name != "" and (scattered or name == last) else None
            if earlier and not _share_a_machine(earlier, entry):
                earlier.options.extend(entry.options)
                table.columns["operation"] = index or 0
            else:
                steps[name] = Step(entry.row.where, list(entry.options))
                jobs.setdefault(job, []).append(steps[name])
            last = name
    machines, names = table.column("machine"), table.column("job")
    if _changes(machines) == len(set(machines)) - 1 > 0 and _changes(names) >= len(set(names)) > 1:
        draft.notes.append(
            "no column gives the steps, and the rows are sorted by machine, so "
            "every job visits the machines in that order"
        )
    return jobs


def _mostly_repeated(by_job: dict[str, list[Entry]], index: int) -> bool:
    counts = Counter(
        (job, entry.row.cell(index)) for job, entries in by_job.items() for entry in entries
    )
    return 2 * sum(count > 1 for count in counts.values()) > len(counts)


def _changes(cells: list[Any]) -> int:
    return sum(one != other for one, other in pairwise(cells))


def _require_no_other_order(by_job: dict[str, list[Entry]], table: Table) -> None:
    """A column that was passed over may still count 1, 2, 3 or 10, 20, 30 in each job."""
    named = table.offers("step")
    for index in set(range(min(len(table.header.cells), 100))) - set(table.columns.values()):
        orders = []
        for entries in by_job.values():
            cells = [entry.row.cell(index) for entry in entries]
            found = [re.findall(r"\d{1,9}", str(cell).removesuffix(".0")) for cell in cells]
            if not all(found) or not (index in named or all(map(is_numeric, cells))):
                break
            orders.append([int(numbers[-1]) for numbers in found])
        else:
            enough = index in named or sum(len(one) > 1 for one in orders) > 1
            if (
                enough
                and all(_is_a_count(sorted(one), index in named) for one in orders)
                and any(one != sorted(one) for one in orders)
            ):
                heading = table.header.cell(index)
                raise InputError(
                    f"{quoted(heading)} seems to number the steps, in another order than the rows'",
                    f'If so, say --column step="{heading}". If not, say --column step=.',
                    table.header.where,
                )


def _is_a_count(numbers: list[int], may_skip: bool) -> bool:
    if may_skip and len(set(numbers)) == len(numbers) and not any(n % 10 for n in numbers):
        return True
    count = len(numbers)
    return numbers in ([*range(count)], [*range(1, count + 1)], [*range(10, 10 * count + 1, 10)])
