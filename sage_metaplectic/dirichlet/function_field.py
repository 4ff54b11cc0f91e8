"""The rational function field F_q(t), whose c_i and m_i are the monic polynomials."""

from __future__ import annotations

from functools import cache, partial
from math import comb
from typing import Any

from sage.categories.function_fields import FunctionFields
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import RationalField
from sage.rings.real_mpfr import RR, RealNumber
from sage.structure.element import RingElement, parent
from sage.structure.parent import Parent

from ..kernel import Exponents
from ..rings import GaussSumRing, ResidueField
from ..rings.finite_fields import coordinates, element, is_same_field, logarithm
from ..rings.point import Point
from ..rings.residue_field import gauss_sum_values
from ..support.threads import require_main_thread
from .global_field import GaussSums, GlobalField, Prime
from .root_lattice import Coefficients

#: Rounded Gauss sums have at least the first of these bits, and may be wrong in the last few.
_DOUBLE, _DOUBTFUL_BITS = 53, 12

_GUARD_BITS = 30


def is_rational_function_field(ring: object) -> bool:
    """Return whether a ring is one that Sage's ``FunctionField`` makes."""
    return isinstance(ring, Parent) and ring in FunctionFields() and ring.base_field() is ring


class RationalFunctionField(GlobalField):
    """F_q(t), with the characters of a residue field.

    ``integers`` has the polynomials over that field, under any names for the two generators.
    """

    def __init__(self, residue_field: ResidueField, integers: Parent, n: int) -> None:
        self.identity = self.residue_field = residue_field
        self.integers, self.n, self._constants = integers, n, integers.base_ring()
        self.q, variable = int(self._constants.order()), integers.gen()
        self.name = f"F_{self.q}({variable})"
        self.latex_name = f"{self._constants._latex_()}({variable._latex_()})"
        #: The generator of the constants at which chi is exp(2 pi i / n).
        self.gamma = element(self._constants, coordinates(residue_field.generator()))
        self._gauss_sums = cache(partial(GaussValues, self))

    def read(self, x: Any, name: str) -> Polynomial:
        if is_rational_function_field(parent(x)):
            x = x.element()
        if isinstance(parent(x), FractionField_generic | RationalField) and x.denominator() == 1:
            x = x.numerator()
        is_foreign = isinstance(x, Polynomial) and x.parent() is not self.integers
        if is_foreign and is_same_field(x.base_ring(), self._constants):
            x = self.integers([element(self._constants, coordinates(c)) for c in x.list()])
        elif isinstance(x, Polynomial) and self._constants.has_coerce_map_from(x.base_ring()):
            x = self.integers(x.list())
        elif isinstance(x, bool) or not self.integers.has_coerce_map_from(parent(x)):
            raise TypeError(
                f"{name} must be a polynomial over the {self._constants}, and {x!r} lies in "
                f"{parent(x)}. Use the ring Z.integers(), or give its field as the base."
            )
        x = self.integers(x)
        if not x:
            raise ValueError(f"{name} is zero; it must be a monic polynomial, such as 1")
        if not x.is_monic():
            raise ValueError(
                f"{name} must be monic, not {x}; divide it by {x.leading_coefficient()}"
            )
        return x

    def coordinates(self, x: Polynomial) -> tuple[Exponents, ...]:
        return tuple(map(coordinates, x.list()))

    def _degrees(self, bound: int) -> range:
        """Return the positive degrees of the polynomials of norm up to a bound."""
        return range(1, ZZ(max(bound, 1)).exact_log(self.q) + 1)

    def count(self, rank: int, bound: int) -> RealNumber:
        return sum((comb(d + rank - 1, d) * RR(self.q) ** d for d in self._degrees(bound)), RR(1))

    def primes(self, bound: int) -> list[Prime]:
        monics = (P for d in self._degrees(bound) for P in self.integers.monics(of_degree=d))
        return [Prime(self.q ** int(P.degree()), P) for P in monics if P.is_irreducible()]

    def factor(self, c: Polynomial, name: str) -> list[tuple[Prime, int]]:
        return [(Prime(self.q ** int(P.degree()), P), order) for P, order in c.factor()]

    def symbol(self, a: Polynomial, prime: Prime) -> int | None:
        if a.is_one():  # the usual twist
            return 0
        norm, cofactor = prime.generator.resultant(a), (self.q - 1) // self.n
        return logarithm(norm**cofactor, self.gamma**cofactor, self.n) if norm else None

    def gauss_sums(self, precision: int | None = None) -> GaussValues:
        require_main_thread("a multiple Dirichlet series")
        return self._gauss_sums(precision)


class GaussValues(GaussSums):
    """The ``GaussSums`` of F_q(t), and its roots of unity, in the ``ring`` where sums are computed.

    Results lie in ``result_ring``. For a field with a precision ``ring`` has balls, so that a sum
    that cancels is known to be zero, and is not left as a rounding error.
    """

    def __init__(self, field: RationalFunctionField, precision: int | None) -> None:
        residue_field, n = field.residue_field, field.n
        self._field, self.n, self.q = field, n, ZZ(field.q)
        bits, self.sign = precision or residue_field.precision(), int(residue_field.sign(n))
        if bits is None:
            try:
                v, self._g = gauss_sum_values(residue_field, n, self.sign)
            except ValueError as error:
                raise ValueError(str(error).replace("residue_field=", "base=")) from None
            self.ring = self.result_ring = v.parent()
            zeta = self.ring(CyclotomicField(n).gen())
        else:
            known = max(bits, _DOUBLE)
            self.ring, self.result_ring = ComplexBallField(known + _GUARD_BITS), ComplexField(bits)
            _, g = gauss_sum_values(residue_field.with_precision(known), n, self.sign)
            radius = ZZ(2) ** (_DOUBTFUL_BITS - known) / self.q.isqrt()
            self._g = {a: self.ring(x).add_error(radius) for a, x in g.items()}
            zeta = (self.ring(2) / n).exppii()
        #: The powers of exp(2 pi i / n).
        self.root = cache(zeta.__pow__)
        self.one, self.at_prime = self.ring.one(), cache(self._at_prime)

    def _at_prime(self, degree: int) -> Point:
        """Return v and the Gauss sums at a prime P of this degree, without the factor (P'/P)^a.

        This is the theorem of Hasse and Davenport. The factors that are left out multiply the
        coefficient H(k) of a p-part by (P'/P) to the sum of the Q(alpha_i) k_i.
        """
        g = {a: -((-x) ** degree) for a, x in self._g.items()}
        return Point(GaussSumRing(self.n, self.sign**degree), v=self.ring(self.q**-degree), g=g)

    def at(self, prime: Prime, h: RingElement, weight: int) -> RingElement:
        """Return the value at a prime of a coefficient of a p-part."""
        _, symbol = self._field.remove(prime.generator.derivative(), prime)
        return self.at_prime(int(prime.generator.degree()))(h) * self.root(weight * symbol % self.n)

    def number(self, product: RingElement, exponent: int) -> RingElement:
        """Return a product times zeta^exponent, exact or rounded."""
        return self.result(product * self.root(exponent))

    def classical(self) -> Point:
        """Return the point with q for v, and the classical Gauss sum q g(a) for g(a)."""
        g = {a: self.q * x for a, x in self._g.items()}
        return Point(GaussSumRing(self.n, self.sign), v=self.ring(self.q), g=g)

    def is_zero(self, x: RingElement) -> bool:
        """Return whether an element of ``ring`` is zero, or within its rounding error of zero."""
        return bool(not x if self.ring is self.result_ring else x.contains_zero())

    def result(self, x: RingElement) -> RingElement:
        """Return an element of ``ring`` in ``result_ring``."""
        if self.ring is self.result_ring:
            return self.ring(x)
        parts = (0 if y.contains_zero() else y.mid() for y in (x.real(), x.imag()))
        return self.result_ring(*parts)

    def results(self, terms: Coefficients) -> Coefficients:
        """Return the non-zero terms of a polynomial over ``ring``, in ``result_ring``."""
        return {k: self.result(x) for k, x in terms.items() if not self.is_zero(x)}
