"""The variables of a grid: its ring, and what the parameters are called in each row and column."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings import GaussLaurentRing
from ..models.parameters import Parameters, Renaming, grid_ring, indexed_names, stem
from ..models.rows import RowKind
from ..renaming import rename
from ..spins import Spins
from ..weight_rings import Kind, parts, variable_names
from .lattices import ONE, Lattice
from .shapes import Shape
from .sides import Option


class GridVariables(Lattice):
    """Rows of some kinds with a shape. ``within`` is a grid whose ring this one shares."""

    def __init__(self, rows: Sequence[RowKind], shape: Shape, within: Lattice | None) -> None:
        self.rows, self.shape, self._within = rows, shape, within
        self.outline = shape.outline(rows)
        self.size = self.outline.size
        super().__init__(self.size.number_of_edges(), shape.given)

    def _weighted_rings(self) -> Iterator[tuple[Parent, tuple[str, ...]]]:
        """Yield the ring of each weight of the boundary, with the names that its caps bind."""
        shape = self.shape
        for side in (side for side in shape.sides if not side.spins):
            bound = side.caps.parameters() if side.caps else ()
            options: Iterable[Option] = (x for piece in side.pieces for x in piece.options or ())
            yield from ((x.ring, bound) for x in options if x.ring is not None)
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
            if not (down and down[i]):
                found += kind.parameters.in_row(i)
            if not (across and across[j]):
                found += kind.parameters.in_column(j)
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
            return grid_ring(rows, ncols, more, given, Kind.FRACTION)
        return ring

    @cached_property
    def families(self) -> dict[str, list[str]]:
        found: dict[str, dict[str, None]] = {}
        pairs = self._indexed()
        for name, indexed in pairs:
            for key in {name, stem(indexed)} if name[-1].isdigit() else {name}:
                found.setdefault(key, {})[indexed] = None
        taken = self._taken_names.union(indexed for _, indexed in pairs)
        if (found.keys() - taken).intersection(variable_names(self.ring)):
            taken |= _names_in(x for clause in self.clauses for x in clause.weights.values())
        return {name: list(members) for name, members in found.items() if name not in taken}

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

    def _own_parameters(self, edges: Iterable[int]) -> dict[str, str | RingElement]:
        """Return what a model's parameters stand for in a weight on some edges.

        That is the parameter of the first row or column that has one of them.
        """
        found: dict[str, str | RingElement] = {}
        for edge in edges:
            i, j = self.outline.cell(edge)
            own = self.in_row(i) if self.outline.name(edge)[0] == "h" else self.in_column(i, j)
            found = dict(own) | found
        return {name: x for name, x in found.items() if name not in self._taken_names}

    @cached_property
    def _taken_names(self) -> set[str]:
        """The variables that stand for themselves, such as the z of ``parameters=[z, 1/z]``."""
        lines = [*(self.shape.parameters or ()), *(self.shape.column_parameters or ())]
        names = _names_in(x for line in lines for x in line or ())
        kinds = {*self.rows, *self.outline.others.values()}
        return names.union(*(kind.parameters.others() for kind in kinds))

    def weighed_at(
        self, edges: Iterable[int], options: Sequence[Option], what: str
    ) -> dict[Spins, RingElement]:
        """Return the weights of some options, in the parameters of some edges."""
        if all(option.weight is None for option in options):
            return {option.spins: ONE for option in options}
        return self.weighed(options, what, self._own_parameters(edges))


#: Many small systems in turn have the same ring, and finding it takes longer than their sums.
_plain_ring = lru_cache(maxsize=16)(grid_ring)


def _names_in(values: Iterable[RingElement]) -> set[str]:
    """Return the names of the variables that occur in some elements of any rings."""
    return {name for x in values for name in re.findall(r"\w+", str(x))}


def _has_negative_powers(ring: Parent) -> bool:
    """Return whether a ring has negative powers of its variables, but not all fractions."""
    return isinstance(ring, GaussLaurentRing) or parts(ring).kind == Kind.LAURENT
