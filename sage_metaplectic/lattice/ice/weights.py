"""The tables of ice, evaluated: as a vertex model for the engine, and as R-matrices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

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
from ..models.definitions import Definition
from ..models.parameters import Parameters
from ..models.rows import RowKind
from ..spins import Spin, Spins, WeightTable
from ..transfer.vertices import Moves, Pool
from ..vertex_model import VertexModel, defined_as
from ..yang_baxter.r_matrices import RMatrix
from . import tables
from .columns import IceColumns
from .tables import Row

WEIGHTS = ("standard", "proof")

_KINDS = {"a": Color, "b": Color, "c": Color, "x": Scolor, "y": Scolor, "w": Scolor}
_VERTICAL = {"+": 0, "cw": 1}


class Symbols(NamedTuple):
    """Values for the symbols of the tables, with a z and a zeta for each of one or two lines."""

    ring: Parent
    v: RingElement
    g: Callable[[int], RingElement]
    z: Sequence[RingElement]
    zeta: Sequence[RingElement]


def symbols(n: int, weights: str, lines: int) -> Symbols:
    """Return the symbols of the standard weights, or those of the proof."""
    if weights == "standard":
        ring = GaussLaurentRing(n, lines)
        base, z = ring.base_ring(), ring.gens()
        return Symbols(ring, ring(base.v()), lambda a: ring(base.g(a)), z, [x**n for x in z])
    indices = [""] if lines == 1 else ["1", "2"]
    ring = LaurentPolynomialRing(ZZ, [x + k for x in ("z", "zeta") for k in indices] + ["sqrt_v"])
    *z, root = ring.gens()
    return Symbols(ring, root**2, lambda a: -root if a % n else -(root**2), z[:lines], z[lines:])


def vertex_rows(weights: str) -> tuple[Row, ...]:
    """Return the rows of the table of vertices."""
    changes = tables.PROOF_VERTICES if weights == "proof" else {}
    return tuple((tables.VERTICES | changes).values())


def _matches(
    rows: Iterable[Row], known: dict[int, Spin], names: dict[str, Any]
) -> Iterator[tuple[Spins, RingElement]]:
    """Yield the four spins and the weight for each row that has the ``known`` spins.

    These are given by the numbers of their edges, and ``names`` has the values of the symbols and
    of the column's letters. Different letters on a row's edges must stand for different spins.
    """
    for row in rows:
        edges = row.edges.split()
        if any(type(spin) is not _KINDS.get(edges[k], type(spin)) for k, spin in known.items()):
            continue
        letters = dict(names)
        for position, spin in known.items():
            if edges[position] in _KINDS:
                letters.setdefault(edges[position], spin.index)
        if any(edge not in letters and edge not in _VERTICAL for edge in edges):
            continue
        spins = tuple(_VERTICAL[e] if e in _VERTICAL else _KINDS[e](letters[e]) for e in edges)
        if all(spins[position] == spin for position, spin in known.items()):
            if len(set(spins)) == len(set(edges)) and (weight := row.weight(**letters)):
                yield spins, weight


class MonochromeColumn(Column):
    """The monochrome column with a color and a scolor, among ``r`` colors."""

    def __init__(
        self, pool: Pool, rows: Sequence[Row], values: Symbols, r: int, label: tuple[int, int]
    ):
        super().__init__(pool, 1)
        self._rows, self._ring = rows, values.ring
        self._names = {"v": values.v, "g": values.g, "z": values.z[0], "zeta": values.zeta[0]}
        self._names |= {"r": r, "c": label[0], "w": label[1]}

    def vertical_spins(self) -> Sequence[Spin]:
        return 0, 1

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        matches = _matches(self._rows, {1: top, 2: right}, self._names)
        return {(spins[0], spins[3]): self._ring(weight) for spins, weight in matches}


def crossings(
    cycle: IceColumns, j: int, weights: str, pairs: Iterable[Spins], values: Symbols | None = None
) -> WeightTable:
    """Return the weights of the R-vertex to the left of column ``j``, for some pairs (sw, nw)."""
    changes = tables.PROOF_CROSSINGS if choice(weights, "weights", WEIGHTS) == "proof" else {}
    rows, (c, w) = (tables.CROSSINGS | changes).values(), cycle.label(j * cycle.width)
    values = values or symbols(cycle.n, weights, 2)
    names = {"v": values.v, "g": values.g, "c": c, "w": w}
    names |= zip(("zi", "zj", "zetai", "zetaj"), (*values.z, *values.zeta), strict=True)
    return {
        spins: values.ring(weight)
        for sw, nw in pairs
        for spins, weight in _matches(rows, {0: sw, 1: nw}, names)
    }


def r_table(cycle: IceColumns, j: int, weights: str) -> RMatrix:
    """Return all the weights of the R-vertex to the left of column ``j``."""
    count = cycle.colors + cycle.n
    size = 2 * sizes.TABLE_ENTRY * count**2
    require_memory(size, f"an R-matrix for {count} spins", "Use r_weight()")
    spins = horizontal_spins(cycle.colors, cycle.n)
    table = crossings(cycle, j, weights, product(spins, spins))
    return RMatrix(table, (spins, spins), ("z", "zeta") if weights == "proof" else "z")


@lru_cache(maxsize=16)
def _model(r: int, n: int, weights: str, width: int | None, rows: tuple[Row, ...]) -> VertexModel:
    """Return a model, which remembers its weights. Other rows make another model."""
    if width is not None:
        return _model(r, n, weights, None, rows).fuse(width)
    values, label = symbols(n, weights, 1), IceColumns(r, n).label
    row = RowKind(
        Parameters(values.ring, ("z1",) if weights == "standard" else ("z", "zeta")),
        horizontal_spins(r, n),
        r * n,
        lambda pool, j: MonochromeColumn(pool, rows, values, r, label(j)),
    )
    recipe = "MonochromeVertexModel", r, n, weights
    return defined_as(VertexModel, Definition(row, recipe, key=(recipe, rows)))


def plain_model(cycle: IceColumns, weights: str) -> VertexModel:
    """Return the model with these columns, and the standard weights or those of the proof."""
    width = None if cycle.fusion == "monochrome" else cycle.width
    weights = choice(weights, "weights", WEIGHTS)
    return _model(cycle.colors, cycle.n, weights, width, vertex_rows(weights))


@restores("MonochromeVertexModel")
def _restore_model(r: int, n: int, weights: str) -> VertexModel:
    """Rebuild saved monochrome ice."""
    return plain_model(IceColumns(r, n), weights)
