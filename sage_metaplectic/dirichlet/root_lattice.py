"""All that a series needs of its cover: the root lattice, in the basis of simple roots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import gcd
from operator import le
from typing import NamedTuple

from ..kernel import Exponents
from ..roots import coxeter
from ..roots.cover_datum import CoverDatum
from ..roots.coxeter import dot


def move(x: Sequence[int], y: Sequence[int], times: int = 1) -> Exponents:
    """Return ``x + times * y``."""
    return tuple(a + times * b for a, b in zip(x, y, strict=True))


class Region(NamedTuple):
    """The k >= 0 that have no entry above that of ``box``, and a sum of at most ``degree``."""

    box: Exponents
    degree: int

    @classmethod
    def hull(cls, points: Sequence[Exponents]) -> Region:
        """Return the least region with these points."""
        return cls(tuple(map(max, zip(*points, strict=True))), max(map(sum, points)))

    def has(self, k: Exponents) -> bool:
        """Return whether a vector without negative entries lies in the region."""
        return sum(k) <= self.degree and all(map(le, k, self.box))

    def points(self) -> Iterator[Exponents]:
        """Yield the points in lexicographic order."""
        if self.degree < 0:
            return
        if not self.box or not self.degree:
            yield (0,) * len(self.box)
            return
        for first in range(min(self.box[0], self.degree) + 1):
            yield from ((first, *k) for k in Region(self.box[1:], self.degree - first).points())


class Root(NamedTuple):
    """A positive root alpha."""

    coordinates: Exponents
    #: The coroot, in the basis of simple coroots.
    coroot: Exponents
    #: The pairings of the simple roots with the coroot.
    pairings: Exponents
    #: Q(alpha).
    norm: int
    #: n_alpha.
    period: int

    @property
    def multiple(self) -> Exponents:
        """The vector n_alpha alpha."""
        return tuple(self.period * x for x in self.coordinates)


class RootLattice(NamedTuple):
    """A Cartan matrix, the value of Q on each simple root, and the degree n.

    Row i of ``cartan`` has the pairings of the simple roots with the coroot i. Nodes count from 0.
    """

    cartan: tuple[Exponents, ...]
    norms: Exponents
    n: int

    @property
    def rank(self) -> int:
        """The number of simple roots."""
        return len(self.norms)

    def restrict(self, nodes: Sequence[int]) -> RootLattice:
        """Return the lattice that some of the simple roots span."""
        cartan = tuple(tuple(self.cartan[i][j] for j in nodes) for i in nodes)
        return RootLattice(cartan, tuple(self.norms[i] for i in nodes), self.n)

    def pairings(self, k: Exponents) -> Exponents:
        """Return the pairings of k with the simple coroots."""
        return tuple(dot(row, k) for row in self.cartan)

    def bilinear(self, k: Exponents, other: Exponents) -> int:
        """Return the value of the form B."""
        rows = zip(k, self.norms, self.cartan, strict=True)
        return sum(x * norm * dot(row, other) for x, norm, row in rows if x)

    def positive_roots(self) -> tuple[Root, ...]:
        """Return the positive roots, the simple ones first and in order."""
        return _positive_roots(self)


@lru_cache(maxsize=64)
def root_lattice(cover: CoverDatum) -> RootLattice:
    """Return the root lattice of a cover."""
    datum = cover.root_datum()
    columns = [coxeter.labels(datum, root) for root in datum.simple_roots().values()]
    norms = tuple(cover.simple_norms().values())
    return RootLattice(tuple(zip(*columns, strict=True)), norms, int(cover.degree()))


@lru_cache(maxsize=256)
def _positive_roots(lattice: RootLattice) -> tuple[Root, ...]:
    """Reflect the simple roots upwards for as long as new roots appear."""
    cartan, norms, n = lattice
    units = [tuple(int(i == j) for j in range(lattice.rank)) for i in range(lattice.rank)]
    columns = list(zip(*cartan, strict=True))
    roots = [
        Root(unit, unit, row, norm, n // gcd(n, norm))
        for unit, row, norm in zip(units, cartan, norms, strict=True)
    ]
    labels = dict(zip(units, columns, strict=True))
    for root in roots:
        for i, label in enumerate(labels[root.coordinates]):
            if label < 0 and (image := move(root.coordinates, units[i], -label)) not in labels:
                labels[image] = move(labels[root.coordinates], columns[i], -label)
                coroot = move(root.coroot, units[i], -root.pairings[i])
                pairings = move(root.pairings, cartan[i], -root.pairings[i])
                roots.append(Root(image, coroot, pairings, root.norm, root.period))
    return tuple(roots)
