"""Our polynomials in Sage's own Laurent rings, and the hashes that Sage gives to fractions."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy
from sage.misc.cachefunc import weak_cached_function
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import (
    LaurentPolynomialRing,
)
from sage.rings.rational_field import QQ

from ..kernel.plain import require_terms
from ..kernel.table import Array, Table
from .arrays import from_arrays
from .conversion import FreeCoordinates, laurent_polynomial

#: Up to this many terms, a dictionary is quicker to make than arrays.
_FEW_TERMS = 50


@weak_cached_function
def laurent_ring(source: Any) -> Any:
    """Return the Laurent ring on the free generators of one of our rings."""
    names = FreeCoordinates.complete(source.term_space).names()
    return LaurentPolynomialRing(ZZ, len(names), names)


def _free_exponents(coordinates: FreeCoordinates, table: Table) -> tuple[Array, Array]:
    """Return a row of exponents for each free generator, and the coefficients of the terms."""
    rows, steps, coefficients = table.positions()
    powers = table.lows[rows] + steps
    gauss, zero = dict(zip(table.indices, table.gauss[rows].T, strict=True)), 0 * steps
    if coordinates.half:
        if coordinates.sign(((), (), 1)) < 0:
            coefficients = numpy.where(powers % 2, -coefficients, coefficients)
        powers = 2 * powers + gauss.get(coordinates.half, zero)
    columns = [*table.weights[rows].T, powers, *(gauss.get(a, zero) for a in coordinates.indices)]
    return numpy.array(columns), coefficients


def to_sage(f: Any) -> Any:
    """Return one of our polynomials in :func:`laurent_ring`."""
    space, ring = f.term_space, laurent_ring(f.parent())
    coordinates = FreeCoordinates.complete(space)
    if isinstance(f.raw_terms, dict) and len(f.raw_terms) <= _FEW_TERMS:
        terms = coordinates.signed(f.raw_terms).items()
        return laurent_polynomial(ring, {coordinates.vector(m): c for m, c in terms})
    require_terms(space.count_terms(f.raw_terms), 0)
    pieces = [_free_exponents(coordinates, table) for table in space.tables(f.raw_terms)]
    if not pieces:
        return ring.zero()
    return from_arrays(ring, *(numpy.concatenate(x, axis=-1) for x in zip(*pieces, strict=True)))


def fraction_hash(top: Any, bottom: Any) -> int:
    """Return the hash of Sage's fraction over the rationals, in the variables of ``hash_sum``."""
    rank, sides = top.term_space.rank, (top.plain_terms(), bottom.plain_terms())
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
