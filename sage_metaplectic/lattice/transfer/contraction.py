"""Sums over a few vertices whose edges have names, such as one side of an equation."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..spins import Spins
from .networks import Network
from .sums import sums_by_key
from .vertices import Table
from .weights import placed_weights, unit_weights
from .wirings import Wiring

#: A table of weights, and the names of the edges that its keys are about.
Vertex = tuple[Table | Mapping[Spins, RingElement], Sequence[Hashable]]


def contract(
    vertices: Sequence[Vertex], by: Sequence[Hashable], ring: Parent | None
) -> dict[Spins, RingElement]:
    """Return the partition function in ``ring``, for all spins on some edges that have a state.

    Without a ring it is the number of states.
    """
    names = dict.fromkeys(name for _, edges in vertices for name in edges)
    number = {name: k for k, name in enumerate(names)}
    kinds, edges = zip(
        *(
            (table if isinstance(table, Table) else Table(table)).on([number[x] for x in names])
            for table, names in vertices
        ),
        strict=True,
    )
    network, recorded = Network(kinds, Wiring(edges, len(number)), {}), [number[x] for x in by]
    if ring is None:
        weights = unit_weights(network)
    else:
        weights = placed_weights(network, [ring] * len(kinds), ring)
    found = sums_by_key(network, weights, recorded)
    return dict(zip(network.recorded_spins(recorded, list(found)), found.values(), strict=True))


def states(vertices: Sequence[Vertex], by: Sequence[Hashable]) -> list[Spins]:
    """Return all the spins that a state has on some edges."""
    return list(contract(vertices, by, None))
