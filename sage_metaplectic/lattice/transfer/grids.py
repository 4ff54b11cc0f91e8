"""Grids of vertices, numbered for the kernel, and the directions in which they are swept."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy

from ...kernel import sizes
from ...kernel.programs import Move, Program, bits
from ...kernel.table import Array
from ...support.limits import require_memory
from ..spins import Filling, Spins
from .vertices import BLANK, BOTTOM, LEFT, RIGHT, TOP, NumberedTable, VertexKind

#: An edge of a grid: a row, a column, and the place of the edge at that vertex.
Edge = tuple[int, int, int]


class Direction(NamedTuple):
    """An order of the vertices: by rows or by columns, from the top right or the bottom left."""

    by_rows: bool
    backwards: bool = False

    @property
    def edges(self) -> tuple[int, ...]:
        """The edges of a vertex that have the carry, the popped, the next and the pushed spin."""
        edges = (RIGHT, TOP, LEFT, BOTTOM) if self.by_rows else (TOP, RIGHT, BOTTOM, LEFT)
        return edges[2:] + edges[:2] if self.backwards else edges

    def ordered(self, grid: Array) -> Array:
        """Return the entries of a matrix with one for each vertex, in this order."""
        entries = (grid[:, ::-1] if self.by_rows else grid[:, ::-1].T).ravel()
        return entries[::-1] if self.backwards else entries


class Grid:
    """Rows of vertices, each from the left, all of whose outer edges are blank.

    Each edge keeps only those spins that the vertices above and to the right of it can give it,
    and that those below and to the left can take. So a spin often needs no bit at all.
    ``tables`` has the different tables, and ``numbers`` says which of them each vertex has.
    """

    def __init__(self, vertices: Sequence[Sequence[VertexKind]]) -> None:
        blank: Spins = (BLANK,)
        self.shape = len(vertices), len(vertices[0])
        self._pairs = 0
        columns = range(self.shape[1])
        spins, reached = [blank] * len(columns), []
        for row in vertices:
            rights = blank
            for j in reversed(columns):
                reached.append(reach := row[j].reach(spins[j], rights, self._require_tables))
                rights, spins[j] = reach.lefts, reach.bottoms
        spins, tables = [blank] * len(columns), []
        for _ in vertices:
            lefts = blank
            for j in columns:
                tables.append(table := reached.pop().table(lefts, spins[j]))
                lefts, spins[j] = table.spins[RIGHT], table.spins[TOP]
        self.tables: list[NumberedTable] = list(dict.fromkeys(tables))
        number = {table: k for k, table in enumerate(self.tables)}
        self.numbers = numpy.array([number[x] for x in tables]).reshape(self.shape)[::-1]
        self._visits: dict[Direction, list[tuple[int, int, Spins, Spins]]] = {}
        #: Whether it is plain already that the grid has no state.
        self.is_impossible = not all(table.vertices for table in self.tables)

    def _require_tables(self, pairs: int) -> None:
        """Refuse tables for so many more pairs of spins, if they would not fit with the others."""
        self._pairs += pairs
        require_memory(
            sizes.VERTEX * self._pairs,
            f"the list of the vertices that {self._pairs} pairs of spins can lead to",
            "Fix more of the boundary, or choose fewer rows or a model with fewer spins",
        )

    def table(self, i: int, j: int) -> NumberedTable:
        """Return the table of a vertex."""
        return self.tables[self.numbers[i, j]]

    @cached_property
    def _entropies(self) -> Array:
        """The logarithm of the number of spins, for each table and edge."""
        return numpy.log2([table.sizes for table in self.tables])

    def bounds(self, direction: Direction) -> Array:
        """Return the logarithm to base 2 of the most entries that there can be after each step."""
        _, popped, carry, pushed = self._entropies[:, direction.edges].T
        steps = direction.ordered(self.numbers)
        return (pushed - popped)[steps].cumsum() + carry[steps]

    def line(self, direction: Direction) -> int:
        """Return the number of vertices in one row or column."""
        return self.shape[direction.by_rows]

    def program(self, direction: Direction, offsets: Array, recorded: Sequence[Edge]) -> Program:
        """Return the steps of a sweep; ``offsets`` says where each vertex's weights start."""
        edges = direction.edges
        parts, shifts = numpy.full(self.shape, -1), numpy.zeros(self.shape, int)
        places = self._record(recorded)
        for (i, j, edge), shift in zip(recorded, places, strict=False):
            parts[i, j], shifts[i, j] = edges.index(edge), shift
        fields = [direction.ordered(x) for x in (self.numbers, offsets, parts, shifts)]
        tables = [table.transitions(edges) for table in self.tables]
        return Program(tables, numpy.stack(fields, axis=1), places[-1], self.line(direction))

    def _record(self, recorded: Sequence[Edge]) -> list[int]:
        """Return the bit at which each edge is recorded, and then the number of all bits."""
        counts = (self.table(i, j).sizes[edge] for i, j, edge in recorded)
        return list(accumulate(map(bits, counts), initial=0))

    def recorded_spins(self, recorded: Sequence[Edge], keys: Sequence[int]) -> list[Spins]:
        """Return the spins of the recorded edges, for each key of the last frontier."""
        fields = [
            (spins, shift, ~(-1 << bits(len(spins))))
            for (i, j, edge), shift in zip(recorded, self._record(recorded), strict=False)
            for spins in [self.table(i, j).spins[edge]]
        ]
        return [tuple([x[key >> shift & mask] for x, shift, mask in fields]) for key in keys]

    def filling(self, direction: Direction, moves: Sequence[Move]) -> Filling:
        """Return the state that has these moves, one for each step."""
        nrows, ncols = self.shape
        horizontal = [[BLANK] * (ncols + 1) for _ in range(nrows)]
        vertical = [[BLANK] * ncols for _ in range(nrows + 1)]
        left, top = map(direction.edges.index, (LEFT, TOP))
        if direction not in self._visits:
            places = direction.ordered(numpy.arange(nrows * ncols).reshape(self.shape)).tolist()
            tables = (self.tables[k].spins for k in direction.ordered(self.numbers).tolist())
            self._visits[direction] = [
                (*divmod(place, ncols), spins[LEFT], spins[TOP])
                for place, spins in zip(places, tables, strict=True)
            ]
        for (i, j, lefts, tops), move in zip(self._visits[direction], moves, strict=True):
            horizontal[i][j], vertical[i][j] = lefts[move[left]], tops[move[top]]
        return tuple(map(tuple, horizontal)), tuple(map(tuple, vertical))
