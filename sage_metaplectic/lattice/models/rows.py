"""What a row of a model is made of. Everything that computes sees a model only as this."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from math import lcm
from typing import Any

from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from ...rings.sage_rings import is_fraction_field, variable_names
from ...rings.signature import is_ours
from ...support.arguments import collection
from ...support.persistence import Saved, saved_as
from ..assignments import Assignment
from ..single_weights import compares_exactly
from ..spins import Spin, Spins, WeightTable, read_spin
from ..transfer.vertices import Pool
from ..weight_rings import names_in
from .columns import Column, TableColumn
from .parameters import Parameters, read_parameters
from .tables import VERTEX_EDGES, moved_table, read_table


class RowKind:
    """Parameters, horizontal spins, and a cycle of ``period`` columns that are made on demand.

    ``new_column`` takes the pool of the row's weights and a place in the cycle. The ``recipe`` is
    the kind and the data that the model is saved as. Equal models have the same ``key``, which is
    by default the recipe.
    """

    #: After fusion: the row before it, and the number of columns that were made one.
    unfused: tuple[RowKind, int] | None = None

    #: The tables that a user gave, zeros included. They are not in the key, since the hash of a
    #: weight depends on its ring.
    tables: Sequence[WeightTable] = ()

    #: Equal models list their states in the same order if they have the same one of these.
    listing: Hashable = None

    def __init__(
        self,
        parameters: Parameters,
        horizontal_spins: Spins,
        period: int,
        new_column: Callable[[Pool, int], Column],
        recipe: tuple[Any, ...],
        key: Hashable = None,
    ) -> None:
        self.parameters, self.horizontal_spins, self.period = parameters, horizontal_spins, period
        self.recipe, self.key = recipe, (parameters[1:], key or recipe)
        self._new_column, self.pool = new_column, Pool()
        self._columns: dict[int, Column] = {}

    def equals(self, other: RowKind) -> bool:
        """Return whether two rows have the same weights. ``==`` says whether they share a pool."""
        if self is other or self.key != other.key:
            return self is other
        a, b = self.parameters.ring, other.parameters.ring
        is_comparable = a == b or _is_older_form(a, b) or _is_older_form(b, a)
        return is_comparable and self.tables == other.tables

    def saved(self) -> Saved:
        """Return the value of ``__reduce__`` for the model."""
        return saved_as(*self.recipe)

    def column(self, j: int) -> Column:
        """Return column ``j`` of a grid, from 0 at the left."""
        j %= self.period
        return self._columns.get(j) or self._columns.setdefault(j, self._new_column(self.pool, j))

    def read_horizontal(self, spin: Any, name: str) -> Spin:
        """Return a horizontal spin that a user gave."""
        return read_spin(spin, self.horizontal_spins, name)

    def placed(self) -> list[str]:
        """Return the names of the parameters, and those that they had before fusion."""
        return self.parameters.placed() + (self.unfused[0].placed() if self.unfused else [])

    @cached_property
    def used_names(self) -> set[str]:
        """The variables, other than the parameters, that some weight may have."""
        if self.unfused:
            return self.unfused[0].used_names
        others = set(self.parameters.others())
        weights = (x for table in self.tables for x in table.values())
        return others.intersection(names_in(weights)) if self.tables else others

    def has_spin(self, spin: object) -> bool:
        """Return whether some edge can have this spin."""
        vertical = (self.column(j).has_spin(spin) for j in range(self.period))
        return spin in self.horizontal_spins or any(vertical)

    def read_tops(self, j: int, top_spins: Any) -> Spins | None:
        """Return the spins that a user chose for the top of a column, or ``None`` for all."""
        column = self.column(j)
        if top_spins is None:
            if not column.is_bounded:
                raise ValueError(
                    "the vertical spins of a model from a rule have no bound; choose some for the "
                    "top edge, as in top_spins=range(4)"
                )
            return None
        given = collection(top_spins, "top_spins")
        if not given:
            raise ValueError("top_spins must have at least one spin")
        return tuple(dict.fromkeys(column.read_vertical(x, "each of top_spins") for x in given))

    def table(self, j: int, tops: Sequence[Spin] | None = None) -> WeightTable:
        """Return the nonzero weights of column ``j``, or those with these spins at the top."""
        return self.column(j).table(self.horizontal_spins, tops)

    def specialized(self, values: Assignment) -> RowKind:
        """Return the row in which some variables have values."""
        tables = self.tables or list(map(self.table, range(self.period)))
        ring, images = values.settled(x for table in tables for x in table.values())
        remaining = iter(images)
        tables = [{key: next(remaining) for key in table} for table in tables]
        return TableRow(tables, *self.parameters.variables(ring, values.values))


class TableRow(RowKind):
    """The row that the arguments of ``VertexModel`` describe."""

    def __init__(self, weights: Any, spectral: Any, column: Any) -> None:
        if isinstance(weights, list | tuple):
            given = {f"weights[{j}]": table for j, table in enumerate(weights)}
        else:
            given = {"weights": weights}
        read = {name: read_table(table, name, VERTEX_EDGES) for name, table in given.items()}
        if not (read and all(read.values())):
            raise ValueError("weights must have at least one table, and each at least one entry")
        found = [x for table in read.values() for x in table.values()]
        parameters = read_parameters(found, spectral, column)
        ring, advice = parameters.ring, "rows and columns need that name, so choose another"
        self.tables = tables = [moved_table(x, ring, name, advice) for name, x in read.items()]
        entries = tuple(tuple(table.items()) for table in tables)
        self.listing = entries, compares_exactly(ring) or repr(tables)
        super().__init__(
            parameters,
            tuple(dict.fromkeys(spin for table in tables for key in table for spin in key[::2])),
            len(tables),
            lambda pool, j: TableColumn(pool, tables[j]),
            ("VertexModel", entries, *parameters.variables(ring)),
            tuple(map(frozenset, tables)),
        )


def _is_older_form(old: Parent, ring: Parent) -> bool:
    """Return whether a saved model may have its weights in ``old``, and a new one in ``ring``.

    Earlier releases wrote rational coefficients beside Gauss sums as fractions of polynomials, and
    kept weights with values in Sage's rings.
    """
    if not is_ours(ring):
        return False
    if is_ours(old):
        return is_fraction_field(old) and ring.signature == replace(old.signature, base=QQ)
    known = ring.known_values()
    if not known or not known.keys().isdisjoint(variable_names(old)):
        return False
    return bool(old.characteristic() == ring.characteristic() and ring.has_coerce_map_from(old))


def require_stack(upper: RowKind, lower: RowKind, names: str, ncols: int | None = None) -> None:
    """Refuse two rows whose vertical edges cannot be joined, in all columns or in the first few."""
    period = 0 if upper is lower else lcm(upper.period, lower.period)
    for j in range(min(period, ncols or period)):
        a, b = upper.column(j), lower.column(j)
        if not a.can_stack(b):
            raise ValueError(
                f"{names} must have the same vertical spins, but in column {j} one has "
                f"{a.example_spin()!r} and the other {b.example_spin()!r}; name and fuse them alike"
            )
