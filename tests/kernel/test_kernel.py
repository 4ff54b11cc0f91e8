"""The compiled kernel against the plain-Python reference. These tests need no Sage."""

import random
import signal
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_metaplectic.kernel import Congruences, Reflection, Space, budget, plain, terms

_packed = pytest.importorskip("sage_metaplectic.kernel._packed")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)

ROOTS = [
    ((1, -1, 0), (1, -1, 0), (1, 0, 1)),
    ((0, 1, 0), (-3, 2, 0), (1, 1, 0)),
    ((2, -1, 0), (1, 0, 0), (0, -1, 3)),
]
RELATIONS = st.tuples(st.integers(1, 9), st.just(1)) | st.sampled_from([(2, -1), (4, -1), (6, -1)])


def random_polynomial(rng, space, count, spread=6, size=9):
    def monomial():
        gauss = tuple(
            (a, 1 if 2 * a == space.n else rng.choice([-2, -1, 1, 2]))
            for a in range(1, min(space.n // 2, 4) + 1)
            if rng.random() < 0.4
        )
        weight = tuple(rng.randint(-spread, spread) for _ in range(space.rank))
        return weight, gauss, rng.randint(-2, 3)

    return plain.collect((monomial(), rng.randint(-size, size)) for _ in range(count))


def general_linear(rank, n):
    roots = [tuple((j == i) - (j == i + 1) for j in range(rank)) for i in range(rank - 1)]
    return [Reflection(root, root, 1, n) for root in roots]


def is_sorted(space, f):
    weights = [tuple(w) for table in space.tables(f) for w in table.weights.tolist()]
    return weights == sorted(weights)


@seeded
@given(
    st.integers(0, 10**6),
    RELATIONS,
    st.integers(-3, 4),
    st.sampled_from(ROOTS),
    st.booleans(),
    st.sampled_from([0, 1, 5, 200]),
)
def test_step_equals_the_plain_step(seed, relation, norm, root, inverse, count):
    (n, sign), (root, coroot, cocycle) = relation, root
    space, alpha = Space(n, 3, sign), Reflection(root, coroot, norm, n, sign, cocycle)
    f = random_polynomial(random.Random(seed), space, count)
    image = space.pack(f).step(alpha, inverse)
    assert space.unpack(image) == plain.step(f, alpha, inverse)
    back = image.step(alpha, not inverse)  # the quadratic relation
    assert space.unpack(back) == plain.linear_combination(space, [(f, space.monomial(power=1))])


@pytest.mark.parametrize(
    ("n", "rank", "spread"), [(1, 4, 6), (4, 3, 12), (7, 14, 5), (6, 50, 3), (100, 40, 900)]
)
def test_large_and_wide_polynomials(n, rank, spread):
    """Enough rows for several batches and threads, and keys of 1, 2, 4 and 16 words."""
    rng, space = random.Random(n), Space(n, rank)
    f = random_polynomial(rng, space, (40000 if n == 1 else 9000) if rank < 10 else 2500, spread)
    factor = random_polynomial(rng, space, 2, 1)
    alpha = general_linear(rank, n)[rank // 2]
    stepped = space.pack(f).step(alpha, False)
    expected = plain.linear_combination(space, [(plain.step(f, alpha), factor)])
    product = _packed.linear_combination(space, [(stepped, factor)])
    assert space.unpack(product) == expected
    assert is_sorted(space, product)
    assert space.count_terms(product) == len(expected)
    assert space.count_weights(product) == space.count_weights(expected)


@seeded
@given(st.integers(0, 10**6), RELATIONS, st.integers(0, 3))
def test_linear_combinations(seed, relation, rank):
    rng, space = random.Random(seed), Space(relation[0], rank, relation[1])
    pairs = [
        (random_polynomial(rng, space, rng.randrange(30), 2), random_polynomial(rng, space, 4, 1))
        for _ in range(rng.randrange(4))
    ]
    packed = _packed.linear_combination(space, [(space.pack(f), a) for f, a in pairs])
    assert space.unpack(packed) == plain.linear_combination(space, pairs)


@seeded
@given(st.integers(0, 10**6), st.integers(1, 6))
def test_cosets_lookups_and_encoding(seed, n):
    rng, space = random.Random(seed), Space(n, 2)
    f = random_polynomial(rng, space, rng.randrange(60), 3)
    packed, congruences = space.pack(f), Congruences(((1, 2), (0, 1)), (6, 2))
    pieces = plain.split(f, congruences)
    assert {k: space.unpack(p) for k, p in packed.split(congruences).items()} == pieces
    assert space.unpack(packed.select(congruences, {3, 0})) == pieces.get(0, {}) | pieces.get(3, {})
    assert space.at_weight(packed, (1, 0)) == space.at_weight(f, (1, 0))
    assert space.leading(packed, 3) == space.leading(f, 3)
    assert space.unpack(space.decode(space.encode(packed))) == f
    assert space.equal(space.decode(space.encode(f)), packed)


def test_long_sums_and_products_go_in_batches(monkeypatch):
    monkeypatch.setattr(terms, "_SUM_ROWS", 50)
    monkeypatch.setattr(terms, "_TABLE_ROWS", 7)
    rng, space = random.Random(0), Space(4, 2)
    f, h = (random_polynomial(rng, space, 40, 2) for _ in range(2))
    product, expected = space.multiply(f, h), plain.linear_combination(space, [(f, h)])
    assert space.unpack(space.decode(space.encode(product))) == expected
    assert space.count_weights(product) == space.count_weights(expected)


@pytest.mark.parametrize("bits", [30, 59, 61, 62, 63, 64, 200])
def test_nothing_overflows(bits):
    space, (alpha,) = Space(3, 2), general_linear(2, 3)
    big = 2**bits - 1
    for f in [
        {((3 * k, -3 * k), (), 0): big for k in range(1, 30)},
        {((big + 7, big), (), 0): 1, ((-big, -big - 2), (), 0): -1},
        {((5, 0), (), big): 1, ((5, 0), (), 0): 1},
        {((5, 0), ((1, big),), 0): 1, ((4, 0), ((1, -big),), 0): 1},
    ]:
        stepped = space.combination([(space.step(f, alpha), space.monomial())])
        expected = plain.step(f, alpha)
        assert space.unpack(stepped) == expected
        square = space.multiply(stepped, stepped)
        assert space.unpack(square) == plain.linear_combination(space, [(expected, expected)])
        assert space.equal(space.decode(space.encode(square)), square)


def test_binomial_coefficients_pass_a_machine_word():
    space = Space(1, 1)
    power = space.pack(space.monomial())
    for _ in range(80):
        power = space.multiply(power, space.monomial() | space.monomial((1,)))
    assert space.unpack(power) == {((k,), (), 0): comb(80, k) for k in range(81)}


def run_forever():
    space, simple = Space(1, 5), general_linear(5, 1)
    while True:
        f = space.monomial((40, 30, 20, 10, 0))
        for i in [0, 1, 0, 2, 1, 0, 3, 2, 1, 0]:
            f = space.step(f, simple[i])


def test_budget_stops_a_computation_and_frees_its_memory(monkeypatch):
    before = _packed.bytes_in_use()
    monkeypatch.setattr(budget, "limit", before + 5 * 10**6)
    with pytest.raises(MemoryError, match="memory budget"):
        run_forever()
    assert _packed.bytes_in_use() == before


def test_a_hopeless_step_is_refused_with_its_size():
    space, (alpha,) = Space(1, 2), general_linear(2, 1)
    with pytest.raises(MemoryError, match=r"estimated \d+ TB"):
        space.step(space.monomial((10**12, 0)), alpha)
    with pytest.raises(MemoryError, match="estimated"):
        space.step(space.monomial((10**30, 0)), alpha)


@pytest.mark.parametrize("delay", [0.01, 0.1, 0.25])
def test_a_signal_stops_the_kernel_and_frees_its_memory(delay):
    def interrupt(*_):
        raise TimeoutError

    before = _packed.bytes_in_use()
    previous = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        with pytest.raises(TimeoutError):
            signal.setitimer(signal.ITIMER_VIRTUAL, delay, 2)
            run_forever()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert _packed.bytes_in_use() == before
