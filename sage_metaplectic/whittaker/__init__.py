"""Metaplectic covers, their Whittaker functions and operators, and what is built on them."""

from .cover import MetaplecticCover
from .macdonald import MetaplecticMacdonaldPolynomials

__all__ = ["MetaplecticCover", "MetaplecticMacdonaldPolynomials"]
