"""Sums of residue symbols over tuples of primes of F_q[t]. They use NumPy alone, for workers.

A prime of degree d is known by one of its roots in the field of order q^d, and an element of that
field by its logarithm, with Zech's table for addition. The generator is chosen so that its norm
generates F_q in the way that defines chi. So the symbol (f / P) is zeta to the logarithm of f at
the root of P.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from math import comb
from threading import Lock
from typing import NamedTuple

import numpy

from ..kernel import Exponents
from ..kernel.table import Array
from .root_lattice import RootLattice

#: The logarithm of zero.
ZERO = -1

#: The largest field whose logarithms are tabulated.
MAX_FIELD = 2**31 - 1

#: The powers of a generator that are computed at once, and the bytes of symbols that are kept.
_BLOCK, _KEPT_BYTES = 1 << 15, 1 << 25


class Arithmetic(NamedTuple):
    """The ring F_q[t] and a twist, as plain data."""

    p: int
    q: int
    #: For d = 1, 2, ..., the minimal polynomial over F_p of the generator of the field q^d.
    moduli: tuple[Exponents, ...]
    #: Each prime of the twist: the logarithms of its coefficients, and its orders in the m_i.
    twist: tuple[tuple[Exponents, Exponents], ...]
    lattice: RootLattice


class Choice(NamedTuple):
    """Any ``size`` different primes, each of which has the orders ``k`` in c.

    They are numbered from ``start`` to before ``stop`` among the primes that have this ``degree``
    and the orders ``labels`` in the twist.
    """

    degree: int
    labels: Exponents
    k: Exponents
    size: int
    start: int
    stop: int

    @property
    def primes(self) -> tuple[int, Exponents, int, int]:
        """What determines the primes to choose from."""
        return self.degree, self.labels, self.start, self.stop


#: The tuples c that have the primes of each of these choices, and no others.
Shape = tuple[Choice, ...]


def _powers(p: int, modulus: Exponents) -> Array:
    """List the powers of a primitive root of the modulus, with their coordinates as digits."""
    degree = len(modulus) - 1
    step = numpy.eye(degree, k=1, dtype=numpy.int64)  # multiplies a row by the root
    step[-1] = [-c % p for c in modulus[:-1]]
    order, block = p**degree - 1, numpy.eye(1, degree, dtype=numpy.int64)
    while len(block) < min(order, _BLOCK):
        block, step = numpy.concatenate([block, block @ step % p]), step @ step % p
    digits, parts = p ** numpy.arange(degree), []
    for _ in range(0, order, len(block)):
        parts.append((block @ digits).astype(numpy.int32))
        block = block @ step % p
    return numpy.concatenate(parts)[:order]


class _Primes:
    """The primes of one degree."""

    def __init__(self, arithmetic: Arithmetic, degree: int) -> None:
        p, q, moduli, twist, lattice = arithmetic
        self.q, self.degree, self.order, self.n = q, degree, q**degree - 1, lattice.n
        self.minus_one = 0 if p == 2 else self.order // 2
        self.subfield = self.order // (q - 1)  # the logarithm of the generator of F_q
        powers = _powers(p, moduli[degree - 1])
        logarithms = numpy.full(self.order + 1, ZERO, numpy.int32)
        logarithms[powers] = numpy.arange(self.order, dtype=numpy.int32)
        self.zech = logarithms[powers - powers % p + (powers + 1) % p]
        del powers, logarithms

        # Of the conjugate roots of a prime, the one with the least logarithm stands for it.
        roots = numpy.arange(ZERO if degree == 1 else 0, self.order)
        for j in range(1, degree):
            roots = roots[roots < roots * q**j % self.order]
        self.roots = roots

        #: For each node i and each prime P, the exponent of (P' / P) / (m_i' / P).
        self.own = numpy.zeros((lattice.rank, len(roots)), numpy.int64)
        for conjugate in self.conjugates(roots)[1:]:
            self.own += self.plus(roots, self.times(conjugate, self.minus_one))
        divides: dict[Exponents, Array] = {}
        for coefficients, labels in twist:
            values = self.evaluate(coefficients, roots)
            self.own -= numpy.outer(labels, numpy.maximum(values, 0) % self.n)
            divides[labels] = divides.get(labels, False) | (values == ZERO)
        others = ~numpy.any([numpy.zeros(len(roots), bool), *divides.values()], axis=0)
        divides[(0,) * lattice.rank] = others
        self.own %= self.n
        #: The places of the primes that have given orders in the twist.
        self.positions = {labels: numpy.flatnonzero(x) for labels, x in divides.items()}

    def times(self, x: Array, y: Array | int) -> Array:
        """Multiply elements of the field."""
        return numpy.where((x == ZERO) | (y == ZERO), ZERO, (x + y) % self.order)

    def plus(self, x: Array, y: Array) -> Array:
        """Add elements of the field."""
        total = self.times(x, self.zech[(y - x) % self.order])
        return numpy.where(x == ZERO, y, numpy.where(y == ZERO, x, total))

    def conjugates(self, roots: Array) -> list[Array]:
        """Return the roots, and their images under each power of the Frobenius map."""
        return [roots, *(roots * self.q**j % self.order for j in range(1, self.degree))]

    def evaluate(self, coefficients: Sequence[int] | Array, roots: Array) -> Array:
        """Return the values of monic polynomials over F_q, whose coefficients run along axis 0."""
        embedded = numpy.maximum(numpy.array(coefficients, numpy.int64) * self.subfield, ZERO)
        value = self.plus(roots, embedded[-2])
        for coefficient in reversed(embedded[:-2]):
            value = self.plus(self.times(value, roots), coefficient)
        return value

    def coefficients(self, roots: Array) -> Array:
        """Return the primes with these roots: a row for each power of t."""
        zeros = numpy.full((1, len(roots)), ZERO)
        product = numpy.zeros_like(zeros)
        for conjugate in self.conjugates(roots):
            scaled = self.times(product, self.times(conjugate, self.minus_one))
            product = self.plus(numpy.vstack([zeros, product]), numpy.vstack([scaled, zeros]))
        return product // self.subfield  # which leaves ZERO as it is


class _Tables:
    """The primes of all degrees and their symbols, computed as they are needed."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        self._arithmetic, self._lattice, self._lock = arithmetic, arithmetic.lattice, Lock()
        self._primes: dict[int, _Primes] = {}
        self._symbols: dict[tuple[tuple[int, Exponents, int, int], ...], Array] = {}
        self._symbol_bytes, self._cocycle = 0, cache(self._lattice.cocycle)

    def _find(self, choice: Choice) -> tuple[_Primes, Array]:
        """Return the primes of a degree, and the positions of those to choose from."""
        with self._lock:
            if choice.degree not in self._primes:
                self._primes[choice.degree] = _Primes(self._arithmetic, choice.degree)
        primes = self._primes[choice.degree]
        return primes, primes.positions[choice.labels][choice.start : choice.stop]

    def symbols(self, rows: Choice, columns: Choice) -> Array:
        """Return the exponents of (P / R), where the columns have at least the rows' degree."""
        key = rows.primes, columns.primes
        table = self._symbols.get(key)
        if table is None:
            (small, these), (large, those) = self._find(rows), self._find(columns)
            polynomials = small.coefficients(small.roots[these])[:, :, None]
            table = large.evaluate(polynomials, large.roots[those]) % self._lattice.n
            if self._symbol_bytes + table.nbytes <= _KEPT_BYTES:
                self._symbols[key] = table
                self._symbol_bytes += table.nbytes
        return table

    def exponents(self, shape: Shape) -> Array:
        """Return for each c of a shape the exponent of zeta in H(c; m), one prime at a time."""
        lattice, n = self._lattice, self._lattice.n
        factors = [choice for choice in sorted(shape) for _ in range(choice.size)]
        summands = len(factors) + comb(len(factors), 2)  # one for each prime, and for each pair
        small = numpy.min_scalar_type((n - 1) * summands)
        total: Array = numpy.zeros(1, small)
        chosen: list[Array] = []
        for place, choice in enumerate(factors, 1):
            primes, positions = self._find(choice)
            weights = [x * norm % n for x, norm in zip(choice.k, lattice.norms, strict=True)]
            total = total[:, None] + (weights @ primes.own[:, positions] % n).astype(small)
            allowed = numpy.ones(total.shape, bool)
            numbers = numpy.arange(choice.start, choice.stop)
            for earlier, rows in zip(factors, chosen, strict=False):
                # By reciprocity, (P / R)^a (R / P)^b = (P / R)^(a + b) (-1 / R)^(b deg P).
                a, b = self._cocycle(earlier.k, choice.k), self._cocycle(choice.k, earlier.k)
                power, sign = (a + b) % n, primes.minus_one * b * earlier.degree % n
                if power:
                    images = ((numpy.arange(n) * power + sign) % n).astype(small)
                    total += images[self.symbols(earlier, choice)][rows]
                elif sign:
                    total += small.type(sign)
                if (earlier.degree, earlier.labels) == (choice.degree, choice.labels):
                    taken = numpy.arange(earlier.start, earlier.stop)[:, None]
                    allowed &= (taken < numbers if earlier == choice else taken != numbers)[rows]
            total = total[allowed]
            if place < len(factors):
                rows, columns = numpy.divmod(numpy.flatnonzero(allowed), len(numbers))
                chosen = [*(x[rows] for x in chosen), columns]
        return total


#: Clearing this cache frees the tables.
tables = lru_cache(maxsize=1)(_Tables)


def count_exponents(
    arithmetic: Arithmetic, shapes: Sequence[Shape]
) -> list[tuple[Shape, dict[int, int]]]:
    """Return with each shape how many of its tuples have each exponent of zeta."""
    result = []
    for shape in shapes:
        histogram, counts = numpy.bincount(tables(arithmetic).exponents(shape)), Counter[int]()
        for e in numpy.flatnonzero(histogram).tolist():
            counts[e % arithmetic.lattice.n] += int(histogram[e])
        result.append((shape, dict(counts)))
    return result
