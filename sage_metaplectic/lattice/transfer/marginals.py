"""The probabilities of the spins on all edges at once, from one sweep out and one back."""

from __future__ import annotations

from sage.rings.real_mpfr import RR
from sage.structure.element import RingElement

from ..spins import Spin
from .forecasts import explained
from .networks import Network
from .retracing import sweep_to_retrace
from .weights import Weights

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
    order, sweep, numbers = sweep_to_retrace(network, weights, _WHAT, rounded)
    field = RR if rounded else weights.ring.fraction_field()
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
