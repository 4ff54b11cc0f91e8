"""The positive roots of a cover, each with its coroot, its coordinates, Q and n_alpha.

The table is made from simple roots in any coordinates. So it also serves a Levi subgroup, and the
series, which work in the basis of simple roots. Sage's root lattices take 40 times as long to list
the roots and coroots of E8.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from operator import add
from typing import NamedTuple

from ..kernel import Reflection
from .coxeter import Vector, dot, unit_vectors


def move(x: Sequence[int], y: Sequence[int], times: int = 1) -> Vector:
    """Return ``x + times * y``."""
    if times == 1:
        return tuple(map(add, x, y))
    return tuple([a + times * b for a, b in zip(x, y, strict=True)])


class Root(NamedTuple):
    """A positive root alpha. ``root`` and ``coroot`` have the coordinates of the weights."""

    root: Vector
    coroot: Vector
    #: Q(alpha).
    norm: int
    #: n_alpha.
    period: int
    #: The root in the basis of simple roots.
    coordinates: Vector
    #: The coroot in the basis of simple coroots.
    marks: Vector

    @property
    def multiple(self) -> Vector:
        """The weight n_alpha alpha, a root of the dual group."""
        return tuple(self.period * x for x in self.root)

    def pairing(self, la: Sequence[int]) -> int:
        """Return the pairing of a weight with the coroot."""
        return dot(la, self.coroot)

    def level(self, la: Sequence[int]) -> int:
        """Return the pairing of la + rho with the coroot."""
        return dot(la, self.coroot) + sum(self.marks)

    def reflected(self, simple: Root) -> Root:
        """Return the image under the reflection in a simple root."""
        k, dual_k = -simple.pairing(self.root), -self.pairing(simple.root)
        return self._replace(
            root=move(self.root, simple.root, k),
            coroot=move(self.coroot, simple.coroot, dual_k),
            coordinates=move(self.coordinates, simple.coordinates, k),
            marks=move(self.marks, simple.marks, dual_k),
        )


def simple_roots(simple: Collection[Reflection]) -> list[Root]:
    """Return the first rows of the table."""
    pairs = zip(simple, unit_vectors(len(simple)), strict=True)
    return [Root(x.root, x.coroot, x.norm, x.period, unit, unit) for x, unit in pairs]


def positive_roots(simple: Iterable[Reflection]) -> tuple[Root, ...]:
    """Return the positive roots that some simple ones generate, those first and in order.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: from sage_metaplectic.roots.cover_datum import reflections
        sage: from sage_metaplectic.roots.root_table import positive_roots
        sage: table = positive_roots(reflections(MetaplecticCover("Sp4", 6)).values())
        sage: [(alpha.root, alpha.coroot, alpha.period) for alpha in table]
        [((1, -1), (1, -1), 3), ((0, 1), (0, 2), 6), ((1, 1), (1, 1), 3), ((1, 0), (2, 0), 6)]
    """
    return _positive_roots(tuple(simple))


@lru_cache(maxsize=256)
def _positive_roots(simple: tuple[Reflection, ...]) -> tuple[Root, ...]:
    """Reflect the simple roots upwards for as long as new roots appear."""
    roots = simple_roots(simple)
    columns = [tuple(beta.pairing(alpha.root) for beta in roots) for alpha in roots]
    labels = {alpha.coordinates: column for alpha, column in zip(roots, columns, strict=True)}
    for alpha in roots:
        own = labels[alpha.coordinates]
        for i, label in enumerate(own):
            if label < 0 and move(alpha.coordinates, roots[i].coordinates, -label) not in labels:
                roots.append(alpha.reflected(roots[i]))
                labels[roots[-1].coordinates] = move(own, columns[i], -label)
    return tuple(roots)
