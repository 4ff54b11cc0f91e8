"""R-vertices that are attached to caps: the fish and the caduceus."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple, Protocol

from sage.rings.ideal import Ideal_generic as Ideal
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...support.arguments import choice
from ..models.model import Model, read_model, row_kind
from ..renaming import variable
from ..spins import WeightTable
from ..transfer.contraction import contract
from ..weight_rings import Kind, variable_names, weight_ring
from .equation import require_exact
from .pairs import RowPair
from .polynomials import Fractions
from .solver import only_solution
from .strands import CADUCEUS, Turn, braid
from .unknowns import Unknowns, isolated, read_unknowns

_ROWS = ("upper", "lower")


class Caps(Protocol):
    """The weights of caps, their ring, and the names of the upper row's parameters."""

    def weight_table(self) -> WeightTable: ...

    def base_ring(self) -> Parent: ...

    def parameters(self) -> tuple[str, ...]: ...


class _Line(NamedTuple):
    """A row: 0 if it has the upper model and 1 if the lower, and the values of its parameters."""

    kind: int
    values: Sequence[RingElement]


class CappedRows:
    """Caps and the two rows that they join; the arguments are those of ``Caps.caduceus``."""

    def __init__(
        self,
        caps: Caps,
        models: tuple[Model, Model],
        lower_parameter: Any,
        side: Any,
        R: Callable[[Model, Model], Any] | None,
        top_spins: Any,
    ) -> None:
        self._rows = [row_kind(model) for model in map(read_model, models, _ROWS)]
        if R is not None and not callable(R):
            raise TypeError("R must be a function that gives the R-matrix of any two of the models")
        self._models, self._given, self._top_spins = models, R, top_spins
        self._on_right = choice(side, "side", ["left", "right"]) == "right"
        upper, lower = (row.parameters for row in self._rows)
        self._names = caps.parameters() or upper.spectral
        if not len(self._names) == len(upper.spectral) == len(lower.spectral):
            raise ValueError(
                f"the caps, upper and lower must have equally many spectral parameters, not "
                f"{len(self._names)}, {len(upper.spectral)} and {len(lower.spectral)}"
            )
        self._table = {
            tuple(
                row.read_horizontal(spin, f"the {name} spin of the cap {key!r}")
                for row, spin, name in zip(self._rows, key, _ROWS, strict=True)
            ): weight
            for key, weight in caps.weight_table().items()
        }
        self._turn = Turn(lower_parameter, "lower_parameter", self._names)
        self._rings = [caps.base_ring(), *self._turn.rings, upper.ring, lower.ring]
        self._placed = [*self._names, *upper.placed(), *lower.placed()]

    def _prepare(self, kinds: Iterable[tuple[int, int]], names: Sequence[str]) -> None:
        """Find the R-matrices for some pairs of rows, and a ring with these variables for all."""
        self._crossings: dict[tuple[int, int], WeightTable] = {}
        own, rings = list(self._placed), list(self._rings)
        for a, b in kinds:
            pair = RowPair(self._rows[a], self._rows[b], self._top_spins)
            if self._given:
                R = self._given(self._models[a], self._models[b])
            else:
                R = only_solution(pair, f"the rows {_ROWS[a]} and {_ROWS[b]}")
            ring, [self._crossings[a, b], *_] = pair.read(R)
            rings.append(ring)
            own += pair.row_variables() + pair.column_variables()
        others = [x for ring in rings for x in variable_names(ring) if x not in own]
        self._ring = weight_ring(rings, [*names, *others], Kind.LAURENT)
        require_exact(self._ring)
        self._fractions = Fractions(weight_ring(rings, [*names, *others, *own]), "attach R to caps")

    def _variables(self, names: Iterable[str]) -> list[RingElement]:
        """Return the fractions with these names."""
        return [variable(self._fractions.field, name) for name in names]

    def _below(self, upper: Sequence[RingElement]) -> Sequence[RingElement]:
        """Return the parameters of the row below one with these."""
        return self._turn(self._fractions, upper, self._rows[0].parameters.spectral)

    def _crossing(self, first: _Line, second: _Line) -> WeightTable:
        """Return the R-matrix of two lines, at their parameters."""
        values = {
            name: x
            for k, line in enumerate((first, second))
            for (_, name), x in zip(
                self._rows[line.kind].parameters.in_row(k), line.values, strict=True
            )
        }
        return self._fractions.at(self._crossings[first.kind, second.kind], values)

    def _braided(self, uppers: Sequence[Sequence[RingElement]], word: Sequence[int]) -> WeightTable:
        """Return the side that has caps with these upper parameters, behind some crossings."""
        lines = [line for z in uppers for line in (_Line(0, z), _Line(1, self._below(z)))]
        vertices, inner, outer = braid(word, lines, self._crossing, self._on_right)
        for k, z in enumerate(uppers):
            cap = self._fractions.at(self._table, dict(zip(self._names, z, strict=True)))
            vertices.append((cap, inner[2 * k : 2 * k + 2]))
        return contract(vertices, outer, self._fractions.field)

    def _caduceus_sides(self) -> tuple[WeightTable, WeightTable]:
        """Return two caps behind four crossings, and the two in the other order."""
        names = [[new for _, new in self._rows[0].parameters.in_row(k)] for k in (0, 1)]
        self._spectral = names[0] + names[1]
        self._prepare(product((0, 1), (0, 1)), self._spectral)
        x, y = map(self._variables, names)
        return self._braided([x, y], CADUCEUS), self._braided([y, x], ())

    def caduceus(self) -> RingElement | None:
        """Return the scalar by which four R-vertices swap two caps, or ``None``."""
        sides = self._caduceus_sides()
        scalar = self._fractions.ratio(*sides)
        return None if scalar is None else self._fractions.weight(scalar, self._ring)

    def conditions(self, given: Any) -> list[Ideal]:
        """Return the least prime ideals at whose general zero there is a caduceus."""
        return isolated(lambda: self._search(given), self._rings)

    def _search(self, given: Any) -> list[Ideal]:
        """Return these ideals, in this process."""
        sides, fractions = self._caduceus_sides(), self._fractions
        names = fractions.names_in(self._rings)
        poles = map(fractions.denominator, [self._table, *sides])
        chosen = read_unknowns(given, names, self._placed)
        unknowns = Unknowns(fractions, chosen, self._spectral, poles)
        left, right = map(fractions.cleared, sides)
        zero = fractions.polynomials.zero()
        pairs = [
            [unknowns.numbered(x.get(key, zero)) for x in (left, right)] for key in left | right
        ]

        def obstacles(prime: Ideal) -> list[list[MPolynomial]] | None:
            for a, b in pairs:
                if a not in prime and b not in prime:
                    minors = [a * d - b * c for c, d in pairs]
                    return [minors] if any(map(prime.reduce, minors)) else None
            return []

        return unknowns.conditions(obstacles, names)

    def fish(self) -> tuple[WeightTable, list[RingElement]]:
        """Return the weights of a cap with an R-vertex, and the variables of its upper row."""
        self._prepare([(0, 1) if self._on_right else (1, 0)], self._names)
        z = self._variables(self._names)
        self._turn.require_involution(z, self._below(self._below(z)))
        weights = self._braided([self._below(z)], [0])
        zero = {tuple(row.horizontal_spins[0] for row in self._rows[::-1]): self._ring.zero()}
        table = {key: self._fractions.weight(x, self._ring) for key, x in weights.items()}
        return table or zero, [variable(self._ring, name) for name in self._names]
