"""One family of rings over the Gauss sums, and the homomorphism that puts values into them."""

from . import saved  # noqa: F401
from .family import GaussLaurentRing, GaussSumRing
from .residue_field import ResidueField
from .signature import from_terms, plain_terms

__all__ = ["GaussLaurentRing", "GaussSumRing", "ResidueField", "from_terms", "plain_terms"]
