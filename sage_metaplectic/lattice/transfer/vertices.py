"""Kinds of vertex, and their tables in numbers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import product

import numpy
from sage.structure.element import RingElement

from ...kernel.table import Array
from ..single_weights import fingerprint, is_one
from ..spins import Spin, Spins

#: The nonzero weights with a given top and right spin, by ``(left, bottom)``.
Moves = dict[tuple[Spin, Spin], RingElement]

#: The spins of a vertex, and then the number of its weight in a pool.
Configuration = tuple[Spin, ...]

#: Is told for how many more pairs of spins a table is about to be worked out, and may refuse.
Announce = Callable[[int], None]

#: The places of the edges of a vertex in a grid.
LEFT, TOP, RIGHT, BOTTOM = range(4)


class Alphabet:
    """The spins that an edge can have, and their numbers. A pool makes one for each such tuple."""

    __slots__ = ("numbers", "spins")

    def __init__(self, spins: Spins) -> None:
        self.spins, self.numbers = spins, {spin: k for k, spin in enumerate(spins)}


#: An alphabet for each edge of a vertex, or ``None`` where any spin may come.
Alphabets = tuple[Alphabet | None, ...]


class Pool:
    """What the kinds of vertex of one model share: alphabets, and numbers for their weights.

    Number 0 stands for the weight 1. Models share no pool, since a spin 1 may be an integer in one
    and a residue in another.
    """

    def __init__(self) -> None:
        self.weights: list[RingElement | None] = [None]
        self._numbers: dict[Hashable, int] = {}
        self._alphabets: dict[Spins, Alphabet] = {}

    def number(self, weight: RingElement) -> int:
        """Return the number of a weight."""
        if is_one(weight):
            return 0
        if (key := fingerprint(weight)) not in self._numbers:
            self.weights.append(weight)
            self._numbers[key] = len(self.weights) - 1
        return self._numbers[key]

    def alphabet(self, spins: Spins) -> Alphabet:
        """Return the alphabet of these different spins, in this order."""
        return self._alphabets.get(spins) or self._alphabets.setdefault(spins, Alphabet(spins))


class Configurations:
    """The spins that a vertex allows. ``restrictions`` has the results of :meth:`restricted`."""

    def __init__(self, pool: Pool, configurations: Sequence[Configuration] = ()) -> None:
        self.pool, self.configurations = pool, configurations
        self.restrictions: dict[Alphabets, NumberedTable] = {}

    def candidates(self, alphabets: Alphabets, announce: Announce) -> Iterable[Configuration]:
        """Return the configurations with spins from these alphabets, and perhaps others."""
        return self.configurations

    def restricted(self, alphabets: Alphabets, announce: Announce) -> NumberedTable:
        """Return the configurations with spins from these alphabets, and numbered by them.

        An edge without one gets the spins that occur on it. They are sorted, so that neighbors
        come to the same alphabets and share their tables.
        """
        alphabets = tuple([x and self.pool.alphabet(x.spins) for x in alphabets])
        if alphabets not in self.restrictions:
            found = list(self.candidates(alphabets, announce))
            for k, alphabet in enumerate(alphabets):
                if alphabet:
                    found = [x for x in found if x[k] in alphabet.numbers]
            self.restrictions[alphabets] = NumberedTable(self.pool, alphabets, found)
        return self.restrictions[alphabets]


def _sorted(spins: Iterable[Spin]) -> Spins:
    """Return some spins once each, in the order of their names."""
    return tuple(sorted(dict.fromkeys(spins), key=repr))


class NumberedTable(Configurations):
    """Configurations, with an alphabet for each edge; ``weights`` are the numbers that they use.

    ``found`` has the places and the alphabets of those edges that were not ``given`` one.
    """

    def __init__(
        self, pool: Pool, given: Alphabets, configurations: Sequence[Configuration]
    ) -> None:
        super().__init__(pool, configurations)
        self.alphabets = [
            alphabet or pool.alphabet(_sorted(x[k] for x in configurations))
            for k, alphabet in enumerate(given)
        ]
        self.found = [(k, x) for k, x in enumerate(self.alphabets) if not given[k]]
        self.spins = [alphabet.spins for alphabet in self.alphabets]
        self.weights = {x[-1] for x in configurations}

    @cached_property
    def rows(self) -> list[tuple[int, ...]]:
        """The numbers of the spins of each configuration, and then that of its weight."""
        found = self.configurations
        columns = [[own.numbers[x[k]] for x in found] for k, own in enumerate(self.alphabets)]
        return list(zip(*columns, [x[-1] for x in found], strict=True))

    @cached_property
    def array(self) -> Array:
        """The rows, for the kernel."""
        return numpy.array(self.rows, numpy.int32).reshape(-1, len(self.alphabets) + 1)

    def determines(self, edge: int) -> bool:
        """Return whether no two configurations differ in their spin on this edge alone."""
        return len({row[:edge] + row[edge + 1 : -1] for row in self.rows}) == len(self.rows)


class Table(Configurations):
    """A kind of vertex with any number of edges, whose ``weights`` are listed by their spins."""

    def __init__(self, weights: Mapping[Spins, RingElement], pool: Pool | None = None) -> None:
        super().__init__(pool or Pool())
        self.weights = {spins: weight for spins, weight in weights.items() if weight}
        self.configurations = [(*spins, self.pool.number(x)) for spins, x in self.weights.items()]

    def weight(self, *spins: Spin) -> RingElement | None:
        """Return the weight of a vertex with these spins, or ``None`` if it is zero."""
        return self.weights.get(spins)

    def on(self, edges: Sequence[int]) -> tuple[Table, tuple[int, ...]]:
        """Return a vertex with these edges, in which an edge that is named twice is named once."""
        distinct = tuple(dict.fromkeys(edges))
        if len(distinct) == len(edges):
            return self, distinct
        loops = {}
        for spins, weight in self.weights.items():
            own = dict(zip(edges, spins, strict=True))
            if tuple(map(own.get, edges)) == spins:
                loops[tuple(own.values())] = weight
        return Table(loops, self.pool), distinct


class VertexKind(Configurations, ABC):
    """A kind of vertex in a grid, with the edges left, top, right and bottom.

    It is only ever asked what can follow a top and a right spin, so it need not list its spins.
    ``entropy`` is the logarithm to base 2 of the number of vertical spins, or a stand-in for it.
    """

    def __init__(self, pool: Pool, entropy: float) -> None:
        super().__init__(pool)
        self.entropy = entropy
        self._moves: dict[tuple[Spin, Spin], Moves] = {}
        self._numbered: dict[tuple[Spin, Spin], list[Configuration]] = {}

    @abstractmethod
    def find_moves(self, top: Spin, right: Spin) -> Moves:
        """Return :meth:`moves`, without remembering it."""

    def moves(self, top: Spin, right: Spin) -> Moves:
        """Return the nonzero weights with these spins, by ``(left, bottom)``."""
        if (top, right) not in self._moves:
            self._moves[top, right] = self.find_moves(top, right)
        return self._moves[top, right]

    def weight(self, *spins: Spin) -> RingElement | None:
        """Return the weight of a vertex with these spins, or ``None`` if it is zero."""
        left, top, right, bottom = spins
        return self.moves(top, right).get((left, bottom))

    def candidates(self, alphabets: Alphabets, announce: Announce) -> Iterable[Configuration]:
        tops, rights = alphabets[TOP], alphabets[RIGHT]
        assert tops and rights, "a grid is read from the top right"
        announce(sum(pair not in self._numbered for pair in product(tops.spins, rights.spins)))
        for top, right in product(tops.spins, rights.spins):
            if (top, right) not in self._numbered:
                self._numbered[top, right] = [
                    (left, top, right, bottom, self.pool.number(weight))
                    for (left, bottom), weight in self.moves(top, right).items()
                ]
            yield from self._numbered[top, right]


#: A kind of vertex: the spins that it allows, and their weights.
Kind = Table | VertexKind
