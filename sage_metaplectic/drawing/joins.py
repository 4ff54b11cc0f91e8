"""The bends and arcs that join the ends of a grid's rows and columns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from .layout import Node, Panel, Place
from .routes import BOTTOM, LEFT, RIGHT, TOP


class End(NamedTuple):
    """The ``place`` of an outer edge, and the ``side`` to which it points."""

    place: Place
    side: int


class Frame(NamedTuple):
    """A rectangle of places."""

    left: int
    top: int
    right: int
    bottom: int

    def position(self, end: End) -> int:
        """Return how far an end points along the outline, clockwise from the bottom left."""
        (i, j), height, width = end.place, self.bottom - self.top, self.right - self.left
        starts = 0, height, height + width, 2 * height + width
        along = self.bottom - i, j - self.left, i - self.top, self.right - j
        return starts[end.side] + along[end.side]

    def perimeter(self) -> int:
        """Return the length of the outline."""
        return 2 * (self.bottom - self.top + self.right - self.left)

    def widened(self, by: int) -> Frame:
        """Return the rectangle that lies so far outside this one."""
        return Frame(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def around(self, first: End, second: End) -> list[Place]:
        """Return the bends of the way out from one end, clockwise on the outline, to the other."""

        def met_by(end: End) -> Place:
            i, j = end.place
            return (i, self[end.side]) if end.side in (LEFT, RIGHT) else (self[end.side], j)

        corners = [
            (self.top, self.left),
            (self.top, self.right),
            (self.bottom, self.right),
            (self.bottom, self.left),
        ]
        turns = range(first.side, first.side + (second.side - first.side) % 4)
        return [met_by(first), *(corners[k % 4] for k in turns), met_by(second)]


def joins(grid: Panel, pairs: Sequence[tuple[End, End]]) -> Panel:
    """Return a node for each two ends of a grid.

    Ends that point at one place bend there. Others are joined by an arc around the grid, the
    shorter way, which passes outside the shorter arcs.
    """
    rows, columns = zip(*grid, strict=True)
    frame, nodes = Frame(min(columns), min(rows), max(columns), max(rows)), Panel()
    arcs, size = [], frame.perimeter()
    for one, other in pairs:
        corner = _meeting(one, other)
        if corner and corner not in grid and corner not in nodes:
            nodes[corner] = Node(((one.place,), (other.place,)))
            continue
        if (frame.position(other) - frame.position(one)) % size > size // 2:
            one, other = other, one
        arcs.append(((frame.position(other) - frame.position(one)) % size, one, other))
    lanes: dict[int, int] = defaultdict(int)
    for length, one, other in sorted(arcs, key=lambda arc: arc[0]):
        passed = [(frame.position(one) + k) % size for k in range(length + 1)]
        lane = 1 + max(lanes[k] for k in passed)
        lanes.update(dict.fromkeys(passed, lane))
        way = frame.widened(lane).around(one, other)
        half = len(way) // 2
        (i, j), (k, m) = way[half - 1 : half + 1]
        arms = (one.place, *way[:half]), (other.place, *reversed(way[half:]))
        nodes[(i + k) // 2, (j + m) // 2] = Node(arms)
    return nodes


def _meeting(one: End, other: End) -> Place | None:
    """Return the place at which the end of a row and that of a column both point, if any."""
    row, column = sorted((one, other), key=lambda end: end.side in (TOP, BOTTOM))
    if row.side in (TOP, BOTTOM) or column.side in (LEFT, RIGHT):
        return None
    (i, j), (k, m) = row.place, column.place
    ahead = (m < j) == (row.side == LEFT) and (i < k) == (column.side == TOP)
    return (i, m) if ahead else None
