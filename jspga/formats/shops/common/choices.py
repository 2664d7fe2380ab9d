"""A choice of machines that is written in one cell."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from jspga.formats.shops.common.draft import Option
from jspga.formats.source.numbers import Durations
from jspga.model.errors import InputError, quoted
from jspga.model.names import numbering

_OR = r"\||\b(?:or|oder|ou|oppure)\b|\s[ou]\s|或者?|または"
_SEPARATOR = re.compile(rf"\s?(?:{_OR}|[,;/+&、，；])\s?", re.IGNORECASE)
_WITH_A_TIME = re.compile(r"(.*?\S) ?(?:[:=] ?([\d.]+)|\( ?([\d.]+) ?\))")


def machines_in(cell: str, known: Collection[str]) -> list[str]:
    """Several for M1|M3, "M2 M9" or "Saw, Laser". One for "Saw, large" or "Lathe 1".

    `known` is what stands in the other cells of the column.
    """
    parts = parts_of(cell)
    if len(parts) > 1:
        if all(map(with_a_time, parts)):
            return parts
        prefix = parts[0].rstrip("0123456789")
        whole = [prefix + part if part.isdecimal() else part for part in parts]  # "Lathe 1/2"
        named = [part in known for part in whole]
        alike = len({part[0].isupper() for part in parts}) == 1
        capitals = not any(part[0].islower() or part[0].isdigit() for part in parts)
        explicit = (
            re.search(_OR, cell, re.IGNORECASE)
            or cell[0] in "[{("
            or (capitals and re.search("[,;、，]", cell))
        )
        sure = (
            explicit or all(named) or numbering(parts) or (any(named) and (alike or whole != parts))
        )
        return whole if sure else [cell]
    words, numbered = cell.split(), re.findall(r"\D*\d+", cell)
    if len(numbered) > 1 and "".join(numbered) == cell and " " in cell:
        if numbering(numbered := [part.strip() for part in numbered]):
            return numbered
    elif (span := re.fullmatch(r"(\D+)(\d{1,3}) ?[-–] ?\1(\d{1,3})", cell)) and int(span[2]) < int(
        span[3]
    ):
        return [f"{span[1]}{n:0{len(span[2])}}" for n in range(int(span[2]), int(span[3]) + 1)]
    if len(words) > 1 and all(word in known and not word.isdecimal() for word in words):
        return words
    return parts if parts and cell[0] + cell[-1] in ("[]", "{}") and parts[0] in known else [cell]


def parts_of(cell: str) -> list[str]:
    bare = cell[1:-1] if cell[0] + cell[-1] in ("[]", "{}", "()") else cell
    return list(filter(None, (part.strip(" '\"") for part in _SEPARATOR.split(bare))))


def with_a_time(part: str) -> tuple[str, str] | None:
    """From "Saw: 5" or "Saw (5)"."""
    found = _WITH_A_TIME.fullmatch(part) if len(part) < 300 else None
    return (found[1], found[2] or found[3]) if found else None


def options_of(machines: Sequence[str], duration: Any, durations: Durations) -> list[Option]:
    """With one duration for all of them, or a list of as many."""
    if len(machines) == 1:
        return [(machines[0], durations(duration))]
    if all(timed := list(map(with_a_time, machines))):
        return [(pair[0], durations(pair[1])) for pair in timed if pair]
    lengths = duration if isinstance(duration, list) else [duration]
    if isinstance(duration, str) and not re.fullmatch(
        r"[\d.]*|\d+,\d+" if durations.has_commas else r"[\d.]*", duration
    ):
        lengths = re.split(r" ?[|;/,] ?| ", duration.strip("[]{}()"))
    if len(lengths) not in (1, len(machines)):
        cause = f"a choice of {len(machines)} machines has the durations {quoted(duration)}"
        raise InputError(cause, "Give one duration, or one for each.")
    return list(
        zip(machines, map(durations, lengths * (len(machines) // len(lengths))), strict=True)
    )
