"""Defines the error that bad input raises, notes that stop nothing, and helpers for wording."""

import difflib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal


class InputError(ValueError):
    """jspga cannot use some input. The message says where, why, and what to do about it."""

    def __init__(self, cause: str, remedy: str = "", where: str = "") -> None:
        super().__init__(cause, remedy, where)
        self.cause, self.remedy, self.where = cause, remedy, where

    def __str__(self) -> str:
        place = f"{self.where}: " if self.where else ""
        return f"{place}{self.cause}. {self.remedy}".rstrip()


class FailedError(InputError):
    """An algorithm gave an infeasible schedule, or none. Its exit code is that of a check."""


class PinError(FailedError):
    """No plan was found that meets a pin."""

    step: str  # in words, as in "A-101 step 20"


class DeadlineError(FailedError):
    """No plan was found that meets a job's deadline."""

    job: str


class ConflictError(InputError):
    """A shop cannot be planned. A reader can name the rows of the operations at fault."""

    operations: list[tuple[str, int]]  # each by its job's name, and its step from 0
    is_of_pins: bool


def note(message: str) -> None:
    """Log what is worth knowing and no reason to stop. Python prints it on standard error."""
    import logging  # here, because a trial seldom has any

    logging.getLogger("jspga").warning(message)


def tell(message: str) -> None:
    """Log what went as expected. The command line prints it, and Python does not."""
    import logging

    logging.getLogger("jspga").info(message)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Collect the notes that this thread logs meanwhile, in place of printing them."""
    import logging
    import threading

    logger, notes, thread = logging.getLogger("jspga"), list[str](), threading.get_ident()

    def collect(record: "logging.LogRecord") -> bool:
        if record.thread == thread and record.levelno > logging.INFO:
            notes.append(record.getMessage())
        return record.thread != thread

    logger.addFilter(collect)
    try:
        yield notes
    finally:
        logger.removeFilter(collect)


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put `where` in front of the place that an InputError from this block names."""
    try:
        yield
    except InputError as error:
        place = ", ".join(filter(None, [where, error.where]))
        raise InputError(error.cause, error.remedy, place) from None


def as_a_bug(error: Exception) -> str:
    """Describe an unexpected error in one line, or raise it if a traceback was asked for."""
    if os.environ.get("JSPGA_TRACEBACK"):
        raise error
    what = f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"
    return f"this is a bug in jspga ({what}). Set JSPGA_TRACEBACK=1 to see the traceback."


def quoted(value: object, longest: int = 60) -> str:
    """Quote a user's value, shortened and free of control characters."""
    text = str(value) if isinstance(value, Decimal) else repr(value)
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def listed(names: Iterable[object], most: int = 100) -> str:
    texts = list(map(str, names))
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def suggestion(given: object, names: Iterable[str]) -> str:
    """Make a question to go before a remedy, if one of the names is close to the given one."""
    by_letters = {name.lower(): name for name in names}
    close = difflib.get_close_matches(str(given).lower(), by_letters, n=1)
    return f"Did you mean {by_letters[close[0]]}? " if close else ""
