"""Elements of finite fields as integers, and fields that differ only in their generator's name."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from sage.groups.generic import discrete_log
from sage.rings.finite_rings.conway_polynomials import exists_conway_polynomial
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ


def coordinates_of(polynomial: Any) -> tuple[int, ...]:
    """Return the coefficients of a polynomial over a prime field."""
    return tuple(map(int, polynomial.list()))


def coordinates(x: Any) -> tuple[int, ...]:
    """Return the coordinates of an element of a finite field, in the powers of its generator."""
    return coordinates_of(x.polynomial())


def element(field: Any, entries: Sequence[int]) -> Any:
    """Return the element with these coordinates."""
    return field.sum(c * field.gen() ** j for j, c in enumerate(entries))


def plain_field(p: int, modulus: tuple[int, ...]) -> Any:
    """Return the field with this modulus, whatever name and implementation the user's had."""
    return GF(p) if len(modulus) == 2 else GF(p ** (len(modulus) - 1), "a", modulus=list(modulus))


def logarithm(x: Any, base: Any, order: int) -> int:
    """Return the exponent of x as a power of a base that has this multiplicative order."""
    return _logarithm(base.parent(), x, base, order)


@lru_cache(maxsize=1024)
def _logarithm(field: Any, x: Any, base: Any, order: int) -> int:
    """The field is part of the key, since elements of different fields can be equal."""
    return int(discrete_log(x, base, ZZ(order)))


def is_same_field(F: Any, field: Any) -> bool:
    """Return whether a ring is the given field, but for the name of the generator."""
    if not isinstance(F, FiniteField) or F.order() != field.order():
        return False
    return bool(F.degree() == 1 or F.modulus().list() == field.modulus().list())


def usual_field(field: Any) -> Any:
    """Return ``GF(q)`` if it differs from a field only in its name, and else that field."""
    if field.degree() > 1 and not exists_conway_polynomial(field.characteristic(), field.degree()):
        return field
    return GF(field.order()) if is_same_field(GF(field.order()), field) else field
