"""Sage's Weyl group of matrices on a weight lattice."""

from __future__ import annotations

from typing import Any

from sage.categories.finite_weyl_groups import FiniteWeylGroups
from sage.combinat.root_system.weyl_group import WeylGroup_gens
from sage.combinat.root_system.weyl_group import WeylGroupElement as SageWeylGroupElement
from sage.libs.gap.libgap import libgap
from sage.matrix.special import identity_matrix
from sage.misc.cachefunc import cached_method
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element, Vector
from sage.structure.parent import Parent

from ..kernel import sizes
from ..rings.element import GaussPolynomial
from ..rings.fraction import GaussFraction
from ..rings.signature import COORDINATE
from ..support.limits import require_memory
from ..support.persistence import Saved, saved_as
from . import coxeter, inputs
from .labels import label_solver
from .weight import Weight


class WeylGroupElement(SageWeylGroupElement):
    """An element of the Weyl group of a root datum.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: s1, s2 = MetaplecticCover("GL3", 2).weyl_group().simple_reflections()
        sage: s2 * s1 * s2, (s1 * s2).length()
        (s1*s2*s1, 2)
    """

    def __reduce__(self) -> Saved:
        return saved_as("WeylGroupElement", self.parent(), self._word())

    @cached_method
    def _word(self) -> coxeter.Word:
        """Return the canonical reduced word, read off from the image of a regular weight."""
        image = self.matrix() * self.parent()._regular_weight()
        return coxeter.dominant(self.domain().root_datum(), tuple(map(int, image)))[1]

    def action(self, v: Any) -> Element:
        r"""Return the image of a weight, or of a function of `z` under `z^\mu \mapsto z^{w \mu}`.

        ``w * v`` does the same for a weight or a function.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("GL3", 2); z1, z2, z3 = G.laurent_ring().gens()
            sage: w = G.weyl_group()([2, 3, 1])
            sage: w.action((2, 1, 0)), w * (z1^2 * z2)
            ((0, 2, 1), z2^2*z3)
        """
        if not isinstance(v, GaussPolynomial | GaussFraction):
            return self.domain()(v).weyl_action(self._word())
        ring = (v.numerator() if isinstance(v, GaussFraction) else v).parent()
        if not any(map(COORDINATE.fullmatch, ring.signature.names)):  # a constant
            return v
        if ring.ngens() != self.parent().degree():
            raise ValueError(
                f"v must be a function of {self.parent().degree()} variables, not {ring.ngens()}"
            )
        return v.map_exponents(self.matrix().rows())

    def _act_on_(self, x: Any, self_on_left: bool) -> Element | None:
        """Act on weights and functions from the left; Sage would multiply the matrix by them."""
        if isinstance(x, Weight | GaussPolynomial | GaussFraction):
            return self.action(x) if self_on_left else None
        return super()._act_on_(x, self_on_left)

    def reduced_word(self) -> list[int]:
        """Return the lexicographically least reduced word.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 2).weyl_group().long_element().reduced_word()
            [1, 2, 1, 2]
        """
        return list(self._word())

    def has_descent(self, i: Any, positive: bool = False, side: str = "right") -> bool:
        """Tell whether `s_i` on this ``side`` shortens the element; if ``positive``, lengthens it.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: w = MetaplecticCover("SL3", 2).weyl_group().from_reduced_word([1, 2])
            sage: w.has_descent(2), w.has_descent(2, side="left")
            (True, False)
        """
        D = self.domain().root_datum()
        return (inputs.node(D, i) in coxeter.descents(D, self._word(), side)) != positive

    def to_permutation(self) -> tuple[int, ...]:
        """Return the values of the element as a permutation of 1, ..., r, in type A.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: W = MetaplecticCover("GL3", 2).weyl_group()
            sage: W.from_reduced_word([1, 2]).to_permutation()
            (2, 3, 1)
        """
        D = self.domain().root_datum()
        if not D._is_type_a:
            raise ValueError("only in type A is an element a permutation. Use reduced_word().")
        return coxeter.one_line(len(D.index_set()) + 1, self._word())


class WeylGroup(WeylGroup_gens):
    """The Weyl group of a root datum. It has the Cartan type of the weight lattice.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: W = MetaplecticCover("GL3", 2).weyl_group(); W
        Weyl Group of type ['A', 2] (as a matrix group acting on the weight lattice)
        sage: W([2, 3, 1])
        s1*s2
    """

    Element = WeylGroupElement

    def __init__(self, domain: Parent, prefix: str | None) -> None:
        if domain.index_set():
            super().__init__(domain, prefix)
            return
        # Without generators, Sage's constructor fails or takes matrices of size 1.
        self._domain, self._prefix, self.n = domain, prefix, ZZ(domain.dimension())
        trivial = libgap.Group([], identity_matrix(self.n))
        super(WeylGroup_gens, self).__init__(self.n, ZZ, trivial, category=FiniteWeylGroups())

    def __reduce__(self) -> Saved:
        return saved_as("WeylGroup", self.domain().root_datum(), self._prefix)

    def _element_constructor_(self, x: Any, **options: Any) -> WeylGroupElement:
        """Convert a matrix as Sage does, or an element in any form that the package accepts."""
        is_list = isinstance(x, list | tuple) and all(entry in ZZ for entry in x)
        if is_list or x is None or isinstance(x, str) or hasattr(x, "reduced_word"):
            return self.from_reduced_word(inputs.weyl_word(self.domain().root_datum(), x))
        return super()._element_constructor_(x, **options)

    def _an_element_(self) -> WeylGroupElement:
        return self.from_reduced_word(self.index_set())

    def cardinality(self) -> Integer:
        """Return the order of the group, from its Cartan type.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("E8", 2).weyl_group().cardinality()
            696729600
        """
        return ZZ(coxeter.order(self.domain().root_datum()))

    order = cardinality

    @cached_method
    def list(self) -> tuple[WeylGroupElement, ...]:
        """Return all the elements, if the memory budget allows it.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: sorted(w.length() for w in MetaplecticCover("GL3", 2).weyl_group().list())
            [0, 1, 1, 2, 2, 3]
        """
        require_memory(
            int(self.cardinality() * sizes.weyl_element(self.degree())),
            "The list of the Weyl group's elements",
            "Iterate over the group, give elements as words, or call set_memory_budget()",
        )
        return tuple(iter(self))

    @cached_method
    def _regular_weight(self) -> Vector:
        """Return a dominant weight that only the identity fixes."""
        inverse, _ = label_solver(self.domain().root_datum())
        return vector([1] * inverse.nrows()) * inverse * inverse.denominator()
