"""Vectors with one component for each Whittaker functional, and their spaces."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache, partial
from operator import methodcaller
from typing import Any

from sage.categories.modules import Modules
from sage.misc.latex import latex
from sage.misc.misc_c import balanced_sum
from sage.modules.free_module_element import vector
from sage.structure.element import ModuleElement, RingElement, Vector, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

from ..rings.point import Point
from ..rings.printing import Typeset
from ..rings.sage_rings import is_fraction_field
from ..rings.scalars import common_ring
from ..rings.signature import from_terms, is_ours
from ..rings.values import Substitutable
from ..roots.cover_datum import CoverDatum, congruences
from ..roots.functional import WhittakerFunctional
from ..roots.functionals import from_residues
from ..support.persistence import Saved, restores, saved_as

_COMPONENTS_SHOWN = 50

Specialization = Callable[[RingElement], RingElement]


def specialization(ring: Parent, z: Any, v: Any, g: Any, residue_field: Any) -> Specialization:
    """Return ``specialize`` with these values, as one map for many elements of a ring."""
    try:
        return Point(ring, z, v, g, residue_field)
    except ValueError:  # an element without Gauss sums takes any residue field
        ring.one().specialize(v, g, z, residue_field)
        return methodcaller("specialize", v, g, z, residue_field)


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

    def __init__(self, space: Parent, entries: dict[WhittakerFunctional, RingElement]) -> None:
        ModuleElement.__init__(self, space)
        self._entries = entries

    def __reduce__(self) -> Saved:
        return saved_as("WhittakerVector", self.parent(), tuple(self.items()))

    def _shown(self) -> tuple[list[tuple[WhittakerFunctional, RingElement]], list[str]]:
        """Return the components to print, and a line for the rest if there are more."""
        more = len(self) - _COMPONENTS_SHOWN
        return self.items()[:_COMPONENTS_SHOWN], [f"... ({more} more)"] if more > 0 else []

    def _repr_(self) -> str:
        items, rest = self._shown()
        return "{" + ",\n ".join([f"{_label(key)}: {value}" for key, value in items] + rest) + "}"

    def _latex_(self) -> str:
        items, rest = self._shown()
        lines = [f"{key._latex_()} & {latex(value)}" for key, value in items]
        body = r" \\ ".join(lines + [rf"\text{{{line}}}" for line in rest])
        return rf"\left[\begin{{array}}{{l|l}} {body} \end{{array}}\right]" if self else "0"

    def __getitem__(self, functional: Any) -> RingElement:
        key = self.parent()._functionals(functional)
        return self._entries.get(key, self.parent()._zero)

    def __iter__(self) -> Iterator[tuple[WhittakerFunctional, RingElement]]:
        return iter(self.items())

    def __len__(self) -> int:
        return len(self._entries)

    def __bool__(self) -> bool:
        return bool(self._entries)

    def __hash__(self) -> int:
        return hash(frozenset(self._entries.items())) if self else 0

    def __eq__(self, other: object) -> bool:
        """Compare the components, without the values that a coercion would give a formal v."""
        if isinstance(other, WhittakerVector) and self.parent()._cover is other.parent()._cover:
            return self._entries == other._entries
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _richcmp_(self, other: WhittakerVector, op: int) -> bool:
        return (self == other) == (op == op_EQ) if op in (op_EQ, op_NE) else NotImplemented

    def _add_(self, other: WhittakerVector) -> WhittakerVector:
        return self.parent()._collect([*self._entries.items(), *other._entries.items()])

    def _lmul_(self, scalar: RingElement) -> WhittakerVector:
        factor = self.parent()._simplest(scalar)
        return self.parent()._collect((key, factor * x) for key, x in self._entries.items())

    _rmul_ = _lmul_

    def __truediv__(self, c: Any) -> WhittakerVector:
        """Divide. Sage cannot, if the result lies in another space, as when ``c`` knows values."""
        return self * ~c if is_ours(parent(c)) else super().__truediv__(c)

    def support(self) -> list[WhittakerFunctional]:
        """Return the functionals whose component is not zero, in their order.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 3).spherical_whittaker_function()
            sage: phi.components((3, 0)).support()
            [theta=(0, 1), theta=(1, 0)]
        """
        return sorted(self._entries)

    keys = support

    def values(self) -> list[RingElement]:
        """Return the non-zero components, in the order of their functionals.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 3).spherical_whittaker_function()
            sage: phi.components((3, 0)).values()
            [g2*z1^-1*z2^4, z1^3 + (1 - v)*z2^3]
        """
        return [self._entries[key] for key in self.support()]

    def items(self) -> list[tuple[WhittakerFunctional, RingElement]]:
        """Return the pairs of a functional and its non-zero component.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 3).spherical_whittaker_function()
            sage: phi.components((3, 0)).items()
            [(theta=(0, 1), g2*z1^-1*z2^4), (theta=(1, 0), z1^3 + (1 - v)*z2^3)]
        """
        return [(key, self._entries[key]) for key in self.support()]

    def to_vector(self) -> Vector:
        """Return Sage's sparse vector in the order of the functionals, for scattering matrices.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 2).spherical_whittaker_function()
            sage: phi.components((2, 0)).to_vector()
            (0, g1*z1^-1*z2^3, z1^2 + (1 - v)*z2^2, 0)
        """
        functionals = self.parent()._functionals
        entries = {functionals.rank(key): x for key, x in self._entries.items()}
        base = common_ring([self.parent()._zero, *entries.values()])
        return vector(base, functionals.cardinality(), entries, sparse=True)

    def sum(self) -> RingElement:
        """Return the sum of the components: the averaged function.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("Sp4", 3).spherical_whittaker_function()
            sage: phi.components((2, 1)).sum() == phi((2, 1))
            True
        """
        space, values = self.parent(), self._entries.values()
        ring = space._zero.parent()
        fractions = [x for x in values if x.parent() is not ring]
        polynomials = ring.sum(x for x in values if x.parent() is ring)
        return space._simplest(balanced_sum(fractions, polynomials))

    def specialize(
        self, v: Any = None, g: Any = None, z: Any = None, residue_field: Any = None
    ) -> WhittakerVector:
        """Return the vector with values put into each component, as by its ``specialize``.

        INPUT:

        - ``v``, ``g``, ``z``, ``residue_field`` -- as for a Laurent polynomial

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 3).spherical_whittaker_function()
            sage: phi.components((3, 0)).specialize(v=1/4, g={2: 1/2}, z=(1, 1))
            {mu=(1, -1), theta=(0, 1): 1/2,
             mu=(0, 0), theta=(1, 0): 7/4}
        """
        return self._image(specialization, z, v, g, residue_field)

    def _substitute(self, at: list[Any]) -> WhittakerVector:
        return self._image(partial(Point, at=at))

    def _image(self, homomorphism: Callable[..., Specialization], *values: Any) -> WhittakerVector:
        """Return the vector of the components' images, in the space that holds them."""
        if not is_ours(self.base_ring()):
            raise TypeError(f"this vector has all its values already, in {self.base_ring()}")
        point = homomorphism(self.base_ring(), *values)
        images = {key: point(x) for key, x in self._entries.items()}
        ring = common_ring([point(self.parent()._zero), *images.values()])
        return self.parent()._over(ring)(images)


def _label(functional: WhittakerFunctional) -> str:
    """Write a functional as the weight that indexes it, and as its theta if it has one."""
    label = f"mu={functional.lift()}"
    return f"{label}, {functional}" if functional.parent()._has_theta else label


@restores("WhittakerVectors")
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
        self._cover, self._functionals = cover, cover.whittaker_functionals()
        base = cover.laurent_ring().fraction_field() if base is None else base
        is_symbolic = _has_functions(cover, base) and is_fraction_field(base)
        #: The polynomials among the components, unless z has values.
        self._ring = base.ring() if is_symbolic else None
        self._zero = self._simplest(base.zero())
        Parent.__init__(self, base=base, category=Modules(base))

    def __reduce__(self) -> Saved:
        if self._ring is self._cover.laurent_ring():
            return saved_as("WhittakerVectors", self._cover)
        return saved_as("SpecializedWhittakerVectors", self._cover, self.base_ring())

    def _repr_(self) -> str:
        over = "" if self._ring is self._cover.laurent_ring() else f" over {self.base_ring()}"
        return f"Vectors{over} indexed by the {self._functionals}"

    def _coerce_map_from_(self, other: Parent) -> bool:
        is_similar = isinstance(other, WhittakerVectors) and other._cover is self._cover
        return is_similar and self.base_ring().has_coerce_map_from(other.base_ring())

    def _pushout_(self, other: Parent) -> WhittakerVectors | None:
        """Return the space in which a scalar that knows some values multiplies these vectors."""
        if self._ring is None or not is_ours(other) or not other.known_values():
            return None
        return self._over(common_ring([self._ring.one(), other.one()]))

    def _from_cosets(self, parts: Mapping[int, RingElement]) -> WhittakerVector:
        """Return the vector of some components, by the numbers of the cosets of their weights."""
        pairs = ((_functional(self._cover, k), self._component(x)) for k, x in parts.items())
        return self._collect(pairs)

    def _component(self, x: Any) -> RingElement:
        """Convert a component."""
        return x if parent(x) is self._ring else self.base_ring()(x)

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
        functionals, ring = self._functionals, self._ring
        if isinstance(x, Vector):
            if len(x) != functionals.cardinality():
                raise ValueError(
                    f"a vector must have one entry for each of the {functionals.cardinality()} "
                    f"functionals, not {len(x)}"
                )
            x = {functionals.unrank(k): f for k, f in x.dict().items()}
        if isinstance(x, Mapping | WhittakerVector):
            return self._collect((functionals(key), self._component(f)) for key, f in x.items())
        if ring is None:
            if x != 0:
                raise TypeError(f"give a dictionary from functionals to values, not {x!r}")
            return self._collect(())
        parts = ring.term_space.split(ring(x).raw_terms, congruences(self._cover))
        return self._from_cosets({k: from_terms(ring, h) for k, h in parts.items()})

    def _an_element_(self) -> WhittakerVector:
        if self._ring is None:
            return self({self._functionals.first(): self.base_ring().an_element()})
        return self(self._ring.an_element())


@lru_cache(maxsize=1 << 12)
def _functional(cover: CoverDatum, number: int) -> WhittakerFunctional:
    """Return the functional that keeps the weights of the coset with this number."""
    residues = congruences(cover).residues(number)
    return from_residues(cover.whittaker_functionals(), (-a for a in residues))


def _has_functions(cover: CoverDatum, ring: Parent) -> bool:
    """Return whether a ring of the family has the variables z of a cover, and no others."""
    return is_ours(ring) and ring.signature.names == cover.laurent_ring().variable_names()


@restores("WhittakerVector")
def _restore_vector(
    space: WhittakerVectors, items: Iterable[tuple[WhittakerFunctional, RingElement]]
) -> WhittakerVector:
    """Rebuild a saved vector."""
    return space(dict(items))
