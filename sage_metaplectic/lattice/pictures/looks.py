"""How the spins of a model look. A model that knows its paths has a subclass of its own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from typing import Any, NamedTuple

from ...drawing.labels import Label, formula, plain
from ...drawing.layout import Spin
from ...support.arguments import choice
from ..colors import Color, Scolor
from .paths import pen, read_paths, read_spins

#: The labels above a column, and that of the brace over it.
Heading = tuple[list[Label], Label | None]


class Numbering(NamedTuple):
    """Columns that are numbered from ``first`` on, starting at the left or at the right."""

    first: int
    from_the_right: bool = False


class Looks:
    """``paths`` says which of a user's spins are colored lines; ``has_spin`` knows all spins."""

    def __init__(self, paths: Any, has_spin: Callable[[Any], bool]) -> None:
        self._pens, self.has_spin = read_paths(paths, has_spin), has_spin
        self._hidden: frozenset[Any] | None = frozenset()  # None is all
        self.rounded, self.knows_paths = False, paths is not None
        self.numbering: Numbering | None = None

    def styled(self, corners: Any = None, hide: Any = None) -> Looks:
        """Return the same looks, with those of a picture's options that are given."""
        looks = copy(self)
        if corners is not None:
            looks.rounded = choice(corners, "corners", ["round", "square"]) == "round"
        if isinstance(hide, bool):
            looks._hidden = None if hide else frozenset()
        elif hide is not None:
            looks._hidden = frozenset(read_spins(hide, "hide", self.has_spin))
        return looks

    def column_numbers(self, count: int) -> Sequence[int] | None:
        """Return the numbers of so many columns from the left, if the model has its own."""
        if self.numbering is None:
            return None
        first, from_the_right = self.numbering
        return range(first, first + count)[:: -1 if from_the_right else 1]

    def hides(self, spin: Any) -> bool:
        """Return whether a spin goes without its circle."""
        return self._hidden is None or spin in self._hidden

    def require_paths(self, spins: Iterable[Any]) -> None:
        """Refuse a state with these spins if nobody has said what its paths are."""
        if not self.knows_paths and not any(self.horizontal(spin).pens for spin in set(spins)):
            raise ValueError(
                'the model does not know its paths; name their spins, as in paths=["-"]'
            )

    def horizontal(self, spin: Any) -> Spin:
        """Return the look of a spin by itself."""
        pens = self._pens(spin)
        if pens is None and isinstance(spin, Color | Scolor):
            return Spin(formula(spin), (pen(spin),), True, self.hides(spin))
        return Spin(spin_label(spin), pens or (), False, self.hides(spin))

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


def spin_label(spin: Any) -> Label:
    """Return the label of a user's spin; a fused one lists its parts."""
    if not isinstance(spin, tuple) or not spin:
        return plain(spin)
    parts = [plain(x) if isinstance(x, tuple) else spin_label(x) for x in spin]
    comma = "" if all(len(part.text) == 1 for part in parts) else ","
    text = comma.join(part.text for part in parts)
    if all(part.math for part in parts):
        return Label(text, comma.join(f"{{{part.math}}}" for part in parts))
    return Label(text)
