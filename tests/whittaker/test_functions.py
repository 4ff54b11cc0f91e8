"""Whittaker functions: known values, the sums that define them, and input."""

from concurrent.futures import Executor
from itertools import product

import numpy
import pytest
from sage.all import (
    GF,
    Partition,
    Permutation,
    Permutations,
    SymmetricGroup,
    WeylGroup,
    Zmod,
    dumps,
    latex,
    loads,
    vector,
)
from sage.misc import sage_unittest

from sage_metaplectic import MetaplecticCover, RootDatum
from sage_metaplectic.hecke import expansion
from sage_metaplectic.kernel import terms
from sage_metaplectic.rings import from_terms
from sage_metaplectic.roots import coxeter
from sage_metaplectic.whittaker.iwahori_values import iwahori_values


def test_known_values():
    gl2, gl3 = MetaplecticCover("GL2", 3), MetaplecticCover("GL3", 3)
    assert gl2.spherical_whittaker_function()((3, 0)) == gl2.laurent_ring()(
        "z1^3 + (1 - v)*z2^3 + g2*z2^4/z1"
    )
    assert gl3.whittaker_function([1, 2])((2, 1, 0)) == gl3.laurent_ring()(
        "(1 - v)*g1*z2^2*z3^2/z1 + v*z2^3*z3^2/z1^2"
    )


def test_known_sizes(longest):
    cover, rho = MetaplecticCover("GL6", 1), range(5, -1, -1)
    assert cover.whittaker_function(longest(cover))(rho).number_of_terms(True) == 130082
    assert cover.spherical_whittaker_function()(rho).number_of_terms(True) == 442338
    e6 = MetaplecticCover("E6", 1).spherical_whittaker_function()([0] * 6)
    assert (e6.number_of_terms(), e6.number_of_terms(True)) == (1246933, 8363099)
    e7 = MetaplecticCover("E7", 18).spherical_whittaker_function()([0] * 7)
    assert e7.number_of_terms(True) == 2903040


@pytest.mark.parametrize(
    ("group", "n", "labels"),
    [("GL3", 2, (-1, 2)), ("GSp4", 4, (1, -1)), ("G2", 3, (1, 0)), ("SO7", 2, (0, -1, 1))],
)
def test_values_follow_the_recursion_and_add_up(group, n, labels):
    cover = MetaplecticCover(group, n)
    W, T, P = cover.weyl_group(), cover.demazure_whittaker_operators(), cover.laurent_ring()
    la, v = cover.weight_lattice().from_labels(labels), cover.gauss_sum_ring().v()
    parabolic = [W.one(), W.simple_reflection(2)]
    for w_prime in list(W)[:: 1 + len(W) // 12]:
        values = {w: cover.whittaker_function(w)(la, w_prime) for w in W}
        if la.is_almost_dominant(w_prime):
            assert values[w_prime] == v ** w_prime.length() * P.monomial(la)
        else:
            assert not any(values.values())
        assert cover.spherical_whittaker_function()(la, w_prime) == P.sum(values.values())
        for w in W:
            total = P.sum(values[w * u] for u in parabolic)
            assert cover.parahoric_whittaker_function([2], w)(la, w_prime) == total
            for i in w.descents(side="left", positive=True):
                assert values[W.simple_reflection(i) * w] == T[i](values[w])


@pytest.mark.parametrize("rows_per_coset", [0, 2000])
@pytest.mark.parametrize(("group", "n", "la"), [("GL4", 3, (7, 3, 2, 0)), ("G2", 4, (5, 9))])
def test_functionals_select_their_cosets(group, n, la, rows_per_coset, longest, monkeypatch):
    monkeypatch.setattr(expansion, "_ROWS_PER_COSET", rows_per_coset)
    cover = MetaplecticCover(group, n)
    lattice, L = cover.metaplectic_lattice(), cover.weight_lattice()
    for J, w in [((), longest(cover)), (cover.root_datum().index_set(), None)]:
        whole = cover.parahoric_whittaker_function(J, w)
        components = whole.components(la)
        assert len(components) > 1
        assert components.sum() == whole(la)
        for mu in cover.whittaker_functionals():
            value = cover.parahoric_whittaker_function(J, w, functional=mu)(la)
            assert value == components[mu] == components[mu.lift()]
            assert all(L(nu) + mu.lift() in lattice for nu in value.support()[:5])


def test_theta_selects_weight_plus_rho():
    cover = MetaplecticCover("GL3", 3)
    for theta in product(range(3), repeat=3):
        for a, b, c in cover.spherical_whittaker_function(theta)((4, 2, 0)).support():
            assert ((a + 2) % 3, (b + 1) % 3, c % 3) == theta


def test_plain_python_gives_the_same_values(monkeypatch):
    phi = MetaplecticCover("Sp4", 4).spherical_whittaker_function()
    compiled = phi((5, 2))
    monkeypatch.setattr(terms, "COMPILED", False)
    terms._warn_uncompiled.cache_clear()
    with pytest.warns(RuntimeWarning, match="without its compiled kernel") as caught:
        plain = [phi((5, 2)), phi((5, 2))]
    assert len(caught) == 1
    assert plain[0].monomial_coefficients() == compiled.monomial_coefficients()


def test_huge_covers_need_no_lists():
    e8 = MetaplecticCover("E8", 6)
    la = e8.weight_lattice().from_labels([7, 0, 6, 1, 0, 0, 0, 0])
    components = e8.parahoric_whittaker_function([1, 3], [8, 4]).components(la)
    mu = components.support()[-1]
    assert e8.parahoric_whittaker_function([1, 3], [8, 4], functional=mu)(la) == components[mu] != 0


def test_nothing_overflows():
    gl2 = MetaplecticCover("GL2", 1000)
    (z1, z2), R = gl2.laurent_ring().gens(), gl2.gauss_sum_ring()
    expected = z1**1001 + (1 - R.v()) * z1 * z2**1000 + R.g(-2) * z2**1002 / z1
    for shift in (0, 2**31, 2**64):
        value = gl2.spherical_whittaker_function()((1001 + shift, shift))
        assert value == expected * (z1 * z2) ** shift
    for r in (30, 200):
        cover = MetaplecticCover(f"GL{r}", 1000)
        la, T = [1000 * (r - k) for k in range(r)], cover.demazure_whittaker_operators()
        phi = cover.whittaker_function([1, r - 1, 7])
        assert phi(la) == T[7](T[1](T[r - 1](cover.laurent_ring().monomial(la))))
        assert phi(la).number_of_terms() == 8 == len(phi.components(la))


def test_edge_cases():
    gl1 = MetaplecticCover("GL1", 3)
    (z,) = gl1.laurent_ring().gens()
    assert gl1.spherical_whittaker_function()([-4]) == z**-4
    assert [gl1.whittaker_function(theta=[k])([-4]) for k in range(3)] == [0, 0, z**-4]
    assert gl1.whittaker_function()([-4], z=[2], v=1) * 16 == 1
    cover = MetaplecticCover("GL3", 2)
    assert cover.whittaker_function()((0, 1, 0)).parent() is cover.laurent_ring()
    assert not cover.whittaker_function().components((0, 1, 0))
    own = MetaplecticCover(RootDatum([(1, -1)], [(1, -1)]), 2, form=[[1, 0], [0, 1]])
    gl2 = MetaplecticCover("GL2", 2)
    assert own.whittaker_function([1])((3, 0)) == gl2.whittaker_function([1])((3, 0))


@pytest.mark.parametrize("order", ["l2r", "r2l"])
def test_every_spelling_gives_one_result(order):
    cover = MetaplecticCover("GL3", 3)
    expected = cover.laurent_ring()("(1 - v)*g1*z2^2*z3^2/z1")
    Permutations.options.mult = order
    try:
        elements = [[1, 2], (1, 1, 1, 2), [2, 3, 1], Permutation([2, 3, 1]), range(1, 3)]
        elements += [SymmetricGroup(3)([2, 3, 1]), WeylGroup("A2").from_reduced_word([1, 2])]
        thetas = [(1, 0, 2), (-2, 3, 5), vector(Zmod(3), [1, 0, 2]), numpy.array([1, 0, 2])]
        weights = [Partition([2, 1]), vector([2, 1, 0]), cover.weight_lattice()((2, 1, 0))]
        for w, theta, la in product(elements, thetas, weights):
            assert cover.whittaker_function(w, theta)(la) == expected
    finally:
        Permutations.options._reset()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda G: G.whittaker_function()((1, 0)), "la must have length 3"),
        (lambda G: G.whittaker_function()((1.5, 0, 0)), "entry of la"),
        (lambda G: G.whittaker_function()((1, 0, 0), [3, 3, 1]), "w_prime must be a permutation"),
        (lambda G: G.whittaker_function([1, 3]), "w must be a permutation"),
        (lambda G: G.whittaker_function(theta=(1, 0)), "theta must have length 3"),
        (lambda G: G.whittaker_function(theta=(0, 0, 0), functional=(0, 0, 0)), "only one"),
        (lambda G: G.parahoric_whittaker_function([3]), "entry of J"),
        (lambda G: G.whittaker_function().table([(1, 0)]), "each of the weights"),
        (lambda G: G.whittaker_function().table([], executor=4), "executor"),
        (lambda G: G.whittaker_function().table([], executor=Executor), "executor"),
        (lambda G: G.whittaker_function()((1, 0, 0), z=(1, 0, 1)), "no entry can be zero"),
    ],
)
def test_bad_input_names_the_argument(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call(MetaplecticCover("GL3", 2))


def test_the_support_is_plotted_by_functional():
    phi = MetaplecticCover("GL3", 2).spherical_whittaker_function()
    labels = {part.options().get("legend_label") for part in phi.plot((2, 1, 0))} - {None}
    assert len(labels) == len(phi.components((2, 1, 0)))


@pytest.mark.parametrize(("n", "mu"), [(1, (1, 3, 1)), (2, (0, 3, 3, 1)), (3, (4, 0, 2))])
def test_all_iwahori_values_at_once(n, mu):
    G, (la, w_prime) = MetaplecticCover(f"GL{len(mu)}", n), coxeter.split_weight(mu)
    ring, values = G.laurent_ring(), iwahori_values(G, la, w_prime)
    z_rho = ring.monomial(G.weight_lattice().rho())
    assert len(values) == G.weyl_group().cardinality()
    for w, parts in values.items():
        vector = G.whittaker_function(w).components(la, w_prime)
        found = {theta: from_terms(ring, f) for theta, f in parts.items()}
        assert found == {key.theta(): z_rho * f for key, f in vector}


def test_specialized_vectors():
    G = MetaplecticCover("GL3", 2)
    phi, la, z1 = G.spherical_whittaker_function(), (4, 2, 0), G.laurent_ring().gen()
    whole = phi.components(la)
    for values in [{"v": 3}, {"z": (1, 2, None)}, {"z": (1, 2, 3), "g": {1: GF(10007)(5)}}]:
        vector = whole.specialize(**values)
        assert vector == phi.components(la, **values) == loads(dumps(vector))
        assert all(vector[mu] == whole[mu].specialize(**values) for mu in G.whittaker_functionals())
        assert (2 * vector - vector).sum() == phi(la, **values) == sum(vector.to_vector())
        assert r"\theta" in latex(vector)
        sage_unittest.TestSuite(vector.parent()).run(raise_on_failure=True)
    assert whole.subs(z1=2).parent() is whole.parent()
    assert (whole / (z1 - 1)).subs(z1=3) * 2 == whole.specialize(z=(3, None, None))
    assert not phi.components((0, 1, 0), z=(1, 2, 3), v=4)
    assert whole.specialize(v=3).specialize(z=(1, 2, 3)) == whole.specialize(v=3, z=(1, 2, 3))


@pytest.mark.parametrize(
    ("cover", "J", "w", "la", "mu"),
    [
        (("GL4", 1), (1, 2, 3), None, (4, 1, 1, -2), None),
        (("F4", 1), (1, 2, 3, 4), None, (0, 0, 0, 0), None),
        (("GL2 x Sp4", 1), (1, 2, 3), None, (3, 0, 2, 1), None),
        (("Sp8", 2), (1, 2, 3), [3, 4], (3, 1, 1, 0), (1, 1, 1, 0)),
        (
            ("GL4", 2, [[1 + (i == j) * 2 for j in range(4)] for i in range(4)]),
            (1, 2, 3),
            None,
            (2, 1, 0, 0),
            (1, 0, 0, 0),
        ),
    ],
)
def test_the_product_for_n_alpha_1_is_the_sum_of_the_operators(cover, J, w, la, mu, monkeypatch):
    phi = MetaplecticCover(*cover).parahoric_whittaker_function(J, w, functional=mu)
    product = phi(la)
    monkeypatch.setattr(expansion.Formula, "_symmetrized", lambda _: None)
    assert product == phi(la) != 0
    assert str(product) == str(phi(la))
