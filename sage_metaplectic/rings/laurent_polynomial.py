"""Laurent polynomials over the Gauss sum ring: Whittaker values and partition functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ

from ..kernel import Exponents, Plain
from ..support import arguments
from .element import GaussPolynomial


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
        return self.parent().with_rank(int(str(variables[-1])[1:]))(self)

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

        Unlike Sage's ``coefficient``, this never collects the terms that the monomial divides.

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
        """Return the non-zero coefficients, in the order of :meth:`support`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.coefficients()
            [g2, 1 - v]
        """
        return list(self.monomial_coefficients().values())

    def monomials(self) -> list[Any]:
        """Return the monomials in z, in the order of :meth:`support`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.monomials()
            [1, z1]
        """
        return list(map(self.parent().monomial, self.support()))

    exponents = support

    def constant_coefficient(self) -> Any:
        """Return the coefficient of 1.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.constant_coefficient()
            g2
        """
        return self.coefficient([0] * self.term_space.rank)

    def variables(self) -> tuple[Any, ...]:
        """Return the z_i that occur.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.variables()
            (z1,)
        """
        used = [table.weights.any(axis=0) for table in self.term_space.tables(self.raw_terms)]
        return tuple(z for k, z in enumerate(self.parent().gens()) if any(row[k] for row in used))

    def is_constant(self) -> bool:
        """Return whether no z_i occurs.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.is_constant(), f.subs(z1=1).is_constant()
            (False, True)
        """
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
        """Apply a function on the Gauss sum ring to each non-zero coefficient.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.map_coefficients(lambda c: c^2)
            (1 - 2*v + v^2)*z1 + g2^2
        """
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
        ring = self.parent().with_rank(len(rows))
        tables = (table.map_weights(rows) for table in self.term_space.tables(self.raw_terms))
        return ring.from_terms(ring.term_space.from_tables(tables))

    dict = monomial_coefficients
