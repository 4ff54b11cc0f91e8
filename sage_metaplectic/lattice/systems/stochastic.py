"""Exact samples of stochastic models, drawn one vertex after another.

Two sides that meet in a corner are free, and the spins come in on the other two. If at each vertex
the weights that follow any two incoming spins have the same sum, then what is still to come has
the same total weight whatever has been drawn. So a vertex can be drawn by its own weights alone.
"""

from __future__ import annotations

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, product
from random import Random
from typing import TypeVar

from sage.misc.randstate import current_randstate
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ...support.progress import progress_bar
from ..assignments import Assignment
from ..models.columns import Column, ExchangeColumn
from ..models.rows import RowKind
from ..models.tables import VERTEX_EDGES
from ..products import common_denominator
from ..spins import Spin, Spins
from ..transfer.vertices import BOTTOM, LEFT, RIGHT, TOP
from ..transfer.weights import Placement
from .domains import Domain
from .probabilities import shares

_Spins = frozenset[Spin]
_Value = TypeVar("_Value")

#: Sums of rounded weights count as equal if they agree to so many bits.
_BITS = 48


class _Choice:
    """Some outcomes, to be drawn in the proportion of their weights."""

    def __init__(self, outcomes: Iterable[Spins], weights: Sequence[Rational]) -> None:
        scale = common_denominator(weights)
        self.outcomes = [outcome for outcome, x in zip(outcomes, weights, strict=True) if x]
        self._totals = list(accumulate(int(x * scale) for x in weights if x))

    def draw(self, random: Random) -> Spins:
        """Return an outcome."""
        if len(self.outcomes) == 1:
            return self.outcomes[0]
        return self.outcomes[bisect(self._totals, random.randrange(self._totals[-1]))]


@dataclass
class _Site:
    """The vertices with one table and one placement, whose spins come in on two ``sides``.

    Every pair of spins has the horizontal one first.
    """

    row: RowKind
    column: Column
    place: Placement
    values: Assignment | None
    sides: tuple[int, int]

    def __post_init__(self) -> None:
        self.reach, self._choices, self._total = cache(self._reach), dict[Spins, _Choice](), 0

    def _add(self, key: Spins, weights: Mapping[Spins, RingElement]) -> bool:
        """Keep a choice, and return whether its weights have the others' positive sum."""
        own, rounded = shares(list(map(self.place, weights.values())), self.values)
        total = sum(own)
        self._total = self._total or total
        self._choices[key] = _Choice(weights, own)
        tolerance = total / 2**_BITS if rounded else 0
        return total > 0 and abs(total - self._total) <= tolerance

    def _reach(self, across: _Spins, down: _Spins) -> tuple[_Spins, _Spins] | None:
        """Return the spins that can follow these, or ``None`` if the vertex is not stochastic."""
        if new := [pair for pair in product(across, down) if pair not in self._choices]:
            a, b = self.sides
            if b != TOP and not self.column.is_bounded:
                return None
            tops = tuple({top for _, top in new}) if b == TOP else None
            weights: dict[Spins, dict[Spins, RingElement]] = defaultdict(dict)
            for key, weight in self.column.table(self.row.horizontal_spins, tops).items():
                weights[key[a], key[b]][key[a - 2], key[b - 2]] = weight  # the opposite edges
            if not all(self._add(pair, weights[pair]) for pair in new):
                return None
        outcomes = [x for pair in product(across, down) for x in self._choices[pair].outcomes]
        return frozenset(x for x, _ in outcomes), frozenset(y for _, y in outcomes)

    def draw(self, across: Spin, down: Spin, random: Random) -> Spins:
        """Return the spins that follow two which have been reached."""
        return self._choices[across, down].draw(random)


class _ExchangeSite(_Site):
    """Vertices of an :class:`ExchangeColumn`, whose many pairs of spins are of only three kinds."""

    column: ExchangeColumn

    def _reach(self, across: _Spins, down: _Spins) -> tuple[_Spins, _Spins] | None:
        if self.sides != (LEFT, TOP):  # From other sides it is stochastic only if it has no choice.
            return None
        if not self._choices:
            self._total = 1
            for is_less, (straight, turning) in enumerate(self.column.weights):
                if not self._add((is_less,), {(False,): straight, (True,): turning}):
                    return None
        spins = self.column.spins
        return (spins, spins) if all(x is spins or x <= spins for x in (across, down)) else None

    def draw(self, across: Spin, down: Spin, random: Random) -> Spins:
        if across == down:
            return across, down
        (turns,) = self._choices[(across < down,)].draw(random)
        return (down, across) if turns else (across, down)


class VertexSampler:
    """Draws the states of a grid whose spins come in on two sides, the left or right one first."""

    def __init__(self, domain: Domain, values: Assignment | None, sides: tuple[int, int]) -> None:
        placements = domain.placements_at(values) if values else domain.placements()

        @cache
        def site(row: RowKind, column: Column, place: Placement) -> _Site:
            kind = _ExchangeSite if isinstance(column, ExchangeColumn) else _Site
            return kind(row, column, place, values, sides)

        self._domain, self._values, self._sides = domain, values, sides
        self._entries: dict[tuple[int, ...], _Choice] = {}
        self._rows: list[tuple[int, range, list[_Site]]] = []  # in the order of the draws
        across, down = (1 if side in (LEFT, TOP) else -1 for side in sides)
        for i, row in list(enumerate(domain.outline.rows))[::down]:
            first, kind, columns = domain.cell(i, 0), domain.outline.kind, domain.vertices[i]
            sites = [site(kind(i, j), columns[j], placements[first - j]) for j in row[::across]]
            self._rows.append((i, row[::across], sites))

    def is_stochastic(self, free: Iterable[int]) -> bool:
        """Prepare the draws, and return whether they are exact. Some incoming edges are free."""
        domain, values = self._domain, self._values
        for _, edges, weights in domain.clauses:
            images = list(map(domain.ring, weights.values()))
            own, _ = shares(values(images)[1] if values else images, values)
            self._entries[edges] = _Choice(weights, own)
        for edge in sorted(free):
            spins = domain.outline.free_spins(edge)
            self._entries[edge,] = _Choice(zip(spins), [QQ.one()] * len(spins))
        reached: list[_Spins | None] = [None] * domain.number_of_edges
        for edges, choice in self._entries.items():
            for k, edge in enumerate(edges):
                reached[edge] = frozenset(spins[k] for spins in choice.outcomes)
        has_entries = all(choice.outcomes for choice in self._entries.values())
        return has_entries and self._fill(reached, lambda site, *spins: site.reach(*spins))

    def _fill(self, values: list[_Value], step: Callable[..., Sequence[_Value] | None]) -> bool:
        """Give each vertex's outgoing edges what ``step`` makes of its site and incoming ones."""
        size = self._domain.size
        # An edge on the right or at the bottom is one further than its vertex.
        across, down = int(self._sides[0] == RIGHT), int(self._sides[1] == BOTTOM)
        with progress_bar("rows of a random state", len(self._rows)) as bar:
            for i, columns, sites in self._rows:
                before, after = size.horizontal(i, across), size.horizontal(i, 1 - across)
                source, target = size.vertical(i + down, 0), size.vertical(i + 1 - down, 0)
                for j, site in zip(columns, sites, strict=True):
                    if (found := step(site, values[before + j], values[source + j])) is None:
                        return False
                    values[after + j], values[target + j] = found
                bar.update()
        return True

    def __call__(self) -> Spins:
        """Return a random state, as the spin of each edge."""
        random = current_randstate().python_random()
        spins: list[Spin] = [None] * self._domain.number_of_edges
        for edges, choice in self._entries.items():
            for edge, spin in zip(edges, choice.draw(random), strict=True):
                spins[edge] = spin
        self._fill(spins, lambda site, across, down: site.draw(across, down, random))
        return tuple(spins)


def vertex_sampler(domain: Domain, values: Assignment | None) -> VertexSampler | None:
    """Return the sampler of a grid with stochastic weights and free exits, or else ``None``."""
    taken = Counter(edge for clause in domain.clauses for edge in set(clause.edges))
    for sides in product((LEFT, RIGHT), (TOP, BOTTOM)):
        incoming = Counter(x for side in sides for x in domain.outline.ends(VERTEX_EDGES[side]))
        if taken <= incoming:  # No edge has two conditions, and no other edge has one.
            sampler = VertexSampler(domain, values and values.exact(), sides)
            if sampler.is_stochastic(incoming - taken):
                return sampler
    return None
