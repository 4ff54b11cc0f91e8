"""The columns of ice, their blocks, and the paths that their vertical spins stand for."""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import Any, NamedTuple

from ...support.arguments import sequence
from ..colors import Color, Scolor, named
from ..spins import Spin, Spins, read_spin

FUSIONS = ("monochrome", "color", "full")

#: A color and a scolor, a scolor, or nothing: what names a column in each of the fusions.
ColumnLabel = tuple[int, int] | int | None

#: A path on a vertical edge: its block, from 0 at the right, and its color.
Path = tuple[int, Color]


class IceColumns(NamedTuple):
    """The columns for some ``colors`` and ``n`` scolors, in one of the ``FUSIONS``."""

    colors: int
    n: int
    fusion: str = "monochrome"

    @property
    def width(self) -> int:
        """The number of monochrome columns in one of these."""
        return {"monochrome": 1, "color": self.colors, "full": self.colors * self.n}[self.fusion]

    def label(self, j: int) -> tuple[int, int]:
        """Return the color and the scolor of monochrome column ``j``, from 0 at the left."""
        return j % self.colors + 1, (-1 - j // self.colors) % self.n

    def labels(self) -> tuple[ColumnLabel, ...]:
        """Return the names by which users know the columns of one cycle."""
        if self.fusion == "monochrome":
            return tuple(map(self.label, range(self.colors * self.n)))
        return tuple(reversed(range(self.n))) if self.fusion == "color" else (None,)

    def as_label(self, column: Any) -> Any:
        """Return what a user gave for a column in the form of :meth:`labels`, if it has one."""
        if self.fusion == "full":
            return None if column == 0 else column
        if self.fusion == "color":
            return _index(column, Scolor)
        label = _indices(column)
        is_scolor_alone = self.colors == 1 and not isinstance(label, tuple)
        return (1, _index(column, Scolor)) if is_scolor_alone else label

    def pairs(self, j: int) -> list[tuple[int, int]]:
        """Return the labels of the monochrome columns that column ``j`` is made of."""
        return [self.label(j * self.width + k) for k in range(self.width)]

    def from_set(self, j: int, spin: Any, name: str) -> Any:
        """Return the fused spin that a set of colors, or of pairs, stands for; others stay."""
        if self.fusion == "monochrome" or not isinstance(spin, Set):
            return spin
        valid = self.pairs(j) if self.fusion == "full" else [c for c, _ in self.pairs(j)]
        labels = (_indices(x) if self.fusion == "full" else _index(x, Color) for x in spin)
        given = {read_spin(label, valid, f"each member of {name}") for label in labels}
        return tuple(int(label in given) for label in valid)

    def is_spin(self, spin: Any) -> bool:
        """Return whether a vertical edge can have this spin."""
        if self.fusion == "monochrome":
            return spin in (0, 1)
        return isinstance(spin, tuple) and len(spin) == self.width and set(spin) <= {0, 1}

    def paths(self, j: int, spin: Spin) -> list[tuple[Color, Scolor]]:
        """Return the color and the scolor of each path on a vertical edge of column ``j``."""
        pairs = zip(self.pairs(j), self.bits([spin]), strict=True)
        return [(Color(c), Scolor(w)) for (c, w), filled in pairs if filled]

    def bits(self, spins: Iterable[Spin]) -> Spins:
        """Return the monochrome spins of some vertical edges."""
        return tuple(spins if self.fusion == "monochrome" else (b for spin in spins for b in spin))

    def blocks(self, j: int, ncols: int) -> tuple[int, ...]:
        """Return the blocks that column ``j`` of a grid meets."""
        last = (ncols - j) * self.width - 1
        return tuple(k // self.colors for k in range(last, last - self.width, -self.colors))

    def row_of(self, paths: Iterable[Path], ncols: int) -> Spins:
        """Return the spins of a row of vertical edges that carry these paths."""
        width, length = self.width, ncols * self.width
        filled = {length - (block + 1) * self.colors + color.index - 1 for block, color in paths}
        bits = tuple(int(j in filled) for j in range(length))
        if self.fusion == "monochrome":
            return bits
        return tuple(bits[j : j + width] for j in range(0, length, width))

    def paths_on(self, row: Spins) -> list[Path]:
        """Return the paths on a row of vertical edges, from the left."""
        bits, r = self.bits(row), self.colors
        return [((len(bits) - 1 - j) // r, Color(j % r + 1)) for j, x in enumerate(bits) if x]


def _index(x: Any, kind: type[Color | Scolor]) -> Any:
    """Return the index of a color or a scolor; anything else stays as it is."""
    return spin.index if (spin := named(x, kind)) else x


def _indices(pair: Any) -> Any:
    """Return the indices of a pair of a color and a scolor; anything else stays as it is."""
    try:
        color, scolor = sequence(pair, "the pair", 2)
    except (TypeError, ValueError):
        return pair
    return _index(color, Color), _index(scolor, Scolor)
