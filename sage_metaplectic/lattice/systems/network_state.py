"""The states of any network."""

from __future__ import annotations

from typing import Any

from sage.structure.element import Element, RingElement
from sage.structure.parent import Parent

from ...drawing.picture import Picture, Renderings
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ..pictures.drawn import Drawn
from ..pictures.options import Options
from ..spins import Spin, Spins, counted
from . import sums
from .lattices import Edge

#: A state with more edges than this prints without its spins.
_MOST_PRINTED = 100


class NetworkState(Drawn, SavedWhole, Element):
    """A spin on every edge of a network, such that no vertex has weight zero.

    Two states are equal when their networks have the same vertices and their edges the same spins.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: VertexNetwork([({"+-": 2}, ("a", "b")), ({"--": 3}, ("b", "c"))])[0]
        State with the spins {'a': '+', 'b': '-', 'c': '-'}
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

        The arguments are values for the variables, as in a system's ``partition_function``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = MetaplecticIwahoriIce(3, 2).system((2, 3, 0), (1, 0, 0), [1])
            sage: S.ground_state().weight()
            v*z1^3*z2^2
        """
        lattice = self.parent()._lattice()
        values = sums.read_assignment(lattice, at=at, z=z, v=v, g=g, residue_field=residue_field)
        return sums.sum_of_states(lattice, [self._spins], values)

    _shows_image = Renderings._shows_image

    def picture(
        self,
        weights: bool = False,
        inner_spins: bool = True,
        *,
        paths: Any = None,
        hide: Any = None,
        grid: bool | None = None,
    ) -> Picture:
        """Return the picture of this state; the options are those of a state on a grid.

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

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, NetworkState)
            and self._spins == other._spins
            and self.parent()._vertices() == other.parent()._vertices()
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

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


@restores("NetworkState")
def _restore_state(system: Any, spins: Any) -> Any:
    """Rebuild a saved state."""
    return system(dict(spins))
