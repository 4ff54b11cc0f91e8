"""The transfer sweep of a program, compiled if it can be.

The sweep in plain Python says what a sweep can do, and is the compiled one's reference in the
tests. It takes over where there is no compiler, and where a key has thousands of bits.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from math import inf
from typing import Any

import numpy

from . import budget, sizes, terms
from .numbers import Numbers
from .plain import Plain
from .programs import Circuit, Program, bits

try:
    from . import _sweep

    COMPILED = True
except ImportError:
    COMPILED = False

#: A sum, in the form that ``Numbers`` describes.
Value = Any

#: A way into an entry: a row of a table, the number of its weight, and the value that it starts at.
Way = tuple[int, int, Value]

#: The bits that a step takes from a key, and for each value of them the rows that apply: each with
#: the number of its weight, and the bits that it puts in.
_Step = tuple[int, dict[int, list[tuple[int, int, int]]]]


class Sweep:
    """A program on its way: ``position`` steps are done, with at most ``peak`` entries at once.

    The frontier is a dictionary with ``size`` entries. A key has the record in its lowest bits, and
    each open edge in some bits of its own above them. The weights may lie in any ring; without
    them the keys are swept alone, for a circuit. A sweep that ``keeps`` its past has a way back.
    """

    def __init__(
        self, program: Program, weights: Sequence[Value] = (), modulus: int = 0, keeps: bool = False
    ) -> None:
        self.program, self.position, self.peak, self.size = program, 0, 1, 1
        self._weights, self._modulus, self._keeps = weights, modulus, keeps or not weights
        self._steps, self._places = _compiled(program)
        self._frontier: dict[int, Value] = {0: 1}
        # For each step the frontier before it, and the ways into each entry, with keys for values.
        self._trace: list[tuple[dict[int, Value], dict[int, list[Way]]]] = []
        self._ahead: dict[int, dict[int, Value]] = {len(program): {0: 1}}
        self._history: list[int] = []

    def advance(self, entries: float = inf, memory: float = inf) -> None:
        """Take steps until the end, or until there are more entries or bytes than given."""
        while self.position < len(self.program):
            (mask, rows), before = self._steps[self.position], self._frontier
            ways = defaultdict(list)
            for key in before:
                for row, weight, given in rows.get(key & mask, ()):
                    ways[key & ~mask | given].append((row, weight, key))
            after = {key: self._sum(own, before) for key, own in ways.items()}
            integers = [x for x in (*after, *after.values()) if isinstance(x, int)]
            size = 2 * sizes.FRONTIER_ENTRY * len(after) + sum(map(int.bit_length, integers)) // 8
            size += self._history[-1] if self._history and self._keeps else 0
            budget.require(size, "the frontier of this sweep")
            if self._keeps:
                self._trace.append((before, ways))
            self._history.append(size)
            self._frontier, self.position, self.size = after, self.position + 1, len(after)
            self.peak = max(self.peak, self.size)
            if self.size > entries or size > memory:
                return

    def _sum(self, ways: Sequence[Way], before: dict[int, Value]) -> Value:
        """Return the value of the entry that some ways lead into."""
        total = sum(before[key] * self._weights[k] for _, k, key in ways) if self._weights else 0
        return total % self._modulus if self._modulus else total

    def history(self) -> list[int]:
        """Return the bytes that each step has needed."""
        return self._history

    def keys(self) -> list[int]:
        """Return the keys of the last frontier, which hold the spins of the recorded edges."""
        return list(self._frontier)

    def values(self) -> list[Value]:
        """Return the values of the frontier."""
        return list(self._frontier.values())

    def circuit(self, counts: Sequence[int], ones: Sequence[bool]) -> Circuit:
        """Return the circuit of a finished sweep of keys, once.

        Each weight is a sum of so many atoms, and ``ones`` says which atoms are 1.
        """
        live = [self.keys()]
        for _, ways in reversed(self._trace):
            live.append(list({source: None for key in live[-1] for _, _, source in ways[key]}))
        summands, ends, steps, nodes = [], [0], [0], {0: 0}
        for step, (_, ways) in enumerate(self._trace, start=1):
            earlier, nodes = nodes, dict(zip(live[-1 - step], count(len(ends))))
            for key in nodes:
                summands += [(earlier[source], weight) for _, weight, source in ways[key]]
                ends.append(len(summands))
                steps.append(step)
        arrays = (
            numpy.array(x, numpy.int64) for x in ([], summands, ends, steps, [*nodes.values()])
        )
        return Circuit(*arrays).with_atoms(counts, ones)

    # The way back starts from the end of a program that records nothing, and has an entry there.

    def walk(self, choose: Callable[[int, Sequence[Way]], int], kept: float) -> list[int]:
        """Return the numbers of the spins in a state, chosen from the last step to the first.

        ``choose`` takes a step and several ways into an entry, and returns the place of one.
        """
        spins, key = [0] * len(self.program.sizes), 0
        for step, (before, ways) in reversed(list(enumerate(self._trace))):
            own = sorted(ways[key])
            options = [(row, weight, before[source]) for row, weight, source in own]
            row, _, key = own[choose(step, options) if len(own) > 1 else 0]
            table = self.program.tables[self.program.steps[step, 0]]
            for edge, spin in zip(self.program.edges_of(step), table[row].tolist(), strict=False):
                spins[edge] = spin
        return spins

    def pull_back(self, stop: int, flows: bool = False) -> list[list[Value]]:
        """Go back to the position ``stop``, and find for each entry the sum over the steps ahead.

        With ``flows``, return for each of these steps and each row of its table the sum over the
        states that have this row, without the row's own weight. The weights must then be integers
        or floats, at least 0; floats come with a factor of their own for each step.
        """
        found, ahead = [], self._ahead[self.position]
        for step in reversed(range(stop, self.position)):
            (before, ways), later, ahead = self._trace.pop(), ahead, defaultdict(int)
            found.append([0] * len(self.program.tables[self.program.steps[step, 0]]))
            for key, value in later.items():
                for row, weight, source in ways[key]:
                    ahead[source] += self._weights[weight] * value
                    found[-1][row] += before[source] * value
        self.position, self._ahead[stop] = stop, ahead
        return found[::-1] if flows else []

    def completions(self, stop: int, edges: Sequence[int], rows: Sequence[list[int]]) -> list[int]:
        """Return the integer sums ahead of a position where :meth:`pull_back` has stopped.

        Each row has the numbers of the spins on the open edges; with a -1 its sum is 0.
        """
        columns = [(k, self._places[edge]) for k, edge in enumerate(edges)]
        return [0 if -1 in x else self._ahead[stop].get(_gathered(x, columns), 0) for x in rows]


def _gathered(row: Sequence[int], columns: Iterable[tuple[int, int]]) -> int:
    """Return the bits that some columns of a row have, each from its own place in a key."""
    return sum(row[column] << place for column, place in columns)


def _compiled(program: Program) -> tuple[list[_Step], dict[int, int]]:
    """Return the steps of a program, and the place in a key of each edge that is ever open."""
    edges, record = list(map(program.edges_of, range(len(program)))), program.record()
    last = {edge: step for step, own in enumerate(edges) for edge in own}
    copies = dict(zip(program.recorded, record, strict=False))
    width, tables = bits(int(program.sizes.max(initial=1))), [x.tolist() for x in program.tables]
    fresh, free = count(record[-1], width), list[int]()
    steps, places = list[_Step](), dict[int, int]()
    for step, (table, offset, _) in enumerate(program.steps.tolist()):
        own = edges[step]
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
            rows[_gathered(row, taken)].append((k, offset + row[-1], _gathered(row, given)))
        steps.append((sum(~(-1 << width) << place for _, place in taken), rows))
    return steps, places


def start(program: Program, numbers: Numbers | None, kept: float = -1) -> Sweep:
    """Return the sweep of a program, before its first step.

    Without ``numbers`` it sweeps the keys alone. Numbers other than integers and residues raise
    ``OverflowError`` unless the sweep is compiled. For the way back about so many bytes of
    frontiers are ``kept``, and those between them are worked out again.
    """
    compiled: Sweep | None = _sweep.start(program, numbers, kept) if COMPILED else None
    if compiled:
        return compiled
    if numbers is None:
        return Sweep(program)
    if not numbers.are_integers():
        raise OverflowError
    return Sweep(program, numbers.values, numbers.modulus, kept >= 0)


def packed_evaluation(space: terms.Space, circuit: Circuit, atoms: Sequence[Plain]) -> Any:
    """Return a circuit on packed polynomials, before its first step.

    Each atom is one monomial in z and g times a polynomial in v. Here and later, whatever does not
    fit in machine words raises ``OverflowError``.
    """
    if not terms.COMPILED:
        raise OverflowError
    from ._packed import PackedEvaluation

    return PackedEvaluation(circuit, atoms, space)
