"""The compiled modules count their memory together, whatever compiler has built them."""

import numpy
import pytest

from sage_metaplectic.kernel import sweep
from sage_metaplectic.kernel.numbers import Numbers
from sage_metaplectic.kernel.programs import Program

_packed = pytest.importorskip("sage_metaplectic.kernel._packed")


def test_the_polynomials_see_the_bytes_of_a_sweep():
    free_edge = numpy.array([(0, 0), (1, 0)], numpy.int32)
    steps = numpy.array([(0, 0, k) for k in range(32)])
    program = Program([free_edge], steps, numpy.arange(32) % 16, numpy.full(16, 2), [], 1)
    before = _packed.bytes_in_use()
    run = sweep.start(program, Numbers([1], 101))
    run.advance(2**15)
    assert _packed.bytes_in_use() >= before + 8 * 2**16
    del run
    assert _packed.bytes_in_use() == before
