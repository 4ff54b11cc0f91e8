"""Fractions of polynomials over the Gauss sums, in lowest terms."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import FieldElement, coerce_binop
from sage.structure.factorization import Factorization
from sage.structure.richcmp import op_EQ, op_NE

from ..support import arguments
from ..support.persistence import Saved, saved_as
from . import divisibility, sage_rings
from .printing import Typeset
from .specialization import Specializable


def cancel(x: Any, y: Any) -> list[Any]:
    """Return a gcd of two non-zero polynomials, or ``None`` for 1, and their quotients by it."""
    ring = x.parent()
    space = ring.term_space
    if x.is_unit() or y.is_unit():
        return [None, x, y]
    parts = divisibility.cofactors(space, space.unpack(x.raw_terms), space.unpack(y.raw_terms))
    return [None, x, y] if parts is None else list(map(ring.from_terms, parts))


class GaussFraction(Specializable, Typeset, FieldElement):
    """A fraction in lowest terms, whose denominator has no monomial factor and a positive lead.

    So equal fractions have the same numerator and denominator, and one that is a polynomial
    hashes as that polynomial.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: P = GaussLaurentRing(2, 2); z1, z2 = P.gens()
        sage: (z1 + z2) / (z1^2 - z2^2)
        1/(z1 - z2)
        sage: hash((z1^2 - z2^2) / (z1 - z2)) == hash(z1 + z2)
        True
    """

    def __init__(self, parent: Any, numerator: Any, denominator: Any) -> None:
        FieldElement.__init__(self, parent)
        self.term_space = parent.term_space
        self._numerator, self._denominator = numerator, denominator

    def numerator(self) -> Any:
        """Return the numerator.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(1, 1).fraction_field()("v / (2*v - 2*z1)")
            sage: f.numerator()
            -v
        """
        return self._numerator

    def denominator(self) -> Any:
        """Return the denominator.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(1, 1).fraction_field()("v / (2*v - 2*z1)")
            sage: f.denominator()
            2*z1 - 2*v
        """
        return self._denominator

    def __reduce__(self) -> Saved:
        return saved_as("GaussFraction", self._numerator, self._denominator)

    def _repr_(self) -> str:
        top, bottom = repr(self._numerator), repr(self._denominator)
        if bottom == "1":
            return top
        top, bottom = (f"({x})" if " " in x else x for x in (top, bottom))
        return f"{top}/{bottom}"

    def _latex_(self) -> str:
        top, bottom = self._numerator._latex_(), self._denominator._latex_()
        return top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"

    def __bool__(self) -> bool:
        return bool(self._numerator)

    def __hash__(self) -> int:
        top, bottom = self._numerator, self._denominator
        if bottom.is_one():
            return hash(top)
        if bottom.single_term():  # an integer
            scale = ZZ(bottom)
            return self.term_space.hash(top.raw_terms, lambda c: hash(c / scale))
        return sage_rings.fraction_hash(top, bottom)

    def simplest(self) -> Any:
        """Return this in the ring or field with the fewest variables z that has it.

        :meta private:
        """
        top, bottom = self._numerator.simplest(), self._denominator.simplest()
        if bottom.is_one():
            return top
        ring = max(top.parent(), bottom.parent(), key=lambda ring: ring.term_space.rank)
        field = ring.fraction_field()
        return self if field is self.parent() else field.from_coprime(ring(top), ring(bottom))

    def _richcmp_(self, other: GaussFraction, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        equal = self._numerator == other._numerator and self._denominator == other._denominator
        return equal == (op == op_EQ)

    def _add_(self, other: GaussFraction) -> Any:
        a, b, c, d = self._numerator, self._denominator, other._numerator, other._denominator
        if b.term_space.equal(b.raw_terms, d.raw_terms):
            return self.parent().reduced(a + c, b)
        common, b, d = cancel(b, d)
        top, bottom = a * d + c * b, b * d
        if common is not None:  # only its factors can cancel
            _, top, common = cancel(top, common)
            bottom *= common
        return self.parent().from_coprime(top, bottom)

    def _neg_(self) -> Any:
        return self.parent().element_class(self.parent(), -self._numerator, self._denominator)

    def _sub_(self, other: GaussFraction) -> Any:
        return self._add_(-other)

    def _mul_(self, other: GaussFraction) -> Any:
        if not self or not other:
            return self.parent().zero()
        _, a, d = cancel(self._numerator, other._denominator)
        _, c, b = cancel(other._numerator, self._denominator)
        return self.parent().from_coprime(a * c, b * d)

    def _div_(self, other: GaussFraction) -> Any:
        return self._mul_(~other)

    def __invert__(self) -> Any:
        return self.parent().from_coprime(self._denominator, self._numerator)

    @coerce_binop
    def xgcd(self, other: GaussFraction) -> tuple[Any, Any, Any]:
        """Return ``(d, a, b)`` with ``d = a * self + b * other`` the greatest common divisor.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(1, 1).fraction_field()("v / (2*v - 2*z1)")
            sage: d, a, b = f.xgcd(f^2); d == a * f + b * f^2
            True
        """
        common, zero = self.gcd(other), self.parent().zero()
        if self:
            return common, common / self, zero
        return common, zero, common / other if other else zero

    def factor(self) -> Any:
        """Return the factorization into a unit and powers of irreducible polynomials.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z1, z2 = GaussLaurentRing(1, 2).gens()
            sage: (-z2 / ((z1 - 1) * (z2 - 1)^2)).factor()
            (-z2) * (z1 - 1)^-1 * (z2 - 1)^-2
        """
        top, bottom = self._numerator.factor(), self._denominator.factor()
        factors = [*top, *((p, -e) for p, e in bottom)]
        return Factorization(factors, top.unit() / bottom.unit(), sort=False, simplify=False)

    def map_exponents(self, matrix: Any) -> Any:
        """Apply ``map_exponents`` to the numerator and the denominator.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: (1 / GaussLaurentRing(1, 2)("z1 - v*z2")).map_exponents([(1, 1)])
            z1^-1/(1 - v)
        """
        rows = arguments.sequence(matrix, "the matrix")
        top, bottom = (f.map_exponents(rows) for f in (self._numerator, self._denominator))
        return top.parent().fraction_field()(top, bottom)

    def to_sage(self) -> Any:
        """Return this as a quotient of Sage's own polynomials.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = 1 / GaussLaurentRing(3, 1)("z1 - g2"); f.to_sage(), f.to_sage() == f
            (g1/(z1*g1 - v), True)
        """
        return self._numerator.to_sage() / self._denominator.to_sage()

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self._numerator) / ring(self._denominator)

    def _rational_(self) -> Any:
        return self._numerator._integer_() / self._denominator._integer_()

    def _integer_(self, ring: Any = ZZ) -> Any:
        return ZZ(self._rational_())
