"""The probabilities of the spins on the edges of a lattice."""

from __future__ import annotations

from contextlib import suppress

from sage.rings.qqbar import AA
from sage.rings.real_mpfr import RR
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from ...rings.scalars import FLOATING_POINT
from ..assignments import Assignment
from ..spins import Spin
from ..transfer.marginals import marginals
from ..transfer.weights import Weights
from ..weight_rings import constants
from .lattices import Edge, Lattice
from .shares import probabilities


def edge_probabilities(
    lattice: Lattice, values: Assignment | None
) -> dict[Edge, dict[Spin, RingElement]] | None:
    """Return the probabilities by the names of the edges, or ``None`` if no state has any."""
    weights, rounded = probabilities(lattice, values)
    if rounded and (finer := _unrounded(lattice.weights(values))):
        weights, rounded = finer, False
    found = marginals(lattice.network, weights, rounded)
    return None if found is None else {name: found[x] for x, name in lattice.names.items()}


def _unrounded(weights: Weights) -> Weights | None:
    """Return real weights in a field of their own, if that knows more of them than 53 bits."""
    ring = constants(weights.ring)
    if isinstance(ring, FLOATING_POINT) and ring.precision() <= RR.precision():
        return None
    with suppress(TypeError, ValueError, NotImplementedError):  # They are not algebraic.
        field = AA if ring is SR else ring.fraction_field()
        return weights._replace(ring=field, values=list(map(field, weights.values)))
    return None
