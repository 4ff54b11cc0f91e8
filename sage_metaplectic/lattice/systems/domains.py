"""The lattice of a grid: its edges, its vertices and its boundary."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from itertools import accumulate, chain
from typing import Any

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings.floating import exact, exact_ring, floating_field
from ...rings.signature import is_ours
from ...support.arguments import choice
from ..assignments import Assignment
from ..models.columns import Column
from ..models.parameters import Renaming, grid_ring, placement
from ..spins import Spin, Spins
from ..transfer import grids
from ..transfer.vertices import Alphabet, Kind
from ..transfer.weights import Placement, Weights
from .conditions import SIDES, Condition, Option, Place
from .grid_variables import GridVariables
from .lattices import ONE, Group, Images
from .outlines import GridEdge
from .shapes import read_side


class Domain(GridVariables):
    """A grid. Its vertices are numbered by rows from the top, and in each from the right."""

    default_by = "bottom"

    # Edges

    @cached_property
    def names(self) -> dict[int, GridEdge]:  # type: ignore[override]
        return self.outline.names()

    def number(self, edge: Any, what: str = "edge") -> int:
        return self.outline.number(edge, what)

    def edge_at(self, place: Place) -> int:
        return self.outline.edge_at(place)

    def group(self, name: Any, what: str) -> Group:
        if isinstance(name, str):
            return self.outline.ends(choice(name, what, SIDES))
        return self.number(name, what)

    def read_spin(self, edge: int, spin: Any, what: str) -> Spin:
        return self.outline.read_spin(edge, spin, what)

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
        return [kind for kinds, row in rows for kind in reversed(kinds[row.start : row.stop])]

    def _for_each_vertex(self, make: Callable[[Renaming], Placement]) -> list[Placement]:
        """Return what is made of the names or the values of the parameters at each vertex."""
        found: list[Placement] = []
        for i, row in enumerate(self.outline.rows):
            names = self.in_row(i)
            if self.rows[i].parameters.column:
                found += [make(names + self.in_column(i, j)) for j in reversed(row)]
            else:
                found += [make(names)] * len(row)
        for (i, j), kind in self.outline.others.items():
            found[self.cell(i, j)] = make(self.in_row(i, kind.parameters) + self.in_column(i, j))
        return found

    def placements(self) -> list[Placement]:
        return self._for_each_vertex(partial(placement, self.ring))

    def placements_at(self, values: Assignment) -> list[Placement]:
        # Values for the Gauss sums go in through the whole ring, whose placements remember.
        if self.shape.values() or is_ours(self.ring):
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

    def vertex_weights(self, spins: Spins) -> tuple[tuple[RingElement | None, ...], ...]:
        """Return the weight of each cell of a state, by rows; ``None`` outside the shape."""
        factors, columns = self.factors(spins), range(self.size.ncols)
        return tuple(
            tuple(factors[self.cell(i, j)] if j in row else None for j in columns)
            for i, row in enumerate(self.outline.rows)
        )

    # The boundary

    def side(self, name: str, sets: bool = True) -> Any:
        """Return a side in a form that ``system`` takes."""
        return self.shape.as_given(name, len(self.outline.ends(name)), sets)

    def with_sides(self, **sides: Any) -> Domain:
        """Return the grid with other sides, as ``system`` takes them, in the same ring."""
        found = {name: read_side(side, name, self.outline) for name, side in sides.items()}
        return Domain(self.rows, self.shape.with_sides(**found), within=self)

    def spins_at(self, side: str) -> list[Spins]:
        """Return the spins that a side, or else a join, lets each of its edges have."""
        found: dict[Place, Spins] = {}
        for condition in self.shape.side(side) + self.shape.joins:
            found.update(zip(condition.places, condition.spins(), strict=True))
        ends = enumerate(self.outline.ends(side))
        return [found.get((side, k)) or self.outline.free_spins(edge) for k, edge in ends]

    def seam(self, vertical: bool) -> Iterator[Condition]:
        """Yield the conditions that close up the rows, or the columns, if these close up."""
        first, second = ("top", "bottom") if vertical else ("right", "left")
        twist = {option.spins: option for option in self.shape.twists[vertical]}

        @cache
        def options(spins: Spins) -> tuple[Option, ...]:
            return tuple(twist.get((x,), Option(()))._replace(spins=(x, x)) for x in spins)

        name = "the seam with its twist" if twist else "the seam"
        for k, spins in enumerate(self.spins_at(first) if self.shape.is_on_seam(first) else ()):
            yield Condition("join", name, ((first, k), (second, k)), options(spins))

    @cached_property
    def conditions(self) -> list[Condition]:  # type: ignore[override]
        shape, found = self.shape, [*self.seam(False), *self.seam(True)]
        found += chain(*shape.sides, shape.joins, shape.given)
        # The one edge of an empty row or column gets a vertex, by being joined to itself.
        for side, lines in (("right", self.outline.rows), ("top", self.outline.columns)):
            for k, spins in enumerate(() if all(lines) else self.spins_at(side)):
                if not lines[k]:
                    loops = tuple(Option((x, x)) for x in spins)
                    found.append(Condition("join", f"{side}[{k}]", ((side, k), (side, k)), loops))
        return found

    def _conserved(self, allowed: Mapping[int, Spins]) -> dict[int, Spins]:
        """Return the spins that can reach the edges, if all vertices only pass their spins on.

        A row that closes up gives back what it takes, so its vertical spins are those of the top.
        """
        if not all(column.keeps_spins for row in self.vertices for column in row):
            return {}
        found, sources = dict[str, Spins](), [("left", "top"), ("right", "bottom")]
        lines = {"v": [("top",), ("bottom",)], "h": [("left",), ("right",)]}
        for (letter, sides), is_closed in zip(lines.items(), self.shape.closed(), strict=True):
            for source in (*sources, *sides) if is_closed else sources:
                ends = [edge for side in source for edge in self.outline.ends(side)]
                if all(edge in allowed for edge in ends):
                    spins = tuple(dict.fromkeys(spin for edge in ends for spin in allowed[edge]))
                    found[letter] = min(found.get(letter, spins), spins, key=len)
        return {edge: found[name[0]] for edge, name in self.names.items() if name[0] in found}

    def alphabets(self, allowed: Mapping[int, Spins]) -> dict[int, Alphabet]:
        ends, spins = self.outline.ends, self._conserved(allowed)
        for edge, own in allowed.items():
            spins[edge] = tuple(x for x in spins[edge] if x in own) if edge in spins else own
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
        if self.shape.is_rectangle() and not self.shape.values():
            grid_ring([kind.parameters for kind in self.outline.all_kinds()], [])
        else:
            _ = self.ring, self.clauses

    # Other grids with the same partition function

    def unfused(self) -> tuple[Domain, Callable[[int], Group]] | None:
        before, shape = [row.unfused for row in self.rows if row.unfused], self.shape
        if len(before) < len(self.rows) or len({k for _, k in before}) > 1 or shape.twists[1]:
            return None
        if shape.column_parameters or not shape.is_plain_grid():
            return None
        k = before[0][1]

        def split(condition: Condition) -> Condition:
            ends = tuple((side, j * k + m) for side, j in condition.places for m in range(k))
            weights = self.clause(condition).weights.items()
            options = tuple(Option((*chain(*x),), None if w is ONE else w) for x, w in weights)
            return Condition("table", condition.name, ends, options)

        sides = {side: tuple(map(split, shape.side(side))) for side in ("top", "bottom")}
        shape = shape.with_sides(**sides)._replace(ncols=shape.ncols * k)
        finer = Domain([row for row, _ in before], shape, self.likely_left, self)

        def made_of(edge: int) -> Group:
            letter, i, j = self.outline.name(edge)
            if letter == "h":
                return finer.size.horizontal(i, j * k)
            return range(finer.size.vertical(i, j * k), finer.size.vertical(i, j * k + k))

        return finer, made_of

    def unrounded(self) -> Domain:
        is_fused = any(row.unfused for row in self.outline.all_kinds())
        if (is_fused or self.shape.values()) and floating_field(self.ring) is not None:
            return _ExactDomain(self.rows, self.shape, self.likely_left, self)
        return self


class _ExactDomain(Domain):
    """A grid with floats, which fuses its weights and gives parameters their values exactly."""

    _within: Domain

    @cached_property
    def ring(self) -> Parent:
        return exact_ring(self._within.ring)

    def in_ring(self, x: RingElement, images: Images) -> RingElement:
        return super().in_ring(exact(x, floating_field(self._within.ring)), images)

    @cached_property
    def vertices(self) -> list[list[Column]]:
        return [[column.unrounded() for column in row] for row in self._within.vertices]

    def placements(self) -> list[Placement]:
        field = floating_field(self._within.ring)
        lifted = cache(lambda place: lambda weight: place(exact(weight, field)))
        return list(map(lifted, super().placements()))
