"""Polynomials that have the spherical Whittaker values' value at the point of theta.

At that point a translation in the metaplectic lattice acts by a scalar, and T_i by v. So the
value at a dominant la is a unit times that at the weight of the alcove to which la folds, and 0
if la lies on a wall. Inside the alcove, T_w z^la is one monomial for each w.
"""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.structure.element import RingElement

from ...kernel import Exponents, sizes
from ...roots import coxeter
from ...roots.alcove import Alcove
from ...roots.cover_datum import CoverDatum, root_table
from ...roots.functional import WhittakerFunctional, lifted_coordinates
from ...roots.functionals import functional_of
from ...roots.root_table import move
from ...support.limits import require_memory
from ..functions import WhittakerFunction
from .dimensions import as_weight, translations


class ThetaPolynomials:
    """What the values of all the theta representations of a cover share."""

    def __init__(self, cover: CoverDatum) -> None:
        self._cover, self._nodes = cover, cover.root_datum().index_set()
        self._alcove, self._roots = Alcove(cover, self._nodes), root_table(cover)

    def __call__(self, la: Exponents, functional: WhittakerFunctional | None) -> RingElement:
        """Return the polynomial for one functional, or for their sum if that is ``None``."""
        cover, (base, _) = self._cover, self._alcove.fold(la)
        is_dominant = coxeter.is_almost_dominant(cover.root_datum(), la, ())
        if not is_dominant or not self._alcove.is_inside(base):
            return cover.laurent_ring().zero()
        if functional is None:
            size = coxeter.order(cover.root_datum())
            require_memory(
                size * sizes.THETA_TERM,
                f"The sum over all functionals has {size} terms, so it",
                "Ask for one with functional=mu, or call set_memory_budget()",
            )
            return self._ratio(la, base) * WhittakerFunction(cover, (), self._nodes, None)(base)
        return self._ratio(la, base) * self._component(base, functional)

    def _ratio(self, la: Exponents, base: Exponents) -> RingElement:
        """Return the value at la over that at ``base``.

        The value is proportional to the product over the positive roots of s^-floor(m / n_alpha)
        d(Q(alpha) m), where m is the level and s^2 = v. Here d(a) is s / g(a) if 0 < a < n/2
        modulo n, and otherwise 1. For even n, s is g(n/2); for odd n its exponent comes out even.
        """
        ring, n = self._cover.gauss_sum_ring(), int(self._cover.degree())
        ratio, halves = ring.one(), 0
        for root in self._roots:
            for level, sign in ((root.level(la), 1), (root.level(base), -1)):
                halves -= sign * (level // root.period)
                if 0 < 2 * (a := root.norm * level % n) < n:
                    ratio, halves = ratio * ring.g(a) ** -sign, halves + sign
        return ratio * ring.v() ** (halves // 2) * ring.g(n // 2) ** (halves % 2)

    def _component(self, base: Exponents, functional: WhittakerFunctional) -> RingElement:
        """Return the terms of one functional in the spherical value at a weight of the alcove."""
        cover, ring = self._cover, self._cover.laurent_ring()
        start, terms = self._in_same_class(base, functional), {}
        for translation in translations(cover, self._nodes) if start else ():
            nu = tuple(map(sum, zip(start, as_weight(cover, translation), strict=True)))
            nu, reflected = self._alcove.fold(nu)
            if nu == base:
                for root in reversed(reflected):
                    nu = move(nu, root.root, -root.level(nu))
                levels = [root.norm * min(root.level(nu), 0) for root in self._roots]
                terms[nu] = ring.base_ring().prod(ring.base_ring().g(a) for a in levels if a)
        return ring(terms)

    def _in_same_class(self, base: Exponents, functional: WhittakerFunctional) -> Exponents:
        """Return a weight that the functional keeps and that differs from ``base`` by roots.

        The result is empty if there is none.
        """
        cover, F = self._cover, functional.parent()
        pairs = zip(base, lifted_coordinates(functional), strict=True)
        if not any(functional_of(F, gap := [-x - mu for x, mu in pairs])._residues):
            return base
        if not self._nodes:
            return ()
        roots = cover.root_datum().root_matrix()
        form = matrix(Zmod(cover.degree()), cover.bilinear_form())
        try:
            multiples = (form * roots.T).solve_right(form * vector(gap))
        except ValueError:
            return ()
        return tuple(map(int, vector(base) + multiples.lift() * roots))
