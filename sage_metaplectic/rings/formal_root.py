"""Division and factoring where n is even, and v has a value but its square root g(n/2) has none.

An element is a + b g(n/2). It has the conjugate a - b g(n/2), and their product is its norm, in
which the root does not occur.
"""

from __future__ import annotations

from collections import Counter

from sage.structure.element import RingElement

from ..kernel import Plain
from .conversion import assemble
from .signature import from_terms, is_ours, plain_terms


def conjugate(f: RingElement) -> RingElement:
    """Return a polynomial with the other square root."""
    root = (f.parent().signature.n // 2, 1)
    return from_terms(f.parent(), {m: -c if root in m[1] else c for m, c in plain_terms(f).items()})


def occurs(f: RingElement) -> bool:
    """Return whether a polynomial has a formal root in it."""
    signature = f.parent().signature
    return bool(signature.root) and any((signature.n // 2, 1) in m[1] for m in f.raw_terms)


def rationalized(top: RingElement, bottom: RingElement) -> tuple[RingElement, RingElement]:
    """Return the same fraction with no root in its denominator."""
    if not occurs(bottom):
        return top, bottom
    other, ring = conjugate(bottom), bottom.parent()
    if not (norm := bottom * other):
        name = ring.signature.root
        raise ZeroDivisionError(
            f"{bottom} has no inverse while {name} may be either square root of "
            f"{ring.variable(name) ** 2}; give {name} a value"
        )
    return top * other, norm


def factors(f: RingElement) -> list[tuple[RingElement, int]]:
    """Return the factors of a polynomial or a fraction, from those at the values of the root.

    If v is a square the ring is a product of two, and factors with the same monomials are paired.
    """
    ring, name = f.numerator().parent(), f.parent().signature.root
    field, root = ring.signature.base, ring.variable(name)
    square, exponents = field(sum(plain_terms(root**2).values())), Counter[RingElement]()

    def factors_at(value: RingElement) -> list[tuple[Plain, int]]:
        """Repeat each factor, with the exponent 1 or -1."""
        image = f.subs({name: value})
        pairs = image.factor() if is_ours(image.parent()) else []
        return [(plain_terms(p), 1 if e > 0 else -1) for p, e in pairs for _ in range(abs(e))]

    if not square.is_square():
        larger = field.extension(field["root"]([-square, 0, 1]), "root")
        for p, e in factors_at(larger.gen()):
            a, b = (
                assemble(ring, {m: larger(c).polynomial()[k] for m, c in p.items()}) for k in (0, 1)
            )
            exponents[a + b * root] += e
        return list(exponents.items())
    value = square.sqrt()
    if not 2 * value:
        raise NotImplementedError(f"cannot factor while {name} is a double root; give it a value")
    second, triples, one = factors_at(-value), [], plain_terms(ring.one())
    for p, e in factors_at(value):
        similar = [h for h, k in second if k == e and h.keys() == p.keys()]
        h = p if p in similar else next(iter(similar), one)
        if similar:
            second.remove((h, e))
        triples.append((p, h, e))
    half = (1 + root / value) / 2  # an idempotent
    for p, h, e in [*triples, *((one, h, e) for h, e in second)]:
        exponents[half * assemble(ring, p) + (1 - half) * assemble(ring, h)] += e
    return list(exponents.items())
