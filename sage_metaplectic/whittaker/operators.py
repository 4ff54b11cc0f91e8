"""The Demazure-Whittaker operators, a representation of the affine metaplectic Hecke algebra."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import Any

from sage.structure.element import Element, ModuleElement, RingElement, Vector, parent
from sage.structure.parent import Parent

from ..hecke import expansion, rational
from ..hecke.hecke_operator import HeckeOperator
from ..hecke.module import HeckeModule, conversion_advice
from ..hecke.plans import word_plan
from ..kernel import Reflection
from ..rings.sage_rings import is_fraction_field
from ..rings.scalars import common_ring
from ..rings.signature import from_terms, is_ours
from ..roots import coxeter, inputs
from ..roots.cover_datum import CoverDatum, congruences, reflections
from ..roots.coxeter import Word
from ..roots.functional import WhittakerFunctional
from ..support.persistence import Saved, restores, saved_as
from .scattering import scattering_row
from .vectors import WhittakerVector, WhittakerVectors

_word_plan = lru_cache(maxsize=1024)(word_plan)


def read_function(ring: Parent, f: Any, others: str = "") -> RingElement:
    """Read a polynomial or a fraction, with the values that it knows.

    ``others`` names what else the caller takes.
    """
    if is_ours(parent(f)) and not ring.fraction_field().has_coerce_map_from(parent(f)):
        with suppress(TypeError):
            common = common_ring([ring.one(), f])
            if common.signature.names == ring.variable_names():
                return common(f)
    for space in (ring, ring.fraction_field()):
        if space.has_coerce_map_from(parent(f)):
            return space(f)
    if isinstance(f, WhittakerVector) and not others:
        raise TypeError("f must be a polynomial or a fraction, not a vector; use f.sum()")
    advice = conversion_advice(ring, f)
    raise TypeError(
        f"f must lie in {ring} or in its fraction field{others}, not in {parent(f)}.{advice}"
    )


class DemazureWhittakerOperator(HeckeOperator):
    """An operator of a cover, on polynomials, rational functions and vectors.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL2", 2); z1, z2 = G.laurent_ring().gens()
        sage: T1 = G.demazure_whittaker_operators()[1]
        sage: T1(z1^2), (~T1)(T1(z1^2))
        ((1 - v)*z2^2 + g1*z1^-1*z2^3, z1^2)
    """

    def __call__(
        self, f: Any, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> ModuleElement:
        """Apply the vector operator to a vector, and the averaged one to a function.

        INPUT:

        - ``f`` -- a polynomial, a fraction, or a vector over the functionals
        - ``v``, ``g``, ``residue_field`` -- values for the operator and for ``f``, as in
          ``specialize``; those that ``f`` knows need not be given

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("GL2", 1); T = G.demazure_whittaker_operators()
            sage: f = G.laurent_ring()("z1 - v*z2")
            sage: T[1](f.specialize(v=1/4)) == T[1](f, v=1/4) == T[1](f).specialize(v=1/4)
            True
        """
        module, one = self.parent(), self.parent()._ring.one()
        if has_values := any(x is not None for x in (v, g, residue_field)):
            one = one.specialize(v, g, None, residue_field)
        if isinstance(f, Vector):
            space = module._vectors._over(common_ring([one, f.base_ring().one()]))
            return self(space(f)).to_vector()
        if has_values and isinstance(f, WhittakerVector):
            f = module._vectors._over(common_ring([one, f.base_ring().one()]))(f)
        elif has_values:
            f = one * f
        return super().__call__(f)

    def _acted_upon_(self, c: Element, self_on_left: bool) -> None:
        """Explain why a coefficient that knows some values does not multiply an operator."""
        if is_ours(c.parent()) and c.parent().known_values():
            raise TypeError(
                "an operator has formal coefficients, and this one knows the value of v or of a "
                "Gauss sum. Multiply by the formal coefficient, and give the values when you apply "
                "the operator; or apply it first, as in c * T[1](f)."
            )


@restores("DemazureWhittakerOperators")
class DemazureWhittakerOperators(HeckeModule):
    r"""The operators `T_i = \frac{1 - v}{z^{n_i \alpha_i} - 1} + s_i \tau(z^{-1})` of a cover.

    On the vectors of ``phi.components`` they are the paper's vector operators. On Laurent
    polynomials and rational functions they are the averaged ones. In sums and products, a
    function of `z` stands for multiplication by it. ``TestSuite`` checks the quadratic, braid
    and Bernstein relations.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL3", 3); T = G.demazure_whittaker_operators()
        sage: z1, z2, z3 = G.laurent_ring().gens()
        sage: (T[1] * T[2])(z1^2 * z2)
        (1 - v)*g1*z1^-1*z2^2*z3^2 + v*z1^-2*z2^3*z3^2
        sage: T[1] * z1^3 == z2^3 * T[1] + (1 - T.v()) * z2^3
        True
        sage: TestSuite(T).run()
    """

    Element = DemazureWhittakerOperator

    def __init__(self, cover: CoverDatum) -> None:
        self._cover, self._ring, self._simple = cover, cover.laurent_ring(), reflections(cover)
        self._vectors = WhittakerVectors(cover)
        field, n = self._ring.fraction_field(), cover.degree()
        root_of_v = None if n % 2 else field.g(n // 2)
        super().__init__(cover.root_datum(), str(cover), field.v(), root_of_v)

    def __reduce__(self) -> Saved:
        return saved_as("DemazureWhittakerOperators", self._cover)

    def _repr_(self) -> str:
        return f"Demazure-Whittaker operators of the {self._cover}"

    def _operand(self, f: Any) -> ModuleElement:
        """Read a polynomial, a fraction or a vector."""
        if parent(f) is self._ring or (
            isinstance(f, WhittakerVector)
            and f.parent()._ring is not None
            and f.parent()._cover is self._cover
        ):
            return f
        return read_function(self._ring, f, " or in whittaker_vectors()")

    def _apply_word(self, word: Word, inverse: bool, f: ModuleElement) -> ModuleElement:
        """Run the whole word on the kernel, where that is possible."""
        ring, step = f.parent(), rational.step
        if isinstance(f, WhittakerVector):
            total, step = f.sum(), self._vector_step
            if total.parent() is ring._ring and ring(total) == f:
                return ring(self._apply_word(word, inverse, total))
        elif not is_fraction_field(ring):
            plan = _word_plan(self._datum, word, inverse)
            terms = expansion.apply(ring.term_space, self._simple, plan, f.raw_terms)
            return from_terms(ring, terms)
        for i in word if inverse else reversed(word):
            f = step(f, self._simple[i], inverse)
        return self._ring.v() ** -len(word) * f if inverse else f

    def _vector_step(self, f: WhittakerVector, alpha: Reflection, inverse: bool) -> ModuleElement:
        """Apply D + s tau to any vector, with denominators; or v times its inverse."""
        ring = f.parent()._ring
        v, g, x = ring.v(), ring.g, ring.monomial(alpha.root)
        y = x**alpha.period

        def row(functional: WhittakerFunctional) -> list[tuple[WhittakerFunctional, RingElement]]:
            return scattering_row(self._cover, alpha, functional, x, v, g)

        reached = {column for functional in f.support() for column, _ in row(functional)}
        mixed = {
            functional: rational.reflect(sum(c * f[k] for k, c in row(functional)), alpha) / (1 - y)
            for functional in reached
        }
        return f.parent()(mixed) + (1 - v) * (y if inverse else 1) / (y - 1) * f

    def _multiply(self, c: RingElement, f: ModuleElement) -> ModuleElement:
        """Return c * f, as a polynomial if both are. Files of version 0.1 name this method."""
        return (c.numerator() if c.denominator().is_one() else c) * self._operand(f)

    def _commute(self, i: int, c: RingElement) -> tuple[RingElement, RingElement]:
        """Return the a and b with T_i c = a T_i + b, by the Bernstein relation."""
        alpha = self._simple[i]
        pairings = {
            alpha.pairing(la) for f in (c.numerator(), c.denominator()) for la in f.support()
        }
        if len(pairings) == 1:
            return c, 0 * c
        if len({m % alpha.period for m in pairings}) > 1:
            raise ValueError(
                f"T[{i}] times {c} is no sum of functions times T_w, since that is no function "
                "of the metaplectic lattice. Compare the images of some functions instead."
            )
        image, y = rational.reflect(c, alpha), self._ring.monomial(alpha.root) ** alpha.period
        return image, (self._v - 1) * (c - image) / (1 - y)

    def _samples(self, *nodes: int) -> list[ModuleElement]:
        """Return monomials with several residues, on both sides of the walls; and one vector."""
        ring, roots = self._ring, self._datum.simple_roots()
        first, last = ring.monomial(roots[nodes[0]]), ring.monomial(roots[nodes[-1]])
        shifts = [ring.one(), *(z for k, z in enumerate(ring.gens()) if roots[nodes[0]][k])]
        exponents = [(0, 0), (2, 1), (-3, 1), (1, 3)]
        samples = [z * first**a * last**b for z in shifts for a, b in exponents]
        if len(nodes) == 1:  # longer words on a vector with denominators are slow
            samples.append(self._vectors({(0,) * ring.ngens(): samples[-1]}))
        return samples

    def translation(self, la: Any) -> DemazureWhittakerOperator:
        r"""Return the Bernstein generator `\vartheta_\lambda`, multiplication by `z^{-\lambda}`.

        INPUT:

        - ``la`` -- a weight of the metaplectic lattice

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).demazure_whittaker_operators().translation((3, 0))(1)
            z1^-3
        """
        weight = inputs.weight(self._datum, la)
        if congruences(self._cover).number(weight):
            raise ValueError(f"la must lie in the metaplectic lattice, and {weight} does not")
        return self(~self._ring.monomial(weight))

    def _test_bernstein_relations(self, **options: Any) -> None:
        """Check the Bernstein relation, for a basis of the metaplectic lattice."""
        tester = self._tester(**options)
        for i, alpha in self._simple.items():
            shift = self.translation([-alpha.period * a for a in alpha.root])
            for la in self._cover.metaplectic_lattice().basis_matrix().rows():
                before = self.translation(la)
                after = self.translation(coxeter.reflect(self._datum, i, la))
                left = (1 - shift) * (before * self[i] - self[i] * after)
                self._assert_relation(tester, left, (self.v() - 1) * (before - after), i)


@restores("DemazureWhittakerOperator")
def _restore_operator(cover: CoverDatum, w: Word, inverse: bool) -> HeckeOperator:
    """Rebuild a saved T_w, or its inverse."""
    operators = DemazureWhittakerOperators(cover)
    return operators.Tw_inverse(w) if inverse else operators.Tw(w)
