"""The plain kernels, which time a whole sequence afresh: decoding, and simulated annealing."""

from jspga.kernels import _plain
from jspga.kernels.sources import require_current

require_current("plain", _plain.SOURCE_DIGEST)

Shop = _plain.Shop
Annealer = _plain.Annealer
