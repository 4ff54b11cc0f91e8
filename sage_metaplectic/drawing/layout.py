"""The layout that every rendering reads: cells at integer places, in panels.

A place is ``(row, column)``, with rows counted downwards. A vertex is joined to the edges in the
places beside, above and below it, a crossing to those in its four corners, and a node to any.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from .labels import Label
from .pens import Pen

Place = tuple[int, int]

#: The distance between neighboring places of a panel that is drawn to scale, in centimeters.
UNIT = 0.005


class Look(NamedTuple):
    """How a spin looks: its ``label``, and the paths that it carries.

    If ``numbered``, the pens alternate color and scolor, or are just one, and drawings write
    their numbers in place of the label, as the paper does. A ``hidden`` spin is never written.
    """

    label: Label
    pens: tuple[Pen, ...] = ()
    numbered: bool = False
    hidden: bool = False

    def paths(self) -> int:
        """Return the number of paths; a color with its scolor is one."""
        return (len(self.pens) + 1) // 2 if self.numbered else len(self.pens)


class Edge(NamedTuple):
    """An edge, with its spin if that is known; the spin is written only if ``labelled``.

    The ``rim`` is the pen of a line that runs across the edge, along a side of the grid.
    """

    spin: Look | None = None
    labelled: bool = True
    rim: Pen | None = None

    def written(self) -> Look | None:
        """Return the spin, if it is to be written."""
        return self.spin if self.spin and self.labelled and not self.spin.hidden else None


class Vertex(NamedTuple):
    """A vertex of a row and a column, with a ``note`` at its upper right."""

    note: Label | None = None


class Crossing(NamedTuple):
    """A vertex at which two rows cross, with its name as a ``note``."""

    note: Label | None = None


class Node(NamedTuple):
    """A vertex with any number of edges, such as a cap or a join.

    Each of its ``arms`` starts at the place of an edge, and goes on with the places where the line
    from there to the node bends.
    """

    arms: tuple[tuple[Place, ...], ...]
    note: Label | None = None


class Tile(NamedTuple):
    """A polygon that is filled with an ``ink``, given as ``#RRGGBB``; it may have a ``note``."""

    corners: tuple[Place, ...]
    ink: str
    note: Label | None = None


class Face(NamedTuple):
    """A face of a grid, with its ``height``. Heights never fall from left to right."""

    height: int


class Dot(NamedTuple):
    """A point of a lattice: marked if it has a ``note``, which stands above it."""

    note: Label | None = None


class Caption(NamedTuple):
    """A label by itself, above a brace over ``reach`` columns on each side if that is given."""

    label: Label
    reach: int | None = None


Cell = Edge | Vertex | Crossing | Node | Tile | Face | Dot | Caption

#: The cells of one diagram. Panels that stand side by side have their rows 0 level.
Panel = dict[Place, Cell]


class Layout(NamedTuple):
    """Lines of panels; a ``ruled`` layout is a table, with its panels in boxes.

    In a ``rounded`` one paths turn by round elbows. A ``bare`` one is a grid drawn small, as its
    paths alone. Rows and columns take the room that their cells need, unless the first panel is
    ``to_scale``: then they are ``UNIT`` apart.
    """

    lines: list[list[Panel]]
    ruled: bool = False
    rounded: bool = False
    bare: bool = False
    to_scale: bool = False

    def style(self, panel: Panel) -> tuple[bool, bool]:
        """Return whether a panel is bare, and whether it is to scale. A legend is neither."""
        return (self.bare, self.to_scale) if panel is self.lines[0][0] else (False, False)


class Claim(NamedTuple):
    """The room that something in a ``column`` takes to each side, along one ``lane``."""

    lane: Hashable
    column: int
    left: float
    right: float


def spread(claims: Iterable[Claim], step: float, gap: float) -> dict[int, float]:
    """Return the position of each column: ``step`` apart, or more to keep ``gap`` in a lane.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.layout import Claim, spread
        sage: spread([Claim("a", 0, 0, 5), Claim("b", 1, 9, 9), Claim("a", 2, 1, 1)], 1, 0)
        {0: 0, 1: 1, 2: 6}
    """
    by_column = defaultdict(list)
    for claim in claims:
        by_column[claim.column].append(claim)
    positions: dict[int, float] = {}
    taken: dict[Hashable, float] = {}
    x = -step
    for column in range(min(by_column), max(by_column) + 1):
        here = by_column[column]
        x = max([x + step] + [taken[c.lane] + gap + c.left for c in here if c.lane in taken])
        positions[column] = x
        taken.update({c.lane: x + c.right for c in here})
    return positions


def sides(place: Place) -> list[Place]:
    """Return the places to the left, top, right and bottom."""
    i, j = place
    return [(i, j - 1), (i - 1, j), (i, j + 1), (i + 1, j)]


def corners(place: Place) -> list[Place]:
    """Return the places to the south-west, north-west, north-east and south-east."""
    i, j = place
    return [(i + 1, j - 1), (i - 1, j - 1), (i - 1, j + 1), (i + 1, j + 1)]


def pens_at(panel: Panel, place: Place) -> tuple[Pen, ...]:
    """Return the pens of the paths on the edge at ``place``."""
    cell = panel.get(place)
    return cell.spin.pens if isinstance(cell, Edge) and cell.spin else ()


def bends(panel: Panel) -> Iterator[Place]:
    """Yield the places at which the arms of nodes and the outlines of tiles turn."""
    for cell in panel.values():
        if isinstance(cell, Node):
            yield from (place for arm in cell.arms for place in arm[1:])
        elif isinstance(cell, Tile):
            yield from cell.corners


def rows(panel: Panel) -> dict[int, bool]:
    """Return the rows in use from the top, each with whether it holds more than captions."""
    drawn = {i for (i, _), cell in panel.items() if not isinstance(cell, Caption)}
    drawn.update(i for i, _ in bends(panel))
    return {i: i in drawn for i in sorted(drawn.union(i for i, _ in panel))}


def braced_rows(panel: Panel) -> set[int]:
    """Return the rows that have a brace below them."""
    return {i for (i, _), c in panel.items() if isinstance(c, Caption) and c.reach is not None}
