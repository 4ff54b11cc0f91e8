"""Where the rows and the columns of a panel are drawn, in centimeters."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from .labels import plain
from .layout import (
    UNIT,
    Caption,
    Claim,
    Dot,
    Edge,
    Face,
    Node,
    Panel,
    Place,
    Vertex,
    bends,
    braced_rows,
    pens_at,
    rows,
    sides,
    spread,
)
from .marks import FONT, SMALL_FONT, circled
from .shapes import bounds, length

STRAND = 0.075  # between the paths on one edge

_STEP, _LEAST_STEP = 0.75, 0.4  # from an edge to its vertex
_BARE_STEP = 0.25  # the same for paths alone, at most
_PAGE = 14.4  # a grid closes up until it is this wide


def bundle(panel: Panel, place: Place) -> float:
    """Return half the width of the paths above and below a vertex."""
    most = max(len(pens_at(panel, side)) for side in sides(place)[1::2])
    return max(most - 1, 0) * STRAND / 2


class Spacing:
    """The ``x`` of each column and the ``y`` of each row, which are 0 for those numbered 0.

    Columns are at least ``step`` apart. A ``bare`` panel has only paths, so it can be far smaller.
    """

    def __init__(self, panel: Panel, bare: bool, to_scale: bool) -> None:
        self._panel = panel
        if to_scale:
            places = [*panel, *bends(panel)]
            self.x, self.y = {j: j * UNIT for _, j in places}, {i: -i * UNIT for i, _ in places}
            self.step = _STEP
            return
        cells, drawn, braced = panel.values(), rows(panel), braced_rows(panel)
        count = max(j for _, j in panel) - min(j for _, j in panel)
        claims = list(self._claims(bare))
        if bare:
            least = 0.2 if any(isinstance(cell, Caption) for cell in cells) else 0
            strands = max(len(pens_at(panel, place)) for place in panel)
            fitting = min(_BARE_STEP, _PAGE / max(count, len(drawn)))
            self.step = pitch = max(fitting, least, (max(strands, 1) + 1) * STRAND / 2)
        else:
            self.step = min(_STEP, max(_LEAST_STEP, _PAGE / max(count - 2, 1)))
            if any(isinstance(cell, Dot) for cell in cells):
                self.step = _even_step(claims)
            if all(isinstance(cell, Caption) for cell in cells):
                self.step = 0
            has_notes = any(isinstance(cell, Vertex | Dot) and cell.note for cell in cells)
            pitch = _STEP + 0.15 if has_notes else _STEP
        x = spread(claims, self.step, 0 if bare else 0.12)
        self.x = {j: position - x.get(0, 0) for j, position in x.items()}
        y, gaps = {min(drawn): 0.0}, (0.38, 0.3 if bare else 0.6, pitch)
        for i, k in pairwise(drawn):
            y[k] = y[i] - gaps[drawn[i] + drawn[k]] - (0.35 if i in braced else 0)
        self.y = {i: position - y[0] for i, position in y.items()}

    def _claims(self, bare: bool) -> Iterator[Claim]:
        """Yield the room that each cell and note needs."""
        yield from (Claim(i, j, 0.1, 0.1) for i, j in bends(self._panel))
        for (i, j), cell in self._panel.items():
            half = 0.0
            if isinstance(cell, Caption):
                half = length(cell.label, FONT) / 2 + 0.08
            elif isinstance(cell, Node):
                note = length(cell.note, SMALL_FONT) if cell.note else 0
                yield Claim((i, "notes"), j, 0, note)
            elif bare:
                pass
            elif isinstance(cell, Edge) and (spin := cell.written()):
                half = bounds(circled(spin, 0, 0)).right
            elif isinstance(cell, Face):
                half = length(plain(cell.height), FONT) / 2
            elif isinstance(cell, Vertex):
                half = bundle(self._panel, (i, j))
                note = length(cell.note, SMALL_FONT) if cell.note else 0
                yield Claim((i, "notes"), j, half, half + 0.08 + note)
            elif isinstance(cell, Dot) and cell.note:
                note = length(cell.note, FONT) / 2
                yield Claim((i, "notes"), j, note, note)
            yield Claim(i, j, half, half)


def _even_step(claims: list[Claim]) -> float:
    """Return the least step at which evenly spaced columns meet every claim."""
    ordered = sorted(claims, key=lambda c: (str(c.lane), c.column))
    needs = [
        (a.right + b.left + 0.3) / (b.column - a.column)
        for a, b in pairwise(ordered)
        if a.lane == b.lane
    ]
    return max([_STEP, *needs])
