"""Networks of vertices, numbered for the kernel. Every sum over states starts from one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy

from ...kernel import sizes
from ...kernel.programs import Program, recorded_numbers
from ...kernel.table import Array
from ...support.limits import require_memory
from ..spins import Spins
from .vertices import Alphabet, Configurations, NumberedTable
from .wirings import Order, Wiring

#: The alphabet of an edge that no vertex has.
_ABSENT = Alphabet((None,))


class Network:
    """A kind for each vertex of a wiring, and the spins that are ``allowed`` on some edges.

    One pass through the vertices leaves each edge the spins that the earlier ones can give it,
    which is all that a rule is ever asked for. One pass back drops those that the later ones cannot
    take. So where the boundary freezes a region, its spins need no bit at all. If the allowed
    alphabets are ``kept``, those edges lose no spin.

    ``tables`` has the different tables that remain, and ``numbers`` says which each vertex has.
    ``alphabets`` has the spins of each edge, and ``sizes`` their numbers.
    """

    def __init__(
        self,
        kinds: Sequence[Configurations],
        wiring: Wiring,
        allowed: Mapping[int, Alphabet],
        kept: bool = False,
    ) -> None:
        self.wiring, self.edges, self._pairs = wiring, wiring.edges, 0
        reached, _ = self._narrowed(kinds, 1, allowed)
        tables, alphabets = self._narrowed(reached, -1, allowed if kept else {})
        number = {table: k for k, table in enumerate(dict.fromkeys(tables))}
        self.tables: list[NumberedTable] = list(number)
        self.numbers = numpy.fromiter(map(number.__getitem__, tables), numpy.int64)
        self.alphabets = [alphabet or _ABSENT for alphabet in alphabets]
        self.sizes = numpy.array([len(x.spins) for x in self.alphabets], numpy.int64)
        #: Whether it is plain already that the network has no state.
        self.is_impossible = not all(table.configurations for table in self.tables)

    def _narrowed(
        self, kinds: Sequence[Configurations], step: int, given: Mapping[int, Alphabet]
    ) -> tuple[list[NumberedTable], list[Alphabet | None]]:
        """Return each vertex's table and each edge's alphabet, from a pass forwards or backwards.

        The first vertex of the pass that has an edge finds its alphabet, unless that is given.
        """
        alphabets: list[Alphabet | None] = [None] * self.wiring.size
        for edge, alphabet in given.items():
            alphabets[edge] = alphabet
        tables, vertices = [], (kinds, self.edges, self.wiring.readers)
        for kind, edges, read in zip(*(x[::step] for x in vertices), strict=True):
            known = read(alphabets)
            table = kind.restrictions.get(known) or kind.restricted(known, self._require_tables)
            tables.append(table)
            for k, alphabet in table.found:
                alphabets[edges[k]] = alphabet
        return tables[::step], alphabets

    def _require_tables(self, pairs: int) -> None:
        """Refuse tables for so many more pairs of spins, if they would not fit with the others."""
        self._pairs += pairs
        require_memory(
            sizes.VERTEX * self._pairs,
            f"the list of the vertices that {self._pairs} pairs of spins can lead to",
            "Fix more of the boundary, or choose fewer rows or a model with fewer spins",
        )

    def table(self, vertex: int) -> NumberedTable:
        """Return the table of a vertex."""
        return self.tables[self.numbers[vertex]]

    def spins(self, edge: int) -> Spins:
        """Return the spins that are left to an edge, by their numbers."""
        return self.alphabets[edge].spins

    @cached_property
    def entropies(self) -> Array:
        """The logarithm to base 2 of the number of spins on each edge."""
        return numpy.log2(numpy.maximum(self.sizes, 1))

    @cached_property
    def orders(self) -> list[Order]:
        """The orders of the vertices that are worth a race, the likeliest first."""
        return self.wiring.orders(self.entropies)

    def program(self, order: Order, offsets: Array, recorded: Sequence[int] = ()) -> Program:
        """Return the steps of a sweep; ``offsets`` says where each vertex's weights start."""
        steps = numpy.array([self.numbers, offsets, self.wiring.starts], numpy.int64)
        return Program(
            [table.array for table in self.tables],
            steps.T.take(order.vertices, axis=0),
            self.wiring.ends,
            self.sizes,
            recorded,
            order.line or 1 + int(order.bounds(self.entropies).max()),
        )

    def state(self, numbers: Iterable[int]) -> Spins:
        """Return the spins that have these numbers, one for each edge."""
        return tuple([x.spins[k] for x, k in zip(self.alphabets, numbers, strict=True)])

    def recorded_spins(self, recorded: Sequence[int], keys: Sequence[int]) -> list[Spins]:
        """Return the spins of the recorded edges, for each key of the last frontier."""
        if not recorded:
            return [()] * len(keys)
        numbers = recorded_numbers(self.sizes[list(recorded)], keys).T.tolist()
        pairs = zip(recorded, numbers, strict=True)
        return list(zip(*(map(self.spins(x).__getitem__, ks) for x, ks in pairs), strict=True))
