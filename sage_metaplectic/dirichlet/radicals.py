"""Gauss sums over the rationals, the Eisenstein field and the Gaussian field, as radicals.

Let chi be the residue symbol of a prime P, of norm N, and write G(a) = N g(a) for the classical
Gauss sums modulo P. The n-th power of G(1) lies in Q(zeta), and so does G(1)^a / G(a):

    G(1)^2 = chi(-1) N for n = 2,      G(1)^n = N (-P)^(n - 2) for n = 3 and 4,
    G(1)^2 / G(2) = -chi(-1) P, the Jacobi sum, for n = 3 and 4.

So each coefficient of a series is an element of Q(zeta), times a power of one n-th root for each
rational prime. It remains to know which root. Over the rationals Gauss found the principal one,
and at an inert prime Stickelberger found an integer. At a split prime a rough value tells.
"""

from __future__ import annotations

from cmath import phase
from dataclasses import dataclass
from functools import cache
from math import pi, prod
from typing import NamedTuple

from sage.rings.complex_mpfr import ComplexField, ComplexNumber
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ..rings import plain_terms
from .dirichlet_characters import MAX_MODULUS, Character
from .global_field import GlobalField, Prime

_GUARD_BITS = 40


@dataclass(slots=True)
class Radical:
    """An element of Q(zeta), times the root of each rational prime p to a power: pairs (p, e)."""

    coefficient: RingElement
    powers: tuple[tuple[int, int], ...] = ()

    def __mul__(self, other: Radical) -> Radical:
        return Radical(self.coefficient * other.coefficient, self.powers + other.powers)

    def __bool__(self) -> bool:
        return bool(self.coefficient)


class _Root(NamedTuple):
    """The Gauss sum of a Dirichlet character modulo p, and its n-th power."""

    character: Character
    power: RingElement


class RadicalGaussSums:
    """The ``GaussSums`` of a number field, for results in ``QQbar`` or with a precision."""

    def __init__(self, field: GlobalField, precision: int | None) -> None:
        self._field, self._n = field, field.n
        self._known: dict[Character, complex] = {}
        self._rounded = ComplexField(precision) if precision else None
        self._wide = ComplexField((precision or 0) + _GUARD_BITS)
        zeta = QQ(-1) if field.n == 2 else CyclotomicField(field.n).gen()
        #: Sage's ``parts`` of a number are its coordinates in 1 and this square root.
        self._surd = self._wide({2: 1, 3: -3, 4: -1}[field.n]).sqrt()
        self._units = [zeta**j for j in range(field.n)]
        self._wide_units = list(map(self._complex, self._units))
        self.one = Radical(self._units[0])
        self._roots: dict[int, _Root] = {}
        self._wide_power = cache(self._numerical_power)

    def learn(self, rough: dict[Character, complex]) -> None:
        """Keep the rough Gauss sums of some characters, so as not to compute them here."""
        self._known |= rough

    def _gauss_sum(self, prime: Prime) -> tuple[RingElement, int, RingElement]:
        """Return u and s with G(1) = u root^s, for the root of p, and the Jacobi sum."""
        field, n, norm, one = self._field, self._n, prime.norm, self._units[0]
        sign = field.sign(prime)
        if n == 2:
            self._roots[norm] = _Root(Character(norm, n, norm - 1), one * sign * norm)
            return one, 1, one
        a, b = field.coordinates(prime.generator)
        generator = self._units[1] * b + one * a
        jacobi_sum = -sign * generator
        if not b:  # the prime is -p, and G(1) is p or -p
            is_negated = n == 4 and -a % 8 == 3
            return (-jacobi_sum if is_negated else jacobi_sum), 0, jacobi_sum
        trace = field.integers.one() * int(generator.trace())
        if norm not in self._roots:  # the root belongs to the conjugate with b > 0
            [character] = field.characters([prime, Prime(norm, trace - prime.generator)])
            upper = generator if b > 0 else one * generator.trace() - generator
            self._roots[norm] = _Root(character, (-upper) ** (n - 2) * norm)
        # On the integers d, the additive character modulo P is exp(2 pi i Tr(P) d / p).
        unit = self._units[-field.remove(trace, prime)[1]]
        return (unit, 1, jacobi_sum) if b > 0 else (unit * sign * norm, -1, jacobi_sum)

    def at(self, prime: Prime, h: RingElement, weight: int) -> Radical:
        """Return the value at a prime of a coefficient of a p-part."""
        unit, step, jacobi_sum = self._gauss_sum(prime)
        root_power = self._roots[prime.norm].power if step else self._units[0]
        norm, total = ZZ(prime.norm), self._units[0] * 0
        for (_, gauss, power), c in plain_terms(h).items():
            # The term has G(1)^first G(2)^second, which is G(1)^exponent / jacobi_sum^second.
            first, second = (dict(gauss).get(a, 0) for a in (1, 2))
            exponent = first + 2 * second
            whole = step * (exponent - weight) // self._n
            term = unit**exponent * root_power**whole * jacobi_sum**-second
            total += term * (c * norm ** -(power + first + second))
        return Radical(total, ((prime.norm, step * weight),))

    def _complex(self, x: RingElement) -> ComplexNumber:
        """Return an element of Q(zeta) as a complex number."""
        first, second = (0, x) if self._n == 2 else x.parts()
        return self._surd * second + first

    def _numerical_power(self, p: int, e: int) -> ComplexNumber:
        """Return a positive power of the root of a rational prime."""
        if e > 1:
            return self._wide_power(p, 1) * self._wide_power(p, e - 1)
        character, power = self._roots[p]
        if self._n == 2:
            return self._complex(power).sqrt()
        if p > MAX_MODULUS:
            raise ValueError(
                f"c has a prime factor of norm {p}, whose Gauss sum has {p - 1} terms, and the "
                "limit is 10^13. Choose a c with smaller primes."
            )
        rough = self._known.get(character) or character.gauss_sum()
        principal = self._complex(power).nth_root(self._n)
        turns = phase(rough / complex(principal)) * self._n / (2 * pi)
        if abs(turns - round(turns)) + abs(abs(rough) - 1) > 0.02:
            raise ArithmeticError(f"the theta series modulo {p} does not determine the Gauss sum")
        return principal * self._wide_units[round(turns)]

    def number(self, product: Radical, exponent: int) -> RingElement:
        """Return a radical times zeta^exponent, in ``QQbar`` or rounded."""
        n, factor = self._n, product.coefficient * self._units[exponent]
        if not factor:
            return (self._rounded or QQbar).zero()
        powers: dict[int, int] = {}
        for p, e in product.powers:
            whole, powers[p] = divmod(powers.get(p, 0) + e, n)
            if whole:
                factor *= self._roots[p].power ** whole
        value = self._complex(factor)
        for p, e in powers.items():
            if e:
                value *= self._wide_power(p, e)
        if self._rounded is not None:
            return self._rounded(value.real(), value.imag())
        if not any(powers.values()):
            return _algebraic(factor)
        power = factor**n * prod(self._roots[p].power ** e for p, e in powers.items() if e)
        roots = _algebraic(power).nth_root(n, all=True)
        return min(roots, key=lambda root: abs(self._wide(root) - value))


def _algebraic(x: RingElement) -> RingElement:
    """Return an element of Q(zeta) in ``QQbar``, as a rational number if it is one."""
    return QQbar(QQ(x) if x in QQ else x)
