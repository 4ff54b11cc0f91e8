"""Systems with floats, in which nothing is rounded before the result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings.floating import exact, exact_ring, floating_field
from ...rings.signature import is_ours
from ..assignments import Assignment
from ..models.columns import Column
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
    values = (values or Assignment(lattice.ring)).exact()
    if isinstance(lattice, Domain) and _computes_weights(lattice):
        return _ExactDomain(lattice, field), values
    return lattice, values


def _computes_weights(domain: Domain) -> bool:
    """Return whether some weights are results: of fusion, or of values for the parameters."""
    is_fused = any(row.unfused for row in (*domain.rows, *domain.outline.others.values()))
    return is_fused or bool(domain.shape.parameters or domain.shape.column_parameters)


class _ExactDomain(Domain):
    """A grid whose weights are fused, and get the values of parameters, in exact arithmetic."""

    def __init__(self, domain: Domain, field: Parent) -> None:
        super().__init__(domain.rows, domain.shape, domain.likely_left)
        self._rounded_ring, self._field = domain.ring, field

    def _exact(self, x: RingElement) -> RingElement:
        return exact(x, self._field)

    def find_ring(self) -> Parent:
        return exact_ring(self._rounded_ring)

    @cached_property
    def vertices(self) -> list[list[Column]]:
        return [[column.unrounded() for column in row] for row in super().vertices]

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
