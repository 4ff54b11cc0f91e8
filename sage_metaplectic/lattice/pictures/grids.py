"""The grid of a system in a picture: its columns, labels and outline, whatever its edges carry."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from sage.misc.latex import LatexExpr, latex_variable_name
from sage.structure.element import RingElement

from ...drawing import diagrams
from ...drawing.labels import Label, formula, joined, plain
from ...drawing.layout import Look, Panel
from ...drawing.pens import RULE, SEAM
from ...drawing.picture import MAX_SIZE, require_size
from ...support.arguments import integer, sequence
from ..models.model import Model, model_looks
from ..models.rows import RowKind
from ..spins import Spin, Spins, spin_sequence
from ..systems.conditions import SIDES
from ..systems.domains import Domain
from .boundaries import Boundary
from .looks import Heading
from .options import Options
from .sheets import Content, Sheet

#: Of a grid with more columns than the first, so many are drawn at each end.
_MOST_COLUMNS, _END_COLUMNS = 120, 12

#: The most vertices of a picture that has only paths.
_MOST_BARE = 250_000

#: The sides, in the order in which drawings number them.
_CLOCKWISE = ("left", "top", "right", "bottom")


def _shown_columns(count: int, columns: Any, bare: bool) -> Sequence[int]:
    """Return the columns to draw, in order."""
    if columns is None:
        if bare or count <= _MOST_COLUMNS:
            return range(count)
        return [*range(_END_COLUMNS), *range(count - _END_COLUMNS, count)]
    given = sequence(columns, "columns")
    if not given:
        raise ValueError("columns must name at least one column")
    return sorted({integer(j, "each entry of columns", -count, count - 1) % count for j in given})


def _parameter_label(parameters: Sequence[str | RingElement], number: int) -> Label:
    """Return the label of a row or a column: its parameters or their values, or its number."""
    labels = [
        Label(x, latex_variable_name(x)) if isinstance(x, str) else formula(x) for x in parameters
    ]
    return joined(labels) if labels else plain(number)


def _read_labels(given: Any, name: str, count: int) -> list[Label | None]:
    """Return a user's labels. Only an element of a ring or a ``LatexExpr`` is mathematics."""
    if given is False:
        return [None] * count
    return list(map(_own_label, spin_sequence(given, name, count)))


def _own_label(x: Any) -> Label | None:
    """Return one label of a user's."""
    if x is None:
        return None
    return formula(x) if isinstance(x, RingElement | LatexExpr) else plain(x)


def row_kinds(domain: Domain) -> list[RowKind]:
    """Return the kinds of the rows of a grid, and those of its other vertices."""
    return [*domain.rows, *domain.outline.others.values()]


class GridSheet(Sheet):
    """A grid whose spins look as in a ``model``. A ``heading`` may say what is above a column."""

    to_scale = False

    def __init__(
        self,
        domain: Domain,
        model: Model,
        options: Options,
        heading: Callable[[int], Heading] | None = None,
    ) -> None:
        self.domain, self._options, self._heading = domain, options, heading or self._parameters
        nrows, ncols = domain.size
        looks = model_looks(model, row_kinds(domain), options.paths)
        is_large = nrows * len(_shown_columns(ncols, None, False)) > MAX_SIZE
        is_large |= min(nrows, ncols) > _MOST_COLUMNS
        bare = options.is_bare(is_large and options.columns is None and looks.knows_paths)
        bare = bare and any(domain.outline.rows)
        self._shown = _shown_columns(ncols, options.columns, bare)
        size, remedy = len(self._shown) * nrows, "choose some with columns=range(a, b)"
        if bare:
            require_size(size, "vertices as paths alone", remedy, _MOST_BARE)
        else:
            remedy += ", or draw a state's paths alone with paths=[...] and grid=False"
            require_size(size, "vertices", remedy)
        super().__init__(domain, looks, options, bare)
        self._vertical = lru_cache(maxsize=None, typed=True)(self.looks.vertical)
        outline = domain.outline
        self._ends = {side: list(map(outline.name, outline.ends(side))) for side in SIDES}

    def number(self, edge: Any) -> int:
        (letter, i, j), size = edge, self.domain.size
        return size.vertical(i, j) if letter == "v" else size.horizontal(i, j)

    def look(self, edge: Any, spin: Spin) -> Look:
        return self._vertical(edge[2], spin) if edge[0] == "v" else self._horizontal(spin)

    def vertex_weights(self, spins: Spins) -> Mapping[Hashable, RingElement]:
        rows = enumerate(self.domain.vertex_weights(spins))
        return {(i, j): x for i, row in rows for j, x in enumerate(row) if x is not None}

    def describe(self, boundary: Boundary) -> None:
        shape = self.domain.shape
        for name in SIDES:
            starts, ends = defaultdict(list), self._ends[name]
            for condition in shape.side(name):
                form, _, places, options, _ = condition
                if form != "caps":
                    boundary.restrict([ends[k] for _, k in places], options)
                if form in ("caps", "table") or condition.is_weighted():
                    starts[options].append(places[0][1])
            for options, firsts in starts.items():
                is_part = shape.side(name)[0].form == "edge" and len(firsts) < len(ends)
                title = f"{name}{firsts}" if is_part else name
                title = f"{name} caps" if shape.caps(name) else title
                boundary.explain(title, ends[firsts[0] :], options)
        boundary.explain("twist of the rows", self._ends["left"], shape.twists[0])
        boundary.explain("twist of the columns", self._ends["top"], shape.twists[1])
        alike = defaultdict(list)
        for _, _, ends, options, _ in shape.joins:
            alike[ends[0][0], ends[1][0], options].append(ends)
        for (one, other, options), pairs in alike.items():
            firsts, seconds = ([pair[k][1] for pair in pairs] for k in (0, 1))
            edges = [self._ends[side][k] for side, k in pairs[0]]
            boundary.explain(f"{one}{firsts}, {other}{seconds}", edges, options)

    def _row_labels(self) -> Sequence[Label | None]:
        """Return the label of each row."""
        given, nrows = self._options.row_labels, self.domain.size.nrows
        if given is not None or self.bare:
            return _read_labels(False if given is None else given, "row_labels", nrows)
        return [_parameter_label([x for _, x in self.domain.in_row(i)], i) for i in range(nrows)]

    def _parameters(self, j: int) -> Heading:
        """Return the parameters of a column as its heading, or else its number."""
        rows = {kind: i for i, kind in enumerate(self.domain.rows)}.values()
        names = {x: None for i in rows for _, x in self.domain.in_column(i, j)}
        return [_parameter_label(list(names), j)], None

    def _headings(self) -> list[Heading]:
        """Return what stands above each column that is shown."""
        given, ncols = self._options.column_labels, self.domain.size.ncols
        if given is None and self.bare:
            given = False
        elif given is None and self.looks.numbering:
            given = self.looks.numbering.of(ncols)
        elif given is None:
            return list(map(self._heading, self._shown))
        labels = _read_labels(given, "column_labels", ncols)
        return [([x] if (x := labels[j]) else [], None) for j in self._shown]

    def panel(self, content: Content) -> Panel:
        shape, number = self.domain.shape, _CLOCKWISE.index
        tied = [join.places for join in shape.joins]
        for side in (side for side in SIDES if shape.caps(side) is not None):
            tied += [((side, i), (side, i + 1)) for i in range(0, len(self._ends[side]), 2)]
        open_rim = RULE if self.bare else None
        first, second = (SEAM if is_closed else open_rim for is_closed in shape.closed())
        frame = diagrams.Grid(
            self._row_labels(),
            self.domain.outline.rows,
            [diagrams.Column(j, *x) for j, x in zip(self._shown, self._headings(), strict=True)],
            shape.ncols,
            {(number(side), k): x for side in SIDES for k, x in enumerate(self._ends[side])},
            [((number(one), j), (number(other), k)) for (one, j), (other, k) in tied],
            (first, second),
        )
        look, _, inner_spins, notes, heights = content
        return diagrams.grid(frame, look, inner_spins, notes, heights)
