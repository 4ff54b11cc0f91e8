"""How a Yang-Baxter equation is laid out: the states of its two sides at one boundary."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage.misc.misc_c import prod
from sage.structure.parent import Parent

from ...drawing import equations
from ...drawing.equations import Side, Term
from ...drawing.labels import plain, product
from ...drawing.layout import Layout, Look
from ...support.arguments import sequence
from ...support.report import Failure
from ..pictures.looks import Looks
from ..spins import Spins, WeightTable
from ..transfer.contraction import states
from .equation import BOUNDARY, EDGES, Equation, require_equations
from .pairs import RowPair


def bare(shape: tuple[Side, Side]) -> Layout:
    """Return the layout of RTT or RRR without spins, and with the names of its boundary edges."""

    def named(edges: Sequence[str]) -> list[Look | None]:
        return [Look(plain(name)) if name in BOUNDARY else None for name in edges]

    terms = [[Term(list(map(named, side)), None)] for side in EDGES]
    return equations.equation(shape, terms, holds=True)


def rtt(
    pair: RowPair,
    ring: Parent,
    matrices: Sequence[WeightTable],
    j: int,
    boundary: Spins,
    looks: Looks,
) -> Layout:
    """Return the layout of the equation for column ``j`` and the R-vertices beside it."""
    require_equations(1, len(matrices[j]), 1)
    equation = pair.equation(j, ring, matrices, (boundary[2],))

    def spins(R: Spins, *Ts: Spins) -> list[list[Look]]:
        return [looks.crossing(R), *(looks.vertex(j, T) for T in Ts)]

    return _states(equations.RTT, equation, boundary, spins)._replace(rounded=looks.rounded)


def rrr(matrices: Sequence[WeightTable], boundary: Spins, looks: Looks) -> Layout:
    """Return the layout of the equation for R12, R13 and R23."""
    R12, R13, R23 = matrices
    equation = Equation({}, R12, R13, R23, R12)
    return _states(equations.RRR, equation, boundary, lambda *keys: list(map(looks.crossing, keys)))


def read_boundary(boundary: Any, *readers: Callable[[Any, str], Any]) -> Spins:
    """Return the six spins that a user gave; each of the three lines has its reader."""
    if isinstance(boundary, Failure):
        if not boundary.case.keys() >= set(BOUNDARY):
            raise ValueError("boundary must be a failure of a Yang-Baxter equation, or six spins")
        boundary = [boundary.case[name] for name in BOUNDARY]
    spins = sequence(list(boundary) if isinstance(boundary, str) else boundary, "boundary", 6)
    return tuple(readers[k % 3](spins[k], name) for k, name in enumerate(BOUNDARY))


def _states(
    shape: tuple[Side, Side],
    equation: Equation,
    boundary: Spins,
    looks: Callable[..., list[list[Look]]],
) -> Layout:
    """Return an equation at a boundary; ``looks`` draws the spins of a state's three vertices."""
    given, terms, totals = dict(zip(BOUNDARY, boundary, strict=True)), [], []
    for vertices, edges in zip(equation.networks(), EDGES, strict=True):
        names = list(dict.fromkeys(name for own in edges for name in own))
        side, total = [], 0
        for state in states(vertices, names):
            spins = dict(zip(names, state, strict=True))
            if given.items() <= spins.items():
                keys = [tuple(map(spins.get, own)) for own in edges]
                weights = [table[key] for (table, _), key in zip(vertices, keys, strict=True)]
                side.append(Term(looks(*keys), product(weights)))
                total += prod(weights)
        terms.append(side)
        totals.append(total)
    return equations.equation(shape, terms, holds=totals[0] == totals[1])
