"""Which of the lines that reach a vertex are joined there."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from .layout import Layout, Panel, Place, Vertex, sides
from .pens import Pen

#: The sides of a vertex or a grid.
LEFT, TOP, RIGHT, BOTTOM = range(4)

#: The side of a vertex, and the number of a line there, from the top or from the left.
Slot = tuple[int, int]

#: The pens of the lines on each side of a vertex.
Star = tuple[tuple[Pen, ...], ...]

_TURNS = [(row, column) for row in (LEFT, RIGHT) for column in (TOP, BOTTOM)]


class Route(NamedTuple):
    """A line through a vertex, or one that ends there. If it turns, it starts in the row."""

    pen: Pen
    start: Slot
    end: Slot | None


def star(panel: Panel, place: Place) -> Star:
    """Return the lines around a vertex."""
    return tuple(map(panel.pens, sides(place)))


class Router:
    """Joins the lines at the vertices of a layout; ``routes`` takes the pens on the four sides.

    With square corners a line goes straight if it can. With round ones, paths of one pen never
    cross. They then run down and to the right, unless more of the layout's vertices say up.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.routes import Layout, Pen, Router
        sage: full = ((Pen("color", 1),),) * 4
        sage: for rounded in (False, True):
        ....:     routes = Router(Layout([], rounded=rounded)).routes(full)
        ....:     print([(x.start[0], x.end[0]) for x in routes])
        [(1, 3), (0, 2)]
        [(0, 3), (2, 1)]
    """

    def __init__(self, layout: Layout) -> None:
        self.rounded = layout.rounded
        self.routes = cache(lambda pens: list(self._routes(pens)))
        self._rising: Counter[Pen | str] = Counter()
        stars: Counter[Star] = Counter()
        for panel in (panel for row in layout.panels for panel in row if layout.rounded):
            stars.update(star(panel, at) for at, x in panel.cells.items() if isinstance(x, Vertex))
        for pens, count in stars.items():
            for pen in set().union(*pens):
                left, top, right, bottom = (side.count(pen) for side in pens)
                rises, falls = left + bottom == top + right, left + top == right + bottom
                vote = count * (rises - falls)
                self._rising.update({pen: vote, pen.kind: vote})

    def _routes(self, pens: Star) -> Iterator[Route]:
        """Yield the routes at a vertex, pen by pen."""
        for pen in dict.fromkeys(pen for side in pens for pen in side):
            free = [[(side, k) for k, x in enumerate(pens[side]) if x == pen] for side in range(4)]
            left, top, right, bottom = free
            if (self._rising[pen] or self._rising[pen.kind]) > 0:
                entering, leaving = left + bottom, top + right
            else:
                entering, leaving = left[::-1] + top, bottom + right[::-1]
            if self.rounded and len(entering) == len(leaving):
                for pair in zip(entering, leaving, strict=True):
                    yield Route(pen, *sorted(pair, key=lambda slot: (slot[0] % 2, slot[0])))
                continue
            for one, other in [(TOP, BOTTOM), (LEFT, RIGHT), *_TURNS]:
                while free[one] and free[other]:
                    yield Route(pen, free[one].pop(0), free[other].pop(0))
            yield from (Route(pen, slot, None) for side in free for slot in side)
