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
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache
from math import prod
from operator import itemgetter
from typing import Any, TypeVar

from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import sizes
from ...rings.conversion import rename
from ...support.limits import require_memory
from ...support.report import Failure, Report
from ..spins import Spins, WeightTable
from ..transfer.contraction import states
from ..weight_rings import to_sage
from .elimination import Form

Key = TypeVar("Key")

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


def sides(
    R: WeightTable, T1: WeightTable, T2: WeightTable, next_R: WeightTable, tops: Spins | None = None
) -> list[list[Vertex]]:
    """Return the vertices of the two sides, for the boundaries with some ``tops`` or for all."""

    def upper(table: WeightTable) -> WeightTable:
        return {key: weight for key, weight in table.items() if tops is None or key[1] in tops}

    tables = (R, upper(T1), T2), (next_R, T1, upper(T2))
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
        self._numbers: dict[tuple[Parent, RingElement], int] = {}
        self._weights: list[RingElement] = []
        self._total = cache(lambda terms: sum(prod(self._weights[k] for k in x) for x in terms))

    def _number(self, weight: RingElement) -> int:
        """Return the number of a weight."""
        number = self._numbers.setdefault((weight.parent(), weight), len(self._numbers))
        if number == len(self._weights):
            self._weights.append(to_sage(weight))
        return number

    def __call__(self, vertices: Sequence[Vertex], by: Sequence[Hashable]) -> WeightTable:
        """Return the sums in Sage's own rings, for all spins on some edges that have a state."""
        names = list(dict.fromkeys([*by, *(name for _, edges in vertices for name in edges)]))
        found = states([(dict.fromkeys(filter(t.get, t), ZZ(1)), x) for t, x in vertices], names)
        factors = []  # For each vertex, the number of its weight in each state.
        for table, edges in vertices:
            numbers = {key: self._number(weight) for key, weight in table.items()}
            factors.append(map(numbers.get, map(itemgetter(*map(names.index, edges)), found)))
        terms = defaultdict(list)
        for state, term in zip(found, zip(*factors, strict=True), strict=True):
            terms[state[: len(by)]].append(term)
        return {spins: self._total(tuple(x)) for spins, x in terms.items()}

    def linear_forms(self, networks: Sequence[Sequence[Vertex]], by: Sequence[str]) -> list[Form]:
        """Return the difference of two sides at each boundary, as a linear form in some unknowns.

        On each side the first table has the numbers of unknowns for weights. These become the
        spins of one more edge.
        """
        forms: dict[Spins, Form] = defaultdict(dict)
        for sign, [(numbers, edges), *known] in zip((1, -1), networks, strict=True):
            marked = {(*key, k): ZZ(sign) for key, k in numbers.items()}, (*edges, "unknown")
            for spins, c in self([marked, *known], [*by, "unknown"]).items():
                form, k = forms[spins[:-1]], spins[-1]
                form[k] = form[k] + c if k in form else c
        return list(forms.values())


def compare(
    case: dict[str, Any], edges: Sequence[str], ring: Parent, left: WeightTable, right: WeightTable
) -> Report:
    """Compare two tables, at all spins on some edges where either has an entry, even if it is 0."""
    require_exact(ring)
    keys, failures = {**left, **right}, []
    for key in keys:
        if left.get(key, 0) != right.get(key, 0):
            both = (rename(x.get(key, ring.zero()), ring, {}) for x in (left, right))
            failures.append(Failure(case | dict(zip(edges, key, strict=True)), *both))
    return Report("", len(keys), failures)


def require_exact(ring: Parent) -> None:
    """Refuse weights that cannot be compared exactly."""
    if not ring.is_exact():
        raise TypeError(
            f"this needs exact weights, not those of {ring}: write 1/2 for 0.5, or use a variable"
        )


def images(
    table: Mapping[Key, RingElement], image: Callable[[RingElement], RingElement]
) -> dict[Key, RingElement]:
    """Return a table with the image of each weight, which is worked out once for equal ones."""
    return dict(zip(table, map(cache(image), table.values()), strict=True))


def placed_table(
    table: WeightTable, ring: Parent, renaming: Mapping[str, RingElement | str]
) -> WeightTable:
    """Return a table in a ring, with other names or with values for some parameters."""
    return images(table, lambda weight: rename(weight, ring, renaming))
