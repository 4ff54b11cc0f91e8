"""Which of the lines that reach a vertex are joined there.

The sides of a vertex are numbered clockwise from the left. Along a side, lines are numbered from
the top or from the left.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from .layout import Layout, Panel, Place, Vertex, pens_at, sides
from .pens import Pen

LEFT, TOP, RIGHT, BOTTOM = range(4)

#: A side, and the number of a line there.
Slot = tuple[int, int]

#: The pens of the lines on each side.
Star = tuple[tuple[Pen, ...], ...]

_STRAIGHT_FIRST = [
    (TOP, BOTTOM),
    (LEFT, RIGHT),
    *((row, column) for row in (LEFT, RIGHT) for column in (TOP, BOTTOM)),
]


class Route(NamedTuple):
    """A line through a vertex, or one that ends there. If it turns, it starts in the row."""

    pen: Pen
    start: Slot
    end: Slot | None


def strands(panel: Panel, place: Place) -> tuple[Pen, ...]:
    """Return the paths on an edge in the order in which they are drawn: scolors first."""
    pens = pens_at(panel, place)
    return pens if len(pens) < 2 else tuple(sorted(pens, key=lambda pen: pen.kind == "color"))


def star(panel: Panel, place: Place) -> Star:
    """Return the paths around a vertex."""
    return tuple(strands(panel, side) for side in sides(place))


class Router:
    """Joins the lines at the vertices of a layout.

    With square corners a line goes straight if it can. With round ones, paths of one pen never
    cross. They then run down and to the right, unless more of the layout's vertices say up.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.routes import Layout, Pen, Router
        sage: full = ((Pen("color", 1),),) * 4
        sage: for rounded in (False, True):
        ....:     print([(x.start[0], x.end[0]) for x in Router(Layout([], rounded=rounded))(full)])
        [(1, 3), (0, 2)]
        [(0, 3), (2, 1)]
    """

    def __init__(self, layout: Layout) -> None:
        self._rounded = layout.rounded
        self._known: dict[Star, list[Route]] = {}
        self._rising: Counter[Pen | str] = Counter()
        panels = [panel for line in layout.lines for panel in line] if layout.rounded else []
        stars = Counter(
            star(panel, place)
            for panel in panels
            for place, cell in panel.items()
            if isinstance(cell, Vertex)
        )
        for pens, count in stars.items():
            for pen in set().union(*pens):
                left, top, right, bottom = (side.count(pen) for side in pens)
                rises, falls = left + bottom == top + right, left + top == right + bottom
                vote = 0 if rises == falls else count if rises else -count
                self._rising.update({pen: vote, pen.kind: vote})

    def __call__(self, pens: Star) -> list[Route]:
        """Return the routes at a vertex with these lines."""
        if pens not in self._known:
            free = {(side, k): pen for side in range(4) for k, pen in enumerate(pens[side])}
            routes = self._apart(free) if self._rounded else []
            self._known[pens] = routes + _straight(free)
        return self._known[pens]

    def _apart(self, free: dict[Slot, Pen]) -> list[Route]:
        """Join, and take from ``free``, the paths of each pen of which as many leave as enter."""
        routes = []
        for pen in dict.fromkeys(free.values()):
            left, top, right, bottom = (_slots(free, side, [pen]) for side in range(4))
            if (self._rising[pen] or self._rising[pen.kind]) > 0:
                entering, leaving = left + bottom, top + right
            else:
                entering, leaving = left[::-1] + top, bottom + right[::-1]
            if len(entering) == len(leaving):
                for pair in zip(entering, leaving, strict=True):
                    start, end = sorted(pair, key=lambda x: (x[0] % 2, x[0]))
                    routes.append(Route(pen, start, end))
                    del free[start], free[end]
        return routes


def _slots(free: dict[Slot, Pen], side: int, pens: Iterable[Pen] | None = None) -> list[Slot]:
    """Return the lines on a side that are not yet joined, or those of them with these pens."""
    return [end for end, pen in free.items() if end[0] == side and (pens is None or pen in pens)]


def _straight(free: dict[Slot, Pen]) -> list[Route]:
    """Return routes for these lines: each goes straight if it can, and else turns or ends."""
    routes = []
    for one, other in _STRAIGHT_FIRST:
        for start in _slots(free, one):
            for end in _slots(free, other, [free[start]])[:1]:
                routes.append(Route(free.pop(start), start, end))
                del free[end]
    rest = (end for side in (LEFT, RIGHT, TOP, BOTTOM) for end in _slots(free, side))
    return routes + [Route(free[end], end, None) for end in rest]
