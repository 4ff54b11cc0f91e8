"""The rational function field F_q(t), whose c_i and m_i are the monic polynomials."""

from __future__ import annotations

from math import comb
from typing import Any

from sage.categories.function_fields import FunctionFields
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import RationalField
from sage.rings.real_mpfr import RR, RealNumber
from sage.structure.element import RingElement, parent
from sage.structure.parent import Parent

from ..kernel import Exponents
from ..rings import ResidueField
from ..rings.finite_fields import coordinates, element, is_same_field, logarithm
from ..support.threads import require_main_thread
from .dirichlet_characters import RoughSums
from .gauss_values import GaussValues
from .global_field import GlobalField, Prime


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
        self._values: dict[ResidueField, GaussValues] = {}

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

    def values(self, precision: int | None = None) -> GaussValues:
        """Return the numbers of the residue field, or those of a given precision."""
        require_main_thread("a multiple Dirichlet series")
        field = self.residue_field
        field = field if precision is None else field.with_precision(precision)
        if field not in self._values:
            self._values[field] = GaussValues(field, self.n)
        return self._values[field]

    def gauss_sums(self, precision: int | None, known: RoughSums) -> _GaussSums:
        return _GaussSums(self, self.values(precision))


class _GaussSums:
    """The ``GaussSums`` of F_q(t), from those of its constants."""

    def __init__(self, field: RationalFunctionField, values: GaussValues) -> None:
        self._field, self._values, self.one = field, values, values.ring.one()

    def at(self, prime: Prime, h: RingElement, weight: int) -> RingElement:
        """Return the value at a prime of a coefficient of a p-part."""
        _, symbol = self._field.remove(prime.generator.derivative(), prime)
        value = self._values.at_prime(int(prime.generator.degree()))(h)
        return value * self._values.root(weight * symbol % self._field.n)

    def number(self, product: RingElement, exponent: int) -> RingElement:
        """Return a product times zeta^exponent, exact or rounded."""
        return self._values.result(product * self._values.root(exponent))
