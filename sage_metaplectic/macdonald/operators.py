"""The operators T_i of a family of Macdonald polynomials, as a Hecke module."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.structure.element import RingElement, parent
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ..hecke.hecke import HeckeModule, converts
from ..kernel import Exponents
from ..rings.conversion import assemble
from ..rings.laurent_polynomial import GaussLaurentPolynomial
from ..rings.scalars import FLOATING_POINT, differ
from ..roots.root_table import move
from ..support.persistence import Saved, restores, saved_as
from .eigenfunctions import Eigenfunctions
from .representation import Coefficients, Letters


class PolynomialModule:
    """The action of the affine Hecke algebra on the Laurent polynomials of a family."""

    def __init__(self, polynomials: Eigenfunctions, ring: Parent, owner: str) -> None:
        self._polynomials, self._roots, self._ring = polynomials, polynomials.roots, ring
        self.owner = owner

    def element(self, f: Coefficients) -> RingElement:
        """Return the Laurent polynomial with these coefficients."""
        return assemble(self._ring, {(mu, (), 0): c for mu, c in f.items()})

    def coefficients(self, f: Any) -> Coefficients:
        """Read a Laurent polynomial, and return its coefficients."""
        return {tuple(map(int, mu)): c for mu, c in self.operand(f).dict().items()}

    def apply(self, f: Any, letters: Letters, rotation: Sequence[Exponents] = ()) -> RingElement:
        """Apply some T_i or their inverses, and then an element of length 0 if there is one."""
        return self.element(self._polynomials.apply(self.coefficients(f), letters, rotation))

    def operand(self, f: Any) -> RingElement:
        """Read a Laurent polynomial, or name a conversion that works for it."""
        if self._ring.has_coerce_map_from(parent(f)):
            return self._ring(f)
        advice = ""
        if converts(self._ring, f):
            advice = " If it is meant to, convert it with laurent_ring()(f)."
        elif isinstance(f, GaussLaurentPolynomial):
            if f.parent().term_space[:2] == (self._roots.n, self._ring.ngens()):
                advice = (
                    " To read each z_i as x_i, use laurent_ring()({mu: c.specialize(v=E.v(), "
                    "g=E.g) for mu, c in f.monomial_coefficients().items()}), for this family E."
                )
        raise TypeError(f"f must lie in {self._ring}, not in {parent(f)}.{advice}")

    def samples(self, *nodes: int) -> list[RingElement]:
        """Return monomials that between them give Gauss sums and strings at some nodes."""
        first, last = (self._roots.simple[i] for i in (nodes[0], nodes[-1]))
        k = next(k for k, x in enumerate(first.coroot) if x)
        start = tuple(int(j == k) for j in range(self._ring.ngens()))
        weights = [
            move(move(start, first.root[:-1], a), last.root[:-1], b)
            for a, b in ((0, 0), (first.period, 1), (-1, -last.period))
        ]
        return [self.element({mu: self._ring.base_ring().one()}) for mu in weights]

    def agree(self, f: RingElement, h: RingElement) -> bool:
        """Compare up to rounding, which is relative to the largest coefficient."""
        size = 0
        if isinstance(self._ring.base_ring(), FLOATING_POINT):
            size = max(map(abs, f.coefficients()), default=1)
        return not any(differ(size + c, size) for c in (f - h).coefficients())


class MacdonaldOperators(HeckeModule):
    """The operators `T_i` of a family of Macdonald polynomials, on its Laurent polynomials.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: E = MetaplecticMacdonaldPolynomials(3, 2); T = E.operators()
        sage: T.Tw("w0")(E.laurent_ring().gen(0))
        v^2*x3
        sage: TestSuite(T).run()
    """

    def __init__(self, family: SageObject, module: PolynomialModule) -> None:
        self._family, self._module, n = family, module, family.degree()
        root_of_v = None if n % 2 else family.g(n // 2)
        super().__init__(module._roots.datum, family.v(), root_of_v)

    def __reduce__(self) -> Saved:
        return saved_as("MacdonaldOperators", self._family)

    def _repr_(self) -> str:
        return f"Hecke operators of the {self.owner()}"

    def owner(self) -> str:
        """:meta private:"""
        return self._module.owner

    def apply_generator(self, i: int, f: Any) -> Any:
        """:meta private:"""
        return self._module.apply(f, [(i, False)])

    def operand(self, f: Any) -> Any:
        """:meta private:"""
        return self._module.operand(f)

    def samples(self, *nodes: int) -> list[Any]:
        """:meta private:"""
        return self._module.samples(*nodes)

    def agree(self, f: Any, h: Any) -> bool:
        """:meta private:"""
        return self._module.agree(f, h)


@restores("MacdonaldOperators")
def _restore(family: SageObject) -> MacdonaldOperators:
    """Rebuild the saved operators of a family."""
    return family.operators()
