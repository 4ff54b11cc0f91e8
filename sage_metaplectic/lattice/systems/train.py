"""The train argument: R-vertices are attached at one end of some lines, and leave at the other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import pairwise, product
from operator import itemgetter
from typing import Any

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..models.rows import RowKind
from ..renaming import rename
from ..spins import Spin, Spins, WeightTable
from ..transfer.contraction import contract
from ..weight_rings import Kind, variable_names, weight_ring
from ..yang_baxter.crossings import Crossing
from ..yang_baxter.equation import Vertex, placed_table, require_exact
from ..yang_baxter.pairs import RowPair
from ..yang_baxter.polynomials import Fractions
from ..yang_baxter.solver import only_solution
from ..yang_baxter.strands import braid
from .domains import Domain
from .tracks import Leg, Track, allowed_spins, column_kind, edges, parameters, top_spins

#: A coefficient for the edges of each open side. An edge is a spin, a set of spins or ``None``.
Terms = dict[tuple[Spins, ...], RingElement]


class Train:
    """R-vertices on a track. Its own leg has ``R``, if that is given, and else the solver's.

    With ``verify``, an R that fails a Yang-Baxter equation on its way is refused.
    """

    def __init__(self, domain: Domain, track: Track, R: Any, verify: bool) -> None:
        self._domain, self._track, self._R, self._verify = domain, track, R, verify
        column = column_kind(domain) if any(leg.has_columns for leg in track.legs) else None
        self._kinds = {
            leg: {k: column if column and leg.has_columns else domain.rows[k] for k in leg.lines}
            for leg in track.legs
        }
        for side in track.sides:
            edges(domain, side)  # It refuses a side with weights.
        self._exchanged = track.exchanged()
        self._solved: dict[tuple[RowKind, ...], list[Crossing]] = {}
        rings, names = [domain.ring], list(variable_names(domain.ring))
        if R is not None:
            first, second, *_ = self._kinds[track.own].values()
            pair = RowPair(first, second) if track.own.is_forward else RowPair(second, first)
            rings.append(pair.read(R)[0])
            names += [x for x in variable_names(rings[1]) if x not in pair.row_variables()]
        has_values = domain.shape.parameters or domain.shape.column_parameters
        self.ring = weight_ring(rings, names, Kind.FRACTION if has_values else Kind.POLYNOMIAL)

    # Along a leg

    def _tops(self, leg: Leg, j: int, depth: int) -> list[Spin]:
        """Return the spins that column j can have above a leg of rows, or ``depth`` rows lower."""
        outline, spins = self._domain.outline, list(top_spins(self._domain)[j])
        above = [[outline.kind(i, j)] for i in range(outline.columns[j].start, leg.first)]
        for kinds in above + [list(self._kinds[leg].values()) for _ in range(depth)]:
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
        pair = RowPair(*(self._kinds[leg][k] for k in lines))
        ring, matrices = pair.read(self._r_matrices(leg, pair))
        values = {
            new: rename(parameters(self._domain, leg, k)[name], self.ring, {})
            for place, (k, row) in enumerate(zip(lines, pair.rows, strict=True))
            for name, new in row.parameters.in_row(place)
        }
        span = self._track.spans(leg)[0]
        place = span.start if side in ("left", "top") else span.stop
        try:
            if self._verify and (leg, side) == (self._track.own, leg.entry):
                self._require_solution(leg, pair, ring, matrices, values)
            return placed_table(matrices[place % len(matrices)], self.ring, values)
        except ZeroDivisionError:
            raise ValueError(
                f"R has a pole at the parameters of {leg}; clear its denominators"
            ) from None

    def _require_solution(
        self,
        leg: Leg,
        pair: RowPair,
        ring: Parent,
        matrices: Sequence[WeightTable],
        values: dict[str, RingElement],
    ) -> None:
        """Refuse R-matrices that fail an equation along a leg, even at these parameters."""
        span = self._track.spans(leg)[0]
        ring = pair.ring(max(span.stop, len(matrices)), [ring])
        matrices = [placed_table(table, ring, {}) for table in matrices]
        wider = weight_ring([ring, self.ring], variable_names(ring) + variable_names(self.ring))
        values = {name: rename(x, wider, {}) for name, x in values.items()}
        for j in span:
            tops = None if leg.has_columns else tuple(self._tops(leg, j, len(leg.lines) - 2))
            case = {"row" if leg.has_columns else "column": j}
            for failure in pair.check_column(case, j, ring, matrices, tops).failures:
                require_exact(wider)
                if rename(failure.left - failure.right, wider, values):
                    raise ValueError(
                        f"R does not solve the Yang-Baxter equation of {leg}; leave it out, or "
                        f"take one from solve_yang_baxter. It fails at {failure!r}"
                    )

    def _braid(self, leg: Leg, side: str) -> WeightTable:
        """Return the crossings at a side of a leg, by the spins in the old order and in the new."""
        vertices, outer = braid(
            leg.word, leg.lines, lambda *x: self._crossing(leg, x, side), leg.is_forward
        )
        by = [*range(len(outer)), *outer]
        if len(vertices) > 1:
            return self._contract(vertices, by)
        [(R, names)] = vertices
        return {itemgetter(*map(names.index, by))(key): x for key, x in R.items()}

    # Around a bend

    @cached_property
    def _fractions(self) -> Fractions:
        """The fractions in which the two sides of a bend are compared."""
        return Fractions(self.ring, "move R around a boundary")

    def _contract(self, vertices: Sequence[Vertex], by: Sequence[Hashable]) -> WeightTable:
        """Return the partition functions of a few vertices, as fractions."""
        lifted = [
            ({key: self._fractions(x) for key, x in table.items()}, names)
            for table, names in vertices
        ]
        return contract(lifted, by, self._fractions.field)

    def _ends(self, leg: Leg, side: str) -> list[int]:
        """Return the edges at which a leg meets its corner, or else ends, at one side."""
        size, spans = self._domain.size, self._track.spans(leg)
        places = (span.start if side in ("left", "top") else span.stop for span in spans)
        pairs = zip(leg.lines, places, strict=True)
        return [size.vertical(m, k) if leg.has_columns else size.horizontal(k, m) for k, m in pairs]

    def _bend(self, domain: Domain, leg: Leg) -> list[Vertex]:
        """Return the caps, or the joins and the corner, at the exit of a leg."""
        ends, size = domain.outline.ends, domain.size
        own = {(leg.exit, k) for k in leg.lines}
        ties = [join.ends for join in domain.shape.joins if own.intersection(join.ends)]
        ties = ties or [((leg.exit, k), (leg.exit, k + 1)) for k in leg.lines[::2]]
        tied = {tuple(ends(side)[k] for side, k in pair) for pair in ties}
        vertices: list[Vertex] = [
            (dict(x.weights), x.edges) for x in domain.clauses if x.edges in tied
        ]
        for i, j in self._track.corners.get((leg, leg.exit), []):
            place = domain.placements()[domain.cell(i, j)]
            table = {key: place(x) for key, x in domain.outline.kind(i, j).table(j).items()}
            left, top = size.horizontal(i, j), size.vertical(i, j)
            right, bottom = size.horizontal(i, j + 1), size.vertical(i + 1, j)
            vertices.append((table, (left, top, right, bottom)))
        return vertices

    def _reflection(self, leg: Leg, following: Leg | None) -> RingElement:
        """Return the scalar that R-vertices gain from a leg to the next, or as they end at caps."""
        old = self._ends(leg, leg.exit)
        free: list[Hashable] = [("free", k) for k in leg.lines]
        left = [(self._braid(leg, leg.exit), old + free), *self._bend(self._domain, leg)]
        right, beyond = self._bend(self._exchanged, leg), []
        if following:
            beyond = self._ends(following, following.entry)
            right.append((self._braid(following, following.entry), free + beyond))
        scalar = self._fractions.ratio(
            self._contract(left, free + beyond), self._contract(right, old + free[: len(beyond)])
        )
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
        fractions = self._fractions
        scalar = fractions.field.prod(self._reflection(*legs) for legs in bends)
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
        size, given = len(leg.lines), set(product(*allowed_spins(outer, leg, side)))
        sums: dict[Spins, RingElement] = defaultdict(int)
        for key, weight in crossings.items():
            if key[:size] in given:
                sums[key[size:]] += weight
        found, own = {key: x for key, x in sums.items() if x}, edges(inner, side)
        choices = {(*own[: leg.first], *key, *own[leg.lines.stop :]): x for key, x in found.items()}
        if found.keys() == set(product(*allowed_spins(inner, leg, side))):
            weight, *others = found.values()
            if all(x == weight for x in others):  # The side stays as it is, free edges included.
                choices = {own: weight}
        return {
            tuple(choice if name == side else edges(inner, name) for name in self._track.sides): x
            for choice, x in choices.items()
        }
