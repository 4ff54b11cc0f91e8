"""Exact samples: sweep to the end, and walk back from there, choosing each vertex by its share."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate

from sage.misc.prandom import randrange
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...kernel import sweep
from ...kernel.numbers import Numbers
from ...kernel.plain_sweep import Sweep, Value, Way
from ...support.limits import memory_budget
from ...support.progress import progress_bar
from ..products import common_denominator
from ..spins import Spins
from .forecasts import explained
from .networks import Network
from .race import race
from .weights import Weights, as_double
from .wirings import Order

_WHAT = "a random state of this system"

#: So many bytes of frontiers are kept for the next sample.
_KEPT = 3 * 10**7


def proportional_integers(weights: Weights) -> list[int]:
    """Return integers that give the states the same probabilities as some rational weights."""
    rationals = weights._replace(ring=QQ, values=list(map(QQ, weights.values)))
    return list(map(int, rationals.cleared(ZZ, common_denominator)[0].values))


def sweep_to_retrace(
    network: Network,
    weights: Weights,
    numbers: Sequence[float],
    what: str,
    kept: int,
    orders: Sequence[Order] = (),
) -> tuple[Order, Sweep]:
    """Return a finished sweep that has kept so many bytes of its frontiers, and its order."""

    def start(order: Order) -> Sweep:
        begun = sweep.start(network.program(order, weights.offsets), Numbers(numbers))
        begun.keep(kept)
        return begun

    return race(network, start, what, orders=orders)


class Sampler:
    """Draws the states of a network in proportion to their weights: rational numbers, at least 0.

    If they are ``rounded`` anyway, the sweep is in doubles where their range allows it.
    """

    def __init__(self, network: Network, weights: Weights, rounded: bool = False) -> None:
        self._network, self._weights = network, weights
        #: Whether no state has a positive weight.
        self.is_empty = network.is_impossible
        if self.is_empty:
            return
        if rounded:
            with suppress(OverflowError):
                self._prepare(list(map(as_double, weights.values)))
                return
        self._prepare(proportional_integers(weights))

    def _prepare(self, numbers: Sequence[float]) -> None:
        kept = min(_KEPT, memory_budget() // 4)
        _, self._sweep = sweep_to_retrace(self._network, self._weights, numbers, _WHAT, kept)
        self._numbers = list(map(_exact, numbers))
        self.is_empty = not any(_exact(value)[0] for value in self._sweep.values())

    def __call__(self) -> Spins:
        """Return a random state; there must be one."""
        steps = len(self._network.numbers)
        with explained(_WHAT), progress_bar("vertices of a random state", steps) as bar:

            def choose(step: int, ways: Sequence[Way]) -> int:
                bar.update(steps - step - bar.n)
                return self._choose(ways)

            return self._network.state(self._sweep.walk(choose, memory_budget() // 4))

    def _choose(self, ways: Sequence[Way]) -> int:
        """Return one of the ways into an entry, by its share of the entry's value."""
        shares = []
        for _, weight, value in ways:
            (a, k), (b, l) = _exact(value), self._numbers[weight]
            shares.append((a * b, k + l))
        lowest = min(exponent for _, exponent in shares)
        totals = list(accumulate(x << exponent - lowest for x, exponent in shares))
        return bisect(totals, randrange(totals[-1]))


def _exact(value: Value | float) -> tuple[int, int]:
    """Return a weight or a value of a sweep as an integer, and an exponent of 2 to go with it."""
    if isinstance(value, list | float):
        [(fraction, exponent)] = value if isinstance(value, list) else [(value, 0)]
        numerator, denominator = fraction.as_integer_ratio()
        return numerator, exponent + 1 - denominator.bit_length()
    return value, 0
