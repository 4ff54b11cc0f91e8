"""The statements that make ice solvable, as checks."""

from __future__ import annotations

from itertools import product

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.structure.element import RingElement

from ...support.report import Cases, Report, compare_sides, join_reports
from ..colors import Color, Scolor, horizontal_spins
from ..models.rows import RowKind
from ..models.tables import CROSSING_EDGES, VERTEX_EDGES, compared_entries
from ..renaming import rename
from ..spins import WeightTable
from ..transfer.vertices import Pool
from ..yang_baxter.braids import check_rrr, check_unitarity
from ..yang_baxter.equation import require_equations
from ..yang_baxter.pairs import RowPair
from ..yang_baxter.quantum_group import PerkSchultzRMatrix
from ..yang_baxter.twists import DrinfeldTwist
from .columns import IceColumns
from .weights import WEIGHTS, MonochromeColumn, Symbols, crossings, r_table, symbols, vertex_rows


def check_yang_baxter(cycle: IceColumns, row: RowKind, equation: str, weights: str) -> Report:
    """Check one of the equations, for the row with these columns and weights."""
    count = cycle.colors + cycle.n
    entropy = {"RTT": cycle.width, "RRR": count.bit_length(), "unitarity": 1}[equation]
    require_equations(row.period, 2 * count**2, entropy)
    labels, tables = cycle.labels(), [r_table(cycle, j, weights) for j in range(row.period)]
    if equation == "RTT":
        pair = RowPair(row, row)
        return pair.check(pair.ring(0), tables, labels)
    cases = [({"column": label}, R) for label, R in zip(labels, tables, strict=True)]
    if equation == "RRR":
        return check_rrr([(case, [R] * 3) for case, R in cases])
    return join_reports("Unitarity", (check_unitarity(case, R, R) for case, R in cases))


def check_change_of_basis(r: int, n: int) -> Report:
    """Compare the weights of the proof with the standard ones, for r colors and n scolors."""
    require_equations(r * n, 2 * (r + n) ** 2, 1)
    cases = (case for j in range(r * n) for case in _rescaled_cases(IceColumns(r, n), j))
    return compare_sides("Change of basis", cases)


def drinfeld_twist(r: int, n: int) -> DrinfeldTwist:
    """Return the twist that turns the Perk-Schultz R-matrix into that of ice."""
    require_equations(1, (r + n) ** 2, 1)
    values = _quantum_symbols(n)
    q = values.ring("q")

    def phi(a: Color | Scolor, b: Color | Scolor) -> RingElement:  # for a < b
        if isinstance(a, Scolor):
            return q * values.g(b.index - a.index)
        return -~q if isinstance(b, Color) else q

    spins = horizontal_spins(r, n)
    return DrinfeldTwist({(a, b): phi(a, b) for a, b in product(spins, spins) if a < b})


def check_drinfeld_twist(twist: DrinfeldTwist, r: int, n: int) -> Report:
    """Compare a twist of the Perk-Schultz R-matrix with that of ice."""
    values = _quantum_symbols(n)
    twisted = twist.apply(PerkSchultzRMatrix(r, n).r_table(graded=False))
    field = next(iter(twisted.values())).parent()
    spins, (z1, z2) = horizontal_spins(r, n), values.zeta
    scale = rename(z1 - values.v * z2, field, {})
    model = crossings(IceColumns(r, n), 0, "proof", product(spins, spins), values)
    return compare_sides(
        "Drinfeld twist of the Perk-Schultz R-matrix",
        compared_entries(
            {key: scale * weight for key, weight in twisted.items()},
            {key: rename(weight, field, {}) for key, weight in model.items()},
            CROSSING_EDGES,
        ),
    )


def _quantum_symbols(n: int) -> Symbols:
    """Return v = 1/q^2 and generic g. As in the Perk-Schultz matrix, z1 and z2 stand for zeta."""
    ring = LaurentPolynomialRing(ZZ, ["z1", "z2", "q", *(f"g{a}" for a in range(1, (n + 1) // 2))])
    z1, z2, q, *free = ring.gens()
    v = q**-2
    middle = [] if n % 2 else [-~q]
    g = [-v, *free, *middle, *(v * ~x for x in reversed(free))]
    # The fused R-matrix of the proof has no z but in zeta, so any value serves for z.
    return Symbols(ring, v, lambda a: g[a % n], (q, q**2), (z1, z2))


def _rescaled_cases(cycle: IceColumns, j: int) -> Cases:
    """Yield the rescaled standard weights and those of the proof, at monochrome column ``j``."""
    n, spins, label = cycle.n, horizontal_spins(cycle.colors, cycle.n), cycle.label(j)

    def power(spin: Color | Scolor, column: int) -> int:
        return cycle.label(column)[1] - spin.index + 1 - n if isinstance(spin, Scolor) else 0

    def cases(rescaled: WeightTable, proof: WeightTable, edges: tuple[str, ...]) -> Cases:
        return compared_entries(rescaled, proof, edges, {"column": label})

    values = symbols(n, "standard", 1)
    [z] = values.z
    standard, proof = (
        MonochromeColumn(Pool(), vertex_rows(weights), values, cycle.colors, label).table(spins)
        for weights in WEIGHTS
    )
    rescaled = {
        key: weight * z ** (power(key[0], j) - power(key[2], j + 1))
        for key, weight in standard.items()
    }
    yield from cases(rescaled, proof, VERTEX_EDGES)

    values = symbols(n, "standard", 2)
    rescaled = {
        key: weight
        * values.ring.monomial([power(key[k], j) - power(key[k + 2], j) for k in (0, 1)])
        for key, weight in r_table(cycle, j, "standard").items()
    }
    yield from cases(
        rescaled, crossings(cycle, j, "proof", product(spins, spins), values), CROSSING_EDGES
    )
