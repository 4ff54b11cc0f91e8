"""The ring of all the operators that the T_i of a module of the Hecke algebra generate."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Any

from sage.categories.rings import Rings
from sage.matrix.constructor import matrix
from sage.misc.sage_unittest import InstanceTester
from sage.rings.integer import Integer
from sage.structure.element import ModuleElement, RingElement, parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..kernel import sizes
from ..roots import coxeter, inputs
from ..roots.coxeter import Word
from ..roots.root_datum import RootDatum
from ..support.limits import require_memory
from ..support.persistence import restores
from . import expressions, from_sage
from .expressions import Basis, Coefficient, Expression
from .hecke_operator import HeckeOperator, Terms

#: A sum is inverted by linear algebra in a parabolic subalgebra of at most this dimension.
_LARGEST_SYSTEM = 12


def conversion_advice(ring: Parent, f: Any) -> str:
    """Return a sentence for an error that names ``laurent_ring()(f)``, if that works."""
    try:
        ring(f)
    except (ArithmeticError, NotImplementedError, TypeError, ValueError):
        return ""
    return " If it is meant to, convert it with laurent_ring()(f)."


def _collect(pairs: Iterable[tuple[Word, RingElement]]) -> Terms:
    """Add up the coefficients of each word."""
    terms: Terms = {}
    for word, c in pairs:
        terms[word] = terms[word] + c if word in terms else c
    return {word: c for word, c in terms.items() if not c.is_zero()}


def _require(count: int) -> None:
    """Refuse to hold this many terms."""
    require_memory(
        count * sizes.OPERATOR_TERM,
        f"An operator with {count} or more terms T_w",
        "Compare the images of some functions, or raise the budget with set_memory_budget()",
    )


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

    def __init__(
        self, datum: RootDatum, owner: str, v: RingElement, root_of_v: RingElement | None = None
    ) -> None:
        """Take v, and its root if there is one, from the field of the coefficients.

        ``owner`` says in words what the operators belong to. A subclass describes the module by
        the next three methods, and by the three after them where their defaults do not hold.
        """
        self._datum, self._owner, self._v, self._root_of_v = datum, owner, v, root_of_v
        Parent.__init__(self, category=Rings())

    def _operand(self, f: Any) -> ModuleElement:
        """Read an element of the module."""
        raise NotImplementedError

    def _apply_word(self, word: Word, inverse: bool, f: ModuleElement) -> ModuleElement:
        """Return the image under T_w or its inverse."""
        raise NotImplementedError

    def _samples(self, *nodes: int) -> list[ModuleElement]:
        """Return elements of the module on which to test the relations of some nodes."""
        raise NotImplementedError

    def _multiply(self, c: RingElement, f: ModuleElement) -> ModuleElement:
        """Return a coefficient times an element of the module."""
        return c * f

    def _commute(self, i: int, c: RingElement) -> tuple[RingElement, RingElement]:
        """Return the coefficients a and b with T_i c = a T_i + b."""
        return c, 0 * c

    def _agree(self, f: ModuleElement, h: ModuleElement) -> bool:
        """Return whether two elements of the module count as equal."""
        return bool(f == h)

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
        """Return the characteristic of the coefficients.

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
        pairs = from_sage.terms(h, self._v, self._root_of_v)
        return self._from_terms(
            {inputs.weyl_word(self._datum, w, "each basis element of h"): c for w, c in pairs}
        )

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

        INPUT:

        - ``w`` -- an element of the Weyl group, a word, or ``"w0"``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("Sp4", 2); T = G.demazure_whittaker_operators()
            sage: f = G.laurent_ring().monomial((3, 1))
            sage: T.Tw([1, 2])(f) == T[1](T[2](f)), T.Tw("w0") == (T[1] * T[2])^2
            (True, True)
        """
        return self._basis(inputs.weyl_word(self._datum, w), False)

    def Tw_inverse(self, w: Any) -> HeckeOperator:
        """Return the inverse of `T_w`, for ``w`` as in :meth:`Tw`.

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

    def _from_terms(self, terms: Terms) -> HeckeOperator:
        """Return the operator of a normal form, with the longest words first."""
        summands: list[Expression] = []
        for word in sorted(terms, key=lambda word: (-len(word), word)):
            c = Coefficient(terms[word])
            summands.append(expressions.join("*", c, Basis(word, False)) if word else c)
        return self.element_class(self, expressions.join("+", *summands, Coefficient(0 * self._v)))

    def _times_generator(self, i: int, inverse: bool, terms: Terms) -> Terms:
        """Multiply a normal form on the left by T_i, or by its inverse (T_i + 1 - v) / v."""
        _require(2 * len(terms))
        v, pairs = self._v, []
        scale = ~v if inverse else 1
        for word, c in terms.items():
            moved, rest = self._commute(i, scale * c)
            image = coxeter.reduced(self._datum, (i, *word))
            if len(image) < len(word):
                moved, rest = v * moved, rest + (v - 1) * moved
            pairs += [(image, moved), (word, rest + (1 - v) * scale * c if inverse else rest)]
        return _collect(pairs)

    def _expand(self, x: Expression) -> Terms:
        """Return the normal form of an expression: its product with 1."""

        def basis(word: Word, inverse: bool, terms: Terms) -> Terms:
            if inverse and terms.keys() == {()}:
                _require(coxeter.order(self._datum, coxeter.descents(self._datum, word)))
            for i in word if inverse else reversed(word):
                terms = self._times_generator(i, inverse, terms)
            return terms

        return expressions.apply(
            x,
            {(): self._v**0},
            basis,
            lambda a, terms: _collect((word, a * c) for word, c in terms.items()),
            lambda first, second: _collect([*first.items(), *second.items()]),
        )

    def _invert_sum(self, x: Expression) -> Expression:
        """Return the inverse of a sum, or raise ``ZeroDivisionError``."""
        terms = self._expand(x)
        if len(terms) <= 1:
            return (~self._from_terms(terms))._expression
        nodes = {i for word in terms for i in word}
        if (size := coxeter.order(self._datum, nodes)) > _LARGEST_SYSTEM:
            raise ValueError(
                f"inverting this sum takes a linear system of size {size}, and the limit is "
                f"{_LARGEST_SYSTEM}. Write the operator as a product, whose factors are inverted."
            )
        words: list[Word] = [()]
        products = [terms]  # T_w times the sum, for each w
        for k, i in coxeter.coset_tree(self._datum, nodes, ()):
            words.append(coxeter.reduced(self._datum, (i, *words[k])))
            products.append(self._times_generator(i, False, products[k]))
        rows = [[product.get(word, 0) for word in words] for product in products]
        system = matrix(self.coefficient_field(), rows)
        try:
            solution = system.solve_left(system.parent().one()[0])
        except ValueError:
            raise ZeroDivisionError("this operator has no inverse") from None
        return self._from_terms(dict(zip(words, solution, strict=True)))._expression

    def _assert_relation(
        self, tester: InstanceTester, left: HeckeOperator, right: HeckeOperator, *nodes: int
    ) -> None:
        """Apply two operators to the samples. Their ``==`` would assume what is to be tested."""
        for f in self._samples(*nodes):
            if not self._agree(left(f), right(f)):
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
