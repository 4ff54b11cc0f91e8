"""The shapes that TikZ and plots draw. Lengths are centimeters, and font sizes points."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import dist
from typing import Literal, NamedTuple

from .labels import Label, width
from .pens import Pen

Point = tuple[float, float]

#: One point, in centimeters.
POINT = 2.54 / 72.27

#: A cubic curve is nearly a quarter circle if its control points lie this far from the corner.
_CONTROL = 0.4477


class Stroke(NamedTuple):
    """A line through ``points``, whose corners are rounded with at most this ``radius``."""

    points: tuple[Point, ...]
    pen: Pen
    radius: float = 0


class Patch(NamedTuple):
    """A polygon that is filled with an ``ink``, given as ``#RRGGBB``."""

    points: tuple[Point, ...]
    ink: str


class Ring(NamedTuple):
    """A circle, pulled apart by ``stretch`` to each side; it hides what lies under it."""

    at: Point
    radius: float
    pen: Pen
    stretch: float = 0
    fill: Literal["white", "black"] = "white"


class Text(NamedTuple):
    """A label whose baseline has its middle, or its left end, at ``at``."""

    at: Point
    label: Label
    size: int
    centered: bool = True
    faint: bool = False


Shape = Stroke | Patch | Ring | Text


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
        sage: bounds([Ring((0, 0), 1, Pen("grid"), stretch=2)])
        Box(left=-3, bottom=-1, right=3, top=1)
    """
    points: list[Point] = []
    for shape in shapes:
        if isinstance(shape, Stroke | Patch):
            points += shape.points
            continue
        x, y = shape.at
        if isinstance(shape, Ring):
            half = shape.radius + shape.stretch
            points += [(x - half, y - shape.radius), (x + half, y + shape.radius)]
        else:
            full, em = length(shape.label, shape.size), shape.size * POINT
            x -= full / 2 if shape.centered else 0
            points += [(x, y - 0.35 * em), (x + full, y + em)]
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def moved(shapes: Iterable[Shape], dx: float, dy: float) -> list[Shape]:
    """Return the shapes, shifted."""
    return [
        shape._replace(points=tuple((x + dx, y + dy) for x, y in shape.points))
        if isinstance(shape, Stroke | Patch)
        else shape._replace(at=(shape.at[0] + dx, shape.at[1] + dy))
        for shape in shapes
    ]


def chained(strokes: Iterable[Stroke]) -> list[Stroke]:
    """Join the strokes of one pen that meet end to end, and drop the points on straight parts.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.shapes import Pen, Stroke, chained
        sage: parts = [((0, 0), (1, 0)), ((2, 0), (1, 0)), ((2, 0), (2, 1))]
        sage: [s.points for s in chained(Stroke(p, Pen("grid")) for p in parts)]
        [((0, 0), (2, 0), (2, 1))]
    """
    chains: dict[int, Stroke] = {}
    ends: dict[tuple[Pen, float, Point], int] = {}
    for key, (points, pen, radius) in enumerate(strokes):
        for _ in range(2):
            other = chains.pop(ends.pop((pen, radius, points[0]), -1), None)
            if other is not None:
                head = other.points if other.points[-1] == points[0] else other.points[::-1]
                points = head + points[1:]
            points = points[::-1]
        chains[key] = Stroke(points, pen, radius)
        ends[pen, radius, points[0]] = ends[pen, radius, points[-1]] = key
    return [stroke._replace(points=straightened(stroke.points)) for stroke in chains.values()]


def straightened(points: tuple[Point, ...]) -> tuple[Point, ...]:
    """Return the two ends of a line and the points at which it turns."""
    kept = [points[0]]
    for (x, y), (u, v) in pairwise(points[1:]):
        a, b = x - kept[-1][0], y - kept[-1][1]
        if abs(a * (v - y) - b * (u - x)) > 1e-9 or a * (u - x) + b * (v - y) < 0:
            kept.append((x, y))
    return (*kept, points[-1])


def pieces(stroke: Stroke) -> Iterator[tuple[Point, ...]]:
    """Yield what follows the first point: the end of a line, or the three points of a cubic curve.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.shapes import Pen, Stroke, pieces
        sage: elbow = Stroke(((0r, 0r), (2r, 0r), (2r, 1r)), Pen("grid"), radius=1r)
        sage: [piece[-1] for piece in pieces(elbow)]
        [(1.0, 0.0), (2.0, 1.0)]
    """
    points, last = stroke.points, len(stroke.points) - 1
    if not stroke.radius:
        yield from ((point,) for point in points[1:])
        return

    def along(k: int, other: int, part: float = 1) -> Point:
        """Return the point on the way from corner ``k`` where its elbow ends, or a part of it."""
        (x, y), (u, v) = points[k], points[other]
        most = 1 if other in (0, last) else 0.5  # Two elbows share the way between them.
        t = part * min(stroke.radius / dist(points[k], points[other]), most)
        return x + t * (u - x), y + t * (v - y)

    at = points[0]
    for k in range(1, last):
        if dist(at, start := along(k, k - 1)) > 1e-9:
            yield (start,)
        at = along(k, k + 1)
        yield along(k, k - 1, _CONTROL), along(k, k + 1, _CONTROL), at
    if dist(at, points[last]) > 1e-9:
        yield (points[last],)
