"""Whittaker values at numerical points, with every digit right or every error in the radius.

All work is in ball arithmetic, at a precision that rises until the result is accurate. That
handles the cancellation among terms, and near a pole of the formula. Input balls are replaced by
their centers, and a bound on the size of the polynomial turns their radii into an error term.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from math import inf
from operator import mul
from typing import Any

import sage.rings.abc as kinds
from sage.rings.complex_arb import CBF, ComplexBallField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.real_arb import RBF, RealBallField

from ..rings.point import Point
from ..rings.scalars import DOUBLES, ENCLOSURES
from ..roots import coxeter
from . import recursion
from .expansion import Formula

#: The values of z1, z2, ..., v, g1, g2, ... by their names.
Values = Mapping[str, Any]

#: Gives the parts of a value in the ring of the values, or ``None`` if it cannot divide there.
Evaluate = Callable[[Values], "dict[int, Any] | None"]

_REAL = (kinds.RealField, kinds.RealDoubleField, kinds.RealBallField, kinds.RealIntervalField)

#: A value that cancels beyond all precision is computed exactly, if its numbers have fewer bits.
_EXACT_BITS = 10**6

#: The base-2 logarithm of a floating-point number in Sage is smaller than this.
_RANGE = 2**62 - 2


def _extent(formula: Formula, form: Sequence[Any]) -> Any:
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


def given_values(point: Point) -> dict[str, Any]:
    """Return those of a point's values from which the relations gave the others."""
    names = {"v" if name == "g0" else name for name in point.given}
    return {name: x for name, x in point.values.items() if name in names}


def _completed(given: Values, names: Collection[str], n: int) -> Values:
    """Return the values with these names, those that are not given by the relations."""
    values = dict(given)
    partners = {x: f"g{n - int(x[1:])}" for x in names if x[0] == "g"}
    if "v" not in given:
        values["v"] = next(given[x] * given[y] for x, y in partners.items() if {x, y} <= {*given})
    return values | {x: values["v"] / given[y] for x, y in partners.items() if x not in given}


class _Enclosures:
    """Encloses the parts of a value."""

    def __init__(self, formula: Formula, evaluate: Evaluate, precision: int) -> None:
        self.formula, self.evaluate, self.precision = formula, evaluate, precision
        self.depth = recursion.size(formula.plan, formula.reflections).depth + formula.plan.power
        self.z_names = [f"z{i}" for i in range(1, formula.space.rank + 1)]
        self._bits = precision + 64 + max(map(abs, formula.weight)).bit_length()
        self._limit = 16 * self._bits * (self.depth + 2)

    def _largest(self, form: Sequence[int]) -> int:
        """Return the largest absolute value of a linear form on the weights."""
        return max(_extent(self.formula, form), _extent(self.formula, [-x for x in form]))

    @cached_property
    def degrees(self) -> list[int]:
        """The largest absolute value of an exponent, for each z_i."""
        return [self._largest([int(x == y) for x in self.z_names]) for y in self.z_names]

    def direct(self, inputs: Values, bits: int) -> dict[int, Any] | None:
        """Compute in balls of one precision."""
        field = ComplexBallField(bits)
        return self.evaluate({name: field(x) for name, x in inputs.items()})

    def majorant(self, inputs: Values) -> Any:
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

    def spread(self, inputs: Values) -> Any:
        """Return E such that the terms of order k of a move within the balls are at most E^k/k!."""
        total = self.depth * sum(RBF(x.rad()) for name, x in inputs.items() if name[0] != "z")
        for x, degree in zip(map(inputs.__getitem__, self.z_names), self.degrees, strict=True):
            total -= degree * (-RBF(x.rad()) / abs(CBF(x.squash()))).log1p()
        return RBF(total)

    def at_exact_point(self, inputs: Values) -> dict[int, Any]:
        """Enclose the parts at balls of radius 0, accurately unless they are zero or nearly so."""
        bits, limit = self._bits, self._limit
        while True:
            parts = self.direct(inputs, bits)
            if parts is not None:
                if all(x.accuracy() > self.precision + 8 for x in parts.values()):
                    self._bits = bits  # The next point is near, and will need as many.
                    return parts
                if bits > limit:
                    return parts
            elif bits > 16 * limit:
                raise ArithmeticError("z cannot be told from a pole; give exact numbers")
            bits *= 4

    def on_balls(self, inputs: Values) -> dict[int, Any]:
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
        direct = self.direct(inputs, self.precision + 64) or {}
        for k, value in parts.items():
            ball = value.add_error(curvature + sum(RBF(abs(edge[k] - value)) for edge in edges))
            parts[k] = min(ball, direct.get(k, ball), key=_width)
        return parts

    def exactly(self, inputs: Values, enclosure: Any) -> dict[int, Any]:
        """Return the parts at floating-point numbers, by exact arithmetic."""
        parts = {name: (x.real().mid(), x.imag().mid()) for name, x in inputs.items()}
        exponents = (y.sign_mantissa_exponent()[2] for pair in parts.values() for y in pair if y)
        if (1 + sum(self.degrees)) * max(self.precision, *map(abs, exponents)) > _EXACT_BITS:
            raise ArithmeticError(
                f"the value cancels to {enclosure}, and cannot be told from zero. "
                "Give exact numbers, or balls for an enclosure."
            )
        field = QuadraticField(-1)
        exact = {name: field([y.exact_rational() for y in pair]) for name, pair in parts.items()}
        return {k: enclosure.parent()(*field(x)) for k, x in (self.evaluate(exact) or {}).items()}


def _width(ball: Any) -> Any:
    """Return a key that grows with the radius of a ball, also beyond floating point."""
    radius = ball.real().rad_as_ball() + ball.imag().rad_as_ball()
    return radius.log().mid() if radius and radius.is_finite() else inf if radius else -inf


def _rounded(ball: Any, ring: Any) -> Any:
    """Return the center of an accurate ball as a floating-point number, if there is one."""
    exponent = 0 if ball.is_zero() else abs(ball).log() / RBF(2).log()
    if abs(exponent) > _RANGE:
        raise OverflowError(
            f"the value {CBF(ball)} is out of the range of floating point; give balls (RBF or CBF)"
        )
    center = ball.real().mid() if isinstance(ring, _REAL) else ball.mid()
    if isinstance(ring, DOUBLES) and center and not 2.3e-308 < abs(center) < 1.7e308:
        raise OverflowError(f"the value {center.n()} is out of the range of doubles; use RR or CC")
    return ring(center)


def numerical_parts(formula: Formula, evaluate: Evaluate, point: Point) -> dict[int, Any]:
    """Return the parts at a point of a field of floating-point numbers, balls or intervals."""
    ring, field = point.ring, ComplexBallField(point.ring.precision() + 8)
    inputs = {name: field(x) for name, x in point.values.items()}
    if isinstance(ring, ENCLOSURES):
        if any(inputs[name].contains_zero() for name in inputs if name[0] == "z"):
            raise ValueError("the balls in z contain 0; give narrower ones")
        balls = _Enclosures(formula, evaluate, ring.precision()).on_balls(inputs)
        return {k: ring(x.real() if isinstance(ring, _REAL) else x) for k, x in balls.items()}

    def from_given(values: Values) -> dict[int, Any] | None:  # what follows from them was rounded
        return evaluate(_completed(values, point.values, formula.space.n))

    enclosures = _Enclosures(formula, from_given, ring.precision())
    inputs = {name: field(x) for name, x in given_values(point).items()}
    balls = enclosures.at_exact_point(inputs)
    unsure = [x for x in balls.values() if x.accuracy() <= ring.precision()]
    if unsure:
        balls = enclosures.exactly(inputs, unsure[0])
    return {k: _rounded(x, ring) for k, x in balls.items()}
