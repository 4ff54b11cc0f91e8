"""The two canonical bases of the Gelfand-Graev module, as parents."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import Exponents
from ...support.persistence import Saved, restores, saved_as
from .canonical_expansions import CanonicalExpansions
from .modules import DominantModule, GelfandGraevElement


@restores("CanonicalBasis")
class CanonicalBasis(DominantModule):
    r"""The Gelfand-Graev module in its basis `G^+` or `G^-`.

    Give `v` the degree 2, and each `g(a)` the degree 1. Then `G^\pm_\lambda` is the element that
    ``bar`` fixes, and that is `W_\lambda` plus lower terms whose coefficients have only positive,
    or only negative, degrees.

    ``C[la]`` is that element, written in the `W_\mu`. ``C(x)`` writes any element in this basis,
    ``W(y)`` converts back, and ``C.monomial(la)`` is the basis element itself.

    ALGORITHM:

    The coefficients are parabolic Kazhdan-Lusztig polynomials of the affine Weyl group, times
    Gauss sums. They come from translation by fundamental weights, and nothing is straightened.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: W = MetaplecticCover("GL2", 3).gelfand_graev_module(); C = W.canonical_basis()
        sage: C[7, 0]
        W[7, 0] + g1*W[5, 2] + v*W[4, 3]
        sage: y = C(W[7, 0]); y
        G+[7, 0] + (-g1)*G+[5, 2]
        sage: W(y)
        W[7, 0]
    """

    def __init__(self, module: DominantModule, sign: int) -> None:
        self._module, self._sign = module, sign
        self._expansions = CanonicalExpansions(module.cover(), sign)
        super().__init__(module.cover(), module.base_ring(), "G+" if sign > 0 else "G-")
        order = self.print_options()["sorting_key"]
        self._in_standard_basis = self.module_morphism(
            self._expansion, codomain=module, triangular="upper", unitriangular=True, key=order
        )

    def __reduce__(self) -> Saved:
        return saved_as("CanonicalBasis", self._module, self._sign)

    def _repr_(self) -> str:
        return f"{self._module} in the canonical basis {self.prefix()}"

    @cached_method
    def _expansion(self, la: Exponents) -> GelfandGraevElement:
        return self._module._from_dict(self._expansions(la), coerce=True)

    def __getitem__(self, la: Any) -> GelfandGraevElement:
        return self._expansion(self.indices()(la))

    def _element_constructor_(self, x: Any) -> GelfandGraevElement:
        x = self._module(x)  # a polynomial may bring values, and so another base ring
        return self.change_ring(x.base_ring())._in_standard_basis.preimage(x)

    def _multiple(self, f: RingElement, x: GelfandGraevElement) -> GelfandGraevElement:
        product = f * self._in_standard_basis(x)
        return self.change_ring(product.base_ring())(product)

    def _sum_of_bars(self, terms: Iterable[tuple[Exponents, RingElement]]) -> GelfandGraevElement:
        return self._from_dict(dict(terms))

    def change_ring(self, ring: Parent) -> CanonicalBasis:
        """Return this basis of the module over another ring.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: C = MetaplecticCover("GL2", 2).gelfand_graev_module().canonical_basis()
            sage: C.change_ring(C.base_ring().fraction_field())[2, 0] / 2
            1/2*W[2, 0] + g1/2*W[1, 1]
        """
        return CanonicalBasis(self._module.change_ring(ring), self._sign)

    def sum_of_terms(self, terms: Any, distinct: bool = False) -> GelfandGraevElement:
        """Return the combination with these pairs of a dominant weight and a coefficient.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: C = MetaplecticCover("GL2", 2).gelfand_graev_module().canonical_basis()
            sage: C.sum_of_terms([([2, 0], 3)])
            3*G+[2, 0]
        """
        return self.sum(self._from_dict({self.indices()(la): c}, coerce=True) for la, c in terms)
