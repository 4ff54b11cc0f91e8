"""Whittaker values at a point of an exact ring, the removable poles of the formula included."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from operator import mul
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing

from ...kernel import Exponents
from ...rings.parameters import common_ring
from ...rings.points import monomial_at
from ...roots import coxeter
from .recursion import PoleError, Recursion


def regular_direction(recursion: Recursion) -> list[int]:
    """Return the sum of the positive coroots, which no root annihilates."""
    coroots = [coroot for _, coroot in coxeter.positive_roots(recursion.plan.datum)]
    return [sum(column) for column in zip(*coroots, strict=True)]


def exact_value(recursion: Recursion, z: Sequence[Any], v: Any, g: Mapping[int, Any]) -> Any:
    """Return the value at a point; it may lie in the fraction field of the values' ring.

    At a pole, move z to z (1 + t)^direction and take the constant term of the series in t.
    """
    try:
        return recursion(partial(monomial_at, z), v, g)
    except PoleError:
        pass
    ring, direction = z[0].parent(), regular_direction(recursion)
    if not ring.is_integral_domain():
        raise PoleError
    field = ring.fraction_field()
    series = LaurentSeriesRing(field, "formal_parameter")
    larger = series.change_ring(common_ring([field.one(), v, *g.values()]))

    def monomial(precision: int, weight: Exponents) -> Any:
        exponent, value = ZZ(sum(map(mul, weight, direction))), monomial_at(z, weight)
        terms = series.power_series_ring()([value * exponent.binomial(k) for k in range(precision)])
        return series(terms.add_bigoh(precision))

    precision = 4
    while True:
        try:
            constants = {a: larger(x) for a, x in g.items()}
            value = recursion(partial(monomial, precision), larger(v), constants)
        except PoleError:  # in positive characteristic, a denominator can vanish to high order
            precision *= 2
            continue
        if value.prec() > 0:
            return value[0]
        precision += 1 - int(value.prec())
