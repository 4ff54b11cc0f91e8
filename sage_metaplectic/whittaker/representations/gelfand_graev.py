"""The spherical Gelfand-Graev module, and the action of the dual group's characters on it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement, coercion_model, parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ...kernel import Exponents
from ...rings import GaussSumRing
from ...rings.signature import is_ours, with_names
from ...roots.cover_datum import CoverDatum, congruences, reflections
from ...roots.root_table import move
from ...support import arguments
from ...support.persistence import Saved, restores, saved_as
from ..functions import whittaker_function
from ..operators import DemazureWhittakerOperators
from .canonical_bases import CanonicalBasis
from .modules import DominantModule, GelfandGraevElement, read_index

_ONLY_CHARACTERS = "only combinations of the dual_character(la) act on the Gelfand-Graev module"
_REMEDY = "To multiply by any function of z, use x.expand()."


@restores("GelfandGraevModuleOverRing")
@restores("GelfandGraevModule")
class GelfandGraevModule(DominantModule):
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

    @staticmethod
    def __classcall_private__(
        cls: type[GelfandGraevModule], cover: CoverDatum, ring: Parent | None = None
    ) -> GelfandGraevModule:
        scalars = GaussSumRing(cover.degree())
        if ring is not None and not ring.has_coerce_map_from(scalars):
            raise TypeError(f"the base ring must have v and the g(a), and the {ring} lacks them")
        return UniqueRepresentation.__classcall__(cls, cover, scalars if ring is None else ring)

    def __init__(self, cover: CoverDatum, ring: Parent | None = None) -> None:
        super().__init__(cover, ring, "W")

    def _is_generic(self) -> bool:
        """Return whether the base ring is the Gauss sum ring."""
        return self.base_ring() is GaussSumRing(self._cover.degree())

    def __reduce__(self) -> Saved:
        if self._is_generic():
            return saved_as("GelfandGraevModule", self._cover)
        return saved_as("GelfandGraevModuleOverRing", self._cover, self.base_ring())

    def _repr_(self) -> str:
        name = f"Gelfand-Graev module of the {self._cover}"
        return name if self._is_generic() else f"{name} over the {self.base_ring()}"

    def change_ring(self, ring: Parent) -> GelfandGraevModule:
        """Return the module over a ring into which the Gauss sum ring coerces.

        Multiplication by a scalar of such a ring leads there by itself.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: W = MetaplecticCover("GL2", 3).gelfand_graev_module()
            sage: (W[1, 0] / 2).parent() is W.change_ring(W.base_ring().fraction_field())
            True
        """
        return GelfandGraevModule(self._cover, ring)

    def canonical_basis(self, sign: Any = 1) -> CanonicalBasis:
        """Return the canonical basis `G^+`, or for ``sign=-1`` the basis `G^-`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: W = MetaplecticCover("GL2", 2).gelfand_graev_module()
            sage: W.canonical_basis()[2, 0], W.canonical_basis(-1)[2, 0]
            (W[2, 0] + g1*W[1, 1], W[2, 0] + (-v^-1*g1)*W[1, 1])
        """
        if (sign := arguments.integer(sign, "sign")) not in (1, -1):
            raise ValueError(f"sign must be 1 or -1, not {sign}")
        return CanonicalBasis(self, sign)

    def _straightened(self, terms: Iterable[tuple[Exponents, RingElement]]) -> GelfandGraevElement:
        """Return the sum of c W[nu], over pairs of any coordinates and a coefficient."""
        return self._from_dict(self._rule(terms), remove_zeros=False)

    def _sum_of_bars(self, terms: Iterable[tuple[Exponents, RingElement]]) -> GelfandGraevElement:
        images = ((self._rule.bar(la), c) for la, c in terms)
        return self._straightened((nu, unit * c) for (nu, unit), c in images)

    def _in_standard_basis(self, x: GelfandGraevElement) -> GelfandGraevElement:
        return x

    def sum_of_terms(self, terms: Any, distinct: bool = False) -> GelfandGraevElement:
        """Return the sum of ``c * W[la]``, over pairs of any weight and a coefficient.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: W = MetaplecticCover("GL2", 1).gelfand_graev_module()
            sage: W.sum_of_terms([((1, 1), 3), ((0, 2), 1)])
            2*W[1, 1]
        """
        datum, ring = self._cover.root_datum(), self.base_ring()
        return self._straightened((read_index(datum, la), ring(c)) for la, c in terms)

    def __getitem__(self, la: Any) -> GelfandGraevElement:
        return self.term(la)

    def _read_polynomial(self, f: Any) -> tuple[RingElement, GelfandGraevModule]:
        """Return a Laurent polynomial in z, and the module over a ring that knows its values."""
        ring = self._cover.laurent_ring()
        try:
            if is_ours(parent(f)) and f.numerator().parent().signature.base is not ZZ:
                ring = with_names(f.numerator().parent(), ring.variable_names())
            f, scalars = ring(f), with_names(ring, ())
        except (TypeError, ValueError):
            raise TypeError(f"f must be a weight or lie in {ring}, not in {parent(f)}") from None
        return f, self.change_ring(coercion_model.common_parent(scalars, self.base_ring()))

    def _multiple(self, f: RingElement, x: GelfandGraevElement) -> GelfandGraevElement:
        """Multiply by a scalar, or by an invariant polynomial on the metaplectic lattice."""
        cover = self._cover
        if not is_ours(f.parent()) or not f.parent().signature.names:
            module = self.change_ring(coercion_model.common_parent(f, self.base_ring()))
            return module.base_ring()(f) * module(x)
        if f.parent().is_field():
            raise ValueError(f"{_ONLY_CHARACTERS}, and no fraction does. {_REMEDY}")
        f, module = self._read_polynomial(f)
        weights = f.monomial_coefficients()
        for nu, c in weights.items():
            images = (alpha.move(nu, -alpha.pairing(nu)) for alpha in reflections(cover).values())
            if congruences(cover).number(nu) or any(weights.get(mu, 0) != c for mu in images):
                raise ValueError(
                    f"{_ONLY_CHARACTERS}, and this polynomial is none, by its term at {nu}. "
                    f"{_REMEDY}"
                )
        return module._straightened(
            (move(la, nu), a * c) for la, a in module(x) for nu, c in weights.items()
        )

    def _element_constructor_(self, f: Any) -> GelfandGraevElement:
        datum = self._cover.root_datum()
        if isinstance(f, list | tuple) or parent(f) is datum.weight_lattice():
            return self[f]
        if isinstance(f, GelfandGraevElement) and f.parent().cover() is self._cover:
            terms = f.parent()._in_standard_basis(f).monomial_coefficients()
            return self._from_dict(terms, coerce=True)
        if isinstance(f, Mapping):
            return self.sum_of_terms(f.items())
        f, module = self._read_polynomial(f)
        return module._from_polynomial(f)

    def _from_polynomial(self, f: RingElement) -> GelfandGraevElement:
        """Subtract highest terms: that of the spherical value at la is z^la."""
        if self.base_ring().known_values():
            f *= self.base_ring().one().numerator()
        ring, v = f.parent(), f.parent().v()
        for i, T in enumerate(DemazureWhittakerOperators(self._cover), 1):
            if T(f) != v * f:
                raise ValueError(
                    f"f is no combination of spherical Whittaker values, since T[{i}](f) != v*f"
                )
        phi = whittaker_function(self._cover, self._cover.root_datum().index_set())
        terms: dict[Exponents, RingElement] = {}
        while f:
            heights = {la: self._rule.height(la) for la in f.support()}
            top = max(heights.values())
            found = {la: f.coefficient(la) for la, height in heights.items() if height == top}
            f -= ring.linear_combination((phi(la), c) for la, c in found.items())
            terms |= found
        return self._from_dict(terms, coerce=True)
