"""What a form is given, and what it hands back."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from jspga.formats.shops.common import blocks
from jspga.formats.shops.common.hints import Hints, picked
from jspga.formats.source.cells import Row, Sheet
from jspga.formats.source.content import Content
from jspga.model.errors import listed
from jspga.model.times import Time

Option = tuple[str, Time]  # a machine, and the duration on it


class Step(NamedTuple):
    where: str
    options: list[Option]  # more than one is a choice of machines


@dataclass
class Draft:
    """A shop as one form reads it, and an account of the whole file."""

    name: str
    jobs: dict[str, list[Step]] = field(default_factory=dict)
    used: list[str] = field(default_factory=list)
    decoration: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on what was left over, or taken for granted
    sheets: list[Sheet] = field(default_factory=list)  # those that were read
    counted: bool = False  # the file itself says that there are just these machines
    terms: dict[str, dict[str, Time]] = field(default_factory=dict)  # by job: release, due, weight
    whole: dict[str, Any] | None = None  # in place of the jobs: all the arguments of an Instance

    def leave(self, what: str, names: Iterable[object]) -> None:
        """Note some columns or keys as left over."""
        if names := list(names):
            self.notes.append(f"ignored the {what}{'s' * (len(names) > 1)} {listed(names, 12)}")


@dataclass
class Source:
    content: Content
    name: str
    hints: Hints

    @cached_property
    def sheets(self) -> list[Sheet]:
        """A hidden one is read only if it is asked for."""
        return [sheet for sheet in self.content.sheets if self.hints.sheets or not sheet.hidden]

    @cached_property
    def lines(self) -> list[Row]:
        return blocks.lines_of(self.content.text, commas=not self.content.sheets)

    @cached_property
    def block(self) -> blocks.Block | None:
        """The one instance of the text that is meant."""
        return blocks.chosen(self.lines, self.name, self.hints)

    def draft(self) -> Draft:
        """For a form whose files hold one instance."""
        picked([self.name], self.hints)
        return Draft(self.name)

    def block_draft(self) -> tuple[blocks.Block, Draft]:
        block = self.block
        assert block
        return block, Draft(block.name, decoration=list(block.decoration), notes=list(block.notes))
