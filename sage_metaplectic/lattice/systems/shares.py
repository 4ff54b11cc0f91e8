"""Weights as the rational numbers that states are drawn in proportion to."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ...rings.scalars import is_rounded
from ..assignments import Assignment
from ..spins import Spins
from ..transfer.weights import Weights, unit_weights
from ..weight_rings import variable_names
from .lattices import Lattice

#: Weights that are not rational are rounded to this.
_NUMBERS = ComplexField(53)


def _share(weight: RingElement, values: Assignment) -> tuple[Rational, bool]:
    """Return a weight as a rational number, and whether it was rounded for that."""
    ring = weight.parent()
    if ring.characteristic():
        raise ValueError(
            f"a random state needs weights that are real numbers, and these lie in the {ring}; "
            "leave out at= for the uniform distribution"
        )
    if not is_rounded(weight):
        with suppress(TypeError, ValueError, NotImplementedError):
            return QQ(weight), False
    try:
        number = _NUMBERS(weight)
    except (TypeError, ValueError, NotImplementedError):
        number = None
    if number is None or abs(number.imag()) > abs(number.real()) >> 40:
        advice = "give every variable a value" if variable_names(ring) else "change them"
        raise ValueError(
            f"a random state needs weights that are real numbers, and at these values one is "
            f"{values.settle(weight)}; {advice}, or leave out at= for the uniform distribution"
        )
    return number.real().exact_rational(), True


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
                f"{values.settle(image)}; choose others, or leave out at= for the uniform "
                "distribution"
            )
    return [x for x, _ in found], values.field is not None or any(x for _, x in found)


def probabilities(lattice: Lattice, values: Assignment | None) -> tuple[Weights, bool]:
    """Return :func:`shares` for the weights of a lattice's network."""
    if values is None:
        return unit_weights(lattice.network), False
    weights = lattice.weights(values := values.exact())
    found, rounded = shares(weights.values, values)
    return weights._replace(ring=QQ, values=found), rounded


def require_positive(lattice: Lattice, values: Assignment | None, start: Spins) -> None:
    """Refuse a state that can never be drawn."""
    weights = {id(x): x for x in lattice.factors(start)}.values()
    if values and not all(values.exact()(weights)[1]):
        raise ValueError("start has the weight 0 at these values; give another state")
