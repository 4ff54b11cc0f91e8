"""Reads the base of a multiple Dirichlet series, and makes the series over it."""

from __future__ import annotations

from itertools import count
from numbers import Number
from typing import Any

from sage.rings.abc import IntegerModRing
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.order import FunctionFieldMaximalOrder
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.order import Order
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.structure.element import Expression

from ..rings import ResidueField
from ..rings.finite_fields import usual_field
from ..rings.residue_field import read_residue_field
from ..roots.cover_datum import CoverDatum
from ..support.threads import require_main_thread
from .function_field import RationalFunctionField, is_rational_function_field
from .function_field_series import FunctionFieldSeries
from .number_fields import number_field, roots_of_unity_in
from .series import MultipleDirichletSeries, NumberFieldSeries

_NUMBER_FIELDS = {
    2: "the rationals, as QQ or ZZ",
    3: "the Eisenstein field, as CyclotomicField(3) or EisensteinIntegers()",
    4: "the Gaussian field, as CyclotomicField(4) or GaussianIntegers()",
}


def multiple_dirichlet_series(
    cover: CoverDatum, base: Any, twist: Any = None
) -> MultipleDirichletSeries:
    """Return the series of a cover; see ``MetaplecticCover.multiple_dirichlet_series``."""
    require_main_thread("a multiple Dirichlet series")
    n = int(cover.degree())
    if (degree := roots_of_unity_in(base)) is not None:
        if degree != n:
            raise ValueError(f"a series over the {base} needs n = {degree}. {_fitting(n)}")
        if isinstance(base, Order) and not base.is_maximal():
            raise ValueError(f"base must be the whole ring of integers of its field. {_fitting(n)}")
        return NumberFieldSeries(cover, number_field(base.fraction_field()), twist)

    constants, variable = _constants_and_variable(base)
    if not isinstance(constants, ResidueField | FiniteField | IntegerModRing | Number | Expression):
        raise TypeError(f"base must be a global field that fits n, not {base!r}. {_fitting(n)}")
    residue_field = read_residue_field(constants)
    if not isinstance(constants, FiniteField):
        constants = usual_field(residue_field.field())
    if (constants.order() - 1) % n:
        raise ValueError(
            f"q = {constants.order()} does not serve for n = {n}: its field has no character of "
            f"order {n}. {_fitting(n)}"
        )
    field = RationalFunctionField(residue_field, constants[variable], n)
    return FunctionFieldSeries(cover, field, twist)


def _constants_and_variable(base: Any) -> tuple[Any, str]:
    """Take k[t] or k(t) apart. Anything else may name k itself."""
    ring = base.function_field() if isinstance(base, FunctionFieldMaximalOrder) else base
    if is_rational_function_field(ring) and (ring is base or base is ring.maximal_order()):
        ring = ring.field()
    if isinstance(ring, FractionField_generic):
        ring = ring.ring()
    if isinstance(ring, PolynomialRing_commutative):
        return ring.base_ring(), ring.variable_name()
    return base, "t"


def _fitting(n: int) -> str:
    """List the bases of a series of degree n."""
    q = next(q for q in count(n + 1, n) if ZZ(q).is_prime_power())
    others = f"; and {_NUMBER_FIELDS[n]}" if n in _NUMBER_FIELDS else ""
    return (
        f"The bases for n = {n} are F_q(t) for each prime power q = 1 mod {n}, as {q}, GF({q}) or "
        f'GF({q})["t"]{others}.'
    )
