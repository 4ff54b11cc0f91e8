"""How grids and tables of weights are laid out: their spins, rows and columns as plain data."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from sage.misc.latex import latex_variable_name

from ...drawing import diagrams
from ...drawing.labels import Label, formula, plain
from ...drawing.layout import Layout, Spin
from ...drawing.picture import require_size
from ...support.arguments import integer, sequence
from ..models.rows import RowKind
from ..spins import Spins, WeightTable
from .looks import Heading, Looks

#: Of a grid with more columns than the first, so many are drawn at each end.
_MOST_COLUMNS, _END_COLUMNS = 120, 12

Rows = Sequence[Sequence[Any]]

#: Stands for the spin of an edge that has none yet; ``None`` may be a user's spin.
_UNKNOWN = object()


def _variables(names: Sequence[str], default: int) -> Label:
    """Return the label of a row or a column: its parameters, or else its number."""
    if not any(names):
        return plain(default)
    return Label(",".join(names), ",".join(map(latex_variable_name, names)))


def parameter_headings(rows: Sequence[RowKind], columns: Sequence[int]) -> list[Heading]:
    """Return the column parameters of some columns, or else their numbers."""
    kinds = dict.fromkeys(row.parameters for row in rows)
    names = ({new: None for kind in kinds for _, new in kind.in_column(j)} for j in columns)
    return [([_variables(list(x), j)], None) for j, x in zip(columns, names, strict=True)]


def _shown_columns(count: int, columns: Any) -> Sequence[int]:
    """Return the columns to draw, in order."""
    if columns is None:
        if count <= _MOST_COLUMNS:
            return range(count)
        return [*range(_END_COLUMNS), *range(count - _END_COLUMNS, count)]
    given = sequence(columns, "columns")
    if not given:
        raise ValueError("columns must name at least one column")
    return sorted({integer(j, "each entry of columns", -count, count - 1) % count for j in given})


def grid(
    system: Any,
    horizontal: Rows,
    vertical: Rows,
    weights: Rows | None,
    inner_spins: bool,
    columns: Any,
    paths: Any,
) -> Layout:
    """Return the layout of a system's grid with these spins, and these weights at its vertices."""
    shown = _shown_columns(system.ncols(), columns)
    require_size(len(shown) * system.nrows(), "vertices", "choose some with columns=range(a, b)")
    looks, note = system.model().looks(system.domain().rows, paths), cache(formula)

    def across(j: int) -> list[Spin | None]:
        return [None if row[j] is _UNKNOWN else looks.horizontal(row[j]) for row in horizontal]

    def down(j: int) -> list[Spin | None]:
        return [None if row[j] is _UNKNOWN else looks.vertical(j, row[j]) for row in vertical]

    def notes(j: int) -> list[Label | None]:
        return [note(row[j]) for row in weights] if weights else [None] * system.nrows()

    rows = [_variables(names.split(", "), i) for i, names in enumerate(system.row_parameters())]
    drawn = [
        diagrams.Column(j, labels, brace, across(j), down(j), across(j + 1), notes(j))
        for j, (labels, brace) in zip(shown, system.headings(shown), strict=True)
    ]
    return diagrams.grid(rows, drawn, system.ncols(), inner_spins)


def boundary(system: Any, columns: Any, paths: Any) -> Layout:
    """Return the layout of a system's grid with only its boundary spins."""
    shape, nrows = system.domain().shape, system.nrows()
    given = {name: shape.side(name).spins() for name in ("top", "right", "bottom", "left")}
    blank = (_UNKNOWN,) * system.ncols()
    left, right = (given[side] or (_UNKNOWN,) * nrows for side in ("left", "right"))
    horizontal = [(a, *blank[1:], b) for a, b in zip(left, right, strict=True)]
    vertical = [given["top"] or blank, *[blank] * (nrows - 1), given["bottom"] or blank]
    return grid(system, horizontal, vertical, None, True, columns, paths)


def weight_table(row: RowKind, j: int, tops: Spins | None, looks: Looks) -> Layout:
    """Return the layout of the Boltzmann weights of one column, or of those with these tops."""
    remedy = "take a model with fewer spins, or one that is not fused"
    vertical = len(tops) if tops else 1 << round(row.column(j).entropy)
    require_size(max(len(row.horizontal_spins), vertical) // 2, "weights", remedy)
    table = row.table(j, tops)
    require_size(len(table), "weights", remedy)
    entries = [(looks.vertex(j, key), formula(weight)) for key, weight in table.items()]
    return diagrams.vertex_table(entries, looks.vertex_name(j) if row.period > 1 else None)


def r_table(table: WeightTable, looks: Looks) -> Layout:
    """Return the layout of the weights of an R-matrix."""
    require_size(len(table), "weights", "print the table as text")
    return diagrams.crossing_table((looks.crossing(key), formula(w)) for key, w in table.items())
