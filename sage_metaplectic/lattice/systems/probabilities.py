"""Weights as the rational numbers that states are drawn in proportion to, and the laws of edges."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from sage.rings.qqbar import AA
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from ...rings.sage_rings import constants
from ...rings.scalars import FLOATING_POINT, is_rounded
from ..assignments import Assignment
from ..spins import Spin
from ..transfer.retracing import marginals
from ..transfer.weights import Weights, unit_weights
from .lattices import Edge, Lattice

_UNIFORM = "or leave out at= for the uniform distribution"


def _share(weight: RingElement, values: Assignment) -> tuple[Rational, bool]:
    """Return a weight as a rational number, and whether it was rounded to 53 bits for that."""
    ring = weight.parent()
    if not ring.characteristic():
        with suppress(TypeError, ValueError, NotImplementedError):
            if not is_rounded(weight):
                return QQ(weight), False
        with suppress(TypeError, ValueError, NotImplementedError):
            number = RR.complex_field()(weight)
            if abs(number.imag()) <= abs(number.real()) >> 40:
                return number.real().exact_rational(), True
    raise ValueError(
        f"probabilities need weights that are real numbers, and at these values one is "
        f"{values.settle(weight)} in the {ring}; give every variable a value that is real, "
        f"{_UNIFORM}"
    )


def shares(images: Sequence[RingElement], values: Assignment | None) -> tuple[list[Rational], bool]:
    """Return the images of some weights as rational numbers, and whether they are only roughly so.

    Without values they are all 1.
    """
    if values is None:
        return [QQ.one()] * len(images), False
    found = [_share(image, values) for image in images]
    for image, (share, _) in zip(images, found, strict=True):
        if share < 0:
            raise ValueError(
                "a probability cannot be negative, and at these values one weight is "
                f"{values.settle(image)}; choose others, {_UNIFORM}"
            )
    return [x for x, _ in found], values.field is not None or any(x for _, x in found)


def probabilities(lattice: Lattice, values: Assignment | None) -> tuple[Weights, bool]:
    """Return :func:`shares` for the weights of a lattice's network."""
    if values is None:
        return unit_weights(lattice.network), False
    weights = lattice.weights(values := values.exact())
    found, rounded = shares(weights.values, values)
    return weights._replace(ring=QQ, values=found), rounded


@lru_cache(maxsize=4096)
def logarithm(share: Rational) -> float:
    """Return the logarithm of a share, which may lie beyond the range of doubles, or be 0."""
    return float(RR(share).log())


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
