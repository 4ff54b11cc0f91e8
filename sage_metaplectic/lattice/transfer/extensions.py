"""Weights in a number field or a finite field, as matrices over the integers or their residues."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import sage.rings.abc as kinds
from sage.arith.functions import lcm
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.number_field.order import Order
from sage.rings.qqbar import number_field_elements_from_algebraics
from sage.rings.universal_cyclotomic_field import UniversalCyclotomicField
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel.numbers import Numbers
from .weights import Weights

#: A product takes the square of the degree in operations. Beyond this, Sage's own is as fast.
_LARGEST_DEGREE = 32


class Extension(NamedTuple):
    """A ``field`` with one generator over its prime field, and maps to it and back."""

    field: Parent
    into: Callable[[RingElement], RingElement]
    back: Callable[[RingElement], RingElement]


def extension(weights: Weights) -> Extension | None:
    """Return a field of small degree that has the weights, if they are algebraic numbers."""
    ring = weights.ring
    if isinstance(ring, kinds.AlgebraicField_common):
        return _of_algebraic_numbers(ring, weights.values)
    if isinstance(ring, UniversalCyclotomicField):
        field = CyclotomicField(lcm([x.conductor() for x in weights.values]))
        found = Extension(field, field, ring)
    elif isinstance(ring, FiniteField) and ring.characteristic() < 2**63:
        found = Extension(ring, ring, ring)
    elif isinstance(ring, NumberField | Order):
        own = ring.fraction_field()
        if own.is_absolute():
            found = Extension(own, own, ring)
        else:
            field = own.absolute_field("generator")
            back, into = field.structure()
            found = Extension(field, lambda x: into(own(x)), lambda x: ring(back(x)))
    else:
        return None
    return found if found.field.degree() <= _LARGEST_DEGREE else None


def _of_algebraic_numbers(ring: Parent, values: Sequence[RingElement]) -> Extension | None:
    """Adjoin one number at a time, so that no field of a huge degree is ever built."""
    distinct, generator = {id(x): x for x in values}, ring.one()
    for x in distinct.values():
        field, _, back = number_field_elements_from_algebraics([generator, x])
        if field.degree() > _LARGEST_DEGREE // 4:
            return None
        generator = back(field.gen())
    field, images, back = number_field_elements_from_algebraics(list(distinct.values()))
    known = dict(zip(distinct, images, strict=True))
    return Extension(field, lambda x: known[id(x)], lambda x: ring(back(x)))


def as_matrices(
    weights: Weights, extension: Extension
) -> tuple[Numbers, Callable[[int | list[int]], RingElement]]:
    """Return the matrices of multiples of the weights, and the map from their sums to ours."""
    field = extension.field
    degree, basis = int(field.degree()), field.gen().powers(field.degree())

    @cache
    def matrix(x: RingElement) -> list[RingElement]:
        if degree == 1:
            return [field.prime_subfield()(x)]
        return [c for b in basis for c in (x * b).polynomial().padded_list(degree)]

    entries, factor = [], ZZ.one()
    for places, count in weights.sites:
        own = [c for k in places for c in matrix(extension.into(weights.values[k]))]
        denominator = 1 if field.is_finite() else lcm([c.denominator() for c in own])
        entries += [int(c * denominator) for c in own]
        factor *= denominator**count
    scale = ~field(factor)

    def element(coordinates: int | list[int]) -> RingElement:
        return extension.back(field(coordinates) * scale)

    return Numbers(entries, int(field.characteristic()), degree=degree), element
