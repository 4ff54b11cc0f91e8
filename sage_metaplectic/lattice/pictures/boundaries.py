"""What a picture says of a boundary: the spins that each edge may have, and the weights."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ...drawing.labels import Label, formula, joined
from ...drawing.layout import Look
from ..spins import Spin
from ..systems.conditions import Condition, Option
from ..systems.lattices import Edge

#: A set of spins is cut off after this many.
_MOST_SPINS = 4


class Boundary:
    """The spins that edges may have, and a ``legend`` for what the edges cannot show.

    A line of the legend has the name of a part of the boundary, spins there, and their weight.
    """

    def __init__(self, look: Callable[[Edge, Spin], Look]) -> None:
        self._look = look
        self._allowed: dict[Edge, list[Spin]] = {}
        self.legend: list[tuple[str, Label | None, Label]] = []

    def restrict(self, edges: Sequence[Edge], options: Sequence[Option]) -> None:
        """Let some edges have only the spins that these options give them."""
        for k, edge in enumerate(edges):
            spins = dict.fromkeys(option.spins[k] for option in options)
            self._allowed[edge] = [x for x in self._allowed.get(edge, spins) if x in spins]

    def explain(self, title: str, edges: Sequence[Edge], options: Iterable[Option]) -> None:
        """Add the options for some edges to the legend."""
        for spins, weight, *_ in options:
            labels = [look.label for look in map(self._look, edges, spins)]
            self.legend.append((title, joined(labels), formula(1 if weight is None else weight)))

    def add_edges(self, conditions: Iterable[Condition]) -> None:
        """Enter the options of single edges."""
        for condition in conditions:
            self.restrict(condition.places, condition.options)
            if condition.is_weighted():
                self.explain(str(condition.places[0]), condition.places, condition.options)

    def look(self, edge: Edge) -> Look | None:
        """Return the look of an edge: a spin, a set of them, or nothing if it is free."""
        if edge not in self._allowed:
            return None
        spins = [self._look(edge, spin) for spin in self._allowed[edge]]
        if len(spins) == 1:
            return spins[0]
        labels = sorted((spin.label for spin in spins), key=lambda x: (len(x.text), x.text))
        if len(labels) > _MOST_SPINS:
            labels[_MOST_SPINS - 1 :] = [Label("...", r"\ldots")]
        text, math = joined(labels)
        return Look(Label(f"{{{text}}}", None if math is None else rf"\{{{math}\}}"))
