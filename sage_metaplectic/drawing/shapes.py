"""The shapes that TikZ and plots draw.

A point is a complex number. Lengths are centimeters, and font sizes points.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from .labels import Label, width
from .pens import Pen

#: One point, in centimeters.
POINT = 2.54 / 72.27

#: A cubic curve is nearly a quarter circle if its control points lie this far from the corner.
_CONTROL = 0.4477


class Stroke(NamedTuple):
    """A line through ``points``, whose corners are rounded with at most this ``radius``.

    A ``fill``, given as ``#RRGGBB``, is the color of the inside.
    """

    points: tuple[complex, ...]
    pen: Pen
    radius: float = 0
    fill: str | None = None


class Ring(NamedTuple):
    """A circle, pulled apart by ``stretch`` to each side; it hides what lies under it."""

    at: complex
    radius: float
    pen: Pen
    stretch: float = 0
    fill: str = "white"


class Text(NamedTuple):
    """A label whose baseline has its middle, or its left end, at ``at``."""

    at: complex
    label: Label
    size: int
    centered: bool = True
    faint: bool = False


Shape = Stroke | Ring | Text


class Box(NamedTuple):
    """A rectangle."""

    left: float
    bottom: float
    right: float
    top: float


def length(label: Label, size: int) -> float:
    """Estimate the length of a label at a font size."""
    return width(label) * size * POINT


def bounds(shapes: Iterable[Shape]) -> Box:
    """Return the rectangle that holds the shapes.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.shapes import Pen, Ring, bounds
        sage: bounds([Ring(0jr, 1r, Pen("grid"), stretch=2r)])
        Box(left=-3.0, bottom=-1.0, right=3.0, top=1.0)
    """
    points: list[complex] = []
    for shape in shapes:
        if isinstance(shape, Stroke):
            points += shape.points
        elif isinstance(shape, Ring):
            corner = complex(shape.radius + shape.stretch, shape.radius)
            points += [shape.at - corner, shape.at + corner]
        else:
            full, em = length(shape.label, shape.size), shape.size * POINT
            start = shape.at - full / 2 if shape.centered else shape.at
            points += [start - 0.35j * em, start + full + 1j * em]
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return Box(min(xs), min(ys), max(xs), max(ys))


def moved(shape: Shape, shift: complex) -> Shape:
    """Return a shape, shifted."""
    if isinstance(shape, Stroke):
        return shape._replace(points=tuple(point + shift for point in shape.points))
    return shape._replace(at=shape.at + shift)


def chained(strokes: Iterable[Stroke]) -> list[Stroke]:
    """Join the strokes of one pen that meet end to end, so that dots and elbows run on evenly.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.shapes import Pen, Stroke, chained
        sage: [s.points for s in chained(Stroke(p, Pen("grid")) for p in [(0, 1), (2, 1), (2, 3)])]
        [(0, 1, 2, 3)]
    """
    chains: dict[int, Stroke] = {}
    ends: dict[tuple[Pen, float, complex], int] = {}
    for key, (points, pen, radius, _) in enumerate(strokes):
        for _end in range(2):
            other = chains.pop(ends.pop((pen, radius, points[0]), -1), None)
            if other is not None:
                head = other.points if other.points[-1] == points[0] else other.points[::-1]
                points = head + points[1:]
            points = points[::-1]
        chains[key] = Stroke(points, pen, radius)
        ends[pen, radius, points[0]] = ends[pen, radius, points[-1]] = key
    return list(chains.values())


def straightened(stroke: Stroke) -> Stroke:
    """Return a stroke with only its two ends and the points at which it turns."""
    kept = [stroke.points[0]]
    for point, following in pairwise(stroke.points[1:]):
        turn = (following - point) * (point - kept[-1]).conjugate()
        if abs(turn.imag) > 1e-9 or turn.real < 0:
            kept.append(point)
    return stroke._replace(points=(*kept, stroke.points[-1]))


def pieces(stroke: Stroke) -> Iterator[tuple[complex, ...]]:
    """Yield what follows the first point: the end of a line, or the three points of a cubic curve.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.shapes import Pen, Stroke, pieces
        sage: elbow = Stroke((0jr, 2r + 0jr, 2r + 1jr), Pen("grid"), radius=1r)
        sage: [piece[-1] for piece in pieces(elbow)]
        [(1+0j), (2+1j)]
    """
    points, last = stroke.points, len(stroke.points) - 1

    def arm(k: int, other: int) -> complex:
        """Return the way from corner ``k`` towards a neighbor, as far as its elbow reaches."""
        way = points[other] - points[k]
        most = 1 if other in (0, last) else 0.5  # Two elbows share the way between them.
        return way * min(stroke.radius / abs(way), most)

    at = points[0]
    for k, corner in enumerate(points[1:-1], start=1):
        before, after = arm(k, k - 1), arm(k, k + 1)
        if abs(corner + before - at) > 1e-9:
            yield (corner + before,)
        at = corner + after
        if stroke.radius:
            yield corner + _CONTROL * before, corner + _CONTROL * after, at
    if abs(points[last] - at) > 1e-9:
        yield (points[last],)
