"""A bounded search for one state of a network that is too large to be swept."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from operator import itemgetter
from random import Random

from ..spins import Spins
from .grids import Direction, Grid
from .networks import Network
from .weights import Weights
from .wirings import Order

#: The number of attempts with random choices, in each order.
_ATTEMPTS = 3

_Row = tuple[int, ...]
_Pick = Callable[[Sequence[_Row]], _Row]


def some_state(network: Network, weights: Weights) -> Spins | None:
    """Return a state with no weight 0, or ``None`` if the search finds none.

    It fills one line after another, each in a way that fits both of its ends, and never goes back.
    It tries several orders: with the first choice at every vertex, the last, and random ones.
    """
    if network.is_impossible:
        return None
    pickers: list[_Pick] = [itemgetter(0), itemgetter(-1)]
    pickers += [Random(0).choice] * _ATTEMPTS
    wiring, orders = network.wiring, network.orders()
    if isinstance(wiring, Grid):
        orders = [wiring.directed(Direction(*x)) for x in product((True, False), repeat=2)]
    allowed = list(map(bool, weights.values))
    sites = list(zip(network.numbers.tolist(), weights.offsets.tolist(), strict=True))
    positive = {
        (table, offset): [row for row in network.tables[table].rows if allowed[offset + row[-1]]]
        for table, offset in set(sites)
    }
    rows = [positive[site] for site in sites]
    for pick, order in product(pickers, orders):
        if (numbers := _attempt(network, rows, order, pick)) is not None:
            return network.state(numbers.get(edge, 0) for edge in range(wiring.size))
    return None


def _attempt(
    network: Network, rows: Sequence[Sequence[_Row]], order: Order, pick: _Pick
) -> dict[int, int] | None:
    """Return the number of each edge's spin, unless some line cannot be filled."""
    possible: dict[int, set[int]] = {}

    def fitting(vertex: int, options: Sequence[_Row]) -> Sequence[_Row]:
        for k, edge in enumerate(network.edges[vertex]):
            if edge in possible:
                options = [row for row in options if row[k] in possible[edge]]
        return options

    def narrow(vertex: int, options: Iterable[_Row]) -> None:
        possible.update(zip(network.edges[vertex], map(set, zip(*options))))  # noqa: B905

    vertices = order.vertices.tolist()
    length = order.line or len(vertices)
    for start in range(0, len(vertices), length):
        line, viable = vertices[start : start + length], {}
        for vertex in reversed(line):
            viable[vertex] = fitting(vertex, rows[vertex])
            narrow(vertex, viable[vertex])
        for vertex in line:
            if not (options := fitting(vertex, viable[vertex])):
                return None
            narrow(vertex, [pick(options)])
    return {edge: spin for edge, (spin,) in possible.items()}
