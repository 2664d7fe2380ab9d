"""A table with a row a job and a column a machine, which every job visits from left to right.

Job,Saw,Lathe
Shaft,3,2
"""

from jspga.formats.shops import machine_columns
from jspga.formats.shops.common.draft import Draft, Source


def fits(source: Source) -> bool:
    """Nothing in such a table says that the columns are a route, so only the user can."""
    return False


def read(source: Source) -> Draft:
    return machine_columns.read_with(source, in_turn=True)
