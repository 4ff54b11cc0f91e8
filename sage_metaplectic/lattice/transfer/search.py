"""A bounded search for one state of a grid that is too large to be swept."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import product, repeat
from operator import itemgetter
from random import Random

from ..spins import Spins
from .grids import Direction, Grid
from .networks import Network
from .weights import Weights

#: The number of attempts with random choices, in each order.
_ATTEMPTS = 3

_Row = tuple[int, ...]
_Pick = Callable[[Sequence[_Row]], _Row]

#: The edges of a vertex, and the rows of its table that have a weight.
_Vertex = tuple[Sequence[int], Sequence[_Row]]

#: The numbers of the spins that are left to some edges.
_Possible = dict[int, set[int]]


def some_state(network: Network, weights: Weights) -> Spins | None:
    """Return a state with no weight 0, or ``None`` if the search finds none.

    It fills one line after another, each in a way that fits both of its ends, and never goes back.
    It tries several orders: with the first choice at every vertex, the last, and random ones.
    """
    wiring = network.wiring
    if network.is_impossible or not isinstance(wiring, Grid):
        return None
    pickers: list[_Pick] = [itemgetter(0), itemgetter(-1), *repeat(Random(0).choice, _ATTEMPTS)]
    allowed = list(map(bool, weights.values))
    sites = list(zip(network.numbers.tolist(), weights.offsets.tolist(), strict=True))
    positive = {
        (table, offset): [row for row in network.tables[table].rows if allowed[offset + row[-1]]]
        for table, offset in set(sites)
    }
    rows = [positive[site] for site in sites]
    for pick, by_rows, backwards in product(pickers, (True, False), (True, False)):
        possible: _Possible = {}
        for line in _lines(wiring, Direction(by_rows, backwards)):
            vertices = [(network.edges[vertex], rows[vertex]) for vertex in line]
            if (found := _filled(vertices, possible, pick)) is None:
                break
            possible |= found
        else:
            return network.state(min(possible.get(edge, [0])) for edge in range(wiring.size))
    return None


def _lines(grid: Grid, direction: Direction) -> list[list[int]]:
    """Return the vertices of each row or column, with the further ones that follow them."""
    numbers, lines = grid.cells[0 if direction.by_rows else 1].tolist(), defaultdict(list)
    number = None
    for vertex in grid.directed(direction).vertices.tolist():
        number = numbers[vertex] if vertex < len(numbers) else number
        lines[number].append(vertex)
    return list(lines.values())


def _filled(line: Sequence[_Vertex], given: _Possible, pick: _Pick) -> _Possible | None:
    """Return a spin for each edge of a line, unless none are found that fit the given ones."""
    known = {edge: given[edge] for edges, _ in line for edge in edges if edge in given}
    firsts = _fitting(line[0], known)
    while firsts:  # Where a line closes up, its first vertex decides on both of its ends.
        firsts.remove(first := pick(firsts))
        possible, vertices = dict(known), [(line[0][0], [first]), *line[1:]]
        for vertex in *vertices, *reversed(vertices):
            _narrow(possible, vertex, _fitting(vertex, possible))
        for vertex in vertices:
            if not (options := _fitting(vertex, possible)):
                break
            _narrow(possible, vertex, [pick(options)])
        else:
            return possible
    return None


def _fitting(vertex: _Vertex, possible: _Possible) -> list[_Row]:
    """Return the rows of a vertex whose spins are possible."""
    edges, rows = vertex
    for k, edge in enumerate(edges):
        if edge in possible:
            rows = [row for row in rows if row[k] in possible[edge]]
    return list(rows)


def _narrow(possible: _Possible, vertex: _Vertex, rows: Sequence[_Row]) -> None:
    """Leave the edges of a vertex only the spins of these rows."""
    for k, edge in enumerate(vertex[0]):
        possible[edge] = {row[k] for row in rows}
