"""The cover of GL_r over F_q((t)) as a group, and Whittaker functions on it."""

from itertools import product

import pytest
from sage.all import (
    CC,
    GF,
    GL,
    QQ,
    SR,
    ZZ,
    FunctionField,
    Groups,
    Infinity,
    LaurentPolynomialRing,
    LaurentSeriesRing,
    O,
    Permutation,
    Permutations,
    SymmetricGroup,
    dumps,
    latex,
    loads,
    matrix,
    polygen,
    polygens,
    prod,
    randint,
    set_random_seed,
)
from sage.all import TestSuite as Suite

from sage_metaplectic import MetaplecticCover, ResidueField, savin_form

CASES = [(1, 3, 7), (2, 3, 7), (2, 4, 9), (3, 3, 4), (3, 6, 13), (4, 2, 5)]


@pytest.fixture(params=CASES, ids=str)
def H(request):
    r, n, q = request.param
    set_random_seed(q)
    return MetaplecticCover(f"GL{r}", n).over(q)


def size(H):
    return H.one().matrix().nrows()


def order(x):
    return x.numerator().valuation() - x.denominator().valuation()


def polynomial(H, low, high=2):
    t = H.field().gen()
    return sum(t.base_ring().random_element() * t**e for e in range(low, high))


def unit(H):
    t = H.field().gen()
    c = t.base_ring().multiplicative_generator() ** randint(0, 99)
    return (c + polynomial(H, 1)) / (1 + polynomial(H, 1))


def random_matrix(H, above, diagonal, below):
    def entry(i, j):
        return (above if i < j else diagonal if i == j else below)()

    return matrix(H.field(), size(H), size(H), entry)


def unipotent(H):
    return random_matrix(H, lambda: 0, lambda: 1, lambda: polynomial(H, -3) * unit(H))


def iwahori(H):
    return random_matrix(H, lambda: polynomial(H, 1), lambda: unit(H), lambda: polynomial(H, 0))


def compact(H):
    return iwahori(H) * Permutations(size(H)).random_element().to_matrix() * iwahori(H)


def test_group_laws(H):
    assert H in Groups()
    for _ in range(4):
        x, y, z = (H.random_element(1) for _ in range(3))
        assert (x * y) * z == x * (y * z) and (x * y).matrix() == x.matrix() * y.matrix()
        assert x * ~x == ~x * x == H.one() == x**0 and x**-2 * x**3 == x
        assert hash(x * y / y) == hash(x) and loads(dumps(x)) == x != H(x, 1)
        assert x * H(H.one(), 1) == H(H.one(), 1) * x == H(x.matrix(), x.root() + 1)


def test_orders():
    H = MetaplecticCover("GL2", 4).over(9)
    t, c = H.field().gen(), H.field().base_ring().multiplicative_generator()
    h = H([[t, 1], [1, 1 / t**2]])
    for rows in [[0, c * t], [1 / t, 0]], [[c, t], [0, c]], [[0, 1], [c, 1]], 1:
        x = power = h * H(rows, root=1) / h
        k = 1
        while not power.is_one():
            power, k = power * x, k + 1
        assert x.order() == x.multiplicative_order() == k
    assert h.order() == H(t).order() == H([[t, 0], [0, 1 / t]]).order() == Infinity


def test_suite():
    H = MetaplecticCover("GL2", 4).over(9)
    Suite(H).run(raise_on_failure=True)
    x = H.an_element()
    assert matrix(x) == x.matrix() and x in H and x.matrix() not in H
    assert r"\zeta_{4}^{0}" in latex(x) and "(t)" in latex(H).replace(r"\!", "")


def test_the_commutator_in_the_torus_is_the_hilbert_symbol(H):
    t, gamma = H.field().gen(), H.field().base_ring().multiplicative_generator()
    assert H.logarithm(gamma) == 1
    for _ in range(8):
        x, y = (unit(H) * t ** randint(-3, 3) for _ in range(2))
        la, mu = ([randint(-2, 2) for _ in range(size(H))] for _ in range(2))
        a, b = H.torus_element(la, x), H.torus_element(mu, y)
        tame = ((-1) ** ZZ(order(x) * order(y) % 2) * x ** order(y) / y ** order(x))(0)
        form = sum(map(prod, zip(la, mu, strict=True)))
        assert a * b / a / b == H(H.one(), tame.log(gamma) * form)


@pytest.mark.parametrize("subgroup", [compact, unipotent])
def test_the_lift_is_a_homomorphism(H, subgroup):
    for _ in range(4):
        a, b = subgroup(H), subgroup(H)
        assert H(a) * H(b) == H(a * b)


def test_the_decomposition(H):
    for _ in range(6):
        x = H.random_element() * H(compact(H))
        u, la, w, j = x.decomposition()
        assert H(u) * H.torus_element(-la) * H(w) * H(j, x.root()) == x
        for a, b in product(range(size(H)), repeat=2):
            assert a > b or u[a, b] == (a == b)
            assert order(j[a, b]) == 0 if a == b else order(j[a, b]) >= (a < b)


def test_the_cocycle_is_a_determinant(H):
    """Move the wedge of b O^r by k, modulo a deep lattice, and take its leading minor."""
    r, t = size(H), H.field().gen()
    series = LaurentSeriesRing(t.base_ring(), "t", default_prec=60)
    for _ in range(2):
        la = [randint(-2, 2) for _ in range(r)]
        k, b = compact(H), unipotent(H) * H.torus_element([-a for a in la]).matrix()
        x = H(k) * H(b)
        mu, deep = tuple(x.decomposition()[1]), -min(order(y) for y in (~b).list() if y)
        g = [[series(y.numerator()) / series(y.denominator()) for y in row] for row in k * b]
        rows = [(i, e) for i in range(r) for e in range(-mu[i], deep)]
        columns = [(j, e) for j in range(r) for e in range(deep + la[j])]
        entries = [g[i][j][e - f] for i, e in rows for j, f in columns]
        minor = matrix(t.base_ring(), len(rows), len(rows), entries).det()
        assert x.root() == -H.logarithm(minor / k.det()(0) ** deep)


@pytest.mark.parametrize(("r", "n", "q"), [(2, 1, 3), (2, 3, 7), (3, 2, 5), (3, 3, 4)])
def test_whittaker_functions_transform_by_psi_and_are_genuine(r, n, q):
    set_random_seed(0)
    G = MetaplecticCover(f"GL{r}", n)
    H, la = G.over(q), (3, 1, 0)[-r:]
    x, zeta = H.torus_element([-a for a in la]), H.residue_field().root_of_unity(n)
    theta = [a + r - 1 - i for i, a in enumerate(la)]
    functions = [
        (G.whittaker_function("w0"), iwahori),
        (G.parahoric_whittaker_function([1], theta=theta), iwahori),
        (G.spherical_whittaker_function(), compact),
    ]
    characters = set()
    for phi, subgroup in functions:
        value = phi(x)
        assert value == phi(la, residue_field=q) == phi(x.matrix()) != 0
        assert phi(H(x, 1)) == zeta * value
        for _ in range(3):
            u = unipotent(H)
            characters.add(psi := H.whittaker_character(u))
            assert phi(H(u) * x * H(subgroup(H))) == psi * value
    assert len(characters) > 1


@pytest.mark.parametrize(("n", "q"), [(1, 4), (2, 9), (3, 4)])
def test_the_spherical_function_is_a_hecke_eigenfunction(n, q):
    G = MetaplecticCover("GL2", n)
    H, phi, z = G.over(q), G.spherical_whittaker_function(), (QQ(2), QQ(3))
    t, root = H.field().gen(), ZZ(q).sqrt()

    def W(x):
        la = tuple(x.decomposition()[1])
        return phi(x, z=z) * root ** (la[1] - la[0])

    digits = [H.field()(f) for f in H.field().ring().polynomials(max_degree=n - 1)]
    line = [[[1, a], [0, 1]] for a in digits] + [[[0, 1], [1, a]] for a in digits if not a(0)]
    cosets = [H(k) * H.torus_element((n, 0)) for k in line]
    eigenvalue = root**n * (z[0] ** -n + z[1] ** -n)
    x = H([[t**-2, 0], [t**-3, 1]], 1)
    assert sum(W(x * y) for y in cosets) == eigenvalue * W(x) != 0


def test_values_at_a_matrix_in_other_rings():
    G = MetaplecticCover("GL2", 3)
    H, phi = G.over(7), G.spherical_whittaker_function()
    t, (a, b) = H.field().gen(), polygens(QQ, "a, b")
    x = H([[t**-3, 1], [2 / t**4, 1]], 1)
    exact, rounded = phi(x), ResidueField(7, precision=53)
    assert phi(x, z=(2, 3)) == exact.subs(z1=2, z2=3) != 0
    assert phi(x, z=(a, b)).subs(a=2, b=3) == phi(x, z=(2, 3))
    assert sum(value for _, value in phi.components(x)) == exact
    for value in phi(x, z=(2.0, 3.0)), phi(x, z=(2, 3), residue_field=rounded):
        assert abs(value / CC(phi(x, z=(2, 3))) - 1) < 1e-13


@pytest.mark.parametrize("q", [7, 9])
def test_each_way_to_type_a_matrix(q):
    G = MetaplecticCover("GL2", 1)
    H, phi = G.over(q), G.spherical_whittaker_function()
    variables = [
        H.field().gen(),
        polygen(GF(q, "b"), "t"),
        polygen(QQ, "t"),
        SR.var("t"),
        FunctionField(GF(q), "t").gen(),
        LaurentPolynomialRing(GF(q), "t").gen(),
        LaurentSeriesRing(GF(q), "t").gen(),
    ]
    first, *others = (
        [[1 / t, 0], [2 / t**2 + t, QQ(1) / 2]] for t in variables[:2] + variables[3:]
    )
    assert phi(first) == phi(first, residue_field=q) == phi(H(first)) != 0
    assert all(H(rows) == H(first) for rows in others)
    assert {H(matrix([[t, 1], [0, 1]])) for t in variables} == {H([[variables[0], 1], [0, 1]])}
    c = GF(q, "b").multiplicative_generator()
    assert H([[c, 0], [0, 1]]).matrix()[0, 0](0).minpoly() == c.minpoly()


def test_scalars_permutations_and_elements_of_matrix_groups():
    G = MetaplecticCover("GL3", 3)
    H, g = G.over(4), GL(3, GF(4)).gen(1)
    t, cycle = H.field().gen(), G.weyl_group().from_reduced_word([1, 2])
    assert H(1, root=1) ** 3 == H(1) == H.one() != H(1, root=1)
    assert H(t) == H.torus_element((1, 1, 1))
    assert H(GF(4).gen()) == H.torus_element((1, 1, 1), GF(4).gen())
    assert H(g) == H(g.matrix())
    assert H(SymmetricGroup(3)([2, 3, 1])) == H(cycle)
    assert H(Permutation([2, 3, 1])) == H(cycle) == H([[0, 0, 1], [1, 0, 0], [0, 1, 0]])


def test_a_power_that_does_not_fit_is_refused(budget):
    budget("1 MB")
    with pytest.raises(MemoryError, match="smaller powers"):
        MetaplecticCover("GL1", 3).over(7).torus_element([1]) ** 10**12


def test_errors_say_why():
    G = MetaplecticCover("GL2", 3)
    H, phi, t = G.over(7), G.spherical_whittaker_function(), LaurentSeriesRing(GF(7), "t").gen()
    for call, error, message in [
        (lambda: MetaplecticCover("Sp4", 3).over(7), ValueError, "only for GL_r"),
        (lambda: MetaplecticCover("GL2", 3, savin_form(2)).over(7), ValueError, "dot product"),
        (lambda: MetaplecticCover("GL2", 2).over(7), ValueError, "1 mod 4"),
        (lambda: H([[1, 2], [4, 1]]), ValueError, "singular"),
        (lambda: H([[1, 2, 3]] * 2), ValueError, "each row must have length 2"),
        (lambda: H([[QQ(1) / 7, 0], [0, 1]]), ZeroDivisionError, "denominator"),
        (lambda: H([[GF(5)(2), 0], [0, 1]]), TypeError, "rational function of t"),
        (lambda: H([[0.5, 0], [0, 1]]), TypeError, "rational function of t"),
        (lambda: H([[t + O(t**2), 0], [0, 1]]), TypeError, "rational function of t"),
        (lambda: H([[polygen(GF(7), "s"), 0], [0, 1]]), TypeError, "rational function of t"),
        (lambda: H(G.over(4).one()), TypeError, "matrix()"),
        (lambda: H.whittaker_character([[1, 1], [0, 1]]), ValueError, "lower unipotent"),
        (lambda: H.logarithm(7), ValueError, "zero"),
        (lambda: H.logarithm(t), ValueError, "element of the Finite Field"),
        (lambda: H.torus_element((1, 0), QQ(1) / 7), ZeroDivisionError, "denominator"),
        (lambda: H(0), ValueError, "singular"),
        (lambda: H(MetaplecticCover("Sp4", 3).weyl_group().long_element()), ValueError, "w "),
        (lambda: H.torus_element((10**12, 0)), MemoryError, "smaller powers"),
        (lambda: H([[t ** (10**9), 0], [0, 1]]), MemoryError, "smaller powers"),
        (lambda: phi(matrix(ZZ, 2, 2, 1)), ValueError, "residue_field=q"),
        (lambda: phi(H.one(), v=1), TypeError, "determines"),
        (lambda: phi(H.one(), residue_field=13), ValueError, "lies in"),
        (lambda: phi(MetaplecticCover("GL2", 1).over(7).one()), ValueError, "lies in"),
    ]:
        with pytest.raises(error, match=message):
            call()
