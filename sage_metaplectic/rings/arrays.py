"""Sage's polynomials from arrays of exponents and coefficients, with no dictionary between."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_mpair
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel.table import Array
from .integer_sums import objects
from .sage_rings import check_degree

#: Terms become Python objects this many at a time.
_BATCH = 1 << 12


class _Terms(dict[tuple[int, ...], RingElement]):
    """Terms for Sage's constructor, which takes only a dictionary but merely loops over it."""

    def __init__(self, exponents: Array, coefficients: Array) -> None:
        self.exponents, self.coefficients = exponents, coefficients

    def __len__(self) -> int:
        return len(self.coefficients)

    def items(self) -> Iterator[tuple[tuple[int, ...], RingElement]]:  # type: ignore[override]
        """Return the pairs of exponents and coefficients."""
        starts = range(0, len(self), _BATCH)
        keys = (zip(*self.exponents[:, k : k + _BATCH].tolist(), strict=True) for k in starts)
        return zip(chain.from_iterable(keys), self.coefficients, strict=True)

    iteritems = items


def from_arrays(ring: Parent, exponents: Array, coefficients: Array) -> RingElement:
    """Return an element of one of Sage's polynomial or Laurent polynomial rings.

    ``exponents`` has a row for each variable and a column for each term, of which there are one
    or more. No two columns are equal. The ``coefficients`` are integers.
    """
    distinct, places = numpy.unique(coefficients, return_inverse=True)
    scalars = objects(list(map(ring.base_ring(), distinct.tolist())))
    if not isinstance(ring, LaurentPolynomialRing_mpair | MPolynomialRing_base):
        return ring(dict(zip(exponents[0].tolist(), scalars[places], strict=True)))
    lows = numpy.minimum(exponents.min(axis=1), 0)
    check_degree(int(max((exponents.max(axis=1) - lows).max(), -lows.min())))
    if isinstance(ring, LaurentPolynomialRing_mpair):
        polynomial = _polynomial(ring.polynomial_ring(), exponents - lows[:, None], scalars, places)
        return ring.element_class(ring, polynomial, tuple(lows.tolist()))
    if lows.any():
        raise ValueError(f"there are no negative powers in {ring}")
    return _polynomial(ring, exponents, scalars, places)


def _polynomial(ring: Parent, exponents: Array, scalars: Array, places: Array) -> RingElement:
    """Return the multivariate polynomial in which term k has ``scalars[places[k]]``."""
    exponents = exponents.astype(numpy.int16)
    # Singular merges terms fastest in its own order, from the smallest up.
    order = numpy.lexsort([*-exponents, exponents.sum(axis=0)])
    terms = _Terms(exponents[:, order], scalars[places[order]])
    if isinstance(ring, MPolynomialRing_libsingular):
        return ring(terms, check=False)
    return ring(dict(terms.items()))
