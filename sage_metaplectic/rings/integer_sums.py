"""Many integer combinations of a few ring elements, without a ring operation for each term.

Numbers of the usual kinds are vectors of rationals. Over a common denominator these are cut into
limbs so short that SciPy can form the sums exactly in machine words.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy
from sage.arith.functions import lcm
from sage.rings.abc import IntegerModRing
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from scipy.sparse import coo_matrix

from ..kernel.table import Array, largest
from .scalars import BALLS, common_ring

#: With fewer terms, or more limbs for one element, the ring's own arithmetic is as fast.
_FEW_TERMS = 2000
_MANY_LIMBS = 1000


def objects(values: Sequence[RingElement]) -> Array:
    """Return ring elements as a flat array, even if they look like sequences."""
    return numpy.fromiter(values, object, len(values))


def _coordinates(ring: Parent, numbers: Array) -> list[list[RingElement]] | None:
    """Return numbers as vectors of rationals, if they can be. A ball is its center and radius."""
    if ring is ZZ or ring is QQ or isinstance(ring, IntegerModRing):
        return [[QQ(x)] for x in numbers]
    if isinstance(ring, FiniteField):
        return [list(map(ZZ, ring(x).polynomial().padded_list(ring.degree()))) for x in numbers]
    if isinstance(ring, NumberField) and ring.is_absolute():
        return [ring(x).list() for x in numbers]
    if isinstance(ring, BALLS):
        rows = [(x.real().mid(), x.imag().mid(), x.rad()) for x in numbers]
        if all(not y or 1e-300 < abs(y) < 1e300 for row in rows for y in row):
            return [[y.exact_rational() for y in row] for row in rows]
    return None


def _number(ring: Parent, vector: list[RingElement]) -> RingElement:
    """Return the number that has these :func:`_coordinates`."""
    if isinstance(ring, BALLS):
        return (ring(*vector[:2]) if vector[1] else ring(vector[0])).add_error(RBF(vector[2]))
    return ring(vector if len(vector) > 1 else vector[0])


def integer_sums(targets: Array, sources: Array, coefficients: Array, values: Array) -> Array:
    """Return some sums, each of one or more terms.

    Term k adds ``coefficients[k] * values[sources[k]]`` to the sum numbered ``targets[k]``.
    """
    ring, sizes = common_ring(values), numpy.bincount(targets)
    width = 62 - (largest(coefficients) * int(sizes.max())).bit_length()
    if len(targets) > _FEW_TERMS and width >= 8 and (vectors := _coordinates(ring, values)):
        denominator = lcm([c.denominator() for vector in vectors for c in vector])
        entries = numpy.array([[[int(c * denominator)] for c in x] for x in vectors], object)
        shifts = objects(range(0, largest(entries).bit_length() + 1, width))
        if entries[0].size * len(shifts) <= _MANY_LIMBS:
            limbs = (numpy.sign(entries) * (abs(entries) >> shifts & 2**width - 1)).astype(int)
            matrix = coo_matrix((coefficients, (targets, sources)))
            sums = [matrix @ limbs[:, k] for k in range(limbs.shape[1])]
            if isinstance(ring, BALLS):  # radii never cancel
                sums[2] = abs(matrix) @ limbs[:, 2]
            rows = (numpy.array(sums, object) @ 2**shifts).T.tolist()
            return objects([_number(ring, [ZZ(c) / denominator for c in row]) for row in rows])
    order = numpy.argsort(targets, kind="stable")
    products = values[sources[order]] * coefficients[order].astype(object)
    return numpy.add.reduceat(products, sizes.cumsum() - sizes)
