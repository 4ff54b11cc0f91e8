"""Normalizers for integers and sequences of them, as people type them."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

from sage.rings.finite_rings.integer_mod import IntegerMod_abstract
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import CommutativeRingElement, Expression, Vector
from sage.structure.parent import Parent, Set_generic

from .limits import MAX_DEGREE, MAX_LENGTH, MAX_RANK

_PLAIN_INTEGERS = frozenset({int, Integer})


def integer(x: Any, name: str, minimum: int | None = None, maximum: int | None = None) -> int:
    """Return ``x`` as an ``int``; an error calls it ``name``.

    Python, Sage and NumPy integers and whole rationals pass. Floating-point numbers,
    booleans and residues do not, since they need not mean the integer they look like.

    EXAMPLES::

        sage: from sage_metaplectic.support.arguments import integer
        sage: integer(6/2, "n")
        3
        sage: integer(0, "n", minimum=1)
        Traceback (most recent call last):
        ...
        ValueError: n must be at least 1, not 0
    """
    value = x if type(x) is int else _exact_integer(x)
    if value is None:
        raise TypeError(f"{name} must be an integer, not {x!r} of type {type(x).__name__}")
    if minimum is not None and value < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {value}")
    if maximum is not None and value > maximum:
        raise ValueError(f"{name} must be at most {maximum}, not {value}")
    return value


def _exact_integer(x: Any) -> int | None:
    """Return the integer that ``x`` is, if it is one beyond doubt."""
    if isinstance(x, Expression) and x.is_numeric():
        x = x.pyobject()
    if isinstance(x, bool | IntegerMod_abstract):
        return None
    try:
        return operator.index(x)
    except TypeError:
        pass
    denominator = getattr(x, "denominator", None)  # of a ``fractions.Fraction``
    return int(ZZ(x.numerator)) if type(denominator) is int and denominator == 1 else None


def _bounded(x: Any, name: str, limit: int, what: str) -> int:
    """Return the positive integer ``x``, which sets the size of all that follows."""
    value = integer(x, name, minimum=1)
    if value > limit:
        raise ValueError(
            f"{name} = {value} is out of reach: the package handles {what} up to {limit}. "
            f"Choose a smaller {name}."
        )
    return value


def degree(n: Any, name: str = "n") -> int:
    """Return the degree of a cover."""
    return _bounded(n, name, MAX_DEGREE, "covers of degree")


def rank(r: Any, name: str = "r") -> int:
    """Return a number of variables, or of rows."""
    return _bounded(r, name, MAX_RANK, "ranks")


def _is_ordered(x: Any) -> bool:
    """Return whether iteration over ``x`` gives its entries, in an order that the user chose."""
    unordered = str | bytes | Mapping | Set | Set_generic | CommutativeRingElement
    return isinstance(x, Iterable | Vector) and not isinstance(x, unordered)


def collection(x: Any, name: str) -> tuple[Any, ...]:
    """Return the members of a finite collection, in any order."""
    if not isinstance(x, Iterable | Vector):
        raise TypeError(f"{name} must be a list or another collection, not {x!r}")
    size = x.cardinality() if isinstance(x, Parent) else 0
    members = () if size > MAX_LENGTH else tuple(islice(x, MAX_LENGTH + 1))
    if max(size, len(members)) > MAX_LENGTH:
        raise ValueError(f"{name} has more than {MAX_LENGTH} entries; give a shorter one")
    return members


def sequence(x: Any, name: str, length: int | None = None) -> tuple[Any, ...]:
    """Return the entries of an ordered collection, and check how many there are."""
    if not isinstance(x, list | tuple) and not _is_ordered(x):
        raise TypeError(f"{name} must be a list, tuple or vector, not {x!r}")
    entries = collection(x, name)
    if length is not None and len(entries) != length:
        raise ValueError(f"{name} must have length {length}, not {len(entries)}")
    return entries


def integers(
    x: Any, name: str, length: int | None = None, minimum: int | None = None
) -> tuple[int, ...]:
    """Return a sequence of integers as a tuple of ``int``."""
    if type(x) in (list, tuple) and length in (None, len(x)) and len(x) <= MAX_LENGTH:
        if minimum is None and _PLAIN_INTEGERS.issuperset(map(type, x)):
            return tuple(map(int, x))
    return tuple(integer(a, f"each entry of {name}", minimum) for a in sequence(x, name, length))


def residue(x: Any, n: int, name: str) -> int:
    """Return the least non-negative residue of an integer or an element of ``Zmod(n)``."""
    if not isinstance(x, IntegerMod_abstract):
        return integer(x, name) % n
    if x.modulus() % n:
        raise ValueError(f"{name} must be a residue modulo {n}, not modulo {x.modulus()}")
    return int(x) % n


def residues(x: Any, n: int, name: str, length: int | None = None) -> tuple[int, ...]:
    """Return a sequence of residues modulo ``n``, such as theta."""
    return tuple(residue(a, n, f"each entry of {name}") for a in sequence(x, name, length))


def choice(x: Any, name: str, valid: Iterable[str]) -> str:
    """Return ``x`` if it is one of the ``valid`` words; the error lists them."""
    words = list(valid)
    if not isinstance(x, str) or x not in words:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, words))}, not {x!r}")
    return x
