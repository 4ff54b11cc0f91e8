"""The states of any network, and those of a grid."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element, Matrix, RingElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE, richcmp, richcmp_method

from ...drawing.picture import Drawn, Picture, TooLargeError
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ..pictures.heights import height_function
from ..pictures.sheets import Options
from ..spins import Filling, Spin, Spins, counted
from . import sums
from .conditions import as_printed
from .lattices import Edge

#: A state of a network with more edges than this prints without its spins.
_MOST_PRINTED = 100

#: A state of a grid with more rows or columns than this prints as one line of text.
_LARGEST_PICTURE = 40


@richcmp_method
class NetworkState(Drawn, SavedWhole, Element):
    """A spin on every edge of a network, such that no vertex has weight zero.

    Two states are equal when their networks have the same vertices and their edges the same spins.
    ``sorted`` goes by the spins as they print, edge after edge; iteration has another order.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: VertexNetwork([({"+-": 2}, ("a", "b")), ({"--": 3}, ("b", "c"))])[0]
        State with the spins {'a': '+', 'b': '-', 'c': '-'}
        sage: [state.spin("a") for state in sorted(VertexNetwork([({"y": 1, "x": 2}, ["a"])]))]
        ['x', 'y']
    """

    def __init__(self, parent: Parent, spins: Spins) -> None:
        Element.__init__(self, parent)
        self._spins = spins

    def spin(self, edge: Any) -> Spin:
        """Return the spin on an edge, which is one of the system's ``edges()``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: state = TokuyamaIce(2).system((1, 0)).ground_state()
            sage: state.spin(("h", 0, 1)) == state.horizontal_spins()[0][1]
            True
        """
        return self._spins[self.parent()._lattice().number(edge)]

    def spins(self) -> dict[Edge, Spin]:
        """Return the spin on each edge. The system makes a state of such a dictionary.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(2).system((1, 0))
            sage: S(S[1].spins()) == S[1]
            True
        """
        return {name: self._spins[edge] for edge, name in self.parent()._lattice().names.items()}

    def weight(
        self, at: Any = None, z: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> RingElement:
        """Return the Boltzmann weight: the product of those of all vertices, and of the boundary.

        INPUT: values for the variables, as in a system's ``partition_function``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = MetaplecticIwahoriIce(3, 2).system((2, 3, 0), (1, 0, 0), [1])
            sage: S.ground_state().weight()
            v*z1^3*z2^2
        """
        lattice = self.parent()._lattice()
        values = sums.read_assignment(lattice, at=at, z=z, v=v, g=g, residue_field=residue_field)
        return sums.sum_of_states(lattice, [self._spins], values)

    _shows_image = Picture._shows_image

    def picture(
        self,
        weights: bool = False,
        inner_spins: bool = True,
        *,
        paths: Any = None,
        hide: Any = None,
        grid: bool | None = None,
    ) -> Picture:
        """Return the picture of this state.

        INPUT: as for the picture of a state on a grid

        Vertices lie at the network's ``positions``. Without those, the package chooses some.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = VertexNetwork([({"01": 2}, ("a", "b")), ({"11": 3}, ("b", "c"))])
            sage: S[0].picture(weights=True, paths=["1"])
                 2       3
            0---*===1===*===1
        """
        sheet = self.parent()._sheet(Options(paths=paths, hide=hide, grid=grid))
        return Picture(sheet.state(self._spins, weights, inner_spins))

    def __richcmp__(self, other: object, op: int) -> Any:
        if not isinstance(other, NetworkState):
            return NotImplemented
        if self.parent()._vertices() != other.parent()._vertices():
            return NotImplemented
        if op in (op_EQ, op_NE):
            return richcmp(self._spins, other._spins, op)
        return richcmp(as_printed(self._spins), as_printed(other._spins), op)

    def __hash__(self) -> int:
        return hash(self._spins)

    def __bool__(self) -> bool:
        return True

    def _repr_(self) -> str:
        if len(self._spins) > _MOST_PRINTED:
            return f"State of a network with {counted(len(self._spins), 'edge')}"
        return f"State with the spins {self.spins()}"

    def __reduce__(self) -> Saved:
        return saved_as("NetworkState", self.parent(), tuple(self.spins().items()))


class State(NetworkState):
    """A spin on every edge of a grid, such that no vertex has weight zero.

    Two states are equal when their rows have the same models and their edges the same spins.
    Outside a shape, the rows of spins and of weights have ``None``.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: S = TokuyamaIce(2).system((1, 0))
        sage: [state.weight() for state in S]
        [z1, -v*z2]
    """

    @cached_property
    def _filling(self) -> Filling:
        filling: Filling = self.parent()._lattice().size.filling(self._spins)
        return filling

    def horizontal_spins(self) -> tuple[Spins, ...]:
        """Return the spins of the horizontal edges: for each row from the top, from the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0)).ground_state().horizontal_spins()
            ((w0, c1, c1), (w0, w0, c1))
        """
        return self._filling[0]

    def vertical_spins(self) -> tuple[Spins, ...]:
        """Return the spins of the vertical edges: above each row, and then below the last.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0)).ground_state().vertical_spins()
            ((1, 1), (0, 1), (0, 0))
        """
        return self._filling[1]

    def vertex_weights(self) -> tuple[tuple[RingElement | None, ...], ...]:
        """Return the Boltzmann weight of each vertex, by rows.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0)).ground_state().vertex_weights()
            ((1, z1), (1, 1))
        """
        return self.parent()._lattice().vertex_weights(self._spins)

    def height_function(self, paths: Any = None) -> Matrix:
        """Return the matrix that has, for each face, the number of paths to the left of it.

        Entry (i, j) counts the paths on the first j vertical edges above row i, or below the last
        row. ``picture(heights=True)`` draws it.

        INPUT:

        - ``paths`` -- the paths to count, as in :meth:`picture`; by default all that the model
          knows. For ice it may list colors or scolors.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: state = vertex_models.SixVertex().standard_system(2)[0]
            sage: state.vertical_spins()
            (('-', '-'), ('+', '-'), ('+', '+'))
            sage: state.height_function(["-"])
            [0 1 2]
            [0 0 1]
            [0 0 0]
        """
        system = self.parent()
        return matrix(ZZ, height_function(system._lattice(), system.model(), self._spins, paths))

    def picture(
        self,
        weights: bool = False,
        inner_spins: bool = True,
        columns: Any = None,
        paths: Any = None,
        corners: Any = None,
        row_labels: Any = None,
        column_labels: Any = None,
        hide: Any = None,
        grid: bool | None = None,
        heights: bool = False,
    ) -> Picture:
        r"""Return the picture of this state. Colors are solid lines, and scolors dotted ones.

        INPUT:

        - ``weights`` -- whether to write each vertex's weight beside it, and the boundary's below
        - ``inner_spins`` -- whether to label the inner edges too, or only the boundary
        - ``columns`` -- the columns to draw, from 0 at the left; by default all, or only the first
          and last twelve of more than 120
        - ``paths`` -- the spins to draw as colored lines: a list, with a new color for each; or
          ``{spin: [colors]}``, with a strand for each color; or a function that gives that list.
          A color is a number, a name such as ``"red"``, or ``"#RRGGBB"``. Ice knows its paths.
        - ``corners`` -- ``"square"``, or ``"round"``, where paths of one color never cross
        - ``row_labels``, ``column_labels`` -- one for each, from the top and from the left: text,
          an element of a ring, or ``None``; or ``False`` for no labels
        - ``hide`` -- the spins that get no circle, or ``True`` for all
        - ``grid`` -- ``False`` draws the paths alone, as is the default past 5000 vertices
        - ``heights`` -- whether to write the :meth:`height_function` in the faces; without the
          grid, it shades them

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
        grid = True if weights and grid is None else grid
        options = Options(columns, paths, corners, row_labels, column_labels, hide, grid)
        sheet = self.parent()._sheet(options)
        return Picture(sheet.state(self._spins, weights, inner_spins, heights))

    def _repr_(self) -> str:
        nrows, ncols = self.parent().nrows(), self.parent().ncols()
        if max(nrows, ncols) <= _LARGEST_PICTURE:
            with suppress(TooLargeError):
                return str(self.picture()._ascii_art_())
        return f"State on a grid of size {nrows} x {ncols}"

    def __reduce__(self) -> Saved:
        return saved_as("State", self.parent(), *self._filling)


@restores("State")
@restores("NetworkState")
def _restore_state(system: Any, spins: Any, vertical: Any = None) -> Any:
    """Rebuild a saved state, from pairs of an edge and a spin or from the rows of a grid."""
    return system(dict(spins)) if vertical is None else system(spins, vertical)
