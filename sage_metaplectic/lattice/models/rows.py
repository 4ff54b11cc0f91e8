"""What a row of a model is made of. Everything that computes sees a model only as this."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import gcd, lcm
from typing import Any

from ...kernel import sizes
from ...support.arguments import collection
from ...support.limits import require_memory
from ..spins import Spin, Spins, WeightTable, read_spin
from ..transfer.vertices import Pool
from .columns import Column
from .fusion import fused_column
from .parameters import Parameters


class RowKind:
    """Parameters, horizontal spins, and a cycle of ``period`` columns that are made on demand.

    ``new_column`` takes the pool of the row's weights and a place in the cycle. A row that was
    made by fusion has ``unfused``: the row before that, and the number of columns made one.
    """

    def __init__(
        self,
        parameters: Parameters,
        horizontal_spins: Spins,
        period: int,
        new_column: Callable[[Pool, int], Column],
        unfused: tuple[RowKind, int] | None = None,
    ) -> None:
        self.parameters, self.horizontal_spins = parameters, horizontal_spins
        self.period, self.unfused = period, unfused
        self._new_column, self.pool = new_column, Pool()
        self._columns: dict[int, Column] = {}

    def column(self, j: int) -> Column:
        """Return column ``j`` of a grid, from 0 at the left."""
        j %= self.period
        return self._columns.get(j) or self._columns.setdefault(j, self._new_column(self.pool, j))

    def read_horizontal(self, spin: Any, name: str) -> Spin:
        """Return a horizontal spin that a user gave."""
        return read_spin(spin, self.horizontal_spins, name)

    def placed(self) -> list[str]:
        """Return the names of the parameters, and those that they had before fusion."""
        return self.parameters.placed() + (self.unfused[0].placed() if self.unfused else [])

    def has_spin(self, spin: object) -> bool:
        """Return whether some edge can have this spin."""
        vertical = (self.column(j).has_spin(spin) for j in range(self.period))
        return spin in self.horizontal_spins or any(vertical)

    def read_tops(self, j: int, top_spins: Any) -> Spins | None:
        """Return the spins that a user chose for the top of a column, or ``None`` for all."""
        column = self.column(j)
        if top_spins is None:
            if not column.is_bounded:
                raise ValueError(
                    "the vertical spins of a model from a rule have no bound; choose some for the "
                    "top edge, as in top_spins=range(4)"
                )
            return None
        given = collection(top_spins, "top_spins")
        if not given:
            raise ValueError("top_spins must have at least one spin")
        return tuple(dict.fromkeys(column.read_vertical(x, "each of top_spins") for x in given))

    def table(self, j: int, tops: Sequence[Spin] | None = None) -> WeightTable:
        """Return the nonzero weights of column ``j``, or those with these spins at the top."""
        return self.column(j).table(self.horizontal_spins, tops)

    def fuse(self, k: int) -> RowKind:
        """Return the row in which each ``k`` columns are made one."""
        require_memory(sizes.VERTEX * k, f"a fusion of {k} columns", "Choose a smaller k")
        parameters = self.parameters.fused(k)

        def new_column(pool: Pool, j: int) -> Column:
            parts = [self.column(j * k + m) for m in range(k)]
            names = list(map(self.parameters.in_column, range(k)))
            return fused_column(pool, parts, names, parameters.ring)

        period = self.period // gcd(self.period, k)
        return RowKind(parameters, self.horizontal_spins, period, new_column, (self, k))


def require_stack(upper: RowKind, lower: RowKind, names: str, ncols: int | None = None) -> None:
    """Refuse two rows whose vertical edges cannot be joined, in all columns or in the first few."""
    period = 0 if upper is lower else lcm(upper.period, lower.period)
    for j in range(min(period, ncols or period)):
        a, b = upper.column(j), lower.column(j)
        if not a.can_stack(b):
            raise ValueError(
                f"{names} must have the same vertical spins, but in column {j} one has "
                f"{a.example_spin()!r} and the other {b.example_spin()!r}; name and fuse them alike"
            )
