"""Fraction fields of the Gauss sum ring and of the Laurent rings over it."""

from __future__ import annotations

from typing import Any

from sage.categories.pushout import FractionField
from sage.categories.quotient_fields import QuotientFields
from sage.rings.fraction_field import FractionField_generic
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, parent
from sage.structure.parent import Parent

from ..kernel.plain import invert
from ..support.persistence import Saved, restores, saved_as
from . import conversion, divisibility
from .determinants import determinant
from .domain import ExactDomain
from .fraction import GaussFraction, cancel

__all__ = ["GaussFraction", "GaussFractionField"]


@restores("GaussFractionField")
class GaussFractionField(ExactDomain):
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
        self._one = self.term_space.monomial()
        Parent.__init__(self, base=ring, category=QuotientFields().Infinite())

    def __reduce__(self) -> Saved:
        return saved_as("GaussFractionField", self._ring)

    def _repr_(self) -> str:
        return f"Fraction field of {self._ring}"

    def _latex_(self) -> str:
        return rf"\mathrm{{Frac}}({self._ring._latex_()})"

    def ring(self) -> Any:
        """Return the ring of which this is the fraction field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = GaussLaurentRing(3, 2).fraction_field()
            sage: K.ring() is GaussLaurentRing(3, 2)
            True
        """
        return self._ring

    def construction(self) -> tuple[Any, Any]:
        """Return how Sage's coercion model builds this field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = GaussLaurentRing(3, 2).fraction_field()
            sage: functor, ring = K.construction(); functor(ring) is K
            True
        """
        return FractionField(), self._ring

    def gens(self) -> tuple[Any, ...]:
        """Return the generators of the ring.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = GaussLaurentRing(3, 2).fraction_field()
            sage: K.gens()
            (z1, z2)
        """
        return tuple(map(self, self._ring.gens()))

    def from_coprime(self, numerator: Any, denominator: Any) -> Any:
        """Return the quotient of two elements of the ring that have no common factor.

        :meta private:
        """
        if not denominator:
            raise ZeroDivisionError("division by zero")
        space = self.term_space
        unit = divisibility.unit_part(space, space.unpack(denominator.raw_terms))
        if unit != self._one:
            inverse = self._ring.from_terms(invert(space, unit))
            numerator, denominator = numerator * inverse, denominator * inverse
        return self.element_class(self, numerator, denominator)

    def reduced(self, numerator: Any, denominator: Any) -> Any:
        """Return the quotient of any two elements of the ring.

        :meta private:
        """
        if numerator and denominator:
            _, numerator, denominator = cancel(numerator, denominator)
        elif denominator:
            denominator = self._ring.one()
        return self.from_coprime(numerator, denominator)

    def _element_constructor_(self, x: Any, denominator: Any = None) -> Any:
        ring = self._ring
        if denominator is not None:
            if parent(x) is parent(denominator) is ring:
                return self.reduced(x, denominator)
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
        if isinstance(other, GaussFractionField | FractionField_generic):
            other = other.ring()
        scalars = conversion.scalars_of(other, self.term_space)
        return scalars is QQ or self._ring.has_coerce_map_from(other)

    def _pushout_(self, other: Any) -> Any:
        return self._ring._pushout_(other)

    def _matrix_determinant(self, matrix: Any) -> Any:
        """Return a determinant; Sage's matrices ask their base ring first."""
        return determinant(matrix)

    def _an_element_(self) -> Any:
        return self.from_coprime(self._ring.one(), self._ring.an_element())

    def some_elements(self) -> list[Any]:
        """Return a few elements, for ``TestSuite``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = GaussLaurentRing(3, 2).fraction_field()
            sage: all(x in K for x in K.some_elements())
            True
        """
        return [*map(self, self._ring.some_elements()[:4]), self(2, 3), self.an_element()]


@restores("GaussFraction")
def _restore_fraction(numerator: Any, denominator: Any) -> Any:
    """Rebuild a saved fraction."""
    return numerator.parent().fraction_field()(numerator, denominator)
