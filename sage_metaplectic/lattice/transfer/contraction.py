"""Sums over a few vertices whose edges have names, such as one side of an equation."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..spins import Spins
from . import sums
from .networks import Network
from .vertices import Table
from .weights import placed_weights, unit_weights
from .wirings import Wiring

#: A table of weights, and the names of the edges that its keys are about.
Vertex = tuple[Table | Mapping[Spins, RingElement], Sequence[Hashable]]


def _network(vertices: Sequence[Vertex], by: Sequence[Hashable]) -> tuple[Network, list[int]]:
    """Return the network of some vertices, and the numbers of some of its edges."""
    names = dict.fromkeys(name for _, edges in vertices for name in edges)
    number = {name: k for k, name in enumerate(names)}
    kinds, edges = zip(
        *(
            (table if isinstance(table, Table) else Table(table)).on([number[x] for x in names])
            for table, names in vertices
        ),
        strict=True,
    )
    return Network(kinds, Wiring(edges, len(number)), {}), [number[name] for name in by]


def contract(
    vertices: Sequence[Vertex], by: Sequence[Hashable], ring: Parent
) -> dict[Spins, RingElement]:
    """Return the partition function in ``ring``, for all spins on some edges that have a state."""
    network, recorded = _network(vertices, by)
    weights = placed_weights(network, [ring] * len(vertices), ring)
    return sums.partition_functions(network, weights, recorded)


def states(vertices: Sequence[Vertex], by: Sequence[Hashable]) -> list[Spins]:
    """Return all the spins that a state has on some edges."""
    network, recorded = _network(vertices, by)
    return list(sums.partition_functions(network, unit_weights(network), recorded))
