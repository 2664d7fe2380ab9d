"""A table with a row an operation: job, machine, duration and perhaps a step.

job,step,machine,duration
Shaft,10,Saw,0.25
Shaft,20,Lathe,2
"""

from jspga.formats.shops import wide
from jspga.formats.shops.common import operations
from jspga.formats.shops.common.columns import header_score
from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.shops.common.operations import REQUIRED
from jspga.formats.source.cells import Sheet
from jspga.model.errors import InputError, listed, located, quoted


def fits(source: Source) -> bool:
    """Two of the three headers will do, so that the missing one gets its message."""
    return bool(_best(source, least=2))


def read(source: Source) -> Draft:
    draft, sheets = source.draft(), _best(source, least=0)
    if source.hints.sheets or not sheets:
        sheets = source.sheets
    elif len(sheets) > 1:
        cause = f"the sheets {listed(quoted(sheet.name) for sheet in sheets)} each hold a table"
        raise InputError(cause, "Choose one with --sheet NAME, or repeat that to read several.")
    for sheet in sheets:
        with located(sheet.place):
            draft.used += [sheet.place] * bool(sheet.name)
            operations.read(sheet, source.hints, draft)
    draft.sheets += sheets
    return draft


def _best(source: Source, least: int) -> list[Sheet]:
    sheets = [s for s in source.sheets if source.hints.form or not wide.header_in(s, source.hints)]
    scores = [header_score(sheet, REQUIRED, source.hints) for sheet in sheets]
    return [
        sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores) >= least
    ]
