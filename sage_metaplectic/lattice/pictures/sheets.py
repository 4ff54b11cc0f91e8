"""What the pictures of a system share, be it a grid or any other network."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from sage.structure.element import RingElement

from ...drawing.labels import Label, formula, joined, plain, product
from ...drawing.layout import BLANK, Caption, Layout, Look, Panel
from ...drawing.pens import HEAT_INKS, Pen, shade
from ..spins import Spin, Spins
from ..systems.conditions import Condition
from ..systems.lattices import Edge, Lattice
from .looks import Looks, read_spins

#: A set of spins is cut off after this many, and a legend after this many lines.
_MOST_SPINS, _MOST_LINES = 4, 16

ELLIPSIS = Caption(Label("...", r"\cdots"))
_ARROW = Caption(Label("->", r"\mapsto"))


class Options(NamedTuple):
    """What a user asks of the picture of a lattice; a state's ``picture`` explains each."""

    columns: Any = None
    paths: Any = None
    corners: Any = None
    row_labels: Any = None
    column_labels: Any = None
    hide: Any = None
    grid: bool | None = None

    def is_bare(self, by_default: bool = False) -> bool:
        """Return whether only paths are to be drawn."""
        if self.grid not in (None, False, True):
            raise TypeError(f"grid must be True or False, not {self.grid!r}")
        return by_default if self.grid is None else not self.grid


class Content(NamedTuple):
    """The ``look`` of each edge, by its number; for a state also its ``spins``, and more to show.

    The ``weights`` of the vertices stand beside them, and the ``heights`` in the faces of a grid.
    """

    look: Callable[[int], Look]
    spins: Spins = ()
    inner_spins: bool = True
    weights: Sequence[Label] = ()
    heights: bool = False

    def note(self, vertex: int) -> Label | None:
        """Return what stands beside the vertex with this number."""
        return self.weights[vertex] if self.weights else None


class Sheet(ABC):
    """Where the vertices of a ``lattice`` are drawn, and the ``looks`` of its spins.

    It is ``bare`` if only paths are drawn.
    """

    def __init__(self, lattice: Lattice, looks: Looks, options: Options, bare: bool) -> None:
        self.lattice, self.bare = lattice, bare
        corners = "round" if bare and options.corners is None else options.corners
        self.looks = looks.styled(corners, options.hide).styled(hide=True if bare else None)
        self._horizontal = lru_cache(maxsize=None, typed=True)(self.looks.horizontal)

    @abstractmethod
    def panel(self, content: Content) -> Panel:
        """Return the lattice with some content."""

    def look(self, edge: int, spin: Spin) -> Look:
        """Return the look of a spin on the edge with this number."""
        return self._horizontal(spin)

    def explained(self) -> Iterable[tuple[str, Condition]]:
        """Return the conditions that the edges alone cannot show, with titles for the legend."""
        return weighted_edges(self.lattice.conditions)

    def _layout(self, content: Content, key: Panel) -> Layout:
        """Return the layout with some content, and a key below it unless that is empty."""
        panel = self.panel(content)
        return Layout([[panel], [key]] if key.cells else [[panel]], rounded=self.looks.rounded)

    def boundary(self) -> Layout:
        """Return the layout with only the spins that the boundary allows, and its weights."""
        edge_at, allowed, entries = self.lattice.edge_at, dict[int, list[Spin]](), []
        for x in self.lattice.conditions:
            if x.form not in ("caps", "join"):
                for edge, spins in zip(map(edge_at, x.places), x.spins(), strict=True):
                    allowed[edge] = [spin for spin in allowed.get(edge, spins) if spin in spins]
        for title, condition in self.explained():
            for spins, weight, *_ in condition.options:
                labels = [x.label for x in map(self.look, map(edge_at, condition.places), spins)]
                entries.append((title, joined(labels), formula(1 if weight is None else weight)))

        def look(edge: int) -> Look:
            if edge not in allowed:
                return BLANK
            return _one_of([self.look(edge, spin) for spin in allowed[edge]])

        return self._layout(Content(look), _legend(entries))

    def state(self, spins: Spins, weights: bool, inner: bool, heights: bool = False) -> Layout:
        """Return the layout of a state, perhaps with weights, labels on inner edges and heights."""
        if weights and self.bare:
            raise ValueError("weights stand at the vertices of the grid; leave out grid=False")
        if self.bare or heights:
            self.looks.require_paths(spins)
        notes = list(map(cache(formula), self.lattice.factors(spins))) if weights else []
        factors = self.lattice.boundary_weights(spins) if weights else []
        content = Content(lambda edge: self.look(edge, spins[edge]), spins, inner, notes, heights)
        key = _legend([("boundary", None, product(factors))] if factors else [])
        return self._layout(content, key)

    def heat_map(self, spins: Any, laws: Mapping[Edge, Mapping[Spin, RingElement]]) -> Layout:
        """Return the layout in which each edge shows how likely it is to have one of some spins."""
        chosen = set(read_spins(spins, "probabilities", self.looks.has_spin))

        def look(edge: int) -> Look:
            return _heat(sum(float(laws[self.lattice.names[edge]].get(x, 0)) for x in chosen))

        key = Panel({(0, j): BLANK if j % 2 else _heat(j / 8) for j in range(9)})
        key.cells[0, 9] = Caption(Label("%"))
        for j in range(1, 8, 2):
            key.extend_edge((0, j - 1), (0, j))
            key.extend_edge((0, j + 1), (0, j))
        return self._layout(Content(look), key)._replace(rounded=False)


def weighted_edges(conditions: Iterable[Condition]) -> list[tuple[str, Condition]]:
    """Return the conditions that weigh a single edge, each with the name of that."""
    return [(str(x.places[0]), x) for x in conditions if x.is_weighted()]


def _one_of(spins: Sequence[Look]) -> Look:
    """Return the look of an edge that may have any of these spins."""
    if len(spins) == 1:
        return spins[0]
    labels = sorted((spin.label for spin in spins), key=lambda x: (len(x.text), x.text))
    if len(labels) > _MOST_SPINS:
        labels[_MOST_SPINS - 1 :] = [Label("...", r"\ldots")]
    text, math = joined(labels)
    return Look(Label(f"{{{text}}}", None if math is None else rf"\{{{math}\}}"))


def _heat(probability: float) -> Look:
    """Return the look of an edge in a heat map; its label is in percent."""
    pen = Pen("heat", own_ink=shade(round(probability, 2), HEAT_INKS))
    return Look(plain(round(100 * probability)), (pen,))


def _legend(entries: Sequence[tuple[str, Label | None, Label]]) -> Panel:
    """Return the weights of a boundary, one a line: a part of it, spins, and their weight."""
    panel = Panel()
    for i, (name, spins, weight) in enumerate(entries[:_MOST_LINES]):
        if not i or name != entries[i - 1][0]:
            panel.cells[i, 0] = Caption(Label(f"{name}:"))
        if spins:
            panel.cells[i, 1], panel.cells[i, 2] = Caption(spins), _ARROW
        panel.cells[i, 3 if spins else 1] = Caption(weight)
    if len(entries) > _MOST_LINES:
        panel.cells[_MOST_LINES, 2] = ELLIPSIS
    return panel
