r"""The reflection equation, for a boundary K at which a line turns back.

Two lines fall towards a mirror with the parameters 1/x and 1/y, and rise from it with x and y::

    nw --.   .--------.   .-------- ne         nw ---------.   .--------.   .-- ne
          \ /          \ /                                  \ /          \ /
           R            R                =                   R            R
          / \          / \                                  / \          / \
    sw --'   '- K(x) -'   '- K(y) - se         sw - K(y) --'   '- K(x) -'   '-- se
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...support.report import Report, compare_sides
from ..models.parameters import stem
from ..models.tables import CROSSING_EDGES, compared_entries, read_table
from ..renaming import variable
from ..spins import WeightTable, read_spin
from ..transfer.contraction import contract
from ..weight_rings import variable_names, weight_ring
from .crossings import Crossing, on_lines
from .equation import Vertex, require_exact
from .polynomials import Fractions
from .strands import Turn

_Parameters = Sequence[RingElement]


class Reflection:
    """The equation for R, in fractions that also hold some ``rings`` and new ``constants``."""

    def __init__(
        self, R: Crossing, reflected: Any, rings: Sequence[Parent] = (), constants: int = 0
    ) -> None:
        self.spins, others = R.spins()
        if set(self.spins) != set(others):
            raise ValueError("for a reflection, R must have the same spins on both of its lines")
        if not any(R.values()):
            raise ValueError("for a reflection, R must have a weight that is not 0")
        ring, [self._R] = on_lines([(R, 1, 2)], 2)
        self.stems = R.parameters()
        self.lines = [[f"{z}{k}" for z in self.stems] for k in (1, 2)]
        self.spectral = [*self.stems, *self.lines[0], *self.lines[1]]
        self._turn = Turn(reflected, "reflected", self.stems)
        rings = [ring, *self._turn.rings, *rings]
        shared = [x for ring in rings for x in variable_names(ring) if x not in self.spectral]
        taken = set(map(stem, shared + self.spectral))
        prefix = next(x for k in count(1) if (x := "k" * k) not in taken)
        self.constants = [f"{prefix}{k}" for k in range(1, constants + 1)]
        self._rings, self._shared = rings, shared
        whole = self.ring(self.spectral + self.constants)
        require_exact(whole)
        self.fractions = Fractions(whole, "reflect R", over_integers=False)
        self.x, self.y = ([variable(self.fractions.field, z) for z in x] for x in self.lines)
        self._turn.require_involution(self.x, self.turned(self.turned(self.x)))

    def ring(self, names: Sequence[str]) -> Parent:
        """Return the ring of weights with these variables, and the constants of R."""
        return weight_ring(self._rings, [*names, *self._shared])

    def turned(self, z: _Parameters) -> _Parameters:
        """Return the parameters of a line on the other side of the mirror."""
        return self._turn(self.fractions, z)

    def at(self, K: WeightTable, z: _Parameters) -> WeightTable:
        """Return K at some parameters, without its denominator."""
        return self.fractions.cleared(self.fractions.at(K, dict(zip(self.stems, z, strict=True))))

    def networks(self, Kx: WeightTable, Ky: WeightTable, y: _Parameters) -> list[list[Vertex]]:
        """Return the two sides, in polynomials, each with K(x) as its first vertex."""

        def R(first: _Parameters, second: _Parameters) -> WeightTable:
            values = zip(self.lines[0] + self.lines[1], [*first, *second], strict=True)
            return self.fractions.cleared(self.fractions.at(self._R, dict(values)))

        x, falling_x, falling_y = self.x, self.turned(self.x), self.turned(y)
        A, B, C, D = R(falling_y, falling_x), R(x, falling_y), R(y, falling_x), R(x, y)
        # The normalization of R must not count, so one of its weights is divided out.
        key = min(filter(A.get, A), key=lambda key: len(set(key)), default=None)
        scalar = self.fractions.field(A[key] * B[key], C[key] * D[key]) if key else ZZ.one()
        left, right = (
            {spins: factor * weight for spins, weight in Ky.items()}
            for factor in (scalar.denominator(), scalar.numerator())
        )
        return [
            [
                (Kx, ("in", "out")),
                (A, ("sw", "nw", "over", "in")),
                (B, ("out", "over", "ne", "turn")),
                (left, ("turn", "se")),
            ],
            [
                (Kx, ("in", "out")),
                (right, ("sw", "turn")),
                (C, ("turn", "nw", "over", "in")),
                (D, ("out", "over", "ne", "se")),
            ],
        ]

    def sides(self, K: WeightTable) -> list[WeightTable]:
        """Return the partition functions of the two sides, by the spins (sw, nw, ne, se)."""
        networks = self.networks(self.at(K, self.x), self.at(K, self.y), self.y)
        return [contract(side, CROSSING_EDGES, self.fractions.polynomials) for side in networks]


def check_reflection(R: Crossing, K: Any, reflected: Any) -> Report:
    """Compare the two sides of the reflection equation, up to a scalar."""
    table = {
        tuple(read_spin(x, R.spins()[0], f"each spin of {key!r} in K") for x in key): weight
        for key, weight in read_table(K, "K", ("before", "after")).items()
    }
    equation = Reflection(R, reflected, [weight.parent() for weight in table.values()])
    fractions, indexed = equation.fractions, equation.lines[0] + equation.lines[1]
    if fractions.variables(table.values()).intersection(indexed):
        raise ValueError(f"K has one line; write it in {', '.join(equation.stems)}, with no index")
    ring, (left, right) = equation.ring(indexed), equation.sides(table)
    scalar = fractions.ratio(left, right) or 1
    cases = (
        (case, fractions.weight(a, ring), fractions.weight(scalar * b, ring))
        for case, a, b in compared_entries(left, right, CROSSING_EDGES)
    )
    return compare_sides("Reflection equation", cases)
