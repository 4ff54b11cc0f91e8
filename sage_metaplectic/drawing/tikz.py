"""The rendering of shapes as TikZ, which needs no library and no other package."""

from __future__ import annotations

from collections.abc import Sequence

from .labels import to_tex
from .pens import Pen
from .shapes import Ring, Shape, Stroke, Text, bounds, pieces

#: TeX cannot measure much more than this many centimeters.
_LARGEST = 500

_FONT = r"size %d/.style={font=\normalfont\fontsize{%d}{%d}\selectfont}"

_DOCUMENT = r"""\documentclass[tikz,border=2pt]{standalone}
\usepackage{amsmath,amssymb}
\providecommand{\Bold}[1]{\mathbf{#1}}
\begin{document}
%s
\end{document}
"""


def render(shapes: Sequence[Shape], scale: float, standalone: bool) -> str:
    r"""Return a ``tikzpicture`` with one style for each pen, or a document that holds it.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.tikz import Pen, Stroke, render
        sage: print(render([Stroke((0jr, 1r + 2jr), Pen("color", 3))], 1r, False))
        \begin{tikzpicture}[scale=1, transform shape, line join=round,
          every node/.style={anchor=base, inner sep=0pt},
          color 3/.style={draw={rgb,255:red,223;green,54;blue,20}, line width=1.2pt}]
        \draw[color 3] (0,0) -- (1,2);
        \end{tikzpicture}
    """
    box = bounds(shapes)
    side = max(box.right - box.left, box.top - box.bottom) * max(scale, 1)
    if side > _LARGEST:
        raise ValueError(
            f"the picture measures {side:.0f} cm and TeX stops at {_LARGEST}; draw a part of it"
        )
    pens = sorted({shape.pen for shape in shapes if isinstance(shape, Stroke | Ring)})
    sizes = sorted({shape.size for shape in shapes if isinstance(shape, Text)})
    options = [
        f"scale={_number(scale)}, transform shape, line join=round",
        "every node/.style={anchor=base, inner sep=0pt}",
        *(_FONT % (size, size, size) for size in sizes),
        *(f"{_name(pen)}/.style={{{_style(pen, scale)}}}" for pen in pens),
    ]
    lines = ["\\begin{tikzpicture}[" + ",\n  ".join(options) + "]", *map(_command, shapes)]
    picture = "\n".join([*lines, r"\end{tikzpicture}"])
    return _DOCUMENT % picture if standalone else picture


def _number(x: float) -> str:
    """Return a number to three places, without needless zeros."""
    return f"{round(x, 3) + 0.0:g}"


def _point(point: complex) -> str:
    """Return a coordinate."""
    return f"({_number(point.real)},{_number(point.imag)})"


def _name(pen: Pen) -> str:
    """Return the name of a pen's style."""
    if pen.own_ink:
        return f"{'ink' if pen.is_path else pen.kind} {pen.own_ink[1:]}"
    return f"{pen.kind} {pen.number if pen.is_path else 'pen'}"


def _color(ink: str) -> str:
    """Return a color that needs no definition, from its name or from ``#RRGGBB``."""
    if ink.isalpha():
        return ink
    red, green, blue = bytes.fromhex(ink[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _style(pen: Pen, scale: float) -> str:
    """Return the options of a pen. TikZ does not scale these by itself."""
    style = f"draw={_color(pen.ink)}, line width={_number(pen.thickness * scale)}pt"
    if pen.dots:
        on, off = (_number(part * scale) for part in pen.dots)
        style += f", dash pattern=on {on}pt off {off}pt"
    return style


def _command(shape: Shape) -> str:
    """Return the command that draws a shape."""
    if isinstance(shape, Text):
        options = f"size {shape.size}" + ("" if shape.centered else ", anchor=base west")
        options += ", gray" if shape.faint else ""
        return rf"\node[{options}] at {_point(shape.at)} {{{to_tex(shape.label)}}};"
    options = _name(shape.pen) + (f", fill={_color(shape.fill)}" if shape.fill else "")
    if isinstance(shape, Ring):
        return rf"\draw[{options}] {_outline(shape)};"
    return rf"\draw[{options}] {_point(shape.points[0])}{''.join(map(_piece, pieces(shape)))};"


def _piece(points: Sequence[complex]) -> str:
    """Return a line or a curve, as the next part of a path."""
    form = " -- {}" if len(points) == 1 else "\n  .. controls {} and {} .. {}"
    return form.format(*map(_point, points))


def _outline(ring: Ring) -> str:
    """Return the path of a ring."""
    radius = _number(ring.radius)
    if not ring.stretch:
        return f"{_point(ring.at)} circle[radius={radius}]"
    start = _point(ring.at + complex(ring.stretch, -ring.radius))
    back = _point(-2 * ring.stretch)
    return f"{start} arc(-90:90:{radius}) -- ++{back} arc(90:270:{radius}) -- cycle"
