"""Times are exact, in the user's unit. Searches count in ticks, units of the last decimal."""

import decimal
import numbers
from collections.abc import Iterable
from decimal import Decimal

from jspga.model.errors import InputError, quoted

Time = int | Decimal

# What a double holds without loss, and so also a spreadsheet or a reader of JSON.
DIGITS = 15
_LARGEST_EXPONENT = 30
_TOO_LARGE = 10**_LARGEST_EXPONENT
# Contexts of our own, because a program may have lowered the precision of the global one.
_ROUNDED = decimal.Context(prec=DIGITS)
_EXACT = decimal.Context(prec=100)


def exact(value: object) -> Time:
    """Turn a number into an int if it is whole, or else into a Decimal of at most 15 digits.

    The rounding is what turns a computed 0.30000000000000004 back into 0.3.
    """
    if type(value) is int and abs(value) < _TOO_LARGE:
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"{quoted(value)} is not a number", "Write one like 12 or 0.75.")
    if isinstance(value, numbers.Rational):
        number = _EXACT.divide(int(value.numerator), int(value.denominator))
    else:
        number = Decimal(str(value))
    if not number.is_finite():
        raise InputError(f"{number} is not a finite number", "Write one like 12 or 0.75.")
    if number and abs(number.adjusted()) >= _LARGEST_EXPONENT:
        raise InputError(f"{number:.3g} is out of range", "Use another unit of time.")
    return _plain(number if number == int(number) else _ROUNDED.plus(number))


def duration(value: object) -> Time:
    if value is None or value == "":
        raise InputError("a duration is missing", "Fill it in; 0 is allowed.")
    time = exact(value)
    if time < 0:
        raise InputError(f"the duration {text(time)} is negative", "Durations are 0 or more.")
    return time


def amount(value: object, what: str) -> Time:
    """Check a moment, a length of time or a weight, none of which may be negative."""
    if (number := exact(value)) < 0:
        raise InputError(f"the {what} {text(number)} is negative", "Give 0 or more.")
    return number


def add(a: Time, b: Time) -> Time:
    return a + b if isinstance(a, int) and isinstance(b, int) else _plain(_EXACT.add(a, b))


def total(amounts: Iterable[Time]) -> Time:
    found: Time = 0
    for each in amounts:
        found = add(found, each)
    return found


def subtract(a: Time, b: Time) -> Time:
    return a - b if isinstance(a, int) and isinstance(b, int) else _plain(_EXACT.subtract(a, b))


def multiply(a: Time, b: Time) -> Time:
    return a * b if isinstance(a, int) and isinstance(b, int) else _plain(_EXACT.multiply(a, b))


def decimals(time: Time) -> int:
    return 0 if isinstance(time, int) else -int(time.as_tuple().exponent)


def to_ticks(time: Time, places: int) -> int:
    numerator, denominator = time.as_integer_ratio()
    return numerator * int(10**places) // denominator


def from_ticks(ticks: int, places: int) -> Time:
    return _plain(Decimal(f"{ticks}e-{places}")) if places else ticks


def text(time: Time) -> str:
    return str(time) if isinstance(time, int) else f"{time:f}"


def _plain(number: Decimal) -> Time:
    return int(number) if number == int(number) else _EXACT.normalize(number)
