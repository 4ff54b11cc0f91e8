"""The tables of the weights of a model and of an R-matrix."""

from __future__ import annotations

from collections.abc import Callable

from ...drawing.labels import Label, formula, width
from ...drawing.layout import Caption, Crossing, Layout, Look, Panel, Vertex, corners, sides
from ...drawing.picture import require_size
from ..models.rows import RowKind
from ..spins import Spins, WeightTable
from .looks import Looks

#: A table has this many boxes across at most, and fewer if its weights are long.
_BOXES_ACROSS = 6


def weight_table(row: RowKind, j: int, tops: Spins | None, looks: Looks) -> Layout:
    """Return the layout of the Boltzmann weights of one column, or of those with these tops."""
    remedy = "take a model with fewer spins, or one that is not fused"
    vertical = len(tops) if tops else 1 << round(row.column(j).entropy)
    require_size(max(len(row.horizontal_spins), vertical) // 2, "weights", remedy)
    table = row.table(j, tops)
    require_size(len(table), "weights", remedy)
    vertex = Vertex(looks.vertex_name(j) if row.period > 1 else None)
    return _table(vertex, table, lambda key: looks.vertex(j, key))._replace(rounded=looks.rounded)


def r_table(table: WeightTable, looks: Looks) -> Layout:
    """Return the layout of the weights of an R-matrix."""
    require_size(len(table), "weights", "print the table as text")
    return _table(Crossing(), table, looks.crossing)


def _table(
    center: Vertex | Crossing, table: WeightTable, looks: Callable[[Spins], list[Look]]
) -> Layout:
    """Return a box for each entry, in rows that fit a page."""
    around = sides((0, 0)) if isinstance(center, Vertex) else corners((0, 0))
    weights = {key: formula(weight) for key, weight in table.items()}
    panels = [
        Panel({(0, 0): center, (2, 0): Caption(x), **dict(zip(around, looks(key), strict=True))})
        for key, x in weights.items()
    ] or [Panel({(0, 0): Caption(Label("no weights"))})]
    widest = max((max(2 * width(x), len(x.text)) for x in weights.values()), default=0)
    across = max(1, min(_BOXES_ACROSS, int(78 // (widest + 3))))
    return Layout([panels[k : k + across] for k in range(0, len(panels), across)], ruled=True)
