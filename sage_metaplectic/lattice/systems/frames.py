"""A plain grid as a rectangle, on which the order of its states is defined."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from ..spins import Spin, Spins
from ..transfer.grids import Size, flat
from ..transfer.line_order import LineOrder
from ..transfer.rectangles import Rectangle, in_lines
from ..transfer.vertices import Pool, VertexKind
from .borders import BLANK, Border, Carrying, borders
from .domains import Domain
from .grid_clauses import seam_clauses, side_clauses
from .sides import SIDES


def bare_rectangle(domain: Domain) -> Rectangle:
    """Return the vertices of a domain whose sides are all free or all fixed."""
    top, right, bottom, left = (side.spins() for side in domain.shape.sides)
    return Rectangle(
        domain.vertices,
        list(zip(top)) if top else [column.vertical_spins() for column in domain.vertices[0]],
        list(zip(right)) if right else [row.horizontal_spins for row in domain.rows],
        bottom,
        left,
        max(len(row.horizontal_spins) for row in domain.rows),
        domain.likely_left,
    )


class FramedOrder:
    """The states of a plain grid, ordered as those of its rectangle with the borders around it."""

    def __init__(self, domain: Domain) -> None:
        self._domain, self._closed, self._pool = domain, domain.shape.closed(), Pool()
        self._size = Size(domain.size.nrows + 2, domain.size.ncols + 2)
        self._borders = {name: list(self._side(name)) for name in SIDES}
        self._order = LineOrder(in_lines(self._rectangle()))

    def __iter__(self) -> Iterator[Spins]:
        return map(self._inner, self._order)

    def unrank(self, rank: int) -> Spins:
        """Return the state that has ``rank`` others before it."""
        return self._inner(self._order.unrank(rank))

    def rank(self, spins: Spins) -> int:
        """Return the number of states before this one."""
        return self._order.rank(self._outer(spins))

    def _side(self, name: str) -> Iterator[Border]:
        """Yield the vertices of a side."""
        domain, vertical, enters = self._domain, name in ("top", "bottom"), name in ("top", "right")
        on_seam, ends = self._closed[vertical], domain.outline.ends(name)
        seams = list(seam_clauses(domain, vertical)) if enters else []
        for k, (piece, clause) in enumerate(side_clauses(domain, name)):
            if clause:
                options = list(clause.weights)
            elif enters:
                options = list(zip(domain.outline.free_spins(ends[k])))
            else:
                yield Border(name, None, on_seam, self._pool)
                continue
            if seams:
                options = [spins for spins in options if spins + spins in seams[k].weights]
            yield from borders(name, piece.length, options, on_seam, self._pool)

    def _rectangle(self) -> Rectangle:
        """Return all the vertices."""
        inner: Sequence[Sequence[VertexKind]] = self._domain.vertices
        if any(self._closed):
            carrying = cache(lambda kind: Carrying(kind, *self._closed))
            inner = [list(map(carrying, row)) for row in inner]
        corner, sides = Border("left", None, False, self._pool), self._borders
        rows = zip(sides["left"], inner, sides["right"], strict=True)
        vertices: list[list[VertexKind]] = [
            [corner, *sides["top"], corner],
            *([left, *row, right] for left, row, right in rows),
            [corner, *sides["bottom"], corner],
        ]
        down, across = ((BLANK,) * length for length in self._size)
        spins = max(len(row.horizontal_spins) for row in self._domain.rows) ** (1 + self._closed[0])
        return Rectangle(vertices, list(zip(across)), list(zip(down)), across, down, spins)

    def _inner(self, spins: Spins) -> Spins:
        """Return the state that a state of the rectangle stands for."""
        found: list[Spin] = []
        for closed, rows in zip(self._closed, self._size.filling(spins), strict=True):
            found += (x[1] if closed else x for row in rows[1:-1] for x in row[1:-1])
        return tuple(found)

    def _states(self, side: str, spins: Spins) -> list[int]:
        """Return what the borders of a side pass on to each other, in a state."""
        order = slice(None, None, -1 if side in ("top", "bottom") else 1)
        states, edges = [BLANK], self._domain.outline.ends(side)
        for border, edge in zip(self._borders[side][order], edges[order], strict=True):
            step = border.step(states[-1], spins[edge])
            assert step is not None, "each side allows the spins of a state"
            states.append(step)
        return states[order]

    def _outer(self, spins: Spins) -> Spins:
        """Return the state of the rectangle that stands for a state."""
        horizontal, vertical = self._domain.filling(spins)
        top, right, bottom, left = (self._states(side, spins) for side in SIDES)
        if self._closed[0]:
            horizontal = tuple(tuple((row[0], x) for x in row) for row in horizontal)
        if self._closed[1]:
            vertical = tuple(tuple(zip(vertical[0], row, strict=True)) for row in vertical)
        rows: list[Sequence[Spin]] = [top, *horizontal, bottom]
        sides, blank = zip(left, vertical, right, strict=True), (BLANK,) * self._size.ncols
        return flat(
            (
                tuple((BLANK, *row, BLANK) for row in rows),
                (blank, *((a, *row, b) for a, row, b in sides), blank),
            )
        )
