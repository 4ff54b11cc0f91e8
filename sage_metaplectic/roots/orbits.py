"""The Weyl group's action mu -> s_i mu + alpha_i on the functionals, on their residues.

Orbits are searched here, and not by Sage's ``RecursivelyEnumeratedSet``, so that one which outgrows
the memory budget is stopped.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import prod

from ..kernel import Reflection, sizes
from ..support.limits import memory_budget, require_memory
from . import coxeter
from .coxeter import Vector, dot
from .root_datum import RootDatum
from .root_table import Root, positive_roots
from .smith import CyclicFactor


class ShiftedAction:
    """The action on a quotient of the weight lattice, which is given by its cyclic factors."""

    def __init__(self, datum: RootDatum, factors: Sequence[CyclicFactor]) -> None:
        self._datum, self._factors = datum, factors
        self._orders = [factor.order for factor in factors]
        self._labels, self._roots = {}, {}
        for i, root in datum.simple_roots().items():
            self._labels[i] = [coxeter.pairing(datum, i, factor.generator) for factor in factors]
            self._roots[i] = [dot(factor.row, root) for factor in factors]

    def multiple(self, i: int, residues: Vector) -> int:
        """Return a k such that s_i moves this coset by k times alpha_i."""
        return 1 - dot(residues, self._labels[i])

    def reflect(self, i: int, residues: Vector) -> Vector:
        """Return the image under s_i."""
        k = self.multiple(i, residues)
        entries = zip(residues, self._roots[i], self._orders, strict=True)
        return tuple((x + k * a) % order for x, a, order in entries)

    def orbit(self, residues: Vector, nodes: Sequence[int]) -> list[Vector]:
        """Return the orbit under the reflections of some nodes."""
        size = sizes.orbit_member(len(self._orders))
        remedy = "Give fewer nodes as J, or raise the budget with set_memory_budget()"

        def require(count: int) -> None:
            what = f"An orbit of {count} or more Whittaker functionals"
            require_memory(count * size, what, remedy)

        if min(coxeter.order(self._datum, nodes), prod(self._orders)) * size > memory_budget():
            require(self.least_size(residues, nodes))
        members, seen = [residues], {residues}
        for member in members:
            for i in nodes:
                if (image := self.reflect(i, member)) not in seen:
                    seen.add(image)
                    members.append(image)
            require(len(members))
        return members

    def least_size(self, residues: Vector, nodes: Sequence[int]) -> int:
        """Bound the size of an orbit from below.

        In a stabilizer, the reflections generate a subgroup whose index is at most the determinant
        of the Cartan matrix.
        """
        D = self._datum
        roots, coroots = D.simple_roots(), D.simple_coroots()
        levi = RootDatum([roots[i] for i in nodes], [coroots[i] for i in nodes], D.dimension())
        positive = positive_roots(Reflection(roots[i], coroots[i], 1, 1) for i in nodes)
        generators = zip(*(factor.generator for factor in self._factors), strict=True)
        mu = [dot(residues, column) for column in generators]

        def fixes(alpha: Root) -> bool:
            k = sum(alpha.marks) - alpha.pairing(mu)
            return not any(k * dot(x.row, alpha.root) % x.order for x in self._factors)

        fixing = list(filter(fixes, positive))
        two_rho_dual = [sum(x) for x in zip(*(alpha.coroot for alpha in fixing), strict=True)]
        heights = [dot(alpha.root, two_rho_dual) // 2 for alpha in fixing]
        stabilizer = coxeter.order_from_heights(heights) * int(levi.cartan_matrix().det())
        return coxeter.order(D, nodes) // stabilizer


shifted_action = lru_cache(maxsize=64)(ShiftedAction)
