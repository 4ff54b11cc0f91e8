"""The value of H(c; m) over the Eisenstein integers, from the primes of c.

It is an element of Q(omega) times powers of cubic Gauss sums, one for each split rational prime:
g(conjugate of pi) = p / g(pi) and g(pi)^3 = -p pi, while an inert prime has g(-p) = p.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import QQbar

from ..kernel import Exponents, Plain
from ..roots.cover_datum import CoverDatum
from ..roots.coxeter import dot
from . import coefficients
from .eisenstein_primes import MAX_PRIME, Factored, Pair, Prime, gauss_branch, primes_above
from .root_lattice import root_lattice

_GUARD_BITS = 40


class EisensteinValues:
    """The coefficients of one series, in ``QQbar`` or with a precision.

    ``branches`` takes the results of ``gauss_branch`` that were computed elsewhere.
    """

    def __init__(self, cover: CoverDatum, twist: Sequence[Pair], precision: int | None) -> None:
        self._cover, self._norms, self._twist = cover, root_lattice(cover).norms, twist
        self._ring = QQbar if precision is None else ComplexField(precision)
        self._wide = ComplexField((precision or 0) + _GUARD_BITS)
        self._field = CyclotomicField(3)
        self._omega, self._wide_omega = self._field.gen(), self._wide.zeta(3)
        self._local, self._formal = cache(self._at_prime), cache(self._p_part_terms)
        self._gauss_sum = cache(self._numerical_gauss_sum)
        self.branches: dict[int, int] = {}

    def _p_part_terms(self, labels: Exponents, k: Exponents) -> Plain:
        return coefficients.coefficient(self._cover, labels, k).plain_terms()

    def _cube(self, p: int) -> Any:
        """Return the cube of the Gauss sum of the last prime above p."""
        prime = primes_above(p)[-1]
        return -p * (prime.a + prime.b * self._omega)

    def _complex(self, x: Any) -> Any:
        """Return an element of Q(omega) as a complex number."""
        return self._wide_omega * x[1] + x[0]

    def _numerical_gauss_sum(self, p: int) -> Any:
        if p > MAX_PRIME:
            raise ValueError(
                f"c has a prime factor of norm {p}, whose Gauss sum has {p - 1} terms, and the "
                "limit is 10^13. Choose a c with smaller primes."
            )
        branch = self.branches[p] if p in self.branches else gauss_branch(p)
        return self._complex(self._cube(p)).nth_root(3) * self._wide_omega**branch

    def _at_prime(self, prime: Prime, k: Exponents) -> tuple[Any, int]:
        """Return the factor of one prime: an element of Q(omega), and a power of a Gauss sum."""
        labels, rests = zip(*map(prime.remove, self._twist), strict=True)
        norm, p, total = ZZ(prime.norm), ZZ(prime.p), self._field.zero()
        sign = (prime.b > 0) - (prime.b < 0)
        weight = sign * dot(k, self._norms) % 3  # all terms have this power, modulo 3
        for (_, gauss, power), c in self._formal(labels, k).items():
            e = gauss[0][1] if gauss else 0
            term = c * norm ** (-power - e) * (1 if sign > 0 else p**e)
            total += term * self._cube(prime.p) ** (sign * e // 3) if sign else term
        pairs = zip(k, self._norms, rests, strict=True)
        exponent = sum(x * Q * prime.symbol(rest) for x, Q, rest in pairs if x)
        return total * self._omega ** (-exponent % 3), weight

    def __call__(self, c: Factored) -> Any:
        """Return H(c; m)."""
        factor, powers = self._omega**c.exponent, dict[int, int]()
        for prime, k in c.primes:
            local, weight = self._local(prime, k)
            factor, powers[prime.p] = factor * local, powers.get(prime.p, 0) + weight
            if powers[prime.p] >= 3:
                factor, powers[prime.p] = factor * self._cube(prime.p), powers[prime.p] - 3
        if not factor:
            return self._ring.zero()
        powers = {p: e for p, e in powers.items() if e}
        value = self._complex(factor)
        for p, e in powers.items():
            value *= self._gauss_sum(p) ** e
        if self._ring is not QQbar:
            return self._ring(value)
        if not powers:
            return _algebraic(factor)
        cube = factor**3 * self._field.prod(self._cube(p) ** e for p, e in powers.items())
        roots = _algebraic(cube).nth_root(3, all=True)
        return min(roots, key=lambda root: abs(self._wide(root) - value))


def _algebraic(x: Any) -> Any:
    """Return an element of Q(omega) in ``QQbar``."""
    return QQbar(x if x[1] else x[0])
