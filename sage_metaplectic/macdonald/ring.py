"""Sage's Laurent polynomials in x1, x2, ..., with a ``subs`` that also sees the parameters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.misc.cachefunc import weak_cached_function
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.laurent_polynomial_mpair import LaurentPolynomial_mpair
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_mpair
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..rings import conversion
from ..support.persistence import Saved, restores, saved_as
from .field import MacdonaldField
from .values import Values


class MacdonaldLaurentPolynomial(LaurentPolynomial_mpair):
    """An element of ``E.laurent_ring()``."""

    def __reduce__(self) -> Saved:
        terms = tuple((tuple(map(int, mu)), c) for mu, c in self.dict().items())
        return saved_as("MacdonaldLaurentPolynomial", self.parent(), terms)

    def subs(self, in_dict: Mapping[Any, Any] | None = None, **values: Any) -> Any:
        """Substitute for the parameters, as ``E.specialize`` does, and then for the x_i.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = MetaplecticMacdonaldPolynomials(2, 1)[0, 1]
            sage: f.subs(v=1), f.subs(q=0, v=0, x2=3)
            (x2, x1 + 3)
        """
        names = self.parent().variable_names()
        values |= {str(key): x for key, x in (in_dict or {}).items()}
        point = {name: values.pop(name) for name in names if name in values}
        if not values:
            return LaurentPolynomial_mpair.subs(self, **point)
        if not isinstance(self.base_ring(), MacdonaldField):
            raise ValueError(
                f"the parameters have values already, so subs takes only {', '.join(names)}. "
                "Substitute them all at once, or use map_coefficients."
            )
        q, space = values.pop("q", None), self.base_ring()._coordinates.space._replace(rank=0)
        given = {conversion.variable_index(space, name)[1]: x for name, x in values.items()}
        image = self._specialized(Values.read(space.n, q, given.pop(0, None), given, None))
        return image.subs(**point) if point else image

    substitute = subs

    def _specialized(self, values: Values) -> Any:
        """Return the image of a polynomial with generic coefficients."""
        ring = macdonald_ring(values.field, self.parent().ngens())
        return ring({mu: values.image(c) for mu, c in self.dict().items()})


class MacdonaldLaurentRing(LaurentPolynomialRing_mpair):
    """The ring of which a family of Macdonald polynomials is a basis."""

    Element = MacdonaldLaurentPolynomial

    def __reduce__(self) -> Saved:
        return saved_as("MacdonaldLaurentRing", self.base_ring(), self.ngens())


@restores("MacdonaldLaurentRing")
@weak_cached_function
def macdonald_ring(field: Any, r: int) -> MacdonaldLaurentRing:
    """Return the one ring in r variables over a field."""
    names = [f"x{i}" for i in range(1, r + 1)]
    if isinstance(field, FractionField_generic):
        for name in set(names) & set(field.variable_names()):
            raise ValueError(f"the values' ring has a variable {name} too; rename that one")
    return MacdonaldLaurentRing(PolynomialRing(field, r, names))


@restores("MacdonaldLaurentPolynomial")
def _restore_polynomial(ring: MacdonaldLaurentRing, terms: Any) -> Any:
    """Rebuild a saved polynomial."""
    return conversion.laurent_polynomial(ring, dict(terms))
