"""The Demazure-Whittaker operators, a representation of the affine metaplectic Hecke algebra."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING, Any

from sage.structure.element import Vector
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ..kernel import Reflection
from ..roots import coxeter, inputs
from ..roots.coxeter import Word
from ..support.persistence import Saved, restores, saved_as
from .operators import expansion, rational
from .operators.hecke import hecke_terms
from .operators.plans import Plan, word_plan
from .scattering import scattering_row
from .vectors import WhittakerVector

if TYPE_CHECKING:
    from .cover import MetaplecticCover


@restores("DemazureWhittakerOperator")
class DemazureWhittakerOperator(SageObject):
    """The operator T_w or its inverse, on polynomials, rational functions and vectors.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL2", 2); z1, z2 = G.laurent_ring().gens()
        sage: T1 = G.demazure_whittaker_operators()[1]
        sage: T1(z1^2), (~T1)(T1(z1^2))
        ((1 - v)*z2^2 + g1*z1^-1*z2^3, z1^2)
    """

    def __init__(self, cover: MetaplecticCover, w: Any, inverse: bool) -> None:
        self._cover, self._inverse = cover, inverse
        self._word: Word = inputs.weyl_word(cover.root_datum(), w)
        self._plan: Plan = word_plan(cover.root_datum(), self._word, inverse)

    def __reduce__(self) -> Saved:
        return saved_as("DemazureWhittakerOperator", self._cover, self._word, self._inverse)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__())

    def _repr_(self) -> str:
        return f"T{list(self._word)}{'^-1' * self._inverse} for the {self._cover}"

    def __invert__(self) -> DemazureWhittakerOperator:
        return DemazureWhittakerOperator(self._cover, self._word, not self._inverse)

    def __call__(self, f: Any) -> Any:
        """Apply the vector operator to a vector, and the averaged one to a function."""
        if isinstance(f, Vector):
            return self(self._cover.whittaker_vectors()(f)).to_vector()
        f, ring = self._cover._operand(f), self._cover.laurent_ring()
        if isinstance(f, WhittakerVector):
            total = f.sum()
            if total.parent() is ring and f.parent()(total) == f:
                return f.parent()(self(total))
            return self._step_by_step(f, self._vector_step)
        if f.parent() is not ring:
            return self._step_by_step(f, rational.step)
        return ring.from_terms(
            expansion.apply(
                ring.term_space, self._cover.kernel_reflections(), self._plan, f.raw_terms
            )
        )

    def _step_by_step(self, f: Any, step: Callable[[Any, Reflection, bool], Any]) -> Any:
        """Follow the plan with a function that applies one operator."""
        for stage in self._plan.stages:
            for _, letter, inverse in stage.steps:
                f = step(f, self._cover.kernel_reflections()[letter], inverse)
        return self._cover.laurent_ring().variable("v") ** self._plan.power * f

    def _vector_step(self, f: WhittakerVector, alpha: Reflection, inverse: bool) -> Any:
        """Apply D + s tau to any vector, with denominators; or v times its inverse."""
        cover, ring = self._cover, self._cover.laurent_ring()
        v, g, x = ring.variable("v"), ring.base_ring().g, ring.monomial(alpha.root)
        y = x**alpha.period

        def row(functional: Any) -> list[tuple[Any, Any]]:
            return scattering_row(cover, alpha, functional, x, v, g)

        reached = {column for functional in f.support() for column, _ in row(functional)}
        mixed = f.parent()._collect(
            (functional, rational.reflect(entry * f[column], alpha) / (1 - y))
            for functional in reached
            for column, entry in row(functional)
        )
        return mixed + (1 - v) * (y if inverse else 1) / (y - 1) * f


class DemazureWhittakerOperators(UniqueRepresentation, SageObject):
    r"""The operators `T_i = \frac{1 - v}{z^{n_i \alpha_i} - 1} + s_i \tau(z^{-1})` of a cover.

    On the vectors of ``phi.components`` they are the paper's vector operators. On Laurent
    polynomials and rational functions they are the averaged ones. ``TestSuite`` checks the
    quadratic, braid and Bernstein relations.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL3", 3); T = G.demazure_whittaker_operators()
        sage: z1, z2, z3 = G.laurent_ring().gens()
        sage: T[1](T[2](z1^2 * z2))
        (1 - v)*g1*z1^-1*z2^2*z3^2 + v*z1^-2*z2^3*z3^2
        sage: TestSuite(T).run()
    """

    def __init__(self, cover: MetaplecticCover) -> None:
        self._cover, self._datum = cover, cover.root_datum()

    def __reduce__(self) -> Saved:
        return saved_as("DemazureWhittakerOperators", self._cover)

    def _repr_(self) -> str:
        return f"Demazure-Whittaker operators of the {self._cover}"

    def __getitem__(self, i: Any) -> DemazureWhittakerOperator:
        return self.Tw([inputs.node(self._datum, i)])

    def __iter__(self) -> Iterator[DemazureWhittakerOperator]:
        return (self[i] for i in self._datum.index_set())

    def Tw(self, w: Any) -> DemazureWhittakerOperator:
        """Return T_w. A word stands for its product in the Weyl group, so ``[1, 1]`` gives 1.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("Sp4", 2); T = G.demazure_whittaker_operators()
            sage: f = G.laurent_ring().monomial((3, 1))
            sage: T.Tw([1, 2])(f) == T[1](T[2](f))
            True
        """
        return DemazureWhittakerOperator(self._cover, w, False)

    def Tw_inverse(self, w: Any) -> DemazureWhittakerOperator:
        """Return the inverse of T_w.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("Sp4", 2); T = G.demazure_whittaker_operators()
            sage: T.Tw_inverse([1, 2])(T.Tw([1, 2])(G.laurent_ring().monomial((3, 1))))
            z1^3*z2
        """
        return DemazureWhittakerOperator(self._cover, w, True)

    def translation(self, la: Any) -> Callable[[Any], Any]:
        r"""Return the Bernstein generator `\vartheta_\lambda`, multiplication by `z^{-\lambda}`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).demazure_whittaker_operators().translation((3, 0))(1)
            z1^-3
        """
        weight = inputs.weight(self._datum, la)
        if self._cover.congruences().number(weight):
            raise ValueError(f"la must lie in the metaplectic lattice, and {weight} does not")
        return partial(self._multiply, ~self._cover.laurent_ring().monomial(weight))

    def _multiply(self, factor: Any, f: Any) -> Any:
        """Multiply a function or a vector."""
        return factor * self._cover._operand(f)

    def __call__(self, h: Any) -> Callable[[Any], Any]:
        """Return the operator by which an element of Sage's ``IwahoriHeckeAlgebra`` acts.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("GL2", 3); T = G.demazure_whittaker_operators()
            sage: q = polygen(ZZ, "q"); T1, = IwahoriHeckeAlgebra("A1", q).T().algebra_generators()
            sage: T(1 + T1)(G.laurent_ring().monomial((3, 0)))
            z1^3 + (1 - v)*z2^3 + g2*z1^-1*z2^4
        """
        ring = self._cover.laurent_ring()
        terms = [
            (
                self.Tw(inputs.weyl_word(self._datum, w, "each basis element of h")),
                c.numerator() if c.denominator().is_one() else c,
            )
            for w, c in hecke_terms(h, ring.fraction_field())
        ]
        return lambda f: sum((c * T(f) for T, c in terms), self._multiply(0, f))

    def _samples(self, *nodes: int) -> list[Any]:
        """Return monomials with several residues, on both sides of the walls of some nodes."""
        ring, roots = self._cover.laurent_ring(), self._datum.simple_roots()
        first, last = ring.monomial(roots[nodes[0]]), ring.monomial(roots[nodes[-1]])
        shifts = [ring.one(), *(z for k, z in enumerate(ring.gens()) if roots[nodes[0]][k])]
        return [
            z * first**a * last**b for z in shifts for a, b in [(0, 0), (2, 1), (-3, 1), (1, 3)]
        ]

    def _test_quadratic_relations(self, **options: Any) -> None:
        """Check that (T_i - v)(T_i + 1) = 0, on functions and on vectors."""
        tester, v = self._tester(**options), self._cover.laurent_ring().variable("v")
        vectors, origin = self._cover.whittaker_vectors(), (0,) * self._datum.dimension()
        for i in self._datum.index_set():
            T, samples = self[i], self._samples(i)
            for f in [*samples, vectors({origin: samples[-1]})]:
                tester.assertEqual(T(T(f)), (v - 1) * T(f) + v * f, f"T_{i} on {f}")

    def _test_braid_relations(self, **options: Any) -> None:
        """Check that T_i T_j T_i ... = T_j T_i T_j ..."""
        tester = self._tester(**options)
        for i, j in combinations(self._datum.index_set(), 2):
            for f in self._samples(i, j):
                left = right = f
                for k in coxeter.long_word(self._datum, (i, j)):
                    left, right = self[k](left), self[i + j - k](right)
                tester.assertEqual(left, right, f"T_{i} and T_{j} on {f}")

    def _test_bernstein_relations(self, **options: Any) -> None:
        """Check the Bernstein relation, for a basis of the metaplectic lattice."""
        tester, v = self._tester(**options), self._cover.laurent_ring().variable("v")
        for i, alpha in self._cover.kernel_reflections().items():
            T, shift = self[i], self.translation([-alpha.period * a for a in alpha.root])
            for la in self._cover.metaplectic_lattice().basis_matrix().rows():
                before = self.translation(la)
                after = self.translation(coxeter.reflect(self._datum, i, la))
                for f in self._samples(i):
                    commutator = before(T(f)) - T(after(f))
                    right = (v - 1) * (before(f) - after(f))
                    tester.assertEqual(commutator - shift(commutator), right, f"T_{i}, {la}, {f}")


@restores("DemazureWhittakerOperators")
def _restore(cover: MetaplecticCover) -> DemazureWhittakerOperators:
    """Rebuild the saved operators."""
    return cover.demazure_whittaker_operators()
