"""The weights of metaplectic Iwahori ice, with a named row for each picture in the paper's tables.

The letters ``a`` and ``b`` are the indices of colors, and ``x`` and ``y`` those of scolors. The
column has the color ``c`` and the scolor ``w``. A vertical edge is empty, 0, or carries both, 1.

The proof of the Yang-Baxter equation changes the basis, after which colors and scolors enter only
by their order. There ``zeta`` is a variable of its own; in the standard weights it is `z^n`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import sizes
from ...rings import GaussLaurentRing
from ...support.arguments import choice
from ...support.limits import require_memory
from ...support.persistence import restores
from ..colors import Color, Scolor, horizontal_spins
from ..models.columns import Column
from ..models.parameters import Parameters
from ..models.rows import RowKind
from ..spins import Spin, Spins, WeightTable
from ..transfer.vertices import Moves, Pool
from ..vertex_model import VertexModel, with_row
from ..yang_baxter.r_matrices import RMatrix
from .columns import IceColumns

_WEIGHTS = ("standard", "proof")

#: The spins of the four edges and their weight, by the name of the configuration.
Rows = dict[str, tuple[Spins, RingElement]]


class Symbols(NamedTuple):
    """Values for the symbols of the tables, with a z and a zeta for each of one or two lines."""

    ring: Parent
    v: RingElement
    g: Callable[[int], RingElement]
    z: Sequence[RingElement]
    zeta: Sequence[RingElement]
    in_proof: bool  # whether the basis is that of the proof


def symbols(n: int, weights: str, lines: int) -> Symbols:
    """Return the symbols of the ``"standard"`` weights, or those of the ``"proof"``."""
    if choice(weights, "weights", _WEIGHTS) == "standard":
        ring = GaussLaurentRing(n, lines)
        base, z = ring.base_ring(), ring.gens()
        return Symbols(ring, base.v(), base.g, z, [x**n for x in z], False)
    indices = [""] if lines == 1 else ["1", "2"]
    ring = LaurentPolynomialRing(ZZ, [x + k for x in ("z", "zeta") for k in indices] + ["sqrt_v"])
    *z, root = ring.gens()
    v = root**2
    return Symbols(ring, v, lambda a: -root if a % n else -v, z[:lines], z[lines:], True)


def vertices(values: Symbols, r: int, c: int, w: int, right: Spin) -> Rows:
    """Return the monochrome vertices (left, top, right, bottom) with one spin on the right."""
    _, v, g, [z], [zeta], in_proof = values
    rows: Rows = {}
    if isinstance(right, Color):
        a = right.index
        passing = z if c == a else 1
        rows["a2"] = (right, 1, right, 1), v if c > a else passing
        rows["b2"] = (right, 0, right, 0), passing
        if a == c:
            rows["c2"] = (Scolor(w), 1, right, 0), z * ~zeta if in_proof else 1
    elif isinstance(right, Scolor):
        y, gain = right.index, 1
        if in_proof and c == r:  # A block ends here.
            gain = z if w > 0 else z * ~zeta
        rows["a1"] = (right, 0, right, 0), gain
        rows["b1"] = (right, 1, right, 1), g(y - w) * gain
        if y == w:
            rows["c1"] = (Color(c), 0, right, 1), (1 - v) * (zeta if in_proof else z) * gain
    return rows


def r_vertices(values: Symbols, c: int, w: int, sw: Color | Scolor, nw: Color | Scolor) -> Rows:
    """Return the R-vertices (sw, nw, ne, se) to the left of a column, with two spins given."""
    _, v, g, (zi, zj), (zetai, zetaj), in_proof = values
    cross, turn, ratio = (sw, nw, sw, nw), (sw, nw, nw, sw), zj * ~zi
    if sw == nw and isinstance(sw, Color):
        return {"equal colors": (cross, zetai - v * zetaj)}
    if sw == nw:
        return {"equal scolors": (cross, zetaj - v * zetai)}
    if isinstance(sw, Color) and isinstance(nw, Color):
        a, b = sw.index, nw.index
        power = (a < c <= b) - (b < c <= a)
        return {
            "colors cross": (cross, (v if a < b else 1) * (zetai - zetaj)),
            "colors turn": (turn, (1 - v) * (zetai if a < b else zetaj) * ratio**power),
        }
    if isinstance(sw, Scolor) and isinstance(nw, Scolor):
        x, y = sw.index, nw.index
        power = 0 if in_proof else y - x
        return {
            "scolors cross": (cross, g(y - x) * (zetai - zetaj)),
            "scolors turn": (turn, (1 - v) * (zetai if x < y else zetaj) * ratio**power),
        }

    def turning(a: int, x: int, line: int) -> RingElement:
        """Return the weight of a color that turns, from line 0 at sw or from line 1 at nw."""
        own, other, ratio = (zetaj, zetai, zi * ~zj) if line else (zetai, zetaj, zj * ~zi)
        power = x - w if a < c else x - w - 1
        if in_proof:
            return (1 - v) * own * (ratio if a < c else 1) * (own * ~other if power >= 0 else 1)
        return (1 - v) * (own if power >= 0 else other) * ratio**power

    if isinstance(sw, Color):
        return {
            "color crosses up": (cross, zetai - zetaj),
            "color turns below": (turn, turning(sw.index, nw.index, 0)),
        }
    return {
        "scolor crosses up": (cross, v * (zetai - zetaj)),
        "color turns above": (turn, turning(nw.index, sw.index, 1)),
    }


def _table(ring: Parent, tables: Iterable[Rows]) -> WeightTable:
    """Return the weights of some rows in a ring, by their spins."""
    return {spins: ring(weight) for rows in tables for spins, weight in rows.values()}


def vertex_table(cycle: IceColumns, j: int, values: Symbols) -> WeightTable:
    """Return the weights of monochrome column ``j``."""
    spins, label = horizontal_spins(cycle.colors, cycle.n), cycle.label(j)
    return _table(values.ring, (vertices(values, cycle.colors, *label, x) for x in spins))


def crossings(
    cycle: IceColumns, j: int, values: Symbols, pairs: Iterable[Spins] | None = None
) -> WeightTable:
    """Return the weights of the R-vertex to the left of column ``j``, for some or all (sw, nw)."""
    pairs = pairs or product(horizontal_spins(cycle.colors, cycle.n), repeat=2)
    label = cycle.label(j * cycle.width)
    return _table(values.ring, (r_vertices(values, *label, *pair) for pair in pairs))


def r_table(cycle: IceColumns, j: int, weights: str) -> RMatrix:
    """Return the R-matrix to the left of column ``j``."""
    count, values = cycle.colors + cycle.n, symbols(cycle.n, weights, 2)
    size = 2 * sizes.TABLE_ENTRY * count**2
    require_memory(size, f"an R-matrix for {count} spins", "Use r_weight()")
    spins = horizontal_spins(cycle.colors, cycle.n)
    names = ("z", "zeta") if values.in_proof else "z"
    return RMatrix(crossings(cycle, j, values), (spins, spins), names)


class _MonochromeColumn(Column):
    """A column that asks for its ``rows`` by the spin on the right, of which there may be many."""

    def __init__(self, pool: Pool, ring: Parent, rows: Callable[[Spin], Rows]) -> None:
        super().__init__(pool, 1)
        self._ring, self._rows = ring, rows

    def vertical_spins(self) -> Sequence[Spin]:
        return 0, 1

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        rows = self._rows(right).values()
        return {(key[0], key[3]): self._ring(x) for key, x in rows if (key[1],) == (top,)}


@lru_cache(maxsize=16)
def _model(cycle: IceColumns, weights: str, rows: Callable[..., Rows]) -> VertexModel:
    """Return a model, which remembers its weights. Other ``rows`` make another model."""
    r, n = cycle.colors, cycle.n
    if cycle.fusion != "monochrome":
        return _model(IceColumns(r, n), weights, rows).fuse(cycle.width)
    values, recipe = symbols(n, weights, 1), ("MonochromeVertexModel", r, n, weights)
    parameters = Parameters(values.ring, ("z", "zeta") if values.in_proof else ("z1",))

    def new_column(pool: Pool, j: int) -> Column:
        return _MonochromeColumn(pool, values.ring, partial(rows, values, r, *cycle.label(j)))

    row = RowKind(parameters, horizontal_spins(r, n), r * n, new_column, recipe, (recipe, rows))
    return with_row(VertexModel, row)


def plain_model(cycle: IceColumns, weights: str) -> VertexModel:
    """Return the model with these columns, and the standard weights or those of the proof."""
    return _model(cycle, choice(weights, "weights", _WEIGHTS), vertices)


@restores("MonochromeVertexModel")
def _restore_model(r: int, n: int, weights: str) -> VertexModel:
    """Rebuild saved monochrome ice."""
    return plain_model(IceColumns(r, n), weights)
