"""Whittaker values at numerical points, with every digit right or every error in the radius.

All work is in ball arithmetic, at a precision that rises until the result is accurate. That
handles the cancellation near a pole of the formula. On a pole the point is moved a little, and a
bound on the size of the polynomial turns the move into an error term. The same bound gives a
tight enclosure for input balls that reach a pole.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import sage.rings.abc as kinds
from sage.rings.complex_arb import CBF, ComplexBallField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.real_arb import RBF

from ...rings.parameters import ENCLOSURES
from ...rings.points import monomial_at
from .point_values import exact_value, regular_direction
from .recursion import PoleError, Recursion

_REAL = (kinds.RealField, kinds.RealDoubleField, kinds.RealBallField, kinds.RealIntervalField)
_DOUBLE = (kinds.RealDoubleField, kinds.ComplexDoubleField)

#: A value that cancels beyond all precision is computed exactly, if its numbers have fewer bits.
_EXACT_BITS = 10**6


class _Evaluator:
    """The value as a function of one list of balls: z, then v, then the Gauss sums."""

    def __init__(self, recursion: Recursion, indices: Sequence[int], precision: int) -> None:
        self.recursion, self.indices, self.precision = recursion, indices, precision
        self.rank = len(recursion.weight)
        self.degrees = [max(map(abs, column)) for column in zip(*recursion.corners, strict=True)]

    def unpack(self, inputs: Sequence[Any]) -> tuple[Sequence[Any], Any, dict[int, Any]]:
        """Return z, v and g."""
        v, *g = inputs[self.rank :]
        return inputs[: self.rank], v, dict(zip(self.indices, g, strict=True))

    def direct(self, inputs: Sequence[Any], bits: int) -> Any:
        """Run the recursion on balls."""
        z, v, g = self.unpack(list(map(ComplexBallField(bits), inputs)))
        return self.recursion(partial(monomial_at, z), v, g)

    def majorant(self, inputs: Sequence[Any]) -> Any:
        """Bound the sum of the absolute values of all terms, before any cancellation."""
        recursion, sizes = self.recursion, [abs(CBF(x)) for x in inputs]
        corners = recursion.corners
        bound = RBF(max(monomial_at(sizes[: self.rank], corner).upper() for corner in corners))
        largest = RBF(max(1, *(size.upper() for size in sizes[self.rank :])))
        growth = {
            i: 3 + 2 * (max(abs(alpha.pairing(x)) for x in corners) // alpha.period + 1)
            for i, alpha in recursion.reflections.items()
        }
        for stage in recursion.plan.stages:
            bounds = [bound]
            for step in stage.steps:
                bounds.append(bounds[step.source] * growth[step.letter] * largest)
            bound = sum(bounds) if stage.summed else bounds[-1]
        return bound * largest**recursion.plan.power

    def spread(self, inputs: Sequence[Any], radii: Sequence[Any]) -> Any:
        """Return E such that the terms of order k of a move within the radii are at most E^k/k!."""
        total = (self.recursion.depth + self.recursion.plan.power) * sum(radii[self.rank :])
        for x, radius, degree in zip(inputs, radii, self.degrees, strict=False):
            total -= degree * (-RBF(radius) / abs(CBF(x))).log1p()
        return RBF(total)

    def beside_pole(self, inputs: Sequence[Any], bits: int) -> Any:
        """Enclose the value at a pole by that at a point nearby."""
        field, direction = ComplexBallField(bits), regular_direction(self.recursion)
        factor = 1 + field(2) ** -(bits // (self.recursion.depth + 2))
        moved = [field(x) * factor**k for x, k in zip(inputs, direction, strict=False)]
        radii = [RBF(abs(x - y)) for x, y in zip(moved, inputs, strict=False)]
        error = self.majorant(inputs) * self.spread(inputs, radii).expm1()
        return self.direct([*moved, *inputs[self.rank :]], bits).add_error(error)

    def at_exact_point(self, inputs: Sequence[Any]) -> Any:
        """Enclose the value at balls of radius 0, accurately unless it is zero or nearly so."""
        bits = self.precision + 64
        limit = 16 * bits * (self.recursion.depth + 2)
        while True:
            try:
                value = self.direct(inputs, bits)
            except PoleError:
                value = self.beside_pole(inputs, bits * (self.recursion.depth + 2))
            if value.accuracy() > self.precision + 8 or bits > limit:
                return value
            bits *= 4

    def on_balls(self, inputs: Sequence[Any]) -> Any:
        """Enclose the values on balls, by the value and the slopes at their centers."""
        centers, radii = [x.squash() for x in inputs], [RBF(x.rad()) for x in inputs]
        value = self.at_exact_point(centers)
        if not any(x.rad() for x in inputs):
            return value
        spread = self.spread(centers, radii)
        error = self.majorant(centers) * spread**2 * spread.exp()
        for k, x in enumerate(inputs):
            if x.rad():
                field = ComplexBallField(4 * self.precision + 64)
                edge = field(centers[k]) + field(x.rad())
                moved = [*centers[:k], edge, *centers[k + 1 :]]
                error += RBF(abs(self.at_exact_point(moved) - value))
        candidates = [value.add_error(error)] if error.is_finite() else []
        try:
            candidates.append(self.direct(inputs, self.precision + 64))
        except PoleError:
            if not candidates:
                raise ValueError("the balls in z contain 0; give narrower ones") from None
        return min(candidates, key=lambda ball: ball.rad())

    def exactly(self, inputs: Sequence[Any], enclosure: Any) -> Any:
        """Return the value at floating-point numbers, by exact arithmetic."""
        if sum(self.degrees) * self.precision > _EXACT_BITS:
            raise ArithmeticError(
                f"the value cancels to {enclosure}, and cannot be told from zero. "
                "Give exact numbers, or balls for an enclosure."
            )
        field = QuadraticField(-1)
        parts = ([y.mid().exact_rational() for y in (x.real(), x.imag())] for x in inputs)
        value = field(exact_value(self.recursion, *self.unpack(list(map(field, parts)))))
        return enclosure.parent()(*value)


def numerical_value(
    recursion: Recursion, ring: Any, z: Sequence[Any], v: Any, g: Mapping[int, Any]
) -> Any:
    """Return the value at a point of a field of floating-point numbers, balls or intervals."""
    evaluator = _Evaluator(recursion, list(g), ring.precision())
    inputs = list(map(ComplexBallField(ring.precision() + 8), [*z, v, *g.values()]))
    if isinstance(ring, ENCLOSURES):
        ball = evaluator.on_balls(inputs)
        return ring(ball.real() if isinstance(ring, _REAL) else ball)
    ball = evaluator.at_exact_point(inputs)
    if ball.accuracy() <= ring.precision():
        ball = evaluator.exactly(inputs, ball)
    center = ball.real().mid() if isinstance(ring, _REAL) else ball.mid()
    if isinstance(ring, _DOUBLE) and center and not 2.3e-308 < abs(center) < 1.7e308:
        raise OverflowError(f"the value {center.n()} is out of the range of doubles; use RR or CC")
    return ring(center)
