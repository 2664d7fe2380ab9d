"""Tells the plain-text forms apart, and finds the instances in a file among its prose."""

import re
from dataclasses import dataclass, field

from jspga.formats.shops import matrices, orlib
from jspga.formats.shops.hints import Hints, picked
from jspga.formats.shops.matrices import JobRow
from jspga.formats.source.cells import Row, is_numeric, tidy
from jspga.model.errors import InputError, located, quoted
from jspga.model.instance import MOST_OPERATIONS, Instance, require_size

_COMMENT = re.compile(r"#|//|%")
_NAMING = re.compile(r"[#\s]*instance:?\s+(\S+)", re.IGNORECASE)
_JOB_LABEL = re.compile(r"(J(?:ob)? ?\d+) ?[:： ]|(\S+?) ?[:：] ", re.IGNORECASE)


@dataclass
class _Block:
    """One instance's lines of numbers, by the word that stands over them."""

    name: str
    header: Row
    parts: dict[str, list[Row]] = field(default_factory=lambda: {"": []})


def read(text: str, name: str, hints: Hints) -> Instance:
    require_size((text.count("\n") - MOST_OPERATIONS) // 2, "or more jobs")
    lines = [tidy(line) for line in text.split("\n")]
    rows = [
        Row(f"line {number}", cells)
        for number, line in enumerate(lines, start=1)
        if (cells := [line] if _NAMING.fullmatch(line) else _COMMENT.split(line)[0].split())
    ]
    if not (blocks := _blocks(rows)) or any(map(_is_route, rows[:20])):
        picked([name], hints)
        return _read_labelled(rows, name, hints)

    names = [block.name or f"{name}-{number}" for number, block in enumerate(blocks, start=1)]
    names = names if len(blocks) > 1 else [blocks[0].name or name]
    chosen = picked(names, hints)
    block, name = blocks[chosen], names[chosen]
    body = block.parts[""]
    jobs, machines = orlib.counts(block.header)
    if len(block.parts) > 1:
        return _read_taillard(block, name, hints)
    if len(body) == 2 * jobs and all(_is_permutation(row, machines) for row in body[jobs:]):
        block.parts = {"times": body[:jobs], "machines": body[jobs:]}
        return _read_taillard(block, name, hints)
    ends_mid_line = bool(body) and body[-1].where == f"line {len(lines)}"
    return orlib.read(block.header, body, name, hints, ends_mid_line)


def _blocks(rows: list[Row]) -> list[_Block]:
    blocks: list[_Block] = []
    name, part, prose = "", "", None
    for row in rows:
        word = " ".join(row.cells[:2]).casefold().rstrip(":")
        if naming := _NAMING.fullmatch(row.cells[0]):
            name, prose = naming[1], row
        elif blocks and word in ("times", "machines"):
            part, prose = word, None
            blocks[-1].parts.setdefault(part, [])
        elif not _is_data(row, in_block=bool(blocks) and prose is None):
            prose = row
        elif blocks and prose is None:
            blocks[-1].parts[part].append(row)
        elif blocks and _unfinished(blocks[-1]) and prose and not name and len(row.cells) != 6:
            cause = f"{quoted(' '.join(prose.cells))} stands among the numbers"
            raise InputError(cause, "Mend the line, or start it with #.", prose.where)
        else:
            blocks.append(_Block(name, row))
            name, part, prose = "", "", None
    return blocks


def _is_data(row: Row, in_block: bool) -> bool:
    """Inside an instance, a row with a mistyped number is still a row, and gets its message."""
    if in_block:
        return sum(map(is_numeric, row.cells)) * 2 >= len(row.cells) and is_numeric(row.cells[0])
    return len(row.cells) > 1 and all(map(is_numeric, row.cells))


def _unfinished(block: _Block) -> bool:
    jobs = block.header.cells[0]
    return jobs.isdecimal() and sum(map(len, block.parts.values())) < int(jobs[:30])


def _is_permutation(row: Row, machines: int) -> bool:
    numbers = sorted(int(cell[:30]) if cell.isdecimal() else -1 for cell in row.cells)
    return numbers[0] in (0, 1) and numbers == list(range(numbers[0], numbers[0] + machines))


def _read_taillard(block: _Block, name: str, hints: Hints) -> Instance:
    jobs, machines = orlib.counts(block.header)
    with located(block.header.where):
        require_size(jobs * machines)
    last = block.header
    for part in ("times", "machines"):
        rows = block.parts.get(part, [])
        last = rows[-1] if rows else last
        if len(rows) != jobs:
            cause = f"the header says {jobs} jobs, and {part.title()} has {len(rows)} rows"
            raise InputError(cause, "Mend the count; the file may be cut short.", last.where)
        for row in rows:
            if len(row.cells) != machines:
                cause = f"the header says {machines} machines, and the row has {len(row.cells)}"
                raise InputError(cause, "Mend the row; the file may be cut short.", row.where)
            if part == "machines" and not _is_permutation(row, machines):
                cause = f"the row does not name each of {machines} machines once"
                raise InputError(cause, "Mend the row; the file may be cut short.", row.where)
    routes, times = (
        [JobRow(row.where, None, row.cells) for row in block.parts[part]]
        for part in ("machines", "times")
    )
    return matrices.read(routes, times, name, hints)


def _is_route(row: Row) -> bool:
    return bool(re.match(r"J(ob)? ?\d+ ?[:：]? ?M?\d", " ".join(row.cells[:3]), re.IGNORECASE))


def _read_labelled(rows: list[Row], name: str, hints: Hints) -> Instance:
    """The paper's Figures 1 and 2, `J1: M3 M1 …` and `J1: 1 3 …`, stacked or side by side."""
    first: dict[str, JobRow] = {}
    second = []
    for row in rows:
        line = " ".join(row.cells)
        if found := _JOB_LABEL.match(line):
            job = found[1] or found[2]
            halves = re.split(rf" {re.escape(job)}(?: ?[:：]| )", line[found.end() :], maxsplit=1)
            for half in halves:
                entry = JobRow(row.where, job, half.lstrip(":： ").replace(", ", " ").split())
                if first.setdefault(job, entry) is not entry:
                    second.append(entry)
        elif first and all(map(is_numeric, row.cells)):
            second.append(JobRow(row.where, None, row.cells))
    if not second and not any(map(_is_route, rows)):
        raise InputError(
            "no job shop was found in the file",
            "A table needs a header with job, machine and duration (or --column ROLE=HEADER); "
            "OR-Library text needs a line with the counts of jobs and machines.",
            rows[0].where if rows else "",
        )
    # Beside J1, J2 …, any other label is a caption. Without them, "Shaft: Saw Lathe" is a job.
    numbered = [row for job, row in first.items() if re.fullmatch(r"(?i)J(ob)? ?\d+", job)]
    routes = numbered or list(first.values())
    if all(re.fullmatch(r"M\d+", cell) for row in second for cell in row.cells) and second:
        routes, second = second, routes
    return matrices.read(routes, second, name, hints)
