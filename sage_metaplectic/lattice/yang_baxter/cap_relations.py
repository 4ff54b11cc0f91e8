"""R-vertices that are attached to caps: the fish and the caduceus."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any, Protocol

from sage.rings.ideal import Ideal_generic as Ideal
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings.conversion import variable
from ...rings.sage_rings import Kind
from ...support.arguments import choice
from ..models.model import read_model, row_kind
from ..spins import WeightTable
from ..transfer.contraction import contract
from .crossings import with_spins
from .pairs import RowPair
from .solver import only_solution
from .strands import CADUCEUS, Turn, Values, braid
from .unknowns import Unknowns, isolated, read_unknowns

_ROWS = ("upper", "lower")

#: A row: 0 if it has the upper model and 1 if the lower, and the values of its parameters.
_Line = tuple[int, Values]


class Caps(Protocol):
    """Caps, with their weights, their ring, and the names of the upper row's parameters."""

    def weight_table(self) -> WeightTable: ...

    def base_ring(self) -> Parent: ...

    def parameters(self) -> tuple[str, ...]: ...


class CappedRows:
    """Caps and the two rows that they join; the arguments are those of ``Caps.caduceus``."""

    def __init__(
        self, caps: Caps, models: Any, lower_parameter: Any, side: Any, R: Any, top_spins: Any
    ) -> None:
        self._rows = [row_kind(model) for model in map(read_model, models, _ROWS)]
        if R is not None and not callable(R):
            raise TypeError("R must be a function that gives the R-matrix of any two of the models")
        self._models, self._R = models, R
        self._lower_parameter, self._top_spins = lower_parameter, top_spins
        self._on_right = choice(side, "side", ["left", "right"]) == "right"
        upper, lower = (row.parameters for row in self._rows)
        self._names = caps.parameters() or upper.spectral
        if not len(self._names) == len(upper.spectral) == len(lower.spectral):
            raise ValueError(
                f"the caps, upper and lower must have equally many spectral parameters, not "
                f"{len(self._names)}, {len(upper.spectral)} and {len(lower.spectral)}"
            )
        spins = [row.horizontal_spins for row in self._rows]
        self._table = with_spins(caps.weight_table(), "the caps", _ROWS, spins)
        self._rings = [caps.base_ring(), upper.ring, lower.ring]
        self._placed = [*self._names, *upper.placed(), *lower.placed()]
        self._first, self._second = ([x for _, x in upper.in_row(k)] for k in (0, 1))

    def _prepare(self, kinds: Iterable[tuple[int, int]]) -> Turn:
        """Find the R-matrices for some pairs of rows, and return the turn that they meet."""
        self._crossings: dict[tuple[int, int], tuple[WeightTable, list[str]]] = {}
        rings, spectral = list(self._rings), self._first + self._second + self._placed
        for a, b in kinds:
            pair = RowPair(self._rows[a], self._rows[b], self._top_spins)
            if self._R:
                R = self._R(self._models[a], self._models[b])
            else:
                R = only_solution(pair, f"the rows {_ROWS[a]} and {_ROWS[b]}")
            ring, [table, *_] = pair.read(R)
            self._crossings[a, b] = table, pair.row_variables()
            rings.append(ring)
            spectral += pair.variables()
        spellings = self._rows[0].parameters.spectral, self._names
        turn = Turn(self._lower_parameter, "lower_parameter", spellings, rings, spectral)
        used = turn.fractions.variables(self._table.values()).intersection(spectral)
        if wrong := used.difference(self._names):
            raise ValueError(f"the caps have {min(wrong)}; write them in {', '.join(self._names)}")
        return turn

    def _braided(self, turn: Turn, uppers: Sequence[Values], word: Sequence[int]) -> WeightTable:
        """Return the side that has caps with these upper parameters, behind some crossings."""

        def crossing(first: _Line, second: _Line) -> WeightTable:
            R, names = self._crossings[first[0], second[0]]
            return turn.fractions.at(R, dict(zip(names, [*first[1], *second[1]], strict=True)))

        lines = [line for z in uppers for line in enumerate([z, turn.turned(z)])]
        vertices, outer = braid(word, lines, crossing, self._on_right)
        vertices += [(turn.at(self._table, z), (2 * k, 2 * k + 1)) for k, z in enumerate(uppers)]
        return contract(vertices, outer, turn.fractions.field)

    def _caduceus_sides(self) -> tuple[Turn, list[WeightTable]]:
        """Return two caps behind four crossings, and the two in the other order."""
        turn = self._prepare(product((0, 1), (0, 1)))
        x, y = turn.variables(self._first), turn.variables(self._second)
        return turn, [self._braided(turn, [x, y], CADUCEUS), self._braided(turn, [y, x], ())]

    def caduceus(self) -> RingElement | None:
        """Return the scalar by which four R-vertices swap two caps, or ``None``."""
        turn, sides = self._caduceus_sides()
        scalar = turn.fractions.ratio(*sides)
        ring = turn.ring(self._first + self._second, Kind.LAURENT)
        return None if scalar is None else turn.fractions.weight(scalar, ring)

    def conditions(self, given: Any) -> list[Ideal]:
        """Return the least prime ideals at whose general zero there is a caduceus."""
        return isolated(lambda: self._conditions(given), self._rings)

    def _conditions(self, given: Any) -> list[Ideal]:
        """Return these ideals, in this process."""
        turn, sides = self._caduceus_sides()
        names = turn.fractions.names_in([*self._rings, turn.ring(self._names)])
        chosen = read_unknowns(given, names, self._placed)
        unknowns = Unknowns(turn.fractions, chosen, turn.spectral, [self._table, *sides])
        left, right = map(turn.fractions.cleared, sides)
        pairs = [[unknowns.numbered(x.get(key, 0)) for x in (left, right)] for key in left | right]

        def obstacles(prime: Ideal) -> list[list[MPolynomial]] | None:
            for a, b in pairs:
                if a not in prime and b not in prime:
                    minors = [a * d - b * c for c, d in pairs]
                    return [minors] if any(map(prime.reduce, minors)) else None
            return []

        return unknowns.conditions(obstacles, names)

    def fish(self) -> tuple[WeightTable, list[RingElement]]:
        """Return the weights of a cap with an R-vertex, and the variables of its upper row."""
        turn = self._prepare([(0, 1) if self._on_right else (1, 0)])
        z, ring = turn.variables(self._names), turn.ring(self._names, Kind.LAURENT)
        turn.require_involution(z)
        weights = self._braided(turn, [turn.turned(z)], [0])
        zero = {tuple(row.horizontal_spins[0] for row in self._rows[::-1]): ring.zero()}
        table = {key: turn.fractions.weight(x, ring) for key, x in weights.items()}
        return table or zero, [variable(ring, name) for name in self._names]
