"""One instance as OR-Library text: the counts, then a line a job of `machine duration` pairs."""

from jspga.formats.shops.hints import Hints
from jspga.formats.shops.matrix_json import FLEXIBLE
from jspga.formats.source.cells import Numbers, Row
from jspga.model.errors import InputError, located, note, quoted
from jspga.model.instance import Instance, require_size
from jspga.model.times import Time


def counts(header: Row) -> tuple[int, int]:
    """The jobs and the machines that a header promises."""
    with located(header.where):
        first = header.cells[:2]
        if len(first) < 2 or not all(cell.isdecimal() and cell.strip("0") for cell in first):
            cause = f"{quoted(' '.join(header.cells))} is not a count of jobs and of machines"
            raise InputError(cause, "Begin with two whole numbers above 0, such as 10 10.")
        jobs, machines = (int(cell[:30]) for cell in first)
        require_size(jobs, "jobs")
        require_size(machines, "machines")
    return jobs, machines


def read(header: Row, rows: list[Row], name: str, hints: Hints, ends_mid_line: bool) -> Instance:
    jobs, machines = counts(header)
    if rows and all(map(_is_flexible, rows)) and not _could_be_pairs(header, rows, machines):
        raise InputError("this is the form with a choice of machines", FLEXIBLE, header.where)
    if len(header.cells) > 2:
        cause = f"the header has {len(header.cells)} numbers"
        raise InputError(cause, "Begin with the counts of jobs and machines alone.", header.where)
    if len(rows) != jobs:
        remedy = "Mend the count" + (", or get the whole file." if len(rows) < jobs else ".")
        if len(rows) < jobs:
            with located(header.where):
                require_size(jobs * machines, "operations, which the header claims,")
        cut = ": the file is cut short" if len(rows) < jobs else ""
        cause = f"the header ({header.where}) says {jobs} jobs, and {len(rows)} follow{cut}"
        raise InputError(cause, remedy, [header, *rows][: jobs + 2][-1].where)
    require_size(sum(len(_unpadded(row)) for row in rows) // 2)

    numbers = Numbers((cell for row in rows for cell in row.cells[1::2]), hints.decimal)
    routes = [_route(row, machines, numbers) for row in rows]
    used = {machine for route in routes for machine, _ in route}
    if {0, machines} <= used:
        where = next(row.where for row, r in zip(rows, routes, strict=True) if machines in dict(r))
        cause = f"machines run from 0 to {machines}, and the header says there are {machines}"
        raise InputError(cause, "Mend the machine or the count.", where)
    _require_whole(header, rows, routes, machines - len(used), ends_mid_line)
    return Instance(dict(enumerate(routes, start=0 if 0 in used else 1)), name)


def _unpadded(row: Row) -> list[str]:
    cells = list(row.cells)
    while cells[-2:] == ["-1", "-1"]:
        del cells[-2:]
    return cells


def _route(row: Row, machines: int, numbers: Numbers) -> list[tuple[int, Time]]:
    cells = _unpadded(row)
    with located(row.where):
        if len(cells) % 2 or not cells:
            cause = f"{len(cells)} numbers do not make pairs of a machine and a duration"
            raise InputError(cause, "Add the missing duration; the file may be cut short.")
        for cell in cells[::2]:
            if not cell.isdecimal() or int(cell[:30]) > machines:
                cause = f"{quoted(cell)} is not one of the header's {machines} machines"
                remedy = FLEXIBLE if "|" in cell or "/" in cell else "Mend it, or the count."
                raise InputError(cause, remedy)
        return list(zip(map(int, cells[::2]), map(numbers.duration, cells[1::2]), strict=True))


def _require_whole(
    header: Row, rows: list[Row], routes: list[list[tuple[int, Time]]], idle: int, mid_line: bool
) -> None:
    """Jobs may differ in length and machines may stand idle, but not so in a classic shop."""
    used = sorted({machine for route in routes for machine, _ in route})
    complete = (sorted(machine for machine, _ in route) == used for route in routes[:-1])
    classic = len(routes) > 2 and len(used) > 2 and all(complete)
    if classic and len(routes[-1]) < len(used) and rows[-1].cells[-1] != "-1":
        cause = f"the last job has {len(routes[-1])} operations and every other {len(used)}"
        if mid_line:
            remedy = "The file seems cut short. If it is whole, end that line with -1 -1."
            raise InputError(cause, remedy, rows[-1].where)
        note(f"{rows[-1].where}: {cause}")
    if idle:
        cause = f"the header says {len(used) + idle} machines, and the jobs use {len(used)}"
        if classic:
            raise InputError(cause, "Mend the count.", header.where)
        note(f"{header.where}: {cause}")


def _is_flexible(row: Row) -> bool:
    """Whether a row counts its operations, and before each one the machines to choose from."""
    if not all(cell.isdecimal() and len(cell) < 10 for cell in row.cells):
        return False
    at, left = 1, int(row.cells[0])
    while left and at < len(row.cells) and int(row.cells[at]):
        at, left = at + 1 + 2 * int(row.cells[at]), left - 1
    return left == 0 and at == len(row.cells) > 1


def _could_be_pairs(header: Row, rows: list[Row], machines: int) -> bool:
    return len(header.cells) == 2 and all(
        len(row.cells) % 2 == 0 and max(map(int, row.cells[::2])) <= machines for row in rows
    )
