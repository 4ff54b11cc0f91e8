"""The bar involution and the canonical bases, against their definition and against Sage."""

from itertools import product

import pytest
from sage.all import (
    QQ,
    ZZ,
    FockSpace,
    KazhdanLusztigPolynomial,
    LaurentPolynomialRing,
    Partitions,
    SymmetricFunctions,
    WeylGroup,
    dumps,
    latex,
    loads,
    polygen,
    set_random_seed,
)
from sage.all import TestSuite as Suite

from sage_metaplectic import MetaplecticCover
from sage_metaplectic.whittaker.representations.kazhdan_lusztig import KazhdanLusztigBasis

COVERS = [("GL1", 2), ("GL3", 1), ("PGL3", 4), ("PGL3", 5), ("SO5", 2), ("SO5", 3), ("PSp4", 6)]
COVERS += [("G2", 3), ("G2", 4), ("SO7", 2), ("PSO4", 3), ("PGL4", 3)]


def pad(la, r):
    return (*la, *[0] * (r - len(la)))


def at(x, u):
    """Return the coefficients, with u for each Gauss sum."""
    return x.specialize(v=u**2, g=lambda a: u)


def weights(G, top):
    labels = product(range(top), repeat=len(G.root_datum().index_set()))
    return [G.weight_lattice().from_labels(x) for x in labels]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("group", "n"), COVERS)
def test_the_definition(group, n, sign):
    G, u = MetaplecticCover(group, n), LaurentPolynomialRing(ZZ, "u").gen()
    W = G.gelfand_graev_module()
    C = W.canonical_basis(sign)
    for la in weights(G, 3 if len(G.root_datum().index_set()) < 3 else 2):
        x = C[la]
        assert x.parent() is W and x.bar() == x and W[la].bar().bar() == W[la]
        assert all(sign * e > 0 for c in at(x - W[la], u).values() for e in c.exponents())


@pytest.mark.parametrize(("n", "r", "size"), [(2, 3, 9), (2, 7, 7), (3, 4, 8), (4, 4, 9)])
def test_minus_is_the_basis_of_fock_space(n, r, size):
    C, F = MetaplecticCover(f"GL{r}", n).gelfand_graev_module().canonical_basis(-1), FockSpace(n)
    for la in (x for x in Partitions(size, regular=n) if len(x) <= r):
        theirs = {pad(mu, r): c for mu, c in F.natural()(F.G()[la]) if len(mu) <= r}
        assert at(C[la], -1 / F.q()) == theirs


@pytest.mark.parametrize(("n", "m", "r"), [(2, 3, 6), (2, 4, 4), (3, 2, 6)])
def test_plus_gives_llt_polynomials(n, m, r):
    Sym = SymmetricFunctions(QQ["t"].fraction_field())
    C, s = MetaplecticCover(f"GL{r}", n).gelfand_graev_module().canonical_basis(), Sym.schur()
    plus = {
        la: at(C[pad([n * a for a in la], r)], Sym.base_ring().gen())
        for la in Partitions(m, max_length=r)
    }
    for nu in Partitions(n * m, max_length=r):
        if not nu.core(n):
            ours = sum(x.get(pad(nu, r), 0) * s[la] for la, x in plus.items())
            assert ours == s(Sym.llt(n).spin_square(nu))


def test_plus_gives_affine_kazhdan_lusztig_polynomials():
    """For n = 3 the weights w (2, 1, 0) - (2, 1, 0) of GL3 are the dominant alcoves w."""
    C = MetaplecticCover("GL3", 3).gelfand_graev_module().canonical_basis()
    A, u = WeylGroup(["A", 2, 1]), LaurentPolynomialRing(ZZ, "u").gen()
    P, alcoves = KazhdanLusztigPolynomial(A, polygen(ZZ, "q")).P, {}
    for word in (word for k in range(5) for word in product(range(3), repeat=k)):
        a, b, c = 2, 1, 0
        for i in reversed(word):
            a, b, c = [(c + 3, b, a - 3), (b, a, c), (a, c, b)][i]
        if a > b > c:
            alcoves.setdefault((a - 2, b - 1, c), word)
    assert len(alcoves) == 9
    for (la, y), (mu, x) in product(alcoves.items(), repeat=2):
        theirs = ZZ["q"](P(*(A.from_reduced_word((1, 2, 1, *w)) for w in (x, y))))
        assert at(C[la], u).get(mu, 0) == u ** (len(y) - len(x)) * theirs(u**-2)


@pytest.mark.parametrize(("group", "n"), [("PGL3", 4), ("SO5", 4), ("PSp4", 3), ("G2", 3)])
def test_the_tensor_product_theorem(group, n):
    G = MetaplecticCover(group, n)
    C, L = G.gelfand_graev_module().canonical_basis(), G.weight_lattice()
    p, q = G.root_degree(1), G.root_degree(2)
    kappas = [x for x in map(L.from_labels, [(p, 0), (0, q)]) if x in G.metaplectic_lattice()]
    assert kappas
    for kappa, la in product(kappas, map(L.from_labels, product(range(p), range(q)))):
        assert G.dual_character(kappa) * C[la] == C[la + kappa]
        assert G.dual_character(kappa) * C.monomial(la) == C.monomial(la + kappa)


def test_a_change_of_basis_is_a_conversion():
    set_random_seed(0)
    W = MetaplecticCover("Sp4", 3).gelfand_graev_module()
    plus, minus, g = W.canonical_basis(), W.canonical_basis(-1), W.base_ring().g
    x = W.random_element() + g(1) * W[4, 1]
    y = plus(x)
    assert y.parent() is plus and W(y) == x == y and minus(y) == minus(x) and y - x == 0
    assert plus(plus[4, 1]) == plus.monomial((4, 1)) == plus.basis()[4, 1] == plus[4, 1]
    assert y.bar() == x.bar() != x and y.expand() == x.expand() and loads(dumps(y)) == y
    assert (y / 2).parent() is plus.change_ring(W.base_ring().fraction_field())
    assert y / 2 + x / 2 == x and (x / (1 - g(1))).bar() * (1 - 1 / g(2)) == x.bar()
    assert latex(minus.monomial((1, 0))) == "G^-_{(1, 0)}" and plus.random_element() in plus
    Suite(plus).run(raise_on_failure=True)


def test_another_base_ring_needs_no_new_polynomials(monkeypatch):
    C = MetaplecticCover("GL3", 2).gelfand_graev_module().canonical_basis()
    x = C[5, 1, 0]
    monkeypatch.delattr(KazhdanLusztigBasis, "_compute")
    assert C.change_ring(C.base_ring()["t"])[5, 1, 0] == x


def test_the_two_bases_meet():
    W = MetaplecticCover("GL2", 3).gelfand_graev_module()
    plus, minus, x = W.canonical_basis(), W.canonical_basis(-1), W[7, 0]
    assert plus(x) == minus(x) == plus(x) and plus.monomial((7, 0)) != minus.monomial((7, 0))
    assert plus(x) + minus(x) == 2 * x and plus(x) / 2 + minus(x) == 3 * x / 2
    assert minus(x) / 2 == plus(x) / 2 and plus(x) + minus(x) / 2 == 3 * x / 2
    assert latex(plus) == latex(W)
    with pytest.raises(ValueError, match="not dominant"):
        plus.sum_of_monomials([(0, 5)])


def test_scalars_that_are_fractions():
    G = MetaplecticCover("GL2", 3)
    W, v, (z1, z2) = G.gelfand_graev_module(), G.gauss_sum_ring().v(), G.laurent_ring().gens()
    x = W[3, 0]
    for product_ in (1 - v**2) / (1 - v) * x, x * ((1 - v**2) / (1 - v)):
        assert product_.parent() is W and product_ == (1 + v) * x
    assert (z1**6 - z2**6) / (z1**3 - z2**3) * x == G.dual_character((3, 0)) * x
    y = 1 / (1 - v) * x
    assert W((1 - v) * y) == x and y.expand() == x.expand() / (1 - v) and loads(dumps(y)) == y
    with pytest.raises(ValueError, match="dual_character"):
        1 / (z1 - z2) * x


def test_bad_input():
    W = MetaplecticCover("GL3", 3).gelfand_graev_module()
    with pytest.raises(ValueError, match="sign must be 1 or -1"):
        W.canonical_basis(0)
    with pytest.raises(ValueError, match="not dominant"):
        W.canonical_basis()[0, 1, 0]
    for sign in (1, -1):
        with pytest.raises(MemoryError, match="smaller weight"):
            W.canonical_basis(sign)[10**12, 0, 0]


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("values", [{"v": QQ(1) / 4}, {"g": {1: 3}}, {"v": 9, "g": {1: 3}}])
def test_the_module_takes_the_values_that_a_polynomial_knows(n, values):
    G = MetaplecticCover("GL2", n)
    W, chi = G.gelfand_graev_module(), G.dual_character((2 * n, 0))
    x = chi * W[1, 0]
    f, expected = x.expand().specialize(**values), x.specialize(**values)
    assert W.canonical_basis()(f) == W(f)
    for y in W(f), chi.specialize(**values) * W[1, 0]:
        assert dict(y) == expected and y.expand() == f and loads(dumps(y)) == y
        assert y.parent()(x.expand()) == y == y.parent().canonical_basis()(y)
        with pytest.raises(ValueError, match="formal v"):
            y.bar()
