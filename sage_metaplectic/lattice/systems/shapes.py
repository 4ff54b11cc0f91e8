"""The shape of a system: all that the arguments of ``system`` say, apart from the models."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from sage.structure.element import RingElement

from ...kernel import sizes
from ...support.arguments import choice, integer, sequence
from ...support.limits import require_memory
from ..models.model import Model, row_kind
from ..models.rows import RowKind, require_stack
from ..single_weights import as_weight, fingerprint
from ..spins import Spin, Spins, listed, spin_sequence
from ..transfer.grids import Size
from .lattices import Given
from .outlines import Cell, Outline
from .sides import (
    CHOICES,
    SIDES,
    Option,
    Reader,
    Side,
    edges_given,
    read_options,
    read_side,
    weights_by_spin,
)

#: A side, and the number of a row or a column that ends there.
End = tuple[str, int]

#: For each row or each column: the values of its parameters, or ``None`` if it keeps its own.
Values = tuple[tuple[RingElement, ...] | None, ...]

#: Whether the rows close up, and whether the columns do.
_PERIODIC = {
    None: (False, False),
    "horizontal": (True, False),
    "vertical": (False, True),
    "both": (True, True),
}


class Join(NamedTuple):
    """Two ends that are tied, and the pairs of spins that they may have."""

    ends: tuple[End, End]
    options: tuple[Option, ...]


class Shape(NamedTuple):
    """The number of columns and the four sides, in the order of ``SIDES``.

    ``twists`` has the weights on the seam of the rows, and those on the seam of the columns.
    ``cells`` has the columns of each row, unless each has all. ``tables`` has the cells whose model
    is not that of their row.
    """

    ncols: int
    sides: tuple[Side, ...]
    periodic: str | None = None
    twists: tuple[tuple[Option, ...], ...] = ((), ())
    parameters: Values | None = None
    column_parameters: Values | None = None
    cells: tuple[range, ...] | None = None
    tables: tuple[tuple[Cell, Model], ...] = ()
    joins: tuple[Join, ...] = ()
    given: Given = ()
    fingerprints: Hashable = ()  # Values and ranges that are equal may yet make another system.

    def outline(self, rows: Sequence[RowKind]) -> Outline:
        """Return the cells, if the rows are of these kinds."""
        others = {cell: row_kind(model) for cell, model in self.tables}
        return Outline(rows, self.ncols, self.cells, others)

    def side(self, name: str) -> Side:
        """Return the side with this name."""
        return self.sides[SIDES.index(name)]

    def with_sides(self, **sides: Side) -> Shape:
        """Return the shape with some sides replaced."""
        return self._replace(sides=tuple(sides.get(name, self.side(name)) for name in SIDES))

    def closed(self) -> tuple[bool, bool]:
        """Return whether the rows close up, and whether the columns do."""
        return _PERIODIC[self.periodic]

    def is_on_seam(self, side: str) -> bool:
        """Return whether the rows or columns that end at a side close up."""
        rows, columns = self.closed()
        return columns if side in ("top", "bottom") else rows

    def has_values(self) -> bool:
        """Return whether some row or column has a value for its parameters."""
        return bool(self.parameters or self.column_parameters)

    def is_plain_grid(self) -> bool:
        """Return whether each row has all its cells and one model, and only sides and seams act."""
        return not (self.cells or self.tables or self.joins or self.given)

    def is_rectangle(self) -> bool:
        """Return whether a plain grid has no seam, and each side is all free or all fixed."""
        return self.is_plain_grid() and not self.periodic and all(x.is_plain() for x in self.sides)

    def twist(self) -> Any:
        """Return the twist in a form that :func:`read_shape` takes."""
        rows, columns = (weights_by_spin(options) or None for options in self.twists)
        return (rows, columns) if self.periodic == "both" else rows or columns


def require_grid(nrows: int, ncols: int, remedy: str) -> None:
    """Refuse a grid that would not fit."""
    size = sizes.VERTEX * nrows * ncols
    require_memory(size, f"a grid of {nrows} rows and {ncols} columns", remedy)


def read_size(
    sides: dict[str, Any],
    rows: int | Sequence[Model] | None,
    columns: Any,
    parameters: Sequence[Any] | None = None,
    column_parameters: Sequence[Any] | None = None,
    cells: Sequence[range] | None = None,
) -> Size:
    """Return the numbers of rows and of columns. Sides that are iterators become tuples."""
    edges = {name: edges_given(side, name) for name, side in sides.items()}
    sides.update({name: x for name, x in edges.items() if x and iter(sides[name]) is sides[name]})
    down = {"left": edges["left"], "right": edges["right"], "parameters": parameters}
    across = {
        "top": edges["top"],
        "bottom": edges["bottom"],
        "column_parameters": column_parameters,
    }
    size = Size(
        _extent("rows", rows, down, len(cells or ())),
        _extent("columns", columns, across, max((row.stop for row in cells or ()), default=0)),
    )
    require_grid(*size, "Choose fewer rows or columns")
    return size


def _extent(what: str, count: Any, lists: Mapping[str, Sequence[Any] | None], least: int) -> int:
    """Return the number of rows or of columns, on which a count and some lists must agree.

    If none of them is given, it is the ``least`` that the shape needs.
    """
    sizes = {name: len(x) for name, x in lists.items() if x is not None}
    if count is not None:
        is_models = what == "rows" and isinstance(count, list | tuple)
        sizes = {what: len(count) if is_models else integer(count, what)} | sizes
    if not sizes and not least:
        names = listed([what, *lists][:3])
        raise ValueError(f"the number of {what} is unknown: give one of {names}")
    if len(set(sizes.values())) > 1 or min(sizes.values(), default=least) < 1:
        found = ", ".join(f"{name} gives {size}" for name, size in sizes.items())
        raise ValueError(f"there must be one positive number of {what}, but {found}")
    return min(sizes.values(), default=least)


def read_shape(
    rows: Sequence[RowKind],
    ncols: int,
    sides: Mapping[str, Any],
    periodic: Any = None,
    twist: Any = None,
    parameters: Sequence[Any] | None = None,
    column_parameters: Sequence[Any] | None = None,
    cells: tuple[range, ...] | None = None,
    tables: tuple[tuple[Cell, Model], ...] = (),
    joins: Any = None,
) -> Shape:
    """Return the shape that the arguments of ``system`` describe."""
    is_open = periodic is None or periodic is False
    periodic = None if is_open else choice(periodic, "periodic", filter(None, _PERIODIC))
    shape = Shape(ncols, (), periodic, cells=cells, tables=tables)
    outline = shape.outline(rows)
    for i, pair in enumerate(pairwise([*rows, rows[0]] if shape.is_on_seam("top") else rows)):
        require_stack(*pair, f"rows[{i}] and rows[{(i + 1) % len(rows)}]", ncols)

    def reader(edges: Sequence[int]) -> Reader:
        return lambda k, spin, what: outline.read_spin(edges[k], spin, what)

    ends = {name: outline.ends(name) for name in SIDES}
    found = tuple(read_side(sides[name], name, len(x), reader(x)) for name, x in ends.items())
    for name, side in zip(SIDES, found, strict=True):
        if shape.is_on_seam(name) and (side.caps or side.pieces[0].length > 1):
            raise ValueError(
                f"{name} lies on the seam of periodic={periodic!r}, so it can only restrict or "
                "weigh single edges; leave it out, or give a list with an entry for each edge"
            )
    seams = [(reader(ends[name]), len(ends[name])) for name in ("right", "top")]
    shape = shape._replace(sides=found, twists=_read_twists(twist, periodic, seams))
    if joins is not None:
        shape = shape._replace(joins=_read_joins(joins, shape, outline))
    tied = {end for join in shape.joins for end in join.ends}
    for j, (piece, edge) in enumerate(zip(found[0].pieces, ends["top"], strict=False)):
        is_free = piece.options is None and ("top", j) not in tied
        if is_free and not outline.column(*outline.cell(edge)).is_bounded:
            raise ValueError(
                f"top[{j}] must be a spin, a set of spins or a dictionary of their weights: "
                "the spins of a model from a rule have no bound, so a top edge cannot be free"
            )
    return _with_parameters(shape, outline, parameters or (), column_parameters or ())


def _read_joins(joins: Any, shape: Shape, outline: Outline) -> tuple[Join, ...]:
    """Return the joins, in the order of their ends."""
    if not isinstance(joins, Mapping):
        raise TypeError(
            f"joins must be a dictionary {{(end, end): {{(spin, spin): weight}}}}, not {joins!r}"
        )
    edges, tied = {name: outline.ends(name) for name in SIDES}, set[End]()

    def read_end(end: Any, what: str) -> End:
        if not isinstance(end, tuple) or len(end) != 2:
            raise TypeError(f"each end in {what} must be a pair such as ('left', 0), not {end!r}")
        side = choice(end[0], f"the side of {end!r} in {what}", SIDES)
        k = integer(end[1], f"the number of {end!r} in {what}", 0, len(edges[side]) - 1)
        if (side, k) in tied:
            raise ValueError(f"the end {end!r} is joined twice, the second time in {what}")
        pieces = shape.side(side).pieces
        if shape.is_on_seam(side):
            raise ValueError(f"the end {end!r} in {what} lies on the seam, which joins it already")
        if pieces[0].length > 1 or pieces[k].options is not None:
            raise ValueError(f"the end {end!r} in {what} must be free; give {side}[{k}] as None")
        tied.add((side, k))
        return side, k

    def read_join(key: Any, table: Any, what: str) -> Join:
        if not isinstance(key, tuple) or len(key) != 2:
            raise TypeError(f"each key of joins must be a pair of ends, not {key!r}")
        ends = read_end(key[0], what), read_end(key[1], what)
        if not isinstance(table, CHOICES):
            raise TypeError(f"{what} must be a dictionary {{(spin, spin): weight}}, not {table!r}")

        def spins(pair: Any) -> Spins:
            given = zip(ends, spin_sequence(pair, f"the key {pair!r} of {what}", 2), strict=True)
            return tuple(
                outline.read_spin(edges[side][k], x, f"the spin of {(side, k)} in {what}")
                for (side, k), x in given
            )

        return Join(ends, read_options(table, what, spins))

    found = [read_join(key, table, f"joins[{key!r}]") for key, table in joins.items()]
    return tuple(sorted(found, key=lambda join: join.ends))


def _read_twists(
    twist: Any, periodic: str | None, seams: Sequence[tuple[Reader, int]]
) -> tuple[tuple[Option, ...], ...]:
    """Return the weights on each of the two seams, which come with a reader and a length."""
    if twist is None:
        return (), ()
    if periodic is None:
        raise ValueError('twist weighs the spins on a seam; give periodic="horizontal" too, say')
    if periodic == "both" and isinstance(twist, list | tuple):
        pairs = zip(sequence(twist, "twist", 2), ("horizontal", "vertical"), strict=True)
        return tuple(_read_twists(x, kind, seams)[k] for k, (x, kind) in enumerate(pairs))
    if not isinstance(twist, Mapping):
        raise TypeError(f"twist must be a dictionary {{spin: weight}}, not {twist!r}")
    found: list[dict[Spin, Any]] = [{}, {}]
    edges = [(k, place) for k in (0, 1) if _PERIODIC[periodic][k] for place in range(seams[k][1])]
    for key, weight in twist.items():
        errors = []
        for k, place in edges:
            try:
                found[k][seams[k][0](place, key, "each key of twist")] = weight
            except ValueError as error:
                errors.append(error)
        if len(errors) == len(edges):
            raise errors[0]
    return tuple(read_options(x, "twist", lambda spin: (spin,)) if x else () for x in found)


def _with_parameters(
    shape: Shape, outline: Outline, rows: Sequence[Any], columns: Sequence[Any]
) -> Shape:
    """Return a shape with the values that a user gave for the parameters of rows and columns."""
    in_rows = [[kind] for kind in outline.kinds]
    in_columns = [list(dict.fromkeys(outline.kinds))] * shape.ncols
    for (i, j), kind in outline.others.items():
        in_rows[i], in_columns[j] = [*in_rows[i], kind], [*in_columns[j], kind]
    down = tuple(
        _read_values(x, f"parameters[{i}]", [kind.parameters.spectral for kind in in_rows[i]])
        for i, x in enumerate(rows)
    )
    across = tuple(
        _read_values(
            x, f"column_parameters[{j}]", [sum(y.parameters.column, ()) for y in in_columns[j]]
        )
        for j, x in enumerate(columns)
    )
    marks = [(x.parent(), fingerprint(x)) for values in down + across for x in values or ()]
    return shape._replace(
        parameters=down if any(down) else None,
        column_parameters=across if any(across) else None,
        fingerprints=(*marks, *(row.start for row in shape.cells or ())),
    )


def _read_values(
    given: Any, what: str, parameters: Sequence[tuple[str, ...]]
) -> tuple[RingElement, ...] | None:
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
