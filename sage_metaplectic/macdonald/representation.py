"""The metaplectic representation of the double affine Hecke algebra of GL_r.

Where the field is one of rational functions, a polynomial keeps one denominator for all its
coefficients. So the operators add and multiply polynomials, and take no greatest common divisors.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from sage.rings.fraction_field import FractionField_generic

from ..kernel import Exponents, sizes
from ..rings.conversion import MAX_SAGE_DEGREE
from ..rings.evaluation import power
from ..support.limits import require_memory
from .values import Values

Key = TypeVar("Key")


class Polynomial(NamedTuple):
    """The sum of ``numerators[mu] * x^mu``, over the denominator."""

    numerators: dict[Exponents, Any]
    denominator: Any


def swap(mu: Exponents, i: int) -> Exponents:
    """Return s_i mu."""
    return (*mu[: i - 1], mu[i], mu[i - 1], *mu[i + 1 :])


class Representation:
    """The operators T_i, omega and Y_i for some values of the parameters."""

    def __init__(self, values: Values) -> None:
        self.field, self.q, self.v, self.g = values
        self.n = len(self.g)
        self.has_fractions = isinstance(self.field, FractionField_generic) and self.field.is_exact()

    def over_one_denominator(self, scalars: Mapping[Key, Any]) -> tuple[dict[Key, Any], Any]:
        """Return the numerators of some elements of the field, and their common denominator."""
        if not self.has_fractions:
            return dict(scalars), self.field.one()
        common = self.field.ring().one()
        for denominator in {x.denominator() for x in scalars.values()}:
            common = common.lcm(denominator)
        return {k: x.numerator() * (common // x.denominator()) for k, x in scalars.items()}, common

    def polynomial(self, coefficients: Mapping[Exponents, Any]) -> Polynomial:
        """Return the polynomial with these coefficients in the field."""
        return Polynomial(*self.over_one_denominator(coefficients))

    def coefficients(self, f: Polynomial) -> dict[Exponents, Any]:
        """Return the coefficients in the field."""
        if not self.has_fractions:
            return dict(f.numerators)
        return {mu: self.field(c, f.denominator) for mu, c in f.numerators.items()}

    def cancel(self, f: Polynomial) -> Polynomial:
        """Remove the factor that the denominator shares with all the numerators."""
        if not self.has_fractions:
            return f
        size = sum(c.number_of_terms() for c in f.numerators.values())
        require_memory(3 * size * sizes.MACDONALD_TERM, f"A Macdonald polynomial of {size} terms")
        common = f.denominator
        for c in sorted(f.numerators.values(), key=lambda c: c.number_of_terms()):
            common = common.gcd(c)
            if common.is_constant():
                return f
        numerators = {mu: c // common for mu, c in f.numerators.items()}
        return Polynomial(numerators, f.denominator // common)

    def power_of_q(self, k: int) -> Any:
        """Return q^(n k)."""
        if self.has_fractions and self.n * abs(k) > MAX_SAGE_DEGREE:
            if not (self.q.numerator() * self.q.denominator()).is_constant():
                raise ValueError(
                    f"this needs q^{self.n * k}, and the exponents of Sage's polynomials end at "
                    f"{MAX_SAGE_DEGREE}. Give q a value, or choose smaller exponents of x."
                )
        return power(self.q, self.n * k, "q")

    def _strings(self, f: Polynomial, i: int) -> Iterator[tuple[Exponents, Any]]:
        """Yield the terms of the part of T_i f that has the factor 1 - v, without that factor.

        With k = floor(s / n), the term x^mu gives x^(mu - j n alpha) for 1 <= j <= k, or minus
        that for k < j <= 0. On each line these are running sums of what starts and ends there.
        """
        n = self.n
        lines: dict[tuple[Exponents, int, int, Exponents], dict[int, Any]] = {}
        for mu, c in f.numerators.items():
            a, b = mu[i - 1 : i + 1]
            if k := (a - b) // n:
                jumps = lines.setdefault((mu[: i - 1], a + b, a % n, mu[i + 1 :]), {})
                jumps[a - k * n] = jumps.get(a - k * n, 0) + c
                jumps[a] = jumps.get(a, 0) - c
        count = len(f.numerators) + sum((max(x) - min(x)) // n for x in lines.values())
        require_memory(count * sizes.MACDONALD_MONOMIAL, f"A polynomial of {count} monomials in x")
        for (left, total, _, right), jumps in lines.items():
            running = 0
            for start, stop in pairwise(sorted(jumps)):
                running += jumps[start]
                for a in range(start, stop, n):
                    yield (*left, a, total - a, *right), running

    def hecke(self, f: Polynomial, i: int, shift: Any = 0, scale: Any = 1) -> Polynomial:
        """Return ``scale * (T_i + shift) f``."""
        residues = {(mu[i] - mu[i - 1]) % self.n for mu in f.numerators}
        wanted: dict[str | int, Any] = {"string": 1 - self.v, "shift": self.field(shift)}
        wanted |= {a: -self.g[a] for a in residues}
        scalars, denominator = self.over_one_denominator({k: scale * x for k, x in wanted.items()})
        terms = {mu: scalars["string"] * c for mu, c in self._strings(f, i)}
        for mu, c in f.numerators.items():
            reflected = swap(mu, i)
            terms[reflected] = terms.get(reflected, 0) + scalars[(mu[i] - mu[i - 1]) % self.n] * c
            terms[mu] = terms.get(mu, 0) + scalars["shift"] * c
        numerators = {mu: c for mu, c in terms.items() if not c.is_zero()}
        return Polynomial(numerators, f.denominator * denominator)

    def omega(self, f: Polynomial, last: int = 0, lift: int = 0) -> Polynomial:
        """Return ``q^(n last) x_1^lift omega f``."""
        powers = {k: self.power_of_q(last - k) for k in {mu[-1] for mu in f.numerators}}
        scalars, denominator = self.over_one_denominator(powers)
        terms = {(mu[-1] + lift, *mu[:-1]): scalars[mu[-1]] * c for mu, c in f.numerators.items()}
        return Polynomial(terms, f.denominator * denominator)

    def cherednik(self, f: Polynomial, i: int, r: int) -> Polynomial:
        """Return Y_i f, in which v / T_j = T_j + 1 - v."""
        for j in range(i, r):
            f = self.hecke(f, j)
        f = self.omega(f)
        for j in range(1, i):
            f = self.hecke(f, j, 1 - self.v)
        return f

    def crossing(self, s: int) -> Any:
        """Return the coefficient of x^(s_i mu) in T_i x^mu, where s = mu_i - mu_(i+1)."""
        return self.field.one() if s > 0 and s % self.n == 0 else -self.g[-s % self.n]

    def eigenvalue(self, mu: Exponents, i: int) -> Any:
        """Return the coefficient of x^mu in Y_i x^mu: mu_i crosses each other entry once."""
        entry = mu[i - 1]
        others = [*(x for x in mu[: i - 1] if x != entry), *mu[i:]]
        return self.power_of_q(-entry) * self.field.prod(self.crossing(entry - x) for x in others)
