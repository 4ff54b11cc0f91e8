"""The elements of the canonical bases, from Kazhdan-Lusztig polynomials.

The orbit of la + rho under the affine Weyl group spans an antispherical module. Its variable is
-1/u, where u^2 = v, once each W[la] is rescaled to turn every Gauss sum into u. The scale is the
square root of the product of g(Q(beta) level) / u over the positive roots.
"""

from __future__ import annotations

from collections import Counter
from math import prod

from sage.modules.free_module_element import vector
from sage.structure.element import RingElement
from sage.structure.unique_representation import CachedRepresentation

from ...kernel import Exponents
from ...rings import GaussSumRing
from ...roots import coxeter
from ...roots.alcove import Alcove
from ...roots.cover_datum import CoverDatum, root_table
from ...roots.root_table import move
from .kazhdan_lusztig import KazhdanLusztigBasis, require_terms


class CanonicalExpansions(CachedRepresentation):
    """Writes the elements of G^+ or G^- by the W[mu], over the Gauss sum ring.

    The bases over all rings share one instance, and so its Kazhdan-Lusztig polynomials.
    """

    def __init__(self, cover: CoverDatum, sign: int) -> None:
        self._n, self._sign, self._roots = int(cover.degree()), sign, root_table(cover)
        self._ring, datum = GaussSumRing(self._n), cover.root_datum()
        nodes = datum.index_set()
        alcove = Alcove(cover, nodes)
        self._simple, self._ceilings = list(alcove.simple.values()), list(alcove.ceilings.values())
        # The root of each wall, and its sign as seen from inside the alcove.
        walls = [(x, 1) for x in self._simple] + [(x, -1) for x in self._ceilings]
        cartan = [[s * t * a.pairing(b.multiple) // a.period for b, t in walls] for a, s in walls]
        by_orbit = sorted(nodes, key=lambda i: -coxeter.order(datum, set(nodes) - {i}))
        weights = {
            i - 1: tuple(s * x.marks[i - 1] * self._n // x.period for x, s in walls)
            for i in by_orbit
        }
        self._basis = KazhdanLusztigBasis(cartan, self._n, weights, -sign)
        self._fundamental_weights = ~datum.cartan_matrix().T * datum.root_matrix()

    def _require_room(self, la: Exponents) -> None:
        """Refuse a weight by an estimate, from below, of the elements that it depends on."""
        if any(x.level(la) % x.period for x in self._simple):
            box = prod(x.level(la) // (2 * x.period) + 1 for x in self._simple)
            chain = max(x.level(la) // x.period for x in self._ceilings)
            if self._sign > 0:
                require_terms(max(box, chain) ** 2 // 4)
            else:
                require_terms(chain * len(self._roots))

    def _residues(self, la: Exponents) -> Counter[int]:
        """Count the positive roots by Q(beta) times their level, modulo n."""
        return Counter(x.norm * x.level(la) % self._n for x in self._roots)

    def _coefficient(self, polynomial: dict[int, int], change: Counter[int]) -> RingElement:
        """Return a polynomial in -u^sign, with the Gauss sums that a change of residues needs."""
        ring, n = self._ring, self._n
        residues = {min(a, n - a) for a in change if 2 * a % n}
        powers = {a: (change[a] - change[n - a]) // 2 for a in residues}
        terms = []
        for power, c in polynomial.items():
            half, odd = divmod(self._sign * power - sum(powers.values()), 2)
            term = (-c if power % 2 else c) * ring.v() ** half
            terms.append(term * ring.g(n // 2) if odd else term)
        return ring.sum(terms) * ring.prod(ring.g(a) ** e for a, e in powers.items())

    def __call__(self, la: Exponents) -> dict[Exponents, RingElement]:
        """Return the coefficients of the element of a dominant weight."""
        self._require_room(la)
        n, own, result = self._n, self._residues(la), {}
        point = [x.level(la) * n // x.period for x in self._simple]
        point += [n - x.level(la) * n // x.period for x in self._ceilings]
        for image, polynomial in self._basis(point):
            labels = [(image[i] - point[i]) * x.period // n for i, x in enumerate(self._simple)]
            mu = move(la, list(map(int, vector(labels) * self._fundamental_weights)))
            change = self._residues(mu)
            change.subtract(own)
            result[mu] = self._coefficient(polynomial, change)
        return result
