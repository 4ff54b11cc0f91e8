"""All that a series needs of its cover: the root lattice, in the basis of simple roots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import le
from typing import NamedTuple

from sage.structure.element import RingElement

from ..kernel import Exponents, Reflection
from ..roots import coxeter
from ..roots.cover_datum import CoverDatum, reflections
from ..roots.coxeter import dot, unit_vectors
from ..roots.root_datum import RootDatum
from ..roots.root_table import Root, positive_roots

#: A polynomial, as its coefficients by their exponents k.
Coefficients = dict[Exponents, RingElement]


class Region(NamedTuple):
    """The k >= 0 that have no entry above that of ``box``, and a sum of at most ``degree``."""

    box: Exponents
    degree: int

    @classmethod
    def up_to(cls, degree: int, rank: int) -> Region:
        """Return the region of all k up to a total degree."""
        return cls((degree,) * rank, degree)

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

    def pairings(self, k: Exponents) -> Exponents:
        """Return the pairings of k with the simple coroots."""
        return tuple(dot(row, k) for row in self.cartan)

    def cocycle_form(self, i: int) -> Exponents:
        """Return the linear form D(alpha_i, k) / Q(alpha_i); see :meth:`cocycle`."""
        return (*[0] * i, 1, *self.cartan[i][i + 1 :])

    def cocycle(self, k: Exponents, other: Exponents) -> int:
        """Return D(k, other), for the upper triangular form with D(k, k) = Q(k).

        It has the exponents of the residue symbols, and of the sign -1 where that matters.
        """
        return sum(
            x * self.norms[i] * dot(self.cocycle_form(i), other) for i, x in enumerate(k) if x
        )

    def positive_roots(self) -> tuple[Root, ...]:
        """Return the positive roots, the simple ones first and in order."""
        simple = zip(unit_vectors(self.rank), self.cartan, self.norms, strict=True)
        return positive_roots(Reflection(*data, self.n) for data in simple)


@lru_cache(maxsize=64)
def root_lattice(cover: CoverDatum) -> RootLattice:
    """Return the root lattice of a cover."""
    datum = cover.root_datum()
    columns = [coxeter.labels(datum, root) for root in datum.simple_roots().values()]
    norms = tuple(alpha.norm for alpha in reflections(cover).values())
    return RootLattice(tuple(zip(*columns, strict=True)), norms, int(cover.degree()))


@lru_cache(maxsize=64)
def datum_of(lattice: RootLattice) -> RootDatum:
    """Return a root datum with the roots of a lattice, for its Weyl group."""
    return RootDatum(unit_vectors(lattice.rank), lattice.cartan, max(lattice.rank, 1))


@lru_cache(maxsize=1024)
def sublattices(lattice: RootLattice, nodes: Exponents) -> list[tuple[Exponents, RootLattice]]:
    """Return the connected pieces of some nodes, each with the lattice that its roots span."""
    pieces = []
    for piece in coxeter.connected_subsets(datum_of(lattice), [i + 1 for i in nodes]):
        own = tuple(i - 1 for i in piece)
        cartan = tuple(tuple(lattice.cartan[i][j] for j in own) for i in own)
        pieces.append((own, RootLattice(cartan, tuple(lattice.norms[i] for i in own), lattice.n)))
    return pieces
