"""The Markov chain on the states of a grid: the heat bath on blocks of 2 x 2 cells.

A block draws anew the edges around one face, and those that a cap, a join or a seam ties to them.
Faces on the rim count too, so that free edges change.
"""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, product
from math import exp

from sage.misc.prandom import getrandbits

from ...kernel.markov import Block, Fillings, heat_bath
from ...support.progress import progress_bar
from ..assignments import Assignment
from ..spins import Spins
from ..transfer.networks import Network
from ..transfer.search import some_state
from ..transfer.weights import Weights
from .domains import Domain
from .lattices import Lattice
from .probabilities import logarithm, probabilities

_STUCK = (
    "no block of the Markov chain could change, so this is its first state; if the system has "
    "others, leave out sweeps= or give another start="
)

_Numbers = tuple[int, ...]

#: For each vertex of a block: its table, the offset of its weights, and the places of its edges.
_Pattern = tuple[tuple[int, int, _Numbers], ...]


def draw(domain: Lattice, values: Assignment | None, sweeps: int, start: Spins | None) -> Spins:
    """Return the state of the chain after some sweeps."""
    if not isinstance(domain, Domain):
        raise ValueError("the Markov chain runs on grids alone; leave out sweeps=")
    network, (weights, _) = domain.network, probabilities(domain, values)
    if (first := start or some_state(network, weights)) is None:
        raise ValueError(
            "a short search found no state of positive weight to start from. If there is one, "
            "give one as start=, which you can make from its spins as S(horizontal, vertical)"
        )
    spins = [x.numbers[spin] for x, spin in zip(network.alphabets, first, strict=True)]
    blocks, patterns = _blocks(domain, weights)
    fillings = _fillings(network, weights, patterns)
    with progress_bar("sweeps of the Markov chain", sweeps) as bar:
        ticks = (bar.update() for _ in range(sweeps))
        spins, had_choice = heat_bath(
            blocks, fillings, spins, network.sizes, ticks, getrandbits(64)
        )
    if sweeps and not had_choice:
        warnings.warn(_STUCK, RuntimeWarning, stacklevel=3)
    return network.state(spins)


def _around_faces(domain: Domain) -> Iterator[list[int]]:
    """Yield the edges that border each face of the grid, be it on the rim or across a seam."""

    def gaps(length: int, closed: bool) -> list[tuple[int, _Numbers]]:
        if closed:
            return [(k, ((k - 1) % length, k)) for k in range(length)]
        return [(k, tuple(range(max(k - 1, 0), min(k + 1, length)))) for k in range(length + 1)]

    size = domain.size
    for (i, rows), (j, columns) in product(*map(gaps, size, domain.shape.closed()[::-1])):
        yield [*(size.horizontal(k, j) for k in rows), *(size.vertical(i, k) for k in columns)]


def _blocks(domain: Domain, weights: Weights) -> tuple[list[Block], list[_Pattern]]:
    """Return the blocks, and their patterns. These place the outer edges before the inner ones."""
    network, holders = domain.network, defaultdict(list)
    tied: dict[int, list[int]] = defaultdict(list)
    for vertex, edges in enumerate(network.edges):
        for edge in edges:
            holders[edge].append(vertex)
            tied[edge] += edges if len(edges) == 2 else [edge]
    sites = list(zip(network.numbers.tolist(), weights.offsets.tolist(), strict=True))
    blocks, patterns = [], dict[_Pattern, int]()
    for around in _around_faces(domain):
        inner = sorted({edge for x in around for edge in tied[x]})
        vertices = sorted({vertex for edge in inner for vertex in holders[edge]})
        outer = sorted({edge for x in vertices for edge in network.edges[x]}.difference(inner))
        place = (outer + inner).index
        pattern = tuple([(*sites[x], tuple(map(place, network.edges[x]))) for x in vertices])
        blocks.append(Block(patterns.setdefault(pattern, len(patterns)), outer, inner))
    return blocks, list(patterns)


def _fillings(network: Network, weights: Weights, patterns: Sequence[_Pattern]) -> Fillings:
    """Return the function that lists the ways to fill a block."""

    @cache
    def rows(
        table: int, offset: int, known: _Numbers
    ) -> dict[_Numbers, list[tuple[_Numbers, float]]]:
        """Return the spins and the logarithms of a vertex, by the spins on some of its edges."""
        found = defaultdict(list)
        for *spins, number in network.tables[table].rows:
            if weight := weights.values[offset + number]:
                found[tuple(spins[k] for k in known)].append((tuple(spins), logarithm(weight)))
        return found

    def fillings(pattern: int, outer: _Numbers) -> tuple[list[list[int]], list[int]]:
        partial = [(dict(enumerate(outer)), 0.0)]
        for table, offset, places in patterns[pattern]:
            known = tuple(k for k, place in enumerate(places) if place in partial[0][0])
            fitting = rows(table, offset, known)
            partial = [
                (spins | dict(zip(places, own, strict=True)), x + y)
                for spins, x in partial
                for own, y in fitting.get(tuple(spins[places[k]] for k in known), ())
            ]
        largest = max(x for _, x in partial)
        totals = list(accumulate(exp(x - largest) for _, x in partial))
        inner = [[spins[k] for k in range(len(outer), len(spins))] for spins, _ in partial]
        return inner, [int(2**53 * total / totals[-1]) for total in totals[:-1]]

    return fillings
