"""The ring of all the operators that the T_i of a Hecke action generate."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from sage.categories.rings import Rings
from sage.misc.sage_unittest import InstanceTester
from sage.rings.integer import Integer
from sage.structure.element import RingElement, parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..roots import coxeter, inputs
from ..roots.coxeter import Word
from ..support.persistence import restores
from . import hecke_from_sage
from .action import HeckeAction
from .hecke_expressions import Basis, Coefficient
from .hecke_operator import HeckeOperator


class HeckeModule(UniqueRepresentation, Parent):
    """The ring of the operators of a module in which `(T_i - v)(T_i + 1) = 0`.

    ``T[i]`` is a generator, and iteration gives all of them. ``T(h)`` is the operator of a
    coefficient, or of an element of Sage's ``IwahoriHeckeAlgebra`` with the parameters `v` and
    `-1`. ``TestSuite`` checks the relations on some elements of the module.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL2", 3); T = G.demazure_whittaker_operators()
        sage: q = polygen(ZZ, "q"); T1, = IwahoriHeckeAlgebra("A1", q).T().algebra_generators()
        sage: T(q + T1)
        T[1] + v for the 3-fold metaplectic cover of GL2
        sage: T(1 + T1)(G.laurent_ring().monomial((3, 0)))
        z1^3 + (1 - v)*z2^3 + g2*z1^-1*z2^4
    """

    Element = HeckeOperator

    def __init__(self, action: HeckeAction) -> None:
        self._action, self._datum, self._v = action, action.datum, action.v
        Parent.__init__(self, category=Rings())

    def v(self) -> RingElement:
        """Return the parameter `v`, as a coefficient.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 1, v=3).operators().v()
            3
        """
        return self._v

    def coefficient_field(self) -> Parent:
        """Return the field whose elements count as operators, by multiplication.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).demazure_whittaker_operators().coefficient_field()
            Fraction field of Laurent polynomials in z1, z2 over Gauss sum ring of degree 3
        """
        return self._v.parent()

    def characteristic(self) -> Integer:
        """Return that of the coefficients.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).demazure_whittaker_operators().characteristic()
            0
        """
        return self.coefficient_field().characteristic()

    def _latex_(self) -> str:
        generators = ", ".join(f"T_{{{i}}}" for i in self._datum.index_set())
        return rf"\langle {generators} \rangle"

    def _coerce_map_from_(self, other: Parent) -> bool:
        return self.coefficient_field().has_coerce_map_from(other)

    def _element_constructor_(self, h: Any) -> HeckeOperator:
        field = self.coefficient_field()
        if field.has_coerce_map_from(parent(h)):
            return self.element_class(self, Coefficient(field(h)))
        terms = [
            (inputs.weyl_word(self._datum, w, "each basis element of h"), c)
            for w, c in hecke_from_sage.terms(h, self._v, self._action.root_of_v)
        ]
        terms.sort(key=lambda term: (-len(term[0]), term[0]))
        return self.sum(c * self._basis(word, False) for word, c in terms)

    def _basis(self, word: Word, inverse: bool) -> HeckeOperator:
        """Return T_w or its inverse, given the canonical word."""
        return self.element_class(self, Basis(word, inverse)) if word else self.one()

    def __getitem__(self, i: Any) -> HeckeOperator:
        if isinstance(i, tuple):  # as an operator prints
            return self.prod(self[j] for j in i)
        return self._basis((inputs.node(self._datum, i),), False)

    def __iter__(self) -> Iterator[HeckeOperator]:
        return (self[i] for i in self._datum.index_set())

    def Tw(self, w: Any) -> HeckeOperator:
        """Return `T_w`. A word stands for its product in the Weyl group, so ``[1, 1]`` gives 1.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("Sp4", 2); T = G.demazure_whittaker_operators()
            sage: f = G.laurent_ring().monomial((3, 1))
            sage: T.Tw([1, 2])(f) == T[1](T[2](f)), T.Tw("w0") == (T[1] * T[2])^2
            (True, True)
        """
        return self._basis(inputs.weyl_word(self._datum, w), False)

    def Tw_inverse(self, w: Any) -> HeckeOperator:
        """Return the inverse of `T_w`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("Sp4", 2); T = G.demazure_whittaker_operators()
            sage: T.Tw_inverse([1, 2])(T.Tw([1, 2])(G.laurent_ring().monomial((3, 1))))
            z1^3*z2
        """
        return self._basis(inputs.weyl_word(self._datum, w), True)

    def _an_element_(self) -> HeckeOperator:
        return next(iter(self), self.one())

    def some_elements(self) -> list[HeckeOperator]:
        """Return a few operators, for ``TestSuite``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).demazure_whittaker_operators().some_elements()[0]
            2 for the 3-fold metaplectic cover of GL2
        """
        return [self(2), self.an_element(), self._basis(self._datum.index_set()[-1:], False)]

    def _assert_relation(
        self, tester: InstanceTester, left: HeckeOperator, right: HeckeOperator, *nodes: int
    ) -> None:
        """Apply two operators to the samples. Their ``==`` would assume what is to be tested."""
        for f in self._action.samples(*nodes):
            if not self._action.agree(left(f), right(f)):
                tester.fail(f"on {f}, the operator {left} differs from {right}")

    def _test_quadratic_relations(self, **options: Any) -> None:
        """Check that (T_i - v)(T_i + 1) = 0, and that the inverse undoes T_i."""
        tester, v = self._tester(**options), self._v
        for i in self._datum.index_set():
            self._assert_relation(tester, self[i] ** 2, (v - 1) * self[i] + v, i)
            self._assert_relation(tester, ~self[i] * self[i], self.one(), i)

    def _test_braid_relations(self, **options: Any) -> None:
        """Check that T_i T_j T_i ... = T_j T_i T_j ..."""
        tester = self._tester(**options)
        for i, j in combinations(self._datum.index_set(), 2):
            word = coxeter.long_word(self._datum, (i, j))
            self._assert_relation(tester, self[word], self[tuple(i + j - k for k in word)], i, j)


@restores("HeckeOperator")
def _restore(module: HeckeModule, data: tuple[Any, ...]) -> HeckeOperator:
    """Rebuild a saved operator."""
    kind, *parts = data
    if kind == "T":
        word, inverse = parts
        return module.Tw_inverse(word) if inverse else module.Tw(word)
    if kind == "c":
        return module(*parts)
    return {"+": module.sum, "*": module.prod}[kind](_restore(module, part) for part in parts)
