"""Spectral and column parameters, and the names that they take in each row and column."""

from __future__ import annotations

from collections.abc import Iterable
from string import digits
from typing import Any, NamedTuple

from ..weight_rings import as_weight, common_ring, constant_names, variable_names

#: Pairs of an old and a new name.
Renaming = tuple[tuple[str, str], ...]


def stem(name: str) -> str:
    """Return a variable's name without its index."""
    return name.rstrip(digits)


class Parameters(NamedTuple):
    """The ring of a model's weights, and the parts that its variables play.

    Each entry of ``column`` holds the names of one column parameter: a single name, or one for
    each of the columns that were fused.
    """

    ring: Any
    spectral: tuple[str, ...] = ()
    column: tuple[tuple[str, ...], ...] = ()

    def in_row(self, i: int) -> Renaming:
        """Return the names of the spectral parameters in row ``i``, from 0 at the top."""
        return tuple((name, f"{stem(name)}{i + 1}") for name in self.spectral)

    def in_column(self, j: int) -> Renaming:
        """Return the names of the column parameters in column ``j``, from 0 at the left."""
        return tuple(
            (name, f"{stem(name)}{j * len(names) + k}")
            for names in self.column
            for k, name in enumerate(names, start=1)
        )

    def others(self) -> list[str]:
        """Return the names of the variables that are the same at every vertex."""
        placed = set(self.spectral).union(*self.column)
        return [name for name in variable_names(self.ring) if name not in placed]

    def fused(self, k: int) -> Parameters:
        """Return the parameters of the model in which ``k`` columns are made one."""
        column = tuple(
            tuple(f"{stem(names[0])}{m}" for m in range(1, k * len(names) + 1))
            for names in self.column
        )
        names = [*self.spectral, *(name for names in column for name in names), *self.others()]
        return Parameters(common_ring([self.ring], names), self.spectral, column)


def grid_ring(rows: Iterable[Parameters], ncols: int, more: Iterable[Any] = ()) -> Any:
    """Return the ring for a grid with these rows.

    It also has the constants of the rings in ``more``. Names such as z and z1 are no constants.
    """
    rows, more = list(rows), list(more)
    kinds = dict.fromkeys(rows)
    names = [new for i, row in enumerate(rows) for _, new in row.in_row(i)]
    names += [
        new for row in kinds if row.column for j in range(ncols) for _, new in row.in_column(j)
    ]
    names += [name for row in kinds for name in row.others()]
    spectral = {name for row in kinds for name in row.spectral}
    in_columns = {stem(first) for row in kinds for first, *_ in row.column}
    if both := sorted(in_columns.intersection(map(stem, spectral))):
        raise ValueError(
            f"{both[0]} is the spectral_parameter of one model and the column_parameter of "
            "another; rename it in one of them"
        )
    taken = spectral | {"z1", "z2"}
    names += [name for ring in more for name in variable_names(ring) if name not in taken]
    return common_ring([row.ring for row in kinds] + more, names)


def read_parameters(weights: Iterable[Any], spectral: Any, column: Any) -> Parameters:
    """Return the parameters of a model with these weights, from the variables that a user gave.

    Names such as z1, which rows and columns need for themselves, are left out of the ring.
    """
    in_rows = _variables(spectral, "spectral_parameter")
    in_columns = _variables(column, "column_parameter")
    placed = [name for name, _ in in_rows + in_columns]
    stems = set(map(stem, placed))
    if len(stems) < len(placed):
        raise ValueError(
            "spectral_parameter and column_parameter must be different variables, whose names "
            f"differ by more than an index, not {', '.join(placed)}"
        )
    rings = [ring for _, ring in in_rows + in_columns]
    rings += dict.fromkeys(weight.parent() for weight in weights)
    for ring in rings:
        if hidden := sorted(set(placed).intersection(constant_names(ring))):
            raise TypeError(
                f"weights must be polynomials or fractions in {hidden[0]}, not elements of {ring}"
            )
    others = [name for ring in rings for name in variable_names(ring) if stem(name) not in stems]
    return Parameters(
        common_ring(rings, placed + others),
        tuple(name for name, _ in in_rows),
        tuple((name,) for name, _ in in_columns),
    )


def _variables(given: Any, argument: str) -> list[tuple[str, Any]]:
    """Return the name and the ring of each of no, one or several variables."""
    if given is None:
        return []
    found = []
    for x in given if isinstance(given, list | tuple) else [given]:
        try:
            ring = as_weight(x, argument).parent()
        except TypeError:
            ring = None
        if ring is None or str(x) not in variable_names(ring):
            given_as = repr(x) if ring is None else f"{x!r} in {ring}"
            raise TypeError(
                f"{argument} must be a variable, such as z in R.<z> = QQ[], not {given_as}"
            )
        found.append((str(x), ring))
    return found
