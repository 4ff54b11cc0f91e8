"""Lines of vertices: a row, a column, or a block that is fused.

A line is walked from its *entry* spin to its *exit* spin, and it turns the spins *before* it
into the spins *after* it. For a row these are right, left, top and bottom; for a column they
are top, bottom, right and left.

A line is the join of its two halves, and remembers what it has worked out. So equal stretches of
a grid are worked out once, and the depth of the recursion is the logarithm of the length.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from operator import mul
from typing import Any, Generic, TypeVar

from ..spins import Spin, Spins
from .vertices import VertexKind

Site = TypeVar("Site", bound=Hashable)

#: Gives the triples ``(exit, after, value)`` of a vertex, from the spins ``before`` and ``entry``.
VertexMoves = Callable[[Site, Spin, Spin], Iterable[tuple[Spin, Spin, Any]]]


class Line:
    """Vertices in a line, each with a value: 1 to count fillings, or its Boltzmann weight."""

    __slots__ = ("_outcomes", "_totals", "length")

    def __init__(self, length: int) -> None:
        self.length = length
        self._totals: dict[tuple[Spins, Spin, Spins | None], dict[Spin, Any]] = {}
        self._outcomes: dict[tuple[Spins, Spin, Spin], dict[Spins, Any]] = {}

    def totals(self, before: Spins, entry: Spin, after: Spins | None) -> dict[Spin, Any]:
        """Return the sum over all fillings for each exit; ``after`` may be free."""
        key = before, entry, after
        found = self._totals.get(key)
        if found is None:
            found = self._totals[key] = self.compute_totals(*key)
        return found

    def outcomes(self, before: Spins, entry: Spin, exit: Spin) -> dict[Spins, Any]:
        """Return the number of fillings for each choice of spins after a line that counts."""
        key = before, entry, exit
        found = self._outcomes.get(key)
        if found is None:
            found = self._outcomes[key] = self.compute_outcomes(*key)
        return found

    def compute_totals(self, before: Spins, entry: Spin, after: Spins | None) -> dict[Spin, Any]:
        """Return :meth:`totals`, without remembering it."""
        raise NotImplementedError

    def compute_outcomes(self, before: Spins, entry: Spin, exit: Spin) -> dict[Spins, Any]:
        """Return :meth:`outcomes`, without remembering it."""
        raise NotImplementedError

    def filling(self, before: Spins, entry: Spin, exit: Spin, after: Spins, k: int) -> Spins:
        """Return the spins that follow the entry in filling number ``k``, on a line that counts."""
        raise NotImplementedError


class _Vertex(Line, Generic[Site]):
    """A line of one vertex."""

    __slots__ = ("_moves", "_site")

    def __init__(self, moves: VertexMoves[Site], site: Site) -> None:
        super().__init__(1)
        self._moves, self._site = moves, site

    def compute_totals(self, before: Spins, entry: Spin, after: Spins | None) -> dict[Spin, Any]:
        found: dict[Spin, Any] = {}
        for exit, spin, value in self._moves(self._site, before[0], entry):
            if after is None or after == (spin,):
                found[exit] = found[exit] + value if exit in found else value
        return found

    def compute_outcomes(self, before: Spins, entry: Spin, exit: Spin) -> dict[Spins, Any]:
        moves = self._moves(self._site, before[0], entry)
        return {(spin,): value for end, spin, value in moves if (end,) == (exit,)}

    def filling(self, before: Spins, entry: Spin, exit: Spin, after: Spins, k: int) -> Spins:
        return (exit,)


class _Join(Line):
    """One line followed by another."""

    __slots__ = ("_fillings", "_first", "_multiply", "_second")

    def __init__(self, first: Line, second: Line, multiply: Callable[[Any, Any], Any]) -> None:
        super().__init__(first.length + second.length)
        self._first, self._second, self._multiply = first, second, multiply
        self._fillings: dict[tuple[Any, ...], Spins] = {}

    def compute_totals(self, before: Spins, entry: Spin, after: Spins | None) -> dict[Spin, Any]:
        cut = self._first.length
        head, tail = (None, None) if after is None else (after[:cut], after[cut:])
        found: dict[Spin, Any] = {}
        for middle, a in self._first.totals(before[:cut], entry, head).items():
            for exit, b in self._second.totals(before[cut:], middle, tail).items():
                value = self._multiply(a, b)
                found[exit] = found[exit] + value if exit in found else value
        return found

    def compute_outcomes(self, before: Spins, entry: Spin, exit: Spin) -> dict[Spins, Any]:
        cut = self._first.length
        near, far = before[:cut], before[cut:]
        found: dict[Spins, Any] = {}
        for middle in self._first.totals(near, entry, None):
            if exit in self._second.totals(far, middle, None):
                tails = self._second.outcomes(far, middle, exit).items()
                for head, a in self._first.outcomes(near, entry, middle).items():
                    for tail, b in tails:
                        after = head + tail
                        found[after] = found.get(after, 0) + a * b
        return found

    def filling(self, before: Spins, entry: Spin, exit: Spin, after: Spins, k: int) -> Spins:
        key = before, entry, exit, after, k
        if key in self._fillings:
            return self._fillings[key]
        cut = self._first.length
        for middle, a in self._first.totals(before[:cut], entry, after[:cut]).items():
            b = self._second.totals(before[cut:], middle, after[cut:]).get(exit, 0)
            if k < a * b:
                found = self._first.filling(before[:cut], entry, middle, after[:cut], k // b)
                found += self._second.filling(before[cut:], middle, exit, after[cut:], k % b)
                if key[-1] == 0:  # The others may be too many to keep.
                    self._fillings[key] = found
                return found
            k -= a * b
        raise IndexError("the line has too few fillings")


class Lines(dict[tuple[Site, ...], Line]):
    """The line through each tuple of sites. Lines share the stretches that they have in common."""

    def __init__(self, moves: VertexMoves[Site], multiply: Callable[[Any, Any], Any] = mul) -> None:
        self._moves, self._multiply = moves, multiply

    def __missing__(self, sites: tuple[Site, ...]) -> Line:
        if len(sites) == 1:
            return self.setdefault(sites, _Vertex(self._moves, sites[0]))
        cut = len(sites) // 2
        return self.setdefault(sites, _Join(self[sites[:cut]], self[sites[cut:]], self._multiply))


def counting_lines(by_rows: bool) -> Lines[VertexKind]:
    """Return the rows, or the columns, that count their fillings."""

    def moves(kind: VertexKind, before: Spin, entry: Spin) -> list[tuple[Spin, Spin, int]]:
        if by_rows:
            return [(left, bottom, 1) for left, bottom in kind.moves(before, entry)]
        return [(bottom, left, 1) for left, bottom in kind.moves(entry, before)]

    return Lines(moves)
