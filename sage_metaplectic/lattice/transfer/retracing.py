"""The way back through a sweep: exact samples, ranks, and the probabilities of all edges."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate

from sage.misc.prandom import randrange
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.element import RingElement

from ...kernel import sweep
from ...kernel.numbers import Numbers
from ...kernel.sweep import Sweep, Value, Way
from ...support.limits import memory_budget
from ...support.progress import progress_bar
from ..products import common_denominator
from ..spins import Spin, Spins
from .forecasts import explained
from .networks import Network
from .race import race
from .rectangles import WHAT
from .weights import Weights, as_double, unit_weights
from .wirings import Order

_SAMPLE = "a random state of this system"
_PROBABILITIES = "the probabilities of the edges of this system"

#: So many bytes of frontiers are kept for the next sample.
_KEPT = 3 * 10**7

#: Every double times this is an integer.
_SCALE = 2**1074


def _retraceable(
    network: Network,
    weights: Weights,
    what: str,
    kept: int,
    rounded: bool = False,
    orders: Sequence[Order] = (),
) -> tuple[Order, Sweep, Sequence[Value]]:
    """Return a finished sweep that has ``kept`` some bytes of frontiers; its order; its weights.

    These give the states the same probabilities as the given weights, which are at least 0.
    Rational ones become integers; or doubles, if they are ``rounded`` and their range allows it.
    """
    is_rational = weights.ring in (ZZ, QQ)

    def finished(numbers: Sequence[Value]) -> tuple[Order, Sweep, Sequence[Value]]:
        def start(order: Order) -> Sweep:
            program = network.program(order, weights.offsets)
            if is_rational:
                return sweep.start(program, Numbers(numbers), kept)
            return Sweep(program, numbers, keeps=True)

        return *race(network, start, what, orders=orders), numbers

    if not is_rational:
        return finished(weights.values)
    if rounded:
        with suppress(OverflowError):
            return finished(list(map(as_double, weights.values)))
    integers = weights if weights.ring is ZZ else weights.cleared(ZZ, common_denominator)[0]
    return finished(list(map(int, integers.values)))


class Sampler:
    """Draws the states of a network in proportion to their weights: rational numbers, at least 0.

    It walks back from the end of a sweep, and chooses each vertex by its share. If the weights are
    ``rounded`` anyway, the sweep is in doubles where their range allows it.
    """

    def __init__(self, network: Network, weights: Weights, rounded: bool = False) -> None:
        self._network = network
        #: Whether no state has a positive weight.
        self.is_empty = network.is_impossible
        if not self.is_empty:
            kept = min(_KEPT, memory_budget() // 4)
            _, self._sweep, numbers = _retraceable(network, weights, _SAMPLE, kept, rounded)
            self._numbers = list(map(_whole, numbers))
            self.is_empty = not any(map(_whole, self._sweep.values()))

    def __call__(self) -> Spins:
        """Return a random state; there must be one."""
        steps, numbers = len(self._network.numbers), self._numbers
        with explained(_SAMPLE), progress_bar("vertices of a random state", steps) as bar:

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


class VertexOrder:
    """The states of any network, ordered by the row that each vertex has of its table.

    The last vertex of the sweep decides first. There is no race, which would make the order depend
    on the memory budget.
    """

    def __init__(self, network: Network) -> None:
        self._network, self._count, self._kept = network, 0, memory_budget() // 4
        if not network.is_impossible:
            weights, orders = unit_weights(network), network.orders[:1]
            order, self._sweep, _ = _retraceable(network, weights, WHAT, self._kept, orders=orders)
            self._vertices, self._count = order.vertices.tolist(), sum(self._sweep.values())

    def __iter__(self) -> Iterator[Spins]:
        return map(self.unrank, range(self._count))

    def unrank(self, rank: int) -> Spins:
        """Return the state that has ``rank`` others before it."""

        def choose(step: int, ways: Sequence[Way]) -> int:
            nonlocal rank
            k = 0
            while rank >= ways[k][2]:
                rank, k = rank - ways[k][2], k + 1
            return k

        with explained(WHAT):
            return self._network.state(self._sweep.walk(choose, self._kept))

    def rank(self, spins: Spins) -> int:
        """Return the number of states before this one."""
        rank, network = 0, self._network

        def choose(step: int, ways: Sequence[Way]) -> int:
            nonlocal rank
            vertex = self._vertices[step]
            own, table = tuple(spins[x] for x in network.edges[vertex]), network.table(vertex)
            k = [table.configurations[row][:-1] for row, _, _ in ways].index(own)
            rank += sum(count for _, _, count in ways[:k])
            return k

        with explained(WHAT):
            self._sweep.walk(choose, self._kept)
        return rank


def marginals(
    network: Network, weights: Weights, rounded: bool
) -> dict[int, dict[Spin, RingElement]] | None:
    """Return for each edge the probability of each spin that occurs, or ``None`` if none does.

    The weights lie in a field of real numbers, and none is below 0. If they are rationals that were
    ``rounded``, the sweep is in doubles where their range allows it, and the results are floats.
    """
    if network.is_impossible:
        return None
    kept, field = memory_budget() // 4, RR if rounded else weights.ring.fraction_field()
    order, done, numbers = _retraceable(network, weights, _PROBABILITIES, kept, rounded)
    if not done.size:
        return None
    with explained(_PROBABILITIES):
        flows = done.pull_back(0, flows=True)
    found: dict[int, dict[Spin, RingElement]] = {}
    for vertex, flow in zip(order.vertices.tolist(), flows, strict=True):
        table, offset = network.table(vertex), int(weights.offsets[vertex])
        shares = [x * numbers[offset + row[-1]] for row, x in zip(table.rows, flow, strict=True)]
        if not (total := sum(shares)):
            return None
        for k, edge in enumerate(network.edges[vertex]):
            if edge not in found:
                sums = [0] * len(table.spins[k])
                for row, share in zip(table.rows, shares, strict=True):
                    sums[row[k]] += share
                pairs = zip(table.spins[k], sums, strict=True)
                found[edge] = {spin: field(x) / field(total) for spin, x in pairs if x}
    return found
