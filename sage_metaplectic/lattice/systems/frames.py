"""A plain grid as a rectangle, on which the order of its states is defined."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from ..spins import Spin, Spins
from ..transfer.grids import Size, flat
from ..transfer.rectangles import Rectangle
from ..transfer.vertices import Pool, VertexKind
from .borders import BLANK, Border, Carrying, borders
from .domains import Domain
from .grid_clauses import seam_clauses, side_clauses
from .lattices import ONE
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


class Frame:
    """The vertices of a plain grid, inside the borders of its sides."""

    def __init__(self, domain: Domain) -> None:
        self._domain, self.closed, self._pool = domain, domain.shape.closed(), Pool()
        self.size = Size(domain.size.nrows + 2, domain.size.ncols + 2)
        self._borders = {name: list(self._side(name)) for name in SIDES}

    def _side(self, name: str) -> Iterator[Border]:
        """Yield the vertices of a side."""
        domain, vertical, enters = self._domain, name in ("top", "bottom"), name in ("top", "right")
        on_seam, ends = self.closed[vertical], domain.outline.ends(name)
        seams = list(seam_clauses(domain, vertical)) if enters else []
        for k, (piece, clause) in enumerate(side_clauses(domain, name)):
            if clause:
                weights = clause.weights
            elif enters or (name == "left" and domain.likely_left):
                spins = domain.outline.free_spins(ends[k]) if enters else domain.likely_left
                weights = dict.fromkeys(zip(spins or ()), ONE)
            else:
                yield Border(name, None, on_seam, self._pool)
                continue
            if seams:
                twist = seams[k].weights
                weights = {x: w * twist[x + x] for x, w in weights.items() if x + x in twist}
            nonzero = {spins: weight for spins, weight in weights.items() if weight}
            yield from borders(name, piece.length, nonzero, on_seam, self._pool)

    def rectangle(self) -> Rectangle:
        """Return all the vertices."""
        inner: Sequence[Sequence[VertexKind]] = self._domain.vertices
        if any(self.closed):
            carrying = cache(lambda kind: Carrying(kind, *self.closed))
            inner = [list(map(carrying, row)) for row in inner]
        corner, sides = Border("left", None, False, self._pool), self._borders
        rows = zip(sides["left"], inner, sides["right"], strict=True)
        vertices: list[list[VertexKind]] = [
            [corner, *sides["top"], corner],
            *([left, *row, right] for left, row, right in rows),
            [corner, *sides["bottom"], corner],
        ]
        down, across = ((BLANK,) * length for length in self.size)
        spins = max(len(row.horizontal_spins) for row in self._domain.rows) ** (1 + self.closed[0])
        return Rectangle(vertices, list(zip(across)), list(zip(down)), across, down, spins)

    def inner(self, spins: Spins) -> Spins:
        """Return the state that a state of the rectangle stands for."""
        found: list[Spin] = []
        for closed, rows in zip(self.closed, self.size.filling(spins), strict=True):
            found += (x[1] if closed else x for row in rows[1:-1] for x in row[1:-1])
        return tuple(found)

    def _states(self, side: str, spins: Spins) -> list[int]:
        """Return what the borders of a side pass on to each other, in a state."""
        order = slice(None, None, -1 if side in ("top", "bottom") else 1)
        states, edges = [BLANK], self._domain.outline.ends(side)
        for border, edge in zip(self._borders[side][order], edges[order], strict=True):
            step = border.step(states[-1], spins[edge])
            assert step, "a state has a weight on each side"
            states.append(step[0])
        return states[order]

    def outer(self, spins: Spins) -> Spins:
        """Return the state of the rectangle that stands for a state."""
        horizontal, vertical = self._domain.filling(spins)
        top, right, bottom, left = (self._states(side, spins) for side in SIDES)
        if self.closed[0]:
            horizontal = tuple(tuple((row[0], x) for x in row) for row in horizontal)
        if self.closed[1]:
            vertical = tuple(tuple(zip(vertical[0], row, strict=True)) for row in vertical)
        rows: list[Sequence[Spin]] = [top, *horizontal, bottom]
        sides, blank = zip(left, vertical, right, strict=True), (BLANK,) * self.size.ncols
        return flat(
            (
                tuple((BLANK, *row, BLANK) for row in rows),
                (blank, *((a, *row, b) for a, row, b in sides), blank),
            )
        )
