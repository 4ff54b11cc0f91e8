"""The numbers in a series over F_q(t): the Gauss sums of its primes, and the roots of unity."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.structure.element import RingElement

from ..kernel import Exponents
from ..rings import GaussSumRing, ResidueField
from ..rings.point import Point
from ..rings.residue_field import gauss_sum_values
from .quotients import Coefficients

#: Rounded Gauss sums have at least the first of these bits, and may be wrong in the last few.
_DOUBLE, _DOUBTFUL_BITS = 53, 12

_GUARD_BITS = 30


class GaussValues:
    """The values of a residue field in ``ring``, in which sums are computed.

    Results lie in ``result_ring``. For a field with a precision ``ring`` has balls, so that a sum
    that cancels is known to be zero, and is not left as a rounding error.
    """

    def __init__(self, residue_field: ResidueField, n: int) -> None:
        self.n, self.q, bits = n, ZZ(residue_field.field().order()), residue_field.precision()
        self._is_exact, self.sign = bits is None, int(residue_field.sign(n))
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
        self.at_prime = cache(self._at_prime)

    def _at_prime(self, degree: int) -> Point:
        """Return v and the Gauss sums at a prime P of this degree, without the factor (P'/P)^a.

        This is the theorem of Hasse and Davenport. The factors that are left out multiply the
        coefficient H(k) of a p-part by (P'/P) to the sum of the Q(alpha_i) k_i.
        """
        g = {a: -((-x) ** degree) for a, x in self._g.items()}
        return Point(GaussSumRing(self.n, self.sign**degree), v=self.ring(self.q**-degree), g=g)

    def classical(self) -> Point:
        """Return the point with q for v, and the classical Gauss sum q g(a) for g(a)."""
        g = {a: self.q * x for a, x in self._g.items()}
        return Point(GaussSumRing(self.n, self.sign), v=self.ring(self.q), g=g)

    def is_zero(self, x: RingElement) -> bool:
        """Return whether an element of ``ring`` is zero, or within its rounding error of zero."""
        return bool(not x if self._is_exact else x.contains_zero())

    def result(self, x: RingElement) -> RingElement:
        """Return an element of ``ring`` in ``result_ring``."""
        if self._is_exact:
            return self.ring(x)
        parts = (0 if y.contains_zero() else y.mid() for y in (x.real(), x.imag()))
        return self.result_ring(*parts)

    def results(self, terms: Mapping[Exponents, RingElement]) -> Coefficients:
        """Return the non-zero terms of a polynomial over ``ring``, in ``result_ring``."""
        return {k: self.result(x) for k, x in terms.items() if not self.is_zero(x)}
