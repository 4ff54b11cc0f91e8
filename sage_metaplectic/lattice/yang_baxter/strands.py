"""Lines that run side by side, and the R-vertices that put them into another order."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, TypeVar

from sage.structure.element import RingElement

from ..single_weights import as_weight
from ..spins import WeightTable
from .equation import Vertex
from .polynomials import Fractions

Line = TypeVar("Line")

#: The crossings that take two pairs of lines past each other; k crosses the lines k and k + 1.
CADUCEUS = (1, 0, 2, 1)


class Braid(NamedTuple):
    """R-vertices, with the edges at which they are attached and those at their other end."""

    vertices: list[Vertex]
    inner: list[Hashable]
    outer: list[Hashable]


def braid(
    word: Sequence[int],
    lines: Sequence[Line],
    crossing: Callable[[Line, Line], WeightTable],
    leftwards: bool,
) -> Braid:
    """Return the crossings of a word, attached one after another to the left or right of lines.

    ``crossing`` gives the R-matrix of the line that rises to the right and the line that falls.
    """
    lines, inner = list(lines), [(k, 0) for k in range(len(lines))]
    edges: list[Hashable] = list(inner)
    vertices: list[Vertex] = []
    for step, k in enumerate(word, start=1):
        upper, lower = lines[k : k + 2]
        old, new = edges[k : k + 2], [(k, step), (k + 1, step)]
        lines[k : k + 2], edges[k : k + 2] = (lower, upper), new
        (nw, sw), (ne, se) = (new, old) if leftwards else (old, new)
        R = crossing(upper, lower) if leftwards else crossing(lower, upper)
        vertices.append((R, (sw, nw, ne, se)))
    return Braid(vertices, list(inner), edges)


class Turn:
    """What becomes of the spectral parameters of a line where it turns back; by default 1/z.

    A user has ``given`` it as an ``argument``: a value for each of the ``names``, in these.
    """

    def __init__(self, given: Any, argument: str, names: Sequence[str]) -> None:
        self._argument, self._names = argument, names
        values = given if isinstance(given, list | tuple) else [given]
        if given is None:
            values = []
        elif len(values) != len(names):
            raise ValueError(f"{argument} must have {len(names)} values, not {given!r}")
        self._values = {(k,): as_weight(x, argument) for k, x in enumerate(values)}
        self.rings = [x.parent() for x in self._values.values()]

    def __call__(
        self, fractions: Fractions, z: Sequence[RingElement], aliases: Sequence[str] = ()
    ) -> tuple[RingElement, ...]:
        """Return the parameters after the turn; ``aliases`` are other names for those before."""
        if not self._values:
            return tuple(~x for x in z)
        values = dict(zip(aliases, z, strict=False)) | dict(zip(self._names, z, strict=True))
        return tuple(fractions.at(self._values, values).values())

    def require_involution(self, z: Sequence[RingElement], back: Sequence[RingElement]) -> None:
        """Refuse a turn after which a second one has led ``back`` to other parameters than z."""
        if tuple(back) != tuple(z):
            raise ValueError(
                f"{self._argument} must be its own inverse function, such as z, -z, 1/z or q/z"
            )
