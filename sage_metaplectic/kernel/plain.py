"""Polynomials as dictionaries, and the operator step as its formula reads.

This is the compiled kernel's reference in the tests. It also holds small polynomials, and takes
over when something outgrows a machine word or when there is no compiler.

The Gauss sum ring is a Laurent ring, since g(a) g(n - a) is v or -v. So a monomial in normal form
is ``(weight, gauss, k)``, for z^weight times v^k times the product of g(a)^e over the pairs
``(a, e)`` of ``gauss``. These have 0 < a <= n/2 increasing and e non-zero, and e = 1 for
a = n/2.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, partial
from itertools import accumulate, chain, pairwise
from math import gcd
from operator import add, mul, neg, sub
from typing import NamedTuple, Protocol

from . import budget, sizes

Exponents = tuple[int, ...]
Gauss = tuple[tuple[int, int], ...]
Monomial = tuple[Exponents, Gauss, int]

#: A polynomial, from monomials to non-zero integers. It is never changed once it is returned.
Plain = dict[Monomial, int]


class Relation(Protocol):
    """Whatever has a degree and a sign, which fix the rule g(a) g(-a) = sign^a v."""

    @property
    def n(self) -> int:
        """The period of g."""

    @property
    def sign(self) -> int:
        """The value of the character at -1. It is 1 unless n is even."""


class Reflection(NamedTuple):
    """A simple root alpha with its coroot, the norm Q(alpha), and the degree n of the cover.

    With the sign -1 the step needs a ``cocycle``: a linear form that is odd on alpha.
    """

    root: Exponents
    coroot: Exponents
    norm: int
    n: int
    sign: int = 1
    cocycle: Exponents = ()

    @property
    def period(self) -> int:
        """The integer n_alpha."""
        return self.n // gcd(self.n, self.norm)

    def pairing(self, weight: Exponents) -> int:
        """Return the pairing of a weight with the coroot."""
        return sum(map(mul, weight, self.coroot))

    def move(self, weight: Exponents, times: int) -> Exponents:
        """Return ``weight + times * alpha``."""
        return tuple([x + times * a for x, a in zip(weight, self.root, strict=True)])

    def dot(self, weight: Exponents) -> Exponents:
        """Return the reflection of a weight in the wall through -rho."""
        return self.move(weight, -self.pairing(weight) - 1)


class Congruences(NamedTuple):
    """The sublattice on which each linear form vanishes modulo its modulus."""

    forms: tuple[Exponents, ...]
    moduli: tuple[int, ...]

    def number(self, weight: Exponents) -> int:
        """Return the number of a weight's coset: its residues, as the digits of an integer."""
        number = 0
        for form, modulus in zip(self.forms, self.moduli, strict=True):
            number = number * modulus + sum(map(mul, form, weight)) % modulus
        return number

    def residues(self, number: int) -> tuple[int, ...]:
        """Return the residues of the coset with this number."""
        digits = []
        for modulus in reversed(self.moduli):
            number, digit = divmod(number, modulus)
            digits.append(digit)
        return tuple(reversed(digits))


def require_terms(count: int, rank: int) -> None:
    """Raise ``MemoryError`` if a dictionary of this many terms would break the budget."""
    budget.require(count * sizes.plain_term(rank), f"a polynomial of {count} terms in plain Python")


def product_sign(relation: Relation, a: int) -> int:
    """Return g(a) g(-a) / v, for an ``a`` that n does not divide."""
    return relation.sign if a % 2 else 1


def gauss_sum(relation: Relation, a: int, e: int = 1) -> tuple[int, Gauss, int]:
    """Return g(a)^e in normal form, for e non-zero: a sign, a Gauss monomial and a power of v."""
    n = relation.n
    a %= n
    if a == 0:
        return -1 if e % 2 else 1, (), e
    if 2 * a == n:
        pairs, odd = divmod(e, 2)
        return product_sign(relation, a * pairs), ((a, 1),) if odd else (), pairs
    return (1, ((a, e),), 0) if 2 * a < n else (product_sign(relation, a * e), ((n - a, -e),), e)


def multiply_gauss(relation: Relation, left: Gauss, right: Gauss) -> tuple[int, Gauss, int]:
    """Return the product of two Gauss monomials: a sign, a Gauss monomial and a power of v."""
    if not left or not right:
        return 1, left or right, 0
    exponents = dict(left)
    for a, e in right:
        exponents[a] = exponents.get(a, 0) + e
    sign, carry = 1, 0
    if 2 * a == relation.n and exponents[a] == 2:
        sign, carry, exponents[a] = product_sign(relation, a), 1, 0
    return sign, tuple(sorted(item for item in exponents.items() if item[1])), carry


def positive_powers(relation: Relation, gauss: Gauss, power: int) -> tuple[int, Gauss, int]:
    """Write a Gauss monomial times v^power as on paper, with g(n - a) and not 1/g(a)."""
    factors = sorted((a, e) if e > 0 else (relation.n - a, -e) for a, e in gauss)
    sign = product_sign(relation, sum(a * e for a, e in gauss if e < 0))
    return sign, tuple(factors), power + sum(e for _, e in gauss if e < 0)


def invert(relation: Relation, unit: Plain) -> Plain:
    """Return the inverse of plus or minus a monomial."""
    (((weight, gauss, power), sign),) = unit.items()
    if gauss:
        inverse = tuple([(a, e if 2 * a == relation.n else -e) for a, e in gauss])
        turn, _, carry = multiply_gauss(relation, gauss[-1:], inverse[-1:])
        sign, gauss, power = sign * turn, inverse, power + carry
    return {(tuple(map(neg, weight)), gauss, -power): sign}


def collect(terms: Iterable[tuple[Monomial, int]]) -> Plain:
    """Return the sum of terms, within the memory budget."""
    result: Plain = {}
    next_check = 1 << 12
    for monomial, coefficient in terms:
        total = result.get(monomial, 0) + coefficient
        if total:
            result[monomial] = total
            if len(result) == next_check:
                next_check += next_check // 8
                require_terms(next_check, len(monomial[0]))
        else:
            result.pop(monomial, None)
    return result


def linear_combination(relation: Relation, pairs: Iterable[tuple[Plain, Plain]]) -> Plain:
    """Return the sum of f * a over the pairs."""
    return collect(
        ((tuple(map(add, weight, shift)), product, k + l + carry), sign * c * d)
        for f, a in pairs
        for (shift, factor, l), d in a.items()
        for (weight, gauss, k), c in f.items()
        for sign, product, carry in [multiply_gauss(relation, gauss, factor)]
    )


def step(f: Plain, alpha: Reflection, inverse: bool = False) -> Plain:
    """Return T f, or with ``inverse`` the polynomial v T^-1 f = (T + 1 - v) f.

    With m the pairing of lambda with the coroot, p = n_alpha and k = floor(m / p)::

        T z^lambda = e g(-Q(alpha) (m + 1)) z^(lambda - (m + 1) alpha)
                     + (1 - v) * sum of z^(lambda - j p alpha) for 1 <= j <= k
                     - (1 - v) * sum of z^(lambda - j p alpha) for k < j <= 0

    Here e is the sign to the power Q(alpha) (m + 1) <lambda, cocycle>. The coefficients of ``f``
    may lie in any ring.
    """

    def terms() -> Iterable[tuple[Monomial, int]]:
        parts: dict[tuple[Gauss, int], dict[Exponents, int]] = {}
        for (weight, gauss, power), c in f.items():
            parts.setdefault((gauss, power), {})[weight] = c
            m = alpha.pairing(weight)
            a = -alpha.norm * (m + 1)
            e = product_sign(alpha, a * sum(map(mul, weight, alpha.cocycle)))
            sign, factor, shift = gauss_sum(alpha, a)
            turn, product, carry = multiply_gauss(alpha, gauss, factor)
            image = alpha.move(weight, -m - 1), product, power + shift + carry
            yield image, c if e * sign == turn else -c
        for (gauss, power), part in parts.items():
            for origin, line in lines(part, alpha).items():
                for place, c in strings(line, alpha.pairing(origin), alpha, inverse):
                    weight = alpha.move(origin, place)
                    yield (weight, gauss, power), c
                    yield (weight, gauss, power + 1), -c

    return collect(terms())


def lines(f: Mapping[Exponents, int], alpha: Reflection) -> dict[Exponents, dict[int, int]]:
    """Sort coefficients by ``[origin][j]``, for origin + j alpha. An origin pairs to 0 or 1."""
    result: dict[Exponents, dict[int, int]] = defaultdict(dict)
    coroot, multiple = alpha.coroot, cache(partial(alpha.move, (0,) * len(alpha.root)))
    for weight, c in f.items():
        place = sum(map(mul, weight, coroot)) // 2
        result[tuple(map(sub, weight, multiple(place)))][place] = c
    return result


def strings(
    line: Mapping[int, int], start: int, alpha: Reflection, inverse: bool
) -> Iterable[tuple[int, int]]:
    """Yield by place the two sums of :func:`step` on a line, whose origin has m = ``start``."""
    period, first = alpha.period, 0 if inverse else 1
    classes: dict[int, dict[int, int]] = defaultdict(dict)
    for place, c in line.items():
        if (k := (start + 2 * place) // period) + 1 != first:
            jumps = classes[place % period]
            low, high = place - k * period, place - (first - 1) * period
            jumps[low] = jumps[low] + c if low in jumps else c
            jumps[high] = jumps[high] - c if high in jumps else -c
    return chain.from_iterable(_running_sums(x, period, len(alpha.root)) for x in classes.values())


def _running_sums(jumps: dict[int, int], period: int, rank: int) -> Iterable[tuple[int, int]]:
    """Return the places and values of a sum of strings on one line, given where its value jumps."""
    places = sorted(jumps)
    totals = accumulate(map(jumps.__getitem__, places[:-1]))
    if places[-1] - places[0] == period * (len(places) - 1):  # it jumps everywhere
        return zip(places, totals, strict=False)
    runs = [(*ends, c) for ends, c in zip(pairwise(places), totals, strict=True) if c]
    require_terms(2 * sum(stop - start for start, stop, _ in runs) // period, rank)
    return ((place, c) for start, stop, c in runs for place in range(start, stop, period))


def split(f: Plain, congruences: Congruences) -> dict[int, Plain]:
    """Return the terms of each coset that occurs, by its number."""
    pieces: dict[int, Plain] = {}
    for monomial, coefficient in f.items():
        pieces.setdefault(congruences.number(monomial[0]), {})[monomial] = coefficient
    return pieces
