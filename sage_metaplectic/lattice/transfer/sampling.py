"""Exact samples: sweep to the end, and walk back from there, choosing each vertex by its share."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

from sage.misc.prandom import randrange

from ...kernel.plain_sweep import Value, Way
from ...support.limits import memory_budget
from ...support.progress import progress_bar
from ..spins import Spins
from .forecasts import explained
from .networks import Network
from .retracing import sweep_to_retrace
from .weights import Weights

_WHAT = "a random state of this system"

#: So many bytes of frontiers are kept for the next sample.
_KEPT = 3 * 10**7

#: Every double times this is an integer.
_SCALE = 2**1074


class Sampler:
    """Draws the states of a network in proportion to their weights: rational numbers, at least 0.

    If they are ``rounded`` anyway, the sweep is in doubles where their range allows it.
    """

    def __init__(self, network: Network, weights: Weights, rounded: bool = False) -> None:
        self._network = network
        #: Whether no state has a positive weight.
        self.is_empty = network.is_impossible
        if not self.is_empty:
            kept = min(_KEPT, memory_budget() // 4)
            _, self._sweep, numbers = sweep_to_retrace(network, weights, _WHAT, rounded, kept=kept)
            self._numbers = list(map(_whole, numbers))
            self.is_empty = not any(map(_whole, self._sweep.values()))

    def __call__(self) -> Spins:
        """Return a random state; there must be one."""
        steps, numbers = len(self._network.numbers), self._numbers
        with explained(_WHAT), progress_bar("vertices of a random state", steps) as bar:

            def choose(step: int, ways: Sequence[Way]) -> int:
                bar.update(steps - step - bar.n)
                totals = list(accumulate([_whole(x) * numbers[weight] for _, weight, x in ways]))
                return bisect(totals, randrange(totals[-1]))

            return self._network.state(self._sweep.walk(choose, memory_budget() // 4))


def _whole(value: Value) -> int:
    """Return a weight or a sum as an integer, up to a factor that all of one step share."""
    if isinstance(value, int):
        return value
    double: float = value[0][0] if isinstance(value, list) else value
    numerator, denominator = double.as_integer_ratio()
    return numerator * (_SCALE // denominator)
