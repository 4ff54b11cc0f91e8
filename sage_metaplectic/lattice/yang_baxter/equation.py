r"""The Yang-Baxter equation, for any three tables of weights.

The line with the parameter z1 runs from sw to ne, and the one with z2 from nw to se::

               top                          top
                |                            |
    nw --.   .-T1-- ne                 nw --T2-.   .-- ne
          \ /   |                            |  \ /
           R    |             =              |   R'
          / \   |                            |  / \
    sw --'   '-T2-- se                 sw --T1-'   '-- se
                |                            |
              bottom                       bottom

Here R stands to the left of the column, and R' to the left of the next. The equation for three
R-vertices is the case in which T1 and T2 are R-vertices too, turned by 45 degrees.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from math import prod
from operator import itemgetter
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import sizes
from ...support.limits import require_memory
from ...support.report import Failure, Report
from ..renaming import rename, to_sage
from ..spins import Spins, WeightTable
from ..transfer.contraction import states

#: A table of weights, and the names of its edges.
Vertex = tuple[WeightTable, Sequence[Hashable]]

BOUNDARY = ("sw", "nw", "top", "ne", "se", "bottom")

#: On each side, the edges of R or R', of T1 and of T2. Those that are named twice are inner ones.
EDGES = (
    (
        ("sw", "nw", "upper", "lower"),
        ("upper", "top", "ne", "middle"),
        ("lower", "middle", "se", "bottom"),
    ),
    (
        ("lower", "upper", "ne", "se"),
        ("sw", "middle", "lower", "bottom"),
        ("nw", "top", "upper", "middle"),
    ),
)


class Equation(NamedTuple):
    """The tables of the equation at one column, all in one ring, and how a report names it.

    It holds for the boundaries with one of ``tops`` at the top, or for all.
    """

    case: dict[str, Any]
    left: WeightTable
    first: WeightTable
    second: WeightTable
    right: WeightTable
    tops: Spins | None = None

    def placed(self, ring: Parent, values: Sequence[tuple[str, RingElement]]) -> Equation:
        """Return the equation in another ring, with values for some parameters."""
        tables = self.left, self.first, self.second, self.right
        left, first, second, right = (placed_table(table, ring, values) for table in tables)
        return Equation(self.case, left, first, second, right, self.tops)

    def networks(self) -> list[list[Vertex]]:
        """Return the vertices of the two sides, in the order of ``EDGES``."""

        def upper(table: WeightTable) -> WeightTable:
            if self.tops is None:
                return table
            return {key: weight for key, weight in table.items() if key[1] in self.tops}

        tables = (
            (self.left, upper(self.first), self.second),
            (self.right, self.first, upper(self.second)),
        )
        return [list(zip(*side, strict=True)) for side in zip(tables, EDGES, strict=True)]


def require_equations(columns: int, entries: int, entropy: float) -> None:
    """Refuse equations that are too many, given the size of R and of the vertical spins."""
    require_memory(
        (sizes.TABLE_ENTRY * columns * entries) << min(round(entropy), 10**4),
        "the Yang-Baxter equation of this model",
        "Take fewer spins, or the model before fusion, whose equations imply the fused ones",
    )


class RememberedSums:
    """The partition functions of many small networks, in which few weights differ.

    The engine lists the states, and each sum of products is worked out once. With thousands of
    boundaries of a state or two each, the engine's own arithmetic is slower, even before its
    results are turned into Sage's polynomials.
    """

    def __init__(self) -> None:
        self._numbers: dict[RingElement, int] = {}
        self._weights: list[RingElement] = []
        self._total = cache(lambda terms: sum(prod(self._weights[k] for k in x) for x in terms))

    def _number(self, weight: RingElement) -> int:
        """Return the number of a weight."""
        number = self._numbers.setdefault(weight, len(self._numbers))
        if number == len(self._weights):
            self._weights.append(to_sage(weight))
        return number

    def __call__(self, vertices: Sequence[Vertex], by: Sequence[Hashable]) -> WeightTable:
        """Return the sums in Sage's own rings, for all spins on some edges that have a state."""
        names = list(dict.fromkeys([*by, *(name for _, edges in vertices for name in edges)]))
        tables = [{key: self._number(x) for key, x in t.items() if x} for t, _ in vertices]
        numbered = list(zip(tables, (edges for _, edges in vertices), strict=True))
        found = states([(dict.fromkeys(t, ZZ.one()), edges) for t, edges in numbered], names)
        factors = []  # For each vertex, the number of its weight in each state.
        for table, edges in numbered:
            key = itemgetter(*map(names.index, edges))
            factors.append([table[key(state)] for state in found])
        terms = defaultdict(list)
        for state, *numbers in zip(found, *factors, strict=True):
            terms[state[: len(by)]].append(tuple(numbers))
        return {spins: self._total(tuple(x)) for spins, x in terms.items()}


def check(statement: str, ring: Parent, equations: Iterable[Equation]) -> Report:
    """Compare the two sides exactly, at each boundary where either has a state."""
    require_exact(ring)
    checked, failures, sums = 0, [], RememberedSums()
    for equation in equations:
        left, right = (sums(side, BOUNDARY) for side in equation.networks())
        for boundary in {**left, **right}:
            checked += 1
            if left.get(boundary, 0) != right.get(boundary, 0):
                spins = dict(zip(BOUNDARY, boundary, strict=True))
                both = (rename(x.get(boundary, ring.zero()), ring, {}) for x in (left, right))
                failures.append(Failure(equation.case | spins, *both))
    return Report(statement, checked, failures)


def require_exact(ring: Parent) -> None:
    """Refuse weights that cannot be compared exactly."""
    if not ring.is_exact():
        raise TypeError(
            f"the Yang-Baxter equation needs exact weights, not those of {ring}: "
            "write 1/2 for 0.5, or use a variable"
        )


def placed_table(
    table: WeightTable, ring: Parent, renaming: Iterable[tuple[str, RingElement | str]]
) -> WeightTable:
    """Return a table in a ring, with other names or with values for some parameters."""
    names = dict(renaming)
    placed = cache(lambda weight: rename(weight, ring, names))
    return {key: placed(weight) for key, weight in table.items()}
