"""The spherical Gelfand-Graev module, and the action of the dual group's characters on it."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from sage.categories.action import Action
from sage.categories.modules_with_basis import ModulesWithBasis
from sage.categories.sets_cat import Sets
from sage.combinat.free_module import CombinatorialFreeModule
from sage.structure.element import parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ...kernel import Exponents
from ...rings.point import Point
from ...rings.printing import Typeset
from ...roots import coxeter, inputs
from ...roots.cover_datum import congruences, reflections
from ...roots.root_datum import RootDatum
from ...support.persistence import Saved, restores, saved_as
from .straightening import Straightening

if TYPE_CHECKING:
    from ..cover import MetaplecticCover


class DominantWeights(UniqueRepresentation, Parent):
    """The dominant weights of a root datum, as tuples: the keys of the basis."""

    def __init__(self, datum: RootDatum) -> None:
        self._datum = datum
        Parent.__init__(self, facade=True, category=Sets().Infinite())

    def _repr_(self) -> str:
        return f"Dominant weights of the {self._datum}"

    def __call__(self, la: Any) -> Exponents:
        weight = inputs.weight(self._datum, la)
        if min(coxeter.labels(self._datum, weight), default=0) < 0:
            raise ValueError(f"{weight} is not dominant; W[la] straightens any weight")
        return weight

    def __contains__(self, la: Any) -> bool:
        try:
            return bool(self(la))
        except (TypeError, ValueError):
            return False

    def _an_element_(self) -> Exponents:
        return (0,) * self._datum.dimension()

    def some_elements(self) -> Iterator[Exponents]:
        """Yield 0, and the dominant weights in the orbits of the coordinate vectors."""
        origin = self._an_element_()
        yield origin
        for k in range(len(origin)):
            yield coxeter.dominant(self._datum, (*origin[:k], 1, *origin[k + 1 :]))[0]


class GelfandGraevElement(Typeset, CombinatorialFreeModule.Element):
    r"""A combination of the `W_\lambda`. Indexing it by a dominant weight gives a coefficient.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL2", 2); W = G.gelfand_graev_module()
        sage: x = G.dual_character((2, 0)) * W[0, 0]; x
        W[2, 0] + g1*W[1, 1]
        sage: x[1, 1]
        g1
    """

    def __reduce__(self) -> Saved:
        terms = tuple(sorted(self.monomial_coefficients().items()))
        return saved_as("GelfandGraevElement", self.parent(), terms)

    def coefficient(self, la: Any) -> Any:
        r"""Return the coefficient of `W_\lambda`, for a dominant weight.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: W = MetaplecticCover("GL2", 3).gelfand_graev_module()
            sage: W[0, 5].coefficient(Partition([3, 2]))
            -1 + v
        """
        module = self.parent()
        key = module.indices()(la)
        return self.monomial_coefficients(copy=False).get(key, module.base_ring().zero())

    __getitem__ = coefficient

    def __truediv__(self, scalar: Any) -> GelfandGraevElement:
        divisor = self.base_ring()(scalar)
        return self.map_coefficients(lambda c: c // divisor)

    def specialize(
        self, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> dict[Exponents, Any]:
        """Return the dictionary of the non-zero coefficients, with values for v and g.

        INPUT:

        - ``v``, ``g``, ``residue_field`` -- as for an element of the Gauss sum ring

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).gelfand_graev_module()[0, 5].specialize(v=1, g={1: -1})
            {(4, 1): -1}
        """
        point = Point(self.base_ring(), None, v, g, residue_field)
        return {la: value for la, c in self if (value := point(c))}

    def expand(self) -> Any:
        """Return the Laurent polynomial: the same combination of spherical Whittaker values.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).gelfand_graev_module()[3, 0].expand()
            z1^3 + (1 - v)*z2^3 + g2*z1^-1*z2^4
        """
        cover = self.parent().cover()
        phi, terms = cover.spherical_whittaker_function(), self.monomial_coefficients().items()
        return cover.laurent_ring().linear_combination((phi(la), c) for la, c in terms)


class _CharacterAction(Action):
    """Multiplication by the invariant Laurent polynomials of the metaplectic lattice."""

    def _act_(self, f: Any, x: GelfandGraevElement) -> GelfandGraevElement:
        module = x.parent()
        cover, weights = module.cover(), f.monomial_coefficients()
        for nu, c in weights.items():
            images = (alpha.move(nu, -alpha.pairing(nu)) for alpha in reflections(cover).values())
            if congruences(cover).number(nu) or any(weights.get(mu, 0) != c for mu in images):
                raise ValueError(
                    "only combinations of the dual_character(la) act on the Gelfand-Graev module, "
                    f"and this polynomial is none, by its term at {nu}. To multiply by any "
                    "polynomial, use x.expand()."
                )
        return module.straighten(
            (tuple(map(operator.add, la, nu)), a * c)
            for la, a in x.monomial_coefficients().items()
            for nu, c in weights.items()
        )


@restores("GelfandGraevModule")
class GelfandGraevModule(CombinatorialFreeModule):
    r"""The free module over the Gauss sum ring on the spherical values `W_\lambda`.

    Here `\lambda` is dominant, and the value is summed over the functionals. For any weight,
    ``W[la]`` is `\sum_w T_w z^\lambda`, written in this basis. ``W(f)`` converts a Laurent
    polynomial, or a dictionary of coefficients. The dual group's characters act by multiplication,
    and the structure constants are quantum Littlewood-Richardson coefficients.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL3", 3); W = G.gelfand_graev_module()
        sage: G.dual_character((3, 0, 0)) * W[0, 0, 0]
        W[3, 0, 0] + g2*W[2, 1, 0] + v*W[1, 1, 1]
        sage: W[0, 3, 0]
        g2*W[2, 1, 0]
        sage: W(G.spherical_whittaker_function()((2, 1, 0)))
        W[2, 1, 0]
        sage: TestSuite(W).run()
    """

    Element = GelfandGraevElement

    @staticmethod
    def __classcall_private__(cls: type[GelfandGraevModule], cover: MetaplecticCover) -> Any:
        return UniqueRepresentation.__classcall__(cls, cover)

    def __init__(self, cover: MetaplecticCover) -> None:
        self._cover, self._rule, ring = cover, Straightening(cover), cover.gauss_sum_ring()
        super().__init__(
            ring,
            DominantWeights(cover.root_datum()),
            category=ModulesWithBasis(ring),
            prefix="W",
            sorting_key=lambda la: (self._rule.height(la), la),
            sorting_reverse=True,
        )

    def __reduce__(self) -> Saved:
        return saved_as("GelfandGraevModule", self._cover)

    def _repr_(self) -> str:
        return f"Gelfand-Graev module of the {self._cover}"

    def _latex_(self) -> str:
        return rf"\mathcal{{W}}({self._cover._latex_()})"

    def _repr_term(self, la: Exponents) -> str:
        return f"W{list(la)}"

    def _latex_term(self, la: Exponents) -> str:
        return f"W_{{({', '.join(map(str, la))})}}"

    def cover(self) -> MetaplecticCover:
        """Return the cover.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 3).gelfand_graev_module().cover()
            3-fold metaplectic cover of Sp4
        """
        return self._cover

    def straighten(self, terms: Any) -> GelfandGraevElement:
        """Return the sum of c W[nu], over pairs of any coordinates and a coefficient.

        :meta private:
        """
        return self._from_dict(self._rule(terms), remove_zeros=False)

    def sum_of_terms(self, terms: Any, distinct: bool = False) -> GelfandGraevElement:
        """Return the sum of ``c * W[la]``, over pairs of any weight and a coefficient.

        :meta private:
        """
        datum, ring = self._cover.root_datum(), self.base_ring()
        return self.straighten((inputs.weight(datum, la), ring(c)) for la, c in terms)

    def sum_of_monomials(self, indices: Any) -> GelfandGraevElement:
        """:meta private:"""
        return self.sum_of_terms((la, 1) for la in indices)

    def term(self, index: Any, coeff: Any = None) -> GelfandGraevElement:
        """:meta private:"""
        is_label = self._cover.root_datum().dimension() == 1 and not inputs.is_sequence(index)
        return self.sum_of_terms([([index] if is_label else index, 1 if coeff is None else coeff)])

    __getitem__ = _monomial = term
    __iter__ = None  # or Python would try W[0], W[1], ...

    def _get_action_(self, other: Any, op: Any, self_on_left: bool) -> Any:
        if op is operator.mul and other is self._cover.laurent_ring():
            return _CharacterAction(other, self, not self_on_left, op)
        return None

    def _element_constructor_(self, f: Any) -> GelfandGraevElement:
        """Subtract highest terms: that of the spherical value at la is z^la."""
        ring, datum = self._cover.laurent_ring(), self._cover.root_datum()
        if isinstance(f, list | tuple) or parent(f) is datum.weight_lattice():
            return self[f]
        if isinstance(f, Mapping):
            return self.sum_of_terms(f.items())
        try:
            f = ring(f)
        except (TypeError, ValueError):
            raise TypeError(f"f must be a weight or lie in {ring}, not in {parent(f)}") from None
        v = self.base_ring().v()
        for i, T in enumerate(self._cover.demazure_whittaker_operators(), 1):
            if T(f) != v * f:
                raise ValueError(
                    f"f is no combination of spherical Whittaker values, since T[{i}](f) != v*f"
                )
        phi = self._cover.spherical_whittaker_function()
        terms: dict[Exponents, Any] = {}
        while f:
            heights = {la: self._rule.height(la) for la in f.support()}
            top = max(heights.values())
            found = {la: f.coefficient(la) for la, height in heights.items() if height == top}
            f -= ring.linear_combination((phi(la), c) for la, c in found.items())
            terms |= found
        return self._from_dict(terms, remove_zeros=False)


@restores("GelfandGraevElement")
def _restore_element(module: GelfandGraevModule, terms: Any) -> GelfandGraevElement:
    """Rebuild a saved element."""
    return module.sum_of_terms(terms)
