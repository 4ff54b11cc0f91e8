"""Cancels the factors 1 - w of a denominator from all coefficients at once, with no gcd.

The ring of q, v and the Gauss sums is a Laurent ring in q, the g(a) with 0 < a < n/2, and t, which
is v for odd n and g(n/2) for even n. If w is plus or minus u^d, with d as large as possible, the
irreducible factors of 1 - w are cyclotomic polynomials in u. Dividing by one is a long division
along each line in the direction of u, which NumPy does for all lines together.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import islice
from math import gcd, prod
from typing import NamedTuple

import numpy
from sage.arith.misc import divisors
from sage.rings.integer_ring import ZZ

from ..kernel import Plain, Space, Terms
from ..kernel.plain import Gauss, Monomial
from ..kernel.table import Array, Table, changes, largest
from ..support.limits import require_memory


class Factor(NamedTuple):
    """The cyclotomic polynomial of this ``order`` in q^q g^gauss t^t, with the constant term 1."""

    order: int
    q: int
    gauss: Gauss
    t: int


def _free(n: int, gauss: Gauss, power: int) -> tuple[Gauss, int]:
    """Write a Gauss monomial times v^power by the g(a) with a < n/2, and a power of t."""
    if n % 2:
        return gauss, power
    return tuple(x for x in gauss if 2 * x[0] < n), 2 * power + ((n // 2, 1) in gauss)


def _monomial(n: int, q: int, gauss: Gauss, t: int) -> Monomial:
    """Invert :func:`_free`, and add a power of q."""
    if n % 2:
        return (q,), gauss, t
    return (q,), (*gauss, (n // 2, 1)) if t % 2 else gauss, t // 2


def factors(space: Space, w: Plain) -> Counter[Factor]:
    """Return the irreducible factors of 1 - w."""
    (((weight, gauss, power), sign),) = w.items()
    gauss, t = _free(space.n, gauss, power)
    d = gcd(weight[-2], t, *(e for _, e in gauss))
    orders = divisors(d) if sign > 0 else [k for k in divisors(2 * d) if d % k]
    u = weight[-2] // d, tuple((a, e // d) for a, e in gauss), t // d
    return Counter(Factor(int(k), *u) for k in orders)


@cache
def _cyclotomic(order: int) -> tuple[list[int], int]:
    """Return the coefficients, and a bound on how much a division gains in each of its steps."""
    x = ZZ["x"].gen()
    f = 1 - x if order == 1 else x.parent().cyclotomic_polynomial(order)
    return list(map(int, f)), int(sum(map(abs, f)) * max(map(abs, (1 - x**order) // f)))


def expanded(n: int, factor: Factor) -> Plain:
    """Return a factor as a polynomial in q."""
    order, q, gauss, t = factor
    return {
        _monomial(n, k * q, tuple((a, k * e) for a, e in gauss if k), k * t): c
        for k, c in enumerate(_cyclotomic(order)[0])
        if c
    }


class Numerators:
    """The coefficients of a polynomial in x, as rows of the coefficients of the powers of t.

    A row of ``keys`` has the number of a weight, and the exponents of q and of the g(a) for a in
    ``indices``. The first column of ``rows`` belongs to t^low.
    """

    def __init__(self, space: Space, f: Terms) -> None:
        self._space, tables = space, list(space.tables(f))
        self.indices = tables[0].indices
        exponents, lows, lengths, entries = (
            numpy.concatenate(arrays) for arrays in zip(*(x[1:] for x in tables), strict=True)
        )
        if max(largest(lows), largest(exponents[:, space.rank - 2 :])) >> 50:
            raise OverflowError("the exponents of q, v and g do not fit in the arrays")
        starts = changes(exponents[:, : space.rank - 2])
        self.weights = exponents[starts, : space.rank - 2]
        owners = numpy.repeat(numpy.arange(len(starts)), numpy.diff(starts, append=len(lows)))
        stride = 2 - space.n % 2
        lows = stride * lows
        if space.n / 2 in self.indices:
            lows = lows + exponents[:, -1]
            self.indices, exponents = self.indices[:-1], exponents[:, :-1]
        columns = [owners, exponents[:, space.rank - 2], exponents[:, space.rank :]]
        self.keys, numbers = distinct_rows(numpy.column_stack(columns).astype(numpy.int64))
        self.low = int(lows.min())
        width = int((lows + stride * (lengths - 1)).max()) - self.low + 1
        self.rows = _zeros((len(self.keys), width), largest(entries))
        first = numbers * width + lows - self.low - stride * (numpy.cumsum(lengths) - lengths)
        places = numpy.repeat(first, lengths) + stride * numpy.arange(len(entries))
        self.rows.reshape(-1)[places] = entries

    def divide(self, factor: Factor, everywhere: bool) -> Array:
        """Divide the coefficients that have this factor, or all or none; tell which these are."""
        coefficients, growth = _cyclotomic(factor.order)
        degree, width, gauss = len(coefficients) - 1, self.rows.shape[1], dict(factor.gauss)
        step = numpy.array([0, factor.q, *(gauss.get(a, 0) for a in self.indices)])
        places = (self.keys[:, 1] - self.keys[:, 1].min()) // factor.q
        length, reach = int(places.max()) + 1, abs(factor.t) * degree
        if length <= degree or width <= reach:
            return numpy.zeros(len(self.weights), bool)
        origins, lines = distinct_rows(self.keys - places[:, None] * step)
        work = _zeros((length, len(origins), width), largest(self.rows) * length * growth)
        work[places, lines] = self.rows
        ahead = work if factor.t >= 0 else work[:, :, ::-1]  # in which u moves to the right
        for j in range(length - degree):
            for k, c in enumerate(coefficients[1:], 1):
                if c:
                    shift = abs(factor.t) * k
                    target, source = ahead[j + k, :, shift:], ahead[j, :, : width - shift]
                    target += source if c == -1 else -c * source
        is_used = work.any(axis=2)
        remains = is_used[length - degree :].any(axis=0)
        remains |= ahead[:, :, width - reach :].any(axis=0).any(axis=1)
        divided = numpy.ones(len(self.weights), bool)
        divided[origins[remains, 0]] = False
        if everywhere and remains.any():
            return numpy.zeros_like(divided)
        lines, places = numpy.nonzero(is_used.T & divided[origins[:, 0], None])
        others = ~divided[self.keys[:, 0]]
        self.keys = numpy.concatenate([origins[lines] + places[:, None] * step, self.keys[others]])
        self.rows = numpy.concatenate([work[places, lines], self.rows[others]])
        return divided

    def terms(self) -> Terms:
        """Return the polynomial as the kernel holds it."""
        n, ones = self._space.n, numpy.ones(len(self.keys), numpy.int64)
        stride, tables = 2 - n % 2, []
        columns = [self.weights[self.keys[:, 0]], self.keys[:, 1], ones, self.keys[:, 2:]]
        for start in range(min(stride, self.rows.shape[1])):
            (low, half), rows = divmod(self.low + start, stride), self.rows[:, start::stride]
            indices = (*self.indices, n // 2) if half else self.indices
            exponents = numpy.column_stack([*columns, ones] if half else columns)
            tables.append(Table(indices, exponents, low * ones, rows.shape[1] * ones, rows.ravel()))
        return self._space.from_tables(tables)

    def polynomials(self, units: list[Plain], choices: Array) -> Iterator[Plain]:
        """Yield for weight k its coefficient times ``units[choices[k]]``, as a polynomial in q."""
        n, order = self._space.n, numpy.argsort(self.keys[:, 0], kind="stable")
        shifts = []
        for ((q,), gauss, power), sign in (term for unit in units for term in unit.items()):
            gauss, t = _free(n, gauss, power)
            shifts.append([sign, q, *(dict(gauss).get(a, 0) for a in self.indices), self.low + t])
        rows, columns = numpy.nonzero(self.rows[order])
        keys = self.keys[order[rows]]
        shift = numpy.array(shifts)[choices[keys[:, 0]]]
        exponents = numpy.column_stack([keys[:, 1:], columns]) + shift[:, 1:]
        exponents, numbers = distinct_rows(exponents)
        monomials = [
            _monomial(n, q, tuple(x for x in zip(self.indices, gauss, strict=True) if x[1]), t)
            for q, *gauss, t in exponents.tolist()
        ]
        entries = (self.rows[order[rows], columns] * shift[:, 0]).tolist()
        terms = zip(map(monomials.__getitem__, numbers.tolist()), entries, strict=True)
        for count in numpy.bincount(keys[:, 0]).tolist():
            yield dict(islice(terms, count))


def _zeros(shape: tuple[int, ...], bound: int) -> Array:
    """Return an array with the narrowest integers up to a bound, if there is room for a few."""
    dtype = numpy.min_scalar_type(-1 - bound)
    entry = dtype.itemsize + (sys.getsizeof(bound) if dtype.hasobject else 0)
    require_memory(5 * entry * prod(shape), "This Macdonald polynomial")
    return numpy.zeros(shape, dtype)


def distinct_rows(keys: Array) -> tuple[Array, Array]:
    """Return the distinct rows of an array in order, and the number of each row among them."""
    columns = numpy.ascontiguousarray(keys.T)
    order = numpy.lexsort(columns[::-1])
    starts, numbers = changes(columns.take(order, axis=1).T), numpy.zeros_like(order)
    numbers[starts[1:]] = 1
    numbers[order] = numpy.cumsum(numbers)
    return keys[order[starts]], numbers


def cancel(space: Space, f: Terms, candidates: Counter[Factor]) -> tuple[Terms, Counter[Factor]]:
    """Divide a polynomial by those of some factors that divide it, and return these too."""
    numerators = Numerators(space, f)
    removed = Counter(x for x in candidates.elements() if numerators.divide(x, True).all())
    return numerators.terms() if removed else f, removed
