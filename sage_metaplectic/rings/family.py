"""The one family of rings: Laurent polynomials over the Gauss sums, with any of their values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from sage.categories.category import Category
from sage.categories.commutative_algebras import CommutativeAlgebras
from sage.categories.commutative_rings import CommutativeRings
from sage.categories.fields import Fields
from sage.categories.integral_domains import IntegralDomains
from sage.categories.unique_factorization_domains import UniqueFactorizationDomains
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex, latex_variable_name
from sage.misc.prandom import randint, randrange
from sage.misc.sage_input import SageInputBuilder, SageInputExpression
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent

from ..kernel.plain import product_sign
from ..support import arguments
from ..support.persistence import Saved, or_as_pickle, restores, saved_as
from . import conversion
from .element import GaussPolynomial
from .export import free_generators
from .finite_fields import renamed
from .fraction_field import GaussFractionField, ThetaField
from .laurent_polynomial import GaussLaurentPolynomial, read_exponents
from .member import Member
from .other_coefficients import CoefficientSpace, SagePolynomial
from .signature import Signature, from_terms, plain_terms, with_names, z_names


def _category(signature: Signature) -> Category:
    """Return what kind of ring a signature gives."""
    base = signature.base
    if base is ZZ:
        return UniqueFactorizationDomains().Infinite()
    if not base.is_integral_domain():
        return CommutativeRings()
    if not signature.root:
        return UniqueFactorizationDomains() if base.is_exact() else IntegralDomains()
    square = product_sign(signature, signature.n // 2) * signature.values["v"]
    if not base.is_exact() or square.is_square():
        return CommutativeRings()
    return IntegralDomains() if any(free_generators(signature).values()) else Fields()


class GaussPolynomialRing(Member):
    """Laurent polynomials in some variables, v and the Gauss sums, of which some may have values.

    This is the parent of what ``specialize`` and ``subs`` give while a variable is left. Formal
    elements coerce into it, and take its values.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: P = GaussLaurentRing(3, 2); f = P("g1*z1 + v*z2").specialize(v=1/7); f.parent()
        Laurent polynomials in z1, z2 over Gauss sum ring of degree 3 over Rational Field
        with v = 1/7
        sage: f * P("g2"), f.subs(g2=2)
        (1/7*z1 + 1/49*g1^-1*z2, 1/14*z1 + 1/7*z2)
        sage: TestSuite(f.parent()).run()
    """

    def __init__(self, signature: Signature) -> None:
        self.signature, self._polynomials = signature, self
        base, category = signature.base, _category(signature)
        self.term_space = signature.space if base is ZZ else CoefficientSpace.of(signature)
        self.Element = GaussPolynomial
        if signature.names:
            self.Element = GaussLaurentPolynomial if base is ZZ else SagePolynomial
            if signature.has_gauss_sums:
                base = with_names(self, ())
            category &= CommutativeAlgebras(CommutativeRings())
        Parent.__init__(self, base=base, category=category)

    def _member(self, signature: Signature) -> GaussPolynomialRing:
        return member(signature)

    def __reduce__(self) -> Saved:
        data, (n, rank, sign) = self.signature, self.term_space
        if data.is_standard and sign > 0:
            return saved_as("GaussLaurentRing", n, rank) if rank else saved_as("GaussSumRing", n)
        return saved_as("gauss_ring", n, data.names, sign, data.base, {**data.values}, data.index)

    @or_as_pickle
    def _sage_input_(self, sib: SageInputBuilder, coerced: bool) -> SageInputExpression:
        _, (version, kind, *data) = self.__reduce__()
        if kind == "gauss_ring":
            kind, data = "restore", [version, kind, *data]
        sib.cache(self, ring := sib.import_name("sage_metaplectic", kind)(*data), "R")
        return ring

    def _repr_(self) -> str:
        signature, names = self.signature, self.signature.names
        text = f"Gauss sum ring of degree {signature.n}"
        if signature.sign < 0:
            text += " and sign -1"
        if not signature.has_gauss_sums:
            text = str(signature.base)
        elif signature.base is not ZZ:
            text += f" over {signature.base}"
        known = [f"{name} = {x}" for name, x in sorted(signature.values.items(), reverse=True)]
        if signature.index:
            known.append(f"v = u^{signature.index}")
        if known:
            text += f" with {', '.join(known if len(known) <= 6 else [*known[:5], '...'])}"
        is_long = len(names) > 4 and len({name.rstrip("0123456789") for name in names}) == 1
        shown = [names[0], "...", names[-1]] if is_long else names
        return f"Laurent polynomials in {', '.join(shown)} over {text}" if names else text

    def _latex_(self) -> str:
        base, signature = latex(self.base_ring()), self.signature
        if not signature.names:
            v = "" if "v" in signature.values else r"v^{\pm 1}, "
            return rf"{base}[{v}g(a) : a \bmod {signature.n}]"
        variables = ", ".join(rf"{latex_variable_name(x)}^{{\pm 1}}" for x in signature.names)
        return f"{base}[{variables}]"

    def _element_constructor_(self, x: Any) -> GaussPolynomial:
        if self.signature.base is ZZ and (type(x) is Integer or type(x) is int):
            return from_terms(self, self.term_space.monomial((), 0, int(x)))
        if isinstance(x, Mapping):
            coefficients = {read_exponents(self, e): c for e, c in x.items()}
            f = conversion.from_coefficients(self, coefficients)
        else:
            f = conversion.convert(self, x)
        if f.parent() is not self and not f.denominator().is_one():
            raise TypeError(f"{f} has a denominator, so it is not in {self}")
        return f.numerator()

    def monomial(self, *exponents: Any) -> GaussPolynomial:
        """Return z to the power of a weight, which may be given entry by entry.

        INPUT:

        - ``exponents`` -- an integer for each variable, or one weight, partition or list of them

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(1, 3).monomial((2, 0, -1))
            z1^2*z3^-1
        """
        is_whole = len(exponents) == 1 and not isinstance(exponents[0], int | Integer)
        weight = read_exponents(self, exponents[0] if is_whole else exponents)
        return from_terms(self, self.term_space.normalized(self.term_space.monomial(weight)))

    def linear_combination(self, pairs: Iterable[tuple[Any, Any]]) -> GaussPolynomial:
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
        terms = ((coerce(f).raw_terms, plain_terms(coerce(a))) for f, a in pairs)
        return from_terms(self, self.term_space.combination(terms))

    def sum(self, summands: Iterable[Any]) -> GaussPolynomial:
        """Return the sum of some elements.

        INPUT:

        - ``summands`` -- an iterable of polynomials, which are added in one pass

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.sum(R.g(a) for a in range(3))
            -v + g1 + g2
        """
        return self.linear_combination((f, self.one()) for f in summands)

    @cached_method
    def fraction_field(self) -> GaussFractionField:
        """Return the field of fractions.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).fraction_field()
            Fraction field of Gauss sum ring of degree 3
        """
        return ThetaField(self) if self.signature.index else GaussFractionField(self)

    def sage_ring(self) -> Parent:
        """Return Sage's own Laurent polynomial ring that is isomorphic to this ring.

        Its variables are the z_i, then v, then the g(a) for 0 < a < n/2, but for those that have
        values. For even n, the square root g(n/2) of v takes the place of v. If only v has a
        value, the ring is a quadratic extension.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(3, 2).sage_ring().gens(), GaussSumRing(4).sage_ring().gens()
            ((z1, z2, v, g1), (g2, g1))
        """
        return self.one().to_sage().parent()

    def _an_element_(self) -> GaussPolynomial:
        """Return an element without mixed arithmetic, since the coercion model calls this."""
        space = self.term_space
        term = self.g(1) * self.variable((*self.signature.names, "v")[0])
        return from_terms(self, space.normalized(space.monomial())) + term + term

    def random_element(self, terms: int = 4) -> GaussPolynomial:
        """Return a sum of random monomials with small exponents and coefficients.

        INPUT:

        - ``terms`` -- how many monomials are added

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.random_element(terms=2) in R
            True
        """

        def term() -> GaussPolynomial:
            factors = self.g(randrange(self.signature.n)), self.gen(randrange(self.ngens()))
            return randint(-9, 9) * self.prod(x ** randint(-2, 2) for x in factors if x.is_unit())

        return self.sum(term() for _ in range(terms))

    def some_elements(self) -> list[GaussPolynomial]:
        """Return a few elements, for ``TestSuite``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).some_elements()[:4]
            [0, 1, g1, 1 - v]
        """
        v, g, last = self.v(), self.g, self.gen(self.ngens() - 1)
        last = ~last if last.is_unit() else last
        return [self.zero(), self.one(), g(1), 1 - v, g(-1) * last - 3 * v, self.an_element()]


def _read_sign(n: int, sign: Any) -> int:
    """Return the sign of the Gauss sums of degree n."""
    value = arguments.integer(sign, "sign")
    if value != 1 and (value != -1 or n % 2):
        raise ValueError(f"sign must be 1, or for even n also -1; it is {value}, for n = {n}")
    return value


@restores("GaussSumRing")
class GaussSumRing(GaussPolynomialRing):
    r"""The ring `\ZZ[v, 1/v, g(1), \ldots, g(n-1)]` of formal Gauss sums of degree `n`.

    The function `g` has period `n`, with `g(0) = -v` and otherwise `g(a) g(-a) = v`. An identity
    in this ring holds for every choice of such values, the true Gauss sums among them.

    INPUT:

    - ``n`` -- the degree
    - ``sign`` -- for even `n`, -1 gives the relation `g(a) g(-a) = (-1)^a v` of the residue fields
      in which `-1` is no `n`-th power

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: R = GaussSumRing(4); v, g = R.v(), R.g
        sage: g(0), g(1) * g(3), g(2)^2, v / g(1)
        (-v, v, v, g3)
        sage: ((1 - v) * g(3)).specialize(v=1/4, g={1: 5, 2: 1/2})
        3/80
        sage: TestSuite(R).run()
    """

    @staticmethod
    def __classcall_private__(cls: type[GaussSumRing], n: Any, sign: Any = 1) -> GaussSumRing:
        n = arguments.degree(n)
        return super().__classcall__(cls, n, _read_sign(n, sign))

    def __init__(self, n: int, sign: int = 1) -> None:
        super().__init__(Signature(n, sign))


@restores("GaussLaurentRing")
class GaussLaurentRing(GaussPolynomialRing):
    """The Laurent polynomials in ``r`` variables z1, z2, ... over ``GaussSumRing(n, sign)``.

    This is ``G.laurent_ring()`` for a cover, and the ring of the partition functions. Integers,
    Gauss sums, and Sage's integer polynomials in the variables v, g1, z1 and so on coerce into it.
    Strings and symbolic expressions convert.

    INPUT:

    - ``n``, ``sign`` -- as for :class:`GaussSumRing`
    - ``r`` -- the number of variables

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: P = GaussLaurentRing(3, 2); P
        Laurent polynomials in z1, z2 over Gauss sum ring of degree 3
        sage: f = P("z1^2 - g1^2*z2^2"); f.factor()
        (z1 + g1*z2) * (z1 - g1*z2)
        sage: P(SR(f)) == P(f.to_sage()) == f
        True
        sage: TestSuite(P).run()
    """

    @staticmethod
    def __classcall_private__(
        cls: type[GaussLaurentRing], n: Any, r: Any, sign: Any = 1
    ) -> GaussLaurentRing:
        n = arguments.degree(n)
        return super().__classcall__(cls, n, arguments.rank(r), _read_sign(n, sign))

    def __init__(self, n: int, r: int, sign: int = 1) -> None:
        super().__init__(Signature(n, sign, z_names(r)))


def member(signature: Signature) -> GaussPolynomialRing:
    """Return the ring of the family with this signature."""
    n, rank, sign = signature.space
    if (base := renamed(signature.base, signature.names)) is not signature.base:
        signature = signature.over(base)
    if not signature.is_standard:
        return GaussPolynomialRing(signature)
    return GaussLaurentRing(n, rank, sign) if rank else GaussSumRing(n, sign)
