"""Metaplectic Macdonald polynomials."""

from .polynomials import MetaplecticMacdonaldPolynomials

__all__ = ["MetaplecticMacdonaldPolynomials"]
