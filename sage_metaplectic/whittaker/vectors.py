"""Vectors of functions with one component for each Whittaker functional."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from sage.categories.modules import Modules
from sage.misc.latex import latex
from sage.misc.misc_c import balanced_sum
from sage.modules.free_module_element import vector
from sage.structure.element import ModuleElement, Vector, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

from ..kernel import Terms
from ..rings.point import Point
from ..rings.printing import Typeset
from ..rings.scalars import common_ring
from ..rings.values import Substitutable
from ..support.persistence import Saved, restores, saved_as

if TYPE_CHECKING:
    from ..roots.functionals import WhittakerFunctional
    from .cover import MetaplecticCover

_COMPONENTS_SHOWN = 50


class WhittakerVector(Typeset, Substitutable, ModuleElement):
    """A sparse vector of Laurent polynomials or fractions, or of their values, by functional.

    An index is a functional or a weight mu; for a theta, use ``from_theta`` of the functionals.
    Iteration gives the pairs of a functional and its non-zero component.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL2", 3)
        sage: vector = G.spherical_whittaker_function().components((3, 0)); vector
        {mu=(1, -1), theta=(0, 1): g2*z1^-1*z2^4,
         mu=(0, 0), theta=(1, 0): z1^3 + (1 - v)*z2^3}
        sage: vector[1, -1], vector[G.whittaker_functionals().from_theta((1, 0))]
        (g2*z1^-1*z2^4, z1^3 + (1 - v)*z2^3)
    """

    def __init__(self, space: WhittakerVectors, entries: dict[Any, Any]) -> None:
        ModuleElement.__init__(self, space)
        self._entries = entries

    def __reduce__(self) -> Saved:
        return saved_as("WhittakerVector", self.parent(), tuple(self.items()))

    def _shown(self) -> tuple[list[tuple[Any, Any]], list[str]]:
        """Return the components to print, and a line for the rest if there are more."""
        more = len(self) - _COMPONENTS_SHOWN
        return self.items()[:_COMPONENTS_SHOWN], [f"... ({more} more)"] * (more > 0)

    def _repr_(self) -> str:
        items, rest = self._shown()
        return "{" + ",\n ".join([f"{_label(key)}: {value}" for key, value in items] + rest) + "}"

    def _latex_(self) -> str:
        items, rest = self._shown()
        lines = [f"{key._latex_()} & {latex(value)}" for key, value in items]
        body = r" \\ ".join(lines + [rf"\text{{{line}}}" for line in rest])
        return rf"\left[\begin{{array}}{{l|l}} {body} \end{{array}}\right]" if self else "0"

    def __getitem__(self, functional: Any) -> Any:
        key = self.parent().functionals.read(functional)
        return self._entries.get(key, self.parent().simplest(self.base_ring().zero()))

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return iter(self.items())

    def __len__(self) -> int:
        return len(self._entries)

    def __bool__(self) -> bool:
        return bool(self._entries)

    def __hash__(self) -> int:
        return hash(frozenset(self._entries.items())) if self else 0

    def _richcmp_(self, other: WhittakerVector, op: int) -> bool:
        if op in (op_EQ, op_NE):
            return (self._entries == other._entries) == (op == op_EQ)
        return NotImplemented

    def _add_(self, other: WhittakerVector) -> Any:
        return self.parent().collect([*self._entries.items(), *other._entries.items()])

    def _lmul_(self, scalar: Any) -> Any:
        factor = self.parent().simplest(scalar)
        return self.parent().collect((key, factor * x) for key, x in self._entries.items())

    _rmul_ = _lmul_

    def _neg_(self) -> Any:
        return self.parent().collect((key, -x) for key, x in self._entries.items())

    def support(self) -> list[Any]:
        """Return the functionals whose component is not zero, in their order.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 3).spherical_whittaker_function()
            sage: phi.components((3, 0)).support()
            [theta=(0, 1), theta=(1, 0)]
        """
        return sorted(self._entries)

    keys = support

    def values(self) -> list[Any]:
        """Return the non-zero components, in the order of their functionals.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 3).spherical_whittaker_function()
            sage: phi.components((3, 0)).values()
            [g2*z1^-1*z2^4, z1^3 + (1 - v)*z2^3]
        """
        return [self._entries[key] for key in self.support()]

    def items(self) -> list[tuple[Any, Any]]:
        """Return the pairs of a functional and its non-zero component.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 3).spherical_whittaker_function()
            sage: phi.components((3, 0)).items()
            [(theta=(0, 1), g2*z1^-1*z2^4), (theta=(1, 0), z1^3 + (1 - v)*z2^3)]
        """
        return [(key, self._entries[key]) for key in self.support()]

    def to_vector(self) -> Any:
        """Return Sage's sparse vector in the order of the functionals, for scattering matrices.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 2).spherical_whittaker_function()
            sage: phi.components((2, 0)).to_vector()
            (0, g1*z1^-1*z2^3, z1^2 + (1 - v)*z2^2, 0)
        """
        functionals, one = self.parent().functionals, self.parent().simplest(self.base_ring().one())
        entries = {functionals.rank(key): x for key, x in self._entries.items()}
        base = common_ring([one, *entries.values()])
        return vector(base, functionals.cardinality(), entries, sparse=True)

    def sum(self) -> Any:
        """Return the sum of the components: the averaged function.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("Sp4", 3).spherical_whittaker_function()
            sage: phi.components((2, 1)).sum() == phi((2, 1))
            True
        """
        space, values = self.parent(), self._entries.values()
        ring = space.simplest(self.base_ring().zero()).parent()
        polynomials = ring.sum(x for x in values if x.parent() is ring)
        return space.simplest(
            balanced_sum([x for x in values if x.parent() is not ring], polynomials)
        )

    def specialize(
        self, v: Any = None, g: Any = None, z: Any = None, residue_field: Any = None
    ) -> WhittakerVector:
        """Return the vector with values put into each component, as by its ``specialize``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 3).spherical_whittaker_function()
            sage: phi.components((3, 0)).specialize(v=1/4, g={2: 1/2}, z=(1, 1))
            {mu=(1, -1), theta=(0, 1): 1/2,
             mu=(0, 0), theta=(1, 0): 7/4}
        """
        return self._at(Point(self.parent().unspecialized_ring(), z, v, g, residue_field))

    def _substitute(self, at: list[Any]) -> WhittakerVector:
        return self._at(Point(self.parent().unspecialized_ring(), at=at))

    def _at(self, point: Point) -> WhittakerVector:
        """Return the vector of the components' images."""
        return self.parent().at_point(point, {key: point(x) for key, x in self._entries.items()})


def _label(functional: Any) -> str:
    """Write a functional as the weight that indexes it, and as its theta if it has one."""
    return f"mu={functional.lift()}" + f", {functional}" * functional.parent().has_theta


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
