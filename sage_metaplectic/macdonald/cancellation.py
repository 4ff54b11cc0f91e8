"""Cancels the factors 1 - w of a denominator from all coefficients at once, with no gcd.

The ring of q, v and the Gauss sums is a Laurent ring in q, the g(a) with 0 < a < n/2, and t, which
is v for odd n and g(n/2) for even n. If w is plus or minus u^d, with d as large as possible, the
irreducible factors of 1 - w are cyclotomic polynomials in u. Dividing by one is a long division
along each line in the direction of u, which NumPy does for all lines together.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from math import gcd, prod
from typing import NamedTuple

import numpy
from sage.arith.misc import divisors
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Plain, Space, Terms
from ..kernel.plain import Monomial
from ..kernel.table import Array, Table, changes, largest
from ..rings import from_terms, plain_terms
from ..rings.export import FreeCoordinates
from ..support.limits import require_memory


class Factor(NamedTuple):
    """The cyclotomic polynomial of this ``order`` in u, with the constant term 1."""

    order: int
    #: A monomial in q, v and the Gauss sums, with a positive power of q.
    u: Monomial

    def polynomial(self, ring: Parent) -> RingElement:
        """Return the factor in the ring of q, v and the Gauss sums."""
        u = from_terms(ring, {self.u: 1})
        return ring.sum(c * u**k for k, c in enumerate(_cyclotomic(self.order)[0]) if c)


def factors(w: RingElement, stride: int) -> Counter[Factor]:
    """Return the irreducible factors of 1 - w in q^stride, for plus or minus a monomial."""
    ((monomial, sign),) = plain_terms(w).items()
    coordinates = FreeCoordinates.of(w.parent().term_space, {monomial: 1})
    vector = coordinates.vector(monomial)
    d = gcd(vector[0] // stride, *vector[1:])
    orders = divisors(d) if sign > 0 else [k for k in divisors(2 * d) if d % k]
    u = coordinates.monomial([e // d for e in vector])
    return Counter(Factor(int(k), u) for k in orders)


@cache
def _cyclotomic(order: int) -> tuple[list[int], int]:
    """Return the coefficients, and a bound on how much a division gains in each of its steps."""
    x = ZZ["x"].gen()
    f = 1 - x if order == 1 else x.parent().cyclotomic_polynomial(order)
    return list(map(int, f)), int(sum(map(abs, f)) * max(map(abs, (1 - x**order) // f)))


class Numerators:
    """The coefficients of a polynomial in x, as rows of the coefficients of the powers of t.

    A row of ``keys`` has the number of a weight, and the exponents of q and of the g(a) with
    a < n/2 that occur here or in the ``candidates``. The first column of ``rows`` belongs to t^low.
    """

    def __init__(self, space: Space, f: Terms, candidates: Iterable[Factor]) -> None:
        self._space, tables = space, list(space.tables(f))
        indices = {*tables[0].indices, *(a for x in candidates for a, _ in x.u[1])}
        self._coordinates = FreeCoordinates(Space(space.n, 1), sorted(indices))
        exponents, lows, lengths, entries = (
            numpy.concatenate(arrays) for arrays in zip(*(x[1:] for x in tables), strict=True)
        )
        if max(largest(lows), largest(exponents[:, space.rank - 2 :])) >> 50:
            raise OverflowError("the exponents of q, v and g do not fit in the arrays")
        starts = changes(exponents[:, : space.rank - 2])
        self.weights = exponents[starts, : space.rank - 2]
        owners = numpy.repeat(numpy.arange(len(starts)), numpy.diff(starts, append=len(lows)))
        exponents = exponents[:, space.rank - 2 :].astype(numpy.int64)  # only weights may be huge
        gauss = dict(zip(tables[0].indices, exponents[:, 2:].T, strict=True))
        stride, absent = 2 - space.n % 2, numpy.zeros_like(lows)
        lows = stride * lows + gauss.get(self._coordinates.half, absent)
        columns = [owners, exponents[:, 0]]
        columns += [gauss.get(a, absent) for a in self._coordinates.indices]
        self.keys, numbers = distinct_rows(numpy.column_stack(columns))
        self.low = int(lows.min())
        width = int((lows + stride * (lengths - 1)).max()) - self.low + 1
        self.rows = _zeros((len(self.keys), width), largest(entries))
        first = numbers * width + lows - self.low - stride * (numpy.cumsum(lengths) - lengths)
        places = numpy.repeat(first, lengths) + stride * numpy.arange(len(entries))
        self.rows.reshape(-1)[places] = entries

    def divide(self, factor: Factor, everywhere: bool) -> Array:
        """Divide the coefficients that have this factor, or all or none; tell which these are."""
        coefficients, growth = _cyclotomic(factor.order)
        q, t, *gauss = self._coordinates.vector(factor.u)
        degree, width, step = len(coefficients) - 1, self.rows.shape[1], numpy.array([0, q, *gauss])
        places = self.keys[:, 1] // q
        origins, lines = distinct_rows(self.keys - places[:, None] * step)
        firsts = numpy.full(len(origins), places.max())
        numpy.minimum.at(firsts, lines, places)
        origins, places = origins + firsts[:, None] * step, places - firsts[lines]
        length, reach = int(places.max()) + 1, abs(t) * degree
        if length <= degree or width <= reach:
            return numpy.zeros(len(self.weights), bool)
        work = _zeros((length, len(origins), width), largest(self.rows) * length * growth)
        work[places, lines] = self.rows
        ahead = work if t >= 0 else work[:, :, ::-1]  # in which u moves to the right
        for j in range(length - degree):
            for k, c in enumerate(coefficients[1:], 1):
                if c:
                    shift = abs(t) * k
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
        stride, free, tables = 2 - n % 2, tuple(self._coordinates.indices), []
        columns = [self.weights[self.keys[:, 0]], self.keys[:, 1], ones, self.keys[:, 2:]]
        for start in range(min(stride, self.rows.shape[1])):
            (low, half), rows = divmod(self.low + start, stride), self.rows[:, start::stride]
            indices = (*free, n // 2) if half else free
            exponents = numpy.column_stack([*columns, ones] if half else columns)
            tables.append(Table(indices, exponents, low * ones, rows.shape[1] * ones, rows.ravel()))
        return self._space.from_tables(tables)

    def polynomials(self, units: list[RingElement], choices: Array) -> Iterator[Plain]:
        """Yield for weight k its coefficient times ``units[choices[k]]``, as a polynomial in q."""
        coordinates, order = self._coordinates, numpy.argsort(self.keys[:, 0], kind="stable")
        shifts = [(c, *coordinates.vector(u)) for x in units for u, c in plain_terms(x).items()]
        rows, columns = numpy.nonzero(self.rows[order])
        keys = self.keys[order[rows]]
        shift = numpy.array(shifts)[choices[keys[:, 0]]]
        exponents = numpy.column_stack([keys[:, 1], self.low + columns, keys[:, 2:]])
        exponents, numbers = distinct_rows(exponents + shift[:, 1:])
        monomials = list(map(coordinates.monomial, exponents.tolist()))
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
