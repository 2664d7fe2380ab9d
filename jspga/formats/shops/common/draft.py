"""Defines what a form is given, and what it hands back."""

import copy
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from jspga.formats.shops.common import blocks
from jspga.formats.shops.common.stack import Stack, stack_of
from jspga.formats.source.cells import Row, Sheet
from jspga.formats.source.content import Content
from jspga.formats.tables.hints import Hints, picked, plain
from jspga.model.errors import InputError, quoted
from jspga.model.shop import Details
from jspga.model.times import Time

Option = tuple[str, Time]  # a machine, and the duration on it


class Cost(NamedTuple):
    """Holds the seconds that a routing gives a step on one machine."""

    setup: Time
    run: Time
    is_per_piece: bool
    among: int  # the size of the group by which the machine was named; a smaller group overrules
    teardown: Time = 0
    per: Time = 1  # the pieces that take `run`, if it is per piece
    cycle: Time | None = None  # the pieces that are made at once
    is_outside: bool = False  # whether the machine is a supplier
    is_a_rate: bool = False  # whether `per` is the pieces in an hour, whose time is rounded up


class Step(NamedTuple):
    """Carries one step of a job from the row that states it to the model.

    A routing's step has only `costs` and `stated`. An order's step has the `options` and `terms`
    that those give for its quantity.
    """

    where: str
    options: Sequence[Option]  # more than one is a choice of machines
    family: str = ""
    terms: Mapping[str, Any] = {}  # its further keys, as in the JSON
    number: Time | None = None  # the planner's own
    place: int = 0  # in its routing, which the loads or the lots of one step share
    follows: tuple[int, ...] = ()  # the places of the steps that it directly follows
    ordered: Time | None = None  # the good pieces that are wanted in the end
    pieces: Time | None = None  # those that it works on
    share: Fraction = Fraction(1)  # of its step, if it is a lot
    costs: Mapping[str, Cost] = {}  # by machine
    stated: Mapping[str, Any] = {}  # the values of its other filled cells, by role
    stated_in: str = ""  # the sheet and row of its routing, for messages
    pinned_in: str = ""
    reported_in: str = ""

    @property
    def report(self) -> Mapping[str, Any]:
        """Give what the floor says of the step, which is empty if it has not begun."""
        found: Mapping[str, Any] = self.terms.get("progress", {})
        return found

    def with_terms(self, **terms: Any) -> "Step":
        return self._replace(terms={**self.terms, **terms})


def steps_in(routes: Iterable[Iterable[Step]]) -> list[Step]:
    return [step for route in routes for step in route]


@dataclass
class Draft:
    """Holds a shop as one form reads it, and an account of the whole file."""

    name: str
    jobs: dict[str, list[Step]] = field(default_factory=dict)
    used: list[str] = field(default_factory=list)
    decoration: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on what was left over, or taken for granted
    news: list[str] = field(default_factory=list)  # from the floor, such as a shortage
    sheets: list[Sheet] = field(default_factory=list)  # those that were read
    counted: bool = False  # the file itself says that there are just these machines
    as_listed: bool = False  # its jobs keep their order even if they are numbered
    is_questioned: bool = False  # its unread sheets have been looked at
    unit: str | None = None  # of its times, if the file says
    terms: dict[str, dict[str, Any]] = field(default_factory=dict)  # each job's keys as in the JSON
    shop: dict[str, Any] = field(default_factory=dict)  # further arguments of an Instance
    products: dict[str, bool] = field(default_factory=dict)  # whether their times are per piece
    persons: list[str] = field(default_factory=list)  # the resources that are no tools
    details: Details | None = None  # whose orders are in the order of `jobs`

    def visits(self) -> Counter[str]:
        """Count the steps that each machine can do."""
        return Counter(name for step in steps_in(self.jobs.values()) for name, _ in step.options)


class TableReader(Protocol):
    """Reads a table with a row for each operation, as planner/workbook/table_reader.py does."""

    def fits(self, source: "Source") -> bool: ...

    def is_surely_a_table(self, source: "Source") -> bool: ...

    def read(
        self, source: "Source", draft: Draft, operations: Sheet | None, prefixes: tuple[str, str]
    ) -> Draft: ...


@dataclass
class Source:
    content: Content
    name: str
    hints: Hints
    table_reader: TableReader
    floor: Any = None  # what that reader is told of the shop's floor, which is true if it adds any
    turn: int | None = None  # the instance to read, where all of a file's are read in turn
    held: list[str] = field(default_factory=list)  # their names, once a form has met several

    def choose(self, names: Sequence[str]) -> int:
        """Say which of the file's instances is to be read."""
        if len(names) > 1 and self.turn is not None:
            return self.turn
        if len(names) > 1:
            self.held[:] = names
            if self.content.picked:  # --pick was spent on the zip
                remedy = "Unpack it from the zip, and choose one with --pick."
                raise InputError(f"the file holds {len(names)} instances", remedy)
        return picked(names, self.hints)

    def at(self, turn: int) -> "Source":
        """Give the source of one instance among several, without parsing the file again."""
        source = copy.copy(self)
        source.turn = turn
        return source

    @cached_property
    def sheets(self) -> list[Sheet]:
        """List the sheets that may be read. A hidden one is among them only if it is asked for."""
        hints, found = self.hints, []
        for sheet in self.content.sheets:
            is_shown = hints.sheets or not sheet.hidden or plain(sheet.name) in hints.kinds
            if is_shown and not (sheet.name and hints.ignores(sheet.name)):
                found.append(sheet)
        return found

    @cached_property
    def _text(self) -> tuple[list[Row], dict[str, list[str]]]:
        return blocks.without_sections(blocks.lines_of(self.content.text, not self.content.sheets))

    @property
    def lines(self) -> list[Row]:
        return self._text[0]

    @property
    def sections(self) -> dict[str, list[str]]:
        """Give the numbers under headings such as "due dates", which are not among the lines."""
        return self._text[1]

    @cached_property
    def _blocks(self) -> list[blocks.Block]:
        return blocks.named_blocks(self.lines, self.name, self.hints)

    @cached_property
    def _block_names(self) -> list[str]:
        return [block.name for block in self._blocks]

    @property
    def block(self) -> blocks.Block | None:
        """Give the one instance of the text that is meant."""
        for heading in self.sections if self.turn is not None else ():
            cause = f"it is not clear to which of the instances {quoted(heading)} belongs"
            raise InputError(cause, "Give each instance a file of its own.")
        return self._blocks[self.choose(self._block_names)] if self._blocks else None

    @cached_property
    def stack(self) -> Stack:
        assert self.content.array is not None
        return stack_of(self.content.array, self.hints)

    @cached_property
    def stack_names(self) -> list[str]:
        numbers = range(1, len(self.stack.machines) + 1)
        return [f"{self.name}-{number}" for number in numbers] if numbers[1:] else [self.name]

    def read_table(
        self, draft: Draft, operations: Sheet | None = None, prefixes: tuple[str, str] = ("", "")
    ) -> Draft:
        """Read the file's own table, or the `operations` that a form has laid out as a table.

        The `prefixes` turn bare numbers into the names of jobs and of machines.
        """
        return self.table_reader.read(self, draft, operations, prefixes)

    def draft(self) -> Draft:
        """Start a draft for a form whose files hold one instance."""
        picked([self.name], self.hints)
        return Draft(self.name)

    def block_draft(self) -> tuple[blocks.Block, Draft]:
        block = self.block
        assert block
        return block, Draft(block.name, decoration=list(block.decoration), notes=list(block.notes))
