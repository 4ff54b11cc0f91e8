"""The sweep without keys against the plain one, on random programs, without Sage."""

import os
import random
import signal
import threading
from fractions import Fraction
from itertools import cycle, product
from math import ldexp

import numpy
import pytest

from sage_metaplectic.kernel import budget, dense, sweep, threads
from sage_metaplectic.kernel.chains import Chain, sector_size, sector_words
from sage_metaplectic.kernel.numbers import Numbers, complex_matrices
from sage_metaplectic.kernel.programs import Program, recorded_numbers

pytestmark = pytest.mark.skipif(not dense.COMPILED, reason="there is no compiler")

WEIGHTS = 6


def grid(seed, nrows, ncols, spins=2, conserving=False, recorded=(), density=0.8):
    """Return a program with random tables, and charges. Its edges are top, right, left, bottom.

    If it is ``conserving``, top - right = bottom - left, and the top and the two sides are fixed.
    """
    draw, width = random.Random(seed), 2 * ncols + 1
    sizes = numpy.full(width * (nrows + 1), spins)
    charges = [list(range(spins))[:: -1 if e % width < ncols + 1 else 1] for e in range(len(sizes))]
    tables, edges = [], []
    for i, j in product(range(nrows), range(ncols)):
        own = [i * width + ncols + 1 + j, i * width + j, i * width + j + 1]
        own.append(own[0] + width)
        fixed = {0: j % spins} if conserving and not i else {}
        fixed |= {k: 0 for k, end in ((1, 0), (2, ncols - 1)) if conserving and j == end}
        keys = [
            key
            for key in product(range(spins), repeat=4)
            if all(key[k] == x for k, x in fixed.items())
            and (key[0] - key[1] == key[3] - key[2] if conserving else draw.random() < density)
        ]
        tables.append(numpy.array([(*x, draw.randrange(WEIGHTS)) for x in keys], numpy.int32))
        edges += own
    if conserving:
        recorded = [nrows * width + ncols + 1 + j for j in range(ncols)]
    steps = numpy.array([(k, 0, 4 * k) for k in range(len(tables))])
    program = Program(tables, steps, numpy.array(edges), sizes, list(recorded), ncols)
    return program, charges if conserving else None


PROGRAMS = {
    "full": lambda: grid(1, 3, 9),
    "three spins": lambda: grid(2, 3, 5, spins=3, density=0.3),
    "recorded inside": lambda: grid(3, 3, 6, recorded=[16, 0, 22, 47], density=0.45),
    "sector": lambda: grid(4, 5, 12, conserving=True),
    "sector of three spins": lambda: grid(5, 3, 7, spins=3, conserving=True),
    "many passes": lambda: grid(6, 2200, 2, density=0.9),
}


def dense_sums(program, charges, numbers):
    chain = Chain.of(program)
    charges = charges or [[0] * size for size in chain.sizes]
    spins, values = dense.DenseSweep(chain, charges, numbers).sums()
    return dict(zip(map(tuple, spins.tolist()), values, strict=True))


def keyed_sums(program, numbers):
    done = sweep.start(program, numbers)
    done.advance()
    spins = recorded_numbers(program.sizes[program.recorded], done.keys())
    return dict(zip(map(tuple, spins.tolist()), done.values(), strict=True))


@pytest.fixture(params=[False, True], ids=["narrow", "wide"])
def _any_vectors(request, monkeypatch):
    monkeypatch.setattr(dense, "WIDE_VECTORS", request.param)


@pytest.mark.usefixtures("_any_vectors")
@pytest.mark.parametrize("name", list(PROGRAMS)[:-1])
@pytest.mark.parametrize("size", [1, 1000, 2**70])
def test_integers(name, size):
    program, charges = PROGRAMS[name]()
    numbers = Numbers([1, size, -size, 3 if charges else 0, size + 1, -1])
    found = dense_sums(program, charges, numbers)
    assert found == keyed_sums(program, numbers) and any(found.values())


@pytest.mark.usefixtures("_any_vectors")
@pytest.mark.parametrize("modulus", [2, 12, 2**25 - 39, 2**31 - 1, 2**40 + 15, 2**63 - 25])
def test_residues(modulus):
    weights = [1, modulus - 1, modulus // 2, *(random.Random(k).randrange(modulus) for k in (1, 2))]
    for name in ("full", "sector"):
        program, charges = PROGRAMS[name]()
        numbers = Numbers([*weights, modulus // 2], modulus)
        assert dense_sums(program, charges, numbers) == keyed_sums(program, numbers)


@pytest.mark.parametrize("modulus", [0, 10007])
def test_vectors_over_a_field(modulus):
    program, charges = PROGRAMS["sector"]()
    pairs = [(1, 0), (2, 1), (0, 1), (3, 5), (7, 0), (1, 1)]
    numbers = Numbers([y for a, b in pairs for y in (a, b, 2 * b, a)], modulus, degree=2)
    assert dense_sums(program, charges, numbers) == keyed_sums(program, numbers)


@pytest.mark.usefixtures("_any_vectors")
@pytest.mark.parametrize(("name", "exponent"), list(zip(PROGRAMS, cycle([900, 0, -900]))))
def test_doubles_of_any_size(name, exponent):
    program, charges = PROGRAMS[name]()
    weights = [1, 2, 3, 5, 7, 11]
    found = dense_sums(program, charges, Numbers([ldexp(x, exponent) for x in weights]))
    exact = keyed_sums(program, Numbers(weights))
    assert found.keys() == exact.keys()
    for key, [(x, e)] in found.items():
        ratio = Fraction(x) * Fraction(2) ** (e - exponent * len(program)) / exact[key]
        assert abs(ratio - 1) < 1e-13


@pytest.mark.parametrize("name", ["recorded inside", "sector"])
def test_complex_doubles(name):
    program, charges = PROGRAMS[name]()
    pairs = [(1, 0), (2, 1), (0, 1), (3, -1), (2, 0), (1, 1)]
    found = dense_sums(program, charges, Numbers([*map(float, complex_matrices(pairs))], degree=2))
    exact = keyed_sums(program, Numbers([y for a, b in pairs for y in (a, b, -b, a)], degree=2))
    values = {key: complex(*(ldexp(*part) for part in x)) for key, x in found.items()}
    assert values == pytest.approx({key: complex(*x) for key, x in exact.items()}, rel=1e-10)


def test_a_double_is_never_lost_beside_larger_ones():
    program, charges = PROGRAMS["sector"]()
    with pytest.raises(OverflowError):
        dense_sums(program, charges, Numbers([1.0, 1e-200, 1e-200, 1e-200, 1.0, 1e-200]))


def test_the_number_of_threads_changes_no_bit():
    program, numbers = grid(7, 3, 16)[0], Numbers([0.1, 1.3, -0.7, 1.0, 0.9, 2.1])
    found = []
    for count in (1, 2, 5):
        with threads.share(count):
            found.append(dense_sums(program, None, numbers))
    assert found[0] == found[1] == found[2]


def test_the_budget_holds(monkeypatch):
    program = grid(8, 2, 18)[0]
    monkeypatch.setattr(budget, "limit", 10**6)
    with pytest.raises(MemoryError, match="budget"):
        dense_sums(program, None, Numbers([1.0] * WEIGHTS))


def test_ctrl_c():
    program = grid(9, 40, 21, density=1)[0]
    chain = Chain.of(program)
    long = dense.DenseSweep(chain, [[0, 0]] * len(chain.sizes), Numbers([1] * WEIGHTS, 2**61 - 1))
    before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGUSR1)).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            long.sums()
    finally:
        signal.signal(signal.SIGUSR1, before)


@pytest.mark.parametrize("total", range(8))
def test_the_words_of_a_sector(total):
    charges = [[0, 1], [2, 0, 1], [0], [0, 0, 3]]
    words = product(*(range(len(own)) for own in charges))
    expected = [list(x) for x in words if sum(map(list.__getitem__, charges, x)) == total]
    assert sector_words(charges, total).tolist() == expected
    assert sector_size(charges, total) == len(expected)


@pytest.mark.parametrize("rare", [0, 1])
def test_a_sector_of_a_few_paths(rare):
    draw, length = random.Random(rare), 40
    keys = [(a, b, c, d) for a, b, c, d in product((0, 1), repeat=4) if a + b == c + d]
    table = numpy.array([(*key, draw.randrange(WEIGHTS)) for key in keys], numpy.int32)
    fixed = [numpy.array([(spin, 0)], numpy.int32) for spin in (1 - rare, rare)]
    # Three paths enter at the top of two rows, whose edges are numbered by line and by place.
    starts = [(1 + (j % 13 == 5), [j]) for j in range(length)]
    rows = [
        (0, [j + length * i, 200 + 50 * i + j, 201 + 50 * i + j, j + length * (i + 1)])
        for i, j in product(range(2), range(length))
    ]
    vertices = starts + rows + [(1, [edge]) for edge in (200, 200 + length, 250, 250 + length)]
    vertices.sort(key=lambda x: len(x[1]) > 1 or x[1][0] in (200 + length, 250 + length))
    places = numpy.cumsum([0] + [len(edges) for _, edges in vertices])
    steps = numpy.array([(k, 0, start) for (k, _), start in zip(vertices, places, strict=False)])
    edges = numpy.concatenate([edges for _, edges in vertices])
    program = Program([table, *fixed], steps, edges, numpy.full(300, 2), [*range(80, 120)], 40)
    numbers = Numbers([1, 2, 3, 5, 7, 11], 10007)
    found = dense_sums(program, [[1 - rare, rare]] * 300, numbers)
    assert found == keyed_sums(program, numbers) and len(found) > 100
