"""What the entries of the catalog share: how they print, save and look, and read their input."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from ...kernel import sizes
from ...support.arguments import integers
from ...support.limits import require_memory
from ...support.persistence import restores, saved_as
from ..models.definitions import Definition
from ..models.rows import RowKind
from ..pictures.looks import Looks, Numbering
from ..spins import Spins
from ..systems.shapes import require_grid
from ..vertex_model import VertexModel

_entries: dict[str, type[Entry]] = {}


class Entry(VertexModel):
    """A model with a ``name``, made from ``arguments``, and by default drawn with these ``paths``.

    The ``empty`` spins go without a circle. An entry is saved as the name of its class and its
    arguments, so neither these nor its table may ever change. It equals only entries of its class.
    """

    _numbering: Numbering | None = None  # of the columns in a picture

    def __init__(
        self, name: str, arguments: tuple[Any, ...], table: Definition, paths: Any, empty: Spins
    ) -> None:
        self._name, self._arguments, self._definition = name, arguments, table
        self._paths, self._empty, self._is_specialized = paths, empty, False

    def __init_subclass__(cls) -> None:
        if cls.__module__.startswith(f"{__package__}."):
            _entries[cls.__name__] = cls

    def _repr_(self) -> str:
        return self._name + ", specialized" * self._is_specialized

    def __eq__(self, other: object) -> bool:
        # Two kinds may share a table, and have different standard systems.
        return type(other) is type(self) and super().__eq__(other)

    __hash__ = VertexModel.__hash__

    def __reduce__(self) -> Any:
        name = type(self).__name__
        if _entries.get(name) is not type(self):
            return super().__reduce__()
        values = VertexModel.defined_as(self._definition) if self._is_specialized else None
        return saved_as("CatalogModel", name, self._arguments, values)

    def looks(self, rows: Sequence[RowKind], paths: Any) -> Looks:
        looks = super().looks(rows, self._paths if paths is None else paths)
        looks.numbering = self._numbering
        return looks.styled("round", self._empty)

    def specialize(self, at: Any = None, **values: Any) -> VertexModel:
        """Return the model in which some variables have values; it keeps its standard systems.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = vertex_models.HallLittlewood().specialize(t=1)
            sage: M.standard_system([2], 2).partition_function()
            z1^2 + z2^2
        """
        return self.with_weights_of(super().specialize(at, **values))

    def with_weights_of(self, model: VertexModel) -> Entry:
        """Return this entry with the weights of one of its specializations.

        :meta private:
        """
        entry = object.__new__(type(self))
        entry.__dict__.update(vars(self), _definition=model.definition(), _is_specialized=True)
        return entry


@restores("CatalogModel")
def _restore_entry(name: str, arguments: Any, specialized: VertexModel | None) -> Entry:
    """Rebuild a saved entry."""
    entry = _entries[name](*arguments)
    return entry if specialized is None else entry.with_weights_of(specialized)


def counted(number: int, noun: str) -> str:
    """Return a number with its noun."""
    return f"{number} {noun}{'s' * (number != 1)}"


def require_table(entries: int, name: str) -> None:
    """Refuse a table that would not fit."""
    require_memory(entries * sizes.TABLE_ENTRY, "this table of weights", f"Choose a smaller {name}")


def read_partition(given: Any, name: str, rows: int | None = None) -> tuple[int, ...]:
    """Return the parts of a partition: those that are not 0, or one for each of so many rows."""
    parts = integers(given, name, minimum=0)
    if any(a < b for a, b in pairwise(parts)):
        raise ValueError(f"{name} must be a partition, whose parts decrease, not {list(parts)}")
    parts = tuple(filter(None, parts))
    if rows is None:
        return parts
    if len(parts) > rows:
        raise ValueError(f"{name} has {len(parts)} parts, so r must be at least that, not {rows}")
    return parts + (0,) * (rows - len(parts))


def plus_rho(parts: Sequence[int]) -> list[int]:
    """Return the sum of a partition and (r - 1, ..., 1, 0)."""
    return [part + len(parts) - i for i, part in enumerate(parts, start=1)]


def columns_up_to(places: Iterable[int], rows: int) -> range:
    """Return the columns from 0 to the last of these, if a grid with so many rows fits."""
    count = max(places, default=0) + 1
    require_grid(rows, count, "Choose smaller parts")
    return range(count)
