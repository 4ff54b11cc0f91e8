"""Fractions against Sage's, and quotients that could outgrow the budget."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, ZZ, Permutations, matrix

from sage_metaplectic import GaussLaurentRing, MetaplecticCover
from sage_metaplectic.rings import fraction_field

FACTORS = ["2", "3*z1", "1 - v", "z1 - z2", "z1 + g1*z2", "v*z1^2 - z2^2", "1 - g1*z1/z2", "g1 + 1"]
PRODUCTS = st.lists(st.sampled_from(FACTORS), max_size=3)


@given(st.integers(2, 4), st.tuples(*[PRODUCTS] * 4))
def test_fractions_are_sages_and_in_lowest_terms(n, lists):
    P = GaussLaurentRing(n, 2)
    K, field = P.fraction_field(), P.sage_ring().polynomial_ring().change_ring(QQ).fraction_field()
    a, b, c, d = (P.prod(map(P, texts)) for texts in lists)
    x, y = K(a, b), K(c, d)
    s, t = (field(f.to_sage()) / field(h.to_sage()) for f, h in ((a, b), (c, d)))
    for ours, theirs in [
        (x + y, s + t),
        (x - y, s - t),
        (x * y, s * t),
        (x / y, s / t),
        (x + y - y, s),
    ]:
        top, bottom = (field(f.to_sage()) for f in (ours.numerator(), ours.denominator()))
        assert top == theirs * bottom
        sides = (
            f.to_sage().parent().fraction_field()(f.to_sage()).numerator()
            for f in (ours.numerator(), ours.denominator())
        )
        assert not ours or P(next(sides).gcd(next(sides))).is_unit()
        assert ours == K(theirs)
    factors = (x / y).factor()
    assert factors.value() == x / y and factors.unit().is_unit()
    assert all(len(p.factor()) == 1 for p, _ in factors)


def test_fractions_factor():
    z1, z2 = GaussLaurentRing(1, 2).gens()
    assert set((1 / ((z1 - 1) * (z2 - 1))).factor()) == {(z1 - 1, -1), (z2 - 1, -1)}
    assert set((6 / (4 * z1 - 4) ** 2).factor()) == {(z1**0 * 3, 1), (z1**0 * 2, -3), (z1 - 1, -2)}
    determinant = MetaplecticCover("SL3", 2).scattering_matrix([1, 2]).det()
    assert determinant.factor().value() == determinant
    with pytest.raises(ArithmeticError, match="no factorization"):
        (0 / (1 - z1)).factor()


def test_a_quotient_past_the_budget_is_refused(budget):
    budget("200 MB")
    z1, z2 = GaussLaurentRing(3, 2).gens()
    f, divisor = (z1**30000 - 1) * (z2**30000 - 1), (z1 - 1) * (z2 - 1)
    for divide in (lambda: f // divisor, lambda: f / divisor, lambda: divisor / f):
        with pytest.raises(MemoryError, match="this quotient"):
            divide()
    assert not divisor.divides(f + 1)


def test_a_sparse_quotient_in_a_huge_box_is_found(room):
    z1, z2, z3 = GaussLaurentRing(1, 3).gens()
    x, divisor = z1 * z2 * z3, (z1 * z2 - 1) * (2 * z3 + z1)
    expected = x.parent().sum(x**k for k in range(300)) * (z1**200 - z2**150)
    room(5)
    assert (expected * divisor) // divisor == expected
    assert (x**300 - 1) * (z1**200 - z2**150) // (x - 1) == expected
    assert not divisor.divides(expected * divisor + 1)
    assert not (2 * divisor).divides(expected * divisor)
    assert not (divisor * z3 + 1).divides(expected * divisor)
    assert (expected * divisor).gcd(divisor) == divisor and (0 * x) // divisor == 0


@pytest.mark.parametrize("largest_block", [2, 12])
@pytest.mark.parametrize("sparse", [False, True])
def test_determinants_are_sums_over_permutations(largest_block, sparse, monkeypatch):
    monkeypatch.setattr(fraction_field, "_LARGEST_BLOCK", largest_block)
    K, rng = GaussLaurentRing(3, 2).fraction_field(), random.Random(0)

    def entry():
        return K(rng.choice(FACTORS)) / K(rng.choice(FACTORS[:4]))

    for density in (0.1, 0.3, 0.5):
        rows = [
            [entry() * int(j == k or rng.random() < density) for k in range(4)] for j in range(4)
        ]
        rows[1], rows[3] = rows[3], rows[1]
        terms = (
            w.sign() * K.prod(rows[j][k - 1] for j, k in enumerate(w)) for w in Permutations(4)
        )
        assert matrix(K, rows, sparse=sparse).det() == sum(terms) != 0
    assert matrix(K, [*rows[:3], [0] * 4]).det() == 0


def test_derivatives_of_fractions_are_sages():
    c = MetaplecticCover("GL3", 1).gindikin_karpelevich_factor("w0")
    for k, z in enumerate(c.parent().gens()):
        theirs = c.to_sage()
        assert c.derivative(z) == theirs.derivative(theirs.parent().gen(k)) != 0


def test_powers_of_fractions(budget):
    budget("1 GB")
    x = GaussLaurentRing(2, 1).fraction_field()("(z1 - g1) / (2 + 2*z1)")
    assert x**3 == x * x * x and x**-2 * x * x == 1 == x**0
    for base in (x, x.parent()(2)):
        with pytest.raises(MemoryError, match="a power with exponent"):
            base**10**30


def test_values_in_a_localization():
    f, ring = GaussLaurentRing(3, 2)("g2*z1/z2 + v"), ZZ.localization(2)
    assert f(ring(3), ring(2)) == f(3, 2)
