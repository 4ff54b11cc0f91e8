"""Random states of a lattice: their probabilities, and exact samples from the sweep."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ

from ...rings.scalars import is_rounded
from ..assignments import Assignment
from ..spins import Spins
from ..transfer.sampling import Sampler
from ..transfer.weights import Weights, unit_weights
from ..weight_rings import variable_names
from .lattices import Lattice
from .sums import grouped, unfused_alike, weights_at

#: Weights that are not rational are rounded to this.
_NUMBERS = ComplexField(53)


def _share(weight: Any) -> tuple[Any, bool]:
    """Return a weight as a rational number, and whether it is one that was rounded."""
    if not weight.parent().characteristic() and not is_rounded(weight):
        with suppress(TypeError, ValueError, NotImplementedError):
            return QQ(weight), False
    try:
        number = None if weight.parent().characteristic() else _NUMBERS(weight)
    except (TypeError, ValueError, NotImplementedError):
        number = None
    if number is None or abs(number.imag()) > abs(number.real()) >> 40:
        advice = "give every variable a value" if variable_names(weight.parent()) else "change them"
        raise ValueError(
            f"a random state needs weights that are real numbers, and at these values one is "
            f"{weight}; {advice}, or leave out at= for the uniform distribution"
        )
    return number.real().exact_rational(), True


def probabilities(lattice: Lattice, values: Assignment | None) -> tuple[Weights, bool]:
    """Return the weights at some values as rational numbers, and whether some were rounded."""
    if values is None:
        return unit_weights(lattice.network), False
    return as_rationals(weights_at(lattice, values))


def as_rationals(weights: Weights) -> tuple[Weights, bool]:
    """Return weights that are real and at least 0 as rationals, and whether some were rounded."""
    shares = list(map(_share, weights.values))
    for weight, (share, _) in zip(weights.values, shares, strict=True):
        if share < 0:
            raise ValueError(
                f"a probability cannot be negative, and at these values one weight is {weight}; "
                "choose others, or leave out at= for the uniform distribution"
            )
    return weights._replace(ring=QQ, values=[x for x, _ in shares]), any(x for _, x in shares)


def exact_sampler(lattice: Lattice, values: Assignment | None) -> Callable[[], Spins] | None:
    """Return a function that draws states, or ``None`` if none has a positive weight."""
    if values is None and (before := unfused_alike(lattice)):
        draw, groups = exact_sampler(before[0], None), list(map(before[1], lattice.edges()))
        return draw and (lambda: grouped(draw(), groups))
    sampler = Sampler(lattice.network, *probabilities(lattice, values))
    return None if sampler.is_empty else sampler
