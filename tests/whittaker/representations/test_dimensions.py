"""Whittaker dimensions, against published tables and the ranks of scattering matrices."""

from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import pytest
from sage.all import GF, ZZ, binomial, dumps, loads, next_prime, prod
from sage.misc.sage_unittest import TestSuite as Suite

from sage_metaplectic import MetaplecticCover, RootDatum, kazhdan_patterson_form, savin_form


def dimensions(group, n, S=None):
    characters = MetaplecticCover(group, n).exceptional_characters()
    return sorted(chi.whittaker_dimension(S) for chi in characters)


def subsets(nodes):
    return [S for k in range(len(nodes) + 1) for S in combinations(nodes, k)]


@pytest.mark.parametrize("r", [1, 2, 3, 5, 8, 30])
def test_theta_of_gl_has_a_binomial_dimension(r):
    for n in (1, 2, 3, 4, 5, 7, 12, 31, 10**6):
        assert dimensions(f"GL{r}", n) == [binomial(n, r)]


@pytest.mark.parametrize(
    ("group", "table"),
    [
        ("SL2", {2: [0, 1], 4: [1, 1], 6: [1, 2]}),
        ("SL3", {3: [0, 0, 1]}),
        ("Sp4", {3: [0], 5: [1], 6: [0, 1], 7: [3], 8: [1, 1], 9: [6], 10: [1, 3]}),
        ("G2", {7: [1], 8: [2], 9: [0], 10: [4], 11: [5], 12: [1], 13: [8]}),
        ("F4", {13: [1]}),
    ],
)
def test_table_of_theta(group, table):
    assert {n: dimensions(group, n) for n in table} == table


@pytest.mark.parametrize(
    ("group", "n", "row"),
    [("GL3", 3, [1, 8, 8, 10]), ("Sp4", 5, [1, 9, 9, 6]), ("G2", 7, [1, 20, 20, 8])],
)
def test_table_of_constituents(group, n, row):
    assert [dimensions(group, n, S) for S in ([1, 2], [1], [2], [])] == [[k] for k in row]


def test_the_nodes_of_rank_three_are_told_apart():
    assert (dimensions("Sp6", 5, {2, 3}), dimensions("Sp6", 5, {1, 2})) == ([5], [10])


@pytest.mark.parametrize(
    ("group", "exponents"),
    [("E7", [1, 5, 7, 9, 11, 13, 17]), ("E8", [1, 7, 11, 13, 17, 19, 23, 29])],
)
@pytest.mark.parametrize("n", [29, 31, 37, 1001])
def test_a_good_degree_gives_products_over_the_exponents(group, exponents, n):
    """The free orbits number the product of (n - e) / (e + 1), and all orbits that of n + e."""
    assert dimensions(group, n) == [prod(ZZ(n - e) / (e + 1) for e in exponents)]
    if n == 31:
        assert dimensions(group, n, []) == [prod(ZZ(n + e) / (e + 1) for e in exponents)]


def modulo_a_prime(chi):
    """Return z, v and g in a large prime field, with unrelated values for the free Gauss sums."""
    K, n = chi.value_field(), chi.cover().degree()
    order, p = K.base_ring().zeta_order() if K.base_ring().degree() > 1 else 2, 10**4
    while (p := next_prime(p)) % order != 1:
        pass
    F, zeta = GF(p), K.base_ring().gen()
    root = F.zeta(zeta.multiplicative_order())
    point = [F.multiplicative_generator(), *(F(a + 10) for a in range(1, len(K.gens())))]

    def image(x):
        top, bottom = (
            f.map_coefficients(lambda c: F["x"](c.list())(root) if order > 2 else F(c), F)(*point)
            for f in (x.to_sage().numerator(), x.to_sage().denominator())
        )
        return F(top / bottom)

    z = [image(x) for x in chi.satake_parameters()]
    return z, {"v": image(K.v()), "g": {a: image(K.g(a)) for a in range(1, n)}}


PRODUCT = RootDatum([(1, 0), (0, 1)], [(2, 0), (0, 2)])
COVERS = [
    *(("SL2", n, None) for n in (1, 2, 3, 4, 6, 10)),
    *(("Sp4", n, None) for n in (2, 4, 5, 6, 10)),
    *((group, n, None) for group in ("SL3", "PGL3", "SO5", "G2") for n in (3, 4, 6, 9)),
    *(("SL4", 4, None), ("SL4", 2, None), ("Sp6", 5, None), ("Sp6", 6, None), ("Spin7", 4, None)),
    *(("GSp4", 4, None), ("SO4", 4, None), ("SO6", 4, None), ("Spin8", 2, None)),
    *(("PGL2", 8, None), ("SL3", 6, -2), ("Sp4", 3, 0), (PRODUCT, 6, None)),
    *(("GL3", 4, kazhdan_patterson_form(3, 1)), ("GL2", 3, kazhdan_patterson_form(2, 1))),
    *(("GL3", 3, kazhdan_patterson_form(3, 0)), ("GL3", 4, savin_form(3))),
]


@pytest.mark.parametrize("data", COVERS, ids=str)
def test_dimensions_are_ranks_orbit_by_orbit(data):
    G = MetaplecticCover(*data)
    F, W, nodes = G.whittaker_functionals(), G.weyl_group(), G.root_datum().index_set()
    characters, center = G.exceptional_characters(), G.dual_group().center()
    assert len(characters) == prod(k for k in center.gens_orders() if k)
    assert characters[0].whittaker_dimension() == max(x.whittaker_dimension() for x in characters)
    for chi in characters:
        z, values = modulo_a_prime(chi)
        for S in subsets(nodes):
            others = [i for i in nodes if i not in S]
            w = W.long_element(others) if others else W.one()
            moved = [
                ~G.weyl_action(w, x).specialize(z=z, **values) for x in G.laurent_ring().gens()
            ]
            tau = G.scattering_matrix("w0", z=moved, **values).dense_matrix()
            assert chi.whittaker_dimension(S) == tau.rank()
            for orbit in F.orbits():
                block = [F.rank(mu) for mu in orbit]
                assert chi.whittaker_dimension(S, orbit[-1]) == tau[block, block].rank()


@pytest.mark.parametrize("data", [("SL4", 8), ("Spin8", 6), ("SL6", 3), ("Sp6", 14)], ids=str)
def test_counting_agrees_with_walking(data):
    G = MetaplecticCover(*data)
    orbits, nodes = G.whittaker_functionals().orbits(), G.root_datum().index_set()
    for chi in G.exceptional_characters():
        for S in (nodes, nodes[1:], nodes[:-1]):
            parts = [chi.whittaker_dimension(S, orbit[0]) for orbit in orbits]
            assert chi.whittaker_dimension(S) == sum(parts)


def test_characters_are_objects():
    characters = MetaplecticCover("SL3", 3).exceptional_characters()
    assert len(set(characters)) == 3 and loads(dumps(characters)) == characters
    Suite(characters[2]).run(raise_on_failure=True)


def test_bad_and_hopeless_requests():
    (chi,) = MetaplecticCover("GL30", 40).exceptional_characters()
    with pytest.raises(ValueError, match="out of reach"):
        chi.whittaker_dimension([])
    with pytest.raises(ValueError, match="out of reach"):
        chi.whittaker_dimension(orbit=[0] * 30)
    with pytest.raises(ValueError, match="each entry of S"):
        chi.whittaker_dimension([30])
    with pytest.raises(ValueError, match="orbit must have length 30"):
        chi.whittaker_dimension(orbit=(1, 0))


def test_what_needs_pari_stays_in_the_main_thread():
    (chi,) = MetaplecticCover("G2", 17).exceptional_characters()
    with ThreadPoolExecutor(1) as pool:
        for call in (chi.whittaker_dimension, chi.value_field, lambda: chi.theta_value((0, 0))):
            with pytest.raises(RuntimeError, match="main thread"):
                pool.submit(call).result()
