"""The two affine root systems of a cover, and the translations of their Weyl groups.

An affine root is alpha + k delta. The simple one at the node 0 is -theta + n_theta delta, where
n_theta theta is the highest of the roots n_alpha alpha, or in the *dual* system the highest short
one. A translation is a linear form b on the weights, and sends mu to mu - <b, mu> delta.
"""

from __future__ import annotations

from functools import cached_property
from itertools import compress
from typing import NamedTuple

from sage.misc.cachefunc import cached_method

from ..kernel import Reflection, sizes
from ..support.limits import require_memory
from . import coxeter
from .alcove import Alcove
from .cover_datum import CoverDatum, reflections, root_table
from .coxeter import Vector, Word, dot, unit_vectors
from .root_table import Root, move


class Walk(NamedTuple):
    """A translation, as simple reflections followed by an element of length 0.

    ``walls`` has the nodes in the order in which they act, each with whether its wall is crossed
    backwards. The last element sends mu to ``rotation * mu``, whose last entry is that of delta.
    """

    walls: list[tuple[int, bool]]
    rotation: list[Vector]


class AffineRoots:
    """An affine root system of a cover whose roots are irreducible, or that of ``GL1``.

    Vectors in ``simple`` have one more coordinate than the weights, for delta.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: from sage_metaplectic.roots.affine_roots import AffineRoots
        sage: [AffineRoots(MetaplecticCover("Sp4", n), False).simple[0].root for n in (3, 4)]
        [(-1, -1, 3), (-1, 0, 4)]
    """

    def __init__(self, cover: CoverDatum, dual: bool) -> None:
        self.cover, self.datum, self.n = cover, cover.root_datum(), int(cover.degree())
        nodes = self.datum._nodes
        self.alcove = Alcove(cover, nodes)
        self.simple = {
            i: alpha._replace(root=(*alpha.root, 0), coroot=(*alpha.coroot, 0))
            for i, alpha in reflections(cover).items()
        }
        self._squared_lengths = [0] * len(nodes)
        for piece in self.datum._components:
            for i, length in zip(piece.nodes, piece.squared_lengths(), strict=True):
                self._squared_lengths[i - 1] = length
        self._has_two_lengths = len(set(self._squared_lengths)) > 1
        if nodes:
            self.ceiling = self.alcove.ceilings[nodes]
            others = set(self.alcove.dominant_roots(nodes)) - {self.ceiling}  # of the other length
            self.theta = theta = others.pop() if others and not dual else self.ceiling
            root, coroot = (tuple(-x for x in vector) for vector in (theta.root, theta.coroot))
            self.simple[0] = Reflection((*root, theta.period), (*coroot, 0), theta.norm, self.n)

    def spacing(self, alpha: Root) -> int:
        """Return the least k > 0 for which alpha + k delta is an affine root."""
        if not self._has_two_lengths:
            return self.theta.period
        ratio = self._squared_length(alpha) // self._squared_length(self.theta)
        return self.theta.period * max(1, ratio)

    def _squared_length(self, alpha: Root) -> int:
        """Return 1 for a short root, and 2 or 3 for a long one."""
        return dot(alpha.coordinates, self._squared_lengths) // sum(alpha.marks)

    def translation(self, alpha: Root) -> Vector:
        """Return the least translation in the Weyl group that is a multiple of the coroot."""
        return tuple(self.spacing(alpha) * x for x in alpha.coroot)

    @cached_property
    def generators(self) -> list[Vector]:
        """The standard translations: n_alpha e_i for GL_r, and otherwise one for each node."""
        if not self.datum._is_general_linear:
            return list(map(self.translation, self.alcove.simple.values()))
        period = self.theta.period if self.simple else self.n
        return [tuple(period * x for x in unit) for unit in unit_vectors(self.datum.dimension())]

    @cached_property
    def _columns(self) -> list[Vector]:
        """For each coordinate, its values on the positive roots."""
        return list(zip(*(alpha.root for alpha in root_table(self.cover)), strict=True))

    @cached_method
    def crossings(self, b: Vector) -> list[tuple[Root, int]]:
        """Return the positive roots whose walls a translation crosses, each with a signed count."""
        table = root_table(self.cover)
        pairings = (0,) * len(table)
        for x, column in zip(b, self._columns, strict=False):  # GL1 has no columns
            if x:
                pairings = move(pairings, column, x)
        pairs = compress(zip(table, pairings, strict=True), pairings)
        return [(alpha, k // self.spacing(alpha)) for alpha, k in pairs]

    def walk(self, b: Vector) -> Walk:
        """Return a shortest walk for a translation that keeps the affine roots."""
        length = sum(abs(k) for _, k in self.crossings(b))
        require_memory(
            length * sizes.WALL, f"A walk across {length} walls", "Choose a shorter vector"
        )
        # Follow the images of the simple roots: their multiples of delta, and their heights.
        images: dict[int, Vector] = {
            i: (alpha.root[-1] - dot(b, alpha.root), 1 if i else -sum(self.theta.coordinates))
            for i, alpha in self.simple.items()
        }
        walls = []
        for _ in range(length):
            i = min(images, key=images.__getitem__)
            walls.append((i, images[i][1] < 0))
            images = {
                j: move(image, images[i], -self.simple[i].pairing(self.simple[j].root))
                for j, image in images.items()
            }
        columns = []
        for x in unit_vectors(len(b) + 1)[:-1]:
            for i, _ in reversed(walls):
                x = self.simple[i].move(x, -self.simple[i].pairing(x))
            columns.append((*x[:-1], x[-1] - dot(b, x)))
        return Walk(walls, list(zip(*columns, strict=True)))

    @cached_property
    def ceiling_word(self) -> Word:
        """A reduced word for the reflection in the root that closes the alcove."""
        regular = list(map(sum, self._columns))
        image = move(regular, self.ceiling.root, -self.ceiling.pairing(regular))
        return coxeter.dominant(self.datum, image)[1]

    def length(self, mu: Vector) -> int:
        """Return the number of walls that separate a weight from the closed alcove."""
        pairs = ((alpha.pairing(mu), alpha.period) for alpha in root_table(self.cover))
        return sum(abs((s - 1) // p if s > 0 else s // p) for s, p in pairs)

    def some_weights(self) -> list[Vector]:
        """Return weights up to three walls from the alcove, on ways that cross the ceiling."""
        origin, weights = (0,) * self.datum.dimension(), []
        for mu in origin, self.alcove.fold((1, *origin[1:]), shifted=False)[0]:
            for _ in range(3):
                images = (self.alcove.mirror(i, mu) for i in sorted(self.simple))
                mu = max([mu, *images], key=self.length)
                weights.append(mu)
        return weights
