"""An estimate of the size of a Whittaker value, so that a hopeless request is refused at once.

The weights of a spherical value fill the polytope spanned by the orbit of lambda + rho, with one
or more for each point of the lattice spanned by the n_alpha alpha. So the volume of that polytope
is about their number, or less. The value for the longest element fills a smaller polytope.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, lru_cache
from math import prod

import numpy

from ..kernel import Exponents, Reflection
from ..kernel.table import Array
from ..roots import coxeter
from ..roots.coxeter import Word
from ..roots.root_datum import RootDatum
from .plans import Plan, chain

#: A face of higher dimension is estimated by one of its own faces, which is hopeless already.
_DIMENSION = 40


@lru_cache(maxsize=1024)
def _inverse_cartan(datum: RootDatum, J: Word) -> Array:
    """Return the matrix from the labels on J to the coefficients of the simple roots."""
    roots = datum.simple_roots()
    return numpy.linalg.inv([[coxeter.pairing(datum, i, roots[j]) for j in J] for i in J])


def orbit_volume(datum: RootDatum, labels: Mapping[int, float]) -> float:
    """Return the volume of the orbit polytope in the root lattice, as cones over its facets."""

    @cache
    def volume(J: Word) -> float:
        pieces = coxeter.connected_subsets(datum, J)
        if len(pieces) != 1:
            return prod(map(volume, pieces))
        heights = _inverse_cartan(datum, J) @ [labels[i] for i in J]
        facets = [tuple(j for j in J if j != i) for i in J]
        return sum(
            height * volume(K) * (coxeter.order(datum, J) // coxeter.order(datum, K))
            for height, K in zip(heights.tolist(), facets, strict=True)
        ) / len(J)

    return volume(tuple(labels))


def least_weights(
    plan: Plan, reflections: Mapping[int, Reflection], weight: Exponents, enough: float
) -> int:
    """Estimate from below the weights in the image of z^weight, if they may be ``enough``."""
    if len(plan.face) < 2:
        return 1  # the kernel counts the output of one step exactly
    datum, summed = plan.datum, plan.stages[0].summed
    J = tuple(sorted(chain(datum, plan.face)[:_DIMENSION]))
    labels = {i: min(abs(reflections[i].pairing(weight) + 1), 10 ** (200 // len(J))) for i in J}
    count = coxeter.order(datum, plan.face) if summed else 1
    diameter = 2 * max(labels.values()) * len(J) * _inverse_cartan(datum, J).max()
    if (diameter + 1) ** len(J) > enough:
        periods = {i: reflections[i].period for i in J}
        sides = {i: labels[i] - (0 if summed else min(labels[i], periods[i] / 3)) for i in J}
        count = max(count, int(min(orbit_volume(datum, sides), 1e300)) // prod(periods.values()))
    return count
