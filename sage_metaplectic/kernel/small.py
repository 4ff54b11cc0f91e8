"""Work on polynomials of a few terms, where the cost of a call counts for more than its loops.

These are the plain-Python versions. ``_small.pyx`` has the same functions, and ``terms.py``
takes those if they are compiled.
"""

from __future__ import annotations

from itertools import chain

from . import plain
from .plain import Plain, Relation


def add(f: Plain, h: Plain, sign: int) -> Plain:
    """Return ``f + sign * h``, for a sign of 1 or -1."""
    return plain.collect(chain(f.items(), ((m, sign * c) for m, c in h.items())))


def multiply(relation: Relation, f: Plain, h: Plain) -> Plain:
    """Return ``f * h``."""
    return plain.linear_combination(relation, [(f, h)])


def hash_sum(f: Plain, names: tuple[str, ...]) -> int:
    """Return modulo 2^64 the sum over the terms that Sage takes as a polynomial's hash.

    That depends on the variables, which here are ``names``, v, g1, g2, ... in this order.
    """
    total = 0
    for (weight, gauss, power), c in f.items():
        term = hash(c)
        powers = [*zip(names, weight, strict=True), ("v", power), *((f"g{a}", e) for a, e in gauss)]
        for name, e in powers if term else ():
            if e:
                term = (1000003 if e > 0 else 700005) * (1000003 * term ^ hash(name)) ^ e
        total += term
    return total % 2**64


def surely_coprime(space: Relation, f: Plain, h: Plain) -> bool:
    """Return ``True`` only if every common factor is a monomial times an integer.

    The compiled version also proves it for most other such pairs. For each free generator it gives
    values modulo a prime to all the others. If neither polynomial loses its highest or its lowest
    term, a common factor that involves this generator leaves a common root.
    """
    return len(f) == 1 or len(h) == 1
