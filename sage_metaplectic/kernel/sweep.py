"""The transfer sweep of a program: compiled, and in plain Python.

The plain sweep is the compiled one's reference in the tests. It takes over where there is no
compiler, and where a key has thousands of bits.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import count
from math import inf
from typing import Any, Protocol

import numpy

from . import budget, sizes, terms
from .numbers import Numbers
from .plain import Plain
from .programs import Circuit, Program
from .table import Array
from .terms import Space

try:
    from . import _sweep

    COMPILED = True
except ImportError:
    COMPILED = False

#: A carry and a key.
Entry = tuple[int, int]


class Sweep(Protocol):
    """A program on its way: ``position`` steps are done, with at most ``peak`` entries at once.

    :class:`Numbers` says in which form its values come.
    """

    program: Program
    position: int
    peak: int

    def advance(self, stop: int, entries: float = inf, memory: float = inf) -> None:
        """Take steps until ``stop``, or until there are more entries or bytes than given."""

    def history(self) -> list[int]:
        """Return the bytes that each step has needed."""

    def copy(self) -> Sweep:
        """Return a sweep that goes on from here by itself, with no history and no trace."""

    def value(self, carry: int, key: int) -> Any:
        """Return the value of an entry, or ``None`` if there is no such entry."""

    def keys(self) -> list[int]:
        """Return the keys of the frontier."""

    def values(self) -> list[Any]:
        """Return the values of the frontier."""

    def circuit_arrays(self, atoms: Sequence[int], ones: Sequence[bool]) -> Sequence[Array]:
        """Use up the trace of a finished sweep of keys; see :func:`circuit`."""


def start(program: Program, numbers: Numbers | None) -> Sweep:
    """Return the sweep of a program, before its first step.

    Without ``numbers`` it sweeps the keys alone, and keeps a trace. Numbers other than integers and
    residues raise ``OverflowError`` unless the sweep is compiled.
    """
    if COMPILED and program.width <= _sweep.WIDEST:
        return _sweep.CompiledSweep(program, numbers)
    if numbers is None:
        return PlainSweep(program, None)
    if not numbers.are_integers():
        raise OverflowError
    return PlainSweep(program, numbers.values, numbers.modulus)


def circuit(sweep: Sweep, atoms: Sequence[int], ones: Sequence[bool]) -> Circuit:
    """Return the circuit of a finished sweep of keys.

    Weight w is the sum of the atoms from ``atoms[w]`` to ``atoms[w + 1]``, and ``ones`` says which
    atoms are 1.
    """
    return Circuit(*sweep.circuit_arrays(atoms, ones))


def packed_evaluation(space: Space, circuit: Circuit, atoms: Sequence[Plain]) -> Any:
    """Return a circuit on packed polynomials, before its first step.

    Each atom is one monomial in z and g times a polynomial in v. Here and later, whatever does not
    fit in machine words raises ``OverflowError``.
    """
    if not terms.COMPILED:
        raise OverflowError
    from ._packed import PackedEvaluation

    runs = []
    for atom in atoms:
        (weight, gauss, low), (_, _, high) = min(atom), max(atom)
        run = [atom.get((weight, gauss, power), 0) for power in range(low, high + 1)]
        runs.append((weight, gauss, low, run))
    return PackedEvaluation(circuit, runs, space)


class PlainSweep:
    """A :class:`Sweep` whose frontier is a dictionary."""

    def __init__(self, program: Program, weights: Sequence[int] | None, modulus: int = 0) -> None:
        self.program, self.position, self.peak = program, 0, 1
        self._weights, self._modulus = weights, modulus
        self._frontier: dict[Entry, int] = {(0, 0): 1}
        self._trace: list[dict[Entry, int]] = []
        self._history: list[int] = []

    def _edges(self, step: int, frontier: dict[Entry, int]) -> Iterator[tuple[Entry, Entry, int]]:
        """Yield each entry with one that it leads to, and the number of the weight between."""
        (pushes, rest), moves = self.program.shape(step), defaultdict(list)
        for move, weight, written in self.program.moves(step):
            moves[move.carry, move.popped].append((move.next, written, weight))
        record = ~(-1 << self.program.record)
        queue = ~(-1 << rest) & ~record
        for entry in frontier:
            carry, key = entry
            for after, written, weight in moves[carry, key >> rest]:
                yield entry, (after, (key & queue) << pushes | key & record | written), weight

    def advance(self, stop: int, entries: float = inf, memory: float = inf) -> None:
        while self.position < min(stop, len(self.program)):
            before, weights = self._frontier, self._weights
            after: dict[Entry, int] = defaultdict(int)
            for source, target, weight in self._edges(self.position, before):
                after[target] += before[source] * weights[weight] if weights else 0
            if self._modulus:
                after = {entry: value % self._modulus for entry, value in after.items()}
            digits = self.program.width + max(map(int.bit_length, after.values()), default=0)
            size = len(after) * (sizes.FRONTIER_ENTRY + digits // 8)
            size += self._history[-1] if self._history and not weights else size
            budget.require(size, "the frontier of this sweep")
            if not weights:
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
        twin._trace, twin._history = [], []
        return twin

    def value(self, carry: int, key: int) -> int | None:
        return self._frontier.get((carry, key))

    def keys(self) -> list[int]:
        return [key for _, key in self._frontier]

    def values(self) -> list[int]:
        return list(self._frontier.values())

    def circuit_arrays(self, atoms: Sequence[int], ones: Sequence[bool]) -> Sequence[Array]:
        # Each live entry is a node, and each atom a product.
        layers: list[dict[Entry, list[tuple[Entry, int]]]] = []
        live = list(self._frontier)
        while self._trace:
            layers.append({entry: [] for entry in live})
            for source, target, weight in self._edges(len(self._trace) - 1, self._trace.pop()):
                if target in layers[-1]:
                    layers[-1][target].append((source, weight))
            live = list({source: 0 for edges in layers[-1].values() for source, _ in edges})
        summands, ends, steps, nodes = [], [0], [0], {(0, 0): 0}
        for step, layer in enumerate(reversed(layers), start=1):
            numbers = dict(zip(layer, count(len(ends))))
            for edges in layer.values():
                summands += [
                    (nodes[source], 0 if ones[atom] else atom + 1)
                    for source, weight in edges
                    for atom in range(atoms[weight], atoms[weight + 1])
                ]
                ends.append(len(summands))
                steps.append(step)
            nodes = numbers
        products = [(0, 0), *((0, atom) for atom in range(len(ones)))]
        pairs = [numpy.array(x, numpy.int64).reshape(-1, 2) for x in (products, summands)]
        return pairs + [numpy.array(x, numpy.int64) for x in (ends, steps, list(nodes.values()))]
