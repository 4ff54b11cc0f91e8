"""The picture of a system: its boundary, or a heat map."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.structure.element import RingElement

from ...drawing.picture import Drawn, Picture
from ..spins import Spin
from ..systems.lattices import Edge
from .looks import read_spins
from .sheets import Options, Sheet

#: A heat map with more edges than this has no numbers on them, unless it is asked to.
_MOST_NUMBERED = 150


class DrawnSystem(Drawn):
    """The part of a system that draws it."""

    edges: Callable[[], list[Edge]]
    edge_probabilities: Callable[..., dict[Edge, dict[Spin, RingElement]]]

    def _sheet(self, options: Options) -> Sheet:
        """Return where the vertices are drawn."""
        raise NotImplementedError

    def picture(
        self,
        columns: Any = None,
        paths: Any = None,
        probabilities: Any = None,
        at: Any = None,
        **options: Any,
    ) -> Picture:
        """Return the lattice with only its boundary spins, or a heat map of some probabilities.

        INPUT:

        - ``probabilities`` -- a spin or a list of spins. Each edge is then shaded by the
          probability that it has one of them, and labelled with that in percent.
        - ``at`` -- values that weigh the states, as in :meth:`edge_probabilities`
        - ``columns``, ``paths``, ``options`` -- as in a state's ``picture``: also ``row_labels``,
          ``column_labels`` and ``hide``. With ``grid=False``, the default past 150 edges, a heat
          map is drawn small and without labels.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).system((1, 0)).picture()
                 1   0
                 w1  w0
                1:1 1:0
                 H   H
            z1 --+---+=c1
                 |   |
                 |   |
                 |   |
            z2 --+---+=c1
                 |   |
                 +   +
            sage: vertex_models.SixVertex().standard_system(9).plot(probabilities="-")
            Graphics object consisting of 1 graphics primitive
        """
        for name in sorted(options.keys() - Options._fields):
            raise TypeError(f"{name} is no option of a system's picture; a state's has more")
        given = Options(columns, paths, **options)
        if probabilities is None:
            if at is not None or given.is_bare():
                raise ValueError("at= and grid=False are for a heat map; give probabilities= too")
            return Picture(self._sheet(given._replace(grid=True)).boundary())
        bare = given.is_bare(by_default=len(self.edges()) > _MOST_NUMBERED)
        sheet = self._sheet(given._replace(grid=not bare))
        chosen = set(read_spins(probabilities, "probabilities", sheet.looks.has_spin))
        return Picture(sheet.heat_map(chosen, self.edge_probabilities(at)))
