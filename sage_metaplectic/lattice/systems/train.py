"""The train argument: an R-vertex passes through two rows of a system."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...support.arguments import integer
from ..models.rows import RowKind
from ..spins import Spins
from ..weight_rings import rename, variable_names, weight_ring
from ..yang_baxter.equation import placed_table
from ..yang_baxter.pairs import RowPair
from ..yang_baxter.r_matrices import read_r_matrices
from . import sums
from .domains import Domain
from .sides import Side


def replaced(items: Sequence[Any], i: int, upper: Any, lower: Any) -> tuple[Any, ...]:
    """Return ``items`` with new entries for the rows ``i`` and ``i + 1``, which count from 1."""
    return (*items[: i - 1], upper, lower, *items[i + 1 :])


def row_pairs(i: Any, nrows: int) -> Sequence[int]:
    """Return the upper row of the pair that a user chose, or of every pair."""
    return range(1, nrows) if i is None else [integer(i, "i", minimum=1, maximum=nrows - 1)]


def train_case(domain: Domain, R: Any, i: int) -> tuple[dict[str, Any], Any, Any]:
    """Return the partition functions with R attached to the left, and to the right, of two rows."""
    shape, rows = domain.shape, domain.rows
    left, right = shape.side("left").spins(), shape.side("right").spins()
    if left is None or right is None or shape.closed()[0]:
        raise ValueError("the train argument needs a system whose left and right sides are fixed")
    if shape.parameters:
        raise ValueError("the train argument needs the rows' own parameters; leave out parameters=")
    pair = RowPair(rows[i - 1], rows[i])
    r_ring, tables = read_r_matrices(R, pair)
    first, last = tables[0], tables[shape.ncols % len(tables)]

    onto_rows = {f"{z}{k + 1}": f"{z}{i + k}" for z in pair.prefixes() for k in (0, 1)}
    exchange = {f"{z}{i + k}": f"{z}{i + 1 - k}" for z in pair.prefixes() for k in (0, 1)}
    constants = [name for name in variable_names(r_ring) if name not in onto_rows]
    names = [*variable_names(domain.ring), *constants, *sorted(exchange)]
    ring = weight_ring([domain.ring, r_ring], names)

    def partition_function(rows: Sequence[RowKind], left: Spins, right: Spins, names: Any) -> Any:
        sides = shape.with_sides(left=Side.of(left, len(rows)), right=Side.of(right, len(rows)))
        return rename(sums.partition_function(Domain(rows, sides)), ring, names)

    attached_left = attached_right = ring.zero()
    for (sw, nw, ne, se), weight in placed_table(first, ring, onto_rows.items()).items():
        if (nw, sw) == left[i - 1 : i + 1]:
            attached_left += weight * partition_function(rows, replaced(left, i, ne, se), right, {})
    swapped = replaced(rows, i, rows[i], rows[i - 1])
    for (sw, nw, ne, se), weight in placed_table(last, ring, onto_rows.items()).items():
        if (ne, se) == right[i - 1 : i + 1]:
            others = replaced(right, i, nw, sw)
            attached_right += weight * partition_function(swapped, left, others, exchange)
    return {"i": i, "left": left, "right": right}, attached_left, attached_right
