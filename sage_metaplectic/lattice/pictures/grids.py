"""The picture of a grid: its columns, labels and outline, whatever its edges carry."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, groupby, pairwise
from typing import Any

from sage.misc.latex import LatexExpr, latex_variable_name
from sage.structure.element import RingElement

from ...drawing.joins import add_joins
from ...drawing.labels import Label, formula, joined, plain
from ...drawing.layout import Brace, Caption, Line, Look, Panel, Vertex, sides
from ...drawing.pens import RULE, SEAM
from ...drawing.picture import MAX_SIZE, require_size
from ...support.arguments import integer, sequence
from ..models.model import Model, model_looks
from ..spins import Spin, spin_sequence
from ..systems.conditions import Condition
from ..systems.domains import Domain
from .heights import heights, row_kinds, terraces
from .looks import Heading
from .sheets import ELLIPSIS, Content, Options, Sheet, weighted_edges

#: Of a grid with more columns than the first, so many are drawn at each end.
_MOST_COLUMNS, _END_COLUMNS = 120, 12

#: The most vertices of a picture that has only paths.
_MOST_BARE = 250_000

#: The sides, in the order in which a layout numbers them.
_CLOCKWISE = ("left", "top", "right", "bottom")


class GridSheet(Sheet):
    """A grid whose spins look as in a ``model``. A ``heading`` may say what is above a column."""

    def __init__(
        self,
        domain: Domain,
        model: Model,
        options: Options,
        heading: Callable[[int], Heading] | None = None,
    ) -> None:
        self.domain, self._options, self._heading = domain, options, heading or self._own_heading
        nrows, ncols = domain.size
        looks = model_looks(model, row_kinds(domain), options.paths)
        is_large = nrows * len(_shown_columns(ncols, None, False)) > MAX_SIZE
        is_large |= min(nrows, ncols) > _MOST_COLUMNS
        bare = options.is_bare(is_large and options.columns is None and looks.knows_paths)
        self._shown = _shown_columns(ncols, options.columns, bare)
        size, remedy = len(self._shown) * nrows, "choose some with columns=range(a, b)"
        if bare:
            require_size(size, "vertices as paths alone", remedy, _MOST_BARE)
        else:
            remedy += ", or draw a state's paths alone with paths=[...] and grid=False"
            require_size(size, "vertices", remedy)
        has_cells = any(j in row for row in domain.outline.rows for j in self._shown)
        super().__init__(domain, looks, options, bare and has_cells)
        self._vertical = lru_cache(maxsize=None, typed=True)(self.looks.vertical)

    def look(self, edge: int, spin: Spin) -> Look:
        letter, _, j = self.domain.outline.name(edge)
        return self._vertical(j, spin) if letter == "v" else self._horizontal(spin)

    def edges_around(self, i: int, j: int) -> tuple[int, ...]:
        """Return the numbers of the left, top, right and bottom edges of a cell."""
        h, v = self.domain.size.horizontal, self.domain.size.vertical
        return h(i, j), v(i, j), h(i, j + 1), v(i + 1, j)

    def explained(self) -> Iterator[tuple[str, Condition]]:
        shape, alike = self.domain.shape, defaultdict(list)
        for x in chain(*shape.sides, shape.joins):
            if x.form in ("caps", "table", "join") or x.is_weighted():
                alike[x.form, tuple(side for side, _ in x.places), x.options].append(x)
        for (form, names, _), group in alike.items():
            is_whole_side = len(group) == len(self.domain.outline.ends(names[0]))
            if form == "join" or (form == "edge" and not is_whole_side):
                parts = (f"{side}{[x.places[k][1] for x in group]}" for k, side in enumerate(names))
                yield ", ".join(parts), group[0]
            else:
                yield f"{names[0]} caps" if form == "caps" else names[0], group[0]
        yield "twist of the rows", Condition("edge", "", (("left", 0),), shape.twists[0])
        yield "twist of the columns", Condition("edge", "", (("top", 0),), shape.twists[1])
        yield from weighted_edges(shape.given)

    def panel(self, content: Content) -> Panel:
        domain, panel = self.domain, Panel(bare=self.bare)
        x, gaps = _column_places(self._shown, domain.size.ncols)
        levels = heights(domain, content.spins, self.looks) if content.heights else []
        faces = {}
        for i, row in enumerate(domain.outline.rows):
            for j in (j for j in x if j in row):
                panel.cells[2 * i, x[j]] = Vertex(content.note(domain.cell(i, j)))
                for edge, place in zip(self.edges_around(i, j), sides((2 * i, x[j])), strict=True):
                    is_labelled = content.inner_spins or place not in panel.cells
                    panel.cells[place] = content.look(edge).labelled_if(is_labelled)
                for k in (i, i + 1) if levels else ():
                    faces[2 * k - 1, x[j] - 1], faces[2 * k - 1, x[j] + 1] = levels[k][j : j + 2]
        if faces and self.bare:
            panel.lines += terraces(faces)
        else:
            panel.cells |= {at: Caption(Label(f"[{h}]", str(h)), True) for at, h in faces.items()}
        self._add_ends(panel, content, x)
        self._add_margins(panel, x, gaps)
        return panel

    def _add_ends(self, panel: Panel, content: Content, x: Mapping[int, int]) -> None:
        """Draw the outer edges of the columns at the places ``x``, with seams, caps and joins."""
        shape, outline, ends = self.domain.shape, self.domain.outline, {}
        tied = [x.places for x in chain(*shape.sides, shape.joins) if x.form in ("caps", "join")]
        for number, side in enumerate(_CLOCKWISE):
            pen = SEAM if shape.is_on_seam(side) else RULE
            for k, edge in enumerate(outline.ends(side)):
                letter, i, j = outline.name(edge)
                if j in x:
                    place = (2 * i - 1, x[j]) if letter == "v" else (2 * i, x[j] - 1)
                elif letter == "h" and j - 1 in x:
                    place = 2 * i, x[j - 1] + 1
                else:
                    continue
                panel.cells[place], ends[side, k] = content.look(edge), (number, place)
                has_cell = any(isinstance(panel.cells.get(at), Vertex) for at in sides(place))
                if has_cell and (self.bare or pen == SEAM):
                    across = sides(place)[::2] if letter == "v" else sides(place)[1::2]
                    panel.lines.append(Line(tuple(across), (pen,)))
        add_joins(panel, [(ends[a], ends[b]) for a, b in tied if a in ends and b in ends])

    def _add_margins(self, panel: Panel, x: Mapping[int, int], gaps: Sequence[int]) -> None:
        """Write the labels of the rows and the columns outside all that is drawn."""
        top, left = (min(axis) - 1 for axis in zip((-1, 0), *panel.places(), strict=True))
        for i, label in enumerate(self._row_labels()):
            for j in gaps:
                panel.cells.setdefault((2 * i, j), ELLIPSIS)
            if label:
                panel.cells[2 * i, left] = Caption(label)
        headings = dict(zip(x.values(), self._headings(), strict=True))
        for j, (labels, _) in headings.items():
            panel.cells.update({(top - k, j): Caption(y) for k, y in enumerate(reversed(labels))})
        top -= max(len(labels) for labels, _ in headings.values())
        for block, run in groupby(headings, lambda j: headings[j][1]):
            if block is not None:
                span = list(run)
                middle = (span[0] + span[-1]) // 2
                panel.cells[top, middle] = Brace(middle - span[0])
                panel.cells[top - 1, middle] = Caption(block)

    def _row_labels(self) -> Sequence[Label | None]:
        """Return the label of each row."""
        given, nrows = self._options.row_labels, self.domain.size.nrows
        if given is not None or self.bare:
            return _read_labels(given, "row_labels", nrows)
        return [_parameter_label([x for _, x in self.domain.in_row(i)], i) for i in range(nrows)]

    def _headings(self) -> list[Heading]:
        """Return what stands above each column that is shown."""
        given, ncols = self._options.column_labels, self.domain.size.ncols
        if given is None and not self.bare:
            return list(map(self._heading, self._shown))
        labels = _read_labels(given, "column_labels", ncols)
        return [([x] if (x := labels[j]) else [], None) for j in self._shown]

    def _own_heading(self, j: int) -> Heading:
        """Return the model's number for a column, or else its parameters, or else ``j``."""
        if self.looks.numbering:
            first, from_the_right = self.looks.numbering
            return [plain(first + (self.domain.size.ncols - 1 - j if from_the_right else j))], None
        rows = {kind: i for i, kind in enumerate(self.domain.rows)}.values()
        names = {x: None for i in rows for _, x in self.domain.in_column(i, j)}
        return [_parameter_label(list(names), j)], None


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
    if given is None or given is False:
        return [None] * count
    return list(map(_own_label, spin_sequence(given, name, count)))


def _own_label(x: Any) -> Label | None:
    """Return one label of a user's."""
    if x is None:
        return None
    return formula(x) if isinstance(x, RingElement | LatexExpr) else plain(x)


def _column_places(numbers: Sequence[int], count: int) -> tuple[dict[int, int], list[int]]:
    """Return the place of each column that is drawn, and those of the gaps that others leave."""
    slots: list[int | None] = []
    for previous, j in pairwise([-1, *numbers, count]):
        slots += [j] if j == previous + 1 else [None, j]
    places = {j: 2 * k for k, j in enumerate(slots[:-1]) if j is not None}
    return places, [2 * k for k, j in enumerate(slots) if j is None]
