"""What the pictures of a system share, be it a grid or any other network."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence, Set
from functools import cache, lru_cache
from typing import NamedTuple

from sage.structure.element import RingElement

from ...drawing import diagrams
from ...drawing.labels import Label, formula, product
from ...drawing.layout import Layout, Look, Panel
from ..spins import Spin, Spins
from ..systems.lattices import Edge, Lattice
from .boundaries import Boundary
from .looks import Looks
from .options import Options


class Content(NamedTuple):
    """The ``look`` of each edge that has one; for a state also its ``spins``, and more to show.

    The ``notes`` stand beside the vertices, and the ``heights`` in the faces of a grid.
    """

    look: Callable[[Edge], Look | None]
    spins: Spins | None = None
    inner_spins: bool = True
    notes: Mapping[Hashable, Label] | None = None
    heights: Sequence[Sequence[int]] = ()


class Sheet(ABC):
    """Where the vertices of a ``lattice`` are drawn, and the ``looks`` of its spins.

    It is ``bare`` if only paths are drawn.
    """

    #: Whether the panel is drawn to scale.
    to_scale = True

    def __init__(self, lattice: Lattice, looks: Looks, options: Options, bare: bool) -> None:
        self.lattice, self.bare = lattice, bare
        corners = "round" if bare and options.corners is None else options.corners
        self.looks = looks.styled(corners, options.hide).styled(hide=True if bare else None)
        self._horizontal = lru_cache(maxsize=None, typed=True)(self.looks.horizontal)

    @abstractmethod
    def panel(self, content: Content) -> Panel:
        """Return the lattice with some content."""

    @abstractmethod
    def vertex_weights(self, spins: Spins) -> Mapping[Hashable, RingElement]:
        """Return the weights of the vertices of a state, under the keys that notes have."""

    @abstractmethod
    def describe(self, boundary: Boundary) -> None:
        """Enter the conditions on the outer edges."""

    def number(self, edge: Edge) -> int:
        """Return the number of an edge."""
        return self.lattice.number(edge)

    def look(self, edge: Edge, spin: Spin) -> Look:
        """Return the look of a spin on an edge."""
        return self._horizontal(spin)

    def _layout(self, content: Content, key: Panel, rounded: bool) -> Layout:
        """Return the layout with some content, and a key below it unless that is empty."""
        lines = [[self.panel(content)], [key]] if key else [[self.panel(content)]]
        return Layout(lines, rounded=rounded, bare=self.bare, to_scale=self.to_scale)

    def boundary(self) -> Layout:
        """Return the layout with only the spins that the boundary allows, and its weights."""
        boundary = Boundary(self.look)
        self.describe(boundary)
        boundary.add_edges(self.lattice.given)
        key = diagrams.legend(boundary.legend)
        return self._layout(Content(boundary.look), key, self.looks.rounded)

    def state(
        self, spins: Spins, weights: bool, inner_spins: bool, heights: Sequence[Sequence[int]] = ()
    ) -> Layout:
        """Return the layout of a state, perhaps with its weights and its heights."""
        if weights and self.bare:
            raise ValueError("weights stand at the vertices of the grid; leave out grid=False")
        if self.bare:
            self.looks.require_paths(spins)
        notes, key = {}, Panel()
        if weights:
            note = cache(formula)
            notes = {vertex: note(x) for vertex, x in self.vertex_weights(spins).items()}
            if factors := self.lattice.boundary_weights(spins):
                key = diagrams.legend([("boundary", None, product(factors))])

        def look(edge: Edge) -> Look:
            return self.look(edge, spins[self.number(edge)])

        content = Content(look, spins, inner_spins, notes, heights)
        return self._layout(content, key, self.looks.rounded)

    def heat_map(
        self, chosen: Set[Spin], probabilities: Mapping[Edge, Mapping[Spin, RingElement]]
    ) -> Layout:
        """Return the layout in which each edge shows the probability of the chosen spins."""

        def look(edge: Edge) -> Look:
            return diagrams.heat(sum(float(probabilities[edge].get(x, 0)) for x in chosen))

        return self._layout(Content(look), diagrams.heat_scale(), rounded=False)
