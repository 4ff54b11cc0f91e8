"""The bends and arcs that join the ends of a grid's rows and columns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from .layout import Node, Panel, Place
from .routes import LEFT, TOP

#: The side to which an outer edge points, and its place.
End = tuple[int, Place]


def add_joins(panel: Panel, pairs: Iterable[tuple[End, End]]) -> None:
    """Join each two ends of the grid in a panel at a node.

    Ends that point at one place bend there. Others are joined by an arc around the grid, the
    shorter way, which passes outside the shorter arcs.
    """
    rows, columns = zip(*panel.cells, strict=True)
    left, top, right, bottom = min(columns), min(rows), max(columns), max(rows)
    height, width = bottom - top, right - left
    perimeter = 2 * (height + width)

    def position(end: End) -> int:
        """Return how far an end lies along the outline, clockwise from the bottom left."""
        side, (i, j) = end
        return (bottom - i, height + j - left, height + width + i - top, perimeter + left - j)[side]

    def join(node: Place, *arms: list[Place]) -> None:
        panel.cells[node] = Node()
        for arm in arms:
            panel.extend_edge(*arm, node)

    arcs = []
    for one, other in pairs:
        corner, length = _meeting(one, other), (position(other) - position(one)) % perimeter
        if corner and corner not in panel.cells:
            join(corner, [one[1]], [other[1]])
        elif length <= perimeter // 2:
            arcs.append((length, one, other))
        else:
            arcs.append((perimeter - length, other, one))
    lanes: dict[int, int] = defaultdict(int)
    for length, one, other in sorted(arcs, key=lambda arc: arc[0]):
        passed = [(position(one) + k) % perimeter for k in range(length + 1)]
        lane = 1 + max(lanes[k] for k in passed)
        lanes.update(dict.fromkeys(passed, lane))
        way = _way_around(one, other, (left - lane, top - lane, right + lane, bottom + lane))
        half = len(way) // 2
        (i, j), (k, m) = way[half - 1 : half + 1]
        join(((i + k) // 2, (j + m) // 2), way[:half], way[half:][::-1])


def _meeting(one: End, other: End) -> Place | None:
    """Return the place at which the end of a row and that of a column both point, if any."""
    (row, (i, j)), (column, (k, m)) = sorted((one, other), key=lambda end: end[0] % 2)
    is_ahead = (m < j) == (row == LEFT) and (i < k) == (column == TOP)
    return (i, m) if is_ahead and (row + column) % 2 else None


def _way_around(one: End, other: End, frame: tuple[int, int, int, int]) -> list[Place]:
    """Return the way from one end out to a rectangle, clockwise along it, and in to the other."""
    left, top, right, bottom = frame
    corners = [(top, left), (top, right), (bottom, right), (bottom, left)]
    out, back = ((frame[k], j) if k % 2 else (i, frame[k]) for k, (i, j) in (one, other))
    turns = range(one[0], one[0] + (other[0] - one[0]) % 4)
    return [one[1], out, *(corners[k % 4] for k in turns), back, other[1]]
