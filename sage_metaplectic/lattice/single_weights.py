"""One Boltzmann weight: reading it from what a user typed, and comparing it with another."""

from __future__ import annotations

from collections.abc import Hashable
from functools import lru_cache
from typing import Any

from sage.rings.complex_mpfr import ComplexField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Expression, RingElement, coercion_model
from sage.structure.parent import Parent

from ..rings.conversion import rename
from ..rings.sage_rings import constants
from ..rings.scalars import FLOATING_POINT, numbers_in, scalar
from ..rings.signature import is_ours
from .weight_rings import ring_of_weights


@lru_cache(maxsize=256)
def compares_exactly(ring: Parent) -> bool:
    """Return whether equal elements may stand for each other. Equal p-adics, for one, may not."""
    return constants(ring).is_exact() or isinstance(constants(ring), FLOATING_POINT)


def is_one(x: RingElement) -> bool:
    """Return whether a weight is 1, with no error term."""
    return compares_exactly(x.parent()) and x.is_one()


def fingerprint(x: RingElement) -> Hashable:
    """Return a key that is equal for weights that may stand for each other."""
    return x if compares_exactly(x.parent()) else (x, repr(x))


def as_weight(x: Any, name: str) -> RingElement:
    """Return ``x`` as an element of a ring of weights; a symbolic expression becomes a fraction."""
    element = scalar(int(x) if isinstance(x, bool) else x, name)
    if isinstance(element, Expression):
        return scalar(_from_expression(element, name), name)
    if is_ours(constants(element.parent())) and not is_ours(element.parent()):
        return rename(element, ring_of_weights([element]), {})  # Sage cannot cancel its fractions.
    return element


def _from_expression(x: RingElement, name: str) -> RingElement:
    """Return a symbolic expression as a polynomial, or else as a fraction of two."""
    if x.is_numeric():
        return as_weight(x.pyobject(), name)
    names, fields = [str(variable) for variable in x.variables()], [QQ, QQbar]
    if rings := [c.parent() for c in numbers_in(x) if not c.parent().is_exact()]:
        field = coercion_model.common_parent(*rings)
        if isinstance(field, FLOATING_POINT):
            fields = [RealField(field.precision()), ComplexField(field.precision())]
        else:
            fields = [field, getattr(field, "complex_field", lambda: field)()]
    for field in fields:
        ring = PolynomialRing(field, names, len(names)) if names else field
        try:
            numerator, denominator = map(ring, x.numerator_denominator())
        except (TypeError, ValueError, NotImplementedError):
            continue
        return numerator * ~denominator if denominator.is_unit() else numerator / denominator
    raise TypeError(
        f"{name} must be a rational function with algebraic or floating-point coefficients, not "
        f"{x}; round a constant, as in exp(-1).n(), or use a variable and give its value in at="
    )
