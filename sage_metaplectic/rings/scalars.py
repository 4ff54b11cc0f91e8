"""The one reader of scalars, and the questions that the package asks about their rings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import reduce
from typing import Any

import sage.rings.abc as kinds
from sage.categories.commutative_rings import CommutativeRings
from sage.categories.pushout import pushout
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, Expression, InfinityElement, RingElement, coercion_model
from sage.structure.parent import Parent

from .sage_rings import POLYNOMIAL_RINGS, generator_names
from .signature import is_ours

DOUBLES = (kinds.RealDoubleField, kinds.ComplexDoubleField)
FLOATING_POINT = (kinds.RealField, kinds.ComplexField, *DOUBLES)
BALLS = (kinds.RealBallField, kinds.ComplexBallField)
ENCLOSURES = (*BALLS, kinds.RealIntervalField, kinds.ComplexIntervalField)


def scalar(x: Any, name: str) -> RingElement:
    """Return a finite value as an element of a commutative ring; an error calls it ``name``.

    EXAMPLES::

        sage: from fractions import Fraction
        sage: from sage_metaplectic.rings.scalars import scalar
        sage: [scalar(x, "v").parent() for x in (Fraction(1r, 2r), 0.5r)]
        [Rational Field, Real Double Field]
    """
    value = ZZ(x.numerator) / x.denominator if isinstance(x, Fraction) else py_scalar_to_element(x)
    if isinstance(value, Expression) and value.is_numeric() and is_rounded(value):
        value = py_scalar_to_element(value.pyobject())
    is_equation = isinstance(value, Expression) and value.is_relational()
    is_number = isinstance(value, Element) and value.parent() in CommutativeRings()
    if isinstance(x, bool) or is_equation or not is_number:
        raise TypeError(f"{name} must be a number or an element of a commutative ring, not {x!r}")
    if not _is_finite(value):
        raise ValueError(f"{name} must be finite, not {x!r}")
    return value


def _is_finite(x: RingElement) -> bool:
    """Return whether a value, or each of its coefficients, is neither infinite nor undefined."""
    ring = x.parent()
    if isinstance(x, Expression):
        return not x.is_infinity() and str(x) != "NaN"
    if isinstance(ring, FractionField_generic):
        return _is_finite(x.numerator()) and _is_finite(x.denominator())
    if isinstance(ring, POLYNOMIAL_RINGS):
        return ring.is_exact() or all(map(_is_finite, x.coefficients()))
    if isinstance(ring, FLOATING_POINT):
        return bool(abs(x) < float("inf"))
    return not isinstance(x, InfinityElement)


def numbers_in(x: Expression) -> Iterator[RingElement]:
    """Yield the numbers in a symbolic expression."""
    if x.is_numeric():
        yield py_scalar_to_element(x.pyobject())
    for operand in x.operands():
        yield from numbers_in(operand)


def _common_parent(first: Parent, second: Parent) -> Parent:
    """Return the ring that Sage finds for two, unless it has lost a variable.

    Sage's fraction fields claim a coercion from Laurent rings in any variables.
    """
    ring = coercion_model.common_parent(first, second)
    for other in (first, second) if isinstance(ring, FractionField_generic) else ():
        if not generator_names(other) <= generator_names(ring) and ring in (first, second):
            return pushout(first, second)
    return ring


def common_ring(values: Iterable[RingElement], what: str = "the values") -> Parent:
    """Return the smallest ring that Sage finds for all the values; an error says ``what``."""
    rings = list({value.parent(): None for value in values})
    try:
        return reduce(_common_parent, rings) if rings else ZZ
    except TypeError:
        if all(map(QQbar.has_coerce_map_from, rings)):
            return QQbar
        names = " and ".join(map(str, rings))
        raise TypeError(f"{what} lie in {names}; convert them into one ring") from None


def field_of(ring: Parent) -> Parent:
    """Return the fractions of a ring, or the ring itself if Sage has none for it."""
    return ring.fraction_field() if is_ours(ring) or ring.is_integral_domain() else ring


def is_rounded(x: RingElement) -> bool:
    """Return whether a value is, or has inside it, a floating-point number, ball or interval."""
    if isinstance(x, Expression):
        return any(map(is_rounded, numbers_in(x)))
    ring = x.parent()
    while not isinstance(ring, FLOATING_POINT + ENCLOSURES):
        if ring.base_ring() in (ring, None):
            return False
        ring = ring.base_ring()
    return True


def differ(x: RingElement, y: RingElement) -> bool:
    """Return whether two values differ by more than rounding explains."""
    difference = x - y
    ring = difference.parent()
    if isinstance(ring, FLOATING_POINT):
        return bool(abs(difference) > abs(ring(x)) / ZZ(2) ** (3 * ring.precision() // 4))
    if isinstance(ring, ENCLOSURES):
        return not difference.contains_zero()
    if isinstance(difference, Expression):
        return not difference.is_zero() and not difference.simplify_full().is_zero()
    return bool(difference)


def inverse(x: RingElement) -> RingElement | None:
    """Return the inverse of ``x`` in its ring or its fraction field, or ``None`` for none."""
    if isinstance(x.parent(), BALLS):
        return None if x.contains_zero() else ~x
    try:
        return ~x if x else None
    except (ArithmeticError, NotImplementedError, TypeError, ValueError):
        return None


def into(ring: Parent, x: RingElement) -> RingElement:
    """Return ``x`` in ``ring`` if it lies there, as when a denominator has cancelled."""
    try:
        return ring(x)
    except (ArithmeticError, TypeError, ValueError):
        return x
