"""Results for even n in which v has a value and g(n/2) has none."""

import pytest
from sage.all import (
    GF,
    QQ,
    RBF,
    RR,
    SR,
    ZZ,
    Fields,
    LaurentPolynomialRing,
    QuadraticField,
    dumps,
    loads,
)

from sage_metaplectic import GaussLaurentRing, MetaplecticCover

FIFTH, QUARTER = QQ((1, 5)), QQ((1, 4))


def spherical(group, n, la, **values):
    return MetaplecticCover(group, n).spherical_whittaker_function()(la, **values)


def test_subs_sees_z_and_the_root():
    f = spherical("GL2", 2, (0, 0), v=FIFTH)
    at_point = spherical("GL2", 2, (0, 0), v=FIFTH, z=(2, 3))
    assert repr(f.subs(z1=2, z2=3)) == repr(f(2, 3)) == repr(at_point) == "1 + 3/2*g1"
    assert f.subs(z1=2).subs(z2=3) == f.subs(SR.var("z1") == 2, z2=3) == at_point
    root = QuadraticField(5).gen() / 5
    assert f.subs(g1=root)(2, 3) == at_point.subs(g1=root) == 1 + 3 * root / 2
    assert (1 / f).subs(z1=2, z2=3) == 1 / at_point
    assert (1 / f).subs(z1=2, z2=3).parent() is at_point.parent()
    with pytest.raises(ValueError, match="breaks the relation"):
        f.subs(g1=2)
    with pytest.raises(ValueError, match="v has the value 1/5 already"):
        f.subs(v=2)


@pytest.mark.parametrize("root", [QQ((2, 3)), GF(101)(3), RR(0.5), RBF(0.5), ZZ["t"].gen()])
@pytest.mark.parametrize("n", [2, 4])
def test_two_steps_are_one(n, root):
    f, others = spherical("GL3", n, (4, 1, 0)), {"z1": 2, "z2": 4, "z3": 1, "g1": 8}
    others = {name: root.parent()(x) for name, x in others.items()} | {f"g{n // 2}": root}
    assert f.subs(v=root**2).subs(**others) == f.subs(others)


@pytest.mark.parametrize("v", [FIFTH, QUARTER, QQ(1), GF(7)(3), GF(7)(2)])
@pytest.mark.parametrize("n", [2, 4])
def test_division_and_factoring(n, v):
    P = GaussLaurentRing(n, 2)
    texts = [f"z1 + g{n // 2}*z2", f"z1*z2 - g{n // 2}", "1 + z1 + z2"]
    a, b, c = (P(text).specialize(v=v) for text in texts)
    f = P("({})^2 * ({}) * ({}) * 3 / z1".format(*texts)).specialize(v=v)
    assert f // a == f / a and f // a * a == f and a.divides(f) and not f.divides(a)
    assert f * (1 / f) == 1 == f**-1 * f
    with pytest.raises(ArithmeticError, match="does not divide"):
        a // b
    units = [P(text).specialize(v=v) for text in ("1", "-1", f"g{n // 2}^-1", f"-g{n // 2}^-1")]
    for x, sign in ((f, 1), (1 / f, -1)):
        factors = x.factor()
        assert factors.value() == x
        assert sorted(sign * e for _, e in factors) == [1, 1, 2]
        assert all(any(p / h in units for h in (a, b, c)) for p, _ in factors)


def test_coefficients_and_saving():
    f = spherical("GL3", 2, (3, 1, 0))
    image = f.specialize(v=FIFTH)
    found = {tuple(e): c for e, c in image.monomial_coefficients().items()}
    assert found == {e: c.specialize(v=FIFTH) for e, c in f.monomial_coefficients().items()}
    assert loads(dumps(image)) == image and loads(dumps(image)).parent() is image.parent()


def test_to_sage_gives_a_quotient_ring():
    f = spherical("GL2", 2, (0, 0), v=FIFTH)
    polynomials = LaurentPolynomialRing(QQ, "z1, z2")["g1"]
    plain = polynomials.quotient(polynomials.gen() ** 2 - FIFTH, "g1")
    z1, z2 = polynomials.base_ring().gens()
    assert plain([1, z2 / z1]) == f == plain([1, z2 / z1]) == plain(f.to_sage().list())
    assert f.to_sage() ** 3 == (f**3).to_sage() and (1 / f).to_sage() == 1 / f


def test_a_zero_divisor_names_the_remedy():
    P = GaussLaurentRing(2, 1)
    f = 1 / P("1 - 2*g1")
    with pytest.raises(ZeroDivisionError, match="give g1 a value"):
        f.specialize(v=QUARTER)
    assert f.specialize(v=QUARTER, g={1: -QQ((1, 2))}) == QQ((1, 2))
    with pytest.raises(TypeError):
        P("z1 + g1").specialize(v=2) + P("z1 + g1").specialize(v=3)


@pytest.mark.parametrize(("v", "is_square"), [(FIFTH, False), (QUARTER, True)])
def test_which_rings_are_fields(v, is_square):
    f = spherical("GL2", 2, (0, 0), v=v)
    assert f.parent() not in Fields() and f.parent().is_integral_domain() is not is_square
    for x in (1 / f, f(2, 3)):
        assert (x.parent() in Fields()) is not is_square


@pytest.mark.parametrize("z", [None, (2, 3)])
@pytest.mark.parametrize("v", [FIFTH, QUARTER, QQ["t"].gen(), SR.var("t")])
def test_results_mix_with_sages_own_quotient_ring(v, z):
    """Results that the first release saved load into that ring."""
    new = spherical("GL2", 2, (2, 0), v=v, z=z)
    old = new.to_sage()
    assert old == new and new == old and old != new + 1
    assert not old - new and not new - old and old * new == new**2
    assert new.parent()(old) == new


@pytest.mark.parametrize("z", [None, (1, 2)])
def test_division_by_an_integer_modulo_a_prime(z):
    f = spherical("GL2", 2, (0, 0), v=GF(7)(3), z=z)
    assert f / 3 == 5 * f and (f / 3).parent() is f.parent()


def test_factored_fractions_at_a_variable():
    G, t = MetaplecticCover("GL2", 2), QQ["t"].gen()
    tau, c = G.scattering_matrix([1], v=t), G.plancherel_measure([1])
    assert tau.det() == tau.dense_matrix().det()
    plain = c.numerator() / c.denominator()
    for values in ({"v": t}, {"v": 0}, {"v": 0, "z": (2, 3)}, {"g": {1: 0}}, {"g": {1: t}}):
        assert c.specialize(**values) == plain.specialize(**values)
