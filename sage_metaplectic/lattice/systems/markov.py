"""The Markov chain on the states of a domain.

It runs on the frame, taken as a torus, so that free edges change too. Where rows or columns close
up, their borders are left out and the two ends are joined, so that blocks lie across the seam.
"""

from __future__ import annotations

import warnings
from collections import defaultdict
from functools import cache
from itertools import count

from sage.misc.prandom import getrandbits
from sage.rings.real_mpfr import RR

from ...kernel.markov import Torus, Vertex, heat_bath
from ...support.progress import progress_bar
from ..assignments import Assignment
from ..spins import Filling, Spin, Spins
from ..transfer.grids import Size, flat
from ..transfer.networks import Network
from ..transfer.search import some_state
from ..transfer.vertices import BOTTOM, LEFT, RIGHT, TOP, NumberedTable
from ..transfer.weights import Weights, unit_weights
from .domains import Domain
from .frames import Frame
from .lattices import Lattice
from .shares import as_probabilities

_STUCK = (
    "no block of the Markov chain could change, so this is its first state; if the system has "
    "others, leave out sweeps= or give another start="
)

#: So many blocks are drawn between two steps of the progress bar.
_BATCH = 5 * 10**7

#: A table, and where its weights start.
_Site = tuple[NumberedTable, int]

#: The borders at a seam: the edge of a vertex, a border, and the same edge as one of the border.
_Borders = tuple[tuple[int, _Site, int], ...]


def draw(domain: Lattice, values: Assignment | None, sweeps: int, start: Spins | None) -> Spins:
    """Return the state of the chain after some sweeps."""
    if not isinstance(domain, Domain) or not domain.shape.is_plain_grid():
        raise ValueError("the Markov chain runs on plain grids alone; leave out sweeps=")
    sizes, frame = domain.size[::-1], Frame(domain)
    if any(closed and size < 2 for closed, size in zip(frame.closed, sizes, strict=True)):
        raise ValueError("the Markov chain needs two vertices around a seam; leave out sweeps=")
    size, grid = frame.size, frame.network()
    weights = unit_weights(grid)
    if values:
        weights, _ = as_probabilities(frame.weights(grid), values.exact())
    first = some_state(grid, weights) if start is None else frame.outer(start)
    if first is None:
        raise ValueError(
            "a short search found no state of positive weight to start from. If there is one, "
            "give one as start=, which you can make from its spins as S(horizontal, vertical)"
        )
    chain = _Chain(grid, size, weights, frame.closed)
    return frame.inner(flat(chain.run(size.filling(first), sweeps)))


class _Chain:
    """The torus for a grid with these weights, whose rows or columns may be ``closed``."""

    def __init__(
        self, grid: Network, size: Size, weights: Weights, closed: tuple[bool, bool]
    ) -> None:
        self._grid, self._weights, self._closed = grid, weights, closed
        self._size = size
        self._columns, self._rows = (
            range(k, length - k) for k, length in zip(closed, size[::-1], strict=True)
        )
        self._numbers: dict[Spin, int] = defaultdict(count().__next__)
        self._logarithm = cache(lambda weight: float(RR(weight).log()))
        tables: dict[tuple[Vertex, ...], int] = defaultdict(count().__next__)
        kind = cache(lambda *sites: tables[self._table(*sites)])
        kinds = [kind(*self._sites(i, j)) for i in self._rows for j in self._columns]
        self._torus = Torus(list(tables), kinds, len(self._rows), len(self._columns))

    def _is_paired(self, i: int, j: int, edge: int) -> bool:
        """Return whether the spin on an edge of a vertex comes with that of a seam."""
        place, size = (j, self._size[1]) if edge % 2 else (i, self._size[0])
        return self._closed[edge % 2] and 0 < place < size - 1

    def _sites(self, i: int, j: int) -> tuple[_Site, tuple[bool, ...], _Borders]:
        """Return a vertex, which of its edges have pairs, and the borders that it stands in for."""

        def site(i: int, j: int) -> _Site:
            vertex = i % self._size.nrows * self._size.ncols + (-1 - j) % self._size.ncols
            return self._grid.table(vertex), int(self._weights.offsets[vertex])

        paired, borders = [self._is_paired(i, j, edge) for edge in (LEFT, TOP)], []
        if paired[0] and j == 1:
            borders += [(LEFT, site(i, 0), RIGHT), (LEFT, site(i, -1), LEFT)]
        if paired[1] and i == 1:
            borders += [(TOP, site(0, j), BOTTOM), (TOP, site(-1, j), TOP)]
        return site(i, j), tuple(paired), tuple(borders)

    def _vertices(self, site: _Site) -> list[tuple[Spins, float]]:
        """Return the spins and the logarithm of each positive weight."""
        table, offset = site
        return [
            (
                tuple(spins[k] for spins, k in zip(table.spins, vertex, strict=False)),
                self._logarithm(x),
            )
            for vertex in table.rows
            if (x := self._weights.values[offset + vertex[4]])
        ]

    def _table(
        self, site: _Site, paired: tuple[bool, ...], borders: _Borders
    ) -> tuple[Vertex, ...]:
        """Return the table of a vertex of the torus."""
        seams = [
            (edge, {spins[its_edge][1]: x for spins, x in self._vertices(border)})
            for edge, border, its_edge in borders
        ]
        found: dict[tuple[int, ...], float] = {}
        for spins, logarithm in self._vertices(site):
            own = [spin[1] if paired[k % 2] else spin for k, spin in enumerate(spins)]
            if all(own[edge] in seam for edge, seam in seams):
                key = tuple(self._numbers[spin] for spin in own)
                found[key] = logarithm + sum(seam[own[edge]] for edge, seam in seams)
        return tuple((a, b, c, d, logarithm) for (a, b, c, d), logarithm in found.items())

    def run(self, filling: Filling, sweeps: int) -> Filling:
        """Return the grid's state after some sweeps. Only the second spin of a pair is set."""
        places = [(i, j) for i in self._rows for j in self._columns]
        h, v = (
            [
                self._numbers[rows[i][j][1] if self._is_paired(i, j, k) else rows[i][j]]
                for i, j in places
            ]
            for k, rows in enumerate(filling)
        )
        spins, result = list(self._numbers), [list(map(list, rows)) for rows in filling]
        had_choice, stride = False, 1 + _BATCH // len(places)
        with progress_bar("sweeps of the Markov chain", sweeps) as bar:
            for done in range(0, sweeps, stride):
                batch = min(stride, sweeps - done)
                h, v, chose = heat_bath(self._torus, h, v, batch, getrandbits(64))
                had_choice |= chose
                bar.update(batch)
        if sweeps and not had_choice:
            warnings.warn(_STUCK, RuntimeWarning, stacklevel=4)
        for k, numbers in enumerate((h, v)):
            for (i, j), number in zip(places, numbers, strict=True):
                result[k][i][j] = (
                    (None, spins[number]) if self._is_paired(i, j, k) else spins[number]
                )
        if self._closed[0]:
            for row in result[0]:
                row[-2] = row[1]
        if self._closed[1]:
            result[1][-2] = result[1][1]
        return tuple(map(tuple, result[0])), tuple(map(tuple, result[1]))
