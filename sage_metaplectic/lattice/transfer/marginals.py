"""The probabilities of the spins on all edges at once, from one sweep out and one back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.element import RingElement

from ...kernel.sweep import PlainSweep, Sweep
from ...support.limits import memory_budget
from ..spins import Spin
from .forecasts import explained
from .networks import Network
from .race import race
from .sampling import proportional_integers, sweep_to_retrace
from .weights import Weights, as_double
from .wirings import Order

_WHAT = "the probabilities of the edges of this system"

#: For each edge by its number, the probability of each spin that can occur there.
Marginals = dict[int, dict[Spin, RingElement]]


def marginals(network: Network, weights: Weights) -> Marginals | None:
    """Return the probabilities in the ring of the weights, or ``None`` if there are none.

    That ring is the rationals, ``RR``, or another field of real numbers. No weight is below 0.
    """
    if network.is_impossible:
        return None
    kept = memory_budget() // 4
    if weights.ring is RR:
        with suppress(OverflowError):
            doubles = list(map(as_double, weights.values))
            run = sweep_to_retrace(network, weights, doubles, _WHAT, kept)
            return _shares(network, *run, doubles, lambda part, total: RR(part / total))
        weights = weights._replace(values=[x.exact_rational() for x in weights.values])
    if weights.ring in (ZZ, QQ, RR):
        integers = proportional_integers(weights)
        run = sweep_to_retrace(network, weights, integers, _WHAT, kept)
        if weights.ring is RR:
            return _shares(network, *run, integers, lambda a, b: RR(Integer(a) / Integer(b)))
        return _shares(network, *run, integers, lambda a, b: Integer(a) / Integer(b))

    def start(order: Order) -> Sweep:
        begun = PlainSweep(network.program(order, weights.offsets), weights.values)
        begun.keep(kept)
        return begun

    run = race(network, start, _WHAT)
    return _shares(network, *run, weights.values, lambda a, b: weights.ring(a) / b)


def _shares(
    network: Network,
    order: Order,
    sweep: Sweep,
    numbers: Sequence[Any],
    divide: Callable[[Any, Any], RingElement],
) -> Marginals | None:
    """Return the probabilities, by the way back through a finished sweep with these weights."""
    if not sweep.size:
        return None
    with explained(_WHAT):
        flows = sweep.pull_back(0, flows=True)
    found: Marginals = {}
    offsets = sweep.program.steps[:, 1].tolist()
    for vertex, offset, flow in zip(order.vertices.tolist(), offsets, flows, strict=True):
        table = network.table(vertex)
        shares = [
            (row, x * numbers[offset + row[-1]]) for row, x in zip(table.rows, flow, strict=True)
        ]
        if not (total := sum(share for _, share in shares)):
            return None
        for k, edge in enumerate(network.edges[vertex]):
            if edge not in found:
                sums = [0] * len(table.spins[k])
                for row, share in shares:
                    sums[row[k]] += share
                pairs = zip(table.spins[k], sums, strict=True)
                found[edge] = {spin: divide(x, total) for spin, x in pairs if x}
    return found
