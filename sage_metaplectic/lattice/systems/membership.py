"""States from the spins that a user gives."""

from __future__ import annotations

from typing import Any

from ...support.arguments import sequence
from ..spins import Filling, spin_sequence
from .domains import Domain


def read_filling(domain: Domain, horizontal: Any, vertical: Any, system: object) -> Filling:
    """Return the spins of a state of a domain, or say why they are none of its ``system``."""
    rows, ncols = domain.rows, domain.shape.ncols
    horizontal = tuple(
        tuple(
            row.read_horizontal(spin, "each horizontal spin")
            for spin in spin_sequence(spins, "each row of horizontal", ncols + 1)
        )
        for row, spins in zip(rows, sequence(horizontal, "horizontal", len(rows)), strict=True)
    )
    below = zip([*rows, rows[-1]], sequence(vertical, "vertical", len(rows) + 1), strict=True)
    vertical = tuple(
        tuple(
            row.column(j).read_vertical(spin, "each vertical spin")
            for j, spin in enumerate(spin_sequence(spins, "each row of vertical", ncols))
        )
        for row, spins in below
    )
    if side := domain.wrong_side((horizontal, vertical)):
        raise ValueError(f"the spins on the {side} boundary are not those of the {system}")
    for i, (columns, row) in enumerate(zip(domain.vertices, horizontal, strict=True)):
        for j, column in enumerate(columns):
            spins = row[j], vertical[i][j], row[j + 1], vertical[i + 1][j]
            if column.weight(*spins) is None:
                raise ValueError(f"the vertex {spins} in row {i} and column {j} has weight 0")
    return horizontal, vertical
