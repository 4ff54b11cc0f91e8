"""The probabilities of the spins on all edges at once, from one sweep out and one back."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel.plain_sweep import PlainSweep, Sweep, Value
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


def marginals(network: Network, weights: Weights, rounded: bool) -> Marginals | None:
    """Return the probabilities, or ``None`` if there are none.

    The weights lie in a field of real numbers, and none is below 0. If they are rationals that were
    ``rounded``, the sweep is in doubles where their range allows it, and the results are floats.
    """
    if network.is_impossible:
        return None
    kept = memory_budget() // 4
    if rounded:
        with suppress(OverflowError):
            doubles = list(map(as_double, weights.values))
            run = sweep_to_retrace(network, weights, doubles, _WHAT, kept)
            return _shares(network, *run, doubles, RR)
    if weights.ring in (ZZ, QQ):
        integers = proportional_integers(weights)
        run = sweep_to_retrace(network, weights, integers, _WHAT, kept)
        return _shares(network, *run, integers, RR if rounded else QQ)

    def start(order: Order) -> Sweep:
        begun = PlainSweep(network.program(order, weights.offsets), weights.values)
        begun.keep(kept)
        return begun

    run = race(network, start, _WHAT)
    return _shares(network, *run, weights.values, weights.ring)


def _shares(
    network: Network, order: Order, sweep: Sweep, numbers: Sequence[Value], field: Parent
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
                found[edge] = {spin: field(x) / field(total) for spin, x in pairs if x}
    return found
