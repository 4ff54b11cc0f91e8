"""The diagrams of lattice models, built from spins and labels."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from .joins import End, joins
from .labels import Label, plain, width
from .layout import (
    Caption,
    Crossing,
    Edge,
    Face,
    Layout,
    Look,
    Panel,
    Place,
    Vertex,
    bends,
    corners,
    sides,
)
from .pens import HEAT_INKS, Pen, shade

_ELLIPSIS = Caption(Label("...", r"\cdots"))
_ARROW = Caption(Label("->", r"\mapsto"))

#: A legend is cut off after this many lines.
_LEGEND_LINES = 16

#: A table has this many boxes across at most, and fewer if its weights are long.
_BOXES_ACROSS = 6


#: An edge of a grid: ``("h", i, j)`` is left of the cell (i, j), and ``("v", i, j)`` is above it.
EdgeName = tuple[str, int, int]

#: A side, numbered as in :mod:`.routes`, and the number of a row or a column that ends there.
EndName = tuple[int, int]


class Column(NamedTuple):
    """A column that is drawn: its ``number`` in the whole grid, and what stands above it.

    Neighboring columns with the same ``block`` share a brace.
    """

    number: int
    headings: Sequence[Label] = ()
    block: Label | None = None


class Grid(NamedTuple):
    """A grid with ``ncols`` columns, whatever its edges carry.

    Each row has a label and a range of ``cells``. ``ends`` has the edges at which rows and columns
    end, and ``joins`` the ends that are tied. The first of the ``rims`` runs along the left and the
    right side, and the second along the other two.
    """

    row_labels: Sequence[Label | None]
    cells: Sequence[range]
    columns: Sequence[Column]
    ncols: int
    ends: Mapping[EndName, EdgeName]
    joins: Sequence[tuple[EndName, EndName]] = ()
    rims: tuple[Pen | None, Pen | None] = (None, None)


def grid(
    frame: Grid,
    spin: Callable[[EdgeName], Look | None],
    inner_spins: bool = True,
    notes: Mapping[Hashable, Label] | None = None,
    heights: Sequence[Sequence[int]] = (),
) -> Panel:
    """Return a grid with a spin on each edge, where it is known.

    Without ``inner_spins`` only outer edges are labelled. The ``notes`` stand beside their cells,
    and the ``heights``, which come by rows, in the faces.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.diagrams import *
        sage: from sage_metaplectic.drawing.picture import Picture
        sage: frame = Grid([Label("z")], [range(1)], [Column(0)], 1, {})
        sage: Picture(Layout([[grid(frame, lambda edge: Look(Label(edge[0])))]]))
              v
              |
        z (h)-+-(h)
              |
              v
    """
    x, gaps = _column_places([column.number for column in frame.columns], frame.ncols)
    cells = [(i, j) for i, row in enumerate(frame.cells) for j in x if j in row]
    panel: Panel = {}
    for i, j in cells:
        panel[2 * i, x[j]] = Vertex(notes.get((i, j)) if notes else None)
        names = ("h", i, j), ("v", i, j), ("h", i, j + 1), ("v", i + 1, j)
        for name, place in zip(names, sides((2 * i, x[j])), strict=True):
            panel[place] = Edge(spin(name), inner_spins or place not in panel)
        for k in (i, i + 1) if heights else ():
            panel[2 * k - 1, x[j] - 1] = Face(heights[k][j])
            panel[2 * k - 1, x[j] + 1] = Face(heights[k][j + 1])
    ends = {}
    for (side, k), (kind, i, j) in frame.ends.items():
        if kind == "v" and j in x:
            place = 2 * i - 1, x[j]
        elif kind == "h" and (j in x or j - 1 in x):
            place = 2 * i, x[j] - 1 if j in x else x[j - 1] + 1
        else:
            continue
        has_cell = any(isinstance(panel.get(beside), Vertex) for beside in sides(place))
        panel[place] = Edge(spin((kind, i, j)), True, frame.rims[side % 2] if has_cell else None)
        ends[side, k] = End(place, side)
    panel |= joins(panel, [(ends[a], ends[b]) for a, b in frame.joins if a in ends and b in ends])
    return _margins(frame, panel, x, gaps) | panel


def _column_places(numbers: Sequence[int], count: int) -> tuple[dict[int, int], list[int]]:
    """Return the place of each column that is drawn, and those of the gaps that others leave."""
    places: dict[int, int] = {}
    gaps = []
    place, previous = -2, -1
    for number in numbers:
        if number > previous + 1:
            gaps.append(place + 2 if places else -1)
            place = gaps[-1]
        place, previous = place + 2, number
        places[number] = place
    return places, gaps if previous == count - 1 else [*gaps, place + 2]


def _margins(frame: Grid, drawn: Panel, x: Mapping[int, int], gaps: Sequence[int]) -> Panel:
    """Return the labels of the rows and the columns, outside all that is drawn."""
    rows, columns = zip((-1, -1), *drawn, *bends(drawn), strict=True)
    top, left = min(rows) - 1, min(columns) - 1
    panel: Panel = {(2 * i, j): _ELLIPSIS for i in range(len(frame.cells)) for j in gaps}
    panel |= {(2 * i, left): Caption(label) for i, label in enumerate(frame.row_labels) if label}
    for column in frame.columns:
        for k, heading in enumerate(reversed(column.headings)):
            panel[top - k, x[column.number]] = Caption(heading)
    top -= max(len(column.headings) for column in frame.columns)
    for block, run in groupby(frame.columns, lambda column: column.block):
        span = [x[column.number] for column in run]
        if block is not None:
            panel[top, (span[0] + span[-1]) // 2] = Caption(block, (span[-1] - span[0]) // 2)
    return panel


def heat(probability: float) -> Look:
    """Return the look of an edge in a heat map; its label is in percent."""
    pen = Pen("heat", own_ink=shade(round(probability, 2), HEAT_INKS))
    return Look(plain(round(100 * probability)), (pen,))


def heat_scale() -> Panel:
    """Return the key to a heat map."""
    panel: Panel = {(0, 2 * k): Edge(heat(k / 4)) for k in range(5)}
    return panel | {(0, 2 * k + 1): Vertex() for k in range(4)} | {(0, 9): Caption(Label("%"))}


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
    entries: Iterable[tuple[Sequence[Look], Label]], name: Label | None = None
) -> Layout:
    """Return a table of weights; an entry has the left, top, right and bottom spins.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.diagrams import *
        sage: from sage_metaplectic.drawing.picture import Picture
        sage: Picture(vertex_table([([Look(Label(s)) for s in "abcd"], Label("1"))]))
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


def crossing_table(entries: Iterable[tuple[Sequence[Look], Label]]) -> Layout:
    """Return a table of R weights; an entry has the spins clockwise from the south-west."""
    return _table(Crossing(), corners((0, 0)), list(entries))


def _table(
    center: Vertex | Crossing, places: list[Place], entries: list[tuple[Sequence[Look], Label]]
) -> Layout:
    """Return a box for each entry, in lines that fit a page."""
    panels: list[Panel] = [
        dict(zip([(0, 0), (2, 0), *places], [center, Caption(w), *map(Edge, spins)], strict=True))
        for spins, w in entries
    ] or [{(0, 0): Caption(Label("no weights"))}]
    widest = max((max(2 * width(w), len(w.text)) for _, w in entries), default=0)
    across = max(1, min(_BOXES_ACROSS, int(78 // (widest + 3))))
    return Layout([panels[k : k + across] for k in range(0, len(panels), across)], ruled=True)
