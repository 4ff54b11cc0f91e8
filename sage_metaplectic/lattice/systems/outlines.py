"""The cells of a grid, the model at each, and the names of their edges."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from sage.combinat.skew_partition import SkewPartition

from ...support.arguments import choice, integer, sequence
from ..models.columns import Column
from ..models.rows import RowKind
from ..spins import Spin, Spins
from ..transfer.grids import Size

#: A row and a column, from 0 at the top left.
Cell = tuple[int, int]

#: A side, and the number of a row or a column that ends there.
End = tuple[str, int]

#: ``"h"`` and the cell to the right of a horizontal edge, or ``"v"`` and that below a vertical one.
GridEdge = tuple[str, int, int]


class Outline:
    """Rows of these ``kinds``, each with a range of ``cells`` or with all; and ``others`` at some.

    ``rows`` has the columns of each row, and ``columns`` the rows of each column. One that is empty
    is a single edge, which runs from its one side to the other.
    """

    def __init__(self, kinds: Sequence[RowKind], ncols: int, cells: Sequence[range] | None) -> None:
        self.kinds, self.size = kinds, Size(len(kinds), ncols)
        self.others: dict[Cell, RowKind] = {}
        self.rows = cells or [range(ncols)] * len(kinds)
        self.columns = _columns(cells, ncols) if cells else [range(len(kinds))] * ncols

    def kind(self, i: int, j: int) -> RowKind:
        """Return the kind of row that a cell is taken from."""
        return self.others.get((i, j)) or self.kinds[i]

    def all_kinds(self) -> list[RowKind]:
        """Return the kinds of the rows and of the other cells, once each."""
        return list(dict.fromkeys([*self.kinds, *self.others.values()]))

    def column(self, i: int, j: int) -> Column:
        """Return the kind of vertex at a cell."""
        return self.kind(i, j).column(j)

    @cached_property
    def _ends(self) -> dict[str, list[int]]:
        """The edges of each side."""
        rows, columns, size = list(enumerate(self.rows)), list(enumerate(self.columns)), self.size
        return {
            "top": [size.vertical(column.start, j) for j, column in columns],
            "right": [size.horizontal(i, row.stop) for i, row in rows],
            "bottom": [size.vertical(column.stop, j) for j, column in columns],
            "left": [size.horizontal(i, row.start) for i, row in rows],
        }

    def ends(self, side: str) -> list[int]:
        """Return the numbers of the edges of a side, from the left or from the top."""
        return self._ends[side]

    def edge_at(self, place: End | GridEdge) -> int:
        """Return the number of the edge at an end, or of that with a name."""
        return self._ends[place[0]][place[1]] if len(place) == 2 else self.number(place, "edge")

    def read_end(self, end: Any, what: str) -> End:
        """Return an end that a user named."""
        if not isinstance(end, tuple) or len(end) != 2:
            raise TypeError(f"each end in {what} must be a pair such as ('left', 0), not {end!r}")
        side = choice(end[0], f"the side of {end!r} in {what}", self._ends)
        last = len(self._ends[side]) - 1
        return side, integer(end[1], f"the number of {end!r} in {what}", 0, last)

    def names(self) -> dict[int, GridEdge]:
        """Return the name of each edge, by its number."""
        rows, columns = enumerate(self.rows), enumerate(self.columns)
        edges = [self.size.horizontal(i, j) for i, row in rows for j in (*row, row.stop)]
        edges += [self.size.vertical(i, j) for j, column in columns for i in (*column, column.stop)]
        return {edge: self.name(edge) for edge in sorted(edges)}

    def name(self, edge: int) -> GridEdge:
        """Return the name of an edge."""
        if edge < (first := self.size.vertical(0, 0)):
            return "h", *divmod(edge, self.size.ncols + 1)
        return "v", *divmod(edge - first, self.size.ncols)

    def number(self, name: Any, what: str) -> int:
        """Return the number of an edge that a user named."""
        with suppress(TypeError, ValueError, IndexError):
            letter, i, j = name
            i, j = integer(i, "i", minimum=0), integer(j, "j", minimum=0)
            if letter == "h" and self.rows[i].start <= j <= self.rows[i].stop:
                return self.size.horizontal(i, j)
            if letter == "v" and self.columns[j].start <= i <= self.columns[j].stop:
                return self.size.vertical(i, j)
        raise ValueError(
            f"{what} must be an edge of the grid, not {name!r}: ('h', i, j) lies to the left of "
            "the cell in row i and column j, and ('v', i, j) above it, counted from 0"
        )

    def read_cell(self, cell: Any, what: str) -> Cell:
        """Return a cell that a user named."""
        with suppress(TypeError, ValueError, IndexError):
            i, j = (integer(x, "cell", minimum=0) for x in cell)
            if j in self.rows[i]:
                return i, j
        raise ValueError(f"{what} must be a cell (i, j) of the grid, counted from 0, not {cell!r}")

    def cell(self, edge: int) -> Cell:
        """Return the cell to the right of an edge or below it, or else the one that it ends."""
        letter, i, j = self.name(edge)
        if letter == "h":
            return i, j if j in self.rows[i] else max(0, j - 1)
        return i if i in self.columns[j] else max(0, i - 1), j

    def read_spin(self, edge: int, spin: Any, what: str) -> Spin:
        """Return a spin that a user gave for an edge."""
        i, j = self.cell(edge)
        if edge < self.size.vertical(0, 0):
            return self.kind(i, j).read_horizontal(spin, what)
        return self.column(i, j).read_vertical(spin, what)

    def free_spins(self, edge: int) -> Spins:
        """Return all the spins that an edge can have."""
        i, j = self.cell(edge)
        if edge < self.size.vertical(0, 0):
            return self.kind(i, j).horizontal_spins
        return tuple(self.column(i, j).vertical_spins())


def _columns(cells: Sequence[range], ncols: int) -> list[range]:
    """Return the rows that each column has cells in."""
    found = [range(0)] * ncols
    for i, row in enumerate(cells):
        for j in row:
            if found[j] and found[j].stop < i:
                raise ValueError(
                    f"shape has a gap in column {j}: shape[{i}] has that column, and "
                    f"shape[{i - 1}] does not; for such a lattice, use VertexNetwork"
                )
            found[j] = range(found[j].start if found[j] else i, i + 1)
    return found


def read_cells(shape: Any) -> list[range]:
    """Return the columns of each row, from a partition, a skew partition or ranges."""
    if isinstance(shape, SkewPartition):
        inner = [*shape.inner(), *[0] * len(shape.outer())]
        return list(map(range, inner, shape.outer()))
    if isinstance(shape, range):
        shape = list(shape)
    cells = []
    for i, row in enumerate(sequence(shape, "shape")):
        if isinstance(row, list | tuple):
            raise TypeError(
                f"shape[{i}] must be a length or a range of columns, not {row!r}; for a skew "
                "shape, give a SkewPartition"
            )
        if not isinstance(row, range):
            row = range(integer(row, f"shape[{i}]", minimum=0))
        if row.step != 1 or row.start < 0:
            raise ValueError(
                f"shape[{i}] must be a range of columns from 0 on, in steps of 1, not {row}"
            )
        cells.append(range(row.start, max(row.start, row.stop)))
    return cells


def fitted(cells: Sequence[range], nrows: int, ncols: int) -> tuple[range, ...] | None:
    """Return the columns of each row of a grid, or ``None`` if it has all its cells."""
    if len(cells) > nrows:
        raise ValueError(f"shape has {len(cells)} rows, and the sides or rows give {nrows}")
    for i, row in enumerate(cells):
        if row.stop > ncols:
            raise ValueError(f"shape[{i}] is {row}, and the sides give only {ncols} columns")
    rows = (*cells, *[range(0)] * (nrows - len(cells)))
    return None if all(len(row) == ncols for row in rows) else rows
