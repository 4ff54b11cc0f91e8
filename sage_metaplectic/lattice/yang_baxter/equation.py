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
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from ...kernel import sizes
from ...support.limits import require_memory
from ...support.report import Failure, Report
from ..spins import Spins, WeightTable
from ..weight_rings import rename, to_sage

BOUNDARY = ("sw", "nw", "top", "ne", "se", "bottom")

#: A state of one side: the keys of its three vertices in R or R', in T1 and in T2.
Triple = tuple[Spins, Spins, Spins]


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


def require_equations(columns: int, entries: int, entropy: float) -> None:
    """Refuse equations that are too many, given the size of R and of the vertical spins."""
    require_memory(
        (sizes.TABLE_ENTRY * columns * entries) << min(round(entropy), 10**4),
        "the Yang-Baxter equation of this model",
        "Take fewer spins, or the model before fusion, whose equations imply the fused ones",
    )


def _index(keys: Iterable[Spins], *positions: int) -> dict[Spins, list[Spins]]:
    """Group keys by the spins in some positions."""
    groups = defaultdict(list)
    for key in keys:
        groups[tuple(key[k] for k in positions)].append(key)
    return groups


def sides(
    left: Iterable[Spins],
    first: Iterable[Spins],
    second: Iterable[Spins],
    right: Iterable[Spins],
    tops: Spins | None = None,
) -> dict[Spins, tuple[list[Triple], list[Triple]]]:
    """Return the states of the two sides, for each boundary that has one.

    The arguments are the keys of R, T1, T2 and R'. A boundary is ``(sw, nw, top, ne, se, bottom)``.
    """
    states: dict[Spins, tuple[list[Triple], list[Triple]]] = defaultdict(lambda: ([], []))
    upper, lower = _index(first, 0), _index(second, 0, 1)
    for R in left:
        for T1 in upper[R[2],]:
            for T2 in lower[R[3], T1[3]]:
                states[R[0], R[1], T1[1], T1[2], T2[2], T2[3]][0].append((R, T1, T2))
    upper, lower = _index(second, 2), _index(first, 2, 1)
    for R in right:
        for T2 in upper[R[1],]:
            for T1 in lower[R[0], T2[3]]:
                states[T1[0], T2[0], T2[1], R[2], R[3], T1[3]][1].append((R, T1, T2))
    return {edges: x for edges, x in states.items() if tops is None or edges[2] in tops}


def check(statement: str, ring: Any, equations: Iterable[Equation]) -> Report:
    """Compare the two sides exactly, at each boundary where either has a state."""
    require_exact(ring)
    # Few weights differ, so they are numbered, and each sum of products is worked out once.
    numbers: dict[Any, int] = {}
    weights: list[Any] = []

    def number(weight: Any) -> int:
        if weight not in numbers:
            numbers[weight] = len(weights)
            weights.append(to_sage(weight))
        return numbers[weight]

    @cache
    def total(terms: tuple[tuple[int, int, int], ...]) -> Any:
        return sum(weights[a] * weights[b] * weights[c] for a, b, c in terms)

    checked, failures = 0, []
    for case, *tables, tops in equations:
        left, first, second, right = ({k: number(w) for k, w in t.items() if w} for t in tables)
        for boundary, states in sides(left, first, second, right, tops).items():
            checked += 1
            values = [
                total(tuple((R[a], first[b], second[c]) for a, b, c in triples))
                for R, triples in zip((left, right), states, strict=True)
            ]
            if values[0] != values[1]:
                spins = dict(zip(BOUNDARY, boundary, strict=True))
                both = (rename(x, ring, {}) if x else ring.zero() for x in values)
                failures.append(Failure(case | spins, *both))
    return Report(statement, checked, failures)


def require_exact(ring: Any) -> None:
    """Refuse weights that cannot be compared exactly."""
    if not ring.is_exact():
        raise TypeError(
            f"the Yang-Baxter equation needs exact weights, not those of {ring}: "
            "write 1/2 for 0.5, or use a variable"
        )


def placed_table(table: WeightTable, ring: Any, renaming: Iterable[tuple[str, str]]) -> WeightTable:
    """Return a table with its parameters renamed."""
    names = dict(renaming)
    if not names and all(weight.parent() is ring for weight in table.values()):
        return table
    placed = cache(lambda weight: rename(weight, ring, names))
    return {key: placed(weight) for key, weight in table.items()}
