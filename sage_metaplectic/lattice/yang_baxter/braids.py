"""The equations among R-vertices alone: that of Yang and Baxter for three, and unitarity."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import lcm, log2
from typing import Any

from sage.structure.parent import Parent

from ...support.report import Report, join_reports
from ..models.model import row_kind
from ..models.tables import CROSSING_EDGES
from ..transfer.contraction import contract
from .crossings import Crossing, as_r_matrix, on_lines
from .equation import BOUNDARY, RememberedSums, Vertex, compare, require_equations, sides

_THREE_KINDS = (
    "The equation for three kinds of line is check_yang_baxter(R12, R13, R23), with "
    "[R12] = M1.solve_yang_baxter(M2), [R13] = M1.solve_yang_baxter(M3) and "
    "[R23] = M2.solve_yang_baxter(M3)."
)
_TWO_KINDS = (
    "Unitarity for two kinds of line is R12.check_unitarity(R21), with "
    "[R12] = M1.solve_yang_baxter(M2) and [R21] = M2.solve_yang_baxter(M1)."
)

#: For each line, its two crossings: the number of an R-matrix, and which of its lines this is.
_Lines = Sequence[tuple[tuple[int, int], tuple[int, int]]]
_TRIANGLE: _Lines = (((0, 0), (1, 0)), ((0, 1), (2, 0)), ((1, 1), (2, 1)))
_LENS: _Lines = (((0, 0), (1, 1)), ((0, 1), (1, 0)))


def check_yang_baxter(R12: Any, R13: Any, R23: Any) -> Report:
    r"""Check the Yang-Baxter equation for three lines, which may be of different kinds.

    .. MATH::

        R_{12}(z_1, z_2) R_{13}(z_1, z_3) R_{23}(z_2, z_3)
        = R_{23}(z_2, z_3) R_{13}(z_1, z_3) R_{12}(z_1, z_2)

    INPUT:

    - ``R12``, ``R13``, ``R23`` -- the R-matrices of the three pairs of lines, each written in z1
      and z2; for a cycle of columns, lists of them

    If the equation fails for R-matrices that were solved for models which do not fit together
    in this way, an error says so.

    EXAMPLES:

    Gamma and Delta ice::

        sage: from sage_metaplectic import *
        sage: z, t = polygens(QQ, "z, t")
        sage: shared = {"++++": 1, "-+-+": z, "-++-": (1 + t) * z, "+--+": 1}
        sage: G = VertexModel(shared | {"----": z, "+-+-": t}, z)
        sage: D = VertexModel(shared | {"----": t * z, "+-+-": 1}, z)
        sage: [GG], [GD] = G.solve_yang_baxter(), G.solve_yang_baxter(D)
        sage: check_yang_baxter(GG, GD, GD)
        Yang-Baxter equation RRR: holds in 20 cases
    """
    cycles = list(map(_read_cycle, (R12, R13, R23), ("R12", "R13", "R23")))
    period = lcm(*map(len, cycles))
    cases = [{"column": j} for j in range(period)] if period > 1 else [{}]
    return check_rrr([(case, [R[j % len(R)] for R in cycles]) for j, case in enumerate(cases)])


def _read_cycle(R: Any, name: str) -> list[Crossing]:
    """Return the R-matrices along a cycle of columns, which may have just one."""
    if not isinstance(R, list | tuple):
        return [as_r_matrix(R, name)]
    if not R:
        raise ValueError(f"{name} must be an R-matrix, or a list of one for each column, not []")
    return [as_r_matrix(x, f"{name}[{j}]") for j, x in enumerate(R)]


def check_rrr(cases: Sequence[tuple[dict[str, Any], Sequence[Crossing]]]) -> Report:
    """Check the equation for each triple R12, R13, R23, which has its name in the report."""
    reports, sums = [], RememberedSums()
    for case, matrices in cases:
        ring, networks = triangle(matrices, len(cases))
        reports.append(compare(case, BOUNDARY, ring, *(sums(side, BOUNDARY) for side in networks)))
        if not reports[-1]:
            _require_models(matrices, _TRIANGLE, _THREE_KINDS)
    return join_reports("Yang-Baxter equation RRR", reports)


def triangle(matrices: Sequence[Crossing], count: int = 1) -> tuple[Parent, list[list[Vertex]]]:
    """Return a ring for three lines and the two sides in it, for one of ``count`` equations."""
    _require_spins(matrices, _TRIANGLE, _THREE_KINDS)
    require_equations(count, len(matrices[0]), log2(1 + len(matrices[1].spins()[1])))
    ring, (R12, R13, R23) = on_lines(list(zip(matrices, (1, 1, 2), (2, 3, 3), strict=True)), 3)
    return ring, sides(R12, R13, R23, R12)


def _require_spins(matrices: Sequence[Crossing], lines: _Lines, advice: str) -> None:
    """Refuse a line whose spins differ between its two crossings."""
    for number, ends in enumerate(lines, start=1):
        first, second = (matrices[k].spins()[side] for k, side in ends)
        if set(first) == set(second):
            continue
        if all(R is matrices[0] for R in matrices):
            raise ValueError(f"R must have the same spins on both of its lines. {advice}")
        raise ValueError(
            f"line {number} has the spins {first} at one crossing and {second} at the other; "
            f"give an RMatrix all of them as spins=, or change the order. {advice}"
        )


def _require_models(matrices: Sequence[Crossing], lines: _Lines, advice: str) -> None:
    """Refuse a line that the solver gave another model at each of its two crossings."""
    for number, ends in enumerate(lines, start=1):
        known = [models[side] for k, side in ends if (models := matrices[k].models())]
        if len(known) < 2 or row_kind(known[0]).equals(row_kind(known[1])):
            continue
        if all(R is matrices[0] for R in matrices):
            raise ValueError(f"R joins two different models, so it cannot stand alone. {advice}")
        raise ValueError(f"line {number} has another model at each of its two crossings. {advice}")


def check_unitarity(case: dict[str, Any], R12: Crossing, R21: Crossing) -> Report:
    """Check unitarity for two R-matrices, which the report names by ``case``."""
    _require_spins([R12, R21], _LENS, _TWO_KINDS)
    ring, (there, back) = on_lines([(R12, 1, 2), (R21, 2, 1)], 2)
    lens = (there, ("sw", "nw", "upper", "lower")), (back, ("lower", "upper", "se", "ne"))
    entries, diagonal = contract(lens, CROSSING_EDGES, ring), [x * 2 for x in product(*R12.spins())]
    identity = dict.fromkeys(diagonal, next(filter(None, map(entries.get, diagonal)), ring.one()))
    if not (report := compare(case, CROSSING_EDGES, ring, entries, identity)):
        _require_models([R12, R21], _LENS, _TWO_KINDS)
    return join_reports("Unitarity", [report])
