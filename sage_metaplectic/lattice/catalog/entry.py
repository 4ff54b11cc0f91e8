"""What the entries of the catalog share: how they print, save and look, and read their input."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Sized
from itertools import pairwise
from typing import Any

from sage.combinat.root_system.ambient_space import AmbientSpaceElement
from sage.combinat.skew_partition import SkewPartition
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ...kernel import sizes
from ...support.arguments import integers, sequence
from ...support.limits import require_memory
from ...support.persistence import restores, saved_as
from ..models.rows import RowKind
from ..pictures.looks import Looks, Numbering
from ..single_weights import as_weight
from ..spins import Spins
from ..systems.shapes import require_grid
from ..vertex_model import VertexModel, with_row

_entries: dict[str, type[Entry]] = {}


class Entry(VertexModel):
    """A model with a ``name``, made from ``arguments``, and by default drawn with these ``paths``.

    The ``empty`` spins go without a circle. An entry is saved as the name of its class and its
    arguments, so neither these nor its table may ever change. It equals only entries of its class.
    """

    _numbering: Numbering | None = None  # of the columns in a picture

    def __init__(
        self, name: str, arguments: tuple[Any, ...], row: RowKind, paths: Any, empty: Spins
    ) -> None:
        self._name, self._arguments, self._row = name, arguments, row
        self._paths, self._empty, self._is_specialized = paths, empty, False

    def __init_subclass__(cls) -> None:
        cls._kind = cls  # Two classes may share a table, and have different standard systems.
        if cls.__module__.startswith(f"{__package__}."):
            _entries[cls.__name__] = cls

    def _repr_(self) -> str:
        return f"{self._name}, specialized" if self._is_specialized else self._name

    def __reduce__(self) -> Any:
        name = type(self).__name__
        if _entries.get(name) is not type(self):
            return super().__reduce__()
        values = with_row(VertexModel, self._row) if self._is_specialized else None
        return saved_as("CatalogModel", name, self._arguments, values)

    def _looks(self, rows: Sequence[RowKind], paths: Any) -> Looks:
        looks = super()._looks(rows, self._paths if paths is None else paths)
        looks.numbering = self._numbering
        return looks.styled("round", self._empty)

    def specialize(self, at: Any = None, **values: Any) -> VertexModel:
        """Return the model in which some variables have values; it keeps its standard systems.

        INPUT:

        - ``at``, ``values`` -- as in :meth:`VertexModel.specialize`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = vertex_models.HallLittlewood().specialize(t=1)
            sage: M.standard_system([2], 2).partition_function()
            z1^2 + z2^2
        """
        return _with_weights_of(self, super().specialize(at, **values))


def _with_weights_of(entry: Entry, model: VertexModel) -> Entry:
    """Return an entry with the weights of one of its specializations."""
    result = object.__new__(type(entry))
    result.__dict__.update(vars(entry), _row=model._row, _is_specialized=True)
    return result


@restores("CatalogModel")
def _restore_entry(name: str, arguments: Any, specialized: VertexModel | None) -> Entry:
    """Rebuild a saved entry."""
    entry = _entries[name](*arguments)
    return entry if specialized is None else _with_weights_of(entry, specialized)


def values_or_variables(given: Mapping[str, Any]) -> list[RingElement]:
    """Return the weights that a user gave by name, with a variable of that name for ``None``."""
    values = {name: as_weight(x, name) for name, x in given.items() if x is not None}
    if missing := [name for name in given if name not in values]:
        base = ZZ if any(x.parent().characteristic() for x in values.values()) else QQ
        values |= base[tuple(missing)].gens_dict()
    return [values[name] for name in given]


def require_table(entries: int, name: str) -> None:
    """Refuse a table that would not fit."""
    require_memory(entries * sizes.TABLE_ENTRY, "this table of weights", f"Choose a smaller {name}")


def read_parts(given: Any, name: str) -> tuple[int, ...]:
    """Return integers that are at least 0: a sequence, or a weight in Sage's ambient space."""
    if isinstance(given, SkewPartition):
        raise TypeError(f"{name} cannot be a skew partition in this model, and is {given}")
    if isinstance(given, AmbientSpaceElement):
        given = given.to_vector()
    return integers(given, name, minimum=0)


def read_shape(given: Any, name: str) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Return the outer and the inner partition of a shape, which need not be skew."""
    if not isinstance(given, AmbientSpaceElement):
        given = sequence(given, name)
        if len(given) == 2 and all(isinstance(x, Sized) for x in given):
            return read_partition(given[0], f"{name}[0]"), read_partition(given[1], f"{name}[1]")
    return read_partition(given, name), ()


def read_partition(given: Any, name: str, rows: int | None = None) -> tuple[int, ...]:
    """Return the parts of a partition: those that are not 0, or one for each of so many rows."""
    parts = read_parts(given, name)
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
