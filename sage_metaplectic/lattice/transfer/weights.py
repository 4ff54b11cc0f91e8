"""The weights of a network, as one list for each kind of place in it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from math import isinf
from sys import float_info
from typing import NamedTuple

import numpy
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel.table import Array
from .networks import Network

#: Gives a weight of a table its value at one vertex, such as by naming the row's parameter.
Placement = Callable[[RingElement], RingElement]


class Weights(NamedTuple):
    """The weights in ``ring`` at each *site*: the vertices with one pool and one placement.

    ``sites`` has for each the range of its ``values``, and its number of vertices. A vertex finds
    its weight at its entry of ``offsets`` plus the number in its table. What no table uses is 0.
    ``by_rows`` says that the rows have variables of their own, and the columns have none.
    """

    ring: Parent
    values: list[RingElement]
    sites: list[tuple[range, int]]
    offsets: Array
    by_rows: bool = False

    def cleared(
        self, ring: Parent, common: Callable[[Sequence[RingElement]], RingElement]
    ) -> tuple[Weights, RingElement]:
        """Return multiples of the weights that lie in ``ring``, and the factor that sums gain.

        ``common`` gives a common denominator of some weights.
        """
        values, factor = [], ring.one()
        for places, count in self.sites:
            weights = self.values[places.start : places.stop]
            denominator = common(weights)
            values += [ring(weight * denominator) for weight in weights]
            factor *= denominator**count
        return self._replace(ring=ring, values=values), factor


def unit_weights(network: Network) -> Weights:
    """Return the weights that count states."""
    size = 1 + max(max(table.weights, default=0) for table in network.tables)
    count = len(network.numbers)
    return Weights(ZZ, [ZZ.one()] * size, [(range(size), count)], numpy.zeros(count, int))


def placed_weights(network: Network, placements: Sequence[Placement], ring: Parent) -> Weights:
    """Return the weights of a network, whose vertices' placements take them into ``ring``."""
    pairs = list(zip(network.numbers.tolist(), placements, strict=True))
    by_site = defaultdict(list)
    for (number, placement), count in Counter(pairs).items():
        by_site[network.tables[number].pool, placement].append((number, count))
    values: list[RingElement] = []
    sites, offsets, zero, one = [], {}, ring.zero(), ring.one()
    for (pool, placement), members in by_site.items():
        used = set().union(*(network.tables[number].weights for number, _ in members))
        start, size = len(values), max(used, default=0) + 1
        values += [zero] * size
        for k in used:
            values[start + k] = placement(pool.weights[k]) if k else one
        sites.append((range(start, start + size), sum(count for _, count in members)))
        offsets.update({(number, placement): start for number, _ in members})
    return Weights(ring, values, sites, numpy.fromiter(map(offsets.__getitem__, pairs), int))


def as_double(x: RingElement) -> float:
    """Return a real number as a double, or raise ``OverflowError`` if that loses digits."""
    double = float(x)
    if isinf(double) or (x and abs(double) < float_info.min):
        raise OverflowError
    return double
