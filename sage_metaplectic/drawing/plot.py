"""The rendering of shapes as a Sage plot. It needs no LaTeX. Import it only to plot."""

from __future__ import annotations

from collections.abc import Sequence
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
from .shapes import POINT, Patch, Ring, Shape, Stroke, Text, bounds, pieces

#: On a screen a picture is this much larger than on paper, up to a side of so many inches.
_ZOOM, _LARGEST = 1.5, 60


def render(shapes: Sequence[Shape]) -> Graphics:
    """Return a plot of the shapes, in which lines and letters scale with the figure.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.pens import GRID
        sage: from sage_metaplectic.drawing.plot import Ring, render
        sage: render([Ring((0r, 0r), 1r, GRID)])
        Graphics object consisting of 1 graphics primitive
    """
    primitive = Shapes(shapes)
    box = primitive.get_minmax_data()
    sides = [box["xmax"] - box["xmin"], box["ymax"] - box["ymin"]]
    inches = min(_ZOOM / 2.54, _LARGEST / max(sides))
    graphics = Graphics()
    graphics.add_primitive(primitive)
    graphics.set_aspect_ratio(1)
    figsize = [side * inches + 0.4 for side in sides]
    return with_options(graphics, {"axes": False, "axes_pad": 0, "figsize": figsize})


class Figure(Graphics):
    """A plot that keeps its options, which Sage's function ``plot`` would replace by its own."""

    def _set_extra_kwds(self, kwds: dict[str, Any]) -> None:
        super()._set_extra_kwds(self._extra_kwds | kwds)


def with_options(graphics: Graphics, options: dict[str, Any]) -> Figure:
    """Return the same plot, to be shown and saved with these options."""
    unknown = sorted(options.keys() - Graphics.SHOW_OPTIONS.keys())
    if unknown:
        raise TypeError(f"{unknown[0]} is no option of a picture, nor of Sage's show")
    figure = Figure()
    figure.__dict__.update(vars(graphics))
    figure._set_extra_kwds(options)
    return figure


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
        place = place.scale(shape.size * POINT).translate(*shape.at)
        return path.transformed(place), "gray" if shape.faint else "black", "none", 0, "solid"
    if isinstance(shape, Patch):
        return Path([*shape.points, shape.points[0]], closed=True), shape.ink, "none", 0, "solid"
    pen = shape.pen
    dashes = (0, tuple(part / pen.thickness for part in pen.dots)) if pen.dots else "solid"
    if isinstance(shape, Stroke):
        return _line(shape), "none", pen.ink, pen.thickness, dashes
    return _outline(shape), shape.fill, pen.ink, pen.thickness, dashes


def _line(stroke: Stroke) -> Path:
    """Return the path of a stroke."""
    points, codes = [stroke.points[0]], [Path.MOVETO]
    for piece in pieces(stroke):
        points += piece
        codes += [Path.LINETO if len(piece) == 1 else Path.CURVE4] * len(piece)
    return Path(points, codes)


def _outline(ring: Ring) -> Path:
    """Return the path of a ring: two half circles, joined."""
    right: Any = Path.arc(-90, 90)
    half = right.vertices * ring.radius + (ring.stretch, 0)
    codes = [*right.codes, Path.LINETO, *right.codes[1:], Path.CLOSEPOLY]
    return Path([*(ring.at + half), *(ring.at - half), ring.at], codes)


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
