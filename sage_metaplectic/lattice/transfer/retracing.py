"""Sweeps that keep their way back, for samples, ranks and probabilities."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...kernel import sweep
from ...kernel.numbers import Numbers
from ...kernel.plain_sweep import PlainSweep, Sweep, Value
from ...support.limits import memory_budget
from ..products import common_denominator
from .networks import Network
from .race import race
from .weights import Weights, as_double
from .wirings import Order


class Retraceable(NamedTuple):
    """A finished sweep, and the ``numbers`` that stood for the weights in it."""

    order: Order
    sweep: Sweep
    numbers: Sequence[Value]


def sweep_to_retrace(
    network: Network,
    weights: Weights,
    what: str,
    rounded: bool = False,
    orders: Sequence[Order] = (),
    kept: int | None = None,
) -> Retraceable:
    """Return a sweep that gives the states the same probabilities as some weights, at least 0.

    Rational weights become integers; or doubles, if they are ``rounded`` anyway and their range
    allows it. So many bytes of frontiers are ``kept``, by default a quarter of the budget.
    """
    is_rational = weights.ring in (ZZ, QQ)

    def finished(numbers: Sequence[Value]) -> Retraceable:
        def start(order: Order) -> Sweep:
            program = network.program(order, weights.offsets)
            if is_rational:
                begun = sweep.start(program, Numbers(numbers))
            else:
                begun = PlainSweep(program, numbers)
            begun.keep(memory_budget() // 4 if kept is None else kept)
            return begun

        return Retraceable(*race(network, start, what, orders=orders), numbers)

    if not is_rational:
        return finished(weights.values)
    if rounded:
        with suppress(OverflowError):
            return finished(list(map(as_double, weights.values)))
    integers = weights if weights.ring is ZZ else weights.cleared(ZZ, common_denominator)[0]
    return finished(list(map(int, integers.values)))
