"""The shape of a system: all that the arguments of ``system`` say, apart from the models."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ...kernel import sizes
from ...support.arguments import choice, integer, sequence
from ...support.limits import require_memory
from ..models.rows import RowKind, require_stack
from ..spins import Spin, listed
from ..weight_rings import as_weight, fingerprint
from .sides import SIDES, Option, Reader, Side, edges_given, read_options, read_side

#: Whether the rows close up, and whether the columns do.
_PERIODIC = {
    None: (False, False),
    "horizontal": (True, False),
    "vertical": (False, True),
    "both": (True, True),
}


class Shape(NamedTuple):
    """The number of columns and the four sides, in the order of ``SIDES``.

    ``twists`` has the weights on the seam of the rows, and those on the seam of the columns.
    ``parameters`` has for each row the values of its spectral parameters, or ``None``.
    """

    ncols: int
    sides: tuple[Side, ...]
    periodic: str | None = None
    twists: tuple[tuple[Option, ...], ...] = ((), ())
    parameters: tuple[tuple[Any, ...] | None, ...] | None = None
    fingerprints: tuple[Any, ...] = ()  # Equal values of another ring make another system.

    def side(self, name: str) -> Side:
        """Return the side with this name."""
        return self.sides[SIDES.index(name)]

    def with_sides(self, **sides: Side) -> Shape:
        """Return the shape with some sides replaced."""
        return self._replace(sides=tuple(sides.get(name, self.side(name)) for name in SIDES))

    def closed(self) -> tuple[bool, bool]:
        """Return whether the rows close up, and whether the columns do."""
        return _PERIODIC[self.periodic]

    def is_rectangle(self) -> bool:
        """Return whether nothing closes up, and each side is all free or all fixed."""
        return not self.periodic and all(side.is_plain() for side in self.sides)

    def twist(self) -> Any:
        """Return the twist in a form that :func:`read_shape` takes."""
        both = [{x.spins[0]: 1 if x.weight is None else x.weight for x in t} for t in self.twists]
        return (
            tuple(x or None for x in both)
            if self.periodic == "both"
            else both[0] or both[1] or None
        )


def require_grid(nrows: int, ncols: int, remedy: str) -> None:
    """Refuse a grid that would not fit."""
    size = sizes.VERTEX * nrows * ncols
    require_memory(size, f"a grid of {nrows} rows and {ncols} columns", remedy)


def read_size(sides: dict[str, Any], rows: Any, columns: Any, parameters: Any) -> tuple[int, int]:
    """Return the numbers of rows and of columns. Sides that are iterators become tuples."""
    edges = {name: edges_given(side, name) for name, side in sides.items()}
    sides.update({name: x for name, x in edges.items() if x and iter(sides[name]) is sides[name]})
    nrows = _extent(rows=rows, left=edges["left"], right=edges["right"], parameters=parameters)
    ncols = _extent(columns=columns, top=edges["top"], bottom=edges["bottom"])
    require_grid(nrows, ncols, "Choose fewer rows or columns")
    return nrows, ncols


def _extent(**given: Any) -> int:
    """Return the number of rows or of columns, on which a count and two sides must agree."""
    sizes = {
        name: len(x) if isinstance(x, list | tuple) else integer(x, name)
        for name, x in given.items()
        if x is not None
    }
    what = next(iter(given))
    if not sizes:
        raise ValueError(f"the number of {what} is unknown: give one of {listed(list(given)[:3])}")
    if len(set(sizes.values())) > 1 or min(sizes.values()) < 1:
        found = ", ".join(f"{name} gives {size}" for name, size in sizes.items())
        raise ValueError(f"there must be one positive number of {what}, but {found}")
    return min(sizes.values())


def read_shape(
    rows: Sequence[RowKind],
    ncols: int,
    sides: Mapping[str, Any],
    periodic: Any = None,
    twist: Any = None,
    parameters: Sequence[Any] | None = None,
) -> Shape:
    """Return the shape that the arguments of ``system`` describe."""
    is_open = periodic is None or periodic is False
    periodic = None if is_open else choice(periodic, "periodic", filter(None, _PERIODIC))
    closed = _PERIODIC[periodic]
    for i, pair in enumerate(pairwise([*rows, rows[0]] if closed[1] else rows)):
        require_stack(*pair, f"rows[{i}] and rows[{(i + 1) % len(rows)}]", ncols)

    def horizontal(i: int, spin: Any, name: str) -> Spin:
        return rows[i].read_horizontal(spin, name)

    def vertical(row: RowKind) -> Reader:
        return lambda j, spin, name: row.column(j).read_vertical(spin, name)

    readers = vertical(rows[0]), horizontal, vertical(rows[-1]), horizontal
    lengths = ncols, len(rows), ncols, len(rows)
    found = tuple(map(read_side, (sides[name] for name in SIDES), SIDES, lengths, readers))
    for name, side, on_seam in zip(SIDES, found, closed[::-1] * 2, strict=True):
        if on_seam and (side.caps or side.pieces[0].length > 1):
            raise ValueError(
                f"{name} lies on the seam of periodic={periodic!r}, so it can only restrict or "
                "weigh single edges; leave it out, or give a list with an entry for each edge"
            )
    for j, piece in enumerate(found[0].pieces):
        if piece.options is None and not rows[0].column(j).is_bounded:
            raise ValueError(
                f"top[{j}] must be a spin, a set of spins or a dictionary of their weights: "
                "the spins of a model from a rule have no bound, so a top edge cannot be free"
            )
    seams = (horizontal, len(rows)), (readers[0], ncols)
    twists = _read_twists(twist, periodic, seams)
    values = parameters and tuple(map(_read_parameter, parameters, rows, range(len(rows))))
    marks = tuple((x.parent(), fingerprint(x)) for row in values or () for x in row or ())
    return Shape(ncols, found, periodic, twists, tuple(values) if values and marks else None, marks)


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


def _read_parameter(given: Any, row: RowKind, i: int) -> tuple[Any, ...] | None:
    """Return the values of the spectral parameters of a row, if it is given any."""
    if given is None:
        return None
    names, name = row.parameters.spectral, f"parameters[{i}]"
    values = given if isinstance(given, list | tuple) else [given]
    if not names:
        raise ValueError(
            f"{name} must be None, since the model of that row has no spectral parameter; "
            "name one as in VertexModel(weights, z)"
        )
    if len(values) != len(names):
        raise ValueError(
            f"{name} must have one value for each of {', '.join(names)}, not {given!r}"
        )
    return tuple(as_weight(value, name) for value in values)
