"""The Gauss sum ring, Laurent polynomials and fractions over it, and their specialization."""

from .gauss_sums import GaussSumRing
from .laurent import GaussLaurentRing

__all__ = ["GaussLaurentRing", "GaussSumRing"]
