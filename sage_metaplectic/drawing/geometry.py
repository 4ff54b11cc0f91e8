"""From a layout to shapes, in the style and at the size of the paper's figures."""

from __future__ import annotations

from cmath import phase, rect
from collections.abc import Iterator

from .layout import Brace, Crossing, Layout, Line, Panel, Place, Vertex, corners, sides
from .marks import RADIUS, STRAND, marks, spacing
from .pens import GRID, RULE
from .routes import RIGHT, TOP, Route, Router, star
from .shapes import Shape, Stroke, bounds, chained, moved, straightened

_MARGIN = 0.2
_ELBOW, _BEND = 0.4, 0.75  # the largest radius of a turn at a vertex, and of one in an edge


def shapes(layout: Layout) -> list[Shape]:
    """Return the shapes of a layout, in the order in which to draw them.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.geometry import shapes
        sage: from sage_metaplectic.drawing.layout import Label, Layout, Look, Panel
        sage: [type(x).__name__ for x in shapes(Layout([[Panel({(0, 0): Look(Label("a"))})]]))]
        ['Ring', 'Text']
    """
    router = Router(layout)
    rows = [[_Drawing(panel, router).shapes() for panel in row] for row in layout.panels]
    boxes = [list(map(bounds, row)) for row in rows]
    half = max(max(-box.left, box.right) for row in boxes for box in row)
    result: list[Shape] = []
    top = 0.0
    for row, extents in zip(rows, boxes, strict=True):
        middle = top - _MARGIN - max(box.top for box in extents)
        bottom = middle - _MARGIN + min(box.bottom for box in extents)
        x = 0.0
        for part, box in zip(row, extents, strict=True):
            left, right = (-half, half) if layout.ruled else (box.left, box.right)
            result += [moved(shape, complex(x + _MARGIN - left, middle)) for shape in part]
            start, x = x, x + right - left + 2 * _MARGIN
            if layout.ruled:
                frame = map(complex, (start, x, x, start, start), (top, top, bottom, bottom, top))
                result.append(Stroke(tuple(frame), RULE))
        top = bottom
    return result


class _Drawing:
    """A panel of a layout, with a point for each place."""

    def __init__(self, panel: Panel, router: Router) -> None:
        self.panel, self.router = panel, router
        self.marks = {place: marks(panel, place) for place in sorted(panel.cells)}
        self.x, self.y, step = spacing(panel, self.marks)
        self.radius = min(_ELBOW, step) if router.rounded else 0
        self.is_smooth = router.rounded or panel.bare
        self.thin = RULE if self.is_smooth else GRID

    def _point(self, place: Place) -> complex:
        """Return the center of a place."""
        return complex(self.x[place[1]], self.y[place[0]])

    def _vertex(self, place: Place) -> Iterator[Stroke]:
        """Yield the lines at a vertex. Under round elbows the grid is drawn whole."""
        center, pens = self._point(place), star(self.panel, place)
        edges = list(map(self._point, sides(place)))
        if not self.is_smooth:
            pens = tuple(side or (GRID,) for side in pens)
        elif not self.panel.bare:
            yield from (Stroke((edge, center), self.thin) for edge in edges)

        def on_edge(side: int, k: int) -> complex:
            shift = (k - (len(pens[side]) - 1) / 2) * STRAND
            return edges[side] + (shift if side % 2 else -1j * shift)

        for route in self.router.routes(pens):
            start, *end = (on_edge(*slot) for slot in route[1:] if slot)
            points = start, *self._bends(route, center, start, *end), *end
            yield Stroke(points, route.pen, self.radius)

    def _bends(
        self, route: Route, center: complex, start: complex, end: complex | None = None
    ) -> list[complex]:
        """Return the points at which a line turns near a vertex, or the one at which it ends."""
        x, y, side = center.real, center.imag, route.start[0]
        if end is None or route.end is None:
            return [complex(start.real, y) if side % 2 else complex(x, start.imag)]
        half = min(0.2, (start.imag - y if side == TOP else x - start.real) / 2)
        if side == TOP:
            above, below = (half, -half) if self.is_smooth else (0.3, 0.1)
            return [complex(start.real, y + above), complex(end.real, y + below)]
        if route.end[0] != RIGHT:
            return [complex(end.real, start.imag)]
        if self.is_smooth:
            return [complex(x - half, start.imag), complex(x + half, end.imag)]
        return [complex(x, start.imag)]

    def _line(self, line: Line) -> Iterator[Stroke]:
        """Yield the strands of a line. Parallel ones meet after the first bend."""
        points, pens = list(map(self._point, line.places)), line.pens or (self.thin,)
        one, other = sorted(points[:2], key=lambda point: (point.real, point.imag))
        radius = _BEND if len(points) > 2 and not line.fill else 0
        for k, pen in enumerate(pens):
            shift = ((len(pens) - 1) / 2 - k) * STRAND * 1j * rect(1, phase(other - one))
            strand = points[0] + shift, points[1] + shift, *points[2:]
            yield Stroke(strand, pen, radius, line.fill)

    def _brace(self, place: Place, reach: int) -> Stroke:
        """Return the brace over so many columns on each side of a place."""
        (i, j), e = place, 0.07
        left, right = self._point((i, j - reach)) - RADIUS, self._point((i, j + reach)) + RADIUS
        middle = self._point(place)
        points = left - 1j * e, left + e, middle - e, middle + 1j * e, middle + e, right - e
        return Stroke((*points, right - 1j * e), GRID)

    def shapes(self) -> list[Shape]:
        """Return the shading, the thin lines, the paths over them, and the marks over those."""
        strokes = [stroke for line in self.panel.lines for stroke in self._line(line)]
        apart = [x for x in strokes if x.fill or x.radius]  # Chained, they would round off a node.
        strokes = [x for x in strokes if not (x.fill or x.radius)]
        for place in self.marks:
            match self.panel.cells[place]:
                case Vertex():
                    strokes += self._vertex(place)
                case Crossing():
                    for corner in corners(place):
                        strokes += self._line(Line((corner, place), self.panel.pens(corner)))
                case Brace(reach):
                    apart.append(self._brace(place, reach))
        lines = map(straightened, [*chained(strokes), *apart])
        return [
            *sorted(lines, key=lambda stroke: (not stroke.fill, stroke.pen.is_path)),
            *(moved(x, self._point(place)) for place, own in self.marks.items() for x in own),
        ]
