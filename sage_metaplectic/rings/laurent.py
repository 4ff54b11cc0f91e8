"""The rings of Laurent polynomials over the Gauss sum ring."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.categories.commutative_algebras import CommutativeAlgebras
from sage.categories.unique_factorization_domains import UniqueFactorizationDomains
from sage.combinat.partition import Partition
from sage.combinat.root_system.ambient_space import AmbientSpaceElement
from sage.misc.cachefunc import cached_method
from sage.structure.parent import Parent

from ..kernel import Exponents, Space
from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from .element import GaussPolynomial
from .gauss_sums import GaussSumRing, read_sign
from .laurent_polynomial import GaussLaurentPolynomial
from .parent import GaussPolynomialRing

__all__ = ["GaussLaurentPolynomial", "GaussLaurentRing"]


@restores("GaussLaurentRing")
class GaussLaurentRing(GaussPolynomialRing):
    """The Laurent polynomials in ``r`` variables z1, z2, ... over ``GaussSumRing(n)``.

    This is ``G.laurent_ring()`` for a cover, and the ring of the partition functions. Integers,
    Gauss sums, and Sage's integer polynomials in the variables v, g1, z1 and so on coerce into it.
    Strings and symbolic expressions convert.

    INPUT:

    - ``n`` -- the degree of the cover
    - ``r`` -- the number of variables
    - ``sign`` -- as for ``GaussSumRing``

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

    Element = GaussLaurentPolynomial

    @staticmethod
    def __classcall_private__(cls: type[GaussLaurentRing], n: Any, r: Any, sign: Any = 1) -> Any:
        return super().__classcall__(
            cls, arguments.degree(n), arguments.rank(r), read_sign(n, sign)
        )

    def __init__(self, n: int, r: int, sign: int) -> None:
        self.term_space = Space(n, r, sign)
        base = GaussSumRing(n, sign)
        category = CommutativeAlgebras(base.category()) & UniqueFactorizationDomains().Infinite()
        names = [f"z{i}" for i in range(1, r + 1)]
        Parent.__init__(self, base=base, names=names, category=category)

    def __reduce__(self) -> Saved:
        if self.term_space.sign < 0:
            return saved_as("SignedRing", *self.term_space[:2])
        return saved_as("GaussLaurentRing", *self.term_space[:2])

    def _repr_(self) -> str:
        names = self.variable_names()
        shown = names if len(names) <= 4 else ["z1", "...", names[-1]]
        return f"Laurent polynomials in {', '.join(shown)} over {self.base_ring()}"

    def _latex_(self) -> str:
        variables = ", ".join(rf"{z._latex_()}^{{\pm 1}}" for z in self.gens())
        return f"{self.base_ring()._latex_()}[{variables}]"

    def _element_constructor_(self, x: Any) -> Any:
        if isinstance(x, Mapping):
            scalar = self.base_ring()
            return self.linear_combination((self.monomial(e), scalar(c)) for e, c in x.items())
        return super()._element_constructor_(x)

    def with_rank(self, r: int) -> GaussLaurentRing:
        """Return the ring of the same degree in ``r`` variables.

        :meta private:
        """
        return GaussLaurentRing(self.term_space.n, r, self.term_space.sign)

    def read_exponents(self, x: Any) -> Exponents:
        """Read a weight, or a monomial in z alone.

        :meta private:
        """
        rank = self.term_space.rank
        if isinstance(x, GaussPolynomial):
            for weight, _, _ in self(x).single_term():
                if x == self.monomial(weight):
                    return weight
            raise ValueError(f"{x} is not a monomial in z; give a monomial or its exponents")
        if isinstance(x, Partition):
            x = list(x) + [0] * (rank - len(x))
        elif isinstance(x, AmbientSpaceElement):
            x = x.to_vector()
        return arguments.integers(x, "the exponents", rank)

    def monomial(self, exponents: Any) -> Any:
        """Return z to the power of a weight.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(1, 3).monomial((2, 0, -1))
            z1^2*z3^-1
        """
        return self.from_terms(self.term_space.monomial(self.read_exponents(exponents)))

    @cached_method
    def gens(self) -> tuple[Any, ...]:
        """Return z1, z2, ...

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(2, 3).gens()
            (z1, z2, z3)
        """
        positions = range(self.term_space.rank)
        return tuple(self.monomial([int(i == j) for j in positions]) for i in positions)

    def gen(self, i: Any = 0) -> Any:
        """Return the generator at position ``i`` of :meth:`gens`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(2, 3).gen(1)
            z2
        """
        return self.gens()[arguments.integer(i, "i", 0, self.term_space.rank - 1)]

    def ngens(self) -> int:
        """Return the number of variables z.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(2, 3).ngens()
            3
        """
        return self.term_space.rank


@restores("SignedRing")
def _restore_signed(n: int, r: int) -> GaussPolynomialRing:
    """Rebuild a saved ring with the sign -1."""
    return GaussLaurentRing(n, r, -1) if r else GaussSumRing(n, -1)
