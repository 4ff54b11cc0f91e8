"""Which vertices have which edges, and orders of the vertices in which few edges are open."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import chain, islice, product
from operator import itemgetter
from typing import Any, NamedTuple

import numpy

from ...kernel.table import Array

#: A search for a better order costs about as much for each vertex as so many entries of a sweep.
_SEARCH_COST = 500

#: It makes at most so many attempts, and visits at most so many vertices in all of them.
_ATTEMPTS, _VISITS = 64, 200000

#: Of two orders that look alike, the second must seem this many times cheaper to be preferred.
HANDICAP = 6


def picker(places: Sequence[int]) -> Callable[[Sequence[Any]], tuple[Any, ...]]:
    """Return the function that takes a sequence to the tuple of its entries at some places."""
    if len(places) > 1:
        return itemgetter(*places)
    return lambda entries: tuple([entries[k] for k in places])


class Order(NamedTuple):
    """The ``vertices`` in the order of a sweep, and the steps that open and close each edge.

    ``line`` steps make a row or a column, if there are such; else it is 0. In a race, the order
    must seem ``handicap`` times cheaper than another to go on; one that is ``mirrored`` takes each
    line of the first order from its other end.
    """

    vertices: Array
    opens: Array
    closes: Array
    line: int = 0
    by_rows: bool = False
    mirrored: bool = False
    handicap: float = 1

    def bounds(self, entropies: Array) -> Array:
        """Return the logarithm to base 2 of the most entries that there can be after each step.

        ``entropies`` has the logarithm of the number of spins on each edge.
        """
        steps = len(self.vertices)
        gains = numpy.bincount(self.opens, entropies, steps)
        return numpy.cumsum(gains - numpy.bincount(self.closes, entropies, steps))


class Wiring:
    """The numbers of the ``edges`` of each vertex, all below ``size``. No vertex repeats one.

    ``ends`` has all these numbers in a row, and ``starts`` the place of each vertex's first.
    """

    def __init__(self, edges: Sequence[Sequence[int]], size: int) -> None:
        self.edges, self.size = edges, size
        self._valences = numpy.fromiter(map(len, edges), numpy.int64, len(edges))
        self.ends = numpy.fromiter(chain.from_iterable(edges), numpy.int64)
        self.starts = self._valences.cumsum() - self._valences

    @cached_property
    def readers(self) -> list[Callable[[Sequence[Any]], tuple[Any, ...]]]:
        """For each vertex, the function that picks its edges' entries from a list for all edges."""
        return list(map(picker, self.edges))

    def order(self, vertices: Array) -> Order:
        """Return the order that visits the vertices in this sequence."""
        steps = numpy.repeat(numpy.argsort(vertices), self._valences)
        opens, closes = numpy.full(self.size, len(vertices)), numpy.zeros(self.size, numpy.int64)
        numpy.minimum.at(opens, self.ends, steps)
        numpy.maximum.at(closes, self.ends, steps)
        return Order(vertices, numpy.minimum(opens, closes), closes)

    def orders(self, entropies: Array) -> list[Order]:
        """Return some orders that are worth a race, the likeliest first.

        These are the best of several greedy ones, the same backwards, and the given one. The search
        ends once it has cost as much as a sweep in the best order may.
        """

        def cost(order: Order) -> float:
            return float(numpy.logaddexp2.reduce(order.bounds(entropies)))

        count = len(self.edges)
        best = given = self.order(numpy.arange(count))
        attempts = islice(product(self._origins(), (-1, 1)), min(_ATTEMPTS, 2 + _VISITS // count))
        for done, (origin, age) in enumerate(attempts, start=1):
            if cost(best) < numpy.log2(done * count * _SEARCH_COST):
                break
            greedy = self.order(numpy.array(self._greedy(entropies.tolist(), origin, age)))
            best = min(best, greedy, key=cost)
        rivals = [self.order(best.vertices[::-1])] + ([] if best is given else [given])
        return [best, *(order._replace(handicap=HANDICAP) for order in rivals)]

    @cached_property
    def _vertices_at(self) -> list[list[int]]:
        """The vertices that have each edge."""
        found: list[list[int]] = [[] for _ in range(self.size)]
        for vertex, edges in enumerate(self.edges):
            for edge in edges:
                found[edge].append(vertex)
        return found

    def _origins(self) -> Iterable[int]:
        """Return vertices to start from: some with the fewest neighbors, then others all over."""
        shared = numpy.bincount(self.ends, minlength=self.size)[self.ends] > 1
        owners = numpy.repeat(numpy.arange(len(self.edges)), self._valences)
        ranked = numpy.bincount(owners, shared, len(self.edges)).argsort(kind="stable").tolist()
        return dict.fromkeys(ranked[:8] + ranked[:: 1 + 2 * len(ranked) // _ATTEMPTS])

    def _greedy(self, entropies: Sequence[float], origin: int, age: int) -> list[int]:
        """Return the vertices, each time a neighbor of the earlier ones that adds least entropy.

        Among equals it is the one that was met last if ``age`` is -1, which gives rows in a grid;
        and the one that was met first if it is 1, which gives rings.
        """
        at = self._vertices_at
        growth = [sum(entropies[x] for x in edges if len(at[x]) > 1) for edges in self.edges]
        visited: dict[int, None] = {}
        for seed in chain([origin], range(len(self.edges))):
            heap = [(0.0, 0, seed)]
            while heap:
                if (vertex := heappop(heap)[2]) in visited:
                    continue
                visited[vertex] = None
                for edge in self.edges[vertex]:
                    for other in at[edge]:
                        if other not in visited:
                            growth[other] -= 2 * entropies[edge] / (len(at[edge]) - 1)
                            heappush(heap, (round(growth[other], 6), age * len(visited), other))
        return list(visited)
