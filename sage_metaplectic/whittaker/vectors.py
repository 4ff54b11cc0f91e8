"""Vectors of functions with one component for each Whittaker functional."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from sage.categories.modules import Modules
from sage.modules.free_module_element import vector
from sage.structure.element import ModuleElement, Vector
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

from ..rings.parameters import common_ring
from ..rings.printing import Typeset
from ..support.persistence import Saved, restores, saved_as

if TYPE_CHECKING:
    from .cover import MetaplecticCover

_COMPONENTS_SHOWN = 50


class WhittakerVector(Typeset, ModuleElement):
    """A sparse vector of Laurent polynomials or fractions, indexed by the functionals.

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

    def __init__(self, parent: WhittakerVectors, entries: dict[Any, Any]) -> None:
        ModuleElement.__init__(self, parent)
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
        lines = [f"{key._latex_()} & {value._latex_()}" for key, value in items]
        body = r" \\ ".join(lines + [rf"\text{{{line}}}" for line in rest])
        return rf"\left[\begin{{array}}{{l|l}} {body} \end{{array}}\right]" if self else "0"

    def __getitem__(self, functional: Any) -> Any:
        cover = self.parent()._cover
        key = cover.whittaker_functionals()._element_constructor_(functional)
        return self._entries.get(key, cover.laurent_ring().zero())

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
        return self.parent()._collect([*self._entries.items(), *other._entries.items()])

    def _lmul_(self, scalar: Any) -> Any:
        factor = _simplest(scalar)
        return self.parent()._collect((key, factor * x) for key, x in self._entries.items())

    _rmul_ = _lmul_

    def _neg_(self) -> Any:
        return self.parent()._collect((key, -x) for key, x in self._entries.items())

    def support(self) -> list[Any]:
        """Return the functionals whose component is not zero, in their order."""
        return sorted(self._entries)

    keys = support

    def values(self) -> list[Any]:
        """Return the non-zero components, in the order of their functionals."""
        return [self._entries[key] for key in self.support()]

    def items(self) -> list[tuple[Any, Any]]:
        """Return the pairs of a functional and its non-zero component."""
        return [(key, self._entries[key]) for key in self.support()]

    def to_vector(self) -> Any:
        """Return Sage's sparse vector in the order of the functionals, for scattering matrices.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 2).spherical_whittaker_function()
            sage: phi.components((2, 0)).to_vector()
            (0, g1*z1^-1*z2^3, z1^2 + (1 - v)*z2^2, 0)
        """
        cover = self.parent()._cover
        functionals, ring = cover.whittaker_functionals(), cover.laurent_ring()
        entries = {functionals.rank(key): x for key, x in self._entries.items()}
        base = common_ring([ring.one(), *entries.values()])
        return vector(base, functionals.cardinality(), entries, sparse=True)

    def sum(self) -> Any:
        """Return the sum of the components: the averaged function.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("Sp4", 3).spherical_whittaker_function()
            sage: phi.components((2, 1)).sum() == phi((2, 1))
            True
        """
        ring, values = self.parent()._cover.laurent_ring(), self._entries.values()
        polynomials = ring.sum(x for x in values if x.parent() is ring)
        return _simplest(sum((x for x in values if x.parent() is not ring), polynomials))


def _label(functional: Any) -> str:
    """Write a functional as the weight that indexes it, and as its theta if it has one."""
    return f"mu={functional.lift()}" + f", {functional}" * functional.parent().has_theta


def _simplest(x: Any) -> Any:
    """Return a fraction without a denominator as a polynomial."""
    return x.numerator() if x.denominator().is_one() else x


class WhittakerVectors(UniqueRepresentation, Parent):
    """The space of vectors of rational functions, on which the vector operators act.

    It converts a dictionary from functionals to functions, or one of Sage's vectors in the order
    of the functionals. It also converts a Laurent polynomial, whose term z^nu goes to the
    functional -nu, so that the components add up to it.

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

    def __init__(self, cover: MetaplecticCover) -> None:
        self._cover = cover
        field = cover.laurent_ring().fraction_field()
        Parent.__init__(self, base=field, category=Modules(field))

    def __reduce__(self) -> Saved:
        return saved_as("WhittakerVectors", self._cover)

    def _repr_(self) -> str:
        return f"Vectors indexed by the {self._cover.whittaker_functionals()}"

    def _collect(self, pairs: Iterable[tuple[Any, Any]]) -> Any:
        """Return the vector in which each value is added to the component of its functional."""
        entries: dict[Any, Any] = {}
        for key, value in pairs:
            entries[key] = entries[key] + value if key in entries else value
        return self.element_class(self, {key: _simplest(x) for key, x in entries.items() if x})

    def _element_constructor_(self, x: Any) -> Any:
        cover = self._cover
        functionals, ring = cover.whittaker_functionals(), cover.laurent_ring()
        if isinstance(x, Vector):
            if len(x) != functionals.cardinality():
                raise ValueError(
                    f"a vector must have one entry for each of the {functionals.cardinality()} "
                    f"functionals, not {len(x)}"
                )
            x = {functionals.unrank(k): f for k, f in x.dict().items()}
        if isinstance(x, Mapping):
            return self._collect((functionals(key), self.base_ring()(f)) for key, f in x.items())
        congruences = cover.congruences()
        return self._collect(
            (
                functionals.from_residues(-a for a in congruences.residues(number)),
                ring.from_terms(f),
            )
            for number, f in ring.term_space.split(ring(x).raw_terms, congruences).items()
        )

    def _an_element_(self) -> Any:
        return self(self._cover.laurent_ring().an_element())


@restores("WhittakerVectors")
def _restore_space(cover: MetaplecticCover) -> WhittakerVectors:
    """Rebuild a saved space of vectors."""
    return cover.whittaker_vectors()


@restores("WhittakerVector")
def _restore_vector(space: WhittakerVectors, items: Any) -> Any:
    """Rebuild a saved vector."""
    return space(dict(items))
