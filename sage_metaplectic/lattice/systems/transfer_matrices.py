"""Transfer matrices: the partition functions of one row, for every top and bottom."""

from __future__ import annotations

from itertools import product
from math import prod
from typing import Any

from ...kernel import sizes
from ...rings.scalars import common_ring
from ...support.limits import require_memory
from ..labelled_matrices import LabelledMatrix
from ..models.rows import RowKind
from . import sums
from .domains import Domain
from .shapes import read_shape, require_grid


def transfer_matrix(
    row: RowKind, ncols: int, left: Any, right: Any, periodic: Any, twist: Any, **given: Any
) -> LabelledMatrix:
    """Return the transfer matrix of a row with these ends; ``given`` has values for variables."""
    if periodic not in (True, False, None, "horizontal"):
        raise ValueError(f"periodic must be True or False, not {periodic!r}")
    if twist is not None and not periodic:
        raise ValueError("twist weighs the spins on the seam; give periodic=True too")
    if unknown := given.keys() - {"at", "z", "v", "g", "residue_field"}:
        raise TypeError(
            f"transfer_matrix has no argument {min(unknown)!r}. It takes left, right, periodic "
            "and twist; and at, z, v, g and residue_field for the values of variables"
        )
    require_grid(1, ncols, "Choose fewer columns")
    if not all(row.column(j).is_bounded for j in range(ncols)):
        raise ValueError(
            "the transfer matrix of a model from a rule is infinite; for one of its rows, use "
            'system(top=..., rows=1).partition_functions(by="bottom")'
        )
    spins = [row.column(j).vertical_spins() for j in range(ncols)]
    size = prod(map(len, spins)) * (sizes.RESULT + sizes.SPIN * ncols)
    require_memory(size, f"the basis of a transfer matrix of {ncols} columns", "Choose fewer")

    def end(edge: Any) -> list[Any] | None:
        return None if edge is None else [edge]

    sides = {"top": None, "right": end(right), "bottom": None, "left": end(left)}
    domain = Domain(
        [row], read_shape([row], ncols, sides, "horizontal" if periodic else None, twist)
    )
    values = sums.read_assignment(domain, **given)
    found = sums.partition_functions(domain, ("top", "bottom"), values)
    labels = tuple(product(*spins))
    number = {label: k for k, label in enumerate(labels)}
    entries = {(number[top], number[bottom]): Z for (top, bottom), Z in found.items() if Z}
    ring = common_ring([sums.sum_of_states(domain, (), values), *entries.values()])
    return LabelledMatrix.of(ring, labels, entries)
