"""The shape of a system: all that the arguments of ``system`` say, and how they are read."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple

from sage.structure.element import RingElement

from ...kernel import sizes
from ...support.arguments import choice, integer, sequence
from ...support.limits import require_memory
from ..models.model import Model, read_model, row_kind
from ..models.parameters import Parameters
from ..models.rows import require_stack
from ..single_weights import as_weight, fingerprint
from ..spins import Spin, Spins, listed, spin_sequence
from .caps import Caps
from .conditions import (
    CHOICES,
    SIDES,
    Condition,
    Option,
    edge_as_given,
    fixed_side,
    read_edge,
    read_options,
    table_as_given,
)
from .outlines import Cell, End, Outline, fitted, read_cells

#: The values of the parameters of a row or a column, or ``None`` if it keeps its own.
Values = tuple[RingElement, ...] | None

#: The sides at which the seams of each kind of periodic grid start.
_SEAMS = {None: (), "horizontal": ("right",), "vertical": ("top",), "both": ("right", "top")}

_PAIRS = "{(spin, spin): weight}"


class Shape(NamedTuple):
    """The number of columns, and the conditions on each of the ``SIDES``.

    ``twists`` has the weights on the seam of the rows, and those on the seam of the columns.
    ``cells`` has the columns of each row, unless each has all. ``tables`` has the cells whose model
    is not that of their row.
    """

    ncols: int
    sides: tuple[tuple[Condition, ...], ...]
    periodic: str | None = None
    twists: tuple[tuple[Option, ...], ...] = ((), ())
    parameters: tuple[Values, ...] | None = None
    column_parameters: tuple[Values, ...] | None = None
    cells: tuple[range, ...] | None = None
    tables: tuple[tuple[Cell, Model], ...] = ()
    joins: tuple[Condition, ...] = ()
    given: tuple[Condition, ...] = ()
    fingerprints: Hashable = ()  # Values and ranges that are equal may yet make another system.

    def side(self, name: str) -> tuple[Condition, ...]:
        """Return the conditions on a side, from the left or from the top; a free one has none."""
        return self.sides[SIDES.index(name)]

    def fixed(self, name: str) -> Spins | None:
        """Return the spins of a side, if each edge was given one."""
        return next((x.options[0].spins for x in self.side(name) if x.form == "spins"), None)

    def caps(self, name: str) -> Caps | None:
        """Return the caps on a side, if it has them."""
        return next((condition.caps for condition in self.side(name)), None)

    def as_given(self, name: str, length: int, sets: bool = True) -> Any:
        """Return a side of so many edges in a form that ``system`` takes."""
        conditions = self.side(name)
        if not conditions or conditions[0].form in ("spins", "caps"):
            return self.fixed(name) or self.caps(name)
        if conditions[0].form == "table":
            return table_as_given(conditions[0].options)
        edges = {x.places[0]: edge_as_given(x.options, sets) for x in conditions}
        return tuple(edges.get((name, k)) for k in range(length))

    def with_sides(self, **sides: tuple[Condition, ...]) -> Shape:
        """Return the shape with some sides replaced."""
        return self._replace(sides=tuple(sides.get(name, self.side(name)) for name in SIDES))

    def closed(self) -> tuple[bool, bool]:
        """Return whether the rows close up, and whether the columns do."""
        return "right" in _SEAMS[self.periodic], "top" in _SEAMS[self.periodic]

    def is_on_seam(self, side: str) -> bool:
        """Return whether the rows or columns that end at a side close up."""
        return self.closed()[side in ("top", "bottom")]

    def values(self) -> list[RingElement]:
        """Return all the values that rows and columns have for their parameters."""
        lines = (*(self.parameters or ()), *(self.column_parameters or ()))
        return [x for line in lines for x in line or ()]

    def is_plain_grid(self) -> bool:
        """Return whether each row has all its cells and one model, and only sides and seams act."""
        return not (self.cells or self.tables or self.joins or self.given)

    def is_rectangle(self) -> bool:
        """Return whether a plain grid has no seam, and each side is all free or all fixed."""
        is_fixed = all(x.form == "spins" for side in self.sides for x in side)
        return is_fixed and self.is_plain_grid() and not self.periodic


def require_grid(nrows: int, ncols: int, remedy: str) -> None:
    """Refuse a grid that would not fit."""
    size = sizes.VERTEX * nrows * ncols
    require_memory(size, f"a grid of {nrows} rows and {ncols} columns", remedy)


def read_side(given: Any, side: str, outline: Outline) -> tuple[Condition, ...]:
    """Return the conditions of a side."""
    if given is None:
        return ()
    ends = tuple((side, k) for k in range(len(outline.ends(side))))
    if isinstance(given, Caps):
        if side not in ("left", "right"):
            raise ValueError(f"caps join rows, so they can be left or right, but not {side}")
        if len(ends) % 2:
            raise ValueError(f"the caps on the {side} need an even number of rows, not {len(ends)}")
        table, pairs = given.weight_table(), zip(ends[::2], ends[1::2], strict=True)
        options = {x: _read_table(table, "Caps", x, outline) if table else () for x in pairs}
        return tuple(Condition("caps", "the caps", *item, given) for item in options.items())
    if isinstance(given, CHOICES):
        edges = [_read_table(given, side, ends, outline)]
        if len(ends) > 1:
            return (Condition("table", f"the {side} boundary", ends, edges[0]),)
    else:
        readers = (partial(outline.read_spin, edge) for edge in outline.ends(side))
        edges = list(map(read_edge, given, (f"{side}[{k}]" for _, k in ends), readers))
    if all(len(x) == 1 and x[0].weight is None for x in edges):
        return fixed_side(side, tuple(x[0].spins[0] for x in edges))
    return tuple(Condition("edge", f"{side}[{k}]", (ends[k],), x) for k, x in enumerate(edges) if x)


def _read_table(table: Any, name: str, ends: Sequence[End], outline: Outline) -> tuple[Option, ...]:
    """Return the options in a dictionary whose keys have a spin for each of some ends."""

    def spins(key: Any) -> Spins:
        entries = spin_sequence(key, f"the key {key!r} of {name}", len(ends))
        return tuple(
            outline.read_spin(outline.edge_at(end), x, f"the spin of {end} in {name}[{key!r}]")
            for end, x in zip(ends, entries, strict=True)
        )

    return read_options(table, name, spins)


class GridReader:
    """Reads the arguments of ``system``, first those that tell the size of the grid.

    ``lists`` has the arguments with an entry for each row or column: sides and parameters.
    """

    def __init__(
        self, model: Model, lists: Mapping[str, Any], rows: Any, columns: Any, shape: Any = None
    ) -> None:
        self._lists = {name: _read_list(x, name) for name, x in lists.items() if x is not None}
        self.tables: dict[Cell, Model] = {}
        if isinstance(rows, Model):
            raise TypeError("rows must be a number, or a list of models such as [M, N, M]")
        for name, count in ("rows", rows), ("columns", columns):
            if isinstance(count, Sequence) and any(isinstance(x, Integral) for x in count):
                raise TypeError(
                    f"{name} must be an integer, not {count!r}; for rows of different lengths, "
                    "give these as shape="
                )
        self.models: tuple[Model, ...] = ()
        if isinstance(rows, Iterable):
            given = enumerate(sequence(rows, "rows"))
            self.models = tuple(read_model(x, f"rows[{i}]") for i, x in given)
            rows = len(self.models)
        cells = [] if shape is None else read_cells(shape)
        width = max((row.stop for row in cells), default=0)
        nrows = self._extent(rows, len(cells), "rows", "left", "right", "parameters")
        ncols = self._extent(columns, width, "columns", "top", "bottom", "column_parameters")
        require_grid(nrows, ncols, "Choose fewer rows or columns")
        self.models = self.models or (model,) * nrows
        self._cells = None if shape is None else fitted(cells, nrows, ncols)
        self.outline = Outline(list(map(row_kind, self.models)), ncols, self._cells)

    def _extent(self, count: Any, least: int, what: str, *names: str) -> int:
        """Return the number of rows or of columns, on which a count and some lists must agree.

        If none of them is given, it is the ``least`` that the shape needs.
        """
        found = {} if count is None else {what: integer(count, what)}
        for name in names:
            if isinstance(given := self._lists.get(name), CHOICES):
                found[name] = len(next(iter(given)))
            elif isinstance(given, tuple):
                found[name] = len(given)
        if not found and not least:
            choices = listed([what, *names[:2]])
            raise ValueError(f"the number of {what} is unknown: give one of {choices}")
        if len(set(found.values())) > 1 or min(found.values(), default=least) < 1:
            text = ", ".join(f"{name} gives {size}" for name, size in found.items())
            raise ValueError(f"there must be one positive number of {what}, but {text}")
        return min(found.values(), default=least)

    def read_vertices(self, given: Any, model_of: Callable[[Any, str, Parameters], Model]) -> None:
        """Give some cells the model of a table, which has the parameters of their row."""
        if not isinstance(given, Mapping):
            raise TypeError(f"vertices must be a dictionary {{(i, j): table}}, not {given!r}")
        made: dict[tuple[int, Parameters], Model] = {}  # One table often serves many cells.
        for key, table in given.items():
            i, j = self.outline.read_cell(key, "each key of vertices")
            parameters = self.outline.kinds[i].parameters
            if (id(table), parameters) not in made:
                made[id(table), parameters] = model_of(table, f"vertices[{key!r}]", parameters)
            self.tables[i, j] = made[id(table), parameters]
        self.tables = dict(sorted(self.tables.items()))
        self.outline.others = {cell: row_kind(model) for cell, model in self.tables.items()}

    def shape(self, periodic: Any = None, twist: Any = None, joins: Any = None) -> Shape:
        """Return the shape that all the arguments describe."""
        outline, rows, ncols = self.outline, self.outline.kinds, self.outline.size.ncols
        is_open = periodic is None or periodic is False
        periodic = None if is_open else choice(periodic, "periodic", filter(None, _SEAMS))
        for i, pair in enumerate(pairwise([*rows, rows[0]] if "top" in _SEAMS[periodic] else rows)):
            require_stack(*pair, f"rows[{i}] and rows[{(i + 1) % len(rows)}]", ncols)
        sides = tuple(read_side(self._lists.get(side), side, outline) for side in SIDES)
        shape = Shape(ncols, sides, periodic, cells=self._cells, tables=(*self.tables.items(),))
        for side in filter(shape.is_on_seam, SIDES):
            if any(x.form in ("caps", "table") for x in shape.side(side)):
                raise ValueError(
                    f"{side} lies on the seam of periodic={periodic!r}, so it can only restrict or "
                    "weigh single edges; leave it out, or give a list with an entry for each edge"
                )
        if twist is not None:
            shape = shape._replace(twists=self._twists(twist, _SEAMS[periodic]))
        if joins is not None:
            shape = shape._replace(joins=tuple(sorted(self._joins(joins, shape))))
        taken = {end for condition in shape.side("top") + shape.joins for end in condition.places}
        for j, edge in enumerate(outline.ends("top")):
            if ("top", j) not in taken and not outline.column(*outline.cell(edge)).is_bounded:
                raise ValueError(
                    f"top[{j}] must be a spin, a set of spins or a dictionary of their weights: "
                    "the spins of a model from a rule have no bound, so a top edge cannot be free"
                )
        return self._with_parameters(shape)

    def _joins(self, joins: Any, shape: Shape) -> Iterator[Condition]:
        """Yield the joins."""
        if not isinstance(joins, Mapping):
            raise TypeError(f"joins must be a dictionary {{(end, end): {_PAIRS}}}, not {joins!r}")
        restricted, tied = {end for side in shape.sides for x in side for end in x.places}, set()

        def read_end(given: Any, name: str) -> End:
            side, k = end = self.outline.read_end(given, name)
            if end in tied:
                raise ValueError(f"the end {end} is joined twice, the second time in {name}")
            if shape.is_on_seam(side):
                raise ValueError(f"the end {end} in {name} is joined by the seam already")
            if end in restricted:
                raise ValueError(f"the end {end} in {name} must be free; give {side}[{k}] as None")
            tied.add(end)
            return end

        for key, table in joins.items():
            if not isinstance(key, tuple) or len(key) != 2:
                raise TypeError(f"each key of joins must be a pair of ends, not {key!r}")
            name = f"joins[{key!r}]"
            ends = read_end(key[0], name), read_end(key[1], name)
            if not isinstance(table, CHOICES):
                raise TypeError(f"{name} must be a dictionary {_PAIRS}, not {table!r}")
            options = _read_table(table, name, ends, self.outline)
            yield Condition("join", f"joins[{ends}]", ends, options)

    def _twists(self, twist: Any, seams: Sequence[str]) -> tuple[tuple[Option, ...], ...]:
        """Return the weights on the seam of the rows and on that of the columns."""
        if not seams:
            raise ValueError("twist weighs the spins on a seam; give periodic= too")
        if len(seams) == 2 and isinstance(twist, list | tuple):
            pair = enumerate(sequence(twist, "twist", 2))
            return tuple(() if x is None else self._twists(x, [seams[k]])[k] for k, x in pair)
        if not isinstance(twist, Mapping):
            raise TypeError(f"twist must be a dictionary {{spin: weight}}, not {twist!r}")
        found: dict[str, dict[Spin, Any]] = {"right": {}, "top": {}}
        edges = [(side, edge) for side in seams for edge in self.outline.ends(side)]
        for key, weight in twist.items():
            errors = []
            for side, edge in edges:
                try:
                    found[side][self.outline.read_spin(edge, key, "each key of twist")] = weight
                except ValueError as error:
                    errors.append(error)
            if len(errors) == len(edges):
                raise errors[0]
        return tuple(read_options(x, "twist", lambda s: (s,)) if x else () for x in found.values())

    def _with_parameters(self, shape: Shape) -> Shape:
        """Return a shape with the values for the parameters of rows and columns."""
        kinds, others = self.outline.kinds, self.outline.others.items()
        rows, columns = [], []
        for i, given in enumerate(self._lists.get("parameters", ())):
            own = [kinds[i], *(kind for cell, kind in others if cell[0] == i)]
            names = [kind.parameters.spectral for kind in own]
            rows.append(_read_values(given, f"parameters[{i}]", names))
        for j, given in enumerate(self._lists.get("column_parameters", ())):
            own = [*dict.fromkeys(kinds), *(kind for cell, kind in others if cell[1] == j)]
            names = [sum(kind.parameters.column, ()) for kind in own]
            columns.append(_read_values(given, f"column_parameters[{j}]", names))
        down, across = (tuple(lines) if any(lines) else None for lines in (rows, columns))
        shape = shape._replace(parameters=down, column_parameters=across)
        marks = [(x.parent(), fingerprint(x)) for x in shape.values()]
        return shape._replace(fingerprints=(*marks, *(row.start for row in shape.cells or ())))


def _read_list(given: Any, name: str) -> Any:
    """Return parameters or the edges of a side as a tuple; caps and sums of sides as they are."""
    if name not in SIDES:
        return sequence(given, name)
    if not isinstance(given, CHOICES):
        return given if isinstance(given, Caps) else spin_sequence(given, name)
    for key in given:
        if not isinstance(key, str | tuple):
            raise TypeError(
                f"each key of {name} must be a tuple with a spin for each edge, not {key!r}; "
                "for the same choice on each edge, give a list such as [{0, 1}] * 3"
            )
        return given
    raise ValueError(f"{name} must have at least one entry")


def _read_values(given: Any, what: str, parameters: Sequence[tuple[str, ...]]) -> Values:
    """Return the values for a row or a column, whose models have these parameters, if any."""
    if given is None:
        return None
    values = given if isinstance(given, list | tuple) else [given]
    if not any(parameters):
        lack = "that row has no spectral parameter; name one as in VertexModel(weights, z)"
        if what.startswith("column"):
            lack = "each row has no column parameter; name one as in VertexModel(weights, z, y)"
        raise ValueError(f"{what} must be None, since the model of {lack}")
    for names in parameters:
        if names and len(values) != len(names):
            raise ValueError(
                f"{what} must have one value for each of {', '.join(names)}, not {given!r}"
            )
    return tuple(as_weight(value, what) for value in values)
