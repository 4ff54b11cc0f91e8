"""The columns of a vertex model: what all have in common, and two simple kinds."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from math import log2
from typing import Any

from sage.structure.element import RingElement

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


class ExchangeColumn(Column):
    """Spins from 0 to ``largest`` come from the left and the top, and go on straight or both turn.

    ``weights[left < top]`` has the weight of going straight, and that of turning. Equal spins have
    the weight 1. The table is not stored, since it has twice the square of the spins.
    """

    keeps_spins = True

    def __init__(self, pool: Pool, largest: int, weights: Sequence[Sequence[RingElement]]) -> None:
        super().__init__(pool, log2(largest + 1))
        self.weights, self._ordered = weights, tuple(range(largest + 1))
        self.spins = frozenset(self._ordered)

    def vertical_spins(self) -> Sequence[Spin]:
        return self._ordered

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        if top not in self.spins or right not in self.spins:
            return {}
        if top != right:
            found = {(right, top): self.weights[right < top][0]}
        else:
            found = {(left, left): self.weights[left < top][1] for left in self._ordered}
            found[top, top] = self.weights[0][0].parent().one()
        return {spins: weight for spins, weight in found.items() if weight}
