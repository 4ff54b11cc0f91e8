"""Laurent polynomials over the Gauss sum ring: Whittaker values and partition functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from sage.categories.commutative_algebras import CommutativeAlgebras
from sage.categories.unique_factorization_domains import UniqueFactorizationDomains
from sage.combinat.partition import Partition
from sage.combinat.root_system.ambient_space import AmbientSpaceElement
from sage.misc.cachefunc import cached_method
from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent

from ..kernel import Exponents, Plain, Space
from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from .element import GaussPolynomial
from .gauss_sums import GaussSumRing
from .parent import GaussPolynomialRing


class GaussLaurentPolynomial(GaussPolynomial):
    """A Laurent polynomial in z1, z2, ... over the Gauss sum ring.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: P = GaussLaurentRing(3, 2); z1, z2 = P.gens(); R = P.base_ring()
        sage: f = (1 - R.v()) * z1 + R.g(2) * z2 / z1; f
        (1 - v)*z1 + g2*z1^-1*z2
        sage: f(z2, z1)
        g2*z1*z2^-1 + (1 - v)*z2
    """

    def _lmul_(self, scalar: GaussPolynomial) -> Any:
        ring = self.parent()
        return ring.from_terms(ring.term_space.multiply(self.raw_terms, ring.terms_of(scalar)))

    _rmul_ = _lmul_

    def simplest(self) -> Any:
        """Return this in the ring with the fewest variables z that has it.

        :meta private:
        """
        variables = self.variables()
        if not variables:
            return self.constant_coefficient()
        return GaussLaurentRing(self.term_space.n, int(str(variables[-1])[1:]))(self)

    def monomial_coefficients(self, copy: bool = True) -> dict[Exponents, Any]:
        """Return the dictionary from exponent vectors to non-zero coefficients.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(3, 2)("z1 - v*z1 + g2/z2").monomial_coefficients()
            {(0, -1): g2, (1, 0): 1 - v}
        """
        groups: dict[Exponents, Plain] = {}
        for (weight, gauss, power), coefficient in self.plain_terms().items():
            groups.setdefault(weight, {})[(), gauss, power] = coefficient
        return {weight: self.base_ring().from_terms(groups[weight]) for weight in sorted(groups)}

    def support(self) -> list[Exponents]:
        """Return the exponent vectors with a non-zero coefficient, in increasing order.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(3, 2)("z1 - v*z1 + g2/z2").support()
            [(0, -1), (1, 0)]
        """
        tables = self.term_space.tables(self.raw_terms)
        return list({tuple(row): None for table in tables for row in table.weights.tolist()})

    def coefficient(self, exponents: Any) -> Any:
        """Return the coefficient of a monomial, given as such or by its exponents.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: P = GaussLaurentRing(3, 2); f = P("z1 - v*z1 + g2/z2")
            sage: f.coefficient((0, -1)), f.coefficient(P.gen(0)), f.coefficient((5, 5))
            (g2, 1 - v, 0)
        """
        terms = self.term_space.at_weight(self.raw_terms, self.parent().read_exponents(exponents))
        return self.base_ring().from_terms({((), g, k): c for (_, g, k), c in terms.items()})

    __getitem__ = monomial_coefficient = coefficient

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        """Yield the pairs of a coefficient and its monomial, as Sage's polynomials do."""
        return zip(self.coefficients(), self.monomials(), strict=True)

    def coefficients(self) -> list[Any]:
        """Return the non-zero coefficients, in the order of :meth:`support`."""
        return list(self.monomial_coefficients().values())

    def monomials(self) -> list[Any]:
        """Return the monomials in z, in the order of :meth:`support`."""
        return list(map(self.parent().monomial, self.support()))

    exponents = support

    def constant_coefficient(self) -> Any:
        """Return the coefficient of 1."""
        return self.coefficient([0] * self.term_space.rank)

    def variables(self) -> tuple[Any, ...]:
        """Return the z_i that occur."""
        used = [table.weights.any(axis=0) for table in self.term_space.tables(self.raw_terms)]
        return tuple(z for k, z in enumerate(self.parent().gens()) if any(row[k] for row in used))

    def is_constant(self) -> bool:
        """Return whether no z_i occurs."""
        return not self.variables()

    def degree(self, variable: Any = None) -> Any:
        """Return the largest exponent of one of the z_i, or the largest total degree in z.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: P = GaussLaurentRing(3, 2); f = P("v*z1^3/z2 + z2^-2")
            sage: f.degree(), f.degree(P.gen(1))
            (2, -1)
        """
        form = [1] * self.term_space.rank if variable is None else self._direction(variable)
        tables = (table.map_weights([form]) for table in self.term_space.tables(self.raw_terms))
        return max((ZZ(table.weights.max()) for table in tables), default=minus_infinity)

    def _direction(self, variable: Any) -> Exponents:
        """Return the exponents of one of the z_i."""
        if variable not in self.parent().gens():
            raise ValueError(f"variable must be one of {self.parent().gens()}, not {variable!r}")
        return self.parent().read_exponents(variable)

    def derivative(self, variable: Any) -> Any:
        """Return the derivative with respect to one of the z_i.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: P = GaussLaurentRing(3, 2); P("v*z1^3/z2 + z1").derivative(P.gen(1))
            -v*z1^3*z2^-2
        """
        k = self._direction(variable).index(1)
        return (
            self.from_terms({m: c * m[0][k] for m, c in self.plain_terms().items() if m[0][k]})
            / variable
        )

    def map_coefficients(self, function: Callable[[Any], Any]) -> Any:
        """Apply a function on the Gauss sum ring to each non-zero coefficient."""
        return self.parent()({e: function(c) for e, c in self.monomial_coefficients().items()})

    def number_of_terms(self, expanded: bool = False) -> Any:
        """Return the number of monomials in z, or with ``expanded`` in z, v and g together.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2/z2")
            sage: f.number_of_terms(), f.number_of_terms(expanded=True)
            (2, 3)
        """
        count = self.term_space.count_terms if expanded else self.term_space.count_weights
        return ZZ(count(self.raw_terms))

    def map_exponents(self, matrix: Any) -> Any:
        r"""Return the image under `z^e \mapsto z^{M e}`, for an integer matrix `M` or its rows.

        The result has as many variables as `M` has rows.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(1, 2)("z1^2 + v*z2").map_exponents([(1, -1)])
            z1^2 + v*z1^-1
        """
        rows = [
            arguments.integers(row, "each row of the matrix", self.term_space.rank)
            for row in arguments.sequence(matrix, "the matrix")
        ]
        ring = GaussLaurentRing(self.term_space.n, len(rows))
        tables = (table.map_weights(rows) for table in self.term_space.tables(self.raw_terms))
        return ring.from_terms(ring.term_space.from_tables(tables))


@restores("GaussLaurentRing")
class GaussLaurentRing(GaussPolynomialRing):
    """The Laurent polynomials in ``r`` variables z1, z2, ... over ``GaussSumRing(n)``.

    This is ``G.laurent_ring()`` for a cover, and the ring of the partition functions. Integers,
    Gauss sums, and Sage's integer polynomials in the variables v, g1, z1 and so on coerce into it.
    Strings and symbolic expressions convert.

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
    def __classcall_private__(cls: type[GaussLaurentRing], n: Any, r: Any) -> Any:
        return super().__classcall__(cls, arguments.degree(n), arguments.rank(r))

    def __init__(self, n: int, r: int) -> None:
        self.term_space = Space(n, r)
        base = GaussSumRing(n)
        category = CommutativeAlgebras(base.category()) & UniqueFactorizationDomains().Infinite()
        names = [f"z{i}" for i in range(1, r + 1)]
        Parent.__init__(self, base=base, names=names, category=category)

    def __reduce__(self) -> Saved:
        return saved_as("GaussLaurentRing", *self.term_space)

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
        """Return the generator at position ``i`` of :meth:`gens`."""
        return self.gens()[arguments.integer(i, "i", 0, self.term_space.rank - 1)]

    def ngens(self) -> int:
        """Return the number of variables z."""
        return self.term_space.rank
