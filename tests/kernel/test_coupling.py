"""The compiled coupling makes the same moves as the plain one."""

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
