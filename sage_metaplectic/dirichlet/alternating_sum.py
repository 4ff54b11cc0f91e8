"""One coefficient of a p-part, from Chinta and Gunnells's sum over the Weyl group.

Write x^alpha for z^-alpha, and y_alpha for x^(n_alpha alpha). The spherical value at lambda, with
the Gauss sums of a p-part and divided by z^lambda, is

    (sum over w of x^(lambda + rho - w (lambda + rho)) F_w) / (product of all 1 - y_alpha).

To get F_w, take the positive roots beta that w^-1 makes negative, from the end of a reduced word
to its start. Each multiplies the monomial x^k, where t = <k - lambda - rho, beta^vee>, by

    g(t Q(beta)) (1 - y_beta) - (1 - v) x^((-t mod n_beta) beta).

Every other positive root multiplies by 1 - v y_beta. No factor lowers an exponent, so all that
passes the wanted k is dropped at once, and few w matter for a small k, even in E8. The number of
terms is also bounded for any size of lambda.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from operator import le

import numpy

from ..kernel import Exponents, Plain, Space
from ..kernel.plain import Monomial, collect, gauss_sum, multiply_gauss
from ..kernel.table import Array
from ..roots.coxeter import dot
from .root_lattice import Root, RootLattice, move

_Terms = Iterator[tuple[Monomial, int]]


class Exhausted(Exception):
    """The sum takes more steps than it was allowed."""


class AlternatingSum:
    """Computes coefficients until it has used up its ``steps``, each about one term of work."""

    def __init__(self, steps: int) -> None:
        self._steps = steps

    def spend(self, steps: int) -> None:
        """Use up some steps, or raise :class:`Exhausted`."""
        self._steps -= steps
        if self._steps < 0:
            raise Exhausted

    def coefficient(self, lattice: RootLattice, labels: Exponents, k: Exponents) -> Plain:
        """Return the coefficient of x^k, for the lambda with these labels."""
        self.spend(lattice.rank**3 // 16)  # for listing the roots
        roots, shifted = lattice.positive_roots(), [label + 1 for label in labels]
        periods = [root.period for root in roots[: lattice.rank]]
        terms: list[tuple[Exponents, Monomial, int]] = []
        for corner, inverted in self._corners(lattice, shifted, k).items():
            f: Plain = {(corner, (), 0): 1}
            for root in reversed(inverted):
                self.spend(4 * len(f))
                f = collect(_times_inverted(f, root, dot(shifted, root.coroot), k, lattice.n))
            f = {
                m: c
                for m, c in f.items()
                if not any((a - b) % p for a, b, p in zip(k, m[0], periods, strict=True))
            }
            room = move(k, corner, -1)
            for root in roots if f else ():
                if all(map(le, root.multiple, room)) and root not in inverted:
                    self.spend(2 * len(f))
                    f = collect(_times_other(f, root.multiple, k))
            for (x, gauss, power), c in f.items():
                rest = tuple((a - b) // p for a, b, p in zip(k, x, periods, strict=True))
                terms.append((_clipped(rest), ((), gauss, power), c))
        if not terms:
            return {}
        shape = [max(column) + 1 for column in zip(*(rest for rest, _, _ in terms), strict=True)]
        self.spend(prod(shape) * len(roots) // 8)
        counts, axes = _partitions(shape, roots[lattice.rank :], periods)
        return collect((m, c * counts[tuple(rest[i] for i in axes)]) for rest, m, c in terms)

    def _corners(
        self, lattice: RootLattice, shifted: list[int], k: Exponents
    ) -> dict[Exponents, tuple[Root, ...]]:
        """Return each lambda + rho - w (lambda + rho) up to k, with the roots of its w in order."""
        roots = {root.coordinates: root for root in lattice.positive_roots()}
        origin = (0,) * lattice.rank
        corners: dict[Exponents, tuple[Root, ...]] = {origin: ()}
        queue = [(origin, list(roots)[: lattice.rank])]  # with w of each simple root
        for corner, images in queue:
            self.spend(len(roots) + lattice.rank**2)
            for image, label, row in zip(images, shifted, lattice.cartan, strict=True):
                further = move(corner, image, label)
                if image in roots and further not in corners and all(map(le, further, k)):
                    corners[further] = (*corners[corner], roots[image])
                    pairs = zip(images, row, strict=True)
                    queue.append((further, [move(x, image, -a) if a else x for x, a in pairs]))
        return corners


def _times_inverted(f: Plain, root: Root, height: int, k: Exponents, n: int) -> _Terms:
    """Yield the terms up to k after the factor of an inverted root."""
    for (x, gauss, power), c in f.items():
        t = dot(x, root.pairings) - height
        sign, factor, shift = gauss_sum(Space(n, 0), t * root.norm)
        _, product, carry = multiply_gauss(Space(n, 0), gauss, factor)
        yield (x, product, power + shift + carry), sign * c
        far, near = (move(x, root.coordinates, j) for j in (root.period, -t % root.period))
        if all(map(le, far, k)):
            yield (far, product, power + shift + carry), -sign * c
        if all(map(le, near, k)):
            yield (near, gauss, power), -c
            yield (near, gauss, power + 1), c


def _times_other(f: Plain, step: Exponents, k: Exponents) -> _Terms:
    """Yield the terms up to k of f (1 - v x^step)."""
    yield from f.items()
    for (x, gauss, power), c in f.items():
        if all(map(le, far := move(x, step), k)):
            yield (far, gauss, power + 1), -c


def _clipped(vector: Exponents) -> Exponents:
    """Return a vector with as many partitions into positive roots, and no outsized entry.

    In a root that is not simple, no entry is more than three times the sum of the others.
    """
    return tuple(min(x, 3 * (sum(vector) - x)) for x in vector)


def _partitions(
    shape: list[int], roots: tuple[Root, ...], periods: list[int]
) -> tuple[Array, list[int]]:
    """Tabulate Kostant's partition function for the n_alpha alpha, in the basis of simple ones.

    Return the table and the nodes of its axes, which leave out those of length 1. The simple
    roots fill up what the other ``roots`` leave. Dividing by 1 - y is multiplying by 1 + y,
    1 + y^2, 1 + y^4 and so on.
    """
    axes = [i for i, size in enumerate(shape) if size > 1]
    counts = numpy.zeros([shape[i] for i in axes], object)
    counts[(0,) * len(axes)] = 1
    for root in roots:
        step = [x // p for x, p in zip(root.multiple, periods, strict=True)]
        while all(x < size for x, size in zip(step, shape, strict=True)):
            source = counts[tuple(slice(shape[i] - step[i]) for i in axes)].copy()
            counts[tuple(slice(step[i], None) for i in axes)] += source
            step = [2 * x for x in step]
    for axis in range(len(axes)):
        counts = counts.cumsum(axis)
    return counts, axes
