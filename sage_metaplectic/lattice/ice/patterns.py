"""Gelfand-Tsetlin patterns, read as the paths of a state of ice."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from ...support.arguments import integers, sequence
from ..colors import Color
from ..spins import Spin
from ..systems.domains import Domain
from ..systems.frames import bare_rectangle
from ..transfer.line_order import LineOrder
from ..transfer.rectangles import LinedRectangle
from ..transfer.vertices import Moves, VertexKind
from .blocks import Blocks, Path


class _CountedColumn(VertexKind):
    """A color-fused column, restricted to the vertices that ``paths`` paths leave downwards."""

    def __init__(self, column: VertexKind, paths: int) -> None:
        super().__init__(column.pool, column.entropy)
        self._column, self._paths = column, paths

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        moves = self._column.moves(top, right).items()
        return {key: weight for key, weight in moves if sum(key[1]) == self._paths}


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


def only_coloring(
    rows: Sequence[Sequence[int]], fused: Domain, blocks: Blocks
) -> list[list[Path]] | None:
    """Return the paths of the state of a color-fused domain with this pattern, if there is one."""
    rectangle, numbers = bare_rectangle(fused), range(blocks.number)[::-1]
    vertices = [
        list(map(_CountedColumn, columns, map(row.count, numbers)))
        for columns, row in zip(rectangle.vertices, [*rows[1:], ()], strict=True)
    ]
    graph = LineOrder(LinedRectangle(rectangle._replace(vertices=vertices), by_rows=True))
    if graph.count() > 1:
        raise ValueError(f"{graph.count()} states have this pattern: give its colors too")
    return next((list(map(blocks.paths, fused.filling(x)[1][:-1])) for x in graph), None)
