"""Values for some variables of a polynomial, computed on the kernel's tables.

The variables are split into outer and inner ones, so that few monomials of either kind occur.
The ring computes those monomials, and the terms only enter through ``integer_sums``.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy
from sage.categories.sets_cat import Sets
from sage.rings.abc import pAdicField, pAdicRing
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.structure.element import Expression

from ..kernel import Space, Terms
from ..kernel.table import Array, Table, largest
from ..support.limits import require_memory
from .integer_sums import integer_sums, objects
from .parameters import ENCLOSURES, FLOATING_POINT

#: Powers up to this exponent are computed without asking how large they are.
_SMALL_EXPONENT = 10**4

_REMEDY = "Give values in a finite field or in floating point"
_P_ADIC, _FINITE = (pAdicRing, pAdicField), Sets().Finite()


@lru_cache(maxsize=64, typed=True)
def _growth(value: Any) -> float | None:
    """Estimate the bytes by which each further factor enlarges a power, if that can be told."""
    if isinstance(value, Expression) and value.is_symbol():
        return 0
    if isinstance(value, Expression | AlgebraicNumber_base):
        try:
            value = QQbar(value).as_number_field_element()[1]
        except (NotImplementedError, TypeError, ValueError):
            return None
    if value.parent() is ZZ or isinstance(value.parent(), NumberField):
        return float(value.global_height()) * value.parent().absolute_degree()
    return 0 if value in (0, 1, -1) else None


def _require_power(value: Any, exponent: int, name: str, count: int = 1) -> None:
    """Refuse ``count`` powers that cannot fit, on which GMP would abort the process."""
    ring = value.parent()
    has_fixed_size = isinstance(ring, FLOATING_POINT + ENCLOSURES + _P_ADIC) or ring in _FINITE
    if has_fixed_size or hasattr(value, "raw_terms"):  # our own elements guard their powers
        return
    growth, what = _growth(value), f"{name}^{exponent} at {name} = {str(value)[:80]}"
    if growth is None:
        raise ValueError(
            f"{what} is out of reach: its exponent ends at {_SMALL_EXPONENT}. {_REMEDY}."
        )
    require_memory(int(10**6 * growth) * abs(exponent) * count // 10**6, what, _REMEDY)


def power(value: Any, exponent: int, name: str) -> Any:
    """Return ``value^exponent``, with a clear error if that does not exist or cannot fit."""
    if abs(exponent) > _SMALL_EXPONENT:
        _require_power(value, exponent, name)
    try:
        if exponent < 0 and not value:
            raise ZeroDivisionError
        return value ** ZZ(exponent) if exponent else value.parent().one()
    except ArithmeticError as error:
        if exponent >= 0 or isinstance(error, OverflowError):
            raise
        raise ZeroDivisionError(
            f"{name} has a negative power here, and {name} = {value} has no inverse"
        ) from None


def _refine(labels: Array, column: Array) -> Array:
    """Number from 0 the distinct pairs of a label and an entry of the column."""
    entries, positions = numpy.unique(column, return_inverse=True)
    return numpy.unique(labels * len(entries) + positions, return_inverse=True)[1]


def _labellings(columns: Sequence[Array], size: int) -> list[Array]:
    """Number the distinct rows of the first k columns, for each k."""
    labellings = [numpy.zeros(size, numpy.int64)]
    for column in columns:
        labellings.append(_refine(labellings[-1], column))
    return labellings


def _examples(labels: Array) -> Array:
    """Return for each label a position at which it stands."""
    positions = numpy.empty(labels.max() + 1, numpy.int64)
    positions[labels] = numpy.arange(len(labels))
    return positions


def _times_powers(products: Array, value: Any, exponents: Array, name: str) -> Array:
    """Multiply by the value to each of the exponents."""
    distinct, positions = numpy.unique(exponents, return_inverse=True)
    if largest(distinct) > _SMALL_EXPONENT:
        _require_power(value, largest(distinct), name, len(exponents) // 8 + 1)
    return products * objects([power(value, e, name) for e in distinct.tolist()])[positions]


def _columns(table: Table, n: int, values: Mapping[str, Any]) -> dict[str, Array]:
    """Return the exponents by the names of the variables, the power of v at its lowest.

    Where g(n - a) has a value, it replaces v / g(a), so that values need not be invertible.
    """
    columns = {f"z{i}": column for i, column in enumerate(table.weights.T, 1)}
    lows = table.lows
    for a, column in zip(table.indices, table.gauss.T, strict=True):
        if 2 * a < n and f"g{n - a}" in values:
            negative = numpy.minimum(column, 0)
            columns[f"g{n - a}"], column, lows = -negative, column - negative, lows + negative
        columns[f"g{a}"] = column
    if n % 2 == 0 and "v" not in values:
        columns[f"g{n // 2}"] = columns.get(f"g{n // 2}", 0) + 2 * lows
        lows = 0 * lows
    return columns | {"v": lows}


def _evaluate_table(
    table: Table, n: int, one: Any, values: Mapping[str, Any], kept: Sequence[str]
) -> zip[tuple[list[int], Any]]:
    """Return pairs of the exponents of the kept variables and a part of their coefficient."""
    rows, steps, coefficients = table.positions()
    if "v" not in values:  # then each term is a row of its own
        lows, ones = table.lows[rows] + steps, numpy.ones_like(rows)
        table = Table(table.indices, table.exponents[rows], lows, ones, coefficients)
        rows, steps, _ = table.positions()
    columns, size = _columns(table, n, values), len(table.lows)
    fixed = [columns.get(name, numpy.zeros(size, numpy.int64)) for name in kept]
    names = [name for name in columns if name != "v" and name in values and columns[name].any()]
    outers = _labellings([*fixed, *(columns[name] for name in names)], size)[len(kept) :]
    inners = _labellings([columns[name] for name in reversed(names)], size)[::-1]
    lows = columns["v"] if "v" in values else numpy.zeros(size, numpy.int64)
    span = len(numpy.unique(lows)) + steps.max()
    cut = min(range(len(outers)), key=lambda k: outers[k].max() + span * inners[k].max())

    examples = _examples(inners[cut])
    inner = numpy.full(len(examples), one, object)
    for name in names[cut:]:
        inner = _times_powers(inner, values[name], columns[name][examples], name)
    powers_of_v = lows[rows] + steps
    sources = _refine(inners[cut][rows], powers_of_v)
    examples = _examples(sources)
    inner = inner[inners[cut][rows[examples]]]
    inner = _times_powers(inner, values.get("v", one), powers_of_v[examples], "v")

    examples = _examples(outers[cut])
    sums = integer_sums(len(examples), outers[cut][rows], sources, coefficients, inner)
    for k in reversed(range(cut)):  # Horner's scheme; the labels increase lexicographically
        sums = _times_powers(sums, values[names[k]], columns[names[k]][examples], names[k])
        starts = numpy.unique(outers[k][examples], return_index=True)[1]
        sums, examples = numpy.add.reduceat(sums, starts), examples[starts]
    keys = numpy.array([column[examples] for column in fixed]).reshape(len(kept), len(sums))
    return zip(keys.T.tolist(), sums, strict=True)


def evaluate(
    space: Space, f: Terms, ring: Any, values: Mapping[str, Any], kept: Sequence[str]
) -> dict[tuple[int, ...], Any]:
    """Return the coefficients of the monomials in the ``kept`` variables.

    All other variables have ``values`` in ``ring``; inverses may lead to its fraction field.
    """
    result: dict[tuple[int, ...], Any] = {}
    for table in space.tables(f):
        for exponents, value in _evaluate_table(table, space.n, ring.one(), values, kept):
            key = tuple(exponents)
            result[key] = result[key] + value if key in result else value
    return result
