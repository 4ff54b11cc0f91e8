"""How a Yang-Baxter equation is laid out: the states of its two sides at one boundary."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage.misc.misc_c import prod

from ...drawing import equations
from ...drawing.equations import Side, Term
from ...drawing.labels import plain, product
from ...drawing.layout import Layout, Look
from ...support.report import Failure
from ..spins import Spin, Spins, spin_sequence
from ..transfer.contraction import states
from .equation import BOUNDARY, EDGES, Vertex


def bare(shape: tuple[Side, Side]) -> Layout:
    """Return the layout of RTT or RRR without spins, and with the names of its boundary edges."""

    def named(edges: Sequence[str]) -> list[Look | None]:
        return [Look(plain(name)) if name in BOUNDARY else None for name in edges]

    terms = [[Term(list(map(named, side)), None)] for side in EDGES]
    return equations.equation(shape, terms, holds=True)


def read_boundary(boundary: Any, *readers: Callable[[Any, str], Spin]) -> dict[str, Spin]:
    """Return the six spins that a user gave, by edge; each of the three lines has its reader."""
    if isinstance(boundary, Failure):
        if not boundary.case.keys() >= set(BOUNDARY):
            raise ValueError("boundary must be a failure of a Yang-Baxter equation, or six spins")
        boundary = [boundary.case[name] for name in BOUNDARY]
    spins = spin_sequence(boundary, "boundary", 6)
    return {name: readers[k % 3](spins[k], name) for k, name in enumerate(BOUNDARY)}


def with_states(
    shape: tuple[Side, Side],
    networks: Sequence[Sequence[Vertex]],
    boundary: dict[str, Spin],
    looks: Sequence[Callable[[Spins], list[Look]]],
) -> Layout:
    """Return the layout of two sides at a boundary; each of their three vertices has its looks."""
    terms, totals = [], []
    for vertices, edges in zip(networks, EDGES, strict=True):
        names = list(dict.fromkeys(name for own in edges for name in own))
        side, total = [], 0
        for state in states(vertices, names):
            spins = dict(zip(names, state, strict=True))
            if boundary.items() <= spins.items():
                keys = [tuple(map(spins.get, own)) for own in edges]
                weights = [table[key] for (table, _), key in zip(vertices, keys, strict=True)]
                drawn = [look(key) for look, key in zip(looks, keys, strict=True)]
                side.append(Term(drawn, product(weights)))
                total += prod(weights)
        terms.append(side)
        totals.append(total)
    return equations.equation(shape, terms, holds=totals[0] == totals[1])
