"""The rings against Sage's own Laurent polynomials, and the faults that those have had."""

from fractions import Fraction

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    LaurentPolynomialRing,
    Partition,
    PolynomialRing,
    RootSystem,
    Zmod,
    dumps,
    latex,
    loads,
    matrix,
)
from sage.misc.sage_unittest import TestSuite as Suite

from sage_metaplectic import GaussLaurentRing, GaussSumRing, MetaplecticCover


def polynomials(n, size):
    P, R = GaussLaurentRing(n, 2), GaussSumRing(n)
    small = st.integers(-3, 3)
    term = st.tuples(small, small, small, small, small, st.integers(-9, 9))

    def build(terms):
        return P.sum(
            c * R.v() ** k * R.g(a) * R.g(b) * P.monomial((i, j)) for i, j, k, a, b, c in terms
        )

    return st.lists(term, max_size=size).map(build)


def tuples(count, size=12):
    return st.integers(1, 6).flatmap(lambda n: st.tuples(*[polynomials(n, size)] * count))


@pytest.mark.parametrize("n", [1, 2, 3, 4, 1000])
def test_parents_pass_the_test_suite(n):
    for ring in (GaussSumRing(n), GaussLaurentRing(n, 1), GaussLaurentRing(n, 3)):
        Suite(ring).run(raise_on_failure=True)
        Suite(ring.fraction_field()).run(raise_on_failure=True, max_runs=30)


@pytest.mark.parametrize("n", range(1, 9))
def test_relations_and_printing(n):
    R = GaussSumRing(n)
    assert R.g(0) == R.g(n) == -R.v()
    for a in range(1, n):
        assert R.g(a) * R.g(-a) == R.v()
        assert repr(R.g(a + n)) == repr(R.v() / R.g(-a)) == f"g{a}"
        assert R.g(Zmod(n)(a)) == R.g(numpy.int64(a)) == R.g(QQ(2 * a) / 2) == R.gen(a)


@given(tuples(3))
def test_ring_axioms_and_sage_agree(elements):
    f, g, h = elements
    assert (f + g) * h == f * h + h * g
    assert (f * g) * h == f * (g * h)
    assert f - g == -(g - f)
    assert hash((f + g) * h) == hash(f * h + h * g)
    assert (f * g - h).to_sage() == f.to_sage() * g.to_sage() - h.to_sage()


@given(tuples(2))
def test_round_trips(elements):
    f = elements[0] * elements[1]
    P = f.parent()
    assert P(f.to_sage()) == P(SR(f)) == P(f.to_string()) == P(f.monomial_coefficients()) == f
    assert loads(dumps(f)) == f
    assert f.support() == list(f.monomial_coefficients())
    assert all(f.coefficient(e) == c for e, c in f.monomial_coefficients().items())


@given(tuples(1))
def test_inspection_agrees_with_sage(elements):
    (f,) = elements
    P, z2 = f.parent(), f.parent().gen(1)
    assert (
        f
        == sum(c * monomial for c, monomial in f)
        == P.sum(f[e] * P.monomial(e) for e in f.exponents())
    )
    assert f.derivative(z2).to_sage() == f.to_sage().derivative(z2.to_sage())
    assert f.map_coefficients(lambda c: 2 * c) == f + f
    assert f.is_constant() == (f == f.constant_coefficient())
    assert not f or f.degree(z2) == f.to_sage().degree(P.sage_ring().gen(1))
    assert not f or (
        (f * f).is_square() and (f * f).sqrt() in (f, -f) and not (2 * f * f).is_square()
    )


@given(tuples(3, size=4))
def test_division_gcd_and_factoring(elements):
    f, g, h = elements
    if f and g and h:
        assert (f * g) // g == f
        assert h.divides((f * h).gcd(g * h))
        assert (f * g).factor().value() == f * g
        fraction = (f * h) / (g * h)
        assert fraction == f / g
        assert hash(fraction) == hash(f / g)
        unit = -f.parent().gen() * f.base_ring().g(1) * f.base_ring().g(2)
        assert (1 / (unit * g)) * unit == 1 / g
        assert f.gcd(0) == (unit * f).gcd(0)
        assert fraction * g - f == 0
        assert loads(dumps(fraction)) == fraction


def test_inexact_division_raises():
    P = GaussLaurentRing(3, 2)
    z1, z2 = P.gens()
    for f, h in [(z1 + 1, z1 - 1), (z1 + z2, P(2)), (P(1), 1 - z1), (z1**-2 + z2, z1**-1 + z2)]:
        with pytest.raises(ArithmeticError, match="does not divide"):
            f // h
    for divide in (lambda: z1 // 0, lambda: z1 / 0, lambda: ~P.zero(), lambda: P.zero() ** -1):
        with pytest.raises(ZeroDivisionError):
            divide()
    assert (z1**-4 - z2**-2) // (z1**-2 - z2**-1) == z1**-2 + z2**-1
    assert (z1 / 2 + QQ((1, 3)) / z1) * 6 * z1 == 3 * z1**2 + 2


def test_equal_elements_hash_alike_across_rings():
    R, P = GaussSumRing(4), GaussLaurentRing(4, 2)
    for x in (R(0), R(-1), R(7), R(2**70), R.g(2), 1 - R.v()):
        forms = [x, P(x), R.fraction_field()(x), P.fraction_field()(x)]
        assert len(set(forms)) == 1
    assert len({R(7), 7, ZZ(7)}) == len({P(2) / 6, QQ((1, 3))}) == 1


def test_factors_are_the_known_ones():
    R = GaussSumRing(2)
    assert set((6 - 6 * R.v()).factor()) == {(R(p), 1) for p in (2, 3, 1 - R.g(1), 1 + R.g(1))}


def test_rings_do_not_mix_silently():
    two, three = GaussSumRing(2), GaussSumRing(3)
    z, y = GaussLaurentRing(2, 2).gen(), GaussLaurentRing(3, 2).gen()
    foreign = [three.g(1), y, 1 / (1 - y), GF(5)["v"].gen(), QQ["v", "x"].gen()]
    for other in foreign:
        for x in (two.v(), z, 1 / (1 - z)):
            for combine in (lambda a, b: a + b, lambda a, b: a * b, lambda a, b: b * a):
                with pytest.raises(TypeError):
                    combine(x, other)
    for mix in (lambda: two(three.v()), lambda: z + GaussLaurentRing(2, 3).gen(), lambda: z * 0.5):
        with pytest.raises(TypeError):
            mix()


@given(tuples(1))
def test_sages_polynomials_compare_and_hash_as_ours(elements):
    (f,) = elements
    theirs = f.to_sage()
    assert f == theirs and theirs == f and not theirs != f and theirs - f == 0
    assert theirs / 6 == f / 6 and theirs / 6 * 6 == f and (f * theirs).parent() is f.parent()
    if f.parent().degree() % 2:  # otherwise v hashes as Sage's v, and not as g(n/2)^2
        assert hash(theirs) == hash(f) and hash(theirs / 6) == hash(f / 6)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_a_partial_substitution_equals_the_polynomial_that_it_prints_as(n):
    P = GaussLaurentRing(n, 2)
    (z1, z2), v = P.gens(), P.base_ring().v()
    f = z1 + (1 - v) * z2 / z1
    assert f.subs(v=0) == z1 + z2 / z1 != f.subs(v=1) == z1
    assert f.subs(v=QQ((1, 2))) - z1 == z2 / z1 / 2
    assert ZZ["v"].gen() * z1 == v * z1 and QQ["v"].gen() * v == v**2


def test_conversions_by_name():
    P = GaussLaurentRing(3, 2)
    f = P("(1 - v)*z1^2 + g2*z2")
    for ring in (
        PolynomialRing(ZZ, "v,g1,g2,z1,z2"),
        PolynomialRing(ZZ["v", "g2"], "z1,z2"),
        LaurentPolynomialRing(QQ, "z2,z1,g2,v"),
    ):
        assert P(ring(f)) == f
    assert ZZ["v"](1 - GaussSumRing(3).v()) == 1 - ZZ["v"].gen()
    assert (f / P.gen() ** 3).to_sage(P.sage_ring()) == (f / P.gen() ** 3).to_sage()
    for ring in (
        LaurentPolynomialRing(P.base_ring(), "z1,z2"),
        LaurentPolynomialRing(QQ, "z1,z2,v,g2"),
    ):
        assert P((f / P.gen() ** 3).to_sage(ring)) == f / P.gen() ** 3
    with pytest.raises(TypeError, match="negative powers"):
        ZZ["z1"](~P.gen())
    for bad in ("z3", "x + 1", "1/(1 - z1)", "0.5", QQ((1, 2)), GF(5)(2), 2.0, GF(5)["v"].gen()):
        with pytest.raises((TypeError, ValueError)):
            P(bad)
    assert P(Fraction(4, 2)) == 2


def test_exponents_in_every_form():
    P = GaussLaurentRing(1, 3)
    L = MetaplecticCover("GL3", 1).weight_lattice()
    ambient = RootSystem(["A", 2]).ambient_space().rho()
    forms = [[2, 1, 0], range(2, -1, -1), Partition([2, 1]), L((2, 1, 0)), ambient]
    assert {P.monomial(form) for form in forms} == {P("z1^2*z2")}
    with pytest.raises(ValueError, match="length 3"):
        P.monomial((1, 2))


def test_huge_exponents_and_coefficients():
    z1, z2 = GaussLaurentRing(3, 2).gens()
    big = 2**70
    f = (z1**big + big * z2) ** 3
    assert f.coefficient((big, 2)) == 3 * big**2
    assert f(z2, z1) == (z2**big + big * z1) ** 3
    assert (z1**big * (1 - z2**2)) // (1 - z2) == z1**big * (1 + z2)
    with pytest.raises(ValueError, match="exponents end"):
        f.to_sage()
    with pytest.raises(MemoryError, match="exponent"):
        (z1 + z2) ** (10**12)


def test_printing():
    P = GaussLaurentRing(3, 2)
    f = P("(v - 1)*g1*z1^-1*z2^2 - 2*v*(1 - v)^2*g2^2 + 1")
    assert repr(f) == "1 - (2*v - 4*v^2 + 2*v^3)*g2^2 - (1 - v)*g1*z1^-1*z2^2"
    assert latex(f) == "1 - 2 v (1 - v)^{2} g(2)^{2} - (1 - v) g(1) z_{1}^{-1} z_{2}^{2}"
    assert f._repr_latex_() == rf"$\displaystyle {latex(f)}$"
    huge = MetaplecticCover("GL6", 1).spherical_whittaker_function()((5, 4, 3, 2, 1, 0))
    assert "442338 terms" in repr(huge)
    assert len(repr(huge)) + len(latex(huge)) < 2000


def test_matrices_over_the_fraction_field():
    v = GaussSumRing(3).v()
    A = matrix([[1 - v, v], [v**2, 1 + v]])
    assert A * ~A == 1
    assert A.det() == 1 - v**2 - v**3


@pytest.mark.parametrize("n", [0, -2, 2.5, "3", None, 10**12, True])
def test_bad_degrees(n):
    with pytest.raises((TypeError, ValueError), match=r"^n "):
        GaussSumRing(n)
