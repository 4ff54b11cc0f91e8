"""The points of an orbit at which the steps of a plan are needed; see ``point_recursion.py``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy

from ..kernel import Exponents, sizes
from ..kernel.point_programs import Indices, Monomials, Roots
from ..support.limits import require_memory
from .orbits import REMEDY, RootSystem, positions
from .plans import Stage


class Kind(NamedTuple):
    """A row of the table of coefficients, as a function of x.

    ``"monomial"``: x^-m, for the label m of the weight at the simple root numbered ``argument``.
    ``"own"``: the coefficient of f(z) in T, or with the argument 1 that in v / T.
    ``"staying"`` and ``"moving"``: the two coefficients of B, for m mod p and for -Q (m + 1).
    ``"both"``: their sum, where p divides m + 1. ``"factor"``: c.
    """

    name: str
    argument: int = 0


class Link(NamedTuple):
    """An update before the cosets are known; B at the simple root ``letter`` has no ``kind``."""

    source: int
    roots: Roots
    places: Indices
    kind: Kind | None = None
    letter: int = 0


class Walk:
    """The points at which each register is needed, and the links that lead into each but the first.

    The letters of the stages number the simple roots from 0. A sum over ``summed`` came before.
    """

    def __init__(self, roots: RootSystem, stages: Sequence[Stage], summed: range) -> None:
        self.roots, self.orbit, self._bytes = roots, roots.points(), 0
        self.links: list[list[Link]] = []
        self.leaves = numpy.zeros(1, numpy.int32)
        first = sum(len(stage.steps) + stage.summed for stage in stages)
        for k, stage in reversed(list(enumerate(stages))):
            first -= len(stage.steps) + stage.summed
            nodes = {*summed, *(x.steps[0].letter for x in stages[: k + 1] if x.summed)}
            self.links[:0] = self._stage(stage, first, nodes)
        origins = self.orbit.origins
        self.monomials = Monomials(
            numpy.concatenate([parents for _, parents in origins]),
            numpy.concatenate([numpy.full(len(x), i, numpy.uint16) for i, x in origins]),
            numpy.concatenate([self._simple_images(i, x)[0] for i, x in origins]),
        )

    def _simple_images(self, i: int, points: Indices) -> Roots:
        """Return the images of a simple root at some points."""
        return self.roots.images(self.orbit.states[points], [self.roots.positive[i]])

    def _stage(self, stage: Stage, first: int, nodes: set[int]) -> list[list[Link]]:
        """Return the links of a stage whose input is register ``first``, and move the leaves."""
        wanted, count = self.leaves, len(stage.steps)
        needs = [[wanted] if stage.summed or k == count else [] for k in range(count + 1)]
        needed, reflected = {}, {}
        for k, step in reversed(list(enumerate(stage.steps, 1))):
            needed[k] = self.orbit.union(needs.pop())
            self._bytes += sizes.LINK * len(needed[k])
            require_memory(self._bytes, "The program for this value at a point", REMEDY)
            reflected[k] = self.orbit.images(step.letter, needed[k])
            needs[step.source] += [reflected[k]] if stage.summed else [reflected[k], needed[k]]
        self.leaves = needed[0] = self.orbit.union(needs.pop())

        links = []
        for k, (source, letter, inverse) in enumerate(stage.steps, 1):
            roots = self._simple_images(letter, needed[k])
            places = positions(needed[source], reflected.pop(k))
            links.append([Link(first + source, roots, places, letter=letter)])
            if not stage.summed:
                places = positions(needed[source], needed[k])
                links[-1].append(Link(first + source, roots, places, Kind("own", inverse)))
        if stage.summed:
            states, links = self.orbit.states[wanted], [*links, []]
            for k, factors in enumerate(self._factors(stage, nodes)):
                roots, places = self.roots.images(states, factors), positions(needed[k], wanted)
                links[-1].append(Link(first + k, roots, places, Kind("factor")))
        return links

    def _factors(self, stage: Stage, nodes: set[int]) -> list[list[Exponents]]:
        """Return for each representative u the positive u beta, over the link's new roots beta."""
        new, simple = stage.steps[0].letter, self.roots.positive
        others = [i for i in range(len(self.roots.simple)) if i not in nodes]
        factors = [[x for x in self.roots.positive if x[new] and not any(x[i] for i in others)]]
        for source, i, _ in stage.steps:
            factors.append([self.roots.reflect(i, x) for x in factors[source] if x != simple[i]])
        return factors
