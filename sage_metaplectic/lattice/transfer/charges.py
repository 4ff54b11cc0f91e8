"""The conservation laws of a chain of vertices, such as that of the number of paths."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from sage.sets.disjoint_set import DisjointSet

from ...kernel.chains import Chain, Charges
from ...kernel.table import Array

#: So many laws make one charge, as its digits in this base. More would make sectors slow to count.
_LAWS, _BASE = 3, 2**12


class Laws:
    """The linear equations for the charges. Edges at one place of one table share their unknowns.

    There is an unknown for each spin but the first, whose charge is 0.
    """

    def __init__(self, chain: Chain) -> None:
        self._chain, alike = chain, DisjointSet(len(chain.sizes))
        self._samples = {link.table: link for link in chain.links}
        for link in chain.links:
            sample = self._samples[link.table]
            for pair in zip(link.closed + link.opened, sample.closed + sample.opened, strict=True):
                alike.union(*pair)
        self._starts: dict[int, int] = {}
        self.unknowns = 0
        for edge in {edge for link in chain.links for edge in link.closed + link.opened}:
            if (root := alike.find(edge)) not in self._starts:
                self._starts[root] = self.unknowns
                self.unknowns += chain.sizes[edge] - 1
            self._starts[edge] = self._starts[root]

    def _charge(self, edge: int) -> Array:
        """Return the charge of each spin of an edge, as a row of coefficients of the unknowns."""
        rows = numpy.eye(self._chain.sizes[edge], self.unknowns, self._starts[edge] - 1, int)
        rows[0] = 0
        return rows

    def _equations(self) -> Array:
        """Return a square matrix whose kernel says that all rows of a table gain the same."""
        square = numpy.zeros((self.unknowns, self.unknowns), int)
        for number, link in self._samples.items():
            table = self._chain.tables[number]
            gains = numpy.zeros((len(table), self.unknowns), int)
            for k, edge in enumerate(link.closed + link.opened):
                gains += (-1 if k < len(link.closed) else 1) * self._charge(edge)[table[:, k]]
            square += (gains - gains[0]).T @ (gains - gains[0])
        return square

    def _charges(self, solution: Sequence[int]) -> Charges:
        """Return the charges for values of the unknowns, shifted so that each edge's least is 0."""
        found = [[0] * size for size in self._chain.sizes]
        for edge, start in self._starts.items():
            own = [0, *solution[start : start + self._chain.sizes[edge] - 1]]
            found[edge] = [x - min(own) for x in own]
        return found

    def finest(self) -> Charges:
        """Return charges that make the sectors small."""
        laws = matrix(QQ, self.unknowns, self._equations().tolist()).right_kernel_matrix().rows()
        small = [x for law in laws if (x := law * law.denominator()).norm(1) < _BASE**2]
        total = sum((_BASE**k * x for k, x in enumerate(small[:_LAWS])), vector(QQ, self.unknowns))
        return self._charges(list(map(int, total)))

    def extending(self, given: Mapping[int, Sequence[int]]) -> tuple[Charges, int] | None:
        """Return charges that are a multiple of the given ones on some edges, and the factor.

        On each of those edges the least charge must be 0. If there are none, it returns ``None``.
        """
        rows, sides = self._equations().tolist(), [0] * self.unknowns
        for edge in given.keys() & self._starts.keys():
            rows += self._charge(edge).tolist()
            sides += [x - given[edge][0] for x in given[edge]]
        try:
            solution = matrix(QQ, len(rows), self.unknowns, rows).solve_right(vector(QQ, sides))
        except ValueError:
            return None
        factor = int(solution.denominator())
        return self._charges([int(factor * x) for x in solution]), factor
