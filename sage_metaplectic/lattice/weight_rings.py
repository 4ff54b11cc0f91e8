"""The rings that Boltzmann weights live in.

A weight is a polynomial, a Laurent polynomial or a fraction in named variables. Its ring is either
one of Sage's or, if it has Gauss sums, one of ours.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..rings.family import member
from ..rings.finite_fields import renamed
from ..rings.sage_rings import (
    Kind,
    constants,
    generator_names,
    is_fraction_field,
    parts,
    variable_names,
)
from ..rings.scalars import common_ring
from ..rings.signature import GAUSS_SUM, is_ours, with_names, z_names


def is_constant_name(name: str, ring: Parent) -> bool:
    """Return whether a name cannot be changed, such as the variable of a power series."""
    base = constants(ring)
    return bool(GAUSS_SUM.fullmatch(name)) if is_ours(base) else name in generator_names(base)


def weight_ring(
    rings: Iterable[Parent], names: Iterable[str], kind: Kind = Kind.POLYNOMIAL
) -> Parent:
    """Return the ring in the variables ``names`` that has the constants and kinds of ``rings``.

    Over the Gauss sums, names such as v and g1 are constants. If the others are among z1, z2, ...,
    the ring is that of the Whittaker functions.
    """
    pieces = list(map(parts, dict.fromkeys(rings)))
    bases = tuple(dict.fromkeys(piece.constants for piece in pieces))
    return _ring(bases, tuple(dict.fromkeys(names)), max(kind, *(piece.kind for piece in pieces)))


@lru_cache(maxsize=64)
def _ring(bases: tuple[Parent, ...], names: tuple[str, ...], kind: Kind) -> Parent:
    """Return the ring over all these constants."""
    ring = common_ring((base.one() for base in (ZZ, *bases)), "the weights")
    if is_ours(ring):
        if is_fraction_field(ring) and kind != Kind.FRACTION:  # only numbers have denominators
            ring = member(replace(ring.signature, base=QQ))
        names = tuple(name for name in names if not GAUSS_SUM.fullmatch(name))
        if ring.signature.base is ZZ and all(re.fullmatch(r"z[1-9]\d*", name) for name in names):
            names = z_names(max((int(name[1:]) for name in names), default=1))
        ring = with_names(ring, names)
    elif names:
        constructor = LaurentPolynomialRing if kind == Kind.LAURENT else PolynomialRing
        ring = constructor(renamed(ring, names), names, len(names))
    return ring.fraction_field() if kind == Kind.FRACTION else ring


def ring_of_weights(weights: Iterable[RingElement], names: Sequence[str] = ()) -> Parent:
    """Return a ring that holds all these weights, and the variables ``names``."""
    rings = [ZZ, *dict.fromkeys(weight.parent() for weight in weights)]
    return weight_ring(rings, [*names, *(name for ring in rings for name in variable_names(ring))])


def names_in(weights: Iterable[RingElement]) -> Iterator[str]:
    """Yield the names of the variables that occur in some elements of any rings."""
    return (name for x in weights for name in re.findall(r"\w+", str(x)))


def to_sage(x: RingElement) -> RingElement:
    """Return a weight in a ring that is all Sage's own, where small products are faster."""
    return x.to_sage() if is_ours(x.parent()) else x
