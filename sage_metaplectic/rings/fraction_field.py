"""Fraction fields of the Gauss sum ring and of the Laurent rings over it."""

from __future__ import annotations

from typing import Any

from sage.categories.pushout import FractionField
from sage.categories.quotient_fields import QuotientFields
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, FieldElement, coerce_binop, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from . import conversion
from .printing import Typeset
from .specialization import Specializable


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
        self.term_space = numerator.term_space
        self._numerator, self._denominator = numerator, denominator

    def numerator(self) -> Any:
        """Return the numerator."""
        return self._numerator

    def denominator(self) -> Any:
        """Return the denominator."""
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
        try:
            return self._numerator._hash_of_quotient(self._denominator._integer_())
        except TypeError:
            return hash((self._numerator, self._denominator))

    def _richcmp_(self, other: GaussFraction, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        equal = self._numerator == other._numerator and self._denominator == other._denominator
        return equal == (op == op_EQ)

    def _add_(self, other: GaussFraction) -> Any:
        a, b, c, d = self._numerator, self._denominator, other._numerator, other._denominator
        if b == d:
            return self.parent()._reduced(a + c, b)
        return self.parent()._reduced(a * d + c * b, b * d)

    def _neg_(self) -> Any:
        return self.parent().element_class(self.parent(), -self._numerator, self._denominator)

    def _sub_(self, other: GaussFraction) -> Any:
        return self._add_(-other)

    def _mul_(self, other: GaussFraction) -> Any:
        top, bottom = self._numerator * other._numerator, self._denominator * other._denominator
        return self.parent()._reduced(top, bottom)

    def _div_(self, other: GaussFraction) -> Any:
        return self._mul_(~other)

    def __invert__(self) -> Any:
        return self.parent().from_coprime(self._denominator, self._numerator)

    @coerce_binop
    def xgcd(self, other: GaussFraction) -> tuple[Any, Any, Any]:
        """Return ``(d, a, b)`` with ``d = a * self + b * other`` the greatest common divisor."""
        common, zero = self.gcd(other), self.parent().zero()
        if self:
            return common, common / self, zero
        return common, zero, common / other if other else zero

    def map_exponents(self, matrix: Any) -> Any:
        """Apply ``map_exponents`` to the numerator and the denominator."""
        rows = arguments.sequence(matrix, "the matrix")
        top, bottom = (f.map_exponents(rows) for f in (self._numerator, self._denominator))
        return top.parent().fraction_field()(top, bottom)

    def to_sage(self) -> Any:
        """Return this as a quotient of Sage's own polynomials."""
        return self._numerator.to_sage() / self._denominator.to_sage()

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self._numerator) / ring(self._denominator)

    def _rational_(self) -> Any:
        return self._numerator._integer_() / self._denominator._integer_()

    def _integer_(self, ring: Any = ZZ) -> Any:
        return ZZ(self._rational_())


class GaussFractionField(UniqueRepresentation, Parent):
    """The field of fractions of a Gauss sum ring, or of a Laurent ring over one.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: R = GaussSumRing(3); K = R.fraction_field()
        sage: K(1 - R.v(), 2 - 2*R.v()^2)
        1/(2 + 2*v)
        sage: TestSuite(K).run()
    """

    Element = GaussFraction

    def __init__(self, ring: Any) -> None:
        self._ring, self.term_space = ring, ring.term_space
        Parent.__init__(self, base=ring, category=QuotientFields().Infinite())

    def __reduce__(self) -> Saved:
        return saved_as("GaussFractionField", self._ring)

    def _repr_(self) -> str:
        return f"Fraction field of {self._ring}"

    def _latex_(self) -> str:
        return rf"\mathrm{{Frac}}({self._ring._latex_()})"

    def ring(self) -> Any:
        """Return the ring of which this is the fraction field."""
        return self._ring

    def construction(self) -> tuple[Any, Any]:
        """Return how Sage's coercion model builds this field."""
        return FractionField(), self._ring

    def gens(self) -> tuple[Any, ...]:
        """Return the generators of the ring."""
        return tuple(map(self, self._ring.gens()))

    def characteristic(self) -> Any:
        """Return 0."""
        return ZZ.zero()

    def is_exact(self) -> bool:
        """Return ``True``."""
        return True

    def from_coprime(self, numerator: Any, denominator: Any) -> Any:
        """Return the quotient of two elements of the ring that have no common factor.

        :meta private:
        """
        if not denominator:
            raise ZeroDivisionError("division by zero")
        unit = denominator._unit_part().inverse_of_unit()
        return self.element_class(self, numerator * unit, denominator * unit)

    def _reduced(self, numerator: Any, denominator: Any) -> Any:
        """Return the quotient of any two elements of the ring."""
        if denominator.is_one():
            return self.element_class(self, numerator, denominator)
        common = numerator.gcd(denominator) if denominator else self._ring.one()
        return self.from_coprime(numerator // common, denominator // common)

    def _element_constructor_(self, x: Any, denominator: Any = None) -> Any:
        ring = self._ring
        if denominator is not None:
            if parent(x) is parent(denominator) is ring:
                return self._reduced(x, denominator)
            return self(x) / self(denominator)
        if isinstance(x, GaussFraction | Rational):
            return self.from_coprime(ring(x.numerator()), ring(x.denominator()))
        if isinstance(x, FractionFieldElement):
            return self(x.numerator(), x.denominator())
        if isinstance(x, str | Expression):
            return self(conversion.parse(str(x), ring))
        if isinstance(parent(x), conversion.POLYNOMIAL_RINGS):
            return self(conversion.from_sage(x, ring))
        return self.element_class(self, ring(x), ring.one())

    def _coerce_map_from_(self, other: Any) -> bool:
        source = other.ring() if isinstance(other, GaussFractionField) else other
        return conversion.scalars_of(
            other, self._ring.term_space
        ) is QQ or self._ring.has_coerce_map_from(source)

    def _pushout_(self, other: Any) -> Any:
        return self._ring._pushout_(other)

    def _an_element_(self) -> Any:
        return self.from_coprime(self._ring.one(), self._ring.an_element())

    def some_elements(self) -> list[Any]:
        """Return a few elements, for ``TestSuite``."""
        return [*map(self, self._ring.some_elements()[:4]), self(2, 3), self.an_element()]


@restores("GaussFractionField")
def _restore_field(ring: Any) -> Any:
    """Rebuild a saved field."""
    return ring.fraction_field()


@restores("GaussFraction")
def _restore_fraction(numerator: Any, denominator: Any) -> Any:
    """Rebuild a saved fraction."""
    return numerator.parent().fraction_field()(numerator, denominator)
