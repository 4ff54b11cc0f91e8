"""The two sides of a Yang-Baxter equation.

Each side has three vertices: R, which crosses the lines 1 and 2, and one for each of these lines
with the third. A vertex lists its spins clockwise, from the left or from the south-west.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .labels import Label, indexed
from .layout import BLANK, Caption, Crossing, Layout, Look, Panel, Place, Vertex, corners, sides


class Side(NamedTuple):
    """The three vertices of one side, and the places of plain wires between them."""

    vertices: dict[Place, Vertex | Crossing]
    wires: tuple[Place, ...] = ()


class Term(NamedTuple):
    """A state of one side: the four spins of each vertex, and its weight. Both may be unknown."""

    spins: Sequence[Sequence[Look | None]]
    weight: Label | None


_R, _NEXT_R = Crossing(Label("R", "R")), Crossing(Label("R'", "R'"))
_T1, _T2 = (Vertex(indexed("T", i)) for i in (1, 2))
_R12, _R13, _R23 = (Crossing(indexed("R", ij)) for ij in (12, 13, 23))

RTT = (
    Side({(0, 1): _R, (-1, 3): _T1, (1, 3): _T2}),
    Side({(0, 3): _NEXT_R, (1, 1): _T1, (-1, 1): _T2}),
)
RRR = (
    Side({(1, 1): _R12, (-1, 3): _R13, (1, 5): _R23}, wires=((-2, 1), (2, 3), (-2, 5))),
    Side({(-1, 5): _R12, (1, 3): _R13, (-1, 1): _R23}, wires=((2, 1), (-2, 3), (2, 5))),
)


def equation(shape: tuple[Side, Side], terms: Sequence[Sequence[Term]], holds: bool) -> Layout:
    r"""Return the equation between the sums of each side's terms, on one line if it is short.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.equations import *
        sage: from sage_metaplectic.drawing.picture import Picture
        sage: term = Term([[Look(Label("o"))] * 4] * 3, Label("2"))
        sage: Picture(equation(RRR, [[term], []], holds=False))
        o----   ----o
             \ /
              X R13
             / \
        o   o   o   o    !=  0
         \ /     \ /
          X R12   X R23
         / \     / \
        o   ----o   o
              2
    """
    left, right = (
        [part for term in some for part in (_sign("+", "+"), _panel(side, term))][1:]
        or [_sign("0", "0")]
        for side, some in zip(shape, terms, strict=True)
    )
    right = [_sign("=", "=") if holds else _sign("!=", r"\neq"), *right]
    return Layout([left + right] if sum(map(len, terms)) <= 3 else [left, right])


def _sign(text: str, math: str) -> Panel:
    """Return a sign that stands between terms."""
    return Panel({(0, 0): Caption(Label(text, math))})


def _panel(side: Side, term: Term) -> Panel:
    """Return one term."""
    panel = Panel(dict(side.vertices))
    for (place, vertex), spins in zip(side.vertices.items(), term.spins, strict=True):
        around = sides(place) if isinstance(vertex, Vertex) else corners(place)
        panel.cells.update(zip(around, (spin or BLANK for spin in spins), strict=True))
    for i, j in side.wires:
        # The edge of a crossing runs on, and is labelled once: on the boundary if it can.
        start, end = ((i, j + 1), (i, j - 1)) if j == 1 else ((i, j - 1), (i, j + 1))
        spin = panel.cells[start]
        assert isinstance(spin, Look)
        panel.cells |= {start: spin._replace(hidden=True), (i, j): BLANK, end: spin}
        panel.extend_edge(start, end)
    if term.weight is not None:
        panel.cells[3, max(j for _, j in panel.cells) // 2] = Caption(term.weight)
    return panel
