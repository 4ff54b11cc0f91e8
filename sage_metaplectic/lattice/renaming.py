"""Names that have moved."""

from ..rings.renaming import rename, variable
from ..rings.sage_rings import within_sages_exponents
from .weight_rings import to_sage

__all__ = ["rename", "to_sage", "variable", "within_sages_exponents"]
