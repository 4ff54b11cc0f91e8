"""Free modules on the dominant weights: what the bases of the Gelfand-Graev module share."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any

from sage.categories.action import Action
from sage.categories.commutative_rings import CommutativeRings
from sage.categories.modules_with_basis import ModulesWithBasis
from sage.categories.sets_cat import Sets
from sage.combinat.free_module import CombinatorialFreeModule
from sage.misc.prandom import randint
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ...kernel import Exponents
from ...rings.point import Point
from ...rings.printing import Typeset
from ...rings.values import Substitutable
from ...roots import coxeter, inputs
from ...roots.cover_datum import CoverDatum
from ...roots.root_datum import RootDatum
from ...support.persistence import Saved, restores, saved_as
from ..functions import whittaker_function
from ..vectors import specialization
from .straightening import Straightening


@restores("DominantWeights")
class DominantWeights(UniqueRepresentation, Parent):
    """The dominant weights of a root datum, as tuples: the keys of a basis."""

    def __init__(self, datum: RootDatum) -> None:
        self._datum = datum
        Parent.__init__(self, facade=True, category=Sets().Infinite())

    def __reduce__(self) -> Saved:
        return saved_as("DominantWeights", self._datum)

    def _repr_(self) -> str:
        return f"Dominant weights of the {self._datum}"

    def __call__(self, la: Any) -> Exponents:
        weight = read_index(self._datum, la)
        if min(coxeter.labels(self._datum, weight), default=0) < 0:
            raise ValueError(f"{weight} is not dominant; W[la] straightens any weight")
        return weight

    def __contains__(self, la: Any) -> bool:
        try:
            return inputs.is_sequence(la) and bool(self(la))
        except (TypeError, ValueError):
            return False

    def _an_element_(self) -> Exponents:
        return (0,) * self._datum.dimension()

    def random_element(self) -> Exponents:
        """Return the dominant weight in the orbit of one with small random coordinates."""
        return coxeter.dominant(self._datum, [randint(-2, 2) for _ in self._an_element_()])[0]


def read_index(datum: RootDatum, la: Any) -> Exponents:
    """Read a weight, which in dimension 1 may be one integer."""
    return inputs.weight(datum, inputs.as_sequence(la, datum.dimension()))


class GelfandGraevElement(Typeset, Substitutable, CombinatorialFreeModule.Element):
    """An element of the Gelfand-Graev module, in some basis. A weight indexes a coefficient.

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

    def coefficient(self, la: Any) -> RingElement:
        """Return the coefficient of the basis element of a dominant weight.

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
        quotient = (self.base_ring().one() / scalar) * self
        try:
            return self.parent()._from_dict(quotient.monomial_coefficients(), coerce=True)
        except TypeError:  # a denominator is left
            return quotient

    def bar(self) -> GelfandGraevElement:
        r"""Return the image under the bar involution.

        It takes `v` to `1/v` and `g(a)` to `g(a)/v`. It takes `W_\lambda` to
        `W_{w_0 (\lambda + \rho) - \rho}`, divided by the product over the positive roots of
        `g(Q(\beta) \langle \lambda + \rho, \beta^\vee \rangle)`, with `-1` in place of `g(0)`.
        It fixes the elements of the canonical bases.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: W = MetaplecticCover("GL2", 3).gelfand_graev_module()
            sage: W[3, 0].bar()
            W[3, 0] + (-(v^-1-1)*g2)*W[2, 1]
            sage: W[3, 0].bar().bar()
            W[3, 0]
            sage: W.canonical_basis(-1)(W[3, 0]).bar()
            G-[3, 0] + g2*G-[2, 1]
        """
        module, base = self.parent(), self.base_ring()
        ring = module.cover().gauss_sum_ring()
        if base is not ring and base is not ring.fraction_field():
            raise ValueError("bar needs formal v and g(a); give them values after it")
        point = Point(ring, v=~ring.v(), g=lambda a: ring.g(a) / ring.v())
        return module._sum_of_bars([(la, base(point(c))) for la, c in self])

    def expand(self) -> RingElement:
        """Return the Laurent polynomial: the same combination of spherical Whittaker values.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).gelfand_graev_module()[3, 0].expand()
            z1^3 + (1 - v)*z2^3 + g2*z1^-1*z2^4
        """
        cover, ring = self.parent().cover(), self.parent().cover().laurent_ring()
        phi = whittaker_function(cover, cover.root_datum().index_set())
        pairs = ((phi(la), c) for la, c in self.parent()._in_standard_basis(self))
        if self.base_ring() is ring.base_ring():
            return ring.linear_combination(pairs)
        return sum((c * f for f, c in pairs), self.base_ring().one() * ring.zero())

    def specialize(
        self, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> dict[Exponents, RingElement]:
        """Return the dictionary of the non-zero coefficients, with values for v and g.

        INPUT:

        - ``v``, ``g``, ``residue_field`` -- as for an element of the Gauss sum ring; if no
          Gauss sum occurs, any residue field will do

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).gelfand_graev_module()[0, 5].specialize(v=1, g={1: -1})
            {(4, 1): -1}
        """
        point = specialization(self.base_ring(), None, v, g, residue_field)
        return {la: x for la, c in self if (x := point(c))}

    def _substitute(self, at: list[Any]) -> dict[Exponents, RingElement]:
        point = Point(self.base_ring(), at=at)
        return {la: x for la, c in self if (x := point(c))}


class _Multiplication(Action):
    """Multiplication by an element that the base ring lacks."""

    def _act_(self, f: RingElement, x: GelfandGraevElement) -> GelfandGraevElement:
        if f.parent().is_field() and hasattr(f, "denominator") and f.denominator() == 1:
            f = f.numerator()
        return x.parent()._multiple(f, x)


class DominantModule(CombinatorialFreeModule):
    """The Gelfand-Graev module of a cover, in some basis and over some ring.

    A basis supplies ``sum_of_terms``, ``change_ring``, ``_in_standard_basis``, ``_sum_of_bars``
    (for pairs of a weight and a coefficient) and ``_multiple`` (by what the base ring lacks).
    """

    Element = GelfandGraevElement

    def __init__(self, cover: CoverDatum, ring: Parent, prefix: str) -> None:
        self._cover, self._rule = cover, Straightening(cover)
        super().__init__(
            ring,
            DominantWeights(cover.root_datum()),
            category=ModulesWithBasis(ring),
            prefix=prefix,
            sorting_key=lambda la: (self._rule.height(la), la),
            sorting_reverse=True,
        )

    def _latex_(self) -> str:
        return rf"\mathcal{{W}}({self._cover._latex_()})"

    def _repr_term(self, la: Exponents) -> str:
        return f"{self.prefix()}{list(la)}"

    def _latex_term(self, la: Exponents) -> str:
        letter = "^".join(self.prefix())
        return f"{letter}_{{({', '.join(map(str, la))})}}"

    __iter__ = None  # or Python would try W[0], W[1], ...

    def cover(self) -> CoverDatum:
        """Return the cover.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 3).gelfand_graev_module().cover()
            3-fold metaplectic cover of Sp4
        """
        return self._cover

    def term(self, index: Any, coeff: Any = 1) -> GelfandGraevElement:
        """Return ``coeff`` times the basis element of a weight.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 2).gelfand_graev_module().term(3, 2)
            2*W[3]
        """
        return self.sum_of_terms([(index, 1 if coeff is None else coeff)])

    _monomial = term

    def sum_of_monomials(self, indices: Any) -> GelfandGraevElement:
        """Return the sum of :meth:`term` over some weights.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 1).gelfand_graev_module().sum_of_monomials([(0, 2)])
            (-1)*W[1, 1]
        """
        return self.sum_of_terms((la, 1) for la in indices)

    def _coerce_map_from_(self, other: Parent) -> bool:
        """Coerce all elements, but those in the W[la] to a canonical basis over the same ring."""
        if not isinstance(other, DominantModule) or other.cover() is not self._cover:
            return False
        if other.base_ring() is self.base_ring():
            return bool(other.prefix() != "W")
        return bool(self.base_ring().has_coerce_map_from(other.base_ring()))

    def _get_action_(self, other: Parent, op: object, self_on_left: bool) -> Action | None:
        if op is operator.mul and other in CommutativeRings():
            if not self.base_ring().has_coerce_map_from(other):
                return _Multiplication(other, self, not self_on_left, op)
        return None


@restores("GelfandGraevElement")
def _restore_element(
    module: DominantModule, terms: Iterable[tuple[Exponents, RingElement]]
) -> GelfandGraevElement:
    """Rebuild a saved element."""
    return module.sum_of_terms(terms)
