"""What is written in a drawing: labels, and spins in their circles."""

from __future__ import annotations

from .labels import Label
from .layout import Look
from .pens import GRID, UNDERLINE
from .shapes import POINT, Ring, Shape, Stroke, Text, length

FONT, SMALL_FONT = 9, 7
RADIUS = 0.25  # of the circle around a spin

_WEDGE = Label("^", r"\wedge")


def centered(x: float, y: float, label: Label, size: int = FONT) -> Text:
    """Return a label that is centered on a point."""
    return Text((x, y - 0.3 * size * POINT), label, size)


def beside(x: float, y: float, note: Label) -> Text:
    """Return a note that starts at a point beside its vertex. The weight 1 is faint."""
    return Text((x, y), note, SMALL_FONT, centered=False, faint=note.text == "1")


def _inscription(spin: Look) -> tuple[list[tuple[Label, bool]], int]:
    """Return the labels in a spin's circle, each with whether to underline it, and their size."""
    if not spin.numbered:
        return [(spin.label, False)], FONT
    parts = []
    for k, pen in enumerate(spin.pens):
        if k and k % 2 == 0:
            parts.append((_WEDGE, False))
        parts.append((Label(str(pen.number), str(pen.number)), pen.kind == "scolor"))
    return parts, FONT if len(parts) == 1 else SMALL_FONT


def circled(spin: Look, x: float, y: float) -> list[Shape]:
    """Return a spin in its circle; a color and a scolor give it a ring each."""
    parts, size = _inscription(spin)
    lengths = [length(label, size) + (0.1 if label == _WEDGE else 0) for label, _ in parts]
    pens = tuple(dict.fromkeys(spin.pens)) if 0 < len(spin.pens) <= 2 else (GRID,)
    pens = tuple(pen._replace(kind="color") for pen in pens) if pens[0].kind == "heat" else pens
    radius = RADIUS + 0.035 * (len(pens) - 1)
    stretch = max(0, sum(lengths) / 2 - (0.125 if len(pens) == 2 else 0.18))
    result: list[Shape] = [
        Ring((x, y), radius - 0.06 * k, pen, stretch) for k, pen in enumerate(pens)
    ]
    x -= sum(lengths) / 2
    for (label, underlined), size_x in zip(parts, lengths, strict=True):
        text = centered(x + size_x / 2, y, label, size)
        result.append(text)
        if underlined:
            below = text.at[1] - 0.04
            result.append(Stroke(((x, below), (x + size_x, below)), UNDERLINE))
        x += size_x
    return result
