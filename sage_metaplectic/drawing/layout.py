"""The layout that every rendering reads: cells at integer places and lines, in panels.

A place is ``(row, column)``, with rows counted downwards.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from .labels import Label
from .pens import Pen

Place = tuple[int, int]

#: The distance between neighboring places of a panel that is drawn to scale, in centimeters.
UNIT = 0.005


class Look(NamedTuple):
    """How the spin on an edge looks: its ``label``, and a pen for each line that it carries.

    If ``numbered``, the pens alternate color and scolor, or are just one, and drawings write
    their numbers in place of the label, as the paper does. A ``hidden`` spin shows only its lines.
    """

    label: Label
    pens: tuple[Pen, ...] = ()
    numbered: bool = False
    hidden: bool = False

    def paths(self) -> int:
        """Return the number of paths; a color with its scolor is one."""
        return (len(self.pens) + 1) // 2 if self.numbered else len(self.pens)

    def labelled_if(self, condition: bool) -> Look:
        """Return the same look, which is hidden unless the condition holds."""
        return self if condition else self._replace(hidden=True)


#: An edge whose spin is not known.
BLANK = Look(Label(""), hidden=True)


class Vertex(NamedTuple):
    """A vertex that is joined to the edges at its four :func:`sides`, with a ``note`` beside it."""

    note: Label | None = None


class Crossing(NamedTuple):
    """A vertex that is joined to the edges at its :func:`corners`, with its name as a ``note``."""

    note: Label | None = None


class Node(NamedTuple):
    """A black dot at which lines end: a cap, a join, or a vertex of a network."""

    note: Label | None = None


class Dot(NamedTuple):
    """A point of a lattice: marked if it has a ``note``, which stands above it."""

    note: Label | None = None


class Caption(NamedTuple):
    """A label by itself, in grey if it is ``faint``."""

    label: Label
    faint: bool = False


class Brace(NamedTuple):
    """A brace over ``reach`` columns on each side."""

    reach: int


Cell = Look | Vertex | Crossing | Node | Dot | Caption | Brace


class Line(NamedTuple):
    """A line through some places, with a strand for each pen; without pens, an empty edge.

    With a ``fill``, given as ``#RRGGBB``, it is the outline of a polygon of that color.
    """

    places: tuple[Place, ...]
    pens: tuple[Pen, ...]
    fill: str | None = None


@dataclass
class Panel:
    """One diagram. Panels that stand side by side have their rows 0 level.

    A ``bare`` panel is drawn small, as its paths alone. Rows and columns take the room that their
    cells need, unless the panel is ``to_scale``: then they are ``UNIT`` apart.
    """

    cells: dict[Place, Cell] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)
    bare: bool = False
    to_scale: bool = False

    def pens(self, place: Place) -> tuple[Pen, ...]:
        """Return the lines on the edge at a place in the order of drawing: scolors first."""
        cell = self.cells.get(place)
        pens = cell.pens if isinstance(cell, Look) else ()
        return pens if len(pens) < 2 else tuple(sorted(pens, key=lambda pen: pen.kind == "color"))

    def extend_edge(self, edge: Place, *places: Place) -> None:
        """Let the edge at a place run on through some other places."""
        self.lines.append(Line((edge, *places), self.pens(edge)))

    def places(self) -> list[Place]:
        """Return the places of all cells and lines."""
        return [*self.cells, *(place for line in self.lines for place in line.places)]

    def bends(self) -> list[Place]:
        """Return the places at which edges turn."""
        return [place for line in self.lines if not line.fill for place in line.places[1:-1]]

    def rows(self) -> dict[int, bool]:
        """Return the rows in use from the top, each with whether it holds more than headings."""
        drawn = {i for (i, _), cell in self.cells.items() if not isinstance(cell, Caption | Brace)}
        drawn.update(i for line in self.lines for i, _ in line.places)
        return {i: i in drawn for i in sorted(drawn.union(i for i, _ in self.cells))}


class Layout(NamedTuple):
    """Panels, by rows; a ``ruled`` layout is a table, with its panels in boxes.

    In a ``rounded`` one, paths turn by round elbows.
    """

    panels: list[list[Panel]]
    ruled: bool = False
    rounded: bool = False


class Claim(NamedTuple):
    """The room that something in a ``column`` takes to each side, along one ``lane``."""

    lane: Hashable
    column: int
    left: float
    right: float


def spread(panel: Panel, claims: Iterable[Claim], step: float, gap: float) -> dict[int, float]:
    """Return the position of each column: ``step`` apart, or more to keep ``gap`` in a lane.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.layout import Claim, Dot, Panel, spread
        sage: panel = Panel({(0, 0): Dot(), (0, 2): Dot()})
        sage: spread(panel, [Claim("a", 0, 0, 5), Claim("b", 1, 9, 9), Claim("a", 2, 1, 1)], 1, 0)
        {0: 0, 1: 1, 2: 6}
    """
    by_column = defaultdict(list)
    for claim in claims:
        by_column[claim.column].append(claim)
    columns = {j for _, j in panel.places()}
    positions: dict[int, float] = {}
    taken: dict[Hashable, float] = {}
    x = -step
    for column in range(min(columns), max(columns) + 1):
        here = sorted(by_column[column], key=lambda claim: claim.right)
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


def place_at(point: complex) -> Place:
    """Return the place of a point, given in centimeters, in a panel that is drawn to scale."""
    return round(-point.imag / UNIT), round(point.real / UNIT)
