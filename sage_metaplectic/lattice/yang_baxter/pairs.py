"""Two rows that an R-matrix joins, and the tables of their Yang-Baxter equations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from math import lcm, log2
from typing import Any

from sage.structure.parent import Parent

from ...rings.sage_rings import variable_names
from ...support.arguments import collection
from ...support.report import Report, join_reports
from ..models.parameters import grid_ring
from ..models.rows import RowKind, require_stack
from ..models.tables import CROSSING_EDGES, moved_table
from ..spins import Spins, WeightTable
from . import equation
from .crossings import as_r_matrix, with_spins
from .equation import BOUNDARY, RememberedSums, Vertex, compare, placed_table, sides


class RowPair:
    """The row with z1 and the row with z2; ``top_spins`` restricts the top of their equations."""

    def __init__(self, first: RowKind, second: RowKind, top_spins: Any = None) -> None:
        require_stack(first, second, "this model and other")
        self.rows, self.period = (first, second), lcm(first.period, second.period)
        self._top_spins = None if top_spins is None else collection(top_spins, "top_spins")
        self._sums = RememberedSums()

    def prefixes(self) -> list[str]:
        """Return the names of the spectral parameters, without the indices 1 and 2."""
        kinds = [row.parameters for row in self.rows]
        return list(dict.fromkeys(kind.prefix(name) for kind in kinds for name in kind.spectral))

    def row_variables(self) -> list[str]:
        """Return the spectral parameters of the two rows, such as z1 and z2."""
        return [new for i, row in enumerate(self.rows) for _, new in row.parameters.in_row(i)]

    def column_variables(self) -> list[str]:
        """Return the parameters of the columns of one cycle, such as y1 and y2."""
        placed = (row.parameters.in_column(j) for row in self.rows for j in range(self.period))
        return list(dict.fromkeys(new for names in placed for _, new in names))

    def variables(self) -> list[str]:
        """Return the parameters of the rows and of the columns."""
        return self.row_variables() + self.column_variables()

    def ring(self, ncols: int, more: Iterable[Parent] = ()) -> Parent:
        """Return the ring of the two rows, with the constants of the rings in ``more``.

        Names such as z and z1 are no constants.
        """
        kinds = [row.parameters for row in self.rows]
        taken = {"z1", "z2", *(name for kind in kinds for name in kind.spectral)}
        others = [(ring, [x for x in variable_names(ring) if x not in taken]) for ring in more]
        indexed = [name for i, kind in enumerate(kinds) for _, name in kind.in_row(i)]
        indexed += [name for kind in kinds for j in range(ncols) for _, name in kind.in_column(j)]
        return grid_ring(kinds, indexed, others)

    def tops(self, j: int) -> Spins | None:
        """Return the spins at the top of the equations in a column, unless they are all."""
        first, _ = (row.read_tops(j, self._top_spins) for row in self.rows)  # Both must have them.
        return first

    def chosen_tops(self) -> Spins | None:
        """Return the spins at the top of the equations, unless each column has no others."""
        for j, row in product(range(self.period), self.rows):
            tops, column = self.tops(j), row.column(j)
            if tops and not (column.is_bounded and all(x in tops for x in column.vertical_spins())):
                return tops
        return None

    def require_equations(self, columns: int, entries: int) -> None:
        """Refuse equations that are too many, for R-matrices of this size."""
        tops = self.tops(0)
        entropy = self.rows[0].column(0).entropy if tops is None else log2(len(tops))
        equation.require_equations(columns, entries, entropy)

    def tables(self, j: int, ring: Parent, tops: Spins | None) -> list[WeightTable]:
        """Return T1 and T2 in a column; with ``tops``, the part that equations with these need."""
        if tops is not None:
            middle = (key[3] for row in self.rows for key in row.table(j, tops))
            tops = tuple(dict.fromkeys([*tops, *middle]))
        tables = []
        for i, row in enumerate(self.rows):
            names = dict(row.parameters.in_row(i) + row.parameters.in_column(j))
            tables.append(placed_table(row.table(j, tops), ring, names))
        return tables

    def read(self, R: Any, ncols: int = 0) -> tuple[Parent, list[WeightTable]]:
        """Return a ring for at least so many columns, and in it the R-matrices that a user gave."""
        given = list(R) if isinstance(R, list | tuple) else [R] * self.period
        if not given or len(given) % self.period:
            raise ValueError(
                f"R must be one table, or a list of one for each of the {self.period} places in "
                f"the cycle, not a list of {len(given)}"
            )
        spins = [row.horizontal_spins for row in self.rows]
        given = [x if isinstance(x, Mapping) else as_r_matrix(x) for x in given]
        tables = [with_spins(x, "R", CROSSING_EDGES, spins * 2) for x in given]
        rings = dict.fromkeys(weight.parent() for table in tables for weight in table.values())
        ring = self.ring(max(ncols, len(tables)), rings)
        if names := self.row_variables():
            advice = f"write R in the parameters of its two lines, {', '.join(names)}"
        else:
            advice = "give the model the spectral_parameter or column_parameter of these lines"
        return ring, [moved_table(table, ring, "R", advice) for table in tables]

    def sides(
        self, j: int, ring: Parent, matrices: Sequence[WeightTable], tops: Spins | None
    ) -> list[list[Vertex]]:
        """Return the two sides in a column, for the R-matrices along a cycle of columns."""
        T1, T2 = self.tables(j, ring, tops)
        return sides(matrices[j % len(matrices)], T1, T2, matrices[(j + 1) % len(matrices)], tops)

    def check_column(
        self, j: int, ring: Parent, matrices: Sequence[WeightTable], tops: Spins | None, **case: Any
    ) -> Report:
        """Check the equation in one column, which the report names by ``case``."""
        left, right = (self._sums(side, BOUNDARY) for side in self.sides(j, ring, matrices, tops))
        return compare(case, BOUNDARY, ring, left, right)

    def check(
        self, ring: Parent, matrices: Sequence[WeightTable], labels: Sequence[Any] = ()
    ) -> Report:
        """Check the equations for the R-matrices along a cycle of columns with these labels."""
        self.require_equations(len(matrices), max(map(len, matrices)))
        reports = (
            self.check_column(j, ring, matrices, self.tops(j), column=label)
            for j, label in enumerate(labels or range(len(matrices)))
        )
        return join_reports("Yang-Baxter equation RTT", reports)
