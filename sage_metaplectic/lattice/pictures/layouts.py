"""The layouts of the tables of weights of a model and of an R-matrix."""

from __future__ import annotations

from ...drawing import diagrams
from ...drawing.labels import formula
from ...drawing.layout import Layout
from ...drawing.picture import require_size
from ..models.rows import RowKind
from ..spins import Spins, WeightTable
from .looks import Looks


def weight_table(row: RowKind, j: int, tops: Spins | None, looks: Looks) -> Layout:
    """Return the layout of the Boltzmann weights of one column, or of those with these tops."""
    remedy = "take a model with fewer spins, or one that is not fused"
    vertical = len(tops) if tops else 1 << round(row.column(j).entropy)
    require_size(max(len(row.horizontal_spins), vertical) // 2, "weights", remedy)
    table = row.table(j, tops)
    require_size(len(table), "weights", remedy)
    entries = [(looks.vertex(j, key), formula(weight)) for key, weight in table.items()]
    layout = diagrams.vertex_table(entries, looks.vertex_name(j) if row.period > 1 else None)
    return layout._replace(rounded=looks.rounded)


def r_table(table: WeightTable, looks: Looks) -> Layout:
    """Return the layout of the weights of an R-matrix."""
    require_size(len(table), "weights", "print the table as text")
    return diagrams.crossing_table((looks.crossing(key), formula(w)) for key, w in table.items())
