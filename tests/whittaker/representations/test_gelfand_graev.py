"""The dual group's characters and the Gelfand-Graev module."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import (
    QQ,
    Partition,
    Partitions,
    SymmetricFunctions,
    WeylCharacterRing,
    dumps,
    latex,
    loads,
)
from sage.misc.sage_unittest import TestSuite as Suite

from sage_metaplectic import MetaplecticCover
from sage_metaplectic.kernel import terms

GROUPS = ["GL2", "SL2", "GL3", "SL3", "PGL3", "Sp4", "SO5", "SO4", "G2"]


def module(group, n):
    G = MetaplecticCover(group, n)
    return G, G.gelfand_graev_module(), G.gauss_sum_ring().v(), G.gauss_sum_ring().g


def test_table_of_identities():
    G, W, v, g = module("GL2", 2)
    assert G.dual_character((2, 0)) * W[0, 0] == W[2, 0] + g(1) * W[1, 1]
    G, W, v, g = module("GL3", 3)
    assert (
        G.dual_character((3, 0, 0)) * W[0, 0, 0] == W[3, 0, 0] + g(2) * W[2, 1, 0] + v * W[1, 1, 1]
    )
    G, W, v, g = module("Sp4", 3)
    assert G.dual_character((3, 0)) * W[0, 0] == W[3, 0] + g(1) * W[2, 1] + g(2) ** 2 * W[1, 1]
    G, W, v, g = module("GL2", 3)
    assert W[0, 5] == g(1) * W[4, 1] + (v - 1) * W[3, 2]


@pytest.mark.parametrize(
    ("group", "n"), [("GL3", 3), ("SO5", 4), ("G2", 3), ("G2", 2), ("PGL3", 1)]
)
def test_the_steinberg_weight(group, n):
    G, W, v, _ = module(group, n)
    L, P = G.weight_lattice(), G.laurent_ring()
    steinberg = L.from_labels([G.root_degree(i) - 1 for i in (1, 2)])
    factors = (1 - v * P.monomial(-G.root_degree(a) * a) for a in L.positive_roots())
    assert W[steinberg].expand() == P.monomial(steinberg) * P.prod(factors)
    la, phi = L.from_labels([n, 2 * n]), G.spherical_whittaker_function()
    assert W[steinberg + la] == G.dual_character(la) * W[steinberg]
    assert phi(steinberg + la) == G.dual_character(la) * phi(steinberg)


@pytest.mark.parametrize(("r", "n"), [(2, 4), (3, 2), (3, 3), (4, 2)])
def test_plethysm_at_v_equal_to_one(r, n):
    G, W, _, _ = module(f"GL{r}", n)
    s, p = SymmetricFunctions(QQ).s(), SymmetricFunctions(QQ).p()
    for la, mu in product(Partitions(3, max_length=r), Partitions(2)):
        x = G.dual_character(Partition([n * k for k in la])) * W[mu]
        ours = {Partition(nu): c for nu, c in x.specialize(v=1, g=lambda a: -1).items()}
        expected = {nu: c for nu, c in s(s[la](p[n])) * s[mu] if len(nu) <= r}
        assert ours == expected


@settings(max_examples=60)
@given(
    st.sampled_from(GROUPS),
    st.integers(1, 6),
    st.sampled_from([1, 1, -1, 2]),
    st.lists(st.integers(-9, 9), min_size=3, max_size=3),
)
def test_straightening_is_the_sum_over_the_weyl_group(group, n, form, la):
    G = MetaplecticCover(group, n, form)
    P, T, W = G.laurent_ring(), G.demazure_whittaker_operators(), G.gelfand_graev_module()
    la = [k // 2 if group == "G2" else k for k in la[: P.ngens()]]
    total = P.sum(T.Tw(w)(P.monomial(la)) for w in G.weyl_group())
    assert W[la].expand() == total
    assert W[la] == W(total)


@pytest.mark.parametrize(
    ("group", "n"), [("GL3", 2), ("SL3", 3), ("Sp4", 2), ("G2", 3), ("GL1", 2)]
)
def test_the_action_is_multiplication(group, n):
    G, W, v, g = module(group, n)
    weights = [G.weight_lattice()(la) for la in G.metaplectic_lattice().basis()]
    first, second = (
        G.dual_character(la.to_dominant_chamber()) for la in (weights[0], -weights[-1])
    )
    x = W[weights[0].to_dominant_chamber()] * g(1) + W[0 * weights[0]]
    assert (first * x).expand() == first * x.expand() == (x * first).expand()
    assert (first * second + v) * x == first * (second * x) + v * x
    assert loads(dumps(first * x)) == first * x
    Suite(W).run(raise_on_failure=True)


@pytest.mark.parametrize(
    ("group", "n", "labels"),
    [("GL4", 2, (2, 0, 3)), ("Sp6", 2, (1, 1, 1)), ("Sp6", 3, (1, 2, 2)), ("G2", 3, (3, 2))],
)
def test_characters_are_sages(group, n, labels):
    G = MetaplecticCover(group, n)
    degrees = [G.root_degree(i) for i in G.root_datum().index_set()]
    la = G.weight_lattice().from_labels([k * p for k, p in zip(labels, degrees, strict=True)])
    ours = G.dual_character(la).map_exponents(G.root_datum().simple_coroots().values())
    space = G.dual_group().cartan_type().root_system().ambient_space()
    standard = G.dual_group().cartan_type()
    order = list(standard.index_set())
    if hasattr(standard, "_relabelling"):
        order, standard = [standard._relabelling[i] for i in order], standard._type
        space = standard.root_system().ambient_space()
    ring = WeylCharacterRing(standard, style="coroots")
    theirs = {
        tuple(
            mu.scalar(space.simple_coroot(order.index(i) + 1)) * p for i, p in enumerate(degrees, 1)
        ): c
        for mu, c in ring(*(labels[i - 1] for i in order)).weight_multiplicities().items()
    }
    assert ours.monomial_coefficients() == theirs


@pytest.mark.parametrize(("group", "n", "la"), [("GL4", 2, (6, 2, 2, 0)), ("G2", 3, (6, 12))])
def test_characters_without_the_kernel(group, n, la, monkeypatch):
    expected = MetaplecticCover(group, n).dual_character(la).monomial_coefficients()
    monkeypatch.setattr(terms, "COMPILED", False)
    assert MetaplecticCover(group, n).dual_character(la).monomial_coefficients() == expected != {}


def test_characters_of_any_weight_follow_weyls_formula():
    G = MetaplecticCover("GL2", 3)
    z1, z2 = G.laurent_ring().gens()
    for a, b in product(range(-6, 10, 3), repeat=2):
        assert (
            G.dual_character((a, b)) * (z1**3 - z2**3)
            == z1 ** (a + 3) * z2**b - z2 ** (a + 3) * z1**b
        )
    E8 = MetaplecticCover("E8", 2)
    adjoint = E8.dual_character(2 * E8.weight_lattice().highest_root())
    assert (adjoint(*[1] * 8), adjoint.constant_coefficient()) == (248, 8)


@pytest.mark.parametrize(("group", "n"), [("GL2", 4), ("GL2", 3), ("SL2", 6), ("PGL2", 5)])
def test_long_strings_are_straightened(group, n):
    G, W, _, _ = module(group, n)
    P, T = G.laurent_ring(), G.demazure_whittaker_operators()
    for k in range(30):
        la = (-k, 0)[: P.ngens()]
        assert W[la].expand() == (1 + T[1])(P.monomial(la))


def test_forms_of_input_and_output():
    G, W, _, g = module("GL2", 3)
    L, x = G.weight_lattice(), W[0, 5]
    assert W[3, 0] == W[[3, 0]] == W[Partition([3])] == W[L((3, 0))] == W((3, 0)) == W.basis()[3, 0]
    assert W({(0, 5): 1}) == W.sum_of_monomials([(0, 5)]) == g(1) * x / g(1) == 2 * x / 2 == x
    assert W.monomial((0, 5)) == x == W(x) and W(0) == W[0, 1] == 0
    assert x[L((4, 1))] == g(1) and x[5, 0] == 0 and sorted(x.support()) == [(3, 2), (4, 1)]
    assert str(x) == "g1*W[4, 1] + (-1+v)*W[3, 2]" and "W_{(4, 1)}" in latex(x)
    assert MetaplecticCover("SL2", 2).gelfand_graev_module()[3].leading_support() == (3,)


def test_bad_input():
    G, W, _, _ = module("GL2", 3)
    z1, z2 = G.laurent_ring().gens()
    for f in (z1**3, z1 + z2):
        with pytest.raises(ValueError, match="dual_character"):
            f * W[0, 0]
        with pytest.raises(ValueError, match="no combination of spherical"):
            W(f)
    with pytest.raises(TypeError, match="must be a weight or lie in"):
        W(1 / (1 - z1))
    with pytest.raises(ValueError, match="not dominant"):
        W[1, 0][0, 1]
    with pytest.raises(ValueError, match="metaplectic_lattice"):
        G.dual_character((1, 0))
    with pytest.raises(MemoryError, match="Straightening"):
        W[0, 3 * 10**12]
    with pytest.raises(MemoryError, match="character"):
        MetaplecticCover("GL4", 1).dual_character((10**4, 0, 0, 0))
    assert W[0, 3 * 10**12 + 1] == -W[3 * 10**12, 1]


def test_subs_gives_what_specialize_does():
    x = MetaplecticCover("GL2", 3).gelfand_graev_module()[0, 5]
    assert x.subs(v=3, g1=5) == x.specialize(v=3, g={1: 5}) == {(4, 1): 5, (3, 2): 2}
    assert list(x.subs(v=1)) == [(4, 1)]


def test_a_character_with_a_small_highest_orbit_is_refused_at_once():
    """It has binomial(49, 20) weights."""
    with pytest.raises(MemoryError, match="A character with"):
        MetaplecticCover("GL30", 1).dual_character((20, *[0] * 29))
