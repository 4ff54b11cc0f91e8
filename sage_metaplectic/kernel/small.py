"""Work on polynomials of a few terms, where the cost of a call counts for more than its loops.

These are the plain-Python versions. ``_small.pyx`` has the same functions, and ``terms.py``
takes those if they are compiled.
"""

from __future__ import annotations

from itertools import chain

from . import plain
from .plain import Plain, Relation
from .table import Table


def add(f: Plain, h: Plain, sign: int) -> Plain:
    """Return ``f + sign * h``, for a sign of 1 or -1."""
    return plain.collect(chain(f.items(), ((m, sign * c) for m, c in h.items())))


def multiply(relation: Relation, f: Plain, h: Plain) -> Plain:
    """Return ``f * h``."""
    return plain.linear_combination(relation, [(f, h)])


def hash_sum(f: Plain) -> int:
    """Return ``Table.hash_sum`` for these terms, or raise ``OverflowError``."""
    return Table.from_plain(f, len(next(iter(f))[0])).hash_sum() if f else 0


def surely_coprime(space: Relation, f: Plain, h: Plain) -> bool:
    """Return ``True`` only if every common factor is a monomial times an integer.

    The compiled version also proves it for most other such pairs. For each free generator it gives
    values modulo a prime to all the others. If neither polynomial loses its highest or its lowest
    term, a common factor that involves this generator leaves a common root.
    """
    return len(f) == 1 or len(h) == 1
