"""States of ice: their fusions, and their Gelfand-Tsetlin patterns."""

from __future__ import annotations

from sage.combinat.gelfand_tsetlin_patterns import GelfandTsetlinPattern

from ..systems.state import State
from .blocks import Path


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
        return list(map(self.parent()._whole._blocks.paths, self.vertical_spins()[:-1]))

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
