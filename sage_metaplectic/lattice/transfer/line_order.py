"""The states of a whole rectangle in their released order, which goes one line at a time.

One sweep out and one back give the number of ways to finish a state after any line. So only the
fillings of single lines are ever listed, and only after the nodes that a state passes through.
Nodes and arrows are those of ``rectangles.py``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, product, takewhile
from math import prod
from operator import indexOf, itemgetter
from typing import NamedTuple

import numpy
from sage.rings.integer_ring import ZZ

from ...kernel.sweep import Sweep
from ...support.limits import require_memory
from ..spins import Spin, Spins
from .forecasts import explained
from .grids import Direction, Grid
from .lines import counting_lines
from .networks import Network
from .rectangles import WHAT, LinedRectangle, line_edges
from .retracing import sweep_to_retrace
from .vertices import Kind, Table
from .weights import unit_weights

_REMEDY = "Use cardinality(), partition_function() or random_element(), which need no order"

#: The arrows of the latest nodes are remembered, up to about so many bytes.
_REMEMBERED = 10**8


class _Arrow(NamedTuple):
    """A way into a node, by so many ``fillings`` of a line; and the number of ways on from it."""

    node: Spins
    completions: int
    entry: Spin = None
    exit: Spin = None
    fillings: int = 1


class LineOrder:
    """The states of a rectangle, each as the spins of its edges by their numbers."""

    def __init__(self, lined: LinedRectangle) -> None:
        self._lined, lines = lined, counting_lines(lined.by_rows)
        self._lines = [lines[kinds] for kinds in lined.kinds]
        self._across, self._along = line_edges(lined.size, lined.by_rows)
        walked = [self._across[0], *chain(*zip(self._along, self._across[1:], strict=True))]
        self._by_edge = itemgetter(*numpy.argsort(list(chain(*walked))).tolist())
        self._network, self._ahead = self._sweeps()
        self._known: dict[tuple[int, Spins], list[_Arrow]] = {}
        self._bytes = 0
        self._require(prod(map(len, lined.layers[0])))
        starts = list(product(*lined.layers[0]))
        counts = zip(starts, self._completions(0, starts), strict=True)
        self._starts = [_Arrow(node, count) for node, count in counts if count]

    def _sweeps(self) -> tuple[Network, list[Sweep]]:
        """Return the network, and before each line a sweep that knows the counts ahead of it."""
        lined, first = self._lined, self._across[0]
        rows = lined.kinds if lined.by_rows else zip(*lined.kinds, strict=True)
        kinds: list[Kind] = list(chain(*rows))
        cells, allowed = len(kinds), {}
        for k, along in enumerate(self._along):
            allowed.update(lined.allowed(k, self._across[k], along, self._across[k + 1]))
        # A vertex at each of the first edges opens it.
        kinds += [Table(dict.fromkeys(zip(spins), ZZ.one())) for spins in lined.layers[0]]
        grid = Grid(lined.size, [range(lined.size.ncols)] * lined.size.nrows, list(zip(first)))
        network = Network(kinds, grid, allowed)
        if network.is_impossible:
            return network, []
        vertices = grid.directed(Direction(lined.by_rows)).vertices
        order = grid.order(numpy.r_[cells : len(kinds), vertices[vertices < cells]])
        orders, ahead = [order._replace(line=len(first))], []
        sweep = sweep_to_retrace(network, unit_weights(network), WHAT, orders=orders).sweep
        for k in range(len(self._lines) if sweep.size else 0, 0, -1):
            with explained(WHAT):
                sweep.pull_back(k * len(first))
            ahead.append(sweep.copy())
        return network, ahead[::-1]

    def _require(self, arrows: int) -> None:
        """Refuse to list so many arrows, if they would not fit."""
        require_memory(arrows * self._lined.arrow_cost, WHAT, _REMEDY)

    def _completions(self, k: int, nodes: Sequence[Spins]) -> list[int]:
        """Return the number of ways to the end, from each of some nodes before line ``k``."""
        if k >= len(self._ahead):
            return [int(bool(self._ahead))] * len(nodes)
        numbers = [self._network.alphabets[edge].numbers for edge in self._across[k]]
        rows = [list(map(dict.get, numbers, node)) for node in nodes]
        return self._ahead[k].completions(self._across[k], rows)

    def _arrows(self, k: int, node: Spins) -> list[_Arrow]:
        """Return the arrows through line ``k`` from a node, in their order, without dead ends."""
        if (k, node) in self._known:
            return self._known[k, node]
        lined, line, arrows = self._lined, self._lines[k], []
        goal, exits = lined.goal if k == len(self._lines) - 1 else None, lined.exits[k]
        for entry in lined.entries[k]:
            for exit, count in line.totals(node, entry, goal).items():
                if exits is None or exit in exits:
                    self._require(1 if goal else min(count, lined.most_nodes))
                    found = {goal: count} if goal else line.compute_outcomes(node, entry, exit)
                    counts = zip(found, self._completions(k + 1, list(found)), strict=True)
                    arrows += [_Arrow(x, n, entry, exit, found[x]) for x, n in counts if n]
        if self._bytes > _REMEMBERED:
            self._known, self._bytes = {}, 0
        self._bytes += len(arrows) * lined.arrow_cost
        return self._known.setdefault((k, node), arrows)

    def _spins(self, k: int, node: Spins, arrow: _Arrow, m: int) -> Spins:
        """Return the spins along line ``k`` and after it, in filling number ``m`` of an arrow."""
        inner = self._lines[k].filling(node, arrow.entry, arrow.exit, arrow.node, m)
        return arrow.entry, *inner, *arrow.node

    def _ways(self, k: int, node: Spins) -> Iterator[tuple[_Arrow, Spins]]:
        """Yield each filling of line ``k`` after a node: its arrow, and its spins."""
        for arrow in self._arrows(k, node):
            for m in range(arrow.fillings):
                yield arrow, self._spins(k, node, arrow, m)

    def __iter__(self) -> Iterator[Spins]:
        path: list[Spins] = []
        choices: list[Iterator[tuple[_Arrow, Spins]]] = [((x, x.node) for x in self._starts)]
        while choices:
            del path[len(choices) - 1 :]
            if (way := next(choices[-1], None)) is None:
                choices.pop()
            elif len(path) == len(self._lines):
                yield self._by_edge([*chain(*path), *way[1]])
            else:
                choices.append(self._ways(len(path), way[0].node))
                path.append(way[1])

    def unrank(self, rank: int) -> Spins:
        """Return the state that has ``rank`` others before it."""
        arrow, _, rank = _at(self._starts, rank)
        spins = list(arrow.node)
        for k in range(len(self._lines)):
            node = arrow.node
            arrow, m, rank = _at(self._arrows(k, node), rank)
            spins += self._spins(k, node, arrow, m)
        return tuple(self._by_edge(spins))

    def rank(self, spins: Spins) -> int:
        """Return the number of states before this one."""
        nodes = [tuple(spins[edge] for edge in edges) for edges in self._across]
        rank = sum(x.completions for x in takewhile(lambda x: x.node != nodes[0], self._starts))
        for k, edges in enumerate(self._along):
            along = [spins[edge] for edge in edges]
            own = (*along, *nodes[k + 1])
            for arrow in self._arrows(k, nodes[k]):
                if (arrow.entry, arrow.exit, arrow.node) == (along[0], along[-1], nodes[k + 1]):
                    fillings = (self._spins(k, nodes[k], arrow, m) for m in range(arrow.fillings))
                    rank += arrow.completions * indexOf(fillings, own)
                    break
                rank += arrow.fillings * arrow.completions
        return rank


def _at(arrows: Sequence[_Arrow], rank: int) -> tuple[_Arrow, int, int]:
    """Return the arrow and the filling of the state with a rank, and its rank from there on."""
    for arrow in arrows:
        if rank < arrow.fillings * arrow.completions:
            return arrow, *divmod(rank, arrow.completions)
        rank -= arrow.fillings * arrow.completions
    raise IndexError("there are too few states")
