"""Rows with a shape: the ring of their weights, and the frame that the engine sweeps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Any

from sage.rings.integer_ring import ZZ

from ...rings import GaussLaurentRing
from ..models.columns import Column
from ..models.parameters import Renaming, grid_ring, indexed_names, placement, stem
from ..models.rows import RowKind
from ..spins import Filling, Spins
from ..transfer.grids import Grid
from ..transfer.row_graph import Rectangle
from ..transfer.vertices import Pool
from ..transfer.weights import Placement, Weights, placed_weights
from ..weight_rings import Kind, parts, rename, variable_names
from .borders import Border, borders, plain_border
from .frames import Frame, side_spins
from .shapes import Shape
from .sides import SIDES, Option, Piece, Side


class Domain:
    """The kind of each row, from the top, and a shape.

    ``likely_left`` holds every spin that a state can have on a free left side, if that is known.
    It spares the engine some dead ends. ``within`` is a domain whose ring this one shares.
    """

    def __init__(
        self,
        rows: Sequence[RowKind],
        shape: Shape,
        likely_left: Spins | None = None,
        within: Domain | None = None,
    ) -> None:
        self.rows, self.shape, self._likely_left, self._within = rows, shape, likely_left, within

    def with_shape(self, shape: Shape) -> Domain:
        """Return the same rows with another shape."""
        return Domain(self.rows, shape, self._likely_left)

    # Rings and names

    def _options(self) -> Iterator[tuple[Side | None, Option]]:
        """Yield each option that has a weight, with its side unless it belongs to a twist."""
        for side in self.shape.sides:
            found = (x for piece in side.pieces for x in piece.options or ())
            yield from ((side, option) for option in found if option.weight is not None)
        yield from ((None, x) for twist in self.shape.twists for x in twist if x.weight is not None)

    @cached_property
    def ring(self) -> Any:
        """The ring of the partition function."""
        if self._within:
            return self._within.ring
        rows, given = [row.parameters for row in self.rows], self.shape.parameters
        own = {name for row in set(self.rows) for name in row.placed()}
        rings = dict.fromkeys(
            (option.ring, side.caps.parameters() if side and side.caps else ())
            for side, option in self._options()
        )
        more = [
            (ring, [name for name in variable_names(ring) if name not in own.union(bound)])
            for ring, bound in rings
        ]
        ring = grid_ring(rows, self.shape.ncols, more, given)
        sources = [*(row.ring for row in rows), *(ring for ring, _ in rings)]
        values = (rename(x, ring, {}) for row in given or () for x in row or ())
        if any(map(_has_negative_powers, sources)) and not all(x.is_unit() for x in values):
            return grid_ring(rows, self.shape.ncols, more, given, Kind.FRACTION)
        return ring

    def families(self) -> dict[str, list[str]]:
        """Return the names that each parameter of the models takes in the rows or columns."""
        found: dict[str, list[str]] = {}
        rows = [row.parameters for row in self.rows]
        for name, indexed in indexed_names(rows, self.shape.ncols, self.shape.parameters):
            for key in {name, stem(indexed)} if name[-1].isdigit() else {name}:
                found.setdefault(key, []).append(indexed)
        return found

    def in_row(self, i: int) -> Renaming:
        """Return the spectral parameters of a row, each with its name there or its value."""
        parameters, given = self.rows[i].parameters, self.shape.parameters
        if not (values := given and given[i]):
            return parameters.in_row(i)
        return tuple(
            zip(parameters.spectral, (rename(x, self.ring, {}) for x in values), strict=True)
        )

    @cached_property
    def _placements(self) -> list[list[Placement]]:
        """The placement of each vertex."""
        rows, columns = [], range(self.shape.ncols)
        for i, row in enumerate(self.rows):
            names, parameters = self.in_row(i), row.parameters
            if parameters.column:
                rows.append(
                    [placement(self.ring, names + parameters.in_column(j)) for j in columns]
                )
            else:
                rows.append([placement(self.ring, names)] * len(columns))
        return rows

    def _boundary_weight(self, side: str, k: int, piece: Piece, option: Option, of: str) -> Any:
        """Return the weight of an option in the ring, for the piece that starts at edge ``k``.

        In the weight of one edge, a model's parameter is that of the edge's row or column.
        """
        if option.weight is None:
            return ZZ.one()
        caps, row = self.shape.side(side).caps, self.rows[-1 if side == "bottom" else 0]
        own = self.in_row(k) if side in ("left", "right") else row.parameters.in_column(k)
        names = {x: y for x, y in own if piece.length == 1 and x not in variable_names(self.ring)}
        if caps and caps.parameters():
            if len(own) != len(caps.parameters()):
                raise ValueError(
                    f"the caps stand for {len(caps.parameters())} of the upper row's parameters, "
                    f"and rows[{k}] has {len(own)}; name them as in VertexModel(weights, z)"
                )
            names = {name: new for name, (_, new) in zip(caps.parameters(), own, strict=True)}
        try:
            return self.ring(rename(option.weight, self.ring, names))
        except (ValueError, ZeroDivisionError) as error:
            spins = option.spins if piece.length > 1 else option.spins[0]
            reason = "it has a pole" if isinstance(error, ZeroDivisionError) else error
            raise ValueError(
                f"the weight {option.weight} of {spins!r} in {of} fails, as {reason}; write it in "
                "the variables of the system, such as z1, or give Caps their variable"
            ) from None

    # The frame

    def _borders(self, name: str, pool: Pool) -> Iterator[Border]:
        """Yield the vertices of a side."""
        vertical, enters, side = (
            name in ("top", "bottom"),
            name in ("top", "right"),
            self.shape.side(name),
        )
        on_seam, k = self.shape.closed()[vertical], 0
        twist = {x.spins: x for x in self.shape.twists[vertical]} if enters else {}
        for piece in side.pieces:
            row = self.rows[{"top": 0, "bottom": -1}.get(name, k)]
            model, options = row.pool, piece.options
            if options is None and (spins := self._free_spins(name, k)) is not None:
                options = tuple(Option((spin,)) for spin in spins)
            if options is None:
                yield plain_border(model, name, None, on_seam)
            elif piece.length == 1 and not twist and all(x.weight is None for x in options):
                yield plain_border(model, name, tuple([x.spins[0] for x in options]), on_seam)
            else:
                of = "the caps" if side.caps else name if piece.length > 1 else f"{name}[{k}]"
                weights = {x.spins: self._boundary_weight(name, k, piece, x, of) for x in options}
                for spins in twist.keys() & weights.keys():
                    weights[spins] *= self._boundary_weight(name, k, piece, twist[spins], "twist")
                nonzero = {spins: weight for spins, weight in weights.items() if weight}
                yield from borders(name, piece.length, nonzero, on_seam, pool)
            k += piece.length

    def _free_spins(self, side: str, k: int) -> Sequence[Any] | None:
        """Return the spins of a free edge, or ``None`` if it can take whatever comes."""
        if side == "top":
            return self.rows[0].column(k).vertical_spins()
        if side == "right":
            return self.rows[k].horizontal_spins
        return self._likely_left if side == "left" else None

    @cached_property
    def vertices(self) -> list[list[Column]]:
        """The column of each vertex."""
        columns = cache(lambda row: list(map(row.column, range(self.shape.ncols))))
        return list(map(columns, self.rows))

    @cached_property
    def frame(self) -> Frame:
        """The vertices with their borders."""
        pool = Pool()
        sides = {name: list(self._borders(name, pool)) for name in SIDES}
        return Frame(self.vertices, sides, self.shape.closed())

    def weights(self, grid: Grid) -> Weights:
        """Return the weights of the frame's grid."""
        placements = self.frame.placements(self._placements, self.ring)
        kinds = [row.parameters for row in set(self.rows)]
        by_rows = all(x.spectral and not x.column for x in kinds) and not self.shape.parameters
        return placed_weights(grid, placements, self.ring)._replace(by_rows=by_rows)

    def rectangle(self) -> Rectangle:
        """Return the vertices for the row graph, which needs no borders around a rectangle."""
        most = max(len(row.horizontal_spins) for row in self.rows)
        if not self.shape.is_rectangle():
            return self.frame.rectangle(most)
        top, right, bottom, left = (side.spins() for side in self.shape.sides)
        return Rectangle(
            self.vertices,
            [(spin,) for spin in top] if top else [c.vertical_spins() for c in self.vertices[0]],
            [(spin,) for spin in right] if right else [row.horizontal_spins for row in self.rows],
            bottom,
            left,
            most,
            self._likely_left and set(self._likely_left),
        )

    def unfused(self) -> tuple[Domain, int] | None:
        """Return the domain before fusion and the number of columns made one, if all rows have one.

        It has the same partition function, and far smaller tables.
        """
        before = [row.unfused for row in self.rows if row.unfused]
        if len(before) < len(self.rows) or len({k for _, k in before}) > 1 or self.shape.twists[1]:
            return None
        k = before[0][1]

        def split(name: str) -> Side:
            pieces, j = [], 0
            for piece in self.shape.side(name).pieces:
                if piece.options is None:
                    pieces += [piece] * k
                elif spin := piece.spin():
                    pieces += Side.of(spin[0], k).pieces
                else:
                    weights = (
                        self._boundary_weight(name, j, piece, x, name) for x in piece.options
                    )
                    spins = (sum(option.spins, ()) for option in piece.options)
                    pieces.append(Piece(piece.length * k, tuple(map(Option, spins, weights))))
                j += piece.length
            return Side(tuple(pieces))

        shape = self.shape.with_sides(top=split("top"), bottom=split("bottom"))
        rows = [row for row, _ in before]
        return Domain(rows, shape._replace(ncols=shape.ncols * k), self._likely_left, self), k

    def require_boundary(self) -> None:
        """Refuse now what would fail later: models that do not mix, and weights that do not fit."""
        if self.shape.is_rectangle() and not self.shape.parameters:
            grid_ring(dict.fromkeys(row.parameters for row in self.rows), 0)
        else:
            _ = self.ring, self.frame

    # States

    def wrong_side(self, filling: Filling) -> str | None:
        """Return a side on which a state's spins are not allowed."""
        if not self.shape.is_rectangle():
            return self.frame.wrong_side(filling)
        sides = side_spins(*filling).items()
        return next(
            (x for x, spins in sides if self.shape.side(x).spins() not in (None, spins)), None
        )

    def vertex_weights(self, filling: Filling) -> tuple[tuple[Any, ...], ...]:
        """Return the weight of each vertex of a state, by rows."""
        horizontal, vertical = filling

        def weight(column: Column, place: Placement, *spins: Any) -> Any:
            return place(column.weight(*spins))

        return tuple(
            tuple(map(weight, self.vertices[i], places, row, vertical[i], row[1:], vertical[i + 1]))
            for i, (places, row) in enumerate(zip(self._placements, horizontal, strict=True))
        )

    def factors(self, filling: Filling) -> list[Any]:
        """Return the weights of the vertices and of the sides of a state, with at least one."""
        weights = [x for row in self.vertex_weights(filling) for x in row]
        if not self.shape.is_rectangle():
            weights += map(self.ring, self.frame.boundary_weights(filling))
        return weights


def _has_negative_powers(ring: Any) -> bool:
    """Return whether a ring has negative powers of its variables, but not all fractions."""
    return isinstance(ring, GaussLaurentRing) or parts(ring).kind == Kind.LAURENT
