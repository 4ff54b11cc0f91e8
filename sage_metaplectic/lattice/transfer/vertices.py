"""Kinds of vertex, and their tables in numbers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from ...kernel.programs import Move, Transitions
from ..spins import Spin, Spins
from ..weight_rings import fingerprint, is_one

#: The nonzero weights with a given top and right spin, by ``(left, bottom)``.
Moves = dict[tuple[Spin, Spin], Any]

#: The places of the edges in a key of a table.
LEFT, TOP, RIGHT, BOTTOM = range(4)

#: The spin of an edge that carries nothing, such as every outer edge of a grid.
BLANK = 0


class Pool:
    """The different weights of some kinds of vertex, by their numbers. Number 0 stands for 1."""

    def __init__(self) -> None:
        self.weights: list[Any] = [None]
        self._numbers: dict[Any, int] = {}

    def number(self, weight: Any) -> int:
        """Return the number of a weight."""
        if is_one(weight):
            return 0
        if (key := fingerprint(weight)) not in self._numbers:
            self.weights.append(weight)
            self._numbers[key] = len(self.weights) - 1
        return self._numbers[key]


class VertexKind(ABC):
    """The spins that a vertex allows, and their weights.

    It is only ever asked what can follow a top and a right spin, so it need not list its spins.
    ``entropy`` is the logarithm to base 2 of the number of vertical spins, or a stand-in for it.
    """

    def __init__(self, pool: Pool, entropy: float) -> None:
        self.pool, self.entropy = pool, entropy
        self._moves: dict[tuple[Spin, Spin], Moves] = {}
        self._reached: dict[tuple[Spins, Spins], Reach] = {}

    @abstractmethod
    def find_moves(self, top: Spin, right: Spin) -> Moves:
        """Return :meth:`moves`, without remembering it."""

    def moves(self, top: Spin, right: Spin) -> Moves:
        """Return the nonzero weights with these spins, by ``(left, bottom)``."""
        if (top, right) not in self._moves:
            self._moves[top, right] = self.find_moves(top, right)
        return self._moves[top, right]

    def weight(self, left: Spin, top: Spin, right: Spin, bottom: Spin) -> Any:
        """Return the weight of a vertex, or ``None`` if it is zero."""
        return self.moves(top, right).get((left, bottom))

    def reach(self, tops: Spins, rights: Spins, announce: Callable[[int], None]) -> Reach:
        """Return all the vertices that have one of these top and one of these right spins.

        If they are not known yet, it first announces the number of pairs.
        """
        found = self._reached.get((tops, rights))
        if found is None:
            announce(len(tops) * len(rights))
            found = self._reached[tops, rights] = Reach(self, tops, rights)
        return found


def _in_order(model: Spins, spins: Iterable[Spin]) -> Spins:
    """Return some spins once each, in the order of ``model`` as far as that has them.

    Neighbors then get equal tuples, and share their tables.
    """
    found = dict.fromkeys(spins)
    return tuple({spin: None for spin in model if spin in found} | found)


class Reach:
    """The vertices that can follow some top and right spins, and the spins that they lead to."""

    def __init__(self, kind: VertexKind, tops: Spins, rights: Spins) -> None:
        self._pool, self._tops, self._rights = kind.pool, tops, rights
        self._vertices = [
            (left, top, right, bottom, kind.pool.number(weight))
            for top in tops
            for right in rights
            for (left, bottom), weight in kind.moves(top, right).items()
        ]
        self.lefts = _in_order(rights, (vertex[LEFT] for vertex in self._vertices))
        self.bottoms = _in_order(tops, (vertex[BOTTOM] for vertex in self._vertices))
        self._tables: dict[tuple[Spins, Spins], NumberedTable] = {}

    def table(self, lefts: Spins, bottoms: Spins) -> NumberedTable:
        """Return the table of those vertices that lead to these spins."""
        if (lefts, bottoms) not in self._tables:
            left, bottom = set(lefts), set(bottoms)
            vertices = [x for x in self._vertices if x[LEFT] in left and x[BOTTOM] in bottom]
            tops = _in_order(self._tops, (vertex[TOP] for vertex in vertices))
            rights = _in_order(self._rights, (vertex[RIGHT] for vertex in vertices))
            spins = lefts, tops, rights, bottoms
            self._tables[lefts, bottoms] = NumberedTable(self._pool, spins, vertices)
        return self._tables[lefts, bottoms]


class NumberedTable:
    """Vertices as five numbers: those of their spins among the ``spins`` of each edge, and that
    of their weight in the ``pool``.
    """

    def __init__(self, pool: Pool, spins: Sequence[Spins], vertices: Iterable[Spins]) -> None:
        self.pool, self.spins, self.sizes = pool, spins, list(map(len, spins))
        a, b, c, d = ({spin: k for k, spin in enumerate(edge)} for edge in spins)
        self.vertices = [(a[x[0]], b[x[1]], c[x[2]], d[x[3]], x[4]) for x in vertices]
        self.weights = {vertex[4] for vertex in self.vertices}
        self._transitions: dict[tuple[int, ...], Transitions] = {}

    @cached_property
    def determines_left(self) -> bool:
        """Whether no two vertices differ in their left spin alone."""
        return len({vertex[1:4] for vertex in self.vertices}) == len(self.vertices)

    def transitions(self, edges: tuple[int, ...]) -> Transitions:
        """Return the moves whose carry, popped, next and pushed spins lie on these edges."""
        if edges not in self._transitions:
            a, b, c, d = edges
            moves = (Move(x[a], x[b], x[c], x[d], x[4]) for x in self.vertices)
            self._transitions[edges] = Transitions(moves, [self.sizes[edge] for edge in edges])
        return self._transitions[edges]
