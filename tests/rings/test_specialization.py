"""Substitution, against term-by-term evaluation."""

from itertools import product

import pytest
from sage.all import (
    AA,
    CBF,
    CC,
    CDF,
    GF,
    QQ,
    RBF,
    RR,
    SR,
    ZZ,
    ComplexBallField,
    CyclotomicField,
    QQbar,
    QuadraticField,
    Zmod,
    prod,
    sqrt,
)

from sage_metaplectic import GaussLaurentRing, GaussSumRing, MetaplecticCover
from sage_metaplectic.kernel import terms


def value_of(n, la=(4, 2, 0)):
    return MetaplecticCover(f"GL{len(la)}", n).spherical_whittaker_function()(la)


def term_by_term(f, free, z):
    """Evaluate at values of the free generators of ``sage_ring``."""
    return sum(
        c * prod(x**e for x, e in zip([*z, *free], key, strict=True))
        for key, c in f.to_sage().dict().items()
    )


@pytest.mark.parametrize(
    "x",
    [
        *(QQ((2, 3)), GF(101)(3), GF(2**89 - 1)(3), GF(49, "a").gen(), Zmod(1009 * 1013)(2)),
        *(CyclotomicField(5).gen(), RR(1.1), CC(1, 1), CDF(1, 1), CBF(1, 1), GF(7)["x"].gen()),
    ],
    ids=lambda x: str(x.parent())[:20],
)
def test_large_values_in_many_rings(x, monkeypatch):
    monkeypatch.setattr(terms, "_TABLE_ROWS", 1500)
    f, z = value_of(3, (16, 10, 4, 0)), [x, x + 1, x**2, -x]
    assert f.number_of_terms(expanded=True) > 2000
    found, expected = f.specialize(v=x**3, g={1: x + 1}, z=z), term_by_term(f, [x**3, x + 1], z)
    if x.parent().is_exact():
        assert found == expected
    else:
        assert float(abs(found - expected) / abs(expected)) < 1e-6


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5])
def test_every_subset_of_the_values(n):
    f, z = value_of(n), [QQ(2), QQ(3), QQ((5, 7))]
    v = QQ((4, 9))
    g = {a: QQ((2, 3)) if 2 * a == n else QQ(a + 1) for a in range(1, n // 2 + 1)}
    g |= {n - a: v / x for a, x in g.items()}
    names = {"v": v} | {f"g{a}": x for a, x in g.items()}
    names |= {f"z{i}": x for i, x in enumerate(z, 1)}
    expected = term_by_term(f, [names[str(x)] for x in GaussSumRing(n).sage_ring().gens()], z)
    choices = product([None, v], [None, g, {n - 1: g.get(n - 1)}], [None, z, [z[0], None, None]])
    for given_v, given_g, given_z in choices:
        partial = f.specialize(v=given_v, g=given_g, z=given_z)
        text = partial.to_string() if hasattr(partial, "to_string") else str(partial)
        assert SR(text).subs(**names) == expected
    assert f.specialize(v=v, g=g.get, z=z).parent() is QQ


def test_results_stay_in_our_rings_where_they_can():
    P, R = GaussLaurentRing(3, 2), GaussSumRing(3)
    z1, z2 = P.gens()
    f = R.g(2) * z1 / z2 + R.v()
    assert f(1, 1).parent() is R
    assert f(1, 2) == R.g(2) / 2 + R.v()
    assert f(z1 + z2, z1) == R.g(2) * (1 + z2 / z1) + R.v()
    assert f(z1, z1 + z2) == R.g(2) * z1 / (z1 + z2) + R.v()
    assert f.subs(z2=1).parent() is P
    assert f.subs({z1: z2, z2: z1}) == R.g(2) * z2 / z1 + R.v()
    assert f.subs(g2=R.g(1)) == f.subs(g1=R.g(2)) == R.g(1) * z1 / z2 + R.v()
    assert f.subs(v=R.v() ** 2) == R.v() * R.g(2) * z1 / z2 + R.v() ** 2
    assert f == R.g(2) * z1 / z2 + R.v()


def test_subs_does_not_ignore_v_or_unknown_names():
    P = GaussLaurentRing(1, 1)
    f = P("(1 - v)*z1")
    assert f.subs(v=1) == f.subs({P.base_ring().v(): 1}) == f(v=1) == 0
    with pytest.raises(ValueError, match="no variable t; the variables are v, z1"):
        f.subs(t=1)
    with pytest.raises(ValueError, match="give g\\(1\\) a value"):
        GaussSumRing(2).g(1).subs(v=GaussSumRing(2).v() ** 2)


def test_values_need_not_be_invertible():
    R = GaussSumRing(3)
    assert (1 + R.g(1) + R.g(2) ** 2).specialize(v=0, g={1: 0, 2: 0}) == 1
    assert R.g(2).specialize(g={1: Zmod(12)(2), 2: 3}) == 3
    assert R.g(1).specialize(v=2, g={1: 3}).parent() is QQ
    assert R.g(1).specialize(v=6, g={1: 3}).parent() is ZZ
    with pytest.raises(ZeroDivisionError, match="v = 2 has no inverse"):
        (~R.v()).specialize(v=Zmod(2**70)(2), g={1: 1, 2: 2})
    with pytest.raises(ZeroDivisionError, match="v = 0 has no inverse"):
        (~R.v()).specialize(v=0, g={1: 1})
    with pytest.raises(ZeroDivisionError, match="denominator 1 - v vanishes"):
        (1 / (1 - R.v())).specialize(v=1)


def test_fractions_raise_no_false_division_by_zero():
    P, R = GaussLaurentRing(3, 2), GaussSumRing(3)
    z1, z2 = P.gens()
    assert (z2 / (z1 + z2))(0, 3) == (1 / (1 + z1 / z2))(0, 3) == 1
    assert (1 / (R.v() + R.g(1))).specialize(v=0, g={1: 2}) == QQ((1, 2))
    assert (1 / (R.v() * z1 + z2)).specialize(v=0, g={1: 1}, z=(1, 4)) == QQ((1, 4))
    with pytest.raises(ZeroDivisionError):
        (z2 / z1 / (z1 + z2))(0, 3)


def test_integers_obey_the_relations_in_the_ring_of_z():
    f, z = GaussLaurentRing(3, 1)("g2*z1"), [GF(101)(2)]
    assert f.specialize(v=3, g={1: 5}, z=z) == f.specialize(v=3, g={1: 5, 2: 41}, z=z) == 82


def test_relations_allow_rounding_and_symbols():
    R = GaussSumRing(4)
    assert abs(R.g(3).specialize(v=0.1, g=lambda a: -sqrt(0.1)) + sqrt(0.1)) < 1e-15
    assert R.g(3).specialize(v=QQ(2), g=lambda a: -sqrt(ZZ(2))) == -sqrt(ZZ(2))
    assert R.g(3).specialize(v=CBF(2), g=lambda a: CBF(2).sqrt()).overlaps(CBF(2).sqrt())


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"v": 2, "g": {1: 1, 3: 1}}, r"breaks the relation g\(1\) g\(3\) = v"),
        ({"v": 2, "g": {2: 1}}, r"g\(2\) g\(2\) = v"),
        ({"v": 2, "g": {0: 2}}, r"-g\(0\) = v"),
        ({"v": 0.5, "g": {2: 0.707}}, "breaks the relation"),
        ({"g": {1: 2, 5: 3}}, "two values"),
        ({"v": 1, "g": {1: 0}}, "no inverse"),
        ({"g": [1, 2, 3]}, "g must be a dictionary"),
        ({"v": "1/2"}, "v must be a number"),
        ({"v": float("nan")}, "v must be finite"),
        ({"z": (1, 2, 3)}, "z must have length 2"),
        ({"v": GF(5)(1), "z": (GF(7)(1), 1)}, "convert them into one ring"),
        ({"v": 1, "residue_field": 17}, "give it alone"),
    ],
)
def test_bad_values(values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        GaussLaurentRing(4, 2).gen().specialize(**values)


def test_a_power_that_cannot_fit_is_refused():
    f = GaussLaurentRing(1, 1).gen() ** (10**15)
    assert f(-1) == 1
    assert f.specialize(v=1, z=[GF(7)(2)]) == pow(2, 10**15, 7)
    assert f.specialize(v=1, z=[SR.var("x")]) == SR.var("x") ** (10**15)
    for z in (2, SR(2), sqrt(ZZ(2)), AA(2).sqrt(), 2 * SR.var("x"), QQ["x"].gen(), ZZ(10) ** 10**5):
        with pytest.raises((MemoryError, ValueError), match="finite field"):
            f.specialize(v=1, z=[z])


@pytest.mark.parametrize("x", [RBF(1) / 3, CBF(1, 2) / 3, RBF(2, 2**-20)])
def test_large_values_on_balls_enclose_the_exact_ones(x):
    f, ring = value_of(1, (8, 5, 2, 0)), x.parent()
    assert f.number_of_terms(expanded=True) > 4000
    found = f.specialize(v=x, z=[x, 5, -3, x])
    assert found.parent() is ring and found.accuracy() > 3
    center = QuadraticField(-1)([part.mid().exact_rational() for part in (x.real(), x.imag())])
    for y in (center - x.real().rad().exact_rational() / 2, center):
        exact = f.specialize(v=y, z=[y, 5, -3, y])
        assert ComplexBallField(400)(exact) in CBF(found)


def test_many_large_powers_are_refused(budget):
    budget("1 GB")
    with pytest.raises(MemoryError, match="finite field"):
        value_of(1, (200000, 0)).specialize(z=(2, 3), v=5)


def test_numbers_from_different_fields_meet_among_the_algebraic_numbers():
    f, i = GaussLaurentRing(3, 1)("g1*g2*z1^2 + z1"), QuadraticField(-1).gen()
    assert f.specialize(residue_field=7, z=[i]) == QQbar(i) - QQ((1, 7))
