"""How the spins of a model look. A model that knows its paths has a subclass of its own."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from typing import Any, NamedTuple

from ...drawing.labels import Label, formula, plain
from ...drawing.layout import Look
from ...support.arguments import choice
from ..colors import Color, Scolor
from ..spins import Spin, Spins
from .paths import pen, read_paths, read_spins

#: The labels above a column, and that of the brace over it.
Heading = tuple[list[Label], Label | None]


class Numbering(NamedTuple):
    """Columns that are numbered from ``first`` on, starting at the left or at the right."""

    first: int
    from_the_right: bool = False

    def of(self, count: int) -> range:
        """Return the numbers of so many columns, from the left."""
        numbers = range(self.first, self.first + count)
        return numbers[::-1] if self.from_the_right else numbers


class Looks:
    """``paths`` says which of a user's spins are colored lines; ``has_spin`` knows all spins."""

    def __init__(self, paths: Any, has_spin: Callable[[Spin], bool]) -> None:
        self._pens, self.has_spin = read_paths(paths, has_spin), has_spin
        self.hides: Callable[[Spin], bool] = lambda _: False  # whether a spin has no circle
        self.rounded, self.knows_paths = False, paths is not None
        self.numbering: Numbering | None = None

    def styled(self, corners: Any = None, hide: Any = None) -> Looks:
        """Return the same looks, with those of a picture's options that are given."""
        looks = copy(self)
        if corners is not None:
            looks.rounded = choice(corners, "corners", ["round", "square"]) == "round"
        if isinstance(hide, bool):
            looks.hides = lambda _: hide
        elif hide is not None:
            looks.hides = set(read_spins(hide, "hide", self.has_spin)).__contains__
        return looks

    def require_paths(self, spins: Spins) -> None:
        """Refuse a state with these spins if nobody has said what its paths are."""
        if not self.knows_paths and not any(self.horizontal(spin).pens for spin in set(spins)):
            raise ValueError(
                'the model does not know its paths; name their spins, as in paths=["-"]'
            )

    def horizontal(self, spin: Spin) -> Look:
        """Return the look of a spin by itself."""
        pens = self._pens(spin)
        if pens is None and isinstance(spin, Color | Scolor):
            return Look(formula(spin), (pen(spin),), True, self.hides(spin))
        return Look(_spin_label(spin), pens or (), False, self.hides(spin))

    def vertical(self, j: int, spin: Spin) -> Look:
        """Return the look of a vertical spin in column ``j``, from 0 at the left."""
        return self.horizontal(spin)

    def vertex(self, j: int, key: Spins) -> list[Look]:
        """Return the looks of the left, top, right and bottom spins."""
        return [self.vertical(j, x) if k % 2 else self.horizontal(x) for k, x in enumerate(key)]

    def crossing(self, key: Spins) -> list[Look]:
        """Return the looks of the spins of an R-vertex."""
        return list(map(self.horizontal, key))

    def vertex_name(self, j: int) -> Label:
        """Return the name of the vertices of a column, for a model that has others too."""
        return Label(f"T({j})", f"T^{{({j})}}")


def _spin_label(spin: Spin) -> Label:
    """Return the label of a user's spin; a fused one lists its parts."""
    if not isinstance(spin, tuple) or not spin:
        return plain(spin)
    parts = [plain(x) if isinstance(x, tuple) else _spin_label(x) for x in spin]
    comma = "" if all(len(part.text) == 1 for part in parts) else ","
    text = comma.join(part.text for part in parts)
    if all(part.math for part in parts):
        return Label(text, comma.join(f"{{{part.math}}}" for part in parts))
    return Label(text)
