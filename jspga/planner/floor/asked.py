"""Reads the fields of what a page or a command asks to have entered. None of them is trusted."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal, InvalidOperation
from typing import Any

from jspga.model import times
from jspga.model.errors import InputError, listed, quoted, suggestion
from jspga.model.names import name_of
from jspga.model.times import Time

Asked = Mapping[str, Any]

_LONGEST_TEXT = 500


def unknown(what: str, name: str, known: list[str]) -> InputError:
    remedy = f"{suggestion(name, known)}The shop has {listed(known, 8) or 'none'}."
    return InputError(f"there is no {what} {quoted(name)}", remedy)


def has(asked: Asked, key: str) -> bool:
    return asked.get(key) not in (None, "")


def text_in(asked: Asked, key: str) -> str:
    if not isinstance(value := asked.get(key), str) or len(value) > _LONGEST_TEXT:
        raise InputError(f"the {key} is missing", "Fill it in.")
    return value.encode(errors="replace").decode()


def name_in(asked: Asked, key: str) -> str:
    return name_of(text_in(asked, key)) if has(asked, key) else ""


def amount_in(asked: Asked, key: str) -> Time:
    what = {"good": "count", "replaces": "entry"}.get(key, key)
    try:
        return times.amount(Decimal(str(asked.get(key))), what)
    except InvalidOperation:
        raise InputError(f"the {what} is not a number", "Write one like 12.") from None


def moment_in(asked: Asked, key: str) -> datetime:
    text = text_in(asked, key)
    try:
        moment = datetime.fromisoformat(text).replace(tzinfo=None, microsecond=0)
    except ValueError:
        remedy = "Write it like 2027-03-01 14:30."
        raise InputError(f"{quoted(text)} is not a date", remedy) from None
    if not 1950 <= moment.year < 2200:
        raise InputError(f"the year {moment.year} is out of range", "Give one up to 2199.")
    return moment
