"""Elements of finite fields as integers, and fields that differ only in their generator's name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from sage.groups.generic import discrete_log
from sage.rings.finite_rings.conway_polynomials import exists_conway_polynomial
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from .sage_rings import generator_names


def coordinates_of(polynomial: RingElement) -> tuple[int, ...]:
    """Return the coefficients of a polynomial over a prime field."""
    return tuple(map(int, polynomial.list()))


def coordinates(x: RingElement) -> tuple[int, ...]:
    """Return the coordinates of an element of a finite field, in the powers of its generator."""
    return coordinates_of(x.polynomial())


def element(field: Parent, entries: Sequence[int]) -> RingElement:
    """Return the element with these coordinates."""
    return field.sum(c * field.gen() ** j for j, c in enumerate(entries))


def plain_field(p: int, modulus: tuple[int, ...]) -> Parent:
    """Return the field with this modulus, whatever name and implementation the user's had."""
    return GF(p) if len(modulus) == 2 else GF(p ** (len(modulus) - 1), "a", modulus=list(modulus))


def logarithm(x: RingElement, base: RingElement, order: int) -> int:
    """Return the exponent of x as a power of a base that has this multiplicative order."""
    return _logarithm(base.parent(), x, base, order)


@lru_cache(maxsize=1024)
def _logarithm(field: Parent, x: RingElement, base: RingElement, order: int) -> int:
    """The field is part of the key, since elements of different fields can be equal."""
    return int(discrete_log(x, base, ZZ(order)))


def is_same_field(F: Parent, field: Parent) -> bool:
    """Return whether a ring is the given field, but for the name of the generator."""
    if not isinstance(F, FiniteField) or F.order() != field.order():
        return False
    return bool(F.degree() == 1 or F.modulus().list() == field.modulus().list())


def usual_field(field: Parent) -> Parent:
    """Return ``GF(q)`` if it differs from a field only in its name, and else that field."""
    if field.degree() > 1 and not exists_conway_polynomial(field.characteristic(), field.degree()):
        return field
    return GF(field.order()) if is_same_field(GF(field.order()), field) else field


def renamed(ring: Parent, names: Iterable[str]) -> Parent:
    """Return a ring of coefficients whose generator prints as none of some variables do.

    Sage calls the generator of ``GF(9)`` z2. Only a finite field or a number field can be renamed;
    any other ring is returned as it is.
    """
    clashes = isinstance(ring, FiniteField | NumberField) and generator_names(ring) & {*names}
    return _copy(ring) if clashes and ring.base_ring() is ring.prime_subfield() else ring


@cache
def _copy(field: Parent) -> Parent:
    """Return a field with another name for its generator, into which the given one coerces."""
    name = f"alpha{field.variable_name()[1:]}"
    if isinstance(field, FiniteField):
        copy = GF(field.order(), name, modulus=field.modulus())
    else:
        copy = field.change_names(name)
    copy.register_coercion(field.hom([copy.gen()], check=False))
    field.register_conversion(copy.hom([field.gen()], check=False))
    return copy
