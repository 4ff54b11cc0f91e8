"""The Gauss sum ring, Laurent polynomials and fractions over it, and their specialization."""

from .gauss_sums import GaussSumRing
from .laurent import GaussLaurentRing
from .residue_field import ResidueField

__all__ = ["GaussLaurentRing", "GaussSumRing", "ResidueField"]
