"""The train argument: an R-vertex passes through two rows of a system."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...support.arguments import integer
from ...support.report import Report
from ..models.parameters import grid_ring, stem
from ..weight_rings import common_ring, rename, variable_names
from .equation import placed_table
from .r_matrices import read_r_matrices


def replaced(items: Sequence[Any], i: int, upper: Any, lower: Any) -> tuple[Any, ...]:
    """Return ``items`` with new entries for the rows ``i`` and ``i + 1``, which count from 1."""
    return (*items[: i - 1], upper, lower, *items[i + 1 :])


def row_pairs(i: Any, nrows: int) -> Sequence[int]:
    """Return the upper row of the pair that a user chose, or of every pair."""
    return range(1, nrows) if i is None else [integer(i, "i", minimum=1, maximum=nrows - 1)]


def train_case(system: Any, R: Any, i: int) -> tuple[dict[str, Any], Any, Any]:
    """Return the partition functions with R attached to the left, and to the right, of two rows."""
    top, right, bottom, left = system.boundary().values()
    if left is None or right is None:
        raise ValueError("the train argument needs a system whose left and right sides are fixed")
    models, ncols = system._vertex_models(), system.ncols()
    upper, lower = models[i - 1 : i + 1]
    r_ring, tables = read_r_matrices(R, *upper._two_rows(lower))
    first, last = tables[0], tables[ncols % len(tables)]

    stems = {stem(name) for model in (upper, lower) for name in model._parameters.spectral}
    onto_rows = {f"{z}{k + 1}": f"{z}{i + k}" for z in stems for k in (0, 1)}
    exchange = {f"{z}{i + k}": f"{z}{i + 1 - k}" for z in stems for k in (0, 1)}
    ring = grid_ring((model._parameters for model in models), ncols, [r_ring])
    ring = common_ring([ring], [*variable_names(ring), *sorted(exchange)])

    def partition_function(rows: Any, left: Any, right: Any, renaming: dict[str, str]) -> Any:
        other = rows[0].system(top, right, bottom, left, rows=rows, columns=ncols)
        return rename(other.partition_function(), ring, renaming)

    attached_left = attached_right = ring.zero()
    for (sw, nw, ne, se), weight in placed_table(first, ring, onto_rows.items()).items():
        if (nw, sw) == left[i - 1 : i + 1]:
            attached_left += weight * partition_function(
                models, replaced(left, i, ne, se), right, {}
            )
    swapped = replaced(models, i, lower, upper)
    for (sw, nw, ne, se), weight in placed_table(last, ring, onto_rows.items()).items():
        if (ne, se) == right[i - 1 : i + 1]:
            attached_right += weight * partition_function(
                swapped, left, replaced(right, i, nw, sw), exchange
            )
    return {"i": i, "left": left, "right": right}, attached_left, attached_right


class TrainArgument:
    """The train argument, for systems."""

    def check_train_argument(self: Any, R: Any, i: Any = None) -> Report:
        """Check that R may stand at either end of the rows i and i + 1.

        This follows from the Yang-Baxter equation, one column at a time. Here both sides are
        computed as partition functions, with the left and right boundary of this system.

        INPUT:

        - ``R`` -- as for :meth:`VertexModel.check_yang_baxter`
        - ``i`` -- the upper row, from 1; by default each in turn

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z, t = polygens(QQ, "z, t")
            sage: M = VertexModel({"++++": 1, "----": z, "+-+-": t, "-+-+": z,
            ....:                  "-++-": (1 + t) * z, "+--+": 1}, z)
            sage: S = M.system(top="-+--", right="---", bottom="++++", left="+++")
            sage: S.check_train_argument(M.solve_yang_baxter()[0])
            Train argument: holds in 2 cases
        """
        cases = (train_case(self, R, k) for k in row_pairs(i, self.nrows()))
        return Report.compare("Train argument", cases)
