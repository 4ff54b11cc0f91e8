"""The rings of Sage in which ``to_sage`` gives its results.

Sage hashes a polynomial by the names of its variables. So ours, where v = g1^2 for n = 2, can hash
as Sage's v or as Sage's g1^2, but not as both. They hash as they print. ``to_sage`` needs free
generators, and so it uses subclasses of Sage's rings that differ in their hashes alone.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy
from sage.misc.cachefunc import weak_cached_function
from sage.rings.fraction_field import FractionField_generic
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import (
    LaurentPolynomialRing,
    LaurentPolynomialRing_mpair,
)
from sage.rings.rational_field import QQ

from ..kernel.plain import require_terms
from ..kernel.table import Array, Table
from .arrays import from_arrays
from .conversion import FreeCoordinates, laurent_polynomial
from .printing import positive_powers

#: Sage's class of multivariate Laurent polynomials, whose module depends on its version.
LaurentPolynomial: Any = type(LaurentPolynomialRing(ZZ, "x, y").one())

#: Up to this many terms, a dictionary is quicker to make than arrays.
_FEW_TERMS = 50


class LaurentRing(LaurentPolynomialRing_mpair):
    """Sage's multivariate Laurent ring, for an ``Element`` class that is written in Python."""

    def __init__(self, polynomials: Any) -> None:
        super().__init__(polynomials)
        # Sage makes these before it knows the category, whose methods they would then lack.
        for name in ("element_class", "_abstract_element_class"):
            self.__dict__.pop(name, None)
        self._one_element = self.element_class(self, polynomials.one())


class _Polynomial(LaurentPolynomial):
    """One of Sage's Laurent polynomials, with the hash of the equal one of ours."""

    def __hash__(self) -> int:
        return hash(self.parent().source.fraction_field()(self))


class _FreeRing(LaurentRing):
    """A ring that is equal to Sage's, and is saved as that."""

    Element = _Polynomial

    def __init__(self, source: Any, plain: Any) -> None:
        self.source, self._plain = source, plain
        super().__init__(plain.polynomial_ring())

    def __reduce__(self) -> Any:
        return self._plain.__reduce__()

    def __eq__(self, other: object) -> bool:
        return bool(self._plain == getattr(other, "_plain", other))

    def __hash__(self) -> int:
        return hash(self._plain)

    def change_ring(self, base_ring: Any = None, *more: Any, **options: Any) -> Any:
        """Return the ring over another base, which over the rationals keeps these hashes."""
        if base_ring is QQ and not more and not options:
            return laurent_ring(self.source, QQ)
        return self._plain.change_ring(base_ring, *more, **options)

    def _pushout_(self, other: Any) -> Any:
        return self.change_ring(QQ) if other is QQ else None

    def fraction_field(self) -> Any:
        """Return the field of fractions, which keeps these hashes."""
        return _fraction_field(self.source, self.base_ring())


class _Fraction(FractionFieldElement):
    """One of Sage's fractions, with the hash of the equal one of ours."""

    def __hash__(self) -> int:
        return hash(self.parent().source.fraction_field()(self))

    def __reduce__(self) -> Any:
        return (
            self.parent().ring().fraction_field()(self.numerator(), self.denominator()).__reduce__()
        )


class _FractionField(FractionField_generic):
    """A field that is equal to Sage's, and is saved as that."""

    Element = _Fraction

    def __init__(self, source: Any, base: Any) -> None:
        self.source = source
        super().__init__(laurent_ring(source, base).polynomial_ring(), _Fraction)
        self._element_class = self.element_class  # which has the category's methods too

    def __reduce__(self) -> Any:
        return self.ring().fraction_field().__reduce__()


@weak_cached_function
def laurent_ring(source: Any, base: Any = ZZ) -> Any:
    """Return the Laurent ring on the free generators of one of our rings."""
    names = FreeCoordinates.complete(source.term_space).names()
    plain = LaurentPolynomialRing(base, len(names), names)
    if source.term_space.n == 1:
        return plain
    # Python asks a subclass first, so this makes ``plain == ring`` true as well.
    return type("LaurentPolynomialRing", (_FreeRing, type(plain)), {})(source, plain)


@weak_cached_function
def _fraction_field(source: Any, base: Any) -> Any:
    """Return the field of fractions of :func:`laurent_ring`."""
    return _FractionField(source, base)


def _free_exponents(coordinates: FreeCoordinates, table: Table) -> tuple[Array, Array]:
    """Return a row of exponents for each free generator, and the coefficients of the terms."""
    rows, steps, coefficients = table.positions()
    powers = table.lows[rows] + steps
    gauss, zero = dict(zip(table.indices, table.gauss[rows].T, strict=True)), 0 * steps
    if coordinates.half:
        powers = 2 * powers + gauss.get(coordinates.half, zero)
    columns = [*table.weights[rows].T, powers, *(gauss.get(a, zero) for a in coordinates.indices)]
    return numpy.array(columns), coefficients


def to_sage(f: Any) -> Any:
    """Return one of our polynomials in :func:`laurent_ring`."""
    space, ring = f.term_space, laurent_ring(f.parent())
    coordinates = FreeCoordinates.complete(space)
    if isinstance(f.raw_terms, dict) and len(f.raw_terms) <= _FEW_TERMS:
        return laurent_polynomial(ring, {coordinates.vector(m): c for m, c in f.raw_terms.items()})
    require_terms(space.count_terms(f.raw_terms), 0)
    pieces = [_free_exponents(coordinates, table) for table in space.tables(f.raw_terms)]
    if not pieces:
        return ring.zero()
    return from_arrays(ring, *(numpy.concatenate(x, axis=-1) for x in zip(*pieces, strict=True)))


def quotient(top: Any, bottom: Any) -> Any:
    """Return the quotient of two of our polynomials in Sage's rings."""
    result = to_sage(top) / to_sage(bottom)
    if not isinstance(result, FractionFieldElement):
        return result
    field = _fraction_field(top.parent(), ZZ)
    return field.element_class(
        field, result.numerator(), result.denominator(), coerce=False, reduce=False
    )


def fraction_hash(top: Any, bottom: Any) -> int:
    """Return the hash of Sage's fraction over the rationals that prints as ``top / bottom``."""
    n, rank = top.term_space
    sides = [
        {(z, *positive_powers(n, g, k)): c for (z, g, k), c in f.plain_terms().items()}
        for f in (top, bottom)
    ]
    indices = sorted({a for side in sides for _, gauss, _ in side for a, _ in gauss})
    names = [*(f"z{i}" for i in range(1, rank + 1)), "v", *(f"g{a}" for a in indices)]
    ring = LaurentPolynomialRing(QQ, len(names), names)
    terms = [
        {(*z, k, *(dict(g).get(a, 0) for a in indices)): c for (z, g, k), c in side.items()}
        for side in sides
    ]
    with suppress(ValueError):  # an exponent is too large for Sage
        return hash(laurent_polynomial(ring, terms[0]) / laurent_polynomial(ring, terms[1]))
    return hash((top, bottom))
