"""The states of a system."""

from __future__ import annotations

from typing import Any

from sage.structure.element import Element

from ...drawing.picture import Picture, Renderings
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ..pictures import layouts
from ..pictures.drawn import Drawn
from ..spins import Spins
from . import sums

#: A state with more rows or columns than this prints as one line of text.
_LARGEST_PICTURE = 40


class State(Drawn, SavedWhole, Element):
    """A spin on every edge of a grid, such that no vertex has weight zero.

    Two states are equal when their rows have the same models and their edges the same spins.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: S = TokuyamaIce(2).system((1, 0))
        sage: [state.weight() for state in S]
        [z1, -v*z2]
    """

    def __init__(self, parent: Any, horizontal: tuple[Spins, ...], vertical: tuple[Spins, ...]):
        Element.__init__(self, parent)
        self._horizontal, self._vertical = horizontal, vertical

    def horizontal_spins(self) -> tuple[Spins, ...]:
        """Return the spins of the horizontal edges: for each row from the top, from the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0)).ground_state().horizontal_spins()
            ((w0, c1, c1), (w0, w0, c1))
        """
        return self._horizontal

    def vertical_spins(self) -> tuple[Spins, ...]:
        """Return the spins of the vertical edges: above each row, and then below the last.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0)).ground_state().vertical_spins()
            ((1, 1), (0, 1), (0, 0))
        """
        return self._vertical

    def vertex_weights(self) -> tuple[tuple[Any, ...], ...]:
        """Return the Boltzmann weight of each vertex, by rows.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0)).ground_state().vertex_weights()
            ((1, z1), (1, 1))
        """
        return self.parent().domain().vertex_weights((self._horizontal, self._vertical))

    def weight(
        self, at: Any = None, z: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> Any:
        """Return the Boltzmann weight: the product of those of all vertices, and of the boundary.

        The arguments are values for the variables, as in a system's ``partition_function``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = MetaplecticIwahoriIce(3, 2).system((2, 3, 0), (1, 0, 0), [1])
            sage: S.ground_state().weight()
            v*z1^3*z2^2
        """
        domain = self.parent().domain()
        values = sums.read_assignment(domain, at=at, z=z, v=v, g=g, residue_field=residue_field)
        return sums.state_weight(domain, (self._horizontal, self._vertical), values)

    _shows_image = Renderings._shows_image

    def picture(
        self,
        weights: bool = False,
        inner_spins: bool = True,
        columns: Any = None,
        paths: Any = None,
    ) -> Picture:
        r"""Return the picture of this state. Colors are solid lines, and scolors dotted ones.

        INPUT:

        - ``weights`` -- whether to write each vertex's weight beside it
        - ``inner_spins`` -- whether to label the inner edges too, or only the boundary
        - ``columns`` -- the columns to draw, from 0 at the left; by default all, or only the first
          and last twelve of more than 120
        - ``paths`` -- for a model of your own, the spins to draw as colored lines

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0)).ground_state().picture(weights=True)
                  1   0
                 1:0 1:0
                  H1  Hz1
            z1 w0.+=1=+=c1
                  |   H
                  +  1:0
                  |1  H1
            z2 w0.+.0.+=c1
                  |   |
                  +   +
        """
        spins = self.horizontal_spins(), self.vertical_spins()
        notes = self.vertex_weights() if weights else None
        return Picture(layouts.grid(self.parent(), *spins, notes, inner_spins, columns, paths))

    def _key(self) -> tuple[Any, ...]:
        """Return what makes two states equal."""
        return self._vertical, self._horizontal, self.parent().row_models()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and self._key() == other._key()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self._horizontal, self._vertical))

    def __bool__(self) -> bool:
        return True

    def _repr_(self) -> str:
        nrows, ncols = self.parent().nrows(), self.parent().ncols()
        if max(nrows, ncols) > _LARGEST_PICTURE:
            return f"State on a grid of size {nrows} x {ncols}"
        return str(self._ascii_art_())

    def __reduce__(self) -> Saved:
        return saved_as("State", self.parent(), self._horizontal, self._vertical)


@restores("State")
def _restore_state(system: Any, horizontal: Any, vertical: Any) -> State:
    """Rebuild a saved state."""
    return system(horizontal, vertical)
