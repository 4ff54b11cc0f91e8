"""Writes the sum of all T_w applied to z^nu, for any weight nu, by those of dominant weights.

Call that sum W[nu]. It turns each T_i into v. Take la with a label m >= 0 at a node, and let nu
be its reflection in the wall through -rho. With p = n_i, k = floor(m / p) and
g = g(-Q(alpha) (m + 1)), the formula for T_i z^la then says

    g W[nu] = v W[la] - (1 - v) (W[la - p alpha] + ... + W[la - k p alpha]).

All weights on the right are higher than nu. For k > 1, subtracting the same relation for
la - p alpha leaves four terms. If p divides m + 1, then W[nu] = -W[la].
"""

from __future__ import annotations

from collections.abc import Iterable
from heapq import heappop, heappush
from operator import mul
from typing import TYPE_CHECKING, Any

from ...kernel import Exponents, Reflection
from ...roots import coxeter
from ...support.limits import require_memory

if TYPE_CHECKING:
    from ..cover import MetaplecticCover

_TERM_BYTES = 1500
_REMEDY = "Choose a weight nearer to the dominant ones, or call set_memory_budget()"


class Straightening:
    """The rule for one cover."""

    def __init__(self, cover: MetaplecticCover) -> None:
        self._ring, self._simple = cover.gauss_sum_ring(), cover.kernel_reflections().values()
        coroots = [coroot for _, coroot in coxeter.positive_roots(cover.root_datum())]
        self._two_rho = [sum(column) for column in zip(*coroots, strict=True)]

    def height(self, la: Exponents) -> int:
        """Return a number that grows with each positive root that is added."""
        return sum(map(mul, la, self._two_rho))

    def _relation(self, alpha: Reflection, nu: Exponents) -> list[tuple[Exponents, Any]]:
        """Write W[nu] by higher weights, given a simple root at which nu is negative."""
        la, p, v = alpha.dot(nu), alpha.period, self._ring.v()
        k, rest = divmod(-alpha.pairing(nu) - 1, p)
        if not rest:
            return [(la, -1)] if k else []
        require_memory(k // 2 * _TERM_BYTES, f"Straightening the weight {nu}", _REMEDY)
        ratio = self._ring.g(alpha.norm * rest)  # v / g
        terms = [(la, ratio)]
        if k:
            terms.append((alpha.move(la, -k * p), ratio - ratio / v))
        if k > 1:
            terms += [(alpha.move(nu, p), 1), (alpha.move(la, -p), -ratio / v)]
        return terms

    def __call__(self, terms: Iterable[tuple[Exponents, Any]]) -> dict[Exponents, Any]:
        """Return the coefficients of the dominant weights in the sum of c W[nu]."""
        total: dict[Exponents, Any] = {}
        waiting: list[tuple[int, Exponents, Reflection]] = []

        def add(nu: Exponents, c: Any) -> None:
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
                require_memory(len(total) * _TERM_BYTES, "Straightening these weights", _REMEDY)
        return {la: c for la, c in total.items() if c}
