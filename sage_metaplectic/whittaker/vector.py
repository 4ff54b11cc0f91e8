"""A vector with one component for each Whittaker functional."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.misc.latex import latex
from sage.misc.misc_c import balanced_sum
from sage.modules.free_module_element import vector
from sage.structure.element import ModuleElement, RingElement, Vector, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..rings.point import Point
from ..rings.printing import Typeset
from ..rings.scalars import common_ring
from ..rings.signature import is_ours
from ..rings.values import Substitutable
from ..roots.functional import WhittakerFunctional
from ..support.persistence import Saved, saved_as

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
        key = self.parent().functionals(functional)
        return self._entries.get(key, self.parent()._simplest(self.base_ring().zero()))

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

    def _neg_(self) -> WhittakerVector:
        return self.parent()._collect((key, -x) for key, x in self._entries.items())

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
        functionals = self.parent().functionals
        one = self.parent()._simplest(self.base_ring().one())
        entries = {functionals.rank(key): x for key, x in self._entries.items()}
        base = common_ring([one, *entries.values()])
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
        ring = space._simplest(self.base_ring().zero()).parent()
        polynomials = ring.sum(x for x in values if x.parent() is ring)
        return space._simplest(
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
        return self._at(Point(self._source(), z, v, g, residue_field))

    def _substitute(self, at: list[Any]) -> WhittakerVector:
        return self._at(Point(self._source(), at=at))

    def _source(self) -> Parent:
        """Return the ring of the variables that are left."""
        if not is_ours(self.base_ring()):
            raise TypeError(f"this vector has all its values already, in {self.base_ring()}")
        return self.base_ring()

    def _at(self, point: Point) -> WhittakerVector:
        """Return the vector of the components' images."""
        return self.parent()._at_point(point, {key: point(x) for key, x in self._entries.items()})


def _label(functional: WhittakerFunctional) -> str:
    """Write a functional as the weight that indexes it, and as its theta if it has one."""
    label = f"mu={functional.lift()}"
    return f"{label}, {functional}" if functional.parent().has_theta else label
