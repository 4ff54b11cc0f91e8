"""How a Yang-Baxter equation is laid out: the states of its two sides at one boundary."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import log2
from typing import Any

from sage.misc.misc_c import prod

from ...drawing import equations
from ...drawing.equations import Side, Term
from ...drawing.labels import plain, product
from ...drawing.layout import Layout, Spin
from ...support.arguments import sequence
from ...support.report import Failure
from ..models.columns import Table, read_spin
from ..yang_baxter.equation import BOUNDARY, placed_table, require_equations, sides
from ..yang_baxter.r_matrices import read_r_matrices
from .layouts import Looks, is_ice

#: The boundary edges at the vertices R, T1 and T2 of each side; an inner edge is a dot.
_EDGES = (
    ("sw nw . .", ". top ne .", ". . se bottom"),
    (". . ne se", "sw . . bottom", "nw top . ."),
)


def rtt(model: Any, boundary: Any, column: Any, R: Any, other: Any, paths: Any) -> Layout:
    """Return the layout of the equation for an R-vertex and a column."""
    if boundary is None:
        return _bare(equations.RTT)
    if column is None and isinstance(boundary, Failure):
        column = boundary.case.get("column")
    engine = model.vertex_model() if is_ice(model) else model
    models, period = engine._two_rows(other)
    if R is None:
        if not is_ice(model) or other is not None:
            raise ValueError("R must be given: the R-matrix whose equation is to be drawn")
        R = [model.r_table(label) for label in model.columns()]
    ring, tables = read_r_matrices(R, models, period)
    if is_ice(model):
        j = model._position(column)
    else:
        j = read_spin(column or 0, range(len(tables)), "column")
    require_equations(1, len(tables[j]), engine._column(j).entropy)
    left, right = tables[j], tables[(j + 1) % len(tables)]
    first, second = (
        placed_table(
            m._column(j).table(m.horizontal_spins()),
            ring,
            m._parameters.in_row(i) + m._parameters.in_column(j),
        )
        for i, m in enumerate(models)
    )

    def vertical(spin: Any, name: str) -> Any:
        if is_ice(model):
            return model._read_vertical(j, spin, name)
        return engine._column(j).read_vertical(spin, name)

    readers = [models[0]._read_horizontal, models[1]._read_horizontal, vertical]
    looks, label = Looks([model, models[1]], paths), model.columns()[j % engine.period()]
    return _states(
        equations.RTT,
        (left, first, second, right),
        _read_boundary(boundary, readers),
        lambda R, *Ts: [looks.crossing(R), *(looks.vertex(label, T) for T in Ts)],
    )


def rrr(R: Any, boundary: Any, paths: Any) -> Layout:
    """Return the layout of the equation for three R-vertices."""
    if boundary is None:
        return _bare(equations.RRR)
    R._require_one_kind_of_line()
    spins, looks = R._spins[0], Looks([R], paths)
    require_equations(1, len(R), log2(1 + len(spins)))
    _, (R12, R13, R23) = R._on_lines((1, 2), (1, 3), (2, 3), lines=3)
    return _states(
        equations.RRR,
        (R12, R13, R23, R12),
        _read_boundary(boundary, [lambda spin, name: read_spin(spin, spins, name)] * 3),
        lambda *keys: list(map(looks.crossing, keys)),
    )


def _read_boundary(boundary: Any, readers: Sequence[Callable[[Any, str], Any]]) -> tuple[Any, ...]:
    """Return the six spins that a user gave; each of the three lines has its reader."""
    if isinstance(boundary, Failure):
        if not boundary.case.keys() >= set(BOUNDARY):
            raise ValueError("boundary must be a failure of a Yang-Baxter equation, or six spins")
        boundary = [boundary.case[name] for name in BOUNDARY]
    spins = sequence(list(boundary) if isinstance(boundary, str) else boundary, "boundary", 6)
    return tuple(readers[k % 3](spins[k], name) for k, name in enumerate(BOUNDARY))


def _bare(shape: tuple[Side, Side]) -> Layout:
    """Return an equation with the names of its boundary edges."""

    def named(edges: str) -> list[Spin | None]:
        return [None if name == "." else Spin(plain(name)) for name in edges.split()]

    terms = [[Term(list(map(named, side)), None)] for side in _EDGES]
    return equations.equation(shape, terms, holds=True)


def _states(
    shape: tuple[Side, Side],
    tables: Sequence[Table],
    boundary: tuple[Any, ...],
    looks: Callable[..., list[list[Spin]]],
) -> Layout:
    """Return the equation at a boundary, given the tables of R, T1, T2 and R'."""
    left, first, second, right = ({key: w for key, w in t.items() if w} for t in tables)
    states = sides(left, first, second, right).get(boundary, ([], []))
    terms, totals = [], []
    for R, triples in zip((left, right), states, strict=True):
        weights = [[R[a], first[b], second[c]] for a, b, c in triples]
        terms.append([Term(looks(*t), product(w)) for t, w in zip(triples, weights, strict=True)])
        totals.append(sum(map(prod, weights)))
    return equations.equation(shape, terms, holds=totals[0] == totals[1])
