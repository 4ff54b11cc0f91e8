"""Fractions of polynomials over the Gauss sums, in lowest terms, and their fields."""

from __future__ import annotations

from functools import reduce
from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.categories.pushout import ConstructionFunctor, FractionField
from sage.categories.quotient_fields import QuotientFields
from sage.matrix.matrix2 import Matrix
from sage.misc.sage_input import SageInputBuilder, SageInputExpression
from sage.rings.integer_ring import ZZ
from sage.sets.disjoint_set import DisjointSet
from sage.structure.element import FieldElement, RingElement, coerce_binop, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..support import arguments
from ..support.persistence import Saved, saved_as
from . import divisibility
from .conversion import convert
from .element import GaussPolynomial
from .export import free_generators
from .member import Member
from .shared_methods import GaussElement, hash_by_names
from .signature import from_terms, plain_terms

#: A block has 2^size minors. A larger one is left to Sage.
_LARGEST_BLOCK = 12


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


def _reduced(field: Parent, top: GaussPolynomial, bottom: GaussPolynomial) -> GaussFraction:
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

    def _repr_(self) -> str:
        top, bottom = repr(self._numerator), repr(self._denominator)
        if self._denominator.is_one():
            return top
        top, bottom = (f"({x})" if " " in x else x for x in (top, bottom))
        return f"{top}/{bottom}"

    def _latex_(self) -> str:
        top, bottom = self._numerator._latex_(), self._denominator._latex_()
        return top if self._denominator.is_one() else rf"\frac{{{top}}}{{{bottom}}}"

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
            return _reduced(self.parent(), a + c, b)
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
        return _reduced(self.parent(), a.derivative(z) * b - a * b.derivative(z), b * b)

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


class GaussFractionField(Member):
    """The field of fractions of a ring of the family.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: R = GaussSumRing(3); K = R.fraction_field()
        sage: K(1 - R.v(), 2 - 2*R.v()^2)
        1/(2 + 2*v)
        sage: TestSuite(K).run()
    """

    Element = GaussFraction

    def __init__(self, ring: Parent) -> None:
        self._polynomials, self.signature, self.term_space = ring, ring.signature, ring.term_space
        category = QuotientFields() if ring.is_integral_domain() else CommutativeRings()
        if ring.signature.base is ZZ:
            category = category.Infinite()
        Parent.__init__(self, base=ring, category=category)

    def __reduce__(self) -> Saved:
        return saved_as("GaussFractionField", self._polynomials)

    def _repr_(self) -> str:
        return f"Fraction field of {self._polynomials}"

    def _sage_input_(self, sib: SageInputBuilder, coerced: bool) -> SageInputExpression:
        return sib(self._polynomials).fraction_field()

    def fraction_field(self) -> GaussFractionField:
        """Return this ring, in which all that is no zero divisor has an inverse.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = GaussSumRing(3).fraction_field(); K.fraction_field() is K
            True
        """
        return self

    def _latex_(self) -> str:
        return rf"\mathrm{{Frac}}({self._polynomials._latex_()})"

    def ring(self) -> Parent:
        """Return the ring of which this is the fraction field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = GaussLaurentRing(3, 2).fraction_field()
            sage: K.ring() is GaussLaurentRing(3, 2)
            True
        """
        return self._polynomials

    def construction(self) -> tuple[ConstructionFunctor, Parent] | None:
        """Return how Sage's coercion model builds this field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = GaussLaurentRing(3, 2).fraction_field()
            sage: functor, ring = K.construction(); functor(ring) is K
            True
        """
        return (FractionField(), self._polynomials) if self.is_field() else None

    def _element_constructor_(self, x: Any, denominator: Any = None) -> GaussFraction:
        ring = self._polynomials
        if denominator is not None:
            if parent(x) is parent(denominator) is ring:
                return _reduced(self, x, denominator)
            return self(x) / self(denominator)
        f = convert(ring, x)
        return f if f.parent() is self else self.element_class(self, f, ring.one())

    def _matrix_determinant(self, matrix: Matrix) -> GaussFraction:
        """Return the product of the determinants of the blocks. Sage's matrices ask for this."""
        blocks = DisjointSet(matrix.nrows())
        for j, k in matrix.nonzero_positions():
            blocks.union(j, k)
        return self.prod(_determinant(matrix[list(block), list(block)]) for block in blocks)

    def _an_element_(self) -> GaussFraction:
        f = self._polynomials.an_element()
        return from_coprime(self, self._polynomials.one(), f) if f and self.is_field() else self(f)

    def some_elements(self) -> list[GaussFraction]:
        """Return a few elements, for ``TestSuite``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = GaussLaurentRing(3, 2).fraction_field()
            sage: all(x in K for x in K.some_elements())
            True
        """
        number = self(2, 3) if self(3) else self(2)
        return [*map(self, self._polynomials.some_elements()[:4]), number, self.an_element()]


def _determinant(matrix: Matrix) -> RingElement:
    """Expand along one row after another, which unlike elimination takes no common divisors."""
    field = matrix.base_ring()
    if matrix.nrows() > _LARGEST_BLOCK or not field.is_exact():
        return (-1) ** matrix.nrows() * matrix.charpoly()[0]
    ring = field.ring()
    minors, denominator = {0: ring.one()}, ring.one()  # by their columns, as the bits of an integer
    for row in matrix.rows():
        entries = {k: x for k, x in enumerate(row) if x}
        scale = reduce(lambda a, x: a.lcm(x.denominator()), entries.values(), ring.one())
        denominator *= scale
        pairs: dict[int, list[tuple[RingElement, RingElement]]] = {}
        for k, x in entries.items():
            entry = x.numerator() * (scale // x.denominator())
            for used, minor in minors.items():
                if not used >> k & 1:
                    signed = -entry if (used >> k).bit_count() % 2 else entry
                    pairs.setdefault(used | 1 << k, []).append((minor, signed))
        minors = {used: ring.linear_combination(terms) for used, terms in pairs.items()}
    return field(ring.sum(minors.values()), denominator)


class ThetaField(GaussFractionField):
    r"""The field of theta's values: rational functions of `u` and the Gauss sums.

    Here `u^N = v`, and for even `n` also `u^{N/2} = g(n/2)`. The coefficients lie in a cyclotomic
    field. The Gauss sum ring coerces into it. For a ``residue_field``, `u` is the positive `N`-th
    root of `v`, or `e^{2 \pi i / N}` times that if `g(n/2) < 0`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL2", 3); K = G.exceptional_characters()[0].value_field(); K
        Fractions of the Gauss sums of degree 3 with u^3 = v, over Rational Field
        sage: K.u() + G.gauss_sum_ring().v() / K.g(1)
        u + g2
        sage: K.u().specialize(residue_field=64)
        1/4
        sage: TestSuite(K).run()
    """

    def _repr_(self) -> str:
        data = self.signature
        if data.names != ("u",) or data.values:
            return super()._repr_()
        text = f"Fractions of the Gauss sums of degree {data.n}"
        return f"{text} with u^{data.index} = v, over {data.base}"

    def base_ring(self) -> Parent:
        """Return the cyclotomic field of the coefficients.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL3", 3).exceptional_characters()[1].value_field().base_ring()
            Cyclotomic Field of order 3 and degree 2
        """
        return self.signature.base

    def variable_names(self) -> tuple[str, ...]:
        """Return the names of `u` and of the `g(a)` with `0 < a < n/2`, which are free.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 4).exceptional_characters()[0].value_field().gens()
            (u, g1)
        """
        return tuple(name for name, used in free_generators(self.signature).items() if used)

    def u(self) -> GaussFraction:
        """Return the root `u` of `v`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = MetaplecticCover("GL2", 4).exceptional_characters()[0].value_field()
            sage: K.u()^4 == K.v()
            True
        """
        return self.variable("u")
