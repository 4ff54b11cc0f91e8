"""The spaces of vectors with one component for each Whittaker functional."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from sage.categories.modules import Modules
from sage.structure.element import Vector, parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..kernel import Terms
from ..rings.point import Point
from ..rings.scalars import common_ring
from ..support.persistence import Saved, restores, saved_as
from .vector import WhittakerVector

if TYPE_CHECKING:
    from ..roots.functionals import WhittakerFunctional
    from .cover import MetaplecticCover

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

    def __init__(self, cover: MetaplecticCover, base: Any = None) -> None:
        self._cover, self._ring, self._is_specialized = (
            cover,
            cover.laurent_ring(),
            base is not None,
        )
        self.functionals = cover.whittaker_functionals()
        self.functional = lru_cache(maxsize=1 << 12)(self._functional)
        base = self._ring.fraction_field() if base is None else base
        Parent.__init__(self, base=base, category=Modules(base))

    def __reduce__(self) -> Saved:
        if self._is_specialized:
            return saved_as("SpecializedWhittakerVectors", self._cover, self.base_ring())
        return saved_as("WhittakerVectors", self._cover)

    def _repr_(self) -> str:
        over = f" over {self.base_ring()}" * self._is_specialized
        return f"Vectors{over} indexed by the {self.functionals}"

    def _coerce_map_from_(self, other: Any) -> bool:
        is_similar = isinstance(other, WhittakerVectors) and other._cover is self._cover
        return is_similar and self.base_ring().has_coerce_map_from(other.base_ring())

    def _functional(self, number: int) -> WhittakerFunctional:
        """Return the functional that keeps the weights of the coset with this number."""
        residues = self._cover.congruences().residues(number)
        return self.functionals.from_residues(-a for a in residues)

    def simplest(self, x: Any) -> Any:
        """Return a component as it is stored: a fraction without a denominator is a polynomial.

        :meta private:
        """
        if self._is_specialized or x.parent() is self._ring:
            return x
        return x.numerator() if x.denominator().is_one() else x

    def unspecialized_ring(self) -> Any:
        """Return the Laurent ring, for values to be put in.

        :meta private:
        """
        if self._is_specialized:
            raise TypeError(
                f"this vector has its values already, in {self.base_ring()}. Give all values in "
                "one call, or substitute in its components."
            )
        return self._ring

    def from_terms(self, f: Terms) -> WhittakerVector:
        """Return the vector whose components add up to a polynomial of the kernel.

        :meta private:
        """
        parts = self._ring.term_space.split(f, self._cover.congruences())
        entries = {self.functional(k): self._ring.from_terms(h) for k, h in parts.items()}
        return self.element_class(self, entries)

    def at_point(self, point: Point, values: Mapping[Any, Any]) -> WhittakerVector:
        """Return the vector of some images under a point, in the space that holds them.

        :meta private:
        """
        base = common_ring([point(self._ring.zero()), *values.values()])
        is_ours = hasattr(base, "term_space") and self.base_ring().has_coerce_map_from(base)
        return (self if is_ours else WhittakerVectors(self._cover, base))(values)

    def collect(self, pairs: Iterable[tuple[Any, Any]]) -> Any:
        """Return the vector in which each value is added to the component of its functional.

        :meta private:
        """
        entries: dict[Any, Any] = {}
        for key, value in pairs:
            entries[key] = entries[key] + value if key in entries else value
        return self.element_class(self, {k: self.simplest(x) for k, x in entries.items() if x})

    def _element_constructor_(self, x: Any) -> Any:
        functionals, base = self.functionals, self.base_ring()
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
            kept = None if self._is_specialized else self._ring
            pairs = ((key, f if parent(f) is kept else base(f)) for key, f in x.items())
            return self.collect((functionals(key), f) for key, f in pairs)
        if self._is_specialized and x != 0:
            raise TypeError(f"give a dictionary from functionals to values, not {x!r}")
        return self.from_terms(self._ring(x).raw_terms)

    def _an_element_(self) -> Any:
        if self._is_specialized:
            return self({self.functionals.first(): self.base_ring().an_element()})
        return self(self._ring.an_element())


@restores("WhittakerVectors")
def _restore_space(cover: MetaplecticCover) -> WhittakerVectors:
    """Rebuild a saved space of vectors."""
    return cover.whittaker_vectors()


@restores("WhittakerVector")
def _restore_vector(space: WhittakerVectors, items: Any) -> Any:
    """Rebuild a saved vector."""
    return space(dict(items))
