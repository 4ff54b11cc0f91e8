"""Gelfand-Tsetlin patterns, read as the paths of a state of ice."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import Any

from ...support.arguments import integers, sequence
from ..colors import Color
from ..spins import Spins
from ..systems.outlines import GridEdge
from .blocks import Blocks, Path


def _read_triangle(rows: Any, name: str, r: int) -> list[tuple[Any, ...]]:
    """Return rows of the lengths r, r - 1, ..., 1."""
    return [sequence(row, f"{name}[{i}]", r - i) for i, row in enumerate(sequence(rows, name, r))]


def read_pattern(pattern: Any, mu: Sequence[int]) -> list[tuple[int, ...]]:
    """Return the rows of a pattern under the parts of mu."""
    top = tuple(sorted(mu, reverse=True))
    rows = [integers(row, "pattern") for row in _read_triangle(pattern, "pattern", len(mu))]
    if rows[0] != top:
        raise ValueError(f"the top row of pattern must be {top}, the parts of mu, not {rows[0]}")
    for i, (above, row) in enumerate(pairwise(rows), start=1):
        if not all(above[j] >= entry >= above[j + 1] for j, entry in enumerate(row)):
            raise ValueError(f"pattern[{i}] must interlace {above}, and {row} does not")
    return rows


def colored(
    rows: Sequence[Sequence[int]], colors: Any, read: Callable[[Any], Color]
) -> list[list[Path]]:
    """Return the paths of a pattern whose entries a user gave these colors."""
    pairs = zip(rows, _read_triangle(colors, "colors", len(rows)), strict=True)
    return [list(zip(row, map(read, names), strict=True)) for row, names in pairs]


def allowed_spins(rows: Sequence[Sequence[int]], blocks: Blocks) -> dict[GridEdge, set[Spins]]:
    """Return the spins that a pattern leaves to the vertical edges of color-fused ice."""
    colors = range(blocks.columns.colors)

    @cache
    def with_paths(count: int) -> set[Spins]:
        return {tuple(int(c in some) for c in colors) for some in combinations(colors, count)}

    return {
        ("v", i, j): with_paths(row.count(blocks.number - 1 - j))
        for i, row in enumerate(rows[1:], start=1)
        for j in range(blocks.number)
    }
