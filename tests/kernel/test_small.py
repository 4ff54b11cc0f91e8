"""The compiled functions for small polynomials against the plain ones. These need no Sage."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_metaplectic.kernel import Space, plain, small

compiled = pytest.importorskip("sage_metaplectic.kernel._small")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


def polynomials(n, exponents, min_size=0):
    def gauss(a):
        return st.tuples(st.just(a), st.just(1) if 2 * a == n else exponents.filter(bool))

    factors = st.tuples(*(st.none() | gauss(a) for a in range(1, n // 2 + 1)))
    monomials = st.tuples(
        st.tuples(exponents, exponents), factors.map(lambda g: tuple(filter(None, g))), exponents
    )
    coefficients = st.sampled_from([1, -1, 2, -3, 2**31 - 1, 2**61 - 1, -(2**70)])
    return st.dictionaries(monomials, coefficients, min_size=min_size, max_size=5)


def cases(count, exponents, min_size=0):
    spaces = [Space(n, 2) for n in range(1, 7)] + [Space(n, 2, -1) for n in (2, 4, 6)]
    return st.sampled_from(spaces).flatmap(
        lambda space: st.tuples(
            st.just(space), *[polynomials(space.n, exponents, min_size)] * count
        )
    )


NAMES = ("q", "z1")
SMALL = st.integers(-2, 2)
ANY = SMALL | st.sampled_from([2**31, -(2**63), 2**70])


@seeded
@given(cases(2, ANY))
def test_sums_and_products(case):
    space, f, h = case
    before = dict(f), dict(h)
    assert compiled.multiply(space, f, h) == small.multiply(space, f, h)
    assert all(compiled.add(f, h, sign) == small.add(f, h, sign) for sign in (1, -1))
    assert compiled.add(f, f, -1) == {}
    assert (f, h) == before


@seeded
@given(cases(1, SMALL))
def test_hashes_do_not_depend_on_the_form(case):
    space, f = case
    assert compiled.hash_sum(f, NAMES) == small.hash_sum(f, NAMES)
    f = {m: c % 1000 + 1 for m, c in f.items()}
    assert space.hash(f, NAMES) == space.hash(space.pack(f), NAMES)


@seeded
@given(cases(1, ANY))
def test_hashes_of_huge_exponents(case):
    space, f = case
    assert space.hash(f, NAMES) % 2**64 == small.hash_sum(f, NAMES)


@seeded
@given(cases(3, ANY, min_size=2) | cases(3, SMALL, min_size=2))
def test_a_common_factor_is_never_missed(case):
    space, f, h, common = case
    assert not compiled.surely_coprime(space, *(small.multiply(space, x, common) for x in (f, h)))


def test_coprime_polynomials_are_recognized():
    z1, z2, one = ((1, 0), (), 0), ((0, 1), (), 0), ((0, 0), (), 0)
    binomials = [{z1: 1, z2: c} for c in (1, -1, 2)] + [{z1: 1, ((0, 1), ((1, 1),), 0): 1}]
    binomials += [{one: 1, ((1, -1), (), k): -1} for k in (1, 2)]
    for space in (Space(2, 2), Space(3, 2), Space(2, 2, -1)):
        for f in binomials:
            others = {one: 1}
            for h in binomials:
                others = small.multiply(space, others, h) if h is not f else others
            assert compiled.surely_coprime(space, f, others)


@seeded
@given(cases(1, ANY, min_size=1))
def test_inverses_of_monomials(case):
    space, f = case
    unit = {min(f): -1}
    assert small.multiply(space, unit, plain.invert(space, unit)) == space.monomial()
