"""Systems with floats, in which nothing is rounded before the result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings.floating import exact, exact_ring, floating_field
from ...rings.signature import is_ours
from ..assignments import Assignment
from ..models.parameters import Renaming
from ..spins import Spins
from ..transfer.weights import Placement
from .domains import Domain
from .lattices import Lattice
from .sides import Option


def unrounded(lattice: Lattice, values: Assignment | None) -> tuple[Lattice, Assignment | None]:
    """Return a lattice and values that take all floats exactly; ``values.settle`` rounds."""
    if values is None and is_ours(lattice.ring) and lattice.ring.known_values():
        values = Assignment(lattice.ring)  # whose images are in Sage's faster rings
    if (field := floating_field(lattice.ring)) is None:
        return lattice, values and values.exact()
    if isinstance(lattice, Domain) and (
        lattice.shape.parameters or lattice.shape.column_parameters
    ):
        return _ExactDomain(lattice, field), (values or Assignment(lattice.ring)).exact()
    return lattice, (values or Assignment(lattice.ring)).exact()


class _ExactDomain(Domain):
    """A grid whose parameters have values, which go into its weights in exact arithmetic."""

    def __init__(self, domain: Domain, field: Parent) -> None:
        super().__init__(domain.rows, domain.shape, domain.likely_left)
        self._rounded_ring, self._field = domain.ring, field

    def _exact(self, x: RingElement) -> RingElement:
        return exact(x, self._field)

    def find_ring(self) -> Parent:
        return exact_ring(self._rounded_ring)

    def _with_values(self, names: Renaming, values: Sequence[RingElement] | None) -> Renaming:
        return super()._with_values(names, values and list(map(self._exact, values)))

    def weighed(
        self,
        options: Iterable[Option],
        what: str,
        renaming: Mapping[str, str | RingElement] | None = None,
    ) -> dict[Spins, RingElement]:
        own = (x if x.weight is None else x._replace(weight=self._exact(x.weight)) for x in options)
        return super().weighed(own, what, renaming)

    def placements(self) -> list[Placement]:
        @cache
        def lifted(place: Placement) -> Placement:
            return lambda weight: place(self._exact(weight))

        return list(map(lifted, super().placements()))
