"""The lattice of a grid: rows with a shape, and the names that their parameters take."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, lru_cache, partial
from itertools import accumulate, chain
from typing import Any

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings import GaussLaurentRing
from ...support.arguments import choice
from ..assignments import Assignment
from ..models.columns import Column
from ..models.parameters import Parameters, Renaming, grid_ring, indexed_names, placement, stem
from ..models.rows import RowKind
from ..spins import Filling, Spin, Spins
from ..transfer import grids
from ..transfer.vertices import Alphabet, Kind
from ..transfer.weights import Placement, Weights
from ..weight_rings import Kind as RingKind
from ..weight_rings import parts, rename, variable_names
from .lattices import ONE, Clause, Group, Lattice
from .outlines import GridEdge
from .shapes import Shape
from .sides import SIDES, Option, Piece, Side


class Domain(Lattice):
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
        self.rows, self.shape, self.likely_left, self._within = rows, shape, likely_left, within
        self.outline = shape.outline(rows)
        self.size = self.outline.size
        super().__init__(self.size.number_of_edges(), shape.given)

    def with_shape(self, shape: Shape) -> Domain:
        """Return the same rows with another shape."""
        return Domain(self.rows, shape, self.likely_left)

    # Rings and names

    def _weighted_rings(self) -> Iterator[tuple[Parent, tuple[str, ...]]]:
        """Yield the ring of each weight of the boundary, with the names that its caps bind."""
        shape = self.shape
        for side in (side for side in shape.sides if not side.spins()):
            bound = side.caps.parameters() if side.caps else ()
            yield from (
                (x.ring, bound) for y in side.pieces for x in y.options or () if x.ring is not None
            )
        for options in (*shape.twists, *(x for _, x in (*shape.joins, *shape.given))):
            yield from ((x.ring, ()) for x in options if x.ring is not None)

    def _indexed(self) -> list[tuple[str, str]]:
        """Return each parameter with each name that it takes, but for those that have values."""
        rows, down, across = self.rows, self.shape.parameters, self.shape.column_parameters
        kinds = [kind.parameters for kind in dict.fromkeys(rows) if kind.parameters.column]
        found = indexed_names([row.parameters for row in rows], 0, down)
        columns = [j for j in range(self.size.ncols) if not (across and across[j])]
        found += [pair for kind in kinds for j in columns for pair in kind.in_column(j)]
        for (i, j), kind in self.outline.others.items():
            found += () if down and down[i] else kind.parameters.in_row(i)
            found += () if across and across[j] else kind.parameters.in_column(j)
        return list(dict.fromkeys(found))

    def find_ring(self) -> Parent:
        if self._within:
            return self._within.ring
        shape, others = self.shape, dict.fromkeys(self.outline.others.values())
        own = {name for row in {*self.rows, *others} for name in row.placed()}
        more = [(kind.parameters.ring, kind.parameters.others()) for kind in others]
        more += [
            (ring, [name for name in variable_names(ring) if name not in own.union(bound)])
            for ring, bound in dict.fromkeys(self._weighted_rings())
        ]
        rows, ncols = [row.parameters for row in self.rows], shape.ncols
        given = [*(shape.parameters or [None] * len(rows)), *(shape.column_parameters or ())]
        if others or shape.column_parameters:
            more, ncols = [(rows[0].ring, [name for _, name in self._indexed()]), *more], 0
        if not more and not any(given):
            return _plain_ring(tuple(rows), ncols)
        ring = grid_ring(rows, ncols, more, given)
        sources = {*(row.ring for row in rows), *(ring for ring, _ in more)}
        values = (rename(x, ring, {}) for line in given for x in line or ())
        if any(map(_has_negative_powers, sources)) and not all(x.is_unit() for x in values):
            return grid_ring(rows, ncols, more, given, RingKind.FRACTION)
        return ring

    def families(self) -> dict[str, list[str]]:
        found: dict[str, dict[str, None]] = {}
        for name, indexed in self._indexed():
            for key in {name, stem(indexed)} if name[-1].isdigit() else {name}:
                found.setdefault(key, {})[indexed] = None
        return {name: list(members) for name, members in found.items()}

    def _with_values(self, names: Renaming, values: Sequence[RingElement] | None) -> Renaming:
        """Return some parameters with their own names, unless they are given values."""
        if not (names and values):
            return names
        pairs = zip(names, values, strict=True)
        return tuple((name, rename(value, self.ring, {})) for (name, _), value in pairs)

    def in_row(self, i: int, parameters: Parameters | None = None) -> Renaming:
        """Return the spectral parameters of a row or a cell in it, each with its name or value."""
        given, names = self.shape.parameters, (parameters or self.rows[i].parameters).in_row(i)
        return self._with_values(names, given and given[i])

    def in_column(self, i: int, j: int) -> Renaming:
        """Return the column parameters of a cell, each with its name there or its value."""
        given, names = self.shape.column_parameters, self.outline.kind(i, j).parameters.in_column(j)
        return self._with_values(names, given and given[j])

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

    def end(self, side: str, k: int) -> GridEdge:
        """Return the name of the edge at which a row or a column ends on a side."""
        return self.outline.name(self.outline.ends(side)[k])

    def read_spin(self, edge: int, spin: Any, what: str) -> Spin:
        return self.outline.read_spin(edge, spin, what)

    def flat(self, filling: Filling) -> Spins:
        """Return the spins of a state by the numbers of their edges."""
        return grids.flat(filling)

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
        if self.shape.parameters or self.shape.column_parameters:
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
        factors, columns = self.factors(self.flat(filling)), range(self.size.ncols)
        return tuple(
            tuple(factors[self.cell(i, j)] if j in row else None for j in columns)
            for i, row in enumerate(self.outline.rows)
        )

    # The boundary

    def _own_parameters(self, edges: Iterable[int]) -> dict[str, Any]:
        """Return what a model's parameters stand for in a weight on some edges.

        That is the parameter of the first row or column that has one of them.
        """
        found: dict[str, Any] = {}
        for edge in edges:
            i, j = self.outline.cell(edge)
            own = self.in_row(i) if self.outline.name(edge)[0] == "h" else self.in_column(i, j)
            found = dict(own) | found
        return {name: x for name, x in found.items() if name not in self._taken_names}

    @cached_property
    def _taken_names(self) -> set[str]:
        """The variables that stand for themselves, such as the z of ``parameters=[z, 1/z]``."""
        lines = [*(self.shape.parameters or ()), *(self.shape.column_parameters or ())]
        names = {name for line in lines for x in line or () for name in re.findall(r"\w+", str(x))}
        kinds = {*self.rows, *self.outline.others.values()}
        return names.union(*(kind.parameters.others() for kind in kinds))

    def _weighed_at(
        self, edges: Iterable[int], options: Sequence[Option], what: str
    ) -> dict[Spins, RingElement]:
        """Return the weights of some options, in the parameters of some edges."""
        if all(option.weight is None for option in options):
            return {option.spins: ONE for option in options}
        return self.weighed(options, what, self._own_parameters(edges))

    def side_clauses(self, name: str) -> Iterator[tuple[Piece, Clause | None]]:
        """Yield each piece of a side, with its clause unless it is free."""
        side, ends, where = (
            self.shape.side(name),
            self.outline.ends(name),
            f"on the {name} boundary",
        )
        k = 0
        for piece in side.pieces:
            length, options = piece
            edges = tuple(ends[k : k + length])
            if options is None:
                yield piece, None
            elif side.caps and (bound := side.caps.parameters()):
                yield piece, Clause(where, edges, self._cap_weights(k, bound, options))
            else:
                own, what = (edges, f"{name}[{k}]") if length == 1 else ((), name)
                what = "the caps" if side.caps else what
                yield piece, Clause(where, edges, self._weighed_at(own, options, what))
            k += length

    def _cap_weights(
        self, i: int, bound: Sequence[str], options: Sequence[Option]
    ) -> dict[Spins, RingElement]:
        """Return the weights of a cap, whose ``bound`` names are the parameters of row ``i``."""
        if len(own := self.in_row(i)) != len(bound):
            raise ValueError(
                f"the caps stand for {len(bound)} of the upper row's parameters, "
                f"and rows[{i}] has {len(own)}; name them as in VertexModel(weights, z)"
            )
        return self.weighed(options, "the caps", dict(zip(bound, dict(own).values(), strict=True)))

    def _spins_on(self, name: str) -> list[Spins]:
        """Return the spins that a side, or else a join, lets each of its edges have."""
        found: list[Spins | None] = []
        for length, options in self.shape.side(name).pieces:
            found += [None] if options is None else _by_edge(options, length)
        for ends, options in self.shape.joins:
            for (side, k), spins in zip(ends, _by_edge(options, 2), strict=True):
                if side == name:
                    found[k] = spins
        pairs = zip(found, self.outline.ends(name), strict=True)
        return [self.outline.free_spins(edge) if x is None else x for x, edge in pairs]

    def seam_clauses(self, vertical: bool) -> Iterator[Clause]:
        """Yield the clauses that close up the rows, or the columns, if these close up."""
        first, second = ("top", "bottom") if vertical else ("right", "left")
        twist = {option.spins: option for option in self.shape.twists[vertical]}
        if self.shape.closed()[vertical]:
            pairs = zip(self.outline.ends(first), self.outline.ends(second), strict=True)
            for spins, edges in zip(self._spins_on(first), pairs, strict=True):
                options = [twist.get((x,)) or Option((x,)) for x in spins]
                weights = self._weighed_at(edges[:1], options, "twist").items()
                yield Clause(f"on the {second} boundary", edges, {x + x: w for x, w in weights})

    def find_clauses(self) -> Iterator[Clause]:
        ends = self.outline.ends
        if self.shape.periodic:
            yield from chain(self.seam_clauses(False), self.seam_clauses(True))
        for name in SIDES:
            if spins := self.shape.side(name).spins():
                yield Clause(f"on the {name} boundary", ends(name), {spins: ONE})
            else:
                yield from (clause for _, clause in self.side_clauses(name) if clause)
        for join, options in self.shape.joins:
            edges = tuple(ends(side)[k] for side, k in join)
            weights = self._weighed_at(edges, options, f"joins[{join}]")
            yield Clause(f"at the join {join}", edges, weights)
        for edge, options in self.given:
            edges = (self.number(edge),)
            weights = self._weighed_at(edges, options, f"the edge {edge}")
            yield Clause(f"on the edge {edge}", edges, weights)
        # The one edge of an empty row or column gets a vertex, by being joined to itself.
        for side, lines in (("right", self.outline.rows), ("top", self.outline.columns)):
            if not all(lines):
                for line, edge, spins in zip(lines, ends(side), self._spins_on(side), strict=True):
                    if not line:
                        loops = {(x, x): ONE for x in spins}
                        yield Clause(f"on the {side} boundary", (edge, edge), loops)

    def alphabets(self, allowed: Mapping[int, Spins]) -> dict[int, Alphabet]:
        ends, spins = self.outline.ends, dict(allowed)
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
        if self.shape.is_rectangle() and not (
            self.shape.parameters or self.shape.column_parameters
        ):
            grid_ring(dict.fromkeys(row.parameters for row in self.rows), 0)
        else:
            _ = self.ring, self.clauses

    def unfused(self) -> tuple[Domain, Callable[[int], Group]] | None:
        # It has the same partition function, and far smaller tables.
        before, shape = [row.unfused for row in self.rows if row.unfused], self.shape
        if len(before) < len(self.rows) or len({k for _, k in before}) > 1 or shape.twists[1]:
            return None
        if shape.column_parameters or not shape.is_plain_grid():
            return None
        k = before[0][1]

        def split(name: str) -> Side:
            pieces: list[Piece] = []
            for piece, clause in self.side_clauses(name):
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


#: Many small systems in turn have the same ring, and finding it takes longer than their sums.
_plain_ring = lru_cache(maxsize=16)(grid_ring)


def _by_edge(options: Sequence[Option], length: int) -> list[Spins]:
    """Return the spins that some options for so many edges have on each."""
    return [tuple(dict.fromkeys(option.spins[k] for option in options)) for k in range(length)]


def _has_negative_powers(ring: Parent) -> bool:
    """Return whether a ring has negative powers of its variables, but not all fractions."""
    return isinstance(ring, GaussLaurentRing) or parts(ring).kind == RingKind.LAURENT
