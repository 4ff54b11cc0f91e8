"""The choice of an order of the vertices: several race, and whichever looks cheaper goes on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import inf, log2

from ...kernel.sweep import Sweep
from .forecasts import FRONTIERS, WATCHED, explained, next_look, require_hope, require_room
from .networks import Network
from .wirings import Order

#: A sweep that looks to need fewer entries than this, in all its steps, gets no rival; nor does
#: one that needs fewer in each step than a rival costs to set up.
_SMALL, _SET_UP = 30000, 50

#: A sweep goes on until it looks this much dearer than its best rival.
_PATIENCE = 1.4

#: Where columns allow at most 2^_NARROW entries, preferred rows may have so many times as many.
_NARROW, _ALLOWANCE = 10, 8


def race(
    network: Network,
    start: Callable[[Order], Sweep],
    what: str,
    prefer_rows: bool = False,
    orders: Sequence[Order] = (),
) -> tuple[Order, Sweep]:
    """Return a finished sweep and its order; ``what`` names its purpose in an error.

    ``prefer_rows`` is for polynomials with a variable for each row. By rows they gain these one
    at a time, and so stay far smaller, which makes up for more entries. The ``orders`` are by
    default the network's own.
    """
    orders = orders or network.orders
    if prefer_rows and len(orders) > 1 and orders[1].by_rows:
        bits = orders[0].bounds(network.entropies).max()
        with suppress(MemoryError):
            if bits <= _NARROW:
                sweep = start(orders[1])
                sweep.advance(_ALLOWANCE * 2**bits)
                if sweep.position == len(sweep.program):
                    return orders[1], sweep
    small = max(_SMALL, _SET_UP * len(network.numbers))
    # The later an order comes, the dearer the others must look before it is begun.
    costs = {k: float(small * k**3) for k in range(len(orders))}
    sweeps: dict[int, Sweep] = {}
    while True:
        k, *rivals = sorted(costs, key=costs.__getitem__)
        order, rival = orders[k], costs[rivals[0]] if rivals else inf
        with explained(what):
            sweep = sweeps[k] = sweeps.get(k) or start(order)
        steps = len(sweep.program)
        try:
            entries = _PATIENCE * rival / (order.handicap * (steps - sweep.position))
            _advance(network, order, sweep, entries, what)
        except MemoryError:
            for other in sweeps.keys() - {k}:
                if k == 0 and orders[other].mirrored and _needs_no_less(sweeps[other], sweep):
                    del sweeps[other], costs[other]
            if len(costs) == 1:
                raise
            if len(sweeps) > 1:  # The rivals' memory may be all that it lacks.
                sweeps = {k: sweep}
            else:
                del sweeps[k], costs[k], sweep
            continue
        if sweep.position == steps:
            return order, sweep
        costs[k] = order.handicap * sweep.peak * (steps - sweep.position)


def _needs_no_less(sweep: Sweep, rival: Sweep) -> bool:
    """Return whether a sweep has needed as many bytes so far as a rival did for as many steps."""
    own, others = sweep.history(), rival.history()
    return 0 < len(own) <= len(others) and max(own) >= max(others[: len(own)])


def _advance(network: Network, order: Order, sweep: Sweep, entries: float, what: str) -> None:
    """Sweep until there are so many entries, or until a new forecast is due."""
    program, history = sweep.program, sweep.history()
    if history and history[-1] >= WATCHED:
        bounds = order.bounds(network.entropies)
        most = bounds[sweep.position :].max(initial=0) + program.record()[-1] - log2(sweep.peak)
        if order.line:
            require_hope(history, order.line, len(program), what, FRONTIERS, lambda: most)
        else:
            require_room(history, bounds.tolist(), what, most)
    with explained(what):
        sweep.advance(entries, next_look(history))
