"""The base of a module of the Hecke algebra: from the T_i, the ring of all its operators."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from sage.categories.rings import Rings
from sage.structure.element import parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..roots import coxeter, inputs
from ..roots.coxeter import Word
from ..roots.root_datum import RootDatum
from ..support.persistence import restores
from . import hecke_from_sage
from .hecke_expressions import Basis, Coefficient
from .hecke_operator import HeckeOperator


def converts(ring: Any, f: Any) -> bool:
    """Return whether ``ring(f)`` works, so that an error can advise it."""
    try:
        ring(f)
    except (ArithmeticError, NotImplementedError, TypeError, ValueError):
        return False
    return True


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

    def __init__(self, datum: RootDatum, v: Any, root_of_v: Any = None) -> None:
        """Take v in the field of the coefficients, and its square root if the field has one."""
        self.datum, self._v, self._root_of_v = datum, v, root_of_v
        Parent.__init__(self, category=Rings())

    # A module defines the next four methods. It may replace the four after them.

    def apply_generator(self, i: int, f: Any) -> Any:
        """Return T_i f.

        :meta private:
        """
        raise NotImplementedError

    def operand(self, f: Any) -> Any:
        """Read an element of the module.

        :meta private:
        """
        raise NotImplementedError

    def samples(self, *nodes: int) -> list[Any]:
        """Return elements of the module on which to test the relations of some nodes.

        :meta private:
        """
        raise NotImplementedError

    def owner(self) -> str:
        """Return what the operators belong to, in words.

        :meta private:
        """
        raise NotImplementedError

    def apply_word(self, word: Word, inverse: bool, f: Any) -> Any:
        """Return the image under T_w or its inverse.

        :meta private:
        """
        for i in word if inverse else reversed(word):
            image = self.apply_generator(i, f)
            f = self.multiply(~self._v, image + self.multiply(1 - self._v, f)) if inverse else image
        return f

    def multiply(self, c: Any, f: Any) -> Any:
        """Return a coefficient times an element of the module.

        :meta private:
        """
        return c * f

    def commute(self, i: int, c: Any) -> tuple[Any, Any]:
        """Return the coefficients a and b with T_i c = a T_i + b.

        :meta private:
        """
        return c, 0 * c

    def agree(self, f: Any, h: Any) -> bool:
        """Return whether two elements of the module count as equal.

        :meta private:
        """
        return bool(f == h)

    def v(self) -> Any:
        """Return the parameter `v`, as a coefficient.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 1, v=3).operators().v()
            3
        """
        return self._v

    def coefficient_field(self) -> Any:
        """Return the field whose elements count as operators, by multiplication.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).demazure_whittaker_operators().coefficient_field()
            Fraction field of Laurent polynomials in z1, z2 over Gauss sum ring of degree 3
        """
        return self._v.parent()

    def characteristic(self) -> Any:
        """Return that of the coefficients.

        :meta private:
        """
        return self.coefficient_field().characteristic()

    def _latex_(self) -> str:
        generators = ", ".join(f"T_{{{i}}}" for i in self.datum.index_set())
        return rf"\langle {generators} \rangle"

    def _coerce_map_from_(self, other: Any) -> bool:
        return self.coefficient_field().has_coerce_map_from(other)

    def _element_constructor_(self, h: Any) -> HeckeOperator:
        field = self.coefficient_field()
        if field.has_coerce_map_from(parent(h)):
            return self.element_class(self, Coefficient(field(h)))
        terms = [
            (inputs.weyl_word(self.datum, w, "each basis element of h"), c)
            for w, c in hecke_from_sage.terms(h, self._v, self._root_of_v)
        ]
        terms.sort(key=lambda term: (-len(term[0]), term[0]))
        return self.sum(c * self._basis(word, False) for word, c in terms)

    def _basis(self, word: Word, inverse: bool) -> HeckeOperator:
        """Return T_w or its inverse, given the canonical word."""
        return self.element_class(self, Basis(word, inverse)) if word else self.one()

    def __getitem__(self, i: Any) -> HeckeOperator:
        if isinstance(i, tuple):  # as an operator prints
            return self.prod(self[j] for j in i)
        return self._basis((inputs.node(self.datum, i),), False)

    def __iter__(self) -> Iterator[HeckeOperator]:
        return (self[i] for i in self.datum.index_set())

    def Tw(self, w: Any) -> HeckeOperator:
        """Return `T_w`. A word stands for its product in the Weyl group, so ``[1, 1]`` gives 1.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("Sp4", 2); T = G.demazure_whittaker_operators()
            sage: f = G.laurent_ring().monomial((3, 1))
            sage: T.Tw([1, 2])(f) == T[1](T[2](f)), T.Tw("w0") == (T[1] * T[2])^2
            (True, True)
        """
        return self._basis(inputs.weyl_word(self.datum, w), False)

    def Tw_inverse(self, w: Any) -> HeckeOperator:
        """Return the inverse of `T_w`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("Sp4", 2); T = G.demazure_whittaker_operators()
            sage: T.Tw_inverse([1, 2])(T.Tw([1, 2])(G.laurent_ring().monomial((3, 1))))
            z1^3*z2
        """
        return self._basis(inputs.weyl_word(self.datum, w), True)

    def _an_element_(self) -> HeckeOperator:
        return next(iter(self), self.one())

    def some_elements(self) -> list[HeckeOperator]:
        """Return a few operators, for ``TestSuite``.

        :meta private:
        """
        return [self(2), self.an_element(), self._basis(self.datum.index_set()[-1:], False)]

    def assert_relation(
        self, tester: Any, left: HeckeOperator, right: HeckeOperator, *nodes: int
    ) -> None:
        """Apply two operators to the samples. Their ``==`` would assume what is to be tested.

        :meta private:
        """
        for f in self.samples(*nodes):
            if not self.agree(left(f), right(f)):
                tester.fail(f"on {f}, the operator {left} differs from {right}")

    def _test_quadratic_relations(self, **options: Any) -> None:
        """Check that (T_i - v)(T_i + 1) = 0, and that the inverse undoes T_i."""
        tester, v = self._tester(**options), self._v
        for i in self.datum.index_set():
            self.assert_relation(tester, self[i] ** 2, (v - 1) * self[i] + v, i)
            self.assert_relation(tester, ~self[i] * self[i], self.one(), i)

    def _test_braid_relations(self, **options: Any) -> None:
        """Check that T_i T_j T_i ... = T_j T_i T_j ..."""
        tester = self._tester(**options)
        for i, j in combinations(self.datum.index_set(), 2):
            word = coxeter.long_word(self.datum, (i, j))
            self.assert_relation(tester, self[word], self[tuple(i + j - k for k in word)], i, j)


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
