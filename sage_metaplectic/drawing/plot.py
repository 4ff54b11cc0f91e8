"""The rendering of shapes as a Sage plot. It needs no LaTeX. Import it only to plot."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextToPath
from matplotlib.transforms import Affine2D
from sage.plot.graphics import Graphics
from sage.plot.primitive import GraphicPrimitive

from .labels import Label
from .shapes import POINT, Ring, Shape, Stroke, Text, bounds, pieces

#: On a screen a picture is this much larger than on paper, up to a side of so many inches.
_ZOOM, _LARGEST = 1.5, 60


class Figure(Graphics):
    """A plot that keeps its options, which Sage's function ``plot`` would replace by its own."""

    def __init__(self, primitives: Iterable[GraphicPrimitive], options: dict[str, Any]) -> None:
        for name in sorted(options.keys() - self.SHOW_OPTIONS.keys()):
            raise TypeError(f"{name} is no option of Sage's show")
        super().__init__()
        for primitive in primitives:
            self.add_primitive(primitive)
        self.set_aspect_ratio(1)
        self._set_extra_kwds({"axes": False} | options)

    def _set_extra_kwds(self, kwds: dict[str, Any]) -> None:
        super()._set_extra_kwds(self._extra_kwds | kwds)


def render(shapes: Sequence[Shape], options: dict[str, Any]) -> Figure:
    """Return a plot with some options of ``show``. Its lines and letters scale with the figure.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.pens import GRID
        sage: from sage_metaplectic.drawing.plot import Ring, render
        sage: render([Ring(0jr, 1r, GRID)], {})
        Graphics object consisting of 1 graphics primitive
    """
    primitive = Shapes(shapes)
    box = primitive.get_minmax_data()
    sides = [box["xmax"] - box["xmin"], box["ymax"] - box["ymin"]]
    inches = min(_ZOOM / 2.54, _LARGEST / max(sides))
    figsize = [side * inches + 0.4 for side in sides]
    return Figure([primitive], {"axes_pad": 0, "figsize": figsize} | options)


class Shapes(GraphicPrimitive):
    """The graphics primitive that holds the shapes of a picture."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        super().__init__({})
        self.shapes = list(shapes)

    def _repr_(self) -> str:
        return f"Picture of {len(self.shapes)} shapes"

    def get_minmax_data(self) -> dict[str, float]:
        """Return the range of the coordinates, with a small margin."""
        left, bottom, right, top = bounds(self.shapes)
        return {"xmin": left - 0.1, "xmax": right + 0.1, "ymin": bottom - 0.1, "ymax": top + 0.1}

    def _render_on_subplot(self, subplot: Axes) -> None:
        subplot.add_collection(_Collection(self.shapes), autolim=False)


class _Collection(PathCollection):
    """Shapes for matplotlib, with the widths of lines in the units of the axes."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        paths, fills, inks, self.thicknesses, dashes = zip(*map(_parts, shapes), strict=True)
        super().__init__(
            paths,
            facecolors=fills,
            edgecolors=inks,
            linestyles=list(dashes),
            joinstyle="round",
            capstyle="butt",
            snap=False,
            clip_on=False,
        )

    def draw(self, renderer: RendererBase) -> None:
        """Set the widths for the present size of the axes, and draw."""
        (start, _), (end, _) = self.get_transform().transform([(0, 0), (POINT, 0)])
        zoom = abs(end - start) / renderer.points_to_pixels(1)
        self.set_linewidth([thickness * zoom for thickness in self.thicknesses])
        super().draw(renderer)


def _parts(shape: Shape) -> tuple[Path, str, str, float, str | tuple[int, tuple[float, ...]]]:
    """Return the path, fill, ink, thickness and dashes of a shape."""
    if isinstance(shape, Text):
        path, advance = _letters(shape.label)
        place = Affine2D().translate(-advance / 2 if shape.centered else 0, 0)
        place = place.scale(shape.size * POINT).translate(shape.at.real, shape.at.imag)
        return path.transformed(place), "gray" if shape.faint else "black", "none", 0, "solid"
    pen, path = shape.pen, _line(shape if isinstance(shape, Stroke) else _outline(shape))
    dashes = (0, tuple(part / pen.thickness for part in pen.dots)) if pen.dots else "solid"
    return path, shape.fill or "none", pen.ink, pen.thickness, dashes


def _line(stroke: Stroke) -> Path:
    """Return the path of a stroke."""
    points, codes = [stroke.points[0]], [Path.MOVETO]
    for piece in pieces(stroke):
        points += piece
        codes += [Path.LINETO if len(piece) == 1 else Path.CURVE4] * len(piece)
    return Path([(point.real, point.imag) for point in points], codes)


def _outline(ring: Ring) -> Stroke:
    """Return a ring as a rectangle with round corners."""
    up, right = 1j * ring.radius, ring.radius + ring.stretch
    steps = up, up + right, right - up, -right - up, up - right, up
    return Stroke(tuple(ring.at + step for step in steps), ring.pen, ring.radius)


@lru_cache(maxsize=4096)
def _letters(label: Label) -> tuple[Path, float]:
    """Return the outline of a label in a font of size 1, and its length.

    Users' text never reaches the parser for mathematics, and mathematics that matplotlib
    cannot set is shown as its text. So is Sage's typewriter text, which it would garble.
    """
    setter = TextToPath()
    font = FontProperties(family=["STIXGeneral", "DejaVu Sans"], math_fontfamily="cm", size=1)
    is_math = label.math is not None and r"\texttt" not in label.math
    text = f"${label.math}$" if is_math else label.text
    try:
        vertices, codes = setter.get_text_path(font, text, ismath=is_math)
    except ValueError:
        if not is_math:
            raise
        return _letters(Label(label.text))
    if not len(vertices):
        return Path([(0, 0)]), 0
    advance = setter.get_text_width_height_descent(text, font, ismath=is_math)[0]
    return Path(vertices, codes).transformed(Affine2D().scale(1 / setter.FONT_SCALE)), advance
