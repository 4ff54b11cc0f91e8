"""Pictures in rank 2: the support of a Whittaker value, and the coefficients of a p-part."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from sage.plot.all import Graphics, arrow2d, line2d, point2d, text
from sage.structure.element import RingElement

from ..roots.coxeter import dot
from ..roots.root_datum import RootDatum
from .labels import Label, formula, indexed, plain
from .layout import Caption, Cell, Dot, Layout, Panel, Place
from .pens import COLOR_INKS, RULE
from .picture import Picture, require_size
from .shapes import Box

Point = tuple[float, ...]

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
    from .plot import Figure

    embed, has_roots = embedding(datum), len(datum.simple_roots()) == 2
    planar = {label: sorted(set(map(embed, weights))) for label, weights in points.items()}
    roots = {i: embed(root) for i, root in datum.simple_roots().items() if has_roots}
    shown = [point for part in planar.values() for point in part]
    if has_roots or not shown:
        shown += [(0, 0), *roots.values()]
    box = Box(*np.min(shown, axis=0) - 1, *np.max(shown, axis=0) + 1)
    if has_roots:
        graphics = _lattice(*_fundamental_weights(datum), box) + _root_system(roots, box)
    else:
        graphics = _lattice((1, 0), (0, 1), box)
    span = max(box.right - box.left, box.top - box.bottom)
    for k, (label, part) in enumerate(planar.items()):
        graphics += point2d(
            part,
            color=COLOR_INKS[k % len(COLOR_INKS)],
            marker=_MARKERS[k % len(_MARKERS)],
            size=round(min(70, max(8, 20000 / span**2))),
            zorder=5,
            legend_label=" " + plain(label).text.replace("$", r"\$"),  # a leading _ would hide it
        )
    figure = Figure(graphics, {"frame": not has_roots, "figsize": 7, "axes_pad": 0.04} | options)
    figure.legend(bool(planar))
    figure.set_legend_options(
        loc=(1.03, 0),
        ncol=1 + len(planar) // 25,
        shadow=False,
        markerscale=1,
        labelspacing=0.5,
        handlelength=1,
        font_weight="normal",
        numpoints=1,
    )
    return figure


def embedding(datum: RootDatum) -> Callable[[Sequence[int]], Point]:
    """Return a linear map from the weights to the plane, in which the Weyl group is orthogonal.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.support import embedding
        sage: from sage_metaplectic.roots.groups import root_datum
        sage: embedding(root_datum("GL3"))((1, -1, 0))  # abs tol 1e-9
        (1.0, 0.0)
    """
    rank, dimension = len(datum.simple_roots()), datum.dimension()
    if rank == 2:
        coroots, basis = datum.simple_coroots().values(), np.array(_fundamental_weights(datum))

        def project(weight: Sequence[int]) -> Point:
            pairings = [float(dot(weight, coroot)) for coroot in coroots]
            return tuple((pairings @ basis).round(9).tolist())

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


def _lattice(u: Point, v: Point, box: Box) -> Graphics:
    """Return a box with faint dots on the lattice that has the basis ``u`` and a vertical ``v``."""
    (left, bottom, right, top), dots = box, []
    if (right - left) * (top - bottom) <= _MOST_LATTICE_POINTS * u[0] * v[1]:
        for m in range(math.ceil(left / u[0]), math.floor(right / u[0]) + 1):
            low, high = ((y - m * u[1]) / v[1] for y in (bottom, top))
            steps = range(math.ceil(low), math.floor(high) + 1)
            dots += [(m * u[0], m * u[1] + n * v[1]) for n in steps]
    frame = point2d([(left, bottom), (right, top)], alpha=0)
    return frame + point2d(dots, color=RULE.ink, size=4, zorder=2)


def _root_system(roots: Mapping[int, Point], box: Box) -> Graphics:
    """Return the simple roots, and the walls as far as they lie in a box."""
    graphics, (_, (x, y)) = Graphics(), roots.values()
    walls = round(math.pi / (math.pi - math.atan2(y, x)))
    for k in range(2 * walls):
        dx, dy = math.sin(k * math.pi / walls), math.cos(k * math.pi / walls)
        t = 1 / max(dx / box.left, dy / box.bottom, dx / box.right, dy / box.top)
        graphics += line2d([(0, 0), (t * dx, t * dy)], color="#CCCCCC", thickness=0.7, zorder=1)
    offset = max(map(abs, box)) / 14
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
    cells: dict[Place, Cell] = {(-y, x): Dot() for x, y in product(xs, ys)}
    for (x, y), value in coefficients.items():
        label = formula(value)
        name = f"H({x}, {y})"
        cells[-y, x] = Dot(Label(name, name) if len(label.text) > _LONGEST_COEFFICIENT else label)
    below, left = 1 - ys[0], xs[0] - 1
    cells.update({(below, x): Caption(plain(x)) for x in xs})
    cells.update({(-y, left): Caption(plain(y)) for y in ys})
    cells[below, xs[-1] + 1] = Caption(indexed("k", 1))
    cells[-ys[-1] - 1, left] = Caption(indexed("k", 2))
    return Picture(Layout([[Panel(cells)]]))
