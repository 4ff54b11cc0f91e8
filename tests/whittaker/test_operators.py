"""The Hecke action on polynomials, fractions and vectors, and the Chinta-Gunnells action."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, ZZ, IwahoriHeckeAlgebra, LaurentPolynomialRing, dumps, loads
from sage.misc.sage_unittest import TestSuite as Suite

from sage_metaplectic import MetaplecticCover
from sage_metaplectic.kernel import Space, plain

GROUPS = ["GL3", "SL3", "PGL3", "Sp4", "GSp4", "SO5", "SO4", "Spin7", "G2", "SO6"]


@given(
    st.sampled_from(GROUPS),
    st.integers(1, 8),
    st.integers(-3, 3),
    st.lists(st.integers(-3, 3), min_size=3, max_size=3),
    st.lists(st.integers(1, 2), max_size=6),
)
def test_hecke_relations_on_random_covers(group, n, form, la, letters):
    cover = MetaplecticCover(group, n, form)
    P, T, v = cover.laurent_ring(), cover.demazure_whittaker_operators(), cover.gauss_sum_ring().v()
    f, W = P.monomial(la[: P.ngens()]), cover.weyl_group()
    w = W.from_reduced_word(letters)
    for i in W.index_set():
        moved = T.Tw(W.simple_reflection(i) * w)(f)
        falls = w.has_descent(i, side="left")
        assert T[i](T.Tw(w)(f)) == ((v - 1) * T.Tw(w)(f) + v * moved if falls else moved)
    assert T.Tw_inverse(w)(T.Tw(w)(f)) == f


@pytest.mark.parametrize("relations", ["quadratic", "braid", "bernstein"])
def test_relations_fail_when_a_sign_is_changed(relations, monkeypatch):
    def wrong_step(space, f, alpha, inverse=False):
        terms = plain.step(space.unpack(f), alpha, inverse)
        return {m: c if alpha.pairing(m[0]) < 0 else -c for m, c in terms.items()}

    check = getattr(
        MetaplecticCover("GL3", 2).demazure_whittaker_operators(), f"_test_{relations}_relations"
    )
    check()
    monkeypatch.setattr(Space, "step", wrong_step)
    with pytest.raises(AssertionError):
        check()


@pytest.mark.parametrize(("group", "n"), [("GL2", 1), ("GL2", 3), ("Sp4", 4), ("GL1", 2)])
def test_objects_pass_the_test_suite(group, n):
    cover = MetaplecticCover(group, n)
    T, phi = cover.demazure_whittaker_operators(), cover.spherical_whittaker_function()
    for x in (cover, T, T.Tw(None), phi, cover.whittaker_vectors()):
        Suite(x).run(raise_on_failure=True)


@pytest.mark.parametrize(("group", "n"), [("GL2", 1), ("GL2", 4), ("SL3", 2), ("Sp4", 3)])
def test_operators_on_rational_functions(group, n):
    cover = MetaplecticCover(group, n)
    T, v, (z1, z2) = (
        cover.demazure_whittaker_operators(),
        cover.gauss_sum_ring().v(),
        cover.laurent_ring().gens(),
    )
    polynomial, f = z1**3 + v * z2, z1**2 / (z1 + 2 * z2)
    for Ti in T:
        assert Ti(Ti(f)) == (v - 1) * Ti(f) + v * f
        assert (~Ti)(Ti(f)) == f
        assert Ti(polynomial - f) + Ti(f) == Ti(polynomial)


def test_chinta_gunnells_action_is_an_action():
    cover = MetaplecticCover("Sp4", 2)
    z1, z2 = cover.laurent_ring().gens()

    def act(letters, f):
        for i in letters:
            f = cover.chinta_gunnells_action([i], f)
        return f

    assert act([1, 1], z1 / (1 - z2)) == act([2, 2], z1 / (1 - z2)) == z1 / (1 - z2)
    assert act([1, 2, 1, 2], z1**2) == act([2, 1, 2, 1], z1**2) != z1**2
    assert cover.chinta_gunnells_action([1, 2], z1**2) == act([2, 1], z1**2)


def test_vector_operators_on_any_vector():
    cover = MetaplecticCover("GL3", 2)
    T, V = cover.demazure_whittaker_operators(), cover.whittaker_vectors()
    z1, z2, z3 = cover.laurent_ring().gens()
    descended, stray = V(z1**3 * z3), V({(0, 0, 0): z2})
    assert T[1](descended + stray) - T[1](stray) == T[1](descended) == V(T[1](z1**3 * z3))
    assert T[1](T[2](T[1](stray))) == T[2](T[1](T[2](stray)))
    assert T.Tw_inverse([1, 2])(T.Tw([1, 2])(stray)) == stray
    assert V(T[1](stray.to_vector())) == T[1](stray)
    with pytest.raises(ValueError, match="each of the 8 functionals"):
        T[1](stray.to_vector()[:3])
    assert loads(dumps(T[1](stray))) == T[1](stray)


def test_sages_hecke_algebra_acts():
    cover = MetaplecticCover("Sp4", 2)
    T, f = cover.demazure_whittaker_operators(), cover.laurent_ring().monomial((2, 1))
    t = LaurentPolynomialRing(ZZ, "t").gen()
    for q in (ZZ["v"].gen(), t, t**2, QQ["q"].fraction_field().gen(), cover.gauss_sum_ring().v()):
        H = IwahoriHeckeAlgebra("C2", q).T()
        a, b = H[1, 2] + q, H[2, 1] - 3 * q * H[2]
        assert T(a * b)(f) == T(a)(T(b)(f))
        assert T(H.sum(H.basis()))(f) == cover.spherical_whittaker_function()((2, 1))
    kazhdan_lusztig = IwahoriHeckeAlgebra("C2", t**2).Cp()[1]
    assert T(kazhdan_lusztig)(f) == (f + T[1](f)) / cover.gauss_sum_ring().g(1)
    with pytest.raises(ValueError, match="parameters"):
        T(IwahoriHeckeAlgebra("C2", ZZ(3)).T()[1])
    with pytest.raises(ValueError, match="Weyl group of type"):
        T(IwahoriHeckeAlgebra("A2", t).T()[1])


def test_the_advice_for_a_kazhdan_lusztig_element_works():
    T, v = (
        MetaplecticCover("GL3", 3).demazure_whittaker_operators(),
        LaurentPolynomialRing(ZZ, "v").gen(),
    )
    Cp = IwahoriHeckeAlgebra("A2", v**2).Cp()
    with pytest.raises(ValueError, match=r"use v\^w.length\(\) \* h"):
        T(Cp[1, 2, 1])
    assert T(v**3 * Cp[1, 2, 1]) == sum(map(T.Tw, ([], [1], [2], [1, 2], [2, 1], "w0")))


def test_bad_operands():
    T = MetaplecticCover("GL2", 2).demazure_whittaker_operators()
    for f in (MetaplecticCover("GL2", 3).laurent_ring().gen(), (1, 0), "z1"):
        with pytest.raises(TypeError, match="f must lie in"):
            T[1](f)
    with pytest.raises(ValueError, match="nodes"):
        T[2]
    with pytest.raises(ValueError, match="metaplectic lattice"):
        T.translation((1, 0))
