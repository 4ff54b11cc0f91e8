"""The diagrams of lattice models, built from spins and labels."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from .labels import Label, width
from .layout import (
    Cap,
    Caption,
    Crossing,
    Edge,
    Face,
    Layout,
    Panel,
    Place,
    Spin,
    Vertex,
    corners,
    sides,
)
from .pens import Pen

_ELLIPSIS = Caption(Label("...", r"\cdots"))
_ARROW = Caption(Label("->", r"\mapsto"))

#: A legend is cut off after this many lines.
_LEGEND_LINES = 16

#: A table has this many boxes across at most, and fewer if its weights are long.
_BOXES_ACROSS = 6


class Column(NamedTuple):
    """One column of a grid, from the top; ``None`` is an edge whose spin is unknown.

    Columns in a row with the same ``block`` share a brace. The ``number`` counts from the left
    of the whole grid, so that columns left out can be marked. The ``heights`` are those of the
    faces to the left and to the right of each vertical edge, if they are to be shown.
    """

    number: int
    headings: Sequence[Label]
    block: Label | None
    left: Sequence[Spin | None]
    vertical: Sequence[Spin | None]
    right: Sequence[Spin | None]
    notes: Sequence[Label | None]
    heights: Sequence[tuple[int, int]] = ()


class Outline(NamedTuple):
    """Whether a grid has ``caps`` on the left and on the right, and the ``rims`` of its sides.

    The first rim is that of the left and the right side, and the second that of the other two.
    """

    caps: tuple[bool, bool] = (False, False)
    rims: tuple[Pen | None, Pen | None] = (None, None)


def grid(
    row_labels: Sequence[Label | None],
    columns: Sequence[Column],
    count: int,
    inner_spins: bool,
    outline: Outline,
) -> Layout:
    """Return some of a grid's ``count`` columns; without ``inner_spins``, label only the ends.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.diagrams import *
        sage: from sage_metaplectic.drawing.picture import Picture
        sage: a, b = Spin(Label("a")), Spin(Label("b"))
        sage: column = Column(0, [], None, [a], [b, a], [b], [None])
        sage: Picture(grid([Label("z")], [column], 1, True, Outline()))
              b
              |
        z (a)-+-(b)
              |
              a
    """
    last, margin = len(row_labels), -2 - outline.caps[0]
    panel: Panel = {(2 * i, margin): Caption(x) for i, x in enumerate(row_labels) if x}
    places: list[int] = []
    j, previous = -2, -1
    for column in columns:
        joined = bool(places) and column.number == previous + 1
        if column.number > previous + 1:
            panel.update({(2 * i, j + 2 if places else -1): _ELLIPSIS for i in range(last)})
            j += 2 if places else 1
        j, previous = j + 2, column.number
        places.append(j)
        for k, heading in enumerate(reversed(column.headings)):
            panel[-2 - k, j] = Caption(heading)
        for i, spin in enumerate(column.vertical):
            outer = i in (0, last)
            panel[2 * i - 1, j] = Edge(
                spin, inner_spins or outer, outline.rims[1] if outer else None
            )
        for i, (left, right) in enumerate(column.heights):
            panel[2 * i - 1, j - 1], panel[2 * i - 1, j + 1] = Face(left), Face(right)
        ends = column.number == 0, column.number == count - 1
        rims = [outline.rims[0] if end else None for end in ends]
        for i in range(last):
            panel[2 * i, j - 1] = Edge(column.left[i], inner_spins or not joined, rims[0])
            panel[2 * i, j] = Vertex(column.notes[i])
            panel[2 * i, j + 1] = Edge(column.right[i], True, rims[1])
        for k in (k for k in (0, 1) if ends[k] and outline.caps[k]):
            panel.update({(i, j - 2 + 4 * k): Cap(k == 1) for i in range(1, 2 * last, 4)})
    if previous < count - 1:
        panel.update({(2 * i, j + 2): _ELLIPSIS for i in range(last)})
    top = min(i for i, _ in panel) - 1
    for block, run in groupby(zip(columns, places, strict=True), lambda pair: pair[0].block):
        span = [j for _, j in run]
        if block is not None:
            panel[top, (span[0] + span[-1]) // 2] = Caption(block, (span[-1] - span[0]) // 2)
    return Layout([[panel]])


def legend(entries: Sequence[tuple[str, Label | None, Label]]) -> Panel:
    """Return weights of a boundary, one a line: the name of a part of it, spins, and their weight.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.diagrams import *
        sage: from sage_metaplectic.drawing.picture import Picture
        sage: Picture(Layout([[legend([("top", Label(s), Label("2", "2")) for s in "ab"])]]))
        top: a -> 2
             b -> 2
    """
    panel: Panel = {}
    for i, (name, spins, weight) in enumerate(entries[:_LEGEND_LINES]):
        if not i or name != entries[i - 1][0]:
            panel[i, 0] = Caption(Label(f"{name}:"))
        if spins:
            panel[i, 1], panel[i, 2] = Caption(spins), _ARROW
        panel[i, 3 if spins else 1] = Caption(weight)
    if len(entries) > _LEGEND_LINES:
        panel[_LEGEND_LINES, 2] = _ELLIPSIS
    return panel


def vertex_table(
    entries: Iterable[tuple[Sequence[Spin], Label]], name: Label | None = None
) -> Layout:
    """Return a table of weights; an entry has the left, top, right and bottom spins.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.diagrams import *
        sage: from sage_metaplectic.drawing.picture import Picture
        sage: Picture(vertex_table([([Spin(Label(s)) for s in "abcd"], Label("1"))]))
        +-----------+
        |     b     |
        |     |     |
        | (a)-+-(c) |
        |     |     |
        |     d     |
        |     1     |
        +-----------+
    """
    return _table(Vertex(name), sides((0, 0)), list(entries))


def crossing_table(entries: Iterable[tuple[Sequence[Spin], Label]]) -> Layout:
    """Return a table of R weights; an entry has the spins clockwise from the south-west."""
    return _table(Crossing(), corners((0, 0)), list(entries))


def _table(
    center: Vertex | Crossing, places: list[Place], entries: list[tuple[Sequence[Spin], Label]]
) -> Layout:
    """Return a box for each entry, in lines that fit a page."""
    panels: list[Panel] = [
        dict(zip([(0, 0), (2, 0), *places], [center, Caption(w), *map(Edge, spins)], strict=True))
        for spins, w in entries
    ] or [{(0, 0): Caption(Label("no weights"))}]
    widest = max((max(2 * width(w), len(w.text)) for _, w in entries), default=0)
    across = max(1, min(_BOXES_ACROSS, int(78 // (widest + 3))))
    return Layout([panels[k : k + across] for k in range(0, len(panels), across)], ruled=True)
