"""How the spins of a model look. A model that knows its paths has a subclass of its own."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ...drawing.labels import Label, formula, plain
from ...drawing.layout import Spin
from ...drawing.pens import Pen
from ..colors import Color, Scolor
from ..spins import spin_sequence

#: The labels above a column, and that of the brace over it.
Heading = tuple[list[Label], Label | None]


class Looks:
    """``paths`` lists a user's spins to draw as colored lines; ``has_spin`` knows all spins."""

    def __init__(self, paths: Any, has_spin: Callable[[Any], bool]) -> None:
        given = () if paths is None else spin_sequence(paths, "paths")
        if given and not any(map(has_spin, given)):
            raise ValueError(f"paths must be a list of the model's spins, not {paths!r}")
        self._pens = {spin: Pen("color", k) for k, spin in enumerate(given, start=1)}

    def horizontal(self, spin: Any) -> Spin:
        """Return the look of a spin by itself."""
        if spin in self._pens:
            return Spin(_label(spin), (self._pens[spin],))
        if isinstance(spin, Color | Scolor):
            return Spin(formula(spin), (pen(spin),), numbered=True)
        parts = spin if isinstance(spin, tuple) else ()
        return Spin(_label(spin), tuple(self._pens[x] for x in parts if x in self._pens))

    def vertical(self, j: int, spin: Any) -> Spin:
        """Return the look of a vertical spin in column ``j``, from 0 at the left."""
        return self.horizontal(spin)

    def vertex(self, j: int, key: Sequence[Any]) -> list[Spin]:
        """Return the looks of the left, top, right and bottom spins."""
        return [self.vertical(j, x) if k % 2 else self.horizontal(x) for k, x in enumerate(key)]

    def crossing(self, key: Sequence[Any]) -> list[Spin]:
        """Return the looks of the spins of an R-vertex."""
        return list(map(self.horizontal, key))

    def vertex_name(self, j: int) -> Label:
        """Return the name of the vertices of a column, for a model that has others too."""
        return Label(f"T({j})", f"T^{{({j})}}")


def pen(spin: Color | Scolor) -> Pen:
    """Return the pen of a color or a scolor."""
    return Pen("color" if isinstance(spin, Color) else "scolor", spin.index)


def _label(spin: Any) -> Label:
    """Return the label of a user's spin; a fused one lists its parts."""
    if not isinstance(spin, tuple) or not spin:
        return plain(spin)
    parts = [plain(x) if isinstance(x, tuple) else _label(x) for x in spin]
    comma = "" if all(len(part.text) == 1 for part in parts) else ","
    text = comma.join(part.text for part in parts)
    if all(part.math for part in parts):
        return Label(text, comma.join(f"{{{part.math}}}" for part in parts))
    return Label(text)
