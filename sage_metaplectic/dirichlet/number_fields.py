"""The rationals for n = 2, the Eisenstein field for n = 3, and the Gaussian field for n = 4.

The primes that divide n are left out. The c_i are the odd positive integers, or the *primary*
ones of the field: those that are 1 modulo 3, or modulo (1 + i)^3. The coordinates of an integer
are those in the powers of zeta = exp(2 pi i / n).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import comb, factorial
from operator import attrgetter
from typing import Any, NamedTuple

from sage.libs.pari import pari
from sage.rings.complex_double import CDF
from sage.rings.fast_arith import prime_range
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.number_field.order import Order
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR, RealNumber
from sage.structure.element import RingElement, parent

from ..kernel import Exponents
from ..support import arguments
from .dirichlet_characters import Character
from .global_field import GlobalField, Prime
from .radicals import RadicalGaussSums

#: A composite norm is factored if it has at most this many bits after trial division.
_FACTORED_BITS = 170

#: The primes whose residue fields are kept at hand.
_REMEMBERED = 1 << 12


def roots_of_unity_in(ring: Any) -> int | None:
    """Return the n of the rationals, the Eisenstein or the Gaussian field, or of an order of it."""
    if ring is ZZ:
        return 2
    field = ring.number_field() if isinstance(ring, Order) else ring
    if isinstance(field, NumberField) and field.is_absolute() and field.degree() <= 2:
        return {1: 2, -3: 3, -4: 4}.get(field.discriminant())
    return None


def number_field(field: NumberField) -> Rationals | ImaginaryQuadraticField:
    """Return the global field of one of Sage's, for which :func:`roots_of_unity_in` has an n."""
    n = roots_of_unity_in(field)
    return ImaginaryQuadraticField(field, n) if n in _CYCLOTOMIC else Rationals()


def _rational_factors(norm: Integer, name: str) -> Iterator[tuple[int, int]]:
    """Yield the primes of a norm with their orders, unless to find them is hopeless."""
    for part, order in norm.factor(limit=10**6):
        part, power = part.perfect_power()
        if part.nbits() > _FACTORED_BITS and not part.is_pseudoprime():
            raise ValueError(
                f"{name} is out of reach: its norm has a composite factor of {part.ndigits()} "
                "digits. Choose a c with smaller primes."
            )
        yield from ((int(p), int(e * power * order)) for p, e in part.factor(proof=False))


class _NumberField(GlobalField):
    """A number field in which about ``density`` times X of the c have a norm up to X."""

    density: float

    def count(self, rank: int, bound: int) -> RealNumber:
        total, first = RR.one(), self.density * RR(bound)
        for j in range(1, rank + 1):  # the number of entries that are not 1
            if 3**j <= bound:
                room = self.density * (RR(bound) / 3**j).log()
                total += comb(rank, j) * first * room ** (j - 1) / factorial(j - 1)
        return total

    def gauss_sums(self, precision: int | None) -> RadicalGaussSums:
        return RadicalGaussSums(self, precision)


class Rationals(_NumberField):
    """The rationals, with Jacobi's symbol and the additive character exp(2 pi i x)."""

    n, integers, identity, density = 2, ZZ, "Q", 1 / 2
    name, latex_name = "the integers", r"\Bold{Z}"

    def element(self, a: int) -> Integer:
        """Return the integer with this coordinate."""
        return ZZ(a)

    def read(self, x: Any, name: str) -> Integer:
        if isinstance(parent(x), NumberField | Order) and x in QQ:
            x = QQ(x)
        if not (m := arguments.integer(x, name)):
            raise ValueError(f"{name} must be an integer that is not zero")
        return ZZ(m)

    def coordinates(self, x: Integer) -> Exponents:
        return (int(x),)

    def primes(self, bound: int) -> list[Prime]:
        return [Prime(int(p), p) for p in prime_range(3, max(3, bound + 1))]

    def factor(self, c: Integer, name: str) -> list[tuple[Prime, int]]:
        if c < 0 or c % 2 == 0:
            raise ValueError(f"{name} must be odd and positive, not {c}")
        return [(Prime(p, ZZ(p)), order) for p, order in _rational_factors(c, name)]

    def symbol(self, a: Integer, prime: Prime) -> int | None:
        return {1: 0, -1: 1}.get(a.kronecker(prime.generator))


class _Cyclotomic(NamedTuple):
    """What sets the Eisenstein and the Gaussian field apart."""

    adjective: str
    latex_name: str
    #: The trace of zeta, and the rational prime that ramifies.
    trace: int
    ramified: int
    #: The primary integers are 1 modulo this, and have these coordinates modulo n.
    modulus: str
    primary: tuple[Exponents, ...]
    density: float


_CYCLOTOMIC = {
    3: _Cyclotomic("Eisenstein", r"\Bold{Z}[\omega]", -1, 3, "3", ((1, 0),), 0.4031),
    4: _Cyclotomic("Gaussian", r"\Bold{Z}[i]", 0, 2, "(1 + i)^3", ((1, 0), (3, 2)), 0.3927),
}


class ImaginaryQuadraticField(_NumberField):
    """The Eisenstein or the Gaussian field, with the additive character exp(2 pi i Tr x).

    The elements lie in ``field``, which is any of Sage's models of it. If that has no complex
    embedding, its generator is taken to lie in the upper half plane.
    """

    def __init__(self, field: NumberField, n: int) -> None:
        self.field, self.n, self.identity, self._kind = field, n, n, _CYCLOTOMIC[n]
        self.name, self.latex_name = f"the {self._kind.adjective} integers", self._kind.latex_name
        self.integers, self.density = field.ring_of_integers(), self._kind.density
        is_upper = not CDF.has_coerce_map_from(field) or CDF(field.gen()).imag() > 0
        roots = (x for x in field.roots_of_unity() if x.multiplicative_order() == n)
        self._one = self.integers.one()
        self._zeta = self.integers(next(x for x in roots if (x[1] > 0) == is_upper))
        self._norm_form = pari.Qfb(1, self._kind.trace, 1)
        self._residues = lru_cache(_REMEMBERED)(self._residue_field)
        self._coordinates = lru_cache(_REMEMBERED)(self._solve_for_coordinates)

    def element(self, a: int, b: int) -> RingElement:
        """Return a + b zeta."""
        return self._one * a + self._zeta * b

    def read(self, x: Any, name: str) -> RingElement:
        noun, ring = f"{'an' if self.n == 3 else 'a'} {self._kind.adjective} integer", parent(x)
        is_foreign = not self.field.has_coerce_map_from(ring)
        if isinstance(x, bool) or (is_foreign and roots_of_unity_in(ring) != self.n):
            raise TypeError(
                f"{name} must be {noun}, and {x!r} lies in {ring}. "
                "Use the ring Z.integers(), or give its field as the base."
            )
        model = ImaginaryQuadraticField(ring.fraction_field(), self.n) if is_foreign else self
        x = model.field(x)
        if not x or not x.is_integral():
            raise ValueError(f"{name} must be {noun} that is not zero, not {x}")
        return self.element(*model.coordinates(model.integers(x)))

    def coordinates(self, x: RingElement) -> Exponents:
        return self._coordinates(x)

    def _solve_for_coordinates(self, x: RingElement) -> Exponents:
        """Return the coordinates of x, from the traces of x and of x zeta."""
        t, first, second = self._kind.trace, int(x.trace()), int((x * self._zeta).trace())
        b = (t * first - 2 * second) // (4 - t * t)
        return (first - t * b) // 2, b

    def _primary(self, a: int, b: int) -> Exponents:
        """Return the primary associate of an integer that is coprime to n."""
        while True:
            for sign in (1, -1):
                if (sign * a % self.n, sign * b % self.n) in self._kind.primary:
                    return sign * a, sign * b
            a, b = -b, a + self._kind.trace * b  # times zeta

    def _primes_above(self, p: int) -> list[Prime]:
        """Return the primes above a rational prime that does not divide n."""
        if p % self.n != 1:
            return [Prime(p * p, self.element(-p, 0))]
        a, b = self._primary(*map(int, self._norm_form.qfbsolve(p)))
        conjugates = (a, b), (a + self._kind.trace * b, -b)
        return [Prime(p, self.element(*x)) for x in sorted(conjugates)]

    def primes(self, bound: int) -> list[Prime]:
        below = (p for p in map(int, prime_range(bound + 1)) if p % self.n == 1 or p * p <= bound)
        primes = (x for p in below if self.n % p for x in self._primes_above(p))
        return sorted(primes, key=attrgetter("norm"))

    def factor(self, c: RingElement, name: str) -> list[tuple[Prime, int]]:
        rule, norm = f"{name} must be 1 modulo {self._kind.modulus}", ZZ(c.norm())
        if norm % self._kind.ramified == 0:
            raise ValueError(f"{rule}, and {c} is not even coprime to {self._kind.ramified}")
        if (associate := self.element(*self._primary(*self.coordinates(c)))) != c:
            raise ValueError(f"{rule}, not {c}; its associate {associate} is")
        primes = (x for p, _ in _rational_factors(norm, name) for x in self._primes_above(p))
        return [(prime, order) for prime in primes if (order := self.remove(c, prime)[0])]

    def _residue_field(self, prime: Prime) -> tuple[int, Any, dict[Any, int]]:
        """Return p, the residue of zeta, and the exponents of its powers.

        Residues are integers at a split prime, and else elements of PARI's field of order p^2.
        """
        a, b = self._coordinates(prime.generator)
        if b:
            p, zeta = prime.norm, -a * pow(b, -1, prime.norm) % prime.norm
            return p, zeta, {pow(zeta, j, p): j for j in range(self.n)}
        zeta = (pari.Pol([1, -self._kind.trace, 1]) * pari.Mod(1, -a)).ffgen()
        return -a, zeta, {zeta**j: j for j in range(self.n)}

    def symbol(self, a: RingElement, prime: Prime) -> int | None:
        (p, zeta, exponents), (x, y) = self._residues(prime), self._coordinates(a)
        residue, cofactor = x + y * zeta, (prime.norm - 1) // self.n
        return exponents.get(pow(residue, cofactor, p) if p == prime.norm else residue**cofactor)

    def characters(self, primes: Sequence[Prime]) -> list[Character]:
        """Return the residue symbol of that prime above each split p which has b > 0."""
        residues = (self._residues(x) for x in primes if self._coordinates(x.generator)[1] > 0)
        return [Character(p, self.n, zeta) for p, zeta, _ in residues]
