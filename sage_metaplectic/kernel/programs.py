"""Programs for the transfer sweep: a grid of vertices as a shift register, in integers alone.

The sweep visits one vertex after another. Its *frontier* has an entry for each way to give spins
to the edges between the visited vertices and the others. One of these edges joins the latest
vertex to the next, and holds the *carry*. The others wait in a queue, each in a few bits of the
entry's *key*: a vertex pops its spin off the high end, and pushes one on at the low end. Below the
queue is the *record*, which keeps the spins of chosen edges to the end.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy

from .table import Array


class Move(NamedTuple):
    """The numbers of the four spins of a vertex, and that of its weight."""

    carry: int
    popped: int
    next: int
    pushed: int
    weight: int


def bits(count: int) -> int:
    """Return the number of bits that tell this many spins apart."""
    return max(count - 1, 0).bit_length()


class Transitions:
    """The moves of a vertex, whose four edges can have as many spins as ``sizes`` says."""

    __slots__ = ("carries", "data", "moves", "pops", "pushes")

    def __init__(self, moves: Iterable[Move], sizes: Sequence[int]) -> None:
        self.moves = sorted(moves, key=lambda move: move.next)
        self.pops, self.carries, self.pushes = bits(sizes[1]), sizes[2], bits(sizes[3])
        self.data = array("i", chain.from_iterable(self.moves)).tobytes()


class Program:
    """Vertices in the order of a sweep, which starts and ends with no queue and the carry 0.

    Each row of ``steps`` has four integers: the number of a table; what to add to the numbers of
    its weights; which of a move's spins is recorded, or -1; and at which bit. The record has
    ``record`` bits, and ``line`` steps make a row or a column of the grid.
    """

    def __init__(self, tables: Sequence[Transitions], steps: Array, record: int, line: int) -> None:
        self.tables, self.record, self.line = tables, record, line
        self.steps = numpy.ascontiguousarray(steps, numpy.int64)
        growth = numpy.array([table.pushes - table.pops for table in tables])
        #: The bits of the queue after each step.
        self.queues = growth[self.steps[:, 0]].cumsum()
        self.width = record + int(self.queues.max())

    def __len__(self) -> int:
        return len(self.steps)

    def moves(self, step: int) -> Iterator[tuple[Move, int, int]]:
        """Yield each move of a step, the number of its weight, and what it writes into a key."""
        table, weights, recorded, shift = self.steps[step].tolist()
        for move in self.tables[table].moves:
            label = move[recorded] << shift if recorded >= 0 else 0
            yield move, weights + move.weight, move.pushed << self.record | label

    def shape(self, step: int) -> tuple[int, int]:
        """Return the bits that a step pushes, and those of a key below the spin that it pops."""
        pushes = self.tables[self.steps[step, 0]].pushes
        return pushes, self.record + int(self.queues[step]) - pushes

    def sources(self, step: int, carry: int, key: int) -> Iterator[tuple[Move, int, int]]:
        """Yield each move that can end in an entry, its weight's number, and the key before it.

        The program must have no record.
        """
        pushes, rest = self.shape(step)
        for move, weight, written in self.moves(step):
            if move.next == carry and written == key & ~(-1 << pushes):
                yield move, weight, move.popped << rest | key >> pushes


class Circuit(NamedTuple):
    """The sums of a sweep, as a list of operations without dead ends.

    Each weight is a sum of *atoms*. Product 0 is 1, and any other is an earlier product times an
    atom. Node 0 is 1, and node k is the sum of the ``terms`` from ``ends[k - 1]`` to ``ends[k]``,
    each an earlier node times a product. Nodes with one entry of ``steps`` do not use each other.
    The ``outputs`` are the nodes of the last frontier.
    """

    products: Array
    terms: Array
    ends: Array
    steps: Array
    outputs: Array

    def uses(self) -> Array:
        """Return how many terms and outputs name each node."""
        named = numpy.concatenate([self.terms[:, 0], self.outputs])
        return numpy.bincount(named, minlength=len(self.ends))
