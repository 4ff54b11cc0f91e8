"""The spaces of vectors with one component for each Whittaker functional."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from sage.categories.modules import Modules
from sage.structure.element import RingElement, Vector, parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..rings.point import Point
from ..rings.sage_rings import is_fraction_field
from ..rings.scalars import common_ring
from ..rings.signature import from_terms, is_ours
from ..roots.cover_datum import CoverDatum, congruences
from ..roots.functional import WhittakerFunctional
from ..roots.functionals import from_residues
from ..support.persistence import Saved, restores, saved_as
from .vector import WhittakerVector

__all__ = ["WhittakerVector", "WhittakerVectors"]


@restores("SpecializedWhittakerVectors")
class WhittakerVectors(UniqueRepresentation, Parent):
    """The space of vectors of rational functions, on which the vector operators act.

    It converts a dictionary from functionals to functions, or one of Sage's vectors in the order
    of the functionals. It also converts a Laurent polynomial, whose term z^nu goes to the
    functional -nu, so that the components add up to it. With a ``base`` ring, it is the space of
    specialized vectors.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL2", 2); V = G.whittaker_vectors()
        sage: z1, z2 = G.laurent_ring().gens()
        sage: V(z1 + z2)
        {mu=(1, 0), theta=(0, 0): z1,
         mu=(0, -1), theta=(1, 1): z2}
        sage: TestSuite(V).run()
    """

    Element = WhittakerVector

    def __init__(self, cover: CoverDatum, base: Parent | None = None) -> None:
        self._cover, self.functionals = cover, cover.whittaker_functionals()
        self.functional = lru_cache(maxsize=1 << 12)(self._functional)
        base = cover.laurent_ring().fraction_field() if base is None else base

        #: The polynomials among the components, unless z has values.
        self._ring = (
            base.ring() if _has_functions(cover, base) and is_fraction_field(base) else None
        )
        Parent.__init__(self, base=base, category=Modules(base))

    def __reduce__(self) -> Saved:
        if self._ring is self._cover.laurent_ring():
            return saved_as("WhittakerVectors", self._cover)
        return saved_as("SpecializedWhittakerVectors", self._cover, self.base_ring())

    def _repr_(self) -> str:
        over = "" if self._ring is self._cover.laurent_ring() else f" over {self.base_ring()}"
        return f"Vectors{over} indexed by the {self.functionals}"

    def _coerce_map_from_(self, other: Parent) -> bool:
        is_similar = isinstance(other, WhittakerVectors) and other._cover is self._cover
        return is_similar and self.base_ring().has_coerce_map_from(other.base_ring())

    def _pushout_(self, other: Parent) -> WhittakerVectors | None:
        """Return the space in which a scalar that knows some values multiplies these vectors."""
        if self._ring is None or not is_ours(other) or not other.known_values():
            return None
        return self._over(common_ring([self._ring.one(), other.one()]))

    def _functional(self, number: int) -> WhittakerFunctional:
        """Return the functional that keeps the weights of the coset with this number."""
        residues = congruences(self._cover).residues(number)
        return from_residues(self.functionals, (-a for a in residues))

    def _over(self, ring: Parent) -> WhittakerVectors:
        """Return the space for components in a ring."""
        formal = WhittakerVectors(self._cover)
        if is_ours(ring) and ring.signature.is_standard:
            return formal
        base = ring.fraction_field() if _has_functions(self._cover, ring) else ring
        return WhittakerVectors(self._cover, base)

    def _simplest(self, x: RingElement) -> RingElement:
        """Return a component as it is stored: a fraction without a denominator is a polynomial."""
        if self._ring is None or x.parent() is self._ring:
            return x
        return x.numerator() if x.denominator().is_one() else x

    def _at_point(
        self, point: Point, values: Mapping[WhittakerFunctional, RingElement]
    ) -> WhittakerVector:
        """Return the vector of some images under a point, in the space that holds them."""
        return self._over(common_ring([point(point.source.zero()), *values.values()]))(values)

    def _collect(self, pairs: Iterable[tuple[WhittakerFunctional, RingElement]]) -> WhittakerVector:
        """Return the vector in which each value is added to the component of its functional."""
        entries: dict[WhittakerFunctional, RingElement] = {}
        for key, value in pairs:
            entries[key] = entries[key] + value if key in entries else value
        return self.element_class(self, {k: self._simplest(x) for k, x in entries.items() if x})

    def __call__(self, x: Any = 0) -> WhittakerVector:
        """Convert. A polynomial that knows some values gives a vector with those values."""
        if self._ring is not None and _has_functions(self._cover, parent(x)):
            if not self.base_ring().has_coerce_map_from(parent(x)):
                return self._over(common_ring([self._ring.one(), x]))(x)
        return super().__call__(x)

    def _element_constructor_(self, x: Any) -> WhittakerVector:
        functionals, base, ring = self.functionals, self.base_ring(), self._ring
        if isinstance(x, WhittakerVector):
            x = dict(x.items())
        if isinstance(x, Vector):
            if len(x) != functionals.cardinality():
                raise ValueError(
                    f"a vector must have one entry for each of the {functionals.cardinality()} "
                    f"functionals, not {len(x)}"
                )
            x = {functionals.unrank(k): f for k, f in x.dict().items()}
        if isinstance(x, Mapping):
            pairs = ((key, f if parent(f) is ring else base(f)) for key, f in x.items())
            return self._collect((functionals(key), f) for key, f in pairs)
        if ring is None:
            if x != 0:
                raise TypeError(f"give a dictionary from functionals to values, not {x!r}")
            return self._collect(())
        parts = ring.term_space.split(ring(x).raw_terms, congruences(self._cover))
        return self.element_class(
            self, {self.functional(k): from_terms(ring, h) for k, h in parts.items()}
        )

    def _an_element_(self) -> WhittakerVector:
        if self._ring is None:
            return self({self.functionals.first(): self.base_ring().an_element()})
        return self(self._ring.an_element())


def _has_functions(cover: CoverDatum, ring: Parent) -> bool:
    """Return whether a ring of the family has the variables z of a cover, and no others."""
    return is_ours(ring) and ring.signature.names == cover.laurent_ring().variable_names()


@restores("WhittakerVectors")
def _restore_space(cover: CoverDatum) -> WhittakerVectors:
    """Rebuild a saved space of vectors."""
    return WhittakerVectors(cover)


@restores("WhittakerVector")
def _restore_vector(
    space: WhittakerVectors, items: Iterable[tuple[WhittakerFunctional, RingElement]]
) -> WhittakerVector:
    """Rebuild a saved vector."""
    return space(dict(items))
