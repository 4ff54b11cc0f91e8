"""The lattice of a grid: its edges and its vertices."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from itertools import accumulate
from typing import Any

from sage.structure.element import RingElement

from ...rings.signature import is_ours
from ...support.arguments import choice
from ..assignments import Assignment
from ..models.columns import Column
from ..models.parameters import Renaming, grid_ring, placement
from ..models.rows import RowKind
from ..spins import Filling, Spin, Spins
from ..transfer import grids
from ..transfer.vertices import Alphabet, Kind
from ..transfer.weights import Placement, Weights
from .grid_clauses import clauses, side_clauses
from .grid_variables import GridVariables
from .lattices import Clause, Group
from .outlines import GridEdge
from .shapes import Shape
from .sides import SIDES, Option, Piece, Side


class Domain(GridVariables):
    """The kind of each row, from the top, and a shape.

    ``likely_left`` holds every spin that a state can have on a free left side, if that is known.
    It spares the engine some dead ends. ``within`` is a domain whose ring this one shares.
    """

    default_by = "bottom"

    def __init__(
        self,
        rows: Sequence[RowKind],
        shape: Shape,
        likely_left: Spins | None = None,
        within: Domain | None = None,
    ) -> None:
        super().__init__(rows, shape, within)
        self.likely_left = likely_left

    def with_shape(self, shape: Shape) -> Domain:
        """Return the same rows with another shape."""
        return Domain(self.rows, shape, self.likely_left)

    # Edges

    def edges(self) -> Iterable[int]:
        return self.outline.edges()

    def name(self, edge: int) -> GridEdge:
        return self.outline.name(edge)

    def number(self, edge: Any, what: str = "edge") -> int:
        return self.outline.number(edge, what)

    def group(self, name: Any, what: str) -> Group:
        if isinstance(name, str):
            return self.outline.ends(choice(name, what, SIDES))
        return self.number(name, what)

    def read_spin(self, edge: int, spin: Any, what: str) -> Spin:
        return self.outline.read_spin(edge, spin, what)

    def filling(self, spins: Spins) -> Filling:
        """Return the rows of the horizontal and of the vertical spins of a state."""
        return self.size.filling(spins)

    # Vertices

    @cached_property
    def vertices(self) -> list[list[Column]]:
        """The kind of vertex in each row and column, even outside the shape."""
        columns = cache(lambda row: list(map(row.column, range(self.size.ncols))))
        found = list(map(columns, self.rows))
        for i, j in self.outline.others:
            found[i] = [*found[i][:j], self.outline.column(i, j), *found[i][j + 1 :]]
        return found

    @cached_property
    def _firsts(self) -> list[int]:
        """The number of the first vertex of each row, and then the number of all cells."""
        return list(accumulate(map(len, self.outline.rows), initial=0))

    def cell(self, i: int, j: int) -> int:
        """Return the number of a cell among the vertices."""
        return self._firsts[i] + self.outline.rows[i].stop - 1 - j

    def kinds(self) -> list[Kind]:
        rows = zip(self.vertices, self.outline.rows, strict=True)
        return [
            column for columns, row in rows for column in reversed(columns[row.start : row.stop])
        ]

    def renamings(self) -> list[Renaming]:
        """Return the names or the values of the parameters at each vertex."""
        found: list[Renaming] = []
        for i, row in enumerate(self.outline.rows):
            names = self.in_row(i)
            if self.rows[i].parameters.column:
                found += [names + self.in_column(i, j) for j in reversed(row)]
            else:
                found += [names] * len(row)
        for (i, j), kind in self.outline.others.items():
            found[self.cell(i, j)] = self.in_row(i, kind.parameters) + self.in_column(i, j)
        return found

    def _for_each_vertex(self, make: Callable[[Renaming], Placement]) -> list[Placement]:
        """Return a placement for each vertex, which is made once for a row that has one."""
        renamings = self.renamings()
        distinct = dict(zip(map(id, renamings), renamings, strict=True))
        made = {key: make(renaming) for key, renaming in distinct.items()}
        return list(map(made.__getitem__, map(id, renamings)))

    def placements(self) -> list[Placement]:
        return self._for_each_vertex(partial(placement, self.ring))

    def placements_at(self, values: Assignment) -> list[Placement]:
        # Values for the Gauss sums go in through the whole ring, whose placements remember.
        if self.shape.has_values() or is_ours(self.ring):
            return super().placements_at(values)
        made: dict[Hashable, Placement] = {}

        def shared(renaming: Renaming) -> Placement:
            """Return one placement for all the vertices whose parameters get the same values."""
            key = tuple((x, id(values.values[y]) if y in values.values else y) for x, y in renaming)
            return made.setdefault(key, partial(values.placed, names=dict(renaming)))

        return self._for_each_vertex(shared)

    def wiring(self, further: Sequence[Sequence[int]]) -> grids.Grid:
        if further or self.shape.cells:
            return grids.Grid(self.size, self.outline.rows, further)
        return grids.rectangle(self.size)

    def vertex_name(self, vertex: int) -> str:
        i = bisect(self._firsts, vertex) - 1
        return f"in row {i} and column {self.cell(i, 0) - vertex}"

    def weights(self, values: Assignment | None = None) -> Weights:
        kinds = [row.parameters for row in set(self.rows)]
        by_rows = all(x.spectral and not x.column for x in kinds) and not self.shape.parameters
        return super().weights(values)._replace(by_rows=by_rows and values is None)

    def vertex_weights(self, filling: Filling) -> tuple[tuple[RingElement | None, ...], ...]:
        """Return the weight of each cell of a state, by rows; ``None`` outside the shape."""
        factors, columns = self.factors(grids.flat(filling)), range(self.size.ncols)
        return tuple(
            tuple(factors[self.cell(i, j)] if j in row else None for j in columns)
            for i, row in enumerate(self.outline.rows)
        )

    # The boundary

    def find_clauses(self) -> Iterator[Clause]:
        return clauses(self)

    def _conserved(self, allowed: Mapping[int, Spins]) -> dict[int, Spins]:
        """Return for each edge the spins of two sides, if all vertices only pass these on."""
        if all(column.keeps_spins for row in self.vertices for column in row):
            for first, second in ("left", "top"), ("right", "bottom"):
                ends = self.outline.ends(first) + self.outline.ends(second)
                if all(edge in allowed for edge in ends):
                    spins = dict.fromkeys(spin for edge in ends for spin in allowed[edge])
                    return dict.fromkeys(self.edges(), tuple(spins))
        return {}

    def alphabets(self, allowed: Mapping[int, Spins]) -> dict[int, Alphabet]:
        ends, spins = self.outline.ends, self._conserved(allowed) | dict(allowed)
        for edge in ends("top") + ends("right"):
            if edge not in spins:
                spins[edge] = self.outline.free_spins(edge)
        if self.likely_left:
            spins = dict.fromkeys(ends("left"), self.likely_left) | spins
        if self.outline.others or len(set(self.rows)) > 1:
            return super().alphabets(spins)
        return dict(zip(spins, map(self.rows[0].pool.alphabet, spins.values()), strict=True))

    def require_boundary(self) -> None:
        """Refuse now what would fail later: models that do not mix, and weights that do not fit."""
        if self.shape.is_rectangle() and not self.shape.has_values():
            grid_ring(dict.fromkeys(row.parameters for row in self.rows), 0)
        else:
            _ = self.ring, self.clauses

    def unfused(self) -> tuple[Domain, Callable[[int], Group]] | None:
        before, shape = [row.unfused for row in self.rows if row.unfused], self.shape
        if len(before) < len(self.rows) or len({k for _, k in before}) > 1 or shape.twists[1]:
            return None
        if shape.column_parameters or not shape.is_plain_grid():
            return None
        k = before[0][1]

        def split(name: str) -> Side:
            pieces: list[Piece] = []
            for piece, clause in side_clauses(self, name):
                if clause is None:
                    pieces += [piece] * k
                elif spin := piece.spin():
                    pieces += Side.of(spin[0], k).pieces
                else:
                    options = (Option(sum(x, ()), w) for x, w in clause.weights.items())
                    pieces.append(Piece(piece.length * k, tuple(options)))
            return Side(tuple(pieces))

        shape = shape.with_sides(top=split("top"), bottom=split("bottom"))
        rows = [row for row, _ in before]
        finer = Domain(rows, shape._replace(ncols=shape.ncols * k), self.likely_left, self)

        def made_of(edge: int) -> Group:
            letter, i, j = self.outline.name(edge)
            if letter == "h":
                return finer.size.horizontal(i, j * k)
            return range(finer.size.vertical(i, j * k), finer.size.vertical(i, j * k + k))

        return finer, made_of
