"""Whittaker values at numerical points, with every digit right or every error in the radius.

All work is in ball arithmetic, at a precision that rises until the result is accurate. That
handles the cancellation among terms, and near a pole of the formula. Input balls are replaced by
their centers, and a bound on the size of the polynomial turns their radii into an error term.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from math import inf
from operator import mul

import sage.rings.abc as kinds
from sage.rings.complex_arb import CBF, ComplexBallField
from sage.rings.real_arb import RBF, RealBallField
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..rings.floating import accurately, enclosed
from ..rings.point import Point
from ..rings.scalars import ENCLOSURES
from ..roots import coxeter
from . import point_recursion
from .expansion import Formula

#: The values of z1, z2, ..., v, g1, g2, ... by their names.
Values = Mapping[str, RingElement]

#: Gives the parts of a value in the ring of the values, or ``None`` if it cannot divide there.
Evaluate = Callable[[Values], "dict[int, RingElement] | None"]


def _extent(formula: Formula, form: Sequence[RingElement]) -> RingElement:
    """Return the largest value of a linear form on the weights that any step can reach.

    These lie in the hull of the u . lambda, over the subwords u. As lambda + rho is dominant, the
    best u reflects the form wherever that makes it more dominant.
    """
    plan, total = formula.plan, 0
    letters: list[int] = []
    for stage in plan.stages:
        steps = [step.letter for step in stage.steps]
        letters += coxeter.long_word(plan.datum, plan.summed_nodes()) if stage.summed else steps
    for alpha in map(formula.reflections.__getitem__, reversed(letters)):
        if (k := sum(map(mul, form, alpha.root))) < 0:
            form, total = [x - k * a for x, a in zip(form, alpha.coroot, strict=True)], total - k
    return total + sum(map(mul, form, formula.weight))


class _Enclosures:
    """Encloses the parts of a value."""

    def __init__(self, formula: Formula, evaluate: Evaluate, precision: int) -> None:
        self.formula, self.evaluate, self.precision = formula, evaluate, precision
        self.depth = point_recursion.size(formula).depth + formula.plan.power
        self.z_names = [f"z{i}" for i in range(1, formula.space.rank + 1)]
        self.bits = precision + 64 + max(map(abs, formula.weight)).bit_length()
        self.limit = 16 * self.bits * (self.depth + 2)

    def _largest(self, form: Sequence[int]) -> int:
        """Return the largest absolute value of a linear form on the weights."""
        return max(_extent(self.formula, form), _extent(self.formula, [-x for x in form]))

    @cached_property
    def degrees(self) -> list[int]:
        """The largest absolute value of an exponent, for each z_i."""
        return [self._largest([int(x == y) for x in self.z_names]) for y in self.z_names]

    def direct(self, inputs: Values, field: Parent) -> dict[int, RingElement] | None:
        """Compute in balls of one precision."""
        return self.evaluate({name: field(x) for name, x in inputs.items()})

    def majorant(self, inputs: Values) -> RingElement:
        """Bound the sum of the absolute values of all terms, before any cancellation."""
        field = RealBallField(self.precision + 64 + max(self.degrees).bit_length())
        logs = [abs(field.complex_field()(inputs[name])).log() for name in self.z_names]
        rounded = [(x.mid() * 2 ** field.precision()).round() for x in logs]
        centers = [k / 2 ** field.precision() for k in rounded]
        errors = sum(abs(x - y) * d for x, y, d in zip(logs, centers, self.degrees, strict=True))
        bound = RBF((errors + _extent(self.formula, centers)).exp())
        others = (abs(CBF(x)).upper() for name, x in inputs.items() if name[0] != "z")
        largest = RBF(max(1, *others))
        for stage in self.formula.plan.stages:
            bounds = [bound]
            for step in stage.steps:
                alpha = self.formula.reflections[step.letter]
                growth = 5 + 2 * (self._largest(alpha.coroot) // alpha.period)
                bounds.append(bounds[step.source] * growth * largest)
            bound = sum(bounds) if stage.summed else bounds[-1]
        return bound * largest**self.formula.plan.power

    def spread(self, inputs: Values) -> RingElement:
        """Return E such that the terms of order k of a move within the balls are at most E^k/k!."""
        total = self.depth * sum(RBF(x.rad()) for name, x in inputs.items() if name[0] != "z")
        for x, degree in zip(map(inputs.__getitem__, self.z_names), self.degrees, strict=True):
            total -= degree * (-RBF(x.rad()) / abs(CBF(x.squash()))).log1p()
        return RBF(total)

    def at_exact_point(self, inputs: Values) -> dict[int, RingElement]:
        """Enclose the parts at balls of radius 0, accurately unless they are zero or nearly so."""
        evaluate = partial(self.direct, inputs)
        # The next point is near, and will need as many bits.
        parts, self.bits = enclosed(evaluate, self.precision, self.bits, self.limit)
        return parts

    def on_balls(self, inputs: Values) -> dict[int, RingElement]:
        """Enclose the parts on balls, by their values and slopes at the centers."""
        centers = {name: x.squash() for name, x in inputs.items()}
        parts = self.at_exact_point(centers)
        if not any(x.rad() for x in inputs.values()):
            return parts
        spread, field = self.spread(inputs), ComplexBallField(4 * self.precision + 64)
        curvature = self.majorant(centers) * spread**2 * spread.exp()
        edges = [
            self.at_exact_point(centers | {name: field(centers[name]) + field(x.rad())})
            for name, x in inputs.items()
            if x.rad()
        ]
        direct = self.direct(inputs, ComplexBallField(self.precision + 64)) or {}
        for k, value in parts.items():
            ball = value.add_error(curvature + sum(RBF(abs(edge[k] - value)) for edge in edges))
            parts[k] = min(ball, direct.get(k, ball), key=_width)
        return parts


def _width(ball: RingElement) -> RingElement | float:
    """Return a key that grows with the radius of a ball, also beyond floating point."""
    radius = ball.real().rad_as_ball() + ball.imag().rad_as_ball()
    if not radius:
        return -inf
    return radius.log().mid() if radius.is_finite() else inf


def numerical_parts(formula: Formula, evaluate: Evaluate, point: Point) -> dict[int, RingElement]:
    """Return the parts at a point of a field of floating-point numbers, balls or intervals."""
    ring = point.ring
    enclosures = _Enclosures(formula, evaluate, ring.precision())
    if not isinstance(ring, ENCLOSURES):
        return accurately(
            lambda field: evaluate(point.values_in(field)),
            ring,
            lambda: (1 + sum(enclosures.degrees)) * point.exact_bits(),
            enclosures.bits,
            enclosures.limit,
        )
    inputs = {name: ComplexBallField(ring.precision() + 8)(x) for name, x in point.values.items()}
    if any(inputs[name].contains_zero() for name in enclosures.z_names):
        raise ValueError("the balls in z contain 0; give narrower ones")
    is_real = isinstance(ring, kinds.RealBallField | kinds.RealIntervalField)
    return {k: ring(x.real() if is_real else x) for k, x in enclosures.on_balls(inputs).items()}
