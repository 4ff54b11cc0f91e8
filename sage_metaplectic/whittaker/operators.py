"""The Demazure-Whittaker operators, a representation of the affine metaplectic Hecke algebra."""

from __future__ import annotations

from typing import Any

from sage.structure.element import Element, ModuleElement, RingElement, Vector

from ..hecke.hecke import HeckeModule
from ..hecke.hecke_operator import HeckeOperator
from ..rings.scalars import common_ring
from ..rings.signature import is_ours
from ..roots import coxeter, inputs
from ..roots.cover_datum import CoverDatum, congruences, reflections
from ..roots.coxeter import Word
from ..support.persistence import Saved, restores, saved_as
from .hecke_action import WhittakerAction
from .vectors import WhittakerVector, WhittakerVectors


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
        self._cover, self._ring = cover, cover.laurent_ring()
        self._vectors = WhittakerVectors(cover)
        super().__init__(WhittakerAction(cover))

    def __reduce__(self) -> Saved:
        return saved_as("DemazureWhittakerOperators", self._cover)

    def _repr_(self) -> str:
        return f"Demazure-Whittaker operators of the {self._cover}"

    def _multiply(self, c: RingElement, f: ModuleElement) -> ModuleElement:
        """Return c * f. A translation that version 0.1 saved names this module and method."""
        return self._action.multiply(c, f)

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
        for i, alpha in reflections(self._cover).items():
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
