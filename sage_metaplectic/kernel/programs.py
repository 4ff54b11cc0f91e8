"""Programs for the transfer sweep: a network of vertices in their order, in integers alone.

The sweep visits one vertex after another. An edge is *open* between the first step that names it
and the last. The *frontier* has an entry for each way to give spins to the open edges, whose value
is the sum over the vertices visited so far. The spins of the *recorded* edges stay in the entries
to the end. Any other edge that is named only once is summed over at its vertex.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy

from .table import Array


def bits(count: int) -> int:
    """Return the number of bits that tell this many spins apart."""
    return max(count - 1, 0).bit_length()


@dataclass(frozen=True, eq=False)
class Program:
    """The steps of a sweep, one for each vertex.

    Each of the ``tables`` has a row of 32-bit integers for each configuration of a vertex: the
    numbers of its spins, and then that of its weight. Each row of ``steps`` has three integers:
    the number of a table, what to add to the numbers of its weights, and where the numbers of its
    edges start in ``edges``. No step names an edge twice. ``sizes`` has the number of spins on each
    edge. ``line`` steps make about one row of the network.
    """

    tables: Sequence[Array]
    steps: Array
    edges: Array
    sizes: Array
    recorded: Sequence[int]
    line: int

    def __len__(self) -> int:
        return len(self.steps)

    def edges_of(self, step: int) -> list[int]:
        """Return the edges of a step, in the order of the columns of its table."""
        table, _, start = self.steps[step].tolist()
        edges: list[int] = self.edges[start : start + self.tables[table].shape[1] - 1].tolist()
        return edges

    def record(self) -> list[int]:
        """Return the bit at which a key of the result has each recorded edge, and then its bits."""
        return _places(self.sizes[list(self.recorded)])


def _places(sizes: Array) -> list[int]:
    """Return the bit at which a key has each of some edges, and then the number of its bits."""
    return list(accumulate(map(bits, sizes.tolist()), initial=0))


def recorded_numbers(sizes: Array, keys: Sequence[int]) -> Array:
    """Return the numbers of the spins in some keys, on recorded edges that have so many spins."""
    record = _places(sizes)
    places = numpy.array(record, numpy.int64 if record[-1] < 63 else object)
    masks = (1 << places[1:] - places[:-1]) - 1
    numbers = numpy.array(keys, places.dtype).reshape(-1, 1) >> places[:-1] & masks
    return numpy.asarray(numbers, numpy.int32)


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

    def with_atoms(self, counts: Sequence[int], ones: Sequence[bool]) -> Circuit:
        """Return this circuit, if its terms name sums of so many atoms each in place of products.

        ``ones`` says which atoms are 1. Product k + 1 of the result is atom k.
        """
        sources, numbers = self.terms.reshape(-1, 2).T
        lengths = numpy.array(counts, int)[numbers]
        ends = numpy.cumsum([0, *lengths])
        atoms = numpy.repeat(numpy.cumsum([0, *counts])[numbers] - ends[:-1], lengths)
        atoms += numpy.arange(len(atoms))
        products = numpy.where(numpy.array(ones, bool)[atoms], 0, atoms + 1)
        return self._replace(
            products=numpy.array([(0, 0), *((0, atom) for atom in range(len(ones)))]),
            terms=numpy.stack([numpy.repeat(sources, lengths), products], axis=1),
            ends=ends[self.ends],
        )
