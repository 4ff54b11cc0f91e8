"""What a picture says of a boundary: the spins that each edge may have, and the weights."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from ...drawing.labels import Label, formula, joined
from ...drawing.layout import Spin
from .looks import Looks

if TYPE_CHECKING:
    from ..systems.shapes import Shape
    from ..systems.sides import Option, Piece, Side

_CLOCKWISE = ("top", "right", "bottom", "left")

#: A set of spins is cut off after this many.
_MOST_SPINS = 4

#: A line of a legend: the name of a part of the boundary, spins there, and their weight.
Line = tuple[str, "Label | None", Label]


def _look(looks: Looks, name: str, k: int, spin: Any) -> Spin:
    """Return the look of a spin on edge ``k`` of a side."""
    return looks.vertical(k, spin) if name in ("top", "bottom") else looks.horizontal(spin)


def _placed(side: Side) -> Iterable[tuple[int, Piece]]:
    """Return the pieces of a side, each after the number of its first edge."""
    return zip(accumulate((x.length for x in side.pieces), initial=0), side.pieces, strict=False)


def edges(shape: Shape, looks: Looks) -> Iterator[list[Spin | None]]:
    """Yield the edges of each side: a spin, a set of them, or nothing if free or at a cap."""
    for name, side in ((name, shape.side(name)) for name in _CLOCKWISE):
        found = []
        for start, piece in _placed(side):
            for k in range(piece.length):
                spins = dict.fromkeys(x.spins[k] for x in piece.options or () if not side.caps)
                found.append(_one_of([_look(looks, name, start + k, spin) for spin in spins]))
        yield found


def _one_of(spins: Sequence[Spin]) -> Spin | None:
    """Return the look of an edge that has one of these spins."""
    if len(spins) < 2:
        return spins[0] if spins else None
    labels = sorted((spin.label for spin in spins), key=lambda x: (len(x.text), x.text))
    if len(labels) > _MOST_SPINS:
        labels[_MOST_SPINS - 1 :] = [Label("...", r"\ldots")]
    text, math = joined(labels)
    return Spin(Label(f"{{{text}}}", math and rf"\{{{math}\}}"))


def weights(shape: Shape, looks: Looks) -> list[Line]:
    """Return what the edges by themselves do not show: weights, caps, sums of sides and twists."""

    def lines(title: str, name: str, start: int, options: Iterable[Option]) -> Iterator[Line]:
        for spins, weight, *_ in options:
            labels = [_look(looks, name, k, x).label for k, x in enumerate(spins, start)]
            yield title, joined(labels), formula(1 if weight is None else weight)

    found: list[Line] = []
    for name, side in ((name, shape.side(name)) for name in _CLOCKWISE):
        places: dict[tuple[Option, ...], list[int]] = {}
        for start, (length, options) in _placed(side):
            if options and (length > 1 or any(x.weight is not None for x in options)):
                places.setdefault(options, []).append(start)
        for options, starts in places.items():
            title = name if len(starts) == len(side.pieces) else f"{name}{starts}"
            found += lines(f"{name} caps" if side.caps else title, name, starts[0], options)
    for what, name, twist in zip(("rows", "columns"), ("left", "top"), shape.twists, strict=True):
        found += lines(f"twist of the {what}", name, 0, twist)
    return found
