"""The layouts of a system's boundary and of tables of weights, as their ``picture`` asks for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...drawing import diagrams
from ...drawing.labels import formula
from ...drawing.layout import Layout
from ...drawing.picture import require_size
from ..models.rows import RowKind
from ..spins import Spins, WeightTable
from . import boundaries
from .grids import Grid, Options, Sheet
from .looks import Heading, Looks
from .margins import variables


def parameter_headings(rows: Sequence[RowKind], columns: Sequence[int]) -> list[Heading]:
    """Return the column parameters of some columns, or else their numbers."""
    kinds = dict.fromkeys(row.parameters for row in rows)
    names = ({new: None for kind in kinds for _, new in kind.in_column(j)} for j in columns)
    return [([variables(list(x), j)], None) for j, x in zip(columns, names, strict=True)]


def boundary(system: Grid, columns: Any, paths: Any, **options: Any) -> Layout:
    """Return the layout of a system's grid with only its boundary, and the weights of that."""
    for name in options.keys() - {"corners", "row_labels", "column_labels", "hide"}:
        raise TypeError(f"{name} is no option of a system's picture; a state's has more")
    sheet = Sheet(system, Options(columns, paths, grid=True, **options))
    shape, nrows = system.domain().shape, len(system.domain().rows)
    top, right, bottom, left = boundaries.edges(shape, sheet.looks)
    spins = {
        ("h", i, j): x for j, side in ((0, left), (shape.ncols, right)) for i, x in enumerate(side)
    }
    spins |= {("v", i, j): x for i, side in ((0, top), (nrows, bottom)) for j, x in enumerate(side)}
    return sheet.layout(spins.get, legend=boundaries.weights(shape, sheet.looks))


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
