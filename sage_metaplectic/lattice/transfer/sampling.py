"""Exact samples: sweep to the end, and walk back from there, choosing each vertex by its share."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate
from typing import Any

from sage.misc.prandom import randrange
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...kernel import sweep
from ...kernel.numbers import Numbers
from ...kernel.programs import Move
from ...kernel.sweep import Sweep
from ...support.limits import memory_budget
from ..products import common_denominator
from ..spins import Filling
from .forecasts import explained
from .grids import Direction, Grid
from .race import race
from .weights import Weights, as_double

_WHAT = "a random state of this system"

#: All frontiers are kept for the next sample if they take fewer bytes than this.
_KEPT = 3 * 10**7

#: The choices at so many of their entries are kept too.
_KNOWN = 30000

#: Moves with the keys that they come from, and the running sums of their shares.
_Choices = tuple[list[tuple[Move, int]], list[int]]


class Sampler:
    """Draws the states of a grid in proportion to their weights: rational numbers, at least 0.

    If they are ``rounded`` anyway, the sweep is in doubles where their range allows it.
    """

    def __init__(self, grid: Grid, weights: Weights, rounded: bool = False) -> None:
        self._grid, self._offsets = grid, weights.offsets
        self._kept: list[Sweep] | None = None
        self._known: dict[tuple[int, int, int], _Choices] = {}
        #: Whether no state has a positive weight.
        self.is_empty = grid.is_impossible
        if self.is_empty:
            return
        if rounded:
            with suppress(OverflowError):
                self._prepare(list(map(as_double, weights.values)))
                return
        rationals = weights._replace(ring=QQ, values=list(map(QQ, weights.values)))
        self._prepare(list(map(int, rationals.cleared(ZZ, common_denominator)[0].values)))

    def _start(self, direction: Direction) -> Sweep:
        return sweep.start(self._grid.program(direction, self._offsets, ()), Numbers(self._numbers))

    def _prepare(self, numbers: Sequence[Any]) -> None:
        """Find the better direction, and how many frontiers may be kept at a time."""
        self._numbers = numbers
        self._direction, done = race(self._grid, self._start, _WHAT)
        self.is_empty = not _exact(done.value(0, 0))[0]
        history = done.history()
        self._pieces = max(2, memory_budget() // (4 * max(history) + 1))
        if sum(history) < min(_KEPT, memory_budget() // 4):
            self._pieces = len(history)
            self._kept = list(self._backwards(self._start(self._direction), len(history)))

    def _backwards(self, first: Sweep, stop: int) -> Iterator[Sweep]:
        """Yield the sweep before each step from ``stop - 1`` back to the position of ``first``.

        A few frontiers are kept, and the steps between them are worked out again.
        """
        if stop - first.position == 1:
            yield first
            return
        kept, stride = [first], -((first.position - stop) // self._pieces)
        for position in range(first.position + stride, stop, stride):
            kept.append(kept[-1].copy())
            with explained(_WHAT):
                kept[-1].advance(position)
        while kept:
            position = kept[-1].position
            yield from self._backwards(kept.pop(), stop)
            stop = position

    def __call__(self) -> Filling:
        """Return a random state; there must be one."""
        size = self._grid.numbers.size
        frontiers: Iterable[Sweep] = self._kept or self._backwards(
            self._start(self._direction), size
        )
        carry, key, moves = 0, 0, []
        for before in frontiers:
            entry = before.position, carry, key
            choices, totals = self._known.get(entry) or self._choices(before, carry, key)
            if self._kept and len(self._known) < _KNOWN:
                self._known[entry] = choices, totals
            move, key = choices[bisect(totals, randrange(totals[-1])) if len(choices) > 1 else 0]
            carry = move.carry
            moves.append(move)
        return self._grid.filling(self._direction, moves[::-1])

    def _choices(self, before: Sweep, carry: int, key: int) -> _Choices:
        """Return the ways into an entry from the frontier before it."""
        choices, shares = [], []
        for move, weight, source in before.program.sources(before.position, carry, key):
            (a, k), (b, l) = _exact(before.value(move.carry, source)), _exact(self._numbers[weight])
            if a and b:
                choices.append((move, source))
                shares.append((a * b, k + l))
        lowest = min(exponent for _, exponent in shares)
        return choices, list(accumulate(x << exponent - lowest for x, exponent in shares))


def _exact(value: Any) -> tuple[int, int]:
    """Return a weight or a value of a sweep as an integer, and an exponent of 2 to go with it."""
    if isinstance(value, list | float):
        [(fraction, exponent)] = value if isinstance(value, list) else [(value, 0)]
        numerator, denominator = fraction.as_integer_ratio()
        return numerator, exponent + 1 - denominator.bit_length()
    return value or 0, 0
