"""The states of a whole rectangle in their released order, which goes one line at a time.

One sweep out and one back give the number of ways to finish a state after any line. So only the
fillings of single lines are ever listed, and only after the nodes that a state passes through.
Nodes and arrows are those of ``rectangles.py``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, product, repeat, takewhile
from math import prod
from operator import indexOf, itemgetter
from typing import NamedTuple

import numpy

from ...kernel import sweep
from ...support.limits import memory_budget, require_memory
from ..spins import Spin, Spins
from .forecasts import explained
from .lines import counting_lines
from .race import race
from .rectangles import WHAT, Band, LinedRectangle, Rectangle, in_lines, line_edges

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
        self._known: dict[tuple[int, Spins], list[_Arrow]] = {}
        self._bytes = 0
        self._across, self._along = line_edges(lined.size, lined.by_rows)
        walked = [self._across[0], *chain(*zip(self._along, self._across[1:], strict=True))]
        self._by_edge = itemgetter(*numpy.argsort(list(chain(*walked))).tolist())
        self._expect(prod(map(len, lined.layers[0])))
        starts = list(product(*lined.layers[0])) if self._count() else []
        counts = zip(starts, self._completions(0, starts), strict=True)
        self._starts = [_Arrow(node, count) for node, count in counts if count]

    def _expect(self, fillings: int) -> None:
        """Refuse to list the nodes that so many fillings lead to, if they would not fit."""
        nodes = min(fillings, self._lined.most_nodes)
        require_memory(nodes * self._lined.arrow_cost, WHAT, _REMEDY)

    def _count(self) -> bool:
        """Prepare :meth:`_completions`, and return ``False`` if there proves to be no state."""
        starts = list(product(*(range(len(spins)) for spins in self._lined.layers[0])))
        nodes = numpy.array(starts, int).reshape(-1, len(self._across[0]))
        band = Band(self._lined, range(len(self._lines)), nodes)
        if band.network.is_impossible:
            return False
        with explained(WHAT):
            self._sweep = sweep.start(band.program, band.ones, memory_budget() // 4)
        race(band.network, lambda _: self._sweep, WHAT, orders=[band.order])
        with explained(WHAT):
            for k in reversed(range(len(self._lines) if self._sweep.size else 0)):
                self._sweep.pull_back(1 + k * len(self._across[0]))
        self._alphabets = band.network.alphabets
        return bool(self._sweep.size)

    def _completions(self, k: int, nodes: Sequence[Spins]) -> list[int]:
        """Return the number of ways to the end, from each of some nodes before line ``k``."""
        if k == len(self._lines) or not nodes:
            return [1] * len(nodes)
        numbers = [self._alphabets[edge].numbers for edge in self._across[k]]
        rows = [list(map(dict.get, numbers, node, repeat(-1))) for node in nodes]
        return self._sweep.completions(1 + k * len(numbers), self._across[k], rows)

    def _arrows(self, k: int, node: Spins) -> list[_Arrow]:
        """Return the arrows through line ``k`` from a node, in their order, without dead ends."""
        if (k, node) in self._known:
            return self._known[k, node]
        lined, line, arrows = self._lined, self._lines[k], []
        goal, exits = lined.goal if k == len(self._lines) - 1 else None, lined.exits[k]
        for entry in lined.entries[k]:
            for exit, count in line.totals(node, entry, goal).items():
                if exits is None or exit in exits:
                    self._expect(1 if goal else count)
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


class _SmallOrder(LineOrder):
    """Rows with so few fillings that to list them all is quicker than to set up a sweep.

    It raises ``OverflowError`` as soon as it meets more.
    """

    def __init__(self, lined: LinedRectangle) -> None:
        self._room = lined.few_fillings()
        super().__init__(lined)

    def _expect(self, fillings: int) -> None:
        self._room -= fillings
        if self._room < 0:
            raise OverflowError

    def _count(self) -> bool:
        return True

    def _completions(self, k: int, nodes: Sequence[Spins]) -> list[int]:
        if k == len(self._lines):
            return [1] * len(nodes)
        return [sum(x.fillings * x.completions for x in self._arrows(k, node)) for node in nodes]


def line_order(grid: Rectangle) -> LineOrder:
    """Return the states of a rectangle in their released order."""
    with suppress(OverflowError):
        return _SmallOrder(LinedRectangle(grid, by_rows=True))
    return LineOrder(in_lines(grid))


def _at(arrows: Sequence[_Arrow], rank: int) -> tuple[_Arrow, int, int]:
    """Return the arrow and the filling of the state with a rank, and its rank from there on."""
    for arrow in arrows:
        if rank < arrow.fillings * arrow.completions:
            return arrow, *divmod(rank, arrow.completions)
        rank -= arrow.fillings * arrow.completions
    raise IndexError("there are too few states")
