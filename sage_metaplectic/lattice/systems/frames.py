"""A shape as the engine sees it: its vertices, in a frame of borders."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from ..spins import Filling, Spin, Spins
from ..transfer.grids import Edge, Grid
from ..transfer.row_graph import Rectangle
from ..transfer.vertices import BLANK, BOTTOM, LEFT, RIGHT, TOP, VertexKind
from ..transfer.weights import Placement
from ..weight_rings import is_one
from .borders import CORNER, Border, Carrying


def side_spins(horizontal: Sequence[Spins], vertical: Sequence[Spins]) -> dict[str, Spins]:
    """Return the spins of a state on each side."""
    right, left = (tuple(row[end] for row in horizontal) for end in (-1, 0))
    return {"top": vertical[0], "right": right, "bottom": vertical[-1], "left": left}


class Frame:
    """The ``inner`` vertices, by rows, and the ``borders`` of each side.

    ``closed`` says whether the rows close up, and whether the columns do.
    """

    def __init__(
        self,
        inner: Sequence[Sequence[VertexKind]],
        borders: Mapping[str, Sequence[Border]],
        closed: tuple[bool, bool],
    ) -> None:
        self._borders, self.closed = borders, closed
        self._nrows, self._ncols = len(inner), len(inner[0])
        if any(closed):
            carrying = cache(lambda kind: Carrying(kind, *closed))
            inner = [list(map(carrying, row)) for row in inner]
        rows = zip(borders["left"], inner, borders["right"], strict=True)
        self._vertices: list[list[VertexKind]] = [
            [CORNER, *borders["top"], CORNER],
            *([left, *row, right] for left, row, right in rows),
            [CORNER, *borders["bottom"], CORNER],
        ]

    def grid(self) -> Grid:
        """Return all the vertices, numbered for the sweep."""
        return Grid(self._vertices)

    def rectangle(self, horizontal_spins: int) -> Rectangle:
        """Return all the vertices, for the row graph; rows have at most so many spins."""
        across, down = (BLANK,) * (self._ncols + 2), (BLANK,) * (self._nrows + 2)
        starts = [[(BLANK,)] * len(side) for side in (across, down)]
        spins = horizontal_spins ** (1 + self.closed[0])
        return Rectangle(self._vertices, starts[0], starts[1], across, down, spins)

    def placements(
        self, inner: Sequence[Sequence[Placement]], outer: Placement
    ) -> list[list[Placement]]:
        """Return the placements of all vertices, from those inside and that of the borders."""
        line = [outer] * (self._ncols + 2)
        return [line, *([outer, *row, outer] for row in inner), line]

    def edges(self, side: str) -> list[Edge]:
        """Return the edges of a side, as those of its borders."""
        rows, columns = range(1, self._nrows + 1), range(1, self._ncols + 1)
        if side in ("top", "bottom"):
            return [(0, j, BOTTOM) if side == "top" else (rows.stop, j, TOP) for j in columns]
        return [(i, 0, RIGHT) if side == "left" else (i, columns.stop, LEFT) for i in rows]

    def own_spins(self, spins: Spins, vertical: bool) -> Spins:
        """Return spins of the grid without those of the seam."""
        return tuple(pair[1] for pair in spins) if self.closed[vertical] else spins

    def inner(self, filling: Filling) -> Filling:
        """Return the state that a state of the grid stands for."""
        horizontal, vertical = (
            tuple(self.own_spins(row[1:-1], bool(k)) for row in rows[1:-1])
            for k, rows in enumerate(filling)
        )
        return horizontal, vertical

    def _walk(self, side: str, spins: Spins) -> tuple[list[int], list[Any]] | None:
        """Return the states and the weights along a side, or ``None`` if it refuses the spins."""
        order = slice(None, None, -1 if side in ("top", "bottom") else 1)
        states, weights = [BLANK], []
        for border, spin in zip(self._borders[side][order], spins[order], strict=True):
            if (step := border.step(states[-1], spin)) is None:
                return None
            states.append(step[0])
            weights.append(step[1])
        return states[order], weights

    def wrong_side(self, filling: Filling) -> str | None:
        """Return a side on which a state's spins are not allowed."""
        sides = side_spins(*filling)
        for closed, first, second in zip(
            self.closed, ("right", "top"), ("left", "bottom"), strict=True
        ):
            if closed and sides[first] != sides[second]:
                return second
        return next((side for side, spins in sides.items() if not self._walk(side, spins)), None)

    def _walks(self, filling: Filling) -> dict[str, tuple[list[int], list[Any]]]:
        """Return :meth:`_walk` for each side of a state."""
        walks = {side: self._walk(side, spins) for side, spins in side_spins(*filling).items()}
        return {side: walk for side, walk in walks.items() if walk}

    def boundary_weights(self, filling: Filling) -> list[Any]:
        """Return the weights of the sides of a state, other than 1."""
        return [x for _, weights in self._walks(filling).values() for x in weights if not is_one(x)]

    def outer(self, filling: Filling) -> Filling:
        """Return the state of the grid that stands for a state."""
        (horizontal, vertical), walks = filling, self._walks(filling)
        if self.closed[0]:
            horizontal = tuple(tuple((row[0], x) for x in row) for row in horizontal)
        if self.closed[1]:
            vertical = tuple(tuple(zip(filling[1][0], row, strict=True)) for row in vertical)
        rows: list[Sequence[Spin]] = [walks["top"][0], *horizontal, walks["bottom"][0]]
        sides = zip(walks["left"][0], vertical, walks["right"][0], strict=True)
        blank = (BLANK,) * (self._ncols + 2)
        return (
            tuple((BLANK, *row, BLANK) for row in rows),
            (blank, *((left, *row, right) for left, row, right in sides), blank),
        )
