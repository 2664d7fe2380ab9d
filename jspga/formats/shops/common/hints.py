"""What a user can say to settle an ambiguous file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from jspga.formats.source.dates import ORDERS
from jspga.formats.source.numbers import DECIMAL_MARKS
from jspga.model.description import OBJECTIVES
from jspga.model.errors import InputError, listed, quoted

ROLES = (
    *("job", "step", "machine", "duration", "start", "end", "part", "quantity", "setup"),
    *("release", "due", "weight", "product", "after", "piece", "family", "wait"),
)
ALLOWED = {
    "zero": ("keep", "skip"),
    "choice": ("shortest", "none"),
    "objective": OBJECTIVES,
    "dates": ORDERS,
}


@dataclass(frozen=True, kw_only=True)
class Hints:
    pick: str | int | None = None  # which instance of a collection: a name, or a number from 1
    encoding: str | None = None
    decimal: str | None = None  # "point" or "comma"
    sheet: str | Sequence[str] = ()  # tables, or the machines and then the times
    column: Mapping[str, str] = field(default_factory=dict)  # role → header; "" for none
    form: str | None = None  # one of forms.FORMS; it also vouches for a reading that looks wrong
    zero: str | None = None  # what to do with steps of no duration
    choice: str | None = None  # "shortest" of each choice of machines, or there is "none"
    objective: str | None = None  # in place of the file's
    cannot: str | float | None = None  # a duration that means "not on this machine", or "none"
    dates: str | None = None  # whether 03/04/2027 is "day-first" or "month-first"

    def __post_init__(self) -> None:
        if self.decimal is not None and self.decimal not in DECIMAL_MARKS:
            raise InputError(f"decimal cannot be {quoted(self.decimal)}", "Allowed: point, comma.")
        for key, allowed in ALLOWED.items():
            if (value := getattr(self, key)) is not None and value not in allowed:
                raise InputError(f"{key} cannot be {quoted(value)}", f"Allowed: {listed(allowed)}.")
        for role in self.column:
            if role not in ROLES:
                raise InputError(f"{quoted(role)} is no column role", f"Allowed: {listed(ROLES)}.")

    @property
    def sheets(self) -> list[str]:
        return [self.sheet] if isinstance(self.sheet, str) else list(self.sheet)


def picked(names: Sequence[str], hints: Hints) -> int:
    """Which of a file's instances is meant."""
    choices = f"--pick NAME or --pick NUMBER (1 to {len(names)}): {listed(names, 200)}."
    if hints.pick is None:
        if len(names) == 1:
            return 0
        raise InputError(f"the file holds {len(names)} instances", f"Choose one with {choices}")
    wanted = str(hints.pick).casefold()
    matches = [index for index, name in enumerate(names) if name.casefold() == wanted]
    numbers: dict[Any, int] = {str(index + 1): index for index in range(len(names))}
    if len(matches) == 1:
        return matches[0]
    if not matches and wanted in numbers:
        return numbers[wanted]
    cause = f"{len(matches) or 'no'} instances in the file are called {quoted(hints.pick)}"
    raise InputError(cause, f"Use {choices}")
