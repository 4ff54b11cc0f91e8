"""Lines of vertices: a row, a column, or a block that is fused.

A line is walked from its *entry* spin to its *exit* spin, and it turns the spins *before* it
into the spins *after* it. For a row these are right, left, top and bottom; for a column they
are top, bottom, right and left.

A line is the join of its two halves, and remembers what it has worked out. So equal stretches of
a grid are worked out once, and the depth of the recursion is the logarithm of the length. The
order in which it finds exits, outcomes and fillings is part of the released order of states.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cache, lru_cache
from operator import mul
from typing import Generic, TypeVar

from sage.structure.element import RingElement

from ..spins import Spin, Spins
from .vertices import VertexKind

Site = TypeVar("Site", bound=Hashable)

#: Gives the triples ``(exit, after, value)`` of a vertex, from the spins ``before`` and ``entry``.
VertexMoves = Callable[[Site, Spin, Spin], Iterable[tuple[Spin, Spin, RingElement]]]


class Lines(dict[tuple[Site, ...], "Line[Site]"]):
    """The line through each tuple of sites. Lines share the stretches that they have in common."""

    def __init__(
        self, moves: VertexMoves[Site], multiply: Callable[..., RingElement] = mul
    ) -> None:
        self.moves, self.multiply = moves, multiply

    def __missing__(self, sites: tuple[Site, ...]) -> Line[Site]:
        return self.setdefault(sites, Line(self, sites))


class Line(Generic[Site]):
    """Vertices in a line, each with a value: 1 to count fillings, or its Boltzmann weight.

    ``totals``, ``outcomes`` and ``filling`` are the methods that compute these, with a memory.
    """

    def __init__(self, lines: Lines[Site], sites: tuple[Site, ...]) -> None:
        self._lines, self._site, self._cut = lines, sites[0], len(sites) // 2
        if self._cut:
            self._first, self._second = lines[sites[: self._cut]], lines[sites[self._cut :]]
        self.totals, self.outcomes = cache(self.compute_totals), cache(self.compute_outcomes)
        self.filling = lru_cache(10**4)(self.compute_filling)

    def compute_totals(
        self, before: Spins, entry: Spin, after: Spins | None
    ) -> dict[Spin, RingElement]:
        """Return the sum over all fillings for each exit; ``after`` may be free."""
        found: dict[Spin, RingElement] = {}
        if cut := self._cut:
            head, tail = after and after[:cut], after and after[cut:]
            terms = [
                (exit, self._lines.multiply(a, b))
                for middle, a in self._first.totals(before[:cut], entry, head).items()
                for exit, b in self._second.totals(before[cut:], middle, tail).items()
            ]
        else:
            moves = self._lines.moves(self._site, before[0], entry)
            terms = [(exit, value) for exit, spin, value in moves if after in (None, (spin,))]
        for exit, value in terms:
            found[exit] = found[exit] + value if exit in found else value
        return found

    def compute_outcomes(self, before: Spins, entry: Spin, exit: Spin) -> dict[Spins, int]:
        """Return the number of fillings for each choice of spins after a line that counts."""
        if not (cut := self._cut):
            moves = self._lines.moves(self._site, before[0], entry)
            return {(spin,): 1 for end, spin, _ in moves if (end,) == (exit,)}
        near, far = before[:cut], before[cut:]
        found: dict[Spins, int] = {}
        for middle in self._first.totals(near, entry, None):
            if exit in self._second.totals(far, middle, None):
                tails = self._second.outcomes(far, middle, exit).items()
                for head, a in self._first.outcomes(near, entry, middle).items():
                    for tail, b in tails:
                        after = head + tail
                        found[after] = found.get(after, 0) + a * b
        return found

    def compute_filling(
        self, before: Spins, entry: Spin, exit: Spin, after: Spins, k: int
    ) -> Spins:
        """Return the spins that follow the entry in filling number ``k``, on a line that counts."""
        if not (cut := self._cut):
            return (exit,)
        for middle, a in self._first.totals(before[:cut], entry, after[:cut]).items():
            b = self._second.totals(before[cut:], middle, after[cut:]).get(exit, 0)
            if k < a * b:
                break
            k -= a * b
        head = self._first.filling(before[:cut], entry, middle, after[:cut], k // b)
        return head + self._second.filling(before[cut:], middle, exit, after[cut:], k % b)


def counting_lines(by_rows: bool) -> Lines[VertexKind]:
    """Return the rows, or the columns, that count their fillings."""

    def moves(kind: VertexKind, before: Spin, entry: Spin) -> list[tuple[Spin, Spin, int]]:
        if by_rows:
            return [(left, bottom, 1) for left, bottom in kind.moves(before, entry)]
        return [(bottom, left, 1) for left, bottom in kind.moves(entry, before)]

    return Lines(moves)
