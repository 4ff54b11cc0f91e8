"""Reads matrices over F_q(t) as people type them.

Sage's own conversion into this field takes residues of another characteristic, drops the error
term of a series, and crashes on a denominator that is divisible by p.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.matrix.constructor import identity_matrix, matrix
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.element import FunctionFieldElement
from sage.rings.infinity import Infinity
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial_univariate
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Expression, Matrix, RingElement, parent
from sage.structure.parent import Parent

from ...kernel import sizes
from ...rings.finite_fields import coordinates, element, is_same_field
from ...support import arguments
from ...support.limits import require_memory


def require_room(entries: Iterable[RingElement], exponent: int = 1) -> None:
    """Refuse a power of some rational functions that would not fit, where FLINT would end Sage."""
    degree = abs(exponent) * sum(x.numerator().degree() + x.denominator().degree() for x in entries)
    what = f"A rational function of degree {degree}"
    require_memory(degree * sizes.ELEMENT, what, "Choose smaller powers of t")


def read_entry(field: Parent, x: Any) -> RingElement:
    """Return an element of ``field``, which is F_q(t)."""
    try:
        return _converted(field, x)
    except ZeroDivisionError:
        raise ZeroDivisionError(
            f"{x} has a denominator that is 0 over the {field.base_ring()}; choose another"
        ) from None


def _converted(field: Parent, x: Any) -> RingElement:
    """Convert a number or a function of t, coefficient by coefficient."""
    x, constants = py_scalar_to_element(x), field.base_ring()
    if parent(x) is field:
        return x
    if parent(x) is QQ:
        return field(constants(x))
    if constants.has_coerce_map_from(parent(x)):
        return field(constants.coerce(x))
    if is_same_field(parent(x), constants):
        return field(element(constants, coordinates(x)))
    if isinstance(x, Expression) and x.is_exact() and x.is_rational_expression():
        if set(map(str, x.variables())) <= {"t"}:
            top, bottom = (_converted(field, QQ["t"](f)) for f in x.numerator_denominator())
            return top / bottom
    if isinstance(x, FunctionFieldElement) or isinstance(parent(x), FractionField_generic):
        return _converted(field, x.numerator()) / _converted(field, x.denominator())
    is_finite_series = isinstance(x, LaurentSeries | PowerSeries) and x.prec() == Infinity
    if is_finite_series or isinstance(x, Polynomial | LaurentPolynomial_univariate):
        if parent(x).variable_name() == "t":
            t = field.gen()
            require_room([t], max(map(abs, x.exponents()), default=0))
            return field.sum(_converted(field, x[e]) * t**e for e in x.exponents())
    raise TypeError(
        f"each entry must be a rational function of t over the {constants}, not {x!r} in "
        f"{parent(x)}. Take t = field().gen() from the group."
    )


def read_matrix(field: Parent, size: int, g: Any) -> Matrix:
    """Return an invertible matrix over ``field``, from a matrix, a list of rows or a scalar."""
    if isinstance(g, RingElement | int):
        g = read_entry(field, g) * identity_matrix(field, size)
    rows = matrix(g).rows() if hasattr(g, "_matrix_") else g
    rows = arguments.sequence(rows, f"the list of rows of a matrix in GL{size}", size)
    entries = [x for row in rows for x in arguments.sequence(row, "each row", size)]
    result = matrix(field, size, size, [read_entry(field, x) for x in entries])
    if not result.determinant():
        raise ValueError(
            f"the matrix is singular over the {field.base_ring()}, so it is no element of "
            f"GL{size}; give an invertible one"
        )
    return result


def field_of_constants(g: Any) -> FiniteField:
    """Return the field of constants of a matrix, or of a list of rows."""
    entries = g.list() if isinstance(g, Matrix) else [x for row in g for x in row]
    rings = {parent(x) for x in entries if hasattr(parent(x), "base_ring")}
    while rings:
        if fields := [ring for ring in rings if isinstance(ring, FiniteField)]:
            return max(fields, key=FiniteField.order)
        rings = {ring.base_ring() for ring in rings if ring.base_ring() is not ring}
    raise ValueError(
        "this matrix does not say what q is; give residue_field=q, or take its entries from "
        "over(q).field() of the cover"
    )
