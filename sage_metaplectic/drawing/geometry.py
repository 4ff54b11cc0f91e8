"""From a layout to shapes, in the style and at the size of the paper's figures."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import hypot

from .labels import Label, plain
from .layout import (
    Caption,
    Crossing,
    Dot,
    Edge,
    Face,
    Layout,
    Node,
    Panel,
    Place,
    Tile,
    Vertex,
    corners,
    sides,
)
from .marks import FONT, RADIUS, SMALL_FONT, beside, centered, circled
from .pens import GRID, HEIGHT_INKS, RULE, Pen, shade
from .routes import BOTTOM, LEFT, RIGHT, TOP, Route, Router, star, strands
from .shapes import Patch, Point, Ring, Shape, Stroke, Text, bounds, chained, moved, straightened
from .spacing import STRAND, Spacing, bundle

_MARGIN = 0.2
_ELBOW, _BEND = 0.4, 0.75  # the largest radius of a turn at a vertex, and of one in an arm


def shapes(layout: Layout) -> list[Shape]:
    """Return the shapes of a layout, in the order in which to draw them.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.diagrams import *
        sage: from sage_metaplectic.drawing.geometry import Ring, shapes
        sage: table = vertex_table([([Look(Label(s)) for s in "abcd"], Label("1"))])
        sage: sum(isinstance(shape, Ring) for shape in shapes(table))
        4
    """
    router = Router(layout)
    lines = [[_Drawing(panel, layout, router).shapes() for panel in line] for line in layout.lines]
    box_width = 2 * max(max(-b.left, b.right) for line in lines for b in map(bounds, line))
    result: list[Shape] = []
    top = 0.0
    for line in lines:
        extent = bounds(shape for part in line for shape in part)
        bottom = top - (extent.top - extent.bottom) - 2 * _MARGIN
        x = 0.0
        for part in line:
            box = bounds(part)
            left, right = (-box_width / 2, box_width / 2) if layout.ruled else (box.left, box.right)
            result += moved(part, x + _MARGIN - left, top - _MARGIN - extent.top)
            start, x = x, x + right - left + 2 * _MARGIN
            if layout.ruled:
                frame = ((start, top), (x, top), (x, bottom), (start, bottom), (start, top))
                result.append(Stroke(frame, RULE))
        top = bottom
    return result


class _Drawing:
    """A panel of a layout, with a point for each place."""

    def __init__(self, panel: Panel, layout: Layout, router: Router) -> None:
        self.panel, self.router = panel, router
        self.rounded, (self.bare, self.to_scale) = layout.rounded, layout.style(panel)
        spacing = Spacing(panel, self.bare, self.to_scale)
        self.x, self.y = spacing.x, spacing.y
        self.radius = min(_ELBOW, spacing.step) if layout.rounded else 0
        self.thin = RULE if self.rounded or self.bare else GRID

    def _point(self, place: Place) -> Point:
        """Return the center of a place."""
        return self.x[place[1]], self.y[place[0]]

    def _on_edge(self, place: Place, vertical: bool, k: int, count: int) -> Point:
        """Return where line ``k`` of so many passes the middle of an edge."""
        (x, y), shift = self._point(place), (k - (count - 1) / 2) * STRAND
        return (x + shift, y) if vertical else (x, y - shift)

    def _through_vertex(self, place: Place) -> Iterator[Stroke]:
        """Yield the lines at a vertex. Under round elbows the grid is drawn whole."""
        around, pens = sides(place), star(self.panel, place)
        edges = [side for side in around if isinstance(self.panel.get(side), Edge)]
        if self.rounded and not self.bare:
            yield from (Stroke((self._point(x), self._point(place)), self.thin) for x in edges)
        elif not self.bare:
            pens = tuple(
                x or (GRID,) if side in edges else () for side, x in zip(around, pens, strict=True)
            )
        for route in self.router(pens):
            start, *end = (
                self._on_edge(around[side], side in (TOP, BOTTOM), k, len(pens[side]))
                for side, k in filter(None, route[1:])
            )
            bends = self._bends(route, self._point(place), start, *end)
            yield Stroke((start, *bends, *end), route.pen, self.radius)

    def _bends(
        self, route: Route, center: Point, start: Point, end: Point | None = None
    ) -> list[Point]:
        """Return the points at which a line turns near a vertex, or the one at which it ends."""
        (x, y), side = center, route.start[0]
        if end is None or route.end is None:
            return [(x, start[1]) if side in (LEFT, RIGHT) else (start[0], y)]
        smooth = self.rounded or self.bare
        half = min(0.2, (start[1] - y if side == TOP else x - start[0]) / 2)
        if side == TOP:
            above, below = (half, -half) if smooth else (0.3, 0.1)
            return [(start[0], y + above), (end[0], y + below)]
        if route.end[0] != RIGHT:
            return [(end[0], start[1])]
        return [(x - half, start[1]), (x + half, end[1])] if smooth else [(x, start[1])]

    def _arms(self, place: Place, arms: Iterable[Sequence[Place]]) -> Iterator[Stroke]:
        """Yield the lines from the edges of a node to it. Parallel ones meet at the first bend."""
        for arm in arms:
            points = list(map(self._point, (*arm, place)))
            (x, y), (u, v) = sorted(points[:2])
            size = hypot(u - x, v - y)
            pens = strands(self.panel, arm[0])
            if not pens and not (self.bare and self.to_scale):
                pens = (self.thin,)
            for k, pen in enumerate(pens):
                shift = (k - (len(pens) - 1) / 2) * STRAND / size
                apart = [(a + shift * (v - y), b - shift * (u - x)) for a, b in points[:2]]
                yield Stroke((*apart, *points[2:]), pen, _BEND if len(arm) > 1 else 0)

    def _rim(self, place: Place, pen: Pen) -> Stroke:
        """Return the part of a side of the grid that runs across the edge at ``place``."""
        left, top, right, bottom = sides(place)
        in_column = any(isinstance(self.panel.get(x), Vertex) for x in (top, bottom))
        return Stroke(tuple(map(self._point, (left, right) if in_column else (top, bottom))), pen)

    def _brace(self, place: Place, reach: int) -> Stroke:
        """Return the brace under the caption at ``place``."""
        x, y = self._point(place)
        left, right = self.x[place[1] - reach] - RADIUS, self.x[place[1] + reach] + RADIUS
        y, e = y - 0.33, 0.07
        xs = (left, left + e, x - e, x, x + e, right - e, right)
        return Stroke(tuple(zip(xs, (y - e, y, y, y + e, y, y, y - e), strict=True)), GRID)

    def _terraces(self) -> Iterator[Patch]:
        """Yield, for each height from the least, the faces that are at least so high."""
        faces = {at: cell.height for at, cell in self.panel.items() if isinstance(cell, Face)}
        if not faces:
            return
        top, bottom, levels = min(faces)[0], max(faces)[0], sorted(set(faces.values()))
        places = sorted(faces)
        first, last = dict(reversed(places)), dict(places)

        def border(i: int, j: int) -> list[Point]:
            return [(self.x[j], self.y[max(i - 1, top)]), (self.x[j], self.y[min(i + 1, bottom)])]

        rim, start = [point for i, j in last.items() for point in border(i, j)], dict(first)
        for level in levels:
            points = []
            for i, right in last.items():
                while start[i] <= right and faces.get((i, start[i]), -1) < level:
                    start[i] += 1
                points += border(i, right if start[i] > right else max(start[i] - 1, first[i]))
            ink = shade((level - levels[0]) / max(levels[-1] - levels[0], 1), HEIGHT_INKS)
            yield Patch(straightened((*points, *reversed(rim))), ink)

    def shapes(self) -> list[Shape]:
        """Return the shading, the thin lines, the paths over them, and the labels over those."""
        strokes: list[Stroke] = []
        curves: list[Stroke] = []  # Joined to others, they would round off their nodes.
        shading = list(self._terraces()) if self.bare else []
        marks: list[Shape] = []
        for place, cell in sorted(self.panel.items()):
            x, y = self._point(place)
            match cell:
                case Edge(_, _, rim):
                    if not self.bare and (spin := cell.written()):
                        marks += circled(spin, x, y)
                    if rim:
                        strokes.append(self._rim(place, rim))
                case Vertex(note):
                    strokes += self._through_vertex(place)
                    if note:
                        marks.append(beside(x + bundle(self.panel, place) + 0.08, y + 0.37, note))
                case Crossing(note):
                    strokes += self._arms(place, [[corner] for corner in corners(place)])
                    if note:
                        marks.append(Text((x, y + 0.37), note, SMALL_FONT))
                case Node(arms, note):
                    for arm in self._arms(place, arms):
                        (curves if arm.radius else strokes).append(arm)
                    marks.append(Ring((x, y), 0.025 if self.bare else 0.06, GRID, fill="black"))
                    if note:
                        marks.append(beside(x + 0.1, y + 0.12, note))
                case Tile(outline, ink, note):
                    points = tuple(map(self._point, outline))
                    shading.append(Patch(points, ink))
                    curves.append(Stroke((*points, points[0]), GRID))
                    if note:
                        marks.append(centered(x, y, note, SMALL_FONT))
                case Face(height) if not self.bare:
                    marks.append(centered(x, y, plain(height), FONT)._replace(faint=True))
                case Dot(None):
                    marks.append(Ring((x, y), 0.015, RULE))
                case Dot(Label() as note):
                    marks += [Ring((x, y), 0.06, GRID, fill="black"), centered(x, y + 0.3, note)]
                case Caption(label, reach):
                    marks.append(centered(x, y, label))
                    if reach is not None:
                        marks.append(self._brace(place, reach))
        lines = sorted([*chained(strokes), *curves], key=lambda stroke: stroke.pen.is_path)
        return [*shading, *lines, *marks]
