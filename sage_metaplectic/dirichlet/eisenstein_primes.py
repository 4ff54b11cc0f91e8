"""The primes of Z[omega], their cubic symbols and Gauss sums, without Sage's objects, for workers.

An Eisenstein integer a + b omega is the pair (a, b).
"""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count
from math import isqrt, pi, sqrt
from typing import NamedTuple

import numpy

from ..kernel import Exponents
from ..kernel.table import Array
from .root_lattice import Region, RootLattice

Pair = tuple[int, int]

#: The largest split prime whose Gauss sum is computed.
MAX_PRIME = 10**13

_OMEGA = cmath.exp(2j * pi / 3)

#: A theta series is cut off where its terms are exp(-this).
_THETA_CUTOFF = 18


def times(x: Pair, y: Pair) -> Pair:
    """Return a product."""
    (a, b), (c, d) = x, y
    return a * c - b * d, a * d + b * c - b * d


class Prime(NamedTuple):
    """A prime that is 1 modulo 3, above the rational prime p. Primes sort by their norms."""

    norm: int
    p: int
    a: int
    b: int

    @property
    def pair(self) -> Pair:
        """The prime as an Eisenstein integer."""
        return self.a, self.b

    def remove(self, x: Pair) -> tuple[int, Pair]:
        """Return the order of the prime in a non-zero x, and x without those factors."""
        order = 0
        while True:
            a, b = times(x, (self.a - self.b, -self.b))
            if a % self.norm or b % self.norm:
                return order, x
            order, x = order + 1, (a // self.norm, b // self.norm)

    def symbol(self, x: Pair) -> int:
        """Return the j with x^((norm - 1)/3) = omega^j modulo the prime, which is coprime to x."""
        p = self.p
        if self.b:
            omega = -self.a * pow(self.b, -1, p) % p
            power = pow(x[0] + x[1] * omega, (p - 1) // 3, p)
            return 0 if power == 1 else 1 if power == omega else 2
        result = 1, 0
        for bit in f"{(self.norm - 1) // 3:b}":
            a, b = times(times(result, result), x if bit == "1" else (1, 0))
            result = a % p, b % p
        return 0 if result == (1, 0) else 1 if result == (0, 1) else 2


@lru_cache(maxsize=4096)
def primes_above(p: int) -> tuple[Prime, ...]:
    """Return the primes above a rational prime other than 3; that with b > 0 comes last.

    Euclid's algorithm finds a multiple of a split prime with norm below 3 p, and 2 p is no norm.
    """
    if p % 3 == 2:
        return (Prime(p * p, p, -p, 0),)
    omega = next(r for x in count(2) if (r := pow(x, (p - 1) // 3, p)) != 1)
    before, x = (p, 0), (omega, -1)
    while x[0] > isqrt(p):
        quotient = before[0] // x[0]
        before, x = x, (before[0] - quotient * x[0], before[1] - quotient * x[1])
    while (x[0] % 3, x[1] % 3) != (1, 0):
        x = times(x, (1, 1))  # a unit of order 6
    a, b = x if x[1] > 0 else (x[0] - x[1], -x[1])
    return Prime(p, p, a - b, -b), Prime(p, p, a, b)


def _cubic_character(prime: Prime, size: int) -> Array:
    """Return the symbols of 1, ..., size modulo a split prime, as complex numbers."""
    p, exponent = prime.p, (prime.p - 1) // 3
    if p < 2**31:
        powers, numbers = numpy.ones(size, numpy.int64), numpy.arange(1, size + 1)
        for bit in f"{exponent:b}":
            powers = powers * powers % p
            powers = powers * numbers % p if bit == "1" else powers
    else:
        powers = numpy.fromiter((pow(x, exponent, p) for x in range(1, size + 1)), numpy.int64)
    omega = -prime.a * pow(prime.b, -1, p) % p
    return (powers == 1) + _OMEGA * (powers == omega) + _OMEGA**2 * (powers == omega * omega % p)


@lru_cache(maxsize=4096)
def gauss_branch(p: int) -> int:
    """Return the j for which g(pi) is omega^j times the principal cube root of -p pi.

    Here pi is the last prime above the split prime p. Its Gauss sum is that of the Dirichlet
    character chi = (. / pi), and the cube is known. A rough value tells the root. It comes from
    about sqrt(p) terms of theta(x), the sum of chi(k) exp(-pi k^2 x / p), since

        g(pi) / sqrt(p) = theta(1/x) / (sqrt(x) conjugate(theta(x))).

    Any x will do at which theta is not close to zero.
    """
    prime = primes_above(p)[-1]
    principal = cmath.exp(1j * cmath.phase(-prime.a - prime.b * _OMEGA) / 3)
    for x in (1.0, 1.1, 1.25, 1.5, 2.0):
        character = _cubic_character(prime, int(sqrt(_THETA_CUTOFF * p * x / pi)) + 1)
        squares = numpy.arange(1.0, len(character) + 1) ** 2 * (-pi / p)
        top, bottom = ((character * numpy.exp(squares * y)).sum() for y in (1 / x, x))
        if abs(bottom) > 1e-3 * p**0.25:
            ratio = top / (sqrt(x) * bottom.conjugate() * principal)
            for j in range(3):
                if abs(ratio - _OMEGA**j) < 1e-2:
                    return j
    raise ArithmeticError(f"the theta series modulo {p} does not determine the Gauss sum")


class Factored(NamedTuple):
    """A tuple c, with the product of its norms, and the orders k of each of its primes."""

    norm: int
    c: tuple[Pair, ...]
    primes: tuple[tuple[Prime, Exponents], ...]
    #: The exponent of omega in the product of the (P / R)^B(k_P, k_R).
    exponent: int

    @classmethod
    def one(cls, rank: int) -> Factored:
        """Return the tuple without primes."""
        return cls(1, ((1, 0),) * rank, (), 0)

    def extended(self, lattice: RootLattice, prime: Prime, k: Exponents) -> Factored:
        """Return the tuple with one more prime."""
        c, exponent = list(self.c), self.exponent
        for i, order in enumerate(k):
            for _ in range(order):
                c[i] = times(c[i], prime.pair)
        for other, orders in self.primes:
            if power := lattice.bilinear(k, orders) % 3:
                exponent += power * prime.symbol(other.pair)
        norm = self.norm * prime.norm ** sum(k)
        return Factored(norm, tuple(c), (*self.primes, (prime, k)), exponent % 3)


def tuples_by_largest_prime(
    lattice: RootLattice, bound: int, small: Sequence[int], largest: Sequence[int]
) -> tuple[dict[int, int], list[Factored]]:
    """Return the Gauss branches of ``largest``, and the tuples whose last prime is above those.

    The norms of the tuples go up to ``bound``. So their other primes have norms up to its square
    root, and lie above the rational primes in ``small``.
    """
    smaller = sorted(prime for p in small for prime in primes_above(p))

    @lru_cache
    def vectors(degree: int) -> list[Exponents]:
        return list(Region((degree,) * lattice.rank, degree).points())[1:]

    def multiples(start: Factored, prime: Prime) -> Iterator[Factored]:
        degree = next(d for d in count() if start.norm * prime.norm ** (d + 1) > bound)
        for k in vectors(degree):
            yield (x := start.extended(lattice, prime, k))
            for other in smaller:
                if other >= prime or x.norm * other.norm > bound:
                    break
                yield from multiples(x, other)

    one = Factored.one(lattice.rank)
    found = [x for p in largest for prime in primes_above(p) for x in multiples(one, prime)]
    return {p: gauss_branch(p) for p in largest if p % 3 == 1}, found
