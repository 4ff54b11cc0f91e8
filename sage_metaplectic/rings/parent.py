"""What the Gauss sum ring and the Laurent rings over it have in common as parents."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.categories.pushout import CoercionException
from sage.misc.cachefunc import cached_method
from sage.misc.prandom import randint, randrange
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Expression, parent

from ..kernel import Plain, Space, Terms
from ..kernel.plain import gauss_sum
from ..support.arguments import integer
from ..support.persistence import restores
from . import conversion, sage_rings
from .domain import ExactDomain
from .element import GaussPolynomial
from .fraction_field import GaussFraction, GaussFractionField


class GaussPolynomialRing(ExactDomain):
    """A ring of Laurent polynomials in v, the Gauss sums g(a), and perhaps z1, z2, ..."""

    term_space: Space

    def from_terms(self, terms: Terms) -> Any:
        """Return the element with these terms, which are in the kernel's normal form.

        :meta private:
        """
        element = self.element_class(self)
        element.raw_terms = terms
        return element

    def degree(self) -> Any:
        """Return n.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(4).degree()
            4
        """
        return ZZ(self.term_space.n)

    def sign(self) -> Any:
        """Return the sign in the relation g(a) g(-a) = sign^a v.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(4, sign=-1)
            sage: R.sign(), R.g(1) * R.g(3), R.g(2)^2
            (-1, -v, v)
        """
        return ZZ(self.term_space.sign)

    def gauss_sum(self, a: int) -> Any:
        """Return g(a) in this ring.

        :meta private:
        """
        sign, gauss, power = gauss_sum(self.term_space, a)
        return self.from_terms({((0,) * self.term_space.rank, gauss, power): sign})

    def variable(self, name: str) -> Any:
        """Return the variable that prints as ``name``.

        :meta private:
        """
        letter, index = conversion.variable_index(self.term_space, name)
        if letter == "z":
            return self.gen(index - 1)
        return self.gauss_sum(index) if letter == "g" else -self.gauss_sum(0)

    def _element_constructor_(self, x: Any) -> Any:
        if type(x) is Integer or type(x) is int:
            return self.from_terms(self.term_space.monomial((), 0, int(x)))
        if isinstance(x, GaussFraction):
            if not x.denominator().is_one():
                raise TypeError(f"{x} has a denominator, so it is not in {self}")
            x = x.numerator()
        if isinstance(x, GaussPolynomial):
            return self.from_terms(self.terms_of(x))
        if isinstance(x, str | Expression):
            return self(conversion.parse(str(x), self))
        if isinstance(x, FractionFieldElement):
            return self(self.fraction_field()(x))
        if isinstance(parent(x), conversion.POLYNOMIAL_RINGS):
            return self(conversion.from_sage(x, self))
        value = int(x) if isinstance(x, bool) else integer(x, "a constant of this ring")
        return self.from_terms(self.term_space.monomial(coefficient=value))

    def terms_of(self, x: GaussPolynomial) -> Plain:
        """Return the terms here of an element of a ring of the same degree, with z_i for z_i.

        :meta private:
        """
        source, (n, rank, sign) = x.parent().term_space, self.term_space
        if source.n != n:
            raise TypeError(
                f"cannot mix the Gauss sums of degree n = {source.n} with those of degree "
                f"n = {n}; use specialize() to give them values"
            )
        if source.sign != sign:
            raise TypeError(
                "cannot mix the Gauss sums of the signs 1 and -1; use specialize() to give them "
                "values"
            )
        terms = source.unpack(x.raw_terms)
        if source.rank > rank and any(any(weight[rank:]) for weight, _, _ in terms):
            raise TypeError(f"{x} has a variable that is not in {self}")
        padding = (0,) * (rank - source.rank)
        return {(z[:rank] + padding, g, k): c for (z, g, k), c in terms.items()}

    def _coerce_map_from_(self, other: Any) -> bool:
        return ZZ.has_coerce_map_from(conversion.scalars_of(other, self.term_space))

    def _pushout_(self, other: Any) -> Any:
        """Meet rational polynomials in the fraction field, and make no second variable v or z1."""
        if hasattr(other, "term_space") or other not in CommutativeRings():
            return None
        if self.fraction_field().has_coerce_map_from(other):
            return self.fraction_field()
        for name in sorted(conversion.generator_names(other)):
            if conversion.is_variable(self.term_space, name) and not other.has_coerce_map_from(
                self
            ):
                raise CoercionException(f"convert {name} into {self} first")
        return None

    def linear_combination(self, pairs: Iterable[tuple[Any, Any]]) -> Any:
        """Return the sum of ``a * f`` over pairs ``(f, a)``, far faster than term by term.

        INPUT:

        - ``pairs`` -- an iterable of pairs of elements, the smaller of each pair second

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: P = GaussLaurentRing(1, 2); z1, z2 = P.gens()
            sage: P.linear_combination([(z1 + z2, z1), (z1 + z2, -z2)])
            z1^2 - z2^2
        """
        coerce = self.coerce
        terms = ((coerce(f).raw_terms, coerce(a).plain_terms()) for f, a in pairs)
        return self.from_terms(self.term_space.combination(terms))

    def sum(self, summands: Iterable[Any]) -> Any:
        """Return the sum of some elements.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.sum(R.g(a) for a in range(3))
            -v + g1 + g2
        """
        return self.linear_combination((f, self.one()) for f in summands)

    @cached_method
    def fraction_field(self) -> Any:
        """Return the field of fractions.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).fraction_field()
            Fraction field of Gauss sum ring of degree 3
        """
        return GaussFractionField(self)

    def sage_ring(self) -> Any:
        """Return Sage's own Laurent polynomial ring that is isomorphic to this ring.

        Its variables are the z_i, then v, then the g(a) for 0 < a < n/2. For even n, the square
        root g(n/2) of v takes the place of v.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(3, 2).sage_ring().gens(), GaussSumRing(4).sage_ring().gens()
            ((z1, z2, v, g1), (g2, g1))
        """
        return sage_rings.laurent_ring(self)

    def is_field(self, proof: bool = True) -> bool:
        """Return ``False``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.is_field(), R.fraction_field().is_field()
            (False, True)
        """
        return False

    def _an_element_(self) -> Any:
        """Return an element without mixed arithmetic, since the coercion model calls this."""
        one, term = self.from_terms(self.term_space.monomial()), self.gauss_sum(1) * self.gen(0)
        return one + term + term

    def random_element(self, terms: int = 4) -> Any:
        """Return a sum of random monomials with small exponents and coefficients.

        INPUT:

        - ``terms`` -- how many monomials are added

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.random_element(terms=2) in R
            True
        """

        def term() -> Any:
            factors = [
                self.gauss_sum(randrange(self.term_space.n)),
                self.gen(randrange(self.ngens())),
            ]
            return randint(-9, 9) * self.prod(x ** randint(-2, 2) for x in factors)

        return self.sum(term() for _ in range(terms))

    def some_elements(self) -> list[Any]:
        """Return a few elements, for ``TestSuite``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.some_elements()[:4]
            [0, 1, g1, 1 - v]
        """
        v, g, last = self.variable("v"), self.gauss_sum, self.gens()[-1]
        return [self.zero(), self.one(), g(1), 1 - v, g(-1) / last - 3 * v, self.an_element()]


@restores("GaussPolynomial")
def _restore_polynomial(ring: GaussPolynomialRing, data: Any) -> Any:
    """Rebuild a saved element."""
    return ring.from_terms(ring.term_space.decode(data))
