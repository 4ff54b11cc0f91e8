"""Reads the base of a multiple Dirichlet series, and makes the series over it."""

from __future__ import annotations

from numbers import Number
from typing import Any

from sage.rings.abc import IntegerModRing, NumberField_cyclotomic
from sage.rings.complex_double import CDF
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.number_field.order import Order
from sage.structure.element import Expression

from ..rings import ResidueField
from ..rings.finite_fields import usual_field
from ..roots.cover_datum import CoverDatum
from .eisenstein import EisensteinSeries
from .function_field import FunctionFieldSeries
from .series import MultipleDirichletSeries


def multiple_dirichlet_series(
    cover: CoverDatum, base: Any, twist: Any = None
) -> MultipleDirichletSeries:
    """Return the series of a cover; see ``MetaplecticCover.multiple_dirichlet_series``."""
    if isinstance(base, ResidueField | FiniteField | IntegerModRing | Number | Expression):
        residue_field = base if isinstance(base, ResidueField) else ResidueField(base)
        field = base if isinstance(base, FiniteField) else usual_field(residue_field.field())
        return FunctionFieldSeries(cover, residue_field, field, twist)
    field = base.number_field() if isinstance(base, Order) and base.is_maximal() else base
    if not isinstance(field, NumberField_cyclotomic) or field.gen().multiplicative_order() != 3:
        raise TypeError(
            "base must be a prime power q, GF(q) or a ResidueField, for F_q(t), or "
            f"CyclotomicField(3), for the Eisenstein integers; not {base!r}"
        )
    if CDF(field.gen()).imag() < 0:
        raise ValueError("base must have its usual embedding, as CyclotomicField(3) has")
    return EisensteinSeries(cover, field, twist)
