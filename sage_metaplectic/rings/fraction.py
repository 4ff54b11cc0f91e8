"""Fractions of polynomials over the Gauss sums, in lowest terms."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import FieldElement, RingElement, coerce_binop
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..support import arguments
from ..support.persistence import Saved, saved_as
from . import divisibility, printing
from .element import GaussPolynomial
from .equality import hash_by_names
from .shared_methods import GaussElement
from .signature import from_terms, plain_terms


def _cancel(x: GaussPolynomial, y: GaussPolynomial) -> list[RingElement]:
    """Return a gcd of two non-zero polynomials, or ``None`` for 1, and their quotients by it."""
    try:
        return divisibility.cofactors(x, y)
    except NotImplementedError:  # as for inexact coefficients; nothing cancels then
        return [None, x, y]


def from_coprime(field: Parent, top: GaussPolynomial, bottom: GaussPolynomial) -> GaussFraction:
    """Return the quotient of two polynomials that have no common factor."""
    if not bottom:
        raise ZeroDivisionError("division by zero")
    if field.signature.root:
        top, bottom = divisibility.rationalized(top, bottom)
        top, bottom = _cancel(top, bottom)[1:] if top else (top, bottom.parent().one())
    terms, one = plain_terms(bottom), field.term_space.monomial()
    if terms != one and (unit := divisibility.unit_part(field.signature, terms)) != one:
        inverse = from_terms(bottom.parent(), unit).inverse_of_unit()
        top, bottom = top * inverse, bottom * inverse
    return field.element_class(field, top, bottom)


def reduced(field: Parent, top: GaussPolynomial, bottom: GaussPolynomial) -> GaussFraction:
    """Return the quotient of any two polynomials."""
    if top and bottom:
        _, top, bottom = _cancel(top, bottom)
    elif bottom and not field.signature.root:
        bottom = bottom.parent().one()
    return from_coprime(field, top, bottom)


class GaussFraction(GaussElement, FieldElement):
    """A fraction in lowest terms, whose denominator has no monomial factor and a positive lead.

    So equal fractions have the same numerator and denominator, and one that is a polynomial
    hashes as that polynomial. Over a field the denominator is monic, and a formal root does not
    occur in it. Inexact coefficients have no lowest terms.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: P = GaussLaurentRing(2, 2); z1, z2 = P.gens()
        sage: (z1 + z2) / (z1^2 - z2^2)
        1/(z1 - z2)
        sage: hash((z1^2 - z2^2) / (z1 - z2)) == hash(z1 + z2)
        True
    """

    def __init__(
        self, parent: Parent, numerator: GaussPolynomial, denominator: GaussPolynomial
    ) -> None:
        FieldElement.__init__(self, parent)
        self._numerator, self._denominator = numerator, denominator

    def numerator(self) -> GaussPolynomial:
        """Return the numerator.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(1, 1).fraction_field()("v / (2*v - 2*z1)")
            sage: f.numerator()
            -v
        """
        return self._numerator

    def denominator(self) -> GaussPolynomial:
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

    def _write(self, style: printing.Style) -> tuple[str, list[str]]:
        """Write the numerator, and the factors of the denominator."""
        if self._denominator.is_one():
            return str(style.number(self._numerator)), []
        sides = (str(style.number(f)) for f in (self._numerator, self._denominator))
        top, bottom = (f"({x})" if " " in x and style is printing.TEXT else x for x in sides)
        return top, [bottom]

    def _repr_(self) -> str:
        top, bottom = self._write(printing.TEXT)
        below = bottom[0] if len(bottom) == 1 else f"({'*'.join(bottom)})"
        return f"{top}/{below}" if bottom else top

    def _latex_(self) -> str:
        top, bottom = self._write(printing.LATEX)
        return rf"\frac{{{top}}}{{{' '.join(bottom)}}}" if bottom else top

    def __bool__(self) -> bool:
        return bool(self._numerator)

    __hash__ = hash_by_names

    def _richcmp_(self, other: GaussFraction, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        a, b, c, d = self._numerator, self._denominator, other._numerator, other._denominator
        if b == d or self.parent().signature.base is ZZ:
            return (b == d and a == c) == (op == op_EQ)
        return (a * d == b * c) == (op == op_EQ)  # not every base ring has lowest terms

    def _add_(self, other: GaussFraction) -> GaussFraction:
        a, b, c, d = self._numerator, self._denominator, other._numerator, other._denominator
        if self.parent().term_space.equal(b.raw_terms, d.raw_terms):
            return reduced(self.parent(), a + c, b)
        common, b, d = _cancel(b, d)
        top, bottom = a * d + c * b, b * d
        if not top:
            return self.parent().zero()
        if common is not None:  # only its factors can cancel
            _, top, common = _cancel(top, common)
            bottom *= common
        return from_coprime(self.parent(), top, bottom)

    def _neg_(self) -> GaussFraction:
        return self.parent().element_class(self.parent(), -self._numerator, self._denominator)

    def _mul_(self, other: GaussFraction) -> GaussFraction:
        a, b, c, d = self._numerator, self._denominator, other._numerator, other._denominator
        field = self.parent()
        if not a or not c:
            return field.zero()
        if b.raw_terms == d.raw_terms == field.term_space.monomial():
            return field.element_class(field, a * c, b)
        _, a, d = _cancel(a, d)
        _, c, b = _cancel(c, b)
        return from_coprime(field, a * c, b * d)

    def _div_(self, other: GaussFraction) -> GaussFraction:
        return self._mul_(~other)

    def __invert__(self) -> GaussFraction:
        return from_coprime(self.parent(), self._denominator, self._numerator)

    def __pow__(self, exponent: Any, modulus: None = None) -> GaussFraction:
        k = arguments.integer(exponent, "the exponent")
        top, bottom = (pow(f, abs(k), modulus) for f in (self._numerator, self._denominator))
        return from_coprime(self.parent(), *((top, bottom) if k >= 0 else (bottom, top)))

    @coerce_binop
    def xgcd(self, other: GaussFraction) -> tuple[GaussFraction, ...]:
        """Return ``(d, a, b)`` with ``d = a * self + b * other`` the greatest common divisor.

        INPUT:

        - ``other`` -- a fraction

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

    def derivative(self, variable: Any) -> GaussFraction:
        """Return the derivative with respect to one of the z_i.

        INPUT:

        - ``variable`` -- one of ``parent().gens()``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z = GaussLaurentRing(1, 1).gen(); (1 / (1 - z)).derivative(z)
            1/(z1^2 - 2*z1 + 1)
        """
        a, b, z = self._numerator, self._denominator, self.parent().ring()(variable)
        return reduced(self.parent(), a.derivative(z) * b - a * b.derivative(z), b * b)

    def map_exponents(self, matrix: Any) -> GaussFraction:
        """Apply ``map_exponents`` to the numerator and the denominator.

        INPUT:

        - ``matrix`` -- an integer matrix with a column for each variable, or its rows

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: (1 / GaussLaurentRing(1, 2)("z1 - v*z2")).map_exponents([(1, 1)])
            z1^-1/(1 - v)
        """
        rows = arguments.sequence(matrix, "the matrix")
        top, bottom = (f.map_exponents(rows) for f in (self._numerator, self._denominator))
        return top.parent().fraction_field()(top, bottom)
