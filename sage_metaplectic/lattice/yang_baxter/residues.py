"""Fractions of polynomials modulo a prime ideal: the field of functions on its zeros.

Sage's fractions of a quotient ring are never reduced, and have no hash that respects equality.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.polynomial.multi_polynomial import MPolynomial


class Residues:
    """The field for the prime ideal with this Groebner ``basis``; calling it gives an element."""

    def __init__(self, basis: Sequence[MPolynomial]) -> None:
        self._basis = [f for f in basis if f]

    def __call__(self, top: MPolynomial, bottom: MPolynomial | int = 1) -> Residue:
        """Return a quotient, whose denominator must not be in the ideal."""
        denominator = top.parent()(bottom)
        if self._basis:
            top, denominator = top.reduce(self._basis), denominator.reduce(self._basis)
        if not denominator.is_constant():
            common = top.gcd(denominator)
            top, denominator = top // common, denominator // common
        unit = ~denominator.lc()
        return Residue(self, top * unit, denominator * unit)


class Residue:
    """An element of such a field, with as much arithmetic as an elimination needs."""

    def __init__(self, field: Residues, top: MPolynomial, bottom: MPolynomial) -> None:
        self._field, self._top, self._bottom = field, top, bottom

    def numerator(self) -> MPolynomial:
        """Return the numerator, which is reduced modulo the ideal."""
        return self._top

    def denominator(self) -> MPolynomial:
        """Return the denominator."""
        return self._bottom

    def __bool__(self) -> bool:
        return bool(self._top)

    def __neg__(self) -> Residue:
        return Residue(self._field, -self._top, self._bottom)

    def __invert__(self) -> Residue:
        return Residue(self._field, self._bottom, self._top)

    def __add__(self, other: Residue) -> Residue:
        if self._bottom == other._bottom:
            return self._field(self._top + other._top, self._bottom)
        top = self._top * other._bottom + other._top * self._bottom
        return self._field(top, self._bottom * other._bottom)

    def __mul__(self, other: Residue | int) -> Residue:
        if isinstance(other, int):
            return Residue(self._field, self._top * other, self._bottom)
        return self._field(self._top * other._top, self._bottom * other._bottom)
