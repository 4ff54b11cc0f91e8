"""Macdonald polynomials of every cover: against their definition, and Sage's for n = 1."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import (
    CC,
    GF,
    QQ,
    CartanType,
    NonSymmetricMacdonaldPolynomials,
    Partitions,
    SymmetricFunctions,
    dumps,
    gcd,
    loads,
    vector,
)
from sage.misc.sage_unittest import TestSuite as Suite

from sage_metaplectic import MetaplecticCover, MetaplecticMacdonaldPolynomials, RootDatum
from sage_metaplectic.kernel import terms
from sage_metaplectic.macdonald import cancellation
from sage_metaplectic.macdonald.eigenfunctions import Eigenfunctions
from sage_metaplectic.macdonald.estimates import count_monomials
from sage_metaplectic.macdonald.parameters import read_parameters
from sage_metaplectic.roots import coxeter
from sage_metaplectic.roots.affine_roots import AffineRoots

F = GF(2**31 - 1)
GROUPS = ["SL2", "PGL3", "SL4", "Sp4", "SO5", "GSp4", "Sp6", "SO7", "SO6", "G2"]


def numbers(n, field=F):
    g = {a: field(a + 10) for a in range(1, (n + 1) // 2)} | ({} if n % 2 else {n // 2: field(7)})
    return {"q": field(3), "v": field(49), "g": g}


def coefficients(f):
    return {tuple(mu): c for mu, c in f.dict().items()}


def far_weight(G, walls):
    """Leave the alcove, by crossing some walls."""
    roots = AffineRoots(G, False)
    mu, _ = roots.alcove.fold((1, -3, 2)[: G.root_datum().dimension()], shifted=False)
    for _ in range(walls):
        mu = max((roots.alcove.mirror(i, mu) for i in sorted(roots.simple)), key=roots.length)
    return mu


def families(group):
    duals = [False] if MetaplecticCover(group, 1).cartan_type().is_simply_laced() else [False, True]
    return [(MetaplecticCover(group, n), dual) for n, dual in product(range(1, 7), duals)]


@pytest.mark.parametrize("group", GROUPS)
def test_affine_relations_and_eigenfunctions(group):
    for G, dual in families(group):
        E, mu = G.macdonald_polynomials(dual, **numbers(G.degree())), far_weight(G, 5)
        E._test_hecke_relations()
        f = E[mu]
        assert coefficients(f)[mu] == 1
        assert count_monomials(E._roots, mu) <= len(coefficients(f)) > 5
        for i, y in enumerate(E.eigenvalues(mu), 1):
            assert E.Y(i, f) == y * f


@given(st.sampled_from(GROUPS), st.integers(1, 6), st.integers(-2, 2), st.booleans(), st.data())
@settings(max_examples=40)
def test_operators_are_their_formula(group, n, form, dual, data):
    G = MetaplecticCover(group, n, form)
    E, L = G.macdonald_polynomials(dual, **numbers(n)), G.weight_lattice()
    mu = vector(data.draw(st.tuples(*[st.integers(-5, 5)] * L.dimension())))
    i = data.draw(st.integers(0, len(L.index_set())))

    def x(nu):
        return E.laurent_ring()({tuple(nu): 1})

    def size(alpha):
        return G.root_degree(alpha) ** 2 * MetaplecticCover(group, 1).quadratic_form(alpha)

    theta = (min if dual else max)((a for a in L.positive_roots() if a.is_dominant()), key=size)
    alpha = L.simple_root(i) if i else -theta
    p, s = G.root_degree(alpha), L(tuple(mu)).scalar(alpha.associated_coroot())
    y = x(alpha) * (1 if i else E.q() ** p)
    string = E.T(i, x(mu)) + E.g(-G.quadratic_form(alpha) * s) * y**-s * x(mu)
    assert (1 - y**p) * string == (E.v() - 1) * (1 - y ** (-p * (s // p))) * x(mu)


@pytest.mark.parametrize(
    ("kind", "dual", "labels"),
    [
        ("B2", False, (-2, 1)),
        ("B2", True, (2, -1)),
        ("B3", False, (1, -1, 0)),
        ("B3", True, (-1, 0, 1)),
        ("C3", False, (0, 1, -1)),
        ("C3", True, (1, -1, 0)),
        ("D4", False, (-1, 0, 1, -1)),
        ("G2", False, (1, -1)),
        ("G2", True, (1, -1)),
    ],
)
def test_degree_one_is_sages(kind, dual, labels):
    kind, (q, v) = CartanType(kind), QQ["q, v"].fraction_field().gens()
    affine = kind.dual().affine().dual() if dual else kind.affine()
    theirs = NonSymmetricMacdonaldPolynomials(affine, q=q, q1=v, q2=-1)
    L = theirs.L0()
    assert L.cartan_type().cartan_matrix() == kind.cartan_matrix()
    f = theirs[L.linear_combination(zip(L.fundamental_weights(), labels, strict=True))]
    expected = {tuple(nu.scalar(a) for a in L.simple_coroots()): c for nu, c in f}
    ours = MetaplecticCover(kind.dual(), 1, isogeny="adjoint").macdonald_polynomials(dual)[labels]
    assert len(expected) > 3
    assert {nu: c.specialize(q=q, v=v) for nu, c in coefficients(ours).items()} == expected


@pytest.mark.parametrize(("r", "size"), [(2, 5), (3, 4), (4, 3)])
def test_symmetric_ones_are_macdonalds(r, size):
    K = QQ["q, t"].fraction_field()
    E, P = MetaplecticMacdonaldPolynomials(r, 1), SymmetricFunctions(K).macdonald().P()
    for la in Partitions(size, max_length=r):
        ours = coefficients(E.symmetric(la)).items()
        expected = coefficients(P[la].expand(r))
        assert {nu: c.specialize(q=K.gen(0), v=K.gen(1)) for nu, c in ours} == expected


@pytest.mark.parametrize(
    ("group", "n"), [("GL3", 2), ("Sp4", 3), ("SO5", 4), ("G2", 2), ("SL3", 1)]
)
def test_symmetric_ones_are_their_definition(group, n):
    G = MetaplecticCover(group, n)
    E, generic = G.macdonald_polynomials(True, **numbers(n)), G.macdonald_polynomials(True)
    for la in far_weight(G, 1), far_weight(G, 3), (0,) * G.root_datum().dimension():
        total = sum(E.operators().Tw(w)(E[la]) for w in G.weyl_group())
        assert E.symmetric(la) * coefficients(total)[la] == total
        assert generic.specialize(generic.symmetric(la), **numbers(n)) == E.symmetric(la)


@pytest.mark.parametrize(
    ("group", "n"), [("GL2", 2), ("GL3", 4), ("Sp4", 2), ("SO5", 3), ("G2", 6)]
)
def test_formal_coefficients_are_right_and_in_lowest_terms(group, n):
    G = MetaplecticCover(group, n)
    E, mu = G.macdonald_polynomials(), far_weight(G, 7)
    assert E.specialize(E[mu], **numbers(n)) == G.macdonald_polynomials(**numbers(n))[mu]
    for c in E[mu].coefficients():
        assert gcd(c.numerator(), c.denominator()).is_unit()
        assert repr(c) == repr(E.base_ring()(c.numerator()) / c.denominator())


def test_rounded_coefficients_keep_their_digits():
    G = MetaplecticCover("Sp4", 3)
    exact, rounded = (G.macdonald_polynomials(**numbers(3, field)) for field in (QQ, CC))
    for call in (
        lambda E: E[-4, 3],
        lambda E: E.symmetric((-4, 3)),
        lambda E: E.permuted_basement((-4, 3), [1, 2]),
    ):
        ours, expected = coefficients(call(rounded)), coefficients(call(exact))
        assert ours.keys() == expected.keys()
        assert all(abs(ours[nu] / c - 1) < 1e-15 for nu, c in expected.items())


@pytest.mark.parametrize(("group", "n", "b"), [("SL3", 2, (2, 0)), ("Sp4", 3, (3, 0))])
def test_other_translations(group, n, b):
    E, minus = MetaplecticCover(group, n).macdonald_polynomials(**numbers(n)), -vector(b)
    f, h = E[-2, 1], E.laurent_ring().gen(0) ** 4
    assert E.Y(b, f) == coefficients(E.Y(b, f))[-2, 1] * f
    assert E.Y(minus, E.Y(b, h)) == h == E.omega(E.omega(h, b), minus) != E.omega(h, b)
    assert {E.omega(E.T(i, h), b) for i in range(3)} == {E.T(i, E.omega(h, b)) for i in range(3)}
    with pytest.raises(ValueError, match=f"multiple of {n}"):
        E.Y((1, 0), f)
    with pytest.raises(ValueError, match="give a translation"):
        E.omega(f)


def test_use():
    G = MetaplecticCover("Sp4", 2)
    E = G.macdonald_polynomials(dual=True)
    x1, x2 = E.laurent_ring().gens()
    f = x2**2 / x1 + E.g(1) * x1 + 5
    assert sum(c * E[mu] for mu, c in E.expand(f).items()) == f
    assert loads(dumps(E)) is E is not G.macdonald_polynomials()
    assert loads(dumps(E.operators()[1]))(f) == E.T(1, f)
    Suite(E).run(raise_on_failure=True)
    GL3 = MetaplecticCover("GL3", 2)
    assert GL3.macdonald_polynomials(dual=True) is MetaplecticMacdonaldPolynomials(3, 2)


def test_bad_input(budget):
    budget("2 GB")
    for group in "SO4", RootDatum([], [], 2):
        with pytest.raises(ValueError, match="irreducible"):
            MetaplecticCover(group, 2).macdonald_polynomials()
    with pytest.raises(TypeError, match="dual must be"):
        MetaplecticCover("G2", 2).macdonald_polynomials(5)
    for group, mu in (
        ("G2", (300, 0)),
        ("E8", [-3] * 8),
        ("Sp6", (10**30, 0, 0)),
        ("Sp6", (30, 9, 0)),
    ):
        with pytest.raises(MemoryError, match="smaller mu"):
            MetaplecticCover(group, 1).macdonald_polynomials()[mu]
    with pytest.raises(MemoryError, match="smaller mu"):
        MetaplecticCover("Sp6", 5).macdonald_polynomials()[30, 9, 0]
    with pytest.raises(MemoryError, match="smaller mu"):
        MetaplecticMacdonaldPolynomials(200, 1).symmetric([1] * 100 + [0] * 100)
    with pytest.raises(ValueError, match="out of reach"):
        MetaplecticMacdonaldPolynomials(2, 1, **numbers(1))[0, 10**6]
    with pytest.raises(MemoryError, match="shorter vector"):
        MetaplecticMacdonaldPolynomials(2, 1).Y((10**15, 0), 1)


@pytest.mark.filterwarnings("ignore:sage_metaplectic was installed without")
@pytest.mark.parametrize("n", [3, 4])
def test_plain_python_and_long_integers_give_the_same(n, monkeypatch):
    G = MetaplecticCover("Sp4", n)
    mu, cyclotomic = far_weight(G, 6), cancellation._cyclotomic
    expected = G.macdonald_polynomials().symmetric(mu)
    monkeypatch.setattr(terms, "COMPILED", False)
    monkeypatch.setattr(cancellation, "_cyclotomic", lambda k: (cyclotomic(k)[0], 2**70))
    fresh = Eigenfunctions(AffineRoots(G, False), read_parameters(n))
    top, word = coxeter.dominant(G.root_datum(), mu)
    assert fresh.coefficients(top, word, symmetric=True) == coefficients(expected)
