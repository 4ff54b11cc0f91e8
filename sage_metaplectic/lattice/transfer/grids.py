"""The wiring of a grid, whose orders go by rows and by columns."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

import numpy

from ...kernel.table import Array
from ..spins import Filling, Spins
from .vertices import BOTTOM, LEFT, RIGHT, TOP
from .wirings import HANDICAP, Order, Wiring

#: The wirings of rectangles with at most so many cells are remembered.
_REMEMBERED = 2000


class Size(NamedTuple):
    """The rows and columns of a grid, and the numbers of its edges: the horizontal ones first."""

    nrows: int
    ncols: int

    def horizontal(self, i: int, j: int) -> int:
        """Return the number of the edge to the left of a cell."""
        return i * (self.ncols + 1) + j

    def vertical(self, i: int, j: int) -> int:
        """Return the number of the edge above a cell."""
        return self.nrows * (self.ncols + 1) + i * self.ncols + j

    def number_of_edges(self) -> int:
        """Return the number of all edges."""
        return self.vertical(self.nrows + 1, 0)

    def filling(self, spins: Spins) -> Filling:
        """Return the spins of all edges as the rows of horizontal and of vertical ones."""
        middle, n = self.vertical(0, 0), self.ncols
        return (
            tuple([spins[k : k + n + 1] for k in range(0, middle, n + 1)]),
            tuple([spins[k : k + n] for k in range(middle, len(spins), n)]),
        )


def flat(filling: Filling) -> Spins:
    """Return the spins of a grid by the numbers of their edges."""
    return tuple(chain(*filling[0], *filling[1]))


class Direction(NamedTuple):
    """By rows or by columns, from the top right or ``backwards``; each line perhaps reversed."""

    by_rows: bool
    backwards: bool = False
    mirrored: bool = False


class Grid(Wiring):
    """A range of ``columns`` in each row, and then vertices with the ``further`` edges.

    The cells come from the top, and in each row from the right, so that the top and right edges of
    each belong to earlier ones or to none. ``cells`` has the row and the column of each.
    """

    def __init__(
        self, size: Size, columns: Sequence[range], further: Sequence[Sequence[int]] = ()
    ) -> None:
        self._further, self._orders = further, dict[Direction, Order]()
        i = numpy.repeat(numpy.arange(size.nrows), list(map(len, columns)))
        j = numpy.fromiter(chain.from_iterable(map(reversed, columns)), numpy.int64)
        left, top = i * (size.ncols + 1) + j, size.vertical(0, 0) + i * size.ncols + j
        self.cells, self._around = (i, j), numpy.stack([left, top, left + 1, top + size.ncols])
        super().__init__([*self._around.T.tolist(), *further], size.number_of_edges())

    @cached_property
    def sides(self) -> list[Array]:
        """The edges at which the cells end on the left, at the top, and so on."""
        is_inner = numpy.bincount(self._around.ravel(), minlength=self.size) > 1
        return [edges[~is_inner[edges]] for edges in self._around]

    def directed(self, direction: Direction) -> Order:
        """Return the order in a direction.

        A further vertex follows its first neighbor. But if it has many, and they all lie on the
        side where the sweep ends, it waits for the last.
        """
        if direction not in self._orders:
            i, j = self.cells
            lines, places = (i, -j) if direction.by_rows else (-j, i)
            cells = numpy.lexsort((-places if direction.mirrored else places, lines))
            ranks = numpy.argsort(cells[::-1] if direction.backwards else cells)
            rank_at = numpy.full(self.size, -1)
            rank_at[self._around] = ranks
            first, last = (TOP, BOTTOM) if direction.by_rows else (RIGHT, LEFT)
            end = self.sides[first if direction.backwards else last]
            more = []
            for edges in self._further:
                neighbors = [rank for rank in rank_at[list(edges)].tolist() if rank >= 0] or [-1]
                waits = len(edges) > 2 and edges[0] in end
                more.append(max(neighbors) if waits else min(neighbors))
            order = self.order(numpy.concatenate([ranks, more]).argsort(kind="stable"))
            line = len(self.edges) // max(1, len(set(lines.tolist())))
            by_rows, _, mirrored = direction
            self._orders[direction] = order._replace(line=line, by_rows=by_rows, mirrored=mirrored)
        return self._orders[direction]

    def orders(self, entropies: Array) -> list[Order]:
        """Return the orders by rows and by columns, the likelier first, and its mirror image.

        Each starts from whichever of its two sides has fewer choices. The mirror image pays where a
        few paths run against the lines of the first, so that each of these has to guess them.
        """
        choices = [entropies[side].sum() for side in self.sides]
        directions = [
            Direction(True, bool(choices[TOP] > choices[BOTTOM] + 0.5)),
            Direction(False, bool(choices[RIGHT] > choices[LEFT] + 0.5)),
        ]
        peaks = {x: round(float(self.directed(x).bounds(entropies).max()), 3) for x in directions}
        first, second = sorted(directions, key=peaks.__getitem__)
        handicap = HANDICAP if peaks[second] <= 1.2 * peaks[first] else 1
        return [
            self.directed(first),
            self.directed(second)._replace(handicap=handicap),
            self.directed(first._replace(mirrored=True))._replace(handicap=4 * HANDICAP),
        ]


def rectangle(size: Size) -> Grid:
    """Return the wiring of a whole grid."""
    make = _remembered if size.nrows * size.ncols <= _REMEMBERED else Grid
    return make(size, (range(size.ncols),) * size.nrows)


_remembered = lru_cache(maxsize=64)(Grid)
