"""What a drawing writes at each place, and how far apart that puts the rows and the columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise

from .labels import Label, plain
from .layout import (
    UNIT,
    Caption,
    Claim,
    Crossing,
    Dot,
    Look,
    Node,
    Panel,
    Place,
    Vertex,
    sides,
    spread,
)
from .pens import GRID, RULE, UNDERLINE
from .shapes import POINT, Ring, Shape, Stroke, Text, bounds, length

RADIUS = 0.25  # of the circle around a spin
STRAND = 0.075  # between the paths on one edge

_FONT, _SMALL_FONT = 9, 7
_STEP, _LEAST_STEP = 0.75, 0.4  # from an edge to its vertex
_BARE_STEP = 0.25  # the same for paths alone, at most
_PAGE = 14.4  # a grid closes up until it is this wide

_WEDGE = Label("^", r"\wedge")


def marks(panel: Panel, place: Place) -> list[Shape]:
    """Return the circles, dots and labels of a cell, around the point 0."""
    match panel.cells[place]:
        case Look(hidden=False) as spin if not panel.bare:
            return _circled(spin)
        case Caption(label, faint):
            return [_centered(0, label)._replace(faint=faint)]
        case Vertex(Label() as note):
            return [_beside(_bundle(panel, place) + 0.08 + 0.37j, note)]
        case Crossing(Label() as note):
            return [Text(0.37j, note, _SMALL_FONT)]
        case Node(note):
            dot = Ring(0, 0.025 if panel.bare else 0.06, GRID, fill="black")
            return [dot, _beside(0.1 + 0.12j, note)] if note else [dot]
        case Dot(Label() as note):
            return [Ring(0, 0.06, GRID, fill="black"), _centered(0.3j, note)]
        case Dot():
            return [Ring(0, 0.015, RULE)]
    return []


def _centered(point: complex, label: Label, size: int = _FONT) -> Text:
    """Return a label that is centered on a point."""
    return Text(point - 0.3j * size * POINT, label, size)


def _beside(point: complex, note: Label) -> Text:
    """Return a note that starts at a point beside its vertex. The weight 1 is faint."""
    return Text(point, note, _SMALL_FONT, centered=False, faint=note.text == "1")


def _bundle(panel: Panel, place: Place) -> float:
    """Return half the width of the paths above and below a vertex."""
    most = max(len(panel.pens(side)) for side in sides(place)[1::2])
    return max(most - 1, 0) * STRAND / 2


def _circled(spin: Look) -> list[Shape]:
    """Return a spin in its circle. A color and a scolor give it a ring each, and their numbers."""
    parts = [] if spin.numbered else [(spin.label, False)]  # and whether to underline each
    for k, pen in enumerate(spin.pens if spin.numbered else ()):
        if k and k % 2 == 0:
            parts.append((_WEDGE, False))
        parts.append((plain(pen.number), pen.kind == "scolor"))
    size = _FONT if len(parts) == 1 else _SMALL_FONT
    lengths = [length(label, size) + (0.1 if label == _WEDGE else 0) for label, _ in parts]
    pens = list(dict.fromkeys(spin.pens)) if 0 < len(spin.pens) <= 2 else [GRID]
    if pens[0].kind == "heat":
        pens = [pens[0]._replace(kind="color")]
    radius = RADIUS + 0.035 * (len(pens) - 1)
    stretch = max(0, sum(lengths) / 2 - (0.125 if len(pens) == 2 else 0.18))
    result: list[Shape] = [Ring(0, radius - 0.06 * k, pen, stretch) for k, pen in enumerate(pens)]
    x = -sum(lengths) / 2
    for (label, underlined), room in zip(parts, lengths, strict=True):
        text = _centered(x + room / 2, label, size)
        result.append(text)
        if underlined:
            below = text.at - 0.04j
            result.append(Stroke((below - room / 2, below + room / 2), UNDERLINE))
        x += room
    return result


def spacing(
    panel: Panel, marked: Mapping[Place, list[Shape]]
) -> tuple[dict[int, float], dict[int, float], float]:
    """Return the x of each column, the y of each row, and the least distance of two columns.

    The column 0 and the row 0 lie at 0. Each cell has room for its marks.
    """
    places, cells, drawn = panel.places(), panel.cells.values(), panel.rows()
    if panel.to_scale:
        return {j: j * UNIT for _, j in places}, {i: -i * UNIT for i, _ in places}, _STEP
    count = max(j for _, j in places) - min(j for _, j in places)
    if panel.bare:
        least = 0.2 if any(isinstance(cell, Caption) for cell in cells) else 0
        strands = max(len(panel.pens(place)) for place in panel.cells)
        fitting = min(_BARE_STEP, _PAGE / max(count, len(drawn)))
        step = pitch = max(fitting, least, (max(strands, 1) + 1) * STRAND / 2)
    else:
        step = min(_STEP, max(_LEAST_STEP, _PAGE / max(count - 2, 1))) if any(drawn.values()) else 0
        has_notes = any(isinstance(cell, Vertex | Dot) and cell.note for cell in cells)
        pitch = _STEP + 0.15 if has_notes else _STEP
    claims = list(_claims(panel, marked))
    if any(isinstance(cell, Dot) for cell in cells):  # The points of a lattice lie evenly.
        step = _STEP
        while max(spread(panel, claims, step, 0.3).values()) > step * count + 1e-9:
            step *= 1.05
    x = spread(panel, claims, step, 0 if panel.bare else 0.12)
    y, gaps = {min(drawn): 0.0}, (0.38, 0.3 if panel.bare else 0.6, pitch)
    for i, k in pairwise(drawn):
        y[k] = y[i] - gaps[drawn[i] + drawn[k]]
    return {j: x[j] - x.get(0, 0) for j in x}, {i: y[i] - y[0] for i in y}, step


def _claims(panel: Panel, marked: Mapping[Place, list[Shape]]) -> Iterator[Claim]:
    """Yield the room that each cell needs, in its row and among the notes above that."""
    yield from (Claim((i, False), j, 0.1, 0.1) for i, j in panel.bends())
    for (i, j), cell in panel.cells.items():
        half = 0.0
        if isinstance(cell, Vertex) and not panel.bare:
            half = _bundle(panel, (i, j))
            yield Claim((i, True), j, half, half)
        yield Claim((i, False), j, half, half)
        margin = 0.08 if isinstance(cell, Caption) else 0
        for box in (bounds([shape]) for shape in marked[i, j]):
            yield Claim((i, box.bottom > 0), j, margin - box.left, margin + box.right)
