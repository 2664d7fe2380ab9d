"""The solver's kernels for any shop: dispatching, and annealing on a general graph."""

from jspga.kernels import _general
from jspga.kernels.sources import require_current

require_current("general", _general.SOURCE_DIGEST)

Shop = _general.Shop
ResourceShop = _general.ResourceShop
MOST_OPERATORS = _general.MOST_OPERATORS
