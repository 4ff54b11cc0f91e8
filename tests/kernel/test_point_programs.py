"""The compiled runner of programs against the plain one, on random programs."""

import numpy
import pytest

from sage_metaplectic.kernel import budget, point_programs, threads
from sage_metaplectic.kernel.point_programs import Monomials, Program, Update

pytestmark = pytest.mark.skipif(not point_programs.COMPILED, reason="needs the compiled kernel")

KINDS, ROOTS = 4, 6


def random_program(rng, points, cosets=1, roots=ROOTS):
    """Return a program on so many points, whose register 0 has so many cosets."""

    def integers(bound, shape, kind=numpy.int32):
        return rng.integers(0, bound, shape).astype(kind)

    monomials = Monomials(
        integers(numpy.arange(1, points), points - 1),
        integers(KINDS, points - 1, numpy.uint16),
        integers(roots, points - 1, numpy.uint16),
    )
    leaves = numpy.unique(integers(points, points * int(rng.choice([1, 20]))))
    shapes, updates = [(cosets, len(leaves))], []
    for target, size in enumerate([points, points // 2 + 1, 3, 1], 1):
        shapes.append((int(rng.integers(1, 5)), size))
        for source in [target - 1, *rng.integers(0, target, 2).tolist()]:
            into = rng.permutation(shapes[target][0])[: rng.integers(1, 5)].astype(numpy.int32)
            factors = integers(roots, (rng.integers(0, 3), size), numpy.uint16)
            places, out_of = (
                integers(shapes[source][1], size),
                integers(shapes[source][0], len(into)),
            )
            updates.append(Update(target, source, target % KINDS, factors, places, out_of, into))
    return Program(monomials, leaves, shapes, updates)


def plain(program, table, modulus):
    """Run on series that are packed into integers, with room for every sum."""
    length, bits = table.shape[2], 200

    def pack(coefficients):
        return sum(int(c) % modulus << bits * k for k, c in enumerate(coefficients))

    def unpack(x):
        return [(x >> bits * k) % 2**bits % modulus for k in range(length)]

    entries = numpy.array([[pack(x) for x in row] for row in table], object)
    return list(
        map(unpack, point_programs.run(program, entries, 1, lambda a, b: pack(unpack(a * b))))
    )


@pytest.mark.parametrize("modulus", [2, 3, 35, 1000003, 2**62 - 57])
@pytest.mark.parametrize(
    ("points", "inner", "length"), [(2, 0, 1), (1300, 0, 1), (600, 0, 4), (9, 30, 1), (5, 20, 3)]
)
def test_the_runners_agree(modulus, points, inner, length):
    rng = numpy.random.default_rng([modulus, points])
    table = rng.integers(0, modulus, (KINDS, ROOTS, length)).astype(numpy.uint64)
    table[0, 0] = modulus - 1
    if inner:
        first = random_program(rng, inner, roots=4)
        program = random_program(rng, points, first.shapes[-1][0])
        images = rng.integers(0, ROOTS, (len(program.leaves), 4)).astype(numpy.uint16)
        program = program._replace(inner=first, images=images)
    else:
        program = random_program(rng, points)
    assert point_programs.run_modulo(program, table, modulus) == plain(program, table, modulus)


@pytest.mark.parametrize("nested", [False, True])
def test_threads_change_nothing_and_the_budget_holds(nested, monkeypatch):
    rng = numpy.random.default_rng(0)
    table = rng.integers(0, 10007, (KINDS, ROOTS, 2)).astype(numpy.uint64)
    program = random_program(rng, 60000)
    if nested:
        outer = random_program(rng, 9, program.shapes[-1][0])
        images = rng.integers(0, ROOTS, (len(outer.leaves), ROOTS)).astype(numpy.uint16)
        program = outer._replace(inner=program, images=images)
    results = []
    for count in (1, 4):
        with threads.share(count):
            results.append(point_programs.run_modulo(program, table, 10007))
    assert results[0] == results[1]
    assert any(map(any, results[0]))
    monkeypatch.setattr(budget, "limit", 10**6)
    with threads.share(4), pytest.raises(MemoryError, match="budget"):
        point_programs.run_modulo(program, table, 10007)
