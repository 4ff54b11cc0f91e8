"""The kinds of column of a vertex model: given by a table, or fused from others."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from itertools import product
from math import log2
from typing import Any

from ...support.arguments import sequence
from ...support.limits import require_memory
from ..transfer.lines import Lines, Products, Spin, Spins
from ..weight_rings import rename
from .parameters import Renaming

#: Nonzero weights, by ``(left, top, right, bottom)``.
Table = Mapping[tuple[Spin, Spin, Spin, Spin], Any]

#: The nonzero weights with a given top and right spin, by ``(left, bottom)``.
Moves = dict[tuple[Spin, Spin], Any]

#: The memory that an entry of a table takes, with all that is kept on the way to it.
_BYTES_PER_ENTRY = 4000


class Column(ABC):
    """The vertices that a column allows, and their weights.

    The engine asks only what can follow a top and a right spin, so that a column never has to
    list its spins. ``entropy`` is the logarithm to base 2 of the number of vertical spins.
    """

    def __init__(self, entropy: float) -> None:
        self.entropy = entropy
        self._moves: dict[tuple[Spin, Spin], Moves] = {}
        self._placed: dict[tuple[Spin, Spin, Any, Renaming], Moves] = {}

    @abstractmethod
    def vertical_spins(self) -> Sequence[Spin]:
        """Return the spins that the top and bottom edges can have."""

    @abstractmethod
    def _find_moves(self, top: Spin, right: Spin) -> Moves:
        """Return :meth:`moves`, without remembering it."""

    def moves(self, top: Spin, right: Spin) -> Moves:
        """Return the nonzero weights with these spins, by ``(left, bottom)``."""
        if (top, right) not in self._moves:
            self._moves[top, right] = self._find_moves(top, right)
        return self._moves[top, right]

    def placed_moves(self, top: Spin, right: Spin, ring: Any, renaming: Renaming) -> Moves:
        """Return :meth:`moves` in ``ring``, with the names that the parameters have at a vertex."""
        key = top, right, ring, renaming
        if key not in self._placed:
            moves, names = self.moves(top, right).items(), dict(renaming)
            self._placed[key] = {
                spins: ring.one() if weight.is_one() else rename(weight, ring, names)
                for spins, weight in moves
            }
        return self._placed[key]

    def weight(self, left: Spin, top: Spin, right: Spin, bottom: Spin) -> Any:
        """Return the weight of a vertex, or ``None`` if it is zero."""
        return self.moves(top, right).get((left, bottom))

    def read_vertical(self, spin: Any, name: str) -> Spin:
        """Return a vertical spin that a user gave."""
        return read_spin(spin, self.vertical_spins(), name)

    def example_spin(self) -> Spin:
        """Return some vertical spin."""
        return self.vertical_spins()[0]

    def table(self, horizontal_spins: Sequence[Spin]) -> Table:
        """Return all the nonzero weights."""
        return {
            (left, top, right, bottom): weight
            for top in self.vertical_spins()
            for right in horizontal_spins
            for (left, bottom), weight in self.moves(top, right).items()
        }


class TableColumn(Column):
    """A column whose weights are listed."""

    def __init__(self, table: Table) -> None:
        self._spins = tuple(dict.fromkeys(spin for key in table for spin in key[1::2]))
        super().__init__(log2(len(self._spins)))
        self._table = {key: weight for key, weight in table.items() if weight}
        for (left, top, right, bottom), weight in self._table.items():
            self._moves.setdefault((top, right), {})[left, bottom] = weight

    def vertical_spins(self) -> Sequence[Spin]:
        return self._spins

    def _find_moves(self, top: Spin, right: Spin) -> Moves:
        return {}

    def table(self, horizontal_spins: Sequence[Spin]) -> Table:
        return dict(self._table)


class FusedColumn(Column):
    """Columns made one. A spin is a tuple of theirs, and a weight is a partition function.

    ``parts`` lists the columns from the left, each with the names of its parameters in ``ring``.
    """

    def __init__(self, parts: Sequence[tuple[Column, Renaming]], ring: Any) -> None:
        self._parts = [column for column, _ in parts]
        super().__init__(sum(column.entropy for column in self._parts))
        self._weights = weighted_lines(ring, by_rows=True)[tuple(reversed(parts))]
        self._counts = counting_lines(by_rows=True)[tuple(reversed(self._parts))]

    def _require_table(self, bits: float, what: str) -> None:
        """Refuse to list 2^bits spins or vertices if they would not fit."""
        require_memory(
            (_BYTES_PER_ENTRY + 16 * len(self._parts)) << min(round(bits), 10**4),
            f"a table of the 2^{bits:.3g} {what} of a fused column",
            "Fuse fewer columns: partition functions and Yang-Baxter equations carry over",
        )

    def vertical_spins(self) -> Sequence[Spin]:
        self._require_table(self.entropy, "spins")
        return list(product(*(column.vertical_spins() for column in self._parts)))

    def _find_moves(self, top: Spin, right: Spin) -> Moves:
        ways = self._counts.totals(top[::-1], right, None)
        self._require_table(min(log2(1 + sum(ways.values())), 1 + self.entropy), "vertices")
        candidates = [
            (left, bottom[::-1])
            for left in ways
            for bottom in self._counts.compute_outcomes(top[::-1], right, left)
        ]
        weights = {key: self.weight(key[0], top, right, key[1]) for key in candidates}
        return {key: weight for key, weight in weights.items() if weight is not None}

    def weight(self, left: Spin, top: Spin, right: Spin, bottom: Spin) -> Any:
        return self._weights.compute_totals(top[::-1], right, bottom[::-1]).get(left) or None

    def read_vertical(self, spin: Any, name: str) -> Spin:
        if not isinstance(spin, tuple | list | str) or len(spin) != len(self._parts):
            raise ValueError(
                f"{name} must be a tuple of {len(self._parts)} vertical spins, one for each "
                f"column that was fused, such as ({listed(self.example_spin())}), not {spin!r}"
            )
        pairs = zip(self._parts, spin, strict=True)
        return tuple(column.read_vertical(part, f"each part of {name}") for column, part in pairs)

    def example_spin(self) -> Spin:
        return tuple(column.example_spin() for column in self._parts)


def has_spin(column: Column, spin: Spin) -> bool:
    """Return whether the vertical edges of a column can have this spin."""
    if not isinstance(column, FusedColumn):
        return spin in column.vertical_spins()
    parts = column._parts
    return isinstance(spin, tuple) and len(spin) == len(parts) and all(map(has_spin, parts, spin))


def can_stack(a: Column, b: Column) -> bool:
    """Return whether two columns can share an edge. A fused one takes no spins but its own."""
    if not isinstance(a, FusedColumn):
        enough = all if isinstance(b, FusedColumn) else any
        return enough(has_spin(b, spin) for spin in a.vertical_spins())
    if not isinstance(b, FusedColumn):
        return can_stack(b, a)
    return len(a._parts) == len(b._parts) and all(map(can_stack, a._parts, b._parts))


def counting_lines(by_rows: bool) -> Lines[Column]:
    """Return the rows, or the columns, that count their fillings."""

    def moves(column: Column, before: Spin, entry: Spin) -> list[tuple[Spin, Spin, int]]:
        if by_rows:
            return [(left, bottom, 1) for left, bottom in column.moves(before, entry)]
        return [(bottom, left, 1) for left, bottom in column.moves(entry, before)]

    return Lines(moves)


def weighted_lines(ring: Any, by_rows: bool) -> Lines[tuple[Column, Renaming]]:
    """Return the rows, or the columns, that add up the weights of their fillings in ``ring``."""

    def moves(site: tuple[Column, Renaming], before: Spin, entry: Spin) -> list[Any]:
        top, right = (before, entry) if by_rows else (entry, before)
        found = site[0].placed_moves(top, right, ring, site[1]).items()
        return [(*(spins if by_rows else spins[::-1]), weight) for spins, weight in found]

    return Lines(moves, Products(ring.one()))


def listed(items: Sequence[Any]) -> str:
    """Return items as an error message lists them: all, or the first and last of very many."""
    if len(items) > 40:
        return f"{listed(items[:12])}, ..., {items[-1]!r}"
    return ", ".join(map(repr, items))


def read_spin(spin: Any, valid: Sequence[Spin], name: str) -> Spin:
    """Return the one of the ``valid`` spins that a user gave; the error lists them."""
    try:
        return valid[valid.index(spin)]
    except ValueError:
        raise ValueError(f"{name} must be one of {listed(valid)}, not {spin!r}") from None


def spin_sequence(spins: Any, name: str, length: int | None = None) -> Spins:
    """Return the entries of a sequence of spins, or the characters of a string such as "+-+"."""
    return sequence(list(spins) if isinstance(spins, str) else spins, name, length)
