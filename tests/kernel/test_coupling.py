"""The compiled heat baths make the same moves as the plain ones."""

from random import Random

import numpy
import pytest

from sage_metaplectic.kernel import coupling, markov

pytestmark = pytest.mark.skipif(not markov.COMPILED, reason="there is no compiler")


@pytest.mark.parametrize("shape", [(3, 3), (6, 64), (5, 65), (7, 131)], ids=str)
def test_both_sweeps_agree(shape, monkeypatch):
    draw = numpy.random.default_rng(0)
    thresholds = draw.integers(2 * coupling.FAIR, size=(3, 16))
    thresholds[0] = coupling.FAIR
    movable = numpy.pad(numpy.ones(numpy.subtract(shape, 2), bool), 1)
    faces = coupling.Faces(movable, draw.integers(3, size=shape), thresholds)
    flat = numpy.indices(shape).sum(axis=0) % 2
    start, seed, times = numpy.array([flat, -flat]), 2**64 - 3, range(30, 0, -1)
    found = coupling.sweep(faces, start, seed, times)
    monkeypatch.setattr(markov, "COMPILED", False)
    assert (found == coupling.sweep(faces, start, seed, times)).all()
    assert all((numpy.diff(found, axis=axis) % 2 == 1).all() for axis in (1, 2))
    assert shape == (3, 3) or (found != start % 4).any()


@pytest.mark.parametrize("size", [1, 2, 3, 7, 300])
def test_both_heat_baths_agree(size, monkeypatch):
    def fillings(pattern, outer):
        draw = Random(repr((pattern, outer)))
        choices = [draw.choices(range(size), k=2) for _ in range(draw.randint(1, 4))]
        return choices, sorted(draw.getrandbits(53) for _ in choices[1:])

    edges = [Random(k).sample(range(9), 5) for k in range(12)]
    blocks = [markov.Block(k % 3, x[2 : 3 + k % 3], x[:2]) for k, x in enumerate(edges)]
    arguments = blocks, fillings, [0] * 9, numpy.full(9, size), range(40), 2**64 - 5
    found = markov.heat_bath(*arguments)
    monkeypatch.setattr(markov, "COMPILED", False)
    assert found == markov.heat_bath(*arguments) and found[1] and any(found[0]) == (size > 1)
