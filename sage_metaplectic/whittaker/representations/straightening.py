"""Writes the sum of all T_w applied to z^nu, for any weight nu, by those of dominant weights.

Call that sum W[nu]. It turns each T_i into v, and the formula for T_i z^la gives a rule like that
of q-wedges. Let nu have a negative label at a node, and let la be its reflection in the wall
through -rho. With p = n_i, let r be the label of la + rho modulo p, and g = g(Q(alpha) r).
If r = 0 then W[nu] = -W[la]. Otherwise

    W[nu] = g W[la] + (v - 1) (W[la - r alpha] + g W[la - p alpha])
                    + (v - 1) v (W[la - (r + p) alpha] + g W[la - 2 p alpha]) + ...,

with those weights whose label is not negative. All of them are higher than nu.
"""

from __future__ import annotations

from collections.abc import Iterable
from heapq import heappop, heappush

from sage.structure.element import RingElement

from ...kernel import Exponents, Reflection, sizes
from ...rings import GaussSumRing
from ...roots.cover_datum import CoverDatum, reflections, root_table
from ...roots.coxeter import dot
from ...support.limits import require_memory

_REMEDY = "Choose a weight nearer to the dominant ones, or call set_memory_budget()"


class Straightening:
    """The rule for one cover."""

    def __init__(self, cover: CoverDatum) -> None:
        self._ring, self._simple = GaussSumRing(cover.degree()), reflections(cover).values()
        coroots = [alpha.coroot for alpha in root_table(cover)]
        self._two_rho = [sum(column) for column in zip(*coroots, strict=True)]

    def height(self, la: Exponents) -> int:
        """Return a number that grows with each positive root that is added."""
        return dot(la, self._two_rho)

    def bar(self, la: Exponents) -> tuple[Exponents, RingElement]:
        """Return the weight nu and the unit c for which bar takes W[la] to c W[nu]."""
        unit = self._ring.one()
        while alpha := next((x for x in self._simple if x.pairing(la) >= 0), None):
            level = alpha.pairing(la) + 1
            unit *= self._ring.g(alpha.norm * level) if level % alpha.period else -1
            la = alpha.dot(la)
        return la, ~unit

    def _relation(self, alpha: Reflection, nu: Exponents) -> list[tuple[Exponents, RingElement]]:
        """Write W[nu] by higher weights, given a simple root at which nu is negative."""
        la, p, v = alpha.dot(nu), alpha.period, self._ring.v()
        k, rest = divmod(-alpha.pairing(nu) - 1, p)
        if not rest:
            return [(la, -1)] if k else []
        require_memory(k * sizes.STRAIGHTENED_TERM, f"Straightening the weight {nu}", _REMEDY)
        g = self._ring.g(alpha.norm * rest)
        terms, c = [(la, g)], v - 1
        for j in range(k):
            if j % 2:
                terms.append((alpha.move(la, -(j + 1) // 2 * p), c * g))
                c *= v
            else:
                terms.append((alpha.move(la, -rest - j // 2 * p), c))
        return terms

    def __call__(
        self, terms: Iterable[tuple[Exponents, RingElement]]
    ) -> dict[Exponents, RingElement]:
        """Return the coefficients of the dominant weights in the sum of c W[nu]."""
        total: dict[Exponents, RingElement] = {}
        waiting: list[tuple[int, Exponents, Reflection]] = []

        def add(nu: Exponents, c: RingElement) -> None:
            if nu in total:
                total[nu] += c
                return
            total[nu] = c
            for alpha in self._simple:
                if alpha.pairing(nu) < 0:
                    heappush(waiting, (self.height(nu), nu, alpha))
                    return

        for nu, c in terms:
            add(nu, c)
        while waiting:  # the lowest first, so that no weight comes back
            _, nu, alpha = heappop(waiting)
            if c := total.pop(nu):
                for mu, factor in self._relation(alpha, nu):
                    add(mu, factor * c)
                require_memory(
                    len(total) * sizes.STRAIGHTENED_TERM, "Straightening these weights", _REMEDY
                )
        return {la: c for la, c in total.items() if c}
