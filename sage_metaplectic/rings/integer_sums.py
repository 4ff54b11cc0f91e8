"""Many integer combinations of a few ring elements, without a ring operation for each term.

Numbers of the usual kinds are vectors of rationals. Over a common denominator these are cut into
limbs so short that NumPy can form the sums exactly in machine words.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import numpy
import sage.rings.abc as kinds
from sage.arith.functions import lcm
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel.table import Array, largest
from .scalars import BALLS, common_ring

#: With fewer terms, or more limbs for one element, the ring's own arithmetic is as fast.
_FEW_TERMS = 2000
_MANY_LIMBS = 1000


def objects(values: Sequence[RingElement]) -> Array:
    """Return ring elements as a flat array, even if they look like sequences."""
    return numpy.fromiter(values, object, len(values))


def _coordinates(ring: Parent) -> Callable[[RingElement], list[RingElement]] | None:
    """Return the map from a ring to the rational coordinates of its elements, if they have some."""
    if ring is ZZ or ring is QQ or isinstance(ring, kinds.IntegerModRing):
        return lambda x: [QQ(x)]
    if isinstance(ring, FiniteField):
        return lambda x: list(map(ZZ, x.polynomial().padded_list(ring.degree())))
    return list if isinstance(ring, NumberField) and ring.is_absolute() else None


def _is_tame(balls: Array) -> bool:
    """Return whether balls are of a size that rationals can afford."""
    parts = (y for x in balls for y in (x.real().mid(), x.imag().mid(), x.rad()))
    return all(not x or 1e-300 < abs(x) < 1e300 for x in parts)


def _ball_sums(targets: Array, sources: Array, coefficients: Array, balls: Array) -> Array:
    """Return :func:`integer_sums` for balls, from exact sums of their centers and their radii."""

    def sums(factors: Array, parts: Iterable[RingElement]) -> Array:
        return integer_sums(targets, sources, factors, objects([x.exact_rational() for x in parts]))

    ring = common_ring(balls)
    centers = [sums(coefficients, (x.real().mid() for x in balls))]
    if isinstance(ring, kinds.ComplexBallField):
        centers.append(sums(coefficients, (x.imag().mid() for x in balls)))
    radii = sums(abs(coefficients), (x.rad() for x in balls))
    return objects([ring(*c).add_error(RBF(r)) for r, *c in zip(radii, *centers, strict=True)])


def _limbs(integers: list[int], width: int) -> Array:
    """Return for each integer its digits of ``width`` bytes, the lowest first, with its sign."""
    count = max(map(abs, integers)).bit_length() // (8 * width) + 1
    raw = b"".join(abs(k).to_bytes(count * width, "little") for k in integers)
    digits = numpy.frombuffer(raw, f"<u{width}").reshape(-1, count).astype(numpy.int64)
    return digits * numpy.array([-1 if k < 0 else 1 for k in integers])[:, None]


def integer_sums(targets: Array, sources: Array, coefficients: Array, values: Array) -> Array:
    """Return some sums, each of one or more terms.

    Term k adds ``coefficients[k] * values[sources[k]]`` to the sum numbered ``targets[k]``.
    """
    ring, sizes = common_ring(values), numpy.bincount(targets)
    if isinstance(ring, BALLS) and len(targets) > _FEW_TERMS and _is_tame(values):
        return _ball_sums(targets, sources, coefficients, values)
    coordinates = _coordinates(ring) if len(targets) > _FEW_TERMS else None
    room = 62 - (largest(coefficients) * int(sizes.max())).bit_length()
    if coordinates and room >= 8:
        entries = [c for x in values for c in coordinates(ring(x))]
        denominator = lcm([c.denominator() for c in entries])
        width = max(size for size in (1, 2, 4) if 8 * size <= room)
        limbs = _limbs([int(c * denominator) for c in entries], width)
        if limbs.size <= _MANY_LIMBS * len(values):
            columns = numpy.ascontiguousarray(limbs.reshape(len(values), -1).T)
            sums = numpy.zeros((len(columns), len(sizes)), numpy.int64)
            for total, column in zip(sums, columns, strict=True):
                numpy.add.at(total, targets, coefficients * column[sources])
            places = objects([1 << 8 * width * k for k in range(limbs.shape[1])])
            exact = sums.T.reshape(len(sizes), -1, len(places)).astype(object) @ places
            rows = ([ZZ(c) / denominator for c in row] for row in exact.tolist())
            return objects([ring(row if len(row) > 1 else row[0]) for row in rows])
    order = numpy.argsort(targets, kind="stable")
    products = values[sources[order]] * coefficients[order].astype(object)
    return numpy.add.reduceat(products, sizes.cumsum() - sizes)
