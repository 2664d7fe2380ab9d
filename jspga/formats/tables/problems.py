"""Collects a file's mistakes and open questions, so that one message can tell them all."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from jspga.formats.source.cells import Sheet
from jspga.kernels.system import shell_words
from jspga.model.errors import InputError

_MOST_SHOWN = 100


class Problems:
    def __init__(self, sheets: list[Sheet]) -> None:
        self._order = {sheet.name: number for number, sheet in enumerate(sheets)}
        self._found: dict[str, tuple[tuple[int, int], InputError]] = {}
        self._has_questions = False

    def add(self, sheet: Sheet, where: str, cause: str, remedy: str) -> None:
        error = InputError(cause, remedy, sheet.place_of(where))
        row = re.search(r"\d{1,9}", where)
        self._found[str(error)] = (self._order.get(sheet.name, 0), int(row[0]) if row else 0), error

    def ask(self, sheet: Sheet, where: str, cause: str, answers: Mapping[str, str]) -> None:
        """Add a question. `answers` maps each flag to when it is right, and favours none."""
        choices = "; ".join(f"{flag} if {when}" for flag, when in answers.items())
        self.add(sheet, where, cause, f"Say {choices}.")
        self._has_questions = True

    @contextmanager
    def catching(self, sheet: Sheet, where: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(sheet, where or error.where, error.cause, error.remedy)

    def __bool__(self) -> bool:
        return bool(self._found)

    def raise_any(self) -> None:
        found = [error for _, error in sorted(self._found.values(), key=lambda pair: pair[0])]
        if len(found) == 1:
            raise found[0]
        if not found:
            return
        what = "things to settle" if self._has_questions else "mistakes"
        lines = [f"{len(found):,} {what}:", *map(str, found[:_MOST_SHOWN])]
        if found[_MOST_SHOWN:]:
            lines.append(f"and {len(found) - _MOST_SHOWN:,} more.")
        raise InputError("\n  ".join(lines).removesuffix("."))


def flag(name: str, value: object, role: str = "") -> str:
    """Spell a flag as it can be pasted into a shell."""
    text = str(value)
    if not role and text.startswith("-"):
        return f"--{name}={shell_words(text)}"
    word = f'"{text}"' if re.fullmatch(r"[\w ()\[\]/.,:%#&'?-]+", text) else shell_words(text)
    return f"--{name} {_as_one_word(role)}={word}" if role else f"--{name} {word}"


def column_flag(role: str) -> str:
    """Spell --column for a role, up to where its header follows."""
    return f"--column {_as_one_word(role)}="


def _as_one_word(role: str) -> str:
    return f'"{role}"' if " " in role else role
