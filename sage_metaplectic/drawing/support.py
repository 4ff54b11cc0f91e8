"""Pictures in rank 2: the support of a Whittaker value, and the coefficients of a p-part."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

from sage.structure.element import RingElement

from ..roots.coxeter import dot
from ..roots.root_datum import RootDatum
from .labels import Label, formula, indexed, plain
from .layout import Caption, Dot, Layout, Panel
from .pens import COLOR_INKS, RULE
from .picture import Picture, require_size
from .shapes import Point

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics

#: Nine markers against eight inks tell 72 labels apart.
_MARKERS = "os^DvP*Xh"

#: A p-part's picture names a coefficient that has more characters than this.
_LONGEST_COEFFICIENT = 44

#: The lattice behind a support is drawn while it has at most this many points.
_MOST_LATTICE_POINTS = 2500


def plot_support(
    points: Mapping[object, Iterable[Sequence[int]]], datum: RootDatum, **options: Any
) -> Graphics:
    """Plot sets of weights, each with its own color and marker and its label in the legend.

    In semisimple rank 2 the weights are projected to the plane of the roots, with true angles,
    and the simple roots and the walls are drawn. A smaller lattice keeps its coordinates.
    The ``options`` are those of ``show``.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.support import plot_support
        sage: from sage_metaplectic.roots.groups import root_datum
        sage: plot_support({"a": [(1, 0, 0), (0, 1, 0)], "b": [(0, 0, 1)]}, root_datum("GL3"))
        Graphics object consisting of ... graphics primitives
    """
    from sage.plot.all import point2d

    from .plot import with_options

    embed = embedding(datum)
    planar = {label: sorted(set(map(embed, weights))) for label, weights in points.items()}
    everything = [p for part in planar.values() for p in part]
    in_coordinates = len(datum.simple_roots()) != 2
    if in_coordinates:
        graphics = _lattice((1, 0), (0, 1), everything or [(0, 0)])
    else:
        graphics = _root_system(datum, everything)
    span = max(graphics.xmax() - graphics.xmin(), graphics.ymax() - graphics.ymin(), 1)
    size = round(min(70, max(8, 20000 / span**2)))
    for k, (label, part) in enumerate(planar.items()):
        graphics += point2d(
            part,
            color=COLOR_INKS[k % len(COLOR_INKS)],
            marker=_MARKERS[k % len(_MARKERS)],
            size=size,
            zorder=5,
            legend_label=" " + plain(label).text.replace("$", r"\$"),  # a leading _ would hide it
            legend_color="black",
        )
    graphics.set_aspect_ratio(1)
    columns = 1 + len(planar) // 25
    graphics.set_legend_options(
        loc=(1.03, 0),
        ncol=columns,
        shadow=False,
        markerscale=1,
        labelspacing=0.5,
        handlelength=1,
        font_weight="normal",
        numpoints=1,
    )
    defaults = {"axes": False, "frame": in_coordinates, "figsize": 7, "axes_pad": 0.04}
    return with_options(graphics, defaults | options)


def embedding(datum: RootDatum) -> Callable[[Sequence[int]], Point]:
    """Return a linear map from the weights to the plane, in which the Weyl group is orthogonal.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.support import embedding
        sage: from sage_metaplectic.roots.groups import root_datum
        sage: embedding(root_datum("GL3"))((1, -1, 0))
        (1.0, 0.0)
    """
    rank, dimension = len(datum.simple_roots()), datum.dimension()
    if rank == 2:
        coroots = list(datum.simple_coroots().values())
        (a, b), (c, d) = _fundamental_weights(datum)

        def project(weight: Sequence[int]) -> Point:
            m, n = (int(dot(weight, coroot)) for coroot in coroots)
            return round(m * a + n * c, 9) + 0.0, round(m * b + n * d, 9) + 0.0

        return project
    if dimension > 2:
        raise ValueError(
            "a support can be plotted for a group of semisimple rank 2, or with a torus of "
            f"dimension 1 or 2; this one has rank {rank} and dimension {dimension}"
        )
    return lambda weight: (float(weight[0]), float(weight[1]) if dimension == 2 else 0.0)


def _fundamental_weights(datum: RootDatum) -> tuple[Point, Point]:
    """Return the fundamental weights, if alpha_1 points right and short roots have length 1."""
    (_, p), (q, _) = -datum.cartan_matrix()
    first, second = math.sqrt(max(q, 1)), math.sqrt(max(p, 1))  # the lengths of the two roots
    cosine, sine = -math.sqrt(p * q) / 2, math.sqrt(1 - p * q / 4)
    return (first / 2, -first * cosine / (2 * sine)), (0, second / (2 * sine))


def _lattice(u: Point, v: Point, around: Sequence[Point]) -> Graphics:
    """Return faint dots on the lattice with basis ``u``, ``v``, in a box around some points.

    The vector ``v`` must be vertical.
    """
    from sage.plot.all import point2d

    (left, right), (bottom, top) = ((min(t) - 1, max(t) + 1) for t in zip(*around, strict=True))
    dots = []
    if (right - left) * (top - bottom) <= _MOST_LATTICE_POINTS * u[0] * v[1]:
        for m in range(math.ceil(left / u[0]), math.floor(right / u[0]) + 1):
            low, high = ((y - m * u[1]) / v[1] for y in (bottom, top))
            steps = range(math.ceil(low), math.floor(high) + 1)
            dots += [(m * u[0], m * u[1] + n * v[1]) for n in steps]
    frame = point2d([(left, bottom), (right, top)], alpha=0)
    return frame + point2d(dots, color=RULE.ink, size=4, zorder=2)


def _root_system(datum: RootDatum, around: Sequence[Point]) -> Graphics:
    """Return the weight lattice, the walls and the simple roots, around some points."""
    from sage.plot.all import arrow2d, line2d, text

    embed = embedding(datum)
    roots = {i: embed(root) for i, root in datum.simple_roots().items()}
    graphics = _lattice(*_fundamental_weights(datum), [*around, *roots.values(), (0, 0)])
    reach = {key: abs(value) for key, value in graphics.get_minmax_data().items()}
    x, y = list(roots.values())[1]
    walls = round(math.pi / (math.pi - math.atan2(y, x)))
    for k in range(2 * walls):
        angle = math.pi / 2 + k * math.pi / walls
        dx, dy = math.cos(angle), math.sin(angle)
        t = 1 / max(
            dx / reach["xmax"], -dx / reach["xmin"], dy / reach["ymax"], -dy / reach["ymin"]
        )
        graphics += line2d([(0, 0), (t * dx, t * dy)], color="#CCCCCC", thickness=0.7, zorder=1)
    offset = max(reach.values()) / 14
    for i, (x, y) in roots.items():
        graphics += arrow2d((0, 0), (x, y), color="black", width=0.8, arrowsize=2, zorder=6)
        at = (x, y + offset) if y else (x, -offset)
        graphics += text(rf"$\alpha_{i}$", at, color="black", fontsize=13, zorder=6, clip=True)
    return graphics


def p_part_picture(coefficients: Mapping[tuple[int, ...], RingElement]) -> Picture:
    """Return the points ``(k1, k2)`` of a p-part in rank 2, each with its coefficient.

    A coefficient too long to fit is written as ``H(k1, k2)``.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.support import p_part_picture
        sage: p_part_picture({(0, 0): 1, (1, 0): x, (0, 1): x, (2, 1): x^2})
        k2
           x     x^2
        1  *  .   *
           1  x
        0  *  *   .
           0  1   2  k1
    """
    for k in coefficients:
        if len(k) != 2:
            raise ValueError(f"only a p-part of rank 2 has a picture, and this has rank {len(k)}")
    xs, ys = (range(min(t), max(t) + 1) for t in zip((0, 0), *coefficients, strict=True))
    require_size(len(xs) * len(ys), "lattice points", "choose a smaller twist, or print a table")
    panel: Panel = {(-y, x): Dot() for x, y in product(xs, ys)}
    for (x, y), value in coefficients.items():
        label = formula(value)
        name = f"H({x}, {y})"
        panel[-y, x] = Dot(Label(name, name) if len(label.text) > _LONGEST_COEFFICIENT else label)
    below, left = 1 - ys[0], xs[0] - 1
    panel.update({(below, x): Caption(plain(x)) for x in xs})
    panel.update({(-y, left): Caption(plain(y)) for y in ys})
    panel[below, xs[-1] + 1] = Caption(indexed("k", 1))
    panel[-ys[-1] - 1, left] = Caption(indexed("k", 2))
    return Picture(Layout([[panel]]))
