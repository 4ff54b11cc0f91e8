"""Exact samples of monotone six-vertex models, by Propp and Wilson's coupling from the past.

The states of a six-vertex model are height functions. If a1 a2 and b1 b2 are at most c1 c2 at each
vertex, a heat bath keeps the order of two of them. So once the highest and the lowest state,
started long enough ago, have met by now, every state has, and where they meet is an exact sample.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product, starmap
from math import comb

import numpy
from sage.misc.prandom import getrandbits
from sage.rings.rational import Rational

from ...kernel import coupling
from ...kernel.table import Array
from ...support.progress import progress_bar
from ..spins import Spin, Spins
from ..transfer.networks import Network
from ..transfer.weights import Weights
from .domains import Domain
from .probabilities import logarithm

#: The four faces around each vertex, as slices of all faces: NW, NE, SW and SE.
_CORNERS = list(product((slice(None, -1), slice(1, None)), repeat=2))

#: The weights of a vertex, by the heights of its four faces above the first.
_Vertex = dict[tuple[int, ...], Rational]

#: A grid whose paths have at most so many ways to cross a line is swept, even if it is monotone.
_NARROW = 4000

#: More than any height.
_FAR = 2**29

#: A call of the kernel moves about so many faces, and then looks for Ctrl-C.
_BATCH = 10**8

#: A trial run has so many sweeps for each face of a square that holds the grid. Domain walls
#: take from 1 to 3.
_PATIENCE = 50


class HeightSampler:
    """Draws states of a grid between its ``extremes``, the lowest and the highest heights.

    The ``labels`` are the horizontal spins and the vertical ones, each first that without a path.
    """

    def __init__(
        self, domain: Domain, labels: Sequence[Spins], extremes: Array, faces: coupling.Faces
    ) -> None:
        self._domain, self._labels, self._extremes, self._faces = domain, labels, extremes, faces
        self._sweeps = 1

    def mixes(self) -> bool:
        """Return whether the extremes meet in a trial run, and keep how long that took.

        A draw is never given up, since the states that take long would then be too rare.
        """
        sweeps = _PATIENCE * max(self._domain.size) ** 2
        for done, pair in self._run(range(sweeps), 0, "a trial of the coupling"):
            if (pair[0] == pair[1]).all():
                self._sweeps = 3 * done // 2
                return True
        return False

    def _run(self, times: range, seed: int, what: str) -> Iterator[tuple[int, Array]]:
        """Yield now and then how many sweeps are done, and where the extremes have got to."""
        pair, done = self._extremes, 0
        with progress_bar(what, len(times)) as bar:
            while done < len(times):
                length = 1 + min(16 + done // 8, _BATCH // pair.size)
                batch = times[done : done + length]
                pair = coupling.sweep(self._faces, pair, seed, batch)
                done += len(batch)
                bar.update(len(batch))
                yield done, pair

    def __call__(self) -> Spins:
        """Return a random state, as the spin of each edge."""
        seed, sweeps = getrandbits(64), self._sweeps
        while True:
            for _, pair in self._run(range(sweeps, 0, -1), seed, "coupling from the past"):
                lowest, highest = pair
            if (lowest == highest).all():
                return self._state(lowest)
            sweeps *= 2

    def _state(self, heights: Array) -> Spins:
        """Return the spins for heights that are known modulo 4."""
        rises = heights[:-1] - heights[1:], heights[:, 1:] - heights[:, :-1]
        spins = [
            labels[is_path]
            for labels, own in zip(self._labels, rises, strict=True)
            for is_path in (own % 4 == 1).ravel().tolist()
        ]
        pairs = zip(spins, self._domain.network.alphabets, strict=True)
        return tuple([x if len(own.spins) > 1 else own.spins[0] for x, own in pairs])


def height_sampler(domain: Domain, weights: Weights) -> HeightSampler | None:
    """Return coupling from the past, if it is exact for a grid and faster than the sweep."""
    if 2 ** min(domain.size) <= _NARROW:
        return None
    network, cells = domain.network, domain.wiring(()).cells
    count, kinds = len(cells[0]), numpy.full(domain.size, -1)
    for vertex in range(count, len(network.numbers)):  # The conditions must leave no choice.
        if len(network.table(vertex).rows) != 1 or not _positive(network, weights, vertex):
            return None
    sites = (network.numbers * len(weights.values) + weights.offsets)[:count]
    _, firsts, kinds[cells] = numpy.unique(sites, return_index=True, return_inverse=True)
    tables = [_positive(network, weights, vertex) for vertex in firsts]
    across, down = (
        tuple(dict.fromkeys(spin for table in tables for key in table for spin in key[k::2]))
        for k in (0, 1)
    )
    if len(across) != 2 or len(down) != 2:
        return None
    for labels in (across, down), (across[::-1], down):
        vertices = [_by_heights(table, labels) for table in tables]
        extremes = _extremes(vertices, kinds) if all(map(_is_monotone, vertices)) else None
        if extremes is not None and min(map(_crossings, (extremes[0], extremes[0].T))) > _NARROW:
            faces = _faces(vertices, kinds, extremes[0] != extremes[1])
            sampler = HeightSampler(domain, labels, extremes, faces)
            return sampler if sampler.mixes() else None
    return None


def _crossings(heights: Array) -> int:
    """Return the most ways in which the paths across a row of faces can be placed."""
    return max(comb(len(line), int(line.sum())) for line in numpy.diff(heights) == 1)


def _positive(network: Network, weights: Weights, vertex: int) -> dict[Spins, Rational]:
    """Return the positive weights of a vertex by its spins."""
    offset, table = weights.offsets[vertex], network.table(vertex)
    return {x[:-1]: y for x in table.configurations if (y := weights.values[offset + x[-1]])}


def _by_heights(table: dict[Spins, Rational], labels: Sequence[Sequence[Spin]]) -> _Vertex:
    """Return the weights by heights, or none if some vertex does not keep the number of paths.

    The height rises to the right across a path, and falls downwards across one.
    """
    vertex: _Vertex = {}
    for key, weight in table.items():
        left, top, right, bottom = (2 * labels[k % 2].index(x) - 1 for k, x in enumerate(key))
        if left + top != right + bottom:
            return {}
        vertex[0, top, -left, top - right] = weight
    return vertex


def _is_monotone(vertex: _Vertex) -> bool:
    """Return whether there are weights, and neither a1 a2 nor b1 b2 exceeds c1 c2."""
    a, b, c = (
        vertex.get((0, ne, sw, se), 0) * vertex.get((0, -ne, -sw, -se), 0)
        for ne, sw, se in [(1, -1, 0), (1, 1, 2), (1, 1, 0)]
    )
    return bool(vertex) and max(a, b) <= c


def _extremes(vertices: Sequence[_Vertex], kinds: Array) -> Array | None:
    """Return the lowest and the highest heights with a weight, if they agree on the boundary.

    A monotone vertex allows all that keeps the difference of each two faces within its bounds.
    """
    keys = (numpy.array(list(vertex)) for vertex in vertices)
    rises = [(key[:, None, :] - key[:, :, None]).max(axis=0) for key in keys]
    bounds = numpy.array([*rises, numpy.full((4, 4), _FAR)], numpy.int32)[kinds]
    bounds = numpy.ascontiguousarray(bounds.transpose(2, 3, 0, 1))
    cells = numpy.zeros(numpy.add(kinds.shape, 1), int)
    for corner in _CORNERS:
        cells[corner] += kinds >= 0
    first = tuple(numpy.argwhere(cells)[0])
    pair = numpy.array([-_highest(bounds.swapaxes(0, 1), first), _highest(bounds, first)])
    pair = numpy.where(cells, pair + sum(first), 0)
    return pair if (pair[0] == pair[1])[cells < 4].all() else None


def _highest(bounds: Array, first: tuple[int, ...]) -> Array:
    """Return the highest heights that are 0 at one face, and negative there if there are none.

    At each vertex, corner b is at most ``bounds[a, b]`` above corner a.
    """
    heights = numpy.full(numpy.add(bounds.shape[2:], 1), _FAR, numpy.int32)
    before, heights[first] = heights.copy(), 0
    while not heights[first] and not numpy.array_equal(heights, before):
        before = heights.copy()
        for (a, source), (b, target) in product(enumerate(_CORNERS), repeat=2):
            reached = numpy.where(heights[source] < _FAR, heights[source] + bounds[a, b], _FAR)
            numpy.minimum(heights[target], reached, out=heights[target], where=bounds[a, b] < _FAR)
    return heights


def _faces(vertices: Sequence[_Vertex], kinds: Array, movable: Array) -> coupling.Faces:
    """Return the chance of each face to go up, from the four vertices around it."""

    def gain(vertex: _Vertex, corner: int, opposite: int) -> float:
        """Return the logarithm of the factor by which the weight grows as a corner goes up."""
        logarithms = []
        for own in 1, -1:
            heights = [0] * 4
            heights[corner], heights[3 - corner] = own, opposite
            logarithms.append(logarithm(vertex.get(tuple(h - heights[0] for h in heights), 0)))
        return logarithms[0] - logarithms[1]

    # A face is corner 3 - k of the vertex at its own corner k.
    cases = product(vertices, (3, 2, 1, 0), (-1, 1))
    gains = numpy.reshape(list(starmap(gain, cases)), (-1, 4, 2))
    around = numpy.stack([kinds[corner].ravel() for corner in _CORNERS], axis=1)
    distinct, numbers = numpy.unique(around, axis=0, return_inverse=True)
    with numpy.errstate(invalid="ignore", over="ignore"):  # What no state has is undefined.
        total = sum(gains[distinct[:, k], k][:, numpy.arange(16) >> k & 1] for k in range(4))
        chances = numpy.nan_to_num(1 / (1 + numpy.exp(-total)), nan=0.5)
    inner = numbers.reshape(numpy.subtract(kinds.shape, 1))
    thresholds = numpy.ascontiguousarray(chances * 2 * coupling.FAIR, numpy.int64)
    return coupling.Faces(movable, numpy.pad(inner, 1), thresholds)
