"""How grids and tables of weights are laid out: their spins, rows and columns as plain data."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from sage.misc.latex import latex_variable_name

from ...drawing import diagrams
from ...drawing.labels import Label, formula, indexed, plain
from ...drawing.layout import Layout, Spin
from ...drawing.pens import Pen
from ...drawing.picture import require_size
from ...support.arguments import integer, sequence
from ..colors import Color, Scolor
from ..models.columns import has_spin, read_spin, spin_sequence

#: Of a grid with more columns than the first, so many are drawn at each end.
_MOST_COLUMNS, _END_COLUMNS = 120, 12

Rows = Sequence[Sequence[Any]]

#: Stands for the spin of an edge that has none yet; ``None`` may be a user's spin.
_UNKNOWN = object()


def is_ice(model: Any) -> bool:
    """Return whether a model's vertical edges carry colors and scolors."""
    return hasattr(model, "paths")


def _has_spin(owner: Any, spin: Any) -> bool:
    """Return whether some edge of a vertex model or an R-matrix can have this spin."""
    if isinstance(owner, dict):
        return any(spin in key for key in owner)
    vertical = (has_spin(owner._column(j), spin) for j in owner.columns())
    return spin in owner.horizontal_spins() or any(vertical)


class Looks:
    """How the spins of the models, or the R-matrix, in a picture look.

    ``paths`` lists a user's spins to draw as colored lines.
    """

    def __init__(self, owners: Sequence[Any], paths: Any) -> None:
        self._model = owners[0]
        if paths is not None and is_ice(self._model):
            raise ValueError("paths is for models of your own; ice knows its paths")
        given = () if paths is None else spin_sequence(paths, "paths")
        if given and not any(_has_spin(owner, spin) for owner in owners for spin in given):
            raise ValueError(f"paths must be a list of the model's spins, not {paths!r}")
        self._pens = {spin: Pen("color", k) for k, spin in enumerate(given, start=1)}

    def horizontal(self, spin: Any) -> Spin:
        """Return the look of a spin by itself."""
        if spin in self._pens:
            return Spin(_label(spin), (self._pens[spin],))
        if isinstance(spin, Color | Scolor):
            return Spin(formula(spin), (_pen(spin),), numbered=True)
        parts = spin if isinstance(spin, tuple) else ()
        return Spin(_label(spin), tuple(self._pens[x] for x in parts if x in self._pens))

    def vertical(self, column: Any, spin: Any) -> Spin:
        """Return the look of a vertical spin in the column with this label."""
        if not is_ice(self._model):
            return self.horizontal(spin)
        pens = tuple(_pen(x) for pair in self._model.paths(column, spin) for x in pair)
        return Spin(plain(spin), pens, numbered=True) if pens else Spin(plain("+"))

    def vertex(self, column: Any, key: Sequence[Any]) -> list[Spin]:
        """Return the looks of the left, top, right and bottom spins."""
        return [
            self.vertical(column, x) if k % 2 else self.horizontal(x) for k, x in enumerate(key)
        ]

    def crossing(self, key: Sequence[Any]) -> list[Spin]:
        """Return the looks of the spins of an R-vertex."""
        return list(map(self.horizontal, key))


def _pen(spin: Color | Scolor) -> Pen:
    """Return the pen of a color or a scolor."""
    return Pen("color" if isinstance(spin, Color) else "scolor", spin.index)


def _label(spin: Any) -> Label:
    """Return the label of a user's spin; a fused one lists its parts."""
    if not isinstance(spin, tuple) or not spin:
        return plain(spin)
    parts = [plain(x) if isinstance(x, tuple) else _label(x) for x in spin]
    comma = "" if all(len(part.text) == 1 for part in parts) else ","
    text = comma.join(part.text for part in parts)
    if all(part.math for part in parts):
        return Label(text, comma.join(f"{{{part.math}}}" for part in parts))
    return Label(text)


def _variables(names: Sequence[str], default: int) -> Label:
    """Return the label of a row or a column: its parameters, or else its number."""
    if not any(names):
        return plain(default)
    return Label(",".join(names), ",".join(map(latex_variable_name, names)))


def _headings(system: Any, shown: Sequence[int]) -> list[tuple[list[Label], Label | None]]:
    """Return the labels above each column that is shown, and that of its brace."""
    model = system.model()
    if not is_ice(model):
        kinds = dict.fromkeys(row._parameters for row in system.row_models())
        names = ([new for kind in kinds for _, new in kind.in_column(j)] for j in shown)
        return [
            ([_variables(list(dict.fromkeys(x)), j)], None)
            for j, x in zip(shown, names, strict=True)
        ]
    blocks, labels = system.blocks(), system.column_labels()

    def heading(j: int) -> tuple[list[Label], Label | None]:
        first, last = blocks[j][0], blocks[j][-1]
        if first != last:
            return [Label(f"{first}..{last}", rf"{first}\ldots{last}")], None
        scolor = [indexed("w", first % model.degree())] * (model.degree() > 1)
        if model.fusion() != "monochrome" or model.number_of_colors() == 1:
            return [plain(first), *scolor], None
        block = Label(f"block {first}", rf"\mathrm{{block}}\ {first}")
        return [indexed("c", labels[j][0]), *scolor], block

    return list(map(heading, shown))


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
    looks, labels, note = Looks(system.row_models(), paths), system.column_labels(), cache(formula)

    def across(j: int) -> list[Spin | None]:
        return [None if row[j] is _UNKNOWN else looks.horizontal(row[j]) for row in horizontal]

    def down(j: int) -> list[Spin | None]:
        return [
            None if row[j] is _UNKNOWN else looks.vertical(labels[j], row[j]) for row in vertical
        ]

    def notes(j: int) -> list[Label | None]:
        return [note(row[j]) for row in weights] if weights else [None] * system.nrows()

    rows = [_variables(names.split(", "), i) for i, names in enumerate(system.row_parameters())]
    drawn = [
        diagrams.Column(j, *heading, across(j), down(j), across(j + 1), notes(j))
        for j, heading in zip(shown, _headings(system, shown), strict=True)
    ]
    return diagrams.grid(rows, drawn, system.ncols(), inner_spins)


def boundary(system: Any, columns: Any, paths: Any) -> Layout:
    """Return the layout of a system's grid with only its boundary spins."""
    given, nrows = system.boundary(), system.nrows()
    blank = (_UNKNOWN,) * system.ncols()
    left, right = (given[side] or (_UNKNOWN,) * nrows for side in ("left", "right"))
    horizontal = [(a, *blank[1:], b) for a, b in zip(left, right, strict=True)]
    vertical = [given["top"] or blank, *[blank] * (nrows - 1), given["bottom"] or blank]
    return grid(system, horizontal, vertical, None, True, columns, paths)


def weight_table(model: Any, column: Any, paths: Any) -> Layout:
    """Return the layout of the Boltzmann weights of one column."""
    if is_ice(model):
        engine, j = model.vertex_model(), model._position(column)
    else:
        engine, j = model, read_spin(column or 0, model.columns(), "column")
    remedy = "take a model with fewer spins, or one that is not fused"
    spins = max(len(model.horizontal_spins()), 1 << round(engine._column(j).entropy))
    require_size(spins // 2, "weights", remedy)
    label, looks, table = model.columns()[j], Looks([model], paths), engine.weight_table(j)
    require_size(len(table), "weights", remedy)
    entries = [(looks.vertex(label, key), formula(weight)) for key, weight in table.items()]
    return diagrams.vertex_table(entries, _vertex_name(model, label))


def _vertex_name(model: Any, column: Any) -> Label | None:
    """Return the name of the vertices of a column, if the model has others too."""
    if len(model.columns()) == 1:
        return None
    if not is_ice(model):
        return Label(f"T({column})", f"T^{{({column})}}")
    parts = map(indexed, "cw", column) if model.fusion() == "monochrome" else [indexed("w", column)]
    text, math = ("".join(x) for x in zip(*parts, strict=True))
    return Label(text, f"T^{{{math}}}")


def r_table(table: Any, paths: Any) -> Layout:
    """Return the layout of the weights of an R-matrix."""
    require_size(len(table), "weights", "print the table as text")
    looks = Looks([table], paths)
    return diagrams.crossing_table((looks.crossing(key), formula(w)) for key, w in table.items())
