"""Sides and seams as vertices, which make a plain grid a rectangle with blank outer edges.

A side becomes one more row or column. Its vertices check the spins that they meet, and pass along
the side whatever the next ones must know: the upper spin of a cap, or the spins so far of a sum of
sides. Where rows or columns close up, every spin is paired with the one on the seam.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ..spins import Spin, Spins
from ..transfer.vertices import Moves, Pool, VertexKind
from .lattices import ONE

#: For each state of a side and each spin that it allows: the next state.
Steps = Mapping[int, Mapping[Spin, int]]

#: The spin of an edge that carries nothing.
BLANK = 0


class Border(VertexKind):
    """A vertex of a side. Without ``steps`` it takes any spin that comes."""

    def __init__(self, side: str, steps: Steps | None, on_seam: bool, pool: Pool) -> None:
        super().__init__(pool, sum(map(len, (steps or {}).values())).bit_length())
        self._side, self._steps, self._on_seam = side, steps, on_seam

    def step(self, state: int, spin: Spin) -> int | None:
        """Return the next state, or ``None`` if the spin is not allowed."""
        return BLANK if self._steps is None else self._steps.get(state, {}).get(spin)

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        along_a_row = self._side in ("top", "bottom")
        state, spin = (right, top) if along_a_row else (top, right)
        if self._side in ("top", "right"):
            options = (self._steps or {}).get(state, {}).items()
            found = [(after, (x, x) if self._on_seam else x) for x, after in options]
        elif self._on_seam and spin[:1] != spin[1:]:
            found = []
        else:
            after = self.step(state, spin[0] if self._on_seam else spin)
            found = [] if after is None else [(after, BLANK)]
        return {(a, b) if along_a_row else (b, a): ONE for a, b in found}


def borders(
    side: str, length: int, options: Iterable[Spins], on_seam: bool, pool: Pool
) -> Sequence[Border]:
    """Return the vertices for some edges that may have these spins together.

    The state of the side is the number of the spins so far, in the order of the sweep.
    """
    order = range(length)[:: -1 if side in ("top", "bottom") else 1]
    steps: list[dict[int, dict[Spin, int]]] = [{} for _ in order]
    states: dict[tuple[int, Spin], int] = {}
    for spins in options:
        state = BLANK
        for k in order[:-1]:
            after = states.setdefault((state, spins[k]), len(states) + 1)
            steps[k].setdefault(state, {})[spins[k]] = after
            state = after
        steps[order[-1]].setdefault(state, {})[spins[order[-1]]] = BLANK
    return [Border(side, found, on_seam, pool) for found in steps]


class Carrying(VertexKind):
    """A kind of vertex whose horizontal or vertical spins come after that of their seam."""

    def __init__(self, kind: VertexKind, horizontal: bool, vertical: bool) -> None:
        super().__init__(kind.pool, kind.entropy * (1 + vertical))
        self._kind, self._horizontal, self._vertical = kind, horizontal, vertical

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        across, down = self._horizontal, self._vertical
        moves = self._kind.moves(top[1] if down else top, right[1] if across else right)
        return {
            ((right[0], left) if across else left, (top[0], bottom) if down else bottom): weight
            for (left, bottom), weight in moves.items()
        }
