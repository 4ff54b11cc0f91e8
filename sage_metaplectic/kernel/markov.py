"""A Markov chain on the states of a grid: the heat bath on blocks of 2 x 2 vertices.

A sweep visits each block in turn, and draws its four inner spins anew, in proportion to the weight
that they give it. So it keeps the distribution of the weights. The plain chain makes the same draws
as the compiled one.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, count, product
from math import exp
from typing import NamedTuple, TypeVar

from .table import Array

try:
    from . import _markov

    COMPILED = True
except ImportError:
    COMPILED = False

GOLDEN, _WORD = 0x9E3779B97F4A7C15, 2**64 - 1

#: An integer below 2^64, or an array of them.
Counters = TypeVar("Counters", int, Array)

#: The left, top, right and bottom spin, and the logarithm of the weight.
Vertex = tuple[int, int, int, int, float]


class Torus(NamedTuple):
    """Two or more rows and columns that close up. Vertex k, by rows, has ``tables[kinds[k]]``."""

    tables: Sequence[Sequence[Vertex]]
    kinds: Sequence[int]
    nrows: int
    ncols: int


def heat_bath(
    torus: Torus, horizontal: Sequence[int], vertical: Sequence[int], sweeps: int, seed: int
) -> tuple[list[int], list[int], bool]:
    """Return a state after some sweeps, as the spins on the left and at the top of each vertex.

    The last result says whether any block had a choice.
    """
    if COMPILED and max(max(x[:4]) for table in torus.tables for x in table) < 2**16:
        return _markov.heat_bath(torus, horizontal, vertical, sweeps, seed)
    return plain_heat_bath(torus, horizontal, vertical, sweeps, seed)


def mixed(x: Counters) -> Counters:
    """Return the random number of SplitMix64 for a counter that grows by ``GOLDEN``."""
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & _WORD
    x = (x ^ x >> 27) * 0x94D049BB133111EB & _WORD
    return x ^ x >> 31


def _uniform(seed: int) -> Iterator[float]:
    """Yield random numbers between 0 and 1."""
    return ((mixed(x & _WORD) >> 11) / 2**53 for x in count(seed + GOLDEN, GOLDEN))


def plain_heat_bath(
    torus: Torus, horizontal: Sequence[int], vertical: Sequence[int], sweeps: int, seed: int
) -> tuple[list[int], list[int], bool]:
    """Return :func:`heat_bath`, in plain Python."""
    (tables, kinds, nrows, ncols), uniform = torus, _uniform(seed)
    h, v, had_choice = list(horizontal), list(vertical), False

    @cache
    def fillings(
        block: tuple[int, ...], *outside: int
    ) -> tuple[list[tuple[int, ...]], list[float]]:
        west, southwest, east, southeast, north, northeast, south, last = outside
        found = {
            (a[2], c[2], a[3], b[3]): a[4] + b[4] + c[4] + d[4]
            for a in tables[block[0]]
            if a[:2] == (west, north)
            for b in tables[block[1]]
            if b[:3] == (a[2], northeast, east)
            for c in tables[block[2]]
            if (c[0], c[1], c[3]) == (southwest, a[3], south)
            for d in tables[block[3]]
            if d[:4] == (c[2], b[3], southeast, last)
        }
        totals = list(accumulate(exp(x - max(found.values())) for x in found.values()))
        return list(found), [total / totals[-1] for total in totals[:-1]]

    for i, j in (x for _ in range(sweeps) for x in product(range(nrows), range(ncols))):
        a, b, c = ((i + step) % nrows * ncols for step in range(3))
        k, l = (j + 1) % ncols, (j + 2) % ncols
        block = kinds[a + j], kinds[a + k], kinds[b + j], kinds[b + k]
        across, down = (
            (h[a + j], h[b + j], h[a + l], h[b + l]),
            (v[a + j], v[a + k], v[c + j], v[c + k]),
        )
        inner, bounds = fillings(block, *across, *down)
        if bounds:
            h[a + k], h[b + k], v[b + j], v[b + k] = inner[bisect_right(bounds, next(uniform))]
            had_choice = True
    return h, v, had_choice
