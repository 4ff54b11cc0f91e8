r"""The reflection equation, for a boundary K at which a line turns back.

Two lines fall towards a mirror with the parameters 1/x and 1/y, and rise from it with x and y::

    nw --.   .--------.   .-------- ne         nw ---------.   .--------.   .-- ne
          \ /          \ /                                  \ /          \ /
           R            R                =                   R            R
          / \          / \                                  / \          / \
    sw --'   '- K(x) -'   '- K(y) - se         sw - K(y) --'   '- K(x) -'   '-- se

To find all K, its entries at one point are taken as unknowns. With these, the equation is linear in
K(x). Where that has a solution, the search asks whether it solves the equation at all points. The
families are then written in coefficients of their own, so that no trace of the point remains.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations, product
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.ideal import Ideal_generic as Ideal
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.parent import Parent

from ...rings.conversion import variable
from ...support.report import Report, compare_sides
from ..models.tables import CROSSING_EDGES, compared_entries
from ..spins import WeightTable
from ..transfer.contraction import contract
from .crossings import Crossing, on_lines, with_spins
from .elimination import mapped
from .equation import RememberedSums, Vertex
from .polynomials import by_monomials
from .strands import Turn, Values
from .unknowns import Unknowns, isolated


class _Reflection(Turn):
    """The equation for R, in fractions that also hold some ``rings`` and new ``constants``."""

    def __init__(
        self, R: Crossing, reflected: Any, rings: Sequence[Parent] = (), constants: int = 0
    ) -> None:
        if set(R.spins()[0]) != set(R.spins()[1]):
            raise ValueError("for a reflection, R must have the same spins on both of its lines")
        if not any(R.values()):
            raise ValueError("for a reflection, R must have a weight that is not 0")
        ring, [self._R] = on_lines([(R, 1, 2)], 2)
        self.stems = R.parameters()
        self.indexed = [f"{z}{k}" for k in (1, 2) for z in self.stems]
        spectral = [*self.stems, *self.indexed]
        super().__init__(reflected, "reflected", [self.stems], [ring, *rings], spectral, constants)
        self._x, self._y = (self.variables(f"{z}{k}" for z in self.stems) for k in (1, 2))
        self.require_involution(self._x)

    def _networks(
        self, Kx: WeightTable, x: Values, Ky: WeightTable, y: Values
    ) -> list[list[Vertex]]:
        """Return the two sides, in polynomials, each with K(x) as its first vertex."""

        def R(first: Values, second: Values) -> WeightTable:
            values = dict(zip(self.indexed, [*first, *second], strict=True))
            return self.fractions.cleared(self.fractions.at(self._R, values))

        falling_x, falling_y = self.turned(x), self.turned(y)
        A, B, C, D = R(falling_y, falling_x), R(x, falling_y), R(y, falling_x), R(x, y)
        # The normalization of R must not count, so one of its weights is divided out.
        key = min(filter(A.get, A), key=lambda key: len(set(key)), default=None)
        scalar = self.fractions.field(A[key] * B[key] / (C[key] * D[key]) if key else 1)
        last, first = (
            {spins: factor * weight for spins, weight in Ky.items()}
            for factor in (scalar.denominator(), scalar.numerator())
        )
        left: list[Vertex] = [(A, ("sw", "nw", "over", "in")), (B, ("out", "over", "ne", "turn"))]
        right: list[Vertex] = [(C, ("turn", "nw", "over", "in")), (D, ("out", "over", "ne", "se"))]
        return [
            [(Kx, ("in", "out")), *left, (last, ("turn", "se"))],
            [(Kx, ("in", "out")), (first, ("sw", "turn")), *right],
        ]

    def sides(self, K: WeightTable) -> list[WeightTable]:
        """Return the partition functions of the two sides, by the spins (sw, nw, ne, se)."""
        Kx, Ky = (self.fractions.cleared(self.at(K, z)) for z in (self._x, self._y))
        networks = self._networks(Kx, self._x, Ky, self._y)
        return [contract(side, CROSSING_EDGES, self.fractions.ring) for side in networks]


def check_reflection(R: Crossing, K: Any, reflected: Any) -> Report:
    """Compare the two sides of the reflection equation, up to a scalar."""
    table = with_spins(K, "K", ("before", "after"), [R.spins()[0]] * 2)
    equation = _Reflection(R, reflected, [weight.parent() for weight in table.values()])
    fractions, ring = equation.fractions, equation.ring(equation.indexed)
    if fractions.variables(table.values()).intersection(equation.indexed):
        raise ValueError(f"K has one line; write it in {', '.join(equation.stems)}, with no index")
    left, right = equation.sides(table)
    scalar = fractions.ratio(left, right) or 1
    cases = (
        (case, fractions.weight(a, ring), fractions.weight(scalar * b, ring))
        for case, a, b in compared_entries(left, right, CROSSING_EDGES)
    )
    return compare_sides("Reflection equation", cases)


def solve_reflection(R: Crossing, reflected: Any) -> list[WeightTable]:
    """Return the families of invertible solutions."""
    keys, (ring, _) = list(product(R.spins()[0], repeat=2)), on_lines([(R, 1, 2)], 0)
    families = isolated(lambda: _Solver(R, reflected).families(), [ring])
    return [{keys[k]: weight for k, weight in K.items()} for K in families]


class _Solver(_Reflection):
    """The search for all solutions of the equation for R."""

    def __init__(self, R: Crossing, reflected: Any) -> None:
        self._keys = keys = list(product(R.spins()[0], repeat=2))
        size, count = len(keys), len(R.parameters())
        super().__init__(R, reflected, (), 2 * size + count)
        fractions = self.fractions
        constants = [variable(fractions.ring, name) for name in self.constants]
        self._new, self._entries = constants[:size], constants[size : 2 * size]
        self._at_point = dict(zip(keys, self._entries, strict=True))
        if fractions.ring.characteristic():  # A finite field may have no general point.
            self._point = list(map(fractions, constants[2 * size :]))
        else:
            self._point = [fractions.field(1009 + 4 * k) for k in range(count)]
        inverse: WeightTable = {(): ~matrix(len(R.spins()[0]), self._entries).det()}
        self._unknowns = Unknowns(fractions, map(str, self._entries), self.spectral, [inverse])
        self._is_constant = fractions.variables(R.values()).isdisjoint(self.spectral)
        numbers, z = {key: k for k, key in enumerate(keys)}, self.variables(self.stems)
        networks = self._networks(numbers, z, self._at_point, self._point)
        forms = RememberedSums().linear_forms(networks, CROSSING_EDGES)
        self._forms = mapped(forms, self._unknowns.numbered)  # the equations for K(z)
        self._found: list[WeightTable] = []

    def families(self) -> list[dict[int, MPolynomial]]:
        """Return the solutions, with numbers for the keys, since a user's spins may not pickle."""
        self._unknowns.search(self._obstacles)
        return [{self._keys.index(key): x for key, x in K.items()} for K in self._found]

    def _obstacles(self, prime: Ideal) -> Iterable[list[MPolynomial]] | None:
        """Return what must vanish too for a solution, unless the general zero has one."""
        unknowns, K = self._unknowns, self._at_point
        if not self._is_constant:
            basis = unknowns.kernel(self._forms, len(K), prime)
            if not basis:
                return self._rank_drops(prime, 0)
            if len(basis) > 1:
                raise ValueError(
                    "for this R, the value of K at one point does not determine it, so there may "
                    "be free functions in K; check a guess with check_reflection"
                )
            K = {self._keys[k]: unknowns.named(basis[0][k]) for k in sorted(basis[0])}
        there = self.fractions.cleared(self.at(K, self._point))
        pairs = [(there.get(key, 0), x) for key, x in self._at_point.items()]
        defects = [unknowns.numbered(a * d - b * c) for (a, b), (c, d) in combinations(pairs, 2)]
        if not any(map(prime.reduce, defects)):  # K has the unknown value at the point.
            if (family := self._family(K, prime)) and not self._defects(family):
                self._found.append(self._as_weights(family))
                return None
            defects = list(map(unknowns.numbered, self._defects(K)))
        if not any(map(prime.reduce, defects)):
            raise ValueError(
                "a family of solutions needs a root that the weights lack; write a constant as a "
                "square, or take the weights over a number field such as QuadraticField(-1)"
            )
        return [defects] if self._is_constant else [defects, *self._rank_drops(prime, 1)]

    def _rank_drops(self, prime: Ideal, dimension: int) -> Iterable[list[MPolynomial]]:
        """Return lists of polynomials, of which one vanishes where K(z) gains a dimension.

        It then gains one at z = 3 too, and that is far easier to tell.
        """
        unknowns = self._unknowns
        values = dict.fromkeys(map(unknowns.numbered, self.variables(self.stems)), 3)
        forms = mapped(self._forms, lambda f: unknowns.ring(f.subs(values)))
        is_general = len(unknowns.kernel(forms, len(self._keys), prime)) == dimension
        return unknowns.rank_drops(forms if is_general else self._forms, prime)

    def _defects(self, K: WeightTable) -> list[MPolynomial]:
        """Return the differences of the two sides that are not zero."""
        left, right = self.sides(K)
        differences = (left.get(key, 0) - right.get(key, 0) for key in {**left, **right})
        return [f for f in differences if not self.fractions.vanishes(f)]

    def _family(self, K: WeightTable, prime: Ideal) -> WeightTable | None:
        """Return K at the general zero of an ideal, if that has rational parameters.

        These are new constants, whose ratios are those of some of the coefficients of K.
        """
        if (steps := self._unknowns.parametrization(prime)) is None:
            return None
        K, (unit, *others) = self.fractions.primitive(K), self._new
        for x, f in steps:
            K = self._solved(K, x, f)
        for constant in others:
            parts = [by_monomials(f, self.stems) for f in K.values()]
            first, *rest = (part[e] for part in parts for e in sorted(part))
            ratios = (self.fractions.field(c, first) for c in rest)
            equations = (x.numerator() * unit - x.denominator() * constant for x in ratios)
            if choices := [(x, f) for f in equations for x in self._entries if f.degree(x) == 1]:
                K = self._solved(K, *min(choices, key=lambda choice: choice[1].degree()))
        return K

    def _solved(self, K: WeightTable, x: MPolynomial, f: MPolynomial) -> WeightTable:
        """Return K without a variable, for which f = 0 is a linear equation."""
        root = x - self.fractions.field(f, f.derivative(x))
        return self.fractions.primitive(self.fractions.at(K, {str(x): root}))

    def _as_weights(self, K: WeightTable) -> WeightTable:
        """Return a family as weights, with its constants numbered from 1."""
        used = filter(self.fractions.variables(K.values()).__contains__, self.constants)
        names = dict(zip(used, self.constants, strict=False))
        ring, table = self.ring([*self.stems, *names.values()]), self.fractions.at(K, names)
        return {key: self.fractions.weight(x, ring) for key, x in table.items()}
