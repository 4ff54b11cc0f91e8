"""The columns of a vertex model: what all have, and those that are given by a table."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from math import log2
from typing import Any

from ..spins import Spin, WeightTable, read_spin
from ..transfer.vertices import Moves, Pool, VertexKind


class Column(VertexKind):
    """A kind of vertex that knows its vertical spins."""

    #: Whether there are finitely many of them.
    is_bounded = True

    #: The columns that were fused to this one, from the left.
    parts: Sequence[Column] = ()

    #: Whether the right and the bottom spin are always the left and the top one, in some order.
    keeps_spins = False

    @abstractmethod
    def vertical_spins(self) -> Sequence[Spin]:
        """Return the spins that the top and bottom edges can have."""

    def unrounded(self) -> Column:
        """Return the column whose weights are what these were before they were rounded."""
        return self

    def has_spin(self, spin: object) -> bool:
        """Return whether the top and bottom edges can have this spin."""
        return spin in self.vertical_spins()

    def read_vertical(self, spin: Any, name: str) -> Spin:
        """Return a vertical spin that a user gave."""
        return read_spin(spin, self.vertical_spins(), name)

    def example_spin(self) -> Spin:
        """Return some vertical spin."""
        return self.vertical_spins()[0]

    def table(
        self, horizontal_spins: Sequence[Spin], tops: Sequence[Spin] | None = None
    ) -> WeightTable:
        """Return all the nonzero weights, or those with one of these spins at the top."""
        return {
            (left, top, right, bottom): weight
            for top in (self.vertical_spins() if tops is None else tops)
            for right in horizontal_spins
            for (left, bottom), weight in self.moves(top, right).items()
        }

    def can_stack(self, other: Column) -> bool:
        """Return whether two columns can share an edge. A fused one takes no spins but its own."""
        if self.parts and other.parts:
            pairs = zip(self.parts, other.parts, strict=False)
            return len(self.parts) == len(other.parts) and all(a.can_stack(b) for a, b in pairs)
        if self.parts:
            return other.can_stack(self)
        if not self.is_bounded:
            return True
        shared = map(other.has_spin, self.vertical_spins())
        return all(shared) if other.parts else any(shared)


class TableColumn(Column):
    """A column whose weights are listed."""

    def __init__(self, pool: Pool, table: WeightTable) -> None:
        self._spins = tuple(dict.fromkeys(spin for key in table for spin in key[1::2]))
        super().__init__(pool, log2(len(self._spins)))
        self._table = {key: weight for key, weight in table.items() if weight}
        self._listed: dict[tuple[Spin, Spin], Moves] = {}
        for (left, top, right, bottom), weight in self._table.items():
            self._listed.setdefault((top, right), {})[left, bottom] = weight

    def vertical_spins(self) -> Sequence[Spin]:
        return self._spins

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        return self._listed.get((top, right), {})

    def table(
        self, horizontal_spins: Sequence[Spin], tops: Sequence[Spin] | None = None
    ) -> WeightTable:
        return {key: x for key, x in self._table.items() if tops is None or key[1] in tops}
