"""Equality between elements of different rings of the family, and hashes that agree with it.

Two elements are equal if they are the same polynomial or fraction in variables of the same names.
Coercion cannot decide that: the z1 of two ranks are equal but may not be added, and v coerces to
the value that it has in another ring, to which it is not equal.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from .sage_rings import laurent_polynomial
from .signature import in_order, plain_terms, with_names

#: The terms of a polynomial, each by the names and the non-zero exponents of its variables.
Named = dict[tuple[tuple[str, int], ...], RingElement]


def _named(f: RingElement, power: int = 0, divisor: RingElement = 1) -> Named:
    """Return the terms of a polynomial, divided by a power of v and by a coefficient."""
    names, terms = f.parent().signature.names, {}
    for (weight, gauss, k), c in plain_terms(f).items():
        powers = [*zip(names, weight, strict=True), ("v", k - power)]
        powers += [(f"g{a}", e) for a, e in gauss]
        terms[tuple([pair for pair in powers if pair[1]])] = c if divisor == 1 else c / divisor
    return terms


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


def _sides(x: RingElement) -> tuple[Named, Named]:
    """Return a numerator and a denominator that do not depend on the ring."""
    x = _without_u(x) if x.parent().signature.index else x
    signature, bottom = x.parent().signature, plain_terms(x.denominator())
    leading = max(bottom)
    scale = leading[2], signature.base(bottom[leading])
    sides = _named(x.numerator(), *scale), _named(x.denominator(), *scale)
    if signature.inner and sides[0].keys() == sides[1].keys() == {()}:
        return _sides(sides[0][()])
    return sides


def _polynomial_hash(terms: Named) -> int:
    """Return the hash that Sage gives to a polynomial, as ``Table.hash_sum`` does for integers."""
    total = 0
    for powers, c in terms.items():
        if mixed := hash(c):
            for name, e in powers:
                mixed = (1000003 if e > 0 else 700005) * (1000003 * mixed ^ hash(name)) ^ e
        total += mixed
    return (total + 2**63) % 2**64 - 2**63


def hash_by_names(x: RingElement) -> int:
    """Return the hash of Sage's polynomial, or of its fraction over the rationals."""
    sides = _sides(x)
    if len(sides[1]) == 1:
        return _polynomial_hash(sides[0])
    if all(c in QQ for side in sides for c in side.values()):
        used = {name for side in sides for powers in side for name, _ in powers}
        names = sorted(in_order(used), key=lambda name: "vg".find(name[0]))
        ring = LaurentPolynomialRing(QQ, len(names), names)
        vectors = {m: tuple(dict(m).get(name, 0) for name in names) for side in sides for m in side}
        top, bottom = ({vectors[m]: QQ(c) for m, c in side.items()} for side in sides)
        with suppress(ValueError):  # an exponent is too large for Sage
            return hash(laurent_polynomial(ring, top) / laurent_polynomial(ring, bottom))
    return hash(tuple(map(_polynomial_hash, sides)))


class Comparable:
    """A polynomial or a fraction that equals its copy in any other ring of the same degree."""

    parent: Callable[[], Parent]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Comparable) and other.parent() is not self.parent():
            a, b = self.parent().signature, other.parent().signature
            has_scalars = a.is_standard and b.is_standard and not (a.names and b.names)
            if a != b and not has_scalars:
                is_formal = all((x.inner or x).has_gauss_sums for x in (a, b))
                if is_formal and a.relation != b.relation:
                    return False
                return _sides(self) == _sides(other)
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else not equal
