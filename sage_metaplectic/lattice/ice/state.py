"""States of ice: their fusions, and their Gelfand-Tsetlin patterns."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from sage.combinat.gelfand_tsetlin_patterns import GelfandTsetlinPattern

from ...support.arguments import integers, sequence
from ..systems.state import State
from .columns import Path


class IceState(State):
    """A state of ice: colored paths run from the top to the right, and scolored ones to the left.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: [state] = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
        sage: state.weight()
        (1 - v)*g1*z1*z2^3*z3^2
    """

    def _paths(self) -> list[list[Path]]:
        """Return the paths that enter each row."""
        return list(map(self.parent().model()._cycle.paths_on, self.vertical_spins()[:-1]))

    def fuse(self, fusion: str) -> IceState:
        """Return the same state in another fusion of the model.

        INPUT: ``fusion`` -- ``"monochrome"``, ``"color"`` or ``"full"``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: state = MetaplecticIwahoriIce(2, 2).system((3, 0)).ground_state()
            sage: state.fuse("color").vertical_spins()[0]
            ((0, 1), (0, 0), (0, 0), (1, 0))
            sage: state.fuse("full").fuse("monochrome") == state
            True
        """
        return self.parent()._whole.fuse(fusion)._with_paths(self._paths())

    def to_gelfand_tsetlin_pattern(
        self, colored: bool = False
    ) -> GelfandTsetlinPattern | tuple[GelfandTsetlinPattern, list[list[int]]]:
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
        rows = self._paths()
        pattern = GelfandTsetlinPattern([[block for block, _ in row] for row in rows])
        return (pattern, [[c.index for _, c in row] for row in rows]) if colored else pattern


def read_triangle(rows: Any, name: str, r: int) -> list[tuple[Any, ...]]:
    """Return rows of the lengths r, r - 1, ..., 1."""
    return [sequence(row, f"{name}[{i}]", r - i) for i, row in enumerate(sequence(rows, name, r))]


def read_pattern(pattern: Any, mu: Sequence[int]) -> list[tuple[int, ...]]:
    """Return the rows of a pattern under the parts of mu."""
    top = tuple(sorted(mu, reverse=True))
    rows = [integers(row, "pattern") for row in read_triangle(pattern, "pattern", len(mu))]
    if rows[0] != top:
        raise ValueError(f"the top row of pattern must be {top}, the parts of mu, not {rows[0]}")
    for i, (above, row) in enumerate(pairwise(rows), start=1):
        if not all(above[j] >= entry >= above[j + 1] for j, entry in enumerate(row)):
            raise ValueError(f"pattern[{i}] must interlace {above}, and {row} does not")
    return rows
