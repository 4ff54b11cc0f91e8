"""What a transfer sweep can do, and a sweep in plain Python.

The plain sweep is the compiled one's reference in the tests. It takes over where there is no
compiler, and where a key has thousands of bits.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from itertools import count
from math import inf
from typing import Any, NamedTuple, Protocol

import numpy

from . import budget, sizes
from .programs import Program, bits
from .table import Array

#: A sum, in the form that ``Numbers`` describes.
Value = Any

#: A way into an entry: a row of a table, the number of its weight, and the value that it starts at.
Way = tuple[int, int, Value]

#: Takes a step and several ways into an entry, and returns the place of one among them.
Choose = Callable[[int, Sequence[Way]], int]


class Sweep(Protocol):
    """A program on its way: ``position`` steps are done, with at most ``peak`` entries at once."""

    program: Program
    position: int
    peak: int

    @property
    def size(self) -> int:
        """The number of entries of the frontier."""

    def advance(self, stop: int, entries: float = inf, memory: float = inf) -> None:
        """Take steps until ``stop``, or until there are more entries or bytes than given."""

    def history(self) -> list[int]:
        """Return the bytes that each step has needed."""

    def copy(self) -> Sweep:
        """Return a sweep that goes on from here by itself, and remembers nothing of the past."""

    def keys(self) -> list[int]:
        """Return the keys of the last frontier, which hold the spins of the recorded edges."""

    def values(self) -> list[Value]:
        """Return the values of the frontier."""

    def circuit_arrays(self, atoms: Sequence[int], ones: Sequence[bool]) -> Sequence[Array]:
        """Use up the trace of a finished sweep of keys; see ``sweep.circuit``."""

    def keep(self, allowance: float) -> None:
        """Prepare the way back, before the first step of a program that records nothing.

        About so many bytes of frontiers are kept, and those between them are worked out again.
        The methods below start from the end of the sweep, which must have an entry there.
        """

    def walk(self, choose: Choose, allowance: float) -> list[int]:
        """Return the numbers of the spins in a state, chosen from the last step to the first."""

    def pull_back(self, stop: int, flows: bool = False) -> list[list[Value]]:
        """Go back to the position ``stop``, and find for each entry the sum over the steps ahead.

        With ``flows``, return for each of these steps and each row of its table the sum over the
        states that have this row, without the row's own weight. The weights must then be integers
        or floats, at least 0; floats come with a factor of their own for each step.
        """

    def completions(self, edges: Sequence[int], rows: Sequence[list[int | None]]) -> list[int]:
        """Return the integer sums ahead, for some rows of numbers of spins on the open edges."""


class _Step(NamedTuple):
    """The bits that a step takes from a key, and for each value of them the rows that apply.

    Each comes as what it puts into the ``written`` bits, the number of its weight, and its place in
    the table.
    """

    mask: int
    written: int
    rows: dict[int, list[tuple[int, int, int]]]


class PlainSweep:
    """A :class:`Sweep` whose frontier is a dictionary. Its weights may lie in any ring.

    A key has the record in its lowest bits, and each open edge in some bits of its own above them.
    """

    def __init__(self, program: Program, weights: Sequence[Value] | None, modulus: int = 0) -> None:
        self.program, self.position, self.peak = program, 0, 1
        self._weights, self._modulus, self._keeps = weights, modulus, not weights
        self._frontier: dict[int, Value] = {0: 1}
        self._ahead = self._frontier
        self._trace: list[dict[int, Value]] = []
        self._history: list[int] = []
        self._steps, self._places = _compiled(program)

    @property
    def size(self) -> int:
        return len(self._frontier)

    def _links(self, step: int, frontier: dict[int, Value]) -> Iterator[tuple[int, int, int, int]]:
        """Yield each key with one that it leads to, and the weight and the row between them."""
        mask, _, rows = self._steps[step]
        for key in frontier:
            for given, weight, row in rows.get(key & mask, ()):
                yield key, key & ~mask | given, weight, row

    def advance(self, stop: int, entries: float = inf, memory: float = inf) -> None:
        while self.position < min(stop, len(self.program)):
            before, weights = self._frontier, self._weights
            after: dict[int, Value] = defaultdict(int)
            for source, target, weight, _ in self._links(self.position, before):
                after[target] += before[source] * weights[weight] if weights else 0
            if self._modulus:
                after = {key: value % self._modulus for key, value in after.items()}
            integers = (x for x in after.values() if isinstance(x, int))
            digits = max(after, default=0).bit_length() + max(
                map(int.bit_length, integers), default=0
            )
            size = len(after) * (sizes.FRONTIER_ENTRY + digits // 8)
            size += self._history[-1] if self._history and self._keeps else size
            budget.require(size, "the frontier of this sweep")
            if self._keeps:
                self._trace[self.position :] = [before]
            self._history.append(size)
            self._frontier, self.position = after, self.position + 1
            self.peak = max(self.peak, len(after))
            if len(after) > entries or size > memory:
                return

    def history(self) -> list[int]:
        return self._history

    def copy(self) -> PlainSweep:
        twin = copy(self)
        twin._trace, twin._history, twin._keeps = [], [], False
        return twin

    def keys(self) -> list[int]:
        return list(self._frontier)

    def values(self) -> list[Value]:
        return list(self._frontier.values())

    def keep(self, allowance: float) -> None:
        self._keeps = True

    def walk(self, choose: Choose, allowance: float) -> list[int]:
        spins, key = [0] * len(self.program.sizes), 0
        for step, before in reversed(list(enumerate(self._trace))):
            _, written, rows = self._steps[step]
            edges, table = self.program.edges_of(step), self.program.steps[step, 0]
            ways = sorted(
                (row, weight, source)
                for taken, options in rows.items()
                for given, weight, row in options
                if key & written == given and (source := key & ~written | taken) in before
            )
            if len(ways) > 1:
                ways = [ways[choose(step, [(r, w, before[source]) for r, w, source in ways])]]
            [(row, _, key)] = ways
            for edge, spin in zip(edges, self.program.tables[table][row].tolist(), strict=False):
                spins[edge] = spin
        return spins

    def pull_back(self, stop: int, flows: bool = False) -> list[list[Value]]:
        found, weights = [], self._weights or ()
        while self.position > stop:
            step, before = self.position - 1, self._trace[self.position - 1]
            sums = dict.fromkeys(before, 0)
            found.append([0] * len(self.program.tables[self.program.steps[step, 0]]))
            for source, target, weight, row in self._links(step, before):
                sums[source] += weights[weight] * self._ahead[target]
                if flows:
                    found[-1][row] += before[source] * self._ahead[target]
            self._frontier, self._ahead, self.position = before, sums, step
        return found[::-1] if flows else []

    def completions(self, edges: Sequence[int], rows: Sequence[list[int | None]]) -> list[int]:
        places = [self._places[edge] for edge in edges]
        return [
            0 if None in row else self._ahead.get(_gathered(row, enumerate(places)), 0)
            for row in rows
        ]

    def circuit_arrays(self, atoms: Sequence[int], ones: Sequence[bool]) -> Sequence[Array]:
        # Each live entry is a node, and each atom a product.
        layers: list[dict[int, list[tuple[int, int]]]] = []
        live = list(self._frontier)
        while self._trace:
            layers.append({key: [] for key in live})
            for source, target, weight, _ in self._links(len(self._trace) - 1, self._trace.pop()):
                if target in layers[-1]:
                    layers[-1][target].append((source, weight))
            live = list({source: 0 for links in layers[-1].values() for source, _ in links})
        summands, ends, steps, nodes = [], [0], [0], {0: 0}
        for step, layer in enumerate(reversed(layers), start=1):
            numbers = dict(zip(layer, count(len(ends))))
            for links in layer.values():
                summands += [
                    (nodes[source], 0 if ones[atom] else atom + 1)
                    for source, weight in links
                    for atom in range(atoms[weight], atoms[weight + 1])
                ]
                ends.append(len(summands))
                steps.append(step)
            nodes = numbers
        products = [(0, 0), *((0, atom) for atom in range(len(ones)))]
        pairs = [numpy.array(x, numpy.int64).reshape(-1, 2) for x in (products, summands)]
        return pairs + [numpy.array(x, numpy.int64) for x in (ends, steps, list(nodes.values()))]


def _gathered(row: Sequence[Any], columns: Iterable[tuple[int, int]]) -> int:
    """Return the bits that some columns of a row have, each from its own place in a key."""
    return sum(row[column] << place for column, place in columns)


def _compiled(program: Program) -> tuple[list[_Step], dict[int, int]]:
    """Return the steps of a program, and the place of each edge that is ever open."""
    edges, record = list(map(program.edges_of, range(len(program)))), program.record()
    last = {edge: step for step, own in enumerate(edges) for edge in own}
    copies = dict(zip(program.recorded, record, strict=False))
    width, tables = bits(int(program.sizes.max(initial=1))), [x.tolist() for x in program.tables]
    fresh, free = count(record[-1], width), list[int]()
    steps, places = [], dict[int, int]()
    for step, (own, (table, offset, _)) in enumerate(
        zip(edges, program.steps.tolist(), strict=True)
    ):
        taken = [(k, places[edge]) for k, edge in enumerate(own) if edge in places]
        free += [place for k, place in taken if last[own[k]] == step]
        given = [(k, copies.pop(edge)) for k, edge in enumerate(own) if edge in copies]
        for k, edge in enumerate(own):
            if last[edge] > step:
                if edge not in places:
                    places[edge] = free.pop() if free else next(fresh)
                given.append((k, places[edge]))
        rows = defaultdict(list)
        for k, row in enumerate(tables[table]):
            rows[_gathered(row, taken)].append((_gathered(row, given), offset + row[-1], k))
        mask, written = (sum(~(-1 << width) << place for _, place in x) for x in (taken, given))
        steps.append(_Step(mask, written, rows))
    return steps, places
