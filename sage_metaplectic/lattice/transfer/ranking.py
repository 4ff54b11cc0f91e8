"""The states of any network in an order: by the row that each vertex has of its table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...kernel.plain_sweep import Way
from ...support.limits import memory_budget
from ..spins import Spins
from .forecasts import explained
from .networks import Network
from .rectangles import WHAT
from .retracing import sweep_to_retrace
from .weights import unit_weights


class VertexOrder:
    """The states of a network, each as the spins of its edges by their numbers.

    The last vertex of the sweep decides first. There is no race, which would make the order depend
    on the memory budget.
    """

    def __init__(self, network: Network) -> None:
        self._network, self._count, self._kept = network, 0, memory_budget() // 4
        if not network.is_impossible:
            weights, orders = unit_weights(network), network.orders[:1]
            order, self._sweep, _ = sweep_to_retrace(network, weights, WHAT, orders=orders)
            self._vertices, self._count = order.vertices.tolist(), sum(self._sweep.values())

    def __iter__(self) -> Iterator[Spins]:
        return map(self.unrank, range(self._count))

    def unrank(self, rank: int) -> Spins:
        """Return the state that has ``rank`` others before it."""

        def choose(step: int, ways: Sequence[Way]) -> int:
            nonlocal rank
            k = 0
            while rank >= ways[k][2]:
                rank, k = rank - ways[k][2], k + 1
            return k

        with explained(WHAT):
            return self._network.state(self._sweep.walk(choose, self._kept))

    def rank(self, spins: Spins) -> int:
        """Return the number of states before this one."""
        rank, network = 0, self._network

        def choose(step: int, ways: Sequence[Way]) -> int:
            nonlocal rank
            vertex = self._vertices[step]
            own, table = tuple(spins[x] for x in network.edges[vertex]), network.table(vertex)
            k = [table.configurations[row][:-1] for row, _, _ in ways].index(own)
            rank += sum(count for _, _, count in ways[:k])
            return k

        with explained(WHAT):
            self._sweep.walk(choose, self._kept)
        return rank
