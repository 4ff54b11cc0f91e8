"""Sage's Laurent polynomials in x1, x2, ..., with a ``subs`` that also sees the parameters."""

from __future__ import annotations

from typing import Any

from sage.misc.cachefunc import weak_cached_function
from sage.misc.misc_c import balanced_sum, prod
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..rings import conversion
from ..rings.equality import Comparable
from ..rings.evaluation import power
from ..rings.laurent import GaussLaurentPolynomial
from ..rings.printing import Typeset
from ..rings.values import Substitutable, pairs, read_values
from ..support.compatibility import LaurentPolynomial, LaurentRing
from ..support.persistence import Saved, restores, saved_as
from .field import MacdonaldField, read_parameters
from .values import Values, with_variables


class MacdonaldLaurentPolynomial(Comparable, Substitutable, Typeset, LaurentPolynomial):
    """An element of ``E.laurent_ring()``: Sage's, with a ``subs`` that also sees the parameters.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: f = MetaplecticMacdonaldPolynomials(2, 1)[0, 1]
        sage: f.subs(v=1), f.subs(q=0, v=0, x2=3)
        (x2, x1 + 3)
    """

    __hash__ = LaurentPolynomial.__hash__

    def __reduce__(self) -> Saved:
        terms = tuple((tuple(map(int, mu)), c) for mu, c in self.dict().items())
        return saved_as("MacdonaldLaurentPolynomial", self.parent(), terms)

    def simplest(self) -> Any:
        """Return this with the fewest variables, and over the rationals if it can be.

        :meta private:
        """
        if self.is_constant():
            constant = self.constant_coefficient()
            return constant.simplest() if isinstance(constant, Comparable) else constant
        field, terms = self.base_ring(), self.dict()
        r = 1 + max(k for mu in terms for k in mu.nonzero_positions())
        if field.has_coerce_map_from(QQ) and all(c in QQ for c in terms.values()):
            field = QQ
        ring = macdonald_ring(field, r)
        if ring is self.parent():
            return self
        return ring({tuple(mu)[:r]: field(c) for mu, c in terms.items()})

    def _symbolic_(self, ring: Any) -> Any:
        variables = list(map(ring.var, self.parent().variable_names()))
        terms = self.dict().items()
        return ring.sum(ring(c) * ring.prod(map(pow, variables, mu)) for mu, c in terms)

    def specialize(
        self, q: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> Any:
        """Return this with values for any of the parameters, which must be generic.

        INPUT:

        - ``q`` -- a value for Macdonald's parameter
        - ``v``, ``g``, ``residue_field`` -- as for an element of the Gauss sum ring

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 1)[0, 1].specialize(q=2, v=3)
            2/5*x1 + x2
        """
        return self._specialized(read_parameters(self._degree(), q, v, g, residue_field))

    def _degree(self) -> int:
        """Return n, which only generic coefficients know."""
        if not isinstance(self.base_ring(), MacdonaldField):
            raise ValueError(
                "the parameters have values already, so only "
                f"{', '.join(self.parent().variable_names())} take one. "
                "Substitute them all at once, or use map_coefficients."
            )
        return self.base_ring().n

    def _substitute(self, at: list[Any]) -> Any:
        names = self.parent().variable_names()
        if all(str(key) in names for key, _ in pairs(at)):
            return self._at(read_values(names, at=at))
        values = read_values([*names, "q"], self._degree(), at=at)
        point = {name: values.pop(name) for name in names if name in values}
        image = self._specialized(with_variables(self._degree(), values, MacdonaldField))
        return image.subs(point) if point else image

    def _at(self, values: dict[str, Any]) -> Any:
        """Substitute for the x_i."""
        ring = self.parent()
        x = [values.get(str(x), x) for x in ring.gens()]
        if ring not in (y.parent() for y in x) or not all(
            ring.has_coerce_map_from(y.parent()) for y in x
        ):
            return self(*x)
        # Not every Sage can add a coefficient that is a fraction to a Laurent polynomial.
        x = list(map(ring, x))
        terms = [
            ring(c) * prod(map(power, x, mu, ring.variable_names()))
            for mu, c in self.dict().items()
        ]
        return balanced_sum(terms, ring.zero())

    def _specialized(self, values: Values) -> Any:
        """Return the image of a polynomial with generic coefficients."""
        ring = macdonald_ring(values.field, self.parent().ngens())
        return ring({mu: values.image(c) for mu, c in self.dict().items()})


class MacdonaldLaurentRing(LaurentRing):
    """The ring of which a family of Macdonald polynomials is a basis."""

    Element = MacdonaldLaurentPolynomial

    def __reduce__(self) -> Saved:
        return saved_as("MacdonaldLaurentRing", self.base_ring(), self.ngens())

    def _element_constructor_(self, x: Any, *more: Any, **options: Any) -> Any:
        """Also convert a Whittaker value, with x_i for z_i."""
        if isinstance(x, GaussLaurentPolynomial):
            field = self.base_ring()
            if x.term_space.rank != self.ngens() or not field.has_coerce_map_from(x.base_ring()):
                raise TypeError(
                    f"an element of {x.parent()} does not convert into {self}: it needs as many "
                    "variables, and the generic family of the same degree"
                )
            terms = {mu: field(c) for mu, c in x.monomial_coefficients().items()}
            return conversion.laurent_polynomial(self, terms)
        return super()._element_constructor_(x, *more, **options)


@restores("MacdonaldLaurentRing")
@weak_cached_function
def macdonald_ring(field: Any, r: int) -> MacdonaldLaurentRing:
    """Return the one ring in r variables over a field."""
    names = [f"x{i}" for i in range(1, r + 1)]
    if isinstance(field, FractionField_generic):
        for name in sorted(conversion.generator_names(field).intersection(names)):
            raise ValueError(f"the values' ring has a variable {name} too; rename that one")
    return MacdonaldLaurentRing(PolynomialRing(field, r, names))


@restores("MacdonaldLaurentPolynomial")
def _restore_polynomial(ring: MacdonaldLaurentRing, terms: Any) -> Any:
    """Rebuild a saved polynomial."""
    return conversion.laurent_polynomial(ring, dict(terms))
