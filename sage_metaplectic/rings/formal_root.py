"""Division where n is even, and v has a value but its square root g(n/2) has none.

An element is a + b g(n/2). It has the conjugate a - b g(n/2), and their product is its norm, in
which the root does not occur.
"""

from __future__ import annotations

from sage.structure.element import RingElement

from .signature import from_terms, plain_terms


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
