"""States of ice: their fusions, and their Gelfand-Tsetlin patterns."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from sage.combinat.gelfand_tsetlin_patterns import GelfandTsetlinPattern

from ...support.arguments import integers, sequence
from ..models.columns import Column, Moves
from ..systems.state import State
from ..transfer.lines import Spin, Spins
from ..transfer.row_graph import transfer


class IceState(State):
    """A state of ice: colored paths run from the top to the right, and scolored ones to the left.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: [state] = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
        sage: state.weight()
        (1 - v)*g1*z1*z2^3*z3^2
    """

    def _bits(self) -> list[Spins]:
        """Return the monochrome vertical spins."""
        return [self.parent().model()._bits(row) for row in self.vertical_spins()]

    def fuse(self, fusion: str) -> IceState:
        """Return the same state in the ``"monochrome"``, ``"color"`` or ``"full"`` model.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: state = MetaplecticIwahoriIce(2, 2).system((3, 0)).ground_state()
            sage: state.fuse("color").vertical_spins()[0]
            ((0, 1), (0, 0), (0, 0), (1, 0))
            sage: state.fuse("full").fuse("monochrome") == state
            True
        """
        return self.parent().fuse(fusion)._from_bits(self._bits())

    def to_gelfand_tsetlin_pattern(self, colored: bool = False) -> Any:
        """Return the pattern whose rows are the blocks in which paths enter each row of the grid.

        With ``colored=True``, return the pattern and the index of the color of each entry. That
        pair determines the state. With one color, the pattern alone does.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: [state] = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
            sage: state.to_gelfand_tsetlin_pattern()
            [[4, 2, 0], [3, 2], [2]]
            sage: state.to_gelfand_tsetlin_pattern(colored=True)
            ([[4, 2, 0], [3, 2], [2]], [[3, 2, 1], [3, 2], [2]])
        """
        rows = [self.parent()._paths(bits) for bits in self._bits()[:-1]]
        pattern = GelfandTsetlinPattern([[block for block, _ in row] for row in rows])
        return (pattern, [[c.index for _, c in row] for row in rows]) if colored else pattern


class _CountedColumn(Column):
    """A color-fused column, restricted to the vertices that ``paths`` paths leave downwards."""

    def __init__(self, column: Column, paths: int) -> None:
        super().__init__(column.entropy)
        self._column, self._paths = column, paths

    def vertical_spins(self) -> Sequence[Spin]:
        return self._column.vertical_spins()

    def _find_moves(self, top: Spin, right: Spin) -> Moves:
        moves = self._column.moves(top, right).items()
        return {key: weight for key, weight in moves if sum(key[1]) == self._paths}


def _read_triangle(rows: Any, name: str, r: int) -> list[tuple[Any, ...]]:
    """Return rows of the lengths r, r - 1, ..., 1."""
    return [sequence(row, f"{name}[{i}]", r - i) for i, row in enumerate(sequence(rows, name, r))]


def from_pattern(system: Any, pattern: Any, colors: Any) -> IceState:
    """Return the state of a system that has this pattern, and these colors if they are given."""
    r, top = system.nrows(), tuple(sorted(system._mu, reverse=True))
    rows = [integers(row, "pattern") for row in _read_triangle(pattern, "pattern", r)]
    if rows[0] != top:
        raise ValueError(f"the top row of pattern must be {top}, the parts of mu, not {rows[0]}")
    for i, (above, row) in enumerate(pairwise(rows), start=1):
        if not all(above[j] >= entry >= above[j + 1] for j, entry in enumerate(row)):
            raise ValueError(f"pattern[{i}] must interlace {above}, and {row} does not")
    if colors is None:
        state = _only_coloring(system, rows)
    else:
        colored = zip(rows, _read_triangle(colors, "colors", r), strict=True)
        paths = (zip(row, map(system.model().color, names), strict=True) for row, names in colored)
        state = system._from_bits([*map(system._occupied, paths), system._occupied([])])
    if state is None:
        raise ValueError(f"no state of the {system} has this pattern")
    return state


def _only_coloring(system: Any, rows: Sequence[tuple[int, ...]]) -> IceState | None:
    """Return the state that has the pattern with these rows, if there is exactly one."""
    fused = system.fuse("color")
    grid, blocks = fused._grid(), [block for [block] in fused.blocks()]
    vertices = [
        list(map(_CountedColumn, columns, map(row.count, blocks)))
        for columns, row in zip(grid.vertices, [*rows[1:], ()], strict=True)
    ]
    graph = transfer(grid._replace(vertices=vertices))
    if graph.count() > 1:
        raise ValueError(f"{graph.count()} states have this pattern: give its colors too")
    states = (fused.element_class(fused, *filling) for filling in graph)
    return next((state.fuse(system.model().fusion()) for state in states), None)
