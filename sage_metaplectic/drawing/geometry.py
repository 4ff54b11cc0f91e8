"""From a layout to shapes, in the style and at the size of the paper's figures."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from .labels import Label
from .layout import (
    Caption,
    Claim,
    Crossing,
    Dot,
    Edge,
    Layout,
    Panel,
    Place,
    Spin,
    Vertex,
    braced_rows,
    corners,
    pens_at,
    rows,
    sides,
    spread,
)
from .pens import GRID, RULE, UNDERLINE, Pen
from .shapes import POINT, Point, Ring, Shape, Stroke, Text, bounds, chained, length, moved

_FONT, _SMALL_FONT = 9, 7
_RADIUS = 0.25  # of the circle around a spin
_STRAND = 0.075  # between the paths on one edge
_STEP, _LEAST_STEP = 0.75, 0.4  # from an edge to its vertex
_PAGE = 14.4  # a grid closes up until it is this wide
_MARGIN = 0.2

_WEDGE = Label("^", r"\wedge")


def shapes(layout: Layout) -> list[Shape]:
    """Return the shapes of a layout, in the order in which to draw them.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.diagrams import *
        sage: from sage_metaplectic.drawing.geometry import Ring, shapes
        sage: table = vertex_table([([Spin(Label(s)) for s in "abcd"], Label("1"))])
        sage: sum(isinstance(shape, Ring) for shape in shapes(table))
        4
    """
    lines = [[_Drawing(panel).shapes() for panel in line] for line in layout.lines]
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


def _text(x: float, y: float, label: Label, size: int = _FONT) -> Text:
    """Return a label that is centered on a point."""
    return Text((x, y - 0.3 * size * POINT), label, size)


def _inscription(spin: Spin) -> tuple[list[tuple[Label, bool]], int]:
    """Return the labels in a spin's circle, each with whether to underline it, and their size."""
    if not spin.numbered:
        return [(spin.label, False)], _FONT
    parts = []
    for k, pen in enumerate(spin.pens):
        if k and k % 2 == 0:
            parts.append((_WEDGE, False))
        parts.append((Label(str(pen.number), str(pen.number)), pen.kind == "scolor"))
    return parts, _FONT if len(parts) == 1 else _SMALL_FONT


def _circled(spin: Spin, x: float, y: float) -> list[Shape]:
    """Return a spin in its circle; a color and a scolor give it a ring each."""
    parts, size = _inscription(spin)
    lengths = [length(label, size) + 0.1 * (label == _WEDGE) for label, _ in parts]
    pens = tuple(dict.fromkeys(spin.pens)) if 0 < len(spin.pens) <= 2 else (GRID,)
    radius = _RADIUS + 0.035 * (len(pens) - 1)
    stretch = max(0, sum(lengths) / 2 - (0.125 if len(pens) == 2 else 0.18))
    result: list[Shape] = [
        Ring((x, y), radius - 0.06 * k, pen, stretch) for k, pen in enumerate(pens)
    ]
    x -= sum(lengths) / 2
    for (label, underlined), size_x in zip(parts, lengths, strict=True):
        text = _text(x + size_x / 2, y, label, size)
        result.append(text)
        if underlined:
            below = text.at[1] - 0.04
            result.append(Stroke(((x, below), (x + size_x, below)), UNDERLINE))
        x += size_x
    return result


class _Drawing:
    """A panel, with a point for each place. Row 0, and column 0 if any, pass through 0."""

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        cells = panel.values()
        claims = list(self._claims())
        count = max(j for _, j in panel) - min(j for _, j in panel)
        step = min(_STEP, max(_LEAST_STEP, _PAGE / max(count - 2, 1)))
        if any(isinstance(cell, Dot) for cell in cells):
            step = self._even_step(claims)
        x = spread(claims, step, 0.12)
        self.x = {j: position - x[0] for j, position in x.items()}
        pitch = _STEP + 0.15 * any(isinstance(c, Vertex | Dot) and bool(c.note) for c in cells)
        drawn, braced = rows(panel), braced_rows(panel)
        y = {min(drawn): 0.0}
        for i, k in pairwise(drawn):
            gaps = (0.38, 0.6, pitch)
            y[k] = y[i] - gaps[drawn[i] + drawn[k]] - 0.35 * (i in braced)
        self.y = {i: position - y[0] for i, position in y.items()}

    @staticmethod
    def _even_step(claims: list[Claim]) -> float:
        """Return the least step at which evenly spaced columns meet every claim."""
        ordered = sorted(claims, key=lambda c: (str(c.lane), c.column))
        needs = [
            (a.right + b.left + 0.3) / (b.column - a.column)
            for a, b in pairwise(ordered)
            if a.lane == b.lane
        ]
        return max([_STEP, *needs])

    def _claims(self) -> Iterator[Claim]:
        """Yield the room that each cell and note needs."""
        for (i, j), cell in self.panel.items():
            half = 0.0
            if isinstance(cell, Caption):
                half = length(cell.label, _FONT) / 2 + 0.08
            elif isinstance(cell, Edge) and cell.spin and cell.written():
                half = bounds(_circled(cell.spin, 0, 0)).right
            elif isinstance(cell, Vertex):
                half = self._bundle((i, j))
                note = length(cell.note, _SMALL_FONT) if cell.note else 0
                yield Claim((i, "notes"), j, half, half + 0.08 + note)
            elif isinstance(cell, Dot) and cell.note:
                note = length(cell.note, _FONT) / 2
                yield Claim((i, "notes"), j, note, note)
            yield Claim(i, j, half, half)

    def _bundle(self, place: Place) -> float:
        """Return half the width of the paths above and below a vertex."""
        most = max(len(pens_at(self.panel, side)) for side in sides(place)[1::2])
        return max(most - 1, 0) * _STRAND / 2

    def _point(self, place: Place) -> Point:
        """Return the center of a place."""
        return self.x[place[1]], self.y[place[0]]

    def _ends(self, place: Place, vertical: bool) -> list[tuple[Pen, Point]]:
        """Return where each line passes the middle of an edge: scolors left, colors right."""
        if not isinstance(self.panel.get(place), Edge):
            return []
        pens = sorted(pens_at(self.panel, place), key=lambda pen: pen.kind == "color") or [GRID]
        x, y = self._point(place)
        shifts = [(k - (len(pens) - 1) / 2) * _STRAND for k in range(len(pens))]
        return [
            (pen, (x + shift, y) if vertical else (x, y - shift))
            for pen, shift in zip(pens, shifts, strict=True)
        ]

    def _through_vertex(self, place: Place) -> Iterator[Stroke]:
        """Yield the lines at a vertex: a path goes straight if it can, else turns or ends."""
        x, y = self._point(place)
        left, top, right, bottom = (self._ends(p, p[1] == place[1]) for p in sides(place))
        turns = [(row, column) for row in (left, right) for column in (top, bottom)]
        for one, other in [(top, bottom), (left, right), *turns]:
            for pen, start in list(one):
                end = next((point for p, point in other if p == pen), None)
                if end is None:
                    continue
                one.remove((pen, start))
                other.remove((pen, end))
                if one is top:
                    bends = [(start[0], y + 0.3), (end[0], y + 0.1)]
                else:
                    bends = [(x if other is right else end[0], start[1])]
                yield Stroke((start, *bends, end), pen)
        for pen, start in left + right:
            yield Stroke((start, (x, start[1])), pen)
        for pen, start in top + bottom:
            yield Stroke((start, (start[0], y)), pen)

    def _through_crossing(self, place: Place) -> Iterator[Stroke]:
        """Yield the four arms of a crossing."""
        for corner in corners(place):
            for pen, start in self._ends(corner, vertical=False):
                yield Stroke((start, self._point(place)), pen)

    def _brace(self, place: Place, reach: int) -> Stroke:
        """Return the brace under the caption at ``place``."""
        x, y = self._point(place)
        left, right = self.x[place[1] - reach] - _RADIUS, self.x[place[1] + reach] + _RADIUS
        y, e = y - 0.33, 0.07
        xs = (left, left + e, x - e, x, x + e, right - e, right)
        return Stroke(tuple(zip(xs, (y - e, y, y, y + e, y, y, y - e), strict=True)), GRID)

    def shapes(self) -> list[Shape]:
        """Return the thin lines, the paths over them, and the labels over those."""
        strokes: list[Stroke] = []
        marks: list[Shape] = []
        for place, cell in sorted(self.panel.items()):
            x, y = self._point(place)
            match cell:
                case Edge(spin) if spin and cell.written():
                    marks += _circled(spin, x, y)
                case Vertex(note):
                    strokes += self._through_vertex(place)
                    if note:
                        at = (x + self._bundle(place) + 0.08, y + 0.37)
                        marks.append(Text(at, note, _SMALL_FONT, False, faint=note.text == "1"))
                case Crossing(note):
                    strokes += self._through_crossing(place)
                    if note:
                        marks.append(Text((x, y + 0.37), note, _SMALL_FONT))
                case Dot(None):
                    marks.append(Ring((x, y), 0.015, RULE))
                case Dot(Label() as note):
                    marks += [Ring((x, y), 0.06, GRID, fill="black"), _text(x, y + 0.3, note)]
                case Caption(label, reach):
                    marks.append(_text(x, y, label))
                    if reach is not None:
                        marks.append(self._brace(place, reach))
        return [*sorted(chained(strokes), key=lambda stroke: stroke.pen.is_path), *marks]
