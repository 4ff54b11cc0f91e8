"""Columns in which two spins cross or turn, with weights that depend only on their order."""

from __future__ import annotations

from collections.abc import Sequence
from math import log2

from sage.structure.element import RingElement

from ..spins import Spin
from ..transfer.vertices import Moves, Pool
from .columns import Column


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
