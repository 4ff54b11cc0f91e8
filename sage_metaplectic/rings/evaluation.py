"""Values for some variables of a polynomial, by Horner's scheme on the kernel's tables.

NumPy sorts and groups the rows. Each distinct coefficient in v and each power of a value is
computed once, so the ring does a few operations for each monomial in z, not for each term.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy
from sage.categories.number_fields import NumberFields
from sage.rings.integer_ring import ZZ

from ..kernel import Space, Terms
from ..kernel.table import Array, Table, changes
from ..support.limits import require_memory


def power(value: Any, exponent: int, name: str) -> Any:
    """Return ``value^exponent``, with a clear error if that does not exist or cannot fit."""
    if abs(exponent) > 10**6 and (value.parent() is ZZ or value.parent() in NumberFields()):
        size = int(float(value.global_height() * value.parent().absolute_degree()) * 10**6)
        remedy = "Give values in a finite field or in floating point"
        require_memory(
            size * abs(exponent) // 10**6, f"{name}^{exponent} at {name} = {value}", remedy
        )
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


def _objects(values: Sequence[Any]) -> Array:
    """Return ring elements as a flat array, even if they look like sequences."""
    return numpy.fromiter(values, object, len(values))


def _distinct(rows: Array) -> tuple[Array, Array]:
    """Return the distinct rows, and for each row its position among them."""
    order = numpy.lexsort(rows.T[::-1])
    starts = changes(rows[order])
    positions = numpy.empty(len(rows), numpy.int64)
    positions[order] = numpy.repeat(numpy.arange(len(starts)), numpy.diff(starts, append=len(rows)))
    return rows[order[starts]], positions


def _powers(value: Any, exponents: Array, name: str) -> Array:
    """Return the value to each of the exponents."""
    distinct, positions = numpy.unique(exponents, return_inverse=True)
    return _objects([power(value, e, name) for e in distinct.tolist()])[positions]


def _one_term_a_row(table: Table) -> Table:
    """Return the same polynomial with runs of length 1."""
    rows = numpy.repeat(numpy.arange(len(table.lows)), table.lengths)
    steps = numpy.arange(len(rows)) - (numpy.cumsum(table.lengths) - table.lengths)[rows]
    keep = table.coefficients != 0
    rows = rows[keep]
    lows, coefficients = table.lows[rows] + steps[keep], table.coefficients[keep]
    return Table(table.indices, table.exponents[rows], lows, numpy.ones_like(rows), coefficients)


def _run_values(table: Table, lows: Array, v: Any) -> Array:
    """Return the value of each row's polynomial in v, when it starts at ``lows``."""
    values = numpy.empty(len(lows), object)
    starts = numpy.cumsum(table.lengths) - table.lengths
    for length in numpy.unique(table.lengths).tolist():
        rows = numpy.flatnonzero(table.lengths == length)
        runs = table.coefficients[starts[rows, None] + numpy.arange(length)]
        distinct, positions = _distinct(numpy.column_stack([lows[rows], runs]))
        powers = _powers(v, (distinct[:, :1] + numpy.arange(length)).ravel(), "v")
        products = powers.reshape(-1, length) * distinct[:, 1:].astype(object)
        values[rows] = products.sum(axis=1)[positions]
    return values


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


def evaluate(
    space: Space, f: Terms, ring: Any, values: Mapping[str, Any], kept: Sequence[str]
) -> dict[tuple[int, ...], Any]:
    """Return the coefficients of the monomials in the ``kept`` variables.

    All other variables have ``values`` in ``ring``; inverses may lead to its fraction field.
    """
    result: dict[tuple[int, ...], Any] = {}
    for table in space.tables(f):
        if "v" not in values:
            table = _one_term_a_row(table)
        columns = _columns(table, space.n, values)
        lows = columns.pop("v") if "v" in values else 0 * table.lows
        sums = _run_values(table, lows, values.get("v", ring.one()))
        names = [name for name in columns if name in values and columns[name].any()]
        zeros = numpy.zeros(len(sums), numpy.int64)
        rows = numpy.column_stack([zeros, *(columns.get(name, zeros) for name in [*kept, *names])])
        order = numpy.lexsort(rows.T[::-1])
        rows, sums = rows[order], sums[order]
        while True:
            starts = changes(rows)
            rows, sums = rows[starts], numpy.add.reduceat(sums, starts)
            if not names:
                break
            name = names.pop()
            rows, sums = rows[:, :-1], sums * _powers(values[name], rows[:, -1], name)
        for key, value in zip(map(tuple, rows[:, 1:].tolist()), sums, strict=True):
            result[key] = result[key] + value if key in result else value
    return result
