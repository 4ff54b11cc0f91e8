"""The shapes that TikZ and plots draw. Lengths are centimeters, and font sizes points."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import Literal, NamedTuple

from .labels import Label, width
from .pens import Pen

Point = tuple[float, float]

#: One point, in centimeters.
POINT = 2.54 / 72.27


class Stroke(NamedTuple):
    """A line through ``points``."""

    points: tuple[Point, ...]
    pen: Pen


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
        sage: bounds([Ring((0, 0), 1, Pen("grid"), stretch=2)])
        Box(left=-3, bottom=-1, right=3, top=1)
    """
    points: list[Point] = []
    for shape in shapes:
        if isinstance(shape, Stroke):
            points += shape.points
            continue
        x, y = shape.at
        if isinstance(shape, Ring):
            half = shape.radius + shape.stretch
            points += [(x - half, y - shape.radius), (x + half, y + shape.radius)]
        else:
            full, em = length(shape.label, shape.size), shape.size * POINT
            x -= shape.centered * full / 2
            points += [(x, y - 0.35 * em), (x + full, y + em)]
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def moved(shapes: Iterable[Shape], dx: float, dy: float) -> list[Shape]:
    """Return the shapes, shifted."""
    return [
        shape._replace(points=tuple((x + dx, y + dy) for x, y in shape.points))
        if isinstance(shape, Stroke)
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
    ends: dict[tuple[Pen, Point], int] = {}
    for key, (points, pen) in enumerate(strokes):
        for _ in range(2):
            other = chains.pop(ends.pop((pen, points[0]), -1), None)
            if other is not None:
                head = other.points if other.points[-1] == points[0] else other.points[::-1]
                points = _straightened(head + points[1:])
            points = points[::-1]
        chains[key] = Stroke(_straightened(points), pen)
        ends[pen, points[0]] = ends[pen, points[-1]] = key
    return list(chains.values())


def _straightened(points: tuple[Point, ...]) -> tuple[Point, ...]:
    """Return the two ends of a line and the points at which it turns."""
    kept = [points[0]]
    for (x, y), (u, v) in pairwise(points[1:]):
        a, b = x - kept[-1][0], y - kept[-1][1]
        if abs(a * (v - y) - b * (u - x)) > 1e-9 or a * (u - x) + b * (v - y) < 0:
            kept.append((x, y))
    return (*kept, points[-1])
