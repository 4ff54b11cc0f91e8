"""The Whittaker dimensions of the constituents of an exceptional principal series, exactly.

Write the Satake parameter as a central element zeta of the dual group times a power of v. At
that point a simple scattering matrix vanishes on a functional that lies on a wall, and has rank
1 on a pair. So the representation that is induced from the theta representation of the Levi
subgroup of J has one functional for each *good* orbit of W_J: one that meets no wall, and in
which zeta is 1 on each w mu - mu that lies in the metaplectic lattice.

That representation has the constituents S that contain J, once each, and taking Whittaker
functionals is exact. Inclusion and exclusion gives each constituent. No matrix is built.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, islice, product
from math import comb, lcm, prod

from sage.arith.misc import euler_phi, moebius
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from ...kernel import Exponents
from ...roots import coxeter
from ...roots.alcove import Alcove
from ...roots.cover_datum import CoverDatum, reflections
from ...roots.coxeter import Word
from ...roots.functional import WhittakerFunctional
from ...roots.orbits import shifted_action

#: The most steps, of about a microsecond each, that one dimension may take.
_MOST_STEPS = 6 * 10**6

#: What a set of nodes and a translation count for.
_SUBSET_STEPS, _TRANSLATION_STEPS = 800, 200

#: Cyclic groups, each as its order and a generator times that order.
Torsion = list[tuple[int, Exponents]]


def torsion(rows: Sequence[Sequence[int]]) -> Torsion:
    """Return the rational combinations of independent rows that are integral, modulo integers."""
    if not rows:
        return []
    diagonal, left, _ = matrix(ZZ, rows).smith_form()
    pairs = zip(map(int, diagonal.diagonal()), left.rows(), strict=True)
    return [(order, tuple(int(x) % order for x in row)) for order, row in pairs if order > 1]


def translations(cover: CoverDatum, nodes: Word) -> Iterator[dict[int, Fraction]]:
    """Yield the metaplectic lattice in the span of some roots, modulo their n_i alpha_i.

    Each weight is given by its coefficients in these.
    """
    roots = cover.dual_group().simple_roots()
    factors = torsion([roots[i] for i in nodes])
    for multiples in product(*(range(order) for order, _ in factors)):
        terms = list(zip(multiples, factors, strict=True))
        yield {
            i: sum((Fraction(m * row[k], order) for m, (order, row) in terms), Fraction()) % 1
            for k, i in enumerate(nodes)
        }


def as_weight(cover: CoverDatum, translation: Mapping[int, Fraction]) -> Exponents:
    """Return the coordinates of one of the :func:`translations`."""
    simple = reflections(cover)
    terms = [(c * simple[i].period, simple[i].root) for i, c in translation.items() if c]
    coordinates = range(cover.root_datum().dimension())
    return tuple(int(sum(c * root[k] for c, root in terms)) for k in coordinates)


class Counting:
    """One computation of a dimension, for the zeta that is exp(2 pi i turns[i]) on n_i alpha_i."""

    def __init__(self, cover: CoverDatum, turns: Mapping[int, int]) -> None:
        self._cover, self._turns, self._steps = cover, turns, 0
        self._datum, self._simple = cover.root_datum(), reflections(cover)
        self._action = shifted_action(self._datum, cover.whittaker_functionals()._factors)

    def _spend(self, steps: int) -> None:
        """Refuse to go on, if that takes too long."""
        self._steps += steps
        if self._steps > _MOST_STEPS:
            raise ValueError(
                f"this dimension is out of reach: it takes more than {_MOST_STEPS} steps. "
                "Give more nodes in S, or choose a smaller group or degree."
            )

    def dimension(self, S: Word, functional: WhittakerFunctional | None = None) -> int:
        """Return the dimension of a constituent, or its part in the orbit of a functional."""
        others = [i for i in self._datum.index_set() if i not in S]
        self._spend(_SUBSET_STEPS << len(others))
        orbit = None
        if functional is not None:
            action, nodes = self._action, self._datum.index_set()
            steps, least = len(nodes) << len(others), action.least_size(functional._residues, nodes)
            self._spend(least * steps)
            orbit = action.orbit(functional._residues, nodes)
            self._spend((len(orbit) - least) * steps)
        total = 0
        for k in range(len(others) + 1):
            for more in combinations(others, k):
                J = tuple(sorted(S + more))
                total += (-1) ** k * (self._count(J) if orbit is None else self._walk(J, orbit))
        return total

    def _walk(self, J: Word, members: list[Exponents]) -> int:
        """Count the good orbits of W_J among some functionals, by walking through each."""
        action, n = self._action, int(self._cover.degree())
        phases: dict[Exponents, int] = {}  # of zeta on the way from the start, in n-ths of a turn
        count = 0
        for start in members:
            if start in phases:
                continue
            orbit, is_good, phases[start] = [start], True, 0
            for mu, i in ((mu, i) for mu in orbit for i in J):
                k, p = action.multiple(i, mu), self._simple[i].period
                image, phase = action.reflect(i, mu), (phases[mu] + k * self._turns[i] * n // p) % n
                if image not in phases:
                    phases[image] = phase
                    orbit.append(image)
                is_good = is_good and k % p != 0 and phases[image] == phase
            count += is_good
        return count

    def _count(self, J: Word) -> int:
        """Count the good orbits of W_J among all functionals, without listing any.

        Off the walls, the labels of a functional fold to one point inside the alcove, and its
        stabilizer is that of the point in the finite group of :func:`translations`. So sum zeta
        times the number of fixed points over that group. A generator of the same cyclic subgroup
        has the same fixed points, so zeta may be replaced by the mean of its conjugates.
        """
        alcove = Alcove(self._cover, J)
        if not alcove.is_inside((0,) * self._datum.dimension()):
            return 0
        conditions = torsion([self._simple[i].coroot for i in J])  # on the labels of a weight
        total = Fraction()
        group = list(islice(translations(self._cover, J), _MOST_STEPS // _TRANSLATION_STEPS + 1))
        self._spend(len(group) * (_TRANSLATION_STEPS + len(J) ** 3 // 10))
        for translation in group:
            order = sum(c * self._turns[i] for i, c in translation.items()).denominator
            mean = Fraction(int(moebius(order)), int(euler_phi(order)))
            if mean:
                vertex, _ = alcove.fold(as_weight(self._cover, translation), shifted=False)
                total += mean * self._fixed_points(J, alcove, vertex, conditions)
        cartan = [[self._simple[i].pairing(self._simple[j].root) for j in J] for i in J]
        volume = int(matrix(ZZ, cartan).det()) * prod(self._simple[i].period for i in J)
        size = int(self._cover.whittaker_functionals().cardinality())
        return int(total * size * prod(order for order, _ in conditions) / volume)

    def _fixed_points(self, J: Word, alcove: Alcove, vertex: Exponents, conditions: Torsion) -> int:
        """Count the labels inside the alcove that its symmetry from 0 to ``vertex`` fixes.

        The symmetry permutes the walls, and a fixed point is equally far from those of a cycle.
        """
        orders = [order for order, _ in conditions]
        counts = Counter([(0,) * len(orders)])
        for piece, ceiling in alcove.ceilings.items():
            walls = {
                self._simple[i].root: (
                    ceiling.marks[i - 1],
                    [row[J.index(i)] for _, row in conditions],
                )
                for i in piece
            }
            walls[tuple(-a for a in ceiling.root)] = (1, [0] * len(orders))
            face = [i for i in piece if not self._simple[i].pairing(vertex)]
            word: Word = ()
            if len(face) < len(piece):
                word = coxeter.long_word(self._datum, face) + coxeter.long_word(self._datum, piece)
            cycles = []
            while walls:
                root, cycle = next(iter(walls)), []
                while root in walls:
                    cycle.append(walls.pop(root))
                    root = coxeter.act(self._datum, word, root)
                marks, residues = zip(*cycle, strict=True)
                cycles.append((sum(marks), [sum(x) for x in zip(*residues, strict=True)]))
            room = ceiling.period - sum(mark for mark, _ in cycles)
            counts = self._partitions(counts, cycles, room, orders)
        return counts[(0,) * len(orders)]

    def _partitions(
        self,
        counts: Counter[Exponents],
        cycles: list[tuple[int, list[int]]],
        room: int,
        orders: list[int],
    ) -> Counter[Exponents]:
        """Give each cycle a label, so that the marks times the labels add up to ``room``.

        Count the ways by their residues, which add to those in ``counts``. Only the labels below
        a common period are tried; a binomial coefficient shares out the whole periods.
        """
        period = lcm(*(mark for mark, _ in cycles)) * lcm(*orders)
        table = Counter({(0, residues): count for residues, count in counts.items()})
        for mark, step in cycles:
            self._spend(len(table) * (min(period, room) // mark + 1))
            previous, table = table, Counter()
            for (used, residues), count in previous.items():
                for total in range(used, min(used + period, room + 1), mark):
                    table[total, residues] += count
                    if orders:
                        residues = tuple(
                            (x + a) % m for x, a, m in zip(residues, step, orders, strict=True)
                        )
        result: Counter[Exponents] = Counter()
        for (used, residues), count in table.items():
            periods, rest = divmod(room - used, period)
            if not rest:
                result[residues] += count * comb(periods + len(cycles) - 1, periods)
        return result
