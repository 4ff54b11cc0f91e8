"""Values for some variables of a polynomial, computed on the kernel's tables.

The variables are split into outer and inner ones, so that few monomials of either kind occur.
The ring computes those monomials, and the terms only enter through ``integer_sums``.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy
from sage.categories.sets_cat import Sets
from sage.rings.abc import pAdicField, pAdicRing
from sage.rings.complex_mpfr import ComplexField
from sage.rings.finite_rings.integer_mod import IntegerMod_abstract
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.real_mpfr import RR
from sage.structure.element import Expression

from ..kernel import Space, Terms
from ..kernel.plain import Monomial
from ..kernel.table import Array, Table, largest
from ..support.limits import require_memory
from .integer_sums import integer_sums, objects
from .scalars import DOUBLES, ENCLOSURES, FLOATING_POINT

#: Powers up to this exponent are computed without asking how large they are.
_SMALL_EXPONENT = 10**4

#: Up to this many terms, it is faster to look up the value of each term than to make tables.
_FEW_TERMS = 500

#: The base-2 logarithm of a floating-point number in Sage is smaller than this.
_FLOATING_RANGE = 2**62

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


def require_power(value: Any, exponent: int, name: str, count: int = 1) -> None:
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
        require_power(value, exponent, name)
    try:
        if exponent >= 0:
            return value ** ZZ(exponent) if exponent else value.parent().one()
        if not value:
            raise ZeroDivisionError
        if isinstance(value, IntegerMod_abstract):  # An interrupt can crash its negative power.
            return (~value) ** ZZ(-exponent)
        try:
            return value ** ZZ(exponent)
        except TypeError:  # Sage's Laurent polynomials in one variable, unless they are units
            return (~value) ** ZZ(-exponent)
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
        require_power(value, largest(distinct), name, len(exponents) // 8 + 1)
    return products * objects([power(value, e, name) for e in distinct.tolist()])[positions]


def _exponents(
    space: Space, values: Mapping[str, Any], weight: Any, gauss: Any, low: Any
) -> dict[str, Any]:
    """Return by name the exponents of one monomial, or the columns of those of many.

    Where g(n - a) has a value, it replaces v / g(a), so that values need not be invertible. The
    relation's sign counts as one more variable.
    """
    n, signs = space.n, 0 * low
    exponents = {f"z{i}": e for i, e in enumerate(weight, 1)}
    for a, e in gauss:
        if 2 * a < n and f"g{n - a}" in values:
            negative = e * (e < 0)
            exponents[f"g{n - a}"], e, low = -negative, e - negative, low + negative
            signs = signs + a % 2 * negative
        exponents[f"g{a}"] = e
    if n % 2 == 0 and "v" not in values:
        exponents[f"g{n // 2}"] = exponents.get(f"g{n // 2}", 0) + 2 * low
        signs, low = signs + n // 2 % 2 * low, 0 * low
    if space.sign < 0:
        exponents["sign"] = signs % 2
    return exponents | {"v": low}


def _require_range(values: Mapping[str, Any], exponents: Mapping[str, int]) -> None:
    """Refuse powers of floating-point numbers that would become 0 or infinite."""
    large = {x: e for x, e in exponents.items() if abs(e) > _SMALL_EXPONENT and values.get(x)}
    if large and isinstance(values[min(large)].parent(), FLOATING_POINT):
        if sum(abs(e * abs(values[x]).log2()) for x, e in large.items()) >= _FLOATING_RANGE:
            monomial = "*".join(f"{x}^{e}" for x, e in large.items())
            raise OverflowError(f"{monomial} is out of the range of floating point; give balls")


def _evaluate_table(
    table: Table, space: Space, one: Any, values: Mapping[str, Any], kept: Sequence[str]
) -> zip[tuple[list[int], Any]]:
    """Return pairs of the exponents of the kept variables and a part of their coefficient."""
    rows, steps, coefficients = table.positions()
    if "v" not in values:  # then each term is a row of its own
        lows, ones = table.lows[rows] + steps, numpy.ones_like(rows)
        table = Table(table.indices, table.exponents[rows], lows, ones, coefficients)
        rows, steps, _ = table.positions()
    gauss, size = zip(table.indices, table.gauss.T, strict=True), len(table.lows)
    columns = _exponents(space, values, table.weights.T, gauss, table.lows)
    _require_range(values, {name: largest(column) for name, column in columns.items()})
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


def _product(space: Space, one: Any, values: Mapping[str, Any], monomial: Monomial) -> Any:
    """Return the value of the part of a monomial that has one."""
    exponents, product = _exponents(space, values, *monomial), one
    _require_range(values, exponents)
    for name, e in exponents.items():
        if e and name in values:
            product = product * power(values[name], e, name)
    return product


def _key(space: Space, values: Mapping[str, Any], kept: Sequence[str], monomial: Monomial) -> Any:
    """Return the exponents of the kept variables."""
    exponents = _exponents(space, values, *monomial)
    return tuple(exponents.get(name, 0) for name in kept)


class _Memo(dict[Any, Any]):
    """The values of a function, each computed when it is first looked up."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function

    def __missing__(self, key: Any) -> Any:
        return self.setdefault(key, self.function(key))


class Evaluator:
    """The map from a polynomial to the coefficients of the monomials in the ``kept`` variables.

    All other variables have ``values`` in ``ring``; inverses may lead to its fraction field.
    Doubles are widened meanwhile, so that only a result can be out of their range.
    """

    def __init__(
        self, space: Space, ring: Any, values: Mapping[str, Any], kept: Sequence[str]
    ) -> None:
        self._doubles = ring if isinstance(ring, DOUBLES) else None
        if self._doubles is not None:
            ring = RR if isinstance(ring, DOUBLES[0]) else ComplexField()
            values = {name: ring(x) for name, x in values.items()}
        values = {**values, "sign": ring(space.sign)}
        self._space, self._one, self._values, self._kept = space, ring.one(), values, kept
        # No bound method is kept: a cycle could be freed in a thread in which PARI crashes.
        products = _Memo(partial(_product, space, self._one, values))
        self._terms = _Memo(lambda term: products[term[0]] * term[1])
        self._keys = _Memo(partial(_key, space, values, kept))

    def __call__(self, f: Terms) -> dict[tuple[int, ...], Any]:
        result: dict[tuple[int, ...], Any] = {}
        parts: Any
        if isinstance(f, dict) and 0 < len(f) <= _FEW_TERMS:
            products = map(self._terms.__getitem__, f.items())
            if self._kept:
                parts = zip(map(self._keys.__getitem__, f), products, strict=True)
            else:
                parts = [((), sum(products, next(products)))]
        else:
            arguments = self._space, self._one, self._values, self._kept
            tables = (_evaluate_table(table, *arguments) for table in self._space.tables(f))
            parts = ((tuple(key), x) for table in tables for key, x in table)
        for key, value in parts:
            result[key] = result[key] + value if key in result else value
        if self._doubles is None:
            return result
        for x in result.values():
            if x and not 5e-324 <= abs(x) < 1.79e308:
                raise OverflowError(f"the value {x} is out of the range of doubles; use RR or CC")
        return {key: self._doubles(x) for key, x in result.items()}
