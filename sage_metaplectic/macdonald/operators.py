"""The operators T_i of a family of Macdonald polynomials, as a Hecke module."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sage.structure.element import parent

from ..hecke.hecke import HeckeModule, converts
from ..kernel import Exponents
from ..rings.laurent import GaussLaurentPolynomial
from ..rings.scalars import FLOATING_POINT, differ
from ..roots.groups import root_datum
from ..support.persistence import Saved, restores, saved_as

if TYPE_CHECKING:
    from .polynomials import MetaplecticMacdonaldPolynomials


def some_weights(r: int, n: int) -> list[Exponents]:
    """Return weights that between them need both moves, and Gauss sums and strings."""
    starts = [(0, 1, 0), (1, -1, 0), (0, n, 1), (n + 1, 0, 0)]
    return [(*start, *[0] * r)[:r] for start in starts]


@restores("MacdonaldOperators")
class MacdonaldOperators(HeckeModule):
    """The operators `T_i` of a family of Macdonald polynomials, on its Laurent polynomials.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: E = MetaplecticMacdonaldPolynomials(3, 2); T = E.operators()
        sage: T.Tw("w0")(E.laurent_ring().gen(0))
        v^2*x3
        sage: TestSuite(T).run()
    """

    def __init__(self, family: MetaplecticMacdonaldPolynomials) -> None:
        self._family, self._ring, n = family, family.laurent_ring(), family.degree()
        root_of_v = None if n % 2 else family.g(n // 2)
        super().__init__(root_datum(f"GL{self._ring.ngens()}"), family.v(), root_of_v)

    def __reduce__(self) -> Saved:
        return saved_as("MacdonaldOperators", self._family)

    def _repr_(self) -> str:
        return f"Hecke operators of the {self.owner()}"

    def owner(self) -> str:
        """:meta private:"""
        r, n = self._ring.ngens(), self._family.degree()
        return f"metaplectic Macdonald polynomials for GL{r} of degree {n}"

    def apply_generator(self, i: int, f: Any) -> Any:
        """:meta private:"""
        return self._family.T(i, f)

    def operand(self, f: Any) -> Any:
        """Read a Laurent polynomial, or name a conversion that works for it.

        :meta private:
        """
        if self._ring.has_coerce_map_from(parent(f)):
            return self._ring(f)
        advice = ""
        if converts(self._ring, f):
            advice = " If it is meant to, convert it with laurent_ring()(f)."
        elif isinstance(f, GaussLaurentPolynomial):
            if f.term_space[:2] == (self._family.degree(), self._ring.ngens()):
                advice = (
                    " To read each z_i as x_i, use laurent_ring()({mu: c.specialize(v=E.v(), "
                    "g=E.g) for mu, c in f.monomial_coefficients().items()}), for this family E."
                )
        raise TypeError(f"f must lie in {self._ring}, not in {parent(f)}.{advice}")

    def samples(self, *nodes: int) -> list[Any]:
        """:meta private:"""
        weights = some_weights(self._ring.ngens(), int(self._family.degree()))
        return [self._ring.monomial(*mu) for mu in weights]

    def agree(self, f: Any, h: Any) -> bool:
        """Compare up to rounding, which is relative to the largest coefficient.

        :meta private:
        """
        size = 0
        if isinstance(self.coefficient_field(), FLOATING_POINT):
            size = max(map(abs, f.coefficients()), default=1)
        return not any(differ(size + c, size) for c in (f - h).coefficients())
