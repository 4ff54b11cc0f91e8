"""Equality between elements of different rings of the family, and hashes that agree with it.

Two elements are equal if they are the same polynomial or fraction in variables of the same names.
Coercion cannot decide that: the z1 of two ranks are equal but may not be added, and v coerces to
the value that it has in another ring, to which it is not equal.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import compress

from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ..kernel import Plain, Space
from .export import FreeCoordinates
from .sage_rings import laurent_polynomial
from .signature import plain_terms, with_names


def _without_u(x: RingElement) -> RingElement:
    """Return an element of theta's field in v and g(n/2), if its powers of u allow that."""
    signature, sides = x.parent().signature, (x.numerator(), x.denominator())
    step = signature.index // (2 - signature.n % 2)
    if signature.names != ("u",) or any(k % step for f in sides for (k,) in f.support()):
        return x
    scalars = with_names(x.parent(), ())
    root = scalars.v() if signature.n % 2 else scalars.g(signature.n // 2)
    top, bottom = (
        scalars.sum(c * root ** (k // step) for (k,), c in f.dict().items()) for f in sides
    )
    return top / bottom


def by_names(x: RingElement) -> tuple[tuple[str, ...], Plain, Plain]:
    """Return the names that occur, with a numerator and a denominator that depend on no ring."""
    x = _without_u(x) if x.parent().signature.index else x
    signature = x.parent().signature
    sides = [plain_terms(x.numerator()), plain_terms(x.denominator())]
    used = list(map(any, zip(*(m[0] for side in sides for m in side), strict=True)))
    if signature.inner and x and not any(used):
        return by_names(x.numerator().constant_coefficient())
    leading = max(sides[1])
    power, scale = leading[2], signature.base(sides[1][leading])
    if not scale.is_one():  # otherwise integers stay integers, which equal their residues
        sides = [{m: c / scale for m, c in side.items()} for side in sides]
    top, bottom = (
        {(tuple(compress(z, used)), g, k - power): c for (z, g, k), c in side.items()}
        for side in sides
    )
    return tuple(compress(signature.names, used)), top, bottom


def hash_by_names(x: RingElement) -> int:
    """Return the hash of Sage's polynomial, or of its fraction over the rationals."""
    (names, *sides), space = by_names(x), x.parent().signature.space
    if len(sides[1]) == 1:
        return space.hash(sides[0], names)
    if all(c in QQ for side in sides for c in side.values()):
        # In a larger odd degree, v and g(n/2) are two variables.
        free = FreeCoordinates.of(Space(2 * space.n + 1, len(names)), *sides)
        variables = [*names, "v", *(f"g{a}" for a in free.indices)]
        ring = LaurentPolynomialRing(QQ, len(variables), variables)
        top, bottom = ({free.vector(m): QQ(c) for m, c in side.items()} for side in sides)
        with suppress(ValueError):  # an exponent is too large for Sage
            return hash(laurent_polynomial(ring, top) / laurent_polynomial(ring, bottom))
    return hash(tuple(space.hash(side, names) for side in sides))
