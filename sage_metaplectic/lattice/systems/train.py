"""The train argument: R-vertices are attached at one end of some lines, and leave at the other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise, product
from operator import itemgetter
from typing import Any

from sage.structure.element import RingElement

from ...rings.conversion import rename
from ...rings.sage_rings import Kind, variable_names
from ...support.report import Failure
from ..models.rows import RowKind
from ..spins import Spin, Spins, WeightTable
from ..transfer.contraction import contract
from ..weight_rings import ring_of_weights, weight_ring
from ..yang_baxter.crossings import Crossing
from ..yang_baxter.equation import Vertex, images, placed_table, require_exact
from ..yang_baxter.pairs import RowPair
from ..yang_baxter.polynomials import Fractions
from ..yang_baxter.solver import only_solution
from ..yang_baxter.strands import braid
from .domains import Domain
from .tracks import Leg, Track, column_kind, edges, parameters

#: A coefficient for the edges of each open side. An edge is a spin, a set of spins or ``None``.
Terms = dict[tuple[Spins, ...], RingElement]


class Train:
    """R-vertices on a track. Its own leg has ``R``, if that is given, and else the solver's.

    With ``verify``, an R that fails a Yang-Baxter equation on its way is refused.
    """

    def __init__(self, domain: Domain, track: Track, R: Any, verify: bool) -> None:
        self._domain, self._track, self._R, self._verify = domain, track, R, verify
        self._kinds = {"rows": domain.rows}
        if any(leg.has_columns for leg in track.legs):
            self._kinds["columns"] = [column_kind(domain)] * domain.size.ncols
        for side in track.sides:
            edges(domain, side)  # It refuses a side with weights.
        self._exchanged = track.exchanged()
        self._solved: dict[tuple[RowKind, ...], list[Crossing]] = {}
        rings, names = [domain.ring], list(variable_names(domain.ring))
        if R is not None:
            first, second = (self._kinds[track.own.name][k] for k in track.own.lines[:2])
            pair = RowPair(first, second) if track.own.is_forward else RowPair(second, first)
            rings.append(pair.read(R)[0])
            names += [x for x in variable_names(rings[1]) if x not in pair.row_variables()]
        has_values = domain.shape.parameters or domain.shape.column_parameters
        self.ring = weight_ring(rings, names, Kind.FRACTION if has_values else Kind.POLYNOMIAL)

    # Along a leg

    def _tops(self, leg: Leg, j: int, depth: int) -> list[Spin]:
        """Return the spins that column j can have above a leg of rows, or ``depth`` rows lower."""
        outline, spins = self._domain.outline, list(self._domain.spins_at("top")[j])
        above = [[outline.kind(i, j)] for i in range(outline.columns[j].start, leg.lines[0])]
        for kinds in above + [[self._domain.rows[k] for k in leg.lines]] * depth:
            below = (key[3] for kind in kinds for key in kind.table(j, spins))
            spins = list(dict.fromkeys([*spins, *below]))
        return spins

    def _r_matrices(self, leg: Leg, pair: RowPair) -> Any:
        """Return the R-matrices of two lines, as a user would give them."""
        if self._R is not None and leg == self._track.own:
            return self._R
        if pair.rows not in self._solved:
            if not all(row.column(0).is_bounded for row in pair.rows):
                tops = (self._tops(leg, j, len(leg.lines)) for j in range(self._domain.size.ncols))
                pair = RowPair(*pair.rows, [spin for spins in tops for spin in spins])
            self._solved[pair.rows] = only_solution(pair, str(leg))
        return self._solved[pair.rows]

    def _crossing(self, leg: Leg, lines: tuple[int, int], side: str) -> WeightTable:
        """Return the R-matrix of two lines at their parameters, as it is at one side of a leg."""
        pair = RowPair(*(self._kinds[leg.name][k] for k in lines))
        span = leg.spans(self._domain.outline)[0]
        ring, matrices = pair.read(self._r_matrices(leg, pair), span.stop)
        values = {
            new: rename(parameters(self._domain, leg, k)[name], self.ring, {})
            for place, (k, row) in enumerate(zip(lines, pair.rows, strict=True))
            for name, new in row.parameters.in_row(place)
        }
        place = span.start if side in ("left", "top") else span.stop
        is_checked = self._verify and (leg, side) == (self._track.own, leg.entry)
        try:
            for j in span if is_checked else ():
                tops = None if leg.has_columns else tuple(self._tops(leg, j, len(leg.lines) - 2))
                case = {"row" if leg.has_columns else "column": j}
                for failure in pair.check_column(j, ring, matrices, tops, **case).failures:
                    self._require_vanishing(failure, values)
            return placed_table(matrices[place % len(matrices)], self.ring, values)
        except ZeroDivisionError:
            raise ValueError(
                f"R has a pole at the parameters of {leg}; clear its denominators"
            ) from None

    def _require_vanishing(self, failure: Failure, values: dict[str, RingElement]) -> None:
        """Refuse a failure of the Yang-Baxter equation, unless it vanishes at these parameters."""
        require_exact(ring := ring_of_weights([failure.left, self.ring.one()]))
        values = {name: rename(x, ring, {}) for name, x in values.items()}
        if rename(failure.left - failure.right, ring, values):
            raise ValueError(
                f"R does not solve the Yang-Baxter equation of {self._track.own}; leave it out, or "
                f"take one from solve_yang_baxter. It fails at {failure!r}"
            )

    def _braid(self, leg: Leg, side: str) -> WeightTable:
        """Return the crossings at a side of a leg, by the spins in the old order and in the new."""
        vertices, outer = braid(
            leg.word, leg.lines, lambda *x: self._crossing(leg, x, side), leg.is_forward
        )
        by = [*range(len(outer)), *outer]
        if len(vertices) > 1:
            return contract(vertices, by, self.ring)
        [(R, names)] = vertices
        return {itemgetter(*map(names.index, by))(key): x for key, x in R.items()}

    # Around a bend

    @staticmethod
    def _bend(domain: Domain, leg: Leg) -> list[Vertex]:
        """Return the caps, or the joins and the corner, at the exit of a leg."""
        own = {(leg.exit, k) for k in leg.lines}
        vertices: list[Vertex] = [
            (clause.weights, list(map(domain.outline.name, clause.edges)))
            for condition, clause in zip(domain.conditions, domain.clauses, strict=True)
            if len(set(condition.places)) == 2 and own.intersection(condition.places)
        ]
        for i, j in leg.corners[leg.exit]:
            place = domain.placements()[domain.cell(i, j)]
            table = images(domain.outline.kind(i, j).table(j), place)
            vertices.append((table, [("h", i, j), ("v", i, j), ("h", i, j + 1), ("v", i + 1, j)]))
        return vertices

    def _reflection(self, fractions: Fractions, leg: Leg, following: Leg | None) -> RingElement:
        """Return the scalar that R-vertices gain from a leg to the next, or as they end at caps."""

        def total(vertices: list[Vertex], by: Sequence[Hashable]) -> WeightTable:
            return contract([(images(t, fractions), x) for t, x in vertices], by, fractions.field)

        old, free, beyond = leg.ends(self._domain.outline, leg.exit), list(leg.lines), []
        left = [(self._braid(leg, leg.exit), [*old, *free]), *self._bend(self._domain, leg)]
        right = self._bend(self._exchanged, leg)
        if following:
            beyond = following.ends(self._domain.outline, following.entry)
            right.append((self._braid(following, following.entry), [*free, *beyond]))
        outer = [*free, *beyond], [*old, *free[: len(beyond)]]
        scalar = fractions.ratio(*map(total, (left, right), outer))
        if scalar is None and following:
            raise ValueError(
                f"the joins on the {leg.exit} of {leg} do not solve the reflection equation at "
                "these parameters; see check_reflection and solve_reflection of an R-matrix"
            )
        if scalar is None:
            raise ValueError(
                f"the caps do not stay the same when {leg} cross; for what R-vertices do to them, "
                "use their methods fish and caduceus"
            )
        return scalar

    # The relation

    def terms(self) -> tuple[Terms, Terms]:
        """Return the side with the R-vertices at the start, and that with these at the end."""
        domain, track, exchanged = self._domain, self._track, self._exchanged
        first, last = track.legs[0], track.legs[-1]
        size, R = len(first.lines), self._braid(first, first.entry)
        entering = {key[size:] + key[:size]: x for key, x in R.items()}
        before = self._attached(entering, first, first.entry, exchanged, domain)
        if track.is_capped:
            after = {tuple(edges(exchanged, name) for name in track.sides): self.ring.one()}
        else:
            after = self._attached(self._braid(last, last.exit), last, last.exit, domain, exchanged)
        bends = [(last, None)] if track.is_capped else list(pairwise(track.legs))
        if not bends or not (before or after):
            return before, after
        fractions = Fractions(self.ring, "move R around a boundary")
        scalar = fractions.field.prod(self._reflection(fractions, *legs) for legs in bends)
        vector = {(0, key): fractions(x) for key, x in before.items()}
        vector |= {(1, key): scalar * fractions(x) for key, x in after.items()}
        terms: tuple[Terms, Terms] = {}, {}
        for (k, key), x in fractions.primitive(vector).items():
            terms[k][key] = fractions.weight(x, self.ring)
        return terms

    def _attached(
        self, crossings: WeightTable, leg: Leg, side: str, outer: Domain, inner: Domain
    ) -> Terms:
        """Return the terms that crossings make of a side of the ``inner`` domain.

        Their keys start with the spins away from it, which must be those of the ``outer`` domain.
        """
        size, given = len(leg.lines), _allowed(outer, leg, side)
        sums: dict[Spins, RingElement] = defaultdict(int)
        for key, weight in crossings.items():
            if key[:size] in given:
                sums[key[size:]] += weight
        found, own = {key: x for key, x in sums.items() if x}, edges(inner, side)
        above, below = own[: leg.lines.start], own[leg.lines.stop :]
        choices = {(*above, *key, *below): x for key, x in found.items()}
        if found.keys() == _allowed(inner, leg, side):
            weight, *others = found.values()
            if all(x == weight for x in others):  # The side stays as it is, free edges included.
                choices = {own: weight}
        return {
            tuple(choice if name == side else edges(inner, name) for name in self._track.sides): x
            for choice, x in choices.items()
        }


def _allowed(domain: Domain, leg: Leg, side: str) -> set[Spins]:
    """Return all the spins that a side lets the lines of a leg have."""
    if side == "left" and domain.likely_left and not domain.shape.side(side):
        return set(product(domain.likely_left, repeat=len(leg.lines)))
    return set(product(*map(domain.spins_at(side).__getitem__, leg.lines)))
