"""Random states of a lattice: their probabilities, and the choice of an exact method."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy
from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ...rings.scalars import is_rounded
from ..assignments import Assignment
from ..spins import Spins
from ..transfer.sampling import Sampler
from ..transfer.weights import Weights, unit_weights
from ..weight_rings import variable_names
from .domains import Domain
from .lattices import Lattice
from .monotone import HeightSampler, height_sampler
from .stochastic import vertex_sampler
from .sums import grouped, unfused_alike

#: Weights that are not rational are rounded to this.
_NUMBERS = ComplexField(53)

#: A grid whose paths have at most so many ways to cross a line is swept, even if it is monotone.
_NARROW = 4000

_CHAIN = (
    "No other exact method serves these weights and sides. On a plain grid, "
    'algorithm="markov" with a number of sweeps= runs a Markov chain, which gives no exact sample.'
)


def _share(weight: RingElement, values: Assignment) -> tuple[Rational, bool]:
    """Return a weight as a rational number, and whether it was rounded for that."""
    ring = weight.parent()
    if not ring.characteristic() and not is_rounded(weight):
        with suppress(TypeError, ValueError, NotImplementedError):
            return QQ(weight), False
    try:
        number = None if ring.characteristic() else _NUMBERS(weight)
    except (TypeError, ValueError, NotImplementedError):
        number = None
    if number is None or abs(number.imag()) > abs(number.real()) >> 40:
        advice = "give every variable a value" if variable_names(ring) else "change them"
        raise ValueError(
            f"a random state needs weights that are real numbers, and at these values one is "
            f"{values.settle(weight)}; {advice}, or leave out at= for the uniform distribution"
        )
    return number.real().exact_rational(), True


def shares(
    values: Assignment | None, weights: Sequence[RingElement]
) -> tuple[list[Rational], bool]:
    """Return weights at some values as rational numbers, and whether they are known only roughly.

    Without values they are all 1.
    """
    if values is None:
        return [QQ.one()] * len(weights), False
    images = values(weights)[1]
    found = [_share(image, values) for image in images]
    for image, (share, _) in zip(images, found, strict=True):
        if share < 0:
            raise ValueError(
                "a probability cannot be negative, and at these values one weight is "
                f"{values.settle(image)}; choose others, or leave out at= for the uniform "
                "distribution"
            )
    return [x for x, _ in found], values.field is not None or any(x for _, x in found)


def as_probabilities(weights: Weights, values: Assignment) -> tuple[Weights, bool]:
    """Return :func:`shares` for the weights of a network."""
    found, rounded = shares(values, weights.values)
    return weights._replace(ring=QQ, values=found, by_rows=False), rounded


def probabilities(lattice: Lattice, values: Assignment | None) -> tuple[Weights, bool]:
    """Return :func:`shares` for the network of a lattice."""
    if values is None:
        return unit_weights(lattice.network), False
    return as_probabilities(lattice.weights(), values.exact())


def require_positive(lattice: Lattice, values: Assignment | None, start: Spins) -> None:
    """Refuse a state that can never be drawn."""
    weights = {id(x): x for x in lattice.factors(start)}
    if not all(shares(values and values.exact(), list(weights.values()))[0]):
        raise ValueError("start has the weight 0 at these values; give another state")


def exact_sampler(lattice: Lattice, values: Assignment | None) -> Callable[[], Spins] | None:
    """Return a function that draws states, or ``None`` if none has a positive weight."""
    if isinstance(lattice, Domain):
        if by_vertices := vertex_sampler(lattice, partial(shares, values and values.exact())):
            return by_vertices
    try:
        if values is None and (before := unfused_alike(lattice)):
            draw, groups = exact_sampler(before[0], None), list(map(before[1], lattice.edges()))
            return draw and (lambda: grouped(draw(), groups))
        weights, rounded = probabilities(lattice, values)
        if by_heights := _by_heights(lattice, weights):
            return by_heights
        sampler = Sampler(lattice.network, weights, rounded)
    except MemoryError as error:
        raise MemoryError(f"{str(error).removesuffix(_CHAIN).strip()} {_CHAIN}") from None
    return None if sampler.is_empty else sampler


def _by_heights(lattice: Lattice, weights: Weights) -> HeightSampler | None:
    """Return coupling from the past, if it is exact here and faster than the sweep."""
    if not isinstance(lattice, Domain) or 2 ** min(lattice.size) <= _NARROW:
        return None
    cells = numpy.full(lattice.size, -1)
    for i, row in enumerate(lattice.outline.rows):
        cells[i, row] = [lattice.cell(i, j) for j in row]
    sampler = height_sampler(lattice.network, weights, cells)
    return sampler if sampler and sampler.frontier() > _NARROW and sampler.mixes() else None
