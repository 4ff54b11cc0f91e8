"""The choice of an exact method for the random states of a lattice."""

from __future__ import annotations

from collections.abc import Callable

from ..assignments import Assignment
from ..spins import Spins
from ..transfer.retracing import Sampler
from .domains import Domain
from .lattices import Lattice
from .monotone import height_sampler
from .probabilities import probabilities
from .stochastic import vertex_sampler
from .sums import grouping, unfused_alike

_CHAIN = (
    "No other exact method serves these weights and sides. On a grid, "
    'algorithm="markov" with a number of sweeps= runs a Markov chain, which gives no exact sample.'
)


def exact_sampler(lattice: Lattice, values: Assignment | None) -> Callable[[], Spins] | None:
    """Return a function that draws states, or ``None`` if none has a positive weight."""
    if isinstance(lattice, Domain) and (by_vertices := vertex_sampler(lattice, values)):
        return by_vertices
    try:
        if values is None and (unfused := unfused_alike(lattice)):
            finer, made_of = unfused
            draw, fused = exact_sampler(finer, None), grouping(map(made_of, lattice.names))
            return draw and (lambda: fused(draw()))
        weights, rounded = probabilities(lattice, values)
        if isinstance(lattice, Domain) and (by_heights := height_sampler(lattice, weights)):
            return by_heights
        sampler = Sampler(lattice.network, weights, rounded)
    except MemoryError as error:
        raise MemoryError(f"{str(error).removesuffix(_CHAIN).strip()} {_CHAIN}") from None
    return None if sampler.is_empty else sampler
