"""One coefficient of a p-part, from Chinta and Gunnells's sum over the Weyl group.

Write x^alpha for z^-alpha, and y_alpha for x^(n_alpha alpha). The spherical value at lambda, with
the Gauss sums of a p-part and divided by z^lambda, is

    (sum over w of x^(lambda + rho - w (lambda + rho)) F_w) / (product of all 1 - y_alpha).

To get F_w, take the positive roots beta that w^-1 makes negative, from the end of a reduced word
to its start. Each multiplies the monomial x^k, where t = <k - lambda - rho, beta^vee>, by

    g(t Q(beta)) (1 - y_beta) - (1 - v) x^((-t mod n_beta) beta).

With the sign -1, the first of these two terms also gains the sign that it has in T_i, for the
letter i that belongs to beta. That is read off the exponent on which T_i acts, which is k moved
back through the letters up to that one.

Every other positive root multiplies by 1 - v y_beta. No factor lowers an exponent, so all that
passes the wanted k is dropped at once, and few w matter for a small k, even in E8. The number of
terms is also bounded for any size of lambda.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod
from operator import floordiv, le, mod
from typing import NamedTuple

import numpy

from ..kernel import Exponents, Plain, Space
from ..kernel.plain import Monomial, collect, gauss_sum, multiply_gauss, product_sign
from ..kernel.table import Array
from ..roots.coxeter import dot
from ..roots.root_table import Root, move
from .root_lattice import RootLattice

_Terms = Iterator[tuple[Monomial, int]]


class _Inversion(NamedTuple):
    """A root beta that w^-1 makes negative, its letter, and <lambda + rho, beta^vee>."""

    root: Root
    node: int
    height: int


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

    def coefficient(
        self, lattice: RootLattice, labels: Exponents, k: Exponents, sign: int = 1
    ) -> Plain:
        """Return the coefficient of x^k, for the lambda with these labels."""
        self.spend(lattice.rank**3 // 16)  # for listing the roots
        roots, shifted = lattice.positive_roots(), [label + 1 for label in labels]
        periods = [root.period for root in roots[: lattice.rank]]
        terms: list[tuple[Exponents, Monomial, int]] = []
        for corner, inversions in self._corners(lattice, shifted, k).items():
            f: Plain = {(corner, (), 0): 1}
            for length in range(len(inversions), 0, -1):
                self.spend(4 * len(f))
                f = collect(_times_inverted(f, inversions[:length], k, lattice, sign))
            # The other factors and the denominator move only by multiples of the periods.
            f = {m: c for m, c in f.items() if not any(map(mod, move(k, m[0], -1), periods))}
            if not f:
                continue
            room, inverted = move(k, corner, -1), {x.root for x in inversions}
            for root in roots:
                if all(map(le, root.multiple, room)) and root not in inverted:
                    self.spend(2 * len(f))
                    f = collect(_times_other(f, root.multiple, k))
            for (x, gauss, power), c in f.items():
                rest = tuple(map(floordiv, move(k, x, -1), periods))
                terms.append((_clipped(rest), ((), gauss, power), c))
        if not terms:
            return {}
        shape = [max(column) + 1 for column in zip(*(rest for rest, _, _ in terms), strict=True)]
        self.spend(prod(shape) * len(roots) // 8)
        counts, axes = _partitions(shape, roots[lattice.rank :], periods)
        return collect((m, c * counts[tuple(rest[i] for i in axes)]) for rest, m, c in terms)

    def _corners(
        self, lattice: RootLattice, shifted: list[int], k: Exponents
    ) -> dict[Exponents, tuple[_Inversion, ...]]:
        """Return each lambda + rho - w (lambda + rho) up to k, with the inversions of its w."""
        roots = {root.coordinates: root for root in lattice.positive_roots()}
        origin = (0,) * lattice.rank
        corners: dict[Exponents, tuple[_Inversion, ...]] = {origin: ()}
        queue = [(origin, list(roots)[: lattice.rank])]  # with w of each simple root
        for corner, images in queue:
            self.spend(len(roots) + lattice.rank**2)
            for i, image in enumerate(images):
                further = move(corner, image, shifted[i])
                if image in roots and further not in corners and all(map(le, further, k)):
                    inversion = _Inversion(roots[image], i, dot(shifted, roots[image].marks))
                    corners[further] = (*corners[corner], inversion)
                    pairs = zip(images, lattice.cartan[i], strict=True)
                    queue.append((further, [move(x, image, -a) if a else x for x, a in pairs]))
        return corners


def _times_inverted(
    f: Plain, inversions: Sequence[_Inversion], k: Exponents, lattice: RootLattice, sign: int
) -> _Terms:
    """Yield the terms up to k after the factor of the last of some inversions."""
    space, (root, node, height) = Space(lattice.n, 0, sign), inversions[-1]
    form = lattice.cocycle_form(node)
    for (x, gauss, power), c in f.items():
        t = dot(x, root.coroot) - height
        unit, factor, shift = gauss_sum(space, t * root.norm)
        turn, product, carry = multiply_gauss(space, gauss, factor)
        if product_sign(space, t * root.norm) < 0:
            # Modulo 2, each reflection moves the exponent by its own t along its simple root.
            moves = (form[i] * (dot(x, beta.coroot) - h) for beta, i, h in inversions)
            turn *= product_sign(space, dot(form, x) + sum(moves))
        moved = unit * turn * c
        yield (x, product, power + shift + carry), moved
        far, near = (move(x, root.coordinates, j) for j in (root.period, -t % root.period))
        if all(map(le, far, k)):
            yield (far, product, power + shift + carry), -moved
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
