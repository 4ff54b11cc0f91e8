"""The grid of a system of ice, as blocks in which paths lie; and states from their paths."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..colors import Color
from ..models.rows import RowKind
from ..spins import Filling, Spins
from .columns import IceColumns

#: A path on a vertical edge: its block, and its color.
Path = tuple[int, Color]


class Blocks(NamedTuple):
    """A ``number`` of blocks of some columns, numbered from 0 at the right."""

    columns: IceColumns
    number: int

    def met_by(self, j: int) -> tuple[int, ...]:
        """Return the blocks that column ``j`` meets."""
        width, colors = self.columns.width, self.columns.colors
        return tuple(
            self.number - 1 - k // colors for k in range(j * width, (j + 1) * width, colors)
        )

    def occupied(self, paths: Iterable[Path]) -> Spins:
        """Return the monochrome spins of a row of vertical edges that carry these paths."""
        colors = self.columns.colors
        filled = {(self.number - 1 - block) * colors + color.index - 1 for block, color in paths}
        return tuple(int(j in filled) for j in range(self.number * colors))

    def paths(self, spins: Spins) -> list[Path]:
        """Return the paths on a row of vertical edges, from the left."""
        bits = self.columns.bits(spins)
        filled = (divmod(j, self.columns.colors) for j, bit in enumerate(bits) if bit)
        return [(self.number - 1 - block, Color(color + 1)) for block, color in filled]

    def filling(
        self, monochrome: RowKind, right: Spins, rows: Iterable[Sequence[Path]]
    ) -> Filling | None:
        """Return the state with this right side and these paths above each row, if there is one."""
        bits = [*map(self.occupied, rows), self.occupied([])]
        horizontal = []
        for end, (tops, bottoms) in zip(right, pairwise(bits), strict=True):
            row = [end]
            for j in reversed(range(len(tops))):
                moves = monochrome.column(j).moves(tops[j], row[-1])
                lefts = [left for left, bottom in moves if bottom == bottoms[j]]
                if not lefts:
                    return None
                row += lefts
            horizontal.append(tuple(row[:: -self.columns.width]))
        return tuple(horizontal), tuple(map(self.columns.grouped, bits))
