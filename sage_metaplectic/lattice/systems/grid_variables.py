"""The variables of a grid: its ring, and what the parameters are called in each row and column."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, product

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings import GaussLaurentRing
from ...rings.conversion import rename
from ...rings.sage_rings import Kind, parts, variable_names
from ..models.model import row_kind
from ..models.parameters import Parameters, Renaming, grid_ring, stem
from ..models.rows import RowKind
from ..spins import Spins
from ..weight_rings import names_in
from .conditions import Condition
from .lattices import Images, Lattice
from .outlines import Outline
from .shapes import Shape, Values


class GridVariables(Lattice):
    """The kind of each row, from the top, and a shape; perhaps ``within`` a given ring.

    ``likely_left`` holds every spin that a state can have on a free left side, if that is known.
    It spares the engine some dead ends.
    """

    def __init__(
        self,
        rows: Sequence[RowKind],
        shape: Shape,
        likely_left: Spins | None = None,
        within: Lattice | None = None,
    ) -> None:
        self.rows, self.shape, self.likely_left, self._within = rows, shape, likely_left, within
        self.outline = Outline(rows, shape.ncols, shape.cells)
        self.outline.others = {cell: row_kind(model) for cell, model in shape.tables}
        self.size, self.given = self.outline.size, shape.given
        self.number_of_edges = self.size.number_of_edges()

    def _indexed(self) -> list[tuple[str, str]]:
        """Return each parameter with each name that it takes, but for those that have values."""
        down, across = self.shape.parameters, self.shape.column_parameters
        kinds = (kind for kind in dict.fromkeys(self.rows) if kind.parameters.column)
        rows, columns = [*enumerate(self.rows)], [*product(kinds, range(self.size.ncols))]
        rows += [(i, kind) for (i, _), kind in self.outline.others.items()]
        columns += [(kind, j) for (_, j), kind in self.outline.others.items()]
        found = [row.parameters.in_row(i) for i, row in rows if not (down and down[i])]
        found += [row.parameters.in_column(j) for row, j in columns if not (across and across[j])]
        return list(dict.fromkeys(chain(*found)))

    @cached_property
    def ring(self) -> Parent:
        if self._within:
            return self._within.ring
        shape, values, more = self.shape, self.shape.values(), []
        own = {name for kind in self.outline.all_kinds() for name in kind.placed()}
        weighted = [(x.options, x.caps) for side in shape.sides for x in side]
        weighted += [(options, None) for options in shape.twists]
        weighted += [(x.options, None) for x in shape.joins + shape.given]
        for options, caps in weighted:
            bound = own.union(caps.parameters()) if caps else own
            rings = dict.fromkeys(x.ring for x in options if x.ring is not None)
            more += [(x, [name for name in variable_names(x) if name not in bound]) for x in rings]
        kinds = [kind.parameters for kind in self.outline.all_kinds()]
        arguments = kinds, [name for _, name in self._indexed()], more, values
        ring = grid_ring(*arguments)
        sources = [kind.ring for kind in kinds] + [source for source, _ in more]
        if values and any(_has_negative_powers(x) for x in sources):
            if not all(rename(x, ring, {}).is_unit() for x in values):
                return grid_ring(*arguments, Kind.FRACTION)
        return ring

    @cached_property
    def families(self) -> dict[str, list[str]]:  # type: ignore[override]
        """A name that occurs in the weights of the states stands for itself, and is left out."""
        found: dict[str, dict[str, None]] = {}
        pairs = self._indexed()
        for name, indexed in pairs:
            for key in {name, stem(indexed)} if name[-1].isdigit() else {name}:
                found.setdefault(key, {})[indexed] = None
        taken = self._taken_names.union(indexed for _, indexed in pairs)
        if (found.keys() - taken).intersection(variable_names(self.ring)):
            taken.update(self.names_in_clauses())
        return {name: list(members) for name, members in found.items() if name not in taken}

    @cached_property
    def _taken_names(self) -> set[str]:
        """The variables that stand for themselves, such as the z of ``parameters=[z, 1/z]``."""
        others = (kind.used_names for kind in self.outline.all_kinds())
        return set(names_in(self.shape.values())).union(*others)

    def used_names(self) -> Iterator[str]:
        yield from (name for _, name in self._indexed())
        yield from names_in(self.shape.values())
        for kind in self.outline.all_kinds():
            yield from kind.used_names
        yield from self.names_in_clauses()

    def _with_values(self, names: Renaming, values: Values) -> Renaming:
        """Return some parameters with their own names, unless they are given values."""
        if not (names and values):
            return names
        return tuple(zip(dict(names), (self.in_ring(x, {}) for x in values), strict=True))

    def in_row(self, i: int, parameters: Parameters | None = None) -> Renaming:
        """Return the spectral parameters of a row or a cell in it, each with its name or value."""
        given, names = self.shape.parameters, (parameters or self.rows[i].parameters).in_row(i)
        return self._with_values(names, given[i] if given else None)

    def in_column(self, i: int, j: int) -> Renaming:
        """Return the column parameters of a cell, each with its name there or its value."""
        given, names = self.shape.column_parameters, self.outline.kind(i, j).parameters.in_column(j)
        return self._with_values(names, given[j] if given else None)

    def parameters_of(self, condition: Condition) -> Images:
        """They are those of the first row or column that has them; for caps, of the upper row."""
        found: dict[str, str | RingElement] = {}
        if condition.caps and (bound := condition.caps.parameters()):
            if len(own := self.in_row(i := condition.places[0][1])) != len(bound):
                raise ValueError(
                    f"the caps stand for {len(bound)} of the upper row's parameters, "
                    f"and rows[{i}] has {len(own)}; name them as in VertexModel(weights, z)"
                )
            return dict(zip(bound, dict(own).values(), strict=True))
        if condition.form in ("edge", "join"):
            for edge in map(self.edge_at, condition.places):
                i, j = self.outline.cell(edge)
                own = self.in_row(i) if self.outline.name(edge)[0] == "h" else self.in_column(i, j)
                found = dict(own) | found
        return {name: x for name, x in found.items() if name not in self._taken_names}


def _has_negative_powers(ring: Parent) -> bool:
    """Return whether a ring has negative powers of its variables, but not all fractions."""
    return isinstance(ring, GaussLaurentRing) or parts(ring).kind == Kind.LAURENT
