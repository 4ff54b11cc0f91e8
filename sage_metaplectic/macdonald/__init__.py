"""Metaplectic Macdonald polynomials."""

from .families import MetaplecticMacdonaldPolynomials

__all__ = ["MetaplecticMacdonaldPolynomials"]
