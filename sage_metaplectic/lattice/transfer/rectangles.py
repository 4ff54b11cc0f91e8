"""Whole rectangles, taken line by line, and whether their states are ordered by rows or by columns.

That choice is released, so nothing here is to be tuned. It goes by the size of a graph: a *node* is
a choice of spins between two lines, and an *arrow* a way from one node to the next. The lines are
the rows from the top, unless the graph of the columns, from the right, looks far smaller. Neither
graph is built: a sweep of each line counts its arrows.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from math import ceil, log2, prod
from typing import NamedTuple

import numpy

from ...kernel import sweep
from ...kernel.numbers import Numbers
from ...kernel.programs import recorded_numbers
from ...kernel.table import Array
from ..spins import Spin, Spins
from .forecasts import explained
from .grids import Direction, Size, rectangle
from .networks import Network
from .vertices import BOTTOM, LEFT, VertexKind
from .weights import unit_weights

WHAT = "the ordered list of the states of this system"

_ARROW_COST, _SPIN_COST = 200, 16
_HANDICAP = 3  # Columns are tried once rows look this many times dearer,
_SMALL = 10**5  # and not for graphs that cost less than this.
_LARGE = 25 * 10**6  # From this cost on, growth is extrapolated.
_DECISIVE = 2 * 10**11  # If the cheaper graph looks to cost this much, it is chosen at once.

#: A line after at most so many nodes is remembered, since a long grid repeats it.
_FEW_NODES = 1000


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
    likely_left: Spins | None = None


class LinedRectangle:
    """A rectangle by rows or by columns: the ``kinds`` of each line, from its entry to its exit.

    ``entries`` and ``exits`` have the spins that the ends of each line may have, where ``None`` is
    any. ``goal`` has the spins after the last line, if they are given. ``layers`` has the spins
    that each edge before a line can have, for the first line and as far as they have been found.
    """

    def __init__(self, grid: Rectangle, by_rows: bool) -> None:
        self.size, self.by_rows = Size(len(grid.right), len(grid.top)), by_rows
        mirrored = [tuple(row)[::-1] for row in grid.vertices]
        top, bottom = grid.top[::-1], grid.bottom and grid.bottom[::-1]
        if by_rows:
            self.kinds, starts, self.entries = mirrored, top, grid.right
            self.goal, exits, free = bottom, grid.left, grid.likely_left
            entropy = max(sum(column.entropy for column in row) for row in grid.vertices)
        else:
            self.kinds, starts, self.entries = list(zip(*mirrored, strict=True)), grid.right, top
            self.goal, exits, free = grid.left, bottom, None
            entropy = len(starts) * log2(grid.number_of_horizontal_spins)
        self.exits = [(spin,) for spin in exits] if exits else [free] * len(self.kinds)
        self.layers = [list(map(tuple, starts))]
        self.most_nodes = 2 ** ceil(entropy)
        self.arrow_cost = _ARROW_COST + _SPIN_COST * len(starts)

    def few_fillings(self) -> int:
        """Return how many nodes and fillings the rows may have, for columns never to be tried."""
        return _HANDICAP * _SMALL // (self.arrow_cost * max(1, len(self.kinds) // 2))

    def forecasts(self) -> Iterator[int]:
        """Yield a forecast of the cost of the graph before each line, and find the ``layers``."""
        last, known = len(self.kinds) - 1, dict[Hashable, Band]()
        costs = [self.arrow_cost * prod(map(len, self.layers[0]))]
        yield costs[0]
        nodes: Array | None = None
        for k, kinds in enumerate(self.kinds):
            if nodes is None or k == last or len(nodes) > _FEW_NODES:
                line = Band(self, range(k, k + 1), nodes)
            else:
                key = kinds, (*self.entries[k],), self.exits[k], (*self.layers[k],), nodes.tobytes()
                line = known[key] = known.get(key) or Band(self, range(k, k + 1), nodes)
            if line.network.is_impossible:
                return
            if self.goal and k == last:
                arrows = len(line.counts)
            else:
                arrows = sum(min(count, self.most_nodes) for count in line.counts)
            # Layers seldom shrink before the middle of the grid.
            steady = costs[-1] + arrows * self.arrow_cost * max(1, len(self.kinds) // 2 - k)
            yield max(steady, _extrapolated(costs, len(self.kinds)))
            if k == last or not line.counts:
                return
            costs.append(costs[-1] + line.arrows * self.arrow_cost)
            nodes, layer = line.following
            self.layers.append(layer)


class Band:
    """Some consecutive ``lines`` of a rectangle as a network, after some ``nodes`` or after any.

    ``across`` has the edges before each line and after the last, and ``along`` the edges of each
    line from its entry to its exit. The nodes are rows of numbers for the spins of their layer, and
    make a first step of the ``program``.
    """

    def __init__(self, lined: LinedRectangle, lines: range, nodes: Array | None) -> None:
        self._by_rows, kinds = lined.by_rows, lined.kinds[lines.start : lines.stop]
        rows = kinds if lined.by_rows else list(zip(*kinds, strict=True))
        size = Size(len(rows), len(rows[0]))
        self.across, self.along = line_edges(size, lined.by_rows)
        self._ends, allowed = [*self.across[0], self.along[0][0], self.along[0][-1]], {}
        for k, before, along in zip(lines, self.across, self.along, strict=False):
            spins = {along[0]: tuple(lined.entries[k]), along[-1]: lined.exits[k]}
            if k < len(lined.layers):
                spins.update(zip(before, lined.layers[k], strict=True))
            if lined.goal and k == len(lined.kinds) - 1:
                spins.update(zip(self.across[-1], zip(lined.goal), strict=True))
            pool = lined.kinds[k][len(before) // 2].pool
            allowed.update({edge: pool.alphabet(x) for edge, x in spins.items() if x is not None})
        wiring = rectangle(size)
        self.network = network = Network(list(chain(*rows)), wiring, allowed)
        self.order, weights = wiring.directed(Direction(lined.by_rows)), unit_weights(network)
        self.ones = Numbers([1] * len(weights.values))
        self.program = program = network.program(self.order, weights.offsets)
        if nodes is not None:
            table = numpy.zeros((len(nodes), len(self.across[0]) + 1), numpy.int32)
            for m, own in enumerate(lined.layers[lines.start]):
                numbers = network.alphabets[self.across[0][m]].numbers
                table[:, m] = numpy.array([numbers.get(spin, -1) for spin in own])[nodes[:, m]]
            self.program = replace(
                program,
                tables=[*program.tables, table[(table >= 0).all(axis=1)]],
                steps=numpy.vstack([[len(program.tables), 0, len(program.edges)], program.steps]),
                edges=numpy.concatenate([program.edges, self.across[0]]),
            )

    def _swept(self, recorded: Sequence[int]) -> sweep.Sweep:
        """Return the finished sweep that counts the fillings, by the spins on some edges."""
        with explained(WHAT):
            run = sweep.start(replace(self.program, recorded=recorded), self.ones)
            run.advance()
        return run

    @cached_property
    def counts(self) -> list[int]:
        """The number of fillings of a single line, for each node, entry and exit that have one."""
        return self._swept(self._ends).values()

    @cached_property
    def arrows(self) -> int:
        """The number of its arrows. Each is one filling, if the next node determines that."""
        if all(x.determines(LEFT if self._by_rows else BOTTOM) for x in self.network.tables):
            return sum(self.counts)
        return self._swept([*self._ends, *self.across[1]]).size

    @cached_property
    def following(self) -> tuple[Array, list[Spins]]:
        """The nodes after it, and their layer."""
        after, layer = self.across[1], []
        nodes = recorded_numbers(self.network.sizes[after], self._swept(after).keys())
        for k, edge in enumerate(after):
            occurs = numpy.bincount(nodes[:, k]) > 0
            layer.append(tuple(self.network.spins(edge)[x] for x in occurs.nonzero()[0]))
            nodes[:, k] = (occurs.cumsum() - 1)[nodes[:, k]]
        return nodes, layer


def line_edges(size: Size, by_rows: bool) -> tuple[list[list[int]], list[list[int]]]:
    """Return the edges before each line and after the last; and those along each, in order."""
    rows, columns = range(size.nrows), range(size.ncols)[::-1]
    down, leftwards = range(size.nrows + 1), range(size.ncols + 1)[::-1]
    if by_rows:
        across = [[size.vertical(i, j) for j in columns] for i in down]
        return across, [[size.horizontal(i, j) for j in leftwards] for i in rows]
    across = [[size.horizontal(i, j) for i in rows] for j in leftwards]
    return across, [[size.vertical(i, j) for i in down] for j in columns]


def _extrapolated(costs: Sequence[int], lines: int) -> int:
    """Forecast the cost of a graph, from that after each line so far.

    It grows roughly as a power of the number of lines, for two thirds of the way.
    """
    done = len(costs) - 1
    if done < 2 or 3 * done >= 2 * lines or costs[-1] < _LARGE:
        return costs[-1]
    power = log2(costs[-1] / costs[done // 2]) / log2(done / (done // 2))
    return costs[-1] << max(0, int(power * log2(2 * lines / (3 * done))))


def in_lines(grid: Rectangle) -> LinedRectangle:
    """Return a rectangle by the lines that order its states.

    Both graphs are counted a line at a time, always the one whose forecast is better, until one is
    done. The choice depends on the grid alone, so that the order of the states never changes.
    """
    both = LinedRectangle(grid, by_rows=True), LinedRectangle(grid, by_rows=False)
    counters, forecasts = [lined.forecasts() for lined in both], [0, 0]
    while True:
        k = 1 if forecasts[0] > _HANDICAP * (forecasts[1] + _SMALL) else 0
        if forecasts[k] > _DECISIVE or (forecast := next(counters[k], None)) is None:
            return both[k]
        forecasts[k] = forecast
