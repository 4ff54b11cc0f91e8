"""The fields of fractions of the rings of the family."""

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
from sage.structure.element import RingElement, parent
from sage.structure.parent import Parent

from ..support.persistence import Saved, saved_as
from .conversion import convert
from .export import free_generators
from .fraction import GaussFraction, from_coprime, reduced
from .member import Member

#: A block has 2^size minors. A larger one is left to Sage.
_LARGEST_BLOCK = 12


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
                return reduced(self, x, denominator)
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
