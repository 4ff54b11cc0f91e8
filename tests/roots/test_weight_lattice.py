"""The weight lattice and its Weyl group, as Sage parents."""

from itertools import product

import pytest
from sage.all import QQ, ZZ, CombinatorialFreeModule, RootSystem, ascii_art, latex, vector
from sage.all import TestSuite as Suite

from sage_metaplectic import MetaplecticCover
from sage_metaplectic.roots import coxeter
from sage_metaplectic.roots.groups import root_datum


def test_suites(datum):
    for x in (datum, datum.weight_lattice(), datum.weight_lattice().an_element()):
        Suite(x).run(raise_on_failure=True)


@pytest.mark.parametrize("name", ["GL1", "GL1 x GL1", "SL2", "GL3", "Sp4", "GL2 x SL2"])
def test_suite_of_the_weyl_group(name):
    D = root_datum(name)
    Suite(D.weyl_group()).run(raise_on_failure=True)
    assert len(D.weyl_group().list()) == coxeter.order(D)
    la = D.weight_lattice().an_element()
    for w in D.weyl_group():
        assert w.action(la) == la.weyl_action(w) == la.weyl_action(w.reduced_word())
        assert D.weyl_group()(w.matrix()) == D.weyl_group()(w.reduced_word()) == w


def test_weights_read_like_vectors():
    L = root_datum("GL3").weight_lattice()
    la = L((2, 0, -1))
    assert (tuple(la), len(la), la[1], la[-1], la[:2]) == ((2, 0, -1), 3, 0, -1, (2, 0))
    assert vector(la) == la.to_vector() == vector([2, 0, -1])
    assert L.from_vector(vector([2, 0, -1])) == la
    assert sum([la, la, -la]) == 2 * la - la == la
    assert len({la, L(la), la + L(0)}) == 1
    assert not L.zero()
    assert sorted([la, L((0, 5, 0)), L((-1, 0, 0))]) == [L((-1, 0, 0)), L((0, 5, 0)), la]
    assert str(ascii_art(la)) == repr(la) == "(2, 0, -1)"
    assert latex(la) == latex(vector(la))
    assert (2 * la) / 2 == la
    assert la.map_coefficients(abs) == L((2, 0, 1))


def test_lattices_do_not_mix():
    la, other = (root_datum(name).weight_lattice()((1, 1)) for name in ("SL3", "PGL3"))
    assert la != other
    assert other not in la.parent()
    with pytest.raises(TypeError):
        la + other
    with pytest.raises(TypeError):
        QQ((1, 2)) * la
    with pytest.raises(TypeError, match="coroot"):
        la.scalar(la)


@pytest.mark.parametrize("name", ["GL4", "PGL3", "Sp6", "GSp4", "SO7", "G2"])
def test_roots_behave_as_in_sages_root_lattice(name):
    L = root_datum(name).weight_lattice()
    Q = L.root_system.root_lattice()
    assert sorted(L.roots()) == sorted(map(L, Q.roots()))
    assert L.highest_root() == L(Q.highest_root())
    assert set(L.positive_roots_nonparabolic((1,))) == set(
        map(L, Q.positive_roots_nonparabolic((1,)))
    )
    for root in Q.roots():
        for method in (
            "height norm_squared associated_coroot is_positive_root is_short_root is_long_root "
            "is_dominant descents reduced_word weyl_stabilizer"
        ).split():
            assert getattr(L(root), method)() == getattr(root, method)(), method
        assert L(root).is_dominant_weight() == root.is_dominant()
        assert L(root).reflection(L.highest_root()) == L(root.reflection(Q.highest_root()))


def test_only_roots_have_coroots():
    L = root_datum("GL3").weight_lattice()
    with pytest.raises(ValueError, match="must be a root"):
        L((2, -2, 0)).associated_coroot()
    with pytest.raises(ValueError, match="combination of roots"):
        L((1, 0, 0)).height()


def test_sages_demazure_operators_act_on_the_group_algebra():
    L, space = root_datum("GL3").weight_lattice(), RootSystem("A2").ambient_space()
    ours, sages = (
        M.algebra(ZZ).demazure_operators()[(1, 2, 1)](M.algebra(ZZ).monomial(M((3, 1, 0))))
        for M in (L, space)
    )
    assert dict(ours) == {L(mu): c for mu, c in sages}


def test_from_labels_finds_every_weight_up_to_the_center(datum):
    L = datum.weight_lattice()
    for coordinates in product((-1, 0, 2), repeat=datum.dimension()):
        labels = L(coordinates).labels()
        assert L.from_labels(labels).labels() == L.from_labels(*labels).labels() == labels


def test_from_labels_chooses_the_central_part():
    assert tuple(root_datum("GL4").weight_lattice().from_labels(1, -3, 1)) == (-1, -2, 1, 0)
    L = root_datum("GSp4").weight_lattice()
    assert [tuple(L.from_labels(0, k)) for k in (1, 2, -3)] == [(1, 1, 1), (1, 1, 0), (-1, -1, 1)]
    with pytest.raises(ValueError, match=r"labels \(0, 1\) belong to no weight"):
        root_datum("Sp4").weight_lattice().from_labels(0, 1)
    with pytest.raises(ValueError, match="labels must have length 2"):
        L.from_labels(1)


@pytest.mark.parametrize("name", ["GL3", "SO5", "G2"])
def test_whittaker_data(name):
    D = root_datum(name)
    L, alpha = D.weight_lattice(), D.weight_lattice().simple_roots()
    bounds = {
        w: [0 if (~w).action(root).is_positive_root() else -1 for root in alpha]
        for w in D.weyl_group()
    }
    for mu in map(L, product((-1, 0, 1), repeat=D.dimension())):
        pairs = []
        for w, least in bounds.items():
            la = w.action(mu) - L.rho()
            by_definition = all(a >= b for a, b in zip(la.labels(), least, strict=True))
            assert la.is_almost_dominant(w) == by_definition
            pairs += [(la, w)] * by_definition
        assert pairs == [mu.to_whittaker_data()]
        assert L.from_whittaker_data(*pairs[0]) == mu
    with pytest.raises(ValueError, match="almost dominant"):
        L.from_whittaker_data(-L.rho())


@pytest.mark.parametrize("name", ["GL3", "SL3", "G2"])
def test_the_weyl_group_acts_on_functions_and_weights(name):
    G = MetaplecticCover(name, 3)
    P, la = G.laurent_ring(), G.weight_lattice().an_element()
    z1, z2, v = P.gen(0), P.gen(1), P.base_ring().v()
    for w in G.weyl_group():
        for f in (z1**2 * z2 - v, z1 / (1 - v * z2)):
            assert w * f == w.action(f) == G.weyl_action(w, f)
        assert w * P.monomial(tuple(la)) == P.monomial(tuple(w * la))
        assert vector(w * la) == w.matrix() * vector(la) == w * vector(la)
        assert w * v == v


def test_refused_actions():
    G = MetaplecticCover("GL3", 3)
    w, z1 = G.weyl_group().simple_reflection(1), G.laurent_ring().gen(0)
    for x in (z1, 1 / (1 - z1), G.weight_lattice().rho()):
        with pytest.raises(TypeError):
            x * w
    other = MetaplecticCover("GL2", 3).laurent_ring().gen(0)
    with pytest.raises(ValueError, match="3 variables"):
        w.action(other)
    with pytest.raises((TypeError, ValueError)):
        w * other


def test_a_huge_weyl_group_is_not_listed():
    W = root_datum("GL20").weyl_group()
    assert W.order() == ZZ(20).factorial()
    with pytest.raises(MemoryError, match="Weyl group"):
        W.list()


@pytest.mark.parametrize("name", ["GL3", "PGL4", "GSp4", "SO7", "G2", "F4", "GL2 x SL2"])
def test_weights_go_to_sages_ambient_space_with_their_labels(name):
    L = MetaplecticCover(name, 2).weight_lattice()
    space = L.root_system.ambient_space()
    for i, alpha in zip(L.index_set(), L.simple_roots(), strict=True):
        labels = [alpha.to_ambient().scalar(coroot) for coroot in space.simple_coroots()]
        assert labels == [space.simple_root(i).scalar(coroot) for coroot in space.simple_coroots()]


def test_weights_follow_the_protocol_of_free_modules():
    L, M = root_datum("GL3").weight_lattice(), CombinatorialFreeModule(ZZ, (0, 1, 2))
    la, m = L((2, 0, -1)), M.sum_of_terms([(0, 2), (2, -1)])
    assert la.length() == m.length() == 2
    assert L.sum_of_terms(la) == L.sum_of_terms(m) == L.sum_of_terms(la, distinct=True) == la
    for name, f in [
        ("map_item", lambda k, c: (2 - k, -c)),
        ("map_coefficients", lambda c: c + 1),
        ("map_support", lambda k: k // 3),
        ("map_support_skip_none", lambda k: k or None),
    ]:
        assert getattr(la, name)(f) == L.sum_of_terms(getattr(m, name)(f))
    assert (tuple(la), len(la), la[2]) == ((2, 0, -1), 3, -1)


@pytest.mark.parametrize("group", ["GL4", "PGL3", "SO7", "GSp4", "G2", "GE6", "GL1"])
def test_fundamental_weights_are_dual_to_the_coroots(group):
    L = root_datum(group).weight_lattice()
    weights, coroots = L.fundamental_weights(), L.simple_coroots()
    assert list(weights.keys()) == list(L.index_set())
    for i in L.index_set():
        assert [weights[i].scalar(x) for x in coroots] == [i == j for j in L.index_set()]


def test_a_lattice_may_lack_fundamental_weights():
    L = root_datum("Sp4").weight_lattice()
    assert L.fundamental_weight(1) == L((1, 0))
    with pytest.raises(ValueError, match="belong to no weight"):
        L.fundamental_weight(2)
    assert not hasattr(L, "fundamental_weights")


@pytest.mark.parametrize("group", ["SL3", "PGL3", "SO5", "G2"])
def test_sages_plot_finds_what_the_lattice_has(group):
    L = root_datum(group).weight_lattice()
    assert len(L.plot(reflection_hyperplanes=False, fundamental_chamber=False, alcoves=False)) > 1
