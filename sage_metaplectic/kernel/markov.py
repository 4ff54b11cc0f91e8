"""A Markov chain on the spins of some edges: the heat bath on blocks of them.

A sweep visits each block in turn, and draws its inner spins anew, given the outer ones. The plain
chain makes the same draws as the compiled one.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import cache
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

#: Gives for a pattern and its outer spins the choices of inner ones, and the bounds between their
#: shares of the numbers below 2^53.
Fillings = Callable[[int, tuple[int, ...]], tuple[list[list[int]], list[int]]]


class Block(NamedTuple):
    """The numbers of some edges. Blocks of one ``pattern`` have the same fillings."""

    pattern: int
    outer: list[int]
    inner: list[int]


def mixed(x: Counters) -> Counters:
    """Return the random number of SplitMix64 for a counter that grows by ``GOLDEN``."""
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & _WORD
    x = (x ^ x >> 27) * 0x94D049BB133111EB & _WORD
    return x ^ x >> 31


def heat_bath(
    blocks: Sequence[Block],
    fillings: Fillings,
    spins: Sequence[int],
    sizes: Array,
    ticks: Iterable[object],
    seed: int,
) -> tuple[list[int], bool]:
    """Return the spins after a sweep for each of the ticks, and whether any block had a choice.

    The spin of edge k is less than ``sizes[k]``.
    """
    if COMPILED:
        return _markov.heat_bath(blocks, fillings, spins, sizes, ticks, seed)
    state, counter, known = list(spins), seed, cache(fillings)
    for pattern, outer, inner in (block for _ in ticks for block in blocks):
        choices, bounds = known(pattern, tuple(state[edge] for edge in outer))
        if bounds:
            counter += GOLDEN
            chosen = choices[bisect_right(bounds, mixed(counter & _WORD) >> 11)]
            for edge, spin in zip(inner, chosen, strict=True):
                state[edge] = spin
    return state, counter != seed
