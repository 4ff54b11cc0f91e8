"""Free modules on the dominant weights: what the bases of the Gelfand-Graev module share."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from sage.categories.action import Action
from sage.categories.commutative_rings import CommutativeRings
from sage.categories.modules_with_basis import ModulesWithBasis
from sage.categories.sets_cat import Sets
from sage.combinat.free_module import CombinatorialFreeModule
from sage.misc.prandom import randint
from sage.structure.element import Element, RingElement, coercion_model
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ...kernel import Exponents
from ...rings import GaussSumRing
from ...rings.point import Point
from ...rings.printing import Typeset
from ...roots import coxeter, inputs
from ...roots.cover_datum import CoverDatum
from ...roots.root_datum import RootDatum
from ...support.persistence import Saved, restores, saved_as
from .straightening import Straightening

#: A coercion, as Sage takes it: a function of the codomain and an element.
Coercion = Callable[[Parent, Element], Element]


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

    def some_elements(self) -> Iterator[Exponents]:
        """Yield 0, and the dominant weights in the orbits of the coordinate vectors."""
        origin = self._an_element_()
        yield origin
        for k in range(len(origin)):
            yield coxeter.dominant(self._datum, (*origin[:k], 1, *origin[k + 1 :]))[0]

    def random_element(self) -> Exponents:
        """Return the dominant weight in the orbit of one with small random coordinates."""
        return coxeter.dominant(self._datum, [randint(-2, 2) for _ in self._an_element_()])[0]


def read_index(datum: RootDatum, la: Any) -> Exponents:
    """Read a weight, which in dimension 1 may be one integer."""
    return inputs.weight(datum, la if datum.dimension() > 1 or inputs.is_sequence(la) else [la])


class Combination(Typeset, CombinatorialFreeModule.Element):
    r"""An element of the Gelfand-Graev module. Indexing it by a weight gives a coefficient.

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

    def __truediv__(self, scalar: Any) -> Combination:
        quotient = (self.base_ring().one() / scalar) * self
        try:
            return self.parent()._from_dict(quotient.monomial_coefficients(), coerce=True)
        except TypeError:  # a denominator is left
            return quotient

    def specialize(
        self, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> dict[Exponents, RingElement]:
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


class _Multiplication(Action):
    """Multiplication by an element that the base ring lacks."""

    def _act_(self, f: RingElement, x: Combination) -> Combination:
        if f.parent().is_field() and hasattr(f, "denominator") and f.denominator() == 1:
            f = f.numerator()
        return x.parent()._multiple(f, x)


class DominantModule(CombinatorialFreeModule):
    """The Gelfand-Graev module of a cover, in some basis and over some ring."""

    Element = Combination

    def __init__(
        self, cover: CoverDatum, ring: Parent, indices: DominantWeights, prefix: str
    ) -> None:
        self._cover, self._rule = cover, Straightening(cover)
        super().__init__(
            ring,
            indices,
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

    def term(self, index: Any, coeff: Any = 1) -> Combination:
        """Return ``coeff`` times the basis element of a weight.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 2).gelfand_graev_module().term(3, 2)
            2*W[3]
        """
        return self.sum_of_terms([(index, 1 if coeff is None else coeff)])

    _monomial = term

    def sum_of_monomials(self, indices: Any) -> Combination:
        """Return the sum of :meth:`term` over some weights.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 1).gelfand_graev_module().sum_of_monomials([(0, 2)])
            (-1)*W[1, 1]
        """
        return self.sum_of_terms((la, 1) for la in indices)

    def _multiple(self, c: RingElement, x: Combination) -> Combination:
        """Return c x, over a base ring that has c."""
        ring = coercion_model.common_parent(c, self.base_ring())
        return ring(c) * self.change_ring(ring)(x)

    def _coerce_map_from_(self, other: Parent) -> Coercion | None:
        if isinstance(other, DominantModule) and other.cover() is self._cover:
            ring = self.base_ring()
            if other.base_ring() is not ring and ring.has_coerce_map_from(other.base_ring()):
                wider = other.change_ring(ring)
                return lambda _, x: self(wider._from_dict(x.monomial_coefficients(), coerce=True))
        return None

    def _get_action_(self, other: Parent, op: object, self_on_left: bool) -> Action | None:
        if op is operator.mul and other in CommutativeRings():
            if not self.base_ring().has_coerce_map_from(other):
                return _Multiplication(other, self, not self_on_left, op)
        return None


def bar_of_scalars(module: DominantModule) -> Callable[[RingElement], RingElement]:
    """Return the involution of the base ring that takes v to 1/v, and g(a) to g(a)/v."""
    ring, base = GaussSumRing(module.cover().degree()), module.base_ring()
    if base is not ring and base is not ring.fraction_field():
        raise ValueError("bar inverts v, so it needs formal v and g(a); give them values after it")
    point = Point(ring, v=~ring.v(), g=lambda a: ring.g(a) / ring.v())
    return lambda c: base(point(c))


@restores("GelfandGraevElement")
def _restore_element(
    module: DominantModule, terms: Iterable[tuple[Exponents, RingElement]]
) -> Combination:
    """Rebuild a saved element."""
    return module.sum_of_terms(terms)
