"""The equations among R-vertices alone: that of Yang and Baxter for three, and unitarity."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import lcm, log2
from typing import Any

from sage.structure.parent import Parent

from ...support.report import Failure, Report, join_reports
from ..models.model import row_kind
from ..models.tables import CROSSING_EDGES
from ..spins import WeightTable
from ..transfer.contraction import contract
from . import equation
from .crossings import Crossing, as_r_matrix, on_lines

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
    return check_rrr(
        [
            ({"column": j} if period > 1 else {}, [cycle[j % len(cycle)] for cycle in cycles])
            for j in range(period)
        ]
    )


def _read_cycle(R: Any, name: str) -> list[Crossing]:
    """Return the R-matrices along a cycle of columns, which may have just one."""
    if not isinstance(R, list | tuple):
        return [as_r_matrix(R, name)]
    if not R:
        raise ValueError(f"{name} must be an R-matrix, or a list of one for each column, not []")
    return [as_r_matrix(x, f"{name}[{j}]") for j, x in enumerate(R)]


def check_rrr(cases: Sequence[tuple[dict[str, Any], Sequence[Crossing]]]) -> Report:
    """Check the equation for each triple R12, R13, R23, which has its name in the report."""
    reports = []
    for case, matrices in cases:
        ring, (R12, R13, R23) = triangle(matrices, len(cases))
        report = equation.check("", ring, [equation.Equation(case, R12, R13, R23, R12)])
        if not report:
            _require_models(matrices, _TRIANGLE, _THREE_KINDS)
        reports.append(report)
    return join_reports("Yang-Baxter equation RRR", reports)


def triangle(matrices: Sequence[Crossing], count: int = 1) -> tuple[Parent, list[WeightTable]]:
    """Return a ring for three lines and their crossings in it, for one of ``count`` equations."""
    _require_spins(matrices, _TRIANGLE, _THREE_KINDS)
    R12, R13, R23 = matrices
    equation.require_equations(count, len(R12), log2(1 + len(R13.spins()[1])))
    return on_lines([(R12, 1, 2), (R13, 1, 3), (R23, 2, 3)], 3)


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
    equation.require_exact(ring)
    lens = (there, ("sw", "nw", "upper", "lower")), (back, ("lower", "upper", "se", "ne"))
    entries = {pair * 2: ring.zero() for pair in product(*R12.spins())}
    entries |= contract(lens, CROSSING_EDGES, ring)
    scalar = next((w for key, w in entries.items() if w and key[:2] == key[2:]), ring.one())
    failures = [
        Failure(case | dict(zip(CROSSING_EDGES, key, strict=True)), entry, expected)
        for key, entry in entries.items()
        if entry != (expected := scalar if key[:2] == key[2:] else ring.zero())
    ]
    if failures:
        _require_models([R12, R21], _LENS, _TWO_KINDS)
    return Report("Unitarity", len(entries), failures)
