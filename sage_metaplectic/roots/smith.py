"""The Smith form of a square matrix modulo n, in plain integers.

Sage's own goes through PARI, which cannot run in a worker thread, and its change of basis may
differ between releases. The order of the Whittaker functionals depends on that basis.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from .coxeter import Vector


class CyclicFactor(NamedTuple):
    """A cyclic group of this ``order``, a ``generator``, and the ``row`` that projects onto it."""

    order: int
    row: Vector
    generator: Vector


def cyclic_factors(rows: Sequence[Sequence[int]], n: int) -> tuple[CyclicFactor, ...]:
    r"""Split `\ZZ^d / \{x : Ax \equiv 0 \bmod n\}` into cyclic groups, for `A` with these rows.

    The order of each divides that of the one before it, and exceeds 1.

    EXAMPLES::

        sage: from sage_metaplectic.roots.smith import cyclic_factors
        sage: [factor.order for factor in cyclic_factors([[2, -1], [-1, 2]], 6)]
        [6, 2]
    """
    form = _Elimination(rows, n)
    factors = []
    for t in range(len(rows)):
        order = n // gcd(n, form.isolate(t))
        if order == 1:
            break
        row = tuple(entry % order for entry in form.coordinates[t])
        factors.append(CyclicFactor(order, row, tuple(form.basis[t])))
    return tuple(factors)


class _Elimination:
    """A matrix on its way to Smith form, with the new basis and the coordinates in it."""

    def __init__(self, rows: Sequence[Sequence[int]], n: int) -> None:
        self.n, self.size = n, len(rows)
        self.rows = [[entry % n for entry in row] for row in rows]
        self.basis = [[int(i == j) for j in range(self.size)] for i in range(self.size)]
        self.coordinates = [row.copy() for row in self.basis]

    def isolate(self, t: int) -> int:
        """Clear row and column ``t`` around a pivot that divides the rest, and return it."""
        rows, later = self.rows, range(t + 1, self.size)
        while pivot := self._move_least_entry(t):
            for i in later:
                self._add(rows, i, t, -(rows[i][t] // pivot))
            if any(rows[i][t] for i in later):
                continue
            for j in later:
                multiple, rows[t][j] = divmod(rows[t][j], pivot)
                self._add(self.basis, j, t, -multiple)
                self._add(self.coordinates, t, j, multiple)
            if any(rows[t][t + 1 :]):
                continue
            divisor = gcd(pivot, self.n)
            others = [i for i in later if divisor > 1 and gcd(*rows[i]) % divisor]
            if not others:
                break
            self._add(rows, t, others[0], 1)
        return pivot

    def _move_least_entry(self, t: int) -> int:
        """Bring the least non-zero entry of the remaining rows to ``(t, t)``; 0 if none is left."""
        rows = self.rows
        least = [min(filter(None, row), default=self.n) for row in rows[t:]]
        pivot = min(least)
        if pivot == self.n:
            return 0
        i = t + least.index(pivot)
        j = rows[i].index(pivot)
        rows[t], rows[i] = rows[i], rows[t]
        for row in rows:
            row[t], row[j] = row[j], row[t]
        for vectors in (self.basis, self.coordinates):
            vectors[t], vectors[j] = vectors[j], vectors[t]
        return pivot

    def _add(self, rows: list[list[int]], target: int, source: int, multiple: int) -> None:
        """Add a multiple of one row to another."""
        if multiple:
            pairs = zip(rows[target], rows[source], strict=True)
            rows[target] = [(a + multiple * b) % self.n for a, b in pairs]
