"""Laurent polynomials over the Gauss sum ring: Whittaker values and partition functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from operator import mul
from typing import Any

from sage.combinat.partition import Partition
from sage.combinat.root_system.ambient_space import AmbientSpaceElement
from sage.rings.infinity import minus_infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Exponents, Plain
from ..kernel.plain import collect
from ..kernel.table import Table
from ..support import arguments
from .conversion import assemble, padded
from .element import GaussPolynomial
from .signature import from_terms, plain_terms, single_term, with_names, z_names


def read_exponents(ring: Parent, x: Any) -> Exponents:
    """Read a weight, or a monomial in z alone."""
    rank = ring.term_space.rank
    if isinstance(x, GaussPolynomial):
        for (weight, gauss, power), c in single_term(ring(x)).items():
            if c == 1 and not gauss and not power:
                return weight
        raise ValueError(f"{x} is not a monomial in z; give a monomial or its exponents")
    if isinstance(x, Partition):
        x = list(x) + [0] * (rank - len(x))
    elif isinstance(x, AmbientSpaceElement):
        x = x.to_vector()
    return arguments.integers(x, "the exponents", rank)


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

    def _lmul_(self, scalar: RingElement) -> GaussLaurentPolynomial:
        ring = self.parent()
        if self.base_ring() is ring.signature.base:
            return self._mul_(ring(scalar))
        return from_terms(ring, ring.term_space.multiply(self.raw_terms, padded(scalar, ring)))

    _rmul_ = _lmul_

    def _scalar(self, terms: Plain) -> RingElement:
        """Return the coefficient of one monomial in z, which has these terms."""
        base = self.base_ring()
        if base is self.parent().signature.base:
            return next(iter(terms.values()), base.zero())
        return from_terms(base, {((), gauss, power): c for (_, gauss, power), c in terms.items()})

    def _tables(self) -> Iterator[Table]:
        """Yield tables with the monomials of this polynomial, which have only integers in them."""
        signature = self.parent().signature
        terms = self.raw_terms if signature.base is ZZ else dict.fromkeys(plain_terms(self), 1)
        return signature.space.tables(terms)

    def monomial_coefficients(self, copy: bool = True) -> dict[Exponents, RingElement]:
        """Return the dictionary from exponent vectors to non-zero coefficients.

        INPUT:

        - ``copy`` -- ignored, since the dictionary is always a new one

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(3, 2)("z1 - v*z1 + g2/z2").monomial_coefficients()
            {(0, -1): g2, (1, 0): 1 - v}
        """
        groups: dict[Exponents, Plain] = {}
        for monomial, coefficient in plain_terms(self).items():
            groups.setdefault(monomial[0], {})[monomial] = coefficient
        return {weight: self._scalar(groups[weight]) for weight in sorted(groups)}

    def support(self) -> list[Exponents]:
        """Return the exponent vectors with a non-zero coefficient, in increasing order.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(3, 2)("z1 - v*z1 + g2/z2").support()
            [(0, -1), (1, 0)]
        """
        rows = (tuple(row) for table in self._tables() for row in table.weights.tolist())
        return list(dict.fromkeys(rows))

    def coefficient(self, exponents: Any) -> RingElement:
        """Return the coefficient of a monomial.

        Unlike Sage's ``coefficient``, this never collects the terms that the monomial divides.

        INPUT:

        - ``exponents`` -- a monomial in z, a weight, a partition, or an integer for each variable

        OUTPUT: an element of ``base_ring()``, such as a polynomial in v and the Gauss sums

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: P = GaussLaurentRing(3, 2); f = P("z1 - v*z1 + g2/z2")
            sage: f.coefficient((0, -1)), f.coefficient(P.gen(0)), f.coefficient((5, 5))
            (g2, 1 - v, 0)
        """
        weight = read_exponents(self.parent(), exponents)
        return self._scalar(self.parent().term_space.at_weight(self.raw_terms, weight))

    __getitem__ = monomial_coefficient = coefficient

    def __iter__(self) -> Iterator[tuple[RingElement, RingElement]]:
        """Yield the pairs of a coefficient and its monomial, as Sage's polynomials do."""
        return zip(self.coefficients(), self.monomials(), strict=True)

    def coefficients(self) -> list[RingElement]:
        """Return the non-zero coefficients, in the order of :meth:`support`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.coefficients()
            [g2, 1 - v]
        """
        return list(self.monomial_coefficients().values())

    def monomials(self) -> list[RingElement]:
        """Return the monomials in z, in the order of :meth:`support`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.monomials()
            [1, z1]
        """
        return list(map(self.parent().monomial, self.support()))

    exponents = support

    def constant_coefficient(self) -> RingElement:
        """Return the coefficient of 1.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.constant_coefficient()
            g2
        """
        return self.coefficient([0] * self.parent().term_space.rank)

    def variables(self) -> tuple[RingElement, ...]:
        """Return the z_i that occur.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.variables()
            (z1,)
        """
        used = [table.weights.any(axis=0) for table in self._tables()]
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

    def degree(self, variable: Any = None) -> Integer:
        """Return the largest exponent of one of the z_i, or the largest total degree in z.

        INPUT:

        - ``variable`` -- one of ``parent().gens()``, or ``None`` for the total degree

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: P = GaussLaurentRing(3, 2); f = P("v*z1^3/z2 + z2^-2")
            sage: f.degree(), f.degree(P.gen(1))
            (2, -1)
        """
        form = [1] * self.parent().ngens() if variable is None else self._direction(variable)
        tables = (table.map_weights([form]) for table in self._tables())
        return max((ZZ(table.weights.max()) for table in tables), default=minus_infinity)

    def _direction(self, variable: Any) -> Exponents:
        """Return the exponents of one of the z_i."""
        if variable not in self.parent().gens():
            raise ValueError(f"variable must be one of {self.parent().gens()}, not {variable!r}")
        return read_exponents(self.parent(), variable)

    def derivative(self, variable: Any) -> GaussLaurentPolynomial:
        """Return the derivative with respect to one of the z_i.

        INPUT:

        - ``variable`` -- one of ``parent().gens()``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: P = GaussLaurentRing(3, 2); P("v*z1^3/z2 + z1").derivative(P.gen(1))
            -v*z1^3*z2^-2
        """
        k = self._direction(variable).index(1)
        terms = collect((m, c * m[0][k]) for m, c in plain_terms(self).items())
        return from_terms(self.parent(), terms) / variable

    def map_coefficients(
        self, function: Callable[[RingElement], Any], new_base_ring: Parent | None = None
    ) -> GaussLaurentPolynomial:
        """Apply a function to each non-zero coefficient.

        INPUT:

        - ``function`` -- takes and returns an element of ``base_ring()``
        - ``new_base_ring`` -- a ring of numbers for the result, to which the known values move too

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2")
            sage: f.map_coefficients(lambda c: c^2)
            (1 - 2*v + v^2)*z1 + g2^2
        """
        ring = self.parent()
        if new_base_ring is not None:
            ring = ring._member(ring.signature.over(new_base_ring))
        return ring({e: function(c) for e, c in self.monomial_coefficients().items()})

    def number_of_terms(self, expanded: bool = False) -> Integer:
        """Return the number of monomials in z.

        INPUT:

        - ``expanded`` -- whether to count the monomials in z, v and the Gauss sums together

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("z1 - v*z1 + g2/z2")
            sage: f.number_of_terms(), f.number_of_terms(expanded=True)
            (2, 3)
        """
        space = self.parent().term_space
        return ZZ((space.count_terms if expanded else space.count_weights)(self.raw_terms))

    def map_exponents(self, matrix: Any) -> GaussLaurentPolynomial:
        r"""Return the image under `z^e \mapsto z^{M e}`.

        INPUT:

        - ``matrix`` -- the integer matrix `M`, or its rows

        OUTPUT: a polynomial in as many variables as `M` has rows

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(1, 2)("z1^2 + v*z2").map_exponents([(1, -1)])
            z1^2 + v*z1^-1
        """
        ring = source = self.parent()
        given = arguments.sequence(matrix, "the matrix")
        rows = [arguments.integers(row, "each row of the matrix", source.ngens()) for row in given]
        if len(rows) != source.ngens():
            ring = with_names(source, z_names(arguments.rank(len(rows))))
        if source.signature.base is ZZ:
            tables = (table.map_weights(rows) for table in source.term_space.tables(self.raw_terms))
            return from_terms(ring, ring.term_space.from_tables(tables))
        terms = (
            ((tuple(sum(map(mul, row, weight)) for row in rows), gauss, power), c)
            for (weight, gauss, power), c in plain_terms(self).items()
        )
        return assemble(ring, collect(terms))

    dict = monomial_coefficients
