"""The diagrams of lattice models, built from spins and labels."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from .labels import Label, width
from .layout import Caption, Crossing, Edge, Layout, Panel, Place, Spin, Vertex, corners, sides

_ELLIPSIS = Caption(Label("...", r"\cdots"))

#: A table has this many boxes across at most, and fewer if its weights are long.
_BOXES_ACROSS = 6


class Column(NamedTuple):
    """One column of a grid, from the top; ``None`` is an edge whose spin is unknown.

    Columns in a row with the same ``block`` share a brace. The ``number`` counts from the left
    of the whole grid, so that columns left out can be marked.
    """

    number: int
    headings: Sequence[Label]
    block: Label | None
    left: Sequence[Spin | None]
    vertical: Sequence[Spin | None]
    right: Sequence[Spin | None]
    notes: Sequence[Label | None]


def grid(
    row_labels: Sequence[Label], columns: Sequence[Column], count: int, inner_spins: bool
) -> Layout:
    """Return some of a grid's ``count`` columns; without ``inner_spins``, label only the ends.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.diagrams import *
        sage: from sage_metaplectic.drawing.picture import Picture
        sage: a, b = Spin(Label("a")), Spin(Label("b"))
        sage: Picture(grid([Label("z")], [Column(0, [], None, [a], [b, a], [b], [None])], 1, True))
              b
              |
        z (a)-+-(b)
              |
              a
    """
    panel: Panel = {(2 * i, -2): Caption(label) for i, label in enumerate(row_labels)}
    last = len(row_labels)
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
            panel[2 * i - 1, j] = Edge(spin, inner_spins or i in (0, last))
        for i in range(last):
            panel[2 * i, j - 1] = Edge(column.left[i], inner_spins or not joined)
            panel[2 * i, j] = Vertex(column.notes[i])
            panel[2 * i, j + 1] = Edge(column.right[i])
    if previous < count - 1:
        panel.update({(2 * i, j + 2): _ELLIPSIS for i in range(last)})
    top = min(i for i, _ in panel) - 1
    for block, run in groupby(zip(columns, places, strict=True), lambda pair: pair[0].block):
        span = [j for _, j in run]
        if block is not None:
            panel[top, (span[0] + span[-1]) // 2] = Caption(block, (span[-1] - span[0]) // 2)
    return Layout([[panel]])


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
