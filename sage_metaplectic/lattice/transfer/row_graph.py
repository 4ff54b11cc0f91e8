"""The row graph, which lists and ranks the states of a grid: they are the paths through it.

A node is a choice of spins between two lines of the grid, and an edge is a way to fill the line
between two nodes. The lines are the rows, from the top. Where that is dearer, as in a grid that is
wide and low, they are the columns, from the right.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import product
from math import ceil, log2, prod
from typing import Any, NamedTuple

from ...support.limits import require_memory
from ..spins import Filling, Spin, Spins
from .lines import Line, counting_lines
from .vertices import VertexKind

_REMEDY = (
    "Use cardinality(), partition_function() or random_element(), which need no list; or choose "
    "a smaller system, or raise set_memory_budget()"
)

# These numbers decide between rows and columns, and so the order of the states, which is released.
# They are not to be tuned. A cost is about the number of bytes.
_EDGE_COST, _SPIN_COST = 200, 16
_HANDICAP = 3  # Columns are tried once rows look this many times dearer,
_SMALL = 10**5  # and not for graphs that cost less than this.
_LARGE = 25 * 10**6  # From this cost on, growth is extrapolated.


class Rectangle(NamedTuple):
    """A grid of vertices and its boundary, all read from the left and from the top.

    ``top`` and ``right`` give the spins that each edge may have. ``bottom`` and ``left`` give the
    spin of each edge, or are ``None``. ``likely_left`` holds every spin that a state can have on
    a free left boundary, if that is known: it spares the search some dead ends.
    """

    vertices: Sequence[Sequence[VertexKind]]
    top: Sequence[Sequence[Spin]]
    right: Sequence[Sequence[Spin]]
    bottom: Spins | None
    left: Spins | None
    number_of_horizontal_spins: int
    likely_left: Container[Spin] | None = None


class _Node:
    """Spins between two lines, the edges that leave them, and the number of ways to the end."""

    __slots__ = ("count", "edges", "spins")

    def __init__(self, spins: Spins) -> None:
        self.spins = spins
        self.edges: list[_Edge] = []
        self.count = 1


#: The next node, the entry and the exit of the line, and the number of its fillings.
_Edge = tuple[_Node, Spin, Spin, int]


class RowGraph:
    """The graph of a grid's states, by rows or by columns. :func:`row_graph` builds one."""

    def __init__(self, grid: Rectangle, by_rows: bool) -> None:
        self._grid, self._by_rows = grid, by_rows
        self._layers: list[list[_Node]] = []
        self._lines: list[Line] = []

    def _oriented(self, rows: Sequence[Sequence[Any]]) -> list[tuple[Any, ...]]:
        """Arrange something that each vertex has by lines, in the order of the walk."""
        mirrored = [tuple(row)[::-1] for row in rows]
        return mirrored if self._by_rows else list(zip(*mirrored, strict=True))

    def build(self) -> Iterator[int]:
        """Build the graph in steps, and before each yield a forecast of its cost."""
        grid = self._grid
        starts, entries = grid.top[::-1], grid.right
        goal, exits = grid.bottom and grid.bottom[::-1], grid.left
        if self._by_rows:
            entropy = max(sum(column.entropy for column in row) for row in grid.vertices)
        else:
            starts, entries, goal, exits = entries, starts, exits, goal
            entropy = len(starts) * log2(grid.number_of_horizontal_spins)
        most_nodes = 2 ** ceil(entropy)
        edge_size = _EDGE_COST + _SPIN_COST * len(starts)
        sizes = [edge_size * prod(map(len, starts))]
        yield sizes[0]

        self._layers.append([_Node(spins) for spins in product(*starts)])
        lines = counting_lines(self._by_rows)
        self._lines = [lines[columns] for columns in self._oriented(grid.vertices)]
        for k, line in enumerate(self._lines):
            allowed = (exits[k],) if exits else grid.likely_left if self._by_rows else None
            after = goal if k == len(self._lines) - 1 else None
            steps = [
                (node, entry, exit, count)
                for node in self._layers[-1]
                for entry in entries[k]
                for exit, count in line.totals(node.spins, entry, after).items()
                if allowed is None or exit in allowed
            ]
            edges = len(steps) if after else sum(min(step[3], most_nodes) for step in steps)
            # Layers seldom shrink before the middle of the grid.
            steady = sizes[-1] + edges * edge_size * max(1, len(self._lines) // 2 - k)
            yield max(steady, _extrapolated(sizes, len(self._lines)))
            sizes.append(sizes[-1] + self._add_layer(line, steps, after) * edge_size)
        self._prune()

    def _add_layer(self, line: Line, steps: Iterable[_Edge], goal: Spins | None) -> int:
        """Add the nodes that follow a line, and return the number of new edges."""
        nodes: dict[Spins, _Node] = {}
        edges = 0
        for node, entry, exit, count in steps:
            outcomes = {goal: count} if goal else line.compute_outcomes(node.spins, entry, exit)
            edges += len(outcomes)
            for spins, fillings in outcomes.items():
                target = nodes.get(spins) or nodes.setdefault(spins, _Node(spins))
                node.edges.append((target, entry, exit, fillings))
        self._layers.append(list(nodes.values()))
        return edges

    def _prune(self) -> None:
        """Count the ways from each node to the end, and cut off the nodes that have none."""
        for layer in reversed(self._layers[:-1]):
            for node in layer:
                node.edges = [edge for edge in node.edges if edge[0].count]
                node.count = sum(edge[0].count * edge[3] for edge in node.edges)
        self._layers = [[node for node in layer if node.count] for layer in self._layers]

    def count(self) -> int:
        """Return the number of states."""
        return sum(node.count for node in self._layers[0])

    def _ways(self, k: int, node: _Node) -> Iterator[tuple[_Node, Spins]]:
        """Yield each filling of line ``k`` after a node: the next node, and the line's spins."""
        for target, entry, exit, fillings in node.edges:
            for m in range(fillings):
                inner = self._lines[k].filling(node.spins, entry, exit, target.spins, m)
                yield target, (entry, *inner)

    def _filling(self, path: Sequence[tuple[_Node, Spins]]) -> Filling:
        """Return the state that is a path of nodes, each with the spins of the line before it."""
        across: Iterable[Spins] = [node.spins for node, _ in path]
        along: Iterable[Spins] = [spins for _, spins in path[1:]]
        if not self._by_rows:
            along, across = zip(*across, strict=True), zip(*along, strict=True)
        return tuple(row[::-1] for row in along), tuple(row[::-1] for row in across)

    def __iter__(self) -> Iterator[Filling]:
        path: list[tuple[_Node, Spins]] = []
        choices: list[Iterator[tuple[_Node, Spins]]] = [((node, ()) for node in self._layers[0])]
        while choices:
            del path[len(choices) - 1 :]
            if (step := next(choices[-1], None)) is None:
                choices.pop()
            elif len(path) == len(self._lines):
                yield self._filling([*path, step])
            else:
                choices.append(self._ways(len(path), step[0]))
                path.append(step)

    def unrank(self, rank: int) -> Filling:
        """Return the state that has ``rank`` others before it."""
        for node in self._layers[0]:
            if rank < node.count:
                break
            rank -= node.count
        path: list[tuple[_Node, Spins]] = [(node, ())]
        for line in self._lines:
            for target, entry, exit, fillings in node.edges:
                if rank < fillings * target.count:
                    m, rank = divmod(rank, target.count)
                    inner = line.filling(node.spins, entry, exit, target.spins, m)
                    path.append((target, (entry, *inner)))
                    node = target
                    break
                rank -= fillings * target.count
        return self._filling(path)

    def rank(self, filling: Filling) -> int:
        """Return the number of states before this one."""
        along, across = map(self._oriented, filling if self._by_rows else filling[::-1])
        rank = 0
        ways: Iterable[tuple[_Node, Spins]] = ((node, ()) for node in self._layers[0])
        for k, step in enumerate(zip(across, [(), *along], strict=True)):
            for node, spins in ways:
                if (node.spins, spins) == step:
                    break
                rank += node.count
            ways = self._ways(k, node)
        return rank


def _extrapolated(sizes: Sequence[int], lines: int) -> int:
    """Forecast the cost of a graph, from that after each line so far.

    It grows roughly as a power of the number of lines, for two thirds of the way.
    """
    done = len(sizes) - 1
    if done < 2 or 3 * done >= 2 * lines or sizes[-1] < _LARGE:
        return sizes[-1]
    power = log2(sizes[-1] / sizes[done // 2]) / log2(done / (done // 2))
    return sizes[-1] << max(0, int(power * log2(2 * lines / (3 * done))))


def row_graph(grid: Rectangle) -> RowGraph:
    """Return the graph of a grid's states, by rows or by columns, whichever is cheaper.

    Both are built a layer at a time, always the one whose forecast is better, until one is done.
    The choice depends on the grid alone, so that the order of the states never changes.
    """
    graphs = RowGraph(grid, by_rows=True), RowGraph(grid, by_rows=False)
    builders = [graph.build() for graph in graphs]
    forecasts = [0, 0]
    while True:
        k = int(forecasts[0] > _HANDICAP * (forecasts[1] + _SMALL))
        require_memory(forecasts[k], "the ordered list of the states of this system", _REMEDY)
        forecast = next(builders[k], None)
        if forecast is None:
            return graphs[k]
        forecasts[k] = forecast
