"""Two heat baths on height functions, driven by the same random numbers.

Heights lie on the faces of a grid, and those of neighbors differ by 1. Face (i, j) has a height
with the parity of i + j, so one more bit tells it modulo 4, and that tells the state. A face whose
four neighbors are equally high goes above them or below, with a chance that depends on its four
diagonal neighbors. A sweep does that in four rounds, within which no two faces share a vertex.

Each random number is a function of the seed, the sweep and the face, so a sweep can be repeated.
The plain sweep makes the same draws as the compiled one, which moves 64 faces at once.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy

from . import markov
from .markov import GOLDEN, mixed
from .table import Array

#: The threshold of a face that goes up as often as down.
FAIR = 2**52


class Faces(NamedTuple):
    """The faces that are ``movable``, none of them on the rim, and the number of each one's kind.

    A face goes up if a random number of 53 bits is less than ``thresholds[kind, d]``. The bits of d
    say which diagonal neighbors are above its four neighbors: from the lowest, NW, NE, SW and SE.
    """

    movable: Array
    kinds: Array
    thresholds: Array


def sweep(faces: Faces, heights: Array, seed: int, times: range) -> Array:
    """Return a pair of height functions, modulo 4, after the sweeps with these numbers."""
    fair = (faces.thresholds == FAIR).all(axis=1)[faces.kinds]
    bits = (heights & 2).astype(bool)
    if markov.COMPILED:
        from ._markov import couple

        words, masks = _packed(bits), _packed(numpy.array([faces.movable, fair]))
        kinds = numpy.ascontiguousarray(faces.kinds, numpy.int32)
        couple(words, masks, kinds, faces.thresholds, seed, times)
        bits = numpy.unpackbits(words.view(numpy.uint8), axis=2, bitorder="little")
        bits = bits[..., 64 : 64 + heights.shape[2]]
    else:
        for time in times:
            _plain_sweep(faces, fair, bits, (seed + time * fair.size * GOLDEN) % 2**64)
    return 2 * bits + numpy.indices(fair.shape).sum(axis=0) % 2


def _packed(bits: Array) -> Array:
    """Return each row in words, with an empty one on each side."""
    padded = numpy.pad(bits, [(0, 0), (0, 0), (64, 64 + -bits.shape[2] % 64)])
    return numpy.packbits(padded, axis=2, bitorder="little").view(numpy.uint64)


def _plain_sweep(faces: Faces, fair: Array, bits: Array, start: int) -> None:
    """Change the bits by one sweep. The fair faces of a word share the bits of one number."""
    i, j = numpy.indices(fair.shape, numpy.uint64)
    counters, lanes = start + (i * fair.shape[1] + j) * GOLDEN, j % 64
    coins = (mixed(~(counters - lanes * GOLDEN)) >> lanes & 1) > 0
    drawn = (mixed(counters) >> 11).astype(numpy.int64)

    def neighbor(down: int, right: int) -> Array:
        return numpy.roll(bits, (-down, -right), axis=(1, 2))

    for parity, row in product((False, True), repeat=2):
        level = neighbor(-1, 0)
        free = faces.movable & ((i + j) % 2 == parity) & (i % 2 == row)
        for other in neighbor(1, 0), neighbor(0, -1), neighbor(0, 1):
            free = free & (other == level)
        below = level ^ parity  # the bit of a face that is lower than these four
        corners = (neighbor(down, right) ^ below for down in (-1, 1) for right in (-1, 1))
        diagonals = sum(above.astype(int) << k for k, above in enumerate(corners))
        up = numpy.where(fair, coins, drawn < faces.thresholds[faces.kinds, diagonals])
        bits[free] = (below ^ up)[free]
