"""Lines that run side by side: the R-vertices that cross them, and where they turn back."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import count
from typing import Any, TypeVar

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings.conversion import variable
from ...rings.sage_rings import Kind, variable_names
from ..models.parameters import stem
from ..single_weights import as_weight
from ..spins import WeightTable
from ..weight_rings import weight_ring
from .equation import Vertex
from .polynomials import Fractions

Line = TypeVar("Line")

#: The values of the spectral parameters of one line.
Values = Sequence[RingElement]

#: The crossings that take two pairs of lines past each other; k crosses the lines k and k + 1.
CADUCEUS = (1, 0, 2, 1)


def braid(
    word: Sequence[int],
    lines: Sequence[Line],
    crossing: Callable[[Line, Line], WeightTable],
    leftwards: bool,
) -> tuple[list[Vertex], list[Hashable]]:
    """Return the crossings of a word, attached one after another to the left or right of lines.

    ``crossing`` gives the R-matrix of the line that rises to the right and the line that falls.
    The first edges are called 0, 1, ..., and the last are returned.
    """
    lines, vertices, edges = list(lines), list[Vertex](), list[Hashable](range(len(lines)))
    for step, k in enumerate(word):
        upper, lower = lines[k : k + 2]
        old, new = edges[k : k + 2], [(k, step), (k + 1, step)]
        lines[k : k + 2], edges[k : k + 2] = (lower, upper), new
        (nw, sw), (ne, se) = (new, old) if leftwards else (old, new)
        R = crossing(upper, lower) if leftwards else crossing(lower, upper)
        vertices.append((R, (sw, nw, ne, se)))
    return vertices, edges


class Turn:
    """A boundary at which a line turns back, and ``fractions`` for the equations around it.

    INPUT:

    - ``given``, ``argument`` -- what a user gave for the parameters after the turn, and under
      which keyword; ``None`` stands for their inverses
    - ``spellings`` -- one or more lists of names for the parameters before the turn
    - ``rings`` -- the rings of all weights. Their variables that are not ``spectral`` are shared
      by all vertices.
    - ``constants`` -- the number of new variables k1, k2, ...
    """

    def __init__(
        self,
        given: Any,
        argument: str,
        spellings: Sequence[Sequence[str]],
        rings: Sequence[Parent],
        spectral: Sequence[str],
        constants: int = 0,
    ) -> None:
        values = given if isinstance(given, list | tuple) else [given]
        if given is None:
            values = []
        elif len(values) != len(spellings[0]):
            raise ValueError(f"{argument} must have {len(spellings[0])} values, not {given!r}")
        self._argument, self._spellings, self.spectral = argument, spellings, spectral
        self._after: WeightTable = {(k,): as_weight(x, argument) for k, x in enumerate(values)}
        self._rings = [*rings, *(x.parent() for x in self._after.values())]
        self.shared = [x for ring in self._rings for x in variable_names(ring) if x not in spectral]
        taken = set(map(stem, [*self.shared, *spectral]))
        prefix = next(x for k in count(1) if (x := "k" * k) not in taken)
        self.constants = [f"{prefix}{k}" for k in range(1, constants + 1)]
        self.fractions = Fractions(self.ring([*spectral, *self.constants]), "move R to a boundary")

    def ring(self, names: Sequence[str], kind: Kind = Kind.POLYNOMIAL) -> Parent:
        """Return the ring of weights with these variables, and the shared ones."""
        return weight_ring(self._rings, [*names, *self.shared], kind)

    def variables(self, names: Iterable[str]) -> Values:
        """Return the fractions with these names."""
        return [variable(self.fractions.field, name) for name in names]

    def at(self, table: WeightTable, z: Values) -> WeightTable:
        """Return the weights of the boundary for a line with these parameters."""
        values = {x: y for names in self._spellings for x, y in zip(names, z, strict=True)}
        return self.fractions.at(table, values)

    def turned(self, z: Values) -> Values:
        """Return the parameters of a line after the turn."""
        return list(self.at(self._after, z).values()) or [~x for x in z]

    def require_involution(self, z: Values) -> None:
        """Refuse a turn after which a second one does not lead back to the variables z."""
        if self.turned(self.turned(z)) != z:
            raise ValueError(
                f"{self._argument} must be its own inverse function, such as z, -z, 1/z or q/z"
            )
